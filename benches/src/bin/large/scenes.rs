//! Many small scenes in one call, and one small scene in many calls.

use std::fmt::Write;
use std::io;

use beta_skeleton::{Point, Rule, Site};
use beta_skeleton_layers::{Control, Inputs, Job};
use seg_io::{Format, Reader};

use crate::measure::{figure, peak_bytes, row, seconds};

const SCENES: usize = 10_000;
const POINTS: usize = 50;

/// A table of random points, whose scenes lie on one another. Its numbers can be metres or degrees.
fn table() -> String {
    let (mut rng, mut text) = (fastrand::Rng::with_seed(1), "frame,x,y\n".to_owned());
    for row in 0..SCENES * POINTS {
        writeln!(text, "{},{:.7},{:.7}", row / POINTS, 24.0 + rng.f64(), 60.0 + rng.f64()).unwrap();
    }
    text
}

/// From the table to a CSV of the result.
fn run_job(table: &str, reader: &Reader, job: &Job) {
    let sites = reader.raw_from_bytes("points.csv", table.as_bytes()).unwrap();
    let scenes = Inputs::new(sites).into_scenes().unwrap();
    job.run(&scenes, &Control::new()).unwrap().write(&mut io::sink(), Format::Csv).unwrap();
}

pub(crate) fn gabriel_of_one() {
    run_job(&table(), &Reader::new().planar(), &Job::Graph(Default::default()));
}

pub(crate) fn gabriel_of_many() {
    run_job(&table(), &Reader::new().planar().by("frame"), &Job::Graph(Default::default()));
}

pub(crate) fn run() {
    let (table, planar) = (table(), Reader::new().planar());
    for (name, reader, job) in [
        ("Gabriel graphs", &planar, Job::Graph(Default::default())),
        ("Gabriel graphs in degrees", &Reader::new().lon_lat(), Job::Graph(Default::default())),
        ("Spectra", &planar, Job::Spectrum(Default::default())),
        ("Contiguity", &planar, Job::Contiguity(Default::default())),
        ("Triangulations", &planar, Job::Delaunay(Default::default())),
        ("Voronoi cells", &planar, Job::Voronoi(Default::default())),
    ] {
        let [one, many] = [reader.clone(), reader.clone().by("frame")]
            .map(|reader| seconds(2, || run_job(&table, &reader, &job)));
        row(&format!("{name} of 10,000 scenes"), many, ("One scene of them all", one));
    }
    let [one, many] = ["one-scene", "many-scenes"].map(peak_bytes);
    figure(
        "Peak memory of those Gabriel graphs",
        &format!("{:.2} times that of one scene", many / one),
    );

    let sites = [0.0, 1.0].map(|x| Site::from(Point::clamped(x, 0.0)));
    let calls =
        || (0..10_000).for_each(|_| _ = beta_skeleton::graph(&sites, Rule::gabriel()).unwrap());
    let from_plain_thread = || std::thread::scope(|scope| scope.spawn(calls).join().unwrap());
    let name = "10,000 graphs of two points, from a thread outside the pool";
    row(name, seconds(2, from_plain_thread), ("From one inside", seconds(2, calls)));
}
