//! Cutting time into slabs, and putting together what is found in them.
//!
//! A slab costs about as much as the skeleton of still points does, for the points that are present in it. So slabs should
//! be long, but not so long that the legs' boxes overlap much. Time is halved, at the median of its fixes, while
//!
//! 1. the spells have many fixes each, or
//! 2. many more spells are present at some time than on average, or
//! 3. a sample of the legs shows that many others come near to each.
//!
//! The first two end when few fixes are left in the slab. The third ends when the points move less, as seen from each
//! other, than they are apart or than their rounding. Where time is cut changes no result.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::candidates::decide_source;
use super::fragments::{Fragment, join, pair_count};
use super::leg::{Leg, MovingBox, Viewpoint};
use super::meetings::Meeting;
use super::pair::Setting;
use super::spell::{Period, Spell, common_period, middle_of};
use super::tree::LegTree;
use crate::kernel::Vec2;

/// A slab has at most this many fixes for each spell, on average.
const MOST_FIXES_A_SPELL: usize = 32;

/// A slab has at most this many times as many spells as are present on average, unless it has [few](FEW_SPELLS).
const MOST_TURNOVER: f64 = 4.0;

/// Among so few spells, all pairs cost little.
const FEW_SPELLS: usize = 12;

/// A slab is crowded if on average more than this many legs come nearer to a leg than they move, as seen from it.
const MOST_PASSING: usize = 4;

/// One leg in this many is in the sample, which has at least as many legs if there are so many.
const SAMPLE_STEP: usize = 16;

/// The median of the fixes' times is taken from at most about this many.
const TIMES_IN_SAMPLE: usize = 255;

/// Time is halved at most this often, which bounds the stack. Halving goes deeper than 100 only for contrived times.
const MOST_DEPTH: usize = 200;

/// How many sources one thread takes at a time.
const SOURCES_A_TASK: usize = 256;

/// The steps of progress that all the slabs share.
const STEPS: usize = 1 << 24;

/// All the meetings of some spells, in any order. They are incomplete if the monitor has an error.
pub(super) fn find_meetings(setting: &Setting<'_>, spells: Vec<Spell<'_>>) -> Vec<Meeting> {
    let mut period = [f64::INFINITY, f64::NEG_INFINITY];
    for [start, end] in spells.iter().map(Spell::period) {
        period = [period[0].min(start), period[1].max(end)];
    }
    setting.monitor.expect(STEPS);
    let slabs = Slabs { setting, complete: Mutex::default() };
    let at_ends = slabs.solve(spells, Slab { period, steps: STEPS, depth: 0 });
    let mut meetings = slabs.complete.into_inner().unwrap_or_else(PoisonError::into_inner);
    meetings.extend(at_ends.iter().map(|fragment| fragment.meeting));
    meetings
}

struct Slabs<'a> {
    setting: &'a Setting<'a>,
    complete: Mutex<Vec<Meeting>>,
}

#[derive(Clone, Copy)]
struct Slab {
    period: Period,
    /// Its share of the progress.
    steps: usize,
    depth: usize,
}

impl Slabs<'_> {
    /// Finds the meetings in a slab, and gives those that may go on beyond it. Each spell has just the stretches that
    /// have time in the slab.
    fn solve(&self, spells: Vec<Spell<'_>>, slab: Slab) -> Vec<Fragment> {
        if spells.len() < 2 || self.setting.monitor.check().is_err() {
            self.setting.monitor.advance(slab.steps, 0);
            return Vec::new();
        }
        let cut = if slab.depth < MOST_DEPTH { cut_of(&spells, slab.period) } else { None };
        if let Some(cut) = cut
            && (has_many_fixes(&spells) || has_high_turnover(&spells, slab.period))
        {
            return self.solve_halves(spells, slab, cut);
        }
        let tree = LegTree::new(slab.period, Leg::all_of(&spells, slab.period));
        if let Some(cut) = cut
            && spells.len() > FEW_SPELLS
            && self.setting.rough.rules_out_pairs()
            && is_crowded(&tree)
        {
            drop(tree);
            return self.solve_halves(spells, slab, cut);
        }
        self.keep_complete(self.fragments_of(&tree, slab.steps), slab.period)
    }

    fn solve_halves(&self, spells: Vec<Spell<'_>>, slab: Slab, cut: f64) -> Vec<Fragment> {
        let [earlier, later] = [[slab.period[0], cut], [cut, slab.period[1]]].map(|period| {
            let spells = Vec::from_iter(spells.iter().filter_map(|spell| spell.during(period)));
            (spells, Slab { period, steps: slab.steps / 2, depth: slab.depth + 1 })
        });
        drop(spells);
        let (mut fragments, later_fragments) =
            rayon::join(|| self.solve(earlier.0, earlier.1), || self.solve(later.0, later.1));
        fragments.extend(later_fragments);
        self.keep_complete(fragments, slab.period)
    }

    /// The fragments of all the pairs in one slab.
    fn fragments_of(&self, tree: &LegTree<'_>, steps: usize) -> Vec<Fragment> {
        let monitor = self.setting.monitor;
        let all = Mutex::new(Vec::new());
        let task_count = tree.legs.len().div_ceil(SOURCES_A_TASK);
        (0..task_count).into_par_iter().for_each(|task| {
            let (mut fragments, mut turns) = (Vec::new(), 0);
            let first = task * SOURCES_A_TASK;
            let sources = first..tree.legs.len().min(first + SOURCES_A_TASK);
            for source in sources.clone() {
                decide_source(self.setting, tree, source, &mut fragments, &mut turns);
                if source + 1 == sources.end || fragments.len() >= SOURCES_A_TASK * FEW_SPELLS {
                    let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
                    self.collect(&mut all, &mut fragments);
                }
            }
            monitor.advance(steps / task_count, 0);
        });
        all.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Moves some new fragments to those of their slab, and stops the work if they show that there are too many meetings.
    ///
    /// Two counts are never too high: that of the fragments which surely begin a meeting, and that of one slab's pairs.
    fn collect(&self, all: &mut Vec<Fragment>, new: &mut Vec<Fragment>) {
        let monitor = self.setting.monitor;
        monitor.advance(0, new.iter().filter(|fragment| !fragment.may_have_begun).count());
        if all.len() + new.len() > all.capacity() && !monitor.has_room(all.len()) {
            join(all);
            monitor.require_room(pair_count(all));
            all.reserve(all.len());
        }
        all.append(new);
    }

    /// Joins the fragments of a period, keeps those that are whole meetings, and gives the others.
    fn keep_complete(&self, mut fragments: Vec<Fragment>, [start, end]: Period) -> Vec<Fragment> {
        join(&mut fragments);
        let mut complete = self.complete.lock().unwrap_or_else(PoisonError::into_inner);
        fragments.retain(|&Fragment { meeting, may_have_begun, may_go_on }| {
            let is_at_end =
                may_have_begun && meeting.start == start || may_go_on && meeting.end == end;
            if !is_at_end {
                complete.push(meeting);
            }
            is_at_end
        });
        self.setting.monitor.require_room(complete.len());
        fragments
    }
}

/// Where to halve a slab: about at the median of the fixes strictly inside it, or else in its middle.
fn cut_of(spells: &[Spell<'_>], [start, end]: Period) -> Option<f64> {
    let inside = spells.iter().map(|spell| {
        let fixes = spell.fixes;
        let first = usize::from(fixes[0].time <= start);
        &fixes[first..fixes.len() - usize::from(fixes[fixes.len() - 1].time >= end)]
    });
    // Spells that are in step would meet a regular sample at the same time. So the steps vary, by a fixed seed.
    let mean_step = inside.clone().map(<[_]>::len).sum::<usize>() / TIMES_IN_SAMPLE;
    let mut rng = fastrand::Rng::with_seed(0);
    let (mut times, mut next) = (Vec::new(), 0);
    for fixes in inside {
        while let Some(fix) = fixes.get(next) {
            times.push(fix.time);
            next += 1 + rng.usize(0..=2 * mean_step);
        }
        next -= fixes.len();
    }
    if times.is_empty() {
        return middle_of([start, end]);
    }
    let median = times.len() / 2;
    Some(*times.select_nth_unstable_by(median, f64::total_cmp).1)
}

fn has_many_fixes(spells: &[Spell<'_>]) -> bool {
    spells.iter().map(|spell| spell.fixes.len()).sum::<usize>() > MOST_FIXES_A_SPELL * spells.len()
}

fn has_high_turnover(spells: &[Spell<'_>], slab: Period) -> bool {
    let periods = spells.iter().filter_map(|spell| common_period(spell.period(), slab));
    let mean_present = periods.map(|[start, end]| end - start).sum::<f64>() / (slab[1] - slab[0]);
    spells.len() > FEW_SPELLS && spells.len() as f64 > MOST_TURNOVER * mean_present
}

fn is_crowded(tree: &LegTree<'_>) -> bool {
    let sample = tree.legs.iter().step_by((tree.legs.len() / SAMPLE_STEP).clamp(1, SAMPLE_STEP));
    let mut passings_left = MOST_PASSING * sample.len();
    for leg in sample {
        let viewpoint = Viewpoint::new(leg, tree.slab, leg.period);
        let comes_near =
            |ways: &MovingBox| ways.swept().gap_squared(Vec2::ZERO) < ways.swept().width().powi(2);
        let mut walk = tree.walk(&viewpoint, Vec2::ZERO);
        while let Some((position, ways)) = walk.next(tree, &viewpoint, leg.period, comes_near) {
            let other = &tree.legs[position];
            // The margins make a box twice as wide as the two errors, and no halving lessens that.
            let moves = ways.swept().width() > 4.0 * (leg.error + other.error);
            if moves && other.spell.track != leg.spell.track {
                if passings_left == 0 {
                    return true;
                }
                passings_left -= 1;
            }
        }
    }
    false
}
