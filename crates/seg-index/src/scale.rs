//! Scaling tiny scenes up, to where filters do not underflow.

use seg_predicates::{Point, Segment, Site};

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
    let mut largest = 0f64;
    for end in sites.iter().flat_map(Site::segments).flat_map(|segment| segment.ends()) {
        largest = largest.max(end.x().abs()).max(end.y().abs());
        if largest >= 1.0 {
            return 1.0;
        }
    }
    f64::from_bits((2046 - (largest.to_bits() >> 52)) << 52)
}
