//! The search through the index for what blocks two generators, in floating point.

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, Entry, WIDTH};
use seg_predicates::number::{Approx, Vector};
use seg_predicates::{Point, Rect};
use smallvec::SmallVec;

use super::Obstacles;
use super::strip::{Reach, Strip};
use crate::kernel::{
    Boxes, Figure, Lanes, Outline, Real, Vec2, along, bounds, children_but, least, only, set_bits,
};

/// How many entries are searched for a deeper blocker once there is one.
const PATIENCE: usize = 16;

/// How many segments on the boundary wait for the exact test, in case a plain blocker turns up.
const DOUBTFUL: usize = 12;

/// A search that has met this many entries and no blocker is grazing a long run of near misses.
const LONG_SEARCH: usize = 64;

/// The state of a search through the index, in floating point.
pub(super) struct Query<'a> {
    obstacles: &'a Obstacles<'a>,
    origin: Point,
    generators: [Vec2; 2],
    /// The generators' largest coordinate, and how far off they came.
    size: f64,
    error: f64,
    /// The squared distance between them, and how far their neighbourhood reaches from its centre.
    span: f64,
    reach: f64,
}

/// How far a query has come.
#[derive(Default)]
pub(super) struct Scan {
    waiting: SmallVec<[Entry; 16]>,
    visits: usize,
    /// The deepest segment that is proved to block, and its depth.
    pub(super) deepest: Option<(f64, Found)>,
    /// Segments that are too near to the boundary to tell.
    pub(super) doubtful: SmallVec<[Found; 4]>,
}

impl Scan {
    #[inline]
    pub(super) fn is_done(&self) -> bool {
        self.waiting.is_empty()
    }
}

/// A segment by its chain and its position there, and the parameter of its deepest point.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) chain: u32,
    pub(super) position: u8,
    pub(super) at: f64,
}

impl<'a> Query<'a> {
    /// For generators from an origin, which were computed from coordinates up to `size` and before that
    /// were off by `error`.
    #[inline(always)]
    pub(super) fn new(
        obstacles: &'a Obstacles<'a>,
        origin: Point,
        generators: [Vec2; 2],
        size: f64,
        error: f64,
    ) -> Self {
        let span = (generators[1] - generators[0]).square();
        let reach =
            (0.5 * span.sqrt() + 2.0 * (bounds::position(size) + error)) * obstacles.discs.reach();
        Self { obstacles, origin, generators, size, error, span, reach }
    }

    /// The neighbourhood, if it is a strip.
    #[inline(always)]
    fn strip(&self) -> Option<Strip> {
        let Self { generators, size, error, .. } = *self;
        self.obstacles.discs.is_strip().then_some(Strip { generators, size, error })
    }

    /// A box that holds the generators' midpoint.
    pub(super) fn centre(&self) -> Rect {
        let (middle, error) =
            (along(self.generators, 0.5), bounds::position(self.size) + self.error);
        let way = Vector { x: Approx::new(middle.x, error), y: Approx::new(middle.y, error) };
        Rect::around(Vector::from(self.origin) + way)
    }

    /// Goes on until a deep blocker is found, no entry is left, or many segments are in doubt.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(&self, simd: S, recent_chains: &[u32], scan: &mut Scan) {
        let Obstacles { scene, discs, .. } = self.obstacles;
        let figure = discs.figure(self.generators).like(Lanes::splat(simd, 0.0));
        if scan.visits == 0 {
            for &chain in recent_chains {
                self.scan_chain(simd, scan, &figure, chain);
            }
            if scan.deepest.is_some() {
                return;
            }
            scan.doubtful.clear();
            let (near, middle) = (self.obstacles.near, along(self.generators, 0.5));
            if near.room(self.origin, middle) > self.reach {
                for branch in near.branches() {
                    self.push_children(
                        simd,
                        scan,
                        &figure,
                        branch,
                        (1 << branch.child_count()) - 1,
                    );
                }
            } else {
                scan.waiting.extend(scene.index.root());
            }
        }
        let mut patience = PATIENCE;
        while patience > 0 && (scan.doubtful.len() < DOUBTFUL || scan.deepest.is_some()) {
            // Near misses, as on a circle, tend to fall the same way for a long stretch. So a long search
            // takes turns between the stretches.
            scan.visits += 1;
            if scan.visits.is_multiple_of(LONG_SEARCH) {
                if let Some(monitor) = self.obstacles.monitor {
                    monitor.spend(LONG_SEARCH);
                }
                if scan.waiting.len() > 1 {
                    let last = scan.waiting.len() - 1;
                    scan.waiting.swap(scan.visits / LONG_SEARCH % last, last);
                }
            }
            match scan.waiting.pop() {
                None => return,
                Some(Entry::Branch(branch)) => {
                    self.scan_branch(simd, scan, &figure, scene.index.branch(branch))
                }
                Some(Entry::Chain(chain)) => self.scan_chain(simd, scan, &figure, chain),
            }
            patience -= usize::from(scan.deepest.is_some());
        }
    }

    #[inline(always)]
    fn scan_chain<S: Simd>(&self, simd: S, scan: &mut Scan, figure: &Figure<Lanes<S>>, chain: u32) {
        let index = &self.obstacles.scene.index;
        let outline = Outline::new(simd, index.path(index.chain(chain)), self.origin);
        self.scan_segments(scan, figure, [outline.starts, outline.ends], outline.bits(), |lane| {
            (chain, lane)
        });
    }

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
        let (boxes, thirds) = (
            Boxes::new(simd, branch, self.origin),
            children_but(simd, branch, self.obstacles.sites),
        );
        let segments = thirds & u64::from(branch.segments());
        if segments != 0 {
            self.scan_segments(scan, figure, boxes.0, segments, |lane| {
                (branch.child(lane).position(), 0)
            });
        }
        if segments != thirds {
            let first = scan.waiting.len();
            self.push_children(simd, scan, figure, branch, thirds & !segments);
            if !branch.is_leaf() && self.obstacles.scene.index.hull(branch).is_some() {
                self.order_by_hulls(simd, scan, figure, first);
            }
        }
    }

    /// `None` if a branch has a hull that is proved to miss the neighbourhood. Otherwise about the least power in its
    /// hull, which only steers.
    #[inline(always)]
    fn power_of_hull<S: Simd>(
        &self,
        simd: S,
        figure: &Figure<Lanes<S>>,
        branch: &Branch,
    ) -> Option<f64> {
        let Some(hull) = self.obstacles.scene.index.hull(branch) else { return Some(0.0) };
        let hull = Outline::new(simd, hull, self.origin);
        let (power, misses_outline) = match self.strip() {
            Some(strip) => {
                let Reach { depth, error } = strip.reach_of_segments([hull.starts, hull.ends]);
                (0.0, depth.simd_lt(-error).all_true())
            }
            None => {
                let power = figure.deepest([hull.starts, hull.ends]).1.reduce_min();
                (power, power > self.error_of(hull.size()))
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

    /// Where boxes overlap, they do not tell which branch is nearest. This sorts the branches on the stack from the
    /// `first` on by their hulls, the deepest last, and drops those that miss.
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
        children.sort_by(|a, b| b.0.total_cmp(&a.0));
        scan.waiting.extend(children.into_iter().map(|(_, entry)| entry));
    }

    /// Among the children that have a bit, puts those on the stack that may block, the nearest last.
    #[inline(always)]
    fn push_children<S: Simd>(
        &self,
        simd: S,
        scan: &mut Scan,
        figure: &Figure<Lanes<S>>,
        branch: &Branch,
        bits: u64,
    ) {
        let (boxes, middle) = (Boxes::new(simd, branch, self.origin), along(self.generators, 0.5));
        let may_block = if let Some(strip) = self.strip() {
            let Reach { depth, error } = strip.reach_of_boxes(boxes.corners());
            depth.simd_ge(-error)
        } else {
            // Once there is a blocker, rough depths may prune: they only choose among blockers.
            let limit = match scan.deepest {
                Some((depth, _)) if !self.obstacles.discs.is_flat() => depth * self.span,
                _ => self.error_of(self.size + self.reach),
            };
            figure.least_power(boxes.corners()).simd_le(limit)
        };
        let mut bits = may_block.to_bitmask() & bits;
        let mut nearest = bits;
        if bits & bits.wrapping_sub(1) != 0 {
            nearest = 1 << least(only(bits, boxes.gaps([middle; 2]), f64::INFINITY)).1;
            bits &= !nearest;
            for lane in set_bits(bits) {
                scan.waiting.push(branch.child(lane));
            }
        }
        if nearest != 0 {
            scan.waiting.push(branch.child(nearest.trailing_zeros() as usize % 8));
        }
    }

    /// Tries the segments in the lanes that have a bit. `place` gives a lane's chain and its position there.
    #[inline(always)]
    fn scan_segments<S: Simd>(
        &self,
        scan: &mut Scan,
        figure: &Figure<Lanes<S>>,
        ends: [Vec2<Lanes<S>>; 2],
        bits: u64,
        place: impl Fn(usize) -> (u32, usize),
    ) {
        let (t, mut powers) = figure.deepest(ends);
        let mut errors = self.error_of(ends[0].size().larger(ends[1].size()));
        if let Some(strip) = self.strip() {
            let Reach { depth, error } = strip.reach_of_segments(ends);
            (powers, errors) = (-depth, error);
        }
        let possible = powers.simd_le(errors).to_bitmask() & bits;
        if possible == 0 {
            return;
        }
        let (mut plain, ats) = (powers.simd_lt(-errors).to_bitmask() & bits, t.to_array());
        if self.obstacles.discs.is_flat() {
            (plain, powers) = self.crossings(ends);
            plain &= bits;
        }
        let found = |lane: usize| Found {
            chain: place(lane).0,
            position: place(lane).1 as u8,
            at: ats[lane],
        };
        if plain != 0 {
            // Depth is discounted by distance: a far blocker soon leaves a long neighbourhood that turns.
            let distances = (along(ends, t) - figure.middle).square();
            let (depth, lane) = least(only(plain, powers.over(distances + self.span), 1.0));
            if scan.deepest.is_none_or(|best| depth < best.0) {
                scan.deepest = Some((depth, found(lane)));
            }
        } else if scan.deepest.is_none() {
            for lane in set_bits(possible) {
                scan.doubtful.push(found(lane));
            }
        }
    }

    /// A bit for each segment that is proved to cross between the generators. In place of its power comes how
    /// far it reaches to both sides, negated.
    #[inline(always)]
    fn crossings<S: Simd>(&self, [starts, ends]: [Vec2<Lanes<S>>; 2]) -> (u64, Lanes<S>) {
        let simd = starts.x.simd;
        let [first, second] = [self.generators[0].spread(simd), self.generators[1].spread(simd)];
        let size = starts.size().larger(ends.size()).larger(starts.x.like(self.size));
        let delta = bounds::position(size) + 2.0 * self.error;
        let (mut bits, mut reach) = (u64::MAX, delta);
        for ([from, to], [a, b]) in
            [([starts, ends], [first, second]), ([first, second], [starts, ends])]
        {
            let (way, ways) = (to - from, [a - from, b - from]);
            let error = bounds::product(
                [way.size(), delta],
                [ways[0].size().larger(ways[1].size()), delta],
            );
            let sides = [way.cross(ways[0]), way.cross(ways[1])];
            reach = sides[0].larger(sides[1]).smaller(-sides[0].smaller(sides[1]));
            bits &= reach.simd_gt(error).to_bitmask();
        }
        (bits, -reach)
    }

    /// The error in the power of something with this largest coordinate.
    #[inline(always)]
    fn error_of<T: Real>(&self, size: T) -> T {
        let size = size.larger(size.like(self.size));
        let (delta, reach) =
            (bounds::position(size) + self.error, (size * 3.0).smaller(size.like(self.reach)));
        bounds::power(delta, self.obstacles.discs.weight(), reach)
    }
}
