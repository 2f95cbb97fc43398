//! Climbing from one point of a parameter square towards the witness that lasts longest. This only steers.

use seg_index::Part;
use smallvec::SmallVec;

use super::aim::{Plane, summit};
use super::critical::View;
use super::patch::Patch;
use super::record::Record;
use crate::engine::certificate::Frame;
use crate::engine::plane::Vec2;
use crate::engine::recent::Recent;

/// How many points an ascent tries at most.
const STEPS: usize = 8;
/// Three blockers pin a witness in two dimensions.
const ACTIVE: usize = 3;
/// A step of at most this in each parameter merely refines a witness.
const SHORT_STEP: f64 = 0.05;
/// A parameter within this of 0 or 1 is tried as that.
const AT_END: f64 = 1e-10;
/// The step over which slopes are measured.
const NUDGE: f64 = 1e-7;

/// The latest blockers in a square.
pub(super) type Active = Recent<Part, ACTIVE>;

/// The last point that broke the record, and what the step from it was expected to gain.
#[derive(Clone, Copy)]
struct Base {
    at: Vec2,
    height: f64,
    gain: f64,
}

/// Tries a point, and then the summit of the active blockers' tangent planes, for as long as that gains.
pub(super) fn ascend(
    record: &mut Record<'_>,
    frame: &Frame,
    active: &mut Active,
    patch: &Patch,
    mut t: Vec2,
) {
    let mut base: Option<Base> = None;
    for _ in 0..STEPS {
        // Where a third site touches an end, the end itself may be free though nothing near it is.
        t = t.map(|own| {
            if own < AT_END {
                0.0
            } else if own > 1.0 - AT_END {
                1.0
            } else {
                own
            }
        });
        let is_refinement = base.is_some_and(|base| (base.at - t).amax() < SHORT_STEP);
        let trial = record.offer(frame, t.into(), is_refinement);
        let Some(blocker) = trial.blocker else { return };
        let (is_new, height) = (active.promote(blocker), score(trial.excess));
        let (at, height) = match base {
            _ if trial.is_record => (t, height),
            Some(base) if is_new => (base.at, base.height),
            Some(Base { at, height: before, gain }) if height < before + gain => {
                // The top of the parabola that starts as expected, and passes through this point.
                let share = (gain / (2.0 * (gain + before - height))).min(0.5);
                (t, base) =
                    (at + (t - at) * share, Some(Base { at, height: before, gain: gain * share }));
                if gain * share < least_gain(record, before) {
                    return;
                }
                continue;
            }
            _ => return,
        };
        let planes = tangents(record, frame, active, at);
        let (next, expected) = summit(patch, &planes);
        if planes.is_empty() || expected - height < least_gain(record, height) {
            return;
        }
        (t, base) = (next, Some(Base { at, height, gain: expected - height }));
    }
}

/// An excess on a scale from −1 to 1, where it is nearer to linear in the generators.
#[inline]
fn score(excess: f64) -> f64 {
    excess / (1.0 + excess.abs())
}

/// A gain in score that is small beside the precision.
fn least_gain(record: &Record<'_>, score: f64) -> f64 {
    record.precision * (1.0 - score.abs()) / 8.0
}

fn tangents(
    record: &Record<'_>,
    frame: &Frame,
    active: &Active,
    at: Vec2,
) -> SmallVec<[Plane; ACTIVE]> {
    let view = |t: Vec2| View::new(record.target().shape(), frame, t.into());
    let (own, right, above) =
        (view(at), view(at + Vec2::x() * NUDGE), view(at + Vec2::y() * NUDGE));
    let mut planes = SmallVec::new();
    for blocker in active.iter() {
        let over = |view: &View| score(view.excess(blocker.segment, f64::INFINITY));
        let height = over(&own);
        let slope = Vec2::new(over(&right) - height, over(&above) - height) / NUDGE;
        if slope.sum().is_finite() {
            planes.push(Plane { at, height, slope });
        }
    }
    planes
}
