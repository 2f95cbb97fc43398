//! Edge lists and pictures of the fixtures. `cargo xtask snapshots` updates them.

use crate::common;

/// Keeps the first `columns` of the command's text, and its picture.
fn check(name: &str, line: &str, columns: usize) {
    let text = common::output(line, "");
    let rows: Vec<String> = text
        .lines()
        .map(|row| row.split(',').take(columns).collect::<Vec<_>>().join(","))
        .collect();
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
    check("town-voronoi", "voronoi fixtures/town.wkt", 1);
    check("posts-order-2", "voronoi fixtures/posts.wkt --order 2", 1);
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
    check("town-tessellation", "tessellation fixtures/town.wkt --buffer 15", 1);
}
