//! Polynomials in one variable, and their roots as exact numbers.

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
