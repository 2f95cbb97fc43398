//! What can go wrong.

/// Why a diagram or its cells could not be computed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The order is zero.
    #[error("the order must be at least 1")]
    ZeroOrder,
    /// The segments, their crossings or the diagram's edges cannot be numbered with 32 bits.
    #[error("there are too many segments, crossings or edges to number with 32 bits")]
    TooLarge,
    /// The hook given to [`Builder::progress`](crate::Builder::progress) broke off.
    #[error("the work was cancelled")]
    Cancelled,
    /// See [`Builder::max_crossings`](crate::Builder::max_crossings).
    #[error("more than {limit} pairs of segments cross")]
    #[non_exhaustive]
    TooManyCrossings {
        /// The limit that was passed.
        limit: usize,
    },
    /// See [`Builder::max_order`](crate::Builder::max_order).
    #[error("for this many segments, an order above {limit} would take very long")]
    #[non_exhaustive]
    OrderTooHigh {
        /// The limit that was passed.
        limit: usize,
    },
    /// See [`Builder::max_vertices`](crate::Builder::max_vertices).
    #[error("the cells would have more than {limit} vertices")]
    #[non_exhaustive]
    TooManyVertices {
        /// The limit that was passed.
        limit: usize,
    },
    /// Fair ties were asked for above order 1.
    #[error("fair ties are only for order 1")]
    FairOrder,
    /// [Rectangles](crate::Builder::edge_rectangles) were asked of a site with several segments.
    #[error("site {position} is not a point or a single segment")]
    #[non_exhaustive]
    NotASegment {
        /// Its position.
        position: usize,
    },
    /// [Rectangles](crate::Builder::edge_rectangles) were asked of sites that are not disjoint.
    #[error("sites {} and {} share a point", positions[0], positions[1])]
    #[non_exhaustive]
    SitesMeet {
        /// The positions of two sites that meet.
        positions: [usize; 2],
    },
    /// The clip box has no area.
    #[error("the clip box has no area")]
    FlatBox,
    /// A part of a [limit](crate::StudyArea::limit) has lines or points of its own.
    #[error("feature {position} of the limit is not a polygon")]
    #[non_exhaustive]
    LimitIsNoPolygon {
        /// Its position in the limit.
        position: usize,
    },
    /// A [limit](crate::StudyArea::limit) is empty, or its polygons are flat.
    #[error("the limit has no area")]
    FlatLimit,
    /// A [buffer](crate::StudyArea::buffer) is NaN, negative, or too small for the sites' extent.
    #[error("the buffer must be a number above zero, and for these sites at least {least:.1e}")]
    #[non_exhaustive]
    Buffer {
        /// The least buffer accepted.
        least: f64,
    },
    /// A [least share](crate::StudyArea::min_share) is not from 0 to 1.
    #[error("the least share must be a number from 0 to 1")]
    Share,
    /// A distance to [snap](crate::StudyArea::snap) by is NaN or negative.
    #[error("the distance to snap by must be zero or a number above it")]
    SnapDistance,
    /// A distance to [snap](crate::StudyArea::snap) by is so large that the barriers' ends have more segments within it
    /// than the [limit on crossings](crate::Builder::max_crossings).
    #[error("the ends of the barriers have more than {limit} segments within that distance")]
    #[non_exhaustive]
    SnapTooFar {
        /// The limit that was passed.
        limit: usize,
    },
    /// The tolerance is NaN, or too small for the clip box.
    #[error("the tolerance must be at least {least:e} for this clip box")]
    #[non_exhaustive]
    Tolerance {
        /// The least tolerance accepted.
        least: f64,
    },
    /// The tolerance for flattening an edge or a contour is NaN, zero or negative.
    #[error("the tolerance must be a number above zero")]
    ToleranceNotPositive,
    /// An edge that runs on for ever was to be [flattened](crate::HalfEdge::flatten).
    #[error("an edge without an end cannot be flattened")]
    UnboundedEdge,
    /// [Offsets](crate::Offsets) were asked of a diagram of sites.
    #[error("offsets need a diagram that is cut by feature")]
    NotCutByFeature,
    /// The length for [pruning](crate::MedialAxis::without_branches_under) a medial axis is NaN or negative.
    #[error("the least length of a branch must be zero or a number above it")]
    BranchLength,
    /// The search for the [main line](crate::MedialAxis::main_lines) of a medial axis has passed its limit.
    #[error("too many ends are about equally far apart to find the longest line in {limit} steps")]
    #[non_exhaustive]
    TooManyEnds {
        /// The limit that was passed.
        limit: usize,
    },
    /// The distance of an [offset](crate::Offsets::contours) is NaN, or too large.
    #[error("the distance of an offset must be a number within ±{most:e}")]
    #[non_exhaustive]
    OffsetDistance {
        /// The greatest size accepted.
        most: f64,
    },
}

impl From<seg_index::TooManySegments> for Error {
    fn from(_: seg_index::TooManySegments) -> Self {
        Self::TooLarge
    }
}

/// The first fault that a `validate` method found. It is a bug in this crate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(String);

/// Fails with the message unless the condition holds.
pub(crate) fn require(holds: bool, message: impl FnOnce() -> String) -> Result<(), Invalid> {
    if holds { Ok(()) } else { Err(Invalid(message())) }
}
