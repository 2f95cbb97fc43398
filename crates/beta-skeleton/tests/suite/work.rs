//! Work that must stay in proportion to the input, by counts of steps, and that can be cancelled.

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
