//! `contiguity`: the pairs of sites that touch, or nearly do, with the length of their border.

use beta_skeleton::{Contiguity, Error, Rect, Tile};
use seg_io::{Layer, Wording};
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::{TileMethod, grown, rows_of_edges};
use crate::contacts::Chart;
use crate::layout::Layout;
use crate::options::check_distance;
use crate::run::{Limit, Run, WHOLE};
use crate::{EdgeOptions, Outcome, Refusal, Rows, Values};

/// The options of [`Job::Contiguity`](crate::Job::Contiguity). The default is the queen's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ContiguityOptions {
    /// Leaves out the pairs that meet only at points, or with a tolerance, along no more than twice that.
    pub rook: bool,
    /// Also joins the sites that are at most this far apart.
    pub tolerance: f64,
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
        find: impl FnOnce(Contiguity<'_>) -> Result<Rows, Error>,
    ) -> Result<Rows, Refusal> {
        // Without a tolerance, a chart in degrees decides which of the queen's pairs are the rook's.
        let chart = Chart::of(&run.scene);
        let chart_decides = chart.is_some() && self.tolerance == 0.0;
        let contiguity =
            if self.rook && !chart_decides { Contiguity::rook() } else { Contiguity::queen() };
        let contiguity = contiguity
            .tolerance(self.tolerance)
            .max_edges(run.most(Limit::Edges, self.max_edges))
            .progress(|progress| run.report(WHOLE, progress.fraction()));
        let mut rows = find(contiguity).map_err(|error| run.refusal(error))?;
        match chart {
            Some(chart) if chart_decides => chart.keep_contiguous(run, &mut rows, self.rook)?,
            Some(chart) => chart.open_gaps(run, &mut rows, self.tolerance)?,
            None => {}
        }
        run.count(Limit::Edges, self.max_edges, rows.len())?;
        self.edges.with_lines(run, run.scene.sites().sites(), rows)
    }
}

impl Method for ContiguityOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        check_distance(wording, "tolerance", self.tolerance)?;
        let caption = if self.rook { "Rook contiguity" } else { "Queen contiguity" };
        Ok(Layout {
            columns: &["distance", "border", "weight"],
            has_typed_ids: true,
            ..Layout::of_edges(&self.edges, caption)
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        self.rows(run, |contiguity| {
            let borders = contiguity.compute(run.scene.sites().sites())?;
            let lengths = Values::Numbers(borders.lengths().to_vec());
            Ok(Rows::of_edges(borders.edges()).with_column("border", lengths))
        })
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        outcome.summary_of_graph()
    }

    fn advice_for_fewer_edges(&self, wording: Wording) -> String {
        format!("a smaller {}", wording.option("tolerance"))
    }

    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        Some(self)
    }
}

impl TileMethod for ContiguityOptions {
    fn reaches(&self, boxes: &[Rect], _: &Layer) -> Result<Vec<Rect>, Refusal> {
        Ok(boxes.iter().map(|&bounds| grown(bounds, self.tolerance)).collect())
    }

    fn run_tile(&self, run: &Run<'_>, tile: &Tile) -> Result<Rows, Refusal> {
        self.rows(run, |contiguity| {
            let found = contiguity.compute_tile(run.scene.sites().sites(), tile)?;
            let lengths = Values::Numbers(found.lengths().to_vec());
            Ok(rows_of_edges(&found).with_column("border", lengths))
        })
    }
}
