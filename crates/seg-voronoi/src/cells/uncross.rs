//! Makes borders meet only at their ends, and moves as few points as it can.
//!
//! A *fault* is a place where two borders meet that is not an end of both.
//!
//! 1. Find the faults. Usually there are none, and nothing moves.
//! 2. Cut each border at its faults. The place of a cut is rounded, so the pieces may have new faults. Only pairs with
//!    a new piece in them need to be tested again.
//! 3. If faults keep coming after a few rounds, go back to the given borders and [snap-round](super::snap) them. That
//!    always succeeds, but moves every vertex.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use seg_index::{Numbered, Tree};
use seg_predicates::{Point, Rect, Segment, Sign, intersection, orientation};
use smallvec::SmallVec;

use super::border::{Border, merged, merged_in_order};
use super::snap::snap_rounded;
use crate::pairs::{close_pairs, close_pairs_in};
use crate::progress::Progress;
use crate::{Error, parallel};

/// How many boxes the pieces may try, for each border. That is about what a search among all the borders costs.
const STEPS_PER_BORDER: usize = 64;

/// How often borders are cut at their faults before all are snap-rounded. Cutting need not ever end.
const MOST_ROUNDS: usize = 4;

/// A rounded point at which a border, given by its position, meets another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fault {
    border: u32,
    pub(super) point: Point,
}

pub(super) struct Uncrossed {
    pub(super) borders: Vec<Border>,
    /// Whether it came to step 3.
    pub(super) is_snapped: bool,
}

/// Gives borders that are all different, sorted, each from its lesser end, and that meet only at shared ends. If the
/// given borders meet only so, no point moves.
pub(super) fn made_planar(
    borders: Vec<Border>,
    progress: Progress<'_>,
) -> Result<Uncrossed, Error> {
    let borders = merged(borders);
    let tree = Tree::of_segments(borders.iter().map(|border| border.segment));
    let faults = close_pairs_in(&tree, usize::MAX, progress, |faults, pair| {
        add_faults(faults, &borders, pair);
        Ok(())
    })?;
    if faults.is_empty() {
        return Ok(Uncrossed { borders, is_snapped: false });
    }
    if let Some(cut) = cut_until_planar(&borders, &tree, faults.clone(), progress.part(1.0, 1.0))? {
        return Ok(Uncrossed { borders: cut, is_snapped: false });
    }
    let borders = snap_rounded(&borders, faults.into_iter().map(|fault| fault.point), 0.0);
    Ok(Uncrossed { borders, is_snapped: true })
}

/// Gives borders as [`made_planar`] does, but always snap-rounds them, on pixels that suit a largest coordinate.
pub(super) fn snapped(
    borders: Vec<Border>,
    largest_coordinate: f64,
    progress: Progress<'_>,
) -> Result<Vec<Border>, Error> {
    let borders = merged(borders);
    let segments = borders.iter().map(|border| border.segment);
    // Which end of an overlap is the fault depends on the order of the pair, and that must not be left to the search.
    let faults = close_pairs(segments, usize::MAX, progress, |faults, [a, b]| {
        add_faults(faults, &borders, [a.min(b), a.max(b)]);
        Ok(())
    })?;
    Ok(snap_rounded(&borders, faults.into_iter().map(|fault| fault.point), largest_coordinate))
}

/// Step 2: the borders cut at their faults, or `None` if new faults keep coming. `tree` holds the given borders.
fn cut_until_planar(
    given: &[Border],
    tree: &Tree<Numbered>,
    mut faults: Vec<Fault>,
    progress: Progress<'_>,
) -> Result<Option<Vec<Border>>, Error> {
    let mut cutting = Cutting { borders: given.to_vec(), is_replaced: vec![false; given.len()] };
    for _ in 0..MOST_ROUNDS {
        cutting.cut_at(faults);
        faults = cutting.faults_of_pieces(tree, progress)?;
        if faults.is_empty() {
            let kept = cutting
                .borders
                .into_iter()
                .zip(cutting.is_replaced)
                .filter(|&(_, is_replaced)| !is_replaced);
            let mut kept = Vec::from_iter(kept.map(|(border, _)| border));
            // Nearly all are still in order, of which a merge sort makes use.
            kept.sort_by_key(Border::ends);
            return Ok(Some(merged_in_order(kept)));
        }
    }
    Ok(None)
}

/// The given borders, followed by all the pieces that have been cut so far.
struct Cutting {
    borders: Vec<Border>,
    /// For each border, whether pieces have taken its place.
    is_replaced: Vec<bool>,
}

impl Cutting {
    fn cut_at(&mut self, mut faults: Vec<Fault>) {
        faults.sort_unstable();
        for of_border in faults.chunk_by(|a, b| a.border == b.border) {
            let position = of_border[0].border as usize;
            let border = self.borders[position];
            let [start, end] = border.segment.ends();
            let points = of_border.iter().map(|fault| fault.point);
            let mut path: SmallVec<[Point; 4]> =
                points.filter(|&point| point != start && point != end).collect();
            border.sort_along(&mut path);
            path.dedup();
            if !path.is_empty() {
                path.insert(0, start);
                path.push(end);
                self.is_replaced[position] = true;
                self.borders.extend(border.redrawn_through(path).map(Border::forwards));
            }
        }
        self.is_replaced.resize(self.borders.len(), false);
    }

    /// The faults that are left. One border of each earlier fault has been cut, so each of these involves a piece.
    fn faults_of_pieces(
        &self,
        given: &Tree<Numbered>,
        progress: Progress<'_>,
    ) -> Result<Vec<Fault>, Error> {
        let borders = &self.borders;
        let is_kept = |position: u32| !self.is_replaced[position as usize];
        let pieces = Vec::from_iter(
            (given.parts().len() as u32..borders.len() as u32).filter(|&piece| is_kept(piece)),
        );

        let steps = AtomicUsize::new(0);
        let has_steps_left = || steps.load(Relaxed) <= STEPS_PER_BORDER * borders.len();
        let with_given = parallel::flat_map(pieces.len(), |index| {
            let segment = borders[pieces[index] as usize].segment;
            let mut faults = Vec::new();
            if !has_steps_left() {
                return faults;
            }
            let steps_of_piece = Cell::new(0);
            let is_near = |bounds: Rect| {
                steps_of_piece.set(steps_of_piece.get() + 1);
                may_meet(segment, bounds)
            };
            for other in given.search(given.root(), is_near) {
                if is_kept(other.number) {
                    add_faults(&mut faults, borders, [pieces[index], other.number]);
                }
            }
            steps.fetch_add(steps_of_piece.get(), Relaxed);
            faults
        });

        // Long borders side by side have boxes that all meet. Then all go to the search that is bounded on any layout.
        let (mut faults, searched) = if has_steps_left() {
            (with_given, pieces)
        } else {
            (
                Vec::new(),
                Vec::from_iter((0..borders.len() as u32).filter(|&border| is_kept(border))),
            )
        };
        let segments = searched.iter().map(|&border| borders[border as usize].segment);
        faults.extend(close_pairs(segments, usize::MAX, progress, |faults, pair| {
            add_faults(faults, borders, pair.map(|index| searched[index as usize]));
            Ok(())
        })?);
        Ok(faults)
    }
}

/// Whether a segment's box meets another box, and its line does too.
fn may_meet(segment: Segment, bounds: Rect) -> bool {
    if !segment.bounds().meets(bounds) {
        return false;
    }
    let side = |corner: Point| orientation(segment.start(), segment.end(), corner);
    let [first, others @ ..] = bounds.corners();
    let side_of_first = side(first);
    side_of_first == Sign::Zero || others.into_iter().any(|corner| side(corner) != side_of_first)
}

/// Adds a fault for each of two borders that meet anywhere but at an end of both, unless they coincide. Its point is
/// inside at least one of the two.
pub(super) fn add_faults(faults: &mut Vec<Fault>, borders: &[Border], pair: [u32; 2]) {
    let [a, b] = pair.map(|position| borders[position as usize].segment);
    // Both run from their lesser end. So with a common end they overlap only if it is the start of both, or the end of
    // both.
    let are_in_line = |p, q, r| orientation(p, q, r) == Sign::Zero;
    let point = if a == b {
        None
    } else if a.start() == b.start() {
        are_in_line(a.start(), a.end(), b.end()).then(|| a.end().min(b.end()))
    } else if a.end() == b.end() {
        are_in_line(a.end(), a.start(), b.start()).then(|| a.start().max(b.start()))
    } else if a.start() == b.end() || a.end() == b.start() {
        None
    } else {
        intersection(a, b).map(|[shared, _]| shared.rounded_point().0)
    };
    if let Some(point) = point {
        faults.extend(pair.map(|border| Fault { border, point }));
    }
}
