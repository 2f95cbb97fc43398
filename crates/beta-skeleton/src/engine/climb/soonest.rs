//! Which segment blocks two generators soonest as β grows, in plain floating point. This only steers.

use seg_index::{Node, Part, Tree};
use seg_predicates::{Point, Rect};
use smallvec::SmallVec;

use super::critical::View;
use crate::engine::recent::Recent;

/// How many blockers are remembered.
const REMEMBERED: usize = 8;

/// A segment, and the excess at which it starts to block.
#[derive(Clone, Copy)]
pub(super) struct Soonest {
    pub(super) excess: f64,
    pub(super) blocker: Option<Part>,
}

impl Soonest {
    /// Takes a segment if it blocks sooner, and says whether it does.
    #[inline]
    fn consider(&mut self, view: &View, part: Part) -> bool {
        let excess = view.excess(part.segment, self.excess);
        let is_sooner = excess < self.excess;
        if is_sooner {
            *self = Self { excess, blocker: Some(part) };
        }
        is_sooner
    }
}

/// The segments of third sites that have blocked a pair.
#[derive(Default)]
pub(super) struct Blockers {
    known: Recent<Part, REMEMBERED>,
    /// Where the first search was, and the whole tree as the nodes beside the way down to there, each with
    /// its distance. Later searches are near, and pass over most of those at a glance.
    home: Option<(Point, Vec<(f64, Node)>)>,
}

impl Blockers {
    /// The soonest among those that are remembered.
    #[inline]
    pub(super) fn known(&mut self, view: &View) -> Soonest {
        let mut best = Soonest { excess: f64::INFINITY, blocker: None };
        for &part in self.known.iter() {
            best.consider(view, part);
        }
        // The soonest comes first, since it is likely to rule out the others next time.
        if let Some(part) = best.blocker {
            self.known.promote(part);
        }
        best
    }

    /// The soonest of all, given that of the known ones.
    pub(super) fn search(
        &mut self,
        tree: &Tree,
        sites: [u32; 2],
        view: &View,
        known: Soonest,
    ) -> Soonest {
        let (home, branches) =
            self.home.get_or_insert_with(|| (view.middle(), branches(tree, view.middle())));
        let (mut best, shift) = (known, (view.middle() - *home).norm());
        let mut length = view.length(view.reach(best.excess));
        for &(gap, branch) in branches.iter().rev() {
            if gap <= length + shift {
                best = search_under(tree, branch, sites, view, best);
                length = view.length(view.reach(best.excess));
            }
        }
        if let Some(part) = best.blocker {
            self.known.promote(part);
        }
        best
    }
}

/// Nodes that together are the tree, with their distances from a point. The last is a leaf near it.
fn branches(tree: &Tree, point: Point) -> Vec<(f64, Node)> {
    let with_gap = |node| (Rect::from(point).gap_squared(tree.bounds(node)), node);
    let (mut branches, mut next) = (Vec::with_capacity(32), tree.root().map(with_gap));
    while let Some((gap, node)) = next.take() {
        let mut branch = (gap, node);
        if let Some([a, b]) = node.children() {
            let (a, b) = (with_gap(a), with_gap(b));
            (next, branch) = if a.0 < b.0 { (Some(a), b) } else { (Some(b), a) };
        }
        branches.push((branch.0.sqrt(), branch.1));
    }
    branches
}

/// The sooner of `best` and the soonest under a node.
#[inline]
fn search_under(
    tree: &Tree,
    root: Node,
    sites: [u32; 2],
    view: &View,
    mut best: Soonest,
) -> Soonest {
    let mut waiting: SmallVec<[(f64, Node); 34]> = SmallVec::new();
    let (mut next, mut reach) = (Some((view.distance(tree, root), root)), view.reach(best.excess));
    while let Some((distance, node)) = next.take().or_else(|| waiting.pop()) {
        if distance >= reach || tree.site(node).is_some_and(|site| sites.contains(&site)) {
            continue;
        }
        if let Some([a, b]) = node.children() {
            let [a, b] = [(view.distance(tree, a), a), (view.distance(tree, b), b)];
            let (near, far) = if a.0 < b.0 { (a, b) } else { (b, a) };
            next = Some(near);
            if far.0 < reach {
                waiting.push(far);
            }
        } else if best.consider(view, tree.part(node)) {
            reach = view.reach(best.excess);
        }
    }
    best
}
