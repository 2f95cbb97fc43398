//! Rectangles that are turned along long segments, whose upright boxes all overlap if they are oblique.

use seg_index::{Node, Part, Tree};
use seg_predicates::{Rect, Segment};

use super::{FEW, SHARE};
use crate::number::Vec2;

/// A projection is off by a few roundings of the largest coordinate. This part of that is far more.
const MARGIN: f64 = 1.0 / (1u64 << 44) as f64;

/// The rectangles of those nodes of a tree that have a long segment.
pub(super) struct Rectangles(Vec<Option<Box<Rectangle>>>);

impl Rectangles {
    pub(super) fn new(tree: &Tree, root: Node) -> Self {
        let mut turned = vec![None; tree.parts().len()];
        add_rectangles(tree, root, &mut turned);
        Self(turned)
    }

    /// True only if no segment of one node meets any of another. `large` is no leaf.
    #[inline]
    pub(super) fn are_apart(&self, tree: &Tree, large: Node, small: Node) -> bool {
        let bounds = [large, small].map(|node| tree.bounds(node));
        let stored = |node: Node| self.0[node.positions().start + slot(node)].as_deref().copied();
        let second = match &tree.parts()[small.positions()] {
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
