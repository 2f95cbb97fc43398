//! What every command does: read the input, write the result, and sum up.

use std::io::{self, IsTerminal, Read};
use std::time::Instant;

use anyhow::{Context, Result};
use seg_io::{Format, Layer};

use crate::args::Common;
use crate::destination::{Destination, Product, is_dash};
use crate::terminal::Bar;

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
        let (started, destination) = (Instant::now(), Destination::new(common, suits)?);
        let threads = common.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .context("cannot start threads")?;
        let bar =
            Bar::start(!(common.quiet || is_dash(&common.input) && io::stdin().is_terminal()));
        let layer = read(common)?;
        let about_output = match destination.format {
            format if suits(format) => {
                format.check(&layer).with_context(|| common.input.display().to_string())?
            }
            _ => Vec::new(),
        };
        for note in layer
            .notes()
            .iter()
            .chain(&about_output)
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
    pub(crate) fn finish(&self, product: Product<'_>, summary: &str) -> Result<()> {
        self.bar.clear();
        self.destination.write(product)?;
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
