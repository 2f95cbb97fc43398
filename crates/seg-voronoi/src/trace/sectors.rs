//! The stretches of a feature over which heights are continuous.

use std::cmp::Ordering;

use seg_predicates::number::Sign;
use smallvec::SmallVec;

use crate::frame::{Cut, Frame, turns_to_face};
use crate::label::{Ranking, are_ranked, rank};
use crate::network::{Feature, Network, Node, Side};
use crate::number::by_angle;

/// A side, or the directions from a node between two neighbouring normals of its edges.
pub(super) struct Sector {
    pub(super) frame: Frame,
    pub(super) ends: [Cut; 2],
    /// The sites that reach into even the smallest circles.
    pub(super) inside: Ranking,
    /// Nodes that no circle reaches, though some touch the line to them.
    pub(super) behind: SmallVec<[Feature; 2]>,
}

pub(super) fn along(network: &Network, side: Side) -> Sector {
    Sector {
        frame: Frame::new(side, 0),
        ends: network.ends(side).map(|end| Cut::Normal(network.normal_name(side, end), end)),
        inside: network.covers.of(side.into()).into(),
        behind: SmallVec::new(),
    }
}

/// The upper and the lower half of the directions from a node without edges.
pub(super) fn around_lone(network: &Network, node: Node) -> [Sector; 2] {
    [0, 2].map(|turns| Sector {
        frame: Frame::new(node, turns),
        ends: [Cut::Seam(-1), Cut::Seam(1)],
        inside: network.covers.of(node.into()).into(),
        behind: SmallVec::new(),
    })
}

/// The sectors of a node with edges, but for those where its edges have all its owners nearer.
pub(super) fn around(network: &Network, node: Node) -> impl Iterator<Item = Sector> {
    let cross = move |a: Side, b: Side| network.turn(a, b);
    let signs = move |side: Side| {
        let [start, end] = network.carrier(side).ends();
        [end.x().total_cmp(&start.x()), end.y().total_cmp(&start.y())].map(Sign::from)
    };
    // Clockwise. A normal is a quarter turn from its side, so the sides sort them.
    let order = |&a: &Side, &b: &Side| by_angle([signs(a), signs(b)], || cross(a, b)).reverse();
    let mut normals: SmallVec<[Side; 4]> =
        network.leaving(node).flat_map(|side| [side, side.twin()]).collect();
    normals.sort_by(|a, b| order(a, b).then(a.cmp(b)));
    normals.dedup_by(|a, b| order(a, b) == Ordering::Equal);

    (0..normals.len()).filter_map(move |index| {
        let [first, last] = [index, (index + 1) % normals.len()].map(|index| normals[index]);
        let (mut inside, mut behind) =
            (Ranking::from_slice(network.covers.of(first.into())), SmallVec::new());
        for edge in network.leaving(node) {
            match cross(first, edge) {
                Sign::Positive => _ = rank(&mut inside, network.owners(edge.into())),
                Sign::Zero if signs(edge) == signs(first) => {
                    _ = rank(&mut inside, network.owners(edge.into()))
                }
                _ => behind.push(network.ends(edge)[1].into()),
            }
        }
        (!are_ranked(&inside, network.owners(node.into()))).then(|| Sector {
            frame: Frame::new(node, turns_to_face(network, first, last)),
            ends: [first, last].map(|side| Cut::Normal(side, node)),
            inside,
            behind,
        })
    })
}
