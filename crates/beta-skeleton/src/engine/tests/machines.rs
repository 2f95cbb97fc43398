//! The same edges and witnesses, to the last bit, on every instruction set and any number of threads.

use fastrand::Rng;
use fearless_simd::{Level, Simd};
use rayon::ThreadPoolBuilder;
use seg_predicates::{Rule, Shape, Site};

use super::common::{at, rule};
use super::scenes;
use crate::{IndexedSites, Skeleton};

/// Every instruction set that this processor has, and that the engine is compiled for.
fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let lesser = [best.as_avx2().map(Simd::level)];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let lesser = [None::<fearless_simd::Fallback>.map(Simd::level)];
    [best, Level::baseline()].into_iter().chain(lesser.into_iter().flatten()).collect()
}

#[test]
fn results_do_not_depend_on_the_machine() {
    let rng = &mut Rng::with_seed(1);
    let points: Vec<Site> = (0..3000).map(|_| at(rng.f64(), rng.f64()).into()).collect();
    let paths = scenes::winding_paths(rng, 60, 30);
    let towns =
        [scenes::terraces(rng, 30, 40), scenes::terraces(rng, 9, 9), scenes::streets(rng, 20)];
    let rules = [
        Rule::gabriel(),
        rule(0.7, Shape::Lune),
        rule(1.5, Shape::Circle),
        rule(20.0, Shape::Lune),
    ];
    for sites in
        [points, paths, scenes::furrows(rng, 200), scenes::roads(rng, 600)].iter().chain(&towns)
    {
        for rule in rules {
            let thread_counts = [1, 5, 2];
            let mut graphs = levels().into_iter().zip(thread_counts).map(|(level, threads)| {
                let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| {
                    let indexed = IndexedSites { level, ..IndexedSites::new(sites).unwrap() };
                    Skeleton::new(rule).compute_indexed(&indexed).unwrap()
                })
            });
            let first = graphs.next().unwrap();
            for graph in graphs {
                assert!(graph.edges() == first.edges(), "{rule}, {} sites", sites.len());
                assert_eq!(graph.stages(), first.stages());
            }
        }
    }
}
