//! Which columns of a Parquet file hold its geometry, and what the file says of them.

use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use serde_json::{Value, json};

use crate::Note;
use crate::crs::Crs;
use crate::read::names::listed;
use crate::read::table::{Axes, Layout};
use crate::read::{Fault, Reader, find_name, require_name};
use crate::wording::Choice;

/// The names that a column of geometry has where nothing marks it, in the order of preference.
const USUAL_NAMES: [&str; 3] = ["geometry", "geom", "wkb"];

/// More such names, which count only if the file has no coordinates either.
const RARER_NAMES: [&str; 4] = ["wkt", "wkb_geometry", "the_geom", "wkt_geom"];

pub(super) struct Geometry<'a> {
    pub(super) encoding: Encoding<'a>,
    pub(super) crs: StatedCrs,
    pub(super) notes: Vec<Note>,
}

pub(super) enum Encoding<'a> {
    /// One column, with the name in lower case that GeoParquet has for its encoding.
    Shapes { column: &'a str, encoding: String },
    /// An x and a y for each of one or two points.
    Coordinates(Vec<&'a str>),
}

pub(super) enum StatedCrs {
    Named(Crs),
    /// The format's default, which writers also leave standing when they know no CRS.
    Presumed(Crs),
    Unknown,
}

impl StatedCrs {
    pub(super) fn crs(&self) -> Option<&Crs> {
        match self {
            Self::Named(crs) | Self::Presumed(crs) => Some(crs),
            Self::Unknown => None,
        }
    }
}

impl<'a> Geometry<'a> {
    pub(super) fn find(reader: &Reader, metadata: &'a FileMetaData) -> Result<Self, Fault> {
        let geo: Value = serde_json::from_str(entry(metadata, "geo").unwrap_or("null"))
            .map_err(|cause| Fault::new(format!("its geo metadata is not valid JSON: {cause}")))?;
        let roots = metadata.schema_descr().root_schema().get_fields();
        let names: Vec<&str> = roots.iter().map(|root| root.name()).collect();
        let header = Vec::from_iter(names.iter().map(|&name| name.to_owned()));
        let named = |usual: &[&str]| usual.iter().find_map(|name| find_name(&names, name));
        let choice = reader.name(Choice::Columns);
        let position = match (&reader.columns[..], geo["primary_column"].as_str()) {
            ([name], _) => require_name(&names, name, "column")?,
            ([], Some(name)) => require_name(&names, name, "column")?,
            ([], None) => {
                let typed = (0..names.len()).find(|&at| details_by_type(metadata, at).is_some());
                match (typed.or_else(|| named(&USUAL_NAMES)), Layout::by_header(reader, header)) {
                    (Some(position), _) => position,
                    (None, Some(layout)) => return Ok(Self::of_coordinates(layout, &names)),
                    (None, None) => named(&RARER_NAMES).ok_or_else(|| {
                        Fault::new(format!(
                            "it is Parquet but not GeoParquet, and {}; name one of WKB or WKT, or those of the coordinates, with {choice}",
                            listed(&names, "column")
                        ))
                    })?,
                }
            }
            (given @ ([_, _] | [_, _, _, _]), _) => {
                let columns = given.iter().map(|name| require_name(&names, name, "column"));
                let layout = Layout::given(reader, header, columns.collect::<Result<_, _>>()?);
                return Ok(Self::of_coordinates(layout, &names));
            }
            _ => {
                return Err(Fault::new(format!(
                    "{choice} takes one column of geometry, or two or four of coordinates"
                )));
            }
        };
        let details = geo["columns"].get(names[position]).cloned();
        let details = details.or_else(|| details_by_type(metadata, position));
        Ok(Self::of_shapes(names[position], &details.unwrap_or(json!({"crs": null}))))
    }

    fn of_coordinates(layout: Layout, names: &[&'a str]) -> Self {
        Self {
            encoding: Encoding::Coordinates(layout.columns.iter().map(|&at| names[at]).collect()),
            crs: match layout.axes {
                Axes::Degrees => StatedCrs::Named(Crs::from_epsg(Crs::WGS_84)),
                Axes::Planar => StatedCrs::Unknown,
            },
            notes: layout.note.into_iter().collect(),
        }
    }

    /// `details` are what GeoParquet's metadata says of the column.
    fn of_shapes(column: &'a str, details: &Value) -> Self {
        let encoding = details["encoding"].as_str().unwrap_or("WKB").to_ascii_lowercase();
        let crs = match details.get("crs") {
            None => StatedCrs::Presumed(Crs::longitude_first()),
            Some(Value::Null) => StatedCrs::Unknown,
            Some(Value::String(text)) => StatedCrs::Named(Crs::parse(text)),
            Some(json) => StatedCrs::Named(Crs::from_json(json.clone())),
        };
        let mut notes = Vec::new();
        if details["edges"].as_str().is_some_and(|edges| edges != "planar") {
            let text = "its edges are arcs on the globe, and are taken for straight in the plane";
            notes.push(Note::warning(text.to_owned()));
        }
        Self { encoding: Encoding::Shapes { column, encoding }, crs, notes }
    }
}

fn entry<'a>(metadata: &'a FileMetaData, key: &str) -> Option<&'a str> {
    metadata.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
}

/// What GeoParquet's metadata would say of a column, if that has one of Parquet's own types for geometry.
fn details_by_type(metadata: &FileMetaData, position: usize) -> Option<Value> {
    let column = &metadata.schema_descr().root_schema().get_fields()[position];
    let (crs, edges) = match column.get_basic_info().logical_type_ref()? {
        LogicalType::Geometry(geometry) => (geometry.crs.as_deref(), "planar"),
        LogicalType::Geography(geography) => {
            (geography.crs.as_deref().or(Some("OGC:CRS84")), "spherical")
        }
        _ => return None,
    };
    let Some(crs) = crs.filter(|crs| !crs.is_empty()) else {
        return Some(json!({"edges": edges}));
    };
    // The definition may be under another key.
    let crs = crs.strip_prefix("projjson:").and_then(|key| entry(metadata, key)).unwrap_or(crs);
    Some(json!({"crs": crs.replace("srid:", "EPSG:"), "edges": edges}))
}
