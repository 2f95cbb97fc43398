//! Telling the caller how far the work is, and hearing whether to go on.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Error;

/// A loop over cheap steps reports after this many, so that reporting costs next to nothing.
const STEPS_BETWEEN_REPORTS: usize = 256;

/// The caller's function, which is told the fraction of the work that is done, and may break to cancel.
pub(crate) type Hook<'a> = dyn Fn(f64) -> ControlFlow<()> + Send + Sync + 'a;

/// One step of the work, and the range of the whole that it stands for.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    hook: Option<&'a Hook<'a>>,
    range: [f64; 2],
    /// Where the caller wants the most crossings that any diagram has had.
    crossings: Option<&'a AtomicUsize>,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(hook: Option<&'a Hook<'a>>) -> Self {
        Self { hook, range: [0.0, 1.0], crossings: None }
    }

    pub(crate) fn recording_crossings(self, crossings: Option<&'a AtomicUsize>) -> Self {
        Self { crossings, ..self }
    }

    /// Says that so many pairs of one diagram's segments cross.
    pub(crate) fn report_crossings(self, count: usize) {
        if let Some(most) = self.crossings {
            most.fetch_max(count, Relaxed);
        }
    }

    /// The step between two fractions of this step.
    pub(crate) fn part(self, from: f64, to: f64) -> Self {
        Self { range: [self.of_whole(from), self.of_whole(to)], ..self }
    }

    /// Says that this fraction of the step is done.
    pub(crate) fn report(self, fraction: f64) -> Result<(), Error> {
        match self.hook.map(|hook| hook(self.of_whole(fraction))) {
            Some(ControlFlow::Break(())) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// Says that so many of a loop's steps are done. Only some of these calls reach the hook.
    #[inline]
    pub(crate) fn count(self, done: usize, total: usize) -> Result<(), Error> {
        if done.is_multiple_of(STEPS_BETWEEN_REPORTS) {
            self.report(done as f64 / total as f64)
        } else {
            Ok(())
        }
    }

    fn of_whole(self, fraction: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * fraction
    }
}
