//! `contiguity`: the pairs of sites that touch, or nearly do, with the length of their border.

use beta_skeleton::{Contiguity, Error, Rect, Site, Tile};
use seg_io::{Layer, Wording};
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::{TileMethod, refuse_on_tiles, rows_of_edges};
use crate::about::{Description, a_pair};
use crate::bridges::{self, connected};
use crate::contacts::{Chart, across_layers};
use crate::layout::Layout;
use crate::options::check_distance;
use crate::run::{Limit, Run};
use crate::{Control, EdgeOptions, Outcome, Refusal, Role, Rows, Scene, Values};

/// The options of [`Job::Contiguity`](crate::Job::Contiguity). The default is the queen's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ContiguityOptions {
    /// Leaves out the pairs that meet only at points, or with a tolerance, along no more than twice that.
    pub rook: bool,
    /// Also joins the sites that are at most this far apart.
    pub tolerance: f64,
    /// Adds the edges of least total distance that make one component, and the column `bridge`, which is 1 for those.
    pub connect: bool,
    /// Refuses more pairs than this, in all the scenes together.
    pub max_edges: Option<usize>,
    /// The lines and the weights.
    #[serde(flatten)]
    pub edges: EdgeOptions,
}

impl ContiguityOptions {
    /// The rows of a scene or of a tile, whose pairs in the plane `find` gives.
    fn rows(
        &self,
        run: &Run<'_>,
        find: impl FnOnce(Contiguity<'_>, &[Site]) -> Result<Rows, Error>,
    ) -> Result<Rows, Refusal> {
        bridges::check_layers(run, self.connect)?;
        let (sites, stage) = (run.scene.layers().all_sites(), bridges::stage_before(self.connect));
        // Without a tolerance, a chart in degrees decides which of the queen's pairs are the rook's.
        let chart = Chart::of(&run.scene);
        let chart_decides = chart.is_some() && self.tolerance == 0.0;
        let contiguity =
            if self.rook && !chart_decides { Contiguity::rook() } else { Contiguity::queen() };
        let contiguity = across_layers(run, contiguity)
            .tolerance(self.tolerance)
            .max_edges(run.most(Limit::Edges, self.max_edges))
            .progress(|progress| run.report(stage, progress.fraction()));
        let mut rows = find(contiguity, &sites).map_err(|error| run.refusal(error))?;
        match chart {
            Some(chart) if chart_decides => chart.keep_contiguous(run, &mut rows, self.rook)?,
            Some(chart) => chart.open_gaps(run, &mut rows, self.tolerance)?,
            None => {}
        }
        if self.connect {
            rows = connected(run, rows, self.max_edges)?;
        }
        run.count(Limit::Edges, self.max_edges, rows.len())?;
        self.edges.with_lines(run, &sites, rows)
    }
}

impl Method for ContiguityOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        check_distance(wording, "tolerance", self.tolerance)?;
        Ok(Layout {
            roles: &[Role::Targets],
            columns: if self.connect {
                &["distance", "border", "bridge", "weight"]
            } else {
                &["distance", "border", "weight"]
            },
            has_typed_ids: true,
            ..Layout::of_edges(&self.edges)
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        self.rows(run, |contiguity, sites| {
            let borders = contiguity.compute(sites)?;
            let lengths = Values::Numbers(borders.lengths().to_vec());
            Ok(Rows::of_edges(borders.edges()).with_column("border", lengths))
        })
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let (name, what) = if self.rook {
            ("Rook contiguity", "a stretch of border")
        } else {
            ("Queen contiguity", "a point")
        };
        let tolerance = (self.tolerance > 0.0).then_some(self.tolerance);
        let nearly =
            if tolerance.is_some() { ", or come within the tolerance of that" } else { "" };
        let explanation = format!("{} are joined if they share {what}{nearly}.", a_pair(scene));
        Ok(Description::new(scene, name, explanation)
            .with_length("with a tolerance of", tolerance)
            .with_bridges(self.connect)
            .with_edges(&self.edges))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        outcome.summary_of_graph() + &bridges::summary(outcome, self.connect)
    }

    fn advice_for_fewer_edges(&self, wording: Wording) -> String {
        format!("a smaller {}", wording.option("tolerance"))
    }

    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        Some(self)
    }
}

impl TileMethod for ContiguityOptions {
    fn check(&self, control: &Control<'_>) -> Result<(), Refusal> {
        refuse_on_tiles(control, "connect", self.connect)
    }

    fn reaches(&self, boxes: &[Rect], _: &Layer) -> Result<Vec<Rect>, Refusal> {
        Ok(boxes.iter().map(|bounds| bounds.grown_at_least(self.tolerance)).collect())
    }

    fn run_tile(&self, run: &Run<'_>, tile: &Tile) -> Result<Rows, Refusal> {
        self.rows(run, |contiguity, sites| {
            let found = contiguity.compute_tile(sites, tile)?;
            let lengths = Values::Numbers(found.lengths().to_vec());
            Ok(rows_of_edges(&found).with_column("border", lengths))
        })
    }
}
