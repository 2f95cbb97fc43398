//! Plain floating point for the engine: vectors, eight of them at once, the discs of each form of neighbourhood, and
//! the formulas that bound their rounding errors.
//!
//! A *place* is a point as seen from an origin nearby, so that map coordinates cost no precision. The *way* from one
//! point to another is their difference. The *size* of a vector is the absolute value of its larger component.
//!
//! Only operations that IEEE 754 defines to the last bit are used, so every processor takes the same steps.

pub(crate) mod bounds;
mod discs;
mod dispatch;
mod lanes;
mod product;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use discs::{Discs, Figure, Tips};
pub(crate) use dispatch::dispatch;
pub(crate) use lanes::{
    Boxes, Lanes, Outline, children_of_other_sites, least, least_squared_distances, only, set_bits,
};
pub(crate) use product::{Product, exact_way};
pub(crate) use vector::{Real, Vec2, along, foot, largest, local};
