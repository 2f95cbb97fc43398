//! CSV.

use std::io::{self, Write};
use std::ops::Range;

use seg_predicates::Point;

use super::table::{Shape, Table, push_value};
use super::text::{is_formula, push_list, push_number, write_items};
use crate::Value;

/// How WKT writes a list.
const LIST: [&str; 3] = ["(", ", ", ")"];

/// Writes a table. An edge's points are among its columns if they are wanted, and polylines or polygons come last, as
/// WKT.
pub(super) fn write(out: &mut dyn Write, table: &Table<'_>) -> io::Result<()> {
    let has_shapes = table.shape_type.is_text_in_csv();
    let mut header = String::new();
    let names = table.columns.iter().map(|column| column.name.as_str());
    push_list(&mut header, ["", ",", "\n"], names.chain(has_shapes.then_some("wkt")), push_cell);
    out.write_all(header.as_bytes())?;
    write_items(out, table.len(), |text, row| {
        // A contact has the same point twice, and to copy a number's text is quicker than to find its digits again.
        let mut recent: [Option<(u64, Range<usize>)>; 2] = [None, None];
        for (position, column) in table.columns.iter().enumerate() {
            if position > 0 {
                text.push(',');
            }
            match column.value(row) {
                Value::Text(cell) => push_cell(text, &cell),
                Value::Real(real) if !column.is_field => match &mut recent[position % 2] {
                    Some((bits, digits)) if *bits == real.to_bits() => {
                        text.extend_from_within(digits.clone())
                    }
                    slot => {
                        let start = text.len();
                        push_number(text, real);
                        *slot = Some((real.to_bits(), start..text.len()));
                    }
                },
                other => push_value(text, column, &other),
            }
        }
        if has_shapes {
            push_shape(text, &table.shape(row));
        }
        text.push('\n');
    })
}

/// Adds a cell, in quotes if need be, and after an apostrophe if it would pass for a formula.
fn push_cell(row: &mut String, text: &str) {
    let guard = if is_formula(text) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        row.extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
    } else {
        row.extend([guard, text]);
    }
}

/// Adds a shape as the last cell of a row.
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
