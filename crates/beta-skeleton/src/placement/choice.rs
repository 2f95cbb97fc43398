//! Choosing a piece for each site so that no edge is proved blocked: backtracking that keeps arc consistency,
//! with restarts from the site that has failed most.
//!
//! The sites get their pieces in breadth-first order. To put a piece *on trial* is to remove the site's other pieces, and
//! to propagate those losses through the network. If some site then has no piece left, the trial is undone, and the piece
//! is removed instead. See Sabin and Freuder, *Contradicting conventional wisdom in constraint satisfaction*, 1994.

use super::network::{Network, breadth_first};
use super::pairs::{Judge, Spent};

/// How many failures the first attempt may have. Each restart doubles that.
const FAILURES: usize = 16;

impl Network {
    /// Sets each node's chosen piece. False if it is proved that there is no such choice.
    pub(super) fn choose(&mut self, judge: &mut Judge<'_>) -> Result<bool, Spent> {
        if !self.propagate(judge)? {
            return Ok(false);
        }
        let mut allowed = FAILURES;
        loop {
            self.commit();
            if let Some(is_chosen) = self.attempt(judge, allowed)? {
                return Ok(is_chosen);
            }
            allowed *= 2;
        }
    }

    /// Whether there is a choice, or `None` after too many failures.
    ///
    /// A piece that fails with nothing else on trial is gone for good.
    fn attempt(
        &mut self,
        judge: &mut Judge<'_>,
        mut allowed: usize,
    ) -> Result<Option<bool>, Spent> {
        let first =
            (0..self.nodes.len()).rev().max_by_key(|&node| self.nodes[node].failures).unwrap_or(0);
        let order = breadth_first(self.nodes.len(), first, |node| self.neighbours(node));
        // For each node that has its piece on trial, the length of the trail before that.
        let mut trials = Vec::new();
        while let Some(&node) = order.get(trials.len()) {
            judge.spend(1)?;
            trials.push(self.trail.len());
            let chosen = self.best(node);
            self.nodes[node].chosen = chosen;
            for piece in Vec::from_iter(self.left(node).filter(|&piece| piece != chosen)) {
                self.remove([node, piece]);
            }
            while !self.propagate(judge)? {
                let Some(length) = trials.pop() else { return Ok(Some(false)) };
                let node = order[trials.len()];
                self.undo(length);
                self.remove([node, self.nodes[node].chosen]);
                allowed = allowed.saturating_sub(1);
            }
            if allowed == 0 {
                break;
            }
        }
        self.undo(trials.first().copied().unwrap_or(self.trail.len()));
        Ok(if trials.len() == order.len() { Some(true) } else { None })
    }

    /// The piece to try first: the one whose point is part of a witness on the most links. Among equals it is the piece
    /// that was chosen last, or else the largest.
    fn best(&self, position: usize) -> usize {
        let node = &self.nodes[position];
        let mut links_served = vec![0; node.pieces.len()];
        let mut last_link_served = vec![None; node.pieces.len()];
        for &(link, side) in &node.links {
            for pair in self.pairs(link).filter(|pair| pair.is_witness) {
                let piece = pair.piece(side);
                if last_link_served[piece] != Some(link) {
                    last_link_served[piece] = Some(link);
                    links_served[piece] += 1;
                }
            }
        }
        let key = |&piece: &usize| {
            (node.links.len() - links_served[piece], piece != node.chosen, node.pieces[piece].depth)
        };
        self.left(position).min_by_key(key).expect("a consistent node has a piece")
    }
}
