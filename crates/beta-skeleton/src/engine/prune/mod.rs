//! Ruling out pairs of sites in bulk.

mod candidates;
mod frontier;
mod horizon;
mod reach;
mod shadow;

pub(crate) use candidates::Walker;
pub(crate) use shadow::Source;
