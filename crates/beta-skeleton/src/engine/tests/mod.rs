//! Tests that need the engine's parts. The tests of its results alone are in the crate's `tests/`, and the test of each
//! error bound is beside the module that uses that bound.

#[path = "../../../tests/suite/common/mod.rs"]
pub(crate) mod common;
mod machines;
pub(crate) mod near_ties;
pub(crate) mod pair_by_pair;
mod pruning;
pub(crate) mod scenes;
mod spectra;
