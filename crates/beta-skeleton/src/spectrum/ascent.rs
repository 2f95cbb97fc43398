//! Local ascent, from one point of a domain to the generators nearby that last longest against a few blockers.
//!
//! Against one blocker, the [life](super::critical) of two generators is a nearly linear function of their parameters
//! (t1, t2). Their life against all the blockers is the least of those functions. Its maximum is found by sequential
//! linear programming:
//!
//! 1. Replace the lives against the first few blockers by their tangent planes, with slopes from finite differences.
//! 2. Go to the point of the domain's patch where the lowest of those planes is [`highest`].
//! 3. If the true life there is no longer than before, go only a part of the way, and try again.
//! 4. Repeat until the gain that the planes promise is small beside the precision.
//!
//! The result only says which generators to test exactly. So nothing here needs an error bound, and an ascent that
//! stops short costs only time.

use seg_predicates::Shape;
use smallvec::SmallVec;

use super::critical::{Axes, ENDLESS};
use super::step::{Plane, highest};
use crate::engine::Blocker;
use crate::engine::domain::Domain;
use crate::generators::Frame;
use crate::kernel::{Real, Vec2};

/// How many points an ascent tries at most. The search finds whatever is missed by stopping.
const MOST_STEPS: usize = 16;

/// How many blockers get a tangent plane. Three are enough to fix a highest point in two dimensions.
const ACTIVE_BLOCKERS: usize = 3;

/// A parameter within this of 0 or 1 is taken to have missed that end only by rounding.
const AT_END: f64 = 1e-10;

/// The step in a parameter over which slopes are measured. It is near the square root of the rounding error, which
/// balances rounding against curvature.
const DIFFERENCE_STEP: f64 = 1e-9;

/// An ascent stops when it expects to raise β by less than about this part of the precision.
const LEAST_GAIN_OVER_PRECISION: f64 = 1.0 / 8.0;

/// How long two generators last against one blocker.
struct Life {
    length: f64,
    /// The blocker's position in the [`Landscape`].
    blocker: usize,
}

/// The lives of two generators against each blocker, the shortest first.
type Lives = SmallVec<[Life; 8]>;

/// The parameters at which an ascent has ended, and the life of the generators there.
pub(super) struct Summit {
    pub(super) t: Vec2,
    pub(super) life: f64,
}

/// How long the generators of a domain last against some blockers, as a function of their parameters.
pub(super) struct Landscape<'a> {
    shape: Shape,
    domain: &'a Domain,
    frame: Frame,
    /// The ends of each blocker, in the frame.
    blockers: SmallVec<[[Vec2; 2]; 8]>,
}

impl<'a> Landscape<'a> {
    pub(super) fn new(shape: Shape, domain: &'a Domain, blockers: &[Blocker]) -> Self {
        let frame = Frame::new(&domain.parts);
        let blockers = blockers.iter().map(|blocker| frame.ends(blocker.segment)).collect();
        Self { shape, domain, frame, blockers }
    }

    /// How long the generators at some parameters last against all the blockers.
    pub(super) fn life(&self, t: Vec2) -> f64 {
        shortest(&self.lives(t))
    }

    /// Climbs from a point for as long as that gains.
    pub(super) fn ascend(&self, start: Vec2, precision: f64) -> Summit {
        let bounds = self.domain.patch.bounds();
        let mut t = start;
        let mut lives = self.lives(start);
        let mut steps = 0;
        while steps < MOST_STEPS && shortest(&lives) < ENDLESS {
            let life = shortest(&lives);
            // A life is about −1/β for a large β, and β − 2 for a small one. So this is a relative change in β.
            let least_gain = precision * (-life).smaller(2.0 + life) * LEAST_GAIN_OVER_PRECISION;

            let top = highest(&self.domain.patch, &self.tangent_planes(t, &lives));
            let mut next = top.t;
            let mut expected_gain = top.height - life;
            loop {
                steps += 1;
                if expected_gain < least_gain || steps > MOST_STEPS {
                    return Summit { t, life };
                }
                next = Vec2::new(snap_to_end(next.x, bounds[0]), snap_to_end(next.y, bounds[1]));
                let next_lives = self.lives(next);
                let next_life = shortest(&next_lives);
                if next_life > life {
                    t = next;
                    lives = next_lives;
                    break;
                }
                // Go back to the top of the parabola that starts as the planes do, and has the life that was found.
                let shortfall = expected_gain + life - next_life;
                let share = (expected_gain / (2.0 * shortfall)).smaller(0.5);
                next = t + (next - t) * share;
                expected_gain *= share;
            }
        }
        Summit { t, life: shortest(&lives) }
    }

    /// The tangent planes of the shortest few lives at a point.
    #[inline]
    fn tangent_planes(&self, t: Vec2, lives: &Lives) -> SmallVec<[Plane; ACTIVE_BLOCKERS]> {
        let steps = [Vec2::new(DIFFERENCE_STEP, 0.0), Vec2::new(0.0, DIFFERENCE_STEP)];
        let moved_axes = steps.map(|step| self.axes(t + step));
        let plane = |life: &Life| {
            let rises = moved_axes.each_ref().map(|axes| {
                axes.life(self.blockers[life.blocker]).map_or(0.0, |moved| moved - life.length)
            });
            let slope = Vec2::from(rises) * (1.0 / DIFFERENCE_STEP);
            Plane { base: t, height: life.length, slope }
        };
        lives.iter().take(ACTIVE_BLOCKERS).map(plane).collect()
    }

    fn lives(&self, t: Vec2) -> Lives {
        let axes = self.axes(t);
        let mut lives = Lives::new();
        for (blocker, &ends) in self.blockers.iter().enumerate() {
            if let Some(length) = axes.life(ends) {
                lives.push(Life { length, blocker });
            }
        }
        lives.sort_unstable_by(|a, b| a.length.total_cmp(&b.length));
        lives
    }

    /// The axes of the generators at some parameters. Along a wall that a third site shares, one generator follows the
    /// other as its foot, whatever its own parameter.
    fn axes(&self, mut t: Vec2) -> Axes {
        if self.domain.foot_side.is_some() {
            t = self.domain.generators(t).t.into();
        }
        Axes::new(self.shape, self.frame.generators(t))
    }
}

fn shortest(lives: &Lives) -> f64 {
    lives.first().map_or(ENDLESS, |life| life.length)
}

/// Moves a parameter that is all but 0 or 1 as near to that end as the patch's range allows. Where a third site touches
/// the end of a segment, the end itself may be free though nothing near it is.
fn snap_to_end(t: f64, [low, high]: [f64; 2]) -> f64 {
    if t < AT_END {
        low
    } else if t > 1.0 - AT_END {
        high
    } else {
        t
    }
}
