//! The table of `docs/performance.md`: each job as users run it, beside the fastest peer that we know.

use std::path::{Path, PathBuf};

use benches::{city, sites, uniform};
use seg_io::Reader;

use crate::command::{Input, quicker_diagram};
use crate::cpp::Peer;
use crate::measure::{MILLION, time};
use crate::python::output;
use crate::shapes::data_path;

pub(crate) const HEAD: &str = "| Job | Input | Our time | Peer | Peer's time | Peer's ÷ ours | Our memory | Our time on two threads |\n|---|---|---|---|---|---|---|---|";

/// The jobs that are set beside a Voronoi diagram of the buildings.
const BESIDE_DIAGRAM: [&str; 7] = [
    "graph",
    "graph --rng",
    "graph --mst",
    "graph --beta 0 --max-distance 20",
    "spectrum",
    "delaunay",
    "voronoi",
];

pub(crate) fn run() {
    let compiled = Peer::compile("diagram.cpp");
    for (name, file, jobs) in [
        ("Monaco", "monaco_buildings.wkt", &BESIDE_DIAGRAM[..]),
        ("Liège", "liege_streets.wkt", &["graph"]),
        ("Faults", "world_faults.wkt", &["graph"]),
        ("Terrain", "finland_terrain.wkt", &["graph"]),
    ] {
        let Some(path) = data_path(file) else { continue };
        let layer = Reader::new().read_path(&path).unwrap();
        let diagram = compiled.as_ref().map(|peer| quicker_diagram(peer, layer.sites()));
        for job in jobs {
            let peer = diagram.map(|(library, seconds)| (format!("{library}'s diagram"), seconds));
            row(job, job, name, &Input::of_file(path.clone()), peer);
        }
    }
    if let Some(path) = data_path("monaco_buildings.wkt") {
        beside_python(path);
    }
    if let Some(path) = data_path("finland_terrain.wkt") {
        let peer = python_peer("pygeoops", "centrelines.py", &[&path]);
        row("centreline", "centreline", "Terrain", &Input::of_file(path), peer);
    }
    if let Some(path) = data_path("corridor_tracks.csv") {
        row("moving", "moving --id id --time frame", "Corridor", &Input::of_file(path), None);
    }
    row("graph", "graph", "A million buildings", &Input::of_sites(&city(MILLION)), None);
    row("graph", "graph", "A million points", &Input::of_sites(&sites(uniform(MILLION))), None);
}

/// The jobs on Monaco's buildings whose peers are Python packages.
fn beside_python(path: PathBuf) {
    let input = Input::of_file(path.clone());
    let peer = python_peer("libpysal", "peers.py", &["contiguity".as_ref(), &path]);
    row("contiguity", "contiguity", "Monaco", &input, peer);
    let peer = python_peer("SedonaDB", "near.py", &["nearest".as_ref(), &path, "8".as_ref()]);
    row("nearest -k 8", "nearest -k 8", "Monaco", &input, peer);
    let peer = python_peer("shapely", "near.py", &["within".as_ref(), &path, "50".as_ref()]);
    row("within --distance 50", "within --distance 50", "Monaco", &input, peer);

    // The script leaves the buildings and the limit that momepy was given in this folder.
    let folder = tempfile::tempdir().unwrap();
    if let Some(peer) =
        python_peer("momepy", "peers.py", &["tessellation".as_ref(), &path, folder.path()])
    {
        let job = format!("tessellation --limit {}", folder.path().join("limit.wkt").display());
        let input = Input::of_file(folder.path().join("buildings.wkt"));
        row("tessellation --limit", &job, "Monaco, cleaned", &input, Some(peer));
    }
}

/// A peer's name, and the seconds that its script prints last.
fn python_peer(name: &str, script: &str, arguments: &[&Path]) -> Option<(String, f64)> {
    let text = output(script, arguments)?;
    Some((name.to_owned(), text.split(' ').next_back()?.parse().unwrap()))
}

fn row(label: &str, job: &str, name: &str, input: &Input, peer: Option<(String, f64)>) {
    let job = format!("{job} -o result.csv");
    let [one, two] = [1, 2].map(|threads| input.time(&job, threads));
    let comparison = match peer {
        Some((peer, seconds)) => format!("{peer} | {} | {:.1}", time(seconds), seconds / one),
        None => " | |".to_owned(),
    };
    let megabytes = input.peak_bytes(&job) / 1e6;
    println!(
        "| `{label}` | {name} | {} | {comparison} | {megabytes:.0} MB | {} |",
        time(one),
        time(two)
    );
}
