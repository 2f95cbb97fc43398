//! The Rust files of the crates, for the checks that read them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// A file of a crate.
pub(crate) struct Source {
    /// From the crate's folder `src`.
    pub(crate) path: PathBuf,
    pub(crate) text: String,
}

/// The name of each crate under `crates/`, with all the files in its folder `src`.
pub(crate) fn of_all_crates() -> Result<Vec<(String, Vec<Source>)>> {
    let mut crates = Vec::new();
    for entry in std::fs::read_dir(crate::root().join("crates"))? {
        let entry = entry?;
        let mut sources = Vec::new();
        add_folder(&entry.path().join("src"), Path::new(""), &mut sources)?;
        crates.push((entry.file_name().to_string_lossy().into_owned(), sources));
    }
    Ok(crates)
}

fn add_folder(src: &Path, folder: &Path, sources: &mut Vec<Source>) -> Result<()> {
    let whole = src.join(folder);
    for entry in
        std::fs::read_dir(&whole).with_context(|| format!("cannot read {}", whole.display()))?
    {
        let entry = entry?;
        let path = folder.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            add_folder(src, &path, sources)?;
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.push(Source { path, text: std::fs::read_to_string(entry.path())? });
        }
    }
    Ok(())
}

#[cfg(test)]
pub(crate) fn of_texts(files: &[(&str, &str)]) -> Vec<Source> {
    files
        .iter()
        .map(|(path, text)| Source { path: path.into(), text: (*text).to_owned() })
        .collect()
}
