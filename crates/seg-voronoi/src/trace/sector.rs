//! A *sector*: a stretch of a feature that has one frame, and over which the same edges reach into the smallest
//! circles.

use crate::frame::Frame;
use crate::network::Feature;

/// A side, or the directions from a node between two neighbouring normals of its edges.
#[derive(Clone, Copy)]
pub(super) struct Sector {
    pub(super) frame: Frame,
    /// An upper bound on |u| over the sector.
    pub(super) extent: f64,
    /// For a node, the far ends of the edges that lie along the tangents of the circles at the sector's two limits. No
    /// circle of the sector reaches those nodes. Infinity stands where there is no such edge.
    pub(super) behind: [Feature; 2],
}

/// An open interval of u, given by the positions of its two ends in a list of stops or of joints.
pub(super) type Span = [u32; 2];
