//! The curve that an edge of the diagram follows, and exact formulas on it.
//!
//! An edge lies between the cells of two features, so its curve is the set of places equally far from both:
//!
//! ```text
//!        o  |  o          \   :   /            `.  o  .´                 |
//!           |              \  :  /               ` - ´            =======o
//!           |               \ : /            =============
//!       two nodes         two sides        a node and a side      a side and its end
//! ```
//!
//! Two more kinds come from the sites: the outline of a polygon, and the line that halves a wedge for fair ties. Each
//! course has a [`leftness`](Course::leftness), a polynomial that is zero on it, from which the other formulas follow.
//! Places are given from the course's [`anchor`](Course::anchor), so that they keep their digits far from the origin.

use seg_predicates::Point;
use seg_predicates::number::{Sign, Vector};

use crate::arc::Arc;
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::Number;

/// The curve that an arc follows.
#[derive(Clone, Copy)]
pub(crate) enum Course {
    /// Halfway between a node on the left and one on the right.
    Nodes(Node, Node),
    /// Halfway between a side on the left and one on the right.
    Sides(Side, Side),
    /// Outside a node, halfway between the normals of its side on the left and its side on the right.
    Wedge { node: Node, left: Side, right: Side },
    /// Around a node that is on the left if `turns_left`.
    Parabola { focus: Node, directrix: Side, turns_left: bool },
    /// Along a side's normal at its end, away from the side if `is_outward`.
    Normal { side: Side, end: Node, is_outward: bool },
    /// Along the outline of a polygon.
    Along(Side),
}

impl Arc {
    /// The curve that the arc follows, in the arc's direction.
    pub(crate) fn course(&self, network: &Network) -> Course {
        let node_and_side = |node: Node, side: Side, node_is_left: bool| match network.ends(side) {
            [start, end] if node == start || node == end => {
                Course::Normal { side, end: node, is_outward: node_is_left == (node == start) }
            }
            _ => Course::Parabola { focus: node, directrix: side, turns_left: node_is_left },
        };
        match self.features.map(Feature::kind) {
            [Kind::Node(left), Kind::Node(right)] => Course::Nodes(left, right),
            [Kind::Side(left), Kind::Side(right)] if left == right.twin() => Course::Along(left),
            [Kind::Side(left), Kind::Side(right)] => {
                // Two sides that face away from each other at a node meet only in its wedge.
                let is_wedge = |into: Side, onward: Side| {
                    network.ends(into)[1] == network.ends(onward)[0]
                        && network.turn(into, onward) == Sign::Negative
                };
                if is_wedge(left, right) {
                    Course::Wedge { node: network.ends(left)[1], left, right }
                } else if is_wedge(right, left) {
                    Course::Wedge { node: network.ends(right)[1], left, right }
                } else {
                    Course::Sides(left, right)
                }
            }
            [Kind::Node(node), Kind::Side(side)] => node_and_side(node, side, true),
            [Kind::Side(side), Kind::Node(node)] => node_and_side(node, side, false),
            _ => unreachable!("no arc borders on infinity"),
        }
    }
}

impl Course {
    /// A vertex of the input nearby.
    pub(crate) fn anchor(self, network: &Network) -> Point {
        match self {
            Self::Nodes(node, _)
            | Self::Parabola { focus: node, .. }
            | Self::Normal { end: node, .. }
            | Self::Wedge { node, .. } => network.anchor(node),
            Self::Sides(side, _) | Self::Along(side) => network.carrier(side).start(),
        }
    }

    /// A vector that points to the left of the curve at a place on it: a positive multiple of the gradient of the
    /// [`leftness`](Self::leftness). Only a parabola asks for the place, which is seen from the anchor.
    pub(crate) fn leftward<T: Number>(
        self,
        network: &Network,
        place: impl FnOnce() -> Vector<T>,
    ) -> Vector<T> {
        let origin = self.anchor(network);
        let direction = |side| network.carrier(side).direction::<T>();
        match self {
            Self::Nodes(left, right) => {
                network.place::<T>(left, origin) - network.place(right, origin)
            }
            Self::Sides(left, right) => {
                let [a, b] = [left, right].map(direction);
                (b.times(&a.norm_squared().sqrt()) - a.times(&b.norm_squared().sqrt())).left()
            }
            Self::Parabola { focus, directrix, turns_left } => {
                let along = direction(directrix);
                let place = place();
                let height = along.cross(
                    &(place.clone() - Vector::between(origin, network.carrier(directrix).start())),
                );
                let inward = along.left().times(&height)
                    - (place - network.place(focus, origin)).times(&along.norm_squared());
                if turns_left { inward } else { -inward }
            }
            Self::Normal { side, is_outward: true, .. } => -direction(side),
            Self::Normal { side, is_outward: false, .. } => direction(side),
            // In a wedge, each side has the places that are further from its line.
            Self::Wedge { left, right, .. } => {
                Self::Sides(right, left).leftward(network, Vector::<T>::zero)
            }
            Self::Along(side) => direction(side).left(),
        }
    }

    /// A polynomial of degree at most two in a place, seen from the anchor, that is zero on the curve
    /// and positive to its left.
    pub(crate) fn leftness<T: Number>(self, network: &Network, place: Vector<T>) -> T {
        let origin = self.anchor(network);
        let from = |node| place.clone() - network.place(node, origin);
        // The distance to the left of a side's line, times the carrier's length.
        let height = |side| {
            let line = network.carrier(side);
            line.direction::<T>().cross(&(place.clone() - Vector::between(origin, line.start())))
        };
        let squared_length = |side| network.carrier(side).direction::<T>().norm_squared();
        match self {
            Self::Nodes(left, right) => from(right).norm_squared() - from(left).norm_squared(),
            Self::Sides(left, right) => {
                height(right) * squared_length(left).sqrt()
                    - height(left) * squared_length(right).sqrt()
            }
            Self::Parabola { focus, directrix, turns_left } => {
                let inside = height(directrix).squared()
                    - from(focus).norm_squared() * squared_length(directrix);
                if turns_left { inside } else { -inside }
            }
            Self::Normal { end, .. } | Self::Wedge { node: end, .. } => {
                self.leftward(network, Vector::<T>::zero).dot(&from(end))
            }
            Self::Along(side) => height(side),
        }
    }

    /// The coefficients of 1, x and x² in the [`leftness`](Self::leftness) along the horizontal line at y. Both x and y
    /// are seen from the anchor.
    pub(crate) fn leftness_along_x<T: Number>(self, network: &Network, y: T) -> [T; 3] {
        let place = Vector { x: T::from_f64(0.0), y };
        let constant = self.leftness(network, place.clone());
        let slope = self.leftward(network, || place).x;
        // For two nodes and for a parabola, `leftward` is half the gradient.
        match self {
            Self::Nodes(..) => [constant, slope.doubled(), T::from_f64(0.0)],
            Self::Parabola { directrix, turns_left, .. } => {
                let bend = network.carrier(directrix).direction::<T>().x.squared();
                [constant, slope.doubled(), if turns_left { -bend } else { bend }]
            }
            _ => [constant, slope, T::from_f64(0.0)],
        }
    }

    /// For a course that can be unbounded, its point nearest to its features, seen from `origin`.
    pub(crate) fn base<T: Number>(self, network: &Network, origin: Point) -> Option<Vector<T>> {
        match self {
            Self::Nodes(a, b) => Some(
                (network.place::<T>(a, origin) + network.place(b, origin)).times(&T::from_f64(0.5)),
            ),
            Self::Normal { end, .. } | Self::Wedge { node: end, .. } => {
                Some(network.place(end, origin))
            }
            _ => None,
        }
    }

    /// The signs of the x and the y of a straight course's direction.
    pub(crate) fn heading(self, network: &Network) -> [Sign; 2] {
        [
            sign!(T => self.leftward(network, Vector::<T>::zero).y),
            -sign!(T => self.leftward(network, Vector::<T>::zero).x),
        ]
    }
}

/// A parabola's focal distance, and how far along the directrix a place is from the focus, both
/// times the length of the directrix's carrier. The place is seen from the focus's anchor.
pub(crate) fn parabola_measures<T: Number>(
    network: &Network,
    focus: Node,
    directrix: Side,
    place: Vector<T>,
) -> [T; 2] {
    let line = network.carrier(directrix);
    let along = line.direction::<T>();
    [
        along.cross(&network.place(focus, line.start())),
        along.dot(&(place - network.place(focus, network.anchor(focus)))),
    ]
}
