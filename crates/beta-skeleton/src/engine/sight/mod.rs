//! Sight, β = 0: which sites see each other, through a triangulation of the space between them.
//!
//! Any witness holds a shorter one, from its last point on one site to the next point on the other. That meets no site
//! at all between its ends. So two sites that do not touch are joined just if an open segment from one to the other
//! lies in the *free space*, which no site holds. The free space is the same for all pairs, and a [`map`] cuts it into
//! triangles. The [`view`] from a site then finds all that it sees at once, with exact orientations alone.
//!
//! A share of the sites takes these steps:
//!
//! 1. If few sites are within the greatest distance of a site, try the closest pair of each. Most are free.
//! 2. Make a map of the box around the pairs that are left. If that box is large, use the one map of the whole scene.
//! 3. Find the view from each site that has pairs left. A site that is not in it can only be a contact.
//! 4. For each site in the view, try the closest pair and then the view's [`sighting`] as a witness.
//!
//! A map and a view each have an allowance of steps, and the sighting is rounded. Where any of the three fails, the
//! [walk](super::prune) and the [search](mod@super::search) that serve every β decide instead.

mod beam;
mod map;
mod mesh;
mod nodes;
mod owners;
mod sighting;
#[cfg(test)]
mod tests;
mod triangulation;
mod view;

use std::ops::Range;
use std::sync::OnceLock;

use seg_index::chains::{Entry, WIDTH};
use seg_predicates::Rect;

use super::obstacles::{LocalList, Obstacles};
use super::prune::{Walker, WithinDistance};
use super::search::Search;
use crate::closest::ClosestPair;
use crate::generators::Generators;
use crate::kernel::dispatch;
use crate::run::selection::Ranks;
use crate::run::task::{Found, Task, Verdict, Work};
use map::Map;
use view::View;

/// Listing the sites within the greatest distance may take this many steps for each chain of a site. If it takes more,
/// the distance is so great that it hardly limits the view.
const STEPS_WITHIN_DISTANCE: usize = 4096;

/// With more near sites than this for each chain of a site, the view is cheaper than to try all their closest pairs.
const FEW_SITES: usize = 32;

/// A share has a map of its own if that needs at most this many chains. So all such maps together have a size that is
/// linear in the scene's.
const MOST_CHAINS_FOR_SHARE: usize = 2048;

/// A share that is spread too widely for one map is parted into runs of this many chains, each a branch of the index.
const CHAINS_IN_RUN: u32 = 64;

/// A run has a map of its own if that needs at most this many chains.
const MOST_CHAINS_FOR_RUN: usize = 1024;

/// What all the shares of a task have in common.
pub(super) struct Sight<'a> {
    task: &'a Task<'a>,
    ranks: &'a Ranks<'a>,
    /// The map of the whole scene, which is made when a share first needs it.
    whole_map: OnceLock<Option<Map>>,
}

/// A site, and one of its chains.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Handle {
    site: u32,
    chain: u32,
}

/// A site that has pairs left after the first step.
struct Viewer {
    handle: Handle,
    /// A box that holds the site, and the other site of each of those pairs.
    window: Rect,
    /// The other sites in order, if the first step has tried them. Their closest pairs are blocked.
    blocked: Option<Vec<Handle>>,
}

impl<'a> Sight<'a> {
    /// There is none unless the task's pairs are decided by lines of sight.
    pub(super) fn new(task: &'a Task<'a>, ranks: &'a Ranks<'a>) -> Option<Self> {
        let is_sight = task.rule.beta() == 0.0 && !task.needs_no_witnesses();
        is_sight.then(|| Self { task, ranks, whole_map: OnceLock::new() })
    }

    /// Decides the pairs of the sites that start in a run of chains.
    pub(super) fn decide(&self, chains: Range<u32>, found: &mut Found) {
        let Self { task, ranks, .. } = self;
        let index = &task.scene.index;
        let mut viewers = Vec::new();
        let mut turns = 0;
        for chain in chains {
            let site = index.chain(chain).site();
            if index.chain(chain).first_segment() == 0
                && ranks.has_pairs(chain, site)
                && task.monitor.allows(&mut turns)
            {
                viewers.extend(self.try_closest_pairs(Handle { site, chain }, found));
            }
        }

        if let Some(map) = self.local_map(&viewers, MOST_CHAINS_FOR_SHARE) {
            return self.decide_viewers(&viewers, Some(&map), found);
        }
        let run_of = |viewer: &Viewer| viewer.handle.chain / CHAINS_IN_RUN;
        for run in viewers.chunk_by(|a, b| run_of(a) == run_of(b)) {
            let local_map = self.local_map(run, MOST_CHAINS_FOR_RUN);
            let map = local_map.as_ref().or_else(|| {
                self.whole_map.get_or_init(|| Map::new(task, self.scene_box(), usize::MAX)).as_ref()
            });
            self.decide_viewers(run, map, found);
        }
    }

    /// A map that holds the windows of some sites, unless it would be the whole scene's, or needs too many chains.
    fn local_map(&self, viewers: &[Viewer], most_chains: usize) -> Option<Map> {
        let window = viewers.iter().map(|viewer| viewer.window).reduce(Rect::union)?;
        if window == self.scene_box() { None } else { Map::new(self.task, window, most_chains) }
    }

    /// Decides the pairs that some sites have left.
    fn decide_viewers(&self, viewers: &[Viewer], map: Option<&Map>, found: &mut Found) {
        let Some(map) = map else {
            return viewers.iter().for_each(|viewer| self.decide_by_search(viewer, found));
        };
        let mut view = View::new(map, self.task.monitor);
        for viewer in viewers {
            if self.decide_by_view(viewer, map, &mut view, found).is_none() {
                self.decide_by_search(viewer, found);
            }
        }
    }

    /// The first step for a site. Gives `None` if it has decided all the site's pairs.
    fn try_closest_pairs(&self, handle: Handle, found: &mut Found) -> Option<Viewer> {
        let index = &self.task.scene.index;
        let distance = self.task.selection.reach();
        let chain_count =
            index.site_list()[handle.site as usize].segments().len().div_ceil(WIDTH - 1);
        // Without a greatest distance all sites are near, which is few only beside a site of very many chains.
        let may_be_few = distance.is_finite() || index.site_list().len() <= chain_count;
        let steps = if may_be_few { STEPS_WITHIN_DISTANCE * chain_count } else { 0 };
        let Some(mut others) = self.others_within(handle, distance, steps) else {
            return Some(Viewer { handle, window: self.scene_box(), blocked: None });
        };
        let are_few = others.len() <= FEW_SITES * chain_count;
        if are_few {
            others.retain(|&other| {
                let mut is_blocked = false;
                self.decide_pair([handle, other], found, |closest| {
                    let verdict = self.try_witness(closest.generators());
                    is_blocked = verdict.is_none();
                    verdict.unwrap_or(NO_WITNESS)
                });
                is_blocked
            });
        }
        let site_box = |handle: &Handle| index.bounds(index.root_above(handle.chain));
        let window = others.iter().map(site_box).reduce(Rect::union)?.union(site_box(&handle));
        Some(Viewer { handle, window, blocked: are_few.then_some(others) })
    }

    /// Decides the pairs that a site has left, unless its view takes too many steps.
    fn decide_by_view(
        &self,
        viewer: &Viewer,
        map: &Map,
        view: &mut View<'_>,
        found: &mut Found,
    ) -> Option<()> {
        let Viewer { handle, window, ref blocked } = *viewer;
        view.look(handle.site, window, |owner| match blocked {
            Some(others) => others.binary_search_by_key(&owner.site, |other| other.site).is_ok(),
            None => self.falls_to(handle, Handle { site: owner.site, chain: owner.chain }),
        })?;
        let mut others = Vec::from_iter(view.seen().map(|(site, chain)| Handle { site, chain }));
        if blocked.is_none() {
            others.extend(self.others_within(handle, 0.0, usize::MAX)?);
        }
        others.sort_unstable();
        others.dedup_by_key(|other| other.site);

        for other in others {
            let sites = [handle.site, other.site];
            if blocked.is_some() {
                found.reopen_pair();
            }
            self.decide_pair([handle, other], found, |closest| {
                let Some(sighting) = view.sighting(other.site) else { return NO_WITNESS };
                let at_closest =
                    if blocked.is_none() { self.try_witness(closest.generators()) } else { None };
                at_closest
                    .or_else(|| {
                        self.try_witness(sighting.generators(map, &self.task.scene.index, sites))
                    })
                    .unwrap_or_else(|| super::search(self.task, closest))
            });
        }
        Some(())
    }

    /// Decides the pairs that a site has left without a map.
    #[cold]
    fn decide_by_search(&self, viewer: &Viewer, found: &mut Found) {
        let Self { task, .. } = self;
        let handle = viewer.handle;
        if let Some(others) = &viewer.blocked {
            for &other in others {
                found.reopen_pair();
                self.decide_pair([handle, other], found, |closest| super::search(task, closest));
            }
            return;
        }
        let obstacles = Obstacles::new(task.scene, [0; 2], task.rule, LocalList::none());
        let mut search = Search::new(obstacles, task.monitor);
        let mut walker = Walker::new(task);
        for views in
            walker.visible(handle.chain, LocalList::none()).chunk_by(|a, b| a.site == b.site)
        {
            let other = Handle { site: views[0].site, chain: views[0].chain };
            if self.falls_to(handle, other) {
                let root = task.scene.index.root_above(other.chain);
                self.decide_pair([handle, other], found, |closest| {
                    search.start(
                        [handle.site, other.site],
                        views.iter().map(|view| [view.from, root]),
                    );
                    search.decide(closest)
                });
            }
        }
    }

    /// The sites that may be within a distance of a site, and whose pairs fall to it, in order. Gives `None` if listing
    /// them takes more than `steps` steps.
    fn others_within(&self, handle: Handle, distance: f64, steps: usize) -> Option<Vec<Handle>> {
        let scene = self.task.scene;
        let index = &scene.index;
        let source = index.root_above(handle.chain);
        let search = WithinDistance { index, site: handle.site, source, distance };
        let mut chains = Vec::new();
        if !dispatch!(scene.level, simd => search.list(simd, steps, &mut chains)) {
            return None;
        }
        let handle_of = |chain: u32| Handle { site: index.chain(chain).site(), chain };
        let mut others = Vec::from_iter(chains.into_iter().map(handle_of));
        others.retain(|&other| self.falls_to(handle, other));
        others.sort_unstable();
        others.dedup_by_key(|other| other.site);
        Some(others)
    }

    fn falls_to(&self, handle: Handle, other: Handle) -> bool {
        other.site != handle.site
            && !self.task.selection.is_copy(other.site)
            && self.ranks.falls_to([handle.chain, handle.site], [other.chain, other.site])
    }

    fn decide_pair(
        &self,
        pair: [Handle; 2],
        found: &mut Found,
        search: impl FnOnce(&ClosestPair<'_>) -> Verdict,
    ) {
        let roots: [Entry; 2] = pair.map(|handle| self.task.scene.index.root_above(handle.chain));
        self.task.decide(pair.map(|handle| handle.site), roots, found, search);
    }

    /// The verdict on two sites, if two generators on them are a witness.
    fn try_witness(&self, generators: Generators) -> Option<Verdict> {
        let Task { scene, rule, .. } = *self.task;
        let sites = generators.parts.map(|part| part.site);
        let probe = Obstacles::new(scene, sites, rule, LocalList::none()).probe(&generators);
        probe
            .is_free()
            .then(|| Verdict { witness: Some(generators.witness(&scene.index)), ..NO_WITNESS })
    }

    /// The box around all the sites.
    fn scene_box(&self) -> Rect {
        let index = &self.task.scene.index;
        index.bounds(index.root().expect("a share has chains"))
    }
}

/// The verdict on two sites that have taken no search, and have no witness.
const NO_WITNESS: Verdict =
    Verdict { witness: None, was_exact: false, work: Work { search_steps: 0, exact_steps: 0 } };
