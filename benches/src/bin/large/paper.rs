//! How the paper's algorithms grow.

use benches::{grid, sites};
use beta_skeleton::{Engine, Rule, Shape, Skeleton};

use crate::measure::{row, seconds};

pub(crate) fn run() {
    for (name, beta, shape, [small, large]) in [
        ("Small β = 0.5, O(n³ λ₄(n))", 0.5, Shape::Lune, [25, 100]),
        ("Circle β = 1.5, O(n² α(n) log n)", 1.5, Shape::Circle, [200, 2_000]),
        ("Lune β = 2, O(n² λ₄(n))", 2.0, Shape::Lune, [200, 2_000]),
        ("Gabriel, O(n log n)", 1.0, Shape::Lune, [10_000, 100_000]),
    ] {
        let skeleton = Skeleton::new(Rule::new(beta, shape).unwrap()).engine(Engine::Paper);
        let [first, second] = [small, large]
            .map(|count| sites(grid(count)))
            .map(|sites| seconds(2, || skeleton.compute(&sites).unwrap()));
        row(&format!("{name}, of {large}"), second, (&small.to_string(), first));
    }
}
