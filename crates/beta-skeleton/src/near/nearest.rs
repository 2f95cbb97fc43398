//! The k nearest of each site: the choices, the run over all the sources, and the result.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use rayon::prelude::*;
use seg_index::Tree;

use super::neighbour::Neighbour;
use super::ranking::NearestTies;
use super::search::{Search, Targets};
use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::{Error, IndexedSites, Need, Progress, Rule, Site, Skeleton, Tile};

/// How many sources make a share of the work.
const SHARE: usize = 64;

/// So many shares are done before their rows join the result, so that few rows are ever held twice.
const SHARES_A_BATCH: usize = 128;

/// The monitor hears of a share's rows when there are this many, so that a large k is refused early.
const ROWS_A_REPORT: usize = 1024;

/// The k nearest sites of each site to compute, by the distance between the shapes, ordered exactly.
///
/// Nothing blocks. Sites that touch, overlap, repeat or lie inside one another are at distance 0. The relation is
/// directed: a remote house has a nearest neighbour, and is the nearest neighbour of none.
///
/// ```
/// use std::num::NonZeroUsize;
///
/// use beta_skeleton::{Nearest, Point, Site};
///
/// let sites = [0.0, 1.0, 5.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
/// let found = Nearest::new(NonZeroUsize::MIN).compute(&sites)?;
/// let pairs = Vec::from_iter(found.all().iter().map(|row| [row.source(), row.target()]));
/// assert_eq!(pairs, [[0, 1], [1, 0], [2, 1]]);
/// assert_eq!(found.of(2)[0].distance(), 4.0);
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nearest<'a> {
    count: usize,
    ties: NearestTies,
    /// Holds the greatest distance, the layers, the limit on edges and the hook for progress. Its rule is not used.
    choices: Skeleton<'a>,
}

/// The nearest of each site.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Neighbours {
    rows: Vec<Neighbour>,
    cut_ties: Vec<usize>,
    needs: Vec<Need>,
    interior: Vec<usize>,
}

impl<'a> Nearest<'a> {
    /// For each site, this many others, or all the others if there are fewer.
    pub fn new(count: NonZeroUsize) -> Self {
        let choices = Skeleton::new(Rule::gabriel());
        Self { count: count.get(), ties: NearestTies::default(), choices }
    }

    /// Chooses what becomes of the sites that are as near as the k-th.
    pub fn ties(self, ties: NearestTies) -> Self {
        Self { ties, ..self }
    }

    /// Leaves out the sites that are further away than this, exactly.
    pub fn max_distance(self, distance: f64) -> Self {
        Self { choices: self.choices.max_distance(distance), ..self }
    }

    /// Takes the sites from a position on as a second layer. Each earlier site then gets its nearest in that layer.
    pub fn targets_from(self, position: usize) -> Self {
        Self { choices: self.choices.targets_from(position), ..self }
    }

    /// As [`Skeleton::max_edges`]. Two sites that have each other count twice.
    pub fn max_edges(self, limit: usize) -> Self {
        Self { choices: self.choices.max_edges(limit), ..self }
    }

    /// As [`Skeleton::progress`].
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { choices: self.choices.progress(hook), ..self }
    }

    /// The nearest among some sites, which it names by their positions. An empty site has none, and is nobody's.
    ///
    /// # Errors
    /// As for [`Skeleton::compute`].
    pub fn compute(&self, sites: &[Site]) -> Result<Neighbours, Error> {
        self.compute_indexed(&IndexedSites::new(sites)?)
    }

    /// [`compute`](Self::compute) for sites that have their index.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute).
    pub fn compute_indexed(&self, sites: &IndexedSites<'_>) -> Result<Neighbours, Error> {
        self.run(sites, &Tile::among(0..sites.all_sites().len(), []))
    }

    /// The final neighbours of a [`Tile`]'s sites, and what the others [need](Neighbours::needs): the regions that come
    /// as near as their k-th neighbour. A row belongs to its source.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if an owned position is past the sites.
    pub fn compute_tile(&self, sites: &[Site], tile: &Tile) -> Result<Neighbours, Error> {
        self.run(&IndexedSites::new(sites)?, tile)
    }

    fn run(&self, sites: &IndexedSites<'_>, tile: &Tile) -> Result<Neighbours, Error> {
        if let Some(&site) = tile.owned().iter().find(|&&site| site >= sites.all_sites().len()) {
            return Err(Error::NoSuchSite(site));
        }
        let selection = self.choices.selection(sites)?.without_copies(sites.all_sites());
        let mut sources = Vec::from_iter(tile.owned().iter().map(|&site| site as u32));
        sources.retain(|&site| selection.can_be_source(site));
        sources.sort_unstable();
        sources.dedup();

        let monitor = self.choices.monitor(sites);
        monitor.expect(sources.len());
        let mut found = Neighbours::default();
        if tile.unseen_bounds().len() == 0 && selection.max_distance() == f64::INFINITY {
            let least_rows = self.least_rows(sites, &selection, &sources);
            monitor.require_room(least_rows);
            monitor.check()?;
            // If the room cannot be had at once, the list grows after all.
            _ = found.rows.try_reserve_exact(least_rows);
        }
        let (targets, regions) =
            (Targets::new(sites, &selection), Tree::of_boxes(tile.unseen_bounds()));
        let of_share = |share: &[u32]| {
            let mut search = Search::new(&targets, self.count, self.ties, &monitor);
            let needs_of = |source: u32, reach: f64| {
                tile.needs_within(&regions, sites, source as usize, reach)
            };
            Neighbours::of_share(share, &mut search, needs_of, tile.is_seam_only(), &monitor)
        };
        for batch in sources.chunks(SHARE * SHARES_A_BATCH) {
            let shares: Vec<Neighbours> = batch.par_chunks(SHARE).map(of_share).collect();
            monitor.check()?;
            for share in shares {
                found.rows.extend(share.rows);
                found.cut_ties.extend(share.cut_ties);
                found.needs.extend(share.needs);
            }
        }
        if tile.is_seam_only() {
            found.interior = tile.owned().to_vec();
            found.interior.sort_unstable();
            found
                .interior
                .retain(|site| found.needs.binary_search_by_key(site, Need::site).is_err());
        }
        Ok(found)
    }

    /// How many rows some sources have if no distance is too great, but for further ties.
    fn least_rows(
        &self,
        sites: &IndexedSites<'_>,
        selection: &Selection,
        sources: &[u32],
    ) -> usize {
        let has_geometry = |site: u32| sites.index.site_root(site).is_some();
        let positions = 0..sites.all_sites().len() as u32;
        let target_count =
            positions.filter(|&site| selection.can_be_target(site) && has_geometry(site)).count();
        let mut rows = 0_usize;
        for &source in sources.iter().filter(|&&source| has_geometry(source)) {
            let others = target_count - usize::from(selection.can_be_target(source));
            rows = rows.saturating_add(self.count.min(others));
        }
        rows
    }
}

impl Neighbours {
    /// The result for some sources. `needs_of` gives the unseen regions that come within a distance of a source.
    fn of_share(
        sources: &[u32],
        search: &mut Search<'_>,
        needs_of: impl Fn(u32, f64) -> Vec<Need>,
        is_seam_only: bool,
        monitor: &Monitor<'_>,
    ) -> Self {
        let (mut found, mut reported) = (Self::default(), 0);
        for &source in sources {
            let first_row = found.rows.len();
            let Some(finish) = search.run(source, &mut found.rows) else { continue };
            let needs = needs_of(source, finish.reach);
            if is_seam_only || !needs.is_empty() {
                found.rows.truncate(first_row);
                found.needs.extend(needs);
            } else if finish.cuts_a_tie {
                found.cut_ties.push(source as usize);
            }
            if found.rows.len() - reported >= ROWS_A_REPORT {
                if !monitor.advance(0, found.rows.len() - reported) {
                    return found;
                }
                reported = found.rows.len();
            }
        }
        monitor.advance(sources.len(), found.rows.len() - reported);
        found
    }

    /// The neighbours of all the sites, by source and then by rank.
    pub fn all(&self) -> &[Neighbour] {
        &self.rows
    }

    /// [All](Self::all) the neighbours, without a copy.
    pub fn into_vec(self) -> Vec<Neighbour> {
        self.rows
    }

    /// The neighbours of one site, nearest first.
    pub fn of(&self, site: usize) -> &[Neighbour] {
        let start = self.rows.partition_point(|row| row.source() < site);
        &self.rows[start..self.rows.partition_point(|row| row.source() <= site)]
    }

    /// The sites, in order, of which a neighbour was left out that is as near as the k-th.
    pub fn cut_ties(&self) -> &[usize] {
        &self.cut_ties
    }

    /// For a tile, as [`TileEdges::needs`](crate::TileEdges::needs).
    pub fn needs(&self) -> &[Need] {
        &self.needs
    }

    /// For a tile, as [`TileEdges::interior`](crate::TileEdges::interior).
    pub fn interior(&self) -> &[usize] {
        &self.interior
    }
}
