//! The times at which barriers block two moving points.
//!
//! A barrier's segment blocks while it meets the neighbourhood, and a polygon's inside blocks while it holds the
//! neighbourhood's centre. Each is first tried on boxes that hold the two points all through a period. If that does not
//! settle it, the period is cut at a fix, and so on down to single pieces, for which the times are worked out.

use std::ops::Range;

use seg_index::{Numbered, Tree};
use seg_predicates::number::{Approx, Sign, Signed, Truth, Vector};
use seg_predicates::{Anchored, Neighbourhood, Point, Rect, Rule, Segment, Site, polygon_contains};
use smallvec::SmallVec;

use super::leg::{Bounds, Leg, MovingBox, Viewpoint, margin_for_size};
use super::number::Number;
use super::quadratic::Motion;
use super::rough::RoughRule;
use super::spell::{Period, Piece, middle_of, pieces};
use super::times::Times;
use crate::exact::blocking::{centres, crosses_oddly};
use crate::kernel::Vec2;

/// A period is halved if two points pass more than this many segments that are shorter than their way.
const MOST_PASSED: usize = 16;

/// All the barriers.
pub(super) struct Barriers {
    segments: Tree<Numbered>,
    /// The boxes of the polygons, and for each the numbers of its edges.
    polygons: Tree<Numbered>,
    edges: Vec<Range<u32>>,
}

/// Two moving points and their rule.
pub(super) struct Generators<'a, N> {
    pub(super) legs: [&'a Leg<'a>; 2],
    pub(super) slab: Period,
    pub(super) rule: Rule,
    pub(super) rough: &'a RoughRule,
    /// The rule's root.
    pub(super) root: N,
}

/// A part of the barriers that may block.
#[derive(Clone, Copy)]
enum Obstacle {
    Segment(Segment),
    /// The inside of a polygon, given by its box.
    Inside(Numbered),
}

impl Barriers {
    /// Indexes some sites, with their coordinates multiplied by a power of two.
    pub(super) fn new(sites: &[Site], scale: f64) -> Self {
        let scaled = |point: Point| Point::clamped(point.x() * scale, point.y() * scale);
        let (mut segments, mut boxes, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        for site in sites {
            let first = segments.len();
            for segment in site.segments() {
                segments.push(Segment::new(scaled(segment.start()), scaled(segment.end())));
            }
            for polygon in site.polygons() {
                let numbers = first + polygon.start..first + polygon.end;
                let bounds = segments[numbers.clone()].iter().map(|edge| edge.bounds());
                if let Some(bounds) = bounds.reduce(Rect::union) {
                    boxes.push(bounds);
                    edges.push(numbers.start as u32..numbers.end as u32);
                }
            }
        }
        Self { segments: Tree::of_segments(segments), polygons: Tree::of_boxes(boxes), edges }
    }

    /// Takes away the times at which any barrier blocks. `goes_on` is asked for each obstacle whether to go on.
    pub(super) fn remove_blocked<N: Number>(
        &self,
        generators: &Generators<'_, N>,
        free: &mut Times<N>,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Option<()> {
        if self.segments.root().is_none() {
            return Some(());
        }
        let mut periods = SmallVec::<[Period; 4]>::from_iter(free.hull());
        while let Some(period) = periods.pop() {
            let Some(period) = free.hull_within(period) else { continue };
            let viewpoint = Viewpoint::new(generators.legs[0], generators.slab, period);
            let spans = viewpoint.ways_to(&generators.legs[1].moving_box).swept();
            let near = || {
                self.segments.search(self.segments.root(), |bounds| {
                    // A barrier's box gets the margin of a leg's, since it goes through the same roundings.
                    let margin = margin_for_size(bounds.largest_coordinate());
                    let margin = Vec2::new(margin, margin);
                    let (low, high) = (Vec2::from(bounds.min()), Vec2::from(bounds.max()));
                    let bounds = Bounds { low: low - margin, high: high + margin };
                    generators
                        .rough
                        .may_meet(viewpoint.ways_to(&MovingBox::standing(bounds)).swept(), spans)
                })
            };

            // Halving ends, because the way soon falls below the points' distance, their boxes' width or the segments.
            let way = viewpoint.places().width() - generators.legs[0].moving_box.width();
            if way > spans.size().max(generators.legs[0].moving_box.width())
                && let Some(middle) = middle_of(period)
                && near()
                    .filter(|leaf| leaf.segment.bounds().size().max() < way)
                    .nth(MOST_PASSED)
                    .is_some()
            {
                periods.extend([[middle, period[1]], [period[0], middle]]);
                continue;
            }

            let pieces = Vec::from_iter(pieces(generators.legs.map(|leg| &leg.spell), period));
            let places = generators.places(&pieces);
            let centres = centres(&places[..1], &places[1..]);
            let polygons =
                self.polygons.search(self.polygons.root(), |bounds| bounds.meets(centres));
            let segments = near().map(|leaf| Obstacle::Segment(leaf.segment));
            for obstacle in segments.chain(polygons.map(Obstacle::Inside)) {
                if !goes_on() {
                    *free = Times::never();
                }
                if free.hull_within(period).is_none() {
                    break;
                }
                self.remove_blocked_by(obstacle, generators, &pieces, places, free)?;
            }
        }
        Some(())
    }

    /// Takes away the times of some pieces at which one obstacle blocks. `places` holds the generators during those.
    fn remove_blocked_by<N: Number>(
        &self,
        obstacle: Obstacle,
        generators: &Generators<'_, N>,
        pieces: &[Piece<'_, 2>],
        places: [Anchored<Approx>; 2],
        free: &mut Times<N>,
    ) -> Option<()> {
        let Generators { rule, root, .. } = generators;
        let period = [pieces[0].period[0], pieces[pieces.len() - 1].period[1]];
        if free.hull_within(period).is_none() {
            return Some(());
        }
        let mut ray_edges = Vec::new();
        let always_blocks = match obstacle {
            Obstacle::Segment(segment) => {
                Neighbourhood::new(*rule, rule.approx_root(), places).meets(segment)
            }
            Obstacle::Inside(polygon) => {
                let centres = centres(&places[..1], &places[1..]);
                ray_edges = self.edges_for_rays(polygon, centres);
                let span = places[1].seen_from(places[0].anchor) - places[0].offset;
                if ray_edges.iter().any(|&edge| centres.meets_segment(edge)) {
                    None
                } else {
                    Truth::and(Some(polygon_contains(&ray_edges, centres.min())), || {
                        is_apart(&span)
                    })
                }
            }
        };
        match (always_blocks, pieces) {
            (Some(true), _) => free.remove_period(period),
            (Some(false), _) => Some(()),
            (None, [piece]) => {
                let motion = Motion::<N, 2>::new(piece);
                let neighbourhood = motion.neighbourhood(*rule, root);
                let blocks = match obstacle {
                    Obstacle::Segment(segment) => neighbourhood.meets(segment),
                    Obstacle::Inside(_) => {
                        is_apart(&motion.span()).and(|| crosses_oddly(&neighbourhood, &ray_edges))
                    }
                };
                blocks.remove_from(free, period)
            }
            (None, _) => {
                let (earlier, later) = pieces.split_at(pieces.len() / 2);
                self.remove_blocked_by(
                    obstacle,
                    generators,
                    earlier,
                    generators.places(earlier),
                    free,
                )?;
                self.remove_blocked_by(obstacle, generators, later, generators.places(later), free)
            }
        }
    }

    /// The edges of a polygon that a ray towards +x from within a box may meet.
    fn edges_for_rays(&self, polygon: Numbered, starts: Rect) -> Vec<Segment> {
        let east = polygon.segment.bounds().max().x().max(starts.max().x());
        let rays = Rect::new(starts.min(), Point::clamped(east, starts.max().y()));
        let numbers = &self.edges[polygon.number as usize];
        let near = self.segments.search(self.segments.root(), |bounds| bounds.meets(rays));
        near.filter(|leaf| numbers.contains(&leaf.number)).map(|leaf| leaf.segment).collect()
    }
}

/// Whether two generators are in different places. If not, they are joined even inside a polygon.
fn is_apart<T: Signed>(span: &Vector<T>) -> T::Truth {
    span.x.is_not(Sign::Zero).or(|| span.y.is_not(Sign::Zero))
}

impl<N> Generators<'_, N> {
    /// For each point, filter numbers that stand for all its places during some pieces.
    fn places(&self, pieces: &[Piece<'_, 2>]) -> [Anchored<Approx>; 2] {
        let mut boxes = pieces[0].rough_places(pieces[0].period[0]).map(Bounds::of_place);
        for piece in pieces {
            for (bounds, place) in boxes.iter_mut().zip(piece.rough_places(piece.period[1])) {
                *bounds = bounds.union(Bounds::of_place(place));
            }
        }
        [0, 1].map(|side| {
            let margin = Vec2::new(self.legs[side].error, self.legs[side].error);
            let (low, high) = (boxes[side].low - margin, boxes[side].high + margin);
            let offset =
                Vector { x: Approx::between(low.x, high.x), y: Approx::between(low.y, high.y) };
            Anchored { anchor: Point::ORIGIN, offset }
        })
    }
}
