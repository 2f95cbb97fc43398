//! What every command does: read the input, write the result, and sum up.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use seg_io::{Format, Layer};

use crate::args::{Common, usage};
use crate::terminal::{Bar, Interruptible, writing_file};

pub(crate) struct Job<'a> {
    pub(crate) layer: Layer,
    pub(crate) bar: Bar,
    common: &'a Common,
    destination: Destination<'a>,
    started: Instant,
}

impl<'a> Job<'a> {
    /// `suits` tells the formats that the command can write.
    pub(crate) fn start(common: &'a Common, suits: fn(Format) -> bool) -> Result<Self> {
        let (started, destination) = (Instant::now(), Destination::new(common)?);
        let is_suited = suits(destination.format);
        if !is_suited && destination.is_chosen {
            return Err(usage(&format!("this command writes only {}", names(suits))).into());
        }
        let threads = common.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .context("cannot start threads")?;
        let bar =
            Bar::start(!(common.quiet || is_dash(&common.input) && io::stdin().is_terminal()));
        let layer = read(common)?;
        let about_ids = destination
            .format
            .check_ids(&layer)
            .with_context(|| common.input.display().to_string())?;
        for note in layer
            .notes()
            .iter()
            .chain(about_ids.iter().filter(|_| is_suited))
            .filter(|note| note.is_warning() || !common.quiet)
        {
            bar.print(&format!(
                "{}: {}: {note}",
                if note.is_warning() { "warning" } else { "note" },
                common.input.display()
            ));
        }
        Ok(Self { layer, bar, common, destination, started })
    }

    /// The format that the user asked for, by a flag or a file's name.
    pub(crate) fn chosen_format(&self) -> Option<Format> {
        self.destination.is_chosen.then_some(self.destination.format)
    }

    /// Whether the result goes to a file, which leaves standard output free.
    pub(crate) fn writes_file(&self) -> bool {
        self.destination.path.is_some()
    }

    /// Writes the result, and then one line about it on standard error.
    pub(crate) fn finish(
        &self,
        write: impl FnOnce(&mut dyn Write, Format) -> io::Result<()>,
        summary: &str,
    ) -> Result<()> {
        self.bar.clear();
        self.destination.write(|out| write(out, self.destination.format))?;
        let (sites, segments) =
            (count(self.layer.sites().len(), "site"), count(self.layer.segment_count(), "segment"));
        self.common.say(&format!(
            "{sites}, {segments}: {summary}, {:.2} s",
            self.started.elapsed().as_secs_f64()
        ));
        Ok(())
    }
}

/// "1 site", "2 sites".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn read(common: &Common) -> Result<Layer> {
    let (reader, mut bytes) = (common.reading.reader(), Vec::new());
    if !is_dash(&common.input) {
        return Ok(reader.read_path(&common.input)?);
    }
    io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(reader.read_bytes("standard input", &bytes)?)
}

fn names(suits: fn(Format) -> bool) -> String {
    Format::ALL
        .iter()
        .filter(|&&format| suits(format))
        .map(|format| format.name())
        .collect::<Vec<_>>()
        .join(", ")
}

/// A file, or standard output. It is checked before the work starts.
struct Destination<'a> {
    path: Option<&'a Path>,
    format: Format,
    /// Whether the user asked for the format.
    is_chosen: bool,
}

impl<'a> Destination<'a> {
    fn new(common: &'a Common) -> Result<Self> {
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

    fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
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

fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}
