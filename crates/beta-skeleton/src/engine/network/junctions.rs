//! The segments that share an end with a source, and the directions that they leave open there.
//!
//! Let a third segment leave the source's end a in the direction d, and let x lie beyond a, outside the source's slab.
//! Then a itself blocks x from every other point of the source. From a, the segment blocks x if d·(x − a) > 0.
//!
//! ```text
//!              \ wedge |                |
//!               \      |      slab      |
//!                `.    |                |
//!                  `-. a================b          A street that bends down at a leaves a wedge open above it.
//!           d   _.-'   |                |
//!           <--'       |                |
//! ```
//!
//! So if d points outwards, all that is left beyond a is a wedge on each side of the source. A wedge's *slope* is how
//! far it reaches beyond the slab for each unit of height. It is zero on the side to which the street bends.

use fearless_simd::prelude::*;
use seg_index::chains::{Branch, WIDTH};
use seg_predicates::{Point, error_bound};

use super::frames::{Block, Frames, LEAST_SIZE, ROUNDOFF, Singles};
use crate::kernel::{Boxes, set_bits};

/// The most segments that may share an end with one source.
const MOST_NEIGHBOURS: usize = 8;

/// A leaf counts as a part of a network if at least this many of its segments share an end with another of them.
const LEAST_JOINED: u32 = 3;

/// A direction counts as outwards only if it is this far from the source's normal. That is far more than rounding could
/// turn a direction that is not outwards.
const SMALL_ANGLE: f32 = 1.0 / 1024.0;

/// The bits 9i, which stand for each segment paired with itself.
const DIAGONAL: u64 = 0x8040_2010_0804_0201;

/// Whether enough of a leaf's segments meet each other for a packet to be worth its while. This only steers.
#[inline(always)]
pub(super) fn is_in_network<S: Simd>(simd: S, leaf: &Branch) -> bool {
    let Boxes([starts, ends]) = Boxes::new(simd, leaf, Point::ORIGIN);
    let mut joined = 0;
    for lane in 0..leaf.child_count() {
        for end in [starts.lane(lane), ends.lane(lane)] {
            let is_shared = starts.x.simd_eq(end.x) & starts.y.simd_eq(end.y)
                | ends.x.simd_eq(end.x) & ends.y.simd_eq(end.y);
            joined |= is_shared.to_bitmask() & !(1 << lane);
        }
    }
    let are_segments = starts.x.simd_ne(ends.x) | starts.y.simd_ne(ends.y);
    (joined & are_segments.to_bitmask()).count_ones() >= LEAST_JOINED
}

/// A segment that shares an end with a source.
#[derive(Clone, Copy, Default)]
pub(super) struct Neighbour {
    /// The segment's number among those that the packet has visited.
    pub(super) number: u16,
    /// Which of the source's ends it shares, and which of its own.
    pub(super) source_end: u8,
    pub(super) shared_end: u8,
}

/// The neighbours of eight sources.
pub(super) struct Junctions {
    neighbours: [[Neighbour; MOST_NEIGHBOURS]; WIDTH],
    counts: [usize; WIDTH],
    /// A bit for each source that a neighbour runs along for a part of its length.
    overlapped: u64,
    /// For each end, the least slope so far above the source and below it. It is infinite if all is open.
    slopes: [[[f32; WIDTH]; 2]; 2],
}

impl Junctions {
    #[inline(always)]
    pub(super) fn new() -> Self {
        let slopes = [[[f32::INFINITY; WIDTH]; 2]; 2];
        Self { neighbours: Default::default(), counts: [0; WIDTH], overlapped: 0, slopes }
    }

    /// Adds the neighbours that the sources have in a leaf. Each leaf comes with its places, and `first_number` is the
    /// number of the other leaf's first segment.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        frames: &Frames<S>,
        (sources, source_places): (&Branch, &Block),
        (others, other_places): (&Branch, &Block),
        first_number: usize,
    ) {
        // Equal points have equal places. The bit 8i + j stands for source i and the other leaf's segment j.
        let simd = frames.half_length.simd;
        let (starts, ends) = (other_places.ends(simd, 0).x, other_places.ends(simd, 1).x);
        let mut pairs = 0;
        for source in 0..WIDTH {
            let ([a, _], [b, _]) = (source_places.end(source, 0), source_places.end(source, 1));
            let may_share =
                starts.simd_eq(a) | ends.simd_eq(a) | starts.simd_eq(b) | ends.simd_eq(b);
            pairs |= may_share.to_bitmask() << (WIDTH * source);
        }
        if std::ptr::eq(sources, others) {
            pairs &= !DIAGONAL;
        }

        let point = |leaf: &Branch, lane: usize, end: usize| {
            let [xs, ys] = &leaf.diagonals()[end % 2];
            [xs[lane], ys[lane]]
        };
        for pair in set_bits(pairs) {
            let (source, other) = (pair / WIDTH % WIDTH, pair % WIDTH);
            // The bit 2i + j says that the source's end i is the other's end j.
            let mut shared = 0u32;
            for ends in 0..4 {
                let ([x, y], [other_x, other_y]) =
                    (point(sources, source, ends / 2), point(others, other, ends % 2));
                shared |= u32::from((x == other_x) & (y == other_y)) << ends;
            }
            if shared == 0 || other >= others.child_count() {
                continue;
            }
            let ends = shared.trailing_zeros() as usize;
            let (source_end, shared_end) = (ends / 2 % 2, ends % 2);
            let (from, to) =
                (point(others, other, shared_end), point(others, other, 1 - shared_end));
            let (x, y) = ((to[0] - from[0]) as f32, (to[1] - from[1]) as f32);
            let axis = [frames.axis.x[source], frames.axis.y[source]];
            let outwards = (x * axis[0] + y * axis[1]) * [-1.0, 1.0][source_end];
            let upwards = y * axis[0] - x * axis[1];
            self.narrow_wedges(source, source_end, outwards, upwards);
            let runs_along = upwards.abs() < -outwards * SMALL_ANGLE;
            self.overlapped |= u64::from(runs_along & shared.is_power_of_two()) << source;

            self.neighbours[source][self.counts[source] % MOST_NEIGHBOURS] = Neighbour {
                number: (first_number + other) as u16,
                source_end: source_end as u8,
                shared_end: shared_end as u8,
            };
            self.counts[source] += 1;
        }
    }

    /// Takes note that a segment leaves one end of a source, in a direction with these components in the source's frame.
    #[inline(always)]
    fn narrow_wedges(&mut self, source: usize, end: usize, outwards: f32, upwards: f32) {
        let is_outwards = outwards > SMALL_ANGLE * upwards.abs() + LEAST_SIZE;
        let rise = upwards / if is_outwards { outwards } else { 1.0 };
        let penalty = if is_outwards { 0.0 } else { f32::INFINITY };
        for (slopes, slope) in self.slopes[end].iter_mut().zip([penalty - rise, penalty + rise]) {
            slopes[source] = if slope < slopes[source] { slope } else { slopes[source] };
        }
    }

    /// Slopes that are not below the true ones, for one end's wedges above the sources and below them. They are not
    /// negative, and mean nothing if they are one or more.
    #[inline(always)]
    pub(super) fn slopes<S: Simd>(&self, simd: S, end: usize) -> [Singles<S>; 2] {
        // The two components of a direction are each within 4u of its taxicab length. For a slope from −1 to 1, that
        // length is at most twice the outward component, and so the slope is within 17u.
        let error = error_bound!("network: slope of a wedge", 32.0 * ROUNDOFF);
        let [above, below] = &self.slopes[end];
        [
            (Singles::load_array_ref(simd, above) + error).max(0.0),
            (Singles::load_array_ref(simd, below) + error).max(0.0),
        ]
    }

    /// A bit for each source whose neighbours all fit in its list, and of which none overlaps it. Walls that lie along each
    /// other hide much more than their ends do, and a walk finds that out.
    #[inline(always)]
    pub(super) fn sources_that_suit(&self) -> u64 {
        let mut fit = 0;
        for (source, &count) in self.counts.iter().enumerate() {
            fit |= u64::from(count <= MOST_NEIGHBOURS) << source;
        }
        fit & !self.overlapped
    }

    /// The neighbours of a source that [suits](Self::sources_that_suit).
    #[inline(always)]
    pub(super) fn neighbours(&self, source: usize) -> &[Neighbour] {
        &self.neighbours[source][..self.counts[source]]
    }
}
