//! Tables.

use std::io::{self, Write};

use seg_predicates::Point;

use super::table::{Shape, Table};
use super::text::{push_list, push_number, push_value, write_items};
use crate::Value;

/// How WKT writes a list.
const LIST: [&str; 3] = ["(", ", ", ")"];

/// An edge's points are among its columns if they are wanted, and polylines or polygons come last, as WKT.
pub(super) fn write(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    let (mut header, has_shapes) = (String::new(), table.shape_type.is_text_in_csv());
    let names = table.columns.iter().map(|column| column.name.as_str());
    push_list(&mut header, ["", ",", "\n"], names.chain(has_shapes.then_some("wkt")), push_cell);
    out.write_all(header.as_bytes())?;
    write_items(out, table.len(), |text, row| {
        push_list(text, ["", ",", ""], &table.columns, |text, column| match column.value(row) {
            Value::Text(own) => push_cell(text, &own),
            other => push_value(text, column, &other),
        });
        if has_shapes {
            push_shape(text, &table.shape(row));
        }
        text.push('\n');
    })
}

/// Whether a spreadsheet would take the text for a formula.
pub(super) fn is_formula(text: &str) -> bool {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number
}

fn push_cell(row: &mut String, text: &str) {
    let guard = if is_formula(text) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        row.extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
    } else {
        row.extend([guard, text]);
    }
}

/// A shape as the last cell of a row.
fn push_shape(text: &mut String, shape: &Shape<'_>) {
    match shape {
        Shape::Point(_) => {}
        Shape::Line(path) if path.is_empty() => text.push_str(",LINESTRING EMPTY"),
        Shape::Line(path) => {
            text.push_str(",\"LINESTRING ");
            push_path(text, path);
            text.push('"');
        }
        Shape::Polygons(polygons) => {
            let marks = match polygons.len() {
                0 => [",POLYGON EMPTY", "", ""],
                1 => [",\"POLYGON ", "", "\""],
                _ => [",\"MULTIPOLYGON (", ", ", ")\""],
            };
            push_list(text, marks, polygons, |text, rings| {
                push_list(text, LIST, rings, |text, ring| push_path(text, ring));
            });
        }
    }
}

fn push_path(text: &mut String, path: &[Point]) {
    push_list(text, LIST, path, |text, point| {
        push_list(text, ["", " ", ""], [point.x(), point.y()], push_number)
    });
}
