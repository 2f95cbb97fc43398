//! The Voronoi diagram.

use std::sync::{Arc, OnceLock};

use seg_predicates::{Point, Site};

use crate::assemble::Mesh;
use crate::locate::Locator;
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
    locator: OnceLock<Arc<Locator>>,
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
        Self { sites, mesh, locator: OnceLock::new() }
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

    /// For each point where the segments of different sites meet, those sites in order. Segments that overlap meet at
    /// each end of their shared part. A site that lies wholly inside a polygon does not meet its segments.
    ///
    /// ```
    /// use seg_voronoi::{Point, Site, Voronoi};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let sites = [Site::polyline([at(0.0, 0.0), at(2.0, 0.0)]), at(1.0, 1.0).into(), at(1.0, 0.0).into()];
    /// let meetings: Vec<Vec<usize>> = Voronoi::new(&sites)?.meetings().map(Vec::from_iter).collect();
    /// assert_eq!(meetings, [[0, 2]]);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    pub fn meetings(&self) -> impl Iterator<Item = impl ExactSizeIterator<Item = usize>> {
        let network = &self.mesh.network;
        let owners = network.nodes().into_iter().map(|node| network.owners(node.into()));
        owners.filter(|sites| sites.len() > 1).map(|sites| sites.iter().map(|&site| site as usize))
    }

    /// The face that holds a point, or for a point on an edge one of the faces beside it. `None` if
    /// there is no site.
    ///
    /// It is exact. The index grows with the calls: the first takes time linear in the edges, and q calls take
    /// O((n + q) log² n) in all, for n edges of any order and with any [`Ties`](crate::Ties).
    pub fn locate(&self, point: Point) -> Option<Face<'_>> {
        if self.mesh.boundaries.len() == 0 {
            return None;
        }
        let locator = self.locator.get_or_init(|| Arc::new(Locator::new(&self.mesh)));
        Some(Face::new(&self.mesh, locator.face_of(&self.mesh, point)))
    }
}
