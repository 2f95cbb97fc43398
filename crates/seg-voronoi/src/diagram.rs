//! The Voronoi diagram.

use std::sync::OnceLock;

use seg_index::Scene;
use seg_predicates::{Point, Site};

use crate::assemble::{Mesh, Probe};
use crate::{Builder, Error, Face, HalfEdge, Vertex};

/// The order-k Voronoi diagram of some sites: the plane, divided by which k sites are nearest.
///
/// The places with the same sites are a *region*, and each of its connected parts is a *face*. Sites
/// are named by their positions. Empty sites are nearest nowhere, and if there are no more than k
/// others, the plane is one face.
///
/// The work runs on the current [rayon](https://docs.rs/rayon) thread pool, and the result does not
/// depend on the number of threads. With n the segments and their crossings, order k takes O(k² n log n)
/// expected time, and k steps to write each label.
#[derive(Clone, Debug)]
pub struct Voronoi<'a> {
    sites: &'a [Site],
    pub(crate) mesh: Mesh,
    scene: OnceLock<Option<Scene<'a>>>,
}

impl<'a> Voronoi<'a> {
    /// The diagram of order 1.
    ///
    /// # Errors
    /// If it passes one of a [`Builder`]'s default limits.
    pub fn new(sites: &'a [Site]) -> Result<Self, Error> {
        Self::with_order(sites, 1)
    }

    /// The diagram of order k.
    ///
    /// # Errors
    /// If k is zero, or it passes one of a [`Builder`]'s default limits.
    pub fn with_order(sites: &'a [Site], k: usize) -> Result<Self, Error> {
        Builder::new().voronoi(sites, k)
    }

    /// The diagram of order k, with each face cut further by which site is the next nearest: see
    /// [`Face::next_site`].
    ///
    /// # Errors
    /// If k is zero, or it passes one of a [`Builder`]'s default limits.
    pub fn cut_by_next_site(sites: &'a [Site], k: usize) -> Result<Self, Error> {
        Builder::new().cut_by_next_site(sites, k)
    }

    pub(crate) fn from_mesh(sites: &'a [Site], mesh: Mesh) -> Self {
        Self { sites, mesh, scene: OnceLock::new() }
    }

    /// The sites.
    pub fn sites(&self) -> &'a [Site] {
        self.sites
    }

    /// The vertices.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex<'_>> {
        (0..self.mesh.vertices.len() as u32).map(|index| Vertex::new(&self.mesh, index))
    }

    /// Each edge once, as one of its two halves. An edge is straight or one arc of a parabola, so
    /// the border of two faces can consist of several.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = HalfEdge<'_>> {
        (0..self.mesh.arcs.len() as u32).map(|index| HalfEdge::new(&self.mesh, 2 * index))
    }

    /// The faces, sorted by their sites, so that those of one region are together.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face<'_>> {
        (0..self.mesh.boundaries.len() as u32).map(|index| Face::new(&self.mesh, index))
    }

    /// The face that holds a point, or for a point on an edge one of the faces beside it. `None` if
    /// there is no site.
    ///
    /// The first call builds an index. Later ones take logarithmic time, and for a region of several
    /// faces time linear in its edges.
    pub fn locate(&self, point: Point) -> Option<Face<'_>> {
        let (mesh, order) = (&self.mesh, self.mesh.order);
        let nearest = self.scene()?.nearest(point, order.length + 1);
        let label = order.label(
            &nearest.iter().map(|&(_, site)| site).take(order.length).collect::<Vec<_>>(),
            [&[]; 2],
        )?;
        let all = 0..mesh.boundaries.len() as u32;
        let first = partition_point(all.end, |face| mesh.label(face) < &label[..]);
        let region = first..partition_point(all.end, |face| mesh.label(face) <= &label[..]);
        let has_tie =
            nearest[order.sorted.saturating_sub(1)..].windows(2).any(|pair| pair[0].0 == pair[1].0);
        let holds = |&face: &u32| {
            let crossed = mesh
                .boundaries
                .get(face)
                .iter()
                .filter(|&&first| mesh.is_crossed(first, Probe::Point(point)));
            (crossed.count() % 2 == 1) != (face == mesh.east)
        };
        let face =
            if region.len() == 1 && !has_tie { Some(first) } else { region.chain(all).find(holds) };
        face.map(|face| Face::new(mesh, face))
    }

    /// The sites as they are, indexed. That cannot fail, since it was done before.
    pub(crate) fn scene(&self) -> Option<&Scene<'a>> {
        self.scene.get_or_init(|| Scene::new(self.sites).ok()).as_ref()
    }
}

/// The first of the numbers below `count` that fails a test which only the first few pass.
fn partition_point(count: u32, passes: impl Fn(u32) -> bool) -> u32 {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if passes(middle) { (middle + 1, high) } else { (low, middle) };
    }
    low
}
