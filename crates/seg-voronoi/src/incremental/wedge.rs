//! [Fair ties](Ties::Fair) at a node where the segments of several sites end.
//!
//! If the edges at a node leave an angle of more than half a turn free, some places are nearer to the node than to any
//! of those edges. They lie in the *wedge* between the normals of the two outermost edges, and every site through the
//! node is equally near to them. The fair rule halves the wedge, and gives each half the label of the side next to it.
//!
//! ```text
//!     normal of second     bisector     normal of first
//!                  ` .        |        . ´
//!                      ` .    |    . ´              `first` is the side that starts at the node, and `second` is the
//!                           node                    side that ends there. Both have the wedge on their left.
//!                      . ´         ` .              Counter-clockwise, the wedge runs from the normal of `first`,
//!            second  ↗                 ↘  first     past the bisector, to the normal of `second`.
//! ```
//!
//! The dual knows nothing of the bisector. It starts at the node, and ends where it leaves the node's cell, at its
//! *exit*. The cell is star-shaped around the node, so there is at most one exit. This file finds the wedges, and has
//! the two formulas with which [`arcs`](super::arcs) finds the border that the exit lies on, and the exit itself.

use rustc_hash::FxHashMap;
use seg_predicates::number::Sign;

use super::circle::centre;
use super::ties::{Labels, Ties};
use super::triangulation::{Half, Triangulation};
use crate::arc::Centre;
use crate::frame::{Cut, Frame, outward_bisector, turns_to_face};
use crate::network::{Feature, Kind, Network, Node, Side};

/// The directions from a node between the normals of its two outermost edges.
#[derive(Clone, Copy)]
pub(super) struct Wedge {
    pub(super) node: Node,
    /// The side that starts at the node, whose normal is where the wedge begins.
    pub(super) first: Side,
    /// The side that ends at the node, whose normal is where the wedge ends.
    pub(super) second: Side,
}

/// The wedge of each node that has one. There are none unless the ties are fair.
pub(super) fn find_all(
    network: &Network,
    dual: &Triangulation<'_>,
    labels: &Labels,
) -> FxHashMap<Node, Wedge> {
    if labels.ties != Ties::Fair {
        return FxHashMap::default();
    }
    let nodes = (0..network.node_count() as u32).map(Node::at);
    nodes.filter_map(|node| Some((node, Wedge::at(network, dual, node)?))).collect()
}

impl Wedge {
    /// Finds the wedge of a node from the triangles around the node.
    ///
    /// A triangle that has the node, and a side that starts or ends there, has its centre on that side's normal. The
    /// normal bounds a wedge, unless the node's cell has no area there: because another side runs straight on, or
    /// because the circle is a mere point in a corner of less than half a turn.
    fn at(network: &Network, dual: &Triangulation<'_>, node: Node) -> Option<Self> {
        let (mut first, mut second) = (None, None);
        for half in dual.around(node) {
            let triangle = half.triangle();
            let bounds_wedge = |side: Side| {
                network.straight_on(side, node).is_none()
                    && (dual.is_infinite(triangle)
                        || centre(network, dual.features(triangle)).as_node().is_none())
            };
            if let Kind::Side(side) = dual.start(half.next()).kind()
                && network.ends(side)[0] == node
                && bounds_wedge(side)
            {
                first = Some(side);
            }
            if let Kind::Side(side) = dual.apex(half).kind()
                && network.ends(side)[1] == node
                && bounds_wedge(side)
            {
                second = Some(side);
            }
        }
        Some(Self { node, first: first?, second: second? })
    }

    /// Where the centre of a triangle at the node lies: negative in the half of `first`, positive in the half of
    /// `second`, and zero on the bisector.
    pub(super) fn side_of_centre(
        &self,
        network: &Network,
        dual: &Triangulation<'_>,
        triangle: u32,
    ) -> Sign {
        // A circle that touches one of the two sides has its centre on that side's normal.
        let features = dual.features(triangle);
        if features.contains(&self.first.into()) {
            return Sign::Negative;
        }
        if features.contains(&self.second.into()) {
            return Sign::Positive;
        }
        // A wedge spans at most half a turn, so a cross product with the bisector tells its halves apart.
        let sides = [self.first, self.second];
        let origin = network.anchor(self.node);
        if !dual.is_infinite(triangle) {
            return sign!(T => {
                let centre = centre(network, features).place::<T>(network, origin);
                let from_node = centre - network.place(self.node, origin);
                outward_bisector::<T>(network, sides).cross(&from_node)
            });
        }
        // The centre lies infinitely far to the left of an edge of the hull. The cross product with that edge's left
        // normal is the dot product with the edge itself.
        let on_hull =
            Half::all_of(triangle).into_iter().find(|&half| dual.apex(half) == Feature::INFINITY);
        let Some([Kind::Node(from), Kind::Node(to)]) =
            on_hull.map(|half| dual.ends(half).map(Feature::kind))
        else {
            unreachable!("a side on the hull has only its own ends beside it");
        };
        sign!(T => {
            let along_hull = network.place::<T>(to, origin) - network.place(from, origin);
            outward_bisector::<T>(network, sides).dot(&along_hull)
        })
    }

    /// The exit, given that it lies on the node's border with `neighbour`. It is the centre on the bisector of the
    /// circle that passes through the node and touches the neighbour.
    ///
    /// A node's [frame](crate::frame) has no parameter for one direction. So the frame is turned to face the middle of
    /// the wedge, which runs clockwise from the normal of `second` to that of `first`.
    pub(super) fn exit(&self, network: &Network, neighbour: Feature) -> Centre {
        Centre {
            frame: Frame::new(self.node, turns_to_face(network, self.second, self.first)),
            cut: Cut::Bisector([self.first, self.second]),
            level: neighbour,
        }
    }
}
