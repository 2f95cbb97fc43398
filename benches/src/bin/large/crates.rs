//! What a Rust program asks of the crates alone: the diagram of features, offsets, point location and single pairs.

use std::f64::consts::TAU;
use std::io::Write;
use std::path::Path;

use benches::{city, grid, point, sites};
use beta_skeleton::{IndexedSites, Pair, Rule};
use seg_io::Reader;
use seg_voronoi::{Builder, Offsets, Site, Ties, Voronoi};

use crate::command::quicker_diagram;
use crate::cpp::Peer;
use crate::measure::{figure, peak_bytes, row, seconds};
use crate::shapes::data_path;

const BUILDINGS: &str = "monaco_buildings.wkt";
const TERRAIN: &str = "finland_terrain.wkt";

/// How far a chord may stray from an arc of an offset, as a part of the offset's distance. That is what shapely's default
/// of 16 chords for a quarter turn comes to.
const PART_OF_DISTANCE: f64 = 0.0012;

/// How many points are located, and how many pairs are decided.
const QUESTIONS: usize = 100_000;

pub(crate) fn run() {
    features();
    let folder = tempfile::tempdir().unwrap();
    let seeded = folder.path().join("polygons_with_holes.wkt");
    std::fs::write(&seeded, polygons_with_holes()).unwrap();
    for path in [Some(seeded), data_path(TERRAIN)].into_iter().flatten() {
        offsets(&path);
    }
    location();
    far_pairs();
}

fn read(path: &Path) -> Vec<Site> {
    Reader::new().planar().read_path(path).unwrap().sites().to_vec()
}

fn features() {
    let (Some(path), Some(peer)) = (data_path(BUILDINGS), Peer::compile("diagram.cpp")) else {
        return;
    };
    let sites = read(&path);
    let ours = seconds(1, || Voronoi::cut_by_feature(&sites).unwrap());
    row(&format!("The diagram of features of `{BUILDINGS}`"), ours, quicker_diagram(&peer, &sites));
    let segment_count: usize = sites.iter().map(|site| site.segments().len()).sum();
    let bytes = peak_bytes("features") / segment_count as f64;
    figure("Its peak memory, input included", &format!("{bytes:.0} bytes a segment"));
}

pub(crate) fn features_of_buildings() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    let layer = Reader::new().planar().read_path(data_path(BUILDINGS).unwrap()).unwrap();
    Voronoi::cut_by_feature(layer.sites()).unwrap();
}

/// In WKT, a hundred ragged polygons about a kilometre across, with two ragged holes each. Some of them overlap.
fn polygons_with_holes() -> String {
    const VERTICES: u32 = 40;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    for _ in 0..100 {
        let [x, y] = [(); 2].map(|()| 15_000.0 * rng.f64());
        let rings = [(0.0, 400.0), (-200.0, 80.0), (200.0, 80.0)].map(|(east, least_radius)| {
            let mut vertices = Vec::new();
            for step in 0..VERTICES {
                let (sine, cosine) = (TAU * f64::from(step) / f64::from(VERTICES)).sin_cos();
                let radius = least_radius * (1.0 + rng.f64());
                vertices.push(format!("{} {}", x + east + radius * cosine, y + radius * sine));
            }
            format!("({}, {})", vertices.join(", "), vertices[0])
        });
        text += &format!("POLYGON ({})\n", rings.join(", "));
    }
    text
}

/// Times twenty offsets from the sites to flat rings, and has a script time shapely and compare the rings.
fn offsets(path: &Path) {
    let sites = read(path);
    let distances =
        Vec::from_iter((-10..=10).filter(|&step| step != 0).map(|step| 10.0 * f64::from(step)));
    let rings_of_all = || {
        let offsets = Offsets::of_union(&sites).unwrap();
        let rings = |&distance: &f64| {
            let contours = offsets.contours(distance).unwrap();
            let tolerance = PART_OF_DISTANCE * distance.abs();
            Vec::from_iter(contours.iter().map(|contour| contour.flatten(tolerance).unwrap()))
        };
        Vec::from_iter(distances.iter().map(rings))
    };
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let mut text = format!("{}\n", seconds(1, rings_of_all));
    for (distance, rings) in distances.iter().zip(rings_of_all()) {
        text += &format!("[{distance:?}, {rings:?}]\n");
    }
    file.write_all(text.as_bytes()).unwrap();
    crate::python::rows("offsets.py", &[path, file.path()]);
}

fn location() {
    for (name, ties) in [("earlier", Ties::Earlier), ("fair", Ties::Fair)] {
        let [many, few] = [40_000, 400].map(|count| {
            let sites = sites(grid(count));
            let diagram = Builder::new().ties(ties).voronoi(&sites, 1).unwrap();
            let (bounds, mut rng) = (diagram.default_clip(), fastrand::Rng::with_seed(1));
            let (corner, size) = (bounds.min(), bounds.size());
            let random =
                |_| point(corner.x() + rng.f64() * size.x, corner.y() + rng.f64() * size.y);
            let points = Vec::from_iter((0..QUESTIONS).map(random));
            seconds(1, || points.iter().filter_map(|&point| diagram.locate(point)).count())
        });
        row(
            &format!("1e5 points located among 40,000 segments, with {name} ties"),
            many,
            ("400", few),
        );
    }
}

/// Random pairs of a city are nearly all far apart, and blocked.
fn far_pairs() {
    for beta in [0.5, 1.0, 2.0] {
        let rule = Rule::gabriel().with_beta(beta).unwrap();
        let [large, small] = [200_000, 2_000].map(|count| {
            let sites = city(count);
            let indexed = IndexedSites::new(&sites).unwrap();
            seconds(1, || {
                let mut rng = fastrand::Rng::with_seed(1);
                for _ in 0..QUESTIONS / 100 {
                    let (first, second) = (rng.usize(..count / 2), rng.usize(count / 2..count));
                    Pair::indexed(&indexed, rule, first, second).unwrap().edge().unwrap();
                }
            })
        });
        row(
            &format!("1,000 random pairs of 200,000 buildings, at β = {beta}"),
            large,
            ("2,000", small),
        );
    }
}
