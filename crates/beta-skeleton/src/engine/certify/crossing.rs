//! Crossing certificates: a path blocks by cutting across a neighbourhood.
//!
//! No one point stays inside a thin lens or a long lune that turns. But any path that crosses the chord
//! between its tips blocks it.
//!
//! ```text
//!                 tip
//!     ------------ | ------------    The path keeps to a strip, and the tips are on either
//!     end /\_/\___ | _/\___ end      side of that. Its ends are on either side of their line.
//!     ------------ | ------------
//!                 tip
//! ```

use fearless_simd::prelude::*;
use seg_index::chains::ChainIndex;
use seg_predicates::{Point, Segment};
use smallvec::SmallVec;

use super::Blocker;
use super::cut::{Condition, generators, heights};
use crate::engine::domain::Patch;
use crate::engine::obstacles::Obstacles;
use crate::generators::Frame;
use crate::kernel::{Discs, Real, Tips, Vec2, along, dispatch, largest, local};

/// How many segments of a blocker's path are followed each way.
const PATH_REACH: usize = 24;

/// What is left of a patch around the part where a blocker or its path is proved to cross. `None` unless
/// that part is worth it.
pub(crate) fn around_crossing(
    patch: &Patch,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    blocker: &Blocker,
) -> Option<SmallVec<[Patch; 4]>> {
    let (scene, centre, tips) =
        (obstacles.scene, frame.generators(patch.centre()), obstacles.discs.tips()?);
    let around = |strip: Strip| dispatch!(scene.level, simd => strip.around(simd, patch, frame, &obstacles.discs, tips));
    let path = Strip::of_path(&scene.index, frame.origin, centre, tips, blocker);
    path.and_then(around).or_else(|| around(Strip::of_segment(frame.ends(blocker.segment))))
}

/// A path, as far as it matters for crossing a line: two of its vertices, and a strip that holds it.
struct Strip {
    ends: [Vec2; 2],
    /// Across the strip, and the vertices that lie least and furthest that way.
    across: Vec2,
    rims: [Vec2; 2],
    /// The largest coordinate of any vertex.
    size: f64,
}

impl Strip {
    fn of_segment(ends: [Vec2; 2]) -> Self {
        Self { ends, across: (ends[1] - ends[0]).left(), rims: [ends[0]; 2], size: largest(&ends) }
    }

    /// As much of the path through a blocker as lies well between the tips of two generators.
    fn of_path(
        index: &ChainIndex<'_>,
        origin: Point,
        places: [Vec2; 2],
        tips: Tips,
        blocker: &Blocker,
    ) -> Option<Self> {
        let (middle, across) = (along(places, 0.5), tips.way(places));
        let most = 0.45 * tips.stretch * across.square();
        let [chain, position] = blocker.place?;
        let segments = index.sites()[index.chain(chain).site() as usize].segments();
        // The least and the greatest bearing and height, each with its vertex.
        let mut extremes = [[(f64::INFINITY, middle), (f64::NEG_INFINITY, middle)]; 2];
        let (mut counts, mut size) = ([0; 2], 0.0);
        for way in 0..2 {
            let reach = PATH_REACH.min(segments.len() + 1 - counts[0]);
            for vertex in path(segments, position as usize, way == 0).take(reach) {
                let vertex = local(index.lift(vertex), origin);
                let (aside, height) = (across.cross(vertex - middle), across.dot(vertex - middle));
                let (bearing, [least, greatest]) =
                    (aside.over(aside.abs() + height.abs()), extremes[0]);
                // A path that turns back only widens its strip.
                let turns_back = counts[way] > 0 && least.0 <= bearing && bearing <= greatest.0;
                if height.abs() >= most || turns_back {
                    break;
                }
                for ([least, greatest], key) in extremes.iter_mut().zip([bearing, height]) {
                    *least = if key < least.0 { (key, vertex) } else { *least };
                    *greatest = if key > greatest.0 { (key, vertex) } else { *greatest };
                }
                (counts[way], size) = (counts[way] + 1, vertex.size().larger(size));
            }
        }
        // The two ways are joined only if both have their end of the blocker.
        let [ends, rims] = extremes.map(|[least, greatest]| [least.1, greatest.1]);
        (counts[0] * counts[1] > 0).then_some(Self { ends, across, rims, size })
    }

    #[inline(always)]
    fn around<S: Simd>(
        &self,
        simd: S,
        patch: &Patch,
        frame: &Frame,
        discs: &Discs,
        tips: Tips,
    ) -> Option<SmallVec<[Patch; 4]>> {
        let centre = frame.generators(patch.centre());
        let stretch = tips.stretch.copysign(self.across.dot(tips.way(centre)));
        let turn = 1f64.copysign(tips.way(centre).cross(self.ends[1] - self.ends[0]));
        // Tips that are infinitely far away are on either side of any path.
        let conditions = if discs.is_strip() { 2..4 } else { 0..4 };
        // For an end, the disc that it is to lie in, if that is asked instead of its side of the tips' line.
        let mut in_disc = [None; 4];
        for condition in conditions.clone() {
            let [f, g] = self.factors(condition, centre, tips, [stretch, turn]);
            let mut holds = f.dot(g) < 0.0;
            if condition >= 2 && discs.concavity() > 0.0 {
                let (end, disc) =
                    (self.ends[condition - 2], (condition + usize::from(turn < 0.0)) % 2);
                let [f, g] = factors_of_side(discs, disc, centre, end);
                let is_near = (along(centre, 0.5) - end).square()
                    < 0.25 * stretch * stretch * (centre[1] - centre[0]).square();
                if f.dot(g) < 0.0 && is_near {
                    (in_disc[condition], holds) = (Some(disc), true);
                }
            }
            if !holds {
                return None;
            }
        }
        let (mut pieces, mut rest) = (SmallVec::<[Patch; 4]>::new(), *patch);
        for condition in conditions {
            let (places, error) =
                (generators(simd, &rest, frame), frame.error(rest.drift(), self.size));
            let error_of_way = frame.error(rest.drift(), 0.0);
            let (factors, errors) = match in_disc[condition] {
                Some(disc) => (
                    factors_of_side(discs, disc, places, self.ends[condition - 2].spread(simd)),
                    [error, if discs.is_strip() { error_of_way } else { error * discs.weight() }],
                ),
                None if discs.is_strip() => return None,
                None => (
                    self.factors(condition, places, tips, [stretch, turn]),
                    [error, 2.0 * error + tips.stretch * error_of_way],
                ),
            };
            let heights = heights(rest.count(), &[Condition::new(factors, errors)]);
            pieces.extend(Some(rest.above(&heights)?).filter(|piece| !piece.is_empty()));
            rest = rest.above(&heights.map(|height| -height)).filter(|rest| !rest.is_empty())?;
        }
        // Heights that are far from linear make pieces that overlap, so it is those that are measured.
        let left: f64 = pieces.iter().map(Patch::measure).sum();
        (left <= 0.875 * patch.measure()).then_some(pieces)
    }

    /// The f and g of the four conditions f·g < 0: one for each tip, and one for each end.
    #[inline(always)]
    fn factors<T: Real>(
        &self,
        condition: usize,
        places: [Vec2<T>; 2],
        tips: Tips,
        [stretch, turn]: [f64; 2],
    ) -> [Vec2<T>; 2] {
        let (way, kind) = (tips.way(places), places[0].x);
        let from = if condition < 2 { self.rims[condition] } else { self.ends[condition - 2] };
        let (from, across) = (from.like(kind), self.across.like(kind));
        let seen = (places[0] - from) + (places[1] - from);
        match condition {
            0 => [across, seen - way * stretch],
            1 => [-across, seen + way * stretch],
            2 => [way.left() * turn, -seen],
            _ => [way.left() * turn, seen],
        }
    }
}

/// The f and g of the condition f·g < 0 that a point is in one of a lune's discs. Those of the strip are half-planes.
#[inline(always)]
fn factors_of_side<T: Real>(
    discs: &Discs,
    disc: usize,
    places: [Vec2<T>; 2],
    point: Vec2<T>,
) -> [Vec2<T>; 2] {
    if discs.is_strip() {
        [places[disc] - point, places[1 - disc] - places[disc]]
    } else {
        discs.factors(disc, [places[0] - point, places[1] - point])
    }
}

/// The end of a site's segment, or going backwards its start, and then the vertices that the site goes on
/// to. A ring never ends.
fn path(segments: &[Segment], position: usize, backwards: bool) -> impl Iterator<Item = Point> {
    let turned = move |segment: Segment| if backwards { segment.reversed() } else { segment };
    let (mut position, mut last) = (position, turned(segments[position]).start());
    std::iter::from_fn(move || {
        let segment = turned(segments[position]);
        position = match backwards {
            true => position.checked_sub(1).unwrap_or(segments.len() - 1),
            false if position + 1 < segments.len() => position + 1,
            false => 0,
        };
        (std::mem::replace(&mut last, segment.end()) == segment.start()).then_some(last)
    })
}
