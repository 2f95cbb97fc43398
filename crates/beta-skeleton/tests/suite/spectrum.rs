//! Spectra against the graph at single values of β.

use std::ops::ControlFlow;

use beta_skeleton::{
    Engine, Error, Explanation, Graph, Pair, Rule, Shape, Site, Skeleton, Spectrum, graph, spectrum,
};
use fastrand::Rng;
use seg_predicates::SegmentPoint;

use crate::common::{at, rule, rule_in_range, scene};

fn pairs(graph: &Graph) -> Vec<(usize, usize)> {
    graph.edges().iter().map(|edge| (edge.source(), edge.target())).collect()
}

/// Holds both ends of every bracket against the paper's algorithms, and its witness against every segment.
fn check(sites: &[Site], least: Rule, precision: f64) -> Spectrum {
    let found = Skeleton::new(least).precision(precision).spectrum(sites).unwrap();
    assert_eq!(pairs(found.graph()), pairs(&graph(sites, least).unwrap()));
    for (edge, bracket) in found.graph().edges().iter().zip(found.brackets()) {
        let ([a, b], low, high) = ([edge.source(), edge.target()], bracket.low(), bracket.high());
        let context = || format!("{a} and {b} from {least}, {bracket:?}, in {sites:?}");
        let rule_at = |beta: f64| least.with_beta(beta.min(Rule::MAX_BETA)).unwrap();
        let is_edge = |beta| {
            matches!(
                Pair::new(sites, rule_at(beta), a, b)
                    .unwrap()
                    .engine(Engine::Paper)
                    .explain()
                    .unwrap(),
                Explanation::Joined(_)
            )
        };
        assert!(low >= least.beta() && is_edge(low), "{}", context());
        if low.is_finite() {
            assert!(
                low < high && (high - low) / low <= precision && !is_edge(high),
                "{}",
                context()
            );
        } else {
            assert_eq!(high, f64::INFINITY);
        }
        if edge.witness().is_exact() && !edge.is_contact() {
            let generators = edge.witness().points().map(SegmentPoint::from);
            let others = sites.iter().enumerate().filter(|&(site, _)| site != a && site != b);
            let mut obstacles = others.flat_map(|(_, site)| site.segments());
            assert!(
                obstacles.all(|&obstacle| !rule_at(low).blocks(generators, obstacle)),
                "{}",
                context()
            );
        }
    }
    found
}

fn loose_segments(rng: &mut Rng, count: usize) -> Vec<Site> {
    let segment = |_| {
        let [x, y] = [(); 2].map(|()| 4.0 * rng.f64());
        Site::polyline([(); 2].map(|()| at(x + rng.f64(), y + rng.f64())))
    };
    (0..count).map(segment).collect()
}

#[test]
fn brackets_hold_where_ties_are_the_rule() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let (sites, least) = (scene(&mut rng, 6, 6), rule_in_range(&mut rng));
        check(&sites, least, rng.choice([0.5, 1e-3, 1e-6]).unwrap());
    }
}

#[test]
fn brackets_hold_in_general_position_at_any_precision() {
    let mut rng = Rng::with_seed(2);
    for precision in [1.0, 1e-3, 1e-6, 1e-9, Spectrum::MIN_PRECISION] {
        for least in [rule(0.3, Shape::Lune), rule(0.9, Shape::Circle)] {
            check(&loose_segments(&mut rng, 9), least, precision);
        }
    }
}

#[test]
fn filtering_gives_the_graph() {
    let mut rng = Rng::with_seed(3);
    for round in 0..24 {
        let sites =
            if round % 2 == 0 { loose_segments(&mut rng, 25) } else { scene(&mut rng, 12, 9) };
        let least = rule(0.5, if round % 4 < 2 { Shape::Lune } else { Shape::Circle });
        let least = if round % 3 == 0 { least.open() } else { least };
        let found = spectrum(&sites, least).unwrap();
        for beta in [0.5, 0.6, 0.8, 1.0, 1.25, 2.0, 2.5, 5.0, 0.5 + 9.0 * rng.f64(), 300.0] {
            let wanted = graph(&sites, least.with_beta(beta).unwrap()).unwrap();
            assert_eq!(pairs(&found.at(beta).unwrap()), pairs(&wanted), "{beta} in {sites:?}");
        }
    }
}

#[test]
fn a_witness_on_a_segment_lasts_to_the_low_end() {
    let sites = loose_segments(&mut Rng::with_seed(4), 40);
    let found = spectrum(&sites, Rule::gabriel()).unwrap();
    let lasting = found.graph().edges().iter().zip(found.brackets());
    for (edge, bracket) in lasting.filter(|(edge, _)| !edge.is_contact()) {
        let (ends, generators) = ([edge.source(), edge.target()], edge.witness().generators());
        let points = [0, 1].map(|side| {
            SegmentPoint::at(sites[ends[side]].segments()[0], generators[side].t().unwrap())
        });
        let is_blocked = |beta: f64| {
            let mut others = (0..sites.len()).filter(|site| !ends.contains(site));
            others.any(|site| rule(beta, Shape::Lune).blocks(points, sites[site].segments()[0]))
        };
        assert!(!is_blocked(bracket.low().min(Rule::MAX_BETA)));
        assert!(bracket.high().is_infinite() || is_blocked(bracket.high()));
    }
}

#[test]
fn a_square_of_points_has_its_known_values() {
    let sites = [at(0.0, 0.0), at(1.0, 0.0), at(0.0, 1.0), at(1.0, 1.0)].map(Site::from);
    let ends = |least| -> Vec<[f64; 2]> {
        spectrum(&sites, least)
            .unwrap()
            .brackets()
            .iter()
            .map(|bracket| [bracket.low(), bracket.high()])
            .collect()
    };
    // A diagonal's disc has the other corners on its boundary, and a side's strip has them on its own.
    let (closed, open) = (ends(rule(0.5, Shape::Lune)), ends(rule(0.5, Shape::Lune).open()));
    assert_eq!((closed[2][1], open[2][0], closed[0]), (1.0, 1.0, [f64::INFINITY; 2]));
    let [low, high] = ends(rule(1.0, Shape::Circle))[0];
    assert!(low < 2f64.sqrt() && 2f64.sqrt() <= high);
}

#[test]
fn scale_and_threads_change_nothing() {
    let sites = loose_segments(&mut Rng::with_seed(5), 150);
    let run = |threads, scale: f64| {
        let scaled = sites
            .iter()
            .map(|site| site.try_map(|p| beta_skeleton::Point::new(p.x() * scale, p.y() * scale)));
        let scaled: Vec<Site> = scaled.map(Result::unwrap).collect();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| spectrum(&scaled, Rule::gabriel()).unwrap())
    };
    let (one, three) = (run(1, 1.0), run(3, 1.0));
    assert_eq!((one.graph().edges(), one.brackets()), (three.graph().edges(), three.brackets()));
    for scale in [2f64.powi(-900), 2f64.powi(160)] {
        let scaled = run(2, scale);
        assert_eq!(pairs(scaled.graph()), pairs(one.graph()));
        for (a, b) in scaled.brackets().iter().zip(one.brackets()) {
            assert!(a.low() <= b.high() && b.low() <= a.high());
        }
    }
}

#[test]
fn bad_choices_are_refused_and_work_can_be_cancelled() {
    let (sites, skeleton) =
        (loose_segments(&mut Rng::with_seed(6), 150), Skeleton::new(Rule::gabriel()));
    for precision in [0.0, -1.0, 1e-16, 2.0, f64::NAN] {
        assert!(matches!(
            skeleton.clone().precision(precision).spectrum(&sites),
            Err(Error::Precision(_))
        ));
    }
    let found = skeleton.spectrum(&sites).unwrap();
    let inside = found.brackets().iter().find(|bracket| bracket.high().is_finite()).unwrap();
    assert!(
        [0.9, 2e6, f64::NAN, inside.low().midpoint(inside.high())]
            .iter()
            .all(|&beta| found.at(beta).is_none())
    );

    let cancelled = skeleton.progress(|progress| {
        if progress.fraction() > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(cancelled.spectrum(&sites).unwrap_err(), Error::Cancelled);
}
