//! Scenes beyond every size at which the index, the shares of work or the sort change their ways.

use beta_skeleton::{Graph, Point, Rule, Shape, Site, Skeleton};
use fastrand::Rng;

use crate::common::{at, random_rule, rule, scene};

fn pairs(graph: &Graph) -> Vec<[usize; 2]> {
    graph.edges().iter().map(|edge| [edge.source(), edge.target()]).collect()
}

/// Copies of a small scene, shuffled and too far apart to block each other, have its edges.
#[test]
fn distant_copies_of_a_scene_keep_its_edges() {
    const SIDE: usize = 30;
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let small = scene(rng, 14, 6);
        let rule = std::iter::repeat_with(|| random_rule(rng))
            .find(|rule| (0.8..=5.0).contains(&rule.beta()));
        let skeleton = Skeleton::new(rule.unwrap());
        let of_small =
            pairs(&skeleton.clone().engine(beta_skeleton::Engine::Paper).compute(&small).unwrap());

        let mut order: Vec<(usize, usize)> = (0..SIDE * SIDE)
            .flat_map(|copy| (0..small.len()).map(move |site| (copy, site)))
            .collect();
        rng.shuffle(&mut order);
        let moved = |&(copy, site): &(usize, usize)| {
            let [x, y] = [copy % SIDE, copy / SIDE].map(|cell| 128.0 * cell as f64);
            small[site].try_map(|point| Point::new(point.x() + x, point.y() + y)).unwrap()
        };
        let all = pairs(&skeleton.compute(&order.iter().map(moved).collect::<Vec<_>>()).unwrap());
        assert!(all.is_sorted_by(|a, b| a < b), "seed {seed}");

        let within =
            all.iter().map(|pair| pair.map(|site| order[site])).filter(|[a, b]| a.0 == b.0);
        let mut count = 0;
        for [(_, a), (_, b)] in within {
            assert!(of_small.contains(&[a.min(b), a.max(b)]), "seed {seed}");
            count += 1;
        }
        assert_eq!(count, SIDE * SIDE * of_small.len(), "seed {seed}");
    }
}

/// Clusters and open land, with duplicates and ties, against the definition in integers.
#[test]
fn points_have_the_edges_that_brute_force_finds() {
    for (seed, spread) in [(0, 40), (1, 400), (2, 1 << 20)] {
        let rng = &mut Rng::with_seed(seed);
        let point = |_| {
            let (corner, side) =
                rng.choice([(0, spread), (3 * spread, spread / 4), (0, 4 * spread)]).unwrap();
            [corner + rng.i64(0..side), corner + rng.i64(0..side)]
        };
        let points: Vec<[i64; 2]> = (0..1500).map(point).collect();
        let sites: Vec<Site> = points.iter().map(|&[x, y]| at(x as f64, y as f64).into()).collect();
        let square = |a: [i64; 2], b: [i64; 2]| (a[0] - b[0]).pow(2) + (a[1] - b[1]).pow(2);
        let lune = rule(2.0, Shape::Lune);
        for rule in [Rule::gabriel(), Rule::gabriel().open(), lune, lune.open()] {
            let is_edge = |&[a, b]: &[usize; 2]| {
                let (a, b) = (points[a], points[b]);
                let blocks = |&third: &[i64; 2]| {
                    let (first, second) = (square(third, a), square(third, b));
                    let measure =
                        if rule.beta() == 1.0 { first + second } else { first.max(second) };
                    first > 0 && second > 0 && measure < square(a, b) + i64::from(!rule.is_open())
                };
                !points.iter().any(blocks)
            };
            let all = (0..points.len()).flat_map(|a| (a + 1..points.len()).map(move |b| [a, b]));
            let expected: Vec<_> = all.filter(is_edge).collect();
            assert!(
                pairs(&beta_skeleton::graph(&sites, rule).unwrap()) == expected,
                "seed {seed}, {rule}"
            );
        }
    }
}
