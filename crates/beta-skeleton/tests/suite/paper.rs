//! The paper's algorithms against the default engine, and the paper's statements themselves.

use std::collections::BTreeSet;

use beta_skeleton::{Engine, FreeSpace, Pair, Region, Rule, Segment, Shape, Site, Skeleton};
use fastrand::Rng;
use param_arrangement::{Conic, Ring};
use seg_predicates::number::Vector;
use seg_predicates::segments_meet;

use crate::common::{at, random_rule, rule, scene};

fn edges(sites: &[Site], rule: Rule, engine: Engine) -> BTreeSet<[usize; 2]> {
    let graph = Skeleton::new(rule).engine(engine).compute(sites).unwrap();
    graph.edges().iter().map(|edge| [edge.source(), edge.target()]).collect()
}

fn line([x1, y1, x2, y2]: [f64; 4]) -> Site {
    Site::polyline([at(x1, y1), at(x2, y2)])
}

/// Disjoint segments in general position, as the paper assumes.
fn disjoint(rng: &mut Rng, count: usize) -> Vec<Site> {
    let mut segments: Vec<Segment> = Vec::new();
    while segments.len() < count {
        let (x, y) = (rng.f64(), rng.f64());
        let new = Segment::new(at(x, y), at(x + 0.6 * rng.f64() - 0.3, y + 0.6 * rng.f64() - 0.3));
        segments
            .extend(Some(new).filter(|&new| segments.iter().all(|&old| !segments_meet(old, new))));
    }
    segments.into_iter().map(Site::from).collect()
}

/// Whether what the third sites leave free is one interval of t2 for each t1.
fn has_one_interval(sites: &[Site], rule: Rule) -> bool {
    let pair = Pair::new(sites, rule, 0, 1).unwrap();
    let regions: Vec<Region> =
        (2..sites.len()).map(|site| pair.blocked_by([0, 0], site, 0).unwrap()).collect();
    FreeSpace::new(&regions).borders().is_some()
}

#[test]
fn the_engines_agree() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let sites = if seed % 8 == 0 { disjoint(&mut rng, 12) } else { scene(&mut rng, 8, 5) };
        let rule = random_rule(&mut rng);
        assert_eq!(
            edges(&sites, rule, Engine::Paper),
            edges(&sites, rule, Engine::Auto),
            "seed {seed}, {rule}: {sites:?}"
        );
    }
}

/// Scenes of this size go through the default engine's tiles and horizons.
#[test]
fn the_engines_agree_on_hundreds_of_sites() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let site = |index: u32| {
            let (x, y) = (7e5 + f64::from(index % 20), 5e6 + f64::from(index / 20));
            let vertices = [1, 2, 2, 2, 2, 3][rng.usize(..4 + seed as usize % 3)];
            Site::polyline((0..vertices).map(|_| at(x + 1.2 * rng.f64(), y + 1.2 * rng.f64())))
        };
        let sites: Vec<Site> = (0..if seed < 10 { 400 } else { 160 }).map(site).collect();
        let beta = [1.0, 2.0, 1.5, 8.0, 1.1, 2.0, 1.0, 3.0, 1.0, 1.3, 0.8, 0.6][seed as usize];
        let rule = rule(beta, if seed % 2 == 0 { Shape::Circle } else { Shape::Lune });
        assert_eq!(
            edges(&sites, rule, Engine::Paper),
            edges(&sites, rule, Engine::Auto),
            "seed {seed}"
        );
    }
}

/// Theorem 1. The default engine knows nothing of the triangulation.
#[test]
fn skeletons_nest_inside_gabriel_inside_delaunay() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..30 {
        let sites = disjoint(&mut rng, 25);
        for shape in [Shape::Lune, Shape::Circle] {
            let mut larger =
                BTreeSet::from_iter(seg_voronoi::Delaunay::new(&sites).unwrap().neighbours());
            for beta in [1.0, 1.2, 2.0, 7.0] {
                let smaller = edges(&sites, rule(beta, shape), Engine::Auto);
                assert!(smaller.is_subset(&larger) && (beta > 1.0 || smaller.len() >= 24));
                larger = smaller;
            }
        }
    }
}

/// Lemma 3.
#[test]
fn circles_leave_one_free_interval_for_each_t1() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..80 {
        let beta = rng.choice([1.0, 1.1, 1.25, 2.0]).unwrap();
        assert!(has_one_interval(&disjoint(&mut rng, 4), rule(beta, Shape::Circle)));
    }
}

#[test]
fn a_lune_can_leave_two() {
    let sites = [line([0.0, 0.0, 0.0, 0.1]), line([10.0, -5.0, 10.0, 5.0]), at(3.0, 40.0).into()];
    assert!(!has_one_interval(&sites, rule(100.0, Shape::Lune)));
    let free =
        Pair::new(&sites, rule(100.0, Shape::Lune), 0, 1).unwrap().free_region([0, 0]).unwrap();
    assert_eq!([0.1, 0.55, 0.9].map(|t2| free.contains(0.5, t2)), [true, false, true]);
}

/// The figure that goes with Theorem 2: posts near each segment block strips that cross.
#[test]
fn a_thin_lens_can_leave_quadratically_many_components() {
    for posts in [1, 2, 4, 8] {
        let width = f64::from(posts + 1);
        let mut sites = vec![line([0.0, 0.0, width, 0.0]), line([0.0, 1000.0, width, 1000.0])];
        sites.extend((1..=posts).flat_map(|x| [1.0, 999.0].map(|y| Site::from(at(x.into(), y)))));
        let free =
            Pair::new(&sites, rule(0.01, Shape::Lune), 0, 1).unwrap().free_region([0, 0]).unwrap();
        assert_eq!(free.components().len() as f64, width * width);
    }
}

/// Lemma 4: on any ray from v1, the lune's circle through v1 is β times as far as the foot of v2.
#[test]
fn the_foot_of_the_far_generator_divides_a_chord_at_one_over_beta() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..500 {
        let (beta, v2) = (1.0 + 9.0 * rng.f64(), at(1.0 + rng.f64(), rng.f64()));
        let span = v2 - at(0.0, 0.0);
        // Rays steeper than the one to the tip leave the lune through that circle.
        let slope = (2.0 * beta - 1.0).sqrt() * (1.01 + 5.0 * rng.f64());
        let ray = span + nalgebra::Vector2::new(-span.y, span.x) * slope;
        let foot = ray * (span.dot(&ray) / ray.norm_squared());
        let blocks = |ratio: f64| {
            rule(beta, Shape::Lune)
                .blocks([at(0.0, 0.0).into(), v2.into()], at(foot.x * ratio, foot.y * ratio).into())
        };
        assert!(blocks(beta * (1.0 - 1e-9)) && !blocks(beta * (1.0 + 1e-9)));
    }
}

/// Section 5: with s1 on the x axis and s2 on the line x = ky, generators 2r apart have their midpoint
/// on the ellipse x² + (1 + 4k²)y² − 4kxy = r². Both sides are polynomials in t1 and t2.
#[test]
fn midpoints_of_one_length_lie_on_an_ellipse() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..50 {
        let [a, b, c, d, k] = [(); 5].map(|()| Conic::from_f64(rng.f64() - 0.5));
        let v1 = Vector { x: a + b * Conic::x(), y: Conic::from(0) };
        let height = c + d * Conic::y();
        let v2 = Vector { x: k.times(&height), y: height };
        let half = Conic::from_f64(0.5);
        let (Vector { x, y }, radius) =
            ((v1.clone() + v2.clone()).times(&half), (v2 - v1).times(&half));
        let four = Conic::from(4);
        let ellipse = x.squared() + (Conic::from(1) + four.times(&k.squared())) * y.squared()
            - four * k * x * y;
        assert!((ellipse - radius.norm_squared()).is_zero());
    }
}

/// The third sites of a pair's cells decide as all the sites do.
#[test]
fn the_papers_gabriel_graph_is_that_of_the_discs() {
    let mut blocked = 0;
    for seed in 0..20 {
        let sites = disjoint(&mut Rng::with_seed(seed), 12);
        let found = edges(&sites, Rule::gabriel(), Engine::Paper);
        for pair in seg_voronoi::Delaunay::new(&sites).unwrap().neighbours() {
            let region = Pair::new(&sites, Rule::gabriel(), pair[0], pair[1])
                .unwrap()
                .free_region([0, 0])
                .unwrap();
            assert_eq!(found.contains(&pair), !region.is_empty(), "seed {seed}: {pair:?}");
            blocked += usize::from(region.is_empty());
        }
    }
    assert!(blocked > 20);
}
