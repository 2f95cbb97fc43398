//! Scenes whose answers are known by hand.

use std::ops::ControlFlow;
use std::sync::Mutex;

use beta_skeleton::{Engine, Error, Graph, Point, Rule, Shape, Site, Skeleton};

fn at(x: impl Into<f64>, y: impl Into<f64>) -> Point {
    Point::new(x.into(), y.into()).unwrap()
}

fn square(x: i32, y: i32, side: i32) -> Site {
    Site::polygon([[at(x, y), at(x + side, y), at(x + side, y + side), at(x, y + side)]])
}

fn graph(sites: &[Site], rule: Rule) -> Graph {
    beta_skeleton::graph(sites, rule).unwrap()
}

#[test]
fn lattices_have_their_diagonals_only_in_the_open_disc() {
    let counts = |site: fn(i32, i32) -> Site| {
        let sites: Vec<Site> = (0..100).map(|index| site(index % 10, index / 10)).collect();
        [Rule::gabriel(), Rule::gabriel().open(), Rule::relative_neighbourhood()]
            .map(|rule| graph(&sites, rule).edges().len())
    };
    assert_eq!(counts(|x, y| at(x, y).into()), [180, 342, 180]);
    assert_eq!(counts(|x, y| Site::polyline([at(2 * x, y), at(2 * x + 1, y)])), [180, 342, 180]);
    assert_eq!(counts(|x, y| square(x, y, 1)), [342; 3]);
}

#[test]
fn a_lone_witness_is_found_by_the_exact_stage() {
    // Between two walls, the only open disc that misses every post is the one at height 2.
    let mut sites =
        vec![Site::polyline([at(0, 0), at(0, 6)]), Site::polyline([at(2, -1), at(2, 6)])];
    sites.extend([-1, 0, 1, 3, 4, 5, 6].map(|y| Site::from(at(1, y))));
    let open = graph(&sites, Rule::gabriel().open());
    let witness = open.edge(0, 1).unwrap().witness();
    assert_eq!(witness.points(), [at(0, 2), at(2, 2)]);
    assert_eq!(
        witness.generators().map(|generator| generator.t()),
        [Some(1.0 / 3.0), Some(3.0 / 7.0)]
    );
    assert!(!witness.is_exact() && open.stages().exact == 1);
    assert!(graph(&sites, Rule::gabriel()).edge(0, 1).is_none());
}

#[test]
fn a_long_row_of_ties_is_decided_piece_by_piece() {
    let mut sites =
        vec![Site::polyline([at(0, 0), at(0, 300)]), Site::polyline([at(2, 0), at(2, 300)])];
    sites.extend((0..=150).map(|y| Site::from(at(1, 2 * y))));
    assert!(graph(&sites, Rule::gabriel()).edge(0, 1).is_none());
    assert!(graph(&sites, Rule::gabriel().open()).edge(0, 1).is_some());
}

#[test]
fn a_polygon_touches_and_separates_what_lies_inside_it() {
    let graph = graph(&[at(4, 5).into(), square(0, 0, 9), square(5, 5, 1)], Rule::gabriel());
    assert_eq!((graph.edges().len(), graph.stages().contact), (2, 2));
    let [point, polygon] = graph.edge(0, 1).unwrap().witness().generators();
    assert_eq!((point.segment(), polygon.segment(), polygon.point()), (Some(0), None, at(4, 5)));
}

#[test]
fn few_and_empty_sites_are_ordinary() {
    let rule = Rule::new(0.5, Shape::Lune).unwrap();
    assert_eq!(graph(&[], rule).components().count(), 0);
    assert_eq!(graph(&[square(0, 0, 1)], rule).degree(0), 0);
    let repeated = Site::polyline([at(3, 4), at(3, 4), at(3, 4)]);
    let graph = graph(&[Site::default(), at(0, 0).into(), repeated], rule);
    assert_eq!(graph.components().labels(), [0, 1, 1]);
    assert_eq!(graph.edges()[0].distance(), 5.0);
}

#[test]
fn a_subnormal_distance_is_rounded_once() {
    let sites = [at(0, 0), at(1.360742203791634e-308, 1.3555958848476395e-308)].map(Site::from);
    assert_eq!(graph(&sites, Rule::gabriel()).edges()[0].distance(), 1.9207445296539486e-308);
}

#[test]
fn parallel_lines_a_hair_apart_join_only_the_next() {
    let sites: Vec<Site> = (0..6)
        .map(|k| f64::from(k) * 1e-6)
        .map(|y| Site::polyline([at(0, y), at(1000, 700.0 + y)]))
        .collect();
    assert_eq!(graph(&sites, Rule::relative_neighbourhood()).edges().len(), 5);
    assert_eq!(graph(&sites, Rule::new(2.0, Shape::Circle).unwrap()).edges().len(), 5);
}

#[test]
fn too_many_edges_are_refused() {
    let heap = vec![Site::from(at(1, 1)); 300];
    let limited =
        |sites: &[Site], limit| Skeleton::new(Rule::gabriel()).max_edges(limit).compute(sites);
    assert_eq!(limited(&heap, 44_850).unwrap().edges().len(), 44_850);
    assert!(matches!(limited(&heap, 44_849), Err(Error::TooManyEdges { limit: 44_849, .. })));
    assert!(matches!(limited(&vec![square(0, 0, 1); 3000], 1000), Err(Error::TooManyEdges { .. })));
}

#[test]
fn a_glut_of_edges_is_refused_before_the_work_starts() {
    let mut rng = fastrand::Rng::with_seed(1);
    let scattered: Vec<Site> =
        (0..20_000).map(|_| at(rng.i32(..1 << 30), rng.i32(..1 << 30)).into()).collect();
    let heap = [&scattered[..], &vec![square(0, 0, 1); 3000]].concat();
    for (sites, beta) in [(scattered, 1e-5), (heap, 1.0)] {
        let unstarted = |progress: beta_skeleton::Progress| {
            if progress.fraction() == 0.0 {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let rule = Rule::new(beta, beta_skeleton::Shape::Lune).unwrap();
        let result = Skeleton::new(rule).progress(unstarted).compute(&sites);
        assert!(matches!(result, Err(Error::TooManyEdges { .. })), "β = {beta}");
    }
}

#[test]
fn a_hook_sees_the_work_through_and_can_cancel_it() {
    let sites: Vec<Site> = (0..3000).map(|index| at(index % 60, index / 60).into()).collect();
    for engine in [Engine::Auto, Engine::Paper] {
        let furthest = Mutex::new(0f64);
        let watched = |stop_at: f64| {
            *furthest.lock().unwrap() = 0.0;
            let hook = |progress: beta_skeleton::Progress| {
                let mut furthest = furthest.lock().unwrap();
                *furthest = furthest.max(progress.fraction());
                if *furthest > stop_at { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let result = Skeleton::new(Rule::relative_neighbourhood())
                .engine(engine)
                .progress(hook)
                .compute(&sites);
            (result.err(), *furthest.lock().unwrap())
        };
        assert_eq!(watched(1.0), (None, 1.0));
        assert!(matches!(watched(0.0), (Some(Error::Cancelled), furthest) if furthest < 1.0));
    }
}

#[test]
fn a_greatest_distance_that_is_negative_or_no_number_is_refused() {
    let sites = [square(0, 0, 1), square(2, 0, 1)];
    for distance in [f64::NAN, -1e-300, f64::NEG_INFINITY] {
        let skeleton = Skeleton::new(Rule::gabriel()).max_distance(distance);
        assert!(matches!(skeleton.compute(&sites), Err(Error::MaxDistance)));
        assert!(matches!(skeleton.spectrum(&sites), Err(Error::MaxDistance)));
    }
}

/// The only generator that a wall leaves free on a short site along it is a foot, and a point lies on or a
/// rounding from that pair's circle.
#[test]
fn a_foot_on_a_short_slanted_site_is_placed_exactly() {
    for power in 4..40 {
        let short = 0.7f64.powi(power);
        for (y, is_joined) in
            [(-1.0, false), ((-1f64).next_up(), false), ((-1f64).next_down(), true)]
        {
            let sites = [
                Site::polyline([at(1.0, -1.0), at(2.0, -2.0)]),
                Site::polyline([at(-short, -short), at(3.0 * short, 3.0 * short)]),
                Site::polyline([at(-1.0, -1.0), at(1.0, 1.0)]),
                at(0.0, y).into(),
            ];
            let found = beta_skeleton::graph(&sites, Rule::gabriel()).unwrap();
            assert_eq!(found.edge(0, 1).is_some(), is_joined, "{short}, {y}");
        }
    }
}

#[test]
fn a_distance_that_rounds_to_zero_is_at_most_zero() {
    let sites = [at(0.0, 0.0).into(), Site::polyline([at(-5e-324, 0.0), at(5e-324, 5e-324)])];
    let found = Skeleton::new(Rule::gabriel()).max_distance(0.0).compute(&sites).unwrap();
    assert!(found.edge(0, 1).is_some_and(|edge| !edge.is_contact()));
}
