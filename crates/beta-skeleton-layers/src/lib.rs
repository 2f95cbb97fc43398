#![doc = include_str!("../README.md")]

mod bridges;
mod cells;
mod contacts;
mod control;
mod explain;
mod inputs;
mod jobs;
mod layers;
mod layout;
mod lines;
mod measures;
mod named;
mod options;
mod outcome;
mod refusal;
mod remarks;
mod role;
mod rows;
mod run;
mod scenes;

pub use cells::DrawnCells;
pub use control::Control;
pub use explain::Account;
pub use inputs::Inputs;
pub use jobs::*;
pub use layers::{Layers, caption};
pub use lines::{centre_lines, shortest_lines};
pub use named::Named;
pub use options::{DiagramOptions, EdgeOptions, Lines, SkeletonOptions};
pub use outcome::Outcome;
pub use refusal::{Refusal, RefusalKind};
pub use remarks::Remark;
pub use role::Role;
pub use rows::{Answer, Area, Column, Geometry, Rows, Values, Verdict};
pub use scenes::{Scene, Scenes};
pub use seg_voronoi::{Seams, TileCell};
