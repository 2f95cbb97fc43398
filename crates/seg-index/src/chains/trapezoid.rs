//! A hull for long segments that lie side by side or fan out, whose bounding boxes all overlap.

use seg_predicates::{Point, Sign, orientation};

use super::Branch;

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
    let [left, right] = [1.0, -1.0].map(|side| {
        let mut ends = [-1.0; 2];
        for (along, across) in points.iter().map(place) {
            let end = &mut ends[usize::from(along > 0.5)];
            *end = f64::max(*end, side * across);
        }
        let excess = |(along, across)| side * across - (ends[0] + (ends[1] - ends[0]) * along);
        let shift = points.iter().map(place).map(excess).fold(0.0, f64::max) + pad;
        ends.map(|end| side * (end + shift))
    });
    let back = points.iter().map(|point| place(point).0).fold(0.0, f64::min) - pad;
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
