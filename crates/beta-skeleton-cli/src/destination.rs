//! Where a result goes, and in which format.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result};
use beta_skeleton_layers::Outcome;
use seg_io::Format;

use crate::args::{Common, Side, Sides, is_dash};
use crate::overwriting;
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
            match path {
                Some(path) => overwriting::check_file(path, format, layer, input)?,
                None => overwriting::check_standard_output(input)?,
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

    pub(crate) fn write(&self, outcome: &Outcome<'_>) -> Result<()> {
        let Some(path) = self.path else {
            let mut out = BufWriter::new(io::stdout().lock());
            let written = outcome.write(&mut out, self.format);
            return written.and_then(|()| out.flush()).context("cannot write to standard output");
        };
        let save = || outcome.save(path, self.format, may_proceed);
        // A pipe or a device has nothing to clear away, and may never take what is written.
        let is_stream = path.exists() && !path.is_file();
        let saved = if is_stream { save() } else { writing_file(save) };
        let saved = saved.map_err(|cause| match cause.kind() {
            io::ErrorKind::AlreadyExists => io::Error::other(format!(
                "{cause}; name another layer with --output-layer, or that one to replace it"
            )),
            _ => cause,
        });
        saved.with_context(|| format!("cannot write {}", path.display()))
    }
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
