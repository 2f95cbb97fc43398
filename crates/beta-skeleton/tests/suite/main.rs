//! The tests of the crate from outside. As one program they build sooner, and keep all threads busy.

mod common;
mod contiguity;
mod examples;
mod explain;
#[cfg(all(feature = "geo-types", feature = "petgraph", feature = "serde"))]
mod features;
mod generators;
mod large;
mod laws;
mod layers;
mod moving;
mod near;
mod paper;
mod plane;
mod spectrum;
mod tiles;
mod work;
