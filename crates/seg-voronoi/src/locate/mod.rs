//! Point location: which face holds a point?
//!
//! From the point, look east to the first edge. The face is the one on this side of that edge. It is found in a segment
//! tree (Bentley, *Solutions to Klee's rectangle problems*, 1977) of the edges' [`rising`] pieces.
//!
//! ```text
//!     ----|-------/---------(-------  top        A slab keeps the pieces that cross it from bottom to top, in
//!         |      /    o     |                    order from west to east. The others have an end inside it. It is
//!     - - | - - / - -/-o- - | - - - -  middle    halved at the median of those ends, and they go to its halves.
//!         |    /    /   \   |
//!     ----|---/----/-----\--(-------  bottom
//! ```
//!
//! A point lies in O(log n) slabs, with a binary search in each. A slab is sorted when a point first falls in it, so one
//! query takes O(n) time, and q queries take O((n + q) log² n). Only the diagram's edges are asked, so neither the order
//! nor the kind of ties matters.

mod rising;

use std::cmp::Ordering;
use std::fmt;
use std::sync::{Mutex, OnceLock, PoisonError};

use seg_predicates::Point;
use seg_predicates::number::{Approx, Sign, Vector};

use crate::assemble::Mesh;
use crate::number::Number;
use rising::{Height, Piece, Pieces};

/// The index of a diagram that has a face.
pub(crate) struct Locator {
    pieces: Pieces,
    plane: Slab,
}

/// The places from one height up to another, without the latter.
struct Slab {
    range: [Option<Height>; 2],
    /// The pieces that reach into it, until they are sorted. Each is without the ends that are not strictly inside.
    unsorted: Mutex<Vec<Piece>>,
    sorted: OnceLock<Sorted>,
}

struct Sorted {
    /// The pieces that cross the whole slab, from west to east, and about where each does so halfway up.
    crossing: Box<[Piece]>,
    rough_xs: Box<[f64]>,
    /// Where it is halved, with the lower and the upper half, if any piece ends inside it.
    halves: Option<(Height, Box<[Slab; 2]>)>,
}

impl Locator {
    pub(crate) fn new(mesh: &Mesh) -> Self {
        let mut pieces = Pieces::new(mesh);
        pieces.eastward_rays.sort_by(|&a, &b| {
            sign!(T => height_of_ray::<T>(mesh, a) - height_of_ray(mesh, b)).into()
        });
        let plane = Slab::new([None; 2], std::mem::take(&mut pieces.all));
        Self { pieces, plane }
    }

    /// The face that holds a point, or has it on its border.
    pub(crate) fn face_of(&self, mesh: &Mesh, point: Point) -> u32 {
        let (mut slab, mut to_the_east) = (&self.plane, Vec::new());
        // Each half has at most half of a slab's ends inside it.
        loop {
            let sorted = slab.sorted(mesh, &self.pieces);
            to_the_east.extend(sorted.first_to_the_east(mesh, point));
            let Some((middle, halves)) = &sorted.halves else { break };
            let height = sign!(T => scaled::<T>(mesh, point).y - self.pieces.height(mesh, *middle));
            slab = &halves[usize::from(height != Sign::Negative)];
        }
        // Most are plainly further east than another.
        let nearest = to_the_east.iter().map(|(_, x)| x.upper()).fold(f64::INFINITY, f64::min);
        to_the_east.retain(|(_, x)| x.lower().partial_cmp(&nearest) != Some(Ordering::Greater));
        if let [(piece, _)] = to_the_east[..] {
            return mesh.face_of[piece.half as usize];
        }
        let to_the_east = to_the_east.into_iter().map(|(piece, _)| piece).collect();
        // They all cross the last slab.
        let first = slab
            .with_places(mesh, &self.pieces, to_the_east)
            .into_iter()
            .min_by(|a, b| slab.compare(mesh, &self.pieces, a, b));
        match first {
            Some((piece, _)) => mesh.face_of[piece.half as usize],
            None => self.face_far_east_of(mesh, point),
        }
    }

    /// For a point that has no edge to its east. Its face is under the next horizontal ray, if there is one.
    fn face_far_east_of(&self, mesh: &Mesh, point: Point) -> u32 {
        let rays = &self.pieces.eastward_rays;
        let below = rays.partition_point(|&ray| {
            sign!(T => height_of_ray::<T>(mesh, ray) - scaled::<T>(mesh, point).y) != Sign::Positive
        });
        rays.get(below).map_or(mesh.east, |&ray| mesh.face_of[ray as usize ^ 1])
    }
}

impl Sorted {
    /// The first of the pieces that cross the slab which passes strictly east of a point in it, and its x there.
    ///
    /// The rough places give a guess. Steps that double go out from there until they pass the answer, and then halve.
    fn first_to_the_east(&self, mesh: &Mesh, point: Point) -> Option<(Piece, Approx)> {
        let place = scaled::<Approx>(mesh, point);
        // The answer's position is from `low` to `high`, and `found` is the piece at `high`.
        let (mut low, mut high, mut found) = (0, self.crossing.len(), None);
        let (mut guess, mut step) = (self.rough_xs.partition_point(|&x| x <= place.x.value()), 1);
        while low < high {
            let position = if (low..=high).contains(&guess) {
                guess.min(high - 1)
            } else {
                low.midpoint(high)
            };
            let piece = self.crossing[position];
            let x = piece.x_at(mesh, place.y);
            let offset = (x - place.x).sign().unwrap_or_else(|| {
                closer_sign!(T => {
                    let place = scaled::<T>(mesh, point);
                    piece.x_at(mesh, place.y) - place.x
                })
            });
            if offset == Sign::Positive {
                (high, found, guess) = (position, Some((piece, x)), position.wrapping_sub(step));
            } else {
                (low, guess) = (position + 1, position.saturating_add(step));
            }
            step = step.saturating_mul(2);
        }
        found
    }
}

impl Slab {
    fn new(range: [Option<Height>; 2], pieces: Vec<Piece>) -> Self {
        Self { range, unsorted: Mutex::new(pieces), sorted: OnceLock::new() }
    }

    fn sorted(&self, mesh: &Mesh, pieces: &Pieces) -> &Sorted {
        self.sorted.get_or_init(|| {
            let all =
                std::mem::take(&mut *self.unsorted.lock().unwrap_or_else(PoisonError::into_inner));
            let (crossing, ending): (Vec<Piece>, _) =
                all.into_iter().partition(|piece| piece.ends == [None; 2]);
            let mut crossing = self.with_places(mesh, pieces, crossing);
            crossing.sort_unstable_by(|a, b| self.compare(mesh, pieces, a, b));
            Sorted {
                rough_xs: crossing.iter().map(|(_, x)| x.value()).collect(),
                crossing: crossing.into_iter().map(|(piece, _)| piece).collect(),
                halves: self.halves(mesh, pieces, &ending),
            }
        })
    }

    /// Shares out the pieces that have an end inside.
    fn halves(
        &self,
        mesh: &Mesh,
        pieces: &Pieces,
        ending: &[Piece],
    ) -> Option<(Height, Box<[Self; 2]>)> {
        if ending.is_empty() {
            return None;
        }
        let mut ends = Vec::from_iter(ending.iter().flat_map(|piece| piece.ends).flatten());
        let median = ends.len() / 2;
        let middle =
            *ends.select_nth_unstable_by(median, |&a, &b| pieces.compare_heights(mesh, a, b)).1;
        let (mut below, mut above) = (Vec::new(), Vec::new());
        for &Piece { half, ends: [low, high] } in ending {
            let start = low.map_or(Ordering::Less, |low| pieces.compare_heights(mesh, low, middle));
            let end =
                high.map_or(Ordering::Greater, |high| pieces.compare_heights(mesh, high, middle));
            if start.is_lt() {
                below.push(Piece { half, ends: [low, high.filter(|_| end.is_lt())] });
            }
            if end.is_gt() {
                above.push(Piece { half, ends: [low.filter(|_| start.is_gt()), high] });
            }
        }
        let [bottom, top] = self.range;
        Some((
            middle,
            Box::new([
                Self::new([bottom, Some(middle)], below),
                Self::new([Some(middle), top], above),
            ]),
        ))
    }

    /// Pieces that cross the slab, each with its x halfway up, as the filter sees it.
    fn with_places(
        &self,
        mesh: &Mesh,
        pieces: &Pieces,
        crossing: Vec<Piece>,
    ) -> Vec<(Piece, Approx)> {
        let y = pieces.between(mesh, self.range);
        crossing.into_iter().map(|piece| (piece, piece.x_at(mesh, y))).collect()
    }

    /// The order of two such pieces. Edges meet only at their ends, so it is never a tie.
    fn compare(
        &self,
        mesh: &Mesh,
        pieces: &Pieces,
        first: &(Piece, Approx),
        second: &(Piece, Approx),
    ) -> Ordering {
        let order = (first.1 - second.1).sign().unwrap_or_else(|| {
            closer_sign!(T => {
                let y = pieces.between::<T>(mesh, self.range);
                first.0.x_at(mesh, y.to_owned()) - second.0.x_at(mesh, y)
            })
        });
        order.into()
    }
}

/// A point in the network's coordinates.
fn scaled<T: Number>(mesh: &Mesh, point: Point) -> Vector<T> {
    if mesh.scale == 1.0 {
        Vector::from(point)
    } else {
        Vector::from(point).times(&T::from_f64(mesh.scale))
    }
}

fn height_of_ray<T: Number>(mesh: &Mesh, ray: u32) -> T {
    let base = mesh.arc(ray).course(&mesh.network).base::<T>(&mesh.network, Point::ORIGIN);
    base.expect("a course that is unbounded has a base").y
}

impl fmt::Debug for Locator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Locator").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::Site;

    use super::*;
    use crate::{Builder, Ties};

    /// The depth of the slabs under one, and how many pieces they keep in all.
    fn measure(slab: &Slab, mesh: &Mesh, pieces: &Pieces) -> [usize; 2] {
        let sorted = slab.sorted(mesh, pieces);
        let [mut depth, mut kept] = [1, sorted.crossing.len()];
        for half in sorted.halves.iter().flat_map(|(_, halves)| halves.iter()) {
            let [its_depth, its_kept] = measure(half, mesh, pieces);
            [depth, kept] = [depth.max(1 + its_depth), kept + its_kept];
        }
        [depth, kept]
    }

    /// All the spokes are equally near to the hub, and half their cells reach to every height.
    #[test]
    fn the_tree_is_shallow_and_small_for_spokes_with_fair_ties() {
        let spoke = |step: u32| {
            let (sine, cosine) = (f64::from(step) * 0.006).sin_cos();
            Site::polyline([Point::ORIGIN, Point::clamped(cosine, sine)])
        };
        let sites = Vec::from_iter((0..1000).map(spoke));
        let mesh = &Builder::new().ties(Ties::Fair).voronoi(&sites, 1).unwrap().mesh;
        let locator = Locator::new(mesh);
        let [depth, kept] = measure(&locator.plane, mesh, &locator.pieces);
        let levels = (4 * mesh.arcs.len()).ilog2() as usize + 2;
        assert!(depth <= levels && kept <= 2 * levels * mesh.arcs.len(), "{depth}, {kept}");
    }
}
