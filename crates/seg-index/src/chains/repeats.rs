//! Segments that repeat others of their site, as those of a track that retraces itself do.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;
use seg_predicates::{Point, Segment};

/// The ranges of some segments that remain when repeats are left out. A repeat may run either way.
///
/// Of the edges of one polygon that coincide, the first is kept and the others go in pairs. So the even-odd rule fills
/// the same area, and the outline keeps all its points.
pub(super) fn runs_without_repeats(segments: &[Segment], are_edges: bool) -> Vec<Range<usize>> {
    let mut is_kept = vec![true; segments.len()];
    // For each distinct segment so far, the position of a repeat that has not found its pair.
    let mut seen = FxHashMap::<[Point; 2], Option<usize>>::with_capacity_and_hasher(
        segments.len(),
        Default::default(),
    );
    for (position, segment) in segments.iter().enumerate() {
        let [start, end] = segment.ends();
        match seen.entry([start.min(end), start.max(end)]) {
            Entry::Vacant(first_time) => {
                first_time.insert(None);
            }
            Entry::Occupied(_) if !are_edges => is_kept[position] = false,
            Entry::Occupied(mut known) => {
                if let Some(unpaired) = known.get_mut().take() {
                    is_kept[unpaired] = false;
                    is_kept[position] = false;
                } else {
                    known.insert(Some(position));
                }
            }
        }
    }
    let mut runs = Vec::new();
    let mut first = 0;
    for run in is_kept.chunk_by(|a, b| a == b) {
        if run[0] {
            runs.push(first..first + run.len());
        }
        first += run.len();
    }
    runs
}
