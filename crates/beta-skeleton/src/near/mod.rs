//! Near things: graphs that the distance between shapes alone decides. Nothing blocks.
//!
//! [`within`] lists the pairs up to a distance, [`nearest`] the k nearest of each site, and [`bridges`] the shortest edges
//! that make a graph connected.

mod bridges;
mod nearest;
mod neighbour;
mod ranking;
mod search;
mod within;

pub use bridges::Bridges;
pub use nearest::{Nearest, Neighbours};
pub use neighbour::Neighbour;
pub use ranking::NearestTies;
pub use within::Within;
