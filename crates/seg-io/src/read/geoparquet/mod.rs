//! GeoParquet 1.0 and 1.1. Only the geometry and the fields that are wanted are read.

mod column;
mod field;
mod shapes;

use std::panic::{AssertUnwindSafe, catch_unwind};

use parquet::basic::LogicalType;
use parquet::errors::ParquetError;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{ChunkReader, FileReader, SerializedFileReader};
use serde_json::{Value, json};

use super::features::Features;
use super::names::listed;
use super::packed::unpacked_limit;
use super::{Fault, Reader, find_name, require_name};
use crate::Note;
use crate::crs::Crs;
use crate::wording::Choice;
use column::Columns;

impl From<ParquetError> for Fault {
    fn from(cause: ParquetError) -> Self {
        Self::new(format!("it is cut short, or is not readable Parquet: {cause}"))
    }
}

pub(super) fn read(reader: &Reader, file: impl ChunkReader + 'static) -> Result<Features, Fault> {
    let room = unpacked_limit(file.len());
    let read = || features(reader, &SerializedFileReader::new(file)?, room);
    // The library checks most of a file, and asserts the rest.
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(Fault::new("it is corrupt")))
}

fn features(reader: &Reader, file: &dyn FileReader, room: u64) -> Result<Features, Fault> {
    let metadata = file.metadata().file_metadata();
    let (name, details) = geometry_column(reader, metadata)?;
    let mut columns = Columns::new(file, room);
    let encoding = details["encoding"].as_str().unwrap_or("WKB").to_ascii_lowercase();
    let sites = shapes::read(&mut columns, &name, &encoding)?;
    let mut features = Features { sites, ..Features::default() };
    for wanted in reader.wanted() {
        let field = field::read(&mut columns, wanted)?;
        if field.len() != features.sites.len() {
            return Err(Fault::new("its columns differ in length"));
        }
        features.fields.push(field);
    }
    match details.get("crs") {
        None => features.presume_degrees(reader, Crs::longitude_first()),
        Some(Value::Null) => features.could_name_crs = true,
        Some(Value::String(text)) => features.crs = Some(Crs::parse(text)),
        Some(json) => features.crs = Some(Crs::from_json(json.clone())),
    }
    if details["edges"].as_str().is_some_and(|edges| edges != "planar") {
        let text = "its edges are arcs on the globe, and are taken for straight in the plane";
        features.notes.push(Note::warning(text.to_owned()));
    }
    Ok(features)
}

/// The name of the geometry's column, and what GeoParquet's metadata says of it, or would say.
fn geometry_column(reader: &Reader, metadata: &FileMetaData) -> Result<(String, Value), Fault> {
    let entry = |key: &str| {
        metadata.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
    };
    let geo: Value = serde_json::from_str(entry("geo").unwrap_or("null"))
        .map_err(|cause| Fault::new(format!("its geo metadata is not valid JSON: {cause}")))?;
    let roots = metadata.schema_descr().root_schema().get_fields();
    let names: Vec<&str> = roots.iter().map(|root| root.name()).collect();
    // Parquet has types of its own for geometry, whose CRS may be under another key.
    let by_type = |position: usize| {
        let (crs, edges) = match roots[position].get_basic_info().logical_type_ref()? {
            LogicalType::Geometry(geometry) => (geometry.crs.as_deref(), "planar"),
            LogicalType::Geography(geometry) => (geometry.crs.as_deref(), "spherical"),
            _ => return None,
        };
        let crs = crs.map(|crs| crs.strip_prefix("projjson:").and_then(entry).unwrap_or(crs));
        Some(json!({"crs": crs.unwrap_or("OGC:CRS84").replace("srid:", "EPSG:"), "edges": edges}))
    };
    let choice = reader.name(Choice::Columns);
    let position = match (&reader.columns[..], geo["primary_column"].as_str()) {
        ([name], _) => require_name(&names, name, "column")?,
        ([], Some(name)) => require_name(&names, name, "column")?,
        ([], None) => (0..names.len())
            .find(|&position| by_type(position).is_some())
            .or_else(|| {
                ["geometry", "geom", "wkb"].iter().find_map(|usual| find_name(&names, usual))
            })
            .ok_or_else(|| {
                Fault::new(format!(
                    "it is Parquet but not GeoParquet, and {}; name one of WKB with {choice}",
                    listed(&names, "column")
                ))
            })?,
        _ => {
            return Err(Fault::new(format!(
                "in GeoParquet, {choice} takes one column of geometry"
            )));
        }
    };
    let details = geo["columns"].get(names[position]).cloned().or_else(|| by_type(position));
    Ok((names[position].to_owned(), details.unwrap_or(json!({"crs": null}))))
}
