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
//! A point lies in O(log n) slabs, with a binary search in each. A slab is sorted when a point first falls in it, so
//! one query takes O(n) time, and q queries take O((n + q) log² n). Only the diagram's edges are asked, so neither the
//! order nor the kind of ties matters.

mod rising;

use std::cmp::Ordering;
use std::fmt;
use std::sync::{Mutex, OnceLock, PoisonError};

use seg_predicates::Point;
use seg_predicates::number::{Approx, Ring, Sign, Vector};
use smallvec::SmallVec;

use crate::assemble::Mesh;
use crate::number::Number;
use rising::{Height, Piece, Pieces};

/// The tree of a diagram with millions of edges is no deeper than this.
const USUAL_DEPTH: usize = 32;

/// The index of a diagram that has a face.
pub(crate) struct Locator {
    pieces: Pieces,
    plane: Slab,
}

/// The places from one height up to, but without, another.
struct Slab {
    /// The bottom and the top, unless they are infinitely far.
    range: [Option<Height>; 2],
    /// The pieces that reach into the slab, until they are sorted. An end that is not strictly inside is left out.
    unsorted: Mutex<Vec<Piece>>,
    sorted: OnceLock<Sorted>,
}

/// What a slab keeps once a point has fallen in it.
struct Sorted {
    /// The pieces that cross the whole slab, from west to east.
    crossing: Box<[Piece]>,
    /// For each of those pieces, how far it and the others can reach within the slab.
    reaches: Box<[Reach]>,
    /// The height at which the slab is halved, and its lower and upper half, if any piece ends inside it.
    halves: Option<(Height, Box<[Slab; 2]>)>,
    /// That height as the filter sees it, which spares a look at the list of all heights.
    rough_middle: Approx,
}

/// Two bounds on x, which both rise from one piece of a slab to the next.
#[derive(Clone, Copy)]
struct Reach {
    /// This piece and all before it keep to the west of this x.
    east: f64,
    /// This piece and all after it keep to the east of this x.
    west: f64,
}

/// A slab that holds a point, and has pieces which may be east of it.
struct Prospect<'a> {
    sorted: &'a Sorted,
    /// The position of the first such piece, and an x that none of them is west of.
    first: usize,
    least_x: f64,
}

/// A piece, and its x at some height as the filter sees it.
#[derive(Clone, Copy)]
struct PieceAt {
    piece: Piece,
    x: Approx,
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
        // 1. Go down through the slabs that hold the point. A half has at most half of its slab's ends inside it, so there
        //    are O(log n) slabs.
        let place = scaled::<Approx>(mesh, point);
        let mut slab = &self.plane;
        let mut prospects = SmallVec::<[Prospect<'_>; USUAL_DEPTH]>::new();
        loop {
            let sorted = slab.sorted(mesh, &self.pieces);
            let least = place.x.lower();
            let first = sorted.reaches.partition_point(|reach| reach.east < least);
            if let Some(reach) = sorted.reaches.get(first) {
                prospects.push(Prospect { sorted, first, least_x: reach.west });
            }
            let Some((middle, halves)) = &sorted.halves else { break };
            let [lower, upper] = &**halves;
            let above_middle = (place.y - sorted.rough_middle).sign().unwrap_or_else(
                || closer_sign!(T => scaled::<T>(mesh, point).y - self.pieces.height(mesh, *middle)),
            );
            slab = if above_middle == Sign::Negative { lower } else { upper };
        }

        // 2. Take the first piece to the east in each slab, but skip what is surely further east than another. Usually one
        //    or two slabs are searched, and one candidate is left.
        prospects.sort_unstable_by(|a, b| a.least_x.total_cmp(&b.least_x));
        let (mut candidates, mut nearest) = (SmallVec::<[PieceAt; 4]>::new(), f64::INFINITY);
        for Prospect { sorted, first, least_x } in prospects {
            if least_x > nearest {
                break;
            }
            if let Some(candidate) = sorted.first_to_the_east(mesh, point, first) {
                nearest = nearest.min(candidate.x.upper());
                candidates.push(candidate);
            }
        }
        candidates.retain(|candidate| {
            candidate.x.lower().partial_cmp(&nearest) != Some(Ordering::Greater)
        });
        if let [PieceAt { piece, .. }] = candidates[..] {
            return mesh.face_of[piece.half as usize];
        }

        // 3. The candidates all cross the last slab, so they can be compared exactly halfway up that slab.
        let pieces = candidates.into_iter().map(|candidate| candidate.piece).collect();
        let halfway_up = slab.halfway_up(mesh, &self.pieces, pieces);
        match halfway_up.into_iter().min_by(|a, b| slab.compare(mesh, &self.pieces, a, b)) {
            Some(PieceAt { piece, .. }) => mesh.face_of[piece.half as usize],
            None => self.face_far_east_of(mesh, point),
        }
    }

    /// The face of a point that has no edge to its east. It is the face under the next ray above the point that runs
    /// due east, or the [east face](Mesh::east) if there is no such ray.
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
    /// No piece before `first` does. Steps that double go out from there until they pass the answer, and then halve.
    fn first_to_the_east(&self, mesh: &Mesh, point: Point, first: usize) -> Option<PieceAt> {
        let place = scaled::<Approx>(mesh, point);
        // The answer's position is from `low` to `high`, and `found` is the piece at `high`.
        let (mut low, mut high) = (first, self.crossing.len());
        let mut found = None;
        let mut guess = first;
        let mut step = 1;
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
                high = position;
                found = Some(PieceAt { piece, x });
                // A guess that wraps round is out of range, which starts the halving.
                guess = position.wrapping_sub(step);
            } else {
                low = position + 1;
                guess = position.saturating_add(step);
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

    /// Sorts the slab's pieces, the first time that it is called.
    fn sorted(&self, mesh: &Mesh, pieces: &Pieces) -> &Sorted {
        self.sorted.get_or_init(|| {
            let all =
                std::mem::take(&mut *self.unsorted.lock().unwrap_or_else(PoisonError::into_inner));
            let (crossing, ending): (Vec<Piece>, _) =
                all.into_iter().partition(|piece| piece.ends == [None; 2]);
            let mut crossing = self.halfway_up(mesh, pieces, crossing);
            crossing.sort_unstable_by(|a, b| self.compare(mesh, pieces, a, b));
            let crossing: Box<[Piece]> = crossing.into_iter().map(|placed| placed.piece).collect();
            let halves = self.halves(mesh, pieces, &ending);
            let rough_middle = match &halves {
                Some((middle, _)) => pieces.height(mesh, *middle),
                None => Approx::from_f64(0.0),
            };
            Sorted {
                reaches: self.reaches(mesh, pieces, &crossing),
                crossing,
                halves,
                rough_middle,
            }
        })
    }

    /// The reaches of the pieces that cross the slab, which are in order. The filter's number for all the heights of the
    /// slab gives one for all the x of a piece.
    fn reaches(&self, mesh: &Mesh, pieces: &Pieces, crossing: &[Piece]) -> Box<[Reach]> {
        let mut reaches =
            vec![Reach { east: f64::INFINITY, west: f64::NEG_INFINITY }; crossing.len()];
        if let [Some(bottom), Some(top)] = self.range {
            let [bottom, top] = [bottom, top].map(|height| pieces.height::<Approx>(mesh, height));
            let heights = Approx::between(bottom.lower(), top.upper());
            // A piece is west of all that come after it, so their bounds to the east hold for it too.
            let mut east = f64::INFINITY;
            for (reach, piece) in reaches.iter_mut().zip(crossing).rev() {
                let xs = piece.x_at(mesh, heights);
                east = east.min(xs.upper());
                *reach = Reach { east, west: xs.lower() };
            }
            let mut west = f64::NEG_INFINITY;
            for reach in &mut reaches {
                west = west.max(reach.west);
                reach.west = west;
            }
        }
        reaches.into()
    }

    /// Halves the slab at the median of the ends inside it, and shares out the pieces that have such ends.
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
        let (_, &mut middle, _) =
            ends.select_nth_unstable_by(median, |&a, &b| pieces.compare_heights(mesh, a, b));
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

    /// Gives each of some pieces that cross the slab its x halfway up.
    fn halfway_up(&self, mesh: &Mesh, pieces: &Pieces, crossing: Vec<Piece>) -> Vec<PieceAt> {
        let y = pieces.between(mesh, self.range);
        crossing.into_iter().map(|piece| PieceAt { piece, x: piece.x_at(mesh, y) }).collect()
    }

    /// The exact order of two pieces [halfway up](Self::halfway_up) the slab. Edges meet only at their ends, so this is
    /// never a tie, and it is their order all through the slab.
    fn compare(&self, mesh: &Mesh, pieces: &Pieces, first: &PieceAt, second: &PieceAt) -> Ordering {
        let order = (first.x - second.x).sign().unwrap_or_else(|| {
            closer_sign!(T => {
                let y = pieces.between::<T>(mesh, self.range);
                first.piece.x_at(mesh, y.to_owned()) - second.piece.x_at(mesh, y)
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

/// The y of a half-edge that runs due east for ever.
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

    /// The depth of the tree of slabs under a slab, and how many pieces they keep in all.
    fn measure(slab: &Slab, mesh: &Mesh, pieces: &Pieces) -> [usize; 2] {
        let sorted = slab.sorted(mesh, pieces);
        let [mut depth, mut kept] = [1, sorted.crossing.len()];
        if let Some((_, halves)) = &sorted.halves {
            for half in halves.iter() {
                let [depth_of_half, kept_in_half] = measure(half, mesh, pieces);
                depth = depth.max(1 + depth_of_half);
                kept += kept_in_half;
            }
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
