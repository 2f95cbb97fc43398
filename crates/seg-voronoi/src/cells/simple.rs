//! Exact tests that rings do not cross, which are far quicker on one cell than an overlay is.

use seg_predicates::{Point, Rect, Segment, Sign, orientation, segments_meet};

use crate::pairs::close_pairs;
use crate::progress::Progress;

/// Up to this many sides are tried pair by pair, among those whose ranges of x overlap.
const FEW_SIDES: usize = 256;

/// Whether a closed ring runs counter-clockwise and does not touch itself. It must start at its least point.
pub(super) fn is_outer_ring(ring: &[Point]) -> bool {
    ring.len() > 3
        && turns_left_at_start(ring)
        && (is_star(ring) || {
            let sides = Vec::from_iter(ring.windows(2).map(|ends| Segment::new(ends[0], ends[1])));
            let are_next =
                |[a, b]: [usize; 2]| a.abs_diff(b) == 1 || a.abs_diff(b) == sides.len() - 1;
            // A side that folds back along the one before it makes the side after it touch that one, or else the reverse.
            !any_meet(&sides, &|pair| !are_next(pair))
        })
}

/// Whether a closed ring turns left at its first point.
pub(crate) fn turns_left_at_start(ring: &[Point]) -> bool {
    orientation(ring[ring.len() - 2], ring[0], ring[1]) == Sign::Positive
}

pub(crate) fn bounds_of_ring(ring: &[Point]) -> Rect {
    ring.iter().fold(ring[0].into(), |bounds, &point| bounds.union(point.into()))
}

/// Whether every side has the middle of the ring's box on its left, and the ring goes around that just once.
fn is_star(ring: &[Point]) -> bool {
    let middle = bounds_of_ring(ring).centre();
    let mut rises = 0;
    for ends in ring.windows(2) {
        if orientation(ends[0], ends[1], middle) != Sign::Positive {
            return false;
        }
        rises += u32::from(ends[0].y() <= middle.y() && middle.y() < ends[1].y());
    }
    rises == 1
}

/// Whether two sides share a point, among the pairs of positions that count.
pub(crate) fn any_meet(sides: &[Segment], counts: &(dyn Fn([usize; 2]) -> bool + Sync)) -> bool {
    let meet = |[a, b]: [usize; 2]| counts([a, b]) && segments_meet(sides[a], sides[b]);
    let mut by_start = Vec::from_iter(sides.iter().map(|side| side.bounds()).zip(0..));
    if sides.len() > FEW_SIDES {
        // The search for close pairs may skip those with a common end.
        by_start.sort_unstable_by_key(|&(_, side)| sides[side].start());
        let mut from_one_point = by_start.chunk_by(|a, b| sides[a.1].start() == sides[b.1].start());
        let pinches = |run: &[(_, usize)]| run.windows(2).any(|pair| meet([pair[0].1, pair[1].1]));
        let search = close_pairs(sides.iter().copied(), 0, Progress::new(None), |found, pair| {
            if meet(pair.map(|side| side as usize)) {
                found.push(pair);
            }
            Ok(())
        });
        return from_one_point.any(pinches) || search.map_or(true, |found| !found.is_empty());
    }
    by_start.sort_unstable_by(|(a, _), (b, _)| a.min().x().total_cmp(&b.min().x()));
    for (position, &(bounds, side)) in by_start.iter().enumerate() {
        for &(other_bounds, other) in &by_start[position + 1..] {
            if other_bounds.min().x() > bounds.max().x() {
                break;
            }
            if bounds.meets(other_bounds) && meet([side, other]) {
                return true;
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rings on a small grid touch and fold in every way. Some are padded to take the search for many sides.
    #[test]
    fn a_ring_passes_just_if_no_two_sides_meet_but_at_a_corner() {
        let mut passed = 0;
        for seed in 0..3000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let steps = if seed % 10 == 0 { 64 } else { 1 };
            let mut corners =
                Vec::from_iter((0..rng.usize(3..7)).map(|_| [rng.u8(0..4), rng.u8(0..4)]));
            corners.push(corners[0]);
            let mut ring = Vec::new();
            for ends in corners.windows(2).filter(|ends| ends[0] != ends[1]) {
                for step in 0..steps {
                    let part = f64::from(step) / f64::from(steps);
                    let [x, y] = [0, 1].map(|axis| {
                        f64::from(ends[0][axis]) * (1.0 - part) + f64::from(ends[1][axis]) * part
                    });
                    ring.push(Point::clamped(x, y));
                }
            }
            let Some(least) = (0..ring.len()).min_by_key(|&vertex| ring[vertex]) else { continue };
            ring.rotate_left(least);
            ring.push(ring[0]);

            let sides = Vec::from_iter(ring.windows(2).map(|ends| Segment::new(ends[0], ends[1])));
            let met_by = |a: &Segment| sides.iter().filter(|&&b| segments_meet(*a, b)).count();
            let area: f64 = sides
                .iter()
                .map(|side| (side.start() - ring[0]).perp(&(side.end() - ring[0])))
                .sum();
            let expected = area > 0.0 && sides.iter().all(|side| met_by(side) == 3);
            assert_eq!(is_outer_ring(&ring), expected, "{corners:?}");
            passed += usize::from(expected);
        }
        assert!(passed > 300);
    }
}
