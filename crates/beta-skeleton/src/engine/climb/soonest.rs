//! Which segment blocks two generators soonest as β grows, in plain floating point. This only steers.

use seg_index::{Node, Part, Tree};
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
pub(super) struct Blockers(SmallVec<[Part; REMEMBERED]>);

impl Blockers {
    /// The soonest among those that are remembered.
    #[inline]
    pub(super) fn known(&mut self, view: &View) -> Soonest {
        let (mut least, mut position) = (f64::INFINITY, None);
        for (index, part) in self.0.iter().enumerate() {
            let excess = view.excess(part.segment, least);
            if excess < least {
                (least, position) = (excess, Some(index));
            }
        }
        // The latest comes first, since it is likely to rule out the others next time.
        position.inspect(|&index| self.0[..=index].rotate_right(1));
        Soonest { excess: least, blocker: position.map(|_| self.0[0]) }
    }

    /// The soonest of all, given that of the known ones.
    pub(super) fn search(
        &mut self,
        tree: &Tree,
        sites: [u32; 2],
        view: &View,
        known: Soonest,
    ) -> Soonest {
        let mut best = known;
        let mut waiting: SmallVec<[(f64, Node); 34]> =
            tree.root().map(|root| (0.0, root)).into_iter().collect();
        let mut reach = view.reach(best.excess);
        while let Some((mut distance, mut node)) = waiting.pop() {
            while distance < reach && tree.site(node).is_none_or(|site| !sites.contains(&site)) {
                let Some([a, b]) = node.children() else {
                    let excess = view.excess(tree.part(node).segment, best.excess);
                    if excess < best.excess {
                        best = Soonest { excess, blocker: Some(tree.part(node)) };
                        reach = view.reach(excess);
                    }
                    break;
                };
                let [a, b] = [(view.distance(tree, a), a), (view.distance(tree, b), b)];
                let (near, far) = if a.0 < b.0 { (a, b) } else { (b, a) };
                if far.0 < reach {
                    waiting.push(far);
                }
                (distance, node) = near;
            }
        }
        if best.excess < known.excess {
            best.blocker.inspect(|&part| self.remember(part));
        }
        best
    }

    fn remember(&mut self, part: Part) {
        self.0.truncate(REMEMBERED - 1);
        self.0.insert(0, part);
    }
}
