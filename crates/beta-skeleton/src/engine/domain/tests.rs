//! The margins of a patch, against exact arithmetic. A patch lies in the unit square whatever the scene's scale and
//! origin, so these tests vary the size of the patch and of its parameters instead.

use fastrand::Rng;
use seg_predicates::Sign;
use seg_predicates::error_bound::assert_needed;
use seg_predicates::number::{Dyadic, Ring};

use super::Patch;

const SEEDS: u64 = 5000;

fn exact(number: f64) -> Dyadic {
    Dyadic::from_f64(number)
}

fn is_at_most(left: Dyadic, right: Dyadic) -> bool {
    (right - left).sign() != Sign::Negative
}

/// A parameter that is ordinary, small or tiny.
fn parameter(rng: &mut Rng) -> f64 {
    (0.01 + 0.98 * rng.f64()) * rng.choice([1.0, 1.0, 1e-3, 1e-12]).unwrap()
}

/// No drift, or that of a few clippings, or that of very many.
fn drift(rng: &mut Rng) -> f64 {
    rng.f64() * rng.choice([0.0, 0.0, 1e-15, 1e-12]).unwrap()
}

/// Whether a point is within a patch's drift of the box around its polygon.
fn may_stand_for(patch: &Patch, point: &[Dyadic; 2]) -> bool {
    !patch.is_empty()
        && patch.bounds().into_iter().zip(point).all(|([low, high], t)| {
            is_at_most(exact(low) - exact(patch.drift()), t.clone())
                && is_at_most(t.clone(), exact(high) + exact(patch.drift()))
        })
}

/// A patch that is a segment from t2 = 0 to t2 = 1, along which t1 rises by only a few steps of `f64`, and an exact
/// point that it stands for. An error in t1 then moves a crossing of the patch far in t2.
fn steep_patch_and_point(rng: &mut Rng) -> (Patch, [Dyadic; 2]) {
    let start = parameter(rng);
    let end = f64::from_bits(start.to_bits() + rng.u64(1..12));
    let mut patch = Patch::of_ranges([[start, end], [0.0; 2]]).with_drift(drift(rng));
    patch.coordinates[1][1] = 1.0;

    let share = exact(rng.f64());
    let aside = exact(patch.drift() * rng.choice([-1.0, 0.0, 1.0]).unwrap());
    let t1 = exact(start) + (exact(end) - exact(start)).times(&share) + aside;
    (patch, [t1, share])
}

#[test]
fn a_new_vertex_is_within_the_drift_of_the_true_crossing() {
    assert_needed("new vertex of a patch", SEEDS, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let start = parameter(rng);
        let end = start + (1.0 - start) * rng.f64().powi(3);
        let scale = rng.choice([1e-100, 1.0, 1e100]).unwrap();
        let heights = [-rng.f64() / 3.0 * scale, rng.f64() / 3.0 * scale];
        let mut patch = Patch::of_ranges([[start, end], [0.0; 2]]);
        patch.clip(&std::array::from_fn(|vertex| heights[vertex % 2]));

        // The error and the drift are both multiplied by the rise, to do without a division.
        let [low, high] = heights.map(exact);
        let rise = high.clone() - low.clone();
        let true_crossing = exact(start) * high - exact(end) * low;
        let error = exact(patch.bounds()[0][0]).times(&rise) - true_crossing;
        is_at_most(error.squared(), (exact(patch.drift()) * rise).squared())
    });
}

#[test]
fn ranges_hold_all_that_a_patch_stands_for() {
    assert_needed("ranges of a patch", SEEDS, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let low = parameter(rng);
        let high = low + rng.f64() * rng.choice([0.0, 1e-15, 1e-3]).unwrap();
        let patch = Patch::of_ranges([[low, high]; 2]).with_drift(drift(rng));
        let [first, last] = patch.ranges()[0];
        (first == 0.0 || is_at_most(exact(first), exact(low) - exact(patch.drift())))
            && is_at_most(exact(high) + exact(patch.drift()), exact(last))
    });
}

#[test]
fn a_range_with_a_rounded_end_keeps_the_point_at_its_true_end() {
    assert_needed("end of a range in a patch", SEEDS, |seed| {
        let (patch, point) = steep_patch_and_point(&mut Rng::with_seed(seed));
        let rounded = point[0].to_f64();
        may_stand_for(&patch.between(0, [0.0, rounded]), &point)
            && may_stand_for(&patch.between(0, [rounded, 1.0]), &point)
    });
}

#[test]
fn a_section_at_a_rounded_parameter_stands_for_the_true_one() {
    assert_needed("section of a patch", SEEDS, |seed| {
        let (patch, point) = steep_patch_and_point(&mut Rng::with_seed(seed));
        may_stand_for(&patch.section(0, point[0].to_f64()), &point)
    });
}
