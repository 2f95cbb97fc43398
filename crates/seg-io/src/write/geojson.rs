//! GeoJSON, with one feature a line.

use std::io::{self, Write};

use seg_predicates::Point;

use super::table::{Column, Shape, Table, push_value};
use super::text::{push_list, push_number, write_items};
use crate::crs::Crs;
use crate::{FieldType, Layer, Value};

pub(super) const ARRAY: [&str; 3] = ["[", ",", "]"];

pub(super) fn write(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    if let Some(name) = name_of_crs(table.layer) {
        write!(out, r#""crs":{{"type":"name","properties":{{"name":{}}}}},"#, quoted(&name))?;
    }
    writeln!(out, r#""features":["#)?;
    let names: Vec<String> = table.columns.iter().map(|column| quoted(&column.name)).collect();
    write_items(out, table.len(), |text, row| {
        let marks = [r#"{"type":"Feature","properties":{"#, ",", r#"},"geometry":"#];
        push_list(text, marks, names.iter().zip(&table.columns), |text, (name, column)| {
            text.extend([name, ":"]);
            push_property(text, column, row);
        });
        push_shape(text, &table.shape(row));
        text.push_str(if row + 1 < table.len() { "},\n" } else { "}\n" });
    })?;
    writeln!(out, "]}}")
}

/// The name in the member `crs`, unless the CRS is the standard's. That member is from before the standard, and is how GDAL
/// learns of any other CRS.
pub(super) fn name_of_crs(layer: &Layer) -> Option<String> {
    let is_other = |crs: &&Crs| !crs.is_bare_degrees() && crs.epsg() != Some(Crs::WGS_84);
    let crs = layer.crs.as_ref().filter(is_other)?;
    Some(match crs.epsg() {
        Some(code) => format!("urn:ogc:def:crs:EPSG::{code}"),
        None => crs.to_wkt().into_owned(),
    })
}

/// Text as a JSON string.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn push_property(text: &mut String, column: &Column<'_>, row: usize) {
    match column.value(row) {
        Value::Null => text.push_str("null"),
        Value::Real(real) if real.is_nan() => text.push_str("null"),
        // JSON has no infinity. The largest finite number stands for it, since every reader takes that, keeps
        // the field numeric, and compares it rightly.
        Value::Real(real) => push_value(text, column, &Value::Real(real.clamp(f64::MIN, f64::MAX))),
        Value::Text(json) if column.field_type == FieldType::Json => text.push_str(&json),
        value @ (Value::Text(_) | Value::Binary(_)) => text.push_str(&quoted(&value.to_string())),
        value => push_value(text, column, &value),
    }
}

fn push_shape(text: &mut String, shape: &Shape<'_>) {
    match shape {
        Shape::Point(None) => {
            text.push_str("null");
            return;
        }
        Shape::Point(Some(point)) => {
            text.push_str(r#"{"type":"Point","coordinates":"#);
            push_list(text, ARRAY, [point.x(), point.y()], push_number);
        }
        Shape::Line(path) => {
            text.push_str(r#"{"type":"LineString","coordinates":"#);
            push_path(text, path);
        }
        Shape::Polygons(polygons) => {
            let (kind, marks) =
                if polygons.len() == 1 { ("Polygon", [""; 3]) } else { ("MultiPolygon", ARRAY) };
            text.extend([r#"{"type":""#, kind, r#"","coordinates":"#]);
            push_list(text, marks, polygons, |text, rings| {
                push_list(text, ARRAY, rings, |text, ring| push_path(text, ring))
            });
        }
    }
    text.push('}');
}

pub(super) fn push_path(text: &mut String, points: &[Point]) {
    push_list(text, ARRAY, points, |text, point| {
        push_list(text, ARRAY, [point.x(), point.y()], push_number)
    });
}
