//! Ways to part a patch in two, for the search to branch.
//!
//! The two parts always stand for all that the patch stood for. Where the line between them runs only steers the
//! search, so its place needs no error bound.

use super::patch::{Heights, MOST_VERTICES, Patch};

/// A patch is halved only along an axis on which it spans this many times its drift. Halves of a smaller patch would
/// stand for much the same points as the whole.
const LEAST_EXTENT_OVER_DRIFT: f64 = 256.0;

impl Patch {
    /// The parts on either side of the middle of the patch's longer extent, unless the patch is too small to halve
    /// or a part has too many vertices. `lengths` says how far each generator moves for a unit of its parameter.
    pub(crate) fn halves(&self, lengths: [f64; 2]) -> Option<[Self; 2]> {
        // No test needs this margin: it only says when to stop halving, and the exact stage then takes the patch.
        let least_extent = LEAST_EXTENT_OVER_DRIFT * (self.drift + f64::EPSILON);
        let bounds = self.bounds();
        let extents =
            bounds.map(|[low, high]| if high - low > least_extent { high - low } else { 0.0 });
        let axis = if extents[1] * lengths[1] > extents[0] * lengths[0] { 1 } else { 0 };
        if extents[axis] == 0.0 {
            return None;
        }
        let [low, high] = bounds[axis];
        let middle = low.midpoint(high);
        self.parted(&self.coordinates[axis].map(|t| t - middle))
    }

    /// The parts above and below height zero, unless one of them is empty or has too many vertices.
    pub(crate) fn parted(&self, heights: &Heights) -> Option<[Self; 2]> {
        let above = self.above(heights)?;
        let below = self.above(&heights.map(|height| -height))?;
        (!above.is_empty() && !below.is_empty()).then_some([above, below])
    }

    /// The parts on either side of a diagonal, if the patch has so many vertices that clipping it may fail. They have
    /// no new vertices, and so no more drift.
    pub(crate) fn with_fewer_vertices(&self) -> Option<[Self; 2]> {
        if self.count < MOST_VERTICES - 1 {
            return None;
        }
        let [from, to] = self.most_even_diagonal();
        Some([self.with_vertices(from, to), self.with_vertices(to, from + self.count)])
    }

    /// The positions of the ends of the diagonal that best halves the area. To halve the number of vertices would not
    /// do, since they may crowd in one corner.
    fn most_even_diagonal(&self) -> [usize; 2] {
        // All the areas here are doubled.
        let triangle = |a: usize, b: usize, c: usize| {
            (self.vertex(b) - self.vertex(a)).cross(self.vertex(c) - self.vertex(a))
        };
        let whole_area: f64 = (2..self.count).map(|to| triangle(0, to - 1, to)).sum();
        let mut best_diagonal = [0, self.count / 2];
        let mut least_imbalance = f64::INFINITY;
        for from in 0..self.count - 2 {
            // The first vertex and the last are joined by a side, which is no diagonal.
            let last = if from == 0 { self.count - 2 } else { self.count - 1 };
            let mut area_cut_off = 0.0;
            for to in from + 2..=last {
                area_cut_off += triangle(from, to - 1, to);
                let imbalance = (2.0 * area_cut_off - whole_area).abs();
                if imbalance < least_imbalance {
                    least_imbalance = imbalance;
                    best_diagonal = [from, to];
                }
            }
        }
        best_diagonal
    }

    /// The polygon of the vertices from `first` to `last`, both included. Positions past the end go on from the start.
    fn with_vertices(&self, first: usize, last: usize) -> Self {
        let mut piece = Self { count: last - first + 1, ..*self };
        for (kept, all) in piece.coordinates.iter_mut().zip(&self.coordinates) {
            for position in first..=last {
                kept[position - first] = all[position % self.count];
            }
        }
        piece
    }
}
