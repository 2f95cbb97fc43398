//! The error bounds, each on near-ties that it is needed for.

use seg_predicates::error_bound::assert_needed;
use seg_predicates::number::{Constructible, Dyadic, Ring, Vector};
use seg_predicates::{Point, Rule, Segment, SegmentPoint, Shape};

use super::distance::lower_bound;
use super::leg::{Bounds, Leg, MovingBox, Weights};
use super::quadratic::Motion;
use super::rough::{Effect, RoughRule};
use super::spell::{Spell, pieces};
use super::times::Times;
use super::track::Fix;
use crate::engine::tests::near_ties::{
    Draw, between, exact, exact_vector, is_negative, last_and_next,
};

const SEEDS: u64 = 600;

/// The slab of all the legs here. Their fixes are outside it, so their places at its ends are rounded.
const SLAB: [f64; 2] = [0.1, 0.7];

fn stretch(from: Point, to: Point) -> [Fix; 2] {
    [Fix { time: -0.3, place: from }, Fix { time: 1.1, place: to }]
}

fn leg(fixes: &[Fix]) -> Leg<'_> {
    Leg::all_of(&[Spell { track: 0, begins: fixes[0].time, fixes }], SLAB).remove(0)
}

/// The exact place of a stretch at a time, multiplied by its duration, and that duration.
fn exact_place([from, to]: [Fix; 2], time: f64) -> (Vector<Dyadic>, Dyadic) {
    let place = Vector::from(from.place).times(&Dyadic::difference(to.time, time))
        + Vector::from(to.place).times(&Dyadic::difference(time, from.time));
    (place, Dyadic::difference(to.time, from.time))
}

fn way_box(way: Point) -> Bounds {
    Bounds::of_place(way.into())
}

fn standing(way: Point) -> MovingBox {
    MovingBox::standing(way_box(way))
}

fn blocks(rule: Rule, second: Point, third: Point) -> bool {
    let generators = [Point::ORIGIN, second].map(SegmentPoint::from);
    rule.blocks(generators, Segment::from(third))
}

#[test]
fn a_box_holds_its_leg() {
    assert_needed("moving: box of a leg", SEEDS, |seed| {
        let mut draw = Draw::new(seed);
        let fixes = stretch(draw.point(), draw.point());
        let time = SLAB[0] + (SLAB[1] - SLAB[0]) * draw.rng.f64();
        let Bounds { low, high } = leg(&fixes).moving_box.at(Weights::new(SLAB, time));
        let (place, duration) = exact_place(fixes, time);
        let above = place.clone() - exact_vector(low).times(&duration);
        let below = exact_vector(high).times(&duration) - place;
        [above.x, above.y, below.x, below.y].into_iter().all(|room| !is_negative(room))
    });
}

#[test]
fn a_way_passes_the_greatest_distance() {
    let is_right = |seed| {
        let way = Draw::new(seed).way();
        let squared = exact_vector(way).norm_squared();
        let mut limit = way.square().sqrt() * (1.0 - 40.0 * f64::EPSILON);
        (0..160).all(|_| {
            limit = limit.next_up();
            let (rough, is_beyond) =
                (RoughRule::new(Rule::gabriel(), limit), squared > exact(limit).squared());
            let ways = Bounds::of_place(way);
            if is_beyond { !rough.is_near_enough(ways) } else { !rough.is_too_far(ways) }
        })
    };
    assert_needed("moving: too far", 10 * SEEDS, is_right);
    assert_needed("moving: near enough", 10 * SEEDS, is_right);
}

#[test]
fn a_third_point_stops_hiding() {
    assert_needed("moving: shadow", SEEDS, |seed| {
        let mut draw = Draw::new(seed);
        let rule = Rule::new(draw.choice([1e-6, 0.3, 1.0]), Shape::Lune).unwrap().open();
        let [second, far] = [draw.way(), draw.way() * 50.0].map(|way| way.place(Point::ORIGIN));
        let third = |t: f64| between(between(Point::ORIGIN, second, 0.4), far, t);
        let hides =
            |t| RoughRule::new(rule, f64::INFINITY).hides(&standing(third(t)), &standing(second));
        last_and_next(hides).is_none_or(|[last, _]| blocks(rule, second, third(last)))
    });
}

#[test]
fn a_third_point_leaves_the_bounds_of_a_neighbourhood() {
    let is_right = |seed, rule: Rule| {
        let mut draw = Draw::new(seed);
        let [second, far] = [draw.way(), draw.way() * 50.0].map(|way| way.place(Point::ORIGIN));
        let third = |t: f64| between(between(Point::ORIGIN, second, 0.4), far, t);
        let may_meet =
            |t| RoughRule::new(rule, f64::INFINITY).may_meet(way_box(third(t)), way_box(second));
        last_and_next(may_meet).is_none_or(|[_, next]| !blocks(rule, second, third(next)))
    };
    assert_needed("moving: disc around", SEEDS, |seed| is_right(seed, Rule::gabriel()));
    assert_needed("moving: band around", SEEDS, |seed| is_right(seed, Rule::strip()));
    assert!((0..SEEDS).all(|seed| is_right(seed, Draw::new(seed).rule())));
}

#[test]
fn a_third_point_changes_its_effect() {
    assert_needed("moving: power", SEEDS, |seed| {
        let mut draw = Draw::new(seed);
        let rule = if seed % 5 == 0 { Rule::strip() } else { draw.rule() };
        let [first, second] = [(); 2].map(|()| stretch(draw.point(), draw.point()));
        let aside = draw.way() * 1e4;
        let third = |t: f64| {
            let place =
                |end: usize| (aside * t).place(between(first[end].place, second[end].place, 0.5));
            stretch(place(0), place(1))
        };
        // The rough effect, and whether the third point truly blocks always, and never.
        let effects = |t: f64, is_exact: bool| {
            let third = third(t);
            let legs = [leg(&first), leg(&second), leg(&third)];
            let piece = pieces(legs.each_ref().map(|leg| &leg.spell), SLAB).next().unwrap();
            let ways = SLAB.map(|time| {
                let [first, second, third] = piece.rough_places(time);
                [first - third, second - third]
            });
            let way_error = legs[2].error + legs[0].error.max(legs[1].error);
            let mut free = Times::<Constructible>::all_of(SLAB);
            if is_exact {
                Motion::new(&piece)
                    .when_third_blocks(rule, &rule.root_as())
                    .remove_from(&mut free, SLAB);
            }
            let rough = RoughRule::new(rule, f64::INFINITY).effect(ways, way_error);
            (rough, free.is_empty(), free.complement(SLAB).is_empty())
        };
        let last_block = last_and_next(|t| effects(t, false).0 == Effect::Blocks);
        let first_miss = last_and_next(|t| effects(t, false).0 != Effect::Misses);
        last_block.is_none_or(|[last, _]| effects(last, true).1)
            && first_miss.is_none_or(|[_, next]| effects(next, true).2)
    });
}

#[test]
fn two_points_keep_their_lower_bound() {
    assert_needed("moving: least distance", SEEDS, |seed| {
        let mut draw = Draw::new(seed);
        let fixes = [(); 2].map(|()| stretch(draw.point(), draw.point()));
        let legs = [leg(&fixes[0]), leg(&fixes[1])];
        let piece = pieces([&legs[0].spell, &legs[1].spell], SLAB).next().unwrap();
        let bound = lower_bound(&piece, legs[0].error + legs[1].error).max(0.0);
        let [from, to] =
            SLAB.map(|time| exact_place(fixes[1], time).0 - exact_place(fixes[0], time).0);
        let limit = (exact(bound) * exact_place(fixes[0], 0.0).1).squared();
        let velocity = to.clone() - from.clone();
        if is_negative(from.dot(&velocity)) && !is_negative(to.dot(&velocity)) {
            from.cross(&velocity).squared() >= limit * velocity.norm_squared()
        } else {
            from.norm_squared() >= limit && to.norm_squared() >= limit
        }
    });
}
