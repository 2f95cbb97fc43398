//! The default engine on generated segments and points.

use std::sync::LazyLock;

use benches::{CLIFFS, LATTICES, city, grid, sites, uniform};
use beta_skeleton::{Rule, Shape, Site};
use spade::Triangulation;

use crate::command::Input;
use crate::measure::{BOOST, MILLION, figure, peak_bytes, row, seconds};
use crate::shapes::{BUILDINGS, data_files};

pub(crate) const PRESETS: [(&str, Rule); 2] =
    [("Gabriel", Rule::gabriel()), ("RNG", Rule::relative_neighbourhood())];

/// The times of the two presets on a million grid segments.
static GRID: LazyLock<[f64; 2]> = LazyLock::new(|| {
    let sites = sites(grid(MILLION));
    PRESETS.map(|(_, rule)| time(&sites, rule))
});

pub(crate) fn time(sites: &[Site], rule: Rule) -> f64 {
    seconds(2, || beta_skeleton::graph(sites, rule).unwrap())
}

fn rule(beta: f64, shape: Shape) -> Rule {
    Rule::new(beta, shape).unwrap()
}

pub(crate) fn grid_segments() {
    let (sites, [gabriel, rng]) = (sites(grid(MILLION)), *GRID);
    let circle = time(&sites, rule(1.5, Shape::Circle));
    for (name, ours) in [("Gabriel", gabriel), ("RNG", rng), ("Circle β = 1.5", circle)] {
        row(&format!("{name} of 1e6 grid segments"), ours, *BOOST);
    }
    for beta in [8.0, 0.5] {
        row(
            &format!("Lune β = {beta}"),
            time(&sites, rule(beta, Shape::Lune)),
            ("Gabriel", gabriel),
        );
    }
    let alone = seconds(1, || beta_skeleton::graph(&sites, Rule::gabriel()).unwrap());
    row("Gabriel", gabriel, ("One thread", alone));
    let command = Input::of_sites(&sites).time("graph -o edges.csv", 2);
    row("The command, from file to file", command, ("The engine", gabriel));
}

pub(crate) fn points() {
    let points = uniform(MILLION);
    let for_spade: Vec<_> =
        points.iter().map(|point| spade::Point2::new(point.x(), point.y())).collect();
    let peer =
        seconds(1, || spade::DelaunayTriangulation::<_>::bulk_load(for_spade.clone()).unwrap());
    let sites = sites(points);
    let times = PRESETS.map(|(name, rule)| (name, time(&sites, rule)));
    for (name, ours) in times {
        row(&format!("{name} of 1e6 uniform points"), ours, ("`spade`'s triangulation", peer));
    }
    row("β = 0.5", time(&sites, rule(0.5, Shape::Lune)), times[0]);
}

pub(crate) fn spectrum() {
    let spectrum = |sites: &[Site], shape: Shape| {
        seconds(2, || beta_skeleton::spectrum(sites, rule(1.0, shape)).unwrap())
    };
    let rows = |name: &str, sites: &[Site]| {
        let (gabriel, lune) =
            (("Gabriel", time(sites, Rule::gabriel())), spectrum(sites, Shape::Lune));
        row(&format!("Lune spectrum of {name}"), lune, gabriel);
        let repeated: Vec<Site> = sites.iter().chain(sites.iter().step_by(5)).cloned().collect();
        row("The same, with a fifth repeated", spectrum(&repeated, Shape::Lune), ("Without", lune));
        row("Its circle spectrum", spectrum(sites, Shape::Circle), gabriel);
        row("Its graph at β = 0.5", time(sites, rule(0.5, Shape::Lune)), gabriel);
    };
    rows("a city of 200,000 buildings", &city(BUILDINGS));
    data_files().for_each(|(name, layer)| rows(&name, layer.sites()));
    rows("1e5 grid segments", &sites(grid(MILLION / 10)));
}

pub(crate) fn lattices() {
    for (name, make) in LATTICES {
        let sites = make(MILLION);
        for (boundary, rule) in [("Closed", Rule::gabriel()), ("Open", Rule::gabriel().open())] {
            row(&format!("{boundary} Gabriel, {name}"), time(&sites, rule), ("The grid", GRID[0]));
        }
    }
}

pub(crate) fn cliffs() {
    for (name, make) in CLIFFS {
        let [small, large] = [MILLION / 10, MILLION].map(make);
        for (preset, rule) in PRESETS {
            row(
                &format!("{preset} of 1e6, {name}"),
                time(&large, rule),
                ("1e5", time(&small, rule)),
            );
        }
    }
}

pub(crate) fn huge() {
    let sites = sites(grid(10 * MILLION));
    for ((preset, rule), grid) in PRESETS.into_iter().zip(*GRID) {
        row(&format!("{preset} of 1e7 grid segments"), time(&sites, rule), ("1e6", grid));
    }
    figure(
        "Gabriel's peak memory, input included",
        &format!("{:.0} bytes a segment", peak_bytes("graph") / 1e7),
    );
}

pub(crate) fn gabriel_of_ten_million() {
    beta_skeleton::graph(&sites(grid(10 * MILLION)), Rule::gabriel()).unwrap();
}
