//! The shadows around one stretch of a chain, and the choice of which shadows to cast.
//!
//! Every [shadow](crate::engine::shadow) of a part of a site is valid, so the choice affects only how many candidates
//! there are. A far obstacle casts one shadow. An obstacle that is near for the source's size has a thin shadow, so
//! several of its parts cast one each.
//!
//! A shadow is kept in the [list](super::shadow_list), which tests it in full. Once a lens has cast many, they are all
//! drawn into the [panorama](super::panorama), and the shadow of a small obstacle is kept only there.

use fearless_simd::prelude::*;
use seg_index::chains::{Chain, ChainIndex, Path, WIDTH};
use seg_predicates::{Point, Rect, Rule, Segment};

use super::horizon::Horizon;
use super::panorama::{Extent, Panorama};
use super::shadow_list::ShadowList;
use crate::engine::obstacles::chord;
use crate::engine::shadow::{Shadow, Source};
use crate::kernel::{Discs, Outline, Real, Vec2, along, foot, largest, least, local};

/// No more shadows than this are kept in one walk, since every entry that is met is tried against all of them.
const MOST_SHADOWS: usize = 4096;

/// A lens casts this many shadows before any is drawn into the panorama. For fewer, the list is quicker.
const SHADOWS_BEFORE_PANORAMA: usize = 48;

/// For a thinner lens than this, the shadow of a far point spans too few sectors of the panorama.
const LEAST_BETA_FOR_PANORAMA: f64 = 0.005;

/// The horizon is brought in to the panorama once in this many shadows, since that passes through all its sectors.
const SHADOWS_A_HORIZON: usize = 128;

/// A segment counts as short if its squared length is below this part of its squared distance.
const SHORT_SEGMENT: f64 = 0.1;

/// A chain of several segments counts as near if its squared distance is below this many times the source's squared
/// radius.
const NEAR_CHAIN: f64 = 1.4;

/// For a lens, a chain counts as near up to this larger number, since a lens's shadows are narrower.
const NEAR_CHAIN_FOR_LENS: f64 = 2.0;

/// A bit for every lane.
const ALL_LANES: u64 = (1 << WIDTH) - 1;

/// A stretch of a chain, from one position along the chain to another. Vertices have whole positions. A stretch is
/// either whole segments, or a part of one segment.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) start: f64,
    pub(super) end: f64,
}

impl Stretch {
    /// The length in segments.
    #[inline(always)]
    pub(super) fn length(self) -> f64 {
        self.end - self.start
    }

    /// The two halves. A stretch of several segments is parted at a vertex.
    pub(super) fn halves(self) -> [Self; 2] {
        let middle = self.start.midpoint(self.end);
        let middle = if self.length() > 1.0 { middle.floor() } else { middle };
        [Self { end: middle, ..self }, Self { start: middle, ..self }]
    }
}

/// A stretch as a source of shadows, seen from an origin in its midst.
pub(super) struct Viewpoint<'a, S: Simd> {
    pub(super) origin: Point,
    /// The squared distance of the furthest corner from the origin.
    pub(super) squared_radius: f64,
    source: Source<S>,
    /// The exact corners. A part of a segment has none.
    vertices: &'a [Point],
}

impl<'a, S: Simd> Viewpoint<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, discs: &Discs, path: Path<'a>, stretch: Stretch) -> Self {
        let first = stretch.start as usize;
        if stretch.length() < 1.0 {
            let range = [stretch.start - first as f64, stretch.end - first as f64];
            Self::on_segment(simd, discs, path.segment(first), range)
        } else {
            Self::of_vertices(simd, discs, &path.vertices()[first..=stretch.end as usize])
        }
    }

    /// The viewpoint of the part of a segment between two parameters.
    #[inline(always)]
    fn on_segment(simd: S, discs: &Discs, segment: Segment, [low, high]: [f64; 2]) -> Self {
        let to_middle = local(segment.end(), segment.start()) * low.midpoint(high);
        let origin = to_middle.place(segment.start());
        let ends = [local(segment.start(), origin), local(segment.end(), origin)];
        let corners = along(ends, low).spread(simd).padded(1, along(ends, high));
        // The corners are computed from the segment's ends, and so have the errors of those larger coordinates.
        let source = Source::new(discs, corners, Vec2::ZERO, largest(&ends));
        Self { origin, squared_radius: corners.square().reduce_max(), source, vertices: &[] }
    }

    /// The viewpoint of the hull of up to eight vertices. The last vertex fills the spare lanes.
    #[inline(always)]
    fn of_vertices(simd: S, discs: &Discs, vertices: &'a [Point]) -> Self {
        let mut bounds = Rect::from(vertices[0]);
        for &vertex in vertices {
            bounds = bounds.union(vertex.into());
        }
        let origin = bounds.centre();
        let (mut xs, mut ys) = ([0.0; WIDTH], [0.0; WIDTH]);
        for lane in 0..WIDTH {
            let corner = local(vertices[lane.min(vertices.len() - 1)], origin);
            (xs[lane], ys[lane]) = (corner.x, corner.y);
        }
        let corners = Vec2::load(simd, &[xs, ys]);
        let source = Source::new(discs, corners, Vec2::ZERO, corners.size().reduce_max());
        Self { origin, squared_radius: corners.square().reduce_max(), source, vertices }
    }

    /// Whether a point is proved to hide a box from the whole stretch.
    #[inline(always)]
    pub(super) fn point_hides(&self, simd: S, point: Point, bounds: Rect) -> bool {
        let corners = Outline::of_box(
            simd,
            [local(bounds.min(), self.origin), local(bounds.max(), self.origin)],
        );
        match self.source.behind_point([local(point, self.origin); 2], 0.0) {
            Some(shadow) => shadow.holds(corners.starts, corners.size()).all_true(),
            None => false,
        }
    }

    /// The shadow of a segment, if it starts or ends at one of the stretch's vertices. `ends` are the segment's ends as
    /// seen from the origin.
    #[inline(always)]
    fn behind_corner(&self, segment: Segment, ends: [Vec2; 2]) -> Option<Shadow> {
        let shared_end = usize::from(self.vertices.contains(&segment.end()));
        let mut shared_lanes = 0;
        for (lane, vertex) in self.vertices.iter().enumerate() {
            let is_last = lane + 1 == self.vertices.len();
            let lanes_of_vertex = if is_last { ALL_LANES << lane & ALL_LANES } else { 1 << lane };
            if *vertex == segment.ends()[shared_end] {
                shared_lanes |= lanes_of_vertex;
            }
        }
        if shared_lanes == 0 {
            return None;
        }
        let corner = ends[shared_end];
        self.source.behind_corner(shared_lanes, corner, ends[1 - shared_end] - corner)
    }
}

/// The shadows of one walk, and the horizon that they make.
pub(super) struct Occluders {
    pub(super) shadows: ShadowList,
    pub(super) horizon: Horizon,
    /// It stays blank unless the neighbourhood is a lens.
    pub(super) panorama: Panorama,
    /// The rule's β, if it is below 1 and not below [`LEAST_BETA_FOR_PANORAMA`].
    beta_of_lens: Option<f64>,
    /// How many shadows a lens has cast.
    count: usize,
    /// For each listed shadow of a lens that is yet to be drawn, a place on its obstacle.
    undrawn: Vec<Vec2>,
}

impl Occluders {
    pub(super) fn new(rule: Rule) -> Self {
        Self {
            shadows: ShadowList::default(),
            horizon: Horizon::new(&Discs::new(rule)),
            panorama: Panorama::new(rule.beta()),
            beta_of_lens: Some(rule.beta())
                .filter(|beta| (LEAST_BETA_FOR_PANORAMA..1.0).contains(beta)),
            count: 0,
            undrawn: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.shadows.clear();
        self.horizon.clear();
        self.panorama.clear();
        self.count = 0;
        self.undrawn.clear();
    }

    /// Has all the places whose first coordinate is below `x` count as hidden. No shadow may have been cast yet.
    #[inline(always)]
    pub(super) fn hide_left_of<S: Simd>(&mut self, simd: S, x: f64) {
        self.undrawn.push(Vec2::new(-1.0, 0.0));
        self.list(simd, &Shadow::left_of(x));
    }

    /// Brings the horizon in to all the shadows so far.
    #[inline(always)]
    pub(super) fn update_horizon<S: Simd>(&mut self, simd: S) {
        if !self.panorama.is_blank() {
            self.horizon.narrow_to(self.panorama.least_nearness(simd));
        }
    }

    /// Whether a box is proved to be hidden, by the sectors of the horizon or the panorama, or by a single shadow.
    #[inline(always)]
    pub(super) fn hides_box<S: Simd>(&self, simd: S, origin: Point, bounds: Rect) -> bool {
        let corners = [local(bounds.min(), origin), local(bounds.max(), origin)];
        let (outline, gap) = (Outline::of_box(simd, corners), bounds.gap_squared(origin.into()));
        self.horizon.hides_box(simd, corners, gap)
            || self.shadows.hides(&outline)
            || self.panorama.hides(&outline, gap)
    }

    /// Casts the shadows of a chain, and gives the squared distance of its nearest vertex from the origin.
    #[inline(always)]
    pub(super) fn cast<S: Simd>(
        &mut self,
        simd: S,
        view: &Viewpoint<'_, S>,
        index: &ChainIndex<'_>,
        chain: &Chain,
    ) -> f64 {
        let path = index.path(chain);
        if path.segment_count() == 1 {
            let ends = [local(path.vertex(0), view.origin), local(path.vertex(1), view.origin)];
            self.cast_from_segment(simd, view, path.segment(0), ends);
            ends[0].square().smaller(ends[1].square())
        } else {
            let outline = Outline::new(simd, path, view.origin);
            let nearest_vertex = outline.starts.square().reduce_min();
            if !self.cast_from_far_path(simd, view, &outline, nearest_vertex) {
                self.cast_from_path(simd, view, index, chain, &outline);
            }
            nearest_vertex
        }
    }

    /// Casts the shadows of a chain of one segment. `ends` are the segment's ends as seen from the origin.
    #[inline(always)]
    fn cast_from_segment<S: Simd>(
        &mut self,
        simd: S,
        view: &Viewpoint<'_, S>,
        segment: Segment,
        ends: [Vec2; 2],
    ) {
        if let Some(shadow) = &view.behind_corner(segment, ends) {
            self.add(simd, view, shadow, ends);
            return;
        }
        // A wall hides only what is behind its line. If a lens sees it nearly edge on, it hides more as a path.
        let (way, middle) = (ends[1] - ends[0], along(ends, 0.5));
        if let Some(beta) = self.beta_of_lens
            && way.cross(middle).powi(2) < beta * beta * way.square() * middle.square()
        {
            let starts = ends[0].spread(simd).padded(1, ends[1]);
            let path = Outline { starts, ends: ends[1].spread(simd), count: 1 };
            if let Some(shadow) = &view.source.behind_path(&path, -middle) {
                self.add(simd, view, shadow, ends);
                if way.square() < SHORT_SEGMENT * middle.square() {
                    return;
                }
            }
        }
        let shadow = view.source.behind_segment(ends);
        if let Some(shadow) = &shadow {
            self.add(simd, view, shadow, ends);
        }
        // A segment that is near for the source's size hides little from its nearest point, so its far end casts too.
        let is_near = along(ends, foot(ends, Vec2::ZERO)).square() < view.squared_radius;
        if shadow.is_none() || is_near {
            let far_end = f64::from(ends[1].square() > ends[0].square());
            if let Some(shadow) = &view.source.behind_point(ends, far_end) {
                self.add(simd, view, shadow, ends);
            }
        }
    }

    /// For a lens, casts the one shadow of a path that is short for its distance, and says whether it did. That spares
    /// the search for the path's nearest point. `squared_distance` is that of its nearest vertex.
    #[inline(always)]
    fn cast_from_far_path<S: Simd>(
        &mut self,
        simd: S,
        view: &Viewpoint<'_, S>,
        outline: &Outline<S>,
        squared_distance: f64,
    ) -> bool {
        if self.panorama.is_blank() {
            return false;
        }
        let half @ [first, middle] = half_of(outline);
        if (middle - first).square().larger(view.squared_radius) < SHORT_SEGMENT * squared_distance
            && let Some(shadow) = &view.source.behind_path(outline, -middle)
        {
            self.add(simd, view, shadow, half);
            return true;
        }
        false
    }

    /// Casts the shadows of a chain of several segments. `outline` is the chain as seen from the origin.
    #[inline(always)]
    fn cast_from_path<S: Simd>(
        &mut self,
        simd: S,
        view: &Viewpoint<'_, S>,
        index: &ChainIndex<'_>,
        chain: &Chain,
        outline: &Outline<S>,
    ) {
        let (parameters, squared_distances) = outline.nearest(Vec2::ZERO);
        let (squared_distance, lane) = least(squared_distances);
        let nearest = outline.segment(lane);
        let is_lens = view.source.is_for_lens();
        let near = if is_lens { NEAR_CHAIN_FOR_LENS } else { NEAR_CHAIN };
        let is_near = squared_distance < near * view.squared_radius;

        let (mut of_path, mut of_nearest, mut of_corner, mut of_far_part) =
            (None, None, None, None);
        if is_near || is_lens {
            of_path = view.source.behind_path(outline, -along(nearest, parameters[lane]));
        }
        // From afar, a path's shadow holds nearly all of its nearest segment's shadow.
        if is_near || of_path.is_none() {
            of_nearest = view.source.behind_segment(nearest);
        }
        if is_near {
            of_corner = view.behind_corner(index.path(chain).segment(lane), nearest);
        }
        if is_near && (is_lens || of_nearest.is_none()) {
            // A chord through a polygon stands further back than its near wall. Failing that, the furthest vertex does.
            let (_, furthest_lane) = least(-outline.starts.square());
            let furthest = outline.starts.lane(furthest_lane);
            let ends = chord_across(simd, view.origin, index, chain).unwrap_or([furthest; 2]);
            of_far_part = view.source.behind_segment(ends);
        }
        for shadow in [of_nearest, of_path, of_corner, of_far_part].iter().flatten() {
            self.add(simd, view, shadow, half_of(outline));
        }
    }

    /// Keeps a shadow. `obstacle` has two places on its obstacle, which tell roughly where that is and how large.
    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        simd: S,
        view: &Viewpoint<'_, S>,
        shadow: &Shadow,
        obstacle: [Vec2; 2],
    ) {
        if let Some(beta) = self.beta_of_lens {
            let middle = along(obstacle, 0.5);
            self.count += 1;
            if self.count <= SHADOWS_BEFORE_PANORAMA {
                self.undrawn.push(middle);
            } else {
                if self.panorama.is_blank() {
                    for (earlier, &place) in self.shadows.all().iter().zip(&self.undrawn) {
                        self.panorama.draw(simd, earlier, place, Extent::Whole);
                    }
                }
                // A shadow widens by about β. If its obstacle or the source looks larger than that, the shadow's shape
                // matters, and the sectors would lose much of it.
                let squared_size = (obstacle[1] - obstacle[0]).square().larger(view.squared_radius);
                let is_small = squared_size < beta * beta * middle.square();
                let extent = if is_small { Extent::WhileNearest } else { Extent::Whole };
                self.panorama.draw(simd, shadow, middle, extent);
                if self.count % SHADOWS_A_HORIZON == SHADOWS_BEFORE_PANORAMA + 1 {
                    self.update_horizon(simd);
                }
                if is_small {
                    return;
                }
            }
        }
        self.list(simd, shadow);
    }

    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, shadow: &Shadow) {
        if self.shadows.len() < MOST_SHADOWS {
            self.shadows.push(shadow);
            self.horizon.narrow(simd, shadow);
        }
    }
}

/// The first and the middle vertex of a path, which are apart even if the path is a ring.
#[inline(always)]
fn half_of<S: Simd>(path: &Outline<S>) -> [Vec2; 2] {
    [path.starts.lane(0), path.starts.lane(path.count.div_ceil(2))]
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
