//! A vector in floating point with one bound on its error: a ball that holds the true vector.
//!
//! A vector of two [`Approx`] carries two bounds through every product and sum, which costs several times as much as
//! the arithmetic itself. A [`Ball`] bounds a whole dot product with three operations.
//!
//! Write ε = 2⁻⁵³, and |v| for |x| + |y|. A ball around v has an `error` that exceeds |true vector − v| by 2ε|v|, and
//! by 2⁻⁴¹ of itself besides. The first spare pays for the roundings of the next operation's products. The second pays
//! for the roundings in computing the next bound. After an overflow the error is infinite or NaN, which leaves every
//! sign open.

use std::ops::{Add, Neg, Sub};

use seg_predicates::number::{Approx, Vector};
use seg_predicates::{Point, Segment, error_bound};

use crate::network::{Network, Node};

/// The unit roundoff ε.
const ROUNDING: f64 = f64::EPSILON / 2.0;

/// An inherited error is multiplied by 1 + 2⁻⁴⁰, which leaves the second spare.
const GROWTH: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;

/// An underflow loses at most 2⁻¹⁰⁷⁵, which is far less than ε times a squared length of at least this.
const LEAST_SQUARED_LENGTH: f64 = 1e-280;

/// A vector that is known to within an error.
#[derive(Clone, Copy)]
pub(super) struct Ball {
    pub(super) middle: Vector<f64>,
    /// A bound on the errors of both components together.
    pub(super) error: f64,
    /// |middle| + error, which bounds the true vector.
    size: f64,
}

impl Ball {
    /// The ball around a vector that is the rounding of one within `inherited` of the true vector.
    #[inline(always)]
    pub(super) fn new(middle: Vector<f64>, inherited: f64) -> Self {
        // The rounding loses ε|v|, the first spare is 2ε|v|, and the fourth ε is far more than the second spare needs.
        // The last term outweighs any underflow, in the vector or in the inherited error.
        let length = middle.x.abs() + middle.y.abs();
        let error = error_bound!("ball: inherited", inherited * GROWTH)
            + error_bound!("ball: rounding", 4.0 * ROUNDING * length + f64::MIN_POSITIVE);
        Self { middle, error, size: length + error }
    }

    /// The vector from one point to another.
    #[inline(always)]
    pub(super) fn between(from: Point, to: Point) -> Self {
        // Adding −0 changes no number, so the compiler leaves that out.
        Self::new(Vector::between(from, to), -0.0)
    }

    /// The vector from one node to another.
    #[inline(always)]
    pub(super) fn between_nodes(network: &Network, from: Node, to: Node) -> Self {
        match (network.point(from), network.point(to)) {
            (Some(from), Some(to)) => Self::between(from, to),
            _ => Self::between_crossings(network, from, to),
        }
    }

    /// The vector between two nodes of which at least one is a crossing.
    #[inline(never)]
    fn between_crossings(network: &Network, from: Node, to: Node) -> Self {
        let anchors = Self::between(network.anchor(from), network.anchor(to));
        let Vector { x, y } = network.offset_from_anchor(to) - network.offset_from_anchor(from);
        let offsets = Vector { x: x.value(), y: y.value() };
        Self::new(anchors.middle + offsets, anchors.error + x.error() + y.error())
    }

    /// The unit vector along a segment. For too short a segment it is NaN, which leaves every sign open.
    #[inline(always)]
    pub(super) fn along(segment: Segment) -> Self {
        let along = segment.direction::<f64>();
        let squared_length = along.norm_squared();
        let is_too_short = squared_length < error_bound!("unit ball: length", LEAST_SQUARED_LENGTH);
        let scale = if is_too_short { f64::NAN } else { 1.0 / squared_length.sqrt() };
        // A difference of coordinates has the relative error ε, its square 3ε, the sum of the squares 4ε, the length
        // 3ε, its reciprocal 4ε, and the product of that with a difference 6ε. With the first spare that is 8ε|v|, and
        // |v| is at most √2, which the size 1.5 bounds with the error too.
        let error = error_bound!("unit ball: rounding", 12.0 * ROUNDING);
        Self { middle: along.times(&scale), error, size: 1.5 }
    }

    /// The vector turned a quarter turn counter-clockwise.
    #[inline(always)]
    pub(super) fn left(self) -> Self {
        Self { middle: self.middle.left(), ..self }
    }

    /// The vector times a number s. It inherits |xs − vt| ≤ |x||s − t| + |x − v||t|.
    #[inline(always)]
    pub(super) fn times(self, factor: Approx) -> Self {
        let inherited = self.size * factor.error() + self.error * factor.value().abs();
        Self::new(self.middle.times(&factor.value()), inherited)
    }

    /// The dot product. It inherits |x · y − v · w| ≤ |x||y − w| + |x − v||w|.
    #[inline(always)]
    pub(super) fn dot(self, other: Self) -> Approx {
        // The products and their sum lose 2ε|v||w|, which the first spares cover twice. The last term is for underflow.
        let error = self.size * other.error + other.size * self.error + f64::MIN_POSITIVE;
        Approx::new(self.middle.dot(&other.middle), error_bound!("ball: product", error))
    }

    /// The cross product: positive when `other` points to the left of `self`.
    #[inline(always)]
    pub(super) fn cross(self, other: Self) -> Approx {
        self.left().dot(other)
    }

    #[inline(always)]
    pub(super) fn norm_squared(self) -> Approx {
        self.dot(self)
    }
}

impl Add for Ball {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.middle + other.middle, self.error + other.error)
    }
}

impl Sub for Ball {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Ball {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { middle: -self.middle, ..self }
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::number::{Constructible, Field, Ring};

    use super::*;
    use crate::near_ties::{Sampler, encloses};

    fn holds(ball: Ball, exact: Vector<Constructible>) -> bool {
        encloses(Approx::new(ball.middle.x, ball.error), exact.x)
            && encloses(Approx::new(ball.middle.y, ball.error), exact.y)
    }

    /// The two vectors nearly cancel. At the smallest scale their products underflow.
    #[test]
    fn each_operation_encloses_its_exact_result() {
        let is_right = |seed| {
            let mut sampler = Sampler::new(seed);
            sampler.scale *= sampler.rng.choice([1.0, 1e-160]).unwrap();
            let [from, first] = [(); 2].map(|()| sampler.point_near([0.0, 0.0], 1e-3));
            let [a, b] = [(); 2].map(|()| sampler.point_near([1.0, 0.7], 1e-3));
            let [u, v] = [Ball::between(from, a), Ball::between(first, b)];
            let [x, y] = [Vector::<Constructible>::between(from, a), Vector::between(first, b)];
            let factor = Constructible::from_f64(3.0 + sampler.rng.choice([-1e-9, 1e-9]).unwrap());
            holds(u - v, x.clone() - y.clone())
                && holds(u.times(Approx::new(3.0, 1.1e-9)), x.times(&factor))
                && encloses(u.cross(v), x.cross(&y))
        };
        assert_needed("ball: inherited", 200, is_right);
        assert_needed("ball: rounding", 200, is_right);
        assert_needed("ball: product", 200, is_right);
    }

    /// The squares of the shortest segments underflow.
    #[test]
    fn a_unit_vector_needs_its_bounds() {
        let is_right = |seed| {
            let mut sampler = Sampler::new(seed);
            sampler.scale = sampler.rng.choice([1.0, 1e-139, 1e-160]).unwrap();
            sampler.origin = 0.0;
            let [start, end] = [(); 2].map(|()| sampler.point_near([0.0, 0.0], 1.0));
            let segment = Segment::new(start, end);
            let along = segment.direction::<Constructible>();
            let scale = Constructible::from_f64(1.0) / along.norm_squared().sqrt();
            holds(Ball::along(segment), along.times(&scale))
        };
        assert_needed("unit ball: rounding", 200, is_right);
        assert_needed("unit ball: length", 200, is_right);
    }
}
