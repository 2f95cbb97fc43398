//! What every command does: read the input, write the result, and sum up.

use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use beta_skeleton_layers::Layers;
use seg_io::{Format, Layer, Note, Reader};

use crate::args::{Common, Side, Sides, usage};
use crate::destination::{Destination, Product, is_dash};
use crate::terminal::Bar;

pub(crate) struct Job<'a> {
    pub(crate) layer: Layer,
    targets: Option<Layer>,
    pub(crate) barriers: Option<Layer>,
    pub(crate) limit: Option<Layer>,
    pub(crate) bar: Bar,
    common: &'a Common,
    destination: Destination<'a>,
    started: Instant,
}

impl<'a> Job<'a> {
    /// `suits` tells the formats that the command can write.
    pub(crate) fn start(
        common: &'a Common,
        sides: Sides<'_>,
        suits: fn(Format) -> bool,
    ) -> Result<Self> {
        let (started, destination) = (Instant::now(), Destination::new(common, sides, suits)?);
        let piped = sides
            .all()
            .map(|side| side.path)
            .chain([&*common.input])
            .filter(|own| is_dash(own))
            .count();
        if piped > 1 {
            return Err(usage("only one input can be standard input").into());
        }
        let threads = common.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .context("cannot start threads")?;
        let bar = Bar::start(!(common.quiet || piped > 0 && io::stdin().is_terminal()));

        // The ids and the fields of a layer of sites must suit the output.
        let load = |reader: Reader, path: &Path, has_sites: bool| -> Result<Layer> {
            let (layer, name) = (read(&reader, path)?, path.display());
            let about_output = match destination.format {
                format if has_sites && suits(format) => {
                    format.check(&layer).with_context(|| name.to_string())?
                }
                _ => Vec::new(),
            };
            let is_shown = |note: &&Note| note.is_warning() || !common.quiet;
            for note in layer.notes().iter().chain(&about_output).filter(is_shown) {
                bar.print(&format!(
                    "{}: {name}: {note}",
                    if note.is_warning() { "warning" } else { "note" }
                ));
            }
            Ok(layer)
        };
        let reading = &common.reading;
        let reader = if sides.to.is_some() {
            reading.reader().allow_missing_fields()
        } else {
            reading.reader()
        };
        let layer = load(reader, &common.input, true)?;
        let of_targets = |side: Side<'_>| {
            let reader =
                reading.of_sites(reading.beside(&layer, "to", side)).allow_missing_fields();
            let targets = load(reader, side.path, true)?;
            match layer.missing_fields().iter().find(|own| targets.missing_fields().contains(own)) {
                Some(field) => {
                    let [first, second] = [&*common.input, side.path].map(Path::display);
                    anyhow::bail!("neither {first} nor {second} has a field {field:?} to keep")
                }
                None => Ok(targets),
            }
        };
        let targets = sides.to.map(of_targets).transpose()?;
        let beside = |role: &str, side: Option<Side<'_>>| {
            side.map(|side| load(reading.beside(&layer, role, side), side.path, false)).transpose()
        };
        let (barriers, limit) =
            (beside("barriers", sides.barriers)?, beside("limit", sides.limit)?);
        Ok(Self { layer, targets, barriers, limit, bar, common, destination, started })
    }

    pub(crate) fn layers(&self) -> Layers<'_> {
        Layers::new(&self.layer)
            .with_targets(self.targets.as_ref())
            .with_barriers(self.barriers.as_ref())
    }

    /// Tells the user something that `--quiet` does not hide.
    pub(crate) fn warn(&self, text: &str) {
        self.bar.print(&format!("warning: {}: {text}", self.common.input.display()));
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

/// The first of some names, and a mark if there are more.
pub(crate) fn listed(names: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = (names.len() > most).then(|| "…".to_owned());
    Vec::from_iter(names.take(most).chain(more)).join(", ")
}

fn read(reader: &Reader, path: &Path) -> Result<Layer> {
    if !is_dash(path) {
        return Ok(reader.read_path(path)?);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(reader.read_bytes("standard input", &bytes)?)
}
