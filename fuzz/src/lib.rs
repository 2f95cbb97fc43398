//! What each parser is given, and what must hold whatever the bytes are: no panic, an error that names the
//! input, and a result that can be written and read again.

mod seeds;

use std::io::{Cursor, Write};

use seg_io::{Format, Layer, Links, Point, ReadError, Reader, Site, parse_wkb, parse_wkt};
use zip::write::SimpleFileOptions;

/// One parser.
pub struct Target {
    /// The name that `cargo xtask fuzz` takes.
    pub name: &'static str,
    /// Runs the parser, and says whether the bytes were accepted. It panics on a fault.
    pub run: fn(&[u8]) -> bool,
    /// Good inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// Every parser that is fuzzed.
pub const TARGETS: &[Target] = &[
    Target { name: "wkt", run: wkt, seeds: seeds::wkt },
    Target { name: "wkb", run: wkb, seeds: seeds::wkb },
    Target { name: "dbf", run: dbf, seeds: seeds::dbf },
    Target { name: "table", run: table, seeds: seeds::table },
    Target { name: "crs", run: crs, seeds: seeds::crs },
    Target { name: "geojson", run: geojson, seeds: seeds::geojson },
];

/// Parses WKT, and checks that a file with the text as its one line gives the same site.
fn wkt(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let Ok(site) = parse_wkt(&text) else { return false };
    let layer =
        Reader::new().planar().read_bytes("a.wkt", text.replace(['\n', '\r'], " ").as_bytes());
    assert!(layer.as_ref().map_or(true, |layer| layer.sites() == [site]));
    check(layer)
}

/// Parses WKB, and checks that a table with the bytes in a cell gives the same site.
fn wkb(bytes: &[u8]) -> bool {
    let Ok(site) = parse_wkb(bytes) else { return false };
    let digits: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    let layer = Reader::new().planar().read_bytes("a.csv", format!("geom\n{digits}\n").as_bytes());
    assert!(layer.as_ref().map_or(true, |layer| layer.sites() == [site]));
    check(layer)
}

/// Reads the bytes as the `.dbf` file of two shapes without geometry.
fn dbf(bytes: &[u8]) -> bool {
    let mut shapes = [0; 124];
    for (at, byte) in [(2, 0x27), (3, 0x0a), (27, 62), (28, 0xe8), (29, 3), (107, 2), (119, 2)] {
        shapes[at] = byte;
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in [("a.shp", &shapes[..]), ("a.dbf", bytes)] {
        archive.start_file(name, stored).unwrap();
        archive.write_all(content).unwrap();
    }
    with_fields("a.zip", &archive.finish().unwrap().into_inner())
}

fn table(bytes: &[u8]) -> bool {
    check(Reader::new().columns(["2", "1"]).read_bytes("a.csv", bytes));
    with_fields("a.csv", bytes) | check(Reader::new().read_bytes("a.txt", bytes))
}

fn geojson(bytes: &[u8]) -> bool {
    with_fields("a.geojson", bytes)
}

fn crs(bytes: &[u8]) -> bool {
    let sites = [[25.0, 60.0], [26.0, 61.0]].map(|place| Point::try_from(place).map(Site::from));
    let layer = Reader::new().read_sites("a.", sites, None, Some(&String::from_utf8_lossy(bytes)));
    let is_known =
        |layer: &Layer| !layer.notes().iter().any(|note| note.to_string().contains("not known"));
    // Writing may search the whole register, which is too slow for every input.
    let is_written = bytes.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte)).is_multiple_of(64);
    layer.as_ref().is_ok_and(is_known) && (!is_written || check(layer))
}

fn with_fields(name: &str, bytes: &[u8]) -> bool {
    check(Reader::new().id("a").keep(["b"]).read_bytes(name, bytes))
}

/// Checks that an error names the input, or that a layer keeps its ids when it is written and read again. Returns
/// whether there is a layer.
fn check(layer: Result<Layer, ReadError>) -> bool {
    let layer = match layer {
        Ok(layer) => layer,
        Err(error) => {
            assert!(error.to_string().starts_with("a."), "{error}");
            return false;
        }
    };
    let count = layer.sites().len();
    let edges = (0..count).map(|site| ([site, 0], [Point::ORIGIN; 2]));
    let links = Links::new(&layer, edges);
    for format in [Format::GeoJson, Format::GeoParquet] {
        let mut bytes = Vec::new();
        links.write(&mut bytes, format).unwrap();
        let again = Reader::new().planar().id("source").read_bytes("b", &bytes).unwrap();
        assert!((0..count).all(|site| again.id(site) == layer.id(site)), "{format:?}");
    }
    true
}

#[test]
fn every_seed_is_accepted_and_no_beginning_of_one_is_a_fault() {
    for Target { name, run, seeds } in TARGETS {
        for seed in seeds() {
            assert!(run(&seed), "{name}: {}", seed.escape_ascii());
            let refused = (0..seed.len()).filter(|&length| !run(&seed[..length])).count();
            assert!(refused > 0, "{name}");
        }
    }
}
