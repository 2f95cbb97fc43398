//! Finds the pairs of segments that may meet, with a bound on the time that holds on any layout.
//!
//! The search itself is [`Tree::visit_pairs`], on a tree of bounding boxes. It is quick on maps and uses all threads,
//! but long segments side by side have boxes that all meet. This module steers that search, and adds three remedies:
//!
//! 1. Nodes with long segments get turned [`rectangle`]s too, which keep most oblique segments apart.
//! 2. Where all the segments of two nodes end at one point, a *hub*, they are matched by direction and not pair by
//!    pair.
//! 3. No hull keeps all long segments apart, so the search has an allowance of steps. If that runs out, a [`sweep`]
//!    *sets aside* at least one segment of each pair that meets. The search then starts anew, only for the pairs that
//!    have a segment which was set aside.
//!
//! For segments that meet only at common ends, the sweep sets none aside. So the time is then O(n log n) in all.

mod rectangle;
mod sweep;

use std::cmp::Ordering;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_index::{Descent, Node, Numbered, PairVisitor, Tree};
use seg_predicates::{Point, Segment};

use crate::Error;
use crate::number::by_direction;
use crate::progress::Progress;
use rectangle::Rectangles;

/// A node with fewer segments than this is not worth another thread.
const LEAST_FOR_THREAD: usize = 2048;

/// This many segments are as quick to try pair by pair as with a rectangle or around a hub.
const FEW_SEGMENTS: usize = 4;

/// The allowance, in pairs of nodes that are opened. It costs about as much as the sweep, and maps take a fifth of it.
const STEPS_PER_SEGMENT: usize = 32;

/// A thread adds its steps to the total, and asks whether to go on, after this many. So threads seldom contend.
const STEPS_BETWEEN_REPORTS: usize = 4096;

/// Calls `visit` with the positions of every two segments that meet away from a common end, and of some other pairs.
///
/// `visit` adds what it finds to a list, and the result is all of that, in an order that does not depend on the number
/// of threads. It must have no other effect, since the search may start anew.
///
/// The search fails if `visit` finds something in more pairs than `max_crossings`.
pub(crate) fn close_pairs<T: Send>(
    segments: impl Iterator<Item = Segment>,
    max_crossings: usize,
    progress: Progress<'_>,
    visit: impl Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
) -> Result<Vec<T>, Error> {
    close_pairs_in(&Tree::of_segments(segments), max_crossings, progress, visit)
}

/// Does what [`close_pairs`] does, for segments that are in a tree already. `visit` is given their numbers.
pub(crate) fn close_pairs_in<T: Send>(
    tree: &Tree<Numbered>,
    max_crossings: usize,
    progress: Progress<'_>,
    visit: impl Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
) -> Result<Vec<T>, Error> {
    let Some(root) = tree.root() else { return Ok(Vec::new()) };
    let rectangles = Rectangles::new(tree, root);
    let new_search = |set_aside_before, max_steps| Search {
        tree,
        rectangles: &rectangles,
        visit: &visit,
        set_aside_before,
        steps: Counter::new(max_steps),
        crossings: Counter::new(max_crossings),
    };
    let among_all = new_search(None, STEPS_PER_SEGMENT * tree.parts().len());
    let found = tree.visit_pairs(root, Share::new(&among_all, progress)).map(|share| share.found);
    if among_all.steps.is_within_limit() || matches!(found, Err(Error::Cancelled)) {
        return found;
    }

    // The allowance is spent. The first search has reported all of the progress already.
    let progress = progress.part(1.0, 1.0);
    let segments = Vec::from_iter(tree.parts().iter().map(|leaf| leaf.segment));
    let mut set_aside_before = vec![0];
    let mut set_aside_count = 0;
    for is_set_aside in sweep::set_aside(&segments, progress)? {
        set_aside_count += u32::from(is_set_aside);
        set_aside_before.push(set_aside_count);
    }
    let among_set_aside = new_search(Some(set_aside_before), usize::MAX);
    Ok(tree.visit_pairs(root, Share::new(&among_set_aside, progress))?.found)
}

/// A count that all threads add to.
struct Counter {
    count: AtomicUsize,
    limit: usize,
}

impl Counter {
    fn new(limit: usize) -> Self {
        Self { count: AtomicUsize::new(0), limit }
    }

    fn add(&self, count: usize) {
        self.count.fetch_add(count, Relaxed);
    }

    fn is_within_limit(&self) -> bool {
        self.count.load(Relaxed) <= self.limit
    }
}

/// What all the threads of one search have in common.
struct Search<'a, V> {
    tree: &'a Tree<Numbered>,
    rectangles: &'a Rectangles,
    visit: &'a V,
    /// In the second search, how many of the segments before each position of the tree were set aside.
    set_aside_before: Option<Vec<u32>>,
    /// Once the steps are past their limit, the search ends early, and what it found is of no use.
    steps: Counter,
    crossings: Counter,
}

impl<V> Search<'_, V> {
    /// Whether a node has a segment whose pairs are wanted. In the first search all are.
    #[inline]
    fn has_wanted_segment(&self, node: Node) -> bool {
        let positions = node.positions();
        self.set_aside_before
            .as_ref()
            .is_none_or(|before| before[positions.start] < before[positions.end])
    }

    /// An end that all the segments of two nodes have, if both nodes have many segments and none of those is a point.
    #[inline]
    fn common_hub(&self, nodes: [Node; 2]) -> Option<Point> {
        let [first, second] = nodes.map(|node| &self.tree.parts()[node.positions()]);
        if first.len().min(second.len()) <= FEW_SEGMENTS {
            return None;
        }
        let has_one_end_at =
            |hub: Point, segment: Segment| (segment.start() == hub) != (segment.end() == hub);
        let is_hub =
            |&hub: &Point| second.iter().chain(first).all(|leaf| has_one_end_at(hub, leaf.segment));
        first[0].segment.ends().into_iter().find(is_hub)
    }
}

/// One thread's share of a search.
struct Share<'a, T, V> {
    search: &'a Search<'a, V>,
    found: Vec<T>,
    /// The steps that have not yet been added to the total.
    unreported_steps: usize,
    progress: Progress<'a>,
}

impl<T, V> PairVisitor for Share<'_, T, V>
where
    T: Send,
    V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
{
    type Error = Error;

    fn fork(&mut self, node: Node) -> Result<Option<[Self; 2]>, Error> {
        if node.positions().len() < LEAST_FOR_THREAD {
            self.progress.report(0.0)?;
            return Ok(None);
        }
        Ok(Some(
            [self.progress.part(0.0, 0.5), self.progress.part(0.5, 1.0)]
                .map(|half| Self::new(self.search, half)),
        ))
    }

    fn join(&mut self, [first, second]: [Self; 2]) {
        self.found = first.found;
        self.found.extend(second.found);
        self.progress = self.progress.part(1.0, 1.0);
    }

    #[inline]
    fn meet(&mut self, [a, b]: [Node; 2]) -> Result<Descent, Error> {
        let search @ Search { tree, .. } = self.search;
        let is_wanted = search.has_wanted_segment(a) || search.has_wanted_segment(b);
        if !is_wanted || !self.take_step()? {
            return Ok(Descent::Stop);
        }
        // Open the node with the larger box, so that a long segment is soon alone. A leaf has no size, and comes last.
        let size = |node: Node| node.children().map(|_| tree.bounds(node).size().sum());
        let (larger, other) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        let Some(halves) = larger.children() else {
            self.visit([a, b].map(|leaf| tree.part(leaf).number))?;
            return Ok(Descent::Stop);
        };
        if a.positions().len() + b.positions().len() > FEW_SEGMENTS
            && search.rectangles.are_apart(tree, larger, other)
        {
            return Ok(Descent::Stop);
        }
        if let Some(hub) = search.common_hub([a, b]) {
            self.visit_around(hub, [a, b])?;
            return Ok(Descent::Stop);
        }
        Ok(Descent::Open { halves, other })
    }

    fn finish(&mut self) {
        self.search.steps.add(self.unreported_steps);
    }
}

impl<'a, T, V> Share<'a, T, V>
where
    V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error>,
{
    fn new(search: &'a Search<'a, V>, progress: Progress<'a>) -> Self {
        Self { search, found: Vec::new(), unreported_steps: 0, progress }
    }

    /// Counts a step, and says whether the allowance has room for it.
    #[inline]
    fn take_step(&mut self) -> Result<bool, Error> {
        self.unreported_steps += 1;
        if self.unreported_steps >= STEPS_BETWEEN_REPORTS {
            self.search.steps.add(std::mem::take(&mut self.unreported_steps));
            self.progress.report(0.0)?;
        }
        Ok(self.search.steps.is_within_limit())
    }

    /// Shows a pair to the caller, and counts the pair as a crossing if the caller finds anything.
    #[inline]
    fn visit(&mut self, pair: [u32; 2]) -> Result<(), Error> {
        let Search { visit, crossings, .. } = self.search;
        let found_before = self.found.len();
        visit(&mut self.found, pair)?;
        if self.found.len() > found_before {
            crossings.add(1);
            if !crossings.is_within_limit() {
                return Err(Error::TooManyCrossings { limit: crossings.limit });
            }
        }
        Ok(())
    }

    /// Visits the pairs between two nodes that leave their common hub in the same direction. No other two segments from
    /// the hub meet anywhere else.
    fn visit_around(&mut self, hub: Point, nodes: [Node; 2]) -> Result<(), Error> {
        let [first, second] = nodes.map(|node| &self.search.tree.parts()[node.positions()]);
        let order = by_direction_from(hub);
        let mut sorted = first.to_vec();
        sorted.sort_by(order);
        self.unreported_steps += first.len() + second.len();
        for leaf in second {
            let first_alike = sorted.partition_point(|other| order(other, leaf).is_lt());
            for other in sorted[first_alike..].iter().take_while(|other| order(other, leaf).is_eq())
            {
                self.visit([other.number, leaf.number])?;
            }
        }
        Ok(())
    }
}

/// The order of the directions in which segments leave a hub.
fn by_direction_from(hub: Point) -> impl Fn(&Numbered, &Numbered) -> Ordering + Copy {
    let outward =
        move |segment: Segment| if segment.start() == hub { segment } else { segment.reversed() };
    move |a, b| by_direction(outward(a.segment), outward(b.segment))
}
