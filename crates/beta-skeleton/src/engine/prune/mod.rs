//! Ruling out pairs of sites in bulk.
//!
//! [`candidates`] walks the index from each site. It takes chains from the [`frontier`], and has [`occluders`] cast
//! their shadows, which are kept in a [`shadow_list`] and narrow the [`horizon`]. The many shadows of a thin lens are
//! drawn into a [`panorama`]. Where only near sites are wanted, [`within_distance`] lists those instead. [`unseen`] and
//! [`surround`] serve tiles.

mod candidates;
mod frontier;
mod horizon;
mod occluders;
mod panorama;
mod shadow_list;
mod surround;
#[cfg(test)]
mod tests;
mod unseen;
mod within_distance;

pub(crate) use candidates::{Visible, Walker};
pub(crate) use surround::reach;
pub(crate) use unseen::{Sighting, UnseenBoxes};
pub(crate) use within_distance::WithinDistance;
