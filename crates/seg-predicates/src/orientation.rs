//! The two classic point predicates: the side of a line, and the side of a circle.
//!
//! Each is the sign of a determinant. The `robust` crate finds that with Shewchuk's adaptive arithmetic (1997), which
//! is exact as long as nothing underflows or overflows. Points with tinier coordinates go to [`Dyadic`] numbers.

use crate::number::{Dyadic, Sign, Vector};
use crate::{Point, error_bound};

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error_bound::assert_needed;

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
