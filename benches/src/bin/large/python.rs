//! What needs Python: shapely as a peer, and our own package. `BENCH_PYTHON` names the interpreter.

use std::path::Path;
use std::process::Command;

use benches::{city, grid, sites};
use beta_skeleton::{Rule, Skeleton};

use crate::graph::time;
use crate::measure::{MILLION, row, seconds};
use crate::shapes::{BUILDINGS, write_wkt};

/// What a script prints for a file, unless there is no interpreter.
fn output(script: &str, file: &Path) -> Option<String> {
    let done = Command::new(std::env::var_os("BENCH_PYTHON")?)
        .args(["-c", script])
        .arg(file)
        .output()
        .unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    Some(String::from_utf8_lossy(&done.stdout).trim().to_owned())
}

pub(crate) fn contacts() {
    let (sites, file) = (city(BUILDINGS), tempfile::NamedTempFile::new().unwrap());
    write_wkt(file.path(), &sites);
    let Some(text) = output(include_str!("contacts.py"), file.path()) else { return };
    let (count, peer) = text.split_once(' ').unwrap();
    let contacts = || Skeleton::new(Rule::gabriel()).max_distance(0.0).compute(&sites).unwrap();
    assert_eq!(contacts().edges().len().to_string(), count);
    let work = "Contacts of a city of 200,000 buildings, with the index";
    row(work, seconds(2, contacts), ("shapely's `STRtree.query`, without", peer.parse().unwrap()));
}

pub(crate) fn package() {
    let (segments, file) = (grid(MILLION), tempfile::NamedTempFile::new().unwrap());
    let numbers = segments.iter().flat_map(|segment| segment.ends()).flat_map(<[f64; 2]>::from);
    std::fs::write(&file, numbers.flat_map(f64::to_ne_bytes).collect::<Vec<u8>>()).unwrap();
    let Some(own) = output(include_str!("call.py"), file.path()) else { return };
    let engine = time(&sites(segments), Rule::gabriel());
    row("Gabriel of 1e6 grid segments as an array", own.parse().unwrap(), ("The engine", engine));
}
