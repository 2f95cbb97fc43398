//! Checks of the crates as others get them: from their packages, and for other processors.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::{cargo, root, run};

/// The crates that know nothing of files or terminals.
const GEOMETRY: [&str; 5] =
    ["seg-predicates", "seg-index", "param-arrangement", "seg-voronoi", "beta-skeleton"];

const OTHER_TARGETS: [&str; 2] = ["wasm32-unknown-unknown", "aarch64-unknown-linux-gnu"];

/// These checks only compile, or run small programs.
const UNOPTIMISED: [(&str, &str); 2] =
    [("CARGO_PROFILE_DEV_OPT_LEVEL", "0"), ("CARGO_PROFILE_DEV_DEBUG", "false")];

/// Checks that each crate builds from its package, and that the geometry crates compile for other processors.
pub(crate) fn check_all() -> Result<()> {
    // Cargo takes a package that it has built once for unchanged, so each check needs a fresh folder.
    let folder = tempfile::tempdir()?;
    let name = folder.path().to_str().context("the temporary folder's name is not Unicode")?;
    cargo(
        "package --workspace --allow-dirty --exclude benches --exclude fuzz --exclude hunt --exclude xtask",
        &[UNOPTIMISED[0], UNOPTIMISED[1], ("CARGO_TARGET_DIR", name)],
    )?;
    for target in OTHER_TARGETS {
        if run(Command::new("rustup").args(["target", "add", target])).is_ok() {
            cargo(&format!("check --all-features --target {target} {}", packages()), &UNOPTIMISED)?;
        } else {
            eprintln!("Left out {target}, which rustup could not install.");
        }
    }
    Ok(())
}

/// Packs the geometry crates, unpacks them as a workspace of their own, and runs each example there.
pub(crate) fn run_examples() -> Result<()> {
    let target = root().join("target/examples");
    let name = target.to_str().context("the name of the target folder is not Unicode")?;
    cargo(
        &format!("package --quiet --no-verify --allow-dirty {}", packages()),
        &[("CARGO_TARGET_DIR", name)],
    )?;

    let workspace = tempfile::tempdir()?;
    let mut manifest = String::from(
        "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n[patch.crates-io]\n",
    );
    let mut examples = Vec::new();
    for package in GEOMETRY {
        let folder = workspace.path().join("crates").join(package);
        unpack(
            &target.join(format!("package/{package}-{}.crate", env!("CARGO_PKG_VERSION"))),
            &folder,
        )?;
        manifest += &format!("{package} = {{ path = \"crates/{package}\" }}\n");
        for entry in std::fs::read_dir(folder.join("examples"))
            .context(format!("{package} has no example"))?
        {
            examples.push(PathBuf::from(entry?.file_name()).with_extension(""));
        }
    }
    std::fs::write(workspace.path().join("Cargo.toml"), manifest)?;
    std::fs::copy(root().join("Cargo.lock"), workspace.path().join("Cargo.lock"))?;

    for example in examples {
        let mut command = Command::new(env!("CARGO"));
        command.args(["run", "--quiet", "--all-features", "--example"]).arg(&example);
        command.current_dir(workspace.path()).envs(UNOPTIMISED).env("CARGO_TARGET_DIR", &target);
        let done = command.stderr(Stdio::inherit()).output()?;
        let is_picture = done.stdout.starts_with(b"<svg") && done.stdout.ends_with(b"</svg>\n");
        ensure!(done.status.success() && is_picture, "the example {} failed", example.display());
        std::fs::write(target.join(example).with_extension("svg"), done.stdout)?;
    }
    println!("The examples' pictures are in target/examples.");
    Ok(())
}

/// The arguments that choose the geometry crates.
fn packages() -> String {
    GEOMETRY.map(|package| format!("--package {package}")).join(" ")
}

fn unpack(archive: &Path, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    // The files get the present time, so that Cargo does not take them for those of the last run.
    run(Command::new("tar")
        .args(["-m", "--strip-components=1", "-xzf"])
        .arg(archive)
        .arg("-C")
        .arg(folder))
}
