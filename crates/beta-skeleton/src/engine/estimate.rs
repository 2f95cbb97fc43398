//! Seeing early that a graph has too many edges. This can only refuse a graph, and never changes one.

use rayon::prelude::*;

use super::obstacles::LocalList;
use super::prune::Walker;
use super::search;
use crate::run::task::Task;

/// How many sites are asked whether they have many candidates, before pairs are drawn.
const SCOUTS: usize = 4;
const MANY: usize = 2048;

/// How many pairs are drawn, and how many of them must be edges to count.
const DRAWS: usize = 4096;
const LEAST_HITS: usize = 32;

/// The estimate is divided by this. By Chernoff's bound, a graph within its limit is then refused with
/// a chance below (e/8)³² < 1e-15.
const CAUTION: f64 = 8.0;

/// Stops the work if seeded pairs show that there are more edges than its limit allows.
pub(super) fn refuse_early(task: &Task<'_>) {
    let (sites, chains) = (task.scene.sites().len(), task.scene.index.chains().len());
    let estimate = |hits: usize| {
        (hits as f64 / DRAWS as f64 * (sites as f64).powi(2) / 2.0 / CAUTION) as usize
    };
    if task.monitor.has_room(estimate(DRAWS)) || chains == 0 {
        return;
    }
    let (mut random, mut walker) = (fastrand::Rng::with_seed(0), Walker::new(task));
    walker.limit = MANY;
    if (0..SCOUTS)
        .all(|_| walker.visible(random.u32(..chains as u32), LocalList::none()).len() < MANY / 2)
    {
        return;
    }
    let pairs: Vec<[u32; 2]> =
        (0..DRAWS).map(|_| [(); 2].map(|()| random.u32(..sites as u32))).collect();
    let is_edge = |&&[a, b]: &&[u32; 2]| {
        a != b
            && task.monitor.advance(0, 0)
            && task.edge([a, b], |closest| search(task, closest)).is_some()
    };
    let hits = pairs.par_iter().filter(is_edge).count();
    if hits >= LEAST_HITS {
        task.monitor.require_room(estimate(hits));
    }
}
