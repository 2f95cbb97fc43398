//! The command that a page offers to copy: the one that made it, but for where the result goes.

use std::borrow::Cow;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

/// The flags that change no row.
const NOT_ABOUT_ROWS: [&str; 5] = ["output", "format", "output_layer", "threads", "quiet"];

/// The flags that `spectrum` has and `graph` has not.
const ONLY_OF_SPECTRUM: [&str; 2] = ["min_beta", "precision"];

/// The command, quoted for a POSIX shell. That of a spectrum is a `graph`, in two pieces with β to go between them.
pub(crate) fn pieces(command: &Command, matches: &ArgMatches) -> Vec<String> {
    let Some((name, matches)) = matches.subcommand() else { return Vec::new() };
    let Some(subcommand) = command.find_subcommand(name) else { return Vec::new() };
    let is_spectrum = name == "spectrum";

    let (mut operands, mut flags) = (String::new(), String::new());
    for argument in subcommand.get_arguments() {
        let id = argument.get_id().as_str();
        let is_left_out =
            NOT_ABOUT_ROWS.contains(&id) || (is_spectrum && ONLY_OF_SPECTRUM.contains(&id));
        if is_left_out || matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        for values in matches.get_raw_occurrences(id).into_iter().flatten() {
            let value = Vec::from_iter(values.map(|value| value.to_string_lossy())).join(",");
            let word = quoted(&value);
            match argument.get_long() {
                None => operands += &format!(" {word}"),
                Some(flag) if !argument.get_action().takes_values() => {
                    flags += &format!(" --{flag}")
                }
                Some(flag) if value.starts_with('-') => flags += &format!(" --{flag}={word}"),
                Some(flag) => flags += &format!(" --{flag} {word}"),
            }
        }
    }

    // An operand that looks like a flag must come last, after `--`.
    let looks_like_flag =
        |word: &str| word.trim_start_matches(['\'', '"']).starts_with('-') && word != "-";
    let (before, after) = if operands.split(' ').any(looks_like_flag) {
        (flags, format!(" --{operands}"))
    } else {
        (operands + &flags, String::new())
    };
    if is_spectrum {
        vec![format!("beta-skeleton graph{before} --beta "), after]
    } else {
        vec![format!("beta-skeleton {name}{before}{after}")]
    }
}

fn quoted(word: &str) -> Cow<'_, str> {
    // Only a zero byte cannot be quoted, and no argument holds one.
    shlex::try_quote(word).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use crate::jobs::Cli;

    fn pieces(words: &[&str]) -> Vec<String> {
        let matches = Cli::command().get_matches_from([&["beta-skeleton"], words].concat());
        super::pieces(&Cli::command(), &matches)
    }

    #[test]
    fn a_spectrum_offers_a_graph_with_its_other_flags() {
        let words = [
            "spectrum",
            "-qo",
            "x.html",
            "old town.shp",
            "--min-beta=0.5",
            "--open",
            "--id",
            "a;b",
        ];
        assert_eq!(
            pieces(&words),
            ["beta-skeleton graph 'old town.shp' --id 'a;b' --open --beta ", ""]
        );
    }

    #[test]
    fn words_that_look_like_flags_stay_values() {
        let words = ["explain", "--format", "html", "--rng", "--", "in.wkt", "-1", "2"];
        assert_eq!(pieces(&words), ["beta-skeleton explain --rng -- in.wkt -1 2"]);
    }
}
