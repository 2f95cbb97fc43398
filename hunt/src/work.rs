//! Counts of work, which tell a stall on any machine and under any load.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beta_skeleton::{Progress, Site, Stages};

/// The steps that a job may take for each segment, in floating point and in the exact stage. The worst scenes that are
/// known take under a third of these.
const SEARCH_STEPS: f64 = 5000.0;
const EXACT_STEPS: f64 = 1500.0;

/// A scene counts for at least this many segments, so that a stall still fails when it is shrunk, and a few hard
/// squares do not.
const LEAST_SEGMENTS: usize = 50;

/// The steps that a job took, for each segment of its scene.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Those of the search in floating point.
    pub search_steps: f64,
    /// Those of the exact stage.
    pub exact_steps: f64,
}

fn segments(sites: &[Site]) -> f64 {
    sites.iter().map(|site| site.segments().len()).sum::<usize>().max(LEAST_SEGMENTS) as f64
}

impl Work {
    pub(crate) fn new(stages: Stages, sites: &[Site]) -> Self {
        Self {
            search_steps: stages.search_steps as f64 / segments(sites),
            exact_steps: stages.exact_steps as f64 / segments(sites),
        }
    }

    /// The greater of each count.
    pub fn max(self, other: Self) -> Self {
        Self {
            search_steps: self.search_steps.max(other.search_steps),
            exact_steps: self.exact_steps.max(other.exact_steps),
        }
    }

    pub(crate) fn is_allowed(self) -> bool {
        self.search_steps <= SEARCH_STEPS && self.exact_steps <= EXACT_STEPS
    }
}

/// A progress hook that cancels a job which has taken far too many steps. The engine calls it at each exact step, and
/// after every thousand or so of the others.
pub(crate) fn stop_runaway(
    sites: &[Site],
) -> impl Fn(Progress) -> ControlFlow<()> + Send + Sync + use<> {
    let (calls, limit) = (AtomicUsize::new(0), (2.0 * EXACT_STEPS * segments(sites)) as usize);
    move |_| {
        if calls.fetch_add(1, Relaxed) < limit {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}
