//! The search of a tree for pairs of leaves whose boxes meet.
//!
//! Any two leaves have one lowest common node, and lie in different halves of that node. So the pairs *within* a node
//! are those within each half, and those *between* the two halves. There is no pair between two nodes whose boxes are
//! apart. Otherwise one of the two nodes is opened, and each of its halves is tried against the other node. In that way
//! each pair is reached exactly once.
//!
//! The search is steered by a [`PairVisitor`], which says where the work is split among threads and which node to open,
//! and may rule out more pairs than the boxes do. [`Tree::fold_close_pairs`] uses the simplest visitor. Long segments
//! side by side have boxes that all meet, so a caller that needs a bound on the time must bring a visitor that prunes
//! those.

use std::convert::Infallible;

use crate::{Leaf, Node, Tree};

/// What the search is to do with two nodes whose boxes meet.
#[derive(Clone, Copy, Debug)]
pub enum Descent {
    /// Nothing more: the visitor has dealt with all the pairs between the two nodes, or wants none of them.
    Stop,
    /// Try each half of one node against the other node.
    Open {
        /// The children of the node that is opened.
        halves: [Node; 2],
        /// The node that stays whole.
        other: Node,
    },
}

/// Steers [`Tree::visit_pairs`], and keeps what one thread's share of that search finds.
pub trait PairVisitor: Sized + Send {
    /// What ends the search early.
    type Error: Send;

    /// Begins this visitor's share, which is all the pairs within a node.
    ///
    /// To have the node's halves searched in parallel, it gives a new visitor for each. This visitor is then left with
    /// the pairs between the halves. The answer is ignored for a leaf.
    ///
    /// # Errors
    /// To end the search.
    fn fork(&mut self, node: Node) -> Result<Option<[Self; 2]>, Self::Error>;

    /// Takes back the visitors that [`fork`](Self::fork) gave, once both have finished.
    fn join(&mut self, halves: [Self; 2]);

    /// Looks at two nodes whose boxes meet. Two leaves are a pair that has been found.
    ///
    /// # Errors
    /// To end the search.
    fn meet(&mut self, nodes: [Node; 2]) -> Result<Descent, Self::Error>;

    /// Ends this visitor's share, unless there was an error.
    fn finish(&mut self) {}
}

impl<L: Leaf> Tree<L> {
    /// Searches for the pairs of leaves within a node whose boxes meet, and gives the visitor back.
    ///
    /// What each visitor is shown, and in which order, does not depend on the number of threads.
    ///
    /// # Errors
    /// If a visitor fails. Of two halves that both fail, the first gives the error.
    pub fn visit_pairs<V: PairVisitor>(&self, node: Node, mut visitor: V) -> Result<V, V::Error> {
        if let (Some([first, second]), Some(halves)) = (visitor.fork(node)?, node.children()) {
            let (first, second) = rayon::join(
                || self.visit_pairs(halves[0], first),
                || self.visit_pairs(halves[1], second),
            );
            visitor.join([first?, second?]);
            self.visit_between(halves, &mut visitor)?;
        } else {
            self.visit_within(node, &mut visitor)?;
        }
        visitor.finish();
        Ok(visitor)
    }

    fn visit_within<V: PairVisitor>(&self, node: Node, visitor: &mut V) -> Result<(), V::Error> {
        let Some(halves) = node.children() else { return Ok(()) };
        self.visit_within(halves[0], visitor)?;
        self.visit_within(halves[1], visitor)?;
        self.visit_between(halves, visitor)
    }

    fn visit_between<V: PairVisitor>(
        &self,
        [a, b]: [Node; 2],
        visitor: &mut V,
    ) -> Result<(), V::Error> {
        if self.bounds(a).meets(self.bounds(b))
            && let Descent::Open { halves, other } = visitor.meet([a, b])?
        {
            self.visit_between([halves[0], other], visitor)?;
            self.visit_between([halves[1], other], visitor)?;
        }
        Ok(())
    }

    /// Visits each pair of parts whose bounds meet once, by their positions in [`parts`](Self::parts).
    ///
    /// The work is done in parallel, and each share has a state of its own. The states, and their
    /// order, do not depend on the number of threads.
    pub fn fold_close_pairs<S: Default + Send>(
        &self,
        visit: impl Fn(&mut S, [usize; 2]) + Sync,
    ) -> Vec<S> {
        let Some(root) = self.root() else { return Vec::new() };
        let Ok(fold) = self.visit_pairs(root, Fold::new(&visit, PARALLEL_LEVELS));
        fold.into_states()
    }
}

/// How many levels of the tree a fold shares out. That makes 128 shares, so that uneven work is spread over the
/// threads.
const PARALLEL_LEVELS: u32 = 7;

/// The visitor of [`Tree::fold_close_pairs`], which wants every pair.
struct Fold<'a, S, F> {
    visit: &'a F,
    levels_left: u32,
    /// The states of the shares that were forked from this share.
    earlier_states: Vec<S>,
    state: S,
}

impl<'a, S: Default, F> Fold<'a, S, F> {
    fn new(visit: &'a F, levels_left: u32) -> Self {
        Self { visit, levels_left, earlier_states: Vec::new(), state: S::default() }
    }

    fn into_states(mut self) -> Vec<S> {
        self.earlier_states.push(self.state);
        self.earlier_states
    }
}

impl<S: Default + Send, F: Fn(&mut S, [usize; 2]) + Sync> PairVisitor for Fold<'_, S, F> {
    type Error = Infallible;

    fn fork(&mut self, node: Node) -> Result<Option<[Self; 2]>, Infallible> {
        if self.levels_left == 0 || node.children().is_none() {
            return Ok(None);
        }
        Ok(Some([(); 2].map(|()| Self::new(self.visit, self.levels_left - 1))))
    }

    fn join(&mut self, halves: [Self; 2]) {
        for half in halves {
            self.earlier_states.extend(half.into_states());
        }
    }

    #[inline]
    fn meet(&mut self, [a, b]: [Node; 2]) -> Result<Descent, Infallible> {
        let (larger, other) =
            if a.positions().len() >= b.positions().len() { (a, b) } else { (b, a) };
        if let Some(halves) = larger.children() {
            return Ok(Descent::Open { halves, other });
        }
        (self.visit)(&mut self.state, [a, b].map(|leaf| leaf.positions().start));
        Ok(Descent::Stop)
    }
}
