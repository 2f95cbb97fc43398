//! The options for building a diagram. The methods that build are in the module of what each builds.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use crate::incremental::Ties;
use crate::limits::Limits;
use crate::progress::{Hook, Progress};

/// Builds diagrams and triangulations, with an eye on their progress.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use seg_voronoi::{Builder, Error, Point, Site};
///
/// let sites = [0.0, 1.0, 3.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
/// let impatient = Builder::new().progress(|_| ControlFlow::Break(()));
/// assert_eq!(impatient.voronoi(&sites, 2).unwrap_err(), Error::Cancelled);
/// ```
#[derive(Clone, Default)]
pub struct Builder<'h> {
    hook: Option<Arc<Hook<'h>>>,
    pub(crate) ties: Ties,
    pub(crate) limits: Limits,
    crossings: Option<&'h AtomicUsize>,
}

impl<'h> Builder<'h> {
    /// A builder that reports nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has the working threads call a hook with the part of the work that is done, roughly, from 0 to 1. If
    /// it breaks, the work is cancelled.
    pub fn progress(self, hook: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'h) -> Self {
        Self { hook: Some(Arc::new(hook)), ..self }
    }

    /// Says which site gets an area where several are equally near. [`Ties::Fair`] is for order 1.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Refuses sites with more pairs of segments than this that cross, or that touch away from an end of
    /// both. The default is 5,000,000, plus 10 for each segment.
    pub fn max_crossings(mut self, limit: usize) -> Self {
        self.limits.crossings = Some(limit);
        self
    }

    /// The [limit on crossings](Self::max_crossings) for so many segments, unless another is set.
    pub fn default_max_crossings(segments: usize) -> usize {
        Limits::default().crossings(segments)
    }

    /// The [limit on vertices](Self::max_vertices) for a diagram with so many edges, unless another is set.
    pub fn default_max_vertices(edges: usize) -> usize {
        Limits::default().vertices(edges)
    }

    /// Has each diagram raise a number to its count of [crossings](Self::max_crossings), so that a caller can hold
    /// many diagrams to one limit.
    pub fn record_crossings(self, most: &'h AtomicUsize) -> Self {
        Self { crossings: Some(most), ..self }
    }

    /// Refuses an order above this limit, unless that order leaves the plane one face. For n segments the default is
    /// the cube root of 10⁸/n, and at least 16.
    pub fn max_order(mut self, limit: usize) -> Self {
        self.limits.order = Some(limit);
        self
    }

    /// Refuses [cells](Self::cells) or a [centreline](Self::centreline) with more vertices than this. The default is
    /// 10,000,000, plus 20 for each edge of the diagram.
    pub fn max_vertices(mut self, limit: usize) -> Self {
        self.limits.vertices = Some(limit);
        self
    }

    /// The progress of a whole call, from 0 to 1.
    pub(crate) fn whole_progress(&self) -> Progress<'_> {
        Progress::new(self.hook.as_deref()).recording_crossings(self.crossings)
    }
}

impl fmt::Debug for Builder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}
