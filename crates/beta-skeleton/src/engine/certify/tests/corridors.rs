//! The bounds of a corridor, of its screens and of its fences.

use fastrand::Rng;
use seg_index::chains::{ChainIndex, Path};
use seg_predicates::error_bound::assert_needed;
use seg_predicates::number::{Dyadic, Ring, Vector};
use seg_predicates::{Point, Segment, Sign, Site, orientation};

use super::near_ties::{Area, last_that_holds, site_of_unit_size};
use crate::engine::certify::Corridor;
use crate::engine::certify::fence::{Fence, part_between};
use crate::engine::certify::sight_lines::{Axis, Extent, Screen, Screens};
use crate::engine::domain::Patch;
use crate::engine::tests::near_ties::between;
use crate::kernel::{Vec2, along, local};

const SEEDS: u64 = 500;

type Exact = Vector<Dyadic>;

fn exact(number: f64) -> Dyadic {
    Dyadic::from_f64(number)
}

fn exact_vector(vector: Vec2) -> Exact {
    Vector { x: exact(vector.x), y: exact(vector.y) }
}

fn exact_place(axis: Axis, point: Point) -> Exact {
    let direction = exact_vector(axis.direction);
    let way = Exact::between(axis.origin, point);
    Vector { x: direction.dot(&way), y: direction.cross(&way) }
}

fn exact_place_on_screen(screen: Screen, t: Dyadic) -> Exact {
    Vector { x: exact(screen.x), y: exact(screen.bottom) + t * exact(screen.width) }
}

/// Positive if a place is on the left of the line from one place to another.
fn side_of(from: &Exact, to: &Exact, place: Exact) -> Sign {
    (to.clone() - from.clone()).cross(&(place - from.clone())).sign()
}

/// Whether the line from one place to another, in the direction of the axis, passes a screen in a range of parameters.
fn passes(from: &Exact, to: &Exact, screen: Screen, [low, high]: [Dyadic; 2]) -> bool {
    side_of(from, to, exact_place_on_screen(screen, low)) != Sign::Positive
        && side_of(from, to, exact_place_on_screen(screen, high)) != Sign::Negative
}

/// Two segments that are short or very short beside the area.
fn two_segments(area: Area, rng: &mut Rng) -> [[Point; 2]; 2] {
    [(); 2].map(|()| {
        let start = area.point(rng);
        [start, (area.way(rng) * rng.choice([1e-4, 0.2]).unwrap()).place(start)]
    })
}

#[test]
fn the_box_of_a_hull_holds_its_true_places() {
    assert_needed("box of a hull", SEEDS, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let [first, second] = two_segments(Area::new(rng), rng);
        let axis = Axis::between([&first, &second]);
        let places = second.map(|end| axis.place(end));
        let Extent { low, high } = Extent::around(&places, axis.size_of(&second));
        second.into_iter().all(|end| {
            let place = exact_place(axis, end);
            let ways = [place.clone() - exact_vector(low), exact_vector(high) - place];
            ways.iter().all(|way| way.x.sign() != Sign::Negative && way.y.sign() != Sign::Negative)
        })
    });
}

#[test]
fn every_line_between_two_boxes_passes_both_screens() {
    assert_needed("width of a screen", SEEDS, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.choice([3e-20, 3.0, 3e20]).unwrap();
        let extents = [-1.0, 0.0].map(|least_x| {
            let low = Vec2::new(least_x + 0.5 * rng.f64(), rng.f64() - 0.5) * size;
            let diagonal = Vec2::new(rng.f64(), rng.f64()) * rng.choice([1e-9, 0.5]).unwrap();
            Extent { low, high: low + diagonal * size }
        });
        let Some(screens) = Screens::between(extents, size) else { return true };
        let [first, second] = extents.map(|Extent { low, high }| {
            [low, high, Vec2::new(low.x, high.y), Vec2::new(high.x, low.y)].map(exact_vector)
        });
        let passes_both = |from: &Exact, to: &Exact| {
            [screens.first, screens.second]
                .into_iter()
                .all(|screen| passes(from, to, screen, [0.0, 1.0].map(exact)))
        };
        first.iter().all(|from| second.iter().all(|to| passes_both(from, to)))
    });
}

#[test]
fn the_first_opening_holds_the_lines_between_the_ends_of_two_segments() {
    assert_needed("lines through a segment", SEEDS, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let [first, second] = two_segments(Area::new(rng), rng);
        let Some(corridor) = Corridor::without_obstacles([&first, &second]) else { return true };
        let patch = corridor.openings[0].patch;
        let screens = [corridor.screens.first, corridor.screens.second];
        let is_held = |from: Point, to: Point| {
            let [from, to] = [from, to].map(|end| exact_place(corridor.axis, end));
            screens.into_iter().zip(patch.bounds()).all(|(screen, [low, high])| {
                let drift = exact(patch.drift());
                passes(&from, &to, screen, [exact(low) - drift.clone(), exact(high) + drift])
            })
        };
        first.into_iter().all(|from| second.into_iter().all(|to| is_held(from, to)))
    });
}

#[test]
fn a_hull_comes_up_to_the_line_of_a_fence() {
    assert_needed("hull ahead of a fence", SEEDS, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let area = Area::new(rng);
        let [start, end, ahead] = [(); 3].map(|()| area.point(rng));
        let axis = Axis::between([&[start, end], &[ahead]]);
        let on_line = between(start, end, 3.0 * rng.f64() - 1.0);
        let corner_at = |time: f64| between(ahead, on_line, 1.5 * time);
        let has_fence = |time: f64| {
            let size = axis.size_of(&[start, end, ahead, corner_at(time)]);
            let other_hull = [ahead, corner_at(time)].map(|corner| axis.place(corner));
            Fence::along_segment([axis.place(start), axis.place(end)], &other_hull, size).is_some()
        };
        last_that_holds(has_fence).is_none_or(|last| {
            orientation(start, end, corner_at(last)) == orientation(start, end, ahead)
        })
    });
}

#[test]
fn the_part_of_a_segment_between_fences_is_strictly_ahead_of_them() {
    assert_needed("path between fences", SEEDS, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let area = Area::new(rng);
        let points = [(); 6].map(|()| area.point(rng));
        let axis = Axis::between([&points[..2], &points[2..4]]);
        let places = points.map(|point| axis.place(point));
        let fences = [0, 2].map(|first| Fence { from: places[first], to: places[first + 1] });
        let Some(range) = part_between(fences, [places[4], places[5]], axis.size_of(&points))
        else {
            return true;
        };
        let [a, b, c, d, start, end] = points.map(|point| exact_place(axis, point));
        range.into_iter().all(|t| {
            let place = start.clone() + (end.clone() - start.clone()).times(&exact(t));
            side_of(&a, &b, place.clone()) == Sign::Negative
                && side_of(&c, &d, place) == Sign::Negative
        })
    });
}

/// Moves one line of a corridor across an end of a segment, to the last place where `claim` holds of the corridor and
/// the segment. Says whether the lines within `drift` of that line truly meet the segment.
fn at_last_line_with(
    seed: u64,
    drift: f64,
    claim: impl Fn(&mut Corridor, Path<'_>) -> bool,
) -> Option<Meetings> {
    let rng = &mut Rng::with_seed(seed);
    let area = Area::new(rng);

    // Two triangles, and a segment that reaches from aside to the line between their middles.
    let [from, to] = [(); 2].map(|()| area.point(rng));
    let aside = local(to, from).left() * rng.choice([-0.2, 0.2]).unwrap();
    let [first, second] =
        [from, to].map(|middle| [middle, aside.place(middle), (-aside).place(middle)]);
    let tip = between(from, to, 0.2 + 0.6 * rng.f64());
    let segment = Segment::new(tip, aside.place(tip));
    let sites = [Site::from(segment), site_of_unit_size()];
    let index = ChainIndex::new(&sites).unwrap();
    let path = index.path(index.chains().iter().find(|chain| chain.site() == 0).unwrap());

    let mut ends = [0.3, 0.7].map(|t| Vec2::new(t + 0.1 * rng.f64(), t - 0.1 * rng.f64()));
    let holds_for = |line: Vec2| {
        let mut corridor = Corridor::without_obstacles([&first, &second]).unwrap();
        corridor.openings[0].patch = Patch::of_ranges([[line.x; 2], [line.y; 2]]).with_drift(drift);
        claim(&mut corridor, path)
    };
    if !holds_for(ends[0]) {
        ends.reverse();
    }
    let last = last_that_holds(|time| holds_for(along(ends, time)))?;
    let line = along(ends, last);

    let Corridor { axis, screens, .. } = Corridor::without_obstacles([&first, &second]).unwrap();
    let meets = [-drift, drift].map(|shift| {
        let from = exact_place_on_screen(screens.first, exact(line.x) + exact(shift));
        let to = exact_place_on_screen(screens.second, exact(line.y) + exact(shift));
        let sides = segment.ends().map(|end| side_of(&from, &to, exact_place(axis, end)));
        sides[0] * sides[1] != Sign::Positive
    });
    Some(Meetings { by_some_line: meets.contains(&true), by_all_lines: meets == [true; 2] })
}

/// Whether a segment is met by the lines that a patch stands for.
struct Meetings {
    by_some_line: bool,
    by_all_lines: bool,
}

fn is_right_about_closing(seed: u64, drift: f64) -> bool {
    let closes = |corridor: &mut Corridor, path: Path<'_>| {
        corridor.add_path(path);
        corridor.is_closed()
    };
    at_last_line_with(seed, drift, closes).is_none_or(|meetings| meetings.by_all_lines)
}

#[test]
fn the_end_of_a_path_is_surely_on_one_side_of_a_line() {
    assert_needed("sides of a path", SEEDS, |seed| is_right_about_closing(seed, 0.0));
}

#[test]
fn the_end_of_a_path_clips_a_line_away() {
    assert_needed("lines past a vertex", SEEDS, |seed| is_right_about_closing(seed, 0.0));
}

fn is_right_about_sight(seed: u64, drift: f64) -> bool {
    let is_out_of_sight =
        |corridor: &mut Corridor, path: Path<'_>| corridor.squares_in_sight([path; 2]) == 0;
    at_last_line_with(seed, drift, is_out_of_sight).is_none_or(|meetings| !meetings.by_some_line)
}

#[test]
fn a_segment_goes_out_of_sight() {
    assert_needed("segments out of sight", SEEDS, |seed| is_right_about_sight(seed, 0.0));
}

#[test]
fn a_corridor_allows_for_drift() {
    for seed in 0..SEEDS {
        assert!(
            is_right_about_closing(seed, 1e-9) && is_right_about_sight(seed, 1e-9),
            "seed {seed}"
        );
    }
}
