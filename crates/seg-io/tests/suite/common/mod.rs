//! Small binary files, made without the code under test.

use std::io::{Cursor, Write};

use rusqlite::{Connection, MAIN_DB, params};
use shapefile::{Point, Polyline, ShapeWriter};
use zip::write::SimpleFileOptions;

/// The sites of each sample.
pub(crate) const LINES: [[[f64; 2]; 2]; 3] =
    [[[0.0, 0.0], [1.5, 2.0]], [[4.0, 1.0], [5.0, -3.0]], [[7.0, 7.0], [8.0, 9.0]]];

pub(crate) fn shp() -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let lines = LINES.map(|ends| Polyline::new(ends.map(|[x, y]| Point::new(x, y)).to_vec()));
    ShapeWriter::new(&mut bytes).write_shapes(&lines).unwrap();
    bytes.into_inner()
}

/// A table with the text field NAME. Each row starts with its mark of deletion.
pub(crate) fn dbf(rows: &[&[u8]]) -> Vec<u8> {
    let mut bytes = vec![0; 65];
    // The header has the version, the number of rows, its own length and the length of a row.
    for (at, byte) in [(0, 3), (4, rows.len() as u8), (8, 65), (10, 9)] {
        bytes[at] = byte;
    }
    // The column has its name, its type and its width, and a carriage return ends the columns.
    bytes[32..36].copy_from_slice(b"NAME");
    for (at, byte) in [(43, b'C'), (48, 8), (64, b'\r')] {
        bytes[at] = byte;
    }
    bytes.extend(rows.iter().flat_map(|row| row.iter().chain(&[b' '; 9]).take(9)));
    bytes
}

pub(crate) fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A layer `roads` with the ids 007, 1 and 2, changed by some SQL.
pub(crate) fn gpkg(change: &str) -> Vec<u8> {
    let mut database = Connection::open_in_memory().unwrap();
    let schema = "PRAGMA page_size = 512;
        CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
        INSERT INTO gpkg_geometry_columns VALUES ('roads', 'shape', -1);
        CREATE TABLE roads (fid INTEGER PRIMARY KEY, shape, name);";
    database.execute_batch(schema).unwrap();
    for (ends, name) in LINES.iter().zip(["007", "1", "2"]) {
        // Big-endian throughout: the header, a line string, two points.
        let mut blob = b"GP\0\0\xff\xff\xff\xff\0\0\0\0\x02\0\0\0\x02".to_vec();
        blob.extend(ends.as_flattened().iter().flat_map(|number| number.to_be_bytes()));
        database.execute("INSERT INTO roads VALUES (NULL, ?, ?)", params![blob, name]).unwrap();
    }
    database.execute_batch(change).unwrap();
    database.serialize(MAIN_DB).unwrap().to_vec()
}
