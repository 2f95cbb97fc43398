//! Scaling tiny scenes up, to where filters do not underflow.

use seg_predicates::{Point, Segment, Site};

/// A segment with its coordinates multiplied by a [lifting scale](lifting_scale), which is exact.
#[inline]
pub(crate) fn scaled(segment: Segment, scale: f64) -> Segment {
    if scale == 1.0 {
        return segment;
    }
    let [start, end] = segment.ends().map(|end| Point::clamped(end.x() * scale, end.y() * scale));
    Segment::new(start, end)
}

/// One, or the power of two that brings the largest coordinate up to about one. Scaling up is exact.
pub fn lifting_scale(sites: &[Site]) -> f64 {
    lifting_scale_of(sites.iter())
}

pub(crate) fn lifting_scale_of<'a>(sites: impl Iterator<Item = &'a Site>) -> f64 {
    let mut largest = 0f64;
    for end in sites.flat_map(Site::segments).flat_map(|segment| segment.ends()) {
        largest = largest.max(end.x().abs()).max(end.y().abs());
        if largest >= 1.0 {
            return 1.0;
        }
    }
    // An `f64` stores the exponent e as e + 1023, above 52 bits of fraction. So −e is stored as 2046 less that field.
    f64::from_bits((2046 - (largest.to_bits() >> 52)) << 52)
}
