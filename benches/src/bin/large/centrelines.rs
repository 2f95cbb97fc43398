//! Centrelines on one thread: beside pygeoops, and how one polygon's time and memory grow.

use std::f64::consts::TAU;

use beta_skeleton::{Point, Site};
use beta_skeleton_layers::{CentrelineOptions, Control, Job, Scenes};
use seg_io::{Layer, Reader};

use crate::measure::{MILLION, figure, peak_bytes, row, seconds};
use crate::python::output;
use crate::shapes::data_path;

pub(crate) fn run() {
    for name in ["europe_lakes.wkt", "america_lakes.wkt", "finland_terrain.wkt"] {
        let Some(path) = data_path(name) else { continue };
        let Some(peer) = output("centrelines.py", &[&path]) else { continue };
        let scenes = Scenes::of_layer(Reader::new().read_path(&path).unwrap());
        let peer = ("`pygeoops.centerline`", peer.parse().unwrap());
        row(&format!("Centrelines of `{name}`"), seconds(1, || branch_count(&scenes)), peer);
    }

    let [small, large] = [MILLION / 10, MILLION].map(|count| {
        let scenes = Scenes::of_layer(lake(count));
        seconds(1, || branch_count(&scenes))
    });
    row("The centreline of a lake of 1e6 vertices", large, ("A lake of 1e5", small));
    let bytes = peak_bytes("centreline") / MILLION as f64;
    figure("Peak memory of that centreline", &format!("{bytes:.0} bytes a vertex"));
}

pub(crate) fn of_large_lake() {
    assert!(branch_count(&Scenes::of_layer(lake(MILLION))) > 0);
}

fn branch_count(scenes: &Scenes) -> usize {
    let job = Job::Centreline(CentrelineOptions::default());
    job.run(scenes, &Control::new()).unwrap().rows()[0].len()
}

/// One polygon whose shore has bays of every size, down to its vertices.
fn lake(vertex_count: usize) -> Layer {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut waves = Vec::new();
    let mut count = 3.0_f64;
    while count < vertex_count as f64 / 2.0 {
        waves.push((count, TAU * rng.f64()));
        count = (1.7 * count).ceil();
    }
    let vertex = |step: usize| {
        let angle = TAU * step as f64 / vertex_count as f64;
        let bays: f64 =
            waves.iter().map(|(count, phase)| (count * angle + phase).sin() / count).sum();
        let reach = 1e4 * (1.0 + bays);
        Point::clamped(4e5 + reach * angle.cos(), 6e6 + reach * angle.sin())
    };
    Layer::from(vec![Site::polygon([(0..vertex_count).map(vertex)])])
}
