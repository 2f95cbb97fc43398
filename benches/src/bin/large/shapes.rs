//! The default engine on what users have: buildings and streets.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use benches::city;
use beta_skeleton::{Rule, Site, Skeleton};
use seg_io::{Layer, Reader};

use crate::boost;
use crate::command::Input;
use crate::graph::{PRESETS, time};
use crate::measure::{MILLION, figure, peak_bytes, row, seconds};

/// The buildings of the city that peers are given.
pub(crate) const BUILDINGS: usize = 200_000;

/// The names and layers of the WKT files above 50,000 segments in the folder that `BENCH_DATA` names.
pub(crate) fn data_files() -> impl Iterator<Item = (String, Layer)> {
    data_files_of(|segments| segments > 50_000)
}

/// The names and layers of the WKT files in the folder that `BENCH_DATA` names, whose number of segments suits.
pub(crate) fn data_files_of(suits: fn(usize) -> bool) -> impl Iterator<Item = (String, Layer)> {
    let folder = std::env::var_os("BENCH_DATA").and_then(|folder| std::fs::read_dir(folder).ok());
    let mut paths: Vec<_> =
        folder.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "wkt"));
    paths.sort();
    let read = |path: PathBuf| {
        (
            format!("`{}`", path.file_name().unwrap().to_string_lossy()),
            Reader::new().read_path(&path).unwrap(),
        )
    };
    paths.into_iter().map(read).filter(move |(_, layer)| suits(layer.segment_count()))
}

/// The path of a file in the folder that `BENCH_DATA` names, if it is there.
pub(crate) fn data_path(name: &str) -> Option<PathBuf> {
    Some(Path::new(&std::env::var_os("BENCH_DATA")?).join(name)).filter(|path| path.exists())
}

/// A generated city, and then the map data.
pub(crate) fn against_boost() {
    let rows = |name: &str, sites: &[Site]| {
        let peer = boost::diagram(&boost::noded(sites));
        for (preset, rule) in PRESETS {
            row(&format!("{preset} of {name}"), time(sites, rule), peer);
        }
    };
    rows("a city of 200,000 buildings", &city(BUILDINGS));
    data_files().for_each(|(name, layer)| rows(&name, layer.sites()));
}

pub(crate) fn large_city() {
    let sites = city(MILLION);
    let gabriel = time(&sites, Rule::gabriel());
    row(
        "Gabriel of 1e6 buildings",
        gabriel,
        ("200,000", time(&sites[..BUILDINGS], Rule::gabriel())),
    );
    let command = Input::of_sites(&sites).time("graph -o edges.csv", 2);
    row("The command, from file to file", command, ("The engine", gabriel));
    let segments: usize = sites.iter().map(|site| site.segments().len()).sum();
    let bytes = peak_bytes("city") / segments as f64;
    figure("The engine's peak memory, input included", &format!("{bytes:.0} bytes a segment"));
}

/// The city, of which every third building is taken for the further layer.
pub(crate) fn layers() {
    let (mut sites, mut others) = (Vec::new(), Vec::new());
    for (position, site) in city(BUILDINGS).into_iter().enumerate() {
        if position % 3 == 0 { others.push(site) } else { sites.push(site) }
    }
    let (count, skeleton) = (sites.len(), Skeleton::new(Rule::gabriel()));
    sites.extend(others);
    let whole = ("The graph of both", time(&sites, Rule::gabriel()));
    let jobs = [
        ("barriers", skeleton.clone().barriers_from(count)),
        ("targets", skeleton.targets_from(count)),
    ];
    for (name, job) in jobs {
        row(
            &format!("Gabriel of the city, with a third as {name}"),
            seconds(2, || job.compute(&sites).unwrap()),
            whole,
        );
    }
}

pub(crate) fn gabriel_of_a_million() {
    beta_skeleton::graph(&city(MILLION), Rule::gabriel()).unwrap();
}

/// Writes sites that are each one path or one ring.
pub(crate) fn write_wkt(path: &Path, sites: &[Site]) {
    let mut file = BufWriter::new(std::fs::File::create(path).unwrap());
    for site in sites {
        let ends = site.segments().iter().map(|segment| segment.end());
        let vertices = [site.segments()[0].start()].into_iter().chain(ends);
        let text = vertices
            .map(|vertex| format!("{} {}", vertex.x(), vertex.y()))
            .collect::<Vec<_>>()
            .join(", ");
        match site.polygons().len() {
            0 => writeln!(file, "LINESTRING ({text})").unwrap(),
            _ => writeln!(file, "POLYGON (({text}))").unwrap(),
        }
    }
    file.flush().unwrap();
}
