//! Barriers and second layers against the graph of all the sites, filtered.

use beta_skeleton::{Edge, Engine, Error, Rule, Site, Skeleton};
use fastrand::Rng;

use crate::common::{at, random_rule, rule_in_range, scene};

/// Sites with copies within and across layers, and where the targets and the barriers start.
fn layers(rng: &mut Rng, count: usize) -> (Vec<Site>, Option<usize>, usize) {
    let mut sites = match rng.u8(..4) {
        0 => (0..3 * count).map(|_| at(rng.f64(), rng.f64()).into()).collect(),
        _ => scene(rng, count, count as i32 / 2),
    };
    for _ in 0..3 {
        sites.push(sites[rng.usize(..sites.len())].clone());
    }
    rng.shuffle(&mut sites);
    let barriers = sites.len() - rng.usize(..=sites.len() / 2);
    (sites, rng.bool().then(|| rng.usize(..=barriers)), barriers)
}

fn check(
    seeds: std::ops::Range<u64>,
    (count, rule): (usize, fn(&mut Rng) -> Rule),
    run: impl Fn(Skeleton<'_>, &[Site]) -> Vec<(Edge, f64)>,
) {
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let (sites, targets, barriers) = layers(rng, count);
        let reach = rng.choice([0.0, 1.0, f64::INFINITY, f64::INFINITY]).unwrap();
        let whole = Skeleton::new(rule(rng)).max_distance(reach);
        let layered = match targets {
            Some(first) => whole.clone().targets_from(first),
            None => whole.clone(),
        }
        .barriers_from(barriers);
        let is_kept = |(edge, _): &(Edge, f64)| {
            edge.target() < barriers
                && targets.is_none_or(|first_target| {
                    edge.source() < first_target && first_target <= edge.target()
                })
        };
        let wanted: Vec<_> = run(whole, &sites).into_iter().filter(is_kept).collect();
        let found = run(layered.clone(), &sites);
        let facts = |(edge, _): &(Edge, f64)| {
            (edge.source(), edge.target(), edge.distance(), edge.is_contact())
        };
        let [ours, theirs] = [&found, &wanted].map(|edges| Vec::from_iter(edges.iter().map(facts)));
        assert_eq!(ours, theirs, "seed {seed}: {layered:?} on {sites:?}");
        let agree = |a: f64, b: f64| a == b || (a / b - 1.0).abs() <= 2e-6;
        assert!(found.iter().zip(&wanted).all(|(a, b)| agree(a.1, b.1)), "seed {seed}");
    }
}

fn edges(skeleton: Skeleton<'_>, sites: &[Site]) -> Vec<(Edge, f64)> {
    skeleton.compute(sites).unwrap().edges().iter().map(|&edge| (edge, 1.0)).collect()
}

#[test]
fn graphs() {
    check(0..300, (10, random_rule), edges);
    check(300..340, (40, random_rule), edges);
}

#[test]
fn graphs_by_the_paper() {
    check(0..30, (6, random_rule), |skeleton, sites| edges(skeleton.engine(Engine::Paper), sites));
}

#[test]
fn spectra() {
    check(0..60, (8, rule_in_range), |skeleton, sites| {
        let found = skeleton.spectrum(sites).unwrap();
        found
            .graph()
            .edges()
            .iter()
            .zip(found.brackets())
            .map(|(&edge, bracket)| (edge, bracket.low()))
            .collect()
    });
}

#[test]
fn copies_that_have_no_edges_do_not_count_towards_the_limit() {
    let sites = vec![Site::from(at(0.0, 0.0)); 50];
    let skeleton = Skeleton::new(Rule::gabriel()).max_edges(49);
    assert_eq!(skeleton.clone().targets_from(49).compute(&sites).unwrap().edges().len(), 49);
    assert_eq!(skeleton.clone().barriers_from(2).compute(&sites).unwrap().site_count(), 2);
    assert_eq!(skeleton.barriers_from(51).compute(&sites).unwrap_err(), Error::NoSuchSite(51));
}

#[test]
fn borrowed_layers_give_what_one_list_does() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (sites, targets, barriers) = layers(rng, 12);
        let engine = if seed % 8 == 0 { Engine::Paper } else { Engine::Auto };
        let plain = Skeleton::new(rule_in_range(rng)).engine(engine);
        let mut in_one_list = plain.clone().barriers_from(barriers);
        let mut borrowing = plain.barriers(&sites[barriers..]);
        if let Some(first) = targets {
            in_one_list = in_one_list.targets_from(first);
            borrowing = borrowing.targets(&sites[first..barriers]);
        }
        let first_layer = &sites[..targets.unwrap_or(barriers)];
        assert_eq!(borrowing.compute(first_layer), in_one_list.compute(&sites), "seed {seed}");
        if seed % 4 == 1 {
            assert_eq!(
                borrowing.spectrum(first_layer),
                in_one_list.spectrum(&sites),
                "seed {seed}"
            );
        }
    }
}
