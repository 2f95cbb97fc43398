//! Work that must stay in proportion to the input, by counts of steps, and that can be cancelled.

use std::f64::consts::FRAC_PI_6;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use beta_skeleton::{Contiguity, Error, Pair, Rule, Shape, Site, Skeleton};
use fastrand::Rng;
use seg_predicates::Rect;

use crate::common::{at, rule};

/// Two long walls far apart, which are sites 0 and 1, each behind a row of posts. It takes all the posts to part them.
fn walls_behind_posts(count: u32) -> Vec<Site> {
    let (rng, length) = (&mut Rng::with_seed(1), f64::from(count - 1));
    let gap = 10.0 * length;
    let mut sites =
        Vec::from([0.0, gap].map(|y| Site::polyline([at(0.0, y), at(length, y + 0.001)])));
    for x in (0..count).map(f64::from) {
        for y in [1.0, gap - 1.0] {
            sites.push(Site::polyline(
                [(); 2].map(|()| at(x + 0.02 * rng.f64(), y + 0.02 * rng.f64())),
            ));
        }
    }
    sites
}

/// Squares around one centre, each inside the next.
fn nested_squares(count: u32) -> Vec<Site> {
    let square =
        |reach: f64| Site::polygon([Rect::new(at(-reach, -reach), at(reach, reach)).corners()]);
    (1..=count).map(f64::from).map(square).collect()
}

#[test]
fn many_blockers_in_general_position_need_no_exact_stage() {
    for count in [50, 100, 200] {
        let sites = walls_behind_posts(count);
        let graph = beta_skeleton::graph(&sites, rule(0.5, Shape::Lune)).unwrap();
        assert!(graph.edge(0, 1).is_none());
        assert_eq!(graph.stages().exact_steps, 0);
        assert!(graph.stages().search_steps < 2 * sites.len().pow(2), "{:?}", graph.stages());
    }
}

#[test]
fn a_strip_takes_about_as_many_steps_as_the_longest_lune() {
    let rng = &mut Rng::with_seed(2);
    let mut fracture = |_| {
        let (mut x, mut y, heading) = (100.0 * rng.f64(), 100.0 * rng.f64(), 6.0 * rng.f64());
        Site::polyline((0..6).map(|_| {
            let heading = heading + 0.3 * rng.f64();
            (x, y) = (x + heading.cos(), y + heading.sin());
            at(x, y)
        }))
    };
    let sites = Vec::from_iter((0..150).map(&mut fracture));
    let [lune, strip] = [Rule::MAX_BETA, f64::INFINITY].map(|beta| {
        beta_skeleton::graph(&sites, Rule::extended(beta, Shape::Lune, false).unwrap())
            .unwrap()
            .stages()
    });
    assert!(
        strip.search_steps <= 2 * lune.search_steps && strip.exact_steps < sites.len(),
        "{strip:?}, {lune:?}"
    );
}

#[test]
fn nested_polygons_are_all_joined_without_a_search() {
    let graph = beta_skeleton::graph(&nested_squares(300), Rule::gabriel()).unwrap();
    assert_eq!(graph.edges().len(), 300 * 299 / 2);
    assert!(graph.edges().iter().all(|edge| edge.is_contact()));
    assert_eq!(graph.stages().search_steps, 0);
}

#[test]
fn too_many_nested_polygons_are_refused() {
    let sites = nested_squares(20_000);
    let graph = Skeleton::new(Rule::gabriel()).max_edges(100_000).compute(&sites);
    assert!(matches!(graph, Err(Error::TooManyEdges { .. })));
    let contacts = Contiguity::queen().max_edges(100_000).compute(&sites);
    assert!(matches!(contacts, Err(Error::TooManyEdges { .. })));
}

#[test]
fn an_explanation_stops_at_whichever_call_cancels_it() {
    let sites = walls_behind_posts(8);
    let pair = Pair::new(&sites, rule(0.5, Shape::Lune), 0, 1).unwrap();
    let explain = |allowed_calls: usize| {
        let calls = AtomicUsize::new(0);
        let explanation = pair.explain_with_progress(|_| {
            if calls.fetch_add(1, Relaxed) < allowed_calls {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        (explanation, calls.into_inner())
    };
    let (explanation, calls) = explain(usize::MAX);
    assert!(explanation.is_ok() && calls > 10);
    for allowed_calls in [0, calls / 2, calls - 1] {
        let (explanation, calls) = explain(allowed_calls);
        assert!(matches!(explanation, Err(Error::Cancelled)) && calls == allowed_calls + 1);
    }
}

/// Each side of each brick is a site. Turned and moved to map coordinates, the corners miss the walls by a hair.
#[test]
fn walls_that_rounding_has_parted_seldom_need_the_exact_stage() {
    for angle in [FRAC_PI_6, 0.3, 2.0] {
        let (sine, cosine) = angle.sin_cos();
        let moved = |x: f64, y: f64| at(5e5 + x * cosine - y * sine, 5.4e6 + x * sine + y * cosine);
        let mut sites = Vec::new();
        for brick in 0..25 {
            let (x, y) =
                (f64::from(brick % 5 * 20 + brick / 5 % 2 * 10), f64::from(brick / 5 * 10));
            let corners = [[x, y], [x + 20.0, y], [x + 20.0, y + 10.0], [x, y + 10.0], [x, y]];
            let corners = corners.map(|[x, y]| moved(x, y));
            sites.extend(corners.windows(2).map(|side| Site::polyline([side[0], side[1]])));
        }
        for rule in [Rule::gabriel(), Rule::relative_neighbourhood()] {
            let [ours, papers] = [beta_skeleton::Engine::Auto, beta_skeleton::Engine::Paper]
                .map(|engine| Skeleton::new(rule).engine(engine).compute(&sites).unwrap());
            let pairs = |graph: &beta_skeleton::Graph| {
                Vec::from_iter(graph.edges().iter().map(|edge| [edge.source(), edge.target()]))
            };
            assert_eq!(pairs(&ours), pairs(&papers));
            // At 0.3 rounding leaves other near-ties too, which are for the exact stage.
            assert!(angle == 0.3 || ours.stages().exact == 0, "{:?}", ours.stages());
        }
    }
}

/// A fault that was digitised twice, 1 cm apart. Its strips are so thin that it takes hundreds of far faults to block them.
#[test]
fn strips_between_two_copies_of_a_line_take_few_steps_for_each_blocker() {
    let rng = &mut Rng::with_seed(3);
    let mut sites = vec![
        Site::polyline([at(0.0, 0.0), at(442.0, 25.0)]),
        Site::polyline([at(0.018, 0.0055), at(442.01, 25.0064)]),
    ];
    for step in 0..600 {
        let (sine, cosine) = (f64::from(step) * std::f64::consts::TAU / 600.0).sin_cos();
        let radius = 1e5 * (1.0 + rng.f64());
        let end =
            |aside: f64| at(radius * (cosine - aside * sine), radius * (sine + aside * cosine));
        sites.push(Site::polyline([end(-0.007), end(0.007)]));
    }
    let graph = Skeleton::new(Rule::strip()).barriers_from(2).compute(&sites).unwrap();
    assert!(graph.edges().is_empty());
    assert!(graph.stages().search_steps < 10 * sites.len(), "{:?}", graph.stages());
}
