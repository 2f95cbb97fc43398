//! A hull for long segments that lie side by side, whose bounding boxes all overlap.

use seg_predicates::{Point, Rect, Segment};

/// The convex hull of two boxes, each of which holds one end of every segment.
#[derive(Clone, Copy, Debug)]
pub struct Bundle([Rect; 2]);

impl From<Segment> for Bundle {
    fn from(segment: Segment) -> Self {
        Self(segment.ends().map(Rect::from))
    }
}

impl Bundle {
    /// The two boxes.
    #[inline]
    pub fn ends(&self) -> [Rect; 2] {
        self.0
    }

    /// At most the distance from (x, y) to any of the segments. It is negative or NaN if nothing is known.
    ///
    /// The hull lies within two discs' tangents. Along any unit vector n it reaches no further than
    /// the further disc, and here n is across the tangent on the point's side. The bound holds for
    /// every n, so only the rounding of the last step counts: less than 32·2⁻⁵³ of the sizes.
    pub fn distance(&self, [x, y]: [f64; 2]) -> f64 {
        let [a, b] = self.0.map(|end| {
            let [low, high] = [end.min(), end.max()].map(|corner| [corner.x() - x, corner.y() - y]);
            (
                low,
                high,
                [low[0].midpoint(high[0]), low[1].midpoint(high[1])],
                end.size().norm() / 2.0,
            )
        });
        let axis = [b.2[0] - a.2[0], b.2[1] - a.2[1]];
        let length = (axis[0] * axis[0] + axis[1] * axis[1]).sqrt();
        let (along, side) =
            (axis.map(|own| own / length), (axis[0] * a.2[1] - axis[1] * a.2[0]).signum());
        let flare = ((b.3 - a.3) / length).clamp(-1.0, 1.0);
        let across = side * (1.0 - flare * flare).sqrt();
        let normal = [flare * along[0] - across * along[1], flare * along[1] + across * along[0]];
        let [near, far] = [a, b].map(|(low, high, ..)| {
            let least = |axis: usize| (normal[axis] * low[axis]).min(normal[axis] * high[axis]);
            let size = low[0].abs() + low[1].abs() + high[0].abs() + high[1].abs();
            least(0) + least(1) - 16.0 * f64::EPSILON * size - f64::MIN_POSITIVE
        });
        let is_sound = length > f64::MIN_POSITIVE.sqrt() * 1024.0;
        if is_sound { near.min(far) } else { f64::NAN }
    }

    /// The bundle of both, with their ends paired the shorter way.
    pub(crate) fn join(self, Self([c, d]): Self) -> Self {
        let way = |[a, b]: [Rect; 2]| -> [Point; 2] { [a.centre(), b.centre()] };
        let ([p, q], [r, s]) = (way(self.0), way([c, d]));
        let [c, d] = if (q - p).dot(&(s - r)) >= 0.0 { [c, d] } else { [d, c] };
        Self([self.0[0].union(c), self.0[1].union(d)])
    }

    /// Whether the ends are small beside the length.
    pub(crate) fn is_tight(&self) -> bool {
        let [a, b] = self.0;
        a.size().max() + b.size().max() < (b.centre() - a.centre()).amax() / 2.0
    }
}
