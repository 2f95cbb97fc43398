//! Sites that touch, or nearly do, and how much border they share. Nothing blocks.
//!
//! The queen's pairs are those [`Within`] the tolerance. [`rook`] decides which of those pairs share more than points, and
//! [`border`] measures what they share.

mod border;
mod facing;
mod rook;
mod stretches;

use std::ops::ControlFlow;

use rayon::prelude::*;

use crate::{Components, Edge, Error, IndexedSites, Progress, Site, Tile, TileEdges, Within};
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
    /// The queen's pairs.
    near: Within<'a>,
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
        Self { is_rook: false, tolerance: 0.0, near: Within::new(0.0) }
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
        Self { tolerance, near: self.near.with_distance(tolerance), ..self }
    }

    /// As [`Within::targets_from`].
    pub fn targets_from(self, position: usize) -> Self {
        Self { near: self.near.targets_from(position), ..self }
    }

    /// As [`Within::max_edges`]. It counts the queen's pairs.
    pub fn max_edges(self, limit: usize) -> Self {
        Self { near: self.near.max_edges(limit), ..self }
    }

    /// As [`Within::progress`].
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { near: self.near.progress(hook), ..self }
    }

    /// The pairs among some sites, which it names by their positions.
    ///
    /// # Errors
    /// If the tolerance is negative or NaN, and otherwise as for [`Within::compute`].
    pub fn compute(&self, sites: &[Site]) -> Result<Borders, Error> {
        self.compute_indexed(&IndexedSites::new(sites)?)
    }

    /// [`compute`](Self::compute) for sites that have their index.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute).
    pub fn compute_indexed(&self, sites: &IndexedSites<'_>) -> Result<Borders, Error> {
        self.check_tolerance()?;
        let near = self.near.pairs(sites, &self.near.monitor(sites).during([0.0, 0.5]))?;
        let (kept, lengths) = self.measure(sites, &near)?;
        let edges = kept.into_iter().map(|position| near[position]).collect();
        Ok(Borders { site_count: sites.all_sites().len(), edges, lengths })
    }

    /// The final pairs of a [`Tile`]'s sites, and what the others need.
    ///
    /// # Errors
    /// As for [`compute`](Self::compute), or if an owned position is past the sites.
    pub fn compute_tile(&self, sites: &[Site], tile: &Tile) -> Result<TileEdges, Error> {
        self.check_tolerance()?;
        let scene = IndexedSites::new(sites)?;
        let monitor = self.near.monitor(&scene).during([0.0, 0.5]);
        let mut found = self.near.pairs_of_tile(&scene, tile, &monitor)?;
        let (kept, lengths) = self.measure(&scene, &found.edges)?;
        (found.edges, found.owners) = kept
            .into_iter()
            .map(|position| (found.edges[position], found.owners[position]))
            .unzip();
        found.lengths = lengths;
        Ok(found)
    }

    fn check_tolerance(&self) -> Result<(), Error> {
        if self.tolerance.is_nan() || self.tolerance < 0.0 {
            return Err(Error::Tolerance);
        }
        Ok(())
    }

    /// The positions of the pairs that count, among some that are near enough, and their borders' lengths.
    fn measure(
        &self,
        sites: &IndexedSites<'_>,
        near: &[Edge],
    ) -> Result<(Vec<usize>, Vec<f64>), Error> {
        let monitor = self.near.monitor(sites).during([0.5, 1.0]);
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
