//! The kernel's error bounds against exact arithmetic.

use fearless_simd::Level;
use seg_predicates::error_bound::assert_needed;
use seg_predicates::number::{Dyadic, Ring, Surd, Vector};
use seg_predicates::{Distance, Form, Point, Segment, Sign, orientation};

use super::{Discs, Product, dispatch, least_squared_distances, local};
use crate::engine::tests::near_ties::{Draw, between, exact, is_negative, last_and_next, outline};

/// A place moves into a triangle through one side.
#[test]
fn a_ring_may_surround_every_place_inside_it() {
    assert_needed("ring: side of a place", 1000, |seed| {
        let mut draw = Draw::new(seed);
        let [a, b, c, origin] = draw.points();
        let [b, c] = if orientation(a, b, c) == Sign::Positive { [b, c] } else { [c, b] };
        let on_side = between(a, b, draw.rng.f64());
        let outside = (local(b, a).left() * -1e-6).place(on_side);
        let place = |time: f64| between(outside, c, 0.5 * time);
        let is_outside = |time| {
            let place = local(place(time), origin);
            dispatch!(Level::new(), simd => !outline(simd, &[a, b, c, a], origin).may_surround(place))
        };
        last_and_next(is_outside)
            .is_none_or(|[last, _]| orientation(a, b, place(last)) == Sign::Negative)
    });
}

fn is_least_squared_distance_right(segment: Segment, origin: Point) -> bool {
    let [start, end] = segment.ends().map(|end| local(end, origin));
    let computed = dispatch!(Level::new(), simd => least_squared_distances([start.spread(simd), end.spread(simd)])[0]);
    let distance = Distance::new(origin, segment).to_f64();
    !is_negative(exact(distance.next_up()).squared() - exact(computed))
}

#[test]
fn a_segment_that_passes_the_origin_is_not_put_further_away() {
    assert_needed("distance from the origin", 500, |seed| {
        let mut draw = Draw::new(seed);
        let segment = draw.segment();
        let origin = between(segment.start(), segment.end(), draw.rng.f64());
        is_least_squared_distance_right(segment, origin)
    });
}

#[test]
fn a_squared_distance_that_underflows_proves_nothing() {
    assert_needed("position: underflow", 200, |seed| {
        let mut draw = Draw::new(seed);
        draw.scale = draw.choice([1e-300, 1e-161, 1e-150, 1e-80]);
        draw.centre = Point::ORIGIN;
        is_least_squared_distance_right(draw.segment(), draw.point())
    });
}

#[test]
fn the_sign_of_a_product_survives_underflow() {
    assert_needed("exact product: underflow", 500, |seed| {
        let mut draw = Draw::new(seed);
        draw.scale *= draw.choice([1.0, 1e-120, 1e-160]);
        let way = draw.way();
        let nearly_parallel = [way, way * draw.rng.f64()];
        let [first, second] =
            nearly_parallel.map(|way| Segment::new(Point::ORIGIN, way.place(Point::ORIGIN)));
        let product = Product::Cross(first, second);
        product.sign() == product.value::<Dyadic>().sign()
    });
}

#[test]
fn the_direction_that_enters_a_disc_is_within_its_error() {
    assert_needed("direction that enters a disc", 300, |seed| {
        let mut draw = Draw::new(seed);
        let (rule, segment) = (draw.rule(), draw.segment());
        let discs = Discs::new(rule);
        let ray = local(segment.end(), segment.start());
        let [computed, _] = discs.entering(ray);

        let lead = Surd::from_f64(rule.beta().min(1.0));
        let tilt = if rule.form() == Form::Lune { Surd::from_f64(0.0) } else { rule.root() };
        let direction = segment.direction::<Surd>();
        let computed = Vector { x: Surd::from_f64(computed.x), y: Surd::from_f64(computed.y) };
        let Vector { x, y } = direction.times(&lead) + direction.left().times(&tilt) - computed;
        let error = Surd::from_f64(discs.error_of_entering(ray));
        [x, y].iter().all(|miss| (error.squared() - miss.squared()).sign() != Sign::Negative)
    });
}
