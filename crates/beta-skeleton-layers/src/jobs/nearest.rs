//! `nearest`: for each site, the k others at the least distance.

use std::num::NonZeroUsize;

use beta_skeleton::{Nearest, NearestTies, Neighbour, Rect, Site, Tile};
use seg_io::{Layer, Note, Wording};
use serde::{Deserialize, Serialize};

use super::Method;
use super::tiles::{TileMethod, with_needs};
use crate::about::Description;
use crate::contacts::confirmed;
use crate::layout::Layout;
use crate::options::check_distance;
use crate::remarks::count;
use crate::run::{Limit, Run, WHOLE};
use crate::{EdgeOptions, Geometry, Outcome, Refusal, Role, Rows, Scene, Values, named};

/// The options of [`Job::Nearest`](crate::Job::Nearest). The default is the one nearest.
///
/// The rows are directed, and go by source and then by `rank`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct NearestOptions {
    /// How many neighbours each site gets. If there are fewer others, it gets them all.
    pub k: usize,
    /// What becomes of the sites that are as near as the k-th.
    #[serde(with = "named")]
    pub ties: NearestTies,
    /// Leaves out the sites that are further away than this.
    pub max_distance: Option<f64>,
    /// Refuses more rows than this, in all the scenes together.
    pub max_edges: Option<usize>,
    /// The lines and the weights.
    #[serde(flatten)]
    pub edges: EdgeOptions,
}

impl Default for NearestOptions {
    fn default() -> Self {
        let (ties, edges) = (NearestTies::Earlier, EdgeOptions::default());
        Self { k: 1, ties, max_distance: None, max_edges: None, edges }
    }
}

impl NearestOptions {
    fn count(&self, wording: Wording) -> Result<NonZeroUsize, Refusal> {
        NonZeroUsize::new(self.k)
            .ok_or_else(|| Refusal::of_option(wording, "k", " must be at least 1, not 0"))
    }

    fn search<'a>(&self, run: &'a Run<'_>) -> Result<Nearest<'a>, Refusal> {
        let search = Nearest::new(self.count(run.wording())?)
            .ties(self.ties)
            .max_distance(self.max_distance.unwrap_or(f64::INFINITY))
            .max_edges(run.most(Limit::Edges, self.max_edges))
            .progress(|progress| run.report(WHOLE, progress.fraction()));
        Ok(match run.scene.layers().first_target() {
            Some(position) => search.targets_from(position),
            None => search,
        })
    }

    /// The rows of some neighbours, with their ranks and the lines that are asked for.
    fn rows(&self, run: &Run<'_>, sites: &[Site], found: Vec<Neighbour>) -> Result<Rows, Refusal> {
        let mut rows = confirmed(run, Rows::in_place_of(found, rows_of), self.max_distance)?;
        if run.scene.sites().is_projected() {
            // A false contact has been given its gap, and now belongs after the true ones.
            let (pairs, distances) = (rows.pairs(), rows.numbers("distance").unwrap_or_default());
            let key = |row: usize| (pairs[row][0], distances[row].to_bits());
            if !(0..rows.len()).is_sorted_by_key(key) {
                let mut order = Vec::from_iter(0..rows.len());
                order.sort_by_key(|&row| key(row));
                rows.select_edges(&order);
            }
        }
        let mut ranks = Vec::with_capacity(rows.len());
        for of_source in rows.pairs().chunk_by(|first, second| first[0] == second[0]) {
            ranks.extend(1..=of_source.len() as i64);
        }
        let rows = rows.with_column("rank", Values::Integers(ranks));
        self.edges.with_lines_for_shortest(run, sites, rows)
    }
}

fn rows_of(neighbours: &[Neighbour]) -> Rows {
    let sites = neighbours.iter().flat_map(|row| [row.source(), row.target()]).collect();
    let distances = neighbours.iter().map(Neighbour::distance).collect();
    let contacts = neighbours.iter().map(Neighbour::is_contact).collect();
    Rows::new(sites, 2, Geometry::Lines(neighbours.iter().map(Neighbour::line).collect()))
        .with_column("distance", Values::Numbers(distances))
        .with_column("is_contact", Values::Flags(contacts))
}

impl Method for NearestOptions {
    fn layout(&self, wording: Wording) -> Result<Layout, Refusal> {
        self.count(wording)?;
        check_distance(wording, "max_distance", self.max_distance.unwrap_or(0.0))?;
        Ok(Layout {
            roles: &[Role::Targets],
            columns: &["rank", "distance", "weight"],
            is_directed: true,
            has_point_columns: true,
            has_typed_ids: true,
            ..Layout::of_edges(&self.edges)
        })
    }

    fn run(&self, run: &Run<'_>) -> Result<Rows, Refusal> {
        let sites = run.scene.layers().all_sites();
        let found = self.search(run)?.compute(&sites).map_err(|error| run.refusal(error))?;
        let cut_ties = found.cut_ties().to_vec();
        let mut rows = self.rows(run, &sites, found.into_vec())?;
        run.count(Limit::Edges, self.max_edges, rows.len())?;
        if !cut_ties.is_empty() {
            rows.notes.push(Note::remark(format!(
                "for {}, the last place was a tie, and went to the earlier row; set {} to all to keep every site that ties",
                count(cut_ties.len(), "site"),
                run.wording().option("ties")
            )));
        }
        Ok(rows.with_detail("cut_ties", Values::Sites(cut_ties)))
    }

    fn describe<'a>(&self, scene: &'a Scene, _: &Rows) -> Result<Description<'a>, Refusal> {
        let name = match self.k {
            1 => "Nearest neighbours".to_owned(),
            k => format!("The {k} nearest neighbours"),
        };
        let others = if scene.layer(Role::Targets).is_some() { "targets" } else { "other sites" };
        let explanation = format!(
            "Each site is joined to the {others} that are nearest to it. Distance is the gap between two shapes."
        );
        Ok(Description::new(scene, name, explanation)
            .with_max_distance(self.max_distance)
            .when(self.ties == NearestTies::All, "with all ties")
            .with_edges(&self.edges))
    }

    fn summary(&self, outcome: &Outcome<'_>) -> String {
        outcome.summary_of_graph()
    }

    fn advice_for_fewer_edges(&self, wording: Wording) -> String {
        format!("a smaller {}", wording.option("k"))
    }

    fn on_tiles(&self) -> Option<&dyn TileMethod> {
        Some(self)
    }
}

impl TileMethod for NearestOptions {
    /// A site can be the nearest of one that is any distance away, whatever lies around it.
    fn reaches(&self, boxes: &[Rect], _: &Layer) -> Result<Vec<Rect>, Refusal> {
        Ok(boxes.iter().map(|bounds| bounds.grown_at_least(f64::INFINITY)).collect())
    }

    fn run_tile(&self, run: &Run<'_>, tile: &Tile) -> Result<Rows, Refusal> {
        let sites = run.scene.layers().all_sites();
        let found =
            self.search(run)?.compute_tile(&sites, tile).map_err(|error| run.refusal(error))?;
        let rows = self.rows(run, &sites, found.all().to_vec())?;
        let owners = rows.pairs().iter().map(|&[source, _]| source).collect();
        let needs = found.needs().iter().map(|need| [need.site(), need.region()]);
        Ok(with_needs(
            rows.with_column("owners", Values::Sites(owners)),
            needs,
            found.interior().to_vec(),
        ))
    }
}
