//! The scenes in `fixtures/cases`, whose edges a solver found straight from the definition.

use serde_json::{Value, json};

use crate::common;

const FILES: [&str; 4] = ["named", "pinholes", "random", "degenerate"];

fn scenes(file: &str) -> Vec<Value> {
    let text =
        std::fs::read_to_string(format!("{}/fixtures/cases/{file}.jsonl", common::ROOT)).unwrap();
    assert!(!text.is_empty());
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn sites(scene: &Value) -> String {
    serde_json::from_value::<Vec<String>>(scene["sites"].clone()).unwrap().join("\n")
}

/// A run's flags, but for its β.
fn family(run: &Value) -> String {
    format!(
        "--shape {} {}",
        run["shape"].as_str().unwrap(),
        if run["open"] == true { "--open" } else { "" }
    )
}

/// JSON has no infinity, so that is text.
fn beta(run: &Value) -> String {
    run["beta"].to_string().replace('"', "")
}

fn check(file: &str, engine: &str) {
    for scene in scenes(file) {
        for run in scene["runs"].as_array().unwrap() {
            let line = format!("graph - --beta {} {} --engine {engine}", beta(run), family(run));
            let rows = numbers(&common::output(&line, &sites(&scene)));
            let pairs: Vec<[u32; 2]> =
                rows.iter().map(|row| [row[0] as u32, row[1] as u32]).collect();
            assert_eq!(json!(pairs), run["edges"], "{}: {line}", scene["name"]);
        }
    }
}

/// A table's rows.
fn numbers(table: &str) -> Vec<Vec<f64>> {
    table
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect()
}

#[test]
fn the_default_engine() {
    for file in FILES {
        check(file, "auto");
    }
}

#[test]
fn the_ends_of_the_family() {
    assert!(scenes("ends").len() >= 150);
    for engine in ["auto", "paper"] {
        check("ends", engine);
    }
}

#[test]
fn generators_never_contradict_the_solver() {
    let mut unknown = 0;
    for scene in scenes("generators") {
        let run = &scene["runs"][0];
        let line = format!("generators - --budget 200000 --beta {} {}", beta(run), family(run));
        match common::run(&Vec::from_iter(line.split_whitespace()), &sites(&scene)).0 {
            4 => unknown += 1,
            code => {
                assert_eq!(code, if run["generators"] == true { 0 } else { 3 }, "{}", scene["name"])
            }
        }
    }
    assert!(unknown <= 5, "{unknown}");
}

#[test]
fn spectra_agree_with_every_run() {
    let mut decided = 0;
    for scene in FILES.into_iter().flat_map(scenes) {
        for run in scene["runs"].as_array().unwrap() {
            let beta = run["beta"].as_f64().unwrap();
            let line = format!("spectrum - --min-beta {} {}", beta.min(0.8), family(run));
            let rows = numbers(&common::output(&line, &sites(&scene)));
            let edges: Vec<[f64; 2]> = serde_json::from_value(run["edges"].clone()).unwrap();
            assert!(
                edges.iter().all(|edge| rows.iter().any(|row| row[..2] == *edge)),
                "{}",
                scene["name"]
            );
            for row in rows.iter().filter(|row| beta <= row[3] || beta >= row[4]) {
                assert_eq!(
                    edges.contains(&[row[0], row[1]]),
                    beta <= row[3],
                    "{}: {line}",
                    scene["name"]
                );
                decided += 1;
            }
        }
    }
    assert!(decided > 1000);
}

#[test]
fn a_pinholes_bracket_meets_its_known_interval() {
    for scene in scenes("pinholes") {
        let [before, after] = [0, 1].map(|run| &scene["runs"][run]);
        let [low, high] = [before, after].map(|run| run["beta"].as_f64().unwrap());
        let gone = before["edges"]
            .as_array()
            .unwrap()
            .iter()
            .find(|edge| !after["edges"].as_array().unwrap().contains(edge));
        let gone: [f64; 2] = serde_json::from_value(gone.unwrap().clone()).unwrap();
        for precision in [1e-6, 1e-15] {
            let line =
                format!("spectrum - --min-beta 0.5 --precision {precision} {}", family(before));
            let rows = numbers(&common::output(&line, &sites(&scene)));
            let row = rows.iter().find(|row| row[..2] == gone).unwrap();
            assert!(
                row[3] < high && low < row[4] && row[4] - row[3] <= precision * row[3],
                "{}: {row:?}",
                scene["name"]
            );
        }
    }
}

#[test]
fn the_papers_algorithms() {
    for file in FILES {
        check(file, "paper");
    }
}
