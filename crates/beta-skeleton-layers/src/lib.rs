#![doc = include_str!("../README.md")]

mod cells;
mod explain;
mod layers;
mod lines;

pub use cells::DrawnCells;
pub use explain::Account;
pub use layers::{Layers, caption};
pub use lines::{centre_lines, shortest_lines};
