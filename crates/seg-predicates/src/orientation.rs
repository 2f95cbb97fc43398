//! The two classic point predicates: the side of a line, and the side of a circle.
//!
//! Each is the sign of a determinant. Plain floating point settles it where it is far enough from zero. Otherwise the
//! `robust` crate finds it with Shewchuk's adaptive arithmetic (1997), which is exact as long as nothing underflows or
//! overflows. Points with tinier coordinates go to [`Dyadic`] numbers.

use crate::number::{Dyadic, Sign, Vector};
use crate::{Point, Segment, error_bound};

/// The unit roundoff u = 2⁻⁵³.
const ROUNDING: f64 = f64::EPSILON / 2.0;

/// 2⁻¹⁴², the least size of a coordinate other than zero that `robust` is given.
///
/// Such a coordinate is a multiple of 2⁻¹⁹⁴. The determinants have degree at most four, so their terms are multiples of
/// 2⁻⁷⁷⁶, and neither they nor their error bounds underflow. The upper limit of `robust`, 2²⁰¹, is above every valid
/// coordinate.
const LEAST_ROBUST: f64 = f64::from_bits((1023 - 142) << 52);

/// The points as `robust` takes them, if they are within its range.
#[inline]
fn for_robust<const N: usize>(points: [Point; N]) -> Option<[robust::Coord<f64>; N]> {
    let least = error_bound!("least coordinate for robust", LEAST_ROBUST);
    let fits = |coordinate: f64| coordinate.abs() >= least || coordinate == 0.0;
    let all_fit = points.iter().all(|point| fits(point.x()) && fits(point.y()));
    all_fit.then(|| points.map(|point| robust::Coord { x: point.x(), y: point.y() }))
}

#[inline]
fn sign_of(value: f64) -> Sign {
    // Adding zero turns −0 into 0.
    (value + 0.0).total_cmp(&0.0).into()
}

/// The sign of a number that is within `error` of `value`, if that settles it.
#[inline(always)]
fn sign_beyond(value: f64, error: f64) -> Option<Sign> {
    let sign = if value > 0.0 { Sign::Positive } else { Sign::Negative };
    (value.abs() > error).then_some(sign)
}

/// Positive if the second segment's direction is a left turn from the first's, and negative if it is a right turn. It
/// is `None` if they are too nearly parallel for floating point to tell.
#[inline(always)]
pub fn filtered_turn(first: Segment, second: Segment) -> Option<Sign> {
    let (a, b) = (first.direction::<f64>(), second.direction::<f64>());
    let (left, right) = (a.x * b.y, a.y * b.x);
    // Each product has three roundings, and may lose 2⁻¹⁰⁷⁵ to underflow. The fourth u covers the terms of higher
    // order, and the roundings of the difference and of the bound.
    let error = error_bound!("turn: rounding", 4.0 * ROUNDING * (left.abs() + right.abs()))
        + error_bound!("turn: underflow", f64::MIN_POSITIVE);
    sign_beyond(left - right, error)
}

/// Positive if `c` is left of the line from `a` to `b`, negative if right, zero if the three are
/// collinear. Swapping two arguments reverses the sign.
#[inline]
pub fn orientation(a: Point, b: Point, c: Point) -> Sign {
    filtered_turn(Segment::new(a, b), Segment::new(a, c))
        .unwrap_or_else(|| exact_orientation(a, b, c))
}

fn exact_orientation(a: Point, b: Point, c: Point) -> Sign {
    match for_robust([a, b, c]) {
        Some([a, b, c]) => sign_of(robust::orient2d(a, b, c)),
        None => Vector::<Dyadic>::between(a, b).cross(&Vector::between(a, c)).sign(),
    }
}

/// For counter-clockwise `a`, `b`, `c`: positive if `d` is inside their circle, negative if
/// outside, zero if on it. Swapping two arguments reverses the sign.
#[inline]
pub fn in_circle(a: Point, b: Point, c: Point, d: Point) -> Sign {
    let from_d = |point| Vector::<f64>::between(d, point);
    let (p, q, r) = (from_d(a), from_d(b), from_d(c));
    let (pp, qq, rr) = (p.norm_squared(), q.norm_squared(), r.norm_squared());
    let determinant = pp * q.cross(&r) + qq * r.cross(&p) + rr * p.cross(&q);
    // The two products in q × r add up to at most (‖q‖² + ‖r‖²)/2 in size, so `size` bounds all the terms together. A
    // term has four roundings in its square, four in its cross product, and three more. That leaves 5u for the rest.
    let size = pp * qq + qq * rr + rr * pp;
    // A product that underflows loses at most 2⁻¹⁰⁷⁵, and is then multiplied by less than 10¹⁰².
    let error = error_bound!("in circle: rounding", 16.0 * ROUNDING * size)
        + error_bound!("in circle: underflow", 1e-200);
    sign_beyond(determinant, error).unwrap_or_else(|| exact_in_circle(a, b, c, d))
}

fn exact_in_circle(a: Point, b: Point, c: Point, d: Point) -> Sign {
    match for_robust([a, b, c, d]) {
        Some([a, b, c, d]) => sign_of(robust::incircle(a, b, c, d)),
        None => dyadic_in_circle(a, b, c, d),
    }
}

fn dyadic_in_circle(a: Point, b: Point, c: Point, d: Point) -> Sign {
    let [a, b, c] = [a, b, c].map(|point| Vector::<Dyadic>::between(d, point));
    (a.norm_squared() * b.cross(&c)
        + b.norm_squared() * c.cross(&a)
        + c.norm_squared() * a.cross(&b))
    .sign()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error_bound::assert_needed;

    /// The points are rounded from one line. At the smaller scale the products just underflow.
    #[test]
    fn the_filter_of_a_turn_needs_its_bounds() {
        let is_right = |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let scale = 2f64.powi(rng.choice([-512, 0]).unwrap());
            let [a, b, c] = [(); 3].map(|()| {
                let x = rng.f64().powi(3) - 0.3;
                Point::clamped(scale * x, scale * 0.7 * x)
            });
            orientation(a, b, c)
                == Vector::<Dyadic>::between(a, b).cross(&Vector::between(a, c)).sign()
        };
        assert_needed("turn: rounding", 8000, is_right);
        assert_needed("turn: underflow", 8000, is_right);
    }

    /// The points are rounded from one circle. At the smaller scale the terms underflow.
    #[test]
    fn the_filter_of_a_circle_needs_its_bounds() {
        let is_right = |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let scale = 2f64.powi(rng.choice([-262, 0]).unwrap());
            let [a, b, c, d] = [(); 4].map(|()| {
                let (sine, cosine) = (7.0 * rng.f64()).sin_cos();
                Point::clamped(scale * cosine, scale * sine)
            });
            in_circle(a, b, c, d) == dyadic_in_circle(a, b, c, d)
        };
        assert_needed("in circle: rounding", 2000, is_right);
        assert_needed("in circle: underflow", 2000, is_right);
    }

    #[test]
    fn tiny_coordinates_keep_their_signs() {
        assert_needed("least coordinate for robust", 2000, |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let scale = 2f64.powi(rng.choice([-1000, -530, -270, -142, 0, 100]).unwrap());
            let origin = rng.choice([0, 1 << 50]).unwrap();
            let grid = [(); 4].map(|()| [rng.i64(-3..=3), rng.i64(-3..=3)]);
            let [a, b, c, d] = grid.map(|[x, y]| {
                Point::clamped((origin + x) as f64 * scale, (origin + y) as f64 * scale)
            });

            // The determinants in integers, seen from the last point.
            let [p, q, r, _] = grid.map(|[x, y]| [x - grid[3][0], y - grid[3][1]]);
            let cross = |p: [i64; 2], q: [i64; 2]| p[0] * q[1] - p[1] * q[0];
            let lift = |[x, y]: [i64; 2]| x * x + y * y;
            let inside = lift(p) * cross(q, r) + lift(q) * cross(r, p) + lift(r) * cross(p, q);
            orientation(d, a, b) == cross(p, q).cmp(&0).into()
                && in_circle(a, b, c, d) == inside.cmp(&0).into()
        });
    }
}
