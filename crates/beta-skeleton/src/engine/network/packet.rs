//! One packet's way through the index, which gives each of its sources a region and then its views.
//!
//! 1. Go down to the *near* leaves, whose boxes meet the packet's. They hold all that touches a source.
//! 2. Find the [junctions](super::junctions) there, and narrow the [regions](super::region) by those leaves.
//! 3. Take the other entries nearest first, and skip those that no region meets. Open a branch, and narrow the regions
//!    by a leaf. Stop at the distance that no region reaches.
//! 4. For each source, list the segments of the visited leaves that meet its region, and make its [views](super::views).
//!
//! A region only shrinks, so an entry that was skipped meets no final region either.

use fearless_simd::prelude::*;
use fearless_simd::{mask32x8, u32x8};
use seg_index::chains::{Branch, ChainIndex, WIDTH};
use seg_predicates::Point;

use super::frames::{Block, Frames, LEAST_SIZE, Singles, error_of_coordinates};
use super::junctions::{Junctions, Neighbour, is_in_network};
use super::region::{NUMBER_BITS, Regions, SECTORS};
use super::views::{Shadows, View};
use crate::kernel::{local, set_bits};

/// The most leaves that a packet visits. A packet in a town needs about sixteen.
const MOST_LEAVES: usize = 64;
const _: () = assert!(MOST_LEAVES * WIDTH <= NUMBER_BITS as usize + 1);

/// The most other branches that a packet opens.
const MOST_BRANCHES: usize = 96;

/// The most views of one source. A source that sees more is long for its surroundings, and a walk halves it.
pub(super) const MOST_VIEWS: usize = 96;

/// A child's *key* is the bits of its squared gap from the packet's box. The lowest are replaced by 8 times its parent's
/// position among the opened branches, plus its lane. So the least key names about the nearest child.
const POSITION_BITS: u32 = (1 << 10) - 1;
const _: () = assert!(MOST_BRANCHES * WIDTH <= POSITION_BITS as usize + 1);

const NO_KEY: u32 = u32::MAX;

/// A box of places, by its lower left and upper right corners.
type Corners = [[f32; 2]; 2];

/// The positions of one source's views in a list.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) start: u16,
    pub(super) end: u16,
}

/// A leaf that has been visited. The *number* of its segment i is 8 times the leaf's position among these, plus i.
struct Visited<'a> {
    places: Block,
    leaf: &'a Branch,
    corners: Corners,
}

/// A branch that has been opened.
struct Opened<'a> {
    places: Block,
    branch: &'a Branch,
}

/// Finds the views of one leaf after another, and reuses its memory.
pub(super) struct Packet<'a> {
    index: &'a ChainIndex<'a>,
    root: &'a Branch,
    /// For each leaf of the index, whether all its chains are lone segments.
    are_lone: &'a [bool],
    origin: Point,
    /// Half the width and half the height of the packet's box.
    half_sides: [f32; 2],
    visited: Vec<Visited<'a>>,
    opened: Vec<Opened<'a>>,
    /// For each opened branch, a key for each child that waits, and [`NO_KEY`] for the others.
    keys: Vec<[u32; WIDTH]>,
    /// The numbers of the segments that one source may see.
    targets: Vec<u16>,
}

impl<'a> Packet<'a> {
    /// `root` is that of the index, and must not be a leaf.
    pub(super) fn new(index: &'a ChainIndex<'a>, root: &'a Branch, are_lone: &'a [bool]) -> Self {
        Self {
            index,
            root,
            are_lone,
            origin: Point::ORIGIN,
            half_sides: [0.0; 2],
            visited: Vec::new(),
            opened: Vec::new(),
            keys: Vec::new(),
            targets: Vec::new(),
        }
    }

    /// Adds the views of a leaf of lone segments to a list, and gives each segment's run of that list. Gives `None` if
    /// none of them has views.
    #[inline(always)]
    pub(super) fn find_views<S: Simd>(
        &mut self,
        simd: S,
        leaf: u32,
        views: &mut Vec<View>,
    ) -> Option<[Option<Run>; WIDTH]> {
        let sources = self.index.branch(leaf);
        if !is_in_network(simd, sources) {
            return None;
        }
        self.visit_near_leaves(simd, sources)?;
        let position_of_sources =
            self.visited.iter().position(|near| std::ptr::eq(near.leaf, sources))?;

        let places = Block::of_children(simd, sources, self.origin);
        let (frames, mut live) = Frames::new(simd, sources, &places);
        let mut junctions = Junctions::new();
        for (position, near) in self.visited.iter().enumerate() {
            if self.has_lone_segments(near.leaf) {
                junctions.add(
                    &frames,
                    (sources, &places),
                    (near.leaf, &near.places),
                    position * WIDTH,
                );
            }
        }
        live &= junctions.sources_that_suit();
        if live == 0 {
            return None;
        }
        let mut regions =
            Regions::new(frames, [junctions.slopes(simd, 0), junctions.slopes(simd, 1)]);
        live &= !self.visit_other_leaves(simd, &mut regions, live);

        // A bit for each visited leaf that a source's region may meet.
        let mut leaves_met = [0u64; WIDTH];
        let mut size = 0.0;
        for (position, visited) in self.visited.iter().enumerate() {
            size = self.size_with(visited.corners).max(size);
            let meeting = regions.meeting_box(visited.corners, self.size_with(visited.corners));
            if !self.has_lone_segments(visited.leaf) {
                live &= !meeting;
            }
            for (source, leaves) in leaves_met.iter_mut().enumerate() {
                *leaves |= (meeting >> source & 1) << position;
            }
        }

        let mut runs = [None; WIDTH];
        for source in set_bits(live) {
            let source = source % WIDTH;
            let neighbours = junctions.neighbours(source);
            let start = views.len();
            let source_number = (position_of_sources * WIDTH + source) as u16;
            self.add_views(&regions, source_number, neighbours, leaves_met[source], size, views);
            if views.len() - start <= MOST_VIEWS {
                runs[source] = Some(Run { start: start as u16, end: views.len() as u16 });
            } else {
                views.truncate(start);
            }
        }
        Some(runs)
    }

    /// Adds the views of the source that has some number. `leaves_met` has a bit for each visited leaf that its region
    /// may meet, and `size` is the largest coordinate of all the visited leaves.
    #[inline(always)]
    fn add_views<S: Simd>(
        &mut self,
        regions: &Regions<S>,
        source_number: u16,
        neighbours: &[Neighbour],
        leaves_met: u64,
        size: f32,
        views: &mut Vec<View>,
    ) {
        let source = usize::from(source_number) % WIDTH;
        let mut listed = NumberSet::new();
        listed.insert(source_number);
        self.targets.clear();

        // 1. The neighbours are in contact with the source, and so need no clipping.
        for neighbour in neighbours {
            listed.insert(neighbour.number);
            views.push(View::of_neighbour(self.chain_of(neighbour.number), neighbour));
        }

        // 2. They cast shadows, and so do the segments that bound the region. Those are targets in any case.
        let mut shadows = Shadows::default();
        for sector in 0..SECTORS {
            if let Some(number) = regions.blocker(source, sector) {
                shadows.add_blocker(number, self.ends_of(number, 0));
                if listed.insert(number) {
                    self.targets.push(number);
                }
            }
        }
        for neighbour in neighbours {
            shadows.add_neighbour(
                neighbour,
                self.ends_of(neighbour.number, neighbour.shared_end.into()),
            );
        }

        // 3. The other targets are the segments that meet the region.
        let region = regions.lane(source);
        for position in set_bits(leaves_met) {
            let visited = &self.visited[position];
            let unlisted = !listed.of_leaf(position) & ((1 << visited.leaf.child_count()) - 1);
            for lane in set_bits(region.meeting_segments(&visited.places, size) & unlisted) {
                self.targets.push((position * WIDTH + lane) as u16);
            }
        }

        // 4. What the shadows leave of the targets is in view.
        let shadows = shadows.cast(&region.frames, size);
        for numbers in self.targets.chunks(WIDTH) {
            let mut segments = Block::default();
            for (lane, &number) in numbers.iter().enumerate() {
                segments.set(lane, self.ends_of(number, 0));
            }
            let unhidden = shadows.clip(&region.frames, &segments, numbers);
            for lane in set_bits(unhidden.lanes) {
                views.push(unhidden.view(lane, self.chain_of(numbers[lane])));
            }
        }
    }

    /// Starts anew, and visits the leaves whose boxes meet the sources' box. Gives `None` if there are too many.
    #[inline(always)]
    fn visit_near_leaves<S: Simd>(&mut self, simd: S, sources: &Branch) -> Option<()> {
        let bounds = sources.bounds();
        self.origin = bounds.centre();
        let (low, high) = (local(bounds.min(), self.origin), local(bounds.max(), self.origin));
        // Rounding keeps the order of coordinates. So a box that meets the sources' box has a gap of zero from this.
        self.half_sides = [high.x.max(-low.x) as f32, high.y.max(-low.y) as f32];
        self.visited.clear();
        self.opened.clear();
        self.keys.clear();

        self.open(simd, self.root);
        let mut position = 0;
        while let Some(keys) = self.keys.get_mut(position) {
            let loaded = u32x8::load_array_ref(simd, keys);
            let is_near = loaded.simd_le(POSITION_BITS);
            is_near.select(u32x8::splat(simd, NO_KEY), loaded).store_array(keys);
            for lane in set_bits(is_near.to_bitmask()) {
                if self.is_full() {
                    return None;
                }
                self.enter(simd, position, lane);
            }
            position += 1;
        }
        Some(())
    }

    /// Narrows the regions by the near leaves and then by others, until the `live` regions meet no leaf that is left.
    /// Gives a bit for each source that would need more leaves than a packet may visit.
    #[inline(always)]
    fn visit_other_leaves<S: Simd>(&mut self, simd: S, regions: &mut Regions<S>, live: u64) -> u64 {
        let mut narrowed_by = 0;
        let mut given_up = 0;
        loop {
            for (position, visited) in self.visited.iter().enumerate().skip(narrowed_by) {
                if self.has_lone_segments(visited.leaf) {
                    let numbers = position * WIDTH..position * WIDTH + visited.leaf.child_count();
                    regions.narrow(&visited.places, numbers, self.size_with(visited.corners));
                }
            }
            narrowed_by = self.visited.len();

            let is_live = mask32x8::from_bitmask(simd, live & !given_up);
            let depth =
                is_live.select(regions.greatest_depths(), Singles::splat(simd, 0.0)).reduce_max();
            // No test needs this margin: a gap is off by a few u of itself, and by 4uM for the packet's own size M. But no
            // depth is below δ, and 1.5 stands for √2, which leaves more room than that.
            let reach = (1.5 * depth + error_of_coordinates(self.size_with([[0.0; 2]; 2]))).powi(2);

            // Each turn takes a child away, and stops if the regions may have changed.
            loop {
                let key = self.take_least_key(simd);
                if key == NO_KEY || f32::from_bits(key & !POSITION_BITS) > reach {
                    return given_up;
                }
                let (parent, lane) = ((key & POSITION_BITS) as usize / WIDTH, key as usize % WIDTH);
                let corners = self.corners(parent, lane);
                let meeting =
                    regions.meeting_box(corners, self.size_with(corners)) & live & !given_up;
                if meeting == 0 {
                    continue;
                }
                if self.is_full() {
                    given_up |= meeting;
                    break;
                }
                self.enter(simd, parent, lane);
                if self.visited.len() > narrowed_by {
                    break;
                }
            }
        }
    }

    /// The key of the nearest child that waits, which then waits no more.
    #[inline(always)]
    fn take_least_key<S: Simd>(&mut self, simd: S) -> u32 {
        let mut least = u32x8::splat(simd, NO_KEY);
        for keys in &self.keys {
            least = least.min(u32x8::load_array_ref(simd, keys));
        }
        let least = least.reduce_min();
        if let Some(keys) = self.keys.get_mut((least & POSITION_BITS) as usize / WIDTH) {
            let loaded = u32x8::load_array_ref(simd, keys);
            loaded.simd_eq(least).select(u32x8::splat(simd, NO_KEY), loaded).store_array(keys);
        }
        least
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.visited.len() == MOST_LEAVES || self.opened.len() == MOST_BRANCHES
    }

    /// Visits or opens a child of an opened branch.
    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, parent: usize, lane: usize) {
        let child = self.index.branch(self.opened[parent].branch.child(lane).position());
        if child.is_leaf() {
            let places = Block::of_children(simd, child, self.origin);
            self.visited.push(Visited { places, leaf: child, corners: self.corners(parent, lane) });
        } else {
            self.open(simd, child);
        }
    }

    /// Has a branch's children wait. They are branches themselves, and so their diagonals rise to the right.
    #[inline(always)]
    fn open<S: Simd>(&mut self, simd: S, branch: &'a Branch) {
        let places = Block::of_children(simd, branch, self.origin);
        let (low, high) = (places.ends(simd, 0), places.ends(simd, 1));
        let x = (low.x.max(-high.x) - self.half_sides[0]).max(0.0);
        let y = (low.y.max(-high.y) - self.half_sides[1]).max(0.0);
        let lanes = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        let keys = (x * x + y * y).to_bits() & !POSITION_BITS
            | (lanes + (self.opened.len() * WIDTH) as u32);
        let is_child = lanes.simd_lt(branch.child_count() as u32);
        self.keys.push(is_child.select(keys, u32x8::splat(simd, NO_KEY)).to_array());
        self.opened.push(Opened { places, branch });
    }

    /// The box of a child of an opened branch.
    #[inline(always)]
    fn corners(&self, parent: usize, lane: usize) -> Corners {
        let places = &self.opened[parent].places;
        [places.end(lane, 0), places.end(lane, 1)]
    }

    /// The largest coordinate of the sources and of a box.
    #[inline(always)]
    fn size_with(&self, [low, high]: Corners) -> f32 {
        let mut size = LEAST_SIZE;
        for coordinate in
            [self.half_sides[0], self.half_sides[1], -low[0], -low[1], high[0], high[1]]
        {
            size = if coordinate > size { coordinate } else { size };
        }
        size
    }

    #[inline(always)]
    fn has_lone_segments(&self, leaf: &Branch) -> bool {
        self.are_lone[leaf.child(0).position() as usize / WIDTH]
    }

    #[inline(always)]
    fn chain_of(&self, number: u16) -> u32 {
        self.visited[usize::from(number) / WIDTH].leaf.child(usize::from(number) % WIDTH).position()
    }

    /// The places of a visited segment's ends, starting with its end `first`.
    #[inline(always)]
    fn ends_of(&self, number: u16, first: usize) -> [[f32; 2]; 2] {
        let places = &self.visited[usize::from(number) / WIDTH].places;
        [places.end(number.into(), first), places.end(number.into(), first + 1)]
    }
}

/// A set of the numbers of visited segments, with a byte for each leaf.
struct NumberSet([u8; MOST_LEAVES]);

impl NumberSet {
    #[inline(always)]
    fn new() -> Self {
        Self([0; MOST_LEAVES])
    }

    /// Adds a number, and says whether it is new.
    #[inline(always)]
    fn insert(&mut self, number: u16) -> bool {
        let (byte, bit) = (
            &mut self.0[usize::from(number) / WIDTH % MOST_LEAVES],
            1 << (usize::from(number) % WIDTH),
        );
        let is_new = *byte & bit == 0;
        *byte |= bit;
        is_new
    }

    /// A bit for each segment of a leaf that is in the set.
    #[inline(always)]
    fn of_leaf(&self, position: usize) -> u64 {
        self.0[position % MOST_LEAVES].into()
    }
}
