//! The pairs of segments that may meet.
//!
//! They come from a tree of boxes and turned [`rectangle`]s, which is quick on maps and uses all threads. But no such
//! tree keeps all long segments apart. So that search has an allowance of steps. If it runs out, a [`sweep`] sets aside
//! a segment of each pair that meets, and the tree is searched only for the pairs of those.
//!
//! For segments that meet only at common ends, that takes O(n log n) time in all.

mod rectangle;
mod sweep;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_index::{Node, Part, Tree};
use seg_predicates::{Point, Segment};

use crate::Error;
use crate::number::by_direction;
use crate::progress::Progress;
use rectangle::Rectangles;

/// Below this many segments, a node is one share of the work.
const SHARE: usize = 2048;

/// Fewer than this are not worth a rectangle.
const FEW: usize = 4;

/// The allowance, in pairs of nodes that are opened. It costs about as much as the sweep, and maps take a fifth of it.
const STEPS_A_SEGMENT: usize = 32;

/// A share adds its steps to the total, and asks whether to go on, after this many.
const BATCH: usize = 4096;

/// Calls `visit` with the positions of every two segments that meet away from a common end, and of some others.
/// It keeps what it finds in a list, whose order does not depend on the number of threads. It must have no other effect,
/// since the search may start anew.
///
/// It fails if `visit` finds something in more pairs than `max_crossings`.
pub(crate) fn close_pairs<T: Send>(
    segments: impl Iterator<Item = Segment>,
    max_crossings: usize,
    progress: Progress<'_>,
    visit: impl Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
) -> Result<Vec<T>, Error> {
    close_pairs_in(&tree_of(segments), max_crossings, progress, visit)
}

/// [`close_pairs`] for segments that have their [tree](tree_of).
pub(crate) fn close_pairs_in<T: Send>(
    tree: &Tree,
    max_crossings: usize,
    progress: Progress<'_>,
    visit: impl Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
) -> Result<Vec<T>, Error> {
    let Some(root) = tree.root() else { return Ok(Vec::new()) };
    let rectangles = Rectangles::new(tree, root);
    let search = |suspects_before, max_steps| Search {
        tree,
        rectangles: &rectangles,
        visit: &visit,
        suspects_before,
        steps: Counter::new(max_steps),
        crossings: Counter::new(max_crossings),
    };
    let among_all = search(None, STEPS_A_SEGMENT * tree.parts().len());
    let found = among_all.share(root, progress);
    if among_all.steps.is_within_limit() || matches!(found, Err(Error::Cancelled)) {
        return found;
    }

    let (segments, progress) =
        (Vec::from_iter(tree.parts().iter().map(|part| part.segment)), progress.part(1.0, 1.0));
    let mut suspects_before = vec![0];
    for is_set_aside in sweep::set_aside(&segments, progress)? {
        suspects_before.push(suspects_before[suspects_before.len() - 1] + u32::from(is_set_aside));
    }
    search(Some(suspects_before), usize::MAX).share(root, progress)
}

/// A part's index is its position among the segments.
pub(crate) fn tree_of(segments: impl Iterator<Item = Segment>) -> Tree {
    Tree::new(
        (0..)
            .zip(segments)
            .map(|(index, segment)| Part { segment, site: u32::MAX, index })
            .collect(),
    )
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

struct Search<'a, V> {
    tree: &'a Tree,
    rectangles: &'a Rectangles,
    visit: &'a V,
    /// If only the pairs with a suspect are wanted, how many suspects come before each of the tree's positions.
    suspects_before: Option<Vec<u32>>,
    /// Once these are past their limit, the search ends early, and what it found is of no use.
    steps: Counter,
    crossings: Counter,
}

/// The state of one share of the work.
struct Share<'a, T> {
    found: Vec<T>,
    /// The steps that have not yet been added to the total.
    steps: usize,
    progress: Progress<'a>,
}

impl<V> Search<'_, V> {
    fn share<T: Send>(&self, node: Node, progress: Progress<'_>) -> Result<Vec<T>, Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
    {
        let mut share = Share { found: Vec::new(), steps: 0, progress };
        match node.children() {
            Some([a, b]) if node.positions().len() >= SHARE => {
                let (first, second) = rayon::join(
                    || self.share(a, progress.part(0.0, 0.5)),
                    || self.share(b, progress.part(0.5, 1.0)),
                );
                share.found = first?;
                share.found.extend(second?);
                share.progress = progress.part(1.0, 1.0);
                self.between([a, b], &mut share)?;
            }
            _ => {
                progress.report(0.0)?;
                self.within(node, &mut share)?;
            }
        }
        self.steps.add(share.steps);
        Ok(share.found)
    }

    fn within<T>(&self, node: Node, share: &mut Share<'_, T>) -> Result<(), Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error>,
    {
        let Some([a, b]) = node.children() else { return Ok(()) };
        self.within(a, share)?;
        self.within(b, share)?;
        self.between([a, b], share)
    }

    fn between<T>(&self, [a, b]: [Node; 2], share: &mut Share<'_, T>) -> Result<(), Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error>,
    {
        let is_wanted = self.has_suspect(a) || self.has_suspect(b);
        if !is_wanted || !self.tree.bounds(a).meets(self.tree.bounds(b)) || !self.step(share)? {
            return Ok(());
        }
        // A node with a long segment in it has a large box, and is opened until that is alone.
        let size = |node: Node| node.children().map(|_| self.tree.bounds(node).size().sum());
        let (large, small) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        let Some(halves) = large.children() else {
            return self.visit([a, b].map(|leaf| self.tree.part(leaf).index), share);
        };
        if a.positions().len() + b.positions().len() > FEW
            && self.rectangles.are_apart(self.tree, large, small)
        {
            return Ok(());
        }
        if let Some(hub) = self.hub([a, b]) {
            return self.around(hub, [a, b], share);
        }
        self.between([halves[0], small], share)?;
        self.between([halves[1], small], share)
    }

    #[inline]
    fn has_suspect(&self, node: Node) -> bool {
        let positions = node.positions();
        self.suspects_before
            .as_ref()
            .is_none_or(|before| before[positions.start] < before[positions.end])
    }

    /// Counts a step, and says whether the allowance has room for it.
    #[inline]
    fn step<T>(&self, share: &mut Share<'_, T>) -> Result<bool, Error> {
        share.steps += 1;
        if share.steps >= BATCH {
            self.steps.add(std::mem::take(&mut share.steps));
            share.progress.report(0.0)?;
        }
        Ok(self.steps.is_within_limit())
    }

    #[inline]
    fn visit<T>(&self, pair: [u32; 2], share: &mut Share<'_, T>) -> Result<(), Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error>,
    {
        let before = share.found.len();
        (self.visit)(&mut share.found, pair)?;
        if share.found.len() > before {
            self.crossings.add(1);
            if !self.crossings.is_within_limit() {
                return Err(Error::TooManyCrossings { limit: self.crossings.limit });
            }
        }
        Ok(())
    }

    /// An end that all the segments of two nodes have, if they are many and none is a point.
    #[inline]
    fn hub(&self, nodes: [Node; 2]) -> Option<Point> {
        let [a, b] = nodes.map(|node| &self.tree.parts()[node.positions()]);
        let ends_at = |hub: Point, own: Segment| (own.start() == hub) != (own.end() == hub);
        let is_hub = |&hub: &Point| b.iter().chain(a).all(|part| ends_at(hub, part.segment));
        (a.len().min(b.len()) > FEW).then(|| a[0].segment.ends().into_iter().find(is_hub))?
    }

    /// Segments from one hub meet elsewhere only if they leave it the same way.
    fn around<T>(&self, hub: Point, nodes: [Node; 2], share: &mut Share<'_, T>) -> Result<(), Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error>,
    {
        let order = order_around(hub);
        let mut sorted = self.tree.parts()[nodes[0].positions()].to_vec();
        sorted.sort_by(order);
        share.steps += sorted.len() + nodes[1].positions().len();
        for part in &self.tree.parts()[nodes[1].positions()] {
            let onward = &sorted[sorted.partition_point(|own| order(own, part).is_lt())..];
            let mut alike = onward.iter().take_while(|own| order(own, part).is_eq());
            alike.try_for_each(|other| self.visit([other.index, part.index], share))?;
        }
        Ok(())
    }
}

/// That of the directions in which segments leave a hub.
fn order_around(hub: Point) -> impl Fn(&Part, &Part) -> std::cmp::Ordering + Copy {
    let outward = move |own: Segment| if own.start() == hub { own } else { own.reversed() };
    move |a, b| by_direction(outward(a.segment), outward(b.segment))
}
