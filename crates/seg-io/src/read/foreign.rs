//! Formats that are not read, but are known well enough to name them and a way out.

use std::path::Path;

use super::Fault;
use super::input::{Input, SHAPEFILE_MAGIC, extension};
use crate::crs::Crs;

const GEODATABASE: &str = "an Esri file geodatabase";

/// How many bytes at the start of a file are searched for the signs of a format.
const HEAD_BYTES: usize = 1 << 14;

/// Formats, and what their files start with after any space.
const STARTS: [(&str, &[u8]); 9] = [
    ("DXF", b"AutoCAD Binary DXF"),
    ("GMT", b"# @VGMT"),
    ("a MapInfo table", b"!table"),
    ("an Arc/Info export (E00)", b"EXP  0 "),
    ("OpenStreetMap PBF", b"\0\0\0\x0d\x0a\x09OSMHeader"),
    ("OpenStreetMap PBF", b"\0\0\0\x0e\x0a\x09OSMHeader"),
    ("Arrow IPC (Feather)", b"ARROW1"),
    ("PMTiles", b"PMTiles"),
    ("an Excel workbook or a GeoMedia file", b"\xd0\xcf\x11\xe0"),
];

/// Formats in XML, and what the heads of their files hold.
const ELEMENTS: [(&str, &str); 5] = [
    ("KML", "<kml"),
    ("GPX", "<gpx"),
    ("OpenStreetMap XML", "<osm"),
    ("GML", "opengis.net/gml"),
    ("a GDAL virtual layer", "<ogrvrtdatasource"),
];

/// Formats and their extensions, for a file that has no sure sign and has proved to be no table.
const EXTENSIONS: [(&str, &[&str]); 14] = [
    ("KML", &["kml", "kmz"]),
    ("GML", &["gml"]),
    ("GPX", &["gpx"]),
    ("DXF", &["dxf"]),
    ("DWG", &["dwg"]),
    ("a MicroStation drawing", &["dgn"]),
    ("GMT", &["gmt"]),
    ("MapInfo's interchange format", &["mif", "mid"]),
    ("OpenStreetMap data or a vector tile", &["osm", "pbf", "mvt"]),
    ("an Esri personal geodatabase", &["mdb"]),
    (GEODATABASE, &["gdb", "gdbtable", "gdbtablx"]),
    ("a SpatiaLite database", &["sqlite", "spatialite"]),
    ("MBTiles", &["mbtiles"]),
    ("INTERLIS", &["xtf", "itf"]),
];

const SIDE_FILES: [&str; 8] = ["shx", "dbf", "prj", "cpg", "sbn", "sbx", "qix", "qpj"];

/// The error for an input in a format of this name.
pub(super) fn refusal(format: &str, name: &str) -> Fault {
    Fault::new(format!(
        "it is {format}, which is not read; convert it with: {}",
        convert(name, "gpkg")
    ))
}

fn convert(name: &str, extension: &str) -> String {
    format!("ogr2ogr converted.{extension} {}", quoted(name))
}

/// A name as one argument in a shell.
fn quoted(name: &str) -> String {
    let lead = if name.starts_with('-') { "./" } else { "" };
    if name.chars().all(|c| c.is_alphanumeric() || "._-/".contains(c)) {
        format!("{lead}{name}")
    } else {
        format!("'{lead}{}'", name.replace('\'', r"'\''"))
    }
}

fn side_file(name: &str, kind: &str) -> Fault {
    let shapes = Path::new(name).with_extension("shp").display().to_string();
    Fault::new(format!(
        "it is a Shapefile's {kind} file, which holds no shapes; name {shapes} instead, or convert that with: {}",
        convert(&shapes, "gpkg")
    ))
}

/// The error for an input whose content shows a foreign format.
pub(super) fn by_content(Input { name, bytes, .. }: Input<'_>) -> Option<Fault> {
    let head = bytes[..bytes.len().min(HEAD_BYTES)].trim_ascii_start();
    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    // An index has the same header as its shapes. Then it has the offset 50, where they have the record number 1.
    let is_index =
        bytes.starts_with(&SHAPEFILE_MAGIC) && bytes.get(100..104) == Some(&[0, 0, 0, 50]);
    if is_index && extension(name) != "shp" || extension(name) == "shx" {
        return Some(side_file(name, ".shx"));
    }
    let text = String::from_utf8_lossy(head);
    if text.contains("[\"") && !text.starts_with('{') && Crs::parse(&text).system.is_some() {
        return Some(side_file(name, ".prj"));
    }
    let lower = text.to_ascii_lowercase();
    let mut lines = lower.lines().map(str::trim);
    let is_drawing = matches!([lines.next(), lines.next()], [Some("0"), Some("section")]);
    let by_start =
        STARTS.iter().find(|(_, start)| head.starts_with(start)).map(|&(format, _)| format);
    let is_xml = lower.starts_with('<');
    let by_element = ELEMENTS
        .iter()
        .find(|(_, element)| is_xml && lower.contains(element))
        .map(|&(format, _)| format);
    let format = by_start.or(by_element).or(is_drawing.then_some("DXF"))?;
    Some(refusal(format, name))
}

/// The error for an input that could not be read, if its extension is that of a foreign format.
pub(super) fn by_extension(Input { name, .. }: Input<'_>) -> Option<Fault> {
    let extension = extension(name);
    if SIDE_FILES.contains(&extension.as_str()) {
        return Some(side_file(name, &format!(".{extension}")));
    }
    let (format, _) = EXTENSIONS.iter().find(|(_, known)| known.contains(&extension.as_str()))?;
    Some(refusal(format, name))
}

/// The error for a zip archive that has these files, and no Shapefile or GeoPackage.
pub(super) fn archive(name: &str, files: &[String]) -> Fault {
    let has = |end: &str| files.iter().any(|file| file.to_ascii_lowercase().ends_with(end));
    if has("xl/workbook.xml") || has("content.xml") && has("mimetype") {
        let line = convert(name, "csv");
        Fault::new(format!(
            "it is a spreadsheet (XLSX or ODS); save it as CSV, or convert it with: {line}"
        ))
    } else if has(".kml") {
        refusal("zipped KML (KMZ)", name)
    } else if let Some((folder, _)) = files.iter().find_map(|file| file.rsplit_once(".gdb/")) {
        refusal(GEODATABASE, &format!("/vsizip/{name}/{folder}.gdb"))
    } else {
        Fault::new("the archive holds no Shapefile or GeoPackage; unzip other formats first")
    }
}

/// The error for a folder that has no Parquet parts.
pub(super) fn folder(name: &str, path: &Path) -> Fault {
    if extension(name) == "gdb" || path.join("a00000001.gdbtable").exists() {
        refusal(GEODATABASE, name)
    } else {
        Fault::new("cannot read it: it is a folder, and has no Parquet parts; name a file in it")
    }
}
