//! Users' ids and options, from the input to each output.

use crate::common::{output, run};

const WELLS: &str = "name,x,y\n007,0,0\n=SUM(A1),3,4\n<b>,6,8\nalone,,\n";

#[test]
fn ids_stay_text() {
    let graph = |format| output(&format!("graph - --id name --format {format}"), WELLS);
    assert!(graph("csv").ends_with("\n007,'=SUM(A1),5,0,0,3,4\n'=SUM(A1),<b>,5,3,4,6,8\n"));
    assert_eq!(
        graph("gal"),
        "0 4 standard_input name\n007 1\n=SUM(A1)\n=SUM(A1) 2\n007 <b>\n<b> 1\n=SUM(A1)\nalone 0\n\n"
    );
    assert!(graph("gwt").contains("\n007 =SUM(A1) 5\n=SUM(A1) 007 5\n"));
    assert!(graph("gwt").ends_with("\nalone alone 0\n"));
    assert!(graph("geojson").contains(r#""007""#));
    assert!(graph("graphml").contains("<node id=\"&#60;b&#62;\"/>\n<node id=\"alone\"/>"));
    assert!(!graph("svg").contains("<b>") && !graph("html").contains("<b>"));
    assert!(!output("explain - 007 <b> --id name --format svg", WELLS).contains("<b>"));
    assert!(output("explain - 007 <b> --id name", WELLS).contains("Site =SUM(A1) blocks"));
    assert!(output("voronoi - --id name", WELLS).contains("\n007,\"POLYGON"));
}

#[test]
fn a_spectrum_goes_into_every_format_with_attributes() {
    let posts = "POINT (0 0)\nPOINT (2 0)\nPOINT (1 2)\nPOINT (1 2)\n";
    let spectrum = |format| output(&format!("spectrum - --format {format}"), posts);
    let table = spectrum("csv");
    assert!(
        table.starts_with("source,target,distance,beta_low,beta_high\n0,1,2,2.49999"),
        "{table}"
    );
    assert!(table.contains(",2.5\n") && table.ends_with("\n2,3,0,inf,inf\n"), "{table}");
    assert!(
        spectrum("graphml").contains(r#""beta_high">2.5<"#)
            && spectrum("graphml").contains(">Infinity<")
    );
    let features = spectrum("geojson");
    assert!(
        features.contains(r#""beta_high":2.5}"#)
            && features.contains(r#""beta_high":1.7976931348623157e308}"#)
    );
    assert!(output("graph - --planar", &features).contains("\n0,1,0,"));
}

#[test]
fn an_id_that_a_format_cannot_hold_is_refused_by_name() {
    for (format, id) in [("gal", "a b"), ("gwt", "a b"), ("graphml", "a\u{1}")] {
        let (code, stdout, stderr) =
            run(&["graph", "-", "--id", "n", "--format", format], &format!("n,x,y\n{id},0,0\n"));
        assert!(code == 1 && stdout.is_empty() && stderr.contains(&format!("{id:?}")), "{stderr}");
    }
}

#[test]
fn a_distance_limit_filters_the_rows() {
    let full = output("graph fixtures/town.wkt --beta 0.8", "");
    let is_near = |row: &&str| {
        !row.split(',').nth(2).unwrap().parse().is_ok_and(|distance: f64| distance > 7.5)
    };
    let near: Vec<&str> = full.lines().filter(is_near).collect();
    let pair = |row: &str| row.split(',').take(3).collect::<Vec<_>>().join(",");
    assert!(near.len() > 10 && near.len() < full.lines().count());
    assert!(
        output("graph fixtures/town.wkt --beta 0.8 --max-distance 7.5", "")
            .lines()
            .map(pair)
            .eq(near.into_iter().map(pair))
    );
}

#[test]
fn binary_formats_go_to_files() {
    let folder = tempfile::tempdir().unwrap();
    let [picture, database] =
        ["a.png", "a.gpkg"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    for path in [&picture, &database] {
        assert_eq!(run(&["voronoi", "-", "--id", "name", "-o", path], WELLS).0, 0);
    }
    assert!(std::fs::read(picture).unwrap().starts_with(b"\x89PNG"));
    // The cells, read back as sites, touch in a row.
    let (_, table, _) =
        run(&["graph", &database, "--id", "sites", "--max-distance", "0", "--format", "gwt"], "");
    assert!(
        table.ends_with(
            "\n007 =SUM(A1) 1e-9\n=SUM(A1) 007 1e-9\n=SUM(A1) <b> 1e-9\n<b> =SUM(A1) 1e-9\n"
        ),
        "{table}"
    );
}

#[test]
fn completions_know_the_flags() {
    assert!(output("completions bash", "").contains("--max-distance"));
}

#[test]
fn help_lists_only_the_formats_that_a_command_writes() {
    let help = |command| output(&format!("{command} --help"), "");
    assert!(help("graph").contains("gwt") && help("delaunay").contains("parquet"));
    assert!(
        help("voronoi").contains("[possible values: csv, geojson, gpkg, svg, png, html, parquet]")
    );
    assert!(help("explain").contains("[possible values: svg, html]"));
}

#[test]
fn a_geopackage_gets_more_layers_but_never_loses_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gpkg").display().to_string();
    output(&format!("voronoi - --keep name -o {path} --output-layer plots"), WELLS);
    output(&format!("graph {path} --layer plots -o {path} --output-layer near"), "");
    assert!(
        output(&format!("graph {path} --layer plots --keep name"), "").contains(",007,'=SUM(A1)\n")
    );
    for options in ["--layer plots", "--layer plots --output-layer Plots", "--output-layer plots"] {
        let line = format!("graph {path} -o {path} {options}");
        assert_eq!(run(&line.split(' ').collect::<Vec<_>>(), "").0, 2, "{options}");
    }
    assert_eq!(run(&["graph", "-", "--output-layer", "a"], WELLS).0, 2);
}
