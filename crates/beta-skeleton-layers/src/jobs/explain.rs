//! `explain`: whether two sites are neighbours, and why.

use beta_skeleton::{Explanation, Pair, Progress};
use seg_io::Wording;
use serde::{Deserialize, Serialize};

use super::Method;
use crate::about::Description;
use crate::contacts::confirmed;
use crate::layout::{Layout, RowKind};
use crate::remarks::printable_id;
use crate::run::{Run, WHOLE};
use crate::{
    Account, Answer, Geometry, Outcome, Refusal, RefusalKind, Role, Rows, Scene, SkeletonOptions,
    Values, Verdict,
};

/// One site of a layer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum SiteName {
    /// The one at a position.
    Position(usize),
    /// The one with an id.
    Id(String),
}

/// The options of [`Job::Explain`](crate::Job::Explain).
///
/// Its result is a [verdict](Rows::verdict). Unless the two are blocked, its [graph](Rows::graph) has their edge. Otherwise the
/// detail `blockers` has the positions of sites, and after those of targets and of barriers, that together block them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ExplainOptions {
    /// The two sites. If there is a layer of targets, the second is in that.
    pub sites: [SiteName; 2],
    /// From 1e-6 to 1e6, or 0 for who sees whom, or infinity for the strip.
    pub beta: f64,
    /// The rest of the rule.
    #[serde(flatten)]
    pub skeleton: SkeletonOptions,
    /// Also draws the scene and the parameter square, so that the outcome can be written as SVG.
    pub picture: bool,
}

impl Default for ExplainOptions {
    fn default() -> Self {
        let sites = [0, 1].map(SiteName::Position);
        Self { sites, beta: 1.0, skeleton: SkeletonOptions::default(), picture: false }
    }
}

impl ExplainOptions {
    fn positions(&self, run: &Run<'_>) -> Result<[usize; 2], Refusal> {
        let layer = run.scene.sites();
        let position = |site: &SiteName, role: Role| {
            let layer = run.scene.layer(role).unwrap_or(layer);
            let (position, name) = match site {
                SiteName::Position(position) => (
                    Some(*position).filter(|&position| position < layer.sites().len()),
                    position.to_string(),
                ),
                SiteName::Id(id) => (layer.position(id), id.clone()),
            };
            position.ok_or_else(|| {
                Refusal::of_input(run.name(role), format!("there is no site {name}"))
            })
        };
        let a = position(&self.sites[0], Role::Sites)?;
        let b = match run.scene.layers().first_target() {
            Some(first) => first + position(&self.sites[1], Role::Targets)?,
            None => position(&self.sites[1], Role::Sites)?,
        };
        if a == b {
            let message = format!("site {} is named twice", printable_id(layer, a));
            return Err(Refusal::new(RefusalKind::Options, message).about("sites"));
        }
        Ok([a, b])
    }
}

impl Method for ExplainOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        self.skeleton.rule(wording, "beta", self.beta)?;
        Ok(Layout {
            kind: RowKind::Picture,
            roles: &[Role::Targets, Role::Barriers],
            ..Layout::default()
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let ([a, b], layers) = (self.positions(run)?, run.scene.layers());
        let (sites, rule) =
            (layers.all_sites(), self.skeleton.rule(run.wording(), "beta", self.beta)?);
        let hook = |progress: Progress| run.report(WHOLE, progress.fraction());
        let pair = Pair::new(&sites, rule, a, b).map_err(|error| run.refusal(error))?;
        let mut account = Account::with_hook(layers, pair.engine(self.skeleton.engine), &hook)
            .map_err(|error| run.refusal(error))?
            .with_max_distance(self.skeleton.max_distance.unwrap_or(f64::INFINITY));

        let mut rows = Rows::default();
        match account.explanation() {
            Explanation::Joined(edge) => {
                let graph = confirmed(run, Rows::of_edges(&[*edge]), None)?;
                let distance = graph.numbers("distance").map(|distances| distances[0]);
                let gap = distance.filter(|&distance| distance != edge.distance());
                account = account.with_gap(gap);
                rows.graph = Some(Box::new(graph));
            }
            Explanation::Blocked { blockers, .. } => {
                rows = rows.with_detail("blockers", Values::Sites(blockers.clone()));
            }
            _ => {}
        }
        rows.verdict = Some(Verdict {
            answer: if account.is_joined() { Answer::Yes } else { Answer::No },
            words: account.words(&run.wording().option("max_distance")),
        });
        if self.picture {
            let refusal = |cause: &str| Refusal::of_input(run.name(Role::Sites), cause);
            let figure = account.figure_with_hook(&hook).map_err(|error| run.refusal(error))?;
            let figure = figure.ok_or_else(|| {
                refusal("one of the two sites has no geometry, so there is nothing to draw")
            })?;
            let mut svg = Vec::new();
            figure.write(&mut svg).map_err(|error| refusal(&error.to_string()))?;
            rows.geometry = Geometry::Picture(svg);
        }
        Ok(rows)
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let rule = self.skeleton.rule(Wording::Keywords, "beta", self.beta)?;
        Ok(Description::of_skeleton(scene, rule, self.skeleton.max_distance).with("for one pair"))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let is_joined = outcome.verdicts().iter().all(|verdict| verdict.answer == Answer::Yes);
        if is_joined { "joined" } else { "not joined" }.to_owned()
    }
}
