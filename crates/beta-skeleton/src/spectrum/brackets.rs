//! The β at which each edge vanishes: the greatest to which any of its witnesses lasts.
//!
//! The engine's branch and bound finds it. The [`Incumbent`] is the best witness so far, and the search
//! runs at a *target* β just above that. Each witness that it finds is improved by a local ascent, and
//! the target rises. When nothing is left, the incumbent and the target are the bracket.

use rayon::prelude::*;

use super::incumbent::Incumbent;
use crate::engine::obstacles::{LocalList, Obstacles};
use crate::engine::search::Search;
use crate::task::Task;
use crate::{Bracket, Edge, Error, Graph, Spectrum};

/// How many edges make a share of the work.
const SHARE: usize = 64;

/// Finds the brackets of a graph that the task gave.
pub(crate) fn run(task: &Task<'_>, graph: Graph, precision: f64) -> Result<Spectrum, Error> {
    let (rule, site_count, stages) = (graph.rule(), graph.site_count(), graph.stages());
    let mut edges = graph.into_edges();
    let mut brackets = vec![Bracket::NEVER; edges.len()];

    // In the order of the index, so that one edge finds in the cache what the last one needed.
    let mut ranks = vec![0; site_count];
    (0..)
        .zip(task.scene.index.chains())
        .for_each(|(rank, chain)| ranks[chain.site() as usize] = rank);
    let pending = edges.iter_mut().zip(&mut brackets).filter(|(edge, _)| !edge.is_contact());
    let mut pending: Vec<(u32, _, _)> =
        pending.map(|(edge, bracket)| (ranks[edge.source()], edge, bracket)).collect();
    pending.par_sort_unstable_by_key(|item| item.0);

    task.monitor.expect(pending.len());
    pending.par_chunks_mut(SHARE).with_max_len(1).for_each(|share| {
        if task.monitor.advance(share.len(), 0) {
            let mut search = Search::new(
                Obstacles::new(task.scene, [0; 2], rule, LocalList::none()),
                task.monitor,
            );
            for (_, edge, bracket) in share {
                (**edge, **bracket) = lasting(task, &mut search, edge, precision);
            }
        }
    });
    task.monitor.check()?;
    Ok(Spectrum { graph: Graph::new(rule, site_count, edges, stages), brackets })
}

/// An edge that is no contact with a witness at the low end of its bracket, and that bracket.
fn lasting(
    task: &Task<'_>,
    search: &mut Search<'_>,
    edge: &Edge,
    precision: f64,
) -> (Edge, Bracket) {
    search.start(edge.sites, task.scene.roots(edge.sites));
    let mut incumbent = Incumbent::new(task, search, edge.witness(), precision);
    while incumbent.can_rise()
        && let Some(generators) = incumbent.search.next_witness()
    {
        incumbent.take(generators);
    }
    for cell in std::mem::take(&mut incumbent.search.ties) {
        incumbent.settle(cell);
    }
    let (bracket, witness) = incumbent.result();
    (Edge::new(edge.sites, edge.distance(), false, witness), bracket)
}
