//! A point of the medial axis, with its radius.

use crate::number::Vec2;

/// A length counts as nothing at a vertex if it is below this part of the vertex's radius. A vertex on a straight side
/// that was rounded to a millimetre in a metre sends out a spur that reaches about this far.
const NEGLIGIBLE_PART: f64 = 1.0 / (1 << 20) as f64;

/// A length also counts as nothing if it is below this many steps of `f64` at the vertex's coordinates.
const NEGLIGIBLE_STEPS: f64 = 16.0;

/// The centre of a disc that touches the outline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) centre: Vec2,
    pub(super) radius: f64,
}

impl Place {
    /// A length that is no more than rounding here, of the input or of the measures.
    pub(super) fn negligible(self) -> f64 {
        NEGLIGIBLE_PART * self.radius + NEGLIGIBLE_STEPS * f64::EPSILON * self.centre.amax()
    }
}
