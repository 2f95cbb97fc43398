//! GeoPackage: a new one, or a layer in one that exists.

mod authorship;
mod catalogue;
mod existing;

use std::io::{self, Write};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB};

use super::table::{Column, Shape, Table};
use super::wkb::{push_shape, type_name};
use super::{Format, utc};
use crate::{FieldType, Value};
use catalogue::quoted;
pub(super) use existing::{add_layer, is_database};

/// How many rows one statement inserts. SQLite allows 2000 columns, and 32,766 values in a statement.
const ROWS_A_STATEMENT: usize = 16;

/// Writes a database with one layer.
pub(super) fn write(out: &mut dyn Write, table: &Table<'_>, name: &str) -> io::Result<()> {
    check_name(name)?;
    let database = || {
        let mut database = Connection::open_in_memory()?;
        catalogue::create(&database)?;
        let transaction = database.transaction()?;
        create_layer(&transaction, table, name, &|| true)?;
        transaction.commit()?;
        database.serialize(MAIN_DB).map(|bytes| bytes.to_vec())
    };
    out.write_all(&database().map_err(io::Error::other)?)
}

fn check_name(name: &str) -> io::Result<()> {
    let is_reserved = ["gpkg", "rtree_", "sqlite_"]
        .iter()
        .any(|prefix| name.to_ascii_lowercase().starts_with(prefix));
    if is_reserved || name.trim().is_empty() || name.contains('\0') {
        return Err(Format::GeoPackage.refusal(&format!("cannot have a layer named {name:?}")));
    }
    Ok(())
}

/// Adds a layer whose name is free, and stops early if `proceed` says no.
fn create_layer(
    database: &Connection,
    table: &Table<'_>,
    name: &str,
    proceed: &dyn Fn() -> bool,
) -> rusqlite::Result<()> {
    // The key and the geometry give way to fields that have their names.
    let [key, geometry] = ["fid", "geom"].map(|usual| {
        let mut free_name = usual.to_owned();
        while table.columns.iter().any(|column| column.name.eq_ignore_ascii_case(&free_name)) {
            free_name.push('_');
        }
        free_name
    });
    let kind = type_name(table.shape_type).to_uppercase();
    let srs = catalogue::srs_id(database, table.layer.crs.as_ref())?;
    catalogue::add(database, [name, &geometry, &kind], srs)?;
    let types = Vec::from_iter(table.columns.iter().map(|column| stored_type(column, table.len())));
    let columns = table
        .columns
        .iter()
        .zip(&types)
        .map(|(column, &stored)| format!(", {} {}", quoted(&column.name), sql_type(stored)));
    let columns: String = columns.collect();
    let name = quoted(name);
    // The spacing of this statement is one of the marks by which `authorship` knows our layers.
    let key = format!("{key} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL");
    database.execute(&format!("CREATE TABLE {name} ({key}, {geometry} {kind}{columns})"), [])?;

    let width = 1 + table.columns.len();
    let insertion = |rows: usize| {
        let values = vec![format!("(NULL{})", ", ?".repeat(width)); rows].join(", ");
        database.prepare(&format!("INSERT INTO {name} VALUES {values}"))
    };
    let mut insert = insertion(ROWS_A_STATEMENT)?;
    for first in (0..table.len()).step_by(ROWS_A_STATEMENT) {
        let rows = first..table.len().min(first + ROWS_A_STATEMENT);
        if rows.len() < ROWS_A_STATEMENT {
            insert = insertion(rows.len())?;
        }
        for (place, row) in (1..).step_by(width).zip(rows) {
            if !proceed() {
                return Ok(());
            }
            insert.raw_bind_parameter(place, blob(&table.shape(row), srs))?;
            for (position, column) in table.columns.iter().enumerate() {
                let mut value = column.value(row);
                if types[position] == FieldType::DateTime {
                    value = utc::standard_form(&value).map_or(Value::Null, Value::text);
                }
                insert.raw_bind_parameter(place + 1 + position, sql_value(&value))?;
            }
        }
        insert.raw_execute()?;
    }
    Ok(())
}

/// A shape as a GeoPackage stores it: a header without a box, and then well-known binary.
fn blob(shape: &Shape<'_>, srs: i32) -> Vec<u8> {
    // The flags say that the least byte comes first, and whether the shape is empty.
    let flags = match shape {
        Shape::Polygons(polygons) if polygons.is_empty() => 0x11,
        Shape::Line(path) if path.is_empty() => 0x11,
        Shape::Point(None) => 0x11,
        _ => 0x01,
    };
    let mut blob = [b"GP\0".as_slice(), &[flags], &srs.to_le_bytes()].concat();
    push_shape(&mut blob, shape);
    blob
}

/// The type that a column gets. Times that the standard's form cannot hold are text, so that nothing of them is lost.
fn stored_type(column: &Column<'_>, rows: usize) -> FieldType {
    if column.field_type == FieldType::DateTime
        && !(0..rows).all(|row| utc::fits(&column.value(row)))
    {
        return FieldType::Text;
    }
    column.field_type
}

fn sql_type(field_type: FieldType) -> &'static str {
    match field_type {
        FieldType::Boolean => "BOOLEAN",
        FieldType::Integer => "INTEGER",
        FieldType::Real => "REAL",
        FieldType::Text | FieldType::Json => "TEXT",
        FieldType::Date => "DATE",
        FieldType::DateTime => "DATETIME",
        FieldType::Binary => "BLOB",
    }
}

fn sql_value<'a>(value: &'a Value<'_>) -> ValueRef<'a> {
    match value {
        Value::Null => ValueRef::Null,
        &Value::Boolean(truth) => ValueRef::Integer(truth.into()),
        &Value::Integer(whole) => ValueRef::Integer(whole),
        &Value::Real(real) => ValueRef::Real(real),
        Value::Text(text) => ValueRef::Text(text.as_bytes()),
        Value::Binary(bytes) => ValueRef::Blob(bytes),
    }
}
