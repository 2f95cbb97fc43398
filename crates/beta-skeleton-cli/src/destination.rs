//! Where a result goes, and in which format.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result};
use seg_io::Format;

use crate::args::{Common, usage};
use crate::terminal::{Interruptible, writing_file};

/// A file, or standard output. It is checked before the work starts.
pub(crate) struct Destination<'a> {
    pub(crate) path: Option<&'a Path>,
    pub(crate) format: Format,
    /// Whether the user asked for the format.
    pub(crate) is_chosen: bool,
}

impl<'a> Destination<'a> {
    pub(crate) fn new(common: &'a Common) -> Result<Self> {
        let Some(path) = common.output.as_deref().filter(|path| !is_dash(path)) else {
            let format = common.format.unwrap_or(Format::Csv);
            if matches!(format, Format::GeoPackage | Format::Png) && io::stdout().is_terminal() {
                return Err(
                    usage(&format!("{} is not text; name a file with -o", format.name())).into()
                );
            }
            return Ok(Self { path: None, format, is_chosen: common.format.is_some() });
        };
        let name = path.display();
        if is_input(path, &common.input) {
            return Err(usage(&format!("{name} is the input; write to another file")).into());
        }
        let format = common.format.or_else(|| Format::from_path(path)).ok_or_else(|| {
            usage(&format!(
                "the extension of {name} is none of {}; name one with --format",
                names(|_| true)
            ))
        })?;
        if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
            anyhow::ensure!(
                folder.is_dir(),
                "cannot write {name}: there is no folder {}",
                folder.display()
            );
        }
        Ok(Self { path: Some(path), format, is_chosen: true })
    }

    pub(crate) fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let Some(path) = self.path else {
            let mut out = BufWriter::new(io::stdout().lock());
            return write(&mut out)
                .and_then(|()| out.flush())
                .context("cannot write to standard output");
        };
        writing_file(|| seg_io::write_file(path, |out| write(&mut Interruptible(out))))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Whether a path is the input, or one of the files that go with a Shapefile.
fn is_input(path: &Path, input: &Path) -> bool {
    let input = if is_dash(input) { Path::new("/dev/stdin") } else { input };
    let is_shapefile =
        input.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("shp"));
    let siblings = ["dbf", "prj", "shx", "cpg", "DBF", "PRJ", "SHX", "CPG"]
        .iter()
        .filter(|_| is_shapefile)
        .map(|own| input.with_extension(own));
    let mut inputs =
        siblings.chain([input.to_owned()]).filter_map(|own| fs::canonicalize(own).ok());
    path.is_file() && fs::canonicalize(path).is_ok_and(|own| inputs.any(|input| input == own))
}

pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The formats that suit, for a message.
pub(crate) fn names(suits: fn(Format) -> bool) -> String {
    Format::ALL
        .iter()
        .filter(|&&format| suits(format))
        .map(|format| format.name())
        .collect::<Vec<_>>()
        .join(", ")
}
