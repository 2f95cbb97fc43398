//! The empty circle of a finite triangle in floating point, with a bound on its error.
//!
//! Nearly every test of the insertion is settled by such a circle. The formulas here are shorter than those of the
//! exact [recipe](super::circle), because they can use unit vectors, which exact numbers are slow with. They run on
//! [`Ball`]s and [`Approx`], which carry the error along.
//!
//! Take a node of the triangle for the origin. A circle through the origin has its centre at r·u, for a unit vector u.
//! It reaches another feature when its curvature 1/r has fallen to a value that is linear in u:
//!
//! | The circle reaches | Equation | Curvature |
//! |---|---|---|
//! | A node q | ‖r·u − q‖ = r | 2q · u / ‖q‖² |
//! | A side with the unit normal m, at the distance h | h + m · r·u = r | (1 − m · u) / h |
//!
//! ```text
//!         left  . - .  right
//!             o       o              As u turns counter-clockwise, the circle leans towards `left`. So the curvature
//!             :   ^ u :              at which it reaches `left` rises through that at which it reaches `right`.
//!              ` .|. ´
//!               origin
//! ```
//!
//! 1. If the triangle has a side that ends at the node, u is that side's normal. Otherwise u is where the curvatures
//!    for the other two features are equal.
//! 2. The radius follows from u and one of the other features.
//!
//! The circle of three nodes, and that of three sides, each solve two linear equations instead.

use seg_predicates::number::{Approx, Field, Ring, Vector};
use seg_predicates::{Point, error_bound};

use super::ball::Ball;
use super::contact::Contact;
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::{Vec2, accurate};

/// A circle in floating point, in 24 bytes.
#[derive(Clone, Copy)]
pub(super) struct RoundedCircle {
    /// The vector from the origin to the centre. Unlike the centre itself, it keeps its digits far from (0, 0).
    offset: Vector<f64>,
    /// A bound on the errors of both its components together. It is negative if the circle has not been computed.
    error: f32,
    /// A node of the triangle. If there is none, it is the start of the first side.
    pub(super) origin: Node,
}

impl RoundedCircle {
    pub(super) const NOT_COMPUTED: Self =
        Self { offset: Vector { x: 0.0, y: 0.0 }, error: -1.0, origin: Node::at(0) };

    /// The circle that touches three features in counter-clockwise order.
    pub(super) fn new(network: &Network, features @ [a, b, c]: [Feature; 3]) -> Self {
        match Contact::of(network, features) {
            Contact::Corner(node) => Self::from_filter(node, Ball::new(Vector::zero(), 0.0)),
            Contact::AtEnd { side, end, third } => {
                Origin { network, node: end }.circle_towards(unit_normal(network, side), third)
            }
            Contact::Apart => match [a.kind(), b.kind(), c.kind()] {
                [Kind::Node(node), Kind::Node(b), Kind::Node(c)] => {
                    Origin { network, node }.circle_through(b, c)
                }
                [Kind::Side(a), Kind::Side(b), Kind::Side(c)] => Self::of_sides(network, [a, b, c]),
                [Kind::Node(node), _, _] => Origin { network, node }.circle_between(c, b),
                [_, Kind::Node(node), _] => Origin { network, node }.circle_between(a, c),
                [_, _, Kind::Node(node)] => Origin { network, node }.circle_between(b, a),
                _ => unreachable!("no circle touches infinity"),
            },
        }
    }

    /// The circle that touches three sides. Seen from an end of the first side, its centre c has r = mᵢ · c + hᵢ for
    /// each side, with h₀ = 0.
    fn of_sides(network: &Network, sides: [Side; 3]) -> Self {
        let origin = Origin { network, node: network.ends(sides[0])[0] };
        let normal = unit_normal(network, sides[0]);
        let (second, third) = (origin.line(sides[1]), origin.line(sides[2]));
        let centre = solve(
            [normal - second.normal, normal - third.normal],
            [second.distance, third.distance],
        );
        Self::from_filter(origin.node, centre)
    }

    #[inline(always)]
    fn from_filter(origin: Node, offset: Ball) -> Self {
        // The cast loses at most 2⁻²⁴ of the error, or else 2⁻¹⁵⁰ to underflow. After an overflow the error is infinite
        // or NaN, which leaves every sign open.
        let error = error_bound!("cached circle", (offset.error * (1.0 + 1e-6) + 1e-37) as f32);
        Self { offset: offset.middle, error, origin }
    }

    #[inline]
    pub(super) fn is_missing(&self) -> bool {
        self.error < 0.0
    }

    /// The vector from the [origin](Self::origin) to the centre.
    #[inline(always)]
    pub(super) fn offset(&self) -> Ball {
        debug_assert!(!self.is_missing(), "the circle was computed");
        Ball::new(self.offset, self.error.into())
    }

    /// The vector from a node to the centre.
    #[inline(always)]
    pub(super) fn centre_from(&self, network: &Network, node: Node) -> Ball {
        Ball::between_nodes(network, node, self.origin) + self.offset()
    }

    /// The radius, given the features that the circle was made from.
    #[inline]
    pub(super) fn radius(&self, network: &Network, [a, b, c]: [Feature; 3]) -> Approx {
        let origin = self.origin.into();
        if !((a == origin) | (b == origin) | (c == origin))
            && let Kind::Side(first) = a.kind()
        {
            return unit_normal(network, first).dot(self.offset());
        }
        self.offset().norm_squared().sqrt()
    }

    /// The centre and the radius, if they are as [accurate] as the coordinates that a diagram gives out. It takes the
    /// features that the circle was made from.
    pub(super) fn if_accurate(
        &self,
        network: &Network,
        features: [Feature; 3],
    ) -> Option<(Vec2, f64)> {
        let origin = network.point(self.origin)? - Point::ORIGIN;
        if let Contact::Corner(_) = Contact::of(network, features) {
            return Some((origin, 0.0));
        }
        let offset =
            [self.offset.x, self.offset.y].map(|value| Approx::new(value, self.error.into()));
        let [radius] = accurate([self.radius(network, features)])?;
        Some((origin + Vec2::from(accurate(offset)?), radius))
    }
}

/// A node from which the features of a circle are seen.
#[derive(Clone, Copy)]
struct Origin<'a> {
    network: &'a Network,
    node: Node,
}

/// The line of a side.
struct Line {
    /// The unit vector to its left.
    normal: Ball,
    /// How far to its left the origin is.
    distance: Approx,
}

/// The curvature at which the circle in the direction u reaches a feature: (slope · u + constant) / denominator.
struct Curvature {
    slope: Ball,
    constant: Approx,
    /// A positive number.
    denominator: Approx,
}

impl Origin<'_> {
    #[inline(always)]
    fn place(self, node: Node) -> Ball {
        Ball::between_nodes(self.network, self.node, node)
    }

    #[inline(always)]
    fn line(self, side: Side) -> Line {
        let normal = unit_normal(self.network, side);
        Line { normal, distance: -normal.dot(self.place(self.network.carrier_start(side))) }
    }

    #[inline(always)]
    fn curvature(self, feature: Feature) -> Curvature {
        match feature.kind() {
            Kind::Node(node) => {
                let place = self.place(node);
                let constant = Approx::from_f64(0.0);
                Curvature { slope: place + place, constant, denominator: place.norm_squared() }
            }
            Kind::Side(side) => {
                let Line { normal, distance } = self.line(side);
                Curvature { slope: -normal, constant: Approx::from_f64(1.0), denominator: distance }
            }
            Kind::Infinity => unreachable!("no circle touches infinity"),
        }
    }

    /// The circle in the direction u at which the curvature for `left` rises through that for `right`.
    ///
    /// Their difference is a positive multiple of some v · u + w. At a zero, u has the part −w/‖v‖ along v, and the
    /// rest across v. The difference rises where u turns towards v, and so where that rest is to the right of v.
    fn circle_between(self, left: Feature, right: Feature) -> RoundedCircle {
        // Either feature gives the radius. A node's formula has the smaller error.
        let level = if left.as_node().is_some() { left } else { right };
        let (left, right) = (self.curvature(left), self.curvature(right));
        let v = left.slope.times(right.denominator) - right.slope.times(left.denominator);
        let w = left.constant * right.denominator - right.constant * left.denominator;
        let squared_length = v.norm_squared();
        let across = (squared_length - w.squared()).sqrt();
        let direction =
            (v.times(w) + v.left().times(across)).times(Approx::from_f64(-1.0) / squared_length);
        self.circle_towards(direction, level)
    }

    /// The circle whose centre lies along a unit vector, and which reaches a feature.
    #[inline(always)]
    fn circle_towards(self, direction: Ball, feature: Feature) -> RoundedCircle {
        let radius = match feature.kind() {
            Kind::Node(node) => {
                let place = self.place(node);
                place.norm_squared() / place.dot(direction).doubled()
            }
            // For unit vectors, 1 − m · u is ‖m − u‖²/2, which keeps its digits if they are nearly equal.
            Kind::Side(side) => {
                let Line { normal, distance } = self.line(side);
                distance.doubled() / (normal - direction).norm_squared()
            }
            Kind::Infinity => unreachable!("no circle touches infinity"),
        };
        RoundedCircle::from_filter(self.node, direction.times(radius))
    }

    /// The circle through two more nodes. Its centre c has 2q · c = ‖q‖² for each such node q.
    #[inline(always)]
    fn circle_through(self, first: Node, second: Node) -> RoundedCircle {
        let (first, second) = (self.place(first), self.place(second));
        let centre =
            solve([first + first, second + second], [first.norm_squared(), second.norm_squared()]);
        RoundedCircle::from_filter(self.node, centre)
    }
}

/// The vector whose dot products with two rows are two values, by Cramer's rule.
#[inline(always)]
fn solve([first, second]: [Ball; 2], values: [Approx; 2]) -> Ball {
    let scale = Approx::from_f64(1.0) / first.cross(second);
    (first.times(values[1]) - second.times(values[0])).left().times(scale)
}

/// The unit vector to the left of a side.
#[inline(always)]
fn unit_normal(network: &Network, side: Side) -> Ball {
    Ball::along(network.carrier(side)).left()
}

#[cfg(test)]
mod tests {
    use seg_predicates::Site;
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::number::Constructible;

    use super::*;
    use crate::incremental::circle::centre;
    use crate::incremental::{Dual, build_dual};
    use crate::near_ties::{Sampler, encloses, network_of};
    use crate::progress::Progress;

    /// Short paths that cross give triangles of every kind, with crossings among their nodes.
    #[test]
    fn a_rounded_circle_closely_encloses_that_of_the_recipe() {
        assert_needed("cached circle", 24, |seed| {
            let mut sampler = Sampler::new(seed);
            let path = |length: usize| {
                Site::polyline((0..=length % 3).map(|_| sampler.point_near([0.0, 0.0], 1.0)))
            };
            let network = network_of(&Vec::from_iter((0..6).map(path)));
            let dual = build_dual(&network, &network.nodes(), Progress::new(None));
            let Dual { mut store, .. } = dual.unwrap().unwrap();
            let dual = store.whole();
            (0..dual.len() as u32).filter(|&triangle| !dual.is_infinite(triangle)).all(|triangle| {
                let features = dual.features(triangle);
                let rounded = RoundedCircle::new(&network, features);
                let error = f64::from(rounded.error);
                let radius_of_filter = rounded.radius(&network, features);
                let anchor = network.anchor(rounded.origin);
                let [exact, radius] =
                    centre(&network, features).circle::<Constructible>(&network, anchor);
                let offset = exact - network.place(rounded.origin, anchor);
                error < 1e-6 * (radius_of_filter.value() + sampler.scale)
                    && encloses(Approx::new(rounded.offset.x, error), offset.x)
                    && encloses(Approx::new(rounded.offset.y, error), offset.y)
                    && encloses(radius_of_filter, radius.norm_squared().sqrt())
            })
        });
    }
}
