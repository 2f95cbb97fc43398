//! The search for a witness within one box of the square of two segments.
//!
//! Plane drawings and the placement of generators ask this narrower question. The usual search answers it when it
//! rules out the whole box, or finds a witness that is exactly inside. In any other case the exact stage decides.

use super::Search;
use super::exact::Line;
use crate::Witness;
use crate::engine::domain::Domain;
use crate::exact::square::Cell;
use crate::generators::Generators;

/// A witness in a box.
pub(crate) enum Within {
    /// The floating-point search found these generators, which are known exactly.
    Found(Generators),
    /// The exact stage found this witness, which is known only as rounded.
    Arranged(Witness),
}

impl Search<'_> {
    /// Starts anew on a box of two sites that do not touch, and gives a witness in the box if there is one.
    ///
    /// For each parameter, `are_open` says whether both ends of its range are left out of the box.
    pub(crate) fn within(&mut self, cell: Cell, are_open: [bool; 2]) -> Option<Within> {
        self.start(cell.parts.map(|part| part.site), []);
        self.allowance.switch_to(cell.parts);
        self.domains.push_back(Domain::of_cell(cell));
        match self.next_witness() {
            Some(witness) if is_in_cell(&witness, cell, are_open) => {
                return Some(Within::Found(witness));
            }
            None if self.ties.is_empty() => return None,
            // There are ties, or the witness is outside the box. The search may probe any generators of the square.
            _ => {}
        }

        let mut left_out = Vec::new();
        for (side, is_open) in are_open.into_iter().enumerate() {
            if is_open {
                left_out.extend(cell.ranges[side].map(|t| Line { side, t }));
            }
        }
        self.arrangements += 1;
        let obstacles = self.obstacles;
        self.decide_exactly(&obstacles, cell, &left_out).witness().map(Within::Arranged)
    }
}

/// Whether two generators are proved to lie in a box.
///
/// Rounding never carries a number past an `f64`. So a parameter that rounds to a value strictly inside a range is
/// inside it. One that rounds to an end of the range counts only if it is exact.
fn is_in_cell(generators: &Generators, cell: Cell, are_open: [bool; 2]) -> bool {
    (0..2).all(|side| {
        let (t, is_exact) = generators.point(side).rounded_parameter();
        let [low, high] = cell.ranges[side];
        (low < t && t < high) || (is_exact && !are_open[side] && (t == low || t == high))
    })
}
