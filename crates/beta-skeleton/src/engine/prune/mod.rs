//! Ruling out pairs of sites in bulk.

mod candidates;
mod frontier;
mod horizon;
mod occluders;
mod reach;
mod shadow_list;
mod surround;
mod unseen;

pub(crate) use candidates::{Visible, Walker};
#[cfg(test)]
pub(crate) use horizon::Horizon;
pub(crate) use surround::reach;
pub(crate) use unseen::{Sighting, UnseenBoxes};
