//! Rounding exact generators to a witness in the user's units.

use seg_index::Part;
use seg_index::chains::ChainIndex;
use seg_predicates::SegmentPoint;

use crate::{Generator, Witness};

impl Witness {
    /// The witness for two exact generators, which lie on the segments `parts`.
    #[inline]
    pub(crate) fn new(
        index: &ChainIndex<'_>,
        parts: &[Part; 2],
        points: [SegmentPoint; 2],
    ) -> Self {
        let rounded = |side: usize| {
            let (t, t_is_exact) = points[side].rounded_parameter();
            let (point, is_exact) = points[side].rounded_point();
            (Generator { point, t, segment: parts[side].index }, t_is_exact && is_exact)
        };
        Self::from_rounded(index, [rounded(0), rounded(1)])
    }

    /// The witness for two rounded generators in the index's units. Each comes with whether rounding left it exact.
    #[inline]
    pub(crate) fn from_rounded(index: &ChainIndex<'_>, generators: [(Generator, bool); 2]) -> Self {
        let lowered = |(generator, is_exact): (Generator, bool)| {
            let point = index.lower(generator.point);
            (Generator { point, ..generator }, is_exact && index.lift(point) == generator.point)
        };
        let [(first, is_first_exact), (second, is_second_exact)] =
            if index.scale() == 1.0 { generators } else { generators.map(lowered) };
        Self { generators: [first, second], is_exact: is_first_exact && is_second_exact }
    }
}
