//! Rectangles that are turned along long segments, whose upright boxes all overlap if they are oblique.
//!
//! ```text
//!     +-----+---+-----+
//!     |     | //|  // |       The boxes of the two groups overlap. But a rectangle along the longest segment of
//!     |     // //     |       one group has the other group wholly beyond one of its long sides.
//!     |  // |// |     |
//!     +-----+---+-----+
//! ```
//!
//! Two convex shapes are apart if their projections on some direction are apart. The directions tried are those across
//! each rectangle. The test is in floating point, and each rectangle is widened by a [margin](MARGIN) so that it says
//! "apart" only if that is true.

use seg_index::{Node, Numbered, Tree};
use seg_predicates::{Rect, Segment, error_bound};

use super::{FEW_SEGMENTS, LEAST_FOR_THREAD};
use crate::number::Vec2;

/// Each rectangle is widened by this part of the largest coordinate L of what it holds.
///
/// Write u = 2⁻⁵³. A direction has length 1 to within 4u, and no vector here is longer than 3L. Making a rectangle
/// takes a projection, a middle, and the way back from the projections to the plane. [`Rectangle::clears`] takes a
/// difference, a projection, and a sum of products. Each of those six steps is off by less than 32u L for each of the
/// two rectangles. The margins are 512u L. That of the other rectangle counts with the factor |sin| + |cos|, which is
/// at least 1.
///
/// An underflow is far less than the margin of a turned rectangle, whose L is at least about [`LEAST_LENGTH`], and one
/// of any two rectangles that are compared is turned.
const MARGIN: f64 = 1.0 / (1u64 << 44) as f64;

/// A shorter segment gives no direction, since the square of its length could lose digits to underflow.
const LEAST_LENGTH: f64 = 1e-100;

/// The rectangles of those inner nodes of a tree that have a long segment, each at its node's [`slot`].
pub(super) struct Rectangles(Vec<Option<Box<Rectangle>>>);

impl Rectangles {
    pub(super) fn new(tree: &Tree<Numbered>, root: Node) -> Self {
        let mut rectangles = vec![None; tree.parts().len()];
        add_rectangles(tree, root, &mut rectangles);
        Self(rectangles)
    }

    /// True only if no segment of one node meets any segment of another. `inner` must not be a leaf.
    #[inline]
    pub(super) fn are_apart(&self, tree: &Tree<Numbered>, inner: Node, other: Node) -> bool {
        let stored = |node: Node| self.0[node.positions().start + slot(node)].as_deref().copied();
        let of_inner = stored(inner);
        let of_other = match &tree.parts()[other.positions()] {
            leaves @ [leaf] => Rectangle::turned(leaves, leaf.segment, tree.bounds(other)),
            _ => stored(other),
        };
        // The search has compared the two upright boxes already.
        if of_inner.is_none() && of_other.is_none() {
            return false;
        }
        let first = of_inner.unwrap_or_else(|| Rectangle::upright(tree.bounds(inner)));
        let second = of_other.unwrap_or_else(|| Rectangle::upright(tree.bounds(other)));
        first.clears(&second) || second.clears(&first)
    }
}

/// A rectangle at any angle.
#[derive(Clone, Copy)]
struct Rectangle {
    /// The unit vector along its length.
    along: Vec2,
    middle: Vec2,
    /// Half its length and half its width, with the margin.
    reach: Vec2,
}

impl Rectangle {
    /// The rectangle along a segment that holds some leaves, whose box is `bounds`. `None` if that segment is too
    /// short.
    #[inline]
    fn turned(leaves: &[Numbered], along: Segment, bounds: Rect) -> Option<Self> {
        let along = (along.end() - along.start()).try_normalize(LEAST_LENGTH)?;
        let (mut low, mut high) = (Vec2::repeat(f64::MAX), Vec2::repeat(f64::MIN));
        for end in leaves.iter().flat_map(|leaf| leaf.segment.ends()) {
            let end = Vec2::new(end.x(), end.y());
            let projected = Vec2::new(along.dot(&end), along.perp(&end));
            (low, high) = (low.inf(&projected), high.sup(&projected));
        }
        let projected_middle = (low + high) / 2.0;
        let middle = along * projected_middle.x + Vec2::new(-along.y, along.x) * projected_middle.y;
        // Every end that was projected lies in `bounds`.
        let margin = error_bound!("turned rectangle", MARGIN * bounds.largest_coordinate());
        Some(Self { along, middle, reach: ((high - low) / 2.0).add_scalar(margin) })
    }

    /// A box as a rectangle.
    #[inline]
    fn upright(bounds: Rect) -> Self {
        // The centre and the size are rounded. The box may be far larger than the rectangle that it is compared with,
        // so that rectangle's margin does not cover this.
        let margin = error_bound!("upright rectangle", MARGIN * bounds.largest_coordinate());
        let middle = bounds.centre();
        Self {
            along: Vec2::x(),
            middle: Vec2::new(middle.x(), middle.y()),
            reach: (bounds.size() / 2.0).add_scalar(margin),
        }
    }

    /// Whether another rectangle lies wholly beyond one of this rectangle's long sides.
    #[inline]
    fn clears(&self, other: &Self) -> bool {
        let (sine, cosine) =
            (self.along.perp(&other.along).abs(), self.along.dot(&other.along).abs());
        let distance_across = self.along.perp(&(other.middle - self.middle)).abs();
        distance_across > self.reach.y + sine * other.reach.x + cosine * other.reach.y
    }
}

/// Where an inner node keeps its rectangle, counted from its first leaf. No two inner nodes have the same middle.
fn slot(node: Node) -> usize {
    node.positions().len() / 2
}

/// Fills in the rectangles at and under a node, given the slots of the node's leaves. Gives the node's longest segment.
fn add_rectangles(
    tree: &Tree<Numbered>,
    node: Node,
    slots: &mut [Option<Box<Rectangle>>],
) -> Segment {
    let Some([low, high]) = node.children() else { return tree.part(node).segment };
    let (low_slots, high_slots) = slots.split_at_mut(low.positions().len());
    let (longest_low, longest_high) = if low_slots.len() < LEAST_FOR_THREAD {
        (add_rectangles(tree, low, low_slots), add_rectangles(tree, high, high_slots))
    } else {
        rayon::join(
            || add_rectangles(tree, low, low_slots),
            || add_rectangles(tree, high, high_slots),
        )
    };
    let length = |segment: Segment| (segment.end() - segment.start()).amax();
    let longest =
        if length(longest_low) < length(longest_high) { longest_high } else { longest_low };

    // n segments of the usual kind fill a box that is about √n times as large as they are. Twice that length is long.
    let bounds = tree.bounds(node);
    if slots.len() >= FEW_SEGMENTS
        && length(longest) * (slots.len() as f64).sqrt() > 2.0 * bounds.size().max()
    {
        slots[slot(node)] =
            Rectangle::turned(&tree.parts()[node.positions()], longest, bounds).map(Box::new);
    }
    longest
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::segments_meet;

    use super::*;
    use crate::near_ties::Sampler;

    fn along(segment: Segment) -> Rectangle {
        Rectangle::turned(&[Numbered { segment, number: 0 }], segment, segment.bounds()).unwrap()
    }

    /// The two segments share an end, so their rectangles just touch.
    #[test]
    fn a_turned_rectangle_needs_its_margin() {
        assert_needed("turned rectangle", 400, |seed| {
            let mut sampler = Sampler::new(seed);
            let [a, shared, b] = [(); 3].map(|()| sampler.point_near([0.0, 0.0], 1.0));
            let (first, second) = (Segment::new(a, shared), Segment::new(shared, b));
            !(along(first).clears(&along(second)) && segments_meet(first, second))
        });
    }

    /// A short segment touches a corner of a box that is a million times as large, and reaches much further out.
    #[test]
    fn an_upright_rectangle_needs_its_margin() {
        assert_needed("upright rectangle", 400, |seed| {
            let mut sampler = Sampler::new(seed);
            let corner = sampler.point_near([0.0, 0.0], 0.1);
            let segment = Segment::new(corner, sampler.point_near([1.0, -1.0], 0.1));
            let bounds = Rect::new(corner, sampler.point_near([1e6, 1e6], 1e5));
            !(along(segment).clears(&Rectangle::upright(bounds)) && bounds.meets_segment(segment))
        });
    }
}
