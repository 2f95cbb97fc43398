//! The default engine. `docs/engine.md` describes it as a whole, and `docs/proofs.md` lists where each argument stands.
//!
//! The sites are divided into [shares](share), which run in parallel. In a share:
//!
//! 1. For each site, [`prune`] lists the candidates that no [`shadow`] rules out.
//! 2. For each candidate, [`closest`](crate::closest) finds a contact or the closest pair.
//! 3. If there is no contact, [`search`](mod@search) looks for a witness. It asks [`obstacles`] what blocks one pair of
//!    generators, and has [`certify`] extend that answer to many pairs.
//!
//! Three kinds of task have a quicker way. A [`network`] of segments gets its candidates eight sites at a time, before
//! a group of shares starts. A scene of points alone takes the shorter path of [`points`], and β = 0 that of [`sight`].
//! All these modules compute with [`kernel`](crate::kernel).

mod certify;
pub(crate) mod domain;
mod estimate;
mod network;
pub(crate) mod obstacles;
mod outlook;
mod points;
mod prune;
pub(crate) mod search;
mod shadow;
mod share;
mod sight;
#[cfg(test)]
pub(crate) mod tests;

use std::ops::Range;

use rayon::prelude::*;

use crate::closest::ClosestPair;
use crate::run::selection::Ranks;
use crate::run::task::{Task, Verdict};
use crate::{Error, Graph};
pub(crate) use certify::{Blocker, Outsides, hides_boxes};
use network::Network;
use obstacles::{LocalList, Obstacles};
pub(crate) use outlook::{Outlook, outlooks};
pub(crate) use prune::{UnseenBoxes, reach};
use search::Search;
use share::Share;
use sight::Sight;

/// How many chains make a share of the work. So many are one branch of the index, three levels high, and so lie
/// together.
const CHAINS_IN_SHARE: u32 = 512;

/// How many shares make a group, which is one branch of the index too. The views of a network are kept for one group at
/// a time, and so take little memory. Only the pairs within a group gain from both their sites' views.
const SHARES_IN_GROUP: usize = 64;

/// A scene counts as one of paths and polygons if its sites have at least this many segments on average.
const SEGMENTS_OF_PATHS: usize = 2;

/// Computes the graph of a task.
pub(crate) fn run(task: &Task<'_>) -> Result<Graph, Error> {
    estimate::refuse_early(task);
    let index = &task.scene.index;
    let ranks = Ranks::new(index, &task.selection);
    let ranks = &if walks_look_right(task) { ranks.left_to_right(index) } else { ranks };
    let are_points = task.rule.beta() >= 1.0
        && task.rule.beta().is_finite()
        && !task.needs_no_witnesses()
        && points::are_all_points(index);
    task.monitor.expect(index.chains().len());
    let shares = shares(task);
    if let Some(sight) = Sight::new(task, ranks) {
        return task.collect(&shares, move |chains, found| {
            sight.decide(chains.clone(), found);
            found.report(task.monitor, chains.len());
        });
    }
    let groups = Vec::from_iter(shares.chunks(SHARES_IN_GROUP));
    let network = if are_points { None } else { Network::new(task) };
    task.collect_in_groups(&groups, |shares, collector| {
        let views = network.as_ref().map(|network| network.views(shares)).unwrap_or_default();
        shares.par_iter().with_max_len(1).for_each(|chains| {
            collector.add(|found| {
                Share::decide(task, ranks, &views, chains.clone(), are_points, found);
                found.report(task.monitor, chains.len());
            });
        });
    })
}

/// Whether each pair is best left to the site that reaches further left, so that a walk covers only half the plane.
///
/// The price is that a pair is searched even if the other site's walk would have missed it. That pays where walks are
/// dear: for a lens, and among paths and polygons.
fn walks_look_right(task: &Task<'_>) -> bool {
    let (index, beta) = (&task.scene.index, task.rule.beta());
    if beta == 0.0 || task.needs_no_witnesses() {
        return false;
    }
    beta < 1.0 || index.segment_count() >= SEGMENTS_OF_PATHS * index.site_list().len()
}

/// The run of chains for each share.
fn shares(task: &Task<'_>) -> Vec<Range<u32>> {
    let count = task.scene.index.chains().len() as u32;
    let firsts = (0..count).step_by(CHAINS_IN_SHARE as usize);
    firsts.map(|first| first..count.min(first + CHAINS_IN_SHARE)).collect()
}

/// Looks for a witness of any two sites that do not touch.
pub(crate) fn search(task: &Task<'_>, closest: &ClosestPair<'_>) -> Verdict {
    let sites = closest.generators().parts.map(|part| part.site);
    let obstacles = Obstacles::new(task.scene, sites, task.rule, LocalList::none());
    let mut search = Search::new(obstacles, task.monitor);
    search.start(sites, task.scene.roots(sites));
    search.decide(closest)
}
