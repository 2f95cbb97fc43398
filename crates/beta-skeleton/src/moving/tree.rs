//! A binary tree of the legs in one slab, whose nodes have moving boxes. It is a time-parameterised R-tree (Šaltenis,
//! Jensen, Leutenegger and Lopez, *Indexing the positions of continuously moving objects*, 2000).

use std::ops::Range;

use smallvec::SmallVec;

use super::leg::{Bounds, Leg, MovingBox, Viewpoint};
use super::spell::{Period, common_period};
use crate::kernel::Vec2;

/// The most legs in a leaf.
const LEAF_SIZE: usize = 4;

/// Legs are halved by time, and not by place, if on average they last for less than this part of their node's period.
const SHORT_LIFE: f64 = 0.25;

pub(super) struct LegTree<'a> {
    pub(super) slab: Period,
    pub(super) legs: Vec<Leg<'a>>,
    /// Each node is followed by its first child. The root is the first.
    nodes: Vec<Node>,
}

struct Node {
    moving_box: MovingBox,
    period: Period,
    legs: Range<u32>,
    /// The position of the second child, which is zero in a leaf.
    second_child: u32,
}

/// A search of the tree from a viewpoint, which takes nearer nodes first.
pub(super) struct Walk {
    /// The nodes that are left, each with the ways to it.
    waiting: SmallVec<[(u32, MovingBox); 16]>,
    /// The legs that are left of the last leaf.
    leaf: Range<u32>,
    /// The way from the viewpoint to the place that nodes should be near to.
    aim: Vec2,
}

impl<'a> LegTree<'a> {
    /// The tree of at least one leg.
    pub(super) fn new(slab: Period, mut legs: Vec<Leg<'a>>) -> Self {
        let mut nodes = Vec::with_capacity(legs.len().div_ceil(LEAF_SIZE) * 2);
        add_nodes(&mut nodes, &mut legs, 0);
        Self { slab, legs, nodes }
    }

    pub(super) fn walk(&self, viewpoint: &Viewpoint, aim: Vec2) -> Walk {
        let root = (0, viewpoint.ways_to(&self.nodes[0].moving_box));
        Walk { waiting: SmallVec::from_slice(&[root]), leaf: 0..0, aim }
    }
}

impl Walk {
    /// How far a box is from the aim, and for boxes that pass over the aim, how far its centre is.
    #[inline]
    fn remoteness(&self, ways: &MovingBox) -> (f64, f64) {
        (ways.swept().gap_squared(self.aim), (ways.centre() - self.aim).square())
    }

    /// The position of the next leg that has some time in a period and passes a test, with the ways to that leg. The
    /// test is given a box of ways, and the nodes above the leg must pass it too.
    ///
    /// The viewpoint and the period may shrink from one call to the next.
    #[inline]
    pub(super) fn next(
        &mut self,
        tree: &LegTree<'_>,
        viewpoint: &Viewpoint,
        period: Period,
        passes: impl Fn(&MovingBox) -> bool,
    ) -> Option<(usize, MovingBox)> {
        loop {
            for position in &mut self.leaf {
                let leg = &tree.legs[position as usize];
                let ways = viewpoint.ways_to(&leg.moving_box);
                if common_period(leg.period, period).is_some() && passes(&ways) {
                    return Some((position as usize, ways));
                }
            }
            let (position, ways) = self.waiting.pop()?;
            let node = &tree.nodes[position as usize];
            if common_period(node.period, period).is_none() || !passes(&ways) {
                continue;
            }
            if node.second_child == 0 {
                self.leaf = node.legs.clone();
                continue;
            }
            let [mut near, mut far] = [position + 1, node.second_child]
                .map(|child| (child, viewpoint.ways_to(&tree.nodes[child as usize].moving_box)));
            if self.remoteness(&far.1) < self.remoteness(&near.1) {
                (near, far) = (far, near);
            }
            self.waiting.push(far);
            self.waiting.push(near);
        }
    }
}

/// Orders some legs, of which the first has the position `first` among all, and adds their subtree.
fn add_nodes(nodes: &mut Vec<Node>, legs: &mut [Leg<'_>], first: usize) {
    let (mut moving_box, mut period) = (legs[0].moving_box, legs[0].period);
    let mut centres = Bounds::of_place(moving_box.centre());
    let mut total_life = 0.0;
    for leg in legs.iter() {
        moving_box = moving_box.union(leg.moving_box);
        period = [period[0].min(leg.period[0]), period[1].max(leg.period[1])];
        centres = centres.union(Bounds::of_place(leg.moving_box.centre()));
        total_life += leg.period[1] - leg.period[0];
    }
    let position = nodes.len();
    let range = first as u32..(first + legs.len()) as u32;
    nodes.push(Node { moving_box, period, legs: range, second_child: 0 });
    if legs.len() <= LEAF_SIZE {
        return;
    }

    let are_short_lived = total_life < SHORT_LIFE * (period[1] - period[0]) * legs.len() as f64;
    let spread = centres.high - centres.low;
    let key = |leg: &Leg<'_>| {
        if are_short_lived {
            leg.period[0] + leg.period[1]
        } else if spread.x >= spread.y {
            leg.moving_box.centre().x
        } else {
            leg.moving_box.centre().y
        }
    };
    // The first half fills its leaves.
    let middle = legs.len().div_ceil(LEAF_SIZE) / 2 * LEAF_SIZE;
    legs.select_nth_unstable_by(middle, |a, b| key(a).total_cmp(&key(b)));
    let (first_half, second_half) = legs.split_at_mut(middle);
    add_nodes(nodes, first_half, first);
    nodes[position].second_child = nodes.len() as u32;
    add_nodes(nodes, second_half, first + middle);
}
