//! What every subcommand does: read the inputs, run its job, write the result, and sum up.

use std::io::{self, IsTerminal, Read};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result};
use beta_skeleton_layers::{Control, Inputs, Job, Outcome, Remark, Role, Scenes};
use seg_io::{RawLayer, Reader, Wording};

use crate::args::{Common, Sides, is_dash};
use crate::destination::Destination;
use crate::terminal::Bar;
use crate::usage::usage;

/// What the flags of a subcommand ask for.
pub(crate) trait Request {
    fn common(&self) -> &Common;

    /// The further layers.
    fn sides(&self) -> Sides<'_> {
        Sides::default()
    }

    /// The reader of the first layer.
    fn reader(&self) -> Reader {
        self.common().reading.reader()
    }

    fn job(&self) -> Result<Job>;

    fn present(&self, session: &Session<'_>, outcome: Outcome<'_>) -> Result<ExitCode> {
        session.write(outcome)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// The terminal and the destination of one run.
pub(crate) struct Session<'a> {
    common: &'a Common,
    destination: Destination<'a>,
    bar: Bar,
    started: Instant,
}

pub(crate) fn run(request: &dyn Request, command_line: &[String]) -> Result<ExitCode> {
    let (common, job) = (request.common(), request.job()?);
    job.check(common.chosen_format(), common.reading.by.is_some(), Wording::Flags)?;
    let session = Session::start(common, request.sides(), &job)?;

    // The process ends soon after this function, and that frees the sites sooner than dropping each would.
    let scenes = ManuallyDrop::new(read_inputs(request)?.into_scenes()?);
    session.tell(&scenes, scenes.remarks());
    if job.suits(session.destination.format) {
        session.tell(&scenes, &scenes.check_format(session.destination.format)?);
    }
    let control = Control::new().format(session.destination.format);
    let outcome = job.run(&scenes, &control.progress(|fraction| session.bar.show(fraction)))?;
    session.tell(&scenes, &outcome.remarks());
    session.bar.clear();
    request.present(&session, outcome.with_command(command_line.to_vec()))
}

impl<'a> Session<'a> {
    fn start(common: &'a Common, sides: Sides<'_>, job: &Job) -> Result<Self> {
        let started = Instant::now();
        let destination = Destination::new(common, sides, &|format| job.suits(format))?;
        let paths = sides.all().map(|(_, side)| side.path).chain([&*common.input]);
        let piped = paths.filter(|path| is_dash(path)).count();
        if piped > 1 {
            return Err(usage("only one input can be standard input"));
        }
        rayon::ThreadPoolBuilder::new()
            .num_threads(common.threads.map_or(0, usize::from))
            .build_global()
            .context("cannot start threads")?;
        let bar = Bar::start(!(common.quiet || piped > 0 && io::stdin().is_terminal()));
        Ok(Self { common, destination, bar, started })
    }

    /// Prints warnings, and notes too unless the user wants quiet.
    fn tell(&self, scenes: &Scenes, remarks: &[Remark]) {
        for Remark { role, note, .. } in remarks {
            if note.is_warning() || !self.common.quiet {
                let label = if note.is_warning() { "warning" } else { "note" };
                self.print(&format!("{label}: {}: {note}", scenes.name(*role)));
            }
        }
    }

    /// Prints a line on standard error, which `--quiet` does not hide.
    pub(crate) fn print(&self, line: &str) {
        self.bar.print(line);
    }

    /// Whether the result goes to a file, which leaves standard output free.
    pub(crate) fn writes_file(&self) -> bool {
        self.destination.path.is_some()
    }

    /// Writes the result, and then one line about it on standard error.
    pub(crate) fn write(&self, outcome: Outcome<'_>) -> Result<()> {
        let outcome = match &self.common.output_layer {
            Some(name) => outcome.with_layer_name(name),
            None => outcome,
        };
        let (written, summary) =
            rayon::join(|| self.destination.write(&outcome), || outcome.summary());
        written?;
        self.common.say(&format!("{summary}, {:.2} s", self.started.elapsed().as_secs_f64()));
        Ok(())
    }
}

fn read_inputs(request: &dyn Request) -> Result<Inputs> {
    let (common, sides, mut reader) = (request.common(), request.sides(), request.reader());
    let reading = &common.reading;
    // With two layers, a field is kept of whichever has it.
    if sides.to.is_some() {
        reader = reader.allow_missing_fields();
    }
    let mut inputs = Inputs::new(read(&reader, &common.input)?);
    for (role, side) in sides.all() {
        let mut reader = reading.beside(role, side);
        if sides.have_same_crs {
            reader = reader.same_crs();
        }
        if role == Role::Targets {
            reader = reading.of_sites(reader).allow_missing_fields();
        }
        inputs = inputs.with(role, read(&reader, side.path)?);
    }
    Ok(inputs)
}

fn read(reader: &Reader, path: &Path) -> Result<RawLayer> {
    if !is_dash(path) {
        return Ok(reader.raw_from_path(path)?);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(reader.raw_from_bytes("standard input", &bytes)?)
}
