//! Shadows: convex sets of points that one obstacle blocks from every point of a source.
//!
//! The *source* is the hull of some corners. The obstacle is a path from p to q that keeps within a *band* between two
//! parallel lines, and the source lies wholly in front of that band. A point is a path with p = q.
//!
//! # The construction
//!
//! A point p blocks the generators v and x if the angle vpx is above θ. For the Gabriel disc θ = π/2, and every
//! neighbourhood with β ≥ 1 holds that disc. For a lens θ = π − arcsin β.
//!
//! 1. At the end p, take the corner c of the source that lies furthest out beyond p, as seen from p.
//! 2. The shadow's *side* at p is the ray from p that makes the angle θ with the way to c.
//! 3. The side at q is made likewise. The shadow is what lies behind the band and between the two sides.
//!
//! ```text
//!     side  \    x       shadow              /  side
//!            \  .                           /
//!       - - - \.- - - - - - - - - - - - - -/- -
//!          θ ( p_______/\______obstacle___q        the band
//!       - - -.'.- - - - - - - - - - - - - - - -
//!         .'   .
//!       c------v---------source---------+
//! ```
//!
//! # Why the shadow is blocked
//!
//! Let v be in the source and x in the shadow, so that the segment vx crosses the band. If that segment meets the path,
//! the common point lies between v and x, and blocks. Otherwise the segment passes outside one end, say p. No point of
//! the source lies further out than c, and x lies within the side. So the angle vpx is above θ, and p blocks.
//!
//! Every inequality is strict. So a shadow holds for open and closed rules alike, and never hides a point of the source
//! itself.

use fearless_simd::mask64x8;
use fearless_simd::prelude::*;
use seg_predicates::error_bound;

use crate::kernel::{Discs, Lanes, Outline, Real, Vec2, along, bounds, foot, largest, least};

/// The points x with `normal`·x < `offset`. No normal is longer than one in the taxicab norm.
#[derive(Clone, Copy)]
pub(crate) struct HalfPlane {
    pub(crate) normal: Vec2,
    pub(crate) offset: f64,
}

/// An intersection of three half-planes. A half-plane may be repeated, which is quicker than to count them.
#[derive(Clone, Copy)]
pub(crate) struct Shadow {
    planes: [HalfPlane; 3],
}

impl Shadow {
    /// The points whose first coordinate is below `x`.
    #[inline(always)]
    pub(crate) fn left_of(x: f64) -> Self {
        Self { planes: [HalfPlane { normal: Vec2::new(1.0, 0.0), offset: x }; 3] }
    }

    #[inline(always)]
    pub(crate) fn planes(&self) -> &[HalfPlane; 3] {
        &self.planes
    }

    /// Which of eight points the shadow is proved to hold. No coordinate that went into the points is above `size`.
    #[inline(always)]
    pub(crate) fn holds<S: Simd>(&self, points: Vec2<Lanes<S>>, size: f64) -> mask64x8<S> {
        let simd = points.x.simd;
        // The offsets already allow for the shadow's coordinates, and this allows for those of the points.
        let error = error_bound!("shadow: points that it holds", bounds::shadow(size));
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
    /// A point in the midst of the corners. It only steers which shadow is cast.
    centre: Vec2,
    /// The largest coordinate that went into the corners.
    size: f64,
    /// The cosine and the sine of θ − π/2.
    turn: [f64; 2],
}

impl<S: Simd> Source<S> {
    #[inline(always)]
    pub(crate) fn new(discs: &Discs, corners: Vec2<Lanes<S>>, centre: Vec2, size: f64) -> Self {
        Self { corners, centre, size, turn: discs.shadow_turn() }
    }

    #[inline(always)]
    pub(crate) fn is_for_lens(&self) -> bool {
        let [_, sine] = self.turn;
        sine > 0.0
    }

    /// The shadow of a whole segment if it faces the source, and otherwise the shadow of its nearest point.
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

    /// The shadow of a segment that starts at one of the source's corners, exactly, and runs along `way`. That corner
    /// is in the lanes that have a bit in `lanes`.
    ///
    /// The segment's start blocks the other corners as any point does, but does not block a generator at the start
    /// itself. There the segment blocks whenever it enters the neighbourhood. That is just the condition under which
    /// the start would block a generator at `corner` − `way`, so the corner is replaced by that point.
    #[inline(always)]
    pub(crate) fn behind_corner(&self, lanes: u64, corner: Vec2, way: Vec2) -> Option<Shadow> {
        let simd = self.corners.x.simd;
        let is_shared = mask64x8::from_bitmask(simd, lanes);
        let opposite = (corner - way).spread(simd);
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
        let normals = normal.spread(path.starts.x.simd);
        let heights = normals.dot(path.starts);
        // The part of the path between its leftmost and rightmost vertices serves as the obstacle.
        let leftness = normals.cross(path.starts);
        let (_, leftmost) = least(-leftness);
        let (_, rightmost) = least(leftness);
        let ends = [path.starts.lane(leftmost), path.starts.lane(rightmost)];
        self.behind(normal, ends, [heights.reduce_min(), heights.reduce_max()], path.size())
    }

    /// The shadow of a path between two ends, the first of which is to the left of `normal`. The path keeps between the
    /// heights `back` and `front` along that normal, and no coordinate that went into it is above `size`.
    ///
    /// # Rounding
    ///
    /// A height is off by at most δ/2, as [`bounds::shadow`] derives, and every offset is lowered by 2δ. Any normal is
    /// a valid choice for a half-plane, so a normal's error counts only where it sets the angle θ.
    ///
    /// To find a side's slope, each corner is moved by 2δ along the band and across it, in the way that narrows the
    /// shadow. The heights of the corner and of the end use up δ of that. The other δ is 8u of any length, which covers
    /// the division, the turn for a lens, and the rounding of the side's normal.
    #[inline(always)]
    fn behind(
        &self,
        normal: Vec2,
        ends: [Vec2; 2],
        [back, front]: [f64; 2],
        size: f64,
    ) -> Option<Shadow> {
        let simd = self.corners.x.simd;
        let error = error_bound!("shadow: its sides", bounds::shadow(size.larger(self.size)));
        let heights = normal.spread(simd).dot(self.corners);
        if !heights.simd_gt(front + 2.0 * error).all_true() {
            return None;
        }
        let mut planes = [HalfPlane { normal, offset: back - error }; 3];
        for (side, end, outwards) in [(1, ends[0], normal.left()), (2, ends[1], -normal.left())] {
            // The corner that is furthest out has the greatest slope, as seen from the end.
            let beyond = outwards.spread(simd).dot(self.corners) + (error - outwards.dot(end));
            let in_front = heights - normal.dot(end) - heights.like(error).with_sign_of(beyond);
            let slope = (beyond / in_front).reduce_max();

            // The side's normal is the way to that corner, turned outwards by θ − π/2.
            let [cos, sin] = self.turn;
            let (ahead, aside) = (cos - slope * sin, slope * cos + sin);
            let normal = (normal * ahead + outwards * aside) * (1.0 / (ahead.abs() + aside.abs()));
            let plane = HalfPlane { normal, offset: normal.dot(end) - error };

            // A side that does not run back behind the band cuts nothing off.
            planes[side] = std::hint::select_unpredictable(aside > 0.0, plane, planes[0]);
        }
        Some(Shadow { planes })
    }
}

/// A vector scaled to a taxicab length of one. Zero stays zero.
#[inline(always)]
fn normalised(vector: Vec2) -> Vec2 {
    vector * 1.0.over(vector.x.abs() + vector.y.abs())
}
