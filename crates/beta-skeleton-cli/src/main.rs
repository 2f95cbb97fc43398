//! The `beta-skeleton` command.

mod args;
mod contiguity;
mod delaunay;
mod destination;
mod edges;
mod explain;
mod generators;
mod graph;
mod job;
mod spectrum;
mod terminal;
mod tessellation;
mod voronoi;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};

fn main() -> ExitCode {
    let error = match run(&Cli::parse().command) {
        Ok(code) => return code,
        Err(error) => error,
    };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    }
    // A reader such as `head` has all that it wants.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::FAILURE
}

fn run(command: &Command) -> anyhow::Result<ExitCode> {
    let done = match command {
        Command::Generators(args) => return generators::run(args),
        Command::Graph(args) => graph::run(args),
        Command::Spectrum(args) => spectrum::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Contiguity(args) => contiguity::run(args),
        Command::Tessellation(args) => tessellation::run(args),
        Command::Voronoi(args) => voronoi::run(args),
        Command::Delaunay(args) => delaunay::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "beta-skeleton", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
    };
    done.map(|()| ExitCode::SUCCESS)
}
