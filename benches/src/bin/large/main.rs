//! The large benchmarks, with the peers measured in the same run. The group `jobs` is the table of `docs/performance.md`.
//!
//! Arguments name the groups to run; without any, all are run.

mod arrangement;
mod boost;
mod centrelines;
mod command;
mod cpp;
mod crates;
mod ends;
mod graph;
mod jobs;
mod measure;
mod moving;
mod near;
mod paper;
mod python;
mod scenes;
mod shapes;
mod tessellation;
mod voronoi;

const GROUPS: &[(&str, fn())] = &[
    ("jobs", jobs::run),
    ("command", command::against_cpp),
    ("rules", command::other_rules),
    ("moving", moving::run),
    ("near", near::run),
    ("centrelines", centrelines::run),
    ("shapes", shapes::against_boost),
    ("city", shapes::large_city),
    ("contacts", python::contacts),
    ("grid", graph::grid_segments),
    ("points", graph::points),
    ("lattices", graph::lattices),
    ("cliffs", graph::cliffs),
    ("huge", graph::huge),
    ("spectrum", graph::spectrum),
    ("layers", shapes::layers),
    ("scenes", scenes::run),
    ("contiguity", python::contiguity),
    ("tessellation", tessellation::run),
    ("dask", python::on_dask),
    ("country", python::country),
    ("ends", ends::run),
    ("python", python::package),
    ("voronoi", voronoi::run),
    ("crates", crates::run),
    ("paper", paper::run),
    ("arrangement", arrangement::run),
];

fn main() -> Result<(), String> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    match wanted.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [measure::MEMORY_FLAG, "voronoi"] => measure::print_peak(voronoi::order_one),
        [measure::MEMORY_FLAG, "features"] => measure::print_peak(crates::features_of_buildings),
        [measure::MEMORY_FLAG, "graph"] => measure::print_peak(graph::gabriel_of_ten_million),
        [measure::MEMORY_FLAG, "city"] => measure::print_peak(shapes::gabriel_of_a_million),
        [measure::MEMORY_FLAG, "one-scene"] => measure::print_peak(scenes::gabriel_of_one),
        [measure::MEMORY_FLAG, "many-scenes"] => measure::print_peak(scenes::gabriel_of_many),
        [measure::MEMORY_FLAG, "city-graph"] => {
            measure::print_peak(|| _ = near::rows_of_city("graph"))
        }
        [measure::MEMORY_FLAG, "city-nearest"] => {
            measure::print_peak(|| _ = near::rows_of_city("nearest"))
        }
        [measure::MEMORY_FLAG, "city-within"] => {
            measure::print_peak(|| _ = near::rows_of_city("within"))
        }
        [measure::MEMORY_FLAG, "centreline"] => measure::print_peak(centrelines::of_large_lake),
        [measure::MEMORY_FLAG, "cells"] => measure::print_peak(|| tessellation::write_cells(false)),
        [measure::MEMORY_FLAG, "enclosed-cells"] => {
            measure::print_peak(|| tessellation::write_cells(true))
        }
        [measure::MEMORY_FLAG, "tracks"] => measure::print_peak(moving::meetings_of_fleet),
        ref names => {
            let all: Vec<&str> = GROUPS.iter().map(|group| group.0).collect();
            if let Some(unknown) = names.iter().find(|name| !all.contains(name)) {
                return Err(format!("{unknown} is none of {}", all.join(", ")));
            }
            for (name, run) in
                GROUPS.iter().filter(|group| names.is_empty() || names.contains(&group.0))
            {
                let head = if *name == "jobs" { jobs::HEAD } else { measure::HEAD };
                println!("\n## {name}\n\n{head}");
                run();
            }
        }
    }
    Ok(())
}
