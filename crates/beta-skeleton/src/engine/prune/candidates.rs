//! The sites that may be joined to one.
//!
//! From each chain of the site, walk the index nearest first. A chain that is reached makes its site
//! *visible*, and casts a shadow. What lies in a shadow is skipped, and the walk ends at the horizon. A
//! site that is never reached is thus wholly in the shadows of third sites, and has no witness on that
//! chain. Two sites are candidates only if each is visible from the other.

use fearless_simd::prelude::*;
use rustc_hash::FxHashMap;
use seg_index::chains::Entry;
use seg_predicates::{Rect, Rule};

use super::frontier::Frontier;
use super::occluders::{Occluders, Stretch, Viewpoint};
use super::reach::chains_within;
use super::unseen::{Sighting, UnseenBoxes, vertex_near};
use crate::engine::certify::Corridor;
use crate::engine::kernel::{Discs, Outline, Real, dispatch, local};
use crate::engine::obstacles::LocalList;
use crate::task::Task;

/// A large source has thin shadows. It is halved when this many chains that have a vertex within its own
/// size of it are in no shadow.
const CROWD: usize = 32;

/// How many further chains of one site cast shadows in a walk. A shore may have thousands in plain sight.
const CHAINS_A_SITE: u32 = 32;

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
        let Task { scene, gate, rule, .. } = self.task;
        if gate.reach() == f64::INFINITY && !self.task.needs_no_witnesses() {
            return false;
        }
        let allowance = (STEPS_IN_REACH / rule.beta().clamp(Rule::MIN_BETA, 0.5).powi(2)) as usize;
        let mut steps = if self.task.needs_no_witnesses() { usize::MAX } else { 0 };
        for chain in scene.index.chains_under(root) {
            let (source, found) =
                ((site, scene.index.path(scene.index.chain(chain))), &mut self.in_reach);
            steps = steps.saturating_add(allowance);
            found.clear();
            if !dispatch!(scene.level, simd => chains_within(simd, &scene.index, source, gate.reach(), &mut steps, found))
            {
                return false;
            }
            let visible = found.iter().map(|&chain| Visible {
                site: scene.index.chain(chain).site(),
                chain,
                from: root,
            });
            self.visible.extend(visible.filter(|own| own.site != site && !gate.is_copy(own.site)));
            if let Some(unseen) = self.unseen {
                let (bounds, reach) = (scene.index.bounds(Entry::Chain(chain)), gate.reach());
                self.sightings.extend(
                    unseen
                        .passing(bounds.grown(reach), |own| !own.is_beyond(bounds, reach * reach)),
                );
            }
        }
        true
    }

    /// Lists the sites that no shadow hides from some stretch of a chain.
    fn list_unhidden(&mut self, chain: u32, near: &'a LocalList) {
        let scene = self.task.scene;
        let whole = [0.0, scene.index.chain(chain).segment_count() as f64];
        let (mut first, mut stretches) = (Some(whole), Vec::new());
        while let Some(stretch @ [low, high]) = first.take().or_else(|| stretches.pop()) {
            let listed = self.visible.len();
            if !dispatch!(scene.level, simd => self.walk(simd, chain, stretch, near)) {
                let middle =
                    if high - low > 1.0 { low.midpoint(high).floor() } else { low.midpoint(high) };
                self.visible.truncate(listed);
                stretches.extend([[low, middle], [middle, high]]);
            } else if let Some(unseen) = self.unseen {
                self.list_unseen(unseen, chain, stretch);
            }
        }
    }

    /// Lists the boxes that the last walk from a chain left unhidden, if they are near enough to its site.
    #[cold]
    fn list_unseen(&mut self, unseen: &UnseenBoxes<'_>, chain: u32, stretch: Stretch) {
        let (scene, reach, own) =
            (self.task.scene, self.task.gate.reach(), self.task.scene.index.chain(chain));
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

    /// Meets every chain that is in no shadow, or gives up, with `false`, on a stretch that is too long.
    #[inline(always)]
    fn walk<S: Simd>(&mut self, simd: S, own: u32, stretch: Stretch, near: &'a LocalList) -> bool {
        let Task { scene, gate, monitor, .. } = self.task;
        let index = &scene.index;
        let view = Viewpoint::new(simd, &self.discs, index.path(index.chain(own)), stretch);
        self.occluders.clear();
        self.met.clear();
        self.frontier.start(simd, view.origin, index.chain(own).site(), near, &self.occluders);
        // Few single obstacles hide anything from lines of sight, but many do together.
        let (is_flat, mut crowd) = (self.discs.is_flat(), 0);
        let is_cut_off = |entry| {
            is_flat
                && matches!(entry, Entry::Branch(_))
                && Corridor::is_closed_between(scene, [Entry::Chain(own), entry])
        };
        while self.visible.len() < self.limit
            && monitor.allows(&mut self.turns)
            && let Some(position) = self.frontier.next(simd, &self.occluders, is_cut_off)
        {
            let (chain, path) = (index.chain(position), index.path(index.chain(position)));
            if gate.is_copy(chain.site()) {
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
            if crowd > CROWD && !is_flat && stretch[1] - stretch[0] > SHORTEST {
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
                from: Entry::Chain(own),
            });
        }
        true
    }
}
