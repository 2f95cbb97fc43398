//! Choosing the colours of cells, so that cells which meet can be told apart.

use std::collections::HashMap;

use seg_predicates::Point;

use super::palette::TINTS;

/// A greedy colouring of cells that come one at a time. Two cells meet if they share a vertex.
#[derive(Default)]
pub(super) struct Tints {
    /// For each vertex, a bit for the tint of each cell that has it.
    taken_at: HashMap<Point, u8>,
    /// The tint to try first. It goes round, so that all tints are used about as often.
    next: usize,
}

impl Tints {
    /// A tint for a cell that none of its earlier neighbours has, unless they have all the tints between them.
    pub(super) fn choose(&mut self, vertices: impl Iterator<Item = Point> + Clone) -> &'static str {
        let mut taken = 0;
        for vertex in vertices.clone() {
            taken |= self.taken_at.get(&vertex).unwrap_or(&0);
        }
        let mut in_turn = (self.next..TINTS.len()).chain(0..self.next);
        let tint = in_turn.find(|&tint| taken & (1 << tint) == 0).unwrap_or(self.next);
        self.next = (tint + 1) % TINTS.len();
        for vertex in vertices {
            *self.taken_at.entry(vertex).or_default() |= 1 << tint;
        }
        TINTS[tint]
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::Rect;

    use super::*;

    /// With rows as long as the palette, tints in plain turns would give each column one tint.
    #[test]
    fn squares_of_a_grid_differ_from_their_neighbours() {
        let mut tints = Tints::default();
        let mut squares: Vec<(Rect, &str)> = Vec::new();
        for position in 0..5 * TINTS.len() {
            let (x, y) = ((position % TINTS.len()) as f64, (position / TINTS.len()) as f64);
            let square = Rect::from(Point::clamped(x, y)).grown(0.5);
            let tint = tints.choose(square.corners().into_iter());
            for &(other, other_tint) in &squares {
                assert!(!square.meets(other) || tint != other_tint, "square {position}");
            }
            squares.push((square, tint));
        }
    }
}
