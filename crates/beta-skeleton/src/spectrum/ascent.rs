//! Local ascent from one point of a patch to the generators that last longest against a few blockers:
//! sequential linear programming. This only steers.

use seg_predicates::Shape;
use smallvec::SmallVec;

use super::critical::Axes;
use super::step::{Plane, highest};
use crate::engine::Blocker;
use crate::engine::kernel::{Real, Vec2};
use crate::engine::search::{Frame, Patch};

/// How many points an ascent tries at most.
const STEPS: usize = 10;
/// Three blockers pin a witness in two dimensions.
const ACTIVE: usize = 3;
/// A parameter within this of 0 or 1 is tried as that.
const AT_END: f64 = 1e-10;
/// The step over which slopes are measured.
const NUDGE: f64 = 1e-7;

/// How long generators last against each blocker, as an excess, and the blocker's position. The first to
/// block comes first.
type Lives = SmallVec<[(f64, usize); 8]>;

/// Steps to the top of the first blockers' tangent planes for as long as that gains. Gives the last point,
/// and the excess at which it is blocked.
pub(super) fn ascend(
    shape: Shape,
    frame: &Frame,
    patch: &Patch,
    blockers: &[Blocker],
    start: Vec2,
    precision: f64,
) -> (Vec2, f64) {
    let excess = |axes: &Axes, blocker: usize| axes.excess(frame.ends(blockers[blocker].segment));
    let lives = |t: Vec2| {
        let axes = Axes::new(shape, frame.generators(t));
        let mut lives: Lives = (0..blockers.len()).map(|own| (excess(&axes, own), own)).collect();
        lives.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        lives
    };
    let first = |lives: &Lives| lives.first().map_or(f64::MAX, |own| own.0);
    let (mut at, mut own, mut steps) = (start, lives(start), 0);
    while steps < STEPS && first(&own) < f64::MAX {
        let nudged = [Vec2::new(NUDGE, 0.0), Vec2::new(0.0, NUDGE)]
            .map(|by| Axes::new(shape, frame.generators(at + by)));
        let plane = |&(life, blocker): &(f64, usize)| {
            let slopes =
                nudged.each_ref().map(|axes| (score(excess(axes, blocker)) - score(life)) / NUDGE);
            Plane { at, height: score(life), slope: slopes.into() }
        };
        let planes: SmallVec<[Plane; ACTIVE]> = own.iter().take(ACTIVE).map(plane).collect();
        let (mut next, expected) = highest(patch, &planes);
        let height = score(first(&own));
        let (mut gain, least_gain) = (expected - height, precision * (1.0 - height.abs()) / 8.0);
        loop {
            steps += 1;
            if gain < least_gain || steps > STEPS {
                return (at, first(&own));
            }
            next = Vec2::new(snapped(next.x), snapped(next.y));
            let tried = lives(next);
            let reached = score(first(&tried));
            if reached > height {
                (at, own) = (next, tried);
                break;
            }
            // The top of the parabola that starts as expected, and passes through this point.
            let share = (gain / (2.0 * (gain + height - reached))).smaller(0.5);
            (next, gain) = (at + (next - at) * share, gain * share);
        }
    }
    (at, first(&own))
}

/// Where a third site touches an end, the end itself may be free though nothing near it is.
fn snapped(t: f64) -> f64 {
    if (t - t.round()).abs() < AT_END { t.round() } else { t }
}

/// An excess on a scale from −1 to 1, where it is nearer to linear in the generators.
#[inline]
fn score(excess: f64) -> f64 {
    excess / (1.0 + excess.abs())
}
