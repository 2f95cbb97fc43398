//! The chains that no shadow hides, about the nearest first: a best-first traversal of the index.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, ChainIndex, Entry, WIDTH};
use seg_predicates::{Point, Rect};

use super::occluders::Occluders;
use crate::engine::obstacles::LocalList;
use crate::kernel::{
    Boxes, Lanes, Outline, Real, Vec2, children_but, gaps_to, least, only, set_bits,
};

/// The order need not be strict. A child whose squared distance is within this factor of the least goes
/// ahead, which saves a turn of the heap.
const LEEWAY: f64 = 2.0;

/// To try this many shadows takes about as long as the rest of an entry's turn.
const SHADOWS_AN_ENTRY: usize = 32;

/// The children of one branch, which meet each shadow all at once.
struct Siblings<'a> {
    parent: &'a Branch,
    /// At most their squared distances.
    gaps: [f64; WIDTH],
    /// A bit for each that is left, and how many shadows those have met.
    left: u64,
    tested: usize,
}

pub(super) struct Frontier<'a> {
    index: &'a ChainIndex<'a>,
    pub(super) origin: Point,
    /// The site whose chains are passed over.
    site: u32,
    /// Other sites of which no more chains are wanted.
    pub(super) passed: Vec<u32>,
    /// The window of the local list that it started from. Until the rest of the tree is needed, its root
    /// waits at the squared distance of that window's border.
    window: Option<Rect>,
    rest: Option<(f64, &'a Branch)>,
    /// Branches that are expanded before anything else, each with at most its squared distance.
    due: Vec<(f64, &'a Branch)>,
    siblings: Vec<Siblings<'a>>,
    /// A [`key`] for each of those that has any left.
    heap: BinaryHeap<Reverse<u64>>,
    /// How many entries have had a turn since the start, of which those that meet many shadows count for more.
    pub(super) effort: usize,
}

/// Orders siblings by the leading bits of a squared distance that none is below, and then the latest first.
#[inline(always)]
fn key(gap: f64, position: usize) -> Reverse<u64> {
    Reverse(gap.to_bits() >> 32 << 32 | u64::from(!(position as u32)))
}

#[inline(always)]
fn gap_and_position(Reverse(key): Reverse<u64>) -> (f64, usize) {
    (f64::from_bits(key >> 32 << 32), !(key as u32) as usize)
}

impl<'a> Frontier<'a> {
    pub(super) fn new(index: &'a ChainIndex<'a>) -> Self {
        let (site, passed, window, rest, due, siblings, heap, effort) = Default::default();
        let origin = Point::ORIGIN;
        Self { index, origin, site, passed, window, rest, due, siblings, heap, effort }
    }

    /// Starts anew from a point, for all but one site.
    #[inline(always)]
    pub(super) fn start<S: Simd>(
        &mut self,
        simd: S,
        origin: Point,
        site: u32,
        near: &'a LocalList,
        occluders: &Occluders,
    ) {
        (self.origin, self.site, self.window, self.rest) = (origin, site, None, None);
        self.effort = 0;
        self.passed.clear();
        self.due.clear();
        self.siblings.clear();
        self.heap.clear();
        let Some(Entry::Branch(root)) = self.index.root() else { return };
        let room = near.room(origin, Vec2::ZERO).larger(0.0);
        if room > 0.0 {
            for branch in near.branches() {
                self.expand(simd, branch, 0.0, occluders);
            }
            // From here on, the leaves in the window have been met.
            self.window = near.window();
        }
        self.rest = Some((room * room, self.index.branch(root)));
    }

    /// The next chain, unless all that is left is hidden, by shadows or as a last test finds.
    #[inline(always)]
    pub(super) fn next<S: Simd>(
        &mut self,
        simd: S,
        occluders: &Occluders,
        is_hidden: impl Fn(Entry) -> bool,
    ) -> Option<u32> {
        loop {
            while let Some((gap, branch)) = self.due.pop() {
                self.expand(simd, branch, gap, occluders);
            }
            let nearest = self.heap.peek().map_or(f64::INFINITY, |&top| gap_and_position(top).0);
            if let Some((gap, root)) = self.rest.take_if(|rest| rest.0 <= nearest) {
                if !occluders.horizon.hides_beyond(gap) {
                    self.due.push((gap, root));
                }
                continue;
            }
            if self.heap.is_empty() || occluders.horizon.hides_beyond(nearest) {
                return None;
            }
            self.effort += 1 + occluders.shadows.len() / SHADOWS_AN_ENTRY;
            if let Some((place, entry, gap)) = self.pop(simd, occluders)
                && self.is_due(simd, occluders, place, entry, gap)
                && !is_hidden(entry)
            {
                match entry {
                    Entry::Chain(chain) => return Some(chain),
                    Entry::Branch(branch) => self.due.push((gap, self.index.branch(branch))),
                }
            }
        }
    }

    /// Gives the nearest siblings a turn. If one of them is next, this takes it, with its place and its gap.
    #[inline(always)]
    fn pop<S: Simd>(&mut self, simd: S, occluders: &Occluders) -> Option<([usize; 2], Entry, f64)> {
        let (nearest, position) = gap_and_position(*self.heap.peek()?);
        let (mut top, siblings) = (self.heap.peek_mut()?, &mut self.siblings[position]);
        let (shadows, tested) = (&occluders.shadows, siblings.tested);
        if tested < shadows.len() {
            let boxes = Boxes::new(simd, siblings.parent, self.origin);
            siblings.left = shadows.unhidden(&boxes, siblings.parent, siblings.left, tested);
            siblings.tested = shadows.len();
        }
        if siblings.left == 0 {
            PeekMut::pop(top);
            return None;
        }
        let (gap, lane) =
            least(only(siblings.left, Lanes::load_array_ref(simd, &siblings.gaps), f64::INFINITY));
        if gap > LEEWAY * nearest + f64::MIN_POSITIVE {
            *top = key(gap, position);
            return None;
        }
        siblings.left &= !(1 << lane);
        if siblings.left == 0 {
            PeekMut::pop(top);
        }
        Some(([position, lane], siblings.parent.child(lane), gap))
    }

    /// Looks at an entry's hull, if it has one that is tighter than its box. False if that is hidden or
    /// passed over, or if it is much further away, and then the entry is put back.
    #[inline(always)]
    fn is_due<S: Simd>(
        &mut self,
        simd: S,
        occluders: &Occluders,
        [position, lane]: [usize; 2],
        entry: Entry,
        gap: f64,
    ) -> bool {
        let (index, siblings) = (self.index, &mut self.siblings[position]);
        if self.passed.contains(&siblings.parent.sites()[lane]) {
            return false;
        }
        let path = match entry {
            Entry::Chain(_) if siblings.parent.segments() >> lane & 1 == 1 => None,
            Entry::Chain(chain) => Some(index.path(index.chain(chain))),
            Entry::Branch(branch) => index.hull(index.branch(branch)),
        };
        let Some(path) = path else { return true };
        let hull = Outline::new(simd, path, self.origin);
        if occluders.shadows.hides(&hull) {
            return false;
        }
        let own = gaps_to([hull.starts, hull.ends]).reduce_min();
        if own <= 2.0 * LEEWAY * gap
            || matches!(entry, Entry::Branch(_)) && hull.may_surround(Vec2::ZERO)
        {
            return true;
        }
        (siblings.left, siblings.gaps[lane]) = (siblings.left | 1 << lane, own);
        self.heap.push(key(own, position));
        false
    }

    /// Adds the children that no shadow hides, of a branch that is at least `gap` away, squared.
    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, parent: &'a Branch, gap: f64, occluders: &Occluders) {
        let (boxes, mut left) =
            (Boxes::new(simd, parent, self.origin), children_but(simd, parent, [self.site; 2]));
        if let Some(window) = self.window
            && parent.height() == 1
        {
            left &= !Boxes::new(simd, parent, Point::ORIGIN).meeting(window);
        }
        let (mut gaps, shadows) = (boxes.gaps([Vec2::ZERO; 2]), &occluders.shadows);
        left &= !occluders.horizon.hides_each(gaps);
        // No shadow hides a box around the origin, and so that need not wait for its turn.
        if !parent.is_leaf() {
            for lane in set_bits(left & gaps.simd_eq(0.0).to_bitmask()) {
                let child = self.index.branch(parent.child(lane).position());
                if self.index.hull(child).is_none() {
                    self.due.push((gap, child));
                    left &= !(1 << lane);
                }
            }
        }
        if left != 0 {
            left = shadows.unhidden(&boxes, parent, left, 0);
        }
        if left == 0 {
            return;
        }
        gaps = gaps.max(gap);
        if parent.segments() != 0 {
            gaps = gaps.max(only(parent.segments().into(), gaps_to(boxes.0), 0.0));
        }
        self.heap.push(key(only(left, gaps, f64::INFINITY).reduce_min(), self.siblings.len()));
        self.siblings.push(Siblings { parent, gaps: gaps.to_array(), left, tested: shadows.len() });
    }
}
