//! The first front: every feature is cut into sectors, whose circles are still points.
//!
//! A side is one sector. The directions from a node are cut at the normals of its edges, because an edge reaches into
//! even the smallest circles whose centres are less than a quarter turn from it:
//!
//! ```text
//!                 |
//!        nothing  |  the edge            The normal parts the directions from the node into two sectors.
//!        inside   o=============         A node without edges is cut into an upper and a lower sector, so
//!                 |  is inside           that its parameter stays finite.
//!                 |
//! ```
//!
//! The sites of such edges, and of the polygons that cover the place, are inside from the start. A sector is left out
//! if they fill a label, or include all the feature's owners. The feature then decides no face.

use seg_predicates::number::Approx;
use smallvec::SmallVec;

use super::front::Front;
use super::level::Stop;
use super::sector::Sector;
use crate::frame::{Cut, Frame, View, turns_to_face};
use crate::label::{Order, Ranking, are_ranked, rank};
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::by_direction;

/// The first front of some nodes without edges, and of some edges. An edge brings the nodes whose first edge it is.
pub(super) fn first_front(network: &Network, order: Order, features: &[Feature]) -> Front {
    let mut start = Start { network, order, front: Front::default() };
    for feature in features {
        match feature.kind() {
            Kind::Node(node) => start.add_lone_node(node),
            Kind::Side(edge) => {
                for side in [edge, edge.twin()] {
                    start.add_side(side);
                    let [node, _] = network.ends(side);
                    if network.leaving(node).next() == Some(side) {
                        start.add_node_with_edges(node);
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
    fn add_side(&mut self, side: Side) {
        let network = self.network;
        if let Some(inside) = self.inside_at_first(side.into(), side.into(), std::iter::empty()) {
            let ends =
                network.ends(side).map(|end| Cut::Normal(network.normal_name(side, end), end));
            self.add_sector(Frame::new(side, 0), ends, inside, [Feature::INFINITY; 2]);
        }
    }

    /// Adds the upper and the lower half of the directions from a node without edges.
    fn add_lone_node(&mut self, node: Node) {
        for turns in [0, 2] {
            if let Some(inside) = self.inside_at_first(node.into(), node.into(), std::iter::empty())
            {
                let ends = [Cut::Seam(-1), Cut::Seam(1)];
                self.add_sector(Frame::new(node, turns), ends, inside, [Feature::INFINITY; 2]);
            }
        }
    }

    fn add_node_with_edges(&mut self, node: Node) {
        let network = self.network;
        // Sort the normals clockwise. Each is a quarter turn from its side, so the sides' directions sort them.
        let clockwise =
            |&a: &Side, &b: &Side| by_direction(network.carrier(a), network.carrier(b)).reverse();
        let mut sides: SmallVec<[Side; 4]> =
            network.leaving(node).flat_map(|side| [side, side.twin()]).collect();
        sides.sort_by(|a, b| clockwise(a, b).then(a.cmp(b)));
        // Each normal, as the sides that have it.
        let normals: SmallVec<[&[Side]; 4]> =
            sides.chunk_by(|a, b| clockwise(a, b).is_eq()).collect();

        // Each normal has its opposite in the list, so half the list is half a turn.
        let count = normals.len();
        let leaves_node = |side: &Side| network.ends(*side)[0] == node;
        for index in 0..count {
            let [first, last] = [normals[index][0], normals[(index + 1) % count][0]];
            // An edge that leaves the node is inside over the half turn that follows its left normal clockwise.
            let half_turn_before =
                (0..count / 2).flat_map(|back| normals[(index + count - back) % count]);
            let edges_inside = half_turn_before.copied().filter(leaves_node);
            let Some(inside) = self.inside_at_first(node.into(), first.into(), edges_inside) else {
                continue;
            };
            let behind = [index + count / 2, index + 1].map(|normal| {
                match normals[normal % count].iter().find(|side| leaves_node(side)) {
                    Some(&edge) => network.ends(edge)[1].into(),
                    None => Feature::INFINITY,
                }
            });
            let ends = [first, last].map(|side| Cut::Normal(side, node));
            self.add_sector(
                Frame::new(node, turns_to_face(network, first, last)),
                ends,
                inside,
                behind,
            );
        }
    }

    /// The sites that reach into even the smallest circles at a feature, or `None` if the feature then decides no face.
    ///
    /// They are the sites whose polygons cover the face at `beside`, and the owners of `edges_inside`.
    fn inside_at_first(
        &self,
        feature: Feature,
        beside: Feature,
        mut edges_inside: impl Iterator<Item = Side>,
    ) -> Option<Ranking> {
        let Self { network, order, .. } = *self;
        let mut inside = Ranking::from_slice(order.enough(network.covers.of(beside)));
        while inside.len() < order.length && !are_ranked(&inside, network.owners(feature)) {
            let Some(edge) = edges_inside.next() else {
                inside.sort_unstable();
                return Some(inside);
            };
            rank(&mut inside, order.enough(network.owners(edge.into())));
        }
        None
    }

    fn add_sector(&mut self, frame: Frame, ends: [Cut; 2], inside: Ranking, behind: [Feature; 2]) {
        let view = View::<Approx>::new(self.network, frame);
        let [start, end] = ends.map(|cut| Stop { cut, u: view.parameter(cut) });
        let width = (end.u - start.u).value().min(f64::MAX);
        let [start, end] = [start, end].map(|stop| stop.refined(&view, width));
        let extent = end.u.upper().max(-start.u.lower());
        self.front.start(Sector { frame, extent, behind }, [start, end], inside);
    }
}
