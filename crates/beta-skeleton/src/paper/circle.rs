//! Section 4, the circles: β > 1. Theorem 3.

use param_arrangement::AlgebraicPoint;

use super::problem::{Cost, Covering, Problem};

/// Any point of the band that all the obstacles leave.
pub(super) fn free_point(problem: &mut Problem<'_>) -> Option<AlgebraicPoint> {
    let obstacles = problem.obstacles();
    let method = Cost::Linear(obstacles.len());
    if let Covering::Decided(point) =
        problem.cover(method, |trial| trial.nearest_blocker(&obstacles))
    {
        return point;
    }
    match problem.band_points(&obstacles) {
        Some(points) => points.into_iter().next(),
        None => problem.outside_all(&obstacles),
    }
}
