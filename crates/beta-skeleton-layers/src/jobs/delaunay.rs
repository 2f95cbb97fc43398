//! `delaunay`: the pairs of sites whose Voronoi cells share a border.

use seg_io::Wording;
use seg_voronoi::{DelaunayEdge, Triangle};
use serde::{Deserialize, Serialize};

use super::Method;
use crate::about::Description;
use crate::layout::Layout;
use crate::remarks::count;
use crate::run::{Run, WHOLE};
use crate::{DiagramOptions, EdgeOptions, Geometry, Outcome, Refusal, Rows, Scene, Values};

/// The options of [`Job::Delaunay`](crate::Job::Delaunay). Its details are the sites of the `triangles`, and their
/// `corners`. For a [format](crate::Control::format) without lines, the only detail is the `triangle_count`.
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

impl DelaunayOptions {
    /// The rows without any points, which take several times as long as the pairs.
    fn pairs_alone(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let neighbours = self.diagram.builder(run, WHOLE).neighbours(run.scene.sites().sites());
        let neighbours = neighbours.map_err(|error| run.refusal(error))?;
        run.count_crossings(self.diagram.max_crossings)?;
        let triangle_count = Values::Integers(vec![neighbours.triangle_count() as i64]);
        let ends = neighbours.into_pairs().into_flattened();
        Ok(Rows::new(ends, 2, Geometry::Omitted).with_detail("triangle_count", triangle_count))
    }
}

impl Method for DelaunayOptions {
    fn layout(&self, _: Wording) -> Result<Layout, Refusal> {
        Ok(Layout { columns: &["weight"], ..Layout::of_edges(&self.edges) })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        if !run.needs_lines() && !self.edges.measures {
            return self.pairs_alone(run);
        }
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

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let explanation = "Two sites are joined if their Voronoi cells share a border: some place is equally near to both, and nearer to no other.";
        Ok(Description::new(scene, "Delaunay triangulation", explanation)
            .with_diagram(&self.diagram)
            .with_edges(&self.edges))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let pairs = count(outcome.total(Rows::len), "pair");
        format!("{pairs}, {}", count(outcome.total(triangle_count), "triangle"))
    }
}

fn triangle_count(rows: &Rows) -> usize {
    match rows.values("triangle_count") {
        Some(Values::Integers(counts)) => counts[0] as usize,
        _ => rows.values("corners").map_or(0, Values::len),
    }
}
