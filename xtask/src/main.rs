//! Chores of this workspace. Run `cargo xtask --help`.

mod bounds;
mod circles;
mod compat;
mod fixtures;
mod fuzz;
mod layers;
mod package;
mod site;
mod snapshots;
mod sources;

use std::num::NonZeroUsize;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Chores of this workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write the generated files in fixtures/
    Fixtures {
        /// Write nothing, and fail if a file is stale
        #[arg(long)]
        check: bool,
    },
    /// Have Z3 find the answers in fixtures/cases again. It needs Python with z3-solver and shapely
    Cases {
        /// The files, such as `named` [default: all]
        names: Vec<String>,
        /// Write nothing, and fail if an answer differs
        #[arg(long)]
        check: bool,
        /// Take only every Nth scene
        #[arg(long, value_name = "N", default_value = "1")]
        every: NonZeroUsize,
    },
    /// Draw the figures in docs/figures again
    Figures,
    /// Build the manual as a site in target/site, and check its links. It needs Python with mkdocs and mkdocstrings-python
    Site,
    /// Check that what was public in each release still is. It needs cargo-semver-checks, and Python with griffe
    Compat {
        /// The releases, as commits [default: all of them]
        releases: Vec<String>,
    },
    /// Update the snapshots of edge lists and pictures for review with `git diff`, and remove unused ones
    Snapshots,
    /// Run the large benchmarks beside their peers, and print their tables. The group `jobs` is that of docs/performance.md
    Bench {
        /// The groups to run [default: all]
        groups: Vec<String>,
    },
    /// Fuzz the parsers, guided by coverage. It needs a C++ compiler
    Fuzz {
        /// The parsers
        #[arg(value_parser = fuzz::TARGETS, default_values = fuzz::TARGETS)]
        targets: Vec<String>,
        /// How long each is fuzzed
        #[arg(long, default_value = "60")]
        seconds: u32,
    },
    /// Hunt for stalls and wrong answers on scenes of near-ties, and shrink one that fails to a test
    #[command(disable_help_flag = true)]
    Hunt {
        /// The hunt's own options. See `cargo xtask hunt --help`
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Check that the crates depend on each other only as docs/code-map.md says, and that modules import in no circle
    Layers,
    /// Check that each use of an error bound has its test
    Bounds,
    /// Check that each crate builds from its own package, and the geometry crates for WebAssembly and Arm
    Package,
    /// Run each example of the geometry crates from its package, and keep its picture in target/examples
    Examples,
    /// Check formatting, lints, documentation, fixtures, layers and bounds, and run the tests
    Ci,
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Fixtures { check } => fixtures::run(&root().join("fixtures"), check),
        Task::Cases { names, check, every } => cases(&names, check, every),
        Task::Figures => cargo("test --workspace --test suite figures::", &[("DRAW_FIGURES", "1")]),
        Task::Site => site::build(),
        Task::Compat { releases } => compat::check_all(&releases),
        Task::Snapshots => snapshots::update(),
        Task::Bench { groups } => {
            cargo("build --release", &[])?;
            cargo(
                format!("run --release --package benches --features run -- {}", groups.join(" "))
                    .trim_end(),
                &[],
            )
        }
        Task::Fuzz { targets, seconds } => fuzz::run(&targets, seconds),
        Task::Hunt { options } => {
            cargo(format!("run --release --package hunt -- {}", options.join(" ")).trim_end(), &[])
        }
        Task::Layers => layers::check().and_then(|()| circles::check()),
        Task::Bounds => bounds::check(),
        Task::Package => package::check_all(),
        Task::Examples => package::run_examples(),
        Task::Ci => {
            cargo("fmt --all --check", &[])?;
            cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings", &[])?;
            cargo("clippy --package seg-io --no-default-features --locked -- -D warnings", &[])?;
            cargo(
                "doc --workspace --locked --all-features --no-deps --document-private-items",
                &[("RUSTDOCFLAGS", "-D warnings")],
            )?;
            fixtures::run(&root().join("fixtures"), true)?;
            layers::check()?;
            circles::check()?;
            bounds::check()?;
            cargo("test --workspace --locked", &[("INSTA_UPDATE", "no")])
        }
    }
}

fn cases(names: &[String], check: bool, every: NonZeroUsize) -> Result<()> {
    let folder = root().join("fixtures/cases");
    let mut files =
        Vec::from_iter(names.iter().map(|name| folder.join(name).with_extension("jsonl")));
    if files.is_empty() {
        files =
            std::fs::read_dir(&folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    }
    let mut judge = python();
    judge
        .arg("fixtures/judge/judge.py")
        .args(files)
        .arg(format!("--every={every}"))
        .args(check.then_some("--check"));
    run(&mut judge)
}

/// The interpreter that `PYTHON` names, or else the usual one.
fn python() -> Command {
    Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()))
}

/// Runs a program in the workspace's root.
fn run(command: &mut Command) -> Result<()> {
    let words = Vec::from_iter(
        [command.get_program()]
            .into_iter()
            .chain(command.get_args())
            .map(|word| word.to_string_lossy()),
    );
    let line = words.join(" ");
    eprintln!("$ {line}");
    let status =
        command.current_dir(root()).status().with_context(|| format!("cannot run `{line}`"))?;
    ensure!(status.success(), "`{line}` failed");
    Ok(())
}

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

fn cargo(arguments: &str, variables: &[(&str, &str)]) -> Result<()> {
    run(Command::new(env!("CARGO")).args(arguments.split(' ')).envs(variables.iter().copied()))
}
