//! Long work that leaves the interpreter free.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// How long Ctrl-C may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(25);

/// Tells work whether anyone still waits for it.
#[derive(Clone, Default)]
pub(crate) struct Wanted(Arc<AtomicBool>);

impl Wanted {
    pub(crate) fn flow(&self) -> ControlFlow<()> {
        if self.0.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Does work on threads of its own, while this one waits without the GIL and looks out for signals. After
/// one it raises at once, and the work ends when it next asks whether it is wanted.
///
/// No thread outlives its work, so a process that forks afterwards inherits no dead pool.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Wanted) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    run_and_let_end(py, threads, Duration::ZERO, work)
}

/// Does work as [`run`] does, but after a signal gives it some time to end before raising.
pub(crate) fn run_and_let_end<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    time_to_end: Duration,
    work: impl FnOnce(&Wanted) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let failure = |cause: &dyn Display| PyRuntimeError::new_err(cause.to_string());
    // A panic is printed, and then shows here as a result that never comes.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).panic_handler(drop).build();
    let (wanted, (sender, receiver)) = (Wanted::default(), channel());
    let shared = wanted.clone();
    let pool = pool.map_err(|cause| failure(&cause))?;
    pool.spawn(move || _ = sender.send(work(&shared)));
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(failure(&"the work panicked; this is a bug"));
                }
                Err(RecvTimeoutError::Timeout) => {
                    if let Err(raised) = Python::attach(|py| py.check_signals()) {
                        wanted.0.store(true, Relaxed);
                        _ = receiver.recv_timeout(time_to_end);
                        return Err(raised);
                    }
                }
            }
        }
    })
}

pub(crate) fn bad_value(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
