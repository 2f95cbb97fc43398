//! Maps and views against the search with corridors, which shares nothing with them.

use fastrand::Rng;
use seg_predicates::{Rect, Rule, Sign, Site};

use super::map::Map;
use super::mesh::Half;
use super::view::View;
use crate::engine::tests::common::{at, scene};
use crate::engine::tests::pair_by_pair::{check_against_pairs, edge_by_search, with_task};
use crate::engine::tests::scenes;
use crate::run::task::Task;

fn whole_map(task: &Task<'_>) -> Option<(Map, Rect)> {
    let index = &task.scene.index;
    let bounds = index.bounds(index.root()?);
    Some((Map::new(task, bounds, usize::MAX)?, bounds))
}

/// A scene of one of the kinds that have many ties or near-ties.
fn awkward_scene(seed: u64) -> Vec<Site> {
    let rng = &mut Rng::with_seed(seed);
    match seed % 8 {
        0 => scenes::terraces(rng, 2, 4),
        1 => scenes::streets(rng, 3),
        2 => scenes::winding_paths(rng, 8, 12),
        3 => scenes::walls(rng, 2),
        4 => scene(rng, 25, 9),
        _ => scene(rng, 10, 4),
    }
}

#[test]
fn every_triangle_runs_counter_clockwise() {
    for seed in 0..400 {
        with_task(&awkward_scene(seed), Rule::visibility(), f64::INFINITY, |task| {
            let (Map { nodes, mesh, .. }, _) = whole_map(task).unwrap();
            for half in (0..mesh.half_count() as u32).map(Half) {
                if !mesh.is_on_frame(half) {
                    let sign = nodes.orientation(mesh.start(half), mesh.end(half), mesh.apex(half));
                    assert_eq!(sign, Sign::Positive, "seed {seed}");
                }
            }
        });
    }
}

/// A view that held too much would not change a graph, so this looks at the views themselves.
#[test]
fn a_view_holds_just_the_sites_that_are_joined() {
    for seed in 0..400 {
        let sites = awkward_scene(seed);
        with_task(&sites, Rule::visibility(), f64::INFINITY, |task| {
            let (map, bounds) = whole_map(task).unwrap();
            let mut view = View::new(&map, task.monitor);
            for site in 0..sites.len() as u32 {
                view.look(site, bounds, |_| true).unwrap();
                for other in (0..sites.len() as u32).filter(|&other| other != site) {
                    let edge = edge_by_search(task, [site, other]);
                    if !edge.is_some_and(|edge| edge.is_contact()) {
                        let is_seen = view.sighting(other).is_some();
                        assert_eq!(is_seen, edge.is_some(), "seed {seed}, {site} and {other}");
                    }
                }
            }
        });
    }
}

/// The scenes have several shares, each with a map whose window cuts through sites.
#[test]
fn maps_of_a_part_agree_with_the_whole_map() {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let (sites, distance) = match seed % 2 {
            0 => (scene(rng, 1500, 50), 3.0),
            _ => (scenes::terraces(rng, 30, 30), 12.0),
        };
        let [near, all] = [distance, f64::INFINITY].map(|limit| {
            let skeleton = crate::Skeleton::new(Rule::visibility()).max_distance(limit);
            let mut edges = skeleton.compute(&sites).unwrap().into_edges();
            edges.retain(|edge| edge.distance() <= distance);
            Vec::from_iter(edges.iter().map(|edge| edge.sites))
        });
        assert_eq!(near, all, "seed {seed}");
    }
}

#[test]
fn fields_in_the_holes_of_a_forest_take_no_search() {
    let field = |position: u32| {
        let (x, y) = (f64::from(position % 30) * 10.0, f64::from(position / 30) * 10.0);
        Rect::new(at(x, y), at(x + 6.0, y + 6.0)).corners()
    };
    let outline = Rect::new(at(-5.0, -5.0), at(305.0, 305.0)).corners();
    let mut sites = Vec::from_iter((0..900).map(|position| Site::polygon([field(position)])));
    sites.push(Site::polygon((0..900).map(field).chain([outline])));
    for distance in [15.0, f64::INFINITY] {
        let skeleton = crate::Skeleton::new(Rule::visibility()).max_distance(distance);
        let graph = skeleton.compute(&sites).unwrap();
        assert_eq!((graph.edges().len(), graph.stages().search_steps), (900, 0));
    }
}

/// All the ends lie on the hull, from where a fan of edges leads to each corner of the window.
#[test]
fn a_beam_ends_where_it_leaves_the_hull() {
    let row = |y: f64| Site::polyline([at(y, y), at(y + 200.0, y)]);
    let sites = Vec::from_iter((0..2000).map(f64::from).map(row));
    let graph = crate::graph(&sites, Rule::visibility()).unwrap();
    assert_eq!((graph.edges().len(), graph.stages().search_steps), (sites.len() - 1, 0));
}

#[test]
fn long_rails_have_no_view_and_still_their_edges() {
    let rail = |y: f64| Site::polyline((0..8000).map(|x| at(f64::from(x), y)));
    let sites = [rail(0.0), rail(1.0)];
    with_task(&sites, Rule::visibility(), f64::INFINITY, |task| {
        let (map, bounds) = whole_map(task).unwrap();
        assert!(View::new(&map, task.monitor).look(0, bounds, |_| true).is_none());
    });
    let graph = crate::graph(&sites, Rule::visibility()).unwrap();
    assert_eq!(Vec::from_iter(graph.edges().iter().map(|edge| edge.sites)), [[0, 1]]);
}

#[test]
fn a_weave_has_no_map_and_still_its_edges() {
    let threads = |is_upright: bool| {
        let end = |along, across| if is_upright { at(across, along) } else { at(along, across) };
        let thread = |across| Site::polyline([end(-1.0, across), end(80.0, across)]);
        Site::from_iter((0..80).map(f64::from).map(thread))
    };
    let posts = [[0.25, 0.5], [0.75, 0.5], [1.5, 0.5], [-0.5, 0.5], [-3.0, 0.5]];
    let mut sites = vec![threads(true), threads(false)];
    sites.extend(posts.map(|[x, y]| Site::from(at(x, y))));
    with_task(&sites, Rule::visibility(), f64::INFINITY, |task| assert!(whole_map(task).is_none()));
    for distance in [2.0, f64::INFINITY] {
        check_against_pairs(&sites, Rule::visibility(), distance);
    }
}
