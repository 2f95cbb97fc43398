//! A hull for long segments that lie side by side or fan out, whose bounding boxes all overlap.
//!
//! ```text
//!                        _ . - ´|
//!        left  _ . - ´     o    |         The axis runs between two points that are about as far apart as any.
//!      _ . - ´   o              |         The back and the front are at right angles to the axis, and the left
//!     | o - - - - - axis - - - o|         and the right are fitted to the points.
//!     |____o_____________o______|
//!               right
//! ```
//!
//! 1. Choose the axis, and measure each point along it and across it.
//! 2. Fit a line to each side of the points, in floating point, and move all four sides outwards a little.
//! 3. Check with exact predicates that the rounded corners are convex and hold every point.
//!
//! Only step 3 has to be right. If it fails, the branch has no hull, and searches use its boxes.

use seg_predicates::{Point, Sign, orientation};

use super::Branch;

/// How many slopes are tried for a side of a trapezoid. Each costs a pass over the points, and any gives a true hull.
const SLOPES_TRIED: usize = 4;

/// A point in units of the axis's length: 0 at the start of the axis and 1 at its end, and positive to its left.
struct Place {
    along: f64,
    across: f64,
}

/// Whether the children's boxes cover the branch's box more than twice over, so that boxes prune badly there.
pub(super) fn is_wanted(branch: &Branch) -> bool {
    branch.area_of_children() > 2.0 * branch.bounds().size().product()
}

/// The corners, counter-clockwise, of a trapezoid around the points, if it has less than half the given area.
pub(super) fn around(points: &[Point], area: f64) -> Option<[Point; 4]> {
    // Step 1.
    let furthest_from = |from: Point| {
        let squared_distance = |point: &Point| (*point - from).norm_squared();
        points.iter().copied().max_by(|a, b| squared_distance(a).total_cmp(&squared_distance(b)))
    };
    let origin = furthest_from(points[0])?;
    let axis = furthest_from(origin)? - origin;
    let place = |point: &Point| {
        let offset = (*point - origin) / axis.norm_squared();
        Place { along: axis.dot(&offset), across: axis.perp(&offset) }
    };
    let places = Vec::from_iter(points.iter().map(place));

    // Step 2. The padding is a few roundings of a corner's coordinates, in units of the axis's length.
    // No test needs this margin: it only makes step 3 likely to pass, and step 3 is exact.
    let padding = 16.0 * f64::EPSILON * (1.0 + (origin - Point::ORIGIN).amax() / axis.norm());
    let [left, right] =
        [1.0, -1.0].map(|side| line_beside(&places, side).map(|end| end + side * padding));
    let back = places.iter().map(|place| place.along).fold(0.0, f64::min) - padding;
    let front = 1.0 + padding;
    let corner = |along: f64, [at_start, at_end]: [f64; 2]| {
        let across = at_start + (at_end - at_start) * along;
        let (x, y) = (axis.x * along - axis.y * across, axis.y * along + axis.x * across);
        Point::clamped(origin.x() + x, origin.y() + y)
    };
    let corners =
        [corner(back, right), corner(front, right), corner(front, left), corner(back, left)];

    // Step 3. The cross product of the diagonals is twice the area.
    let is_small = (corners[2] - corners[0]).perp(&(corners[3] - corners[1])) < area;
    let has_all_on_left = |side: usize| {
        let turn = |point| orientation(corners[side], corners[(side + 1) % 4], point);
        turn(corners[(side + 2) % 4]) == Sign::Positive
            && points.iter().all(|&point| turn(point) != Sign::Negative)
    };
    (is_small && (0..4).all(has_all_on_left)).then_some(corners)
}

/// A line that has all the places on one side, by how far across the axis it is at 0 and at 1. `side` is 1 for a line
/// to their left, and −1 for a line to their right.
///
/// The closest such line touches a place in each half of the axis. Each slope tried is that through the two places, one
/// in each half, that stand out most from the line before.
fn line_beside(places: &[Place], side: f64) -> [f64; 2] {
    /// A place, and the height at 0 of the line through it that has the present slope.
    #[derive(Clone, Copy)]
    struct Support {
        along: f64,
        height: f64,
    }
    let mut slope = 0.0;
    let mut closest = [f64::INFINITY; 2];
    for _ in 0..SLOPES_TRIED {
        let mut outermost = [Support { along: 0.0, height: f64::NEG_INFINITY }; 2];
        for &Place { along, across } in places {
            let half = usize::from(along > 0.5);
            let height = side * across - slope * along;
            if height > outermost[half].height {
                outermost[half] = Support { along, height };
            }
        }
        let [first, second] = outermost;
        let start = first.height.max(second.height);
        if 2.0 * start + slope < closest[0] + closest[1] {
            closest = [start, start + slope];
        }
        slope += (second.height - first.height) / (second.along - first.along);
        if !slope.is_finite() {
            break;
        }
    }
    closest.map(|end| side * end)
}
