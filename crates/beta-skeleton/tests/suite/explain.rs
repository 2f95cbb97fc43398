//! Explanations and free regions against the graph and the plain predicate.

use beta_skeleton::{Error, Explanation, Pair, Rule, Site};
use fastrand::Rng;
use seg_predicates::SegmentPoint;

use crate::common::{at, random_rule, scene};

#[test]
fn the_blockers_named_are_enough_and_each_is_needed() {
    let mut several = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (mut sites, rule) = (scene(&mut rng, 14, 8), random_rule(&mut rng));
        if seed % 2 == 0 {
            sites.splice(
                ..2,
                [3.0, 6.0].map(|x| Site::polyline([at(x + 0.5, 0.5), at(x - 0.5, 8.5)])),
            );
        }
        let joined = |others: Vec<usize>| {
            let chosen: Vec<Site> =
                [0, 1].into_iter().chain(others).map(|site| sites[site].clone()).collect();
            beta_skeleton::graph(&chosen, rule).unwrap().edge(0, 1).is_some()
        };
        match Pair::new(&sites, rule, 1, 0).unwrap().explain().unwrap() {
            Explanation::Joined(edge) => assert!(joined((2..14).collect()) && edge.source() == 0),
            Explanation::Blocked { blockers, .. } => {
                assert!(!joined(blockers.clone()), "seed {seed}");
                assert!(blockers.iter().all(|one| joined(
                    blockers.iter().copied().filter(|blocker| blocker != one).collect()
                )));
                several += usize::from(blockers.len() > 1);
            }
            _ => assert!(sites[0].is_empty() || sites[1].is_empty()),
        }
    }
    assert!(several > 10);
}

#[test]
fn a_free_region_holds_the_generators_that_nothing_blocks() {
    let mut counts = [0; 2];
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let mut sites = scene(&mut rng, 7, 7);
        sites.retain(|site| !site.is_empty() && site.polygons().len() == 0);
        let rule = random_rule(&mut rng);
        let Ok(pair) = Pair::new(&sites, rule, 0, 1) else { continue };
        let free = pair.free_region([0, 0]).unwrap();
        assert_eq!(free.is_empty(), free.components().is_empty());
        for (t1, t2) in
            (0..25).map(|index| (f64::from(index % 5) / 4.0, f64::from(index / 5) / 4.0))
        {
            let generators =
                [(0, t1), (1, t2)].map(|(site, t)| SegmentPoint::at(sites[site].segments()[0], t));
            let blocks = |site: usize| {
                sites[site].segments().iter().any(|&segment| rule.blocks(generators, segment))
            };
            assert_eq!(free.contains(t1, t2), !(2..sites.len()).any(blocks), "seed {seed}");
            assert_eq!(
                free.contains(t1, t2),
                !free.blockers().into_iter().any(blocks),
                "seed {seed}"
            );
            counts[usize::from(free.contains(t1, t2))] += 1;
        }
    }
    assert!(counts[0] > 300 && counts[1] > 300);
}

#[test]
fn positions_are_checked() {
    let sites = [at(0.0, 0.0), at(1.0, 0.0)].map(Site::from);
    let pair = |a, b| Pair::new(&sites, Rule::gabriel(), a, b);
    assert_eq!(
        (pair(0, 2).unwrap_err(), pair(1, 1).unwrap_err()),
        (Error::NoSuchSite(2), Error::SameSite(1))
    );
    assert_eq!(
        pair(0, 1).unwrap().free_region([0, 1]).unwrap_err(),
        Error::NoSuchSegment { site: 1, segment: 1 }
    );
    assert!(!pair(0, 1).unwrap().free_region([0, 0]).unwrap().contains(f64::NAN, 0.0));
}

#[test]
fn a_pair_has_an_edge_just_if_the_graph_has() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let (sites, rule) = (scene(&mut rng, 10, 7), random_rule(&mut rng));
        let graph = beta_skeleton::graph(&sites, rule).unwrap();
        let indexed = beta_skeleton::IndexedSites::new(&sites).unwrap();
        for a in 0..sites.len() {
            for b in 0..a {
                let edge = Pair::indexed(&indexed, rule, a, b).unwrap().edge().unwrap();
                let wanted = graph.edge(a, b).map(|edge| edge.distance());
                assert_eq!(edge.map(|edge| edge.distance()), wanted, "seed {seed}, {a} and {b}");
            }
        }
    }
}
