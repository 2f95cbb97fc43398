//! Monitoring long work: its progress, its cancelling, and the number of edges.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use seg_voronoi::Builder;

use crate::Error;

/// How far a computation has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress(f64);

impl Progress {
    /// The part of the work that is done, roughly, from 0 to 1.
    pub fn fraction(self) -> f64 {
        self.0
    }
}

pub(crate) type Hook<'a> = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a;

/// Shared by all threads. Once it has an error, work may stop anywhere, and its result is dropped.
pub(crate) struct Monitor<'a> {
    hook: Option<&'a Hook<'a>>,
    max_edges: usize,
    /// The progress at the start of this stage of the work, and at its end.
    stage: [f64; 2],
    total: AtomicUsize,
    done: AtomicUsize,
    edges: AtomicUsize,
    error: OnceLock<Error>,
    /// The [effort](Self::spend) so far, and the most that there may be.
    effort: AtomicUsize,
    max_effort: usize,
    is_exhausted: AtomicBool,
}

/// Fewer cheap items than this are not worth waking another thread, which takes as long as a small scene does.
pub(crate) const LEAST_SHARE: usize = 1024;

/// A loop asks whether to go on once in this many turns.
const TURNS_A_CHECK: u32 = 1024;

/// The effort of a turn, in which the default engine meets a chain or tries two generators.
const EFFORT_OF_A_TURN: usize = 16;

impl<'a> Monitor<'a> {
    pub(crate) fn new(hook: Option<&'a Hook<'a>>, max_edges: usize) -> Self {
        Self {
            hook,
            max_edges,
            stage: [0.0, 1.0],
            total: AtomicUsize::new(0),
            done: AtomicUsize::new(0),
            edges: AtomicUsize::new(0),
            error: OnceLock::new(),
            effort: AtomicUsize::new(0),
            max_effort: usize::MAX,
            is_exhausted: AtomicBool::new(false),
        }
    }

    /// A monitor for a fresh attempt at this work, which goes on from the progress so far. It cancels the attempt
    /// once that has taken more than some effort.
    pub(crate) fn for_attempt(&self, max_effort: usize) -> Self {
        let stage = [self.progress(self.done.load(Relaxed)).0, self.stage[1]];
        Self { stage, max_effort, ..Self::new(self.hook, self.max_edges) }
    }

    /// Counts effort, whose unit is about the time to look at one entry of the index. Work that is bounded by a constant
    /// need not be counted. The sum does not depend on the threads, and so neither does whether it passes its limit.
    pub(crate) fn spend(&self, effort: usize) {
        let spent = self.effort.fetch_add(effort, Relaxed) + effort;
        if spent > self.max_effort && self.error.set(Error::Cancelled).is_ok() {
            self.is_exhausted.store(true, Relaxed);
        }
    }

    /// Whether too much effort is what stopped the work.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.is_exhausted.load(Relaxed)
    }

    fn progress(&self, done: usize) -> Progress {
        let [start, end] = self.stage;
        let share = (done as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0);
        Progress(start + (end - start) * share)
    }

    /// Makes it the monitor of one stage of the work, which goes from one progress to another.
    pub(crate) fn during(self, stage: [f64; 2]) -> Self {
        Self { stage, ..self }
    }

    /// Says how many steps the work has.
    pub(crate) fn expect(&self, steps: usize) {
        self.total.store(steps, Relaxed);
    }

    /// Counts steps done and edges found, and says whether to go on.
    pub(crate) fn advance(&self, steps: usize, edges: usize) -> bool {
        self.require_room(self.edges.fetch_add(edges, Relaxed) + edges);
        let progress = self.progress(self.done.fetch_add(steps, Relaxed) + steps);
        if self.error.get().is_none() && self.hook.is_some_and(|hook| hook(progress).is_break()) {
            _ = self.error.set(Error::Cancelled);
        }
        self.error.get().is_none()
    }

    /// Builds a diagram, which counts for no steps, while the hook is asked whether to go on.
    pub(crate) fn diagram<T>(
        &self,
        build: impl FnOnce(Builder<'_>) -> Result<T, seg_voronoi::Error>,
    ) -> Result<T, Error> {
        let hook =
            |_| if self.advance(0, 0) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        let built = build(Builder::new().max_crossings(usize::MAX).progress(hook));
        self.check()?;
        Ok(built?)
    }

    pub(crate) fn has_room(&self, edges: usize) -> bool {
        edges <= self.max_edges
    }

    /// Stops the work if there may not be this many edges.
    pub(crate) fn require_room(&self, edges: usize) {
        if !self.has_room(edges) {
            _ = self.error.set(Error::TooManyEdges { limit: self.max_edges });
        }
    }

    /// For a loop that may be long: counts a turn of it, and says whether to go on.
    #[inline]
    pub(crate) fn allows(&self, turns: &mut u32) -> bool {
        *turns = turns.wrapping_add(1);
        if turns.is_multiple_of(TURNS_A_CHECK) {
            self.spend(TURNS_A_CHECK as usize * EFFORT_OF_A_TURN);
            return self.advance(0, 0);
        }
        self.error.get().is_none()
    }

    /// The error that has stopped the work, if there is one.
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self.error.get() {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }
}
