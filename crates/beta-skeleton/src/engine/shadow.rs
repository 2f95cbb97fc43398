//! Shadows: convex sets of points that an obstacle blocks from every point of a source.
//!
//! ```text
//!          \      shadow      /     The obstacle is a path from p to q, or one point. Its shadow is
//!    side   \________________/      what lies behind it and between two sides. A side is turned as
//!           p    obstacle    q      far as the source's corner that is furthest out beyond that end
//!         .                   .     makes it, and for a lens further.
//!       +-----------------------+
//!       |         source        |
//! ```
//!
//! Every inequality is strict, so a shadow holds for open and closed rules alike, and never hides a
//! point of the source itself. `docs/proofs.md` has the proof.

use fearless_simd::mask64x8;
use fearless_simd::prelude::*;

use crate::kernel::{Discs, Lanes, Outline, Real, Vec2, along, bounds, foot, largest, least};

/// The points x with `normal`·x < `offset`. No normal is longer than one in the taxicab norm.
#[derive(Clone, Copy)]
pub(crate) struct HalfPlane {
    pub(crate) normal: Vec2,
    pub(crate) offset: f64,
}

/// An intersection of three half-planes. One may be repeated, which is quicker than to count them.
#[derive(Clone, Copy)]
pub(crate) struct Shadow {
    planes: [HalfPlane; 3],
}

impl Shadow {
    #[inline(always)]
    pub(crate) fn planes(&self) -> &[HalfPlane; 3] {
        &self.planes
    }

    /// Which of some points it is proved to hold, if no coordinate is above `size`.
    #[inline(always)]
    pub(crate) fn holds<S: Simd>(&self, points: Vec2<Lanes<S>>, size: f64) -> mask64x8<S> {
        let (simd, error) = (points.x.simd, bounds::shadow(size));
        let mut holds = mask64x8::splat(simd, true);
        for HalfPlane { normal, offset } in self.planes() {
            holds &= normal.spread(simd).dot(points).simd_lt(offset - error);
        }
        holds
    }
}

/// The hull of up to eight points, from which shadows are cast.
pub(crate) struct Source<S: Simd> {
    pub(crate) corners: Vec2<Lanes<S>>,
    /// A point in the midst of them.
    centre: Vec2,
    /// The largest coordinate that went into the corners.
    size: f64,
    turn: [f64; 2],
}

impl<S: Simd> Source<S> {
    #[inline(always)]
    pub(crate) fn new(discs: &Discs, corners: Vec2<Lanes<S>>, centre: Vec2, size: f64) -> Self {
        Self { corners, centre, size, turn: discs.shadow_turn() }
    }

    #[inline(always)]
    pub(crate) fn is_for_lens(&self) -> bool {
        self.turn[1] > 0.0
    }

    /// The shadow of a segment if it faces the source, and otherwise that of its nearest point.
    #[inline(always)]
    pub(crate) fn behind_segment(&self, ends: [Vec2; 2]) -> Option<Shadow> {
        let t = foot(ends, self.centre);
        if (self.is_for_lens() || (0.0 < t && t < 1.0))
            && let Some(shadow) = self.behind_wall(ends)
        {
            return Some(shadow);
        }
        self.behind_point(ends, t)
    }

    /// The shadow of a segment's point at a parameter.
    #[inline(always)]
    pub(crate) fn behind_point(&self, ends: [Vec2; 2], t: f64) -> Option<Shadow> {
        let point = along(ends, t);
        let normal = normalised(self.centre - point);
        self.behind(normal, [point; 2], [normal.dot(point); 2], largest(&ends))
    }

    /// The shadow of a segment that starts at one of the source's corners, exactly, and runs this way.
    ///
    /// That point blocks the other corners as any point does. It does not block itself, but there the
    /// segment does, just as the point would block a corner that lay the opposite way.
    #[inline(always)]
    pub(crate) fn behind_corner(&self, lanes: u64, corner: Vec2, way: Vec2) -> Option<Shadow> {
        let simd = self.corners.x.simd;
        let (is_shared, opposite) =
            (mask64x8::from_bitmask(simd, lanes), (corner - way).spread(simd));
        let corners = Vec2::new(
            is_shared.select(opposite.x, self.corners.x),
            is_shared.select(opposite.y, self.corners.y),
        );
        let size = self.size + way.size();
        let normal = normalised(normalised(self.centre - corner) - normalised(way));
        Self { corners, size, ..*self }.behind(normal, [corner; 2], [normal.dot(corner); 2], size)
    }

    /// The shadow of a whole segment, if the source is on one side of its line.
    #[inline(always)]
    pub(crate) fn behind_wall(&self, [start, end]: [Vec2; 2]) -> Option<Shadow> {
        let faces_left = (end - start).cross(self.centre - start) > 0.0;
        let ends = if faces_left { [start, end] } else { [end, start] };
        let normal = normalised((ends[1] - ends[0]).left());
        let (a, b) = (normal.dot(start), normal.dot(end));
        self.behind(normal, ends, [a.smaller(b), a.larger(b)], largest(&ends))
    }

    /// The shadow of a path, if the source lies further in some direction than all of it.
    #[inline(always)]
    pub(crate) fn behind_path(&self, path: &Outline<S>, towards_source: Vec2) -> Option<Shadow> {
        let normal = normalised(towards_source);
        let (heights, sides) = {
            let normal = normal.spread(path.starts.x.simd);
            (normal.dot(path.starts), normal.cross(path.starts))
        };
        let ends = [path.starts.lane(least(-sides).1), path.starts.lane(least(sides).1)];
        self.behind(normal, ends, [heights.reduce_min(), heights.reduce_max()], path.size())
    }

    /// The shadow of a path between two ends, the first to the left of `normal`, that keeps between the
    /// heights `back` and `front` along it.
    #[inline(always)]
    fn behind(
        &self,
        normal: Vec2,
        ends: [Vec2; 2],
        [back, front]: [f64; 2],
        size: f64,
    ) -> Option<Shadow> {
        let (simd, error) = (self.corners.x.simd, bounds::shadow(size.larger(self.size)));
        let heights = normal.spread(simd).dot(self.corners);
        if !heights.simd_gt(front + 2.0 * error).all_true() {
            return None;
        }
        let mut planes = [HalfPlane { normal, offset: back - error }; 3];
        for (side, end, outwards) in [(1, ends[0], normal.left()), (2, ends[1], -normal.left())] {
            let beyond = outwards.spread(simd).dot(self.corners) + (error - outwards.dot(end));
            let heights = heights - normal.dot(end) - heights.like(error).with_sign_of(beyond);
            let (slope, [cos, sin]) = ((beyond / heights).reduce_max(), self.turn);
            let (ahead, aside) = (cos - slope * sin, slope * cos + sin);
            let normal = (normal * ahead + outwards * aside) * (1.0 / (ahead.abs() + aside.abs()));
            let plane = HalfPlane { normal, offset: normal.dot(end) - error };
            planes[side] = std::hint::select_unpredictable(aside > 0.0, plane, planes[0]);
        }
        Some(Shadow { planes })
    }
}

#[inline(always)]
fn normalised(vector: Vec2) -> Vec2 {
    vector * 1.0.over(vector.x.abs() + vector.y.abs())
}
