//! Moving points, against the skeleton of still points at exact positions, and against laws.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beta_skeleton::{
    Error, Meetings, Moving, Point, Rule, Shape, Site, Skeleton, Track, TrackError,
};
use fastrand::Rng;
use seg_predicates::number::{Dyadic, Vector};

use crate::common::{at, rule};

/// Every stretch lasts for 1, 2, 3 or 4, so at a time with few bits, this multiple of any place is an exact `f64`.
const MULTIPLE: f64 = 12.0;

/// The times that are tried are multiples of this.
const TICK: f64 = 1.0 / (1u64 << 38) as f64;

fn rules() -> Vec<Rule> {
    let mut rules = vec![Rule::visibility(), Rule::strip(), Rule::strip().open()];
    for closed in [0.1, 0.6, 1.0, 1.5, 2.0, 30.0].map(|beta| rule(beta, Shape::Lune)) {
        rules.extend([closed, closed.open()]);
    }
    rules.extend([rule(1.25, Shape::Circle), rule(2.0, Shape::Circle).open()]);
    rules
}

/// Tracks on a small grid, which stand, stand on one another, walk side by side, and come and go.
struct Scene {
    fixes: Vec<Vec<(f64, Point)>>,
    barriers: Vec<Site>,
    max_distance: f64,
    max_gap: f64,
}

impl Scene {
    fn new(seed: u64, track_count: usize, side: i32) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let place = |rng: &mut Rng| at(rng.i32(0..=side).into(), rng.i32(0..=side).into());
        let mut fixes: Vec<Vec<(f64, Point)>> = Vec::new();
        for _ in 0..track_count {
            if !fixes.is_empty() && rng.u8(..4) == 0 {
                let (x, y) = (f64::from(rng.i32(-1..=1)), f64::from(rng.i32(0..=1)));
                let model = &fixes[rng.usize(..fixes.len())];
                let copy =
                    model.iter().map(|&(time, place)| (time, at(place.x() + x, place.y() + y)));
                fixes.push(copy.skip(rng.usize(..2)).collect());
                continue;
            }
            let mut track = vec![(f64::from(rng.i32(-3..=1)), place(rng))];
            for _ in 0..rng.usize(..6) {
                let (time, last) = track[track.len() - 1];
                let next = if rng.u8(..3) == 0 { last } else { place(rng) };
                track.push((time + f64::from(rng.i32(1..=4)), next));
            }
            fixes.push(track);
        }
        let mut barriers = Vec::new();
        for _ in 0..rng.usize(..4) * usize::from(rng.bool()) {
            let vertices = Vec::from_iter((0..rng.usize(1..=4)).map(|_| place(rng)));
            barriers.push(if rng.bool() {
                Site::polyline(vertices)
            } else {
                Site::polygon([vertices])
            });
        }
        let max_distance = rng.choice([f64::INFINITY, f64::INFINITY, 0.0, 1.0, 2.5, 5.0]).unwrap();
        Self {
            fixes,
            barriers,
            max_distance,
            max_gap: rng.choice([f64::INFINITY, 4.0, 3.0]).unwrap(),
        }
    }

    fn meetings(&self, rule: Rule) -> Meetings {
        let tracks =
            Vec::from_iter(self.fixes.iter().map(|fixes| Track::new(fixes.clone()).unwrap()));
        let moving = Moving::new(rule).max_distance(self.max_distance).max_gap(self.max_gap);
        moving.barriers(&self.barriers).compute(&tracks).unwrap()
    }

    /// [`MULTIPLE`] times the place of a track, unless it is absent.
    fn place(&self, track: usize, time: f64) -> Option<Point> {
        let holds = |stretch: &&[(f64, Point)]| {
            stretch[0].0 <= time
                && time <= stretch[1].0
                && stretch[1].0 - stretch[0].0 <= self.max_gap
        };
        let &[(start, from), (end, to)] = self.fixes[track].windows(2).find(holds)? else {
            return None;
        };
        let share = MULTIPLE / (end - start) * (time - start);
        Some(at(
            MULTIPLE * from.x() + share * (to.x() - from.x()),
            MULTIPLE * from.y() + share * (to.y() - from.y()),
        ))
    }

    /// The edges of the still points at a time.
    fn edges_at(&self, rule: Rule, time: f64) -> Vec<[usize; 2]> {
        let places = Vec::from_iter((0..self.fixes.len()).map(|track| self.place(track, time)));
        let sites =
            Vec::from_iter(places.iter().map(|place| place.map(Site::from).unwrap_or_default()));
        let enlarged = |site: &Site| {
            site.try_map(|point| Point::new(MULTIPLE * point.x(), MULTIPLE * point.y()))
        };
        let barriers = Vec::from_iter(self.barriers.iter().map(|site| enlarged(site).unwrap()));
        let graph = Skeleton::new(rule).barriers(&barriers).compute(&sites).unwrap();
        let is_near = |&[a, b]: &[usize; 2]| {
            let squared =
                Vector::<Dyadic>::between(places[a].unwrap(), places[b].unwrap()).norm_squared();
            self.max_distance.is_infinite()
                || squared <= Dyadic::from((MULTIPLE * self.max_distance).powi(2) as i64)
        };
        graph.edges().iter().map(|edge| [edge.source(), edge.target()]).filter(is_near).collect()
    }

    /// Checks the graph at some random times, and just on each side of the ends of up to so many meetings.
    fn assert_law(&self, rule: Rule, most_meetings: usize, seed: u64) {
        let (meetings, rng) = (self.meetings(rule), &mut Rng::with_seed(seed));
        let mut times = Vec::from_iter((0..12).map(|_| -3.0 + 20.0 * rng.f64()));
        for meeting in rng.choose_multiple(meetings.all(), most_meetings) {
            for end in [meeting.start(), meeting.end()] {
                times.extend([end - 3.0 * TICK, end + 3.0 * TICK]);
            }
        }
        for ticks in BTreeSet::from_iter(times.iter().map(|time| (time / TICK) as i64 | 1)) {
            let time = ticks as f64 * TICK;
            assert_eq!(
                meetings.at(time),
                self.edges_at(rule, time),
                "seed {seed}, {rule:?}, at {time}"
            );
        }
        // A β that was rounded, as 3/5 is, turns ties into meetings and breaks that are shorter than a rounding.
        if (8.0 * rule.beta()).round() != 8.0 * rule.beta() {
            return;
        }
        for pair in meetings.all().windows(2) {
            let is_one_pair =
                [pair[0].source(), pair[0].target()] == [pair[1].source(), pair[1].target()];
            assert!(
                !is_one_pair || pair[0].end() < pair[1].start(),
                "seed {seed}: an instant parts {pair:?}"
            );
        }
        assert!(
            meetings.all().iter().all(|meeting| meeting.start() < meeting.end()),
            "seed {seed}"
        );
    }
}

/// Each meeting as its two tracks under other names, its start, its end and its distance, in order.
fn rows(meetings: &Meetings, name: impl Fn(usize) -> usize) -> Vec<([usize; 2], [f64; 3])> {
    let mut rows = Vec::new();
    for meeting in meetings.all() {
        let (a, b) = (name(meeting.source()), name(meeting.target()));
        rows.push(([a.min(b), a.max(b)], [meeting.start(), meeting.end(), meeting.distance()]));
    }
    rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
    rows
}

#[test]
fn on_small_grids_the_meetings_that_hold_a_time_are_the_edges_then() {
    let rules = rules();
    for seed in 0..850 {
        let scene = Scene::new(seed, 3 + seed as usize % 5, 2 + (seed % 3) as i32);
        scene.assert_law(rules[seed as usize % rules.len()], usize::from(u8::MAX), seed);
    }
}

#[test]
fn that_holds_among_many_tracks_too() {
    for (seed, rule) in (1000..).zip(rules()) {
        Scene::new(seed, 70, 12).assert_law(rule, 25, seed);
    }
}

#[test]
fn the_distance_is_the_least_during_the_meeting() {
    for seed in 0..100 {
        let scene = Scene::new(seed, 5, 4);
        for meeting in scene.meetings(Rule::gabriel()).all() {
            let distance = |step: u32| {
                let time =
                    meeting.start() + (meeting.end() - meeting.start()) * f64::from(step) / 1000.0;
                let [a, b] =
                    [meeting.source(), meeting.target()].map(|track| scene.place(track, time));
                Some((a? - b?).norm() / MULTIPLE)
            };
            let sampled = (0..=1000).filter_map(distance).fold(f64::INFINITY, f64::min);
            // Two points close in at a speed of 12 at most.
            let slack = 12.0 * (meeting.end() - meeting.start()) / 1000.0 + 1e-12;
            assert!(
                (-1e-12..=slack).contains(&(sampled - meeting.distance())),
                "seed {seed}: {meeting:?}"
            );
        }
    }
}

#[test]
fn reversing_time_reordering_and_further_fixes_change_no_meeting() {
    let rules = rules();
    for seed in 0..340 {
        let rule = rules[seed as usize % rules.len()];
        let mut scene = Scene::new(seed, if seed % 20 == 0 { 40 } else { 6 }, 4);
        scene.max_gap = f64::INFINITY;
        if seed % 2 == 1 {
            // Ties become near-ties. A multiple of 2⁻²⁸ leaves room for the further fixes.
            let shaken = |value: f64| (value * 1.1 * 268_435_456.0).round() / 268_435_456.0 + 5e6;
            for (_, place) in scene.fixes.iter_mut().flatten() {
                *place = at(shaken(place.x()), shaken(place.y()));
            }
        }
        let expected = rows(&scene.meetings(rule), |track| track);

        let last = scene.fixes.len() - 1;
        scene.fixes.reverse();
        for track in &mut scene.fixes {
            let quarter = |from: f64, to: f64| from + (to - from) / 4.0;
            let further = Vec::from_iter(track.windows(2).step_by(2).map(|stretch| {
                let [(start, from), (end, to)] = [stretch[0], stretch[1]];
                (quarter(start, end), at(quarter(from.x(), to.x()), quarter(from.y(), to.y())))
            }));
            track.extend(further);
        }
        assert_eq!(rows(&scene.meetings(rule), |track| last - track), expected, "seed {seed}");

        for (time, _) in scene.fixes.iter_mut().flatten() {
            *time = -*time;
        }
        let mut mirrored = rows(&scene.meetings(rule), |track| last - track);
        for (_, [start, end, _]) in &mut mirrored {
            (*start, *end) = (-*end, -*start);
        }
        mirrored.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert_eq!(mirrored, expected, "seed {seed}");
    }
}

#[test]
fn the_units_of_length_and_of_time_do_not_matter() {
    for (seed, rule) in (0..).zip(rules()) {
        let scene = Scene::new(seed, 6, 4);
        let expected = rows(&scene.meetings(rule), |track| track);
        for [length, duration] in
            [[-700, 0], [150, 150], [-30, -900]].map(|powers| powers.map(|power| 2f64.powi(power)))
        {
            let scaled = |point: Point| Point::new(point.x() * length, point.y() * length);
            let scaled_fix =
                |&(time, place): &(f64, Point)| (time * duration, scaled(place).unwrap());
            let scene = Scene {
                fixes: scene
                    .fixes
                    .iter()
                    .map(|track| track.iter().map(scaled_fix).collect())
                    .collect(),
                barriers: scene.barriers.iter().map(|site| site.try_map(scaled).unwrap()).collect(),
                max_distance: scene.max_distance * length,
                max_gap: scene.max_gap * duration,
            };
            let mut found = rows(&scene.meetings(rule), |track| track);
            for (_, [start, end, distance]) in &mut found {
                (*start, *end, *distance) =
                    (*start / duration, *end / duration, *distance / length);
            }
            assert_eq!(found, expected, "seed {seed}, {length:e}, {duration:e}");
        }
    }
}

fn track(fixes: &[[f64; 3]]) -> Track {
    Track::new(fixes.iter().map(|&[time, x, y]| (time, at(x, y)))).unwrap()
}

#[test]
fn the_ends_are_the_nearest_numbers_to_the_roots() {
    // The third enters the disc of radius 1 at 1 − √(3/4), and leaves at 1 + √(3/4).
    let tracks = [
        track(&[[0.0, -1.0, 0.0], [2.0, -1.0, 0.0]]),
        track(&[[0.0, 1.0, 0.0], [2.0, 1.0, 0.0]]),
        track(&[[0.0, 0.5, -1.0], [2.0, 0.5, 1.0]]),
    ];
    let meetings = Moving::new(Rule::gabriel()).compute(&tracks).unwrap();
    let [before, after] = meetings.of_pair(1, 0) else { panic!("{meetings:?}") };
    assert_eq!([before.end(), after.start()], [0.133_974_596_215_561_35, 1.866_025_403_784_438_6]);
    let total = meetings.totals()[0];
    assert_eq!((total.meetings, total.distance), (2, 2.0));
    assert!((total.time - (2.0 - 3f64.sqrt())).abs() < 1e-15);
}

#[test]
fn a_break_that_is_shorter_than_a_rounding_parts_a_meeting_and_a_graze_does_not() {
    let late = 1e15;
    for (x, meeting_count) in [(1.0, 1), (1f64.next_down(), 2)] {
        let tracks = [
            track(&[[late, 0.0, -1.0], [late + 2.0, 0.0, -1.0]]),
            track(&[[late, 0.0, 1.0], [late + 2.0, 0.0, 1.0]]),
            track(&[[late, x, -1.0], [late + 2.0, x, 1.0]]),
        ];
        let meetings = Moving::new(Rule::gabriel()).compute(&tracks).unwrap();
        assert_eq!(meetings.of_pair(0, 1).len(), meeting_count);
    }
}

#[test]
fn repeats_and_bad_times_are_named() {
    let fixes =
        [(2.0, at(1.0, 1.0)), (0.0, at(0.0, 0.0)), (2.0, at(0.0, 1.0)), (-0.0, at(0.0, 0.0))];
    assert_eq!(Track::new(fixes), Err(TrackError::TwoPlaces([0, 2])));
    let (kept, repeats) = Track::keeping_first(fixes).unwrap();
    assert_eq!(kept, track(&[[0.0, 0.0, 0.0], [2.0, 1.0, 1.0]]));
    assert_eq!((repeats.equal, repeats.elsewhere), (1, vec![[0, 2]]));
    for time in [f64::NAN, f64::INFINITY, -1e51] {
        assert!(matches!(Track::new([(time, at(0.0, 0.0))]), Err(TrackError::Time { fix: 0, .. })));
    }
    assert_eq!(Moving::new(Rule::gabriel()).max_gap(-1.0).compute(&[]), Err(Error::MaxGap));
    assert_eq!(
        Moving::new(Rule::gabriel()).max_distance(f64::NAN).compute(&[]),
        Err(Error::MaxDistance)
    );
}

/// How often the hook is called, which follows the work, and the result.
fn calls_and_result(moving: Moving<'_>, tracks: &[Track]) -> (usize, Result<Meetings, Error>) {
    let calls = AtomicUsize::new(0);
    let count = |_| {
        calls.fetch_add(1, Relaxed);
        ControlFlow::Continue(())
    };
    let result = moving.progress(count).compute(tracks);
    (calls.into_inner(), result)
}

#[test]
fn the_limit_counts_meetings_and_refuses_early() {
    let scene = Scene::new(7, 30, 9);
    let tracks = Vec::from_iter(scene.fixes.into_iter().map(|fixes| Track::new(fixes).unwrap()));
    let moving = Moving::new(Rule::gabriel());
    let count = moving.compute(&tracks).unwrap().all().len();
    assert!(moving.clone().max_edges(count).compute(&tracks).is_ok());
    assert!(matches!(
        moving.clone().max_edges(count - 1).compute(&tracks),
        Err(Error::TooManyEdges { .. })
    ));
    assert_eq!(moving.progress(|_| ControlFlow::Break(())).compute(&tracks), Err(Error::Cancelled));

    let heap = vec![track(&[[0.0, 1.0, 1.0], [9.0, 2.0, 5.0]]); 20_000];
    let (calls, result) = calls_and_result(Moving::new(Rule::gabriel()).max_edges(1000), &heap);
    assert!(matches!(result, Err(Error::TooManyEdges { .. })) && calls < 1000, "{calls}");
}

#[test]
fn a_convoy_costs_the_same_however_far_it_goes() {
    let work = |way: f64| {
        let rng = &mut Rng::with_seed(1);
        let tracks = Vec::from_iter((0..2000).map(|_| {
            let (x, y) = (f64::from(rng.u16(..)), f64::from(rng.u16(..)));
            track(&[[0.0, x, y], [1.0, x + way, y + way]])
        }));
        let (calls, meetings) = calls_and_result(Moving::new(Rule::gabriel()), &tracks);
        (calls, meetings.unwrap())
    };
    let [(calls_standing, standing), (calls_moving, moving)] = [0.0, 1e9].map(work);
    assert_eq!(standing, moving);
    assert!(calls_moving <= 2 * calls_standing);
}
