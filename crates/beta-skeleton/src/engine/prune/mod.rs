//! Ruling out pairs of sites in bulk.

mod candidates;
mod frontier;
mod horizon;
mod occluders;
mod reach;
mod shadow;
mod shadow_list;

pub(crate) use candidates::{Visible, Walker};
pub(crate) use shadow::Source;
#[cfg(test)]
pub(crate) use {horizon::Horizon, shadow::HalfPlane};
