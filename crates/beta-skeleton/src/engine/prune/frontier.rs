//! The chains that no shadow hides, about the nearest first: a best-first traversal of the index.
//!
//! An entry's *gap* is a number that is not above its squared distance from the origin. The children of a branch wait
//! together, as *siblings*, so that one instruction tries a shadow on all of them. A heap orders the groups of siblings
//! by a gap that none of their members is below. Each turn does this:
//!
//! 1. Take the nearest group. If it is beyond the horizon, so is everything else, and the traversal ends.
//! 2. Try the shadows that were cast since the group's last turn, and drop the siblings that they hide.
//! 3. Take the nearest sibling that is left. If it has a hull, try the shadows on the hull too. Try the panorama on
//!    either.
//! 4. If the sibling is a chain, give it out. If it is a branch, its children become a new group.
//!
//! The traversal starts from the leaves of a [`LocalList`]. The root waits with the gap of the border of that list's
//! window, and so is seldom opened. The order only steers: an entry is dropped only if it is proved to be hidden.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, ChainIndex, Entry, WIDTH};
use seg_predicates::{Point, Rect};

use super::occluders::Occluders;
use crate::engine::obstacles::LocalList;
use crate::kernel::{
    Boxes, Lanes, Outline, Real, Vec2, children_of_other_sites, least, least_squared_distances,
    only, set_bits,
};

/// The order need not be strict. A sibling whose gap is within this factor of its group's key goes ahead, which saves a
/// turn of the heap.
const LEEWAY: f64 = 2.0;

/// An entry is put back if its hull's gap is more than this many times its box's gap.
const HULL_LEEWAY: f64 = 2.0 * LEEWAY;

/// To try this many shadows counts as much effort as the rest of an entry's turn.
const SHADOWS_AS_ONE_ENTRY: usize = 32;

/// The children of one branch.
struct Siblings<'a> {
    parent: &'a Branch,
    gaps: [f64; WIDTH],
    /// A bit for each child that has been neither taken nor hidden.
    waiting: u64,
    /// How many shadows the waiting children have been tried against.
    shadows_tried: usize,
}

/// A branch whose children are yet to be added, and its gap.
struct Unopened<'a> {
    branch: &'a Branch,
    gap: f64,
}

/// A sibling that has been taken from its group.
#[derive(Clone, Copy)]
struct Taken {
    entry: Entry,
    gap: f64,
    /// The position of its group among all groups, and its lane there.
    group: usize,
    lane: usize,
}

/// A group of siblings on the heap, in one word. The high half is the leading bits of a gap, which rounds that gap
/// down. The low half is the group's position, inverted so that the latest group wins a tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(Reverse<u64>);

impl Key {
    /// The key of a group. The gap must not be negative, so that its bits have its order.
    #[inline(always)]
    fn new(gap: f64, group: usize) -> Self {
        Self(Reverse(gap.to_bits() >> 32 << 32 | u64::from(!(group as u32))))
    }

    #[inline(always)]
    fn gap(self) -> f64 {
        let Self(Reverse(bits)) = self;
        f64::from_bits(bits >> 32 << 32)
    }

    #[inline(always)]
    fn group(self) -> usize {
        let Self(Reverse(bits)) = self;
        !(bits as u32) as usize
    }
}

pub(super) struct Frontier<'a> {
    index: &'a ChainIndex<'a>,
    pub(super) origin: Point,
    /// The source's site, whose chains are passed over.
    site: u32,
    /// Other sites of which no more chains are wanted.
    pub(super) skipped_sites: Vec<u32>,
    /// The window of the local list that the traversal started from. The leaves that meet it have been added.
    window: Option<Rect>,
    /// The root, until what lies beyond the window is needed.
    root: Option<Unopened<'a>>,
    /// The branches that are opened before the next turn.
    due: Vec<Unopened<'a>>,
    groups: Vec<Siblings<'a>>,
    /// A key for each group that has any sibling waiting.
    heap: BinaryHeap<Key>,
    /// How many turns there have been since the start. A turn with many shadows counts for more than one.
    pub(super) effort: usize,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(index: &'a ChainIndex<'a>) -> Self {
        Self {
            index,
            origin: Point::ORIGIN,
            site: 0,
            skipped_sites: Vec::new(),
            window: None,
            root: None,
            due: Vec::new(),
            groups: Vec::new(),
            heap: BinaryHeap::new(),
            effort: 0,
        }
    }

    /// Starts anew from an origin, for the chains of every site except `site`.
    #[inline(always)]
    pub(super) fn start<S: Simd>(
        &mut self,
        simd: S,
        origin: Point,
        site: u32,
        near: &'a LocalList,
        occluders: &Occluders,
    ) {
        self.origin = origin;
        self.site = site;
        self.window = None;
        self.root = None;
        self.effort = 0;
        self.skipped_sites.clear();
        self.due.clear();
        self.groups.clear();
        self.heap.clear();
        let Some(Entry::Branch(root)) = self.index.root() else { return };
        let room = near.room(origin, Vec2::ZERO).larger(0.0);
        if room > 0.0 {
            for branch in near.branches() {
                self.open(simd, Unopened { branch, gap: 0.0 }, occluders);
            }
            // This is set only now, since `open` leaves out the leaves that meet the window.
            self.window = near.window();
        }
        self.root = Some(Unopened { branch: self.index.branch(root), gap: room * room });
    }

    /// The next chain, unless all that is left is hidden. `is_hidden` is a last test for an entry that no shadow hides.
    #[inline(always)]
    pub(super) fn next<S: Simd>(
        &mut self,
        simd: S,
        occluders: &Occluders,
        is_hidden: impl Fn(Entry) -> bool,
    ) -> Option<u32> {
        loop {
            while let Some(branch) = self.due.pop() {
                self.open(simd, branch, occluders);
            }
            let nearest = self.heap.peek().map_or(f64::INFINITY, |key| key.gap());
            if let Some(root) = self.root.take_if(|root| root.gap <= nearest) {
                if !occluders.horizon.hides_beyond(root.gap) {
                    self.due.push(root);
                }
                continue;
            }
            if self.heap.is_empty() || occluders.horizon.hides_beyond(nearest) {
                return None;
            }
            self.effort += 1 + occluders.shadows.len() / SHADOWS_AS_ONE_ENTRY;
            if let Some(taken) = self.take_nearest(simd, occluders)
                && self.passes_by_hull(simd, occluders, taken)
                && !is_hidden(taken.entry)
            {
                match taken.entry {
                    Entry::Chain(chain) => return Some(chain),
                    Entry::Branch(branch) => self
                        .due
                        .push(Unopened { branch: self.index.branch(branch), gap: taken.gap }),
                }
            }
        }
    }

    /// Tries the new shadows on the nearest group, and takes its nearest sibling. Gives `None` if no sibling is left,
    /// or if the nearest is so far away that the group must wait again.
    #[inline(always)]
    fn take_nearest<S: Simd>(&mut self, simd: S, occluders: &Occluders) -> Option<Taken> {
        let mut top = self.heap.peek_mut()?;
        let (least_gap, group) = (top.gap(), top.group());
        let siblings = &mut self.groups[group];
        let shadows = &occluders.shadows;
        if siblings.shadows_tried < shadows.len() {
            let boxes = Boxes::new(simd, siblings.parent, self.origin);
            siblings.waiting =
                shadows.unhidden(&boxes, siblings.parent, siblings.waiting, siblings.shadows_tried);
            siblings.shadows_tried = shadows.len();
        }
        if siblings.waiting == 0 {
            PeekMut::pop(top);
            return None;
        }
        let gaps = Lanes::load_array_ref(simd, &siblings.gaps);
        let (gap, lane) = least(only(siblings.waiting, gaps, f64::INFINITY));
        // The last term lets a subnormal gap go ahead, whose key may be rounded down to zero.
        if gap > LEEWAY * least_gap + f64::MIN_POSITIVE {
            *top = Key::new(gap, group);
            return None;
        }
        siblings.waiting &= !(1 << lane);
        if siblings.waiting == 0 {
            PeekMut::pop(top);
        }
        Some(Taken { entry: siblings.parent.child(lane), gap, group, lane })
    }

    /// Looks at the hull of an entry that was taken, if that is tighter than its box, and says whether the entry goes
    /// on. It is dropped if its site is skipped or it is hidden, and put back if its hull is much further away.
    #[inline(always)]
    fn passes_by_hull<S: Simd>(&mut self, simd: S, occluders: &Occluders, taken: Taken) -> bool {
        let Taken { entry, gap, group, lane } = taken;
        let index = self.index;
        let siblings = &mut self.groups[group];
        if self.skipped_sites.contains(&siblings.parent.sites()[lane]) {
            return false;
        }
        let path = match entry {
            // A single segment was tested as such among its siblings.
            Entry::Chain(_) if siblings.parent.segments() >> lane & 1 == 1 => None,
            Entry::Chain(chain) => Some(index.path(index.chain(chain))),
            Entry::Branch(branch) => index.hull(index.branch(branch)),
        };
        let panorama = &occluders.panorama;
        let Some(path) = path else {
            if panorama.is_blank() {
                return true;
            }
            let boxes = Boxes::new(simd, siblings.parent, self.origin);
            return panorama.unhidden(&boxes, Lanes::splat(simd, gap), 1 << lane) != 0;
        };
        let hull = Outline::new(simd, path, self.origin);
        if occluders.shadows.hides(&hull) {
            return false;
        }
        // The distance of a branch's outline says nothing if the origin may be inside that outline.
        let hull_gap = least_squared_distances([hull.starts, hull.ends]).reduce_min();
        if panorama.hides(&hull, hull_gap.larger(gap)) {
            return false;
        }
        if hull_gap <= HULL_LEEWAY * gap
            || matches!(entry, Entry::Branch(_)) && hull.may_surround(Vec2::ZERO)
        {
            return true;
        }
        siblings.waiting |= 1 << lane;
        siblings.gaps[lane] = hull_gap;
        self.heap.push(Key::new(hull_gap, group));
        false
    }

    /// Adds the children of a branch that are not hidden, as a new group.
    #[inline(always)]
    fn open<S: Simd>(&mut self, simd: S, unopened: Unopened<'a>, occluders: &Occluders) {
        let Unopened { branch: parent, gap } = unopened;
        let mut waiting = children_of_other_sites(simd, parent, [self.site; 2]);
        if let Some(window) = self.window
            && parent.height() == 1
        {
            waiting &= !Boxes::new(simd, parent, Point::ORIGIN).meeting(window);
        }
        // These gaps have a few roundings, each relative to the gap, and the horizon allows for those.
        let boxes = Boxes::new(simd, parent, self.origin);
        let mut gaps = boxes.gaps([Vec2::ZERO; 2]);
        waiting &= !occluders.horizon.hides_each(gaps);

        // No shadow hides a box around the origin, so such a branch need not wait for its turn.
        if !parent.is_leaf() {
            for lane in set_bits(waiting & gaps.simd_eq(0.0).to_bitmask()) {
                let child = self.index.branch(parent.child(lane).position());
                if self.index.hull(child).is_none() {
                    self.due.push(Unopened { branch: child, gap });
                    waiting &= !(1 << lane);
                }
            }
        }
        if waiting != 0 && !occluders.panorama.is_blank() {
            waiting = occluders.panorama.unhidden(&boxes, gaps, waiting);
        }
        if waiting != 0 {
            waiting = occluders.shadows.unhidden(&boxes, parent, waiting, 0);
        }
        if waiting == 0 {
            return;
        }

        // A child is no nearer than its parent, and a single segment is no nearer than its diagonal.
        gaps = gaps.max(gap);
        if parent.segments() != 0 {
            let Boxes(diagonals) = boxes;
            gaps =
                gaps.max(only(parent.segments().into(), least_squared_distances(diagonals), 0.0));
        }
        let least_gap = only(waiting, gaps, f64::INFINITY).reduce_min();
        self.heap.push(Key::new(least_gap, self.groups.len()));
        let shadows_tried = occluders.shadows.len();
        self.groups.push(Siblings { parent, gaps: gaps.to_array(), waiting, shadows_tried });
    }
}
