//! The bounds of the certificates that take generators from a domain or from two boxes.

use std::collections::VecDeque;

use fastrand::Rng;
use seg_predicates::error_bound::assert_needed;
use seg_predicates::{Point, Rect, Rule, Segment, Shape, Site};

use super::near_ties::{Area, last_that_holds, site_of_unit_size};
use crate::IndexedSites;
use crate::engine::certify::blocker::{Blocker, Location};
use crate::engine::certify::cut::cut_by_segment;
use crate::engine::certify::rays::cut_along_rays;
use crate::engine::certify::wall::cut_behind_wall;
use crate::engine::certify::{around_crossing, hides_boxes};
use crate::engine::domain::{Domain, Patch};
use crate::engine::obstacles::{LocalList, Obstacles};
use crate::engine::tests::near_ties::between;
use crate::generators::Frame;
use crate::kernel::{Vec2, along, local};

const SEEDS: u64 = 600;

/// How many patches a trial draws, to find one that is cut away and one that is not.
const DRAWS: usize = 12;

/// A drift that is far above rounding, so that a certificate which ignores it is caught.
const LARGE_DRIFT: f64 = 1e-7;

/// An open rule, so that a tie is free and any claim beyond the truth shows.
fn open_rule(rng: &mut Rng, betas: &[f64], shapes: &[Shape]) -> Rule {
    let beta = *rng.choice(betas).unwrap();
    Rule::extended(beta, *rng.choice(shapes).unwrap(), beta > 0.0).unwrap()
}

fn rule_with_discs(rng: &mut Rng) -> Rule {
    open_rule(rng, &[1e-6, 0.1, 0.7, 1.0, 1.0, 1.3, 2.0, 30.0, 1e6], &[Shape::Lune, Shape::Circle])
}

/// Which generators of the first segment a trial takes.
#[derive(Clone, Copy, PartialEq)]
enum FirstSpan {
    Whole,
    /// The span is the whole segment, but the patch lies at its start.
    WholeAtStart,
    OnlyStart,
    AllButStart,
}

/// Two segments and an obstacle, on which a certificate is tried for a small patch that moves.
struct Trial {
    rng: Rng,
    area: Area,
    rule: Rule,
    segments: [Segment; 2],
    first_span: FirstSpan,
    /// The vertices of the obstacle's path. Its first segment is the blocker.
    path: Vec<Point>,
    /// The patch moves within `spread` of these parameters.
    around: Vec2,
    spread: f64,
}

impl Trial {
    /// Two random segments, and no obstacle yet.
    fn new(seed: u64, draw_rule: impl Fn(&mut Rng) -> Rule) -> Self {
        let mut rng = Rng::with_seed(seed);
        let area = Area::new(&mut rng);
        let rule = draw_rule(&mut rng);
        let segments = [(); 2].map(|()| Segment::new(area.point(&mut rng), area.point(&mut rng)));
        let around = Vec2::new(0.4 + 0.2 * rng.f64(), 0.4 + 0.2 * rng.f64());
        let first_span = FirstSpan::Whole;
        Self { rng, area, rule, segments, first_span, path: Vec::new(), around, spread: 0.3 }
    }

    /// A point of the line through the generators that the patch moves around. They are at 0 and 1.
    fn on_line_of_sight(&self, share: f64) -> Point {
        let [first, second] = self.segments;
        let from = between(first.start(), first.end(), self.around.x);
        between(from, between(second.start(), second.end(), self.around.y), share)
    }

    /// The obstacle is a point between the generators, or a short or long segment through it.
    fn with_segment_between(mut self) -> Self {
        let middle = self.on_line_of_sight(0.5);
        let reach = self.area.way(&mut self.rng) * self.rng.choice([0.0, 0.1, 1.0, 1e4]).unwrap();
        self.path = vec![(-reach).place(middle), reach.place(middle)];
        self
    }

    /// The obstacle is a path that passes between the generators, roughly straight.
    fn with_path_between(mut self) -> Self {
        let share = 0.05 + 0.9 * self.rng.f64();
        let middle = self.on_line_of_sight(share);
        let step = self.area.way(&mut self.rng) * self.rng.choice([0.01, 0.1, 1.0]).unwrap();
        self.path = vec![(-step).place(middle), step.place(middle)];
        for _ in 0..self.rng.usize(..3) {
            let bend = step.left() * (self.rng.f64() - 0.5);
            self.path.push((step + bend).place(*self.path.last().unwrap()));
        }
        self
    }

    /// The obstacle leaves the start of the first segment.
    fn with_ray_from_start(mut self, first_span: FirstSpan) -> Self {
        let start = self.segments[0].start();
        self.path = vec![start, self.area.way(&mut self.rng).place(start)];
        self.first_span = first_span;
        self
    }

    /// The obstacle runs along the line of sight and far beyond, so that both generators pass from side to side.
    fn with_wall_along_line_of_sight(mut self) -> Self {
        self.path = vec![self.on_line_of_sight(-3.0), self.on_line_of_sight(4.0)];
        self.spread = 0.05;
        self
    }

    /// Moves a patch to the last place at which a certificate cuts all of it away, and says whether the generators at
    /// its corners are then truly blocked.
    fn agrees_with_exact(
        mut self,
        drift: f64,
        certificate: impl Fn(&mut Domain, &Obstacles<'_>, &Frame, &Blocker),
    ) -> bool {
        let [first, second] = self.segments.map(Site::from);
        let sites = [first, second, Site::polyline(self.path.clone()), site_of_unit_size()];
        let scene = IndexedSites::new(&sites).unwrap();
        let obstacles = Obstacles::new(&scene, [0, 1], self.rule, LocalList::none());
        let [first, second, obstacle] = [0, 1, 2].map(|site| scene.index.part(site, 0).unwrap());
        let chain = scene.index.chains().iter().position(|chain| chain.site() == 2).unwrap();
        let location = Some(Location { chain: chain as u32, position_in_site: 0 });
        let blocker = Blocker { location, ..Blocker::chord(obstacle.segment, 0.5) };
        let frame = Frame::new(&[first, second]);
        let whole = self.with_first_span(Domain::new([first, second]));

        let is_at_start = matches!(self.first_span, FirstSpan::WholeAtStart | FirstSpan::OnlyStart);
        let extents = [(); 2].map(|()| self.rng.choice([0.0, 0.0, 1e-15, 1e-9, 0.02]).unwrap());
        let ranges_at = |t: Vec2| {
            let first_range = if is_at_start { [0.0; 2] } else { [t.x, t.x + extents[0]] };
            [first_range, [t.y, t.y + extents[1]]]
        };
        let is_cut_away = |t: Vec2| {
            let patch = Patch::of_ranges(ranges_at(t)).with_drift(drift);
            let mut domain = Domain { patch, ..whole };
            certificate(&mut domain, &obstacles, &frame, &blocker);
            domain.patch.is_empty()
        };

        let mut places = [self.around; DRAWS];
        for place in &mut places[1..] {
            let offset = Vec2::new(self.rng.f64() - 0.5, self.rng.f64() - 0.5);
            *place = self.around + offset * (2.0 * self.spread);
        }
        let cut_away = places.into_iter().find(|&t| is_cut_away(t));
        let kept = places.into_iter().find(|&t| !is_cut_away(t));
        let (Some(cut_away), Some(kept)) = (cut_away, kept) else { return true };
        let place_at = |time: f64| along([cut_away, kept], time);
        let Some(last) = last_that_holds(|time| is_cut_away(place_at(time))) else { return true };

        // A little less than the drift, so that rounding keeps the corners within it.
        let [all_t1, all_t2] =
            ranges_at(place_at(last)).map(|[low, high]| [low - 0.99 * drift, high + 0.99 * drift]);
        let is_blocked = |t1: f64, t2: f64| {
            let generators = whole.generators(Vec2::new(t1, t2));
            let points = [generators.point(0), generators.point(1)];
            sites[2].segments().iter().any(|&segment| self.rule.blocks(points, segment))
        };
        all_t1.into_iter().all(|t1| all_t2.into_iter().all(|t2| is_blocked(t1, t2)))
    }

    fn with_first_span(&self, whole: Domain) -> Domain {
        let mut pieces = VecDeque::new();
        let start = whole.shared_vertex(self.segments[0].start().into()).unwrap();
        whole.split_at(&start, &mut pieces);
        match self.first_span {
            FirstSpan::Whole | FirstSpan::WholeAtStart => whole,
            FirstSpan::OnlyStart => pieces[0],
            FirstSpan::AllButStart => pieces[1],
        }
    }
}

/// Checks that a certificate also holds for all that a patch with a large drift stands for.
fn assert_allows_for_drift(is_right: impl Fn(u64, f64) -> bool) {
    assert_eq!((0..SEEDS / 3).find(|&seed| !is_right(seed, LARGE_DRIFT)), None);
}

fn by_segment(domain: &mut Domain, obstacles: &Obstacles<'_>, frame: &Frame, blocker: &Blocker) {
    cut_by_segment(&mut domain.patch, obstacles, frame, blocker.segment);
}

fn by_rays(domain: &mut Domain, obstacles: &Obstacles<'_>, frame: &Frame, blocker: &Blocker) {
    cut_along_rays(domain, obstacles, frame, blocker.segment);
}

fn by_wall(domain: &mut Domain, obstacles: &Obstacles<'_>, frame: &Frame, blocker: &Blocker) {
    cut_behind_wall(domain, obstacles, frame, blocker.segment);
}

fn by_crossing(domain: &mut Domain, obstacles: &Obstacles<'_>, frame: &Frame, blocker: &Blocker) {
    let pieces = around_crossing(&domain.patch, obstacles, frame, blocker);
    if pieces.is_some_and(|pieces| pieces.is_empty()) {
        domain.patch.clear();
    }
}

#[test]
fn a_segment_leaves_the_neighbourhood() {
    let is_right = |seed, drift| {
        Trial::new(seed, rule_with_discs)
            .with_segment_between()
            .agrees_with_exact(drift, by_segment)
    };
    assert_needed("cut by a segment", SEEDS, |seed| is_right(seed, 0.0));
    assert_allows_for_drift(is_right);
}

#[test]
fn a_ray_from_a_generator_turns_out_of_the_neighbourhood() {
    let is_right = |seed, drift| {
        let trial = Trial::new(seed, rule_with_discs).with_ray_from_start(FirstSpan::OnlyStart);
        trial.agrees_with_exact(drift, by_rays)
    };
    assert_needed("ray from a generator", SEEDS, |seed| is_right(seed, 0.0));
    assert_allows_for_drift(is_right);
}

#[test]
fn a_ray_from_the_closed_end_of_a_span_turns_out_of_the_neighbourhood() {
    let is_right = |seed, drift| {
        let mut trial = Trial::new(seed, rule_with_discs);
        // The span points away from the other segment, so that its start blocks all the rest of it.
        let start = trial.segments[0].start();
        trial.segments[0] = Segment::new(start, between(start, trial.on_line_of_sight(1.0), -0.5));
        let trial = trial.with_ray_from_start(FirstSpan::WholeAtStart);
        trial.agrees_with_exact(drift, by_rays)
    };
    assert_needed("ray from the end of a span", SEEDS, |seed| is_right(seed, 0.0));
    assert_allows_for_drift(is_right);
}

#[test]
fn the_open_end_of_a_span_leaves_the_neighbourhood() {
    let is_right = |seed, drift| {
        let mut trial = Trial::new(seed, rule_with_discs);
        trial.path = vec![trial.segments[0].start()];
        trial.first_span = FirstSpan::AllButStart;
        trial.agrees_with_exact(drift, by_rays)
    };
    assert_needed("power of the end of a span", SEEDS, |seed| is_right(seed, 0.0));
    assert_allows_for_drift(is_right);
}

#[test]
fn a_line_of_sight_passes_the_end_of_a_wall() {
    let is_right = |seed, drift| {
        let mut trial = Trial::new(seed, |_| Rule::visibility());
        let end = trial.on_line_of_sight(0.1);
        trial.path = vec![end, trial.area.way(&mut trial.rng).place(end)];
        trial.spread = 0.01;
        trial.agrees_with_exact(drift, by_wall)
    };
    assert_needed("ends of a wall", SEEDS, |seed| is_right(seed, 0.0));
    assert_allows_for_drift(is_right);
}

fn is_right_as_generators_pass_a_wall(seed: u64, drift: f64) -> bool {
    let trial = Trial::new(seed, |rng| open_rule(rng, &[0.0, 0.0, 0.5, 1.0], &[Shape::Lune]));
    trial.with_wall_along_line_of_sight().agrees_with_exact(drift, by_wall)
}

#[test]
fn the_near_generator_comes_out_from_behind_a_wall() {
    assert_needed("drift behind a wall", SEEDS, |seed| {
        // The wall crosses the first segment at a generator, and is nowhere near the second.
        let mut trial = Trial::new(seed, |_| Rule::visibility());
        let middle = trial.on_line_of_sight(0.0);
        let reach = trial.area.way(&mut trial.rng);
        trial.path = vec![(-reach).place(middle), reach.place(middle)];
        trial.spread = 0.01;
        trial.agrees_with_exact(LARGE_DRIFT, by_wall)
    });
}

#[test]
fn the_far_generator_goes_behind_a_wall() {
    assert_needed("drift in front of a wall", 3 * SEEDS, |seed| {
        is_right_as_generators_pass_a_wall(seed, LARGE_DRIFT)
    });
    assert_eq!((0..SEEDS).find(|&seed| !is_right_as_generators_pass_a_wall(seed, 0.0)), None);
}

fn is_right_about_crossing(seed: u64, drift: f64) -> bool {
    let betas = [0.0, 0.0, 1e-6, 0.3, 1.5, 30.0, 1e6, f64::INFINITY];
    let trial = Trial::new(seed, |rng| open_rule(rng, &betas, &[Shape::Lune]));
    trial.with_path_between().agrees_with_exact(drift, by_crossing)
}

#[test]
fn a_tip_passes_a_crossing_path() {
    assert_needed("tips of a crossing", SEEDS, |seed| is_right_about_crossing(seed, 0.0));
}

#[test]
fn the_end_of_a_crossing_path_passes_the_line_of_the_tips() {
    assert_needed("sides of a crossing", SEEDS, |seed| is_right_about_crossing(seed, 0.0));
}

#[test]
fn the_end_of_a_crossing_path_leaves_its_disc() {
    assert_needed("discs of a crossing", SEEDS, |seed| is_right_about_crossing(seed, 0.0));
}

#[test]
fn a_crossing_allows_for_drift() {
    assert_allows_for_drift(is_right_about_crossing);
}

#[test]
fn a_point_stops_blocking_the_corners_of_two_boxes() {
    let sites = [site_of_unit_size()];
    let scene = IndexedSites::new(&sites).unwrap();
    assert_needed("power at corners", SEEDS, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let area = Area::new(rng);
        let rule = rule_with_discs(rng);
        let obstacles = Obstacles::new(&scene, [1, 2], rule, LocalList::none());
        let boxes = [(); 2].map(|()| {
            let corner = area.point(rng);
            let diagonal = area.way(rng) * rng.choice([0.0, 0.0, 1e-9, 0.05]).unwrap();
            Rect::new(corner, diagonal.place(corner))
        });
        let [first, second] = boxes.map(Rect::centre);
        let middle = between(first, second, 0.5);
        let way_out = area.way(rng) + local(second, first) * (rng.f64() - 0.5);
        let far = (way_out * (64.0 * rule.beta().max(1.0))).place(middle);
        let point_at = |time: f64| Segment::from(between(middle, far, time));

        let hides = |time| hides_boxes(&obstacles, boxes, &Blocker::chord(point_at(time), 0.0));
        let Some(last) = last_that_holds(hides) else { return true };
        let [first, second] = boxes.map(|bounds| {
            let [a, b, c, d] = bounds.corners();
            [a, b, c, d, between(a, b, 0.5), between(c, d, 0.5)]
        });
        first
            .into_iter()
            .all(|v| second.into_iter().all(|w| rule.blocks([v.into(), w.into()], point_at(last))))
    });
}
