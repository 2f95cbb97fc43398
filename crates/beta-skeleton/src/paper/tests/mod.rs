//! The bounds, as counts of work, and the paper's methods without the shortcuts, which otherwise decide nearly every
//! pair before them.

mod families;

use fastrand::Rng;

use super::Plan;
use crate::engine::tests::common::{at, random_rule, rule, scene};
use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{Graph, IndexedSites, Rule, Shape, Site, engine, handover};
use families::{ALL, CORRIDOR, FAN, Family, STACK, STICKS, TURBINE, WEDGE};

#[derive(Clone, Copy, Debug)]
enum Method {
    WithShortcuts,
    WithoutShortcuts,
    /// The default engine, which may not hand over.
    Default,
}

/// The graph, unless it takes more than some effort.
fn attempt(sites: &[Site], rule: Rule, method: Method, max_effort: usize) -> Option<Graph> {
    let scene = IndexedSites::new(sites).unwrap();
    let monitor = Monitor::new(None, usize::MAX).for_attempt(max_effort);
    let task =
        Task::new(&scene, rule, Selection::new(&scene, f64::INFINITY), &monitor).for_all_pairs();
    let result = match method {
        Method::Default => engine::run(&task),
        Method::WithShortcuts => Plan::new(&task).unwrap().run(),
        Method::WithoutShortcuts => {
            Plan { takes_shortcuts: false, ..Plan::new(&task).unwrap() }.run()
        }
    };
    assert_eq!(result.is_err(), monitor.is_exhausted());
    result.ok()
}

fn graph(sites: &[Site], rule: Rule, method: Method) -> Graph {
    attempt(sites, rule, method, usize::MAX).unwrap()
}

fn pairs(graph: &Graph) -> Vec<[usize; 2]> {
    graph.edges().iter().map(|edge| [edge.source(), edge.target()]).collect()
}

#[track_caller]
fn assert_agrees(sites: &[Site], rule: Rule, method: Method) {
    let expected = pairs(&graph(sites, rule, Method::Default));
    assert_eq!(pairs(&graph(sites, rule, method)), expected, "{rule}, {method:?}: {sites:?}");
}

/// How the exact steps grow from one size of a family to four times that, as an exponent.
fn exponent(family: Family, count: usize, rule: Rule, method: Method) -> f64 {
    let steps = |count| graph(&family.sites(count, 1), rule, method).stages().exact_steps as f64;
    (steps(4 * count) / steps(count)).log(4.0)
}

#[test]
fn the_methods_alone_are_right_on_contacts_and_ties() {
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let sites = scene(&mut rng, 4, 4);
        assert_agrees(&sites, random_rule(&mut rng), Method::WithoutShortcuts);
    }
}

/// On a small lattice, many discs have third sites on their rims.
#[test]
fn gabriels_cells_alone_are_right_on_a_lattice() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut sites = Vec::new();
        for _ in 0..rng.usize(3..8) {
            let [x, y] = [(); 2].map(|()| f64::from(rng.u8(..7)));
            let [dx, dy] = [(); 2].map(|()| f64::from(rng.choice([0, 0, 1, -2]).unwrap()));
            sites.push(Site::polyline([at(x, y), at(x + dx, y + dy)]));
        }
        for rule in [Rule::gabriel(), Rule::gabriel().open()] {
            assert_agrees(&sites, rule, Method::WithoutShortcuts);
        }
    }
}

#[test]
fn the_engines_agree_on_each_family() {
    for family in ALL {
        let [few, many] = [16, 96].map(|count| family.sites(count, 2));
        assert!(graph(&many, Rule::gabriel(), Method::Default).stages().contact == 0);
        assert_agrees(&few, rule(0.5, Shape::Lune), Method::WithShortcuts);
        assert_agrees(&many, rule(2.0, Shape::Lune), Method::WithShortcuts);
        for rule in [Rule::gabriel(), Rule::gabriel().open(), rule(1.5, Shape::Circle)] {
            assert_agrees(&many, rule, Method::WithShortcuts);
            assert_agrees(&few, rule, Method::WithoutShortcuts);
        }
    }
}

/// Theorem 2 allows n⁴. The lower end of the range shows that the family is a hard one.
#[test]
fn a_thin_lens_takes_at_most_quartic_work_on_stacks() {
    let exponent = exponent(STACK, 12, rule(0.5, Shape::Lune), Method::WithShortcuts);
    assert!((2.5..4.2).contains(&exponent), "{exponent}");
}

/// Theorems 3 and 4. Each of the n pairs of a wall and a post has all the posts for obstacles.
#[test]
fn circles_and_lunes_take_at_most_quadratic_work_in_a_corridor() {
    let circles = rule(1.5, Shape::Circle);
    for (rule, method, count, most) in [
        (circles, Method::WithoutShortcuts, 8, 2.2),
        (circles, Method::WithShortcuts, 128, 1.3),
        (rule(2.0, Shape::Lune), Method::WithShortcuts, 128, 1.3),
    ] {
        let exponent = exponent(CORRIDOR, count, rule, method);
        assert!(exponent < most, "{rule}, {method:?}: {exponent}");
    }
}

/// Theorem 5: a pair pays for its cells, and not for all the sites near it.
#[test]
fn gabriel_takes_linear_work_on_each_family() {
    for family in ALL {
        for (method, count) in [(Method::WithShortcuts, 1024), (Method::WithoutShortcuts, 128)] {
            for rule in [Rule::gabriel(), Rule::gabriel().open()] {
                let stages = graph(&family.sites(count, 1), rule, method).stages();
                assert!(
                    stages.exact_steps < 80 * count && stages.search_steps < 120 * count,
                    "{}, {rule}, {method:?}: {stages:?}",
                    family.name
                );
            }
        }
    }
    let exponent = exponent(WEDGE, 64, Rule::gabriel(), Method::WithoutShortcuts);
    assert!(exponent < 1.1, "{exponent}");
}

#[test]
fn the_default_engine_takes_linear_effort_on_long_segments_side_by_side() {
    for family in [STICKS, FAN] {
        for count in [2_000, 16_000] {
            let sites = family.sites(count, 1);
            let graph = attempt(&sites, Rule::gabriel(), Method::Default, 800 * count);
            assert!(graph.is_some(), "{} of {count}", family.name);
        }
    }
}

/// The paper's engine counts every pair as decided exactly, and the default engine none of these.
#[test]
fn the_default_engine_hands_over_only_disjoint_segments_that_take_it_too_long() {
    let run = |sites: &[Site], allowance: usize| {
        let scene = IndexedSites::new(sites).unwrap();
        let (selection, monitor) =
            (Selection::new(&scene, f64::INFINITY), Monitor::new(None, usize::MAX));
        handover::run_with_allowance(&scene, Rule::gabriel(), selection, &monitor, allowance)
            .unwrap()
    };
    let mut sites = TURBINE.sites(200, 1);
    let [patient, hasty] = [usize::MAX, 1000].map(|allowance| run(&sites, allowance));
    assert_eq!(pairs(&patient), pairs(&hasty));
    assert!(patient.stages().witness > 200 && hasty.stages().witness == 0);

    sites.push(sites[0].segments()[0].start().into());
    let touching = run(&sites, 1000);
    assert!(touching.stages().witness > 200);
    assert_eq!(pairs(&touching), pairs(&graph(&sites, Rule::gabriel(), Method::WithShortcuts)));
}
