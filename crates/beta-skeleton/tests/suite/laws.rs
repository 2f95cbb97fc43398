//! The laws that every β-skeleton obeys, on seeded scenes full of ties.

use std::collections::BTreeSet;

use beta_skeleton::{Contiguity, Graph, IndexedSites, Point, Rule, Shape, Site};
use fastrand::Rng;
use seg_predicates::{Distance, SegmentPoint, closest_points};

use crate::common::{at, random_rule, rule, scene};

fn graph(sites: &[Site], rule: Rule) -> Graph {
    beta_skeleton::graph(sites, rule).unwrap()
}

fn edges(sites: &[Site], rule: Rule) -> BTreeSet<(usize, usize)> {
    graph(sites, rule).edges().iter().map(|edge| (edge.source(), edge.target())).collect()
}

fn scenes(count: u64) -> impl Iterator<Item = (Vec<Site>, Rng)> {
    (0..count).map(Rng::with_seed).map(|mut rng| (scene(&mut rng, 10, 6), rng))
}

fn mapped(site: &Site, map: impl Fn(Point) -> Point) -> Site {
    let lines = site.segments().iter().map(|segment| Site::polyline(segment.ends().map(&map)));
    // Every polygon of a scene has one ring.
    let ring = |edges: std::ops::Range<usize>| {
        Site::polygon([site.segments()[edges].iter().map(|edge| map(edge.start()))])
    };
    lines.chain(site.polygons().map(ring)).collect()
}

fn distance(a: &Site, b: &Site) -> Option<Distance> {
    let inside =
        |a: &Site, b: &Site| a.segments().iter().any(|segment| b.contains(segment.start()));
    if inside(a, b) || inside(b, a) {
        return Some(Distance::zero());
    }
    a.segments()
        .iter()
        .flat_map(|&p| b.segments().iter().map(move |&q| closest_points(p, q).0))
        .min()
}

#[test]
fn edges_only_vanish_as_the_neighbourhood_grows() {
    for (sites, _) in scenes(60) {
        let seen = edges(&sites, Rule::visibility());
        let mut before = [seen.clone(), seen];
        for beta in [1e-6, 0.3, 0.8, 1f64.next_down(), 1.0, 1f64.next_up(), 1.25, 2.0, 2.5, 1e6] {
            let rules = [Shape::Lune, Shape::Circle].map(|shape| rule(beta, shape));
            let (open, closed) = (
                rules.map(|rule| edges(&sites, rule.open())),
                rules.map(|rule| edges(&sites, rule)),
            );
            for shape in 0..2 {
                assert!(closed[shape].is_subset(&open[shape]), "{beta} {sites:?}");
                assert!(open[shape].is_subset(&before[shape]), "{beta} {sites:?}");
            }
            assert!(
                open[1].is_subset(&open[0]) && closed[1].is_subset(&closed[0]),
                "{beta} {sites:?}"
            );
            before = closed;
        }
        let [open, closed] = [Rule::strip().open(), Rule::strip()].map(|rule| edges(&sites, rule));
        assert!(closed.is_subset(&open) && open.is_subset(&before[0]), "{sites:?}");
    }
}

#[test]
fn every_minimum_spanning_tree_is_in_the_relative_neighbourhood_graph() {
    for (sites, _) in scenes(300) {
        let pairs = (0..sites.len()).flat_map(|a| (0..a).map(move |b| (b, a)));
        let mut pairs: Vec<_> =
            pairs.filter_map(|(a, b)| Some((distance(&sites[a], &sites[b])?, a, b))).collect();
        pairs.sort();
        let (rng, mut labels) =
            (edges(&sites, Rule::relative_neighbourhood()), Vec::from_iter(0..sites.len()));
        for equal in pairs.chunk_by(|a, b| a.0 == b.0) {
            assert!(
                equal.iter().all(|&(_, a, b)| labels[a] == labels[b] || rng.contains(&(a, b))),
                "{sites:?}"
            );
            for &(_, a, b) in equal {
                let (keep, lose) = (labels[a], labels[b]);
                labels.iter_mut().filter(|label| **label == lose).for_each(|label| *label = keep);
            }
        }
        assert!(rng.is_subset(&edges(&sites, Rule::gabriel())), "{sites:?}");
    }
}

#[test]
fn the_minimum_spanning_tree_has_the_distances_that_prim_finds() {
    for (sites, _) in scenes(200) {
        let mut waiting: Vec<&Site> = sites.iter().filter(|site| !site.is_empty()).collect();
        let (mut reached, mut wanted) = (Vec::from_iter(waiting.pop()), Vec::new());
        while !waiting.is_empty() {
            let gap =
                |next: usize| reached.iter().filter_map(|site| distance(site, waiting[next])).min();
            let next = (0..waiting.len()).min_by_key(|&next| gap(next)).unwrap();
            wanted.push(gap(next).unwrap().to_f64());
            reached.push(waiting.swap_remove(next));
        }
        let tree = beta_skeleton::minimum_spanning_tree(&sites).unwrap();
        let mut found: Vec<f64> = tree.edges().iter().map(|edge| edge.distance()).collect();
        [&mut found, &mut wanted]
            .into_iter()
            .for_each(|distances| distances.sort_by(f64::total_cmp));
        assert_eq!((found, tree.components().count()), (wanted, sites.len() + 1 - reached.len()));
    }
}

#[test]
fn shortest_lines_are_as_long_as_their_sites_are_apart() {
    for (sites, _) in scenes(100) {
        let indexed = IndexedSites::new(&sites).unwrap();
        for (a, b) in (0..sites.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let (line, wanted) =
                (indexed.shortest_line(b, a).unwrap(), distance(&sites[a], &sites[b]));
            assert_eq!(line.map(|edge| edge.distance()), wanted.map(|least| least.to_f64()));
            let Some(line) = line else { continue };
            let [from, to] = line.witness().points();
            assert!(((to - from).norm() - line.distance()).abs() < 1e-12);
            for (site, end) in [(a, from), (b, to)] {
                assert!(distance(&sites[site], &end.into()).unwrap().is_at_most(1e-12));
            }
        }
    }
}

#[test]
fn contiguity_is_by_distance_alone() {
    for (sites, mut rng) in scenes(300) {
        // The rounded roots of 2 and of 13 are above and below the true ones.
        let tolerance =
            rng.choice([0.0, 0.5, 1.0, 2f64.sqrt(), 13f64.sqrt(), f64::INFINITY]).unwrap();
        let limit = Distance::new(Point::ORIGIN, at(tolerance.min(99.0), 0.0).into());
        let pairs = (0..sites.len()).flat_map(|a| (a + 1..sites.len()).map(move |b| (a, b)));
        let near = pairs
            .filter(|&(a, b)| distance(&sites[a], &sites[b]).is_some_and(|least| least <= limit));
        let found = Contiguity::queen().tolerance(tolerance).compute(&sites).unwrap();
        assert!(
            found.edges().iter().map(|edge| (edge.source(), edge.target())).eq(near),
            "{tolerance}, {sites:?}"
        );
    }
}

#[test]
fn order_mirroring_and_scale_change_nothing() {
    for (sites, mut rng) in scenes(200) {
        let rule = random_rule(&mut rng);
        let scale = rng
            .choice([f64::from_bits(1 << 4), 2f64.powi(-997), 2f64.powi(-200), 2f64.powi(160)])
            .unwrap();
        let moved: Vec<Site> = sites
            .iter()
            .rev()
            .map(|site| mapped(site, |p| at(p.y() * scale, p.x() * scale)))
            .collect();
        let back = edges(&moved, rule)
            .into_iter()
            .map(|(a, b)| (sites.len() - 1 - b, sites.len() - 1 - a));
        assert_eq!(edges(&sites, rule), back.collect(), "{rule} {scale:e} {sites:?}");
    }
}

#[test]
fn a_scene_too_small_for_the_filters_is_decided_alike() {
    for (sites, mut rng) in scenes(3) {
        let rule = random_rule(&mut rng);
        let scale = 2f64.powi(-997);
        let mut tiny: Vec<Site> =
            sites.iter().map(|site| mapped(site, |p| at(p.x() * scale, p.y() * scale))).collect();
        tiny.push(at(1.0, 1.0).into());
        let among_tiny = edges(&tiny, rule).into_iter().filter(|&(_, b)| b < sites.len());
        assert_eq!(edges(&sites, rule), among_tiny.collect(), "{rule} {sites:?}");
    }
}

#[test]
fn witnesses_and_distances_are_what_they_claim() {
    let (mut exact, mut rounded) = (0, 0);
    for (sites, mut rng) in scenes(400) {
        let rule = random_rule(&mut rng);
        for edge in graph(&sites, rule).edges() {
            let (ends, witness) = ([edge.source(), edge.target()], edge.witness());
            let least = distance(&sites[ends[0]], &sites[ends[1]]).unwrap();
            assert_eq!((edge.distance(), edge.is_contact()), (least.to_f64(), least.is_zero()));
            assert_eq!(edge.is_contact(), witness.points()[0] == witness.points()[1]);
            for (generator, site) in witness.generators().into_iter().zip(ends) {
                assert!(!witness.is_exact() || sites[site].contains(generator.point()));
                let Some((segment, t)) = generator.segment().zip(generator.t()) else { continue };
                let (point, _) =
                    SegmentPoint::at(sites[site].segments()[segment], t).rounded_point();
                assert!(
                    (point - generator.point()).norm()
                        <= if witness.is_exact() { 0.0 } else { 1e-14 }
                );
            }
            let third = (0..sites.len())
                .filter(|site| !ends.contains(site))
                .flat_map(|site| sites[site].segments());
            let is_free = third
                .into_iter()
                .all(|&other| !rule.blocks(witness.points().map(Into::into), other));
            assert!(is_free || !witness.is_exact(), "{rule} {edge:?} {sites:?}");
            *if witness.is_exact() { &mut exact } else { &mut rounded } += 1;
        }
    }
    assert!(exact > 1000 && rounded > 100);
}

#[test]
fn neighbours_degrees_and_components_follow_the_edges() {
    for (sites, mut rng) in scenes(100) {
        let graph = graph(&sites, random_rule(&mut rng));
        let mut labels = vec![usize::MAX; sites.len()];
        let mut count = 0;
        for site in 0..sites.len() {
            let joined: Vec<usize> =
                (0..sites.len()).filter(|&other| graph.edge(site, other).is_some()).collect();
            assert_eq!(
                (graph.neighbours(site).collect(), graph.degree(site)),
                (joined.clone(), joined.len())
            );
            let is_new = labels[site] == usize::MAX;
            let mut waiting = vec![site];
            while let Some(next) = waiting.pop() {
                if labels[next] == usize::MAX {
                    labels[next] = count;
                    waiting.extend(graph.neighbours(next));
                }
            }
            count += usize::from(is_new);
        }
        assert_eq!((graph.components().labels(), graph.components().count()), (&labels[..], count));
    }
}

#[test]
fn a_greatest_distance_filters_the_full_result() {
    for (seed, (small, mut rng)) in scenes(240).enumerate() {
        let sites = if seed % 3 == 0 { scene(&mut rng, 300, 50) } else { small };
        let (rule, limit) =
            (random_rule(&mut rng), rng.choice([0.0, 1.0, 2f64.sqrt(), 2.5]).unwrap());
        let rule = if rule.beta() < 0.5 && sites.len() > 10 { Rule::gabriel() } else { rule };
        let ends = |edge: &beta_skeleton::Edge| (edge.source(), edge.target());
        let near: Vec<_> = graph(&sites, rule)
            .edges()
            .iter()
            .filter(|edge| edge.distance() <= limit)
            .map(ends)
            .collect();
        let limited =
            beta_skeleton::Skeleton::new(rule).max_distance(limit).compute(&sites).unwrap();
        assert_eq!(limited.edges().iter().map(ends).collect::<Vec<_>>(), near, "seed {seed}");
    }
}
