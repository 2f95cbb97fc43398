//! The search in one box of a parameter square.

use super::Search;
use super::exact::Line;
use crate::Witness;
use crate::engine::domain::Domain;
use crate::exact::square::Cell;
use crate::generators::Generators;

/// A witness in a box.
pub(crate) enum Within {
    Found(Generators),
    /// It took an exact arrangement, and is known only as rounded.
    Arranged(Witness),
}

impl Search<'_> {
    /// Decides a cell of two sites that do not touch. A side that is open lacks both ends of its range.
    pub(crate) fn within(&mut self, cell: Cell, are_open: [bool; 2]) -> Option<Within> {
        self.start(cell.parts.map(|part| part.site), []);
        self.begin(cell.parts);
        self.domains.push_back(Domain::of_cell(cell));
        let is_inside = |generators: &Generators, side: usize| {
            let ((t, is_exact), [low, high]) =
                (generators.point(side).rounded_parameter(), cell.ranges[side]);
            (low < t && t < high) || (is_exact && !are_open[side] && (t == low || t == high))
        };
        // A domain stands for a little more than its patch, so its witness may lie outside.
        match self.next_witness() {
            Some(own) if is_inside(&own, 0) && is_inside(&own, 1) => {
                return Some(Within::Found(own));
            }
            None if self.ties.is_empty() => return None,
            _ => {}
        }
        let mut left_out = Vec::new();
        for side in (0..2).filter(|&side| are_open[side]) {
            left_out.extend(cell.ranges[side].map(|t| Line { side, t }));
        }
        self.arrangements += 1;
        let obstacles = self.obstacles;
        self.decide_exactly(&obstacles, cell, &left_out).witness().map(Within::Arranged)
    }
}
