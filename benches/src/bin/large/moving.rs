//! Moving points: the whole command on one thread.

use std::fmt::Write;
use std::path::Path;

use benches::{sites, uniform};
use beta_skeleton_layers::{Control, Inputs, Job, MovingOptions};
use seg_io::{Format, Reader};

use crate::command::Input;
use crate::measure::{figure, peak_bytes, row};
use crate::shapes::data_path;

/// The columns of the public crowds, and of the generated fleets.
const JOB: &str = "moving --id id --time frame -o meetings.csv";

/// The large fleet: its tracks, the fixes of each, and how far it steps, where tracks are about 1 apart.
const TRACKS: usize = 10_000;
const FIXES: usize = 50;
const STEP: f64 = 0.3;

pub(crate) fn run() {
    for name in ["bottleneck_tracks.csv", "corridor_tracks.csv"] {
        let Some(path) = data_path(name) else { continue };
        let fix_count = std::fs::read_to_string(&path).unwrap().lines().count() - 1;
        let still = Input::of_sites(&sites(uniform(fix_count))).unit_of_time();
        row(&format!("`moving` of `{name}`"), Input::of_file(path).time(JOB, 1), still);
    }

    let folder = tempfile::tempdir().unwrap();
    let [small, large] = [TRACKS / 10, TRACKS].map(|track_count| {
        let path = folder.path().join("fleet.csv");
        std::fs::write(&path, fleet(track_count)).unwrap();
        let seconds = Input::of_file(path.clone()).time(JOB, 1);
        (seconds, track_count * FIXES + count_meetings(&path))
    });
    let name = format!("10,000 tracks that are not in step, with {} fixes and rows", large.1);
    row(&name, large.0, (&format!("1,000 tracks, with {}", small.1), small.0));
    let bytes = peak_bytes("tracks") / large.1 as f64;
    figure(
        "Their peak memory, reading included",
        &format!("{bytes:.0} bytes for each fix and row"),
    );
}

pub(crate) fn meetings_of_fleet() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fleet.csv");
    std::fs::write(&path, fleet(TRACKS)).unwrap();
    count_meetings(&path);
}

fn count_meetings(path: &Path) -> usize {
    let tracks = Reader::new().id("id").time("frame").raw_from_path(path).unwrap();
    let (scenes, job) =
        (Inputs::new(tracks).into_scenes().unwrap(), Job::Moving(MovingOptions::default()));
    let outcome = job.run(&scenes, &Control::new().format(Format::Csv)).unwrap();
    outcome.write(&mut std::io::sink(), Format::Csv).unwrap();
    outcome.rows()[0].len()
}

/// A table of random walks, each with fixes at times of its own.
fn fleet(track_count: usize) -> String {
    let (mut rng, side) = (fastrand::Rng::with_seed(1), (track_count as f64).sqrt());
    let mut table = "id,frame,x,y\n".to_owned();
    for id in 0..track_count {
        let (mut time, mut x, mut y) = (rng.f64(), side * rng.f64(), side * rng.f64());
        for _ in 0..FIXES {
            writeln!(table, "{id},{time:.4},{x:.4},{y:.4}").unwrap();
            time += 0.5 + rng.f64();
            x += STEP * (2.0 * rng.f64() - 1.0);
            y += STEP * (2.0 * rng.f64() - 1.0);
        }
    }
    table
}
