//! The definition of an edge in exact arithmetic, on which both engines and the explanations rest.
//!
//! [`blocking`] decides whether an obstacle blocks one pair of generators, and [`square`] gives all the pairs on two
//! segments that an obstacle blocks. [`witness`] rounds a free pair for the result.

pub(crate) mod blocking;
pub(crate) mod square;
#[cfg(test)]
mod tests;
pub(crate) mod witness;
