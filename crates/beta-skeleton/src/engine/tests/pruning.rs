//! The pruning and the fast stages against the exact stage, run alone on every pair of segments.

use fastrand::Rng;
use rayon::prelude::*;
use seg_predicates::{Rule, Site, segments_meet};

use super::{common, scenes};
use crate::IndexedSites;
use crate::engine::obstacles::{LocalList, Obstacles};
use crate::engine::search::Search;
use crate::exact::square::Cell;
use crate::monitor::Monitor;

/// Whether two sites share a point, by brute force.
fn touch(a: &Site, b: &Site) -> bool {
    let enters =
        |a: &Site, b: &Site| a.segments().iter().any(|segment| b.contains(segment.start()));
    enters(a, b)
        || enters(b, a)
        || a.segments().iter().any(|&p| b.segments().iter().any(|&q| segments_meet(p, q)))
}

/// The edges, from the exact stage on every pair of segments of every pair of sites.
fn exact_stage_alone(sites: &[Site], rule: Rule) -> Vec<[u32; 2]> {
    let scene = &IndexedSites::new(sites).unwrap();
    let monitor = Monitor::new(None, usize::MAX);
    let parts = |site| (0..).map_while(move |index| scene.index.part(site, index));
    let is_free = |parts: [seg_index::Part; 2]| {
        let obstacles = Obstacles::new(scene, parts.map(|part| part.site), rule, LocalList::none());
        let mut search = Search::new(obstacles, &monitor);
        search.decide_exactly(&obstacles, Cell::whole(parts), &[]).witness().is_some()
    };
    let pairs =
        (0..sites.len() as u32).flat_map(|a| (a + 1..sites.len() as u32).map(move |b| [a, b]));
    let is_edge = |&[a, b]: &[u32; 2]| {
        touch(&sites[a as usize], &sites[b as usize])
            || parts(a).any(|p| parts(b).any(|q| is_free([p, q])))
    };
    pairs.filter(is_edge).collect()
}

/// Compares the engine with the exact stage, on a seeded scene and rule for each seed.
fn check(seeds: std::ops::Range<u64>, scene: impl Fn(&mut Rng) -> Vec<Site> + Sync) {
    seeds.into_par_iter().for_each(|seed| {
        let mut rng = Rng::with_seed(seed);
        let sites = scene(&mut rng);
        let rule = common::random_rule(&mut rng);
        let edges: Vec<_> =
            crate::graph(&sites, rule).unwrap().edges().iter().map(|edge| edge.sites).collect();
        assert_eq!(edges, exact_stage_alone(&sites, rule), "seed {seed}, {rule}: {sites:?}");
    });
}

#[test]
fn on_tiny_grids() {
    check(0..600, |rng| common::scene(rng, 7, 4));
}

#[test]
fn on_scenes_large_enough_to_prune() {
    check(0..24, |rng| common::scene(rng, 30, 16));
}

#[test]
fn on_many_simple_sites() {
    check(0..26, |rng| {
        let length = rng.choice([0.0, 0.4, 1.5]).unwrap();
        let step = rng.choice([1.0, 0.5, 1.0 / 1024.0]).unwrap();
        let mut snapped =
            |least: f64, spread: f64| ((least + spread * rng.f64()) / step).floor() * step;
        let site = |index: u32| {
            let (x, y) = (snapped(f64::from(index % 9), 1.0), snapped(f64::from(index / 9), 1.0));
            Site::polyline([
                common::at(x, y),
                common::at(snapped(x, length), snapped(y - length / 2.0, length)),
            ])
        };
        (0..81).map(site).collect()
    });
}

#[test]
fn on_spokes_and_points_of_a_circle() {
    check(0..8, |rng| {
        let outer = rng.choice([1.0, 50.0]).unwrap();
        let spoke = |index: u32| {
            let (y, x) = (f64::from(index) * std::f64::consts::TAU / 60.0).sin_cos();
            Site::polyline([common::at(x, y), common::at(outer * x, outer * y)])
        };
        (0..60).map(spoke).collect()
    });
}

#[test]
fn on_winding_paths_at_map_coordinates() {
    check(0..40, |rng| scenes::winding_paths(rng, 9, 7));
}

#[test]
fn on_paths_of_several_chains() {
    check(0..10, |rng| scenes::winding_paths(rng, 6, 30));
}

#[test]
fn on_shared_walls_that_are_turned_and_rounded() {
    check(0..24, |rng| scenes::terraces(rng, 2, 3));
}

#[test]
fn on_streets_that_meet() {
    check(0..40, |rng| scenes::streets(rng, 3));
}

#[test]
fn on_roads_that_bend_and_branch() {
    check(0..30, |rng| scenes::roads(rng, 24));
}

#[test]
fn on_long_segments_side_by_side() {
    check(0..8, |rng| scenes::furrows(rng, 24));
}

#[test]
fn on_walls_that_lie_along_each_other() {
    check(0..12, |rng| scenes::walls(rng, 2));
}
