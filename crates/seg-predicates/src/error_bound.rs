//! Named error bounds, which a test can set to zero one at a time. This serves the crates of the workspace, and is
//! not a part of the public interface.
//!
//! A floating-point filter adds a margin for rounding to what it compares. A test that the filter is right proves
//! little about that margin, unless the same test fails without it. So each use of a margin is wrapped in
//! [`error_bound!`](crate::error_bound!) under a name, and has a test that calls [`assert_needed`] with that name.
//! `cargo xtask bounds` checks that each name stands at one place, and has its test.

use std::cell::Cell;

thread_local! {
    /// The name of the bound that is zero on this thread.
    static ZEROED: Cell<Option<&'static str>> = const { Cell::new(None) };
}

/// Gives `$bound`, except in a unit test of the calling crate that has set the bound of this name to zero.
#[doc(hidden)]
#[macro_export]
macro_rules! error_bound {
    ($name:literal, $bound:expr) => {{
        let bound = $bound;
        #[cfg(test)]
        let bound = if $crate::error_bound::is_zeroed($name) { bound * 0.0 } else { bound };
        bound
    }};
}

/// Whether [`assert_needed`] has set the bound of this name to zero on this thread.
pub fn is_zeroed(name: &str) -> bool {
    ZEROED.get() == Some(name)
}

/// Checks that a bound is large enough, and that it is needed.
///
/// `is_right` makes a near tie from a seed, and says whether exact arithmetic agrees with the filter on it. The
/// filter must run on the calling thread.
///
/// # Panics
/// If the filter is wrong for a seed below `seeds`, or is right for all of them with the bound set to zero.
pub fn assert_needed(name: &'static str, seeds: u64, is_right: impl Fn(u64) -> bool) {
    let first_mistake = || (0..seeds).find(|&seed| !is_right(seed));
    assert_eq!(first_mistake(), None, "the filter with the bound {name:?} is wrong for this seed");

    ZEROED.set(Some(name));
    let mistake_without_bound = first_mistake();
    ZEROED.set(None);
    assert!(mistake_without_bound.is_some(), "no seed needs the bound {name:?}");
}
