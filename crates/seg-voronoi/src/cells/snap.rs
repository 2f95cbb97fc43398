//! Making borders meet only at their ends.
//!
//! Those that meet elsewhere are cut there. The cut is rounded, which may make new faults, so that is tried
//! only a few times. Snap rounding then settles it, but moves every vertex.
//!
//! For that, the plane is cut into square pixels, two steps of `f64` wide. A pixel is hot if it holds an end or
//! a crossing, and each border is redrawn through the centres of the hot pixels that it passes. By
//! Hobby's theorem the new borders do not cross.

use rayon::prelude::*;
use seg_index::Tree;
use seg_predicates::{Point, Rect, Segment, Sign, intersection, orientation};
use smallvec::SmallVec;

use super::{Border, OUTSIDE, UNKNOWN};
use crate::pairs::{close_pairs, close_pairs_in, tree_of};
use crate::progress::Progress;
use crate::{Error, parallel};

/// How often borders are cut at their faults before all are snap-rounded.
const ROUNDS: usize = 4;

/// A border by its position, and a point at which it meets another.
type Fault = (u32, Point);

/// Borders that are all different, in order, each from its lesser end, and that meet only at shared ends. If
/// they already do so, no point moves.
pub(super) fn made_planar(
    borders: Vec<Border>,
    progress: Progress<'_>,
) -> Result<Vec<Border>, Error> {
    let borders = merged(borders);
    let tree = tree_of(borders.iter().map(|border| border.segment));
    let faults = close_pairs_in(&tree, usize::MAX, progress, |faults, pair| {
        add_faults(faults, &borders, pair);
        Ok(())
    })?;
    if faults.is_empty() {
        return Ok(borders);
    }
    Ok(match cut(&borders, &tree, faults.clone(), progress.part(1.0, 1.0))? {
        Some(cut) => cut,
        None => snapped(&borders, faults.into_iter().map(|own| own.1)),
    })
}

/// The borders after they were cut at their faults, unless new ones keep coming. `tree` is theirs.
fn cut(
    given: &[Border],
    tree: &Tree,
    mut faults: Vec<Fault>,
    progress: Progress<'_>,
) -> Result<Option<Vec<Border>>, Error> {
    // Pieces are added after the given borders.
    let (mut borders, mut is_cut) = (given.to_vec(), vec![false; given.len()]);
    for _ in 0..ROUNDS {
        faults.sort_unstable();
        for run in faults.chunk_by(|a, b| a.0 == b.0) {
            let border = borders[run[0].0 as usize];
            let [start, end] = border.segment.ends();
            let mut stops: Stops =
                run.iter().map(|own| own.1).filter(|&own| own != start && own != end).collect();
            sort_along(&mut stops, border.segment);
            stops.dedup();
            if !stops.is_empty() {
                stops.insert(0, start);
                stops.push(end);
                is_cut[run[0].0 as usize] = true;
                borders.extend(pieces(border, stops).map(Border::forwards));
            }
        }
        is_cut.resize(borders.len(), false);

        // One border of each fault has been cut, so any fault that is left has a piece in it.
        let added: Vec<u32> = (given.len() as u32..borders.len() as u32)
            .filter(|&own| !is_cut[own as usize])
            .collect();
        let segments = added.iter().map(|&own| borders[own as usize].segment);
        let among_added = close_pairs(segments, usize::MAX, progress, |faults, pair| {
            add_faults(faults, &borders, pair.map(|own| added[own as usize]));
            Ok(())
        })?;
        let with_given = parallel::flat_map(added.len(), |own| {
            let piece = added[own];
            let (segment, mut faults) = (borders[piece as usize].segment, Vec::new());
            for other in tree.search(tree.root(), |bounds| may_meet(segment, bounds)) {
                if !is_cut[other.index as usize] {
                    add_faults(&mut faults, &borders, [piece, other.index]);
                }
            }
            faults
        });
        faults = among_added;
        faults.extend(with_given);
        if faults.is_empty() {
            let whole = borders.into_iter().zip(is_cut).filter(|own| !own.1);
            // Nearly all are still in order, of which a merge sort makes use.
            let mut whole = Vec::from_iter(whole.map(|own| own.0));
            whole.sort_by_key(order);
            return Ok(Some(merged_in_order(&whole)));
        }
    }
    Ok(None)
}

/// Whether a segment's box meets another, and its line does too.
fn may_meet(segment: Segment, bounds: Rect) -> bool {
    let side = |corner: Point| orientation(segment.start(), segment.end(), corner);
    segment.bounds().meets(bounds) && {
        let [first, others @ ..] = bounds.corners();
        side(first) == Sign::Zero || others.into_iter().any(|own| side(own) != side(first))
    }
}

type Stops = SmallVec<[Point; 4]>;

/// For points beside a segment that runs from its lesser end.
fn sort_along(stops: &mut Stops, segment: Segment) {
    let rises = segment.start().y() <= segment.end().y();
    stops.sort_unstable_by(|a, b| {
        a.x().total_cmp(&b.x()).then(if rises { a.cmp(b) } else { b.cmp(a) })
    });
}

fn pieces(border: Border, stops: Stops) -> impl Iterator<Item = Border> {
    (1..stops.len())
        .map(move |end| Border { segment: Segment::new(stops[end - 1], stops[end]), ..border })
}

fn snapped(borders: &[Border], faults: impl Iterator<Item = Point>) -> Vec<Border> {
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
        ends.chain(faults.flat_map(around)).map(|point| grid.centre(point)).collect();
    hot.sort_unstable();
    hot.dedup();
    let hot = tree_of(hot.into_iter().map(Segment::from));
    let redrawn = parallel::flat_map(borders.len(), |own| {
        let segment = borders[own].segment;
        let near = hot.search(hot.root(), |centres| grid.passes(segment, centres));
        let mut stops: Stops = near.map(|pixel| pixel.segment.start()).collect();
        sort_along(&mut stops, segment);
        pieces(borders[own], stops)
    });
    merged(redrawn)
}

/// Adds a fault for both of two borders that meet anywhere but at an end of both, unless they coincide. It is
/// inside one of them at least.
fn add_faults(faults: &mut Vec<Fault>, borders: &[Border], pair: [u32; 2]) {
    let [a, b] = pair.map(|own| borders[own as usize].segment);
    // Both run from their lesser end, so they overlap only if they share the same one.
    let are_in_line = |shared, own, other| orientation(shared, own, other) == Sign::Zero;
    let point = match (a.ends(), b.ends()) {
        _ if a == b => None,
        ([p, q], [r, s]) if p == r => are_in_line(p, q, s).then(|| q.min(s)),
        ([p, q], [r, s]) if q == s => are_in_line(q, p, r).then(|| p.max(r)),
        ([p, q], [r, s]) if p == s || q == r => None,
        _ => intersection(a, b).map(|[shared, _]| shared.rounded_point().0),
    };
    faults.extend(point.into_iter().flat_map(|point| pair.map(|own| (own, point))));
}

/// Makes one border of those that coincide. A region that lies on both sides has collapsed there.
fn merged(mut borders: Vec<Border>) -> Vec<Border> {
    borders.iter_mut().for_each(|own| *own = own.forwards());
    borders.par_sort_unstable_by_key(order);
    merged_in_order(&borders)
}

fn order(border: &Border) -> [Point; 2] {
    border.segment.ends()
}

fn merged_in_order(borders: &[Border]) -> Vec<Border> {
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

#[cfg(test)]
mod tests {
    use seg_predicates::{Distance, lies_on, segments_meet};

    use super::*;

    /// Cutting settles nearly all inputs, so this is called directly: on segments a few steps of `f64` apart.
    #[test]
    fn snap_rounding_leaves_no_crossing_and_moves_little() {
        let (base, mut crossings) = (6e6_f64, 0);
        let step = base.next_up() - base;
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let side = [8, 40, 1000][seed as usize % 3];
            let mut value = || base + step * f64::from(rng.u32(..side));
            let mut point = || Point::new(value(), value()).unwrap();
            let sites = [(); 8].map(|()| crate::Site::polyline([point(), point()]));
            let given = merged(Border::walls(&sites).collect());
            let mut faults = Vec::new();
            for second in 0..given.len() as u32 {
                (0..second).for_each(|first| add_faults(&mut faults, &given, [first, second]));
            }
            crossings += faults.len();

            let borders = snapped(&given, faults.into_iter().map(|own| own.1));
            let pieces = Vec::from_iter(borders.iter().map(|own| own.segment));
            for (position, &a) in pieces.iter().enumerate() {
                for &b in &pieces[..position] {
                    let shared = a.ends().iter().filter(|end| b.ends().contains(end)).count();
                    let lying =
                        |a: Segment, b| a.ends().into_iter().filter(|&end| lies_on(end, b)).count();
                    assert_eq!((lying(a, b), lying(b, a)), (shared, shared), "seed {seed}");
                    assert_eq!(usize::from(segments_meet(a, b)), shared, "seed {seed}");
                }
                let is_near = |own: &Border| {
                    a.ends()
                        .iter()
                        .all(|&end| Distance::new(end, own.segment).is_at_most(1.5 * step))
                };
                assert!(given.iter().any(is_near), "seed {seed}");
            }
            assert!(!pieces.is_empty());
        }
        assert!(crossings > 1000);
    }
}
