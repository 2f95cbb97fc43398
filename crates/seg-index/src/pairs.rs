//! The pairs of parts whose bounds meet.

use crate::{Node, Tree};

/// How many levels of the tree are shared out among threads.
const PARALLEL_LEVELS: u32 = 7;

impl Tree {
    /// Visits each pair of parts whose bounds meet once, by their positions in [`parts`](Self::parts).
    ///
    /// The work is done in parallel, and each share has a state of its own. The states, and their
    /// order, do not depend on the number of threads.
    pub fn fold_close_pairs<S: Default + Send>(
        &self,
        visit: impl Fn(&mut S, [usize; 2]) + Sync,
    ) -> Vec<S> {
        self.root().map_or_else(Vec::new, |root| self.share(root, PARALLEL_LEVELS, &visit))
    }

    fn share<S: Default + Send>(
        &self,
        node: Node,
        levels: u32,
        visit: &(impl Fn(&mut S, [usize; 2]) + Sync),
    ) -> Vec<S> {
        let mut state = S::default();
        let Some([a, b]) = node.children().filter(|_| levels > 0) else {
            self.within(node, &mut |pair| visit(&mut state, pair));
            return vec![state];
        };
        let (mut states, more) =
            rayon::join(|| self.share(a, levels - 1, visit), || self.share(b, levels - 1, visit));
        self.between(a, b, &mut |pair| visit(&mut state, pair));
        states.extend(more.into_iter().chain([state]));
        states
    }

    fn within(&self, node: Node, visit: &mut impl FnMut([usize; 2])) {
        if let Some([a, b]) = node.children() {
            self.within(a, visit);
            self.within(b, visit);
            self.between(a, b, visit);
        }
    }

    fn between(&self, a: Node, b: Node, visit: &mut impl FnMut([usize; 2])) {
        if self.bounds(a).meets(self.bounds(b)) {
            let (large, small) =
                if a.positions().len() >= b.positions().len() { (a, b) } else { (b, a) };
            match large.children() {
                Some(halves) => {
                    halves.into_iter().for_each(|half| self.between(half, small, visit))
                }
                None => visit([a, b].map(|leaf| leaf.positions().start)),
            }
        }
    }
}
