//! Making borders meet only at their ends, by snap rounding.
//!
//! The plane is cut into square pixels, two steps of `f64` wide. A pixel is hot if it holds an end or
//! a crossing, and each border is redrawn through the centres of the hot pixels that it passes. By
//! Hobby's theorem the new borders do not cross.

use rayon::prelude::*;
use seg_predicates::{Point, Rect, Segment, Sign, intersection, orientation};
use smallvec::SmallVec;

use super::{Border, OUTSIDE, UNKNOWN};
use crate::Error;
use crate::pairs::{close_pairs, tree_of};
use crate::progress::Progress;

/// Borders that are all different, each from its lesser end, and that meet only at shared ends. If
/// they already do so, no point moves.
pub(super) fn made_planar(
    borders: Vec<Border>,
    progress: Progress<'_>,
) -> Result<Vec<Border>, Error> {
    let borders = merged(borders);
    let faults =
        close_pairs(borders.iter().map(|border| border.segment), progress, |faults, pair| {
            faults.extend(fault(pair.map(|own| borders[own as usize].segment)));
            Ok(())
        })?;
    if faults.is_empty() {
        return Ok(borders);
    }

    let largest =
        borders.iter().map(|own| own.segment.bounds().largest_coordinate()).fold(0.0, f64::max);
    let grid = Grid { step: 2.0 * (largest.next_up() - largest) };
    // A rounded crossing may have slipped into the next pixel, so all around it are hot.
    let around = |point: Point| {
        let [low, high] = [f64::next_down, f64::next_up]
            .map(|step| Point::clamped(step(point.x()), step(point.y())));
        Rect::new(low, high).corners()
    };
    let ends = borders.iter().flat_map(|border| border.segment.ends());
    let mut hot: Vec<Point> =
        ends.chain(faults.into_iter().flat_map(around)).map(|point| grid.centre(point)).collect();
    hot.par_sort_unstable();
    hot.dedup();
    let hot = tree_of(hot.into_iter().map(Segment::from));
    let redrawn = borders.par_iter().flat_map_iter(|&border| {
        let segment = border.segment;
        let near = hot.search(hot.root(), |centres| grid.passes(segment, centres));
        let mut stops: SmallVec<[Point; 4]> = near.map(|pixel| pixel.segment.start()).collect();
        let rises = segment.start().y() <= segment.end().y();
        stops.sort_unstable_by(|a, b| {
            a.x().total_cmp(&b.x()).then(if rises { a.cmp(b) } else { b.cmp(a) })
        });
        (1..stops.len()).map(move |index| Border {
            segment: Segment::new(stops[index - 1], stops[index]),
            ..border
        })
    });
    Ok(merged(redrawn.collect()))
}

/// A point where two different borders meet, if they do so anywhere but at an end of both.
fn fault([a, b]: [Segment; 2]) -> Option<Point> {
    // Both run from their lesser end, so they overlap only if they share the same one.
    let overlap =
        |shared, own, other| (orientation(shared, own, other) == Sign::Zero).then_some(shared);
    match (a.ends(), b.ends()) {
        ([p, q], [r, s]) if p == r => overlap(p, q, s),
        ([p, q], [r, s]) if q == s => overlap(q, p, r),
        ([p, q], [r, s]) if p == s || q == r => None,
        _ => intersection(a, b).map(|[shared, _]| shared.rounded_point().0),
    }
}

/// Makes one border of those that coincide. A region that lies on both sides has collapsed there.
fn merged(mut borders: Vec<Border>) -> Vec<Border> {
    for Border { segment, sides, .. } in
        borders.iter_mut().filter(|own| own.segment.start() > own.segment.end())
    {
        *segment = segment.reversed();
        sides.reverse();
    }
    borders.par_sort_unstable_by_key(|border| (border.segment.ends(), border.sides));
    let merge = |equal: &[Border]| {
        let count =
            |side: usize, region| equal.iter().filter(|own| own.sides[side] == region).count();
        let sides = [0, 1].map(|side| {
            let regions = equal.iter().map(|own| own.sides[side]);
            let left_over = regions.filter(|&region| {
                region != UNKNOWN && count(side, region) > count(1 - side, region)
            });
            left_over.max().unwrap_or(UNKNOWN)
        });
        let is_wall = equal.iter().any(|own| own.is_wall);
        (is_wall || sides != [UNKNOWN; 2] && sides != [OUTSIDE; 2]).then_some(Border {
            segment: equal[0].segment,
            sides,
            is_wall,
        })
    };
    borders.chunk_by(|a, b| a.segment == b.segment).filter_map(merge).collect()
}

/// Pixels centred on the multiples of a power of two. A pixel holds its left and lower sides, as if
/// all borders had moved right by a hair, and up by far less.
struct Grid {
    step: f64,
}

impl Grid {
    fn centre(&self, point: Point) -> Point {
        let [x, y] = [point.x(), point.y()].map(|value| {
            let (steps, whole) = (value / self.step, (value / self.step).floor());
            (whole + f64::from(steps >= whole + 0.5)) * self.step
        });
        Point::clamped(x, y)
    }

    /// Whether a segment, which runs from its lesser end, passes the pixels with centres in a box.
    fn passes(&self, segment: Segment, centres: Rect) -> bool {
        let pixels = centres.grown(self.step / 2.0);
        let ([start, end], bounds) = (segment.ends(), segment.bounds());
        let is_left = |corner| match orientation(start, end, corner) {
            Sign::Zero => end.y() > start.y(),
            sign => sign == Sign::Positive,
        };
        bounds.meets(pixels)
            && bounds.min().x() < pixels.max().x()
            && bounds.min().y() < pixels.max().y()
            && {
                let [lower_left, lower_right, upper_right, upper_left] = pixels.corners();
                let [left, right] = if end.y() > start.y() {
                    [upper_left, lower_right]
                } else {
                    [upper_right, lower_left]
                };
                is_left(left) && !is_left(right)
            }
    }
}
