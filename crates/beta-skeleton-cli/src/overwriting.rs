//! Keeping an output from landing on an input, by whichever name, link or view that is reached.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;
use same_file::Handle;
use seg_io::{Format, Reader};

use crate::args::{Side, is_dash};
use crate::usage::usage;

/// Refuses to write a file, or a layer in it, if an input would be lost or changed by that.
///
/// An input's GeoPackage may get a layer if both layers are named, and the input does not need the layer that is
/// written.
pub(crate) fn check_file(
    path: &Path,
    format: Format,
    layer: Option<&str>,
    input: Side<'_>,
) -> Result<()> {
    let shown = path.display();
    if input.path.is_dir() && format == Format::GeoParquet && is_within(path, input.path) {
        let folder = input.path.display();
        return Err(usage(&format!(
            "{shown} would be a part of the input {folder}; write to another folder"
        )));
    }
    if !is_input(file_at(path), input.path)? {
        return Ok(());
    }
    let is_whole_input = file_at(path) == file_at(input.path);
    if format != Format::GeoPackage || !is_whole_input {
        return Err(usage(&format!("{shown} is the input; write to another file")));
    }
    let plain = |name: &str| name.trim().to_lowercase();
    match (layer, input.layer) {
        (Some(written), Some(read)) if plain(written) != plain(read) => {
            if Reader::new().layer(read).is_safe_from_layer(input.path, written)? {
                return Ok(());
            }
            Err(usage(&format!(
                "{shown} is the input, and its layer {read:?} would be lost if {written:?} were written there; write to another layer or file"
            )))
        }
        _ => Err(usage(&format!(
            "{shown} is the input; write to another file, or give --layer and --output-layer different names"
        ))),
    }
}

/// Refuses to write to standard output if the shell has led that to an input.
pub(crate) fn check_standard_output(input: Side<'_>) -> Result<()> {
    if !io::stdout().is_terminal() && is_input(regular(Handle::stdout()), input.path)? {
        return Err(usage("standard output is the input; write to another file"));
    }
    Ok(())
}

/// Whether a file is an input, one of the files that go with it, or one of its parts.
fn is_input(output: Option<Handle>, input: &Path) -> Result<bool> {
    if output.is_none() {
        return Ok(false);
    }
    if is_dash(input) {
        return Ok(regular(Handle::stdin()) == output);
    }
    Ok(Reader::files_of(input)?.iter().any(|file| file_at(file) == output))
}

/// The regular file at a path. Anything else is not opened, since opening a pipe waits for its other end.
fn file_at(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}

fn regular(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|found| found.is_file()))
}

/// Whether a file, which need not exist, is in a folder or in one within that: as it is named, or where its links lead.
fn is_within(path: &Path, folder: &Path) -> bool {
    let (Ok(path), Ok(folder)) = (std::path::absolute(path), fs::canonicalize(folder)) else {
        return false;
    };
    // A path that climbs with `..` need not be below the folders that it names first.
    let mut places = Vec::new();
    for ancestor in path.ancestors() {
        places.push(ancestor);
        if ancestor.file_name().is_none() {
            break;
        }
    }
    places
        .iter()
        .filter_map(|place| fs::canonicalize(place).ok())
        .any(|place| place.starts_with(&folder))
}
