//! One share of the work: the pairs that fall to the sites which start in a run of chains.

use std::ops::Range;

use seg_index::chains::{Entry, WIDTH};

use super::certify::Corridor;
use super::obstacles::{LocalList, Obstacles};
use super::points::Points;
use super::prune::{Visible, Walker};
use super::search::Search;
use crate::run::selection::Ranks;
use crate::run::task::{Found, Task};

pub(super) struct Share<'a> {
    task: &'a Task<'a>,
    ranks: &'a Ranks<'a>,
    chains: Range<u32>,
    /// A list for each leaf.
    near: &'a [LocalList],
    /// What is visible from each site, one after another. For each chain that starts a site which has had
    /// its walk, where its own are.
    visible: Vec<Visible>,
    walks: Vec<Option<Range<usize>>>,
}

impl<'a> Share<'a> {
    /// For chains that are whole leaves.
    pub(super) fn decide(
        task: &Task<'_>,
        ranks: &Ranks<'_>,
        chains: Range<u32>,
        are_points: bool,
        found: &mut Found,
    ) {
        let near = LocalList::for_leaves(&task.scene.index, chains.clone());
        let (visible, walks) = (Vec::with_capacity(8 * chains.len()), vec![None; chains.len()]);
        let mut share = Share { task, ranks, chains, near: &near, visible, walks };
        share.walk(are_points.then(|| Points::new(task, ranks)), found);
        share.search(found);
    }

    fn near(&self, chain: u32) -> &'a LocalList {
        &self.near[(chain - self.chains.start) as usize / WIDTH]
    }

    /// Lists what is visible from each site, unless it is a point that can be settled at once.
    fn walk(&mut self, mut points: Option<Points<'a>>, found: &mut Found) {
        let mut walker = Walker::new(self.task);
        for (slot, position) in self.chains.clone().enumerate() {
            let (chain, near) = (self.task.scene.index.chain(position), self.near(position));
            if let Some(points) = points.as_mut().filter(|_| slot % WIDTH == 0) {
                points.gather(near);
            }
            if chain.first_segment() > 0 || !self.ranks.has_pairs(position, chain.site()) {
                continue;
            }
            if points.as_mut().is_none_or(|points| !points.decide(position, near, found)) {
                let first = self.visible.len();
                self.visible.extend_from_slice(walker.visible(position, near));
                self.walks[slot] = Some(first..self.visible.len());
            }
        }
    }

    fn search(&self, found: &mut Found) {
        let (task, index) = (self.task, &self.task.scene.index);
        let mut search = Search::new(
            Obstacles::new(task.scene, [0; 2], task.rule, LocalList::none()),
            task.monitor,
        );
        for (position, walk) in self.chains.clone().zip(&self.walks) {
            let Some(walk) = walk.clone() else { continue };
            let site = index.chain(position).site();
            search.obstacles.near = self.near(position);
            for run in self.visible[walk].chunk_by(|a, b| a.site == b.site) {
                let Visible { site: other, chain, .. } = run[0];
                if self.ranks.falls_to([position, site], [chain, other])
                    && self.may_see(chain, site)
                {
                    let roots: [Entry; 2] = [index.root_above(position), index.root_above(chain)];
                    let mut entries = run.iter().map(|own| [own.from, roots[1]]).peekable();
                    // Most lines of sight are ruled out for less than the closest pair would cost.
                    if search.obstacles.discs.is_flat() {
                        while entries
                            .next_if(|&own| Corridor::is_closed_between(task.scene, own))
                            .is_some()
                        {}
                    }
                    if entries.peek().is_none() {
                        continue;
                    }
                    task.decide([site, other], roots, found, |closest| {
                        search.start([site, other], entries);
                        search.decide(closest)
                    });
                }
            }
        }
    }

    /// False if this share knows that a site is not visible from the one that starts with a chain.
    fn may_see(&self, chain: u32, site: u32) -> bool {
        match self.walks.get(chain.wrapping_sub(self.chains.start) as usize) {
            Some(Some(walk)) => {
                self.visible[walk.clone()].binary_search_by_key(&site, |own| own.site).is_ok()
            }
            _ => true,
        }
    }
}
