//! Crossings: a path blocks by cutting right across a neighbourhood.
//!
//! No one point stays inside a thin lens or a long lune while its generators move, so ordinary cuts gain little there.
//! But a lens or a lune has two *tips*, where its two circles meet, and it holds the open chord between them. The tips
//! of a lens are its generators. Any path that crosses that chord blocks.
//!
//! The *patch* is the convex set of pairs of generators that is being searched. A *way* is the vector from one point to
//! another. [`Tips::way`] is the vector between the generators, turned by a right angle for a lune. The tips are
//! ± `stretch`/2 times that vector from the generators' midpoint.
//!
//! # The argument
//!
//! ```text
//!                 tip
//!     ------------ | ------------    the high border of the band
//!     end /\_/\___ | _/\___ end
//!     ------------ | ------------    the low border
//!                 tip
//! ```
//!
//! Let a path keep to a *band* between two parallel lines, and let two of its vertices be called its *ends*. There are
//! four [requirements](Requirement): one tip is strictly below the band, the other is strictly above it, and one end is
//! strictly on each side of the line through the tips. The path then meets that line. It does so within the band, so
//! between the tips, and blocks. Each requirement has the form f·g < 0 with f and g linear in the generators, and so
//! is proved on a part of the patch as in a [cut](mod@super::cut).
//!
//! In a lune, each side of the tips' line is bounded by one of the two discs. An end may be shown instead to lie in the
//! disc that bounds the side opposite to its own. Then either it is on its own side after all, or it is in the lune and
//! blocks by itself. That holds for more of the patch, if the end is near.
//!
//! For β = ∞ the tips are infinitely far away, and the two discs are half-planes whose overlap is the neighbourhood. A
//! path with an end in each half-plane meets the overlap, so only the two requirements on the ends remain.
//!
//! # What is left
//!
//! The requirements cut the patch in turn. Each leaves a piece in which it may fail, and passes the rest on to the
//! next. All four hold in the last rest, which is dropped. So up to four convex pieces are left around it.

use fearless_simd::prelude::*;
use seg_index::chains::ChainIndex;
use seg_predicates::{Point, Segment, error_bound};
use smallvec::SmallVec;

use super::blocker::Blocker;
use super::cut::{Condition, error_of_coefficients, generators_at_vertices, heights};
use crate::engine::domain::Patch;
use crate::engine::obstacles::Obstacles;
use crate::generators::Frame;
use crate::kernel::{Discs, Real, Tips, Vec2, along, dispatch, largest, local};

/// How many vertices of a blocker's path are followed each way, which bounds the cost of one try.
const MOST_VERTICES_EACH_WAY: usize = 24;

/// A path is followed while it is within this part of the tips' distance from their midpoint, measured along their
/// line. The tips are at one half, so this leaves them some room to move.
const MOST_HEIGHT: f64 = 0.45;

/// A crossing is used only if its pieces come to at most this part of the patch. Several domains in place of one are
/// not worth a smaller gain.
const MOST_LEFT: f64 = 0.875;

/// The convex pieces that are left of a patch.
type Pieces = SmallVec<[Patch; 4]>;

/// What is left of a patch around the part where a blocker, or the path that it belongs to, is proved to cross.
/// `None` if there is no such part, or it is too small to be worth the pieces.
pub(crate) fn around_crossing(
    patch: &Patch,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    blocker: &Blocker,
) -> Option<Pieces> {
    let (scene, discs) = (obstacles.scene, &obstacles.discs);
    let centre = frame.generators(patch.centre());
    let tips = discs.tips()?;
    let pieces_around = |band: Band| {
        let crossing = Crossing::new(band, discs, tips, centre);
        dispatch!(scene.level, simd => crossing.pieces_around(simd, patch, frame, centre))
    };
    Band::of_path(&scene.index, frame.origin, centre, tips, blocker)
        .and_then(pieces_around)
        .or_else(|| pieces_around(Band::of_segment(frame.ends(blocker.segment))))
}

/// All that matters of a path for a crossing: two of its vertices, and a band that holds the path between them.
struct Band {
    ends: [Vec2; 2],
    /// A vector at right angles to the band. Heights are measured along it.
    normal: Vec2,
    /// A vertex on the band's low border, and one on its high border.
    lowest: Vec2,
    highest: Vec2,
    /// The largest coordinate of any vertex of the path.
    size: f64,
}

impl Band {
    /// The band of a segment is its line.
    fn of_segment(ends: [Vec2; 2]) -> Self {
        let normal = (ends[1] - ends[0]).left();
        Self { ends, normal, lowest: ends[0], highest: ends[0], size: largest(&ends) }
    }

    /// The band of as much of the path through a blocker as lies well between the tips of two generators. It runs at
    /// right angles to the tips' line. Its ends are the vertices that are furthest to each side, as seen from the
    /// generators' midpoint.
    fn of_path(
        index: &ChainIndex<'_>,
        origin: Point,
        generators: [Vec2; 2],
        tips: Tips,
        blocker: &Blocker,
    ) -> Option<Self> {
        let location = blocker.location?;
        let segments = index.site_list()[index.chain(location.chain).site() as usize].segments();
        let middle = along(generators, 0.5);
        let normal = tips.way(generators);
        let most_height = MOST_HEIGHT * tips.stretch * normal.square();

        let mut by_bearing = Extremes::NONE;
        let mut by_height = Extremes::NONE;
        let mut size = 0.0;
        let mut taken_before = 0;
        for is_backwards in [true, false] {
            // The two walks together go round a ring at most once.
            let most_vertices = MOST_VERTICES_EACH_WAY.min(segments.len() + 1 - taken_before);
            let walk = vertices_from(segments, location.position_in_site as usize, is_backwards);
            let mut taken = 0;
            for vertex in walk.take(most_vertices) {
                let vertex = local(index.lift(vertex), origin);
                let aside = normal.cross(vertex - middle);
                let height = normal.dot(vertex - middle);
                // This grows with the angle from the tips' line, from −1 on one side to 1 on the other.
                let bearing = aside.over(aside.abs() + height.abs());
                // A path that turns back only widens its band.
                let turns_back = taken > 0 && by_bearing.includes(bearing);
                if height.abs() >= most_height || turns_back {
                    break;
                }
                by_bearing.add(bearing, vertex);
                by_height.add(height, vertex);
                size = vertex.size().larger(size);
                taken += 1;
            }
            // The blocker joins the two walks, but only if each has taken its end of the blocker.
            if taken == 0 {
                return None;
            }
            taken_before = taken;
        }
        Some(Self {
            ends: [by_bearing.least_vertex, by_bearing.greatest_vertex],
            normal,
            lowest: by_height.least_vertex,
            highest: by_height.greatest_vertex,
            size,
        })
    }
}

/// The least and the greatest of some values, each with the vertex that has it.
struct Extremes {
    least: f64,
    least_vertex: Vec2,
    greatest: f64,
    greatest_vertex: Vec2,
}

impl Extremes {
    const NONE: Self = Self {
        least: f64::INFINITY,
        least_vertex: Vec2::ZERO,
        greatest: f64::NEG_INFINITY,
        greatest_vertex: Vec2::ZERO,
    };

    #[inline]
    fn includes(&self, key: f64) -> bool {
        self.least <= key && key <= self.greatest
    }

    #[inline]
    fn add(&mut self, key: f64, vertex: Vec2) {
        if key < self.least {
            self.least = key;
            self.least_vertex = vertex;
        }
        if key > self.greatest {
            self.greatest = key;
            self.greatest_vertex = vertex;
        }
    }
}

/// One end of a site's segment, and then the vertices that the site's path goes on to from there. Going backwards, it
/// begins with the segment's start. It stops where the path does, and so goes round a ring for ever.
fn vertices_from(
    segments: &[Segment],
    mut position: usize,
    is_backwards: bool,
) -> impl Iterator<Item = Point> {
    let directed = move |segment: Segment| if is_backwards { segment.reversed() } else { segment };
    let mut reached = directed(segments[position]).start();
    std::iter::from_fn(move || {
        let segment = directed(segments[position]);
        if segment.start() != reached {
            return None;
        }
        reached = segment.end();
        position = if is_backwards {
            position.checked_sub(1).unwrap_or(segments.len() - 1)
        } else if position + 1 < segments.len() {
            position + 1
        } else {
            0
        };
        Some(reached)
    })
}

/// One of the things that must be proved of a crossing.
#[derive(Clone, Copy)]
enum Requirement {
    /// One tip is strictly below the band.
    TipBelow,
    /// The other tip is strictly above the band.
    TipAbove,
    /// This end of the path is strictly on its own side of the tips' line.
    EndOnItsSide { end: usize },
    /// This end of the path is in the disc of a lune that bounds the side opposite to its own.
    EndInDisc { end: usize, disc: usize },
}

/// A band, and the way in which it lies across the neighbourhoods of a patch.
///
/// The two signs are taken from the patch's centre. Any signs would give a valid proof, so their rounding does not
/// matter.
struct Crossing<'a> {
    band: Band,
    discs: &'a Discs,
    tips: Tips,
    /// [`Tips::way`] times this is the way from the tip below the band to the tip above it.
    upwards: f64,
    /// 1 if the path's first end belongs on the right of [`Tips::way`], and −1 if it belongs on the left.
    handedness: f64,
}

impl<'a> Crossing<'a> {
    #[inline(always)]
    fn new(band: Band, discs: &'a Discs, tips: Tips, centre: [Vec2; 2]) -> Self {
        let way = tips.way(centre);
        let upwards = tips.stretch.copysign(band.normal.dot(way));
        let handedness = 1f64.copysign(way.cross(band.ends[1] - band.ends[0]));
        Self { band, discs, tips, upwards, handedness }
    }

    /// What is left of a patch around the part where all the requirements are proved. `centre` has the generators at
    /// the patch's centre.
    #[inline(always)]
    fn pieces_around<S: Simd>(
        &self,
        simd: S,
        patch: &Patch,
        frame: &Frame,
        centre: [Vec2; 2],
    ) -> Option<Pieces> {
        // 1. Choose the requirements, and give up unless they hold at the centre.
        let has_tips = !self.discs.is_strip();
        if has_tips
            && !(self.seems_to_hold(Requirement::TipBelow, centre)
                && self.seems_to_hold(Requirement::TipAbove, centre))
        {
            return None;
        }
        let requirements = [
            Requirement::TipBelow,
            Requirement::TipAbove,
            self.requirement_for_end(0, centre)?,
            self.requirement_for_end(1, centre)?,
        ];
        let requirements = if has_tips { &requirements[..] } else { &requirements[2..] };

        // 2. Part the patch by each in turn.
        let mut pieces = Pieces::new();
        let mut rest = *patch;
        for &requirement in requirements {
            let heights = heights(rest.count(), &[self.condition(simd, requirement, &rest, frame)]);
            let unproved = rest.above(&heights)?;
            if !unproved.is_empty() {
                pieces.push(unproved);
            }
            rest = rest.above(&heights.map(|height| -height))?;
            if rest.is_empty() {
                return None;
            }
        }

        // 3. Heights that are far from linear make pieces that overlap. So the gain is judged by the pieces, and not
        //    by the part that is dropped.
        let measure_left: f64 = pieces.iter().map(Patch::measure).sum();
        (measure_left <= MOST_LEFT * patch.measure()).then_some(pieces)
    }

    /// The requirement to prove of one end of the path, unless none holds for the generators at the patch's centre.
    #[inline(always)]
    fn requirement_for_end(&self, end: usize, centre: [Vec2; 2]) -> Option<Requirement> {
        let is_lune = self.discs.concavity() > 0.0;
        if is_lune {
            // Disc i bounds the side of generator i. With a handedness of 1, end i belongs on the other side.
            let disc = if self.handedness > 0.0 { end } else { 1 - end };
            let in_disc = Requirement::EndInDisc { end, disc };
            let is_nearer_than_tips = (along(centre, 0.5) - self.band.ends[end]).square()
                < 0.25 * self.upwards * self.upwards * (centre[1] - centre[0]).square();
            if is_nearer_than_tips && self.seems_to_hold(in_disc, centre) {
                return Some(in_disc);
            }
        }
        // For β = ∞ nothing is required of the tips, and the argument needs both ends to be in their half-planes.
        let on_its_side = Requirement::EndOnItsSide { end };
        if !self.discs.is_strip() && self.seems_to_hold(on_its_side, centre) {
            return Some(on_its_side);
        }
        None
    }

    /// Whether a requirement holds for two generators, in plain floating point. This only chooses what to prove.
    #[inline(always)]
    fn seems_to_hold(&self, requirement: Requirement, generators: [Vec2; 2]) -> bool {
        let [f, g] = self.factors(requirement, generators);
        f.dot(g) < 0.0
    }

    /// The f and g for which a requirement is f·g < 0.
    #[inline(always)]
    fn factors<T: Real>(&self, requirement: Requirement, generators: [Vec2<T>; 2]) -> [Vec2<T>; 2] {
        let kind = generators[0].x;
        let way = self.tips.way(generators);
        let normal = self.band.normal.like(kind);
        match requirement {
            // A tip is half of `way * upwards` from the midpoint. So g is twice the way from a border to the tip.
            Requirement::TipBelow => {
                [normal, twice_to_midpoint(self.band.lowest, generators) - way * self.upwards]
            }
            Requirement::TipAbove => {
                [-normal, twice_to_midpoint(self.band.highest, generators) + way * self.upwards]
            }
            Requirement::EndOnItsSide { end } => {
                let from_end = twice_to_midpoint(self.band.ends[end], generators);
                [way.left() * self.handedness, if end == 0 { -from_end } else { from_end }]
            }
            Requirement::EndInDisc { end, disc } => {
                let end = self.band.ends[end].like(kind);
                if self.discs.is_strip() {
                    // The half-plane is bounded by the perpendicular at one generator, and holds the other.
                    [generators[disc] - end, generators[1 - disc] - generators[disc]]
                } else {
                    self.discs.factors(disc, [generators[0] - end, generators[1] - end])
                }
            }
        }
    }

    /// A requirement as a condition on a patch, with its error bound.
    #[inline(always)]
    fn condition<S: Simd>(
        &self,
        simd: S,
        requirement: Requirement,
        patch: &Patch,
        frame: &Frame,
    ) -> Condition<S> {
        let factors = self.factors(requirement, generators_at_vertices(simd, patch, frame));
        // The error δ of a way between two vertices or generators, and the error of the way between the generators.
        let way_error = frame.error(patch.drift(), self.band.size);
        let generators_error = frame.error(patch.drift(), 0.0);
        // The error of twice the way from a vertex to a tip, and so also to the midpoint.
        let tip_error = 2.0 * way_error + self.tips.stretch * generators_error;
        let error = match requirement {
            // A path's normal is exact by definition, and a segment's is a way. A path's borders were chosen by rounded
            // heights, and so may be off. That adds 3.5δF, where F is the size of the normal. The bound allows 8δF for
            // the two ways from a vertex in g, and they use less than 3δF.
            Requirement::TipBelow | Requirement::TipAbove => error_bound!(
                "tips of a crossing",
                error_of_coefficients(factors, [way_error, tip_error])
            ),
            // f is the way between the generators, turned.
            Requirement::EndOnItsSide { .. } => error_bound!(
                "sides of a crossing",
                error_of_coefficients(factors, [way_error, tip_error])
            ),
            // f is a way from the end. g is the way between the generators, or a sum of multiples of two ways whose
            // multipliers come to the discs' weight.
            Requirement::EndInDisc { .. } => {
                let g_error = if self.discs.is_strip() {
                    generators_error
                } else {
                    way_error * self.discs.weight()
                };
                error_bound!(
                    "discs of a crossing",
                    error_of_coefficients(factors, [way_error, g_error])
                )
            }
        };
        Condition { factors, error }
    }
}

/// Twice the way from a vertex to the midpoint of two generators.
#[inline(always)]
fn twice_to_midpoint<T: Real>(vertex: Vec2, [first, second]: [Vec2<T>; 2]) -> Vec2<T> {
    let vertex = vertex.like(first.x);
    (first - vertex) + (second - vertex)
}
