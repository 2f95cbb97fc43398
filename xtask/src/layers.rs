//! Dependencies between the crates point one way.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// Each crate, and those of the workspace that it may use. All of those come before it.
const LAYERS: &[(&str, &[&str])] = &[
    ("seg-predicates", &[]),
    ("seg-index", &["seg-predicates"]),
    ("param-arrangement", &["seg-predicates"]),
    ("seg-io", &["seg-predicates", "seg-index"]),
    ("seg-voronoi", &["seg-predicates", "seg-index"]),
    ("beta-skeleton", &["seg-predicates", "seg-index", "param-arrangement", "seg-voronoi"]),
    (
        "beta-skeleton-layers",
        &["seg-predicates", "seg-index", "seg-io", "seg-voronoi", "beta-skeleton"],
    ),
    ("beta-skeleton-cli", &["seg-io", "seg-voronoi", "beta-skeleton", "beta-skeleton-layers"]),
    ("beta-skeleton-py", &["seg-index", "seg-io", "beta-skeleton", "beta-skeleton-layers"]),
    (
        "benches",
        &[
            "seg-predicates",
            "seg-index",
            "param-arrangement",
            "seg-io",
            "seg-voronoi",
            "beta-skeleton",
            "beta-skeleton-layers",
        ],
    ),
    ("fuzz", &["seg-io"]),
    ("hunt", &["beta-skeleton"]),
    ("xtask", &[]),
];

pub(crate) fn check() -> Result<()> {
    let mut command = Command::new(env!("CARGO"));
    command.args(["metadata", "--no-deps", "--format-version", "1"]).current_dir(crate::root());
    let metadata =
        serde_json::from_slice(&command.output()?.stdout).context("`cargo metadata` failed")?;
    check_packages(&metadata)
}

fn check_packages(metadata: &Value) -> Result<()> {
    for package in metadata["packages"].as_array().context("there are no packages")? {
        let name = &package["name"];
        let rank = LAYERS.iter().position(|layer| name == layer.0);
        let rank = rank.with_context(|| format!("{name} has no place among the layers"))?;
        let dependencies = package["dependencies"].as_array().into_iter().flatten();
        for used in dependencies
            .filter(|dependency| dependency["path"].is_string())
            .map(|dependency| &dependency["name"])
        {
            let is_allowed = LAYERS[rank].1.iter().any(|allowed| used == allowed);
            let is_below = LAYERS[..rank].iter().any(|layer| used == layer.0);
            ensure!(used == name || is_allowed && is_below, "{name} may not depend on {used}");
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn a_dependency_against_the_layers_is_refused() {
        let check = |name: &str, used: &str| {
            let package = json!({ "name": name, "dependencies": [{ "name": used, "path": "." }] });
            super::check_packages(&json!({ "packages": [package] })).is_ok()
        };
        assert!(check("seg-io", "seg-predicates"));
        assert!(
            !check("seg-predicates", "seg-io")
                && !check("seg-io", "param-arrangement")
                && !check("new", "seg-io")
        );
    }
}
