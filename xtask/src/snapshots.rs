//! Updating the snapshots, and removing those that no test has any more.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

const FOLDER: &str = "crates/beta-skeleton-cli/tests/suite/snapshots";

pub(crate) fn update() -> Result<()> {
    // insta lists in this file each snapshot that a test asks for.
    let list = tempfile::NamedTempFile::new()?;
    let name = list.path().to_str().context("the temporary file's name is not Unicode")?;
    crate::cargo(
        "test --workspace --test suite snapshots::",
        &[("INSTA_UPDATE", "always"), ("INSTA_SNAPSHOT_REFERENCES_FILE", name)],
    )?;
    for orphan in orphans(&crate::root().join(FOLDER), &std::fs::read_to_string(list.path())?)? {
        println!("Removed {}", orphan.display());
        std::fs::remove_file(orphan)?;
    }
    Ok(())
}

/// The files of snapshots in a folder that are not in a list of paths. The picture `a.snap.svg` belongs to `a.snap`.
fn orphans(folder: &Path, list: &str) -> Result<Vec<PathBuf>> {
    let used: HashSet<_> = list.lines().filter_map(|path| Path::new(path).file_name()).collect();
    ensure!(!used.is_empty(), "no test asked for a snapshot");
    let mut orphans = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        let is_snapshot = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "snap");
        let snapshot = [path.clone(), path.with_extension("")].into_iter().find(is_snapshot);
        if snapshot
            .is_some_and(|snapshot| snapshot.file_name().is_some_and(|name| !used.contains(name)))
        {
            orphans.push(path);
        }
    }
    orphans.sort();
    Ok(orphans)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_unused_snapshots_and_their_pictures_are_orphans() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.snap", "a.snap.svg", "b.snap", "b.snap.svg", "notes.txt"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let orphans = super::orphans(folder.path(), "elsewhere/a.snap\n").unwrap();
        assert_eq!(orphans, ["b.snap", "b.snap.svg"].map(|name| folder.path().join(name)));
        assert!(super::orphans(folder.path(), "").is_err());
    }
}
