//! Rounding exact generators to a witness in the user's units.

use seg_index::Part;
use seg_index::chains::ChainIndex;
use seg_predicates::SegmentPoint;

use crate::{Generator, Witness};

impl Witness {
    /// The witness with these generators, on these segments.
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

    /// From each generator in the index's units, and whether it is exact.
    #[inline]
    pub(crate) fn from_rounded(index: &ChainIndex<'_>, generators: [(Generator, bool); 2]) -> Self {
        let lowered = |(own, is_exact): (Generator, bool)| {
            let point = index.lower(own.point);
            (Generator { point, ..own }, is_exact && index.lift(point) == own.point)
        };
        let [(first, a), (second, b)] =
            if index.scale() == 1.0 { generators } else { generators.map(lowered) };
        Self { generators: [first, second], is_exact: a && b }
    }
}
