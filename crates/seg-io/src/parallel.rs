//! The one parallel loop, so that rayon is compiled once for each type of result.

use rayon::prelude::*;

/// The results of `work` for each position below `count`, in order.
pub(crate) fn map<T: Send>(count: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let mut results = Vec::new();
    (0..count).into_par_iter().map(work).collect_into_vec(&mut results);
    results
}
