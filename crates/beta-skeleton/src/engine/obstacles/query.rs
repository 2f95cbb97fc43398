//! The search through the index for what blocks two generators, in floating point.
//!
//! The search is depth first, and takes the child nearest to the generators' midpoint first.
//!
//! 1. Skip a branch whose box or hull is proved to miss the neighbourhood.
//! 2. For each segment, find its least [power](crate::kernel::Discs). Below the error bound's negative, the segment is
//!    proved to block. Above the bound it is proved to miss, and otherwise it is in doubt.
//! 3. Once a blocker is proved, go on for a few entries in case there is a deeper one, which would cut more.
//!
//! For β = ∞ the depth in the [strip](super::strip) takes the place of the power. For β = 0 the power of a thin lens
//! proves only that a segment misses, and a segment is proved to block by [crossing](super::line_of_sight) the
//! line of sight.

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, Entry, WIDTH};
use seg_predicates::number::{Approx, Vector};
use seg_predicates::{Anchored, Point, Rect, error_bound};
use smallvec::SmallVec;

use super::Obstacles;
use super::line_of_sight::{Crossings, crossings};
use super::met::{Address, Block};
use super::strip::{Penetration, Strip};
use crate::generators::{Frame, Generators};
use crate::kernel::{
    Boxes, Figure, Lanes, Outline, Real, Vec2, along, bounds, children_of_other_sites, least,
    local, only, set_bits,
};

/// How many entries are searched for a deeper blocker once there is a blocker. The deepest is not worth a long search.
const ENTRIES_AFTER_BLOCKER: usize = 16;

/// The search pauses for the exact test once this many segments are in doubt. Until then they wait, since a blocker
/// that floating point proves would spare that test.
const MOST_DOUBTFUL: usize = 12;

/// A search that has met this many entries and no blocker is passing along a long run of near misses.
const LONG_SEARCH: usize = 64;

/// Two generators in floating point, whose blockers are to be found.
pub(super) struct Query<'a> {
    obstacles: &'a Obstacles<'a>,
    pub(super) origin: Point,
    pub(super) generators: [Vec2; 2],
    /// The largest coordinate that went into the generators.
    size: f64,
    /// How far off each generator is, apart from the rounding that `size` accounts for.
    pub(super) error: f64,
    /// The squared distance between the generators.
    squared_length: f64,
    /// The neighbourhood lies within this distance of the computed midpoint.
    pub(super) reach: f64,
}

/// How far a query's search has come.
#[derive(Default)]
pub(super) struct Scan {
    /// The stack of entries that are yet to be opened.
    waiting: SmallVec<[Entry; 16]>,
    visits: usize,
    pub(super) deepest: Option<Deepest>,
    /// The segments that are too near to the boundary for floating point to tell.
    pub(super) doubtful: SmallVec<[FoundSegment; 4]>,
}

impl Scan {
    #[inline]
    pub(super) fn is_done(&self) -> bool {
        self.waiting.is_empty()
    }
}

/// The deepest segment so far that is proved to block.
#[derive(Clone, Copy)]
pub(super) struct Deepest {
    /// The segment's least power, relative to the neighbourhood's size. It is negative, and lower is deeper.
    depth: f64,
    pub(super) segment: FoundSegment,
}

/// A segment of the index that blocks or may block.
#[derive(Clone, Copy)]
pub(super) struct FoundSegment {
    pub(super) chain: u32,
    /// The segment's position in its chain.
    pub(super) position: u8,
    /// The parameter of the segment's deepest point.
    pub(super) at: f64,
}

/// What the segments in eight lanes belong to.
#[derive(Clone, Copy)]
enum SegmentsOf<'a> {
    Chain(u32),
    /// Each is a child of the branch, and a chain by itself.
    Leaf(&'a Branch),
    Anywhere(&'a [Address; WIDTH]),
}

impl SegmentsOf<'_> {
    #[inline(always)]
    fn found(self, lane: usize, at: f64) -> FoundSegment {
        match self {
            Self::Chain(chain) => FoundSegment { chain, position: lane as u8, at },
            Self::Anywhere(addresses) => {
                let Address { chain, position } = addresses[lane];
                FoundSegment { chain, position, at }
            }
            Self::Leaf(leaf) => {
                FoundSegment { chain: leaf.child(lane).position(), position: 0, at }
            }
        }
    }
}

impl<'a> Query<'a> {
    /// The query for two generators that are given by their rounded parameters.
    #[inline(always)]
    pub(super) fn of_generators(obstacles: &'a Obstacles<'a>, generators: &Generators) -> Self {
        let frame = Frame::new(&generators.parts);
        let places = frame.generators(generators.t.into());
        // The frame's size is that of both segments, from which the parameters were computed.
        let error = error_bound!("query: rounded parameters", bounds::generator(frame.size));
        Self::new(obstacles, frame.origin, places, frame.size, error)
    }

    /// The query for two generators that are given as filter numbers.
    #[inline(always)]
    pub(super) fn of_filtered(
        obstacles: &'a Obstacles<'a>,
        generators: [Anchored<Approx>; 2],
    ) -> Self {
        let origin = generators[0].anchor;
        let mut places = [Vec2::ZERO; 2];
        let (mut size, mut error) = (0.0, 0.0);
        for (place, Anchored { anchor, offset }) in places.iter_mut().zip(generators) {
            let anchor = local(anchor, origin);
            let way = Vec2::new(offset.x.value(), offset.y.value());
            *place = anchor + way;
            size = size.larger(anchor.size() + way.size());
            // Neither generator is further off than the errors of all four components together.
            error +=
                error_bound!("query: filtered generators", offset.x.error() + offset.y.error());
        }
        Self::new(obstacles, origin, places, size, error)
    }

    #[inline(always)]
    fn new(
        obstacles: &'a Obstacles<'a>,
        origin: Point,
        generators: [Vec2; 2],
        size: f64,
        error: f64,
    ) -> Self {
        let squared_length = (generators[1] - generators[0]).square();
        let delta = error_bound!("query: reach", bounds::position(size)) + error;
        let reach = obstacles.discs.reach_from_midpoint(squared_length.sqrt(), delta);
        Self { obstacles, origin, generators, size, error, squared_length, reach }
    }

    /// The neighbourhood, if it is a strip.
    #[inline(always)]
    fn strip(&self) -> Option<Strip> {
        let Self { generators, size, error, .. } = *self;
        self.obstacles.discs.is_strip().then_some(Strip { generators, size, error })
    }

    /// A box that holds the generators' exact midpoint.
    pub(super) fn centre(&self) -> Rect {
        // Each generator is within 6uM, and taking the midpoint adds 3uM.
        let middle = along(self.generators, 0.5);
        let error = error_bound!("query: centre", bounds::position(self.size)) + self.error;
        let way = Vector { x: Approx::new(middle.x, error), y: Approx::new(middle.y, error) };
        Rect::around(Vector::from(self.origin) + way)
    }

    /// Starts or continues the search, until a deep blocker is found, no entry is left, or many segments are in doubt.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(&self, simd: S, first: &[Block], scan: &mut Scan) {
        let Obstacles { scene, discs, .. } = self.obstacles;
        let figure = discs.figure(self.generators).like(Lanes::splat(simd, 0.0));
        if scan.visits == 0 {
            for Block { ends: [starts, ends], addresses, lanes } in first {
                let origin = Vec2::from(self.origin).spread(simd);
                let ends = [Vec2::load(simd, starts) - origin, Vec2::load(simd, ends) - origin];
                self.scan_segments(scan, &figure, ends, *lanes, SegmentsOf::Anywhere(addresses));
            }
            if scan.deepest.is_some() {
                return;
            }
            // The search will meet those segments again.
            scan.doubtful.clear();
            self.push_first_entries(simd, scan, &figure);
        }
        let mut entries_left = ENTRIES_AFTER_BLOCKER;
        while entries_left > 0 && (scan.doubtful.len() < MOST_DOUBTFUL || scan.deepest.is_some()) {
            scan.visits += 1;
            if scan.visits.is_multiple_of(LONG_SEARCH) {
                self.turn_elsewhere(scan);
            }
            match scan.waiting.pop() {
                None => return,
                Some(Entry::Branch(branch)) => {
                    self.scan_branch(simd, scan, &figure, scene.index.branch(branch))
                }
                Some(Entry::Chain(chain)) => self.scan_chain(simd, scan, &figure, chain),
            }
            entries_left -= usize::from(scan.deepest.is_some());
        }
    }

    /// Starts from the local list if its window holds the neighbourhood, and otherwise from the root.
    #[inline(always)]
    fn push_first_entries<S: Simd>(&self, simd: S, scan: &mut Scan, figure: &Figure<Lanes<S>>) {
        let near = self.obstacles.near;
        if near.room(self.origin, along(self.generators, 0.5)) > self.reach {
            for branch in near.branches() {
                let all_children = (1 << branch.child_count()) - 1;
                self.push_children(simd, scan, figure, branch, all_children);
            }
        } else if let Some(root) = self.obstacles.scene.index.root() {
            scan.waiting.push(root);
        }
    }

    /// Reports the effort of a long search, and brings another entry to the top of the stack.
    ///
    /// Near misses, as on a circle, tend to fall the same way for a long stretch. Taking turns between the stretches
    /// finds one that blocks sooner.
    #[inline(always)]
    fn turn_elsewhere(&self, scan: &mut Scan) {
        if let Some(monitor) = self.obstacles.monitor {
            monitor.spend(LONG_SEARCH);
        }
        if scan.waiting.len() > 1 {
            let last = scan.waiting.len() - 1;
            scan.waiting.swap(scan.visits / LONG_SEARCH % last, last);
        }
    }

    #[inline(always)]
    fn scan_chain<S: Simd>(&self, simd: S, scan: &mut Scan, figure: &Figure<Lanes<S>>, chain: u32) {
        let index = &self.obstacles.scene.index;
        let outline = Outline::new(simd, index.path(index.chain(chain)), self.origin);
        let ends = [outline.starts, outline.ends];
        self.scan_segments(scan, figure, ends, outline.bits(), SegmentsOf::Chain(chain));
    }

    /// Tests the children of a branch that are single segments, and pushes those of the others that may block.
    #[inline(always)]
    fn scan_branch<S: Simd>(
        &self,
        simd: S,
        scan: &mut Scan,
        figure: &Figure<Lanes<S>>,
        branch: &Branch,
    ) {
        if self.power_of_hull(simd, figure, branch).is_none() {
            return;
        }
        let Boxes(diagonals) = Boxes::new(simd, branch, self.origin);
        let thirds = children_of_other_sites(simd, branch, self.obstacles.sites);
        let segments = thirds & u64::from(branch.segments());
        if segments != 0 {
            self.scan_segments(scan, figure, diagonals, segments, SegmentsOf::Leaf(branch));
        }
        if segments != thirds {
            let first_pushed = scan.waiting.len();
            self.push_children(simd, scan, figure, branch, thirds & !segments);
            if !branch.is_leaf() && self.obstacles.scene.index.hull(branch).is_some() {
                self.order_by_hulls(simd, scan, figure, first_pushed);
            }
        }
    }

    /// `None` if a branch has a hull that is proved to miss the neighbourhood. Otherwise this gives roughly the least
    /// power in the hull, which only steers.
    ///
    /// The neighbourhood is connected and holds the midpoint. So it misses the hull if it misses the hull's outline,
    /// and the midpoint is outside. The computed midpoint serves: an outline that passed between it and the exact
    /// midpoint would not be proved to miss.
    #[inline(always)]
    fn power_of_hull<S: Simd>(
        &self,
        simd: S,
        figure: &Figure<Lanes<S>>,
        branch: &Branch,
    ) -> Option<f64> {
        let Some(hull) = self.obstacles.scene.index.hull(branch) else { return Some(0.0) };
        let hull = Outline::new(simd, hull, self.origin);
        let sides = [hull.starts, hull.ends];
        let (power, misses_outline) = match self.strip() {
            Some(strip) => {
                let Penetration { depth, error } = strip.penetration_of_segments(sides);
                let error = error_bound!("query: a hull and the strip", error);
                (0.0, depth.simd_lt(-error).all_true())
            }
            None => {
                let (_, powers) = figure.deepest(sides);
                let power = powers.reduce_min();
                let error = error_bound!("query: power of a hull", self.power_error(hull.size()));
                (power, power > error)
            }
        };
        if hull.may_surround((self.generators[0] + self.generators[1]) * 0.5) {
            Some(f64::NEG_INFINITY)
        } else if misses_outline {
            None
        } else {
            Some(power)
        }
    }

    /// Sorts the branches on the stack from the position `first` on by their hulls, the deepest last, and drops those
    /// whose hulls miss. Where boxes overlap, the boxes do not tell which branch is nearest.
    #[inline(always)]
    fn order_by_hulls<S: Simd>(
        &self,
        simd: S,
        scan: &mut Scan,
        figure: &Figure<Lanes<S>>,
        first: usize,
    ) {
        let mut children = SmallVec::<[(f64, Entry); WIDTH]>::new();
        for entry in scan.waiting.drain(first..) {
            let child = self.obstacles.scene.index.branch(entry.position());
            if let Some(power) = self.power_of_hull(simd, figure, child) {
                children.push((power, entry));
            }
        }
        children.sort_by(|(first_power, _), (second_power, _)| second_power.total_cmp(first_power));
        scan.waiting.extend(children.into_iter().map(|(_, entry)| entry));
    }

    /// Among the children that have a bit, pushes those whose boxes may meet the neighbourhood, the nearest last.
    #[inline(always)]
    fn push_children<S: Simd>(
        &self,
        simd: S,
        scan: &mut Scan,
        figure: &Figure<Lanes<S>>,
        branch: &Branch,
        children: u64,
    ) {
        let boxes = Boxes::new(simd, branch, self.origin);
        let may_block = if let Some(strip) = self.strip() {
            let Penetration { depth, error } = strip.penetration_of_boxes(boxes.corners());
            depth.simd_ge(-error_bound!("query: boxes and the strip", error))
        } else {
            let limit = match scan.deepest {
                // Once there is a blocker, rough depths may prune, since they only choose among blockers.
                Some(deepest) if !self.obstacles.discs.is_flat() => {
                    deepest.depth * self.squared_length
                }
                // Only the part of a box that is in the neighbourhood matters, and no coordinate there is above the
                // generators' size plus the reach.
                _ => {
                    error_bound!("query: power of boxes", self.power_error(self.size + self.reach))
                }
            };
            figure.least_power(boxes.corners()).simd_le(limit)
        };
        let children = may_block.to_bitmask() & children;
        if children == 0 {
            return;
        }
        let mut nearest = children.trailing_zeros() as usize % WIDTH;
        if !children.is_power_of_two() {
            let middle = along(self.generators, 0.5);
            (_, nearest) = least(only(children, boxes.gaps([middle; 2]), f64::INFINITY));
            for lane in set_bits(children & !(1 << nearest)) {
                scan.waiting.push(branch.child(lane));
            }
        }
        scan.waiting.push(branch.child(nearest));
    }

    /// Tests the segments in the lanes that have a bit, and notes the deepest blocker or else those in doubt.
    #[inline(always)]
    fn scan_segments<S: Simd>(
        &self,
        scan: &mut Scan,
        figure: &Figure<Lanes<S>>,
        ends: [Vec2<Lanes<S>>; 2],
        segments: u64,
        owner: SegmentsOf<'_>,
    ) {
        let (t, mut powers) = figure.deepest(ends);
        let sizes = ends[0].size().larger(ends[1].size());
        let mut errors = error_bound!("query: power of segments", self.power_error(sizes));
        if let Some(strip) = self.strip() {
            let Penetration { depth, error } = strip.penetration_of_segments(ends);
            powers = -depth;
            errors = error_bound!("query: segments and the strip", error);
        }
        let possible = powers.simd_le(errors).to_bitmask() & segments;
        if possible == 0 {
            return;
        }
        let mut proved = powers.simd_lt(-errors).to_bitmask() & segments;
        if self.obstacles.discs.is_flat() {
            let Crossings { lanes, overhang } =
                crossings(self.generators, self.size, self.error, ends);
            proved = lanes & segments;
            powers = -overhang;
        }
        let parameters = t.to_array();
        if proved != 0 {
            // Depth is discounted by distance, since a far blocker soon leaves a long neighbourhood that turns.
            let distances = (along(ends, t) - figure.middle).square();
            let depths = powers.over(distances + self.squared_length);
            let (depth, lane) = least(only(proved, depths, 1.0));
            if scan.deepest.is_none_or(|deepest| depth < deepest.depth) {
                scan.deepest =
                    Some(Deepest { depth, segment: owner.found(lane, parameters[lane]) });
            }
        } else if scan.deepest.is_none() {
            for lane in set_bits(possible) {
                scan.doubtful.push(owner.found(lane, parameters[lane]));
            }
        }
    }

    /// The error in the least power of a segment or a box whose largest coordinate is `size`.
    #[inline(always)]
    fn power_error<T: Real>(&self, size: T) -> T {
        let size = size.larger(size.like(self.size));
        let delta = error_bound!("query: ways of a power", bounds::position(size)) + self.error;
        let reach = (size * 3.0).smaller(size.like(self.reach));
        bounds::power(delta, self.obstacles.discs.weight(), reach)
    }
}
