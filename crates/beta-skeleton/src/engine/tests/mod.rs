//! Tests that need the engine's parts. Those of its results alone are in the crate's `tests/`.

mod bounds;
#[path = "../../../tests/suite/common/mod.rs"]
pub(crate) mod common;
mod machines;
mod pruning;
mod scenes;
mod spectra;
