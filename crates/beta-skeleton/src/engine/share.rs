//! One share of the work: the pairs of the sites whose first chain is in a run of chains.
//!
//! Each pair of sites *falls to* one of the two, as [`Ranks`] says, and is decided in that site's share.
//!
//! 1. Walk from each site that has no [`Views`] as a part of a network, and list what is visible from it.
//! 2. Decide each pair that falls to a site and is visible from it. A pair is skipped if the first site is known to be
//!    hidden from the other, by the other's views or by its walk in this share.

use std::ops::Range;

use seg_index::chains::{Entry, WIDTH};

use super::network::{View, Views};
use super::obstacles::{LocalList, Obstacles};
use super::points::Points;
use super::prune::{Visible, Walker};
use super::search::Search;
use crate::run::selection::Ranks;
use crate::run::task::{Found, Task};

/// The room that is reserved in the list of visible sites for each chain. The list grows if that is too little.
const VISIBLE_FOR_EACH_CHAIN: usize = 8;

pub(super) struct Share<'a> {
    task: &'a Task<'a>,
    ranks: &'a Ranks<'a>,
    views: &'a Views,
    chains: Range<u32>,
    /// A local list for each leaf of the share.
    lists: &'a [LocalList],
    /// What is visible from each site, one site after another.
    visible: Vec<Visible>,
    /// For each chain that starts a site which has had its walk, that site's part of `visible`.
    walks: Vec<Option<Range<usize>>>,
}

impl<'a> Share<'a> {
    /// Decides the pairs of the sites that start in a run of chains. The run must consist of whole leaves.
    pub(super) fn decide(
        task: &Task<'_>,
        ranks: &Ranks<'_>,
        views: &Views,
        chains: Range<u32>,
        are_points: bool,
        found: &mut Found,
    ) {
        let lists = LocalList::for_leaves(&task.scene.index, chains.clone());
        let visible = Vec::with_capacity(VISIBLE_FOR_EACH_CHAIN * chains.len());
        let walks = vec![None; chains.len()];
        let mut share = Share { task, ranks, views, chains, lists: &lists, visible, walks };
        share.walk(are_points.then(|| Points::new(task, ranks)), found);
        share.search(found);
    }

    /// The local list of the leaf that a chain is in.
    fn list_around(&self, chain: u32) -> &'a LocalList {
        &self.lists[(chain - self.chains.start) as usize / WIDTH]
    }

    /// Lists what is visible from each site, except for a point whose pairs `points` can decide at once.
    fn walk(&mut self, mut points: Option<Points<'a>>, found: &mut Found) {
        let mut walker = Walker::new(self.task);
        walker.looks_right = self.ranks.is_left_to_right;
        for (slot, position) in self.chains.clone().enumerate() {
            let chain = self.task.scene.index.chain(position);
            let near = self.list_around(position);
            let starts_leaf = slot % WIDTH == 0;
            if starts_leaf && let Some(points) = &mut points {
                points.gather(near);
            }
            if chain.first_segment() > 0 || !self.ranks.has_pairs(position, chain.site()) {
                continue;
            }
            if self.views.of(position).is_some() {
                continue;
            }
            if let Some(points) = &mut points
                && points.decide(position, near, found)
            {
                continue;
            }
            let first = self.visible.len();
            self.visible.extend_from_slice(walker.visible(position, near));
            self.walks[slot] = Some(first..self.visible.len());
        }
    }

    /// Decides the pairs that the walks have listed.
    fn search(&self, found: &mut Found) {
        let task = self.task;
        let index = &task.scene.index;
        // One search serves all the pairs, and is told their sites when it starts on each.
        let obstacles = Obstacles::new(task.scene, [0; 2], task.rule, LocalList::none());
        let mut search = Search::new(obstacles, task.monitor);
        for (position, walk) in self.chains.clone().zip(&self.walks) {
            let site = index.chain(position).site();
            search.obstacles.near = self.list_around(position);
            if let Some(views) = self.views.of(position)
                && self.ranks.has_pairs(position, site)
            {
                for &view in views {
                    self.decide_view(position, view, &mut search, found);
                }
            }
            let Some(walk) = walk.clone() else { continue };
            for views in self.visible[walk].chunk_by(|a, b| a.site == b.site) {
                let Visible { site: other, chain: other_chain, .. } = views[0];
                if !self.ranks.falls_to([position, site], [other_chain, other])
                    || self.range_in_view(other_chain, [position, site]).is_none()
                {
                    continue;
                }
                let roots = [index.root_above(position), index.root_above(other_chain)];
                task.decide([site, other], roots, found, |closest| {
                    search.start([site, other], views.iter().map(|view| [view.from, roots[1]]));
                    search.decide(closest)
                });
            }
        }
    }

    /// Decides the pair of a source of the network and one of its views, if the pair falls to that source.
    #[inline]
    fn decide_view(&self, source: u32, view: View, search: &mut Search<'_>, found: &mut Found) {
        let index = &self.task.scene.index;
        let chains = [source, view.chain];
        let sites = chains.map(|chain| index.chain(chain).site());
        if !self.ranks.falls_to([source, sites[0]], [view.chain, sites[1]]) {
            return;
        }
        if let Some(ends) = view.shared_ends() {
            let part = |chain: u32| index.chain_part(index.chain(chain), 0);
            return self.task.joined_at_ends([part(source), part(view.chain)], ends, found);
        }
        let Some(range) = self.range_in_view(view.chain, [source, sites[0]]) else { return };
        self.task.decide(sites, chains.map(Entry::Chain), found, |closest| {
            search.decide_in_box(closest, [range, view.range()])
        });
    }

    /// `None` if a site is known to be hidden from the site that starts with the chain `viewer`. Otherwise this gives a
    /// range of the first site's parameter, outside which it is hidden. That site is given by a chain and its position.
    #[inline]
    fn range_in_view(&self, viewer: u32, [chain, site]: [u32; 2]) -> Option<[f64; 2]> {
        if let Some(views) = self.views.of(viewer) {
            return views.iter().find(|view| view.chain == chain).map(|view| view.range());
        }
        // For a chain before the share, the difference wraps round and is out of range. A walk that looks only to its
        // right says nothing of the sites on its left.
        if let Some(Some(walk)) = self.walks.get(viewer.wrapping_sub(self.chains.start) as usize)
            && !self.ranks.is_left_to_right
        {
            self.visible[walk.clone()].binary_search_by_key(&site, |view| view.site).ok()?;
        }
        Some([0.0, 1.0])
    }
}
