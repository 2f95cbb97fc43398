//! The error bounds of the closest pair against exact arithmetic.

use seg_index::chains::Entry;
use seg_predicates::error_bound::assert_needed;
use seg_predicates::number::{Dyadic, Vector};
use seg_predicates::{Distance, Point, Rect, Segment, Sign, Site, orientation};
use smallvec::SmallVec;

use super::{ClosestPair, gap_to_ring, split};
use crate::IndexedSites;
use crate::engine::tests::near_ties::{Draw, between, exact, is_negative};
use crate::kernel::{dispatch, local};
use crate::monitor::Monitor;

/// A path runs beside a wall, so that all its vertices are equally far from the wall but for rounding.
fn is_distance_right(seed: u64, vertex_count: usize) -> bool {
    let mut draw = Draw::new(seed);
    let wall = draw.segment();
    let gap = local(wall.end(), wall.start()).left() * 0.01;
    let beside = |_| gap.place(between(wall.start(), wall.end(), 0.1 + 0.8 * draw.rng.f64()));
    let vertices: Vec<Point> = (0..vertex_count).map(beside).collect();
    let sites = [wall.into(), Site::polyline(vertices.iter().copied())];
    let scene = IndexedSites::new(&sites).unwrap();
    let monitor = Monitor::new(None, usize::MAX);
    let closest = ClosestPair::new(&scene, scene.roots([0, 1]).unwrap(), f64::INFINITY, &monitor);
    let least = vertices.iter().map(|&vertex| Distance::new(vertex, wall)).min().unwrap();
    closest.is_some_and(|closest| closest.distance() == least.to_f64())
}

#[test]
fn the_nearest_vertex_of_a_path_stays_a_rival() {
    assert_needed("closest pair of chains", 200, |seed| is_distance_right(seed, 20));
}

#[test]
fn the_nearer_end_of_a_segment_stays_a_rival() {
    assert_needed("closest pair of segments", 500, |seed| is_distance_right(seed, 2));
}

/// The shortest way from one box to another.
fn way_between(first: Rect, second: Rect) -> Vector<Dyadic> {
    let nearest_in = |bounds: Rect, to: Point| {
        let (low, high) = (bounds.min(), bounds.max());
        Point::clamped(to.x().clamp(low.x(), high.x()), to.y().clamp(low.y(), high.y()))
    };
    let from = nearest_in(first, second.min());
    Vector::between(from, nearest_in(second, from))
}

#[test]
fn no_gap_is_above_the_distance_of_its_boxes() {
    assert_needed("gap between boxes", 300, |seed| {
        let mut draw = Draw::new(seed);
        let points: Site = draw.points::<6>().map(Site::from).into_iter().collect();
        let sites = [points, draw.segment().into()];
        let scene = IndexedSites::new(&sites).unwrap();
        let roots = scene.roots([0, 1]).unwrap();
        let mut pairs = SmallVec::new();
        dispatch!(scene.level, simd => split(simd, &scene.index, roots, &mut pairs));
        pairs.into_iter().all(|(gap, entries): (f64, [Entry; 2])| {
            let [first, second] = entries.map(|entry| scene.index.bounds(entry));
            gap <= 0.0
                || !is_negative(way_between(first, second).norm_squared() - exact(gap) * exact(gap))
        })
    });
}

/// A point lies on a side of a triangle but for rounding, or a little outside, or far outside a short side.
#[test]
fn no_gap_is_above_the_distance_from_a_ring() {
    assert_needed("gap to a ring", 1000, |seed| {
        let mut draw = Draw::new(seed);
        let [a, b, c] = draw.points();
        let [b, c] = if orientation(a, b, c) == Sign::Positive { [b, c] } else { [c, b] };
        let outwards = local(a, b).left() * draw.choice([0.0, 1e-9, 1e6]);
        let point = outwards.place(between(a, b, 0.1 + 0.8 * draw.rng.f64()));
        let sites = [Site::from(point), Site::polyline([a, b, c, a])];
        let scene = IndexedSites::new(&sites).unwrap();
        let index = &scene.index;
        let roots = scene.roots([0, 1]).unwrap();
        let [path, ring] = roots.map(|root| index.path(index.chain(root.position())));
        let gap = dispatch!(scene.level, simd => gap_to_ring(simd, path, ring));

        let side = Segment::new(index.lift(a), index.lift(b));
        let is_outside = orientation(a, b, point) == Sign::Negative;
        gap <= 0.0
            || is_outside && !Distance::new(index.lift(point), side).is_at_most(gap.next_down())
    });
}
