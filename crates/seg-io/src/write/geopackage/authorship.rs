//! Telling the layers that we wrote from those of other programs.

use rusqlite::Connection;

/// Whether a layer is as any release of ours wrote it.
///
/// Two marks must both be there. The layer's date of change is the start of 1970, which a GIS moves on when the user
/// edits the layer. And the statement that made its table has our spacing and quotes, which tells it from that of
/// another program that fixes its dates.
pub(super) fn is_ours(database: &Connection, name: &str) -> rusqlite::Result<bool> {
    let query = "SELECT 1 FROM gpkg_contents, sqlite_master
        WHERE table_name = ?1 COLLATE NOCASE AND last_change = '1970-01-01T00:00:00.000Z'
        AND name = ?1 COLLATE NOCASE AND type = 'table'
        AND sql GLOB 'CREATE TABLE * (fid* INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom*'";
    database.prepare(query)?.exists([name])
}

/// Whether the file lists a layer of features with a name.
pub(super) fn has_layer(database: &Connection, name: &str) -> rusqlite::Result<bool> {
    let query = "SELECT 1 FROM gpkg_contents
        WHERE table_name = ? COLLATE NOCASE AND data_type = 'features'";
    database.prepare(query)?.exists([name])
}
