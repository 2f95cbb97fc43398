//! Which files of a folder are the parts of one Parquet layer, and in what order.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::Fault;
use super::input::{PARQUET_MAGIC, extension};

/// How many files and folders are looked at. Links can make a few folders seem without number.
const MOST_ENTRIES: usize = 1_000_000;

const EXTENSIONS: [&str; 4] = ["parquet", "geoparquet", "parq", "pq"];

/// The parts in a folder and in the folders within it, in the order of their names.
pub(super) fn parts(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let is_shown = |entry: &walkdir::DirEntry| entry.depth() == 0 || !is_hidden(entry.path());
    let entries = WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_shown);
    let mut parts = Vec::new();
    for (count, entry) in entries.enumerate() {
        if count == MOST_ENTRIES {
            return Err(Fault::new(format!("it is a folder of more than {MOST_ENTRIES} files")));
        }
        let entry = match entry {
            Ok(entry) => entry,
            // An editor's lock is a hidden link that leads nowhere.
            Err(cause) if cause.depth() > 0 && cause.path().is_some_and(is_hidden) => continue,
            Err(cause) => return Err(Fault::new(format!("cannot read it: {cause}"))),
        };
        if entry.file_type().is_file() && is_part(entry.path())? {
            parts.push(entry.into_path());
        }
    }
    parts.sort_by_cached_key(|part| {
        let names = part.iter().map(|name| runs(&name.to_string_lossy()));
        (Vec::from_iter(names), part.clone())
    });
    Ok(parts)
}

/// Whether a file or a folder has a name under which writers keep their notes and their unfinished parts.
fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '_']))
}

/// Whether a file is named as Parquet, or has no extension and starts as Parquet does. Hive and Athena write those.
fn is_part(path: &Path) -> Result<bool, Fault> {
    let extension = extension(&path.to_string_lossy());
    if !extension.is_empty() {
        return Ok(EXTENSIONS.contains(&extension.as_str()));
    }
    let mut head = Vec::new();
    File::open(path)
        .and_then(|file| file.take(PARQUET_MAGIC.len() as u64).read_to_end(&mut head))
        .map_err(|cause| Fault::new(format!("cannot read {}: {cause}", path.display())))?;
    Ok(head == PARQUET_MAGIC)
}

/// What a name is ordered by, so that `part.2` comes before `part.10`: each of its other bytes, and each of its numbers
/// as the byte `0`, its count of digits, and those digits.
fn runs(name: &str) -> Vec<(u8, usize, Vec<u8>)> {
    let mut runs = Vec::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let digits = Vec::from_iter(run.iter().copied().skip_while(|&digit| digit == b'0'));
            runs.push((b'0', digits.len(), digits));
        } else {
            runs.push((run[0], 0, Vec::new()));
        }
    }
    runs
}
