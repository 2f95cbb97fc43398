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

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use seg_index::chains::ChainIndex;
use seg_predicates::{Point, Segment};
use smallvec::SmallVec;

use super::Blocker;
use super::cut::{Condition, generators, heights};
use crate::engine::kernel::{Discs, Real, Tips, Vec2, along, largest, local};
use crate::engine::obstacles::Obstacles;
use crate::engine::search::{Frame, MOST_VERTICES, Patch};

/// How many segments of a blocker's path are followed each way.
const PATH_REACH: u32 = 24;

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
    let around =
        |strip: Strip| dispatch!(scene.level, simd => strip.around(simd, patch, frame, tips));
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

    /// As much of the path through a blocker as lies well between the tips of two generators, unless
    /// that is just the blocker.
    fn of_path(
        index: &ChainIndex<'_>,
        origin: Point,
        places: [Vec2; 2],
        tips: Tips,
        blocker: &Blocker,
    ) -> Option<Self> {
        let (middle, across) = (along(places, 0.5), tips.way(places));
        let height = |vertex: &Vec2| across.dot(*vertex - middle);
        let most = 0.45 * tips.stretch * across.square();
        let place = blocker.place.map(|[chain, position]| [index.chain(chain).site(), position])?;
        let [behind, ahead] = [true, false].map(|backwards| {
            let path =
                path(index, place, blocker.segment, backwards).map(|vertex| local(vertex, origin));
            path.take_while(|vertex| height(vertex).abs() < most).collect::<SmallVec<[Vec2; 32]>>()
        });
        // The two ways are joined only if both have their end of the blocker.
        if behind.len() * ahead.len() <= 1 {
            return None;
        }
        let extremes = |key: &dyn Fn(&Vec2) -> f64| {
            let (vertices, order) =
                (behind.iter().chain(&ahead), |a: &&Vec2, b: &&Vec2| key(a).total_cmp(&key(b)));
            Some([*vertices.clone().min_by(order)?, *vertices.max_by(order)?])
        };
        let bearing =
            |vertex: &Vec2| across.cross(*vertex - middle).over((*vertex - middle).length());
        let size = largest(&behind).max(largest(&ahead));
        Some(Self { ends: extremes(&bearing)?, across, rims: extremes(&height)?, size })
    }

    #[inline(always)]
    fn around<S: Simd>(
        &self,
        simd: S,
        patch: &Patch,
        frame: &Frame,
        tips: Tips,
    ) -> Option<SmallVec<[Patch; 4]>> {
        let centre = frame.generators(patch.centre());
        let stretch = tips.stretch.copysign(self.across.dot(tips.way(centre)));
        let turn = 1f64.copysign(tips.way(centre).cross(self.ends[1] - self.ends[0]));
        for condition in 0..4 {
            let [f, g] = self.factors(condition, centre, tips, [stretch, turn]);
            if f.dot(g) >= 0.0 {
                return None;
            }
        }
        let (mut pieces, mut rest) = (SmallVec::new(), *patch);
        for condition in 0..4 {
            let factors =
                self.factors(condition, generators(simd, &rest, frame), tips, [stretch, turn]);
            let error = frame.error(rest.drift(), self.size);
            let errors = [error, 2.0 * error + tips.stretch * frame.error(rest.drift(), 0.0)];
            let heights = heights(rest.count(), &[Condition::new(factors, errors)]);
            pieces.extend(Some(rest.above(&heights)?).filter(|piece| !piece.is_empty()));
            rest = rest.above(&heights.map(|height| -height)).filter(|rest| !rest.is_empty())?;
        }
        (pieces.is_empty() || rest.measure() > patch.measure() / 8.0).then_some(pieces)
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

/// A segment's end, or going backwards its start, and then a few more vertices of its site's path.
fn path(
    index: &ChainIndex<'_>,
    [site, position]: [u32; 2],
    from: Segment,
    backwards: bool,
) -> impl Iterator<Item = Point> {
    let turned = move |segment: Segment| if backwards { segment.reversed() } else { segment };
    let mut last = turned(from).start();
    (0..=PATH_REACH).map_while(move |step| {
        let position =
            if backwards { position.checked_sub(step) } else { position.checked_add(step) };
        let segment = turned(index.part(site, position?)?.segment);
        (std::mem::replace(&mut last, segment.end()) == segment.start()).then_some(last)
    })
}

/// Halves on either side of the line along which a long lune keeps its aim at a blocker, if its aim
/// varies enough in the patch for that to be nearly straight. Whatever lies ahead blocks a band along
/// such a line, and so patches of that shape need far fewer cuts than square ones. This only steers.
pub(crate) fn halves_along_aim(
    patch: &Patch,
    discs: &Discs,
    frame: &Frame,
    blocker: Segment,
) -> Option<[Patch; 2]> {
    if discs.concavity() <= 8.0 {
        return None;
    }
    let ([c1, c2], ends) = (frame.generators(patch.centre()), frame.ends(blocker));
    let point = along(ends, discs.figure([c1, c2]).deepest(ends).0);
    let (mut heights, mut spread, mut bend) = ([0.0; MOST_VERTICES], 0.0, 0.0);
    for (height, t) in heights.iter_mut().zip(patch.vertices()) {
        let [v1, v2] = frame.generators(t);
        *height = 2.0 * ((v2 - c2).dot(c2 - point) - (v1 - c1).dot(c1 - point));
        spread = height.abs().larger(spread);
        bend = ((v2 - c2).square() - (v1 - c1).square()).abs().larger(bend);
    }
    if spread > 4.0 * bend + (c2 - c1).square() / 256.0 { patch.parted(&heights) } else { None }
}
