//! The sweep's input: the distinct branches, and the x at which something happens to them.
//!
//! A *branch* is a piece of a conic that is the graph of a function of x. It begins and ends at its *breaks*, where the
//! conic turns back or has a pole. Conics with one curve share its branches.
//!
//! The breaks, the vertical lines and the meetings with the square's bottom and top are queued at the start. Meetings
//! of two branches are queued only once the two are neighbours on the sweep line.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use seg_predicates::number::Dyadic;
use smallvec::SmallVec;

use super::status::Place;
use crate::algebra::Real;
use crate::branch::Branch;
use crate::curves::Curves;
use crate::{AlgebraicPoint, Conic};

/// The positions of the square's bottom and top among the branches.
pub(super) const BOTTOM: usize = 0;
pub(super) const TOP: usize = 1;

pub(super) enum Event {
    /// A branch turns back, or meets the square's bottom or top.
    Branch(usize),
    /// The strand at a place meets the strand above it. The event is out of date unless the strand still has this
    /// stamp.
    Meeting { lower: Place, stamp: usize },
    /// The conic at this position has a vertical line.
    Vertical(usize),
}

/// The events that are known so far, by their x.
pub(super) type Queue = BTreeMap<Real, SmallVec<[Event; 2]>>;

/// The branches of the conics, which are named by their positions.
pub(super) struct Branches {
    curves: Curves,
    all: Vec<Branch>,
    /// For each branch, the positions of the conics that hold it.
    holders: Vec<Vec<usize>>,
    right_side: Real,
}

impl Branches {
    /// Takes the conics apart, and queues all the events but the meetings.
    pub(super) fn new(conics: &[Conic], queue: &mut Queue) -> Self {
        let curves = Curves::new();
        let all = curves.sides.to_vec();
        let mut table =
            Self { curves, all, holders: vec![Vec::new(); 2], right_side: Dyadic::from(1).into() };
        // For each curve by its address, the positions of its branches.
        let mut known = FxHashMap::default();
        for side in [BOTTOM, TOP] {
            known.insert(Arc::as_ptr(table.all[side].graphs()), side..side + 1);
        }
        for (position, conic) in conics.iter().enumerate() {
            let pieces = table.curves.pieces(conic);
            for x in &pieces.verticals {
                queue.entry(x.clone()).or_default().push(Event::Vertical(position));
            }
            let Some(graphs) = &pieces.graphs else { continue };
            let branches = known.entry(Arc::as_ptr(graphs)).or_insert_with(|| {
                let first = table.all.len();
                table.all.extend(graphs.branches());
                first..table.all.len()
            });
            table.holders.resize(table.all.len(), Vec::new());
            for branch in branches.clone() {
                table.holders[branch].push(position);
            }
        }
        for branch in TOP + 1..table.all.len() {
            table.queue_events_of(branch, queue);
        }
        table
    }

    /// Queues a branch's turning points, and its meetings with the square's bottom and top.
    fn queue_events_of(&mut self, position: usize, queue: &mut Queue) {
        let branch = self.all[position].clone();
        if branch.graphs().has_two() {
            for x in branch.graphs().breaks() {
                queue.entry(x.clone()).or_default().push(Event::Branch(position));
            }
        }
        for side in [BOTTOM, TOP] {
            for x in &self.curves.meetings(branch.graphs(), self.all[side].graphs()).xs {
                if branch.exists_at(x) && self.compare_at([position, side], x).is_eq() {
                    queue.entry(x.clone()).or_default().push(Event::Branch(position));
                }
            }
        }
    }

    pub(super) fn count(&self) -> usize {
        self.all.len()
    }

    pub(super) fn get(&self, branch: usize) -> &Branch {
        &self.all[branch]
    }

    /// The positions of the conics that hold some branches, together with the positions in `more`, in order.
    pub(super) fn conics(&self, branches: &[usize], more: &[usize]) -> Vec<usize> {
        let mut conics = more.to_vec();
        for &branch in branches {
            conics.extend(&self.holders[branch]);
        }
        conics.sort_unstable();
        conics.dedup();
        conics
    }

    /// The order of two branches at an x where both exist.
    pub(super) fn compare_at(&mut self, [first, second]: [usize; 2], x: &Real) -> Ordering {
        self.curves.compare_at(&self.all[first], &self.all[second], x)
    }

    /// The first x after the given x where a branch begins or ends, or else 1.
    fn next_break(&self, branch: usize, x: &Real) -> &Real {
        let breaks = self.all[branch].graphs().breaks();
        breaks.iter().find(|&later| later > x).unwrap_or(&self.right_side)
    }

    /// Whether a branch that exists at an x below 1 exists just after it too.
    pub(super) fn goes_on(&self, branch: usize, x: &Real) -> bool {
        let may_end = x.as_dyadic() == Some(&Dyadic::from(0))
            || self.all[branch].graphs().breaks().contains(x);
        !may_end || self.all[branch].exists_at(&x.towards(self.next_break(branch, x)))
    }

    /// False if two branches are known not to run along each other anywhere.
    pub(super) fn may_coincide(&mut self, [first, second]: [usize; 2]) -> bool {
        self.curves.meetings(self.all[first].graphs(), self.all[second].graphs()).share_a_line
    }

    /// The order, just after x, of two branches that go on from there. The order stays the same until they may meet
    /// again or one ends, so it is taken at a dyadic x before that.
    pub(super) fn compare_after(&mut self, pair: [usize; 2], x: &Real) -> Ordering {
        let [first, second] = pair.map(|branch| self.all[branch].clone());
        let meetings = self.curves.meetings(first.graphs(), second.graphs());
        let mut limit = self.next_break(pair[0], x).min(self.next_break(pair[1], x));
        if let Some(meeting) = meetings.xs.iter().find(|&later| later > x) {
            limit = limit.min(meeting);
        }
        let between = x.towards(limit);
        AlgebraicPoint::on(first, between.clone()).compare_y(&AlgebraicPoint::on(second, between))
    }

    /// The first x after the given x, and below 1, where two branches that are apart meet before either has ended.
    pub(super) fn next_meeting(&mut self, pair: [usize; 2], x: &Real) -> Option<Real> {
        let meetings = self.curves.meetings(self.all[pair[0]].graphs(), self.all[pair[1]].graphs());
        if meetings.xs.is_empty() && !meetings.share_a_line {
            return None;
        }
        let limit = self.next_break(pair[0], x).min(self.next_break(pair[1], x)).clone();
        let mut candidates = SmallVec::<[&Real; 5]>::from_iter(
            meetings.xs.iter().filter(|&later| later > x && *later <= limit),
        );
        // Curves that share a line also meet where one of them leaves that line.
        if meetings.share_a_line && limit < self.right_side {
            candidates.push(&limit);
        }
        let meet_at = |later: &&Real| {
            pair.iter().all(|&branch| self.all[branch].exists_at(later))
                && self.compare_at(pair, later).is_eq()
        };
        candidates.into_iter().find(meet_at).cloned()
    }
}
