//! Loops on all threads, whose results are in order.
//!
//! Rayon compiles its scheduler anew for each closure that it is given, which takes longer than the closure does. So
//! the loops here share one closure, and call through a pointer once for each run of indices. They copy the results
//! once, and so the largest arrays are left to rayon itself.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// How many runs a loop is cut into for each thread, so that uneven work is spread evenly.
const RUNS_PER_THREAD: usize = 128;

/// Steps that take about a microsecond or less go in runs of at least this many, which outweigh handing a run out.
const QUICK_STEPS_IN_RUN: usize = 1024;

/// Fewer items than this are not worth another thread to sort.
const LEAST_TO_SORT_IN_PARTS: usize = 4096;

/// The result of `work` for each index below `count`.
pub(crate) fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    joined(in_runs(count, 1, &|run| run.map(&work).collect()))
}

/// Does what [`map`] does, for work that is so quick that a few hundred indices are best left to one thread.
pub(crate) fn map_quick<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if count <= QUICK_STEPS_IN_RUN {
        return (0..count).map(work).collect();
    }
    joined(in_runs(count, QUICK_STEPS_IN_RUN, &|run| run.map(&work).collect()))
}

/// The results of `work` for each index below `count`, one after another.
pub(crate) fn flat_map<I: IntoIterator<Item: Send>>(
    count: usize,
    work: impl Fn(usize) -> I + Sync,
) -> Vec<I::Item> {
    gather(count, |index, results| results.extend(work(index)))
}

/// All that `work` adds to a list for each index below `count`, one after another.
pub(crate) fn gather<T: Send>(count: usize, work: impl Fn(usize, &mut Vec<T>) + Sync) -> Vec<T> {
    joined(in_runs(count, 1, &|run| {
        let mut results = Vec::new();
        for index in run {
            work(index, &mut results);
        }
        results
    }))
}

/// The result of `work` for each index below `count`, or an error of `work`. No run is begun after a run has failed.
pub(crate) fn try_map<T: Send, E: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let has_failed = AtomicBool::new(false);
    let runs = in_runs(count, 1, &|run| {
        if has_failed.load(Relaxed) {
            return Ok(Vec::new());
        }
        run.map(&work).collect::<Result<_, _>>().inspect_err(|_| has_failed.store(true, Relaxed))
    });
    runs.into_iter().collect::<Result<_, _>>().map(joined)
}

/// A stable sort, for comparisons that cost more than a call.
pub(crate) fn sort_by(numbers: &mut [u32], order: &(dyn Fn(u32, u32) -> Ordering + Sync)) {
    numbers.par_sort_by(|&a, &b| order(a, b));
}

/// An unstable sort. The order of equal items depends on the number of threads.
///
/// The standard library's sort is about twice as quick as rayon's, so each thread gets one part to sort with that.
pub(crate) fn sort_unstable_by_key<T: Send, K: Ord>(
    items: &mut [T],
    key: impl Fn(&T) -> K + Copy + Sync,
) {
    sort_in_parts(items, key, rayon::current_num_threads());
}

fn sort_in_parts<T: Send, K: Ord>(
    items: &mut [T],
    key: impl Fn(&T) -> K + Copy + Sync,
    part_count: usize,
) {
    if part_count < 2 || items.len() < LEAST_TO_SORT_IN_PARTS {
        return items.sort_unstable_by_key(key);
    }
    let (low, _, high) = items.select_nth_unstable_by_key(items.len() / 2, key);
    let parts_of_half = part_count.div_ceil(2);
    rayon::join(
        || sort_in_parts(low, key, parts_of_half),
        || sort_in_parts(high, key, parts_of_half),
    );
}

/// Cuts the indices below `count` into runs of at least some length, and gives the result of `work` for each run.
fn in_runs<T: Send>(
    count: usize,
    least_length: usize,
    work: &(dyn Fn(Range<usize>) -> T + Sync),
) -> Vec<T> {
    let length = count.div_ceil(RUNS_PER_THREAD * rayon::current_num_threads()).max(least_length);
    let results = Vec::from_iter((0..count.div_ceil(length)).map(|_| Mutex::new(None)));
    for_each(results.len(), &|run| {
        let result = work(run * length..count.min((run + 1) * length));
        *results[run].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    });
    results.into_iter().filter_map(|slot| slot.into_inner().ok()?).collect()
}

fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

fn joined<T>(runs: Vec<Vec<T>>) -> Vec<T> {
    let mut all = Vec::with_capacity(runs.iter().map(Vec::len).sum());
    for mut run in runs {
        all.append(&mut run);
    }
    all
}
