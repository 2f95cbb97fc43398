//! The times at which two legs are an edge: all their common time, less what is too far apart or blocked.

use seg_predicates::Rule;
use seg_predicates::number::{Constructible, Double, Sign, Signed};
use smallvec::SmallVec;

use super::barriers::{Barriers, Generators};
use super::distance::least_distance;
use super::fragments::Fragment;
use super::leg::{Bounds, Leg, Viewpoint};
use super::meetings::Meeting;
use super::number::Number;
use super::quadratic::{Motion, Quadratic};
use super::rough::{Effect, RoughRule};
use super::spell::{Period, Piece, pieces};
use super::times::Times;
use super::tree::LegTree;
use crate::kernel::{Real, Vec2};
use crate::monitor::Monitor;

/// What is the same for all pairs.
pub(super) struct Setting<'a> {
    pub(super) rule: Rule,
    pub(super) rough: RoughRule,
    /// Places and distances here are the user's times `scale`.
    pub(super) max_distance: f64,
    pub(super) scale: f64,
    pub(super) barriers: Barriers,
    pub(super) monitor: &'a Monitor<'a>,
}

/// The positions of some legs in the tree.
type Blockers = SmallVec<[usize; 8]>;

/// Two legs, during a period in which both are present.
pub(super) struct Pair<'a> {
    pub(super) setting: &'a Setting<'a>,
    pub(super) tree: &'a LegTree<'a>,
    pub(super) legs: [&'a Leg<'a>; 2],
    pub(super) period: Period,
}

impl Pair<'_> {
    /// Adds a fragment for each interval in which the two are an edge. `turns` counts the work for the monitor.
    pub(super) fn decide(&self, fragments: &mut Vec<Fragment>, turns: &mut u32) {
        let count_before = fragments.len();
        let mut blockers = None;
        if self.decide_with::<Double>(fragments, &mut blockers, turns).is_none() {
            fragments.truncate(count_before);
            self.decide_with::<Constructible>(fragments, &mut blockers, turns)
                .expect("exact numbers leave no doubt");
        }
    }

    /// `blockers` has the only legs that matter, once a search has found those.
    fn decide_with<N: Number>(
        &self,
        fragments: &mut Vec<Fragment>,
        blockers: &mut Option<Blockers>,
        turns: &mut u32,
    ) -> Option<()> {
        let mut free = Times::<N>::all_of(self.period);
        // Two points in the same place are joined, whatever else is there.
        if !self
            .pieces(self.period)
            .all(|piece| piece.stretches[0].plainly_coincides(piece.stretches[1]))
        {
            let Setting { rule, rough, barriers, monitor, .. } = self.setting;
            let root = rule.root_as::<N>();
            self.remove_too_far(&mut free)?;
            match blockers {
                Some(blockers) => {
                    for &position in blockers.iter() {
                        self.remove_blocked_by(&self.tree.legs[position], &mut free, &root)?;
                    }
                }
                None => *blockers = Some(self.remove_blocked_by_points(&mut free, &root, turns)?),
            }
            let generators =
                Generators { legs: self.legs, slab: self.tree.slab, rule: *rule, rough, root };
            barriers.remove_blocked(&generators, &mut free, &mut || monitor.allows(turns))?;
        }

        let [first, second] = self.legs.map(|leg| leg.spell);
        let tracks = [first.track.min(second.track), first.track.max(second.track)];
        let both_begin = first.begins.max(second.begins);
        for interval @ [start, end] in free.intervals() {
            let meeting = Meeting {
                tracks,
                start: start.rounded()?,
                end: end.rounded()?,
                distance: least_distance(self.legs, interval, self.setting.scale)?,
            };
            fragments.push(Fragment {
                meeting,
                may_have_begun: start.as_plain() == Some(self.period[0])
                    && self.period[0] > both_begin,
                may_go_on: end.as_plain() == Some(self.period[1]),
            });
        }
        Some(())
    }

    fn pieces(&self, period: Period) -> impl Iterator<Item = Piece<'_, 2>> {
        pieces(self.legs.map(|leg| &leg.spell), period)
    }

    /// The view from the first point during a period, and a box of the ways from there to the second.
    #[inline]
    fn view(&self, period: Period) -> (Viewpoint, Bounds) {
        let viewpoint = Viewpoint::new(self.legs[0], self.tree.slab, period);
        let spans = viewpoint.ways_to(&self.legs[1].moving_box).swept();
        (viewpoint, spans)
    }

    fn remove_too_far<N: Number>(&self, free: &mut Times<N>) -> Option<()> {
        let Setting { rough, max_distance, .. } = self.setting;
        if max_distance.is_infinite() || rough.is_near_enough(self.view(self.period).1) {
            return Some(());
        }
        let way_error = self.legs[0].error + self.legs[1].error;
        let margin = Vec2::new(way_error, way_error);
        for piece in self.pieces(self.period) {
            let [at_start, at_end] = piece.period.map(|time| {
                let [first, second] = piece.rough_places(time);
                Bounds { low: second - first - margin, high: second - first + margin }
            });
            let spans = at_start.union(at_end);
            if rough.is_too_far(spans) {
                free.remove_period(piece.period)?;
            } else if !rough.is_near_enough(spans) {
                let motion = Motion::<N, 2>::new(&piece);
                let limit = N::from_f64(*max_distance).times(&motion.denominator);
                let excess = motion.span().norm_squared() - Quadratic::Constant(limit.squared());
                excess.is(Sign::Positive).remove_from(free, piece.period)?;
            }
        }
        Some(())
    }

    /// Tries the legs that may come into the neighbourhood, those nearest to its centre first. Gives those that took
    /// any time away.
    fn remove_blocked_by_points<N: Number>(
        &self,
        free: &mut Times<N>,
        root: &N,
        turns: &mut u32,
    ) -> Option<Blockers> {
        let mut blockers = Blockers::new();
        let Some(mut period) = free.hull() else { return Some(blockers) };
        let (mut viewpoint, mut spans) = self.view(period);
        let mut walk = self.tree.walk(&viewpoint, spans.centre() * 0.5);
        while let Some((position, _)) = walk.next(self.tree, &viewpoint, period, |ways| {
            self.setting.rough.may_meet(ways.swept(), spans)
        }) {
            let third = &self.tree.legs[position];
            if self.legs.iter().any(|leg| leg.spell.track == third.spell.track) {
                continue;
            }
            if !self.setting.monitor.allows(turns) {
                *free = Times::never();
                break;
            }
            let cuts_before = free.cuts();
            self.remove_blocked_by(third, free, root)?;
            if free.cuts() == cuts_before {
                continue;
            }
            blockers.push(position);
            let Some(hull) = free.hull() else { break };
            if hull != period {
                period = hull;
                (viewpoint, spans) = self.view(period);
            }
        }
        Some(blockers)
    }

    fn remove_blocked_by<N: Number>(
        &self,
        third: &Leg<'_>,
        free: &mut Times<N>,
        root: &N,
    ) -> Option<()> {
        let Some(period) = free.hull_within(third.period) else { return Some(()) };
        let way_error = third.error + self.legs[0].error.larger(self.legs[1].error);
        // Blocked pieces that follow each other are taken away together.
        let mut blocked_since = None;
        for piece in pieces([&self.legs[0].spell, &self.legs[1].spell, &third.spell], period) {
            let effect_during = |period: Period| {
                let ways = period.map(|time| {
                    let [first, second, third] = piece.rough_places(time);
                    [first - third, second - third]
                });
                self.setting.rough.effect(ways, way_error)
            };
            let mut effect = effect_during(piece.period);
            // Only what is still free matters, and that may be a small part of the piece.
            if effect == Effect::Unsure {
                match free.hull_within(piece.period) {
                    None => effect = Effect::Misses,
                    Some(part) if part != piece.period => effect = effect_during(part),
                    Some(_) => {}
                }
            }
            if effect == Effect::Blocks {
                blocked_since.get_or_insert(piece.period[0]);
                continue;
            }
            if let Some(start) = blocked_since.take() {
                free.remove_period([start, piece.period[0]])?;
            }
            let [first, second, third] = piece.stretches;
            // A neighbourhood never holds its own generators.
            if effect == Effect::Unsure
                && !third.plainly_coincides(first)
                && !third.plainly_coincides(second)
            {
                let blocks = Motion::new(&piece).when_third_blocks(self.setting.rule, root);
                blocks.remove_from(free, piece.period)?;
            }
        }
        match blocked_since {
            Some(start) => free.remove_period([start, period[1]]),
            None => Some(()),
        }
    }
}
