//! Polynomials in one variable, and their roots as exact numbers.
//!
//! The x of each vertex of an arrangement is a root of a polynomial of degree at most four. [`isolate`] finds an
//! interval for each root, [`root`] narrows it on demand, and [`real`] compares such numbers. [`sturm`] settles the
//! ties that no precision can.

mod filtered;
mod isolate;
mod polynomial;
mod real;
mod root;
mod search;
mod sturm;

pub(crate) use filtered::{Filtered, approximate_together};
pub(crate) use isolate::{may_have_root, roots_in_unit_interval};
pub(crate) use polynomial::Polynomial;
pub use real::Real;
pub(crate) use search::{FIRST_BITS, dyadic_between, nearest_f64};
