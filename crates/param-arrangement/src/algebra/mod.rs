//! Polynomials in one variable, and their roots as exact numbers.

mod isolate;
mod polynomial;
mod real;
mod search;
mod sturm;

pub(crate) use isolate::{may_have_root, roots_in_unit_interval};
pub(crate) use polynomial::{Filtered, Polynomial};
pub use real::Real;
pub(crate) use real::wide_bits;
pub(crate) use search::{nearest_f64, simplest_between};
