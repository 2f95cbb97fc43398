//! The borders between the cells of whole sites, in a diagram of order 1.
//!
//! A *junction* is a vertex where three or more edges meet. At any other vertex only the nearest feature of a site
//! changes. A *border* is a longest path of edges without a junction inside it, and so has the same two sites all
//! along.
//!
//! ```text
//!        \                       /
//!         J-----o-.._ _..-o-----J        One border of three edges, between two junctions.
//!        /                       \
//! ```

use seg_predicates::Point;
use seg_predicates::number::Vector;

use crate::course::Course;
use crate::network::Kind;
use crate::number::{Vec2, components};
use crate::{HalfEdge, Vertex, Voronoi, parallel};

/// Where an empty circle touches a site.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Touch {
    pub(crate) site: u32,
    /// Rounded, and in the user's coordinates.
    pub(crate) point: Point,
}

/// The first half-edge of each border.
pub(crate) fn borders<'a>(voronoi: &'a Voronoi<'_>) -> Vec<HalfEdge<'a>> {
    // A border that has ends is found from both. The lesser of the two half-edges that start it is kept.
    let starts_border = |&first: &HalfEdge<'_>| {
        first.start().is_none_or(is_junction)
            && border(first).last().is_some_and(|last| first.index < last.twin().index)
    };
    let edge_count = voronoi.edges().len();
    let mut firsts = parallel::flat_map(2 * edge_count, |half| {
        Some(HalfEdge::new(&voronoi.mesh, half as u32)).filter(starts_border)
    });

    // The edges that are left run in closed loops.
    let mut is_listed = vec![false; edge_count];
    let mark = |first: HalfEdge<'_>, is_listed: &mut [bool]| {
        for half in border(first) {
            is_listed[half.index() / 2] = true;
        }
    };
    for &first in &firsts {
        mark(first, &mut is_listed);
    }
    for first in voronoi.edges() {
        if !is_listed[first.index() / 2] {
            mark(first, &mut is_listed);
            firsts.push(first);
        }
    }
    firsts
}

/// A half-edge and those that follow it, up to a junction, to infinity, or once around.
pub(crate) fn border(first: HalfEdge<'_>) -> impl Iterator<Item = HalfEdge<'_>> {
    std::iter::successors(Some(first), move |half| {
        let next = half.next();
        if is_junction(half.end()?) || next == first { None } else { Some(next) }
    })
}

pub(crate) fn is_junction(vertex: Vertex<'_>) -> bool {
    vertex.leaving().nth(2).is_some()
}

/// The site of a half-edge's face, and that site's point nearest to `end`, which is an end of the half-edge.
///
/// Where the half-edge has no end, the nearest point is a node, which is the same all along it.
pub(crate) fn touch(half: HalfEdge<'_>, end: Option<Vertex<'_>>) -> Touch {
    let mesh = half.mesh;
    let network = &mesh.network;
    let of_node = |node| {
        let anchor = network.anchor(node);
        mesh.position(anchor, rounded!(T => components(network.place::<T>(node, anchor))))
    };
    let [left_feature, _] = mesh.arc(half.index).features;
    let place = match (half.course(), left_feature.kind(), end) {
        (Course::Normal { end: node, .. } | Course::Wedge { node, .. }, _, _)
        | (_, Kind::Node(node), _) => of_node(node),
        (_, Kind::Side(side), Some(end)) => {
            let centre = &mesh.vertices[end.index()];
            if let Some(node) = centre.as_node() {
                of_node(node)
            } else {
                let line = network.carrier(side);
                let foot = rounded!(T => {
                    let along: Vector<T> = line.direction();
                    let projection = centre.place(network, line.start()).dot(&along);
                    components(along.times(&(projection / along.norm_squared())))
                });
                mesh.position(line.start(), foot)
            }
        }
        _ => Vec2::zeros(),
    };
    Touch { site: mesh.label(half.face().index)[0], point: Point::clamped(place.x, place.y) }
}
