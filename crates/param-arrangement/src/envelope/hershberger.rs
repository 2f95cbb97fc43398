//! Hershberger's method for the envelope of partial functions.
//!
//! An interval tree gives each curve to the highest node whose x lies in its span. The curves of
//! one node all reach that x, so on either side of it each has one free end only. That lowers the
//! order of their Davenport–Schinzel sequence by one. The nodes of one level have disjoint spans,
//! so their envelopes are simply strung together, and only the log n levels are merged in general.
//!
//! ```text
//!     level 0          ----------|------
//!                          ------|-----------
//!     level 1    ---|---                 ---|----
//!                 --|-                  ----|-
//! ```
//!
//! The paper uses this method for the unions of its sets F. It is from Hershberger, "Finding the upper envelope of n
//! line segments in O(n log n) time" (1989).

use super::{Builder, Curve, Envelope};

pub(super) fn envelope<C: Curve>(builder: &Builder<'_, C>) -> Envelope<C::X> {
    let mut levels = Vec::new();
    descend(builder, (0..builder.curves.len()).collect(), 0, &mut levels);
    builder.merge_all(levels)
}

/// Adds the subtree of these curves to the levels, from left to right.
fn descend<C: Curve>(
    builder: &Builder<'_, C>,
    mut indices: Vec<usize>,
    depth: usize,
    levels: &mut Vec<Envelope<C::X>>,
) {
    if indices.is_empty() {
        return;
    }
    let span = |index: usize| builder.curves[index].span();
    // With the median start for x, at most half of the curves go to either side.
    let middle = indices.len() / 2;
    let (_, &mut median, _) =
        indices.select_nth_unstable_by_key(middle, |&index| span(index).start());
    let x = span(median).start();
    let right: Vec<usize> = indices.extract_if(.., |&mut index| span(index).start() > x).collect();
    let is_left = |&mut index: &mut usize| span(index).start() < x && span(index).end() < x;
    let left: Vec<usize> = indices.extract_if(.., is_left).collect();
    if levels.len() == depth {
        levels.push(Envelope::empty());
    }
    levels[depth].breaks.extend(builder.of_curves(indices).breaks);
    descend(builder, left, depth + 1, levels);
    descend(builder, right, depth + 1, levels);
}
