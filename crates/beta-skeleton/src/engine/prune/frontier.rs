//! The entries of the index that no shadow hides, nearest first: a best-first traversal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, Entry, WIDTH};
use seg_predicates::{Point, Rect};

use super::horizon::Horizon;
use super::shadow::{HalfPlane, Shadow};
use crate::engine::kernel::{Boxes, Lanes, Real, Vec2, bounds, children_but, gaps_to, least, only};
use crate::engine::obstacles::LocalList;

/// The children of one branch, which meet each shadow all at once.
struct Siblings<'a> {
    parent: &'a Branch,
    /// At most their squared distances.
    gaps: [f64; WIDTH],
    /// A bit for each that is left, and how many shadows those have met.
    left: u64,
    tested: usize,
}

/// An entry whose turn has come.
pub(super) struct Turn {
    pub(super) entry: Entry,
    /// At most its squared distance.
    pub(super) gap: f64,
    /// Its siblings' position, and its own among them.
    place: [usize; 2],
}

pub(crate) struct Frontier<'a> {
    origin: Point,
    site: u32,
    /// The window of the local list that it started from, and the tree that holds the rest.
    window: Option<Rect>,
    rest: Option<(f64, &'a Branch)>,
    siblings: Vec<Siblings<'a>>,
    /// The keys of those that have any left.
    heap: BinaryHeap<Reverse<u64>>,
}

impl Default for Frontier<'_> {
    fn default() -> Self {
        Self {
            origin: Point::ORIGIN,
            site: 0,
            window: None,
            rest: None,
            siblings: Vec::new(),
            heap: BinaryHeap::new(),
        }
    }
}

/// Orders siblings by the leading bits of their least squared distance, and then the latest first.
#[inline(always)]
fn key(gap: f64, position: usize) -> Reverse<u64> {
    Reverse(gap.to_bits() >> 32 << 32 | u64::from(!(position as u32)))
}

impl<'a> Frontier<'a> {
    /// Starts anew from a point, for all but one site. The local list comes first, and the way down from
    /// the root is taken only if the horizon lies beyond that.
    #[inline(always)]
    pub(super) fn start<S: Simd>(
        &mut self,
        simd: S,
        origin: Point,
        site: u32,
        near: &'a LocalList,
        root: &'a Branch,
    ) {
        (self.origin, self.site, self.window, self.rest) = (origin, site, None, None);
        self.siblings.clear();
        self.heap.clear();
        let room = near.room(origin, Vec2::ZERO);
        if room > 0.0 {
            for branch in near.branches() {
                self.expand(simd, branch, 0.0);
            }
            (self.window, self.rest) = (near.window(), Some((room * room, root)));
        } else {
            self.expand(simd, root, 0.0);
        }
    }

    /// Adds the children of a branch that is at least `gap` away, squared.
    #[inline(always)]
    pub(super) fn expand<S: Simd>(&mut self, simd: S, parent: &'a Branch, gap: f64) {
        let boxes = Boxes::new(simd, parent, self.origin);
        let mut gaps = boxes.gaps([Vec2::ZERO; 2]).max(gap);
        if parent.segments() != 0 {
            gaps = gaps.max(only(parent.segments().into(), gaps_to(boxes.0), 0.0));
        }
        let mut left = children_but(simd, parent, [self.site; 2]);
        if parent.height() == 1
            && let Some(window) = self.window
        {
            let [lows, highs] = Boxes::new(simd, parent, Point::ORIGIN).corners();
            let (low, high) = (window.min(), window.max());
            left &= (lows.x.simd_gt(high.x())
                | lows.y.simd_gt(high.y())
                | highs.x.simd_lt(low.x())
                | highs.y.simd_lt(low.y()))
            .to_bitmask();
        }
        self.heap.push(key(gaps.reduce_min(), self.siblings.len()));
        self.siblings.push(Siblings { parent, gaps: gaps.to_array(), left, tested: 0 });
    }

    /// Puts an entry back that is further away than it seemed.
    pub(super) fn defer(&mut self, turn: &Turn, gap: f64) {
        let [position, lane] = turn.place;
        let siblings = &mut self.siblings[position];
        self.heap.push(key(gap, position));
        siblings.left |= 1 << lane;
        siblings.gaps[lane] = gap;
    }

    #[inline(always)]
    pub(super) fn next<S: Simd>(
        &mut self,
        simd: S,
        shadows: &[Shadow],
        horizon: &Horizon,
    ) -> Option<Turn> {
        loop {
            if let Some((gap, root)) = self.rest
                && self.heap.peek().is_none_or(|top| top.0 >= key(gap, 0).0 >> 32 << 32)
            {
                if horizon.hides_beyond(gap) {
                    return None;
                }
                self.rest = None;
                self.expand(simd, root, gap);
            }
            let mut top = self.heap.peek_mut()?;
            let (Reverse(own), position) = (*top, !(top.0 as u32) as usize);
            if horizon.hides_beyond(f64::from_bits(own >> 32 << 32)) {
                return None;
            }
            let siblings = &mut self.siblings[position];
            siblings.test(simd, self.origin, shadows);
            let gaps = Lanes::load_array_ref(simd, &siblings.gaps);
            let (gap, lane) = least(only(siblings.left, gaps, f64::INFINITY));
            if siblings.left == 0 || horizon.hides_beyond(gap) {
                PeekMut::pop(top);
                continue;
            }
            // The order need not be strict, and a child that is nearly as near saves a turn of the heap.
            if gap > 2.0 * f64::from_bits(own | u64::from(u32::MAX)) {
                *top = key(gap, position);
                continue;
            }
            siblings.left &= !(1 << lane);
            if siblings.left == 0 {
                PeekMut::pop(top);
            } else if !siblings.parent.is_leaf() {
                *top = key(only(siblings.left, gaps, f64::INFINITY).reduce_min(), position);
            }
            return Some(Turn { entry: siblings.parent.child(lane), gap, place: [position, lane] });
        }
    }
}

impl Siblings<'_> {
    /// Drops those that a new shadow hides.
    #[inline(always)]
    fn test<S: Simd>(&mut self, simd: S, origin: Point, shadows: &[Shadow]) {
        let new = &shadows[std::mem::replace(&mut self.tested, shadows.len())..];
        if new.is_empty() {
            return;
        }
        let boxes = Boxes::new(simd, self.parent, origin);
        let [starts, ends] = boxes.0;
        let error = bounds::shadow(starts.size().larger(ends.size()));
        let are_segments = self.left & !u64::from(self.parent.segments()) == 0;
        for shadow in new {
            let mut highest = Lanes::splat(simd, f64::NEG_INFINITY);
            for &HalfPlane { normal, offset } in shadow.planes() {
                let (a, b) = (starts.x * normal.x, ends.x * normal.x);
                let (c, d) = (starts.y * normal.y, ends.y * normal.y);
                let height =
                    if are_segments { (a + c).larger(b + d) } else { a.larger(b) + c.larger(d) };
                highest = highest.larger(height - offset);
            }
            self.left &= !highest.simd_lt(-error).to_bitmask();
        }
    }
}
