//! Edge lists and pictures of the fixtures. `cargo xtask snapshots` updates them.

mod common;

fn check(name: &str, line: &str) {
    let table = common::output(line, "");
    let edges: Vec<String> =
        table.lines().map(|row| row.split(',').take(3).collect::<Vec<_>>().join(",")).collect();
    let picture = common::output(&format!("{line} --format svg"), "");
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true, description => line }, {
        insta::assert_snapshot!(format!("{name}-edges"), edges.join("\n"));
        insta::assert_binary_snapshot!(&format!("{name}.svg"), picture.into_bytes());
    });
}

#[test]
fn graphs() {
    check("town-gabriel", "graph fixtures/town.wkt");
    check("fractures-rng", "graph fixtures/fractures.wkt --rng");
    check("fractures-lens", "graph fixtures/fractures.wkt --beta 0.7");
    check("lattice-open", "graph fixtures/lattice.wkt --open");
}
