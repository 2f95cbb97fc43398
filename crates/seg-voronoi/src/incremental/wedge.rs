//! Fair ties outside a node whose edges leave more than half a turn free.
//!
//! ```text
//!          \    second   |   first    /       The node's cell is the wedge between the normals of the
//!            \           |          /         outermost edges. Its bisector divides it between their
//!              ` ·       |      · ´           sites.
//!                     ` node ´
//!         ====second====´  `====first====>
//! ```

use rustc_hash::FxHashMap;
use seg_predicates::number::{Sign, Vector};

use super::circle::centre;
use super::ties::{Labels, Ties};
use super::triangulation::{Half, Triangulation};
use crate::arc::Centre;
use crate::frame::{Cut, Frame, outward_bisector, turns_to_face};
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::Number;

/// Counter-clockwise around the node, a wedge runs from the normal of a side that starts there to that of
/// one that ends there.
#[derive(Clone, Copy)]
pub(super) struct Wedge {
    pub(super) node: Node,
    pub(super) sides: [Side; 2],
}

/// With fair ties, the wedge of each node that has one.
pub(super) fn find_all(
    network: &Network,
    dual: &Triangulation<'_>,
    labels: &Labels,
) -> FxHashMap<Node, Wedge> {
    let count = if labels.ties == Ties::Fair { network.node_count() as u32 } else { 0 };
    let find = |node: Node| {
        let mut sides = [None; 2];
        for half in dual.around(node) {
            for (which, corner) in [half.next(), half.previous()].into_iter().enumerate() {
                if let Kind::Side(side) = dual.start(corner).kind()
                    && network.ends(side)[which] == node
                    && network.straight_on(side, node).is_none()
                    && (dual.is_infinite(half.triangle())
                        || centre(network, dual.features(half.triangle())).as_node().is_none())
                {
                    sides[which] = Some(side);
                }
            }
        }
        Some((node, Wedge { node, sides: [sides[0]?, sides[1]?] }))
    };
    (0..count).map(Node::at).filter_map(find).collect()
}

impl Wedge {
    /// For a triangle at the node: negative if its centre is before the bisector, and positive if after.
    pub(super) fn hand(&self, network: &Network, dual: &Triangulation<'_>, triangle: u32) -> Sign {
        let features = dual.features(triangle);
        if features.contains(&self.sides[0].into()) {
            return Sign::Negative;
        }
        if features.contains(&self.sides[1].into()) {
            return Sign::Positive;
        }
        let origin = network.anchor(self.node);
        if !dual.is_infinite(triangle) {
            return sign!(T => {
                let centre = centre(network, features).place::<T>(network, origin);
                self.bisector::<T>(network).cross(&(centre - network.place(self.node, origin)))
            });
        }
        // The centre lies infinitely far to the left of an edge of the hull, which here joins two nodes.
        let hull =
            Half::all_of(triangle).into_iter().find(|&half| dual.apex(half) == Feature::INFINITY);
        let Some([Kind::Node(from), Kind::Node(to)]) =
            hull.map(|half| dual.ends(half).map(Feature::kind))
        else {
            unreachable!("a side on the hull has only its own ends beside it");
        };
        sign!(T => self.bisector::<T>(network).dot(&(network.place::<T>(to, origin) - network.place(from, origin))))
    }

    fn bisector<T: Number>(&self, network: &Network) -> Vector<T> {
        outward_bisector(network, self.sides)
    }

    /// Where the bisector meets the border between the node and a feature.
    pub(super) fn exit(&self, network: &Network, level: Feature) -> Centre {
        let [first, second] = self.sides;
        Centre {
            frame: Frame::new(self.node, turns_to_face(network, second, first)),
            cut: Cut::Bisector(self.sides),
            level,
        }
    }
}
