//! Section 4, the lune: β > 1. Theorem 4.
//!
//! For one t1 the free t2 need not be one interval, so there is no band, and each Delaunay edge takes
//! the arrangement of its F.

use param_arrangement::AlgebraicPoint;

use super::problem::Problem;

/// A point outside every F.
///
/// The paper takes for F the generators for which s meets each of the two discs. That is too large:
/// s can meet both and pass outside a tip. Here s must meet their intersection, which adds to F's
/// boundary the lines where a tip is on the line of s.
pub(super) fn free_point(problem: &mut Problem<'_>) -> Option<AlgebraicPoint> {
    let obstacles = problem.obstacles();
    problem.outside_all(&obstacles)
}
