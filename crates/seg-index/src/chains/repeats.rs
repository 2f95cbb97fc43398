//! Segments that repeat others of their site, as those of a track that retraces itself do.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;
use seg_predicates::{Point, Segment};

/// The runs of some segments that are left without their repeats, which may run either way.
///
/// Of the edges of one polygon that coincide, the first is kept and the others go in pairs. So the even-odd rule fills
/// the same area.
pub(super) fn runs_without_repeats(segments: &[Segment], are_edges: bool) -> Vec<Range<usize>> {
    let mut is_kept = vec![true; segments.len()];
    // For each segment seen, the position of a repeat that has not found its pair.
    let mut seen = FxHashMap::<[Point; 2], Option<usize>>::with_capacity_and_hasher(
        segments.len(),
        Default::default(),
    );
    for (position, segment) in segments.iter().enumerate() {
        let [start, end] = segment.ends();
        match seen.entry([start.min(end), start.max(end)]) {
            Entry::Vacant(vacant) => _ = vacant.insert(None),
            Entry::Occupied(_) if !are_edges => is_kept[position] = false,
            Entry::Occupied(mut known) => match known.get_mut().take() {
                Some(unpaired) => (is_kept[unpaired], is_kept[position]) = (false, false),
                None => _ = known.insert(Some(position)),
            },
        }
    }
    let (mut runs, mut first) = (Vec::new(), 0);
    for run in is_kept.chunk_by(|a, b| a == b) {
        if run[0] {
            runs.push(first..first + run.len());
        }
        first += run.len();
    }
    runs
}
