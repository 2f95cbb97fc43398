//! The default engine. `docs/engine.md` tells the whole, and `docs/proofs.md` why it is exact.
//!
//! For each site, [`prune`] lists the candidates that shadows do not rule out. For each of those,
//! [`closest`](crate::closest) finds a contact or the closest pair, and [`search`](mod@search) looks for a witness. It asks
//! [`obstacles`] what blocks one pair of generators, and has [`certify`] extend that to many. All of them
//! compute with [`kernel`](crate::kernel).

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

/// How many chains make a share of the work. They are one branch of the index, and so lie together.
const SHARE: u32 = 512;

pub(crate) fn run(task: &Task<'_>) -> Result<Graph, Error> {
    estimate::refuse_early(task);
    let (index, ranks) = (&task.scene.index, Ranks::new(&task.scene.index, &task.selection));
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

fn shares(task: &Task<'_>) -> Vec<Range<u32>> {
    let count = task.scene.index.chains().len() as u32;
    (0..count).step_by(SHARE as usize).map(|first| first..count.min(first + SHARE)).collect()
}

/// Looks for a witness of any two sites that do not touch.
pub(crate) fn search(task: &Task<'_>, closest: &ClosestPair<'_>) -> Verdict {
    let sites = closest.generators().parts.map(|part| part.site);
    let mut search =
        Search::new(Obstacles::new(task.scene, sites, task.rule, LocalList::none()), task.monitor);
    search.start(sites, task.scene.roots(sites));
    search.decide(closest)
}
