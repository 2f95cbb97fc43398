//! The stretches of a feature over which heights are continuous.

use std::cmp::Ordering;

use seg_predicates::number::Approx;
use smallvec::SmallVec;

use super::front::Front;
use super::level::Stop;
use crate::frame::{Cut, Frame, View, turns_to_face};
use crate::label::{Order, Ranking, are_ranked, rank};
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::by_direction;

/// A side, or the directions from a node between two neighbouring normals of its edges.
#[derive(Clone, Copy)]
pub(super) struct Sector {
    pub(super) frame: Frame,
    /// At least |u| all over it.
    pub(super) extent: f64,
    /// Nodes that no circle reaches, though those at its ends touch the line to them. Infinity fills the gaps.
    pub(super) behind: [Feature; 2],
}

/// The front of some nodes without edges, and of some edges with the nodes that they are the first edge of.
pub(super) fn first_front(network: &Network, order: Order, parts: &[Feature]) -> Front {
    let mut start = Start { network, order, front: Front::default() };
    for part in parts {
        match part.kind() {
            Kind::Node(node) => start.around_lone(node),
            Kind::Side(edge) => {
                for side in [edge, edge.twin()] {
                    start.along(side);
                    let node = network.ends(side)[0];
                    if network.leaving(node).next() == Some(side) {
                        start.around(node);
                    }
                }
            }
            Kind::Infinity => {}
        }
    }
    start.front
}

struct Start<'a> {
    network: &'a Network,
    order: Order,
    front: Front,
}

impl Start<'_> {
    fn along(&mut self, side: Side) {
        let network = self.network;
        if let Some(inside) = self.inside(side.into(), side.into(), std::iter::empty()) {
            let ends =
                network.ends(side).map(|end| Cut::Normal(network.normal_name(side, end), end));
            self.add(Frame::new(side, 0), ends, inside, [Feature::INFINITY; 2]);
        }
    }

    /// The upper and the lower half of the directions from a node without edges.
    fn around_lone(&mut self, node: Node) {
        for turns in [0, 2] {
            if let Some(inside) = self.inside(node.into(), node.into(), std::iter::empty()) {
                let ends = [Cut::Seam(-1), Cut::Seam(1)];
                self.add(Frame::new(node, turns), ends, inside, [Feature::INFINITY; 2]);
            }
        }
    }

    fn around(&mut self, node: Node) {
        let network = self.network;
        // Clockwise. A normal is a quarter turn from its side, so the sides sort them.
        let order =
            |&a: &Side, &b: &Side| by_direction(network.carrier(a), network.carrier(b)).reverse();
        let mut normals: SmallVec<[Side; 4]> =
            network.leaving(node).flat_map(|side| [side, side.twin()]).collect();
        normals.sort_by(|a, b| order(a, b).then(a.cmp(b)));
        let normals: SmallVec<[&[Side]; 4]> =
            normals.chunk_by(|a, b| order(a, b) == Ordering::Equal).collect();

        let (count, leaves) = (normals.len(), |side: &Side| network.ends(*side)[0] == node);
        for index in 0..count {
            let [first, last] = [index, (index + 1) % count].map(|own| normals[own][0]);
            // Each direction has its opposite in the list, so half the list is half a turn.
            let in_front = (0..count / 2).flat_map(|back| normals[(index + count - back) % count]);
            let Some(inside) =
                self.inside(node.into(), first.into(), in_front.copied().filter(leaves))
            else {
                continue;
            };
            let behind = [index + count / 2, index + 1].map(|own| {
                let edge = normals[own % count].iter().find(|side| leaves(side));
                edge.map_or(Feature::INFINITY, |&edge| network.ends(edge)[1].into())
            });
            let ends = [first, last].map(|side| Cut::Normal(side, node));
            self.add(Frame::new(node, turns_to_face(network, first, last)), ends, inside, behind);
        }
    }

    /// The sites that reach into even the smallest circles at a feature: the polygons beside another, and the
    /// owners of some edges. `None` if the feature then decides no face.
    fn inside(
        &self,
        own: Feature,
        beside: Feature,
        mut edges: impl Iterator<Item = Side>,
    ) -> Option<Ranking> {
        let (network, order) = (self.network, self.order);
        let mut inside = Ranking::from_slice(order.enough(network.covers.of(beside)));
        while inside.len() < order.length && !are_ranked(&inside, network.owners(own)) {
            let Some(edge) = edges.next() else {
                inside.sort_unstable();
                return Some(inside);
            };
            rank(&mut inside, order.enough(network.owners(edge.into())));
        }
        None
    }

    fn add(&mut self, frame: Frame, ends: [Cut; 2], inside: Ranking, behind: [Feature; 2]) {
        let view = View::<Approx>::new(self.network, frame);
        let ends = ends.map(|cut| Stop { cut, u: view.parameter(cut) });
        let ends =
            ends.map(|end| end.sharpened(&view, (ends[1].u - ends[0].u).value().min(f64::MAX)));
        let extent = ends[1].u.upper().max(-ends[0].u.lower());
        self.front.start(Sector { frame, extent, behind }, ends, inside);
    }
}
