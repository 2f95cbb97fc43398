//! The tables in which a GeoPackage lists its layers and their systems.

use rusqlite::{Connection, OptionalExtension, params};

use crate::crs::Crs;

/// The least id for a CRS that cannot have its EPSG code as its id.
const FIRST_CUSTOM_SRS_ID: i32 = 100_000;

const SCHEMA: &str = "
    PRAGMA application_id = 1196444487;
    PRAGMA user_version = 10200;
    CREATE TABLE gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    CREATE TABLE gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
        description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
        srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));";

/// The table of geometry columns, which a file that has only had tiles lacks.
const GEOMETRY_COLUMNS: &str = "
    CREATE TABLE IF NOT EXISTS gpkg_geometry_columns (
        table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
        geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
        z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name))";

/// The tables, of the standard, its extensions and GDAL, that have rows about a layer.
const LISTS: [&str; 6] = [
    "gpkg_data_columns",
    "gpkg_metadata_reference",
    "gpkg_extensions",
    "gpkg_ogr_contents",
    "gpkg_geometry_columns",
    "gpkg_contents",
];

/// A name as SQL.
pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Makes an empty database a GeoPackage, with the three systems that each must have.
pub(super) fn create(database: &Connection) -> rusqlite::Result<()> {
    database.execute_batch(SCHEMA)?;
    for crs in [None, Some(Crs::degrees()), Some(Crs::from_epsg(Crs::WGS_84))] {
        srs_id(database, crs.as_ref())?;
    }
    Ok(())
}

/// The file's id for a CRS, which is added if the file lacks it.
pub(super) fn srs_id(database: &Connection, crs: Option<&Crs>) -> rusqlite::Result<i32> {
    let Some(crs) = crs.filter(|crs| !crs.is_bare_degrees()) else {
        let (id, kind) = if crs.is_some() { (0, "geographic") } else { (-1, "Cartesian") };
        return add_srs(database, id, [&format!("Undefined {kind} SRS"), "NONE", "undefined"], id);
    };
    let code = crs.epsg().and_then(|code| i32::try_from(code).ok());
    let definition = crs.to_wkt();
    let same = "SELECT srs_id FROM gpkg_spatial_ref_sys
        WHERE upper(organization) = 'EPSG' AND organization_coordsys_id = ?1 OR ?1 IS NULL AND definition = ?2";
    if let Some(id) =
        database.query_row(same, params![code, definition], |row| row.get(0)).optional()?
    {
        return Ok(id);
    }
    let free = "SELECT iif(?1 IS NULL OR ?1 IN (SELECT srs_id FROM gpkg_spatial_ref_sys),
        (SELECT max(?2, ifnull(max(srs_id), 0) + 1) FROM gpkg_spatial_ref_sys), ?1)";
    let id = database.query_row(free, params![code, FIRST_CUSTOM_SRS_ID], |row| row.get(0))?;
    let name = crs.system.as_ref().map_or_else(|| crs.name(), |system| system.name.clone());
    add_srs(
        database,
        id,
        [&name, if code.is_some() { "EPSG" } else { "NONE" }, &definition],
        code.unwrap_or(id),
    )
}

/// Adds a system unless its id is taken, and returns the id.
fn add_srs(
    database: &Connection,
    id: i32,
    [name, organization, definition]: [&str; 3],
    code: i32,
) -> rusqlite::Result<i32> {
    let has_second = database.column_exists(None, "gpkg_spatial_ref_sys", "definition_12_063")?;
    let (column, value) =
        if has_second { (", definition_12_063", ", 'undefined'") } else { ("", "") };
    let insert = format!(
        "INSERT INTO gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition{column})
        SELECT ?1, ?2, ?3, ?4, ?5{value} WHERE ?2 NOT IN (SELECT srs_id FROM gpkg_spatial_ref_sys)"
    );
    database.execute(&insert, params![name, id, organization, code, definition]).map(|_| id)
}

/// Lists a layer, given its name, and the name and the type of its geometry. The date is fixed, so that the
/// same input gives the same bytes.
pub(super) fn add(
    database: &Connection,
    [name, column, kind]: [&str; 3],
    srs: i32,
) -> rusqlite::Result<()> {
    let contents = "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)
        VALUES (?1, 'features', (SELECT ?1 EXCEPT SELECT identifier FROM gpkg_contents), '1970-01-01T00:00:00.000Z', ?2)";
    let columns = "INSERT INTO gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m)
        VALUES (?, ?, ?, ?, 0, 0)";
    database.execute(GEOMETRY_COLUMNS, [])?;
    database.execute(contents, params![name, srs])?;
    database.execute(columns, params![name, column, kind, srs]).map(drop)
}

/// Drops the layer of a name, in any letter case, with its index and all that lists it. Returns false, with nothing
/// done, if the name belongs to something that is no layer of features.
pub(super) fn remove(database: &Connection, name: &str) -> rusqlite::Result<bool> {
    let first =
        |query: &str| database.query_row(query, [name], |row| row.get::<_, String>(0)).optional();
    let object = first(
        "SELECT type FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type != 'trigger'",
    )?;
    match first("SELECT data_type FROM gpkg_contents WHERE table_name = ? COLLATE NOCASE")? {
        Some(content) if content == "features" => {}
        content => return Ok(content.is_none() && object.is_none()),
    }
    let index = "SELECT 'rtree_' || table_name || '_' || column_name FROM gpkg_geometry_columns
        WHERE table_name = ? COLLATE NOCASE";
    if let Some(index) = first(index)? {
        database.execute(&format!("DROP TABLE IF EXISTS {}", quoted(&index)), [])?;
    }
    let kind = if object.as_deref() == Some("view") { "VIEW" } else { "TABLE" };
    database.execute(&format!("DROP {kind} IF EXISTS {}", quoted(name)), [])?;
    for list in LISTS {
        if database.table_exists(None, list)? {
            database.execute(
                &format!("DELETE FROM {list} WHERE table_name = ? COLLATE NOCASE"),
                [name],
            )?;
        }
    }
    Ok(true)
}
