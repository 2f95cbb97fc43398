//! Edge lists and pictures of the fixtures. `cargo xtask snapshots` updates them.

use crate::common;

/// Keeps the first `columns` of the command's text, and its picture.
fn check(name: &str, line: &str, columns: usize) {
    check_rows(name, line, |row| row.split(',').take(columns).collect::<Vec<_>>().join(","));
}

/// Keeps the sites and the area of each cell, and the command's picture.
fn check_cells(name: &str, line: &str) {
    check_rows(name, line, |row| {
        let (sites, _) = row.split_once(',').unwrap();
        match row.split_once("POLYGON") {
            Some((_, rings)) => format!("{sites},{:.3}", area(rings)),
            None => format!("{sites},area"),
        }
    });
}

/// The area within some rings in WKT. The outer ones run counter-clockwise, and those of holes clockwise.
fn area(rings: &str) -> f64 {
    let mut doubled = 0.0;
    for ring in rings.split(')') {
        let numbers = ring.split([' ', ',', '(']).filter_map(|word| word.parse::<f64>().ok());
        let numbers = Vec::from_iter(numbers);
        for side in numbers.windows(4).step_by(2) {
            doubled += (side[0] - side[2]) * (side[1] + side[3] - 2.0 * numbers[1]);
        }
    }
    doubled / 2.0
}

fn check_rows(name: &str, line: &str, shortened: impl Fn(&str) -> String) {
    let rows = Vec::from_iter(common::output(line, "").lines().map(shortened));
    let picture = common::output(&format!("{line} --format svg"), "");
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true, description => line }, {
        insta::assert_snapshot!(format!("{name}-text"), rows.join("\n"));
        insta::assert_binary_snapshot!(&format!("{name}.svg"), picture.into_bytes());
    });
}

#[test]
fn graphs() {
    check("town-gabriel", "graph fixtures/town.wkt", 3);
    check("fractures-rng", "graph fixtures/fractures.wkt --rng", 3);
    check("fractures-lens", "graph fixtures/fractures.wkt --beta 0.7", 3);
    check("lattice-open", "graph fixtures/lattice.wkt --open", 3);
}

#[test]
fn diagrams() {
    check_cells("town-voronoi", "voronoi fixtures/town.wkt");
    check_cells("posts-order-2", "voronoi fixtures/posts.wkt --order 2");
    check("town-delaunay", "delaunay fixtures/town.wkt", 2);
}

#[test]
fn explanations() {
    check("explain-edge", "explain fixtures/posts.wkt 0 1 --beta 0.9", usize::MAX);
    check("explain-blocked", "explain fixtures/posts.wkt 0 1", usize::MAX);
    check("explain-tie", "explain fixtures/posts.wkt 0 1 --open", usize::MAX);
}

#[test]
fn jobs() {
    check("town-tree", "graph fixtures/town.wkt --mst --lines shortest", 3);
    check("town-contiguity", "contiguity fixtures/town.wkt --tolerance 1", 3);
    check_cells("town-tessellation", "tessellation fixtures/town.wkt --buffer 15");
}
