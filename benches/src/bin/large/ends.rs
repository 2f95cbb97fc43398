//! The ends of the family, and one generator a site.

use benches::city;
use beta_skeleton::{GeneratorSearch, Placement, Point, Rule, Site, Skeleton};

use crate::graph::time;
use crate::measure::{figure, row, seconds};
use crate::shapes::data_files_of;

pub(crate) fn run() {
    for (name, layer) in data_files_of(|segments| segments <= 10_000) {
        // Per edge, which for a million is in seconds.
        let [seen, gabriel] = [Rule::visibility(), Rule::gabriel()].map(|rule| {
            1e6 * time(layer.sites(), rule)
                / beta_skeleton::graph(layer.sites(), rule).unwrap().edges().len() as f64
        });
        row(&format!("Visibility of {name}, for a million edges"), seen, ("Gabriel", gabriel));
    }
    let (sites, near) = (city(20_000), Skeleton::new(Rule::visibility()).max_distance(100.0));
    let [small, large] =
        [city(2_000), sites.clone()].map(|sites| seconds(2, || near.compute(&sites).unwrap()));
    row("Visibility within 100 m, of 20,000 buildings", large, ("2,000", small));
    row("Their strips", time(&sites, Rule::strip()), ("Gabriel", time(&sites, Rule::gabriel())));
    figure("Generators for a chain of 10,000 segments", &format!("{:.2} s", chain(10_000)));
}

/// Slanted walls in a row, with a post between each two.
fn chain(count: usize) -> f64 {
    let (mut rng, at) = (fastrand::Rng::with_seed(1), |x: f64, y: f64| Point::new(x, y).unwrap());
    let mut sites = Vec::from_iter((0..count).map(|position| {
        let (x, y) = (position as f64, 4.0 * rng.f64());
        Site::polyline([at(x, y), at(x + 0.4 * rng.f64() - 0.2, y + 8.0)])
    }));
    sites.extend(
        (0..count).map(|position| Site::from(at(position as f64 + 0.5, 4.0 + 4.0 * rng.f64()))),
    );
    seconds(2, || {
        let found = GeneratorSearch::new(Rule::gabriel())
            .compute(&sites, (1..count).map(|position| [position - 1, position]));
        assert!(matches!(found, Ok(Placement::Found { .. })));
    })
}
