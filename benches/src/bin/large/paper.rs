//! How the paper's algorithms grow.

use benches::{grid, sites};
use beta_skeleton::{Engine, Rule, Shape, Skeleton};

use crate::measure::{Target, row, seconds};

/// Each ratio is held against the paper's bound without its slowly growing factors, and Gabriel's
/// against the n log n that it claims.
pub(crate) fn run() {
    for (name, beta, shape, [small, large], most) in [
        ("Small β = 0.5, O(n³ λ₄(n))", 0.5, Shape::Lune, [25, 100], 256.0),
        ("Circle β = 1.5, O(n² α(n) log n)", 1.5, Shape::Circle, [200, 2_000], 100.0),
        ("Lune β = 2, O(n² λ₄(n))", 2.0, Shape::Lune, [200, 2_000], 1000.0),
        ("Gabriel, O(n log n)", 1.0, Shape::Lune, [10_000, 100_000], 14.0),
    ] {
        let skeleton = Skeleton::new(Rule::new(beta, shape).unwrap()).engine(Engine::Paper);
        let [first, second] = [small, large]
            .map(|count| sites(grid(count)))
            .map(|sites| seconds(2, || skeleton.compute(&sites).unwrap()));
        let exponent = (second / first).ln() / (large as f64 / small as f64).ln();
        let measured =
            format!("{first:.2} s for {small}, {second:.2} s for {large}: n^{exponent:.2}");
        row(name, &measured, second / first, Target::AtMost(most));
    }
}
