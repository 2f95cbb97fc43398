//! What keeps the default engine within Theorem 5's bound.
//!
//! The default engine is far quicker than the paper's on maps, but it has no bound of its own: long segments can be laid
//! out so that each walk through the index meets most of them. So for the Gabriel graph of single segments it gets an
//! allowance of O(n log n) effort, about what the paper's algorithm would take. If it uses that up and the segments are
//! disjoint, the paper's algorithm takes over. Introsort guards quicksort in this way (Musser, 1997).

use std::ops::ControlFlow;

use seg_predicates::Form;
use seg_voronoi::Builder;

use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{Error, Graph, IndexedSites, Rule, Site, engine, paper};

/// The allowance for n segments is this many times n log₂ n. The streets of a city take a fiftieth of that.
const EFFORT_A_LEVEL: usize = 512;

/// No allowance is less than this, which takes a part of a second.
const LEAST_EFFORT: usize = 1 << 22;

/// The graph of all the pairs that a selection wants, by the default engine unless that takes too long.
pub(crate) fn run(
    sites: &IndexedSites<'_>,
    rule: Rule,
    selection: Selection,
    monitor: &Monitor<'_>,
) -> Result<Graph, Error> {
    if rule.form() != Form::Disc || sites.all_sites().iter().any(|site| site.segments().len() > 1) {
        return run_default_engine(sites, rule, selection, monitor);
    }
    let count = sites.index.segment_count().max(1);
    let allowance = (EFFORT_A_LEVEL * count.ilog2() as usize).saturating_mul(count);
    run_with_allowance(sites, rule, selection, monitor, allowance.max(LEAST_EFFORT))
}

pub(crate) fn run_with_allowance(
    sites: &IndexedSites<'_>,
    rule: Rule,
    selection: Selection,
    monitor: &Monitor<'_>,
    allowance: usize,
) -> Result<Graph, Error> {
    let attempt = monitor.for_attempt(allowance);
    let result = run_default_engine(sites, rule, selection.clone(), &attempt);
    if !attempt.is_exhausted() {
        return result;
    }
    let monitor = attempt.for_attempt(usize::MAX);
    if are_disjoint(sites.joined_sites(), &monitor) {
        paper::run(sites, rule, selection, &monitor)
    } else {
        run_default_engine(sites, rule, selection, &monitor)
    }
}

fn run_default_engine(
    sites: &IndexedSites<'_>,
    rule: Rule,
    selection: Selection,
    monitor: &Monitor<'_>,
) -> Result<Graph, Error> {
    let selection = selection.without_copies(sites.all_sites());
    engine::run(&Task::new(sites, rule, selection, monitor).for_all_pairs())
}

/// Whether no two sites meet, in O(n log n) time: a diagram that may have no crossings is refused at the first. False
/// if the work is cancelled.
fn are_disjoint(sites: &[Site], monitor: &Monitor<'_>) -> bool {
    let hook =
        |_| if monitor.advance(0, 0) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let diagram = Builder::new().max_crossings(0).progress(hook).voronoi(sites, 1);
    diagram.is_ok_and(|diagram| diagram.meetings().next().is_none())
}
