//! The legs that may be joined to one leg, which is the *source*.
//!
//! A walk goes through the tree from the source, nearer nodes first. Each leg that it meets, and that is present all the
//! time, becomes an *occluder*. A node is skipped if one occluder [hides](RoughRule::hides) it all the time.
//!
//! An occluder hides little while it sweeps past the source. So if many legs do that, the walk gives up, and starts anew
//! for each half of its period. Of two legs, the source is the one that is shorter in time, or else moves further. So a
//! fast point among slow ones halves its own time, and not theirs.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::fragments::Fragment;
use super::leg::{Bounds, Leg, MovingBox, Viewpoint};
use super::pair::{Pair, Setting};
use super::rough::RoughRule;
use super::spell::{Period, common_period, middle_of};
use super::tree::LegTree;
use crate::kernel::Vec2;

/// A walk gives up when more candidates than this sweep past the source.
const MOST_SWEEPING: usize = 24;

/// The most occluders of one walk, which bounds the cost of a node. Only thin lenses, and points around a ring, need so
/// many.
const MOST_OCCLUDERS: usize = 96;

/// A leg is no new occluder if it is within this part of a shadow's width from an old one. It would hide little more.
const SAME_OCCLUDER: f64 = 0.125;

/// Finds the fragments of the pairs that one leg is the source of.
pub(super) fn decide_source(
    setting: &Setting<'_>,
    tree: &LegTree<'_>,
    source: usize,
    fragments: &mut Vec<Fragment>,
    turns: &mut u32,
) {
    let mut periods: SmallVec<[Period; 8]> = smallvec![tree.legs[source].period];
    while let Some(period) = periods.pop()
        && setting.monitor.allows(turns)
    {
        let middle = middle_of(period).filter(|_| setting.rough.rules_out_pairs());
        let source_leg = tree.legs[source].during(period);
        match (candidates(&setting.rough, tree, source, &source_leg, middle.is_some()), middle) {
            (Some(candidates), _) => {
                for (target, _) in candidates {
                    let legs = [&source_leg, &tree.legs[target]];
                    if let Some(period) = common_period(period, legs[1].period)
                        && setting.monitor.allows(turns)
                    {
                        Pair { setting, tree, legs, period }.decide(fragments, turns);
                    }
                }
            }
            (None, Some(middle)) => periods.extend([[middle, period[1]], [period[0], middle]]),
            (None, None) => unreachable!("a walk gives up only if it may"),
        }
    }
}

/// The candidates of a part of a source, each with the ways to it, unless the walk gives up.
fn candidates(
    rough: &RoughRule,
    tree: &LegTree<'_>,
    source: usize,
    part: &Leg<'_>,
    may_give_up: bool,
) -> Option<Vec<(usize, MovingBox)>> {
    let (source_leg, period) = (&tree.legs[source], part.period);
    let viewpoint = Viewpoint::new(part, tree.slab, period);
    let mut occluders = SmallVec::<[MovingBox; 16]>::new();
    let may_be_seen = |occluders: &[MovingBox], ways: &MovingBox| {
        !rough.is_too_far(ways.swept())
            && !occluders.iter().any(|occluder| rough.hides(occluder, ways))
    };
    let mut candidates = Vec::new();
    let mut sweeping = 0;
    let mut walk = tree.walk(&viewpoint, Vec2::ZERO);
    while let Some((position, ways)) =
        walk.next(tree, &viewpoint, period, |ways| may_be_seen(&occluders, ways))
    {
        let leg = &tree.legs[position];
        if leg.spell.track == source_leg.spell.track {
            continue;
        }
        if leg.period[0] <= period[0]
            && period[1] <= leg.period[1]
            && is_worth_keeping(rough, &occluders, &ways)
        {
            occluders.push(ways);
        }
        if order_as_source(source_leg, leg).then(source.cmp(&position)).is_lt() {
            candidates.push((position, ways));
            sweeping += usize::from(sweeps_past([part, leg], ways.swept()));
            if may_give_up && sweeping > MOST_SWEEPING {
                return None;
            }
        }
    }
    // An occluder may hide a candidate that was met before it.
    candidates.retain(|(_, ways)| may_be_seen(&occluders, ways));
    Some(candidates)
}

/// Which of two legs is the source of their pair: the lesser.
fn order_as_source(first: &Leg<'_>, second: &Leg<'_>) -> Ordering {
    let duration = |leg: &Leg<'_>| leg.period[1] - leg.period[0];
    let way = |leg: &Leg<'_>| leg.moving_box.swept().width();
    (duration(first).total_cmp(&duration(second))).then_with(|| way(second).total_cmp(&way(first)))
}

/// Whether one leg goes further past another than it is away, so that half the time would give a much smaller box.
///
/// That ceases after a few halvings, unless the two nearly meet. Even then it ceases once the way is within the width of
/// the other's box, which is never less than its error.
fn sweeps_past([source, other]: [&Leg<'_>; 2], ways: Bounds) -> bool {
    let straying = 2.0 * source.error + other.moving_box.width();
    let way = ways.width() - straying;
    way > straying && way * way > ways.gap_squared(Vec2::ZERO)
}

fn is_worth_keeping(rough: &RoughRule, occluders: &[MovingBox], ways: &MovingBox) -> bool {
    let [at_start, at_end] = ways.0.map(|ways| ways.gap_squared(Vec2::ZERO));
    let least_gap = (SAME_OCCLUDER * rough.shadow_width()).powi(2) * at_start.min(at_end);
    let is_new = |old: &MovingBox| {
        let differs = |(old, new): (&Bounds, &Bounds)| {
            (old.low - new.low).square().max((old.high - new.high).square()) > least_gap
        };
        old.0.iter().zip(&ways.0).any(differs)
    };
    least_gap > 0.0 && occluders.len() < MOST_OCCLUDERS && occluders.iter().all(is_new)
}
