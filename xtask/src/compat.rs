//! What was public in a release still is: in Rust, in Python, and on the command line.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{python, root, run};

const PYTHON_SOURCE: &str = "crates/beta-skeleton-py/python";
/// Every command has an answer for it.
const SAMPLE: &str = "fixtures/crossing.wkt";

/// Runs whose first line names the columns.
const TABLES: [&str; 7] =
    ["graph", "spectrum", "voronoi", "delaunay", "contiguity", "tessellation", "generators"];

/// Checks some releases, or else all. Each has a folder of what it has pickled, which bears its name.
pub(crate) fn check_all(releases: &[String]) -> Result<()> {
    let mut releases = releases.to_vec();
    if releases.is_empty() {
        for folder in std::fs::read_dir(root().join("fixtures/released"))? {
            releases.push(folder?.file_name().to_string_lossy().into_owned());
        }
        releases.sort();
    }
    releases.iter().try_for_each(|release| check(release))
}

fn check(release: &str) -> Result<()> {
    let commit = output(Command::new("git").args(["rev-parse", "--verify", release]))?;
    let folder = root().join("target/compat");
    let old = folder.join(commit.trim());
    if !old.is_dir() {
        unpack(commit.trim(), &folder, &old)?;
    }
    let checks =
        [("Rust", rust(&old)), ("Python", griffe(&old)), ("the command", command(&old, &folder))];
    let mut faults = Vec::new();
    for (name, outcome) in checks {
        if let Err(error) = outcome {
            faults.push(format!("{name}: {error:#}"));
        }
    }
    ensure!(
        faults.is_empty(),
        "not all of {release} is shown to work still\n{}",
        faults.join("\n")
    );
    eprintln!("All that was public in {release} still is.");
    Ok(())
}

fn unpack(commit: &str, folder: &Path, to: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    let (archive, unpacked) =
        (tempfile::NamedTempFile::new_in(folder)?, tempfile::tempdir_in(folder)?);
    run(Command::new("git")
        .args(["archive", "--format=tar", commit, "--output"])
        .arg(archive.path()))?;
    run(Command::new("tar").arg("-xf").arg(archive.path()).arg("-C").arg(unpacked.path()))?;
    Ok(std::fs::rename(unpacked.keep(), to)?)
}

/// Every crate that the release had as a library. The versions do not tell what kind of release this is.
fn rust(old: &Path) -> Result<()> {
    let mut command = Command::new(env!("CARGO"));
    command
        .args(["semver-checks", "--release-type", "minor", "--all-features", "--baseline-root"])
        .arg(old);
    for entry in std::fs::read_dir(old.join("crates"))? {
        let entry = entry?;
        if entry.path().join("src/lib.rs").is_file() && entry.file_name() != "beta-skeleton-py" {
            command.arg("--package").arg(entry.file_name());
        }
    }
    run(&mut command)
}

fn griffe(old: &Path) -> Result<()> {
    run(python()
        .arg("xtask/src/compat.py")
        .args([old, root()].map(|tree| tree.join(PYTHON_SOURCE))))
}

/// The subcommands, their flags and those flags' values, and the columns that they write.
fn command(old: &Path, folder: &Path) -> Result<()> {
    let programs = [build(old, &old.join("target"))?, build(root(), &folder.join("new"))?];
    let [before, now] = programs
        .each_ref()
        .map(|program| output(Command::new(program).args(["completions", "fish"])));
    let (before, now) = (words(&before?), words(&now?));
    ensure!(!before.is_empty(), "the release's flags cannot be read");
    let mut lost = Vec::new();
    for word in before.difference(&now) {
        if !was_refused(&programs[0], word)? {
            lost.push(word.as_str());
        }
    }
    ensure!(lost.is_empty(), "these are gone: {}", lost.join(", "));
    for table in TABLES.into_iter().filter(|table| before.contains(*table)) {
        let header = |program: &PathBuf| {
            let text = output(Command::new(program).args([table, SAMPLE, "--quiet"]))?;
            anyhow::Ok(text.lines().next().unwrap_or_default().to_owned())
        };
        let [before, now] = [header(&programs[0])?, header(&programs[1])?];
        ensure!(before == now, "the columns of `{table}` were {before}, and are {now}");
    }
    Ok(())
}

/// Whether a word names a format that a release listed for a command, but did not write.
fn was_refused(program: &Path, word: &str) -> Result<bool> {
    let Some((command, format)) = word.split_once(" --format ") else { return Ok(false) };
    let (folder, mut job) = (tempfile::tempdir()?, Command::new(program));
    job.args([command, SAMPLE]).args(if command == "explain" { &["0", "1"][..] } else { &[] });
    job.args(["--format", format, "--output"]).arg(folder.path().join("result"));
    Ok(output(&mut job).is_err_and(|error| error.to_string().contains("this command writes only")))
}

/// Unoptimised, since that is quickest.
fn build(source: &Path, target: &Path) -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--quiet", "--package", "beta-skeleton-cli", "--manifest-path"])
        .arg(source.join("Cargo.toml"));
    run(cargo
        .arg("--target-dir")
        .arg(target)
        .envs([("CARGO_PROFILE_DEV_OPT_LEVEL", "0"), ("CARGO_PROFILE_DEV_DEBUG", "false")]))?;
    Ok(target.join("debug").join(format!("beta-skeleton{}", std::env::consts::EXE_SUFFIX)))
}

/// From a completion script for fish: "graph", "graph --shape", "graph --shape lune" and so on.
fn words(script: &str) -> BTreeSet<String> {
    let mut all = BTreeSet::new();
    for entry in
        script.split("complete -c ").filter_map(|line| line.split_once("_using_subcommand "))
    {
        let (command, rest) = entry.1.split_once('"').unwrap_or_default();
        if command.contains(' ') {
            continue;
        }
        let (flags, values) = (
            rest.split(" -d ").next().unwrap_or_default(),
            rest.split_once(" -a \"").unwrap_or_default().1,
        );
        all.insert(command.to_owned());
        for pair in Vec::from_iter(flags.split_whitespace()).windows(2) {
            let flag = match pair {
                ["-s", name] => format!("{command} -{name}"),
                ["-l", name] => format!("{command} --{name}"),
                _ => continue,
            };
            all.extend(
                values
                    .lines()
                    .filter_map(|line| Some(format!("{flag} {}", line.split_once("\\t")?.0))),
            );
            all.insert(flag);
        }
    }
    all
}

fn output(command: &mut Command) -> Result<String> {
    let done =
        command.current_dir(root()).output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        done.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&done.stderr).trim()
    );
    Ok(String::from_utf8(done.stdout)?)
}

#[cfg(test)]
mod tests {
    #[test]
    fn flags_and_values_are_read() {
        let script = r#"complete -c b -n "__fish_b_using_subcommand graph" -s o -l output -d 'Write -l there' -r -F
complete -c b -n "__fish_b_using_subcommand graph" -l shape -d 'The shape' -r -f -a "lune\t'One'
circle\t'Two'"
"#;
        let wanted = ["", " --output", " --shape", " --shape circle", " --shape lune", " -o"];
        assert_eq!(Vec::from_iter(super::words(script)), wanted.map(|word| format!("graph{word}")));
    }
}
