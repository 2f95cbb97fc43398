//! GeoPackage, with one layer.

use std::io::{self, Write};

use rusqlite::types::Value;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};

use super::blob::Blob;
use super::text::site_list;
use super::{Cells, Links};
use crate::Layer;
use crate::crs::Crs;

/// The id of a CRS that has no EPSG code.
const OWN_SRS: i32 = 100_000;

/// The tables that the standard requires. The date is fixed, so that the same input gives the same bytes.
const SCHEMA: &str = "
    PRAGMA application_id = 1196444487;
    PRAGMA user_version = 10200;
    BEGIN;
    CREATE TABLE gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    INSERT INTO gpkg_spatial_ref_sys VALUES
        ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
    CREATE TABLE gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
        description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
        srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
    CREATE TABLE gpkg_geometry_columns (
        table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
        geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
        z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));";

pub(super) fn links(out: &mut dyn Write, graph: &Links<'_>) -> io::Result<()> {
    let (layer, srs) = (graph.layer, srs_id(graph.layer.crs.as_ref()));
    let id = |site: usize| {
        if layer.ids.is_some() {
            Value::Text(layer.id(site).into())
        } else {
            Value::Integer(site as i64)
        }
    };
    let ids = ["source", "target"]
        .map(|name| (name, if layer.ids.is_some() { "TEXT" } else { "INTEGER" }));
    let fields: Vec<_> =
        ids.into_iter().chain(graph.columns.iter().map(|column| (column.0, "REAL"))).collect();
    let rows = graph.links.iter().enumerate().map(|(index, link)| {
        let values = link
            .sites
            .map(id)
            .into_iter()
            .chain(graph.columns.iter().map(|column| Value::Real(column.1[index])));
        (Blob::line(srs, &layer.path_to_input(&link.points)), values.collect())
    });
    out.write_all(
        &database(layer, ["edges", "LINESTRING"], &fields, rows).map_err(io::Error::other)?,
    )
}

pub(super) fn cells(out: &mut dyn Write, cells: &Cells<'_>) -> io::Result<()> {
    let (layer, srs) = (cells.layer, srs_id(cells.layer.crs.as_ref()));
    let rows = cells.cells.iter().map(|cell| {
        let polygons: Vec<Vec<_>> = cell
            .polygons
            .iter()
            .map(|rings| rings.iter().map(|ring| layer.ring_to_input(ring)).collect())
            .collect();
        (Blob::polygons(srs, &polygons), vec![Value::Text(site_list(layer, cell.sites))])
    });
    out.write_all(
        &database(layer, ["cells", "MULTIPOLYGON"], &[("sites", "TEXT")], rows)
            .map_err(io::Error::other)?,
    )
}

fn srs_id(crs: Option<&Crs>) -> i32 {
    crs.map_or(-1, |crs| crs.epsg.and_then(|code| i32::try_from(code).ok()).unwrap_or(OWN_SRS))
}

/// The bytes of a database with one table, given its name and type, and its fields' names and types.
fn database(
    layer: &Layer,
    [table, kind]: [&str; 2],
    fields: &[(&str, &str)],
    rows: impl Iterator<Item = (Blob, Vec<Value>)>,
) -> rusqlite::Result<Vec<u8>> {
    let (mut database, srs) = (Connection::open_in_memory()?, srs_id(layer.crs.as_ref()));
    database.execute_batch(SCHEMA)?;
    for crs in [&Crs::from_epsg(Crs::WGS_84)].into_iter().chain(&layer.crs) {
        let (id, organization) =
            (srs_id(Some(crs)), if crs.epsg.is_some() { "EPSG" } else { "NONE" });
        let name = crs.definition.split('"').nth(1).unwrap_or(&crs.definition);
        database.execute(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
            params![name, id, organization, id, crs.definition],
        )?;
    }
    let contents =
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)
        VALUES (?1, 'features', ?1, '1970-01-01T00:00:00.000Z', ?2)";
    database.execute(contents, params![table, srs])?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)",
        params![table, kind, srs],
    )?;
    let columns: String = fields
        .iter()
        .map(|(name, kind)| format!(", \"{}\" {kind}", name.replace('"', "\"\"")))
        .collect();
    database.execute(&format!("CREATE TABLE {table} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}{columns})"), [])?;
    let mut insert = database
        .prepare(&format!("INSERT INTO {table} VALUES (NULL, ?{})", ", ?".repeat(fields.len())))?;
    for (Blob(geometry), values) in rows {
        insert.execute(params_from_iter([Value::Blob(geometry)].into_iter().chain(values)))?;
    }
    drop(insert);
    database.execute_batch("COMMIT")?;
    Ok(database.serialize(MAIN_DB)?.to_vec())
}
