//! The exact tests that decide which part of the Voronoi diagram a new edge takes over.
//!
//! The ends of the edge are in the diagram already, and the edge crosses nothing. A triangle of the dual stands for an
//! empty circle. A half between two triangles stands for a *border*: the centres of the empty circles that touch the
//! half's two features, from the circle of one triangle to the circle of the other.
//!
//! # Does the edge enter a circle?
//!
//! No circle has an end of the edge inside. So if the edge's line cuts a circle, the chord lies either wholly within
//! the edge or wholly outside it. The middle of the chord is the *foot* of the centre on the line. Hence the edge
//! enters the circle exactly if the line cuts the circle, and the foot is between the ends. To touch is not to enter.
//!
//! ```text
//!               . - .                      . - .
//!             :   c   :                  :   c   :
//!     o========:==+==:========o - - - - - : -+- : - -
//!               ` - ´                      ` - ´
//!              entered                  not entered
//! ```
//!
//! # Does the edge take a whole border?
//!
//! The cavity of the edge spreads from one triangle to the next only if the edge enters *every* circle of the border
//! between them. It can enter the circles at both ends, and yet miss some in the middle:
//!
//! ```text
//!                        ^ ray
//!     second o.          |          .o first       The edge enters the large circles around `first` and `second`.
//!               ` - . _  |  _ . - ´                But a circle with its centre on the ray reaches no further
//!                        |                         towards the edge than the node. The node *shields* that part of
//!                      node                        the border, which stays.
//!     ===================================== edge
//! ```
//!
//! That is the only way. Let the centre c move along the border of the features f and g. Write n(f), n(g) and n(s) for
//! the unit vectors to c from the nearest points of f, of g and of the edge's line. The gap between the circle and the
//! line changes at the rate (n(s) − n(f)) · c′. The border runs at right angles to n(f) − n(g), so the rate is zero
//! only where n(s) is n(f) or n(g). A gap that is negative at both ends, but not throughout, has a greatest value at
//! such a place. If n(s) = n(f) for a side f, then f is parallel to the edge and the gap is constant. So the feature is
//! a node, and c is on the ray from that node which points straight away from the edge.
//!
//! The chord cannot slip past an end of the edge instead, since no circle has an end inside. That leaves the case that
//! f is itself an end of the edge. A circle through f is then entered just if its centre is in the open half-plane
//! ahead of f. A border that leaves that half-plane and comes back goes round behind f, and so crosses the ray that
//! prolongs the edge.

use seg_predicates::Segment;
use seg_predicates::number::{Approx, Sign, Vector};

use super::ball::Ball;
use super::circle::{Circle, Circles};
use super::triangulation::{Border, Triangulation};
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::Number;

/// An edge that is about to be inserted, and the dual that it is tested against.
pub(super) struct NewEdge<'a, 'n> {
    network: &'n Network,
    dual: &'a Triangulation<'a>,
    circles: &'a mut Circles<'n>,
    ends: [Node; 2],
    /// The direction from the first end to the second.
    forward: Direction,
}

/// The direction of a side, or that direction turned a quarter turn to the left.
#[derive(Clone, Copy)]
struct Direction {
    side: Side,
    is_turned: bool,
    /// The direction as a unit vector.
    unit: Ball,
}

impl Direction {
    #[inline]
    fn along(network: &Network, side: Side) -> Self {
        Self { side, is_turned: false, unit: Ball::along(network.carrier(side)) }
    }

    #[inline]
    fn reversed(self) -> Self {
        Self { side: self.side.twin(), unit: -self.unit, ..self }
    }

    /// The direction to the left of one that runs along its side.
    #[inline]
    fn left(self) -> Self {
        Self { is_turned: true, unit: self.unit.left(), ..self }
    }

    /// An exact vector with this direction.
    fn vector<T: Number>(self, network: &Network) -> Vector<T> {
        let along = network.carrier(self.side).direction();
        if self.is_turned { along.left() } else { along }
    }
}

impl<'a, 'n> NewEdge<'a, 'n> {
    #[inline]
    pub(super) fn new(
        dual: &'a Triangulation<'a>,
        circles: &'a mut Circles<'n>,
        side: Side,
    ) -> Self {
        let network = circles.network;
        let forward = Direction::along(network, side);
        Self { network, dual, circles, ends: network.ends(side), forward }
    }

    /// A triangle whose circle the edge enters, unless the search leaves the district first.
    ///
    /// Each end has such a triangle. Looking around both ends by turns costs no more than twice the smaller degree, so
    /// a node with very many edges is not searched anew for each of them.
    #[inline]
    pub(super) fn find_entered_triangle(&mut self) -> Option<u32> {
        let dual = self.dual;
        for (at_start, at_end) in dual.around(self.ends[0]).zip(dual.around(self.ends[1])) {
            for triangle in [at_start.triangle(), at_end.triangle()] {
                if self.enters(triangle) {
                    return Some(triangle);
                }
            }
        }
        None
    }

    /// Whether the edge enters every circle of the border at a half, given that it enters that of the half's triangle.
    #[inline]
    pub(super) fn cavity_spreads_across(&mut self, border: Border) -> bool {
        let corners @ [start, end] = border.ends;
        // Every circle through both ends has the edge for a chord.
        if self.is_end(start) && self.is_end(end) {
            return true;
        }
        // The edge lies within the convex hull, so the places far beyond a corner of the hull stay with that corner.
        if start == Feature::INFINITY || end == Feature::INFINITY {
            return false;
        }
        // The border between an earlier edge and its end passes through that end, where the circle has no inside.
        if self.network.is_normal(corners) {
            return false;
        }
        // Counter-clockwise around the half's start, the triangle beyond comes first. Around its end, that comes
        // second.
        let (inside, beyond) = (border.half.triangle(), border.twin.triangle());
        self.enters(beyond)
            && !self.shields(start, end, [beyond, inside])
            && !self.shields(end, start, [inside, beyond])
    }

    #[inline]
    fn is_end(&self, feature: Feature) -> bool {
        feature == self.ends[0].into() || feature == self.ends[1].into()
    }

    /// Whether the edge enters the circle of a triangle.
    #[inline]
    fn enters(&mut self, triangle: u32) -> bool {
        let dual = self.dual;
        let [start, end] = self.ends;
        match [dual.has_corner(triangle, start.into()), dual.has_corner(triangle, end.into())] {
            // The edge is a chord. For an infinite triangle it is the edge of the hull, which counts as inside.
            [true, true] => true,
            // No other edge reaches a half-plane beyond the hull.
            _ if dual.is_infinite(triangle) => false,
            [true, false] => self.enters_from_end(triangle, start, self.forward),
            [false, true] => self.enters_from_end(triangle, end, self.forward.reversed()),
            [false, false] => self.enters_between_ends(triangle),
        }
    }

    /// Whether the edge enters the circle of a finite triangle that has neither end of the edge for a corner.
    #[inline]
    fn enters_between_ends(&mut self, triangle: u32) -> bool {
        // 1. Try all three conditions in floating point. Any one that surely fails spares the exact work on the others.
        self.circles.prepare(self.dual, triangle);
        let circle = self.circles.cached(triangle);
        let from_start = circle.centre_from(self.network, self.ends[0]);
        let to_line = self.forward.unit.cross(from_start);
        let radius = circle.radius(self.network, self.dual.features(triangle));
        let gap = (Approx::new(to_line.value().abs(), to_line.error()) - radius).sign();
        if gap == Some(Sign::Positive) {
            return false;
        }
        let foot_past_start = self.forward.unit.dot(from_start).sign();
        let from_end = circle.centre_from(self.network, self.ends[1]);
        let foot_past_end = self.forward.unit.dot(from_end).sign();
        if foot_past_start == Some(Sign::Negative) || foot_past_end == Some(Sign::Positive) {
            return false;
        }

        // 2. Settle exactly what is still open.
        let foot_past = |end: Node| self.exact_centre_beyond(triangle, end, self.forward);
        gap.unwrap_or_else(|| self.exact_gap(triangle)) == Sign::Negative
            && foot_past_start.unwrap_or_else(|| foot_past(self.ends[0])) == Sign::Positive
            && foot_past_end.unwrap_or_else(|| foot_past(self.ends[1])) == Sign::Negative
    }

    /// The sign of the [gap](gap_to_line) between a triangle's circle and the edge's line, where the cache cannot tell.
    #[cold]
    fn exact_gap(&self, triangle: u32) -> Sign {
        // A circle that touches another edge on the same line touches the line. Arithmetic is slow to prove a zero.
        for feature in self.dual.features(triangle) {
            if let Kind::Side(side) = feature.kind()
                && self.network.are_in_line(side, self.forward.side)
            {
                return Sign::Zero;
            }
        }
        let carrier = self.network.carrier(self.forward.side);
        closer_sign!(T => {
            let circle = self.circles.recomputed::<T>(self.dual, triangle, carrier.start());
            gap_to_line(&circle, carrier)
        })
    }

    /// Whether the edge enters the circle of a finite triangle that has one end of the edge for a corner.
    ///
    /// `outward` is the edge's direction from that `node`. The circle passes through the end, so the edge enters it
    /// exactly if it sets out at less than a right angle to the way to the centre.
    #[inline]
    fn enters_from_end(&mut self, triangle: u32, node: Node, outward: Direction) -> bool {
        let network = self.network;
        // If the circle also touches a side that ends at the node, the centre is straight to the left of that side, and
        // the directions alone decide. With two such sides the circle has shrunk to a point in the corner between them.
        // The edge then splits that corner if it is to the left of both.
        let mut touches_side_at_node = false;
        for feature in self.dual.features(triangle) {
            if let Some((touched, _)) = network.as_normal([feature, node.into()]) {
                if network.turn(touched, outward.side) != Sign::Positive {
                    return false;
                }
                touches_side_at_node = true;
            }
        }
        if touches_side_at_node {
            return true;
        }
        self.circles.prepare(self.dual, triangle);
        self.centre_beyond(triangle, node, outward) == Sign::Positive
    }

    /// The exact sign of (centre − node) · direction, for a triangle whose circle has been prepared.
    #[inline(always)]
    fn centre_beyond(&self, triangle: u32, node: Node, direction: Direction) -> Sign {
        let filtered =
            self.circles.cached(triangle).centre_from(self.network, node).dot(direction.unit);
        filtered.sign().unwrap_or_else(|| self.exact_centre_beyond(triangle, node, direction))
    }

    /// The sign of (centre − node) · direction, where the cache cannot tell.
    #[cold]
    fn exact_centre_beyond(&self, triangle: u32, node: Node, direction: Direction) -> Sign {
        let origin = self.network.anchor(node);
        closer_sign!(T => {
            let circle = self.circles.recomputed::<T>(self.dual, triangle, origin);
            (circle.centre - self.network.place(node, origin)).dot(&direction.vector(self.network))
        })
    }

    /// Whether `feature` is a node, and its border with `other` crosses the ray from it straight away from the edge.
    ///
    /// The border runs counter-clockwise around the feature, from the centre of the first triangle to that of the
    /// second. The edge enters both circles.
    #[inline(always)]
    fn shields(&mut self, feature: Feature, other: Feature, triangles: [u32; 2]) -> bool {
        let Some(node) = feature.as_node() else { return false };
        // The circles through an end of the edge are entered just if their centres are in a half-plane. So only that
        // end can shield its border, and only if the border is not straight.
        let is_end = self.is_end(feature);
        if self.is_end(other) || (is_end && other.as_node().is_some()) {
            return false;
        }
        self.border_crosses_ray(node, other, triangles)
    }

    /// Does the work of [`shields`](Self::shields), for a node that may shield.
    fn border_crosses_ray(&mut self, node: Node, other: Feature, triangles: [u32; 2]) -> bool {
        let network = self.network;
        let is_end = self.is_end(node.into());
        for triangle in triangles {
            self.circles.prepare(self.dual, triangle);
        }

        // 1. Find the ray. From an end of the edge it prolongs the edge, and from any other node it is at right angles.
        //    Direct the edge so that the ray points straight ahead in the first case, and to the left in the second.
        let must_reverse = if is_end {
            node == self.ends[0]
        } else {
            network.side_of(self.forward.side, node) == Sign::Negative
        };
        let directed = if must_reverse { self.forward.reversed() } else { self.forward };

        // 2. A border that runs counter-clockwise crosses the ray from right to left.
        let right_of_ray = if is_end { directed.reversed().left() } else { directed };
        let first_is_right = self.centre_beyond(triangles[0], node, right_of_ray) == Sign::Positive;
        let second_is_right =
            self.centre_beyond(triangles[1], node, right_of_ray) == Sign::Positive;
        if first_is_right != second_is_right {
            return first_is_right;
        }

        // 3. Both centres are on one side of the ray's line. A straight border then stays on that side. The border with
        //    a side is a parabola, which can run nearly all the way round the node, and so cross the line twice. Seen
        //    from the node it misses just one direction, its axis. So it crosses twice exactly if the axis points to
        //    the same side of the line as the centres are on, and passes between them.
        //
        //            first o     ^ axis    o second
        //                   \    |        /
        //            - - - - \ - node - -/- - -> ray
        //                     ` . _ _ . ´
        //            ==========================> directrix
        let Kind::Side(directrix) = other.kind() else { return false };
        let axis_is_right = if is_end {
            let [line, directrix] = [directed.side, directrix].map(|side| network.carrier(side));
            sign!(T => line.direction::<T>().dot(&directrix.direction())) == Sign::Negative
        } else {
            network.turn(directed.side, directrix) == Sign::Negative
        };
        if axis_is_right != first_is_right {
            return false;
        }
        let along_directrix = Direction::along(network, directrix);
        self.centre_beyond(triangles[1], node, along_directrix) == Sign::Positive
            && self.centre_beyond(triangles[0], node, along_directrix) == Sign::Negative
    }
}

/// A number that is negative if the line of a segment cuts a circle, zero if it touches, and positive if it misses.
///
/// It is (distance² − radius²) · length², where the distance is from the centre to the line. The circle is seen from
/// the segment's start.
#[inline]
fn gap_to_line<T: Number>(circle: &Circle<T>, segment: Segment) -> T {
    let along = segment.direction::<T>();
    along.cross(&circle.centre).squared() - circle.squared_radius.times(&along.norm_squared())
}
