//! What needs Python: shapely, libpysal and momepy as peers, and our own package. `BENCH_PYTHON` names the interpreter.

use std::path::Path;
use std::process::Command;

use benches::{city, grid, sites};
use beta_skeleton::{Rule, Skeleton};

use crate::graph::time;
use crate::measure::{MILLION, figure, row, seconds};
use crate::shapes::{BUILDINGS, write_wkt};

/// What a script prints for some files, unless there is no interpreter.
pub(crate) fn output(script: &str, arguments: &[&Path]) -> Option<String> {
    // Dask's workers import the script again, so it has to be a file.
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/bin/large").join(script);
    let mut python = Command::new(std::env::var_os("BENCH_PYTHON")?);
    let done = python.arg(script).args(arguments).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    Some(String::from_utf8_lossy(&done.stdout).trim().to_owned())
}

pub(crate) fn contacts() {
    let (sites, file) = (city(BUILDINGS), tempfile::NamedTempFile::new().unwrap());
    write_wkt(file.path(), &sites);
    let Some(text) = output("contacts.py", &[file.path()]) else { return };
    let (count, peer) = text.split_once(' ').unwrap();
    let contacts = || Skeleton::new(Rule::gabriel()).max_distance(0.0).compute(&sites).unwrap();
    assert_eq!(contacts().edges().len().to_string(), count);
    let work = "Contacts of a city of 200,000 buildings, with the index";
    row(work, seconds(2, contacts), ("shapely's `STRtree.query`, without", peer.parse().unwrap()));
}

/// Prints the rows of a script, whose lines each have a work, our seconds, a peer and its seconds, or
/// else a work and a figure, with tabs between.
pub(crate) fn rows(script: &str, arguments: &[&Path]) {
    for line in output(script, arguments).unwrap_or_default().lines() {
        match line.split('\t').collect::<Vec<_>>()[..] {
            [work, ours, peer, other] => {
                row(work, ours.parse().unwrap(), (peer, other.parse().unwrap()))
            }
            [work, value] => figure(work, value),
            _ => panic!("{line:?} is no row"),
        }
    }
}

pub(crate) fn contiguity() {
    let file = tempfile::NamedTempFile::new().unwrap();
    write_wkt(file.path(), &city(BUILDINGS));
    rows("contiguity.py", &[file.path()]);
}

/// `BENCH_BASELINE` names the build of the command that Dask is compared with.
pub(crate) fn on_dask() {
    let Some(command) = std::env::var_os("BENCH_BASELINE") else {
        return eprintln!("Skipped: BENCH_BASELINE names no command to compare with.");
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    write_wkt(file.path(), &city(2 * BUILDINGS));
    rows("on_dask.py", &[file.path(), Path::new(&command)]);
}

pub(crate) fn country() {
    let file = tempfile::NamedTempFile::new().unwrap();
    write_wkt(file.path(), &city(BUILDINGS));
    rows("country.py", &[file.path()]);
}

pub(crate) fn package() {
    let (segments, file) = (grid(MILLION), tempfile::NamedTempFile::new().unwrap());
    let numbers = segments.iter().flat_map(|segment| segment.ends()).flat_map(<[f64; 2]>::from);
    std::fs::write(&file, numbers.flat_map(f64::to_ne_bytes).collect::<Vec<u8>>()).unwrap();
    let Some(ours) = output("call.py", &[file.path()]) else { return };
    let engine = time(&sites(segments), Rule::gabriel());
    row("Gabriel of 1e6 grid segments as an array", ours.parse().unwrap(), ("The engine", engine));
}
