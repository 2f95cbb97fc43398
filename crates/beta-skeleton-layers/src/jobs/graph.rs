//! `graph`: the pairs of sites that are neighbours.

use beta_skeleton::{
    Error, Graph, PlaneWitness, Rect, Rule, Site, Tile, plane_drawing_with_progress,
};
use seg_io::{Layer, Wording};
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::{TileMethod, refuse_on_tiles, rows_of_edges};
use crate::about::{Description, has_several_trees};
use crate::contacts::confirmed;
use crate::layout::Layout;
use crate::run::{Run, Stage, WHOLE};
use crate::{
    Control, EdgeOptions, Geometry, Lines, Outcome, Refusal, Role, Rows, Scene, SkeletonOptions,
    Values,
};

/// A plane drawing builds a Voronoi diagram, which takes several times as long as the graph.
const BEFORE_DRAWING: Stage = [0.0, 0.2];
const DRAWING: Stage = [0.2, 1.0];

/// The options of [`Job::Graph`](crate::Job::Graph). The default is the Gabriel graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GraphOptions {
    /// From 1e-6 to 1e6, or 0 for who sees whom, or infinity for the strip.
    pub beta: f64,
    /// The rest of the rule, and the limits.
    #[serde(flatten)]
    pub skeleton: SkeletonOptions,
    /// Gives the minimum spanning forest of the relative neighbourhood graph, in place of the skeleton for the rule.
    pub mst: bool,
    /// For disjoint segments: takes each witness from within its Delaunay edge, where none cross. The column `plane` is 1
    /// for an edge that has a witness there, and 0 for an edge that has none. It is 0.5 if a witness could lie only on the
    /// border of the Delaunay edge.
    pub plane: bool,
    /// The lines and the weights.
    #[serde(flatten)]
    pub edges: EdgeOptions,
}

impl Default for GraphOptions {
    fn default() -> Self {
        Self {
            beta: 1.0,
            skeleton: SkeletonOptions::default(),
            mst: false,
            plane: false,
            edges: EdgeOptions::default(),
        }
    }
}

impl GraphOptions {
    fn rule(&self, wording: Wording) -> Result<Rule, Refusal> {
        let rule = self.skeleton.rule(wording, "beta", self.beta)?;
        Ok(if self.mst { Rule::relative_neighbourhood() } else { rule })
    }
}

impl Method for GraphOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        let rule = self.rule(wording)?;
        if self.plane && self.edges.lines != Lines::Witness {
            let rest = format!(
                " chooses the lines itself, and does not go with {}",
                wording.option("lines")
            );
            return Err(Refusal::of_option(wording, "plane", rest));
        }
        let layout = Layout::of_edges(&self.edges);
        Ok(Layout {
            roles: &[Role::Targets, Role::Barriers],
            columns: &["distance", "weight", "plane"],
            rule: Some(rule),
            has_other_lines: layout.has_other_lines || self.plane,
            has_point_columns: true,
            ..layout
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let mut sites = run.scene.layers().all_sites();
        if self.plane && run.scene.sites().is_projected() {
            // A plane drawing is for single segments, so edges in degrees are taken for straight in the plane.
            let layers =
                [Role::Sites, Role::Targets, Role::Barriers].map(|role| run.scene.layer(role));
            sites = layers.into_iter().flatten().flat_map(Layer::sites_without_nodes).collect();
        }
        let stage = if self.plane { BEFORE_DRAWING } else { WHOLE };
        let skeleton = self.skeleton.skeleton(run, self.rule(run.wording())?, stage);
        let mut graph = skeleton.compute(&sites).map_err(|error| run.refusal(error))?;
        self.skeleton.count_edges(run, graph.edges())?;
        if self.mst {
            graph = graph.minimum_spanning_forest();
        }
        if self.plane {
            return plane_drawing(run, &sites, &graph);
        }
        let rows = confirmed(run, Rows::of_edges(graph.edges()), self.skeleton.max_distance)?;
        self.edges.with_lines(run, &sites, rows)
    }

    fn describe<'a>(&self, scene: &'a Scene, rows: &Rows) -> Result<Description<'a>, Refusal> {
        let rule = self.rule(Wording::Keywords)?;
        let mut description = Description::of_skeleton(scene, rule, self.skeleton.max_distance);
        if self.mst {
            let name = if has_several_trees(scene, rows) { "forest" } else { "tree" };
            description = description
                .named(format!("Minimum spanning {name}"))
                .explained("These edges link the sites together with the least total distance.");
        }
        Ok(description.when(self.plane, "drawn without crossings").with_edges(&self.edges))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        let mut summary = outcome.summary_of_graph();
        if self.plane {
            let outside = outcome.count_where("plane", |mark| mark == 0.0);
            summary += &format!(", {outside} outside the Delaunay edges");
        }
        summary
    }

    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        Some(self)
    }
}

/// The edges with their lines in a plane drawing, and the column `plane`.
fn plane_drawing(run: &Run<'_>, sites: &[Site], graph: &Graph) -> Result<Rows, Refusal> {
    let drawing =
        plane_drawing_with_progress(sites, graph, |done| run.report(DRAWING, done.fraction()));
    let drawing = drawing.map_err(|error| match error {
        Error::Cancelled => Refusal::cancelled(),
        error => {
            let option = run.wording().option("plane");
            let cause = format!("{option} is for disjoint points and segments: {error}");
            Refusal::of_input(run.name(Role::Sites), cause).about("plane")
        }
    })?;
    let (mut lines, mut marks) = (Vec::new(), Vec::new());
    for (edge, found) in graph.edges().iter().zip(drawing) {
        let (witness, mark) = match found {
            PlaneWitness::Inside(witness) => (witness, 1.0),
            PlaneWitness::Outside => (edge.witness(), 0.0),
            _ => (edge.witness(), 0.5),
        };
        lines.push(witness.points());
        marks.push(mark);
    }
    let rows = Rows::of_edges(graph.edges()).with_column("plane", Values::Numbers(marks));
    Ok(Rows { geometry: Geometry::Lines(lines), ..rows })
}

impl TileMethod for GraphOptions {
    fn check(&self, control: &Control<'_>) -> Result<(), Refusal> {
        refuse_on_tiles(control, "mst", self.mst)?;
        refuse_on_tiles(control, "plane", self.plane)
    }

    fn reaches(&self, boxes: &[Rect], others: &Layer) -> Result<Vec<Rect>, Refusal> {
        let points =
            others.sites().iter().filter_map(|site| Some(site.segments().first()?.start()));
        Ok(Tile::reaches(self.rule(Wording::Keywords)?, boxes, &Vec::from_iter(points)))
    }

    fn run_tile(&self, run: &Run<'_>, tile: &Tile) -> Result<Rows, Refusal> {
        let sites = run.scene.layers().all_sites();
        let skeleton = self.skeleton.skeleton(run, self.rule(run.wording())?, WHOLE);
        let found = skeleton.compute_tile(&sites, tile).map_err(|error| run.refusal(error))?;
        let rows = confirmed(run, rows_of_edges(&found), self.skeleton.max_distance)?;
        self.edges.with_lines(run, &sites, rows)
    }
}
