//! Running the command.

use std::io::{Seek, Write};
use std::process::Command;

pub(crate) const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The exit code, standard output and standard error of a run in the workspace's root.
pub(crate) fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    stdin.rewind().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_beta-skeleton"));
    let done = command.args(arguments).current_dir(ROOT).stdin(stdin).output().unwrap();
    (
        done.status.code().unwrap(),
        String::from_utf8(done.stdout).unwrap(),
        String::from_utf8(done.stderr).unwrap(),
    )
}

/// The standard output of a run that succeeds. `line` is split at spaces.
pub(crate) fn output(line: &str, input: &str) -> String {
    let (code, stdout, stderr) = run(&line.split_whitespace().collect::<Vec<_>>(), input);
    assert_eq!(code, 0, "{line}: {stderr}");
    stdout
}
