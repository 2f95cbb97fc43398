//! The default engine. `docs/engine.md` tells the whole, and `docs/proofs.md` why it is exact.
//!
//! For each site, [`prune`] lists the candidates that shadows do not rule out. For each of those,
//! [`closest`] finds a contact or the closest pair, and [`search`] looks for a witness. It asks
//! [`obstacles`] what blocks one pair of generators, and has [`certify`] extend that to many. All of them
//! compute with [`kernel`].

mod certify;
pub(crate) mod closest;
mod estimate;
pub(crate) mod generators;
pub(crate) mod kernel;
pub(crate) mod obstacles;
mod points;
mod prune;
pub(crate) mod search;
#[cfg(test)]
mod tests;

use std::ops::Range;

use seg_index::chains::WIDTH;

use crate::gate::Ranks;
use crate::task::{Found, Task, Verdict};
use crate::{Error, Graph};
pub(crate) use certify::Blocker;
use closest::ClosestPair;
use obstacles::{LocalList, Obstacles};
use points::Points;
use prune::Walker;
use search::Search;

/// How many chains make a share of the work.
const SHARE: usize = 256;

pub(crate) fn run(task: &Task<'_>) -> Result<Graph, Error> {
    let (chains, ranks) = (task.scene.index.chains(), Ranks::new(task));
    estimate::refuse_early(task, &ranks);
    task.monitor.check()?;
    task.monitor.expect(chains.len());
    let are_points = task.rule.beta() >= 1.0
        && !task.gate.keeps_only_contacts()
        && points::are_all_points(&task.scene.index);
    let shares: Vec<usize> = (0..chains.len()).step_by(SHARE).collect();
    task.collect(&shares, |&first, found| {
        decide_share(task, &ranks, are_points, first..chains.len().min(first + SHARE), found)
    })
}

/// Decides the pairs that fall to the sites which start with these chains.
fn decide_share(
    task: &Task<'_>,
    ranks: &Ranks,
    are_points: bool,
    share: Range<usize>,
    found: &mut Found,
) {
    let index = &task.scene.index;
    let lists: Vec<LocalList> =
        share.clone().step_by(WIDTH).map(|first| LocalList::around(index, first)).collect();
    let mut walker = Walker::new(task, ranks);
    let mut search =
        Search::new(Obstacles::new(task.scene, [0; 2], task.rule, LocalList::none()), task.monitor);
    let mut points = are_points.then(|| Points::new(task, ranks));
    for position in share.clone() {
        let (chain, near) = (&index.chains()[position], &lists[(position - share.start) / WIDTH]);
        if let Some(points) = &mut points {
            if position % WIDTH == 0 {
                points.gather(near);
            }
            if points.decide(position as u32, near, found) {
                continue;
            }
        }
        if chain.first_segment() > 0 {
            continue;
        }
        walker.list(position as u32, near, usize::MAX);
        search.obstacles.near = near;
        for run in walker.candidates.chunk_by(|a, b| a.site == b.site) {
            let sites = [chain.site(), run[0].site];
            task.decide(sites, [walker.root, run[0].entries[1]], found, |closest| {
                search.start(sites, run.iter().map(|own| own.entries));
                search.decide(closest)
            });
        }
    }
    found.report(task.monitor, share.len());
}

/// Looks for a witness of any two sites that do not touch.
pub(crate) fn search(task: &Task<'_>, closest: &ClosestPair<'_>) -> Verdict {
    let sites = closest.generators().parts.map(|part| part.site);
    let mut search =
        Search::new(Obstacles::new(task.scene, sites, task.rule, LocalList::none()), task.monitor);
    search.start(sites, task.scene.roots(sites));
    search.decide(closest)
}
