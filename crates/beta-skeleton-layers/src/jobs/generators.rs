//! `generators`: one point on each site that serves as the witness of all its edges, or a proof that there is none.

use beta_skeleton::{Edge, GeneratorSearch, Placement, Rule};
use seg_io::{Layer, Wording};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::about::Description;
use crate::layout::{Layout, RowKind};
use crate::remarks::{count, listed, printable_id};
use crate::run::{Run, Stage};
use crate::{
    Answer, Geometry, Outcome, Refusal, Role, Rows, Scene, SkeletonOptions, Values, Verdict,
};

const GRAPH: Stage = [0.0, 0.1];
const SEARCH: Stage = [0.1, 1.0];

/// How many edges or sites a verdict names.
const NAMED: usize = 100;

/// The options of [`Job::Generators`](crate::Job::Generators).
///
/// Each scene has a [verdict](Rows::verdict), and its [graph](Rows::graph). If there are no generators, its rows have no
/// points, and the detail `conflict` has the ends of a few edges that alone have none. If that is unknown, `undecided` has
/// the sites in doubt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GeneratorOptions {
    /// From 1e-6 to 1e6, or 0 for who sees whom, or infinity for the strip.
    pub beta: f64,
    /// The rest of the rule, and the limits.
    #[serde(flatten)]
    pub skeleton: SkeletonOptions,
    /// Gives up on a scene after this many steps.
    pub budget: Option<usize>,
    /// Serves only these edges of the skeleton, each given as the positions of two sites in their scene. The detail
    /// `served` has their rows in the graph.
    pub edges: Option<Vec<[usize; 2]>>,
}

impl Default for GeneratorOptions {
    fn default() -> Self {
        Self { beta: 1.0, skeleton: SkeletonOptions::default(), budget: None, edges: None }
    }
}

impl GeneratorOptions {
    fn rule(&self, wording: Wording) -> Result<Rule, Refusal> {
        self.skeleton.rule(wording, "beta", self.beta)
    }

    /// The positions of the edges to serve, among those of the graph, in order.
    fn served(&self, run: &Run<'_>, edges: &[Edge]) -> Result<Vec<usize>, Refusal> {
        let Some(pairs) = &self.edges else { return Ok(Vec::from_iter(0..edges.len())) };
        let mut served = Vec::new();
        for &[a, b] in pairs {
            let found = edges.binary_search_by_key(&[a.min(b), a.max(b)], ends);
            served.push(found.map_err(|_| {
                let rest = format!(
                    ": {} is no edge of the skeleton",
                    pair_of_ids(run.scene.sites(), [a, b])
                );
                Refusal::of_option(run.wording(), "edges", rest)
            })?);
        }
        served.sort_unstable();
        served.dedup();
        Ok(served)
    }
}

impl Method for GeneratorOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        self.rule(wording)?;
        Ok(Layout {
            kind: RowKind::RowForEachSite,
            roles: &[Role::Barriers],
            columns: &["distance"],

            ..Layout::default()
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let (layer, sites) = (run.scene.sites(), run.scene.layers().all_sites());
        let rule = self.rule(run.wording())?;
        let graph = self.skeleton.skeleton(run, rule, GRAPH).compute(&sites);
        let graph = graph.map_err(|error| run.refusal(error))?;
        self.skeleton.count_edges(run, graph.edges())?;
        let served = self.served(run, graph.edges())?;

        let mut search =
            GeneratorSearch::new(rule).progress(|done| run.report(SEARCH, done.fraction()));
        if let Some(budget) = self.budget {
            search = search.budget(budget);
        }
        let placement = search.compute(&sites, served.iter().map(|&row| ends(&graph.edges()[row])));

        let site_count = layer.sites().len();
        let mut rows =
            Rows::new(Vec::from_iter(0..site_count), 1, Geometry::Points(vec![None; site_count]));
        let (answer, words) = match placement.map_err(|error| run.refusal(error))? {
            Placement::Found { generators, .. } => {
                let points =
                    generators[..site_count].iter().map(|found| Some(found.as_ref()?.point()));
                rows.geometry = Geometry::Points(points.collect());
                (Answer::Yes, "there are generators".to_owned())
            }
            Placement::Impossible { conflict, .. } => {
                let edges = listed(conflict.iter().map(|&pair| pair_of_ids(layer, pair)), NAMED);
                let these = count(conflict.len(), "edge");
                rows = rows.with_detail("conflict", Values::Sites(conflict.into_flattened()));
                (
                    Answer::No,
                    format!("there are no generators, since these {these} conflict: {edges}"),
                )
            }
            Placement::Unknown { undecided, .. } => {
                let words = format!(
                    "it is unknown whether there are generators, and a larger {} may tell; undecided are the sites {}",
                    run.wording().option("budget"),
                    listed(undecided.iter().map(|&site| printable_id(layer, site)), NAMED)
                );
                rows = rows.with_detail("undecided", Values::Sites(undecided));
                (Answer::Unknown, words)
            }
            other => unreachable!("the search has no answer {other:?}"),
        };
        rows.verdict = Some(Verdict { answer, words });
        rows.graph = Some(Box::new(Rows::of_edges(graph.edges())));
        if self.edges.is_some() {
            rows = rows.with_detail(
                "served",
                Values::Integers(served.iter().map(|&row| row as i64).collect()),
            );
        }
        Ok(rows)
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let mut description = Description::of_skeleton(
            scene,
            self.rule(Wording::Keywords)?,
            self.skeleton.max_distance,
        );
        description.explanation +=
            " Here one point of each site, its generator, serves for all of its edges.";
        Ok(description.when(self.edges.is_some(), "only some edges").with("one generator a site"))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let edges_served = |rows: &Rows| match (&rows.verdict, &rows.graph) {
            (Some(Verdict { answer: Answer::Yes, .. }), Some(graph)) => {
                rows.values("served").map_or(graph.len(), Values::len)
            }
            _ => 0,
        };
        format!("generators for {}", count(outcome.total(edges_served), "edge"))
    }
}

fn ends(edge: &Edge) -> [usize; 2] {
    [edge.source(), edge.target()]
}

fn pair_of_ids(layer: &Layer, [a, b]: [usize; 2]) -> String {
    format!("({}, {})", printable_id(layer, a), printable_id(layer, b))
}
