//! The scenes in `fixtures/cases`, whose edges a solver found straight from the definition.

mod common;

use serde_json::{Value, json};

const FILES: [&str; 4] = ["named", "pinholes", "random", "degenerate"];

fn check(file: &str, engine: &str) {
    let text =
        std::fs::read_to_string(format!("{}/fixtures/cases/{file}.jsonl", common::ROOT)).unwrap();
    assert!(!text.is_empty());
    for scene in text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let sites: Vec<&str> =
            scene["sites"].as_array().unwrap().iter().map(|site| site.as_str().unwrap()).collect();
        for run in scene["runs"].as_array().unwrap() {
            let open = if run["open"] == true { "--open" } else { "" };
            let line = format!(
                "graph - --beta {} --shape {} {open} --engine {engine}",
                run["beta"],
                run["shape"].as_str().unwrap()
            );
            let table = common::output(&line, &sites.join("\n"));
            let pair = |row: &str| {
                row.split(',').take(2).map(|id| id.parse().unwrap()).collect::<Vec<u32>>()
            };
            assert_eq!(
                json!(table.lines().skip(1).map(pair).collect::<Vec<_>>()),
                run["edges"],
                "{}: {line}",
                scene["name"]
            );
        }
    }
}

#[test]
fn the_default_engine() {
    FILES.into_iter().for_each(|file| check(file, "auto"));
}

#[test]
fn the_papers_algorithms() {
    FILES.into_iter().for_each(|file| check(file, "paper"));
}
