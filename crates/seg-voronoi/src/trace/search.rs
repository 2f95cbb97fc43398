//! Offering a sector every feature that can change its levels, the nearest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;
use seg_index::{Part, Tree};
use seg_predicates::Rect;

use super::levels::{ALL, Levels};
use super::reach::Reach;
use crate::network::{Feature, Kind};

/// How many of the nearest parts are gathered once for all the sectors of an edge.
const GATHERED: usize = 10;

/// How many of those are offered without asking whether they can matter.
const UNASKED: usize = 4;

/// Levels with more pieces are completed half by half, so that no step looks at them all.
const MOST_PIECES: usize = 24;

/// Nodes of the tree by their squared distance, the nearest on top.
type Queue = BinaryHeap<Reverse<(OrderedFloat<f64>, seg_index::Node)>>;

/// The surroundings of one edge.
#[derive(Default)]
pub(super) struct Nearby {
    bounds: Option<Rect>,
    /// The nearest leaves, in order, once they are gathered.
    leaves: Vec<(f64, seg_index::Node)>,
    /// All the rest of the tree.
    rest: Queue,
    reach: Reach,
}

impl Nearby {
    pub(super) fn reset(&mut self, bounds: Rect) {
        self.bounds = Some(bounds);
        self.leaves.clear();
    }

    /// Offers the levels everything that matters to them.
    pub(super) fn complete(&mut self, tree: &Tree, levels: &mut Levels<'_>) {
        let Some(bounds) = self.bounds else { return };
        if self.leaves.is_empty() {
            self.gather(tree, bounds);
        }
        // An old reach is merely too large, so it is brought up to date only when it lets a leaf in.
        let (first, others) = self.leaves.split_at(self.leaves.len().min(UNASKED));
        first.iter().for_each(|&(_, leaf)| _ = offer(levels, tree.part(leaf)));
        self.reach.update(levels);
        let mut is_old = false;
        for &(gap, leaf) in others {
            if self.reach.ends_before(gap) {
                return;
            }
            let may_meet =
                |reach: &Reach| reach.may_meet(levels, tree.bounds(leaf), tree.site(leaf));
            if may_meet(&self.reach)
                && (!std::mem::take(&mut is_old) || {
                    self.reach.update(levels);
                    may_meet(&self.reach)
                })
            {
                is_old = offer(levels, tree.part(leaf));
            }
        }
        if is_old {
            self.reach.update(levels);
        }
        let within = self.rest.iter().filter(|Reverse((gap, _))| !self.reach.ends_before(gap.0));
        let waiting = within.filter(|Reverse((_, node))| {
            self.reach.may_meet(levels, tree.bounds(*node), tree.site(*node))
        });
        search(tree, bounds, waiting.copied().collect(), levels, &mut self.reach);
    }

    fn gather(&mut self, tree: &Tree, bounds: Rect) {
        self.rest.clear();
        let entry = |node| (OrderedFloat(bounds.gap_squared(tree.bounds(node))), node);
        let mut next = tree.root().map(entry);
        while let Some((gap, node)) = next {
            let Some([a, b]) = node.children().map(|children| children.map(entry)) else {
                self.leaves.push((gap.0, node));
                next = (self.leaves.len() < GATHERED)
                    .then(|| self.rest.pop())
                    .flatten()
                    .map(|Reverse(own)| own);
                continue;
            };
            let (near, far) = if a.0 <= b.0 { (a, b) } else { (b, a) };
            self.rest.push(Reverse(far));
            next = match self.rest.peek_mut() {
                Some(mut top) if top.0.0 < near.0 => {
                    Some(std::mem::replace(&mut *top, Reverse(near)).0)
                }
                _ => Some(near),
            };
        }
    }
}

/// `reach` is up to date, and the sector's feature lies within `bounds`.
fn search(
    tree: &Tree,
    bounds: Rect,
    mut waiting: Queue,
    levels: &mut Levels<'_>,
    reach: &mut Reach,
) {
    while let Some(Reverse((_, node))) =
        waiting.pop().filter(|Reverse((gap, _))| !reach.ends_before(gap.0))
    {
        if !reach.may_meet(levels, tree.bounds(node), tree.site(node)) {
            continue;
        }
        if let Some(children) = node.children() {
            waiting.extend(children.map(|child| {
                Reverse((OrderedFloat(bounds.gap_squared(tree.bounds(child))), child))
            }));
        } else if offer(levels, tree.part(node)) {
            if levels.pieces.len() > MOST_PIECES {
                return in_halves(levels, |half| {
                    reach.update(half);
                    search(tree, bounds, waiting.clone(), half, reach);
                });
            }
            reach.update(levels);
        }
    }
}

/// Completes the first half of the pieces, then the second, and puts them together again.
fn in_halves(levels: &mut Levels<'_>, mut complete: impl FnMut(&mut Levels<'_>)) {
    let (second, seen) = (levels.pieces.split_off(levels.pieces.len() / 2), levels.seen.clone());
    complete(levels);
    let first = std::mem::replace(&mut levels.pieces, second);
    levels.seen = seen;
    complete(levels);
    std::mem::replace(&mut levels.pieces, first).into_iter().for_each(|piece| levels.push(piece));
}

fn offer(levels: &mut Levels<'_>, part: Part) -> bool {
    match Feature::from_number(part.index).kind() {
        Kind::Node(node) => levels.offer_node(node, ALL),
        Kind::Side(edge) => levels.offer_edge(edge),
        Kind::Infinity => false,
    }
}
