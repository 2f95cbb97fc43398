//! The k nearest sites that a search has met so far, in their exact order.

use std::collections::BinaryHeap;

use seg_predicates::Distance;

/// What becomes of the sites that are exactly as near as the k-th.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NearestTies {
    /// The earlier sites are taken, so that there are just k.
    #[default]
    Earlier,
    /// They are all taken.
    All,
}

/// A site that may be among the nearest. The order is by distance, and then by position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    pub(super) distance: Distance,
    pub(super) site: u32,
    /// The position of its shortest line in the search's list. Identical sites share one.
    pub(super) line: usize,
}

pub(super) struct Ranking {
    count: usize,
    ties: NearestTies,
    /// At most `count`, with the last in the order on top.
    best: BinaryHeap<Candidate>,
    /// The others that are as near as the last of the best. If ties are cut, one stands for them all.
    tied: Vec<Candidate>,
}

impl Ranking {
    pub(super) fn new(count: usize, ties: NearestTies) -> Self {
        Self { count, ties, best: BinaryHeap::new(), tied: Vec::new() }
    }

    /// The k-th candidate, once there are so many.
    fn last(&self) -> Option<&Candidate> {
        self.best.peek().filter(|_| self.best.len() == self.count)
    }

    /// A number that is not below the k-th distance, in the index's units.
    pub(super) fn reach(&self) -> f64 {
        match self.last() {
            Some(last) => last.distance.approx_squared().upper().sqrt().next_up(),
            None => f64::INFINITY,
        }
    }

    /// Whether a site that is this far away, or further, would change nothing. Then nor would a later site.
    pub(super) fn is_closed_to(&self, distance: Distance, site: u32) -> bool {
        let Some(last) = self.last() else { return false };
        if self.cuts_a_tie() && site > last.site {
            return distance >= last.distance;
        }
        distance > last.distance
    }

    /// Whether some site is as near as the k-th, and is left out.
    pub(super) fn cuts_a_tie(&self) -> bool {
        self.ties == NearestTies::Earlier && !self.tied.is_empty()
    }

    /// Takes a candidate that the ranking is not [closed to](Self::is_closed_to).
    pub(super) fn add(&mut self, candidate: Candidate) {
        self.best.push(candidate);
        if self.best.len() > self.count
            && let Some(dropped) = self.best.pop()
        {
            if self.last().is_some_and(|last| last.distance < dropped.distance) {
                self.tied.clear();
            } else if !self.cuts_a_tie() {
                self.tied.push(dropped);
            }
        }
    }

    /// The candidates that count, nearest first. This leaves the ranking empty.
    pub(super) fn take(&mut self) -> Vec<Candidate> {
        let mut ranked = Vec::from_iter(self.best.drain());
        if self.ties == NearestTies::All {
            ranked.extend(&self.tied);
        }
        self.tied.clear();
        ranked.sort_unstable();
        ranked
    }
}
