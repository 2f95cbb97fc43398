//! The default engine. `docs/engine.md` describes it as a whole, and `docs/proofs.md` lists where each argument stands.
//!
//! The sites are divided into [shares](share), which run in parallel. In a share:
//!
//! 1. For each site, [`prune`] lists the candidates that no [`shadow`] rules out.
//! 2. For each candidate, [`closest`](crate::closest) finds a contact or the closest pair.
//! 3. If there is no contact, [`search`](mod@search) looks for a witness. It asks [`obstacles`] what blocks one pair of
//!    generators, and has [`certify`] extend that answer to many pairs.
//!
//! A scene of points alone takes the shorter path of [`points`]. All these modules compute with
//! [`kernel`](crate::kernel).

mod certify;
pub(crate) mod domain;
mod estimate;
pub(crate) mod obstacles;
mod outlook;
mod points;
mod prune;
pub(crate) mod search;
mod shadow;
mod share;
#[cfg(test)]
pub(crate) mod tests;

use std::ops::Range;

use crate::closest::ClosestPair;
use crate::run::selection::Ranks;
use crate::run::task::{Task, Verdict};
use crate::{Error, Graph};
pub(crate) use certify::{Blocker, hides_boxes};
use obstacles::{LocalList, Obstacles};
pub(crate) use outlook::{Outlook, outlooks};
pub(crate) use prune::{UnseenBoxes, reach};
use search::Search;
use share::Share;

/// How many chains make a share of the work. So many are one branch of the index, three levels high, and so lie
/// together.
const CHAINS_IN_SHARE: u32 = 512;

/// Computes the graph of a task.
pub(crate) fn run(task: &Task<'_>) -> Result<Graph, Error> {
    estimate::refuse_early(task);
    let index = &task.scene.index;
    let ranks = Ranks::new(index, &task.selection);
    let are_points = task.rule.beta() >= 1.0
        && task.rule.beta().is_finite()
        && !task.needs_no_witnesses()
        && points::are_all_points(index);
    task.monitor.expect(index.chains().len());
    task.collect(&shares(task), |chains, found| {
        Share::decide(task, &ranks, chains.clone(), are_points, found);
        found.report(task.monitor, chains.len());
    })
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
