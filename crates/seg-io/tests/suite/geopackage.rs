//! Writing into a GeoPackage that exists, and reading one whose latest changes are in a log.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use seg_io::{Format, Layer, Links, Point, Reader};

/// Writes a layer with `count` edges.
fn save(path: &Path, name: &str, count: usize, proceed: impl Fn() -> bool) -> std::io::Result<()> {
    let layer = Reader::new().read_bytes("a", b"SRID=3067;POINT (0 0)").unwrap();
    let links = Links::new(&layer, vec![([0, 0], [Point::ORIGIN; 2]); count]);
    links.with_layer_name(name).save(path, Format::GeoPackage, proceed)
}

/// A file with the layers `roads` and `edges`, changed by some SQL.
fn project(change: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("project.gpkg");
    for name in ["roads", "edges"] {
        save(&path, name, 2, || true).unwrap();
    }
    Connection::open(&path).unwrap().execute_batch(change).unwrap();
    (folder, path)
}

fn read(path: &Path, name: &str) -> Layer {
    Reader::new().layer(name).read_path(path).unwrap()
}

fn number(database: &Connection, query: &str) -> i64 {
    database.query_row(query, [], |row| row.get(0)).unwrap()
}

#[test]
fn a_layer_is_added_or_replaced_and_all_else_stays() {
    let (_folder, path) = project(
        "CREATE TABLE notes (edge REFERENCES edges (fid) ON DELETE CASCADE); INSERT INTO notes VALUES (1);
        PRAGMA foreign_keys = OFF; UPDATE gpkg_spatial_ref_sys SET organization = 'other' WHERE srs_id = 3067",
    );
    save(&path, "EDGES", 3, || true).unwrap();
    save(&path, "x\"; DROP TABLE roads; --", 4, || true).unwrap();
    let counts =
        ["roads", "edges", "x\"; DROP TABLE roads; --"].map(|name| read(&path, name).sites().len());
    assert_eq!(counts, [2, 3, 4]);
    let database = Connection::open(&path).unwrap();
    assert_eq!(number(&database, "SELECT count(*) FROM notes"), 1);
    assert_eq!(number(&database, "SELECT count(*) FROM gpkg_contents WHERE srs_id = 100000"), 2);
}

#[test]
fn a_write_that_fails_or_is_stopped_changes_nothing() {
    let (_folder, path) = project("CREATE TABLE notes (a)");
    let before = std::fs::read(&path).unwrap();
    let asked = Cell::new(0);
    // More rows than SQLite's cache holds, none of which may reach the file before the end.
    let proceed = || {
        asked.set(asked.get() + 1);
        assert!(asked.get() < 50_000 || std::fs::read(&path).unwrap() == before);
        asked.get() < 50_000
    };
    assert!(save(&path, "edges", 60_000, proceed).is_err());
    for name in ["Notes", "gpkg_contents", "rtree_roads_geom", " "] {
        assert!(save(&path, name, 1, || true).unwrap_err().to_string().contains(name));
    }
    assert_eq!(std::fs::read(&path).unwrap(), before);
}

#[test]
fn another_database_and_a_stray_log_are_refused() {
    let (folder, path) = project("PRAGMA foreign_keys = OFF; DROP TABLE gpkg_contents");
    assert!(save(&path, "new", 1, || true).unwrap_err().to_string().contains("no GeoPackage"));
    std::fs::write(folder.path().join("gone.gpkg-wal"), "old pages").unwrap();
    assert!(
        save(&folder.path().join("gone.gpkg"), "new", 1, || true)
            .unwrap_err()
            .to_string()
            .contains("log")
    );
}

#[test]
fn a_program_that_has_it_open_sees_the_new_layer_and_keeps_its_own_changes() {
    let (_folder, path) = project("PRAGMA journal_mode = WAL");
    let other = Connection::open(&path).unwrap();
    other.execute("DELETE FROM roads WHERE fid = 1", []).unwrap();
    save(&path, "edges", 5, || true).unwrap();
    assert_eq!(number(&other, "SELECT count(*) FROM edges"), 5);
    assert_eq!(read(&path, "roads").sites().len(), 1);
    #[cfg(unix)]
    {
        let link = path.with_file_name("link.gpkg");
        std::os::unix::fs::symlink(&path, &link).unwrap();
        assert_eq!(read(&link, "roads").sites().len(), 1);
    }
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    assert!(save(&path, "edges", 1, || true).unwrap_err().to_string().contains("locked"));
}

#[test]
fn degrees_are_found_under_the_id_0_and_in_the_second_definition() {
    let (_folder, path) = project(
        r#"UPDATE gpkg_geometry_columns SET srs_id = 0 WHERE table_name = 'roads';
        ALTER TABLE gpkg_spatial_ref_sys ADD definition_12_063 TEXT NOT NULL DEFAULT 'GEOGCRS["a",CS[ellipsoidal,3]]';
        UPDATE gpkg_spatial_ref_sys SET organization = 'NONE', definition = 'undefined' WHERE srs_id = 3067"#,
    );
    assert!(read(&path, "roads").is_projected() && read(&path, "edges").is_projected());
    save(&path, "new", 1, || true).unwrap();
    assert!(!read(&path, "new").is_projected());
}

#[test]
fn without_a_name_only_a_layer_that_a_release_wrote_is_replaced() {
    let table = |statement: &str| format!("DROP TABLE edges; CREATE TABLE {statement}");
    let cases = [
        (String::new(), true),
        // The first release put no quotes around the table's name.
        (table("edges (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom LINESTRING)"), true),
        (table(r#""edges" (fid_ INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom_ POINT)"#), true),
        (
            table(r#""edges" ( "fid" INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, "geom" POINT)"#),
            false,
        ),
        ("DROP TABLE edges; CREATE VIEW edges AS SELECT * FROM roads".to_owned(), false),
        ("UPDATE gpkg_contents SET last_change = '2024-02-29T12:00:00.000Z'".to_owned(), false),
    ];
    let layer = Reader::new().read_bytes("a", b"POINT (0 0)").unwrap();
    let links = Links::new(&layer, [([0, 0], [Point::ORIGIN; 2])]);
    for (change, is_ours) in cases {
        let (_folder, path) = project(&change);
        let before = std::fs::read(&path).unwrap();
        let saved = links.save(&path, Format::GeoPackage, || true);
        if is_ours {
            saved.unwrap();
        } else {
            assert_eq!(saved.unwrap_err().kind(), std::io::ErrorKind::AlreadyExists, "{change}");
            assert_eq!(std::fs::read(&path).unwrap(), before);
            save(&path, "edges", 1, || true).unwrap();
        }
        assert_eq!(read(&path, "edges").sites().len(), 1);
    }
}

#[test]
fn a_column_that_is_not_wanted_is_not_computed() {
    let (_folder, path) = project(
        "PRAGMA writable_schema = ON;
        UPDATE sqlite_master SET sql = replace(sql, 'geom LINESTRING', 'geom LINESTRING, hull AS (ST_Hull(geom))')
        WHERE name = 'roads'",
    );
    assert_eq!(read(&path, "roads").sites().len(), 2);
    let error = Reader::new().layer("roads").keep(["hull"]).read_path(&path).unwrap_err();
    assert!(error.to_string().contains("function ST_Hull, which is not known"), "{error}");
}
