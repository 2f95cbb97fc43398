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
//! ```text
//!            lens                    lune                 circles
//!                                      .                    .--.
//!          .-----.                    / \                  (    )
//!        v    +-r-> w               v  +-> w                v  w
//!          `-----'                    \ /                  (    )
//!                                      '                    `--'
//! ```
//!
//! The two signs of k give the two discs. The neighbourhood's power is the larger of their powers if a blocker must be
//! in both, and otherwise the smaller. [`seg_predicates::Neighbourhood`] has these same powers in exact arithmetic, and
//! decides whatever the error bounds leave open.
//!
//! For β = 0 the neighbourhood is the line of sight, which is the lens with no `lead`. No power is then negative, so
//! only crossings and shadows prove anything. For β = ∞ it is a strip, whose tips are infinitely far away. The strip
//! holds the lune for the largest finite β, so whatever blocks that lune blocks the strip, and its discs are used.

use seg_predicates::{Form, Rule, error_bound};

use super::{Real, Vec2, along, bounds, foot};

/// A lune counts as long if β − 1 is above this. The choice only steers which cuts are tried.
const LONG_LUNE: f64 = 2.0;

/// The constants of a rule's power, `lead` |x|² ± k·x − c, which the [module](self) lists.
#[derive(Clone, Copy)]
pub(crate) struct Discs {
    form: Form,
    lead: f64,
    /// The relative error of this number is at most 4u.
    bulge: f64,
    /// How far the neighbourhood reaches from its centre, in units of |r|.
    reach: f64,
}

/// The two corners of a lens or a lune: the midpoint ± `stretch` times r, or times r⊥ if `across`.
#[derive(Clone, Copy)]
pub(crate) struct Tips {
    pub(crate) stretch: f64,
    across: bool,
}

impl Tips {
    /// The way from one tip to the other for two generators, divided by `stretch`.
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
        let (form, beta) = (rule.form(), rule.beta());
        let root = rule.approx_root().value();
        let (bulge, reach) = match form {
            Form::Lens | Form::Disc => (root, 1.0),
            Form::Lune => (beta - 1.0, root),
            Form::Circles => (root, beta + root),
        };
        Self { form, lead: beta.min(1.0), bulge, reach }
    }

    /// W = `lead` + `bulge`, to which the error of a power is proportional.
    #[inline(always)]
    pub(crate) fn weight(&self) -> f64 {
        self.lead + self.bulge
    }

    /// How far the neighbourhood reaches from its centre, in units of half the distance between the generators.
    #[inline(always)]
    pub(crate) fn reach(&self) -> f64 {
        self.reach
    }

    /// A distance from the computed midpoint within which all of a neighbourhood lies, given the computed distance
    /// between its generators and the error δ of a way.
    ///
    /// Let R be the [`reach`](Self::reach). Along either axis, the midpoint is off by 9uM. Half the distance is off by
    /// √2 · 7uM, which counts R times. Seven roundings, here and in comparing the result with the room in a window, add
    /// 7u of at most √2 MR, and the window's side adds uM. The sum is 30uMR, which 2δR covers.
    #[inline(always)]
    pub(crate) fn reach_from_midpoint(&self, distance: f64, delta: f64) -> f64 {
        (0.5 * distance + error_bound!("reach of a neighbourhood", 2.0 * delta)) * self.reach
    }

    /// Whether the neighbourhood is the line of sight alone.
    #[inline(always)]
    pub(crate) fn is_flat(&self) -> bool {
        self.lead == 0.0
    }

    /// Whether the neighbourhood is the strip, which reaches beyond the discs without end.
    #[inline(always)]
    pub(crate) fn is_strip(&self) -> bool {
        self.reach == f64::INFINITY
    }

    /// Whether a point of either disc blocks, rather than only a point that is in both.
    #[inline(always)]
    pub(crate) fn is_union(&self) -> bool {
        matches!(self.form, Form::Disc | Form::Circles)
    }

    /// Whether the neighbourhood is the union of two different discs, one on each side.
    #[inline(always)]
    pub(crate) fn has_two_sides(&self) -> bool {
        self.form == Form::Circles
    }

    /// Whether the boundary leaves each generator at right angles to the line between them.
    pub(crate) fn is_smooth_at_generators(&self) -> bool {
        matches!(self.form, Form::Disc | Form::Lune)
    }

    /// The factor of the term −|v|² that a lune's power has in one generator v. For the other forms it is zero, and
    /// the power is linear in each generator.
    #[inline(always)]
    pub(crate) fn concavity(&self) -> f64 {
        if self.form == Form::Lune { self.bulge } else { 0.0 }
    }

    /// Whether the neighbourhood is a lune so long that it is blocked from the side, by whatever its tips sweep over.
    #[inline(always)]
    pub(crate) fn is_long(&self) -> bool {
        self.concavity() > LONG_LUNE
    }

    /// The cosine and the sine of the angle by which a shadow's sides are turned in, compared with those for the
    /// Gabriel disc. Every neighbourhood but a lens holds that disc, and uses its shadows unturned.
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

    /// For each disc a vector n, so that a ray from the generator v enters that disc if n·(w − v) > 0, where w is the
    /// other generator. In a lune only the disc with v on its boundary matters, and both vectors are for that disc.
    pub(crate) fn entering(&self, ray: Vec2) -> [Vec2; 2] {
        [self.tilt(), -self.tilt()].map(|tilt| ray * self.lead + ray.left() * tilt)
    }

    /// The error in each component of the vectors that [`entering`](Self::entering) gives for a ray.
    ///
    /// The ray is a rounded difference of two vertices, and so is within u. The tilt is within 4u, and the product and
    /// the sum add u each. That is 7u of a component's greatest size, where [`bounds::position`] allows 16u.
    pub(crate) fn error_of_entering(&self, ray: Vec2) -> f64 {
        let size = ray.size() * (self.lead + self.tilt());
        error_bound!("direction that enters a disc", bounds::position(size))
    }

    /// The sine of the angle by which a disc's centre, as seen from a generator, lies off the line to the other
    /// generator, times the larger of β and 1.
    fn tilt(&self) -> f64 {
        if self.form == Form::Lune { 0.0 } else { self.bulge }
    }

    /// Two vectors whose dot product is a disc's power at a point, given the ways from there to the
    /// generators. Each vector is linear in the point and the two generators.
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

    /// The discs that a point must be in to block, given the ways from the point to the generators. Of two circles,
    /// that is the circle on the point's side of the generators.
    #[inline(always)]
    pub(crate) fn needed(&self, [a, b]: [Vec2; 2]) -> std::ops::Range<usize> {
        match self.form {
            Form::Lens | Form::Lune => 0..2,
            Form::Circles if a.cross(b) > 0.0 => 1..2,
            Form::Disc | Form::Circles => 0..1,
        }
    }

    /// The neighbourhood of two generators. For β = 0 this gives a thin lens around the line of sight.
    #[inline(always)]
    pub(crate) fn figure<T: Real>(&self, [first, second]: [Vec2<T>; 2]) -> Figure<T> {
        let arm = (second - first) * 0.5;
        let lead = self.lead.larger(Rule::MIN_BETA);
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
    /// The generators' midpoint.
    pub(crate) middle: Vec2<T>,
    /// The vector k of the power.
    slope: Vec2<T>,
    /// The constant c of the power.
    height: T,
}

impl Figure<f64> {
    /// The figure in numbers of the same type as `kind`, whose value is ignored.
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
    /// The power of a point, which is negative inside the neighbourhood, given the way to the point from the middle.
    #[inline(always)]
    pub(crate) fn power(&self, way: Vec2<T>) -> T {
        let round = way.square() * self.discs.lead - self.height;
        let side = self.slope.dot(way).size();
        if self.discs.is_union() { round - side } else { round + side }
    }

    /// The parameter of a segment's point with the least power, and that power.
    #[inline(always)]
    pub(crate) fn deepest(&self, [start, end]: [Vec2<T>; 2]) -> (T, T) {
        let ends = [start - self.middle, end - self.middle];
        let span = end - start;
        // The foot of the middle has the parameter fall / square.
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
            // This is 1 where the second power is the lower, and otherwise 0, without a branch.
            let is_second_lower = rise.like(0.5).with_sign_of(first - second) + 0.5;
            let t = before + (after - before) * is_second_lower;
            return (t.as_parameter(), first.smaller(second));
        }
        // Between `before` and `after`, one power falls and the other rises. So the larger is least where they are
        // equal, which is where k·x = 0.
        let t = (-self.slope.dot(ends[0]) * rise).over(rise * rise).within(before, after);
        (t, self.power(along(ends, t)))
    }

    /// The parameter of a segment's point with the least power in one disc.
    #[inline(always)]
    pub(crate) fn deepest_in(&self, disc: usize, [start, end]: [Vec2<T>; 2]) -> T {
        let half = if disc == 0 { -0.5 } else { 0.5 };
        let centre = self.middle + self.slope * (half / self.discs.lead);
        foot([start, end], centre)
    }

    /// A number that is not above the power of any point in a box, but for rounding.
    #[inline(always)]
    pub(crate) fn least_power(&self, [low, high]: [Vec2<T>; 2]) -> T {
        let (low, high) = (low - self.middle, high - self.middle);
        let lead = self.discs.lead;
        let zero = Vec2::new(low.x.like(0.0), low.x.like(0.0));
        let round = zero.within(low, high).square() * lead;
        if self.discs.form == Form::Disc {
            return round - self.height;
        }
        // Each disc's power is least at the box's nearest point to that disc's centre.
        let centre = self.slope * (0.5 / lead);
        let nearest = [centre.within(low, high), (-centre).within(low, high)];
        let first = (nearest[0] * lead - self.slope).dot(nearest[0]);
        let second = (nearest[1] * lead + self.slope).dot(nearest[1]);
        // The larger of two powers is not below either, nor below their mean, which has no term in k.
        let lowest = if self.discs.is_union() {
            first.smaller(second)
        } else {
            first.larger(second).larger(round)
        };
        lowest - self.height
    }
}
