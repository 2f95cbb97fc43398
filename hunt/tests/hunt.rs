//! The quick hunt, and what the long one has found.

use hunt::Shape::{Area, Path};
use hunt::{Scene, Shape, Trial, shrink};
use rayon::prelude::*;

#[test]
fn each_family_passes_in_each_pose() {
    (0..Scene::ROUND).into_par_iter().for_each(|seed| {
        let scene = Scene::new(seed, 16);
        for trial in Trial::ALL {
            if let Err(failure) = trial.run(&scene.shapes, seed) {
                let command = format!("cargo xtask hunt --seed {seed} --size 16");
                panic!(
                    "{trial:?} fails on {}: {failure:?}. To shrink it, run `{command}`",
                    scene.name
                );
            }
        }
    });
}

#[test]
fn shrinking_keeps_just_what_a_failure_needs() {
    let mut shapes = Scene::new(0, 60).shapes;
    shapes.insert(7, Path(vec![[1.0, 1.0], [-1.0, 0.0], [2.0, 5.0]]));
    shapes.insert(40, Path(vec![[-2.0, 0.0], [4.0, 4.0]]));
    let has = |shapes: &[Shape], vertex| {
        shapes.iter().any(|shape| matches!(shape, Path(vertices) if vertices.contains(&vertex)))
    };
    let fails = |shapes: &[Shape]| has(shapes, [-1.0, 0.0]) && has(shapes, [-2.0, 0.0]);
    assert_eq!(shrink(shapes, fails), [Path(vec![[-1.0, 0.0]]), Path(vec![[-2.0, 0.0]])]);
}

/// Runs every trial, with enough choices to meet each kind of rule.
fn assert_all_pass(shapes: &[Shape]) {
    for choice in 0..40 {
        for trial in Trial::ALL {
            trial
                .run(shapes, choice)
                .unwrap_or_else(|failure| panic!("{trial:?}, {choice}: {failure:?}"));
        }
    }
}

/// Each cut behind the wall takes a few ulps off the patch, and so seems to gain.
#[test]
fn a_segment_an_ulp_outside_a_wall_that_another_site_crosses() {
    assert_all_pass(&[
        Area(vec![vec![
            [1035.0, 1061.0],
            [1038.0000000000002, 1061.0000000000002],
            [1037.9999999999998, 1064.0000000000002],
            [1035.0000000000002, 1064.0],
        ]]),
        Path(vec![[1035.0, 1063.0000000000002], [1035.0, 1063.9999999999998]]),
        Area(vec![vec![
            [1035.0, 1062.9999999999998],
            [1034.9999999999998, 1065.0],
            [1037.0, 1062.0000000000002],
        ]]),
    ]);
}

#[test]
fn two_walls_an_ulp_apart_with_a_segment_on_one() {
    assert_all_pass(&[
        Area(vec![vec![
            [518.0000000000001, 724.9999999999999],
            [519.0, 724.9999999999999],
            [518.0000000000001, 726.0],
        ]]),
        Area(vec![vec![[517.0, 725.0000000000001], [520.0000000000001, 725.0], [517.0, 728.0]]]),
        Area(vec![vec![
            [515.9999999999999, 723.9999999999999],
            [518.0000000000001, 724.0],
            [518.0, 726.0000000000001],
            [515.9999999999999, 725.9999999999999],
        ]]),
        Path(vec![[518.0000000000001, 725.0000000000001], [518.0000000000001, 726.0]]),
    ]);
}
