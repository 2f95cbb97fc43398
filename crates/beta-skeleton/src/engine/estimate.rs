//! Seeing early that a graph has too many edges. This can only refuse a graph, and never changes one.
//!
//! 1. Stop if the limit allows even the largest estimate that step 3 can give.
//! 2. Walk from a few seeded sites, and stop unless one of them has very many candidates.
//! 3. Decide a seeded sample of pairs, and estimate the number of edges from the share that are joined. Refuse the
//!    graph if that estimate is far above the limit.

use rayon::prelude::*;

use super::obstacles::LocalList;
use super::prune::Walker;
use super::search;
use crate::run::task::Task;

/// How many sites are asked whether they have many candidates. A few are enough, since a graph that is far too dense
/// is usually so at most of its sites.
const TRIAL_WALKS: usize = 4;

/// A trial walk stops at this many candidates. Half as many show that the graph may be dense.
const MOST_CANDIDATES: usize = 2048;

/// How many pairs are in the sample.
const SAMPLE_SIZE: usize = 4096;

/// The sample counts only if it has this many edges.
const LEAST_SAMPLED_EDGES: usize = 32;

/// The estimate is divided by this number. By Chernoff's bound, a graph within its limit is then refused with a chance
/// below (e/8)³² < 1e-15, where 32 is [`LEAST_SAMPLED_EDGES`].
const SAFETY_FACTOR: f64 = 8.0;

/// Stops the work if a seeded sample of pairs shows that there are more edges than the limit allows.
pub(super) fn refuse_early(task: &Task<'_>) {
    let site_count = task.scene.all_sites().len();
    let chain_count = task.scene.index.chains().len();
    let estimate = |sampled_edges: usize| {
        let share = sampled_edges as f64 / SAMPLE_SIZE as f64;
        (share * (site_count as f64).powi(2) / 2.0 / SAFETY_FACTOR) as usize
    };
    if task.monitor.has_room(estimate(SAMPLE_SIZE)) || chain_count == 0 {
        return;
    }

    let mut random = fastrand::Rng::with_seed(0);
    let mut walker = Walker::new(task);
    walker.limit = MOST_CANDIDATES;
    let may_be_dense = (0..TRIAL_WALKS).any(|_| {
        let chain = random.u32(..chain_count as u32);
        walker.visible(chain, LocalList::none()).len() >= MOST_CANDIDATES / 2
    });
    if !may_be_dense {
        return;
    }

    let mut random_site = || random.u32(..site_count as u32);
    let sample: Vec<[u32; 2]> = (0..SAMPLE_SIZE).map(|_| [random_site(), random_site()]).collect();
    let is_edge = |&&[a, b]: &&[u32; 2]| {
        a != b
            && task.monitor.advance(0, 0)
            && task.edge([a, b], |closest| search(task, closest)).is_some()
    };
    let sampled_edges = sample.par_iter().filter(is_edge).count();
    if sampled_edges >= LEAST_SAMPLED_EDGES {
        task.monitor.require_room(estimate(sampled_edges));
    }
}
