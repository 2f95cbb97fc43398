//! The `beta-skeleton` command. It parses flags and presents results. The jobs are those of `beta-skeleton-layers`.

mod args;
mod command_line;
mod destination;
mod jobs;
mod overwriting;
mod session;
mod terminal;
mod usage;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use jobs::Cli;

fn main() -> ExitCode {
    let mut definition = Cli::command();
    let matches = definition.get_matches_mut();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let error = match cli.command.run(&command_line::pieces(&definition, &matches)) {
        Ok(code) => return code,
        Err(error) => error,
    };
    if usage::is_mistake(&error) {
        // The subcommand prints the error, so that the usage line under it is the subcommand's.
        let subcommand =
            matches.subcommand_name().and_then(|name| definition.find_subcommand(name));
        let mut command = subcommand.unwrap_or(&definition).clone();
        command.error(clap::error::ErrorKind::ValueValidation, error).exit();
    }
    // A reader such as `head` has all that it wants.
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::FAILURE
}
