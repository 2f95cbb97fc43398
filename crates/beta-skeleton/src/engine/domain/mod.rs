//! A domain: the pairs of generators on two segments that are still to be searched.
//!
//! # Terms
//!
//! - The two segments are the *sides* 0 and 1. Their generators have the parameters t1 and t2, from 0 to 1.
//! - A [`Patch`] is a convex polygon of (t1, t2). It is rounded, and cuts shrink it.
//! - A [`Span`] is the part of one segment in which its generator may lie. It is exact: its ends are vertices of sites,
//!   and each end is either included or left out.
//!
//! A [`Domain`] holds the generators that lie in both its spans, and whose parameters its patch stands for.
//!
//! # Why a patch is not enough
//!
//! A neighbourhood never holds its own generators. So where a third site touches a segment at a vertex p, the generator
//! p may be free although every generator near it is blocked by p. No cut with an error bound can tell those apart. The
//! domain is therefore [split](Domain::split_at) into the point and the open spans beside it:
//!
//! ```text
//!                 | third site
//!                 |
//!     [-----------p-----------]      ->      [-----------)   [p]   (-----------]
//! ```
//!
//! The three spans make up the old one exactly. In each of them the touching site blocks by a condition on directions
//! alone, which does not fade near p. `certify/rays.rs` cuts by those conditions.

mod halves;
mod patch;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use seg_index::Part;
use seg_predicates::{Point, Segment, SegmentPoint, Sign, lies_on};

use crate::exact::square::Cell;
use crate::generators::{Generators, Spot};
use crate::kernel::{Product, Vec2};
pub(crate) use patch::{Heights, MOST_VERTICES, Patch};

/// A vertex is near a patch if it is outside the patch's range by at most this part of that range. Further off, plain
/// cuts do not fade, and a split would only make more domains.
const NEAR_PATCH: f64 = 1.0 / 16.0;

/// Where one generator may be: a part of its segment between two vertices, or a single vertex.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    /// It runs in the direction of the whole segment.
    pub(crate) segment: Segment,
    /// Whether its start is left out, and whether its end is.
    pub(crate) is_open: [bool; 2],
    /// If the span is a single vertex, the rounded parameter of that vertex on the whole segment.
    parameter: f64,
}

/// The generators that are in two spans, and whose parameters a patch stands for.
#[derive(Clone, Copy)]
pub(crate) struct Domain {
    /// The two whole segments. The patch's parameters are along these, and not along the spans.
    pub(crate) parts: [Part; 2],
    pub(crate) spans: [Span; 2],
    pub(crate) patch: Patch,
    /// A side whose span lies along a third site. Its generator can be free only at the foot of the other generator.
    pub(crate) foot_side: Option<usize>,
    /// How many of the halvings that led to this domain were at a tie.
    pub(crate) halvings_at_ties: u8,
}

/// A vertex at which an obstacle touches the span of one side.
pub(crate) struct SharedVertex {
    side: usize,
    point: Point,
    /// Its parameter on that side's whole segment, correctly rounded.
    parameter: f64,
}

impl Domain {
    /// All the generators on two segments.
    #[inline]
    pub(crate) fn new(parts: [Part; 2]) -> Self {
        let span = |part: Part| Span { segment: part.segment, is_open: [false; 2], parameter: 0.0 };
        let range = |part: Part| [0.0, if part.segment.is_point() { 0.0 } else { 1.0 }];
        Self {
            parts,
            spans: [span(parts[0]), span(parts[1])],
            patch: Patch::of_ranges([range(parts[0]), range(parts[1])]),
            foot_side: None,
            halvings_at_ties: 0,
        }
    }

    /// All the generators in a box of the square.
    pub(crate) fn of_cell(cell: Cell) -> Self {
        Self { patch: Patch::of_ranges(cell.ranges), ..Self::new(cell.parts) }
    }

    /// Whether only one pair of generators in the domain can be free, so that one probe decides it.
    #[inline]
    pub(crate) fn is_single(&self) -> bool {
        (0..2).all(|side| self.spans[side].segment.is_point() || self.foot_side == Some(side))
    }

    /// Whether a span lacks one of its ends, as it does after a [split](Self::split_at).
    #[inline]
    pub(crate) fn has_open_end(&self) -> bool {
        self.spans.iter().any(|span| span.is_open != [false; 2])
    }

    /// Takes note that generators can be free only if the line between them is at right angles to one side's segment.
    ///
    /// No line is at right angles to two segments that are not parallel. So if the same is already known of the other
    /// side, that may empty the domain.
    pub(crate) fn keep_to_right_angle(&mut self, side: usize) {
        match self.foot_side {
            None => self.foot_side = Some(side),
            Some(known_side) if known_side == side => {}
            Some(_) => {
                let [first, second] = self.parts;
                if Product::Cross(first.segment, second.segment).sign() != Sign::Zero {
                    self.patch.clear();
                }
            }
        }
    }

    /// Exact generators at about the parameters `t`. A span that is a single vertex gives that very vertex, and the
    /// [`foot_side`](Self::foot_side) gives the very foot of the other generator.
    #[inline]
    pub(crate) fn generators(&self, t: Vec2) -> Generators {
        let mut generators = Generators::at(self.parts, t.into());
        for side in 0..2 {
            let span = &self.spans[side];
            if span.segment.is_point() && !self.parts[side].segment.is_point() {
                generators.t[side] = span.parameter;
                generators.spots[side] = Spot::Vertex(span.segment.start());
            }
        }
        match self.foot_side {
            Some(side) => generators.with_foot(side),
            None => generators,
        }
    }

    /// A box of the square that holds the whole domain.
    pub(crate) fn cell(&self) -> Cell {
        let mut ranges = self.patch.ranges();
        for (side, range) in ranges.iter_mut().enumerate() {
            // A span that is one end of its segment has an exact parameter.
            let span = self.spans[side].segment;
            if span.is_point()
                && let Some(parameter) = parameter_of_end(self.parts[side].segment, span.start())
            {
                *range = [parameter; 2];
            }
        }
        Cell { parts: self.parts, ranges }
    }

    /// A vertex at which an obstacle touches one of the spans, and at which the domain is not yet split.
    pub(crate) fn shared_vertex(&self, obstacle: Segment) -> Option<SharedVertex> {
        for side in 0..2 {
            if let Some(point) = self.spans[side].vertex_shared_with(obstacle) {
                let whole = self.parts[side].segment;
                let parameter = parameter_of_end(whole, point)
                    .unwrap_or_else(|| SegmentPoint::nearest(whole, point).rounded_parameter().0);
                return Some(SharedVertex { side, point, parameter });
            }
        }
        None
    }

    /// Whether the patch reaches a shared vertex, or nearly does.
    pub(crate) fn is_near(&self, vertex: &SharedVertex) -> bool {
        let [low, high] = self.patch.bounds()[vertex.side];
        let distance_outside = (low - vertex.parameter).max(vertex.parameter - high);
        distance_outside <= (high - low) * NEAR_PATCH
    }

    /// Adds up to three domains to a queue, which together make up this one: the generator is at a shared vertex,
    /// before it, or after it.
    pub(crate) fn split_at(&self, vertex: &SharedVertex, queue: &mut VecDeque<Self>) {
        let SharedVertex { side, point, parameter } = *vertex;
        let [start, end] = self.spans[side].segment.ends();
        let [is_start_open, is_end_open] = self.spans[side].is_open;
        let mut add = |segment: Segment, is_open: [bool; 2], patch: Patch| {
            if patch.is_empty() {
                return;
            }
            let mut piece = Self { patch, ..*self };
            piece.spans[side] = Span { segment, is_open, parameter };
            // A generator that is fixed at the vertex cannot follow the other as its foot.
            if segment.is_point() && piece.foot_side == Some(side) {
                piece.foot_side = None;
            }
            queue.push_back(piece);
        };
        add(point.into(), [false; 2], self.patch.section(side, parameter));
        if point != start {
            let patch = self.patch.between(side, [0.0, parameter]);
            add(Segment::new(start, point), [is_start_open, true], patch);
        }
        if point != end {
            let patch = self.patch.between(side, [parameter, 1.0]);
            add(Segment::new(point, end), [true, is_end_open], patch);
        }
    }
}

impl Span {
    /// An included end of the span that lies on an obstacle, or else an end of the obstacle that lies strictly within
    /// the span. A span that is a single vertex cannot be split, and gives `None`.
    ///
    /// If this is inlined, Rust 1.95 miscompiles it for x86-64 in a release build: it spills only the x of the point.
    #[inline(never)]
    fn vertex_shared_with(&self, obstacle: Segment) -> Option<Point> {
        if self.segment.is_point() || !self.segment.bounds().meets(obstacle.bounds()) {
            return None;
        }
        let span_ends = self.segment.ends();
        for (end, is_open) in span_ends.into_iter().zip(self.is_open) {
            if !is_open && lies_on(end, obstacle) {
                return Some(end);
            }
        }
        let is_within = |end: &Point| !span_ends.contains(end) && lies_on(*end, self.segment);
        obstacle.ends().into_iter().find(is_within)
    }
}

/// 0 if a point is the start of a segment, and otherwise 1 if it is the end.
fn parameter_of_end(segment: Segment, point: Point) -> Option<f64> {
    if point == segment.start() {
        Some(0.0)
    } else if point == segment.end() {
        Some(1.0)
    } else {
        None
    }
}
