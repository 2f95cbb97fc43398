//! How a host follows a job.

use std::fmt;
use std::ops::ControlFlow;

use seg_io::{Format, Wording};

type Hook<'a> = dyn Fn(f64) -> ControlFlow<()> + Send + Sync + 'a;

/// How a job reports its progress, learns that it is cancelled, and names options in its messages. It is the same for
/// every job. The threads are those of the current [rayon](https://docs.rs/rayon) pool.
#[derive(Default)]
pub struct Control<'a> {
    hook: Option<Box<Hook<'a>>>,
    pub(crate) wording: Wording,
    pub(crate) format: Option<Format>,
}

impl<'a> Control<'a> {
    /// For a job that reports nothing, and names options as flags.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls a hook often, from any thread, with roughly the part of the work that is done, from 0 to 1. If it breaks
    /// off, the job soon ends as [cancelled](crate::RefusalKind::Cancelled).
    pub fn progress(self, hook: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { hook: Some(Box::new(hook)), ..self }
    }

    /// Says how messages name an option.
    pub fn wording(self, wording: Wording) -> Self {
        Self { wording, ..self }
    }

    /// Says in which format the outcome will be written. A job may then [omit](crate::Geometry::Omitted) what that
    /// format does not hold, and the outcome refuses a format that would need it.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    pub(crate) fn report(&self, fraction: f64) -> ControlFlow<()> {
        self.hook.as_ref().map_or(ControlFlow::Continue(()), |hook| hook(fraction))
    }
}

/// Whether a format has the lines of edges, for a job that does not give their points as columns.
pub(crate) fn holds_lines(format: Format) -> bool {
    !matches!(format, Format::Csv | Format::Gal | Format::Gwt | Format::GraphMl)
}

impl fmt::Debug for Control<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("wording", &self.wording).finish_non_exhaustive()
    }
}
