//! Why a skeleton could not be computed.

/// The value of [`Spectrum::MIN_PRECISION`](crate::Spectrum::MIN_PRECISION), which a message quotes.
pub(crate) const MIN_PRECISION: f64 = 1e-15;

/// Why a skeleton could not be computed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sites or their segments cannot be numbered with 32 bits.
    #[error(transparent)]
    TooManySegments(#[from] seg_index::TooManySegments),
    /// The paper's algorithms, or a plane drawing, could not have their Voronoi diagram.
    #[error(transparent)]
    Voronoi(#[from] seg_voronoi::Error),
    /// The graph has more edges than [`Skeleton::max_edges`](crate::Skeleton::max_edges) allows.
    #[error("the graph has more than {limit} edges")]
    #[non_exhaustive]
    TooManyEdges {
        /// The limit.
        limit: usize,
    },
    /// The [precision](crate::Skeleton::precision) of a spectrum is out of range or NaN.
    #[error("the precision must be between {:e} and 1, not {:?}", MIN_PRECISION, .0)]
    Precision(f64),
    /// A spectrum was to start at β = 0 or ∞.
    #[error(
        "a spectrum starts at a β between {:e} and {:e}",
        crate::Rule::MIN_BETA,
        crate::Rule::MAX_BETA
    )]
    SpectrumAtEnd,
    /// The [greatest distance](crate::Skeleton::max_distance) is negative or NaN.
    #[error("the greatest distance must be zero or a number above it")]
    MaxDistance,
    /// The [tolerance](crate::Contiguity::tolerance) of contiguity is negative or NaN.
    #[error("the tolerance must be zero or a number above it")]
    Tolerance,
    /// The hook given to [`Skeleton::progress`](crate::Skeleton::progress) broke off.
    #[error("the work was cancelled")]
    Cancelled,
    /// A position is past the last site.
    #[error("there is no site {0}")]
    NoSuchSite(usize),
    /// A position is past a site's last segment.
    #[error("site {site} has no segment {segment}")]
    NoSuchSegment {
        /// The position of the site.
        site: usize,
        /// The position asked for.
        segment: usize,
    },
    /// One site was named where two different ones are needed.
    #[error("site {0} is named twice")]
    SameSite(usize),
    /// The [greatest gap](crate::Moving::max_gap) in a track is negative or NaN.
    #[error("the greatest gap must be zero or a number above it")]
    MaxGap,
    /// The fixes of some tracks, or the segments of their barriers, cannot be numbered with 32 bits.
    #[error("there are more than {} fixes, or segments of barriers", u32::MAX)]
    TooManyFixes,
}
