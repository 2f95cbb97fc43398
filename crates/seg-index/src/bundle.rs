//! A hull for long segments that lie side by side, whose bounding boxes all overlap.
//!
//! ```text
//!                       _ . - +---+
//!           _ . - ´  ______---|   |        One box holds one end of each segment, and a second box holds the other
//!     +--+´____---´´´_______--|   |        ends. The segments lie in the convex hull of the two boxes.
//!     +--+ - - - - - - - - - -+---+
//! ```

use seg_predicates::{Rect, Segment, Sign, error_bound, orientation};

/// The convex hull of two boxes, each of which holds one end of every segment.
#[derive(Clone, Copy, Debug)]
pub struct Bundle([Rect; 2]);

impl From<Segment> for Bundle {
    fn from(segment: Segment) -> Self {
        Self(segment.ends().map(Rect::from))
    }
}

/// One box of a bundle, seen from the point whose distance is asked for.
struct EndBox {
    low: [f64; 2],
    high: [f64; 2],
    /// The centre and the radius of the disc around the box.
    centre: [f64; 2],
    radius: f64,
}

impl EndBox {
    fn seen_from(bounds: Rect, [x, y]: [f64; 2]) -> Self {
        let [low, high] =
            [bounds.min(), bounds.max()].map(|corner| [corner.x() - x, corner.y() - y]);
        let centre = [low[0].midpoint(high[0]), low[1].midpoint(high[1])];
        Self { low, high, centre, radius: bounds.size().norm() / 2.0 }
    }

    /// At most the least of n · p over the places p of the box, where n is `normal` scaled to length one.
    fn least_along(&self, normal: [f64; 2]) -> f64 {
        let Self { low, high, .. } = self;
        let least_term = |axis: usize| (normal[axis] * low[axis]).min(normal[axis] * high[axis]);
        // Write u = 2⁻⁵³. The normal's length is within 16u of one, and each term has been rounded four times at most:
        // as a difference, a product, in the sum, and as the margin is taken off. No term exceeds `size`, so 32u of
        // `size` covers all that.
        let size = low[0].abs() + low[1].abs() + high[0].abs() + high[1].abs();
        let rounding = error_bound!("distance to a bundle", 16.0 * f64::EPSILON * size);
        // Each of the three products is also off by up to 2⁻¹⁰⁷⁵ if it underflows.
        let underflow = error_bound!("underflow in the distance to a bundle", f64::MIN_POSITIVE);
        least_term(0) + least_term(1) - rounding - underflow
    }
}

impl Bundle {
    /// The two boxes.
    #[inline]
    pub fn ends(&self) -> [Rect; 2] {
        self.0
    }

    /// A bundle that holds every place within a margin of this one.
    pub fn grown(&self, margin: f64) -> Self {
        Self(self.0.map(|bounds| bounds.grown_at_least(margin)))
    }

    /// Whether the bundle lies wholly on one side of the straight line through a segment, exactly.
    pub fn is_beside(&self, line: Segment) -> bool {
        let corners = self.0.into_iter().flat_map(Rect::corners);
        let mut sides = corners.map(|corner| orientation(line.start(), line.end(), corner));
        sides.next().is_some_and(|first| first != Sign::Zero && sides.all(|side| side == first))
    }

    /// At most the distance from (x, y) to any of the segments. It is negative or NaN if nothing is known.
    ///
    /// For any unit vector n, no place p of the hull is nearer to the point than n · (p − point), and that is least at
    /// a corner of one of the boxes. So the choice of n only affects how good the bound is. Here n is at right angles
    /// to the common tangent, on the point's side, of the discs around the two boxes.
    pub fn distance(&self, [x, y]: [f64; 2]) -> f64 {
        let [first, second] = self.0.map(|bounds| EndBox::seen_from(bounds, [x, y]));
        let axis = [second.centre[0] - first.centre[0], second.centre[1] - first.centre[1]];
        let length = (axis[0] * axis[0] + axis[1] * axis[1]).sqrt();
        // Below this length the squares may underflow, and the normal would not have length one.
        let is_long_enough = length > f64::MIN_POSITIVE.sqrt() * 1024.0;
        if !is_long_enough {
            return f64::NAN;
        }
        let along = axis.map(|component| component / length);
        let side = (axis[0] * first.centre[1] - axis[1] * first.centre[0]).signum();
        // The sine of the angle between the tangent and the axis.
        let flare = ((second.radius - first.radius) / length).clamp(-1.0, 1.0);
        let across = side * (1.0 - flare * flare).sqrt();
        let normal = [flare * along[0] - across * along[1], flare * along[1] + across * along[0]];
        first.least_along(normal).min(second.least_along(normal))
    }

    /// The bundle of the segments of two bundles, with the boxes paired so that both bundles run the same way.
    pub(crate) fn join(self, other: Self) -> Self {
        let [start, end] = self.0;
        let [mut other_start, mut other_end] = other.0;
        if (end.centre() - start.centre()).dot(&(other_end.centre() - other_start.centre())) < 0.0 {
            std::mem::swap(&mut other_start, &mut other_end);
        }
        Self([start.union(other_start), end.union(other_end)])
    }

    /// Whether the two boxes together are less than half as large as the way between them.
    pub(crate) fn is_tight(&self) -> bool {
        let [start, end] = self.0;
        start.size().max() + end.size().max() < (end.centre() - start.centre()).amax() / 2.0
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::{Distance, Point};

    use super::*;

    /// Whether the bound of a bundle is at most the exact distance from a point to one of the bundle's segments.
    fn is_lower_bound(bundle: Bundle, point: Point, segment: Segment) -> bool {
        let bound = bundle.distance(point.into());
        bound <= 0.0
            || Distance::new(Point::ORIGIN, Point::clamped(bound, 0.0).into())
                <= Distance::new(point, segment)
    }

    /// The segments fan out from a point that is a few of the smallest steps of `f64` from the origin.
    #[test]
    fn the_distance_to_a_bundle_needs_its_margin_for_underflow() {
        assert_needed("underflow in the distance to a bundle", 200, |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let scale = [1e-30, 1.0, 1e30][seed as usize % 3];
            let hub = Point::clamped(f64::from_bits(rng.u64(1..4)), f64::from_bits(rng.u64(1..4)));
            let mut spoke = || {
                Segment::new(
                    hub,
                    Point::clamped(scale * (9.0 + rng.f64()), -scale * (8.0 + rng.f64())),
                )
            };
            let [first, second] = [spoke(), spoke()];
            is_lower_bound(Bundle::from(first).join(second.into()), Point::ORIGIN, first)
        });
    }

    /// Beside the middle of a single segment, the bound is the distance itself, but for rounding.
    #[test]
    fn the_distance_to_a_bundle_needs_its_margin() {
        assert_needed("distance to a bundle", 400, |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (scale, origin) =
                [(1e-30, 0.0), (1.0, 0.0), (1e30, 0.0), (1.0, 5e6)][seed as usize % 4];
            let mut near = |x: f64| {
                Point::clamped(origin + scale * (x + rng.f64()), origin + scale * rng.f64())
            };
            let segment = Segment::new(near(-3.0), near(3.0));
            is_lower_bound(segment.into(), near(0.0), segment)
        });
    }
}
