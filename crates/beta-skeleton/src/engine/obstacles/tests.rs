//! The error bounds of the emptiness query against exact arithmetic.

use fearless_simd::Level;
use seg_predicates::error_bound::assert_needed;
use seg_predicates::number::{Approx, Dyadic, Vector};
use seg_predicates::{Anchored, Point, Rule, Segment, SegmentPoint, Shape, Site, segments_meet};

use super::chord::misses;
use super::query::Query;
use super::strip::{Penetration, Strip};
use super::{LocalList, Obstacles};
use crate::IndexedSites;
use crate::engine::tests::common::rule;
use crate::engine::tests::near_ties::{
    Draw, between, exact, exact_vector, is_negative, is_no_longer, last_and_next, outline, parts,
};
use crate::generators::{Frame, Generators};
use crate::kernel::{Vec2, along, dispatch, local};

/// The generators' sites are numbered after the obstacles' sites, and are left out of the index.
const FIRST_GENERATOR_SITE: u32 = 8;

/// The number of seeds for a test in which each near tie takes a bisection in exact arithmetic.
const PASSAGES: u64 = 2000;

/// The test in the query that an obstacle is made to meet.
#[derive(Clone, Copy)]
enum TestedAs {
    /// A segment that may be far shorter or far longer than the way between the generators.
    Segment,
    /// A path of two segments, which is opened only if its box may block.
    Box,
    /// Eight copies of a tiny segment, whose branch has a hull. The room that the index leaves in that hull is then far
    /// less than the generators' rounding.
    Hull,
}

/// An obstacle, and two generators whose midpoint starts on the obstacle at the time 0 and moves far away.
struct Passage {
    rule: Rule,
    obstacle: Site,
    copies: usize,
    centre: Point,
    /// The ends of the generators' segments at the time 0, as seen from `centre`.
    ends: [[Vec2; 2]; 2],
    t: [f64; 2],
    /// How far the segments have moved at the time 1.
    shift: Vec2,
}

impl Passage {
    /// A passage for the given rule, or else for a seeded rule.
    fn new(seed: u64, rule: Option<Rule>, tested_as: TestedAs) -> Self {
        let mut draw = Draw::new(seed);
        let rule = rule.unwrap_or_else(|| draw.rule());
        let t = [draw.rng.f64(), draw.rng.f64()];
        let ends = [[draw.way(), draw.way()], [draw.way(), draw.way()]];
        let middle = (along(ends[0], t[0]) + along(ends[1], t[1])) * 0.5;
        let ends = ends.map(|segment| segment.map(|end| end - middle));
        let reach = if rule.beta().is_finite() { rule.beta().max(1.0) } else { 1.0 };
        let shift = draw.way() * (64.0 * reach);

        let (length, copies) = match tested_as {
            TestedAs::Segment => (draw.choice([1e-10, 1.0, 1e6]), draw.choice([1, 2])),
            TestedAs::Box => (draw.choice([1e-10, 1.0]), 2),
            TestedAs::Hull => (1e-10, 8),
        };
        let (centre, half) = (draw.centre, draw.way() * length);
        let (start, end) = ((-half).place(centre), half.place(centre));
        let obstacle = match tested_as {
            TestedAs::Box => Site::polyline([start, centre, end]),
            TestedAs::Segment | TestedAs::Hull => Site::polyline([start, end]),
        };
        Self { rule, obstacle, copies, centre, ends, t, shift }
    }

    fn segments(&self, time: f64) -> [Segment; 2] {
        let moved = |end: Vec2| (end + self.shift * time).place(self.centre);
        self.ends.map(|[start, end]| Segment::new(moved(start), moved(end)))
    }

    fn is_blocked(&self, time: f64) -> bool {
        let segments = self.segments(time);
        let generators = [0, 1].map(|side| SegmentPoint::at(segments[side], self.t[side]));
        self.obstacle.segments().iter().any(|&segment| self.rule.blocks(generators, segment))
    }

    /// Whether a test for being free is right at the last time that is blocked, and at the next time.
    fn is_right_at_tie(&self, is_free: impl Fn(&Obstacles<'_>, &Generators) -> bool) -> bool {
        let Some([last, next]) = last_and_next(|time| self.is_blocked(time)) else { return true };
        let sites = vec![self.obstacle.clone(); self.copies];
        let scene = IndexedSites::new(&sites).unwrap();
        let generator_sites = [FIRST_GENERATOR_SITE, FIRST_GENERATOR_SITE + 1];
        let obstacles = Obstacles::new(&scene, generator_sites, self.rule, LocalList::none());
        let lift = |segment: Segment| {
            Segment::new(scene.index.lift(segment.start()), scene.index.lift(segment.end()))
        };
        let generators = |time| {
            Generators::at(parts(self.segments(time).map(lift), FIRST_GENERATOR_SITE), self.t)
        };
        !is_free(&obstacles, &generators(last)) && is_free(&obstacles, &generators(next))
    }
}

fn is_probe_right(rule: Option<Rule>, tested_as: TestedAs) -> impl Fn(u64) -> bool + Copy {
    move |seed| {
        Passage::new(seed, rule, tested_as)
            .is_right_at_tie(|obstacles, generators| obstacles.probe(generators).is_free())
    }
}

#[test]
fn segments_on_the_boundary_are_in_doubt() {
    let is_right = is_probe_right(None, TestedAs::Segment);
    assert_needed("query: power of segments", PASSAGES, is_right);
    assert_needed("query: ways of a power", PASSAGES, is_right);
}

#[test]
fn boxes_on_the_boundary_are_opened() {
    assert_needed("query: power of boxes", PASSAGES, is_probe_right(None, TestedAs::Box));
}

#[test]
fn hulls_on_the_boundary_are_opened() {
    assert_needed("query: power of a hull", PASSAGES, is_probe_right(None, TestedAs::Hull));
}

#[test]
fn nothing_on_the_side_of_a_strip_is_decided_by_rounding() {
    let is_right = |tested_as| is_probe_right(Some(Rule::strip().open()), tested_as);
    assert_needed("query: segments and the strip", PASSAGES, is_right(TestedAs::Segment));
    assert_needed("query: boxes and the strip", PASSAGES, is_right(TestedAs::Box));
    assert_needed("query: a hull and the strip", PASSAGES, is_right(TestedAs::Hull));
}

#[test]
fn a_segment_that_just_misses_a_line_of_sight_does_not_cross_it() {
    let is_right = is_probe_right(Some(Rule::visibility()), TestedAs::Segment);
    assert_needed("query: ways of a crossing", PASSAGES, is_right);
    assert_needed("query: sides of a crossing", PASSAGES, is_right);
}

/// The generators are given with an error that is far above rounding.
#[test]
fn the_errors_of_filtered_generators_count() {
    assert_needed("query: filtered generators", PASSAGES, |seed| {
        let passage = Passage::new(seed, None, TestedAs::Segment);
        passage.is_right_at_tie(|obstacles, generators| {
            let points = [generators.point(0), generators.point(1)];
            let blurred = points.map(|point| {
                let mut filtered = Anchored::<Approx>::from(point);
                let x = filtered.offset.x;
                let blur = 1e-9 * x.value().abs();
                filtered.offset.x = Approx::new(x.value() + blur, x.error() + 2.0 * blur);
                filtered
            });
            obstacles.blocker_near(blurred, |obstacle| obstacles.blocks(points, obstacle)).is_none()
        })
    });
}

/// Calls `check` with obstacles of which there are none, for the tests that only set up a query.
fn without_obstacles(rule: Rule, check: impl FnOnce(&Obstacles<'_>) -> bool) -> bool {
    let scene = IndexedSites::new(&[]).unwrap();
    check(&Obstacles::new(&scene, [0, 1], rule, LocalList::none()))
}

/// A point far off has its foot on a segment of any length.
#[test]
fn a_foot_is_within_the_querys_error_of_its_parameter() {
    assert_needed("query: rounded parameters", 1000, |seed| {
        let mut draw = Draw::new(seed);
        let start = draw.point();
        let end = (draw.way() * 0.5f64.powi(draw.rng.i32(0..40))).place(start);
        let way = local(end, start);
        if way == Vec2::ZERO {
            return true;
        }
        let far = (way * draw.rng.f64() + way.left() * (draw.scale / way.length())).place(start);
        let parts = parts([far.into(), Segment::new(start, end)], 0);
        let generators = Generators::at(parts, [0.0; 2]).with_foot(1);
        let (nearest_t, _) = generators.point(1).rounded_parameter();
        let slide = (generators.t[1] - nearest_t).abs() * way.length();
        without_obstacles(Rule::gabriel(), |obstacles| {
            slide <= Query::of_generators(obstacles, &generators).error
        })
    });
}

fn filtered(vertices: [Point; 2]) -> [Anchored<Approx>; 2] {
    vertices.map(|vertex| SegmentPoint::from(vertex).into())
}

/// For these rules the neighbourhood's furthest points are rational: the midpoint ± `reach` times r⊥.
fn is_neighbourhood_within_reach(seed: u64) -> bool {
    let mut draw = Draw::new(seed);
    let (rule, reach) = draw.choice([
        (Rule::gabriel(), 1.0),
        (rule(2.5, Shape::Lune), 2.0),
        (rule(1.25, Shape::Circle), 2.0),
    ]);
    let [first, second] = draw.points();
    without_obstacles(rule, |obstacles| {
        let query = Query::of_filtered(obstacles, filtered([first, second]));
        let half_way = Vector::<Dyadic>::between(first, second).times(&exact(0.5));
        let middle = Vector::between(query.origin, first) + half_way.clone();
        [reach, -reach].into_iter().all(|reach| {
            let furthest = middle.clone() + half_way.left().times(&exact(reach));
            is_no_longer(&(furthest - exact_vector(along(query.generators, 0.5))), query.reach)
        })
    })
}

#[test]
fn a_neighbourhood_is_within_the_querys_reach() {
    assert_needed("query: reach", 500, is_neighbourhood_within_reach);
    assert_needed("reach of a neighbourhood", 500, is_neighbourhood_within_reach);
}

#[test]
fn the_midpoint_is_in_the_querys_centre() {
    assert_needed("query: centre", 1000, |seed| {
        let mut draw = Draw::new(seed);
        let first = draw.point();
        // The midpoint may be far nearer to the square's centre than the generators are.
        let second = between(first, draw.centre, 2.0 + draw.choice([1.0, 1e-3]) * draw.rng.f64());
        without_obstacles(Rule::gabriel(), |obstacles| {
            let centre = Query::of_filtered(obstacles, filtered([first, second])).centre();
            let from = |corner: Point| {
                Vector::<Dyadic>::between(corner, first) + Vector::between(corner, second)
            };
            let (above_low, below_high) = (from(centre.min()), -from(centre.max()));
            ![above_low.x, above_low.y, below_high.x, below_high.y].into_iter().any(is_negative)
        })
    });
}

/// Two generators are close together on long segments, so that rounding turns their strip. A point far along the strip
/// moves out through a side.
#[test]
fn a_narrow_strip_allows_for_being_turned() {
    assert_needed("strip: its direction", PASSAGES, |seed| {
        let mut draw = Draw::new(seed);
        let (first, gap, t) = (draw.segment(), draw.way() * 1e-6, draw.rng.f64());
        let segments = [first, Segment::new(gap.place(first.start()), gap.place(first.end()))];
        let frame = Frame::new(&parts(segments, 0));
        let generators = frame.generators(Vec2::new(t, t));
        let way = generators[1] - generators[0];
        let far_along = along(generators, 0.5) + way.left() * 1e5;
        let point = |time: f64| (far_along + way * time).place(frame.origin);

        let points = segments.map(|segment| SegmentPoint::at(segment, t));
        let blocks = |time| Rule::strip().open().blocks(points, point(time).into());
        let Some([last, next]) = last_and_next(blocks) else { return true };
        let strip = Strip { generators, size: frame.size, error: 0.0 };
        let depth_and_error = |time| {
            let place = local(point(time), frame.origin);
            dispatch!(Level::new(), simd => {
                let Penetration { depth, error } = strip.penetration_of_segments([place.spread(simd); 2]);
                (depth[0], error[0])
            })
        };
        let (inside_depth, inside_error) = depth_and_error(last);
        let (outside_depth, outside_error) = depth_and_error(next);
        inside_depth >= -inside_error && outside_depth <= outside_error
    });
}

/// A chord grows until it crosses an edge.
#[test]
fn a_chord_that_touches_an_edge_does_not_miss_it() {
    assert_needed("chord: misses the outline", 1000, |seed| {
        let mut draw = Draw::new(seed);
        let (start, edge) = (draw.point(), draw.segment());
        let on_edge = between(edge.start(), edge.end(), draw.rng.f64());
        let end = |time: f64| between(start, on_edge, 2.0 * time);
        let is_missed = |time| {
            let end = local(end(time), start);
            dispatch!(Level::new(), simd => misses(&outline(simd, &edge.ends(), start), end))
        };
        last_and_next(is_missed)
            .is_none_or(|[last, _]| !segments_meet(Segment::new(start, end(last)), edge))
    });
}
