//! Why a skeleton could not be computed.

/// Why a skeleton could not be computed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sites or their segments cannot be numbered with 32 bits.
    #[error(transparent)]
    TooManySegments(#[from] seg_index::TooManySegments),
}
