//! Each predicate against integer arithmetic or a construction, at every scale.

use fastrand::Rng;
use seg_predicates::*;

/// Powers of two from the subnormal range to near the largest coordinate.
const SCALES: [f64; 5] = [
    f64::from_bits(1 << 8),
    f64::from_bits(30 << 52),
    f64::from_bits(870 << 52),
    1.0,
    (1u128 << 127) as f64,
];

fn at(x: f64, y: f64) -> Point {
    Point::new(x, y).unwrap()
}

fn segment([x1, y1, x2, y2]: [f64; 4]) -> Segment {
    Segment::new(at(x1, y1), at(x2, y2))
}

fn grid_points<const N: usize>(rng: &mut Rng) -> [[i64; 2]; N] {
    std::array::from_fn(|_| [rng.i64(-3..=3), rng.i64(-3..=3)])
}

fn scaled([x, y]: [i64; 2], scale: f64) -> Point {
    at(x as f64 * scale, y as f64 * scale)
}

fn area([a, b, c]: [[i64; 2]; 3]) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

#[test]
fn bad_coordinates_and_betas_are_refused() {
    assert_eq!(Point::new(0.0, f64::INFINITY), Err(CoordinateError::NotFinite(f64::INFINITY)));
    assert!(matches!(Point::new(f64::NAN, 0.0), Err(CoordinateError::NotFinite(_))));
    assert_eq!(Point::new(-2e50, 0.0), Err(CoordinateError::TooLarge(-2e50)));
    assert_eq!(at(-0.0, 1e50).cmp(&at(0.0, 1e50)), std::cmp::Ordering::Equal);
    for beta in [f64::NAN, -1.0, 0.0, 9e-7, 1.1e6, f64::INFINITY] {
        assert!(Rule::new(beta, Shape::Lune).is_err());
    }
}

#[test]
fn orientation_and_in_circle_hold_at_every_scale() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let points @ [a, b, c, d] = grid_points(&mut rng);
        let lift = |p: [i64; 2]| (p[0] - d[0]).pow(2) + (p[1] - d[1]).pow(2);
        let inside =
            lift(a) * area([d, b, c]) + lift(b) * area([d, c, a]) + lift(c) * area([d, a, b]);
        for scale in SCALES {
            let [p, q, r, s] = points.map(|point| scaled(point, scale));
            assert_eq!(orientation(p, q, r), area([a, b, c]).cmp(&0).into());
            assert_eq!(in_circle(p, q, r, s), inside.cmp(&0).into());
        }
    }
}

#[test]
fn segments_meet_exactly_when_no_line_separates_them() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let points @ [a, b, c, d] = grid_points(&mut rng);
        let separated = (-6..=6).flat_map(|x| (-6..=6).map(move |y| (x, y))).any(|(x, y)| {
            let height = |p: [i64; 2]| p[0] * x + p[1] * y;
            height(a).max(height(b)) < height(c).min(height(d))
        });
        for scale in SCALES {
            let [p, q, r, s] = points.map(|point| scaled(point, scale));
            let shared = intersection(Segment::new(p, q), Segment::new(r, s));
            assert_eq!(shared.is_none(), separated, "{points:?}");
            if let Some([first, second]) = shared {
                assert_eq!(first.rounded_point(), second.rounded_point());
            }
        }
    }
}

#[test]
fn closest_points_are_no_farther_than_any_others() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..1000 {
        let [p, q, r, s] = grid_points(&mut rng).map(|point| scaled(point, 1.0));
        let (a, b) = (Segment::new(p, q), Segment::new(r, s));
        let (distance, pair) = closest_points(a, b);
        let [on_a, on_b] = pair.map(|point| point.rounded_point().0);
        assert!(((on_a - on_b).norm() - distance.to_f64()).abs() < 1e-12);
        assert_eq!(distance.is_zero(), segments_meet(a, b));
        for step in 0..=16 {
            let sample = SegmentPoint::at(a, f64::from(step) / 16.0).rounded_point().0;
            assert!(distance <= Distance::new(sample, b));
        }
    }
}

#[test]
fn tiny_distances_neither_vanish_nor_tie() {
    let floor = segment([-1.0, 0.0, 1.0, 0.0]);
    let (near, far) = (at(0.3, 1e-300), at(-0.7, 1e-300_f64.next_up()));
    assert!(Distance::new(near, floor) < Distance::new(far, floor));
    assert_eq!(Distance::new(near, floor).to_f64(), 1e-300);
}

#[test]
fn polygons_fill_by_even_odd_and_collections_by_union() {
    let square = |low, high| [at(low, low), at(high, low), at(high, high), at(low, high)];
    let holed = Site::polygon([square(0.0, 6.0), square(2.0, 4.0)]);
    for (x, expected) in [(-1.0, false), (0.0, true), (1.0, true), (2.0, true), (3.0, false)] {
        assert_eq!(holed.contains(at(x, x)), expected);
    }
    assert!(holed.contains(at(1.0, 2.0)), "the ray runs along an edge");
    let stacked: Site = [holed, Site::polygon([square(1.0, 5.0)])].into_iter().collect();
    assert!(stacked.contains(at(3.0, 3.0)) && stacked.contains(at(1.5, 1.5)));
    let bow_tie = Site::polygon([[at(0.0, 0.0), at(4.0, 4.0), at(4.0, 0.0), at(0.0, 4.0)]]);
    assert!(bow_tie.contains(at(1.0, 2.0)) && !bow_tie.contains(at(2.0, 1.0)));
}

/// How far outside the neighbourhood the obstacle stays, from the discs' centres and radii.
fn clearance(rule: Rule, [v1, v2]: [Point; 2], obstacle: Segment) -> f64 {
    let (span, beta) = (v2 - v1, rule.beta());
    let ratio = beta.max(1.0 / beta);
    let offset = match rule.form() {
        Form::Lune => span * (beta - 1.0) / 2.0,
        _ => nalgebra::Vector2::new(-span.y, span.x) * (ratio * ratio - 1.0).sqrt() / 2.0,
    };
    let outside = |t: f64| {
        let p = (obstacle.start() - v1) + (obstacle.end() - obstacle.start()) * t - span / 2.0;
        let [a, b] = [p - offset, p + offset].map(|to| to.norm() - ratio * span.norm() / 2.0);
        if rule.form() == Form::Circles { a.min(b) } else { a.max(b) }
    };
    (0..=1000).map(|step| outside(f64::from(step) / 1000.0)).fold(f64::INFINITY, f64::min)
}

#[test]
fn both_stages_agree_with_the_discs_drawn_out() {
    let mut rng = Rng::with_seed(4);
    let (mut blocked, mut free) = (0, 0);
    for _ in 0..6000 {
        let [a, b, obstacle] = [(); 3].map(|()| segment([(); 4].map(|()| rng.f64())));
        let generators = [SegmentPoint::at(a, rng.f64()), SegmentPoint::nearest(b, a.end())];
        let beta = rng.choice([0.2, 0.7, 1.0, 1.3, 2.0, 9.0]).unwrap();
        let rule = Rule::new(beta, if rng.bool() { Shape::Lune } else { Shape::Circle }).unwrap();
        let rule = if rng.bool() { rule.open() } else { rule };
        let exact = Neighbourhood::exact(rule, generators).meets(obstacle);
        assert_eq!(Neighbourhood::approx(rule, generators).meets(obstacle), Some(exact));
        let clearance = clearance(rule, generators.map(|v| v.rounded_point().0), obstacle);
        if clearance.abs() > 2e-3 {
            assert_eq!(exact, clearance < 0.0, "{rule} {generators:?} {obstacle:?}");
            if exact {
                blocked += 1;
            } else {
                free += 1;
            }
        }
    }
    assert!(blocked > 1000 && free > 1000);
}

#[test]
fn ties_go_to_the_exact_stage_and_only_closed_neighbourhoods_hold_them() {
    let generators = [at(0.0, 0.0).into(), at(8.0, 0.0).into()];
    for (beta, shape, obstacle) in [
        (1.0, Shape::Lune, [-9.0, 4.0, 9.0, 4.0]),
        (2.5, Shape::Lune, [-9.0, 8.0, 9.0, 8.0]),
        (1.25, Shape::Circle, [-9.0, -8.0, 9.0, -8.0]),
        (1.25, Shape::Circle, [9.0, 3.0, 9.0, 3.0]),
    ] {
        let (rule, obstacle) = (Rule::new(beta, shape).unwrap(), segment(obstacle));
        assert_eq!(Neighbourhood::approx(rule, generators).meets(obstacle), None);
        assert!(rule.blocks(generators, obstacle) && !rule.open().blocks(generators, obstacle));
    }
}

#[test]
fn a_neighbourhood_does_not_hold_its_generators() {
    let generators = [at(0.0, 0.0).into(), at(8.0, 0.0).into()];
    let blocks =
        |beta, shape, ends| Rule::new(beta, shape).unwrap().blocks(generators, segment(ends));
    for beta in [0.5, 1.0, 2.0] {
        assert!(!blocks(beta, Shape::Lune, [8.0, 0.0, 8.0, 0.0]));
        assert!(!blocks(beta, Shape::Lune, [0.0, -1.0, 0.0, 1.0]));
        assert!(!blocks(beta, Shape::Circle, [0.0, 0.0, -3.0, 0.0]));
        assert!(blocks(beta, Shape::Lune, [0.0, 0.0, 1e-300, 0.0]));
    }
    assert!(blocks(2.0, Shape::Circle, [0.0, -1.0, 0.0, 1.0]));
    let corner = segment([0.0, 0.0, -3.0, 2.0]);
    assert_eq!(Neighbourhood::approx(Rule::gabriel(), generators).meets(corner), Some(false));
}

#[test]
fn a_segment_can_meet_both_discs_and_miss_the_lune() {
    let generators = [at(0.0, 0.0).into(), at(10.0, 0.0).into()];
    let lune = Rule::new(2.0, Shape::Lune).unwrap();
    assert!(!lune.blocks(generators, segment([-5.0, 9.0, 15.0, 9.0])));
    assert!(lune.blocks(generators, segment([-5.0, 8.6, 15.0, 8.6])));
}

#[test]
fn outlines_lie_on_the_boundary() {
    let generators = [at(1.0, 2.0), at(4.0, -1.0)];
    for (beta, shape) in
        [(0.4, Shape::Lune), (1.0, Shape::Lune), (3.0, Shape::Lune), (3.0, Shape::Circle)]
    {
        let rule = Rule::new(beta, shape).unwrap();
        let outline = rule.outline(generators, 40);
        assert!(
            outline.iter().all(|&point| clearance(rule, generators, point.into()).abs() < 1e-12),
            "{rule}"
        );
        assert!(outline.windows(2).all(|pair| (pair[0] - pair[1]).norm() < 1.0), "{rule}");
    }
}

#[test]
fn feet_and_crossings_at_right_angles_have_the_parameters_that_integers_give() {
    let mut rng = Rng::with_seed(5);
    let dot = |[a, b]: [[i64; 2]; 2], [c, d]: [[i64; 2]; 2]| {
        ((b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1])) as f64
    };
    let clamped =
        |above: f64, below: f64| if below == 0.0 { 0.0 } else { (above / below).clamp(0.0, 1.0) };
    for _ in 0..3000 {
        let points @ [a, b, c, d, e] = grid_points(&mut rng);
        let foot =
            clamped(0.75 * dot([a, c], [a, b]) + 0.25 * dot([a, d], [a, b]), dot([a, b], [a, b]));
        let crossing = clamped(dot([a, e], [c, d]), dot([a, b], [c, d]));
        for scale in SCALES {
            let [a, b, c, d, e] = points.map(|point| scaled(point, scale));
            let (segment, other) = (Segment::new(a, b), Segment::new(c, d));
            assert_eq!(SegmentPoint::opposite(segment, other, 0.25).rounded_parameter().0, foot);
            assert_eq!(SegmentPoint::across(segment, e, other).rounded_parameter().0, crossing);
            assert_eq!(Distance::rounded(e, segment), Distance::new(e, segment).to_f64());
        }
    }
}

#[test]
fn the_filters_agree_with_the_exact_stage_an_ulp_from_a_tie() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..500 {
        let [a, b] = [(); 2].map(|()| segment([(); 4].map(|()| rng.f64())));
        let generators = [SegmentPoint::at(a, rng.f64()), SegmentPoint::opposite(b, a, rng.f64())];
        let beta = rng.choice([0.2, 0.7, 1.0, 1.3, 2.0, 9.0]).unwrap();
        let rule = Rule::new(beta, if rng.bool() { Shape::Lune } else { Shape::Circle }).unwrap();
        let [v1, v2] = generators.map(|generator| generator.rounded_point().0);
        let y = v1.y().midpoint(v2.y());
        let width = rng.choice([0.0, 1.0]).unwrap();
        // Bisection brings the obstacle ever nearer to the boundary.
        let (mut blocking_x, mut free_x) = (v1.x().midpoint(v2.x()), 30.0);
        for _ in 0..64 {
            let x = blocking_x.midpoint(free_x);
            let obstacle = segment([x, y - width, x, y + width]);
            let exact = Neighbourhood::exact(rule, generators).meets(obstacle);
            assert_eq!(
                rule.blocks(generators, obstacle),
                exact,
                "{rule} {generators:?} {obstacle:?}"
            );
            if exact {
                blocking_x = x;
            } else {
                free_x = x;
            }
        }
    }
}

#[test]
fn a_centre_lies_inside_its_polygon() {
    let mut rng = fastrand::Rng::with_seed(9);
    for _ in 0..2000 {
        let ring: Vec<Point> = (0..6)
            .map(|_| Point::new(f64::from(rng.u8(..5)), f64::from(rng.u8(..5))).unwrap())
            .collect();
        let site = Site::polygon([ring]);
        let edges = site.segments();
        let is_inside =
            |point| site.contains(point) && !edges.iter().any(|&edge| lies_on(point, edge));
        let mut samples = (0..400).map(|index| {
            Point::new(f64::from(index % 20) / 5.0 + 0.01, f64::from(index / 20) / 5.0 + 0.03)
        });
        let has_area = samples.any(|sample| is_inside(sample.unwrap()));
        assert!(!has_area || is_inside(site.centre().unwrap()), "{site:?}");
    }
}

#[test]
fn a_point_along_a_segment_stays_on_it() {
    let (start, end) = (Point::new(1.0, 2.0).unwrap(), Point::new(4.0, 6.0).unwrap());
    let along = |segment: Segment| [-1.0, 2.5, 9.0].map(|distance| segment.point_along(distance));
    assert_eq!(along(Segment::new(start, end)), [start, Point::new(2.5, 4.0).unwrap(), end]);
    assert_eq!(along(start.into()), [start; 3]);
}

#[test]
fn an_overlap_is_the_stretch_between_the_ends_that_lie_on_both() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..20_000 {
        let [p, q, r, s] = grid_points(&mut rng).map(|[x, y]| at(x as f64, (y / 2) as f64));
        let (a, b) = (Segment::new(p, q), Segment::new(r, s));
        let shared = [p, q, r, s].into_iter().filter(|&end| lies_on(end, a) && lies_on(end, b));
        let (low, high) = (shared.clone().min(), shared.max());
        let wanted = low.zip(high).filter(|_| low != high);
        let wanted = wanted.map(|(low, high)| if p < q { [low, high] } else { [high, low] });
        assert_eq!(overlap(a, b).map(Segment::ends), wanted, "{a:?} {b:?}");
    }
}

#[test]
fn points_of_segments_are_ordered_by_their_exact_places() {
    for scale in SCALES {
        let [a, b, c] = [[0.0, 0.0, 1.0, 1.0], [0.0, 1.0, 0.5, 0.0], [1.0, 0.0, 0.0, 0.5]]
            .map(|ends| segment(ends.map(|value| value * scale)));
        let ([on_a, on_b], [_, on_c]) = (intersection(a, b).unwrap(), intersection(a, c).unwrap());
        assert!(on_a == on_b && on_b == on_c);
        // The nearest `f64` to a third is below it.
        let third: f64 = 1.0 / 3.0;
        assert!(SegmentPoint::at(a, third) < on_c && on_c < SegmentPoint::at(a, third.next_up()));
        assert!(SegmentPoint::from(at(0.0, 0.0)) < SegmentPoint::at(b, 0.0));
    }
}

#[test]
fn a_constructible_number_can_be_shared_between_threads() {
    use number::{Constructible, Field, Ring};
    let root = Constructible::from_f64(2.0).sqrt();
    let sign = || (root.squared() - Constructible::from_f64(2.0)).sign();
    std::thread::scope(|scope| {
        assert_eq!([scope.spawn(sign).join().unwrap(), sign()], [Sign::Zero; 2])
    });
}
