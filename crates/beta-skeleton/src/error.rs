//! Why a skeleton could not be computed.

/// Why a skeleton could not be computed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sites or their segments cannot be numbered with 32 bits.
    #[error("there are more than {} sites or segments", u32::MAX - 1)]
    TooManySegments,
}
