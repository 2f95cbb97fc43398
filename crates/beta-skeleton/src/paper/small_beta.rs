//! Section 3: 0 < β < 1. Theorem 2.
//!
//! A lens does not hold the Gabriel disc, so the Delaunay triangulation rules out nothing, and every pair is tried.

use param_arrangement::AlgebraicPoint;

use super::problem::Problem;

/// Lemma 1: the pair is an edge exactly if the union of the F(s1, s, s2) leaves some of the square.
///
/// F is bounded by the hyperbolas where an end of s is on an arc of the lens, by the conics where s
/// is tangent to an arc, and by the lines where a generator is on the line of s.
pub(super) fn free_point(problem: &mut Problem<'_>) -> Option<AlgebraicPoint> {
    let obstacles = problem.obstacles();
    problem.outside_all(&obstacles)
}
