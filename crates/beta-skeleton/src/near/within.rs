//! The pairs of sites that are at most some distance apart: the graph that the default engine gives when no site blocks.

use std::ops::ControlFlow;

use crate::monitor::Monitor;
use crate::run::task::Task;
use crate::{Edge, Error, IndexedSites, Progress, Rule, Site, Skeleton, Tile, TileEdges, engine};

/// A distance band to compute: each pair of sites that is at most some distance apart, decided exactly.
///
/// Sites that touch, overlap, repeat or lie inside one another are at distance 0.
///
/// ```
/// use beta_skeleton::{Point, Site, Within};
///
/// let sites = [[0.0, 0.0], [3.0, 4.0], [3.0, 10.0]].map(|[x, y]| Site::from(Point::new(x, y).unwrap()));
/// let edges = Within::new(5.0).compute(&sites)?;
/// assert_eq!(edges.len(), 1);
/// assert_eq!((edges[0].source(), edges[0].target(), edges[0].distance()), (0, 1, 5.0));
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Within<'a> {
    /// Holds the distance, the layers, the limit on edges and the hook for progress. Its rule is not used.
    choices: Skeleton<'a>,
}

impl<'a> Within<'a> {
    /// Joins the sites whose distance is at most this.
    pub fn new(distance: f64) -> Self {
        Self { choices: Skeleton::new(Rule::gabriel()).max_distance(distance) }
    }

    /// Takes the sites from a position on as a second layer, and keeps only the pairs with a site of each layer.
    pub fn targets_from(self, position: usize) -> Self {
        Self { choices: self.choices.targets_from(position) }
    }

    /// As [`Skeleton::max_edges`].
    pub fn max_edges(self, limit: usize) -> Self {
        Self { choices: self.choices.max_edges(limit) }
    }

    /// As [`Skeleton::progress`].
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { choices: self.choices.progress(hook) }
    }

    /// Each pair once, sorted by source and then target. Its witness is a shared point, or the closest two.
    ///
    /// # Errors
    /// If the distance is negative or NaN, and otherwise as for [`Skeleton::compute`].
    pub fn compute(&self, sites: &[Site]) -> Result<Vec<Edge>, Error> {
        self.compute_indexed(&IndexedSites::new(sites)?)
    }

    /// [`compute`](Self::compute) for sites that have their index.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute).
    pub fn compute_indexed(&self, sites: &IndexedSites<'_>) -> Result<Vec<Edge>, Error> {
        self.pairs(sites, &self.monitor(sites))
    }

    /// The final pairs of a [`Tile`]'s sites, and what the others need.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if an owned position is past the sites.
    pub fn compute_tile(&self, sites: &[Site], tile: &Tile) -> Result<TileEdges, Error> {
        let indexed = IndexedSites::new(sites)?;
        self.pairs_of_tile(&indexed, tile, &self.monitor(&indexed))
    }

    pub(crate) fn with_distance(self, distance: f64) -> Self {
        Self { choices: self.choices.max_distance(distance) }
    }

    pub(crate) fn monitor(&self, sites: &IndexedSites<'_>) -> Monitor<'_> {
        self.choices.monitor(sites)
    }

    pub(crate) fn pairs(
        &self,
        sites: &IndexedSites<'_>,
        monitor: &Monitor<'_>,
    ) -> Result<Vec<Edge>, Error> {
        Ok(engine::run(&self.task(sites, monitor)?.for_all_pairs())?.into_edges())
    }

    pub(crate) fn pairs_of_tile(
        &self,
        sites: &IndexedSites<'_>,
        tile: &Tile,
        monitor: &Monitor<'_>,
    ) -> Result<TileEdges, Error> {
        tile.run(self.task(sites, monitor)?, sites.all_sites().len())
    }

    fn task<'t>(
        &self,
        sites: &'t IndexedSites<'_>,
        monitor: &'t Monitor<'_>,
    ) -> Result<Task<'t>, Error> {
        let selection = self.choices.selection(sites)?.without_copies(sites.all_sites());
        Ok(Task::unblocked(sites, selection, monitor))
    }
}
