//! The sites that may be joined to one.
//!
//! From each chain of the site, walk the index nearest first. A chain that is reached makes its site
//! *visible*, and casts a shadow. What lies in a shadow is skipped, and the walk ends at the horizon. A
//! site that is never reached is thus wholly in the shadows of third sites, and has no witness on that
//! chain. Two sites are candidates only if each is visible from the other.

use fearless_simd::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use seg_index::chains::{Entry, WIDTH};
use seg_predicates::{Rect, Rule};

use super::frontier::Frontier;
use super::occluders::{Occluders, Stretch, Viewpoint};
use super::reach::Reach;
use super::unseen::{Sighting, UnseenBoxes, vertex_near};
use crate::engine::certify::{Corridor, is_inside_polygon};
use crate::engine::obstacles::LocalList;
use crate::kernel::{Discs, Outline, Real, dispatch, local};
use crate::run::task::Task;

/// A large source has thin shadows. It is halved when this many chains that have a vertex within its own
/// size of it are in no shadow.
const CROWD: usize = 32;

/// How many further chains of one site cast shadows in a walk. A shore may have thousands in plain sight.
const CHAINS_A_SITE: u32 = 32;

/// Halving a source pays only if its halves see different chains. It stops once the walks from one chain have met this
/// many times as many chains as they have met different ones, and [`SPARE_VISITS`] more.
const VISITS_A_CHAIN: usize = 16;

/// Enough for the walks that close in on a crowd, which all meet the same chains.
const SPARE_VISITS: usize = 2048;

/// The effort of a shorter walk than this is not worth reporting.
const LONG_WALK: usize = 256;

/// A segment is not cut finer than this part of its length.
const SHORTEST: f64 = 1.0 / (1u32 << 24) as f64;

/// How many steps a chain is worth in listing sites by distance alone, if shadows are one radian wide.
const STEPS_IN_REACH: f64 = 8.0;

/// Another site that is visible from a part of this one.
#[derive(Clone, Copy)]
pub(crate) struct Visible {
    pub(crate) site: u32,
    /// One of its chains.
    pub(crate) chain: u32,
    pub(crate) from: Entry,
}

pub(crate) struct Walker<'a> {
    task: &'a Task<'a>,
    discs: Discs,
    turns: u32,
    /// The walk stops once this many are listed.
    pub(crate) limit: usize,
    visible: Vec<Visible>,
    in_reach: Vec<u32>,
    /// How many further chains of each large site this walk has met.
    met: FxHashMap<u32, u32>,
    frontier: Frontier<'a>,
    occluders: Occluders,
    /// In a tile, where the other sites may lie, and what has been seen of that.
    pub(crate) unseen: Option<&'a UnseenBoxes<'a>>,
    pub(crate) sightings: Vec<Sighting>,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(task: &'a Task<'a>) -> Self {
        let (turns, visible, in_reach, met, unseen, sightings) = Default::default();
        let (discs, limit) = (Discs::new(task.rule), usize::MAX);
        let (frontier, occluders) = (Frontier::new(&task.scene.index), Occluders::new(&discs));
        Self {
            task,
            discs,
            turns,
            limit,
            visible,
            in_reach,
            met,
            frontier,
            occluders,
            unseen,
            sightings,
        }
    }

    /// What is visible from the site of a chain, by site. Copies are left out.
    pub(crate) fn visible(&mut self, chain: u32, near: &'a LocalList) -> &[Visible] {
        let index = &self.task.scene.index;
        let (site, root) = (index.chain(chain).site(), index.root_above(chain));
        self.visible.clear();
        if !self.list_in_reach(site, root) {
            self.visible.clear();
            self.sightings.clear();
            match root {
                Entry::Chain(chain) => self.list_unhidden(chain, near),
                Entry::Branch(_) => {
                    index.chains_under(root).for_each(|own| self.list_unhidden(own, near))
                }
            }
        }
        self.visible
            .sort_unstable_by_key(|own| u64::from(own.site) << 32 | u64::from(own.from.position()));
        self.visible.dedup_by_key(|own| (own.site, own.from));
        &self.visible
    }

    /// Lists every site that may be within the greatest distance, and says so, if those are few.
    ///
    /// That distance cannot cut a walk short: two near sites may see each other only from far parts.
    fn list_in_reach(&mut self, site: u32, root: Entry) -> bool {
        let Task { scene, selection, rule, .. } = self.task;
        if selection.reach() == f64::INFINITY && !self.task.needs_no_witnesses() {
            return false;
        }
        let allowance = (STEPS_IN_REACH / rule.beta().clamp(Rule::MIN_BETA, 0.5).powi(2)) as usize;
        let chains = scene.sites()[site as usize].segments().len().div_ceil(WIDTH - 1);
        let steps = if self.task.needs_no_witnesses() {
            usize::MAX
        } else {
            allowance.saturating_mul(chains)
        };
        self.list_within(
            Reach { index: &scene.index, site, source: root, distance: selection.reach() },
            steps,
        )
    }

    /// Lists the sites and the unseen boxes within reach, and says so, unless that takes too many steps.
    fn list_within(&mut self, reach: Reach<'_>, mut steps: usize) -> bool {
        let Task { scene, selection, .. } = self.task;
        self.in_reach.clear();
        if !dispatch!(scene.level, simd => reach.list(simd, &mut steps, &mut self.in_reach)) {
            return false;
        }
        for &chain in &self.in_reach {
            let site = scene.index.chain(chain).site();
            if site != reach.site && !selection.is_copy(site) {
                self.visible.push(Visible { site, chain, from: reach.source });
            }
        }
        if let Some(unseen) = self.unseen {
            for chain in scene.index.chains_under(reach.source) {
                let (bounds, distance) = (scene.index.bounds(Entry::Chain(chain)), reach.distance);
                let is_near = |unseen: Rect| !unseen.is_beyond(bounds, distance * distance);
                self.sightings.extend(unseen.passing(bounds.grown(distance), is_near));
            }
        }
        true
    }

    /// Lists the sites that no shadow hides from some stretch of a chain.
    #[inline]
    fn list_unhidden(&mut self, chain: u32, near: &'a LocalList) {
        let (scene, listed) = (self.task.scene, self.visible.len());
        let whole = [0.0, scene.index.chain(chain).segment_count() as f64];
        if !self.list_from_stretch(chain, whole, near, true) {
            self.visible.truncate(listed);
            self.list_in_crowd(chain, whole, near);
        }
    }

    /// Lists what one walk meets, and says so, unless it may give up on a crowd and does.
    fn list_from_stretch(
        &mut self,
        chain: u32,
        stretch: Stretch,
        near: &'a LocalList,
        may_give_up: bool,
    ) -> bool {
        let may_give_up = may_give_up && stretch[1] - stretch[0] > SHORTEST;
        let is_done = dispatch!(self.task.scene.level, simd => self.walk(simd, chain, stretch, near, may_give_up));
        if self.frontier.effort > LONG_WALK {
            self.task.monitor.spend(self.frontier.effort);
        }
        if is_done && let Some(unseen) = self.unseen {
            self.list_unseen(unseen, chain, stretch);
        }
        is_done
    }

    /// Lists what is visible from a whole chain that has a crowd around it, by halving it.
    ///
    /// Few stretches are waiting when halving stops, so the work is in proportion to the different chains that are met.
    #[cold]
    fn list_in_crowd(&mut self, chain: u32, whole: Stretch, near: &'a LocalList) {
        let index = &self.task.scene.index;
        if self.lies_in_other_site(chain) {
            let (site, source) = (index.chain(chain).site(), Entry::Chain(chain));
            self.list_within(Reach { index, site, source, distance: 0.0 }, usize::MAX);
            return;
        }
        let (mut stretches, mut met, mut visits) =
            (Vec::from(halves(whole)), FxHashSet::default(), 0);
        while let Some(stretch) = stretches.pop() {
            let listed = self.visible.len();
            let may_halve = visits <= VISITS_A_CHAIN * met.len() + SPARE_VISITS;
            let is_done = self.list_from_stretch(chain, stretch, near, may_halve);
            visits += self.visible.len() - listed;
            let mut fresh = self.visible.split_off(listed);
            if is_done {
                fresh.retain(|visible| met.insert(visible.chain));
                self.visible.append(&mut fresh);
            } else {
                stretches.extend(halves(stretch));
            }
        }
    }

    /// Whether a chain is strictly inside a polygon of another site. That site blocks every generator on the chain
    /// from every third, so the chain can only have contacts.
    fn lies_in_other_site(&self, chain: u32) -> bool {
        let index = &self.task.scene.index;
        let (site, path) = (index.chain(chain).site(), index.path(index.chain(chain)));
        index.polygons_near(path.vertex(0).into()).any(|(polygon, bounds)| {
            polygon.site() != site
                && bounds.union(path.bounds()) == bounds
                && path.segments().all(|segment| is_inside_polygon(index, segment, polygon))
        })
    }

    /// Lists the boxes that the last walk from a chain left unhidden, if they are near enough to its site.
    #[cold]
    fn list_unseen(&mut self, unseen: &UnseenBoxes<'_>, chain: u32, stretch: Stretch) {
        let (scene, reach, own) =
            (self.task.scene, self.task.selection.reach(), self.task.scene.index.chain(chain));
        let (site, origin) =
            (scene.index.bounds(scene.index.root_above(chain)), self.frontier.origin);
        // Two shadows can leave a crack of any length that holds no point. Then one on the way is looked for.
        let is_behind_some = |bounds: Rect, share: f64| {
            let place = (local(bounds.centre(), origin) * share).place(origin);
            let Some(point) = vertex_near(&scene.index, place, own.site()) else { return false };
            dispatch!(scene.level, simd => Viewpoint::new(simd, &self.discs, scene.index.path(own), stretch).is_hidden_by(simd, point, bounds))
        };
        let is_unhidden = |bounds: Rect| {
            !self.occluders.horizon.hides_beyond(bounds.gap_squared(origin.into()))
                && !bounds.is_beyond(site, reach * reach)
                && !dispatch!(scene.level, simd => self.occluders.hides_box(simd, origin, bounds))
                && (bounds.meets(site)
                    || ![0.5, 0.25].into_iter().any(|share| is_behind_some(bounds, share)))
        };
        let near = Rect::from(origin).grown(self.occluders.horizon.distance());
        let found = Vec::from_iter(unseen.passing(near, is_unhidden));
        self.sightings.extend(found);
    }

    /// Meets every chain that is in no shadow, or if it may, gives up with `false` on a crowd.
    #[inline(always)]
    fn walk<S: Simd>(
        &mut self,
        simd: S,
        source: u32,
        stretch: Stretch,
        near: &'a LocalList,
        may_give_up: bool,
    ) -> bool {
        let Task { scene, selection, monitor, .. } = self.task;
        let index = &scene.index;
        let view = Viewpoint::new(simd, &self.discs, index.path(index.chain(source)), stretch);
        self.occluders.clear();
        self.met.clear();
        self.frontier.start(simd, view.origin, index.chain(source).site(), near, &self.occluders);
        // Few single obstacles hide anything from lines of sight, but many do together.
        let (is_flat, mut crowd) = (self.discs.is_flat(), 0);
        let is_cut_off = |entry| {
            is_flat
                && matches!(entry, Entry::Branch(_))
                && Corridor::is_closed_between(scene, [Entry::Chain(source), entry])
        };
        while self.visible.len() < self.limit
            && monitor.allows(&mut self.turns)
            && let Some(position) = self.frontier.next(simd, &self.occluders, is_cut_off)
        {
            let (chain, path) = (index.chain(position), index.path(index.chain(position)));
            if selection.is_copy(chain.site()) {
                continue;
            }
            let nearest_vertex = if path.segment_count() == 1 {
                let ends = [local(path.vertex(0), view.origin), local(path.vertex(1), view.origin)];
                self.occluders.add_segment(simd, &view, path.segment(0), ends);
                ends[0].square().smaller(ends[1].square())
            } else {
                let outline = Outline::new(simd, path, view.origin);
                self.occluders.add_chain(simd, &view, index, chain, &outline);
                outline.starts.square().reduce_min()
            };
            crowd += usize::from(nearest_vertex < 4.0 * view.radius);
            if crowd > CROWD && !is_flat && may_give_up {
                return false;
            }
            if chain.first_segment() > 0 {
                let count = self.met.entry(chain.site()).or_default();
                *count += 1;
                if *count == CHAINS_A_SITE {
                    self.frontier.passed.push(chain.site());
                }
            }
            self.visible.push(Visible {
                site: chain.site(),
                chain: position,
                from: Entry::Chain(source),
            });
        }
        true
    }
}

/// A stretch of several segments is parted at a vertex.
fn halves([low, high]: Stretch) -> [Stretch; 2] {
    let middle = if high - low > 1.0 { low.midpoint(high).floor() } else { low.midpoint(high) };
    [[low, middle], [middle, high]]
}
