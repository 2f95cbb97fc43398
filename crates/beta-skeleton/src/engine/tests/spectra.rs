//! Spectra of maps, where ties repeat and copies share their brackets, against single graphs.

use fastrand::Rng;
use rayon::ThreadPoolBuilder;
use seg_predicates::{Shape, Site};

use super::common::rule;
use super::scenes;
use crate::{Explanation, Graph, IndexedSites, Pair, Rule, Skeleton};

fn pairs(graph: &Graph) -> Vec<[u32; 2]> {
    graph.edges().iter().map(|edge| edge.sites).collect()
}

/// For each seed, checks that a scene's spectrum does not depend on the threads, that it gives the graphs of several β,
/// and that the ends of some brackets are right.
fn check(seeds: std::ops::Range<u64>, scene: impl Fn(&mut Rng) -> Vec<Site>) {
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let sites = scene(rng);
        let sites = IndexedSites::new(&sites).unwrap();
        let closed = rule(rng.choice([0.5, 1.0]).unwrap(), Shape::Lune);
        let least = if rng.bool() { closed.open() } else { closed };
        let [found, again] = [1, 3].map(|threads| {
            let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Skeleton::new(least).spectrum_indexed(&sites).unwrap())
        });
        assert!(found.graph().edges() == again.graph().edges(), "seed {seed}");
        assert!(found.brackets() == again.brackets(), "seed {seed}");

        let at = |beta: f64| least.with_beta(beta.min(Rule::MAX_BETA)).unwrap();
        for beta in [1.0, 1.25, 2.0, 5.0, 1e3] {
            let wanted = Skeleton::new(at(beta)).compute_indexed(&sites).unwrap();
            assert_eq!(pairs(&found.at(beta).unwrap()), pairs(&wanted), "seed {seed}, β = {beta}");
        }
        for _ in 0..20 {
            let position = rng.usize(..found.brackets().len());
            let (edge, bracket) = (found.graph().edges()[position], found.brackets()[position]);
            let is_edge = |beta| {
                let pair = Pair::indexed(&sites, at(beta), edge.source(), edge.target()).unwrap();
                matches!(pair.explain().unwrap(), Explanation::Joined(_))
            };
            let is_gone_at_high = bracket.high().is_infinite() || !is_edge(bracket.high());
            assert!(
                is_edge(bracket.low()) && is_gone_at_high,
                "seed {seed}: {edge:?}, {bracket:?}"
            );
        }
    }
}

#[test]
fn of_terraces_with_copies() {
    check(0..8, |rng| scenes::terraces(rng, 4, 8));
}

/// Some streets are missing, so a tie that is blocked in one place is free in another.
#[test]
fn of_a_grid_of_streets() {
    check(0..8, |rng| scenes::streets(rng, 7));
}

#[test]
fn of_walls_that_lie_along_each_other() {
    check(0..8, |rng| {
        let walls = scenes::walls(rng, 4);
        walls.into_iter().filter(|_| rng.u8(..12) > 0).collect()
    });
}
