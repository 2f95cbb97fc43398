//! Sites that touch, or nearly do, and how much border they share. Nothing blocks.
//!
//! The queen's pairs are the graph that the default engine gives when no site blocks, and the greatest distance is the
//! tolerance. [`rook`] decides which of those pairs share more than points, and [`border`] measures what they share.

mod border;
mod facing;
mod rook;
mod stretches;

use std::ops::ControlFlow;

use rayon::prelude::*;

use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{
    Components, Edge, Error, IndexedSites, Progress, Rule, Site, Skeleton, Tile, TileEdges, engine,
};
use facing::Facing;

/// How many edges make a share of the work.
const SHARE: usize = 256;

/// Queen or rook contiguity to compute.
///
/// ```
/// use beta_skeleton::{Contiguity, Point, Site};
///
/// let plot = |x: f64, y: f64| {
///     let corners = [[x, y], [x + 5.0, y], [x + 5.0, y + 5.0], [x, y + 5.0]];
///     Site::polygon([corners.map(|[x, y]| Point::new(x, y).unwrap())])
/// };
/// let plots = [plot(0.0, 0.0), plot(5.0, 0.0), plot(5.0, 5.0)];
/// assert_eq!(Contiguity::queen().compute(&plots)?.lengths(), [5.0, 0.0, 5.0]);
/// assert_eq!(Contiguity::rook().compute(&plots)?.edges().len(), 2);
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Contiguity<'a> {
    is_rook: bool,
    tolerance: f64,
    /// Holds the limit on edges and the hook for progress. Its rule is not used.
    monitored: Skeleton<'a>,
}

/// The pairs of sites that are contiguous.
#[derive(Clone, Debug, PartialEq)]
pub struct Borders {
    site_count: usize,
    edges: Vec<Edge>,
    lengths: Vec<f64>,
}

impl<'a> Contiguity<'a> {
    /// Joins the sites that share a point.
    pub fn queen() -> Self {
        Self { is_rook: false, tolerance: 0.0, monitored: Skeleton::new(Rule::gabriel()) }
    }

    /// Joins the sites that share more than separate points: a stretch of line, or an area.
    ///
    /// With a [tolerance](Self::tolerance) T, they must share a stretch of outline, or keep within T of each
    /// other along a stretch whose ends are more than 2T apart. Such a stretch ends at vertices, or where outlines cross.
    pub fn rook() -> Self {
        Self { is_rook: true, ..Self::queen() }
    }

    /// Also joins the sites whose distance is at most this, exactly.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// As [`Skeleton::max_edges`]. It counts the queen's pairs.
    pub fn max_edges(self, limit: usize) -> Self {
        Self { monitored: self.monitored.max_edges(limit), ..self }
    }

    /// As [`Skeleton::progress`].
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { monitored: self.monitored.progress(hook), ..self }
    }

    /// The pairs among some sites, which it names by their positions.
    ///
    /// # Errors
    /// If the tolerance is negative or NaN, and otherwise as for [`Skeleton::compute`].
    pub fn compute(&self, sites: &[Site]) -> Result<Borders, Error> {
        self.compute_indexed(&IndexedSites::new(sites)?)
    }

    /// [`compute`](Self::compute) for sites that have their index.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute).
    pub fn compute_indexed(&self, sites: &IndexedSites<'_>) -> Result<Borders, Error> {
        let monitor = self.monitored.monitor(sites).during([0.0, 0.5]);
        let near =
            engine::run(&Task::unblocked(sites, self.selection(sites)?, &monitor).for_all_pairs())?;
        let (kept, lengths) = self.measure(sites, near.edges())?;
        let edges = kept.into_iter().map(|position| near.edges()[position]).collect();
        Ok(Borders { site_count: near.site_count(), edges, lengths })
    }

    /// The final pairs of a [`Tile`]'s sites, and what the others need.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if an owned position is past the sites.
    pub fn compute_tile(&self, sites: &[Site], tile: &Tile) -> Result<TileEdges, Error> {
        let scene = IndexedSites::new(sites)?;
        let monitor = self.monitored.monitor(&scene).during([0.0, 0.5]);
        let mut found =
            tile.run(Task::unblocked(&scene, self.selection(&scene)?, &monitor), sites.len())?;
        let (kept, lengths) = self.measure(&scene, &found.edges)?;
        (found.edges, found.owners) = kept
            .into_iter()
            .map(|position| (found.edges[position], found.owners[position]))
            .unzip();
        found.lengths = lengths;
        Ok(found)
    }

    fn selection(&self, sites: &IndexedSites<'_>) -> Result<Selection, Error> {
        if self.tolerance.is_nan() || self.tolerance < 0.0 {
            return Err(Error::Tolerance);
        }
        Ok(Selection::new(sites, self.tolerance).without_copies(sites.all_sites()))
    }

    /// The positions of the pairs that count, among some that are near enough, and their borders' lengths.
    fn measure(
        &self,
        sites: &IndexedSites<'_>,
        near: &[Edge],
    ) -> Result<(Vec<usize>, Vec<f64>), Error> {
        let monitor = self.monitored.monitor(sites).during([0.5, 1.0]);
        monitor.expect(near.len());
        let of_share = |share: usize| {
            let positions = share * SHARE..near.len().min((share + 1) * SHARE);
            let mut measured = Vec::new();
            if !monitor.advance(positions.len(), 0) {
                return measured;
            }
            for position in positions {
                let facing = Facing::new(&sites.index, near[position].sites, self.tolerance);
                if !self.is_rook || rook::share_a_stretch(facing, &monitor) {
                    measured.push((position, border::length(facing, &monitor)));
                }
            }
            measured
        };
        let mut found = Vec::new();
        (0..near.len().div_ceil(SHARE)).into_par_iter().map(of_share).collect_into_vec(&mut found);
        monitor.check()?;
        Ok(found.into_iter().flatten().unzip())
    }
}

impl Borders {
    /// Each pair once, sorted by source and then target. Its witness is a shared point, or the closest two.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// For each edge the length of outline that its sites share, rounded. With a tolerance, that is the
    /// mean of the two lengths of outline that lie within it of the other site.
    pub fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    /// The connected components. An isolated site is one of its own.
    pub fn components(&self) -> Components {
        Components::new(self.site_count, &self.edges)
    }
}
