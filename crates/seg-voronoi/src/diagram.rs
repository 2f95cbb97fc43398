//! The Voronoi diagram, and the order of the stages that build it:
//!
//! 1. Cut the sites where they meet, into a [network](crate::network).
//! 2. Find the arcs: by [insertion](incremental) at order 1, and by [growing circles](crate::trace) above that.
//! 3. [Assemble](crate::assemble) the arcs into faces.

use std::sync::{Arc, OnceLock};

use seg_index::{Scene, lifting_scale};
use seg_predicates::{Point, Site};

use crate::arc::Arcs;
use crate::assemble::{Mesh, assemble};
use crate::incremental::Unlinked;
use crate::label::Order;
use crate::limits::Limits;
use crate::locate::Locator;
use crate::network::{Network, Node};
use crate::progress::Progress;
use crate::trace::trace;
use crate::{Builder, Error, Face, HalfEdge, Ties, Vertex, incremental, parallel};

/// The order-k Voronoi diagram of some sites: the plane, divided by which k sites are nearest.
///
/// The places with the same sites are a *region*, and each of its connected parts is a *face*. Sites
/// are named by their positions. Empty sites are nearest nowhere, and if there are no more than k
/// others, the plane is one face.
///
/// **A site has no edges against itself.** So a room that is one polyline has no edges at all, and a polygon has none
/// inside. For those, as for a medial axis or a largest empty circle, use [`cut_by_feature`](Self::cut_by_feature).
///
/// The work runs on the current [rayon](https://docs.rs/rayon) thread pool, and the result does not
/// depend on the number of threads. With n the segments and their crossings, order k takes O(k² n log n)
/// expected time, and k steps to write each label.
#[derive(Clone, Debug)]
pub struct Voronoi<'a> {
    sites: &'a [Site],
    pub(crate) mesh: Mesh,
    locator: OnceLock<Arc<Locator>>,
    /// The index behind [`nearest`](Self::nearest).
    pub(crate) scene: OnceLock<Arc<Scene<'static>>>,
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

    /// The diagram of features: that of order 1, with each face cut further by which [`Feature`](crate::Feature) is
    /// nearest, inside polygons too. The segments themselves are edges, between the faces of their two sides.
    ///
    /// ```
    /// use seg_voronoi::{Point, Site, Voronoi};
    ///
    /// let at = |[x, y]: [f64; 2]| Point::new(x, y).unwrap();
    /// let room = [Site::polygon([[[0.0, 0.0], [8.0, 0.0], [0.0, 6.0]].map(at)])];
    /// let diagram = Voronoi::cut_by_feature(&room)?;
    ///
    /// // The medial axis has three edges. They meet at the centre of the largest circle in the room.
    /// let axis = Vec::from_iter(diagram.edges().filter(|edge| edge.is_inside() && !edge.is_normal()));
    /// let ends = axis.iter().flat_map(|edge| [edge.start(), edge.end()]).flatten();
    /// assert_eq!((axis.len(), ends.map(|end| end.radius()).fold(0.0, f64::max)), (3, 2.0));
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it passes one of a [`Builder`]'s default limits.
    pub fn cut_by_feature(sites: &'a [Site]) -> Result<Self, Error> {
        Builder::new().cut_by_feature(sites)
    }

    /// Builds the diagram whose faces are labelled as `order` says.
    pub(crate) fn build(
        sites: &'a [Site],
        order: Order,
        ties: Ties,
        limits: Limits,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let mut mesh = unlinked_mesh(sites, order, ties, limits, progress.part(0.0, 0.9))?;
        assemble(&mut mesh, progress.part(0.9, 1.0))?;
        Ok(Self::of_mesh(sites, mesh))
    }

    fn of_mesh(sites: &'a [Site], mesh: Mesh) -> Self {
        Self { sites, mesh, locator: OnceLock::new(), scene: OnceLock::new() }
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
    /// O((n + q) log² n) in all, for n edges of any order and with any [`Ties`].
    pub fn locate(&self, point: Point) -> Option<Face<'_>> {
        if self.mesh.boundaries.len() == 0 {
            return None;
        }
        let locator = self.locator.get_or_init(|| Arc::new(Locator::new(&self.mesh)));
        Some(Face::new(&self.mesh, locator.face_of(&self.mesh, point)))
    }
}

impl Builder<'_> {
    /// The [diagram of features](Voronoi::cut_by_feature). The face of a vertex goes whole to one of the sites that share
    /// it, with any [`Ties`].
    ///
    /// # Errors
    /// If a limit is passed, or the work is cancelled.
    pub fn cut_by_feature<'a>(&self, sites: &'a [Site]) -> Result<Voronoi<'a>, Error> {
        let progress = self.whole_progress();
        let (network, scale) = network_of_features(sites, self.limits, progress.part(0.0, 0.15))?;
        let nodes = network.nodes();
        let mesh =
            mesh_of_features(network, nodes, scale, sites, self.ties, progress.part(0.15, 1.0))?;
        Ok(Voronoi::of_mesh(sites, mesh))
    }

    /// The diagram of order k, [cut](Voronoi::cut_by_next_site) by which site is the next nearest.
    ///
    /// # Errors
    /// If k is zero, a limit is passed, or the work is cancelled.
    pub fn cut_by_next_site<'a>(&self, sites: &'a [Site], k: usize) -> Result<Voronoi<'a>, Error> {
        let order = Order { sorted: k, length: k.saturating_add(1) };
        Voronoi::build(sites, order, self.ties, self.limits, self.whole_progress())
    }

    /// The diagram of order k.
    ///
    /// # Errors
    /// If k is zero, a limit is passed, or the work is cancelled.
    pub fn voronoi<'a>(&self, sites: &'a [Site], k: usize) -> Result<Voronoi<'a>, Error> {
        Voronoi::build(
            sites,
            Order { sorted: k, length: k },
            self.ties,
            self.limits,
            self.whole_progress(),
        )
    }
}

/// Stages 1 and 2: the arcs of a diagram, with their labels. If there is no arc, the one label is that of the whole
/// plane.
pub(crate) fn unlinked_mesh(
    sites: &[Site],
    order: Order,
    ties: Ties,
    limits: Limits,
    progress: Progress<'_>,
) -> Result<Mesh, Error> {
    if order.sorted == 0 {
        return Err(Error::ZeroOrder);
    }
    if ties == Ties::Fair && order.length > 1 {
        return Err(Error::FairOrder);
    }
    let site_count = sites.iter().filter(|site| !site.is_empty()).count();
    let order =
        Order { sorted: order.sorted.min(site_count), length: order.length.min(site_count) };
    let is_one_face = order.sorted == site_count;
    let segment_count = segment_count(sites);
    let limit = limits.order(segment_count);
    if order.sorted > limit && !is_one_face {
        return Err(Error::OrderTooHigh { limit });
    }

    // Stage 1. The fractions only say roughly what part of the work each stage is.
    let scale = lifting_scale(sites);
    let after_cutting = if order.length == 1 { 0.2 } else { 0.02 };
    let mut network = Network::new(
        sites,
        scale,
        limits.crossings(segment_count),
        progress.part(0.0, after_cutting),
    )?;

    // Stage 2.
    let mut site_without_arcs = None;
    let mut arcs = if is_one_face {
        Arcs::default()
    } else if order.length == 1 {
        let unlinked =
            incremental::build(&network, sites, ties, None, progress.part(after_cutting, 1.0))?;
        site_without_arcs = Some(unlinked.some_site);
        unlinked.arcs
    } else {
        network.covers =
            incremental::covers(&network, order.length, progress.part(after_cutting, 0.05))?;
        trace(&network, order, progress.part(0.05, 1.0))?
    };
    progress.report(1.0)?;

    if arcs.arcs.is_empty() {
        arcs.labels = match site_without_arcs {
            Some(site) => vec![site],
            None => label_far_east(sites, order),
        };
    }
    Ok(Mesh::unlinked(network, scale, order, arcs))
}

/// Stages 1 and 2 for a tessellation: order 1 with fair ties. With a buffer, it also has the arcs within a site's region
/// that may reach so far. If there is no arc, the one label is that of the whole plane.
pub(crate) fn mesh_for_tessellation(
    sites: &[Site],
    buffer: Option<f64>,
    limits: Limits,
    progress: Progress<'_>,
) -> Result<Mesh, Error> {
    let Some(buffer) = buffer else {
        return unlinked_mesh(sites, Order::NEAREST, Ties::Fair, limits, progress);
    };
    let (network, scale) = network_of_features(sites, limits, progress.part(0.0, 0.2))?;
    let Unlinked { mut arcs, some_site } = incremental::build(
        &network,
        sites,
        Ties::Fair,
        Some(buffer * scale),
        progress.part(0.2, 1.0),
    )?;
    if arcs.arcs.is_empty() {
        arcs.labels = vec![some_site];
    }
    Ok(Mesh::unlinked(network, scale, Order::NEAREST, arcs))
}

/// Stage 1 of a diagram of features: the network, and the factor from the user's coordinates to the network's.
pub(crate) fn network_of_features(
    sites: &[Site],
    limits: Limits,
    progress: Progress<'_>,
) -> Result<(Network, f64), Error> {
    // The origin alone has no size to lift, and any scale would limit the distance of its offsets.
    let is_at_origin =
        |site: &Site| site.bounds().is_none_or(|bounds| bounds.largest_coordinate() == 0.0);
    let scale = if sites.iter().all(is_at_origin) { 1.0 } else { lifting_scale(sites) };
    Ok((Network::new(sites, scale, limits.crossings(segment_count(sites)), progress)?, scale))
}

/// Stages 2 and 3 of the diagram of some nodes of a network, and of all its edges.
pub(crate) fn mesh_of_features(
    network: Network,
    nodes: Vec<Node>,
    scale: f64,
    sites: &[Site],
    ties: Ties,
    progress: Progress<'_>,
) -> Result<Mesh, Error> {
    let (arcs, mut cells) =
        incremental::build_by_feature(&network, &nodes, sites, ties, progress.part(0.0, 0.75))?;
    drop(nodes);
    let mut mesh = Mesh::unlinked(network, scale, Order::NEAREST, arcs);
    assemble(&mut mesh, progress.part(0.75, 1.0))?;
    // So far a label has stood for a feature's cell, and from here on it is a site. The faces' labels rise, so each cell
    // only moves towards the front.
    for (face, label) in mesh.labels.iter_mut().enumerate() {
        cells[face] = cells[*label as usize];
        *label = cells[face].site;
    }
    cells.truncate(mesh.labels.len());
    mesh.cells = cells;
    Ok(mesh)
}

fn segment_count(sites: &[Site]) -> usize {
    sites.iter().map(|site| site.segments().len()).sum()
}

/// The label infinitely far off in a direction just above +x. There a site is as near as its greatest vertex.
fn label_far_east(sites: &[Site], order: Order) -> Vec<u32> {
    let greatest_vertex =
        |site: &Site| site.segments().iter().flat_map(|segment| segment.ends()).max();
    let greatest = Vec::from_iter(sites.iter().map(greatest_vertex));
    let mut ranking: Vec<u32> = (0..sites.len() as u32).collect();
    parallel::sort_by(&mut ranking, &|a, b| greatest[b as usize].cmp(&greatest[a as usize]));
    ranking.truncate(order.length);
    ranking[..order.sorted].sort_unstable();
    ranking
}
