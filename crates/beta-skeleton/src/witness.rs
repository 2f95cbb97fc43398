//! Rounding exact generators to a witness in the user's units.

use seg_index::{Part, Scene};
use seg_predicates::SegmentPoint;

use crate::{Generator, Witness};

impl Witness {
    /// The witness with these generators, on these segments.
    #[inline]
    pub(crate) fn new(scene: &Scene<'_>, parts: [Part; 2], points: [SegmentPoint; 2]) -> Self {
        Self::from_rounded(
            scene,
            [0, 1].map(|side| {
                let (t, t_is_exact) = points[side].rounded_parameter();
                let (point, is_exact) = points[side].rounded_point();
                (Generator { point, t, segment: parts[side].index }, t_is_exact && is_exact)
            }),
        )
    }

    /// From each generator in the scene's units, and whether it is exact.
    #[inline]
    pub(crate) fn from_rounded(scene: &Scene<'_>, generators: [(Generator, bool); 2]) -> Self {
        let [(first, a), (second, b)] = generators.map(|(own, is_exact)| {
            if scene.scale() == 1.0 {
                return (own, is_exact);
            }
            let point = scene.lower(own.point);
            (Generator { point, ..own }, is_exact && scene.lift(point) == own.point)
        });
        Self { generators: [first, second], is_exact: a && b }
    }
}
