//! How the paper's algorithms grow on their worst families, and the default engine's Gabriel graph beside them.

#[path = "../../../../crates/beta-skeleton/src/paper/tests/families.rs"]
mod families;

use beta_skeleton::{Engine, Rule, Shape, Skeleton};

use crate::measure::{row, seconds};
use families::{ALL, CORRIDOR, Family, STACK, STICKS, TURBINE};

pub(crate) fn run() {
    let paper = |beta, shape| Skeleton::new(Rule::new(beta, shape).unwrap()).engine(Engine::Paper);
    growth("β = 0.5", &paper(0.5, Shape::Lune), STACK, [24, 96]);
    growth("β = 0.5", &paper(0.5, Shape::Lune), STICKS, [64, 256]);
    for family in [CORRIDOR, STICKS, TURBINE] {
        growth("Circle β = 1.5", &paper(1.5, Shape::Circle), family, [512, 2048]);
        growth("Lune β = 2", &paper(2.0, Shape::Lune), family, [512, 2048]);
    }
    for family in ALL {
        growth("Gabriel", &paper(1.0, Shape::Lune), family, [1024, 8192]);
    }
    for family in ALL {
        growth(
            "The default engine's Gabriel",
            &Skeleton::new(Rule::gabriel()),
            family,
            [2048, 16_384],
        );
    }
}

/// Prints the row of one family, with the exponent of its growth on one thread.
fn growth(name: &str, skeleton: &Skeleton<'_>, family: Family, [few, many]: [usize; 2]) {
    let [small, large] = [few, many].map(|count| {
        let sites = family.sites(count, 1);
        seconds(1, || skeleton.compute(&sites).unwrap())
    });
    let exponent = (large / small).log((many / few) as f64);
    let work = format!("{name}, {} of {many}: exponent {exponent:.2}", family.name);
    row(&work, large, (&few.to_string(), small));
}
