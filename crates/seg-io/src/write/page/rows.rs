//! The rows of a result as a page holds them, to show on its card and to give as a download.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::geometry::write_list;
use super::script_safe;
use crate::write::geojson::{ARRAY, name_of_crs, push_path, quoted};
use crate::write::table::{Column, Shape, ShapeType, Table, push_value};
use crate::write::text::{push_list, push_number};
use crate::{FieldType, Value};

/// All of a table but its rows.
pub(super) fn header(table: &Table<'_>) -> Json {
    let describe = |column: &Column<'_>| {
        let is_text =
            !matches!(column.field_type, FieldType::Boolean | FieldType::Integer | FieldType::Real);
        json!({ "name": column.name, "isText": is_text, "isJson": column.field_type == FieldType::Json })
    };
    let shape = match table.shape_type {
        ShapeType::Point => "point",
        ShapeType::Link => "link",
        ShapeType::Path => "path",
        ShapeType::Polygons => "polygons",
    };
    let columns = Vec::from_iter(table.columns.iter().map(describe));
    json!({ "columns": columns, "shape": shape, "crs": name_of_crs(table.layer) })
}

/// Writes the member `rows`. A row is a list of its values, and last its shape's coordinates as GeoJSON nests them.
pub(super) fn write(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    write_list(out, "rows", table.len(), &|text, row| {
        text.push('[');
        for column in &table.columns {
            push_cell(text, column, row);
            text.push(',');
        }
        match table.shape(row) {
            Shape::Point(None) => text.push_str("[]"),
            Shape::Point(Some(point)) => {
                push_list(text, ARRAY, [point.x(), point.y()], push_number)
            }
            Shape::Line(path) => push_path(text, &path),
            Shape::Polygons(polygons) => push_list(text, ARRAY, polygons, |text, rings| {
                push_list(text, ARRAY, rings, |text, ring| push_path(text, &ring));
            }),
        }
        text.push(']');
    })
}

/// Adds a value as text, or null. JavaScript's numbers would round a long id, and JSON has no infinity.
pub(super) fn push_cell(text: &mut String, column: &Column<'_>, row: usize) {
    match column.value(row) {
        Value::Null => text.push_str("null"),
        Value::Text(words) => text.push_str(&script_safe(&quoted(&words))),
        value => {
            text.push('"');
            push_value(text, column, &value);
            text.push('"');
        }
    }
}
