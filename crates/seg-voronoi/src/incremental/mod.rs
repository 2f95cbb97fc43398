//! The Voronoi diagram of order 1, by randomised incremental insertion into its dual.
//!
//! # Terms
//!
//! - The [`Network`] is the input, cut where it meets itself into *nodes* (points) and *edges* (open segments).
//! - A *feature* is a node, or one of the two *sides* of an edge. The *cell* of a feature is the set of places nearest
//!   to that feature, and a *border* is a curve along which two cells meet.
//! - The *dual* is a triangulation whose corners are features. A triangle stands for an *empty circle*, which touches
//!   the triangle's three features and has no feature inside. Three borders meet at the centre of that circle, so each
//!   border joins the centres of two neighbouring triangles.
//! - The *label* of a place is the site that the place goes to. An *arc* is a piece of a border with different labels
//!   on its two sides, and so an edge of the diagram of the sites.
//!
//! # Steps
//!
//! 1. Build the Delaunay triangulation of the nodes ([`nodes`]).
//! 2. Insert the edges in a random order ([`edges`]). Each edge removes the triangles whose circles it enters
//!    ([`conflict`]), and is joined to the rim of the hole that they leave ([`cavity`]).
//! 3. Find which polygons cover each face of the network ([`cover`]), and from that the labels ([`ties`]).
//! 4. Read the arcs off the dual ([`arcs`]), and number their ends ([`vertices`]).
//!
//! Each test on a circle is tried in floating point ([`mod@rounded`], on [`ball`]), and only if that is unsure on the
//! exact recipe ([`circle`]).
//!
//! # Why that is right, and quick
//!
//! A new feature changes the diagram only where it is nearer than all the earlier features. So a triangle stays exactly
//! if its circle stays empty. No two edges cross, and the ends of an edge are inserted before the edge. That makes the
//! new cell one piece without holes, which swallows no earlier cell, and so the triangles that go form a tree.
//!
//! Inserting an edge costs as much as the number of triangles that it makes. In a random order, the i-th edge is any of
//! the first i with equal chance, and those share O(n) triangles. So it makes O(n/i) on average, and the expected time
//! is O(n log n) for n features.
//!
//! The method is that of Klein, Mehlhorn and Meiser, *Randomized incremental construction of abstract Voronoi diagrams*
//! (1993), with the ends inserted before the segments as in Held's VRONI (2001).

mod arcs;
mod ball;
mod by_feature;
mod cavity;
mod circle;
mod cocircular;
mod components;
mod conflict;
mod contact;
mod cover;
mod edges;
mod inside;
mod layout;
mod nodes;
mod order;
mod ranks;
mod rounded;
mod ties;
mod triangulation;
mod vertices;
mod wedge;
mod window;

use rayon::prelude::*;

use crate::arc::Arcs;
use crate::lists::Lists;
use crate::network::{Covers, Feature, Network, Node, Subnetwork};
use crate::progress::Progress;
use crate::{Error, Site};
pub(crate) use by_feature::build_by_feature;
use circle::Circles;
use cover::Faces;
pub(crate) use inside::{Inside, read_inside};
use layout::Layout;
pub(crate) use ranks::by_shape;
use ranks::fair_ranks;
use rounded::RoundedCircle;
use ties::Labels;
pub use ties::Ties;
use triangulation::{Half, Store};

/// The diagram of order 1, before its arcs are linked into faces.
pub(crate) struct Unlinked {
    /// All the arcs, with each vertex once.
    pub(crate) arcs: Arcs,
    /// A site that has some place. If there is no arc, this site has the whole plane.
    pub(crate) some_site: u32,
}

/// The finished dual.
struct Dual {
    store: Store,
    /// For each triangle, its circle if the insertion had to compute that.
    circles: Vec<RoundedCircle>,
}

/// Builds the diagram of order 1 of some sites, given their network. With a `buffer`, in the network's units, it also has
/// the arcs within a site's region that may reach so far.
pub(crate) fn build(
    network: &Network,
    sites: &[Site],
    ties: Ties,
    buffer: Option<f64>,
    progress: Progress<'_>,
) -> Result<Unlinked, Error> {
    // Steps 1 and 2: the dual.
    let Some(Dual { mut store, circles }) =
        build_dual(network, &network.nodes(), progress.part(0.0, 0.75))?
    else {
        // All the sites are one point.
        let ranks = ranks_for_ties(ties, network, &Faces::default(), sites);
        let labels = Labels::new(network, &Covers::default(), ranks.as_deref());
        return Ok(Unlinked { arcs: Arcs::default(), some_site: labels.some_site() });
    };
    let dual = store.whole();

    // Step 3: the labels. Each list is dropped as soon as it can be, to keep the peak of memory low.
    let faces = Faces::new(network, &dual);
    let ranks = ranks_for_ties(ties, network, &faces, sites);
    let (covers, is_covered) = faces.into_covers(network, ranks.as_deref(), 1, dual.len());
    let labels = Labels::new(network, &covers, ranks.as_deref());
    drop(covers);
    progress.report(0.8)?;

    // Step 4: the arcs.
    let collector =
        arcs::read(network, &dual, circles, &labels, &is_covered, buffer, progress.part(0.8, 1.0))?;
    let some_site = labels.some_site();
    drop((labels, is_covered));
    Ok(Unlinked { arcs: collector.finish(network, store), some_site })
}

/// The rank of each site, unless ties go by position.
fn ranks_for_ties(
    ties: Ties,
    network: &Network,
    faces: &Faces,
    sites: &[Site],
) -> Option<Vec<u32>> {
    match ties {
        Ties::Earlier => None,
        Ties::Fair => Some(fair_ranks(network, faces, sites)),
    }
}

/// For each face of the network, the first `count` sites whose polygons cover it. The higher orders start from these.
pub(crate) fn covers(
    network: &Network,
    count: usize,
    progress: Progress<'_>,
) -> Result<Covers, Error> {
    if network.has_polygons()
        && let Some(Dual { mut store, .. }) = build_dual(network, &network.nodes(), progress)?
    {
        let dual = store.whole();
        let (covers, _) = Faces::new(network, &dual).into_covers(network, None, count, dual.len());
        return Ok(covers);
    }
    Ok(Covers::default())
}

/// For each of the given features, those of the others that it borders in the diagram of these features alone.
///
/// Features are given and returned by their [numbers](Feature::number), and `features` must be sorted.
pub(crate) fn neighbours(
    network: &Network,
    features: &[u32],
    progress: Progress<'_>,
) -> Result<Lists, Error> {
    let subnetwork = Subnetwork::new(network, features.iter().copied());
    let Some(Dual { mut store, .. }) =
        build_dual(&subnetwork.network, &subnetwork.members, progress)?
    else {
        return Ok(Lists::default());
    };
    let dual = store.whole();
    // The dual also has infinity, and both ends and both sides of each edge. Those that were not given are left out.
    let positions = subnetwork.positions(features);
    let position_of = |corner: Feature| *positions.get(corner.number() as usize)?;
    let pairs = (0..dual.len() as u32).flat_map(Half::all_of).filter_map(|half| {
        let [start, end] = dual.ends(half).map(position_of);
        Some((start?, features[end? as usize]))
    });
    Ok(Lists::grouped(features.len(), pairs))
}

/// Inserts the given nodes, and then all the edges of the network, whose ends must be among those nodes.
///
/// Gives `None` if there are fewer than two nodes, which have no triangle.
fn build_dual(
    network: &Network,
    nodes: &[Node],
    progress: Progress<'_>,
) -> Result<Option<Dual>, Error> {
    if nodes.len() < 2 {
        return Ok(None);
    }
    let mut store = nodes::triangulate(network, nodes, progress.part(0.0, 0.3))?;
    let layout = Layout::new(network, &mut store);
    let mut dual = store.whole();
    let mut circles: Vec<RoundedCircle> =
        rayon::iter::repeat_n(RoundedCircle::NOT_COMPUTED, dual.len()).collect();
    edges::insert_all(
        &mut dual,
        &mut Circles::new(network, &mut circles),
        &layout,
        progress.part(0.3, 1.0),
    )?;
    Ok(Some(Dual { store, circles }))
}
