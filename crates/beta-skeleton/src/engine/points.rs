//! Scenes of points alone, for a finite β ≥ 1.
//!
//! The steps are those of any site. But the shadow of a point b, seen from the origin, is the one half-plane
//! b·x > b·b, and two points have only one pair of generators. So each step is a flat loop over the points in the
//! window of a [`LocalList`]. For each point, as the origin:
//!
//! 1. Meet the other points nearest first. Each that is met hides the points in its shadow, and those are never met.
//! 2. For each point that is met, if the pair falls to the origin, test its neighbourhood against all the points.
//! 3. Check that the shadows hide everything beyond the window. The window's border is cut into sixteen *stretches*. A
//!    shadow that holds both ends of a stretch holds the whole stretch, and all that is behind it as seen from the
//!    origin.
//!
//! ```text
//!     +----+----o====o----+       o====o  a stretch in the shadow of b
//!     |       - - - - - - | - -
//!     +            b      +
//!     |          origin   |
//! ```
//!
//! A point takes the general path instead if step 3 fails, if a neighbourhood leaves the window, or if it meets a tie.

use fearless_simd::prelude::*;
use fearless_simd::{mask64x8, u64x8};
use seg_index::chains::{Chain, ChainIndex, WIDTH};
use seg_predicates::{Point, Rect, error_bound};
use smallvec::SmallVec;

use super::obstacles::LocalList;
use crate::kernel::{Discs, Lanes, Real, Vec2, bounds, dispatch, local, set_bits};
use crate::run::selection::Ranks;
use crate::run::task::{Found, Task};

/// The most points in a window. Each step is a loop over all of them, so a fuller window is left to the general path.
const MOST_POINTS: usize = 256;

/// The most points that one point may meet, each of which costs a loop over the window.
const MOST_VISIBLE: usize = 16;

/// The length of the arrays, which have room for eight lanes to be stored from any position.
const CAPACITY: usize = MOST_POINTS + WIDTH;

/// The number of stretches of the border, which fill two sets of lanes.
const STRETCHES: usize = 2 * WIDTH;
const STRETCHES_A_SIDE: usize = STRETCHES / 4;

/// A pair that falls to the origin, and is decided.
struct Decided {
    other_chain: u32,
    is_joined: bool,
}

/// Whether every site is one point or empty.
pub(super) fn are_all_points(index: &ChainIndex<'_>) -> bool {
    let is_point =
        |chain: &Chain| index.path(chain).segment(0).is_point() && chain.first_segment() == 0;
    index.segment_count() == index.chains().len()
        && !index.has_polygons()
        && index.chains().iter().all(is_point)
}

/// The points in a window. Each eight in turn are a *block*, and the first point fills the last block's spare lanes.
pub(super) struct Points<'a> {
    task: &'a Task<'a>,
    ranks: &'a Ranks<'a>,
    discs: Discs,
    xs: [f64; CAPACITY],
    ys: [f64; CAPACITY],
    chains: [u64; CAPACITY],
    count: usize,
    /// For each point, its squared distance from the origin, with the low 32 bits replaced by its chain. So the least
    /// key names about the nearest point. A point that has been met or hidden has an infinite key.
    keys: [f64; CAPACITY],
    /// The starts of the stretches, in turn around the border, as two blocks of x and y.
    border: [[[f64; WIDTH]; 2]; 2],
}

/// The window as seen from one of its points.
struct View<S: Simd> {
    chain: u32,
    origin: Point,
    /// The origin in every lane.
    origins: Vec2<Lanes<S>>,
    border: [Vec2<Lanes<S>>; 2],
    /// The largest coordinate of the border, and so of any point in the window.
    size: f64,
}

impl<'a> Points<'a> {
    pub(super) fn new(task: &'a Task<'a>, ranks: &'a Ranks<'a>) -> Self {
        Self {
            task,
            ranks,
            discs: Discs::new(task.rule),
            xs: [0.0; CAPACITY],
            ys: [0.0; CAPACITY],
            chains: [0; CAPACITY],
            count: 0,
            keys: [0.0; CAPACITY],
            border: Default::default(),
        }
    }

    /// Starts anew with the points in the window of a local list. If there are too many, none is kept.
    pub(super) fn gather(&mut self, near: &LocalList) {
        self.count = 0;
        let Some(window) = near.window() else { return };
        dispatch!(self.task.scene.level, simd => self.fill(simd, near, window));
        let corners = window.corners();
        for stretch in 0..STRETCHES {
            let side = stretch / STRETCHES_A_SIDE;
            let (from, to) = (corners[side], corners[(side + 1) % 4]);
            let share = (stretch % STRETCHES_A_SIDE) as f64 / STRETCHES_A_SIDE as f64;
            // The sides run along the axes, so rounding leaves this point on its side.
            let start = Vec2::from(from) + local(to, from) * share;
            let [xs, ys] = &mut self.border[stretch / WIDTH];
            xs[stretch % WIDTH] = start.x;
            ys[stretch % WIDTH] = start.y;
        }
    }

    /// Copies the points that are in the window from the list's leaves.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, near: &LocalList, window: Rect) {
        let index = &self.task.scene.index;
        let (low, high) = (window.min(), window.max());
        let mut count = 0;
        for branch in near.branches() {
            for lane in 0..branch.child_count() {
                let leaf = index.branch(branch.child(lane).position());
                let Vec2 { x, y } = Vec2::load(simd, &leaf.diagonals()[0]);
                let lanes = u64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
                let is_in_window = x.simd_ge(low.x())
                    & x.simd_le(high.x())
                    & y.simd_ge(low.y())
                    & y.simd_le(high.y());
                let is_kept = is_in_window & lanes.simd_lt(leaf.child_count() as u64);
                if count > MOST_POINTS - WIDTH {
                    return;
                }
                x.compress(is_kept).store_slice(&mut self.xs[count..count + WIDTH]);
                y.compress(is_kept).store_slice(&mut self.ys[count..count + WIDTH]);
                let chains = lanes + u64::from(leaf.child(0).position());
                chains.compress(is_kept).store_slice(&mut self.chains[count..count + WIDTH]);
                count += is_kept.to_bitmask().count_ones() as usize;
            }
        }
        for spare in count..count.next_multiple_of(WIDTH) {
            self.xs[spare] = self.xs[0];
            self.ys[spare] = self.ys[0];
            self.chains[spare] = self.chains[0];
        }
        self.count = count;
    }

    /// Decides the pairs that fall to a chain's point, and says whether it could. If it could not, nothing is done.
    pub(super) fn decide(&mut self, chain: u32, near: &LocalList, found: &mut Found) -> bool {
        let mut pairs = SmallVec::new();
        let level = self.task.scene.level;
        if !dispatch!(level, simd => self.look_around(simd, chain, near, &mut pairs)) {
            return false;
        }
        let index = &self.task.scene.index;
        let part = |chain: u32| index.chain_part(index.chain(chain), 0);
        for pair in &pairs {
            self.task.decided([part(chain), part(pair.other_chain)], pair.is_joined, found);
        }
        true
    }

    /// Takes the three steps from a chain's point. True if they succeed, and then `pairs` has all the pairs that fall
    /// to that point and are not hidden.
    #[inline(always)]
    fn look_around<S: Simd>(
        &mut self,
        simd: S,
        chain: u32,
        near: &LocalList,
        pairs: &mut SmallVec<[Decided; 8]>,
    ) -> bool {
        let index = &self.task.scene.index;
        let view = self.view_from(simd, chain);
        let mut nearest_key = self.set_keys(simd, &view);
        // A bit for each stretch of the border that lies in one shadow.
        let mut hidden_stretches = 0u16;
        for _ in 0..MOST_VISIBLE {
            if nearest_key == f64::INFINITY {
                return near.room(view.origin, Vec2::ZERO) > 0.0
                    && self.are_stretches_hidden(simd, &view, !hidden_stretches);
            }
            let other_chain = nearest_key.to_bits() as u32;
            let way = local(index.path(index.chain(other_chain)).vertex(0), view.origin);
            let blocker = way.spread(simd);
            nearest_key = self.cast_shadow(simd, &view, blocker, nearest_key);

            let hidden_starts = (hides(blocker, view.border[0], view.size).to_bitmask()
                | hides(blocker, view.border[1], view.size).to_bitmask() << WIDTH)
                as u16;
            // Each stretch ends where the next starts.
            hidden_stretches |= hidden_starts & hidden_starts.rotate_right(1);

            let (site, other_site) = (index.chain(chain).site(), index.chain(other_chain).site());
            if self.ranks.falls_to([chain, site], [other_chain, other_site]) {
                let Some(is_joined) = self.is_free(simd, &view, other_chain, way, near) else {
                    return false;
                };
                pairs.push(Decided { other_chain, is_joined });
            }
        }
        false
    }

    #[inline(always)]
    fn view_from<S: Simd>(&self, simd: S, chain: u32) -> View<S> {
        let index = &self.task.scene.index;
        let origin = index.path(index.chain(chain)).vertex(0);
        let origins = Vec2::from(origin).spread(simd);
        let border = [
            Vec2::load(simd, &self.border[0]) - origins,
            Vec2::load(simd, &self.border[1]) - origins,
        ];
        let size = border[0].size().larger(border[1].size()).reduce_max();
        View { chain, origin, origins, border, size }
    }

    /// Gives every point but the origin its key, and returns the least key.
    #[inline(always)]
    fn set_keys<S: Simd>(&mut self, simd: S, view: &View<S>) -> f64 {
        let infinity = Lanes::splat(simd, f64::INFINITY);
        let mut least_keys = infinity;
        for block in 0..self.block_count() {
            let (points, chains) = self.block(simd, block);
            let leading_bits = (points - view.origins).square().to_bits() & !u64::from(u32::MAX);
            let keys = Lanes::from_bits(leading_bits | chains);
            let keys = chains.simd_eq(u64::from(view.chain)).select(infinity, keys);
            keys.store_slice(&mut self.keys[block * WIDTH..][..WIDTH]);
            least_keys = least_keys.smaller(keys);
        }
        least_keys.reduce_min()
    }

    /// Takes away the key of a blocker and the keys of the points that it hides, and returns the least key left.
    #[inline(always)]
    fn cast_shadow<S: Simd>(
        &mut self,
        simd: S,
        view: &View<S>,
        blocker: Vec2<Lanes<S>>,
        blocker_key: f64,
    ) -> f64 {
        let infinity = Lanes::splat(simd, f64::INFINITY);
        let mut least_keys = infinity;
        for block in 0..self.block_count() {
            let (points, _) = self.block(simd, block);
            let slots = &mut self.keys[block * WIDTH..][..WIDTH];
            let keys = Lanes::from_slice(simd, slots);
            let is_gone =
                hides(blocker, points - view.origins, view.size) | keys.simd_eq(blocker_key);
            let keys = is_gone.select(infinity, keys);
            keys.store_slice(slots);
            least_keys = least_keys.smaller(keys);
        }
        least_keys.reduce_min()
    }

    /// Whether each stretch of the border that has a bit lies in the shadow of some point. That point may be hidden
    /// itself, since a hidden point still blocks.
    #[inline(always)]
    fn are_stretches_hidden<S: Simd>(&self, simd: S, view: &View<S>, stretches: u16) -> bool {
        for stretch in set_bits(stretches.into()) {
            let next = (stretch + 1) % STRETCHES;
            let start = view.border[stretch / WIDTH].lane(stretch).spread(simd);
            let end = view.border[next / WIDTH].lane(next).spread(simd);
            let mut is_hidden = mask64x8::splat(simd, false);
            for block in 0..self.block_count() {
                let (points, _) = self.block(simd, block);
                let blockers = points - view.origins;
                is_hidden |= hides(blockers, start, view.size) & hides(blockers, end, view.size);
            }
            if is_hidden.all_false() {
                return false;
            }
        }
        true
    }

    /// Whether the origin and the point that `way` leads to have an empty neighbourhood, unless that is in doubt.
    #[inline(always)]
    fn is_free<S: Simd>(
        &self,
        simd: S,
        view: &View<S>,
        other_chain: u32,
        way: Vec2,
        near: &LocalList,
    ) -> Option<bool> {
        let infinity = Lanes::splat(simd, f64::INFINITY);
        let figure = self.discs.figure([Vec2::ZERO, way]).like(infinity);
        let mut lowest = infinity;
        for block in 0..self.block_count() {
            let (points, chains) = self.block(simd, block);
            let is_generator =
                chains.simd_eq(u64::from(view.chain)) | chains.simd_eq(u64::from(other_chain));
            let powers = figure.power(points - view.origins - figure.middle);
            lowest = lowest.smaller(is_generator.select(infinity, powers));
        }
        let lowest = lowest.reduce_min();

        // The generators and every blocker are vertices in the window, so the view's size bounds their coordinates.
        let delta = error_bound!("points: ways", bounds::position(view.size));
        let reach = self.discs.reach_from_midpoint(way.length(), delta);
        let error = error_bound!("points: power", bounds::power(delta, self.discs.weight(), reach));
        if lowest < -error {
            Some(false)
        } else if lowest > error && near.room(view.origin, way * 0.5) > reach {
            Some(true)
        } else {
            None
        }
    }

    /// The number of blocks. The upper limit never applies, but lets the compiler drop its checks of the indices.
    #[inline(always)]
    fn block_count(&self) -> usize {
        self.count.div_ceil(WIDTH).min(MOST_POINTS / WIDTH)
    }

    /// The points of a block, and their chains.
    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, block: usize) -> (Vec2<Lanes<S>>, u64x8<S>) {
        let lanes = block * WIDTH..(block + 1) * WIDTH;
        let points = Vec2::new(
            Lanes::from_slice(simd, &self.xs[lanes.clone()]),
            Lanes::from_slice(simd, &self.ys[lanes.clone()]),
        );
        (points, u64x8::from_slice(simd, &self.chains[lanes]))
    }
}

/// The lanes in which a blocker b is proved to lie inside the Gabriel disc of the origin and a target x, which is where
/// b·x > b·b. Both are vertices whose coordinates are at most M = `size`.
///
/// Each side is at most 2M² and has four roundings, which makes 8uM². Adding the bound rounds by 2uM² more. So the
/// 48uM² of [`bounds::cross`] are enough.
#[inline(always)]
fn hides<S: Simd>(blocker: Vec2<Lanes<S>>, target: Vec2<Lanes<S>>, size: f64) -> mask64x8<S> {
    let error = error_bound!("points: shadow", bounds::cross(size));
    blocker.dot(target).simd_gt(blocker.square() + error)
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::{Rule, Shape, Site};

    use super::*;
    use crate::IndexedSites;
    use crate::engine::tests::common::rule;
    use crate::engine::tests::near_ties::{Draw, between, last_and_next};
    use crate::monitor::Monitor;
    use crate::run::selection::Selection;

    /// A target moves out of a blocker's shadow.
    #[test]
    fn a_point_hides_only_what_it_blocks() {
        assert_needed("points: shadow", 1000, |seed| {
            let [origin, blocker, aside] = Draw::new(seed).points();
            let target = |time| between(between(origin, blocker, 2.0), aside, time);
            let is_hidden = |time| {
                let [blocker, target] = [blocker, target(time)].map(|point| local(point, origin));
                let size = blocker.size().max(target.size());
                dispatch!(Level::new(), simd => hides(blocker.spread(simd), target.spread(simd), size).all_true())
            };
            last_and_next(is_hidden).is_none_or(|[last, _]| {
                Rule::gabriel().open().blocks([origin.into(), target(last).into()], blocker.into())
            })
        });
    }

    /// A blocker lies just inside or just outside the neighbourhood of two points.
    fn is_right_about_a_pair(seed: u64) -> bool {
        let mut draw = Draw::new(seed);
        let (beta, shape) =
            (draw.choice([1.0, 1.3, 2.0]), draw.choice([Shape::Lune, Shape::Circle]));
        let rule = rule(beta, shape);
        let [first, second] = draw.points();
        let middle = between(first, second, 0.5);
        let far = (draw.way() * 100.0).place(middle);
        let blocker = |time| between(middle, far, time);
        let blocks = |time| rule.blocks([first.into(), second.into()], blocker(time).into());
        let Some(times) = last_and_next(blocks) else { return true };

        times.into_iter().all(|time| {
            // Points on the generators' line, beyond them, never block. They give the index a second leaf.
            let beyond = [-4.0, -3.0, -2.0, -1.0, 2.0, 3.0, 4.0, 5.0];
            let beyond = beyond.map(|t| between(first, second, t));
            let points = [first, second, blocker(time)].into_iter().chain(beyond);
            let sites: Vec<Site> = points.map(Site::from).collect();
            verdict_on_first_two(&sites, rule).is_none_or(|is_free| is_free != blocks(time))
        })
    }

    fn verdict_on_first_two(sites: &[Site], rule: Rule) -> Option<bool> {
        let scene = IndexedSites::new(sites).unwrap();
        let monitor = Monitor::new(None, usize::MAX);
        let task = Task::new(&scene, rule, Selection::new(&scene, f64::INFINITY), &monitor);
        let ranks = Ranks::new(&scene.index, &task.selection);
        let [chain, other_chain] = scene.roots([0, 1])?.map(|root| root.position());
        let [origin, other] = [0, 1].map(|site| scene.index.part(site, 0).unwrap().segment.start());
        let near = LocalList::around(&scene.index, chain - chain % WIDTH as u32);
        if !near.window()?.meets(other.into()) {
            return None;
        }
        let mut points = Points::new(&task, &ranks);
        points.gather(&near);
        dispatch!(scene.level, simd => {
            let view = points.view_from(simd, chain);
            points.is_free(simd, &view, other_chain, local(other, origin), &near)
        })
    }

    #[test]
    fn a_pair_is_decided_only_beyond_doubt() {
        assert_needed("points: ways", 1000, is_right_about_a_pair);
        assert_needed("points: power", 1000, is_right_about_a_pair);
    }
}
