//! The pairs of segments that may meet, from a tree of them.
//!
//! Boxes alone will not do: those of long oblique segments side by side all overlap. So a node that has a long
//! segment also gets a rectangle that is turned along that.

use seg_index::{Node, Part, Tree};
use seg_predicates::{Point, Rect, Segment};

use crate::Error;
use crate::number::{Vec2, by_direction};
use crate::progress::Progress;

/// Below this many segments, a node is one share of the work.
const SHARE: usize = 2048;

/// Fewer than this are not worth a rectangle.
const FEW: usize = 4;

/// A projection is off by a few roundings of the largest coordinate. This part of that is far more.
const MARGIN: f64 = 1.0 / (1u64 << 44) as f64;

/// Calls `visit` with the positions of every two segments that meet away from a common end, and of some others.
/// It can keep what it
/// finds in a list. The order of those does not depend on the number of threads.
pub(crate) fn close_pairs<T: Send>(
    segments: impl Iterator<Item = Segment>,
    progress: Progress<'_>,
    visit: impl Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
) -> Result<Vec<T>, Error> {
    close_pairs_in(&tree_of(segments), progress, visit)
}

/// The same for segments that have their [tree](tree_of).
pub(crate) fn close_pairs_in<T: Send>(
    tree: &Tree,
    progress: Progress<'_>,
    visit: impl Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
) -> Result<Vec<T>, Error> {
    let Some(root) = tree.root() else { return Ok(Vec::new()) };
    let mut turned = vec![None; tree.parts().len()];
    add_rectangles(tree, root, &mut turned);
    Search { tree, turned: &turned, visit: &visit }.share(root, progress)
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

/// What lies within some ranges along a unit vector and across it.
#[derive(Clone, Copy)]
struct Rectangle {
    along: Vec2,
    middle: Vec2,
    /// Half its length and half its width, with the margin.
    reach: Vec2,
}

impl Rectangle {
    /// `None` if the segment that it is to lie along has no direction to speak of.
    #[inline]
    fn around(parts: &[Part], along: Segment, bounds: Rect) -> Option<Self> {
        let along = (along.end() - along.start()).try_normalize(1e-100)?;
        let (mut low, mut high) = (Vec2::repeat(f64::MAX), Vec2::repeat(f64::MIN));
        for end in parts.iter().flat_map(|part| part.segment.ends()) {
            let end = Vec2::new(end.x(), end.y());
            let turned = Vec2::new(along.dot(&end), along.perp(&end));
            (low, high) = (low.inf(&turned), high.sup(&turned));
        }
        let (middle, margin) = ((low + high) / 2.0, MARGIN * bounds.largest_coordinate());
        let middle = along * middle.x + Vec2::new(-along.y, along.x) * middle.y;
        Some(Self { along, middle, reach: ((high - low) / 2.0).add_scalar(margin) })
    }

    #[inline]
    fn upright(bounds: Rect) -> Self {
        let (middle, margin) = (bounds.centre(), MARGIN * bounds.largest_coordinate());
        Self {
            along: Vec2::x(),
            middle: Vec2::new(middle.x(), middle.y()),
            reach: (bounds.size() / 2.0).add_scalar(margin),
        }
    }

    /// Whether another lies wholly to one side of its long sides.
    #[inline]
    fn clears(&self, other: &Self) -> bool {
        let (sine, cosine) =
            (self.along.perp(&other.along).abs(), self.along.dot(&other.along).abs());
        self.along.perp(&(other.middle - self.middle)).abs()
            > self.reach.y + sine * other.reach.x + cosine * other.reach.y
    }
}

/// Where an inner node keeps its rectangle, among those of its own parts.
fn slot(node: Node) -> usize {
    node.positions().len() / 2
}

/// Fills in the rectangles under a node, and gives its longest segment.
fn add_rectangles(tree: &Tree, node: Node, turned: &mut [Option<Box<Rectangle>>]) -> Segment {
    let Some([a, b]) = node.children() else { return tree.part(node).segment };
    let (first, second) = turned.split_at_mut(a.positions().len());
    let (first, second) = if first.len() < SHARE {
        (add_rectangles(tree, a, first), add_rectangles(tree, b, second))
    } else {
        rayon::join(|| add_rectangles(tree, a, first), || add_rectangles(tree, b, second))
    };
    let length = |own: Segment| (own.end() - own.start()).amax();
    let (longest, bounds) =
        (if length(first) < length(second) { second } else { first }, tree.bounds(node));
    // Segments of the usual kind make a box that is about √n times as large as they are.
    if turned.len() >= FEW
        && length(longest) * (turned.len() as f64).sqrt() > 2.0 * bounds.size().max()
    {
        turned[slot(node)] =
            Rectangle::around(&tree.parts()[node.positions()], longest, bounds).map(Box::new);
    }
    longest
}

struct Search<'a, V> {
    tree: &'a Tree,
    turned: &'a [Option<Box<Rectangle>>],
    visit: &'a V,
}

impl<V> Search<'_, V> {
    fn share<T: Send>(&self, node: Node, progress: Progress<'_>) -> Result<Vec<T>, Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error> + Sync,
    {
        let mut found = Vec::new();
        let Some([a, b]) = node.children() else { return Ok(found) };
        if node.positions().len() < SHARE {
            progress.report(0.0)?;
            self.within(node, &mut found)?;
            return Ok(found);
        }
        let (first, second) = rayon::join(
            || self.share(a, progress.part(0.0, 0.5)),
            || self.share(b, progress.part(0.5, 1.0)),
        );
        found = first?;
        found.extend(second?);
        self.between([a, b], &mut found)?;
        Ok(found)
    }

    fn within<T>(&self, node: Node, found: &mut Vec<T>) -> Result<(), Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error>,
    {
        let Some([a, b]) = node.children() else { return Ok(()) };
        self.within(a, found)?;
        self.within(b, found)?;
        self.between([a, b], found)
    }

    fn between<T>(&self, [a, b]: [Node; 2], found: &mut Vec<T>) -> Result<(), Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error>,
    {
        if !self.tree.bounds(a).meets(self.tree.bounds(b)) {
            return Ok(());
        }
        // A node with a long segment in it has a large box, and is opened until that is alone.
        let size = |node: Node| node.children().map(|_| self.tree.bounds(node).size().sum());
        let (large, small) = if size(a) >= size(b) { (a, b) } else { (b, a) };
        let Some(halves) = large.children() else {
            return (self.visit)(found, [a, b].map(|leaf| self.tree.part(leaf).index));
        };
        if a.positions().len() + b.positions().len() > FEW && self.are_apart(large, small) {
            return Ok(());
        }
        if let Some(hub) = self.hub([a, b]) {
            return self.around(hub, [a, b], found);
        }
        self.between([halves[0], small], found)?;
        self.between([halves[1], small], found)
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
    fn around<T>(&self, hub: Point, nodes: [Node; 2], found: &mut Vec<T>) -> Result<(), Error>
    where
        V: Fn(&mut Vec<T>, [u32; 2]) -> Result<(), Error>,
    {
        let order = order_around(hub);
        let mut sorted = self.tree.parts()[nodes[0].positions()].to_vec();
        sorted.sort_by(order);
        for part in &self.tree.parts()[nodes[1].positions()] {
            let onward = &sorted[sorted.partition_point(|own| order(own, part).is_lt())..];
            let mut alike = onward.iter().take_while(|own| order(own, part).is_eq());
            alike.try_for_each(|own| (self.visit)(found, [own.index, part.index]))?;
        }
        Ok(())
    }

    #[inline]
    fn are_apart(&self, large: Node, small: Node) -> bool {
        let bounds = [large, small].map(|node| self.tree.bounds(node));
        let stored =
            |node: Node| self.turned[node.positions().start + slot(node)].as_deref().copied();
        let second = match &self.tree.parts()[small.positions()] {
            parts @ [part] => Rectangle::around(parts, part.segment, bounds[1]),
            _ => stored(small),
        };
        let first = stored(large);
        if first.is_none() && second.is_none() {
            return false;
        }
        let [first, second] = [(first, bounds[0]), (second, bounds[1])]
            .map(|(own, bounds)| own.unwrap_or_else(|| Rectangle::upright(bounds)));
        first.clears(&second) || second.clears(&first)
    }
}

/// That of the directions in which segments leave a hub.
fn order_around(hub: Point) -> impl Fn(&Part, &Part) -> std::cmp::Ordering + Copy {
    let outward = move |own: Segment| if own.start() == hub { own } else { own.reversed() };
    move |a, b| by_direction(outward(a.segment), outward(b.segment))
}
