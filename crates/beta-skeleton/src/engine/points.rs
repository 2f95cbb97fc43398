//! Scenes of points alone, for β ≥ 1.
//!
//! The steps are those of any site, but a point's shadow is one half-plane, and two points have only one
//! pair of generators. So both steps are flat loops over the points around a leaf of the index. A point
//! whose horizon lies beyond those, or that meets a tie, takes the general path.

use fearless_simd::prelude::*;
use fearless_simd::{mask64x8, u64x8};
use seg_index::chains::{Chain, ChainIndex, WIDTH};
use seg_predicates::{Point, Rect};
use smallvec::SmallVec;

use super::obstacles::LocalList;
use crate::kernel::{Discs, Lanes, Real, Vec2, bounds, dispatch, local, set_bits};
use crate::run::selection::Ranks;
use crate::run::task::{Found, Task};

/// The most points in a list, and the most of them that one point may see.
const MOST: usize = 256;
const MOST_VISIBLE: usize = 16;

/// The pairs that fall to one point: the other's chain, and whether they are joined.
type Verdicts = SmallVec<[(u32, bool); 8]>;

/// Whether every site is one point or empty.
pub(super) fn are_all_points(index: &ChainIndex<'_>) -> bool {
    let is_point =
        |chain: &Chain| index.path(chain).segment(0).is_point() && chain.first_segment() == 0;
    index.segment_count() == index.chains().len()
        && !index.has_polygons()
        && index.chains().iter().all(is_point)
}

/// The points in a window.
pub(super) struct Points<'a> {
    task: &'a Task<'a>,
    ranks: &'a Ranks<'a>,
    discs: Discs,
    /// Their x, their y and their chains. The first fills the spare lanes of the last eight.
    coordinates: [[f64; MOST + WIDTH]; 2],
    chains: [u64; MOST + WIDTH],
    count: usize,
    /// For each that is not yet met or hidden, its squared distance with its chain in the lower half.
    keys: [f64; MOST + WIDTH],
    /// Sixteen points in turn around the window's border, its corners among them.
    border: [[[f64; WIDTH]; 2]; 2],
}

impl<'a> Points<'a> {
    pub(super) fn new(task: &'a Task<'a>, ranks: &'a Ranks<'a>) -> Self {
        let (zeros, discs) = ([0.0; MOST + WIDTH], Discs::new(task.rule));
        let (chains, border) = ([0; MOST + WIDTH], Default::default());
        Self { task, ranks, discs, coordinates: [zeros; 2], chains, count: 0, keys: zeros, border }
    }

    /// Starts anew with the points of a local list.
    pub(super) fn gather(&mut self, near: &LocalList) {
        self.count = 0;
        let Some(window) = near.window() else { return };
        dispatch!(self.task.scene.level, simd => self.fill(simd, near, window));
        let corners = window.corners();
        for step in 0..2 * WIDTH {
            let (from, to) = (corners[step / 4], corners[(step / 4 + 1) % 4]);
            let [xs, ys] = &mut self.border[step / WIDTH];
            [xs[step % WIDTH], ys[step % WIDTH]] =
                (Vec2::from(from) + local(to, from) * ((step % 4) as f64 / 4.0)).into();
        }
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, near: &LocalList, window: Rect) {
        let (index, [xs, ys], mut count) = (&self.task.scene.index, &mut self.coordinates, 0);
        let (low, high) = (window.min(), window.max());
        for branch in near.branches() {
            for lane in 0..branch.child_count() {
                let leaf = index.branch(branch.child(lane).position());
                let Vec2 { x, y } = Vec2::load(simd, &leaf.diagonals()[0]);
                let lanes = u64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
                let is_in = x.simd_ge(low.x())
                    & x.simd_le(high.x())
                    & y.simd_ge(low.y())
                    & y.simd_le(high.y());
                let is_in = is_in & lanes.simd_lt(leaf.child_count() as u64);
                if count > MOST - WIDTH {
                    return;
                }
                x.compress(is_in).store_slice(&mut xs[count..count + WIDTH]);
                y.compress(is_in).store_slice(&mut ys[count..count + WIDTH]);
                let chains = lanes + u64::from(leaf.child(0).position());
                chains.compress(is_in).store_slice(&mut self.chains[count..count + WIDTH]);
                count += is_in.to_bitmask().count_ones() as usize;
            }
        }
        for spare in count..count.next_multiple_of(WIDTH) {
            (xs[spare], ys[spare], self.chains[spare]) = (xs[0], ys[0], self.chains[0]);
        }
        self.count = count;
    }

    /// Decides the pairs that fall to a chain's point. False, with nothing done, if the list cannot.
    pub(super) fn decide(&mut self, chain: u32, near: &LocalList, found: &mut Found) -> bool {
        let (index, mut verdicts) = (&self.task.scene.index, Verdicts::new());
        let part = |chain: u32| index.chain_part(index.chain(chain), 0);
        if !dispatch!(self.task.scene.level, simd => self.look_around(simd, chain, near, &mut verdicts))
        {
            return false;
        }
        for &(other, is_free) in &verdicts {
            self.task.decided([part(chain), part(other)], is_free, found);
        }
        true
    }

    /// Meets the points nearest first. True if their shadows hide all beyond the window, and no verdict is
    /// in doubt.
    #[inline(always)]
    fn look_around<S: Simd>(
        &mut self,
        simd: S,
        own: u32,
        near: &LocalList,
        verdicts: &mut Verdicts,
    ) -> bool {
        let index = &self.task.scene.index;
        let origin = index.path(index.chain(own)).vertex(0);
        let centre = Vec2::from(origin).spread(simd);
        let border = [
            Vec2::load(simd, &self.border[0]) - centre,
            Vec2::load(simd, &self.border[1]) - centre,
        ];
        let size = border[0].size().larger(border[1].size()).reduce_max();
        let (blocks, never) = (self.blocks(), Lanes::splat(simd, f64::INFINITY));
        let mut nearest = never;
        for block in 0..blocks {
            let (points, chains) = self.block(simd, block);
            let keys = Lanes::from_bits(
                (points - centre).square().to_bits() & !u64::from(u32::MAX) | chains,
            );
            let keys = chains.simd_eq(u64::from(own)).select(never, keys);
            keys.store_slice(&mut self.keys[block * WIDTH..][..WIDTH]);
            nearest = nearest.smaller(keys);
        }
        // A bit for each stretch of the border that lies in one shadow, as then does all beyond it.
        let mut closed = 0u16;
        for _ in 0..MOST_VISIBLE {
            let key = nearest.reduce_min();
            if key == f64::INFINITY {
                return near.room(origin, Vec2::ZERO) > 0.0
                    && self.hide_border(centre, &border, !closed, size);
            }
            let other = key.to_bits() as u32;
            let way = local(index.path(index.chain(other)).vertex(0), origin);
            let blocker = way.spread(simd);
            nearest = never;
            for block in 0..blocks {
                let points = self.block(simd, block).0;
                let slot = &mut self.keys[block * WIDTH..][..WIDTH];
                let keys = Lanes::from_slice(simd, slot);
                let keys =
                    (hides(blocker, points - centre, size) | keys.simd_eq(key)).select(never, keys);
                keys.store_slice(slot);
                nearest = nearest.smaller(keys);
            }
            let held = (hides(blocker, border[0], size).to_bitmask()
                | hides(blocker, border[1], size).to_bitmask() << WIDTH)
                as u16;
            closed |= held & held.rotate_right(1);
            if self
                .ranks
                .falls_to([own, index.chain(own).site()], [other, index.chain(other).site()])
            {
                let Some(is_free) = self.is_free(simd, [own, other], origin, way, size, near)
                else {
                    return false;
                };
                verdicts.push((other, is_free));
            }
        }
        false
    }

    /// Whether each stretch of the border that has a bit lies in the shadow of some point, hidden or not.
    #[inline(always)]
    fn hide_border<S: Simd>(
        &self,
        centre: Vec2<Lanes<S>>,
        border: &[Vec2<Lanes<S>>; 2],
        open: u16,
        size: f64,
    ) -> bool {
        let simd = centre.x.simd;
        for from in set_bits(open.into()) {
            let to = (from + 1) % (2 * WIDTH);
            let (from, to) = (
                border[from / WIDTH].lane(from).spread(simd),
                border[to / WIDTH].lane(to).spread(simd),
            );
            let mut is_hidden = mask64x8::splat(simd, false);
            for block in 0..self.blocks() {
                let points = self.block(simd, block).0 - centre;
                is_hidden |= hides(points, from, size) & hides(points, to, size);
            }
            if is_hidden.all_false() {
                return false;
            }
        }
        true
    }

    /// Whether two points have an empty neighbourhood, unless that is in doubt.
    #[inline(always)]
    fn is_free<S: Simd>(
        &self,
        simd: S,
        pair: [u32; 2],
        origin: Point,
        way: Vec2,
        size: f64,
        near: &LocalList,
    ) -> Option<bool> {
        let (centre, delta) = (Vec2::from(origin).spread(simd), bounds::position(size));
        let (figure, never) =
            (self.discs.figure([Vec2::ZERO, way]).like(centre.x), centre.x.like(f64::INFINITY));
        let mut lowest = never;
        for block in 0..self.blocks() {
            let (points, chains) = self.block(simd, block);
            let is_own = chains.simd_eq(u64::from(pair[0])) | chains.simd_eq(u64::from(pair[1]));
            lowest =
                lowest.smaller(is_own.select(never, figure.power(points - centre - figure.middle)));
        }
        let reach = (0.5 * way.length() + 2.0 * delta) * self.discs.reach();
        let (lowest, error) =
            (lowest.reduce_min(), bounds::power(delta, self.discs.weight(), reach));
        (lowest < -error || lowest > error && near.room(origin, way * 0.5) > reach)
            .then_some(lowest > 0.0)
    }

    #[inline(always)]
    fn blocks(&self) -> usize {
        self.count.div_ceil(WIDTH).min(MOST / WIDTH)
    }

    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, block: usize) -> (Vec2<Lanes<S>>, u64x8<S>) {
        let (lanes, [xs, ys]) = (block * WIDTH..(block + 1) * WIDTH, &self.coordinates);
        let points = Vec2::new(
            Lanes::from_slice(simd, &xs[lanes.clone()]),
            Lanes::from_slice(simd, &ys[lanes.clone()]),
        );
        (points, u64x8::from_slice(simd, &self.chains[lanes]))
    }
}

/// Where a blocker is proved to lie inside the Gabriel disc of the origin and a target.
#[inline(always)]
fn hides<S: Simd>(blocker: Vec2<Lanes<S>>, target: Vec2<Lanes<S>>, size: f64) -> mask64x8<S> {
    blocker.dot(target).simd_gt(blocker.square() + bounds::cross(size))
}
