//! The default engine.
//!
//! [`candidates`] lists the pairs of sites that [`shadow`]s do not rule out. For each, [`pair`]
//! looks for a witness with [`probe`], covers what is blocked with [`certificate`]s, and hands the
//! ties that remain to [`exact`]. Plain floating point, in [`depth`], only steers.

mod candidates;
mod certificate;
mod depth;
mod exact;
mod pair;
mod probe;
mod shade;
mod shadow;
#[cfg(test)]
mod tests;
mod wall;

pub(crate) use candidates::pairs;
pub(crate) use pair::search;
