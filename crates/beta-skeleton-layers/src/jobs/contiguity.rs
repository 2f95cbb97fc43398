//! `contiguity`: the pairs of sites that touch, or nearly do, with the length of their border.

use beta_skeleton::{Contiguity, Rect, Tile};
use seg_io::{Layer, Wording};
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::{TileMethod, grown, rows_of_edges};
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
    fn contiguity<'a>(&self, run: &'a Run<'_>) -> Contiguity<'a> {
        let contiguity = if self.rook { Contiguity::rook() } else { Contiguity::queen() };
        contiguity
            .tolerance(self.tolerance)
            .max_edges(run.most(Limit::Edges, self.max_edges))
            .progress(|progress| run.report(WHOLE, progress.fraction()))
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
        let sites = run.scene.sites().sites();
        let borders = self.contiguity(run).compute(sites).map_err(|error| run.refusal(error))?;
        run.count(Limit::Edges, self.max_edges, borders.edges().len())?;
        let lengths = Values::Numbers(borders.lengths().to_vec());
        self.edges.with_lines(
            run,
            sites,
            Rows::of_edges(borders.edges()).with_column("border", lengths),
        )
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
        let sites = run.scene.sites().sites();
        let found =
            self.contiguity(run).compute_tile(sites, tile).map_err(|error| run.refusal(error))?;
        let lengths = Values::Numbers(found.lengths().to_vec());
        self.edges.with_lines(run, sites, rows_of_edges(&found).with_column("border", lengths))
    }
}
