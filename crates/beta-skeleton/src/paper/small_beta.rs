//! Section 3: 0 < β < 1.
//!
//! A lens does not hold the Gabriel disc, so the Delaunay triangulation rules out nothing.

use param_arrangement::AlgebraicPoint;

use crate::limits::Monitor;
use crate::square::Square;

/// Every later site.
pub(super) fn partners(site: u32, count: u32) -> impl Iterator<Item = u32> {
    site + 1..count
}

/// Lemma 1: the pair is an edge exactly if the union of the F(s1, s, s2) leaves some of the square.
///
/// F is bounded by the hyperbolas where an end of s is on an arc of the lens, by the conics where s
/// is tangent to an arc, and by the lines where a generator is on the line of s.
pub(super) fn free_point(square: &Square<'_>, monitor: &Monitor<'_>) -> Option<AlgebraicPoint> {
    super::outside_all(square, monitor)
}
