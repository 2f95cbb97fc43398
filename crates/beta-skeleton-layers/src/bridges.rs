//! The option `connect`, which joins a graph's islands by the shortest bridges.

use beta_skeleton::{Bridges, Error, Skeleton};

use crate::contacts::confirmed;
use crate::remarks::count;
use crate::run::{Limit, Run, Stage, WHOLE};
use crate::{Outcome, Refusal, Role, Rows, Values};

const BRIDGING: Stage = [0.5, 1.0];

/// The part of the work in which the graph itself is found.
pub(crate) fn stage_before(connects: bool) -> Stage {
    if connects { [0.0, BRIDGING[0]] } else { WHOLE }
}

pub(crate) fn check_layers(run: &Run<'_>, connects: bool) -> Result<(), Refusal> {
    if connects && run.scene.layer(Role::Targets).is_some() {
        let rest = format!(" does not go with {}", run.wording().option("to"));
        return Err(Refusal::of_option(run.wording(), "connect", rest));
    }
    Ok(())
}

/// Some sorted edges and their bridges, sorted together, with the column `bridge`. A bridge has no border.
pub(crate) fn connected(
    run: &Run<'_>,
    rows: Rows,
    max_edges: Option<usize>,
) -> Result<Rows, Refusal> {
    let (layer, limit) = (run.scene.sites(), run.most(Limit::Edges, max_edges));
    // The graph that the bridges are chosen from is not the user's, so a low limit is not for it.
    let bridges = Bridges::new()
        .max_edges(limit.max(Skeleton::default_max_edges(layer.segment_count())))
        .progress(|progress| run.report(BRIDGING, progress.fraction()))
        .compute(layer.sites(), rows.pairs().iter().copied())
        .map_err(|error: Error| run.refusal(error))?;
    if rows.len() + bridges.len() > limit {
        return Err(run.too_many_edges(limit));
    }

    let marks = |mark: i64, count: usize| Values::Integers(vec![mark; count]);
    let (edge_count, bridge_count) = (rows.len(), bridges.len());
    let mut rows = rows.with_column("bridge", marks(0, edge_count));
    rows.append_edges(
        confirmed(run, Rows::of_edges(&bridges), None)?
            .with_column("bridge", marks(1, bridge_count))
            .with_column("border", Values::Numbers(vec![0.0; bridge_count])),
    );
    if bridge_count > 0 {
        let mut order = Vec::from_iter(0..rows.len());
        order.sort_by_key(|&row| rows.pairs()[row]);
        rows.select_edges(&order);
    }
    Ok(rows)
}

/// The end of a summary, such as ", 2 bridges".
pub(crate) fn summary(outcome: &Outcome<'_>, connects: bool) -> String {
    let of_scene = |rows: &Rows| match rows.values("bridge") {
        Some(Values::Integers(marks)) => marks.iter().filter(|&&mark| mark == 1).count(),
        _ => 0,
    };
    if connects { format!(", {}", count(outcome.total(of_scene), "bridge")) } else { String::new() }
}
