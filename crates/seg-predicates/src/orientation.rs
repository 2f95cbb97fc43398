//! The two classic point predicates.

use crate::Point;
use crate::number::{Dyadic, Sign, Vector};

/// 2⁻¹⁴². Below it, the error terms of `robust` underflow and its answer can be wrong without
/// warning. Its upper limit, 2²⁰¹, is above every valid coordinate.
const LEAST_ROBUST: f64 = f64::from_bits((1023 - 142) << 52);

/// The points as `robust` takes them, if they are within its range.
#[inline]
fn for_robust<const N: usize>(points: [Point; N]) -> Option<[robust::Coord<f64>; N]> {
    let fits = |value: f64| value.abs() >= LEAST_ROBUST || value == 0.0;
    let all_fit = points.iter().all(|point| fits(point.x()) && fits(point.y()));
    all_fit.then(|| points.map(|point| robust::Coord { x: point.x(), y: point.y() }))
}

#[inline]
fn sign_of(value: f64) -> Sign {
    (value + 0.0).total_cmp(&0.0).into()
}

/// Positive if `c` is left of the line from `a` to `b`, negative if right, zero if the three are
/// collinear. Swapping two arguments reverses the sign.
#[inline]
pub fn orientation(a: Point, b: Point, c: Point) -> Sign {
    match for_robust([a, b, c]) {
        Some([a, b, c]) => sign_of(robust::orient2d(a, b, c)),
        None => Vector::<Dyadic>::between(a, b).cross(&Vector::between(a, c)).sign(),
    }
}

/// For counter-clockwise `a`, `b`, `c`: positive if `d` is inside their circle, negative if
/// outside, zero if on it. Swapping two arguments reverses the sign.
pub fn in_circle(a: Point, b: Point, c: Point, d: Point) -> Sign {
    if let Some([a, b, c, d]) = for_robust([a, b, c, d]) {
        return sign_of(robust::incircle(a, b, c, d));
    }
    let [a, b, c] = [a, b, c].map(|point| Vector::<Dyadic>::between(d, point));
    (a.norm_squared() * b.cross(&c)
        + b.norm_squared() * c.cross(&a)
        + c.norm_squared() * a.cross(&b))
    .sign()
}
