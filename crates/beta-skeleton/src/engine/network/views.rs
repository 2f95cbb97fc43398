//! The shadows of a few segments, all cast at once, and the parts of other segments that they leave in view.
//!
//! A shadow is an intersection of three half-planes n·(x − p) < 0. It is one of three kinds, which
//! [`shadow`](crate::engine::shadow) describes for any source. The source here runs from a to b.
//!
//! | Kind | Half-planes |
//! |---|---|
//! | A point p | (a − p)·(x − p) < 0 and (b − p)·(x − p) < 0 |
//! | A neighbour that leaves a in the direction d | −d·(x − a) < 0 and (b − a)·(x − a) < 0 |
//! | A *wall* from p to q, with the source in front | x is behind the wall, and a side at each of p and q |
//!
//! ```text
//!          \     shadow     /
//!           p--------------q           The source is at least h in front of the wall, and at most k beyond p.
//!         .'      h                    The side at p is at right angles to the way from p to the place c that has
//!       c    a=======b                 just those two measures.
//!        k
//! ```
//!
//! Take v on the source and x in a wall's shadow. If either lies beyond p, the side there makes the angle vpx obtuse,
//! and p blocks. So it is for q. Otherwise the segment vx crosses the wall.
//!
//! A shadow is convex, so it hides an interval of any segment. A view's range is cut back by each interval that covers
//! one of its ends.

use fearless_simd::prelude::*;
use fearless_simd::{mask32x8, u32x8};
use seg_index::chains::WIDTH;
use seg_predicates::error_bound;

use super::frames::{Block, Frames, LEAST_SIZE, Places, Singles, error_of_coordinates, fused};
use super::junctions::Neighbour;

/// A range is kept in whole steps of one over this number, rounded outwards. It is a power of two, so that is exact.
const STEPS: u16 = 1 << 15;

/// An even number that is above every step.
const NEIGHBOUR: u16 = STEPS + 2;

/// A lone segment that a source may see.
#[derive(Clone, Copy)]
pub(in crate::engine) struct View {
    pub(in crate::engine) chain: u32,
    /// The ends of its range. A neighbour has no range, and has [`NEIGHBOUR`] plus the two ends that meet instead.
    steps: [u16; 2],
}

impl View {
    #[inline(always)]
    pub(super) fn of_neighbour(chain: u32, neighbour: &Neighbour) -> Self {
        let ends = [neighbour.source_end, neighbour.shared_end];
        Self { chain, steps: [NEIGHBOUR + u16::from(ends[0]), NEIGHBOUR + u16::from(ends[1])] }
    }

    /// If the segment shares an end with the source, which end of the source that is, and which of the segment.
    #[inline]
    pub(in crate::engine) fn shared_ends(self) -> Option<[usize; 2]> {
        (self.steps[0] >= NEIGHBOUR)
            .then_some([usize::from(self.steps[0] % 2), usize::from(self.steps[1] % 2)])
    }

    /// A range of the segment's parameter, outside which it is hidden from the source.
    #[inline]
    pub(in crate::engine) fn range(self) -> [f64; 2] {
        let [first, last] = if self.shared_ends().is_some() { [0, STEPS] } else { self.steps };
        [f64::from(first) / f64::from(STEPS), f64::from(last) / f64::from(STEPS)]
    }
}

/// Up to eight segments whose shadows are to be cast. Any more are left out, which only hides less.
#[derive(Default)]
pub(super) struct Shadows {
    /// A neighbour starts at the end that it shares.
    segments: Block,
    numbers: [u32; WIDTH],
    count: usize,
    /// For each end of the source, a bit for each segment that shares it.
    at_ends: [u64; 2],
}

/// A half-plane `normal`·(x − `point`) < 0 in each lane.
#[derive(Clone, Copy)]
struct HalfPlanes<S: Simd> {
    normal: Places<S>,
    point: Places<S>,
}

impl<S: Simd> HalfPlanes<S> {
    /// These half-planes in the lanes of a mask, and others elsewhere.
    #[inline(always)]
    fn or(self, mask: mask32x8<S>, others: Self) -> Self {
        Self {
            normal: select(mask, self.normal, others.normal),
            point: select(mask, self.point, others.point),
        }
    }
}

#[inline(always)]
fn select<S: Simd>(mask: mask32x8<S>, chosen: Places<S>, other: Places<S>) -> Places<S> {
    Places { x: mask.select(chosen.x, other.x), y: mask.select(chosen.y, other.y) }
}

impl Shadows {
    /// Adds a segment that has set the depth of a sector, unless it is there already.
    #[inline(always)]
    pub(super) fn add_blocker(&mut self, number: u16, ends: [[f32; 2]; 2]) {
        if !self.numbers[..self.count].contains(&number.into()) {
            self.push(number, ends);
        }
    }

    #[inline(always)]
    pub(super) fn add_neighbour(&mut self, neighbour: &Neighbour, ends: [[f32; 2]; 2]) {
        self.at_ends[usize::from(neighbour.source_end) % 2] |=
            u64::from(self.count < WIDTH) << self.count;
        self.push(neighbour.number, ends);
    }

    #[inline(always)]
    fn push(&mut self, number: u16, ends: [[f32; 2]; 2]) {
        if self.count < WIDTH {
            self.segments.set(self.count, ends);
            self.numbers[self.count] = number.into();
            self.count += 1;
        }
    }

    /// Casts the shadows from a source, whose frame is in every lane. No coordinate of any place is above `size`.
    #[inline(always)]
    pub(super) fn cast<S: Simd>(&self, frame: &Frames<S>, size: f32) -> Cast<'_, S> {
        let simd = frame.half_length.simd;
        let (zero, one) = (Singles::splat(simd, 0.0), Singles::splat(simd, 1.0));
        let delta = error_of_coordinates(size);
        let start = frame.coordinates(self.segments.ends(simd, 0));
        let end = frame.coordinates(self.segments.ends(simd, 1));
        let way = end - start;
        let squared_length = way.dot(way) + LEAST_SIZE * LEAST_SIZE;
        let foot = -start.dot(way) / squared_length;

        // 1. The shadow of the nearest point to the source's middle, or of the end that a neighbour shares.
        let at_a = mask32x8::from_bitmask(simd, self.at_ends[0]);
        let at_b = mask32x8::from_bitmask(simd, self.at_ends[1]);
        let point = start.moved(way, (at_a | at_b).select(zero, foot.max(0.0).min(1.0)));
        let to_a = Places { x: -frame.half_length - point.x, y: -point.y };
        let to_b = Places { x: frame.half_length - point.x, y: -point.y };
        let of_a = HalfPlanes { normal: select(at_a, start - end, to_a), point };
        let of_b = HalfPlanes { normal: select(at_b, start - end, to_b), point };

        // 2. The shadow of a wall. Its measures are taken along the computed direction, and across it. They come from
        //    two points, each within δ/√2 of the true one, and the wall's other end is as far from that line again.
        let along = way.times(one / squared_length.sqrt());
        let leftness = fused(start.x, along.y, -start.y * along.x);
        let side = one.copysign(-leftness);
        let forwards = Places { x: along.y * side, y: -along.x * side };
        // No test needs this margin: it changes a normal by no more than step 3 allows for, and a wall that is this near
        // to the source has so short a normal that it hides nothing.
        let error = 2.0 * delta;
        let height = leftness.abs() - (frame.half_length * along.y).abs() - error;
        let reach = (frame.half_length * along.x).abs() + error;
        let front = forwards.times(height);
        let beyond_start = (reach + start.dot(along)).max(0.0);
        let beyond_end = (reach - end.dot(along)).max(0.0);
        let is_wall = !(at_a | at_b)
            & foot.simd_gt(0.0)
            & foot.simd_lt(1.0)
            & height.simd_gt(0.0)
            & squared_length.simd_gt(delta * delta);

        let planes = [
            HalfPlanes { normal: front.moved(along, -beyond_start), point: start }
                .or(is_wall, of_a),
            HalfPlanes { normal: front.moved(along, beyond_end), point: end }.or(is_wall, of_b),
            HalfPlanes { normal: front, point: start }.or(is_wall, of_b),
        ];

        // 3. The normal n and the way x − p are each within δ in each component. So the product is within δ times their
        //    taxicab lengths, plus 2δ². Twice that also covers the rounding of the products, and of the parameter at which
        //    they pass zero. The term for x is added when x is known.
        let error = error_bound!("network: sides of a shadow", 2.0 * delta);
        let mut cast = Cast { shadows: self, normals: [start; 3], offsets: [zero; 3], error };
        for (side, HalfPlanes { normal, point }) in planes.into_iter().enumerate() {
            let lengths = normal.taxicab() + point.taxicab() + 2.0 * delta;
            cast.normals[side] = normal;
            cast.offsets[side] = fused(lengths, error, -normal.dot(point));
        }
        cast
    }
}

/// The shadows of a source, one in each lane. Each has three sides, and holds the x for which
/// `normal`·x + `offset` + `error` · |x| is negative on all of them.
pub(super) struct Cast<'a, S: Simd> {
    shadows: &'a Shadows,
    normals: [Places<S>; 3],
    offsets: [Singles<S>; 3],
    error: f32,
}

/// What is left in view of eight segments.
pub(super) struct Unhidden {
    /// A bit for each segment of which anything is left.
    pub(super) lanes: u64,
    steps: [[u32; WIDTH]; 2],
}

impl Unhidden {
    #[inline(always)]
    pub(super) fn view(&self, lane: usize, chain: u32) -> View {
        View {
            chain,
            steps: [self.steps[0][lane % WIDTH] as u16, self.steps[1][lane % WIDTH] as u16],
        }
    }
}

impl<S: Simd> Cast<'_, S> {
    /// Clips up to eight segments, which have these numbers, by the shadows of the others.
    #[inline(always)]
    pub(super) fn clip(&self, frame: &Frames<S>, segments: &Block, numbers: &[u16]) -> Unhidden {
        let simd = frame.half_length.simd;
        let start = frame.coordinates(segments.ends(simd, 0));
        let end = frame.coordinates(segments.ends(simd, 1));
        let way = end - start;
        let error = start.taxicab().max(end.taxicab()) * self.error;
        let mut number_lanes = [0; WIDTH];
        for (lane, &number) in number_lanes.iter_mut().zip(numbers) {
            *lane = number.into();
        }
        let number_lanes = u32x8::load_array(simd, number_lanes);

        let (mut first, mut last) = (Singles::splat(simd, 0.0), Singles::splat(simd, 1.0));
        // The neighbours come last in the list, and cut most from the ends.
        for shadow in (0..self.shadows.count.min(WIDTH)).rev() {
            // The shadow hides the parameters between these two.
            let (mut low, mut high) = (Singles::splat(simd, -1.0), Singles::splat(simd, 2.0));
            for (normals, offsets) in self.normals.iter().zip(&self.offsets) {
                let normal = normals.lane(shadow);
                let at_start =
                    fused(start.x, normal.x, fused(start.y, normal.y, error + offsets[shadow]));
                let rise = way.dot(normal);
                let ratio = at_start / (rise.abs() + f32::MIN_POSITIVE);
                let is_rising = rise.simd_gt(0.0);
                high = high.min(is_rising.select(-ratio, high));
                low = low.max(is_rising.select(low, ratio));
            }
            let is_other = number_lanes.simd_ne(self.shadows.numbers[shadow]);
            first = (is_other & low.simd_lt(first)).select(first.max(high), first);
            last = (is_other & high.simd_gt(last)).select(last.min(low), last);
        }
        let steps = f32::from(STEPS);
        let (first_step, last_step): (u32x8<S>, u32x8<S>) =
            ((first * steps).to_int(), (last.max(0.0) * steps).ceil().to_int());
        Unhidden {
            lanes: first.simd_le(last).to_bitmask() & ((1 << numbers.len()) - 1),
            steps: [first_step.to_array(), last_step.to_array()],
        }
    }
}
