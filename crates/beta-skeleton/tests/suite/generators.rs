//! One generator a site, against every choice among some points of each.

use beta_skeleton::{Error, Generator, GeneratorSearch, Placement, Rule, Site};
use fastrand::Rng;
use seg_predicates::SegmentPoint;

use crate::common::{at, random_rule, scene};

fn pairs(sites: &[Site], rule: Rule) -> Vec<[usize; 2]> {
    let graph = beta_skeleton::graph(sites, rule).unwrap();
    graph
        .edges()
        .iter()
        .filter(|edge| !edge.is_contact())
        .map(|edge| [edge.source(), edge.target()])
        .collect()
}

fn is_free(sites: &[Site], rule: Rule, pair: [usize; 2], points: [SegmentPoint; 2]) -> bool {
    let [first, second] = points.map(|point| point.rounded_point().0);
    let middle = at(first.x().midpoint(second.x()), first.y().midpoint(second.y()));
    let mut thirds = (0..sites.len()).filter(|site| !pair.contains(site)).map(|site| &sites[site]);
    thirds.all(|site| {
        !site.contains(middle)
            && !site.segments().iter().any(|&obstacle| rule.blocks(points, obstacle))
    })
}

/// Whether some choice of the points at multiples of a quarter serves all the edges.
fn has_coarse_choice(
    sites: &[Site],
    rule: Rule,
    edges: &[[usize; 2]],
    chosen: &mut Vec<Option<SegmentPoint>>,
) -> bool {
    let Some(site) = sites.get(chosen.len()) else { return true };
    let points = site.segments().iter().flat_map(|&segment| {
        [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| Some(SegmentPoint::at(segment, t)))
    });
    let is_involved = edges.iter().flatten().any(|&site| site == chosen.len());
    let points = if is_involved { Vec::from_iter(points) } else { vec![None] };
    points.into_iter().any(|point| {
        chosen.push(point);
        let mut last = edges.iter().filter(|edge| edge[1] + 1 == chosen.len());
        let serves =
            last.all(|&edge| is_free(sites, rule, edge, edge.map(|site| chosen[site].unwrap())));
        let is_found = serves && has_coarse_choice(sites, rule, edges, chosen);
        chosen.pop();
        is_found
    })
}

fn check_found(sites: &[Site], rule: Rule, edges: &[[usize; 2]], generators: &[Option<Generator>]) {
    for (site, generator) in sites.iter().zip(generators) {
        assert!(generator.map_or(site.is_empty(), |generator| site.contains(generator.point())));
    }
    for &edge in edges {
        assert!(
            is_free(sites, rule, edge, edge.map(|site| generators[site].unwrap().point().into())),
            "{rule}: {sites:?}"
        );
    }
}

#[test]
fn answers_agree_with_coarse_choices() {
    let [mut found, mut impossible, mut unknown] = [0; 3];
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (sites, rule) = (scene(rng, 6, 5), random_rule(rng));
        let (edges, search) = (pairs(&sites, rule), GeneratorSearch::new(rule).budget(100_000));
        match search.compute(&sites, edges.clone()).unwrap() {
            Placement::Found { generators, is_exact: true, .. } => {
                check_found(&sites, rule, &edges, &generators);
                found += 1;
            }
            Placement::Found { .. } => {}
            Placement::Impossible { conflict, .. } => {
                assert!(
                    conflict.len() > 1 && conflict.iter().all(|edge| edges.contains(edge)),
                    "seed {seed}"
                );
                assert!(
                    !has_coarse_choice(&sites, rule, &conflict, &mut Vec::new()),
                    "seed {seed}"
                );
                impossible += 1;
            }
            _ => unknown += 1,
        }
    }
    assert!(found > 150 && impossible > 30 && unknown <= 15, "{found}, {impossible}, {unknown}");
}

#[test]
fn a_generator_may_have_to_lie_inside_a_polygon() {
    // Each post sees the square only along a narrow lane, and the three lanes meet only in its middle.
    let line = |[a, b, c, d]: [f64; 4]| Site::polyline([at(a, b), at(c, d)]);
    let mut sites =
        vec![Site::polygon([[at(-4.0, -4.0), at(4.0, -4.0), at(4.0, 4.0), at(-4.0, 4.0)]])];
    sites.extend([at(20.0, 1.0), at(1.0, 20.0)].map(Site::from));
    let walls = [
        [10.0, 1.1, 10.0, 9.0],
        [10.0, 0.9, 10.0, -9.0],
        [1.1, 10.0, 9.0, 10.0],
        [0.9, 10.0, -9.0, 10.0],
    ];
    sites.extend(walls.map(line));
    let found = GeneratorSearch::new(Rule::visibility()).compute(&sites, [[0, 1], [0, 2]]).unwrap();
    let Placement::Found { generators, .. } = found else { panic!("{found:?}") };
    let inner = generators[0].unwrap();
    assert!(inner.segment().is_none() && (inner.point() - at(1.0, 1.0)).amax() < 0.25);
}

#[test]
fn a_long_chain_is_solved_and_needs_its_budget() {
    let rng = &mut Rng::with_seed(3);
    let mut sites = Vec::from_iter((0..500).map(|position| {
        let (x, y) = (f64::from(position), f64::from(rng.u8(..4)));
        Site::polyline([at(x, y), at(x, y + 8.0)])
    }));
    sites.extend(
        (0..499).map(|position| at(f64::from(position) + 0.5, 4.0 + f64::from(rng.u8(..4))).into()),
    );
    let (edges, search) = (
        Vec::from_iter((0..499).map(|position| [position, position + 1])),
        GeneratorSearch::new(Rule::gabriel()),
    );
    let Placement::Found { generators, .. } = search.compute(&sites, edges.clone()).unwrap() else {
        panic!()
    };
    check_found(&sites, Rule::gabriel(), &edges, &generators);
    let starved = search.budget(100).compute(&sites, edges).unwrap();
    assert!(matches!(starved, Placement::Unknown { undecided, .. } if undecided.len() == 500));
}

#[test]
fn a_pair_that_is_no_edge_conflicts_by_itself() {
    let (mut sites, search) = (
        Vec::from([0.0, 1.0, 2.0].map(|x| Site::from(at(x, 0.0)))),
        GeneratorSearch::new(Rule::gabriel()),
    );
    sites.push(Site::default());
    for pair in [[0, 2], [1, 3]] {
        let found = search.compute(&sites, [[0, 1], pair]).unwrap();
        assert!(matches!(found, Placement::Impossible { conflict, .. } if conflict == [pair]));
    }
    assert_eq!(search.compute(&sites, [[0, 4]]), Err(Error::NoSuchSite(4)));
}
