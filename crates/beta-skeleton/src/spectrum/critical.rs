//! The β at which a segment starts to block two generators, in closed form and plain floating point.
//!
//! The result only says which β to test exactly, so nothing here needs an error bound.
//!
//! # For a point
//!
//! Put the generators at (±1, 0). The point (x, y) is on the boundary of the neighbourhood whose *excess* is
//! (x² + y² − 1) / 2w, and inside all that have more:
//!
//! | Neighbourhood | w | The excess |
//! |---|---|---|
//! | lens | \|y\| | −√(1/β² − 1) |
//! | circles | \|y\| | √(β² − 1) |
//! | lune | 1 − \|x\| | β − 1 |
//!
//! # For a segment
//!
//! The segment starts to block where its excess is least. Along the segment, w is linear on either side of one kink,
//! and so the excess is a quadratic over a linear function. The least value of that is at a root of a quadratic.
//!
//! # The life
//!
//! The excess is unbounded, and far from linear in the generators. So an ascent uses the *life* instead, which grows
//! with β and is nearly linear:
//!
//! | β | The life, for the excess e | Its range |
//! |---|---|---|
//! | From 0 to 1 | 1 / (1 − e) − 2 | From −2 to −1 |
//! | From 1 to ∞ | −1 / (1 + e), which for a lune is −1/β | From −1 to 0 |
//!
//! A point outside the strip |x| < 1 is in no lune. Its life goes on above zero by the same formula, so that an ascent
//! sees such a point coming.

use seg_predicates::Shape;

use crate::kernel::{Real, Vec2};

/// A point within this of a generator is taken to be that generator, moved by rounding.
// No test needs this margin: it only chooses among guesses, which are then tested exactly.
const AT_GENERATOR: f64 = 1e-13;

/// The life of generators that nothing is known to block.
pub(super) const ENDLESS: f64 = 0.0;

/// The excess of a segment that blocks at every β, and of one that blocks at none.
const ALWAYS_BLOCKS: f64 = -f64::MAX;
const NEVER_BLOCKS: f64 = f64::MAX;

/// The coordinates in which two generators are at (±1, 0).
pub(super) struct Axes {
    middle: Vec2,
    /// The way from the middle to the second generator, over its squared length.
    x_axis: Vec2,
    is_lune: bool,
}

impl Axes {
    #[inline]
    pub(super) fn new(shape: Shape, [first, second]: [Vec2; 2]) -> Self {
        let half_way = (second - first) * 0.5;
        Self {
            middle: first + half_way,
            x_axis: half_way * (1.0 / half_way.square()),
            is_lune: shape == Shape::Lune,
        }
    }

    /// How long the generators last against a segment. `None` if the segment never blocks them, or if rounding hides
    /// whether it does.
    #[inline]
    pub(super) fn life(&self, ends: [Vec2; 2]) -> Option<f64> {
        let [start, end] = ends.map(|end| {
            Vec2::new(self.x_axis.dot(end - self.middle), self.x_axis.cross(end - self.middle))
        });
        let segment = PlacedSegment { start, way: end - start };
        let nearest = segment.at(-start.dot(segment.way) / segment.way.square());
        let least_power = nearest.square() - 1.0;

        // A segment that enters the Gabriel disc starts to block at a lens, whatever the shape.
        if !self.is_lune || least_power <= -AT_GENERATOR {
            let excess = segment.excess_of_lens_or_circles(least_power).larger(ALWAYS_BLOCKS);
            return if excess < 0.0 {
                Some(1.0 / (1.0 - excess) - 2.0)
            } else if excess < NEVER_BLOCKS {
                Some(-1.0 / (1.0 + excess))
            } else {
                None
            };
        }
        // A segment that touches the disc at a generator blocks every lune or none. That is left to the exact test.
        if least_power < AT_GENERATOR && nearest.x.abs() > 1.0 - AT_GENERATOR {
            return None;
        }
        Some(segment.life_of_lune())
    }
}

/// The segment `start` + t · `way`, for t from 0 to 1, in coordinates that put the generators at (±1, 0).
#[derive(Clone, Copy)]
struct PlacedSegment {
    start: Vec2,
    way: Vec2,
}

impl PlacedSegment {
    /// The point at a parameter, or else the end that is nearest to it.
    #[inline]
    fn at(&self, t: f64) -> Vec2 {
        self.start + self.way * t.as_parameter()
    }

    /// The parameter at which (x² + y² − 1) / (`w` + `rise` · t) is least, among those with a positive divisor.
    ///
    /// With the numerator as at² + 2bt + c, the derivative is zero where a · rise · t² + 2awt = c · rise − 2bw. The
    /// root is taken in whichever of its two forms does not cancel.
    #[inline]
    fn parameter_of_least_excess(&self, w: f64, rise: f64) -> f64 {
        let a = self.way.square();
        let b = self.start.dot(self.way);
        let c = self.start.square() - 1.0;
        let right_side = c * rise - 2.0 * b * w;
        let root = (w * w + right_side * rise / a).larger(0.0).sqrt();
        let t = if w > 0.0 { right_side / (a * (root + w)) } else { (root - w) / rise };
        t.as_parameter()
    }

    /// The life against lunes, for a segment that keeps out of the Gabriel disc.
    #[inline]
    fn life_of_lune(&self) -> f64 {
        let Self { start, way } = *self;
        let end = start + way;
        // This is −1/β, since β = 1 + (x² + y² − 1) / 2w = (w² + y²) / 2w.
        let life_of_point = |point: Vec2| {
            let w = 1.0 - point.x.abs();
            (-2.0 * w).over(w * w + point.y * point.y)
        };
        let is_outside_strip = start.x.smaller(end.x) >= 1.0 || start.x.larger(end.x) <= -1.0;
        if is_outside_strip {
            return life_of_point(start).smaller(life_of_point(end));
        }
        // A point must be in both discs, so its excess is the larger of those for w = 1 − x and w = 1 + x. They are
        // equal at x = 0. The larger is least there, or else at the nearer of the places where each is least.
        let right = self.parameter_of_least_excess(1.0 - start.x, -way.x);
        let left = self.parameter_of_least_excess(1.0 + start.x, way.x);
        let at_kink = -start.x / way.x;
        life_of_point(self.at(at_kink.within(right.smaller(left), right.larger(left))))
    }

    /// The least excess along the segment, for w = |y|. `least_power` is the segment's least x² + y² − 1.
    #[inline]
    fn excess_of_lens_or_circles(&self, least_power: f64) -> f64 {
        let Self { start, way } = *self;
        let end = start + way;
        let crosses_between_generators = start.y * end.y <= 0.0
            && (start.x - start.y * way.x / way.y).abs() < 1.0 - AT_GENERATOR;
        if crosses_between_generators {
            return ALWAYS_BLOCKS;
        }
        let is_above = start.y >= 0.0 && end.y >= 0.0;
        let is_below = start.y <= 0.0 && end.y <= 0.0;
        match (is_above, is_below) {
            // The segment lies along the generators' line, and blocks only if it comes between them.
            (true, true) if least_power < -AT_GENERATOR => ALWAYS_BLOCKS,
            (true, true) => NEVER_BLOCKS,
            (true, false) => self.excess_on_side(1.0),
            (false, true) => self.excess_on_side(-1.0),
            (false, false) => self.excess_on_side(1.0).min(self.excess_on_side(-1.0)),
        }
    }

    /// The least excess of the part of the segment where y has the given sign.
    #[inline]
    fn excess_on_side(&self, sign: f64) -> f64 {
        let Self { start, way } = *self;
        let point = self.at(self.parameter_of_least_excess(sign * start.y, sign * way.y));
        if point.y.abs() < AT_GENERATOR && (point.x.abs() - 1.0).abs() < AT_GENERATOR {
            // At a generator the excess is zero over zero. Its limit depends on the segment's direction alone.
            return point.x * way.x / (sign * way.y);
        }
        let w = sign * point.y;
        if w > 0.0 { (point.square() - 1.0) / (2.0 * w) } else { NEVER_BLOCKS }
    }
}

/// The β at which a life ends.
#[inline]
pub(super) fn beta_of_life(shape: Shape, life: f64) -> f64 {
    if life >= ENDLESS {
        f64::INFINITY
    } else if life < -1.0 {
        let squared_excess = (1.0 / (life + 2.0) - 1.0).powi(2);
        1.0 / (1.0 + squared_excess).sqrt()
    } else if shape == Shape::Lune {
        -1.0 / life
    } else {
        let squared_excess = (1.0 / life + 1.0).powi(2);
        (1.0 + squared_excess).sqrt()
    }
}
