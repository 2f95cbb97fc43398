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
//!
//! It is given as a *life*, which grows with the excess and is nearly linear in the generators. For a lune
//! that is −1/β. It passes zero where a point leaves the strip that all lunes lie in, so that an ascent
//! sees such a point coming.

use seg_predicates::Shape;

use crate::kernel::{Real, Vec2};

/// A segment whose power is within this of zero at a generator may only touch it. Rounding hides
/// whether it blocks a lune, so that is left to the exact test.
const GRAZE: f64 = 1e-13;

/// The life of generators that nothing is known to block.
pub(super) const ENDLESS: f64 = 0.0;

/// The plane as two generators see it.
pub(super) struct Axes {
    middle: Vec2,
    /// The way to the second generator, over its squared length.
    axis: Vec2,
    is_lune: bool,
}

impl Axes {
    #[inline]
    pub(super) fn new(shape: Shape, [first, second]: [Vec2; 2]) -> Self {
        let arm = (second - first) * 0.5;
        Self {
            middle: first + arm,
            axis: arm * (1.0 / arm.square()),
            is_lune: shape == Shape::Lune,
        }
    }

    /// How long the generators last against a segment, unless it has no bearing on that.
    #[inline]
    pub(super) fn life(&self, ends: [Vec2; 2]) -> Option<f64> {
        let [start, end] = ends.map(|end| {
            Vec2::new(self.axis.dot(end - self.middle), self.axis.cross(end - self.middle))
        });
        let track = Track { start, way: end - start };
        let nearest = track.at(-start.dot(track.way) / track.way.square());
        let least = nearest.square() - 1.0;
        if !self.is_lune || least <= -GRAZE {
            let excess = track.excess_of_circles(least).larger(-f64::MAX);
            let life =
                if excess < 0.0 { 1.0 / (1.0 - excess) - 2.0 } else { -1.0 / (1.0 + excess) };
            (excess < f64::MAX).then_some(life)
        } else if least < GRAZE && nearest.x.abs() > 1.0 - GRAZE {
            None
        } else {
            Some(track.life_of_lune())
        }
    }
}

/// A segment, with the generators at (±1, 0).
#[derive(Clone, Copy)]
struct Track {
    start: Vec2,
    way: Vec2,
}

impl Track {
    #[inline]
    fn at(&self, t: f64) -> Vec2 {
        self.start + self.way * t.as_parameter()
    }

    /// The parameter where (x² + y² − 1) / (w + rise t) is least, among those with a positive divisor.
    #[inline]
    fn tangent(&self, w: f64, rise: f64) -> f64 {
        let (curvature, slope) = (self.way.square(), self.start.dot(self.way));
        let top = (self.start.square() - 1.0) * rise - 2.0 * slope * w;
        let root = (w * w + top * rise / curvature).larger(0.0).sqrt();
        (if w > 0.0 { top / (curvature * (root + w)) } else { (root - w) / rise }).as_parameter()
    }

    #[inline]
    fn life_of_lune(&self) -> f64 {
        let (Self { start, way }, end) = (*self, self.start + self.way);
        let life = |point: Vec2| {
            let w = 1.0 - point.x.abs();
            (-2.0 * w).over(w * w + point.y * point.y)
        };
        if start.x.smaller(end.x) >= 1.0 || start.x.larger(end.x) <= -1.0 {
            return life(start).smaller(life(end));
        }
        let [a, b] = [self.tangent(1.0 - start.x, -way.x), self.tangent(1.0 + start.x, way.x)];
        life(self.at((-start.x / way.x).within(a.smaller(b), a.larger(b))))
    }

    /// For a lens too. `least` is the least x² + y² − 1.
    #[inline]
    fn excess_of_circles(&self, least: f64) -> f64 {
        let (Self { start, way }, end) = (*self, self.start + self.way);
        if start.y * end.y <= 0.0 && (start.x - start.y * way.x / way.y).abs() < 1.0 - GRAZE {
            return -f64::MAX;
        }
        let on_side = |sign: f64| {
            let point = self.at(self.tangent(sign * start.y, sign * way.y));
            if point.y.abs() < GRAZE && (point.x.abs() - 1.0).abs() < GRAZE {
                // At a generator the ratio is a limit, which the direction gives.
                return point.x * way.x / (sign * way.y);
            }
            ratio(point, sign * point.y)
        };
        match (start.y >= 0.0 && end.y >= 0.0, start.y <= 0.0 && end.y <= 0.0) {
            (true, true) if least < -GRAZE => -f64::MAX,
            (true, true) => f64::MAX,
            (true, _) => on_side(1.0),
            (_, true) => on_side(-1.0),
            _ => on_side(1.0).min(on_side(-1.0)),
        }
    }
}

#[inline]
fn ratio(point: Vec2, w: f64) -> f64 {
    if w > 0.0 { (point.square() - 1.0) / (2.0 * w) } else { f64::MAX }
}

/// The β of a life.
#[inline]
pub(super) fn beta(shape: Shape, life: f64) -> f64 {
    match shape {
        _ if life >= ENDLESS => f64::INFINITY,
        _ if life < -1.0 => 1.0 / (1.0 + (1.0 / (life + 2.0) - 1.0).powi(2)).sqrt(),
        Shape::Lune => -1.0 / life,
        _ => (1.0 + (1.0 / life + 1.0).powi(2)).sqrt(),
    }
}
