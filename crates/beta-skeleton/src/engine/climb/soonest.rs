//! Which segment blocks two generators soonest as β grows, in plain floating point. This only steers.

use seg_index::{Node, Part, Tree};
use seg_predicates::{Point, Rect};
use smallvec::SmallVec;

use super::critical::View;

/// How many blockers are remembered.
const REMEMBERED: usize = 8;

/// A segment, and the excess at which it starts to block.
#[derive(Clone, Copy)]
pub(super) struct Soonest {
    pub(super) excess: f64,
    pub(super) blocker: Option<Part>,
}

/// The segments of third sites that have blocked a pair.
#[derive(Default)]
pub(super) struct Blockers {
    known: SmallVec<[Part; REMEMBERED]>,
    /// Where the first search was, and the whole tree as the nodes beside the way down to there, each with
    /// its distance. Later searches are near, and pass over most of those at a glance.
    home: Option<(Point, Vec<(f64, Node)>)>,
}

impl Blockers {
    /// The soonest among those that are remembered.
    #[inline]
    pub(super) fn known(&mut self, view: &View) -> Soonest {
        let (mut least, mut position) = (f64::INFINITY, None);
        for (index, part) in self.known.iter().enumerate() {
            let excess = view.excess(part.segment, least);
            if excess < least {
                (least, position) = (excess, Some(index));
            }
        }
        // The latest comes first, since it is likely to rule out the others next time.
        position.inspect(|&index| self.known[..=index].rotate_right(1));
        Soonest { excess: least, blocker: position.map(|_| self.known[0]) }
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
        if best.excess < known.excess {
            best.blocker.inspect(|&part| self.remember(part));
        }
        best
    }

    fn remember(&mut self, part: Part) {
        self.known.truncate(REMEMBERED - 1);
        self.known.insert(0, part);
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
        } else {
            let excess = view.excess(tree.part(node).segment, best.excess);
            if excess < best.excess {
                (best, reach) =
                    (Soonest { excess, blocker: Some(tree.part(node)) }, view.reach(excess));
            }
        }
    }
    best
}
