//! The default engine against its peers and against itself.

use std::io::Write;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use benches::{CLIFFS, LATTICES, city, grid, sites, uniform};
use beta_skeleton::{Rule, Shape, Site};
use seg_io::{Layer, Reader};
use spade::Triangulation;

use crate::boost;
use crate::measure::{MILLION, Target, faster_than_boost, peak_bytes, row, seconds, slower_than};

const PRESETS: [(&str, Rule); 2] =
    [("Gabriel", Rule::gabriel()), ("RNG", Rule::relative_neighbourhood())];

/// The times of the two presets on a million grid segments.
static GRID: LazyLock<[f64; 2]> = LazyLock::new(|| {
    let sites = sites(grid(MILLION));
    PRESETS.map(|(_, rule)| time(&sites, rule))
});

fn time(sites: &[Site], rule: Rule) -> f64 {
    seconds(2, || beta_skeleton::graph(sites, rule).unwrap())
}

fn rule(beta: f64, shape: Shape) -> Rule {
    Rule::new(beta, shape).unwrap()
}

pub(crate) fn grid_segments() {
    let (sites, [gabriel, rng]) = (sites(grid(MILLION)), *GRID);
    for (name, own) in [
        ("Gabriel", gabriel),
        ("RNG", rng),
        ("Circle β = 1.5", time(&sites, rule(1.5, Shape::Circle))),
    ] {
        faster_than_boost(&format!("{name} of 1e6 grid segments"), own, 18.0);
    }
    for (beta, times) in [(8.0, 3.0), (0.5, 6.0)] {
        slower_than(
            &format!("Lune β = {beta}, against Gabriel"),
            time(&sites, rule(beta, Shape::Lune)),
            gabriel,
            times,
        );
    }
    let alone = seconds(1, || beta_skeleton::graph(&sites, Rule::gabriel()).unwrap());
    row(
        "Two threads against one",
        &format!("{gabriel:.2} s against {alone:.2} s"),
        alone / gabriel,
        Target::AtLeast(1.8),
    );
    slower_than("The whole command, against the engine", command(&sites), gabriel, 2.0);
}

/// The time of the command built beside this program, from a WKT file to a CSV file.
fn command(sites: &[Site]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let mut file =
        std::io::BufWriter::new(std::fs::File::create(folder.path().join("grid.wkt")).unwrap());
    for [a, b] in sites.iter().map(|site| site.segments()[0].ends()) {
        writeln!(file, "LINESTRING ({} {}, {} {})", a.x(), a.y(), b.x(), b.y()).unwrap();
    }
    file.flush().unwrap();
    seconds(1, || {
        let mut command =
            Command::new(std::env::current_exe().unwrap().with_file_name("beta-skeleton"));
        command
            .args("graph grid.wkt -o grid.csv --quiet --threads 2".split(' '))
            .current_dir(folder.path());
        assert!(command.status().unwrap().success());
    })
}

/// The package in the interpreter that `BENCH_PYTHON` names, if it names one.
pub(crate) fn python() {
    let Some(python) = std::env::var_os("BENCH_PYTHON") else { return };
    let (segments, file) = (grid(MILLION), tempfile::NamedTempFile::new().unwrap());
    let numbers = segments.iter().flat_map(|segment| segment.ends()).flat_map(<[f64; 2]>::from);
    std::fs::write(&file, numbers.flat_map(f64::to_ne_bytes).collect::<Vec<u8>>()).unwrap();
    let engine = time(&sites(segments), Rule::gabriel());
    let done = Command::new(python)
        .args(["-c", include_str!("call.py")])
        .arg(file.path())
        .output()
        .unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    let own = String::from_utf8_lossy(&done.stdout).trim().parse().unwrap();
    slower_than("Gabriel of 1e6 grid segments as an array, against the engine", own, engine, 1.2);
}

pub(crate) fn points() {
    let points = uniform(MILLION);
    let for_spade: Vec<_> =
        points.iter().map(|point| spade::Point2::new(point.x(), point.y())).collect();
    let peer =
        seconds(1, || spade::DelaunayTriangulation::<_>::bulk_load(for_spade.clone()).unwrap());
    let sites = sites(points);
    let times = PRESETS.map(|(name, rule)| (name, time(&sites, rule)));
    for (name, own) in times {
        slower_than(&format!("{name} of 1e6 uniform points, against `spade`"), own, peer, 1.25);
    }
    slower_than(
        "β = 0.5 of them, against Gabriel",
        time(&sites, rule(0.5, Shape::Lune)),
        times[0].1,
        8.0,
    );
}

/// A row for the time for a segment, against the grid's.
fn per_segment(name: &str, sites: &[Site], rule: Rule, grid: f64, times: f64) {
    let own = time(sites, rule) * 1e6
        / sites.iter().map(|site| site.segments().len()).sum::<usize>() as f64;
    row(
        name,
        &format!("{own:.1} µs a segment against {grid:.1} µs"),
        own / grid,
        Target::AtMost(times),
    );
}

/// The names and layers of the WKT files above 5,000 segments in the folder that `BENCH_DATA` names.
fn data_files() -> impl Iterator<Item = (String, Layer)> {
    let folder = std::env::var_os("BENCH_DATA").and_then(|folder| std::fs::read_dir(folder).ok());
    let mut paths: Vec<_> =
        folder.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "wkt"));
    paths.sort();
    let read = |path: PathBuf| {
        (
            path.file_name().unwrap().to_string_lossy().into_owned(),
            Reader::new().read_path(&path).unwrap(),
        )
    };
    paths.into_iter().map(read).filter(|(_, layer)| layer.segment_count() > 5000)
}

/// A generated city, and then the map data.
pub(crate) fn shapes() {
    let rows = |name: &str, sites: &[Site]| {
        let peer = boost::diagram_seconds(&boost::noded(sites));
        for (preset, rule) in PRESETS {
            let own = time(sites, rule);
            let measured = format!("{own:.3} s; `boostvoronoi` {peer:.2} s");
            row(&format!("{preset} of {name}"), &measured, peer / own, Target::AtLeast(12.0));
        }
    };
    rows("a city of 200,000 buildings", &city(200_000));
    data_files().for_each(|(name, layer)| rows(&format!("`{name}`"), layer.sites()));
}

pub(crate) fn spectrum() {
    let rows = |name: &str, sites: &[Site], target: Target| {
        let gabriel = time(sites, Rule::gabriel());
        for shape in [Shape::Lune, Shape::Circle] {
            let own = seconds(2, || beta_skeleton::spectrum(sites, rule(1.0, shape)).unwrap());
            row(
                &format!("{shape:?} spectrum of {name}, against Gabriel"),
                &format!("{own:.2} s against {gabriel:.3} s"),
                own / gabriel,
                target,
            );
        }
    };
    rows("1e5 grid segments", &sites(grid(MILLION / 10)), Target::AtMost(10.0));
    data_files().for_each(|(name, layer)| rows(&format!("`{name}`"), layer.sites(), Target::None));
}

pub(crate) fn lattices() {
    for (name, make) in LATTICES {
        let sites = make(MILLION);
        for (boundary, rule) in [("Closed", Rule::gabriel()), ("Open", Rule::gabriel().open())] {
            per_segment(&format!("{boundary} Gabriel, {name}"), &sites, rule, GRID[0], 5.0);
        }
    }
}

pub(crate) fn cliffs() {
    for (name, make) in CLIFFS {
        let [small, large] = [MILLION / 10, MILLION].map(make);
        for (preset, rule) in PRESETS {
            slower_than(
                &format!("{preset}, {name}: 1e6 against 1e5"),
                time(&large, rule),
                time(&small, rule),
                15.0,
            );
        }
    }
    let [small, large] =
        [MILLION / 10, MILLION].map(|count| time(&sites(grid(count)), rule(0.5, Shape::Lune)));
    slower_than("β = 0.5, grid: 1e6 against 1e5", large, small, 15.0);
}

pub(crate) fn huge() {
    let sites = sites(grid(10 * MILLION));
    for ((preset, rule), grid) in PRESETS.into_iter().zip(*GRID) {
        slower_than(&format!("{preset}, grid: 1e7 against 1e6"), time(&sites, rule), grid, 15.0);
    }
    let bytes = peak_bytes("graph") / 1e7;
    row(
        "Peak memory of Gabriel of 1e7, input included, in bytes a segment",
        &format!("{:.2} GB", bytes / 100.0),
        bytes,
        Target::AtMost(400.0),
    );
}

pub(crate) fn gabriel_of_ten_million() {
    beta_skeleton::graph(&sites(grid(10 * MILLION)), Rule::gabriel()).unwrap();
}
