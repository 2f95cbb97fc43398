//! Plain floating point for the engine: vectors, eight of them at once, the discs of each form of
//! neighbourhood, and bounds on the error of it all.
//!
//! Places are relative to an origin nearby, so that map coordinates cost no precision. Only operations
//! that IEEE 754 defines to the last bit are used, so every processor takes the same steps.

pub(crate) mod bounds;
mod discs;
mod dispatch;
mod lanes;
mod product;
mod vector;

pub(crate) use discs::{Discs, Figure, Tips};
pub(crate) use dispatch::dispatch;
pub(crate) use lanes::{Boxes, Lanes, Outline, children_but, gaps_to, least, only, set_bits};
pub(crate) use product::{Product, exact_way};
pub(crate) use vector::{Real, Vec2, along, foot, largest, local};
