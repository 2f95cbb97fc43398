//! Vectors of plain floating point. Comparisons are written out, since `f64::max` pays for its care of NaN.

pub(super) type Vec2 = nalgebra::Vector2<f64>;

#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Clamps, with NaN going to the low end.
#[inline]
pub(super) fn within(value: f64, low: f64, high: f64) -> f64 {
    let value = larger(value, low);
    if value < high { value } else { high }
}

/// The size of the largest component.
#[inline]
pub(super) fn largest(vectors: &[Vec2]) -> f64 {
    vectors.iter().flatten().fold(0.0, |largest, value| larger(value.abs(), largest))
}

/// A quarter turn counter-clockwise.
#[inline(always)]
pub(super) fn turned_left(vector: Vec2) -> Vec2 {
    Vec2::new(-vector.y, vector.x)
}

/// The point of a segment at a parameter.
#[inline]
pub(super) fn along([start, end]: [Vec2; 2], t: f64) -> Vec2 {
    start + (end - start) * t
}

/// Roughly the parameter of the segment's point that is nearest to a place.
#[inline]
pub(super) fn foot([start, end]: [Vec2; 2], place: Vec2) -> f64 {
    within((place - start).dot(&(end - start)) / (end - start).norm_squared(), 0.0, 1.0)
}
