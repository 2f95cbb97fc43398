//! The generators that are left to search on two segments.
//!
//! A neighbourhood never holds its own generators. So where a third site touches a segment, the generator
//! at that very point may be free though none near it is, and no cut with an error bound can tell the two
//! apart. There a domain is *stratified*: the point and the open spans beside it are searched apart.

mod patch;

use std::collections::VecDeque;

use seg_index::Part;
use seg_predicates::{Point, Segment, SegmentPoint, Sign, lies_on};

use crate::exact::square::Cell;
use crate::generators::{Generators, Spot};
use crate::kernel::{Product, Vec2};
pub(crate) use patch::{Heights, MOST_VERTICES, Patch};

/// Where one generator may be: a part of its segment between two vertices, or at one.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) segment: Segment,
    /// Whether each end is left out.
    pub(crate) is_open: [bool; 2],
    /// If it is a point, its rounded parameter.
    t: f64,
}

/// The generators that are in two spans, and whose parameters a patch stands for.
#[derive(Clone, Copy)]
pub(crate) struct Domain {
    pub(crate) parts: [Part; 2],
    pub(crate) spans: [Span; 2],
    pub(crate) patch: Patch,
    /// A side whose span lies along a third site, so that only the foot of the other generator can be free.
    pub(crate) foot: Option<usize>,
    /// How often it was split at a tie.
    pub(crate) ties: u8,
}

impl Domain {
    #[inline]
    pub(crate) fn new(parts: [Part; 2]) -> Self {
        let span = |side: usize| Span { segment: parts[side].segment, is_open: [false; 2], t: 0.0 };
        let range = |side: usize| [0.0, f64::from(!parts[side].segment.is_point())];
        Self {
            parts,
            spans: [span(0), span(1)],
            patch: Patch::of_ranges([range(0), range(1)]),
            foot: None,
            ties: 0,
        }
    }

    pub(crate) fn of_cell(cell: Cell) -> Self {
        Self { patch: Patch::of_ranges(cell.ranges), ..Self::new(cell.parts) }
    }

    /// Whether it has only one pair of generators.
    #[inline]
    pub(crate) fn is_single(&self) -> bool {
        (0..2).all(|side| self.spans[side].segment.is_point() || self.foot == Some(side))
    }

    #[inline]
    pub(crate) fn has_open_end(&self) -> bool {
        self.spans.iter().any(|span| span.is_open != [false; 2])
    }

    /// Takes note that the generators can be free only if they lie at right angles to one side's span.
    pub(crate) fn keep_to_right_angle(&mut self, side: usize) {
        let [first, second] = [self.parts[0].segment, self.parts[1].segment];
        if *self.foot.get_or_insert(side) != side
            && Product::Cross(first, second).sign() != Sign::Zero
        {
            self.patch.clear();
        }
    }

    /// Its generators at about these parameters.
    #[inline]
    pub(crate) fn generators(&self, t: Vec2) -> Generators {
        let mut generators = Generators::at(self.parts, t.into());
        for side in 0..2 {
            let (whole, span) = (self.parts[side].segment, self.spans[side].segment);
            if span.is_point() && !whole.is_point() {
                (generators.t[side], generators.spots[side]) =
                    (self.spans[side].t, Spot::Vertex(span.start()));
            }
        }
        match self.foot {
            Some(side) => generators.with_foot(side),
            None => generators,
        }
    }

    /// A box of the square that holds it.
    pub(crate) fn cell(&self) -> Cell {
        let mut ranges = self.patch.ranges();
        for (side, range) in ranges.iter_mut().enumerate() {
            let (whole, span) = (self.parts[side].segment, self.spans[side].segment);
            if span.is_point() && whole.ends().contains(&span.start()) {
                *range = [f64::from(span.start() != whole.start()); 2];
            }
        }
        Cell { parts: self.parts, ranges }
    }

    /// Adds its strata at a vertex that it has in common with an obstacle, the point first. False if there
    /// is no such vertex, or none near the patch where that is asked for.
    pub(crate) fn stratify(
        &self,
        obstacle: Segment,
        only_if_near: bool,
        strata: &mut VecDeque<Self>,
    ) -> bool {
        let touched = |side: usize| Some((side, self.spans[side].touched_by(obstacle)?));
        let Some((side, vertex)) = touched(0).or_else(|| touched(1)) else { return false };
        let (Span { segment, is_open, .. }, whole) = (self.spans[side], self.parts[side].segment);
        let t = match whole.ends().iter().position(|&end| end == vertex) {
            Some(end) => end as f64,
            None => SegmentPoint::nearest(whole, vertex).rounded_parameter().0,
        };
        let [low, high] = self.patch.bounds()[side];
        if only_if_near && (low - t).max(t - high) > (high - low) / 16.0 {
            return false;
        }
        let mut add = |segment: Segment, is_open: [bool; 2], patch: Patch| {
            if !patch.is_empty() {
                let (mut spans, foot) =
                    (self.spans, self.foot.filter(|&foot| foot != side || !segment.is_point()));
                spans[side] = Span { segment, is_open, t };
                strata.push_back(Self { spans, patch, foot, ..*self });
            }
        };
        add(vertex.into(), [false; 2], self.patch.section(side, t));
        if vertex != segment.start() {
            add(
                Segment::new(segment.start(), vertex),
                [is_open[0], true],
                self.patch.between(side, [0.0, t]),
            );
        }
        if vertex != segment.end() {
            add(
                Segment::new(vertex, segment.end()),
                [true, is_open[1]],
                self.patch.between(side, [t, 1.0]),
            );
        }
        true
    }
}

impl Span {
    /// A vertex of the span or the obstacle that belongs to both, unless the span is a point.
    fn touched_by(&self, obstacle: Segment) -> Option<Point> {
        if self.segment.is_point() || !self.segment.bounds().meets(obstacle.bounds()) {
            return None;
        }
        let own = self.segment.ends();
        let mut ends = (0..2).filter(|&end| !self.is_open[end]).map(|end| own[end]);
        let mut others = obstacle.ends().into_iter().filter(|end| !own.contains(end));
        ends.find(|&end| lies_on(end, obstacle))
            .or_else(|| others.find(|&end| lies_on(end, self.segment)))
    }
}
