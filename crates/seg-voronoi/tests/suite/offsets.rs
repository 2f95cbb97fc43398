//! Offsets against known figures, and against the distances of points.

use std::f64::consts::PI;

use fastrand::Rng;
use rayon::prelude::*;
use seg_voronoi::*;

use crate::common::distance_to_outlines;
use crate::scenes::{at, scene};

fn areas(sites: &[Site], distance: f64) -> Vec<f64> {
    let diagram = Voronoi::cut_by_feature(sites).unwrap();
    let contours = Offsets::new(&diagram).unwrap().contours(distance).unwrap();
    let mut areas =
        Vec::from_iter(contours.iter().map(|contour| (contour.area() * 1e6).round() / 1e6));
    areas.sort_by(f64::total_cmp);
    areas
}

fn polygon(rings: &[&[[i32; 2]]]) -> Site {
    Site::polygon(rings.iter().map(|ring| ring.iter().map(|&[x, y]| at(x.into(), y.into()))))
}

/// How often some rings run counter-clockwise around a point.
fn winding_number(rings: &[Vec<[f64; 2]>], point: Point) -> i32 {
    let mut turns = 0;
    for side in rings.iter().flat_map(|ring| ring.windows(2)) {
        let [from, to] = [side[0], side[1]].map(|[x, y]| at(x, y));
        if seg_predicates::crosses_ray(Segment::new(from, to), point) {
            turns += if from.y() < to.y() { 1 } else { -1 };
        }
    }
    turns
}

/// Distances that are halves of integers tie with the radii of vertices and of apexes.
#[test]
fn contours_wind_once_around_just_the_points_within_the_offset() {
    const TOLERANCE: f64 = 1e-3;
    (0..300).into_par_iter().for_each(|seed| {
        let mut rng = Rng::with_seed(seed);
        let mut sites = scene(&mut rng, seed as usize % 8, 5);
        if seed % 3 == 0 {
            sites
                .push(polygon(&[&[[-1, -1], [8, -1], [8, 8], [-1, 7]], &[[2, 2], [4, 2], [3, 5]]]));
        }
        // Turned and far from the origin, the ties become near-ties.
        let (sine, cosine) = if seed % 2 == 0 { (0.0, 1.0) } else { 0.3f64.sin_cos() };
        let east = if seed % 4 == 1 { 5e5 } else { 0.0 };
        let moved = |x: f64, y: f64| at(east + x * cosine - y * sine, x * sine + y * cosine);
        for site in &mut sites {
            *site = site.try_map(|point| Ok::<_, ()>(moved(point.x(), point.y()))).unwrap();
        }
        let diagram = Voronoi::cut_by_feature(&sites).unwrap();
        let offsets = Offsets::new(&diagram).unwrap();
        for distance in [-1.5, -1.0, -0.5, -0.2, 0.0, 0.1, 0.5, 1.0, 2.5, 2.0 * rng.f64()] {
            let contours = offsets.contours(distance).unwrap();
            for pieces in contours.iter().map(Contour::pieces) {
                let following = pieces.iter().cycle().skip(1);
                assert!(pieces.iter().zip(following).all(|(a, b)| a.ends()[1] == b.ends()[0]));
            }
            let rings =
                Vec::from_iter(contours.iter().map(|contour| contour.flatten(TOLERANCE).unwrap()));
            for &[x, y] in rings.iter().flatten() {
                let miss = distance_to_outlines(&sites, at(x, y)) - distance.abs();
                assert!(miss.abs() < 1e-8, "seed {seed}, distance {distance}");
            }
            for _ in 0..100 {
                let point = moved(13.0 * rng.f64() - 3.0, 13.0 * rng.f64() - 3.0);
                let is_inside = sites.iter().any(|site| site.contains(point));
                let signed =
                    distance_to_outlines(&sites, point) * if is_inside { -1.0 } else { 1.0 };
                if (signed - distance).abs() > TOLERANCE {
                    let wanted = i32::from(signed < distance);
                    assert_eq!(
                        winding_number(&rings, point),
                        wanted,
                        "seed {seed}, {distance}, {point:?}"
                    );
                }
            }
        }
    });
}

#[test]
fn a_contour_that_pinches_parts_and_one_that_shrinks_to_nothing_goes() {
    let rooms_and_corridor: &[[i32; 2]] = &[
        [0, 0],
        [6, 0],
        [6, 2],
        [9, 2],
        [9, 0],
        [15, 0],
        [15, 6],
        [9, 6],
        [9, 4],
        [6, 4],
        [6, 6],
        [0, 6],
    ];
    let sites = [polygon(&[rooms_and_corridor])];
    let counts = [-1f64.next_down(), -1.0, -3f64.next_down(), -3.0]
        .map(|distance| areas(&sites, distance).len());
    assert_eq!(counts, [1, 2, 2, 0]);
    assert_eq!(areas(&sites, 0.0), [78.0]);
}

#[test]
fn a_hole_closes_and_discs_join_when_they_touch() {
    let frame = [polygon(&[&[[0, 0], [9, 0], [9, 9], [0, 9]], &[[3, 3], [7, 3], [7, 7], [3, 7]]])];
    assert_eq!(areas(&frame, 1.0), [-4.0, 120.141593]);
    assert_eq!(areas(&frame, 2.0).len(), 1);
    let posts = [at(0.0, 0.0), at(2.0, 0.0)].map(Site::from);
    assert_eq!(areas(&posts, 1f64.next_down()), [(PI * 1e6).round() / 1e6; 2]);
    assert_eq!(areas(&posts, 1.0), [(2.0 * PI * 1e6).round() / 1e6]);
    assert_eq!(areas(&posts[..1], 1.0).len(), 1);
    assert!(areas(&posts, -1.0).is_empty() && areas(&[], 1.0).is_empty());
}

#[test]
fn bad_requests_are_refused() {
    let sites = [Site::from(at(1.0, 0.0))];
    assert_eq!(Offsets::new(&Voronoi::new(&sites).unwrap()).unwrap_err(), Error::NotCutByFeature);
    let diagram = Voronoi::cut_by_feature(&sites).unwrap();
    let offsets = Offsets::new(&diagram).unwrap();
    for distance in [f64::NAN, f64::INFINITY, -1e51] {
        assert!(matches!(offsets.contours(distance), Err(Error::OffsetDistance { .. })));
    }
    let circle = &offsets.contours(1.0).unwrap()[0];
    assert_eq!(circle.flatten(0.0), Err(Error::ToleranceNotPositive));
    assert!(matches!(circle.flatten(1e-300), Err(Error::TooManyVertices { .. })));
}

/// The plots are cells of a grid, some of them twice or merged with the next, with paths and posts inside. So the union's
/// outline consists of the sides between a cell that is taken and one that is not.
#[test]
fn inward_offsets_of_a_union_keep_clear_of_its_outline_alone() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let square = |x: i32, y: i32, width: i32| {
            polygon(&[&[[x, y], [x + width, y], [x + width, y + 4], [x, y + 4]]])
        };
        let is_taken: [[bool; 5]; 5] = [[(); 5]; 5].map(|row| row.map(|()| rng.u8(..4) > 0));
        let (mut sites, mut free) = (Vec::new(), Vec::new());
        for (x, y) in (-1..6).flat_map(|x| (-1..6).map(move |y| (x, y))) {
            let has = |x: i32| {
                is_taken.get(y as usize).and_then(|row| row.get(x as usize)) == Some(&true)
            };
            if !has(x) {
                free.push(square(4 * x, 4 * y, 4));
                continue;
            }
            let width = if has(x + 1) && rng.bool() { 7 } else { 4 };
            sites.push(square(4 * x, 4 * y, width));
            let mut within =
                || at((4 * x + rng.i32(0..=4)).into(), (4 * y + rng.i32(0..=4)).into());
            sites.extend([Site::polyline([within(), within(), within()]), within().into()]);
        }
        let offsets = Offsets::of_union(&sites).unwrap();
        for distance in [0.0, 1.0, 2.0, 2.5] {
            let contours = offsets.contours(-distance).unwrap();
            let rings =
                Vec::from_iter(contours.iter().map(|contour| contour.flatten(1e-6).unwrap()));
            for _ in 0..50 {
                let point = at(20.0 * rng.f64(), 20.0 * rng.f64());
                let is_free = free.iter().any(|site| site.contains(point));
                let is_left = !is_free && distance_to_outlines(&free, point) > distance;
                assert_eq!(
                    winding_number(&rings, point),
                    i32::from(is_left),
                    "seed {seed}, {distance}"
                );
            }
        }
    }
}

#[test]
fn outward_offsets_of_a_union_are_those_of_its_parts() {
    for seed in 0..300 {
        let sites = scene(&mut Rng::with_seed(seed), seed as usize % 12, 4);
        let contours = Offsets::of_union(&sites).unwrap().contours(0.3).unwrap();
        let area: f64 = contours.iter().map(Contour::area).sum();
        assert!((area - areas(&sites, 0.3).iter().sum::<f64>()).abs() < 1e-4, "seed {seed}");
    }
}
