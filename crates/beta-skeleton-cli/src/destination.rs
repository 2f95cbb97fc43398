//! Where a result goes, and in which format.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result};
use beta_skeleton_layers::Outcome;
use seg_io::Format;

use crate::args::{Common, Side, Sides};
use crate::terminal::{may_proceed, writing_file};
use crate::usage::usage;

/// A file, or standard output. It is checked before the work starts.
pub(crate) struct Destination<'a> {
    pub(crate) path: Option<&'a Path>,
    pub(crate) format: Format,
    /// Whether the user asked for the format.
    is_chosen: bool,
    layer: Option<&'a str>,
}

impl<'a> Destination<'a> {
    /// `suits` tells the formats that the command can write.
    pub(crate) fn new(
        common: &'a Common,
        sides: Sides<'_>,
        suits: &dyn Fn(Format) -> bool,
    ) -> Result<Self> {
        let path = common.output.as_deref().filter(|path| !is_dash(path));
        let layer = common.output_layer.as_deref();
        let chosen = common.chosen_format();
        let format = chosen.unwrap_or(Format::Csv);
        let destination = Self { path, format, is_chosen: chosen.is_some(), layer };
        let input = Side { path: &common.input, layer: common.reading.layer.as_deref(), id: None };
        for input in [input].into_iter().chain(sides.all().map(|(_, side)| side)) {
            if let Some(mistake) = destination.overwrites(input) {
                return Err(usage(&mistake));
            }
        }
        if let Some(mistake) = destination.mistake(suits) {
            return Err(usage(&mistake));
        }
        if let Some(path) = path
            && let Some(folder) = path.parent()
            && !folder.as_os_str().is_empty()
            && !folder.is_dir()
        {
            anyhow::bail!(
                "cannot write {}: there is no folder {}",
                path.display(),
                folder.display()
            );
        }
        Ok(destination)
    }

    /// What to say if an input would be lost. An input's file may get a layer, if both are named and the
    /// names differ.
    fn overwrites(&self, input: Side<'_>) -> Option<String> {
        let path = self.path.filter(|path| is_input(path, input.path))?;
        let are_databases =
            [Some(self.format), Format::from_path(input.path)] == [Some(Format::GeoPackage); 2];
        let plain = |name: &str| name.trim().to_lowercase();
        if are_databases
            && self
                .layer
                .zip(input.layer)
                .is_some_and(|(written, read)| plain(written) != plain(read))
        {
            return None;
        }
        let other =
            if are_databases { ", or give --layer and --output-layer different names" } else { "" };
        Some(format!("{} is the input; write to another file{other}", path.display()))
    }

    fn mistake(&self, suits: &dyn Fn(Format) -> bool) -> Option<String> {
        let is_database = self.format == Format::GeoPackage;
        let is_binary = is_database || matches!(self.format, Format::GeoParquet | Format::Png);
        Some(match self.path {
            None if is_binary && io::stdout().is_terminal() => {
                format!("{} is not text; name a file with -o", self.format.name())
            }
            Some(path) if !self.is_chosen => {
                format!(
                    "the extension of {} is none of {}; name one with --format",
                    path.display(),
                    names(suits)
                )
            }
            _ if self.is_chosen && !suits(self.format) => {
                format!("this command writes only {}", names(suits))
            }
            _ if self.layer.is_some() && !is_database => {
                "--output-layer is for a GeoPackage".to_owned()
            }
            _ => return None,
        })
    }

    pub(crate) fn write(&self, outcome: Outcome<'_>) -> Result<()> {
        let outcome = match self.layer {
            Some(name) => outcome.with_layer_name(name),
            None => outcome,
        };
        let Some(path) = self.path else {
            let mut out = BufWriter::new(io::stdout().lock());
            let written = outcome.write(&mut out, self.format);
            return written.and_then(|()| out.flush()).context("cannot write to standard output");
        };
        writing_file(|| outcome.save(path, self.format, may_proceed))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Whether a path is the input, or one of the files that go with it.
fn is_input(path: &Path, input: &Path) -> bool {
    let input = if is_dash(input) { Path::new("/dev/stdin") } else { input };
    let is_shapefile =
        input.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("shp"));
    let siblings = ["dbf", "prj", "shx", "cpg", "DBF", "PRJ", "SHX", "CPG"]
        .iter()
        .filter(|extension| is_shapefile || extension.eq_ignore_ascii_case("prj"))
        .map(|extension| input.with_extension(extension));
    let mut inputs =
        siblings.chain([input.to_owned()]).filter_map(|file| fs::canonicalize(file).ok());
    path.is_file() && fs::canonicalize(path).is_ok_and(|output| inputs.any(|input| input == output))
}

pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The formats that suit, for a message.
fn names(suits: &dyn Fn(Format) -> bool) -> String {
    Format::ALL
        .iter()
        .filter(|&&format| suits(format))
        .map(|format| format.name())
        .collect::<Vec<_>>()
        .join(", ")
}
