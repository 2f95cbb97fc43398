//! The Parquet library checks most of a file, and asserts the rest. This turns a failed assertion into a fault.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::read::Fault;

thread_local! {
    /// Whether this thread is within [`as_faults`].
    static IS_READING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a reading, and takes a panic for a corrupt file.
///
/// A panic is printed before it can be caught. So the first call wraps the process's panic hook in one that is silent
/// during a reading, and passes on every other panic.
pub(super) fn as_faults<T>(read: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    static WRAP_HOOK: Once = Once::new();
    WRAP_HOOK.call_once(|| {
        let earlier_hook = panic::take_hook();
        panic::set_hook(Box::new(move |information| {
            if !IS_READING.get() {
                earlier_hook(information);
            }
        }));
    });
    let was_reading = IS_READING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_READING.set(was_reading);
    outcome.unwrap_or_else(|_| Err(Fault::new("it is corrupt")))
}
