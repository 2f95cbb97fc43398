//! Tessellations: the whole command beside the Gabriel graph, its memory, and Python beside momepy.

use std::path::Path;

use benches::city_with_streets;
use beta_skeleton::Site;
use beta_skeleton_layers::{Control, Job, Role, Scenes, TessellationOptions};
use seg_io::{Format, Layer};

use crate::command::Input;
use crate::measure::{figure, peak_bytes, row};
use crate::python;
use crate::shapes::{BUILDINGS, data_path, write_wkt};

const BUFFER: f64 = 20.0;

pub(crate) fn run() {
    if let Some(path) = data_path("monaco_buildings.wkt") {
        let input = Input::of_file(path);
        row(
            "`tessellation` of Monaco",
            input.time("tessellation -o cells.csv", 1),
            input.unit_of_time(),
        );
    }
    let (buildings, streets) = city_with_streets(BUILDINGS);
    let (input, file) =
        (Input::of_sites(&buildings), tempfile::Builder::new().suffix(".wkt").tempfile().unwrap());
    write_wkt(file.path(), &streets);
    let unit = input.unit_of_time();
    row("`tessellation` of the large city", input.time("tessellation -o cells.csv", 1), unit);
    let job =
        format!("tessellation --buffer {BUFFER} --barriers {} -o cells.csv", file.path().display());
    row("The large city with a buffer and its streets", input.time(&job, 1), unit);

    let segments: usize = buildings.iter().map(|building| building.segments().len()).sum();
    for (name, workload) in
        [("alone", "cells"), ("with a buffer and its streets", "enclosed-cells")]
    {
        let bytes = peak_bytes(workload) / segments as f64;
        figure(
            &format!("Peak memory for the large city {name}"),
            &format!("{bytes:.0} bytes a segment"),
        );
    }

    if let Some(folder) = std::env::var_os("BENCH_DATA") {
        python::rows("tessellation.py", &[Path::new(&folder)]);
    }
}

/// Writes the cells of the large city, if asked with a buffer and its streets.
pub(crate) fn write_cells(is_enclosed: bool) {
    let (buildings, streets): (Vec<Site>, Vec<Site>) = city_with_streets(BUILDINGS);
    let (mut scenes, mut options) =
        (Scenes::of_layer(Layer::from(buildings)), TessellationOptions::default());
    if is_enclosed {
        scenes = scenes.with_layer(Role::Barriers, Layer::from(streets));
        options.buffer = Some(BUFFER);
    }
    let job = Job::Tessellation(options);
    job.run(&scenes, &Control::new()).unwrap().write(&mut std::io::sink(), Format::Csv).unwrap();
}
