//! The pairs of sites whose cells share a border, and the number of Delaunay triangles, without a rounded coordinate.
//!
//! Both follow from the labels of the diagram's arcs, so the arcs are not even linked into faces:
//!
//! 1. Each arc has some length, and a different site on either side. So those two sites are neighbours.
//! 2. The [triangulation](crate::delaunay) has a fan of triangles for each vertex, around one of the sites there, the
//!    *hub*. Each arc at the vertex gives a triangle with the hub, unless the hub is one of the arc's own two sites.
//!
//! ```text
//!          b | a            b | a
//!         ---+---          ---+---        Four different sites give two triangles, whichever is the hub. If a site
//!          c | d            a | c         comes twice, the hub a gives none, and the hub b gives two.
//! ```

use rayon::prelude::*;
use seg_predicates::Site;
use smallvec::SmallVec;

use crate::arc::NO_VERTEX;
use crate::assemble::{Mesh, sort_around};
use crate::diagram::unlinked_mesh;
use crate::label::Order;
use crate::lists::Lists;
use crate::{Builder, Error};

/// What a [`Delaunay`](crate::Delaunay) triangulation says of its sites alone, without its points. It is several times
/// as quick to find.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Neighbours {
    pairs: Vec<[usize; 2]>,
    triangle_count: usize,
}

impl Neighbours {
    /// The pairs of sites whose cells share a border: each once, the earlier site first, sorted.
    pub fn pairs(&self) -> &[[usize; 2]] {
        &self.pairs
    }

    /// The [pairs](Self::pairs), without a copy.
    pub fn into_pairs(self) -> Vec<[usize; 2]> {
        self.pairs
    }

    /// How many [triangles](crate::Delaunay::triangles) there are.
    pub fn triangle_count(&self) -> usize {
        self.triangle_count
    }
}

impl Builder<'_> {
    /// The [neighbours](crate::Delaunay::neighbours) among some sites, for a caller that needs no points.
    ///
    /// ```
    /// use seg_voronoi::{Builder, Point, Site};
    ///
    /// let sites = [[0.0, 0.0], [4.0, 0.0], [1.0, 3.0]].map(|[x, y]| Site::from(Point::clamped(x, y)));
    /// let neighbours = Builder::new().neighbours(&sites)?;
    /// assert_eq!(neighbours.pairs(), [[0, 1], [0, 2], [1, 2]]);
    /// assert_eq!(neighbours.triangle_count(), 1);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a limit is passed, or the work is cancelled.
    pub fn neighbours(&self, sites: &[Site]) -> Result<Neighbours, Error> {
        let progress = self.whole_progress();
        let mesh =
            unlinked_mesh(sites, Order::NEAREST, self.ties, self.limits, progress.part(0.0, 0.95))?;
        let (pairs, triangle_count) =
            rayon::join(|| pairs(&mesh, sites.len()), || triangle_count(&mesh));
        progress.report(1.0)?;
        Ok(Neighbours { pairs, triangle_count })
    }
}

/// Step 1.
fn pairs(mesh: &Mesh, site_count: usize) -> Vec<[usize; 2]> {
    let (sites_of_arcs, _) = mesh.labels.as_chunks();
    let ordered = sites_of_arcs.iter().map(|&[left, right]| (left.min(right), left.max(right)));
    let later_neighbours = Lists::grouped(site_count, ordered).into_sets();
    let mut pairs = Vec::with_capacity(later_neighbours.entry_count());
    for site in 0..site_count {
        for &neighbour in later_neighbours.get(site as u32) {
            pairs.push([site, neighbour as usize]);
        }
    }
    pairs
}

/// Step 2.
fn triangle_count(mesh: &Mesh) -> usize {
    let starts = mesh.arcs.iter().flat_map(|arc| arc.ends).zip(0..);
    let leaving = Lists::grouped(mesh.vertices.len(), starts.filter(|&(end, _)| end != NO_VERTEX));
    let vertices = (0..leaving.len() as u32).into_par_iter();
    vertices.map(|vertex| triangles_at(mesh, leaving.get(vertex))).sum()
}

/// How many triangles a vertex has, given the half-edges that leave it in ascending order.
fn triangles_at(mesh: &Mesh, leaving: &[u32]) -> usize {
    // Sites that are next to each other differ, so among three none comes twice.
    if leaving.len() <= 3 {
        return leaving.len().saturating_sub(2);
    }
    // The hub of the triangulation's fan is the site that comes counter-clockwise after that of the greatest half-edge.
    let mut around: SmallVec<[u32; 8]> = leaving.iter().rev().copied().collect();
    let greatest = around[0];
    sort_around(mesh, &mut around);
    let before_hub = around.iter().take_while(|&&half| half != greatest).count();
    let hub = mesh.label(around[(before_hub + 1) % around.len()]);
    around.iter().filter(|&&half| mesh.label(half) != hub && mesh.label(half ^ 1) != hub).count()
}
