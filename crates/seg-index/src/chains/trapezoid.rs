//! A hull for long segments that lie side by side or fan out, whose bounding boxes all overlap.

use seg_predicates::{Point, Sign, orientation};

use super::Branch;

/// How many slopes are tried for a side of a trapezoid.
const ROUNDS: usize = 4;

/// Whether the children's boxes cover the branch's box more than twice over.
pub(super) fn is_wanted(branch: &Branch) -> bool {
    branch.area_of_children() > 2.0 * branch.bounds().size().product()
}

/// The corners, counter-clockwise, of a trapezoid around the points, if it has less than half the
/// given area. Floating point fits it, and exact predicates confirm it.
pub(super) fn around(points: &[Point], area: f64) -> Option<[Point; 4]> {
    let furthest_from = |from: Point| {
        let square = |point: &Point| (*point - from).norm_squared();
        points.iter().copied().max_by(|a, b| square(a).total_cmp(&square(b)))
    };
    let origin = furthest_from(points[0])?;
    let axis = furthest_from(origin)? - origin;

    // The places along the axis and across it, in units of its length.
    let place = |point: &Point| {
        let way = (*point - origin) / axis.norm_squared();
        (axis.dot(&way), axis.perp(&way))
    };
    let pad = 16.0 * f64::EPSILON * (1.0 + (origin - Point::ORIGIN).amax() / axis.norm());
    let places = Vec::from_iter(points.iter().map(place));
    let [left, right] =
        [1.0, -1.0].map(|side| line_beside(&places, side).map(|end| end + side * pad));
    let back = places.iter().map(|(along, _)| *along).fold(0.0, f64::min) - pad;
    let corner = |along: f64, [first, last]: [f64; 2]| {
        let across = first + (last - first) * along;
        let (x, y) = (axis.x * along - axis.y * across, axis.y * along + axis.x * across);
        Point::clamped(origin.x() + x, origin.y() + y)
    };
    let corners = [
        corner(back, right),
        corner(1.0 + pad, right),
        corner(1.0 + pad, left),
        corner(back, left),
    ];

    let is_small = (corners[2] - corners[0]).perp(&(corners[3] - corners[1])) < area;
    let holds_all = |side: usize| {
        let turn = |point| orientation(corners[side], corners[(side + 1) % 4], point);
        turn(corners[(side + 2) % 4]) == Sign::Positive
            && points.iter().all(|&point| turn(point) != Sign::Negative)
    };
    (is_small && (0..4).all(holds_all)).then_some(corners)
}

/// A line that has all the places on one side, by how far across the axis it is at 0 and at 1. `side` is 1 for a line
/// to their left, and −1 for one to their right.
///
/// The closest such line touches a place in each half of the axis. Each round goes through the two that stand out
/// most from the line before.
fn line_beside(places: &[(f64, f64)], side: f64) -> [f64; 2] {
    let (mut slope, mut closest) = (0.0, [f64::INFINITY; 2]);
    for _ in 0..ROUNDS {
        // For each half, the greatest height at 0 of a line with this slope through a place, and where that place is.
        let mut outermost = [(f64::NEG_INFINITY, 0.0); 2];
        for &(along, across) in places {
            let (half, height) = (usize::from(along > 0.5), side * across - slope * along);
            if height > outermost[half].0 {
                outermost[half] = (height, along);
            }
        }
        let [(first_height, first), (second_height, second)] = outermost;
        let start = first_height.max(second_height);
        if 2.0 * start + slope < closest[0] + closest[1] {
            closest = [start, start + slope];
        }
        slope += (second_height - first_height) / (second - first);
        if !slope.is_finite() {
            break;
        }
    }
    closest.map(|end| side * end)
}
