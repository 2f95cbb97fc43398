//! Whole graphs against the search alone, run on every pair of sites without any pruning.

use fastrand::Rng;
use seg_predicates::{Rule, Shape, Site};

use super::common::{at, rule};
use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{Edge, IndexedSites, Skeleton, engine};

/// Does some work with the task for the pairs within a distance. Identical sites do not count as copies in it.
pub(crate) fn with_task(sites: &[Site], rule: Rule, distance: f64, work: impl FnOnce(&Task<'_>)) {
    let scene = IndexedSites::new(sites).unwrap();
    let monitor = Monitor::new(None, usize::MAX);
    work(&Task::new(&scene, rule, Selection::new(&scene, distance), &monitor));
}

pub(crate) fn edge_by_search(task: &Task<'_>, sites: [u32; 2]) -> Option<Edge> {
    task.edge(sites, |closest| engine::search(task, closest))
}

pub(crate) fn check_against_pairs(sites: &[Site], rule: Rule, distance: f64) {
    let graph = Skeleton::new(rule).max_distance(distance).compute(sites).unwrap();
    with_task(sites, rule, distance, |task| {
        for source in 0..sites.len() {
            for target in source + 1..sites.len() {
                let expected = edge_by_search(task, [source as u32, target as u32]);
                let found = graph.edge(source, target);
                assert_eq!(found.is_some(), expected.is_some(), "{rule}: {source} and {target}");
            }
        }
    });
}

/// Each site sees enough of the far shore for a panorama. Whole coordinates give many sites the same left side.
#[test]
fn a_thin_lens_across_a_lake() {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let beta = [0.02, 0.1, 0.3][seed as usize % 3];
        let vertex_limit = [2, 4, 12][seed as usize / 2];
        let path = |_| {
            let (sin, cos) = (7.0 * rng.f64()).sin_cos();
            let radius = 200.0 + 60.0 * rng.f64();
            let (mut x, mut y) = ((radius * cos).round(), (radius * sin).round());
            Site::polyline((0..rng.u8(1..vertex_limit)).map(|_| {
                (x, y) = (x + f64::from(rng.i8(-2..=2)), y + f64::from(rng.i8(-2..=2)));
                at(x, y)
            }))
        };
        let sites = Vec::from_iter((0..300).map(path));
        check_against_pairs(&sites, rule(beta, Shape::Lune), f64::INFINITY);
    }
}
