//! `delaunay`: the pairs of sites whose Voronoi cells share a border.

use seg_io::Wording;
use seg_voronoi::{DelaunayEdge, Triangle};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::layout::Layout;
use crate::remarks::count;
use crate::run::{Run, WHOLE};
use crate::{DiagramOptions, EdgeOptions, Geometry, Outcome, Refusal, Rows, Values};

/// The options of [`Job::Delaunay`](crate::Job::Delaunay). Its details are the sites of the `triangles`, and their
/// `corners`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DelaunayOptions {
    /// The ties and the limit.
    #[serde(flatten)]
    pub diagram: DiagramOptions,
    /// The lines and the weights.
    #[serde(flatten)]
    pub edges: EdgeOptions,
}

impl Method for DelaunayOptions {
    fn layout(&self, _: Wording) -> Result<Layout, Refusal> {
        Ok(Layout {
            columns: &["weight"],
            ..Layout::of_edges(&self.edges, "Delaunay triangulation")
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let sites = run.scene.sites().sites();
        let delaunay = self.diagram.builder(run, WHOLE).delaunay(sites);
        let delaunay = delaunay.map_err(|error| run.refusal(error))?;
        run.count_crossings(self.diagram.max_crossings)?;
        let ends = delaunay.borders().flat_map(DelaunayEdge::sites).collect();
        let lines = delaunay.borders().map(DelaunayEdge::points).collect();
        let triangles = delaunay.triangles();
        let rows = Rows::new(ends, 2, Geometry::Lines(lines))
            .with_detail(
                "triangles",
                Values::Sites(triangles.iter().flat_map(Triangle::sites).collect()),
            )
            .with_detail(
                "corners",
                Values::Triangles(triangles.iter().map(Triangle::points).collect()),
            );
        self.edges.with_lines(run, sites, rows)
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let pairs = count(outcome.total(Rows::len), "pair");
        format!("{pairs}, {}", count(outcome.total_length("corners"), "triangle"))
    }
}
