//! Seeing early that a graph has too many edges. This can only refuse a graph, and never changes one.

use rayon::prelude::*;
use seg_index::Part;

use super::candidates::Walker;
use super::{LONGEST_KEPT, search};
use crate::decide::{Found, Task};

/// How many sites are asked whether they have many candidates, before pairs are drawn.
const SCOUTS: usize = 4;

/// How many pairs are drawn, and how many of them must be edges to count.
const DRAWS: usize = 4096;
const LEAST_HITS: usize = 32;

/// The estimate is divided by this. By Chernoff's bound, a graph within its limit is then refused with
/// a chance below (e/8)³² < 1e-15.
const CAUTION: f64 = 8.0;

/// Stops the work if there are sure to be more edges than its limit allows.
pub(super) fn refuse_early(task: &Task<'_>) {
    task.watch.require_room(among_duplicates(task));
    task.watch.require_room(by_drawing(task));
}

/// Sites that start at one point all touch, and duplicates follow each other in the index.
fn among_duplicates(task: &Task<'_>) -> usize {
    let count = |(edges, run, last): (usize, usize, _), part: &Part| {
        let start = Some(part.segment.start());
        let run = if start == last { run + 1 } else { 0 };
        (edges + run, run, start)
    };
    let firsts = task.scene.all().parts().iter().filter(|part| part.index == 0);
    if task.keeps(0.0) { firsts.fold((0, 0, None), count).0 } else { 0 }
}

fn by_drawing(task: &Task<'_>) -> usize {
    let sites = task.scene.site_count();
    let bound = |hits: usize| {
        (hits as f64 / DRAWS as f64 * (sites as f64).powi(2) / 2.0 / CAUTION) as usize
    };
    let (mut random, mut walker) = (fastrand::Rng::with_seed(0), Walker::new(task));
    let mut draw = || random.u32(..sites as u32);
    if task.watch.has_room(bound(DRAWS))
        || (0..SCOUTS).all(|_| walker.few_candidates(draw(), LONGEST_KEPT).is_some())
    {
        return 0;
    }
    let pairs: Vec<[u32; 2]> = (0..DRAWS).map(|_| [draw(), draw()]).collect();
    let is_edge = |&&[a, b]: &&[u32; 2]| {
        let mut found = Found::default();
        if a != b && task.watch.advance(0, 0) {
            task.settle([a.min(b), a.max(b)], &mut found, |approach| search(task, approach));
        }
        !found.edges.is_empty()
    };
    let hits = pairs.par_iter().filter(is_edge).count();
    if hits < LEAST_HITS { 0 } else { bound(hits) }
}
