//! The Delaunay triangulation of the nodes, by the method of Bowyer and Watson.

use seg_predicates::number::{Ring, Sign};
use seg_predicates::{in_circle, orientation};

use super::order::in_rounds;
use super::triangulation::{Cavity, Half, Store, Triangulation};
use crate::network::{Feature, Kind, Network, Node};
use crate::progress::Progress;
use crate::spatial::sort_in_space;
use crate::{Error, parallel};

/// Of at least two nodes, in the order of their positions.
pub(super) fn triangulate(
    network: &Network,
    nodes: &[Node],
    progress: Progress<'_>,
) -> Result<Store, Error> {
    let mut nodes = insertion_order(network, nodes);
    let is_off_line = |&node: &Node| turn(network, [nodes[0], nodes[1], node]) != Sign::Zero;
    let Some(third) = nodes[2..].iter().position(is_off_line) else {
        nodes.sort_unstable_by(|&a, &b| network.compare(a, b));
        return Ok(Store::of_line(network, &nodes, nodes.len()));
    };
    nodes.swap(2, 2 + third);

    let mut store = Store::of_line(network, &nodes[..2], nodes.len());
    let (mut dual, mut cavity, mut last) = (store.whole(), Cavity::default(), 0);
    for (done, &node) in nodes.iter().enumerate().skip(2) {
        progress.count(done, nodes.len())?;
        let is_inside = |triangle: u32| is_inside(network, dual.features(triangle), node);
        let seed =
            if done == 2 { u32::from(is_inside(1)) } else { locate(network, &dual, last, node) };
        cavity.find(&dual, seed, |half| is_inside(dual.twin(half).triangle()));
        dual.fill(&mut cavity, 2 * done as u32 - 2, |_| node.into());
        last = cavity
            .triangles
            .iter()
            .copied()
            .find(|&own| !dual.is_infinite(own))
            .expect("not all are on a line");
    }
    Ok(store)
}

fn insertion_order(network: &Network, nodes: &[Node]) -> Vec<Node> {
    let place = |node: Node| (network.bounds(node).centre().into(), node.position());
    let mut places: Vec<([f64; 2], u32)> = parallel::map(nodes.len(), |own| place(nodes[own]));
    // The points of the input are in such an order already.
    if network.has_crossings() {
        sort_in_space(&mut places, [false; 2]);
    }
    in_rounds(places.len())
        .into_iter()
        .flatten()
        .map(|rank| Node::at(places[rank as usize].1))
        .collect()
}

/// Walks from a finite triangle to one whose circle holds a node: one that has it, or lies beyond the hull.
#[inline]
fn locate(network: &Network, dual: &Triangulation<'_>, start: u32, node: Node) -> u32 {
    let is_beyond = |half: Half| match dual.ends(half).map(Feature::kind) {
        [Kind::Node(a), Kind::Node(b)] => turn(network, [a, b, node]) == Sign::Negative,
        _ => false,
    };
    let Some(mut exit) = Half::all_of(start).into_iter().find(|&half| is_beyond(half)) else {
        return start;
    };
    loop {
        let entry = dual.twin(exit);
        match [entry.next(), entry.previous()].into_iter().find(|&half| is_beyond(half)) {
            Some(half) => exit = half,
            None => return entry.triangle(),
        }
    }
}

#[inline]
fn turn(network: &Network, nodes @ [a, b, c]: [Node; 3]) -> Sign {
    if let [Some(a), Some(b), Some(c)] = nodes.map(|node| network.point(node)) {
        return orientation(a, b, c);
    }
    let origin = network.anchor(a);
    sign!(T => {
        let [a, b, c] = [a, b, c].map(|node| network.place::<T>(node, origin));
        (b - a.to_owned()).cross(&(c - a))
    })
}

/// Whether a node is strictly inside a triangle's circle. With infinity for a corner, that is the open
/// half-plane to the left of the other two, and the open segment between them.
#[inline]
fn is_inside(network: &Network, features: [Feature; 3], node: Node) -> bool {
    use Kind::{Infinity, Node};
    let origin = || network.anchor(node);
    match features.map(Feature::kind) {
        [Node(a), Node(b), Node(c)] => {
            if let [Some(a), Some(b), Some(c), Some(d)] =
                [a, b, c, node].map(|own| network.point(own))
            {
                return in_circle(a, b, c, d) == Sign::Positive;
            }
            let power = sign!(T => {
                let place = network.place::<T>(node, origin());
                let [a, b, c] = [a, b, c].map(|own| network.place::<T>(own, origin()) - place.to_owned());
                a.norm_squared().times(&b.cross(&c)) + b.norm_squared().times(&c.cross(&a)) + c.norm_squared().times(&a.cross(&b))
            });
            power == Sign::Positive
        }
        [Node(a), Node(b), Infinity]
        | [Infinity, Node(a), Node(b)]
        | [Node(b), Infinity, Node(a)] => {
            let is_between = || {
                let dot = sign!(T => {
                    let [a, b, place] = [a, b, node].map(|own| network.place::<T>(own, origin()));
                    (a - place.to_owned()).dot(&(b - place))
                });
                dot == Sign::Negative
            };
            match turn(network, [a, b, node]) {
                Sign::Zero => is_between(),
                side => side == Sign::Positive,
            }
        }
        _ => unreachable!("no edge is in yet"),
    }
}
