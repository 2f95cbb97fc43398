//! The tests of the crate from outside. As one program they build sooner, and keep all threads busy.

mod brute_force;
mod common;
mod delaunay;
mod features;
mod large;
mod locate;
mod medial;
mod offsets;
#[path = "../../../beta-skeleton/tests/suite/common/scenes.rs"]
mod scenes;
mod tessellation;
