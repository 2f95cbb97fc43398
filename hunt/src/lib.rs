//! A search for stalls and wrong answers on scenes of near-ties.
//!
//! A seed gives a [`Scene`]: shapes of one family that coincide in many ways, put in a pose that
//! turns the ties into near-ties. Each [`Trial`] runs some jobs on it. It fails if a job takes too many steps, or if the
//! results break a law or differ from those of the paper's engine. A scene that fails can be [shrunk](shrink()).
//!
//! `cargo test` tries a few seeds, and `cargo xtask hunt` as many as time allows.

mod families;
mod poses;
mod scene;
mod shrink;
mod trials;
mod work;

pub use scene::{Scene, Shape};
pub use shrink::shrink;
pub use trials::{Failure, Trial};
pub use work::Work;
