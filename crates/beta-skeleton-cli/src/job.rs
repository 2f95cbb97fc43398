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
    pub(crate) fn start(common: &'a Common) -> Result<Self> {
        let (started, destination) = (Instant::now(), Destination::new(common)?);
        let threads = common.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .context("cannot start threads")?;
        let bar =
            Bar::start(!(common.quiet || is_dash(&common.input) && io::stdin().is_terminal()));
        Ok(Self { layer: read(common)?, bar, common, destination, started })
    }

    /// The format that the user asked for, by a flag or a file's name.
    pub(crate) fn chosen_format(&self) -> Option<Format> {
        (self.common.format.is_some() || self.destination.path.is_some())
            .then_some(self.destination.format)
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
    let (name, bytes) = if is_dash(&common.input) {
        let mut bytes = Vec::new();
        ("standard input".to_owned(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
    } else {
        (common.input.display().to_string(), fs::read(&common.input))
    };
    Ok(Layer::from_bytes(&name, &bytes.with_context(|| format!("cannot read {name}"))?)?)
}

/// A file, or standard output. It is checked before the work starts.
struct Destination<'a> {
    path: Option<&'a Path>,
    format: Format,
}

impl<'a> Destination<'a> {
    fn new(common: &'a Common) -> Result<Self> {
        let Some(path) = common.output.as_deref().filter(|path| !is_dash(path)) else {
            return Ok(Self { path: None, format: common.format.unwrap_or(Format::Csv) });
        };
        let name = path.display();
        if fs::canonicalize(path)
            .is_ok_and(|own| fs::canonicalize(&common.input).is_ok_and(|input| own == input))
        {
            return Err(usage(&format!("{name} is the input; write to another file")).into());
        }
        let format = common.format.or_else(|| Format::from_path(path)).ok_or_else(|| {
            let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
            usage(&format!(
                "the extension of {name} is none of {}; name one with --format",
                names.join(", ")
            ))
        })?;
        if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
            anyhow::ensure!(
                folder.is_dir(),
                "cannot write {name}: there is no folder {}",
                folder.display()
            );
        }
        Ok(Self { path: Some(path), format })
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

fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}
