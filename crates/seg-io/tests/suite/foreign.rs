//! Packed files, and formats that are not read.

use std::io::Write;

use seg_io::Reader;

fn error(name: &str, bytes: &[u8]) -> String {
    Reader::new().read_bytes(name, bytes).unwrap_err().to_string()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

#[test]
fn text_is_read_through_gzip() {
    let point = r#"{"type":"Point","coordinates":[1,2]}"#;
    let parts = [
        ("a.CSV.GZ", ["x,y\n1,2\n", "3,4\n"]),
        ("-", ["POINT (1 2)\n"; 2]),
        ("a.json.gz", [point; 2]),
    ];
    for (name, parts) in parts {
        // Files that are joined are one stream.
        let bytes = parts.map(|part| gzipped(part.as_bytes())).concat();
        assert_eq!(Reader::new().read_bytes(name, &bytes).unwrap().sites().len(), 2);
        assert!(error(name, &bytes[..bytes.len() - 3]).contains("cut short"));
    }
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packed.write_all(&vec![b'\n'; 1 << 20]).unwrap();
    assert!(error("a.gz", &packed.finish().unwrap().repeat(70)).contains("unpacks to more than"));
}

#[test]
fn a_small_gzip_of_very_many_rows_or_values_is_refused() {
    let repeated = |head: &str, piece: &str, thousands: usize| {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        packed.write_all(head.as_bytes()).unwrap();
        for _ in 0..thousands {
            packed.write_all(piece.repeat(1000).as_bytes()).unwrap();
        }
        packed.finish().unwrap()
    };
    let rows = "it unpacks to more than 1000000 rows,";
    assert!(error("a.csv.gz", &repeated("x,y\n", "1,2\n", 1001)).contains(rows));
    assert!(error("a.wkt.gz", &repeated("", "POINT (1 2)\n", 1001)).contains(rows));
    let one_long_row = repeated("LINESTRING (", "1 2,", 4001);
    assert!(error("a.wkt.gz", &one_long_row).contains("more than 4000000 rows and values"));
    let at_the_limit = Reader::new().read_bytes("a.csv.gz", &repeated("x,y\n", "1,2\n", 1000));
    assert_eq!(at_the_limit.unwrap().sites().len(), 1_000_000);
}

#[test]
fn a_known_format_is_named_with_a_way_out() {
    let files: [(&str, &[u8], &str); 9] = [
        ("a.xml", b"\xef\xbb\xbf<?xml version=\"1.0\"?>\n<gpx>\nx y\n1 2", "GPX"),
        ("-", b"<kml xmlns=\"http://www.opengis.net/kml/2.2\"/>", "KML"),
        ("a.txt", b"  0\r\nSECTION\r\n  2\r\n", "DXF"),
        ("a.json", br#"{"arcs":[],"type":"Topology"}"#, "TopoJSON"),
        ("a.json", br#"{"features":[],"spatialReference":{}}"#, "Esri JSON"),
        ("a.mif", b"Version 300\nData\n", "MapInfo"),
        ("a.DBF", b"\x03\0\0\0", "Shapefile's .dbf"),
        ("a.csv", b"GEOGCS[\"a\",AXIS[\"b\",NORTH],AXIS[\"c\",EAST]]", "Shapefile's .prj"),
        ("a.gpx.gz", &gzipped(b"<gpx/>"), "GPX"),
    ];
    for (name, bytes, format) in files {
        let error = error(name, bytes);
        assert!(error.contains(format) && error.contains("ogr2ogr converted.gpkg"), "{error}");
    }
    assert!(error("it's $a.kml", b"<kml>").ends_with(r"'it'\''s $a.kml'"));
    let folder = tempfile::Builder::new().suffix(".gdb").tempdir().unwrap();
    assert!(
        Reader::new()
            .read_path(folder.path())
            .unwrap_err()
            .to_string()
            .contains("file geodatabase")
    );
}

#[test]
fn text_that_only_mentions_coordinates_is_no_empty_table() {
    for (name, text) in [("notes.txt", "On the axes\nx,y\n"), ("a.cfg", "north east\n")] {
        assert!(error(name, text.as_bytes()).contains("no rows of data"));
    }
    let empty = Reader::new().read_bytes("a.csv", b"x,y\n").unwrap();
    assert!(empty.sites().is_empty() && empty.notes()[0].is_warning());
}
