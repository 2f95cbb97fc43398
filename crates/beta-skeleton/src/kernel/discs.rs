//! The two discs of a neighbourhood. This is the one place in the engine that knows the forms.
//!
//! Let x be the way from the generators' midpoint to a point, and r the way from there to the second
//! generator. The point is in a disc when its *power*, `lead` |x|² ± k·x − c, is negative:
//!
//! | Form | `lead` | `bulge` | k | c | A blocker is in |
//! |---|---|---|---|---|---|
//! | lens | β | √(1 − β²) | 2 `bulge` r⊥ | β r² | both discs |
//! | disc | 1 | 0 | 0 | r² | the disc |
//! | lune | 1 | β − 1 | 2 `bulge` r | (2β − 1) r² | both discs |
//! | circles | 1 | √(β² − 1) | 2 `bulge` r⊥ | r² | either disc |
//!
//! These are the powers of [`seg_predicates::Neighbourhood`], which decides what their error bounds
//! leave open.
//!
//! The segment, β = 0, is the lens with no `lead`. No power is then negative, so only crossings and shadows prove
//! anything. The strip, β = ∞, holds the longest lune, so what those discs prove blocked is blocked. Its own
//! tips are infinitely far away.

use seg_predicates::{Form, Rule};

use super::{Real, Vec2, along, bounds, foot};

#[derive(Clone, Copy)]
pub(crate) struct Discs {
    form: Form,
    lead: f64,
    /// Within 4u of its size.
    bulge: f64,
    /// How far the neighbourhood reaches from its centre, in units of |r|.
    reach: f64,
}

/// The two ends of a chord of every neighbourhood: the midpoint ± `stretch` times r, or r⊥ if `across`.
#[derive(Clone, Copy)]
pub(crate) struct Tips {
    pub(crate) stretch: f64,
    across: bool,
}

impl Tips {
    /// The way from one tip to the other, over `stretch`.
    #[inline(always)]
    pub(crate) fn way<T: Real>(self, [first, second]: [Vec2<T>; 2]) -> Vec2<T> {
        if self.across { (second - first).left() } else { second - first }
    }
}

impl Discs {
    #[inline]
    pub(crate) fn new(rule: Rule) -> Self {
        if rule.beta().is_infinite() {
            return Self {
                form: Form::Lune,
                lead: 1.0,
                bulge: Rule::MAX_BETA - 1.0,
                reach: f64::INFINITY,
            };
        }
        let (form, beta, root) = (rule.form(), rule.beta(), rule.approx_root().value());
        let (bulge, reach) = match form {
            Form::Lens | Form::Disc => (root, 1.0),
            Form::Lune => (beta - 1.0, root),
            Form::Circles => (root, beta + root),
        };
        Self { form, lead: beta.min(1.0), bulge, reach }
    }

    /// The sum of the factors in a power.
    #[inline(always)]
    pub(crate) fn weight(&self) -> f64 {
        self.lead + self.bulge
    }

    #[inline(always)]
    pub(crate) fn reach(&self) -> f64 {
        self.reach
    }

    /// Whether the neighbourhood is the line of sight alone.
    #[inline(always)]
    pub(crate) fn is_flat(&self) -> bool {
        self.lead == 0.0
    }

    /// Whether the neighbourhood is the strip, which reaches beyond these discs without end.
    #[inline(always)]
    pub(crate) fn is_strip(&self) -> bool {
        self.reach == f64::INFINITY
    }

    /// Whether a point of either disc blocks, rather than only one of both.
    #[inline(always)]
    pub(crate) fn is_union(&self) -> bool {
        matches!(self.form, Form::Disc | Form::Circles)
    }

    /// Whether it is the union of two different discs, one on each side.
    #[inline(always)]
    pub(crate) fn has_two_sides(&self) -> bool {
        self.form == Form::Circles
    }

    /// Whether the boundary leaves each generator at right angles to the line between them.
    pub(crate) fn is_smooth_at_generators(&self) -> bool {
        matches!(self.form, Form::Disc | Form::Lune)
    }

    /// By how much a power's second derivative in one generator is below zero, halved. If this is zero,
    /// the power is linear in each generator.
    #[inline(always)]
    pub(crate) fn concavity(&self) -> f64 {
        if self.form == Form::Lune { self.bulge } else { 0.0 }
    }

    /// Whether it is a lune so long that it is blocked from the side, by whatever its tips sweep over.
    #[inline(always)]
    pub(crate) fn is_long(&self) -> bool {
        self.concavity() > 2.0
    }

    /// The cosine and the sine of the angle by which a shadow's sides are turned in. Beyond a lens,
    /// every neighbourhood holds the Gabriel disc, whose shadows serve.
    #[inline(always)]
    pub(crate) fn shadow_turn(&self) -> [f64; 2] {
        if self.form == Form::Lens { [self.lead, self.bulge] } else { [1.0, 0.0] }
    }

    /// The tips of a lens, which are its generators, or of a lune.
    pub(crate) fn tips(&self) -> Option<Tips> {
        match self.form {
            Form::Lens => Some(Tips { stretch: 1.0, across: false }),
            Form::Lune => Some(Tips { stretch: self.reach, across: true }),
            Form::Disc | Form::Circles => None,
        }
    }

    #[inline(always)]
    pub(crate) fn holds_gabriel_disc(&self) -> bool {
        self.form != Form::Lens
    }

    /// For each disc a vector n, so that a ray from one generator enters it if n·(other − own) > 0. In
    /// a lune only the disc through that generator matters.
    pub(crate) fn entering(&self, ray: Vec2) -> [Vec2; 2] {
        [self.tilt(), -self.tilt()].map(|tilt| ray * self.lead + ray.left() * tilt)
    }

    /// The error of those vectors.
    pub(crate) fn error_of_entering(&self, ray: Vec2) -> f64 {
        bounds::position(ray.size() * (self.lead + self.tilt()))
    }

    fn tilt(&self) -> f64 {
        if self.form == Form::Lune { 0.0 } else { self.bulge }
    }

    /// Two vectors whose dot product is a disc's power at a point, given the ways from there to the
    /// generators. Each is linear in the three points.
    #[inline(always)]
    pub(crate) fn factors<T: Real>(&self, disc: usize, [a, b]: [Vec2<T>; 2]) -> [Vec2<T>; 2] {
        let bulge = if disc == 0 { self.bulge } else { -self.bulge };
        match self.form {
            Form::Disc => [a, b],
            Form::Lune if disc == 0 => [a, b + (b - a) * bulge],
            Form::Lune => [b, a + (b - a) * bulge],
            Form::Lens | Form::Circles => [a, b * self.lead - (b - a).left() * bulge],
        }
    }

    /// The discs that a point must be in to block, or for a union the one on its side of the generators.
    #[inline(always)]
    pub(crate) fn needed(&self, [a, b]: [Vec2; 2]) -> std::ops::Range<usize> {
        match self.form {
            Form::Lens | Form::Lune => 0..2,
            Form::Circles if a.cross(b) > 0.0 => 1..2,
            Form::Disc | Form::Circles => 0..1,
        }
    }

    /// The neighbourhood of two generators, or if that is flat, a thin lens around it.
    #[inline(always)]
    pub(crate) fn figure<T: Real>(&self, [first, second]: [Vec2<T>; 2]) -> Figure<T> {
        let (arm, lead) = ((second - first) * 0.5, self.lead.larger(Rule::MIN_BETA));
        let (slope, height) = match self.form {
            Form::Lune => (arm, 1.0 + 2.0 * self.bulge),
            _ => (arm.left(), lead),
        };
        Figure {
            discs: Self { lead, ..*self },
            middle: first + arm,
            slope: slope * (2.0 * self.bulge),
            height: arm.square() * height,
        }
    }
}

/// One neighbourhood, or one in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Figure<T> {
    discs: Discs,
    pub(crate) middle: Vec2<T>,
    /// k and c.
    slope: Vec2<T>,
    height: T,
}

impl Figure<f64> {
    /// The same figure in numbers of another kind.
    #[inline(always)]
    pub(crate) fn like<T: Real>(&self, kind: T) -> Figure<T> {
        let Self { discs, middle, slope, height } = *self;
        Figure {
            discs,
            middle: middle.like(kind),
            slope: slope.like(kind),
            height: kind.like(height),
        }
    }
}

impl<T: Real> Figure<T> {
    /// Negative for a point inside, given the way to it from the middle.
    #[inline(always)]
    pub(crate) fn power(&self, way: Vec2<T>) -> T {
        let (round, side) =
            (way.square() * self.discs.lead - self.height, self.slope.dot(way).size());
        if self.discs.is_union() { round - side } else { round + side }
    }

    /// The parameter of a segment's point with the least power, and that power.
    #[inline(always)]
    pub(crate) fn deepest(&self, [start, end]: [Vec2<T>; 2]) -> (T, T) {
        let (ends, span) = ([start - self.middle, end - self.middle], end - start);
        let (fall, square) = (-ends[0].dot(span), span.square());
        if self.discs.form == Form::Disc {
            let t = fall.over(square).as_parameter();
            return (t, along(ends, t).square() - self.height);
        }
        // Each disc's power is least at the foot of the middle, shifted to one side or the other.
        let rise = self.slope.dot(span);
        let shift = rise.size() * (0.5 / self.discs.lead);
        let before = (fall - shift).over(square).as_parameter();
        let after = (fall + shift).over(square).as_parameter();
        if self.discs.is_union() {
            let (first, second) = (self.power(along(ends, before)), self.power(along(ends, after)));
            let t = before + (after - before) * (rise.like(0.5).with_sign_of(first - second) + 0.5);
            return (t.as_parameter(), first.smaller(second));
        }
        // Between those, one power falls and the other rises. They are equal where k·x = 0.
        let t = (-self.slope.dot(ends[0]) * rise).over(rise * rise).within(before, after);
        (t, self.power(along(ends, t)))
    }

    /// The parameter of a segment's point with the least power in one disc.
    #[inline(always)]
    pub(crate) fn deepest_in(&self, disc: usize, [start, end]: [Vec2<T>; 2]) -> T {
        let centre =
            self.middle + self.slope * (if disc == 0 { -0.5 } else { 0.5 } / self.discs.lead);
        foot([start, end], centre)
    }

    /// At most the power of any point in a box.
    #[inline(always)]
    pub(crate) fn least_power(&self, [low, high]: [Vec2<T>; 2]) -> T {
        let (low, high, lead) = (low - self.middle, high - self.middle, self.discs.lead);
        let zero = Vec2::new(low.x.like(0.0), low.x.like(0.0));
        let round = zero.within(low, high).square() * lead;
        if self.discs.form == Form::Disc {
            return round - self.height;
        }
        let centre = self.slope * (0.5 / lead);
        let (p, q) = (centre.within(low, high), (-centre).within(low, high));
        let (p, q) = ((p * lead - self.slope).dot(p), (q * lead + self.slope).dot(q));
        (if self.discs.is_union() { p.smaller(q) } else { p.larger(q).larger(round) }) - self.height
    }
}
