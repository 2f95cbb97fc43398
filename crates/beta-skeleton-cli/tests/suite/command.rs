//! The command's contract: streams, files and exit codes.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::common;
use crate::common::{output, run};

const HEADER: &str = "source,target,distance,x1,y1,x2,y2\n";

#[test]
fn data_goes_to_standard_output_and_a_summary_to_standard_error() {
    let input = "POINT (1 1e-300)\nPOINT EMPTY\nLINESTRING (0 0, 4 0)\nLINESTRING (3 -1, 3 1)\n";
    let (code, table, summary) = run(&["graph", "-"], input);
    assert_eq!(code, 0);
    assert!(
        table.starts_with(&format!("{HEADER}0,2,1e-300,1,1e-300,1,0\n"))
            && table.ends_with("2,3,0,3,0,3,0\n"),
        "{table}"
    );
    assert!(
        summary.contains(
            "isolated sites: id 1\n4 sites, 3 segments: 2 edges (1 contact), 2 components, "
        ),
        "{summary}"
    );
    assert_eq!(run(&["graph", "-", "--quiet"], ""), (0, HEADER.to_owned(), String::new()));
}

#[test]
fn presets_are_their_rules() {
    let graph = |flags| output(&format!("graph fixtures/town.wkt {flags}"), "");
    assert_eq!(graph("--gabriel"), graph("--beta 1"));
    assert_eq!(graph("--rng"), graph("--beta 2 --shape lune --open"));
    assert_ne!(graph("--rng"), graph(""));
}

#[test]
fn output_is_the_same_on_any_number_of_threads() {
    let graph =
        |threads| output(&format!("graph fixtures/town.wkt --beta 0.6 --threads {threads}"), "");
    assert_eq!(graph(1), graph(5));
}

#[test]
fn bad_usage_exits_with_2() {
    for (flags, cause) in [
        ("--beta 1e-7", "between 1e-6 and 1e6"),
        ("--beta -1", "between 1e-6 and 1e6"),
        ("--beta NaN", "not NaN"),
        ("--beta 2 --rng", "cannot be used with"),
        ("--rng --shape circle", "--rng is a lune"),
        ("--min-beta 0", "--min-beta: β must be between"),
        ("--precision 0", "from 1e-15 to 1"),
        ("--precision NaN", "from 1e-15 to 1"),
        ("--threads 0", "--threads"),
        ("-o edges.doc", "--format"),
        ("-o fixtures/../fixtures/town.wkt --format csv", "is the input"),
    ] {
        let is_spectrum = flags.contains("min-beta") || flags.contains("precision");
        let arguments: Vec<&str> =
            [if is_spectrum { "spectrum" } else { "graph" }, "fixtures/town.wkt"]
                .into_iter()
                .chain(flags.split(' '))
                .collect();
        let (code, stdout, stderr) = run(&arguments, "");
        assert!(
            code == 2 && stdout.is_empty() && stderr.contains(cause),
            "{flags}: {code} {stderr}"
        );
    }
}

#[test]
fn bad_input_exits_with_1_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.svg");
    let arguments = ["graph", "-", "-o", path.to_str().unwrap()];
    let (code, _, stderr) = run(&arguments, "POINT (0 0)\nPOINT (1 nan)");
    assert!(code == 1 && stderr.contains("standard input, line 2") && !path.exists(), "{stderr}");
    assert_eq!(run(&arguments, "POINT (0 0)").0, 0);
    assert!(fs::read_to_string(&path).unwrap().starts_with("<svg"));
    let (code, _, stderr) = run(&["graph", "missing.wkt"], "");
    assert!(code == 1 && stderr.contains("missing.wkt: cannot read it"), "{stderr}");
}

#[test]
fn errors_say_what_to_change() {
    let (_, _, stderr) = run(&["graph", "fixtures/town.wkt", "-o", "edges.doc"], "");
    assert!(stderr.contains("Usage: beta-skeleton graph "), "{stderr}");

    let table = "name,x,y\nOld Mill,0,0\n";
    let (_, _, stderr) = run(&["graph", "-", "--id", "name", "--format", "gal"], table);
    assert!(stderr.contains(r#""Old Mill", since its ids are single words"#), "{stderr}");

    let empty = tempfile::NamedTempFile::with_suffix(".csv").unwrap();
    let (code, _, stderr) = run(&["graph", empty.path().to_str().unwrap()], "");
    assert!(code == 1 && stderr.contains(".csv: it is empty"), "{stderr}");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_beta-skeleton"));
    command
        .args(["graph", "fixtures/town.wkt"])
        .current_dir(common::ROOT)
        .stdout(writer)
        .stderr(Stdio::piped());
    let done = command.output().unwrap();
    assert!(done.status.success() && done.stderr.is_empty());
}

#[test]
fn cells_and_pairs_come_as_tables_and_as_features() {
    let input = "POINT (1 1)\nPOINT (3 1)\nPOINT (3 1)\n";
    let (_, table, summary) = run(&["voronoi", "-", "--clip", "-1,0,9,2"], input);
    assert_eq!(
        table,
        "sites,wkt\n0,\"POLYGON ((-1 0, 2 0, 2 2, -1 2, -1 0))\"\n1,\"POLYGON ((2 0, 9 0, 9 2, 2 2, 2 0))\"\n"
    );
    assert!(summary.contains("2 cells (1 site in none)"), "{summary}");
    assert_eq!(output("delaunay -", input), "source,target\n0,1\n");

    let features = |line| {
        serde_json::from_str::<serde_json::Value>(&output(line, input)).unwrap()["features"].take()
    };
    let cells = features("voronoi - --order 2 --format geojson");
    assert_eq!(
        (&cells[1]["properties"]["sites"], &cells[1]["geometry"]["type"]),
        (&json!([1, 2]), &json!("Polygon"))
    );
    assert_eq!(
        features("delaunay - --format geojson")[0]["geometry"]["coordinates"],
        json!([[1, 1], [3, 1]])
    );
    assert_eq!(
        features("graph - --format geojson")[0]["properties"],
        json!({"source": 0, "target": 1, "distance": 2})
    );
    assert_eq!(output("voronoi -", ""), "sites,wkt\n");
}

#[test]
fn other_commands_refuse_what_they_cannot_do() {
    for (line, code, cause) in [
        ("voronoi fixtures/posts.wkt --order 0", 2, "--order"),
        ("voronoi fixtures/posts.wkt --clip 0,0,0,1", 2, "less than"),
        ("voronoi fixtures/posts.wkt --tolerance 1e-30", 2, "at least"),
        ("explain fixtures/posts.wkt 1 1", 2, "named twice"),
        ("explain fixtures/posts.wkt 0 1 -o a.csv", 2, "only svg"),
        ("explain fixtures/posts.wkt 0 9", 1, "posts.wkt: there is no site 9"),
    ] {
        let done = run(&line.split(' ').collect::<Vec<_>>(), "");
        assert!(done.0 == code && done.2.contains(cause), "{line}: {done:?}");
    }
}

#[test]
fn a_diagram_past_a_limit_is_refused_with_the_flag_that_raises_it() {
    let input =
        "LINESTRING (0 0, 4 4)\nLINESTRING (0 4, 4 0)\nLINESTRING (0 1, 4 1)\nPOINT (9 2)\n";
    for (line, flag, enough) in [
        ("delaunay -", "--max-crossings", "3"),
        ("voronoi - --order 3", "--max-order", "3"),
        ("voronoi -", "--max-vertices", "9999"),
    ] {
        let with = |limit| run(&line.split(' ').chain([flag, limit]).collect::<Vec<_>>(), input);
        assert!(with("2").0 == 1 && with("2").2.contains(flag), "{:?}", with("2"));
        assert_eq!(with(enough).0, 0);
    }
}

#[test]
fn with_fair_ties_a_building_inside_another_has_a_cell() {
    let input = "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))\nPOLYGON ((2 2, 4 2, 4 4, 2 2))\n";
    assert_eq!(run(&["delaunay", "-"], input).1, "source,target\n");
    assert_eq!(run(&["delaunay", "-", "--ties", "fair"], input).1, "source,target\n0,1\n");
    assert_eq!(run(&["voronoi", "-", "--ties", "fair", "--order", "2"], input).0, 2);
}
