//! `within`: the pairs of sites that are at most some distance apart.

use beta_skeleton::{Rect, Tile, Within};
use seg_io::{Layer, Wording};
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::{TileMethod, refuse_on_tiles, rows_of_edges};
use crate::about::{Description, a_pair, length_in_words};
use crate::bridges::{self, connected};
use crate::contacts::confirmed;
use crate::layout::Layout;
use crate::options::check_distance;
use crate::run::{Limit, Run};
use crate::{Control, EdgeOptions, Outcome, Refusal, Role, Rows, Scene};

/// The options of [`Job::Within`](crate::Job::Within). The default distance is zero.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WithinOptions {
    /// Joins the sites that are at most this far apart.
    pub distance: f64,
    /// Adds the edges of least total distance that make one component, and the column `bridge`, which is 1 for those.
    pub connect: bool,
    /// Refuses more pairs than this, in all the scenes together.
    pub max_edges: Option<usize>,
    /// The lines and the weights.
    #[serde(flatten)]
    pub edges: EdgeOptions,
}

impl WithinOptions {
    fn band<'a>(&self, run: &'a Run<'_>) -> Within<'a> {
        let stage = bridges::stage_before(self.connect);
        let band = Within::new(self.distance)
            .max_edges(run.most(Limit::Edges, self.max_edges))
            .progress(move |progress| run.report(stage, progress.fraction()));
        match run.scene.layers().first_target() {
            Some(position) => band.targets_from(position),
            None => band,
        }
    }
}

impl Method for WithinOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        check_distance(wording, "distance", self.distance)?;
        Ok(Layout {
            roles: &[Role::Targets],
            columns: &["distance", "bridge", "weight"],
            has_point_columns: true,
            has_typed_ids: true,
            ..Layout::of_edges(&self.edges)
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        bridges::check_layers(run, self.connect)?;
        let sites = run.scene.layers().all_sites();
        let edges = self.band(run).compute(&sites).map_err(|error| run.refusal(error))?;
        let mut rows =
            confirmed(run, Rows::in_place_of(edges, Rows::of_edges), Some(self.distance))?;
        if self.connect {
            rows = connected(run, rows, self.max_edges)?;
        }
        run.count(Limit::Edges, self.max_edges, rows.len())?;
        self.edges.with_lines_for_shortest(run, &sites, rows)
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let distance = length_in_words(scene, self.distance);
        let explanation = format!(
            "{} are joined if the gap between their shapes is at most {distance}.",
            a_pair(scene)
        );
        Ok(Description::new(scene, format!("Within {distance}"), explanation)
            .with_bridges(self.connect)
            .with_edges(&self.edges))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        outcome.summary_of_graph() + &bridges::summary(outcome, self.connect)
    }

    fn advice_for_fewer_edges(&self, wording: Wording) -> String {
        format!("a smaller {}", wording.option("distance"))
    }

    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        Some(self)
    }
}

impl TileMethod for WithinOptions {
    fn check(&self, control: &Control<'_>) -> Result<(), Refusal> {
        refuse_on_tiles(control, "connect", self.connect)
    }

    fn reaches(&self, boxes: &[Rect], _: &Layer) -> Result<Vec<Rect>, Refusal> {
        Ok(boxes.iter().map(|bounds| bounds.grown_at_least(self.distance)).collect())
    }

    fn run_tile(&self, run: &Run<'_>, tile: &Tile) -> Result<Rows, Refusal> {
        let sites = run.scene.layers().all_sites();
        let found =
            self.band(run).compute_tile(&sites, tile).map_err(|error| run.refusal(error))?;
        let rows = confirmed(run, rows_of_edges(&found), Some(self.distance))?;
        self.edges.with_lines_for_shortest(run, &sites, rows)
    }
}
