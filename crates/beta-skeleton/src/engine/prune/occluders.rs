//! The shadows around one stretch of a chain, and the choice of which to cast. That choice affects only
//! how many candidates there are.

use fearless_simd::prelude::*;
use seg_index::chains::{Chain, ChainIndex, Path, WIDTH};
use seg_predicates::{Point, Rect, Segment};

use super::horizon::Horizon;
use super::shadow_list::ShadowList;
use crate::engine::obstacles::chord;
use crate::engine::shadow::{Shadow, Source};
use crate::kernel::{Discs, Outline, Real, Vec2, along, foot, largest, least, local};

/// More shadows than this cost more to try than they save.
const MOST_SHADOWS: usize = 4096;

/// A stretch of a chain, from one position along it to another. Vertices have whole positions.
pub(super) type Stretch = [f64; 2];

/// A stretch as a source of shadows, from an origin in its midst.
pub(super) struct Viewpoint<'a, S: Simd> {
    pub(super) origin: Point,
    /// The squared distance of its furthest corner.
    pub(super) radius: f64,
    source: Source<S>,
    /// Its corners, unless it is only a part of a segment.
    vertices: &'a [Point],
}

impl<'a, S: Simd> Viewpoint<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, discs: &Discs, path: Path<'a>, [low, high]: Stretch) -> Self {
        let (first, mut corners) = (low as usize, [[0.0; WIDTH]; 2]);
        if high - low < 1.0 {
            let (segment, range) = (path.segment(first), [low - first as f64, high - first as f64]);
            let origin = (local(segment.end(), segment.start()) * range[0].midpoint(range[1]))
                .place(segment.start());
            let ends = [local(segment.start(), origin), local(segment.end(), origin)];
            let corners = along(ends, range[0]).spread(simd).padded(1, along(ends, range[1]));
            let source = Source::new(discs, corners, Vec2::ZERO, largest(&ends));
            return Self { origin, radius: corners.square().reduce_max(), source, vertices: &[] };
        }
        let vertices = &path.vertices()[first..=high as usize];
        let origin = vertices
            .iter()
            .fold(Rect::from(vertices[0]), |bounds, &own| bounds.union(own.into()))
            .centre();
        for lane in 0..WIDTH {
            [corners[0][lane], corners[1][lane]] =
                local(vertices[lane.min(vertices.len() - 1)], origin).into();
        }
        let corners = Vec2::load(simd, &corners);
        let source = Source::new(discs, corners, Vec2::ZERO, corners.size().reduce_max());
        Self { origin, radius: corners.square().reduce_max(), source, vertices }
    }

    /// Whether a point is proved to hide a box from it.
    #[inline(always)]
    pub(super) fn is_hidden_by(&self, simd: S, point: Point, bounds: Rect) -> bool {
        let corners = Outline::of_box(
            simd,
            [local(bounds.min(), self.origin), local(bounds.max(), self.origin)],
        );
        match self.source.behind_point([local(point, self.origin); 2], 0.0) {
            Some(shadow) => shadow.holds(corners.starts, corners.size()).all_true(),
            None => false,
        }
    }

    /// The shadow of a segment that starts or ends at a corner.
    #[inline(always)]
    fn behind_corner(&self, segment: Segment, ends: [Vec2; 2]) -> Option<Shadow> {
        let end = usize::from(self.vertices.contains(&segment.end()));
        let mut lanes = 0;
        for (lane, vertex) in self.vertices.iter().enumerate() {
            // The last vertex fills the spare lanes.
            let own = if lane + 1 == self.vertices.len() { 0xff << lane & 0xff } else { 1 << lane };
            lanes |= u64::from(*vertex == segment.ends()[end]) * own;
        }
        if lanes == 0 {
            return None;
        }
        self.source.behind_corner(lanes, ends[end], ends[1 - end] - ends[end])
    }
}

pub(super) struct Occluders {
    pub(super) shadows: ShadowList,
    pub(super) horizon: Horizon,
}

impl Occluders {
    pub(super) fn new(discs: &Discs) -> Self {
        // A lens has narrow shadows.
        Self {
            shadows: ShadowList::default(),
            horizon: Horizon::new(if discs.holds_gabriel_disc() { 2 } else { 4 }),
        }
    }

    pub(super) fn clear(&mut self) {
        self.shadows.clear();
        self.horizon.clear();
    }

    /// Whether a box is proved to be hidden.
    #[inline(always)]
    pub(super) fn hides_box<S: Simd>(&self, simd: S, origin: Point, bounds: Rect) -> bool {
        let (corners, gap) = (
            [local(bounds.min(), origin), local(bounds.max(), origin)],
            bounds.gap_squared(origin.into()),
        );
        self.horizon.hides_box(simd, corners, gap)
            || self.shadows.hides(&Outline::of_box(simd, corners))
    }

    /// Adds a chain of one segment.
    #[inline(always)]
    pub(super) fn add_segment<S: Simd>(
        &mut self,
        simd: S,
        view: &Viewpoint<'_, S>,
        segment: Segment,
        ends: [Vec2; 2],
    ) {
        if self.add(simd, view.behind_corner(segment, ends)) {
            return;
        }
        // What is near for the source's size hides little from its nearest point.
        let is_near = along(ends, foot(ends, Vec2::ZERO)).square() < view.radius;
        if !self.add(simd, view.source.behind_segment(ends)) || is_near {
            self.add(
                simd,
                view.source.behind_point(ends, f64::from(ends[1].square() > ends[0].square())),
            );
        }
    }

    /// Adds a longer chain, whose outline this is.
    #[inline(always)]
    pub(super) fn add_chain<S: Simd>(
        &mut self,
        simd: S,
        view: &Viewpoint<'_, S>,
        index: &ChainIndex<'_>,
        chain: &Chain,
        outline: &Outline<S>,
    ) {
        let (ts, distances) = outline.nearest(Vec2::ZERO);
        let (distance, lane) = least(distances);
        let (nearest, is_near) = (outline.segment(lane), distance < 2.0 * view.radius);
        let mut shadows = [None; 4];
        if is_near || view.source.is_for_lens() {
            shadows[1] = view.source.behind_path(outline, -along(nearest, ts[lane]));
        }
        // From afar, a path's shadow holds nearly all of its nearest segment's.
        if is_near || shadows[1].is_none() {
            shadows[0] = view.source.behind_segment(nearest);
        }
        if is_near {
            shadows[2] = view.behind_corner(index.path(chain).segment(lane), nearest);
            let furthest = outline.starts.lane(least(-outline.starts.square()).1);
            let ends = chord_across(simd, view.origin, index, chain).unwrap_or([furthest; 2]);
            shadows[3] = view.source.behind_segment(ends);
        }
        for shadow in shadows {
            self.add(simd, shadow);
        }
    }

    /// Adds a shadow, and says whether there is one.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, shadow: Option<Shadow>) -> bool {
        if let Some(shadow) = &shadow
            && self.shadows.len() < MOST_SHADOWS
        {
            self.shadows.push(shadow);
            self.horizon.narrow(simd, shadow);
        }
        shadow.is_some()
    }
}

/// A chord through the middle of a polygon's chain, across the line of sight from an origin.
#[inline(always)]
fn chord_across<S: Simd>(
    simd: S,
    origin: Point,
    index: &ChainIndex<'_>,
    chain: &Chain,
) -> Option<[Vec2; 2]> {
    let (polygon, _) = index.polygon(chain)?;
    let bounds = index.path(chain).bounds();
    let across = local(bounds.centre(), origin).left();
    let reach = across * local(bounds.max(), bounds.min()).size().over(across.size());
    let chord = chord(simd, index, polygon, bounds.centre(), reach)?;
    Some([local(chord.start(), origin), local(chord.end(), origin)])
}
