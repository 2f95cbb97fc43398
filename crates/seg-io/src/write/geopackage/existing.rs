//! Writing into a GeoPackage that exists. This goes through SQLite, as do other programs that have the file open.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior};

use super::{authorship, catalogue, check_name, create_layer};
use crate::write::layer_name::LayerName;
use crate::write::table::Table;

/// How long another program's lock is waited for.
const LOCK_TIMEOUT: Duration = Duration::from_secs(3);

/// Whether a file is a database, which must then be added to and not replaced.
///
/// # Errors
/// If the file is no database, but the log of a database lies beside it, which SQLite would apply to a new file.
pub(in crate::write) fn is_database(path: &Path) -> io::Result<bool> {
    const MAGIC: &[u8] = b"SQLite format 3\0";
    let mut head = Vec::new();
    if path.is_file() {
        File::open(path)?.take(MAGIC.len() as u64).read_to_end(&mut head)?;
    }
    for suffix in ["-wal", "-journal"] {
        let mut log = std::fs::canonicalize(path).unwrap_or(path.to_owned()).into_os_string();
        log.push(suffix);
        if head != MAGIC && std::fs::metadata(&log).is_ok_and(|metadata| metadata.len() > 0) {
            return Err(io::Error::other(format!(
                "{} is the log of a database that was there; close the program that has it open, or delete the log",
                log.display()
            )));
        }
    }
    Ok(head == MAGIC)
}

/// Adds a layer, or replaces the layer of that name, in one transaction.
pub(in crate::write) fn add_layer(
    path: &Path,
    table: &Table<'_>,
    layer_name: LayerName<'_>,
    proceed: &dyn Fn() -> bool,
) -> io::Result<()> {
    let name = layer_name.as_str();
    check_name(name)?;
    let path = std::path::absolute(path)?;
    let change = || {
        let mut database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        database.busy_timeout(LOCK_TIMEOUT)?;
        // Dropping a layer must not cascade to other tables, and nothing reaches the file before the commit.
        database.execute_batch("PRAGMA foreign_keys = OFF; PRAGMA cache_spill = OFF")?;
        let transaction = database.transaction_with_behavior(TransactionBehavior::Immediate)?;
        if !transaction.table_exists(None, "gpkg_contents")? {
            return Ok(Err(io::Error::other("it is a database but no GeoPackage")));
        }
        if matches!(layer_name, LayerName::Usual(_))
            && authorship::has_layer(&transaction, name)?
            && !authorship::is_ours(&transaction, name)?
        {
            let cause = format!("it has a layer {name:?} that another program wrote or changed");
            return Ok(Err(io::Error::new(io::ErrorKind::AlreadyExists, cause)));
        }
        if !catalogue::remove(&transaction, name)? {
            let cause =
                format!("its {name:?} is no layer of features, so the layer needs another name");
            return Ok(Err(io::Error::other(cause)));
        }
        create_layer(&transaction, table, name, proceed)?;
        if !proceed() {
            return Ok(Err(io::ErrorKind::Interrupted.into()));
        }
        transaction.commit().map(Ok)
    };
    change().unwrap_or_else(|cause: rusqlite::Error| {
        Err(match cause.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => io::Error::new(
                io::ErrorKind::ResourceBusy,
                "another program has it locked; close it there",
            ),
            _ => io::Error::other(cause.to_string()),
        })
    })
}
