//! Snap rounding: redraws borders on a grid so that they meet only at their ends.
//!
//! 1. Cut the plane into square *pixels*, two steps of `f64` wide, so that their centres and corners are all `f64`.
//! 2. Call a pixel *hot* if it holds an end or a crossing.
//! 3. Redraw each border through the centres of the hot pixels that it passes.
//!
//! ```text
//!           +---+                     +---+
//!     ------|---|---.._         -._   |   |  _.-       A border that passes a hot pixel is bent
//!           | x |                  ` -|-o-|-´          through its centre.
//!           +---+                     +---+
//! ```
//!
//! The new borders do not cross, and none has moved by more than a pixel (Hobby, *Practical segment intersection with
//! finite precision output*, 1999). That stays true if more pixels are hot than need be.

use seg_index::Tree;
use seg_predicates::{Point, Rect, Segment, Sign, error_bound, orientation};
use smallvec::SmallVec;

use super::border::{Border, merged};
use crate::parallel;

/// Snap-rounds some borders that each run from their lesser end, given the rounded places where they cross. The
/// pixels suit the borders' largest coordinate, or `coordinate` if that is larger.
pub(super) fn snap_rounded(
    borders: &[Border],
    crossings: impl Iterator<Item = Point>,
    coordinate: f64,
) -> Vec<Border> {
    // Step 1.
    let largest = borders
        .iter()
        .map(|border| border.segment.bounds().largest_coordinate())
        .fold(coordinate, f64::max);
    let grid = Grid { step: 2.0 * (largest.next_up() - largest) };

    // Step 2.
    let ends = borders.iter().flat_map(|border| border.segment.ends());
    let near_crossings = crossings.flat_map(|crossing| box_of_true_place(crossing).corners());
    let mut hot_centres: Vec<Point> =
        ends.chain(near_crossings).map(|point| grid.centre(point)).collect();
    hot_centres.sort_unstable();
    hot_centres.dedup();
    let hot = Tree::of_segments(hot_centres.into_iter().map(Segment::from));

    // Step 3.
    let redrawn = parallel::flat_map(borders.len(), |position| {
        let border = borders[position];
        let passed = hot.search(hot.root(), |centres| grid.passes(border.segment, centres));
        let mut path: SmallVec<[Point; 4]> = passed.map(|pixel| pixel.segment.start()).collect();
        border.sort_along(&mut path);
        border.redrawn_through(path)
    });
    merged(redrawn)
}

/// A box that holds the true place of a rounded crossing, which may be in the next pixel.
///
/// Each rounded coordinate is less than one step of `f64` from the true coordinate. The box is no wider than a pixel,
/// so each pixel that it meets holds one of its corners.
fn box_of_true_place(crossing: Point) -> Rect {
    let steps = error_bound!("rounded crossing", 1.0_f64);
    // The difference of two neighbouring `f64` is exact, and so is adding it back.
    let [low, high] = [f64::next_down, f64::next_up].map(|neighbour| {
        let [x, y] = [crossing.x(), crossing.y()]
            .map(|coordinate| coordinate + steps * (neighbour(coordinate) - coordinate));
        Point::clamped(x, y)
    });
    Rect::new(low, high)
}

/// Pixels centred on the multiples of a power of two. A pixel holds its left and lower sides, as if all borders had
/// moved right by an infinitesimal, and up by far less.
struct Grid {
    step: f64,
}

impl Grid {
    /// The centre of the pixel that holds a point.
    fn centre(&self, point: Point) -> Point {
        let [x, y] = [point.x(), point.y()].map(|coordinate| {
            let in_pixels = coordinate / self.step;
            let whole = in_pixels.floor();
            let nearest = if in_pixels >= whole + 0.5 { whole + 1.0 } else { whole };
            nearest * self.step
        });
        Point::clamped(x, y)
    }

    /// Whether a segment, which runs from its lesser end, passes the pixels with centres in a box.
    fn passes(&self, segment: Segment, centres: Rect) -> bool {
        let pixels = centres.grown(self.step / 2.0);
        let bounds = segment.bounds();
        if !bounds.meets(pixels)
            || bounds.min().x() >= pixels.max().x()
            || bounds.min().y() >= pixels.max().y()
        {
            return false;
        }
        // The line passes between the two corners that are furthest to its left and to its right. A corner on the line
        // is to the left of a rising segment that has moved right.
        let [start, end] = segment.ends();
        let rises = end.y() > start.y();
        let is_left = |corner| match orientation(start, end, corner) {
            Sign::Zero => rises,
            sign => sign == Sign::Positive,
        };
        let [lower_left, lower_right, upper_right, upper_left] = pixels.corners();
        let [leftmost, rightmost] =
            if rises { [upper_left, lower_right] } else { [upper_right, lower_left] };
        is_left(leftmost) && !is_left(rightmost)
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::{Distance, Site, lies_on, segments_meet};

    use super::*;
    use crate::cells::uncross::add_faults;

    /// Whether two segments share no point but a common end, by exact predicates.
    fn meet_only_at_an_end(a: Segment, b: Segment) -> bool {
        let shared_ends = a.ends().iter().filter(|end| b.ends().contains(end)).count();
        let ends_on = |a: Segment, b| a.ends().into_iter().filter(|&end| lies_on(end, b)).count();
        [ends_on(a, b), ends_on(b, a), usize::from(segments_meet(a, b))] == [shared_ends; 3]
    }

    /// Cutting settles nearly all inputs, so this is called directly: on segments a few steps of `f64` apart.
    #[test]
    fn snap_rounding_leaves_no_crossing_and_moves_little() {
        assert_needed("rounded crossing", 240, |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let base: f64 = [1.3e-24, 1.3, 6e6, 1.3e24][seed as usize % 4];
            let step = base.next_up() - base;
            let side = [8, 40, 1000][seed as usize % 3];
            let mut coordinate = || base + step * f64::from(rng.u32(..side));
            let mut point = || Point::new(coordinate(), coordinate()).unwrap();
            let sites = [(); 8].map(|()| Site::polyline([point(), point()]));
            let given = merged(Border::walls(&sites).collect());
            let mut faults = Vec::new();
            for second in 0..given.len() as u32 {
                for first in 0..second {
                    add_faults(&mut faults, &given, [first, second]);
                }
            }

            let borders = snap_rounded(&given, faults.into_iter().map(|fault| fault.point), 0.0);
            let pieces = Vec::from_iter(borders.iter().map(|border| border.segment));
            let is_near = |piece: Segment, border: &Border| {
                piece
                    .ends()
                    .iter()
                    .all(|&end| Distance::new(end, border.segment).is_at_most(1.5 * step))
            };
            assert!(!pieces.is_empty());
            pieces.iter().enumerate().all(|(position, &piece)| {
                pieces[..position].iter().all(|&earlier| meet_only_at_an_end(piece, earlier))
                    && given.iter().any(|border| is_near(piece, border))
            })
        });
    }
}
