//! Choosing a piece for each site so that no edge is proved blocked: backtracking that keeps arc consistency,
//! with restarts from the site that has failed most.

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

    /// `None` after too many failures. A piece that fails with nothing else on trial is gone for good.
    fn attempt(
        &mut self,
        judge: &mut Judge<'_>,
        mut allowed: usize,
    ) -> Result<Option<bool>, Spent> {
        let first =
            (0..self.nodes.len()).rev().max_by_key(|&node| self.nodes[node].failures).unwrap_or(0);
        // For each node that has its piece on trial, the length of the trail before that.
        let (order, mut trials) =
            (breadth_first(self.nodes.len(), first, |node| self.neighbours(node)), Vec::new());
        while let Some(&node) = order.get(trials.len()) {
            judge.spend(1)?;
            trials.push(self.trail.len());
            let chosen = self.best(node);
            self.nodes[node].chosen = chosen;
            for piece in Vec::from_iter(self.left(node).filter(|&own| own != chosen)) {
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
        Ok((trials.len() == order.len()).then_some(true))
    }

    /// The piece whose point is part of a witness on most links. Then it is the last one, or else the largest.
    fn best(&self, node: usize) -> usize {
        let own = &self.nodes[node];
        // For each piece, on how many links it is, and the last of them.
        let mut served = vec![(0, usize::MAX); own.pieces.len()];
        for &(link, side) in &own.links {
            for (pieces, _) in self.pairs(link).filter(|own| own.1) {
                let (count, last) = &mut served[pieces[side]];
                *count += usize::from(std::mem::replace(last, link) != link);
            }
        }
        let key = |&piece: &usize| {
            (own.links.len() - served[piece].0, piece != own.chosen, own.pieces[piece].depth)
        };
        self.left(node).min_by_key(key).expect("a consistent node has a piece")
    }
}
