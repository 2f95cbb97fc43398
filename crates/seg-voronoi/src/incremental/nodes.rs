//! The Delaunay triangulation of the nodes, by the incremental method of Bowyer (1981) and Watson (1981).
//!
//! One extra corner, *infinity*, is joined to each edge of the convex hull, so that the outside needs no special case.
//! The "circle" of such an *infinite* triangle is the limit of ever larger circles through its two nodes: the open
//! half-plane beyond the hull's edge, together with the open segment between the nodes.
//!
//! The start is two nodes, with an infinite triangle on either side. Then, for each further node:
//!
//! 1. Walk from the triangle made last to a triangle whose circle holds the new node.
//! 2. Spread from there to all the triangles whose circles hold the node. They are the [`Cavity`].
//! 3. Replace the cavity by a fan of triangles around the node.
//!
//! ```text
//!        a-------b               a-------b
//!       / \     / \             / `.   .´ \        The circles of three triangles hold the node n.
//!      e   \ n /   c    ==>    e-----n-----c       Five triangles around n take their place.
//!       `.  \ /  .´             `.   |   .´
//!          ` d ´                   ` d ´
//! ```
//!
//! A triangle is Delaunay if no node is strictly inside its circle, so exactly the triangles of the cavity must go. The
//! cavity is connected, and the new node sees all of its rim, so the fan is a triangulation. A circle that only passes
//! through the new node stays. Each test is exact, also for a node that is a crossing and has no `f64` coordinates.

use rayon::prelude::*;
use seg_predicates::number::{Ring, Sign};
use seg_predicates::{Point, in_circle, orientation};

use super::ball::Ball;
use super::cavity::Cavity;
use super::order::in_rounds;
use super::triangulation::{Half, Store, Triangulation};
use crate::Error;
use crate::network::{Feature, Kind, Network, Node};
use crate::progress::Progress;
use crate::spatial::{Placed, sort_in_space};

/// Triangulates at least two nodes, which are given in the order of their positions.
pub(super) fn triangulate(
    network: &Network,
    nodes: &[Node],
    progress: Progress<'_>,
) -> Result<Store, Error> {
    let mut nodes = insertion_order(network, nodes);

    // The walk needs a finite triangle, so the third node must be off the line of the first two.
    let is_off_line = |&node: &Node| turn(network, [nodes[0], nodes[1], node]) != Sign::Zero;
    let Some(first_off_line) = nodes[2..].iter().position(is_off_line) else {
        nodes.sort_unstable_by(|&a, &b| network.compare(a, b));
        return Ok(Store::of_line(network, &nodes, nodes.len()));
    };
    nodes.swap(2, 2 + first_off_line);

    let mut store = Store::of_line(network, &nodes[..2], nodes.len());
    let mut dual = store.whole();
    let mut cavity = Cavity::default();
    let mut latest_finite = 0;
    for (inserted, &node) in nodes.iter().enumerate().skip(2) {
        progress.count(inserted, nodes.len())?;
        let holds_node = |triangle: u32| circle_holds(network, dual.features(triangle), node);

        // Step 1. The third node lies in the half-plane of triangle 0 or of triangle 1, and there are no others yet.
        let seed = match inserted {
            2 if holds_node(1) => 1,
            2 => 0,
            _ => walk_to(network, &dual, latest_finite, node),
        };
        // Step 2.
        cavity.find(&dual, seed, |border| holds_node(border.twin.triangle()));
        // Step 3. With infinity, n nodes make 2n − 2 triangles, so that is the first free place.
        cavity.fill(&mut dual, 2 * inserted as u32 - 2, |_| node.into());

        let mut new_triangles = cavity.triangles().iter().copied();
        latest_finite = new_triangles
            .find(|&triangle| !dual.is_infinite(triangle))
            .expect("not all are on a line");
    }
    Ok(store)
}

/// The nodes in random [rounds](super::order), and in a spatial order within each round, which keeps the walks short.
fn insertion_order(network: &Network, nodes: &[Node]) -> Vec<Node> {
    let in_space = || {
        let place = |&node: &Node| Placed {
            place: network.bounds(node).centre().into(),
            number: node.position(),
        };
        let mut placed: Vec<Placed> = nodes.par_iter().map(place).collect();
        // The vertices of the input are numbered in a spatial order already, but the crossings come after them all.
        if network.has_crossings() {
            sort_in_space(&mut placed);
        }
        placed
    };
    let (placed, rounds) = rayon::join(in_space, || in_rounds(nodes.len()));
    rounds.into_iter().flatten().map(|rank| Node::at(placed[rank as usize].number)).collect()
}

/// Walks from a finite triangle to a triangle whose circle holds a new node.
///
/// Each step crosses a side of the triangle that has the node strictly beyond it. In a Delaunay triangulation such a
/// walk never runs in a loop. It ends in a finite triangle that contains the node, or else leaves the hull, into an
/// infinite triangle whose half-plane contains the node.
#[inline]
fn walk_to(network: &Network, dual: &Triangulation<'_>, start: u32, node: Node) -> u32 {
    let mut halves = Half::all_of(start);
    let mut open_count = 3;
    loop {
        let mut borders = halves[..open_count].iter().map(|&half| dual.border(half));
        let Some(exit) = borders.find(|border| is_beyond(network, border.ends, node)) else {
            return halves[0].triangle();
        };
        // The side through which the walk comes in is put last, and need not be tried.
        halves = [exit.twin.next(), exit.twin.previous(), exit.twin];
        open_count = 2;
    }
}

/// Whether a node is strictly to the right of the way between two corners, neither of which is infinity.
#[inline(always)]
fn is_beyond(network: &Network, [start, end]: [Feature; 2], node: Node) -> bool {
    let (Some(start), Some(end)) = (start.as_node(), end.as_node()) else { return false };
    turn(network, [start, end, node]) == Sign::Negative
}

/// Positive if three nodes run counter-clockwise, and zero if they are on a line.
#[inline(always)]
fn turn(network: &Network, nodes @ [a, b, c]: [Node; 3]) -> Sign {
    match (network.point(a), network.point(b), network.point(c)) {
        (Some(a), Some(b), Some(c)) => orientation(a, b, c),
        _ => turn_with_crossing(network, nodes),
    }
}

#[inline(never)]
fn turn_with_crossing(network: &Network, nodes: [Node; 3]) -> Sign {
    let from_first = |node| Ball::between_nodes(network, nodes[0], node);
    from_first(nodes[1]).cross(from_first(nodes[2])).sign().unwrap_or_else(|| {
        let origin = network.anchor(nodes[0]);
        closer_sign!(T => {
            let [a, b, c] = nodes.map(|node| network.place::<T>(node, origin));
            (b - a.to_owned()).cross(&(c - a))
        })
    })
}

/// Whether a node is strictly inside the circle of the triangle with these corners.
#[inline(always)]
fn circle_holds(network: &Network, corners @ [a, b, c]: [Feature; 3], node: Node) -> bool {
    let point = |corner: Feature| -> Option<Point> { network.point(corner.as_node()?) };
    match (point(a), point(b), point(c), network.point(node)) {
        (Some(a), Some(b), Some(c), Some(point)) => in_circle(a, b, c, point) == Sign::Positive,
        _ => any_circle_holds(network, corners, node),
    }
}

/// Does what [`circle_holds`] does, also where infinity or a crossing takes part.
#[inline(never)]
fn any_circle_holds(network: &Network, corners: [Feature; 3], node: Node) -> bool {
    use Kind::{Infinity, Node};
    match [corners[0].kind(), corners[1].kind(), corners[2].kind()] {
        [Node(a), Node(b), Node(c)] => finite_circle_holds(network, [a, b, c], node),
        [Node(a), Node(b), Infinity]
        | [Infinity, Node(a), Node(b)]
        | [Node(b), Infinity, Node(a)] => match turn(network, [a, b, node]) {
            Sign::Positive => true,
            Sign::Zero => is_between(network, [a, b], node),
            Sign::Negative => false,
        },
        _ => unreachable!("no edge is in yet"),
    }
}

/// Whether a node is strictly inside the circle through three others, which run counter-clockwise.
#[inline]
fn finite_circle_holds(network: &Network, [a, b, c]: [Node; 3], node: Node) -> bool {
    // The usual in-circle determinant, with the corners seen from the node.
    let from_node = |corner| Ball::between_nodes(network, node, corner);
    let (p, q, r) = (from_node(a), from_node(b), from_node(c));
    let filtered = p.norm_squared() * q.cross(r)
        + q.norm_squared() * r.cross(p)
        + r.norm_squared() * p.cross(q);
    let origin = network.anchor(node);
    let determinant = filtered.sign().unwrap_or_else(|| {
        closer_sign!(T => {
            let place = network.place::<T>(node, origin);
            let from_node = |corner| network.place::<T>(corner, origin) - place.to_owned();
            let [a, b, c] = [a, b, c].map(from_node);
            a.norm_squared().times(&b.cross(&c))
                + b.norm_squared().times(&c.cross(&a))
                + c.norm_squared().times(&a.cross(&b))
        })
    });
    determinant == Sign::Positive
}

/// Whether a node on the line of two others is strictly between them, so that it sees them in opposite directions.
fn is_between(network: &Network, [a, b]: [Node; 2], node: Node) -> bool {
    let origin = network.anchor(node);
    let dot = sign!(T => {
        let [a, b, place] = [a, b, node].map(|node| network.place::<T>(node, origin));
        (a - place.to_owned()).dot(&(b - place))
    });
    dot == Sign::Negative
}
