//! The β at which a segment starts to block two generators, in closed form and plain floating point.
//!
//! Put the generators at (±1, 0). The point (x, y) is on the boundary of the neighbourhood whose
//! *excess* is (x² + y² − 1) / 2w:
//!
//! | Neighbourhood | w | The excess |
//! |---|---|---|
//! | lens | \|y\| | −√(1/β² − 1) |
//! | circles | \|y\| | √(β² − 1) |
//! | lune | 1 − \|x\| | β − 1 |
//!
//! Along a segment that is a parabola over a line, on either side of w's kink. This only steers.

use seg_index::{Node, Tree};
use seg_predicates::{Point, Rect, Segment, Shape};

use crate::engine::certificate::Frame;
use crate::engine::plane::{Vec2, within};

/// A segment whose power is within this of zero at a generator may only touch it. Rounding hides
/// whether it blocks a lune, so that is left to the exact test.
const GRAZE: f64 = 1e-13;

/// The plane as two generators see it.
pub(super) struct View {
    origin: Point,
    middle: Vec2,
    /// The way to the second generator, over its squared length.
    axis: Vec2,
    is_lune: bool,
}

impl View {
    #[inline]
    pub(super) fn new(shape: Shape, frame: &Frame, t: [f64; 2]) -> Self {
        let [v1, v2] = frame.generators(t);
        let (arm, is_lune) = ((v2 - v1) * 0.5, shape == Shape::Lune);
        Self { origin: frame.origin, middle: v1 + arm, axis: arm / arm.norm_squared(), is_lune }
    }

    /// The squared distance from the middle up to which something can block before this excess.
    #[inline]
    pub(super) fn reach(&self, excess: f64) -> f64 {
        let most = 1.0 + 2.0 * if excess > 0.0 { excess } else { 0.0 };
        if self.is_lune { most } else { most * most }
    }

    /// Halfway between the generators.
    #[inline]
    pub(super) fn middle(&self) -> Point {
        Point::clamped(self.origin.x() + self.middle.x, self.origin.y() + self.middle.y)
    }

    /// A [`reach`](Self::reach) as a length in the plane.
    #[inline]
    pub(super) fn length(&self, reach: f64) -> f64 {
        (reach / self.axis.norm_squared()).sqrt()
    }

    /// At most the squared distance from the middle to the node's segments, or infinity if no lune
    /// reaches them.
    #[inline(always)]
    pub(super) fn distance(&self, tree: &Tree, node: Node) -> f64 {
        let corners = |bounds: Rect| {
            [bounds.min() - self.origin - self.middle, bounds.max() - self.origin - self.middle]
        };
        // The side of a lune's strip that a box is wholly on, if any.
        let side = |[low, high]: [Vec2; 2]| {
            let x = self.axis.dot(&(low + high));
            (self.is_lune && x.abs() - self.axis.abs().dot(&(high - low)) > 2.0).then_some(x > 0.0)
        };
        let [low, high] = corners(tree.bounds(node));
        if side([low, high]).is_some() {
            return f64::INFINITY;
        }
        let mut square = low.zip_map(&high, |low, high| within(0.0, low, high)).norm_squared();
        if let Some(bundle) = tree.bundle(node) {
            let [first, second] = bundle.ends().map(|end| side(corners(end)));
            if first.is_some() && first == second {
                return f64::INFINITY;
            }
            square = square.max(bundle.distance(self.middle().into()).max(0.0).powi(2));
        }
        square * self.axis.norm_squared()
    }

    /// The excess at which the segment starts to block. It may be `limit` if it is more than that.
    #[inline]
    pub(super) fn excess(&self, segment: Segment, limit: f64) -> f64 {
        let place = |end: Point| {
            let way = end - self.origin - self.middle;
            Vec2::new(self.axis.dot(&way), self.axis.perp(&way))
        };
        let (start, end) = (place(segment.start()), place(segment.end()));
        if self.is_lune && (start.x > 1.0 && end.x > 1.0 || start.x < -1.0 && end.x < -1.0) {
            return limit;
        }
        let along = end - start;
        let (curvature, slope) = (along.norm_squared(), start.dot(&along));
        let nearest = start + along * within(-slope / curvature, 0.0, 1.0);
        let least = nearest.norm_squared() - 1.0;
        if least + 1.0 >= self.reach(limit) {
            return limit;
        }
        // Where (x² + y² − 1) / (w + rise λ) is least, among the places with a positive divisor.
        let tangent = |w: f64, rise: f64| {
            let top = (start.norm_squared() - 1.0) * rise - 2.0 * slope * w;
            let square = w * w + top * rise / curvature;
            let root = if square > 0.0 { square.sqrt() } else { 0.0 };
            let at = if w > 0.0 { top / (curvature * (root + w)) } else { (root - w) / rise };
            within(at, 0.0, 1.0)
        };
        let ratio = |point: Vec2, w: f64| {
            if w > 0.0 { (point.norm_squared() - 1.0) / (2.0 * w) } else { f64::INFINITY }
        };
        if self.is_lune && least > -GRAZE {
            if least < GRAZE && nearest.x.abs() > 1.0 - GRAZE {
                return limit;
            }
            let [a, b] = [tangent(1.0 - start.x, -along.x), tangent(1.0 + start.x, along.x)];
            let (low, high) = if a < b { (a, b) } else { (b, a) };
            let point = start + along * within(-start.x / along.x, low, high);
            return ratio(point, 1.0 - point.x.abs());
        }
        if start.y * end.y <= 0.0 && (start.x - start.y * along.x / along.y).abs() < 1.0 - GRAZE {
            return -f64::MAX;
        }
        let on_side = |sign: f64| {
            let point = start + along * tangent(sign * start.y, sign * along.y);
            if point.y.abs() < GRAZE && (point.x.abs() - 1.0).abs() < GRAZE {
                // At a generator the ratio is a limit, which the direction gives.
                return point.x * along.x / (sign * along.y);
            }
            ratio(point, sign * point.y)
        };
        match (start.y >= 0.0 && end.y >= 0.0, start.y <= 0.0 && end.y <= 0.0) {
            (true, true) if least < -GRAZE => -f64::MAX,
            (true, true) => limit,
            (true, _) => on_side(1.0),
            (_, true) => on_side(-1.0),
            _ => on_side(1.0).min(on_side(-1.0)),
        }
    }
}

/// The β of an excess.
#[inline]
pub(super) fn beta(shape: Shape, excess: f64) -> f64 {
    match shape {
        _ if excess < 0.0 => 1.0 / (1.0 + excess * excess).sqrt(),
        Shape::Lune => 1.0 + excess,
        _ => (1.0 + excess * excess).sqrt(),
    }
}
