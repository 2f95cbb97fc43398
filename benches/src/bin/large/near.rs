//! The k nearest and distance bands, on one thread.

use std::num::NonZeroUsize;
use std::path::Path;

use benches::city;
use beta_skeleton::{Nearest, Within};
use beta_skeleton_layers::{Control, GraphOptions, Job, NearestOptions, Scenes, WithinOptions};
use seg_io::{Format, Reader};

use crate::command::{BUILDINGS, Input};
use crate::measure::{figure, peak_bytes, row, seconds};
use crate::python::output;
use crate::shapes::{data_path, write_wkt};

const COUNT: NonZeroUsize = NonZeroUsize::new(8).unwrap();

pub(crate) fn run() {
    let input = Input::of_sites(&city(BUILDINGS));
    let ours = input.time(&format!("nearest -k {COUNT} -o edges.csv"), 1);
    row("`nearest -k 8` of a city, the whole command", ours, input.unit_of_time());

    if let Some(path) = data_path("monaco_buildings.wkt") {
        let layer = Reader::new().read_path(&path).unwrap();
        let rows = || Nearest::new(COUNT).compute(layer.sites()).unwrap().all().len();
        let job = ("nearest", COUNT.to_string());
        compare("The 8 nearest in Monaco", &path, rows, "SedonaDB's `ST_KNN`", job);
    }
    for (name, distance) in [("finland_terrain.wkt", 500.0), ("monaco_buildings.wkt", 50.0)] {
        let Some(path) = data_path(name) else { continue };
        let layer = Reader::new().read_path(&path).unwrap();
        let rows = || Within::new(distance).compute(layer.sites()).unwrap().len();
        let (work, peer) =
            (format!("Within {distance} m in `{name}`"), "shapely's `dwithin` and `distance`");
        compare(&work, &path, rows, peer, ("within", distance.to_string()));
    }

    let gabriel = peak_bytes("city-graph");
    for job in ["nearest", "within"] {
        let bytes = (peak_bytes(&format!("city-{job}")) - gabriel) / rows_of_city(job) as f64;
        figure(
            &format!("Peak memory of `{job}` beyond the Gabriel graph's"),
            &format!("{bytes:.0} bytes a row"),
        );
    }
}

/// Reads a city, writes the result of `nearest`, `within` or `graph` as CSV, and gives the number of its rows.
pub(crate) fn rows_of_city(job: &str) -> usize {
    let job = match job {
        "nearest" => {
            let mut options = NearestOptions::default();
            options.k = COUNT.get();
            Job::Nearest(options)
        }
        "within" => {
            let mut options = WithinOptions::default();
            options.distance = 50.0;
            Job::Within(options)
        }
        _ => Job::Graph(GraphOptions::default()),
    };
    let file = tempfile::Builder::new().suffix(".wkt").tempfile().unwrap();
    write_wkt(file.path(), &city(BUILDINGS));
    let scenes = Scenes::of_layer(Reader::new().read_path(file.path()).unwrap());
    let outcome = job.run(&scenes, &Control::new().format(Format::Csv)).unwrap();
    outcome.write(&mut std::io::sink(), Format::Csv).unwrap();
    outcome.rows()[0].len()
}

/// Prints the row for some work that gives its number of rows, beside a job of `near.py` that must give as many.
fn compare(
    work: &str,
    path: &Path,
    rows: impl Fn() -> usize + Sync,
    peer: &str,
    (job, number): (&str, String),
) {
    let Some(text) = output("near.py", &[job.as_ref(), path, number.as_ref()]) else { return };
    let (count, time) = text.split_once(' ').unwrap();
    assert_eq!(rows().to_string(), count);
    row(work, seconds(1, rows), (peer, time.parse().unwrap()));
}
