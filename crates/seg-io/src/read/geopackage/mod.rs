//! GeoPackage.

mod blob;
mod functions;

use std::io::Read;
use std::path::{Path, PathBuf};

use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags, OptionalExtension};
use seg_predicates::Site;

use super::features::Features;
use super::input::Input;
use super::packed::unpacked_limit;
use super::{Fault, Reader, choose_layer, foreign, require_name};
use crate::crs::Crs;
use crate::{Field, FieldType, Value};
use blob::Blob;
use functions::ENDLESS;

/// How many steps of SQLite a query may take for each byte of the file, and how many bytes it may yield. Without a
/// limit, a view could compute for ever.
const EXPANSION: usize = 100;

/// How many steps SQLite takes between two calls of the handler that counts them.
const STEPS_BETWEEN_CHECKS: usize = 1000;

/// How many bytes a row counts for, besides its geometry and its text.
const ROW_BYTES: usize = 200;

/// How many times what a packed file may unpack to its queries may take and yield. A plain table stays below that, even
/// with as many rows as such a file may have.
const PACKED_EXPANSION: u64 = 4;

impl From<rusqlite::Error> for Fault {
    fn from(cause: rusqlite::Error) -> Self {
        let text = cause.to_string();
        let unknown_function = ["no such function: ", "unknown function: "]
            .iter()
            .find_map(|lead| text.strip_prefix(lead)?.split([' ', '(']).next());
        if let Some(name) = unknown_function {
            return Self::new(format!(
                "the layer is computed with the SQL function {name}, which is not known; save it as a table, as ogr2ogr does"
            ));
        }
        match cause.sqlite_error_code() {
            Some(ErrorCode::OperationInterrupted | ErrorCode::TooBig) => Self::new(ENDLESS),
            _ if text == ENDLESS => Self::new(ENDLESS),
            _ => Self::new(format!("it is not a readable GeoPackage: {text}")),
        }
    }
}

/// A layer of features, as the GeoPackage lists it.
struct ListedLayer {
    table: String,
    geometry_column: String,
    srs_id: i64,
}

/// How many steps the queries on a database of some size may take, and how many bytes they may yield.
fn allowance(reader: &Reader, size: usize) -> usize {
    let of_packed = |packed_size| unpacked_limit(packed_size).saturating_mul(PACKED_EXPANSION);
    let most = reader.packed_size.and_then(|packed_size| of_packed(packed_size).try_into().ok());
    size.saturating_mul(EXPANSION).min(most.unwrap_or(usize::MAX))
}

/// Adds the functions that views may call, and limits the length of a value and the work of all queries.
fn prepare_for_views(reader: &Reader, database: &mut Connection, size: usize) -> Result<(), Fault> {
    functions::add(database, allowance(reader, size))?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, size.try_into().unwrap_or(i32::MAX))?;
    let mut checks_left = allowance(reader, size) / STEPS_BETWEEN_CHECKS;
    let must_stop = move || {
        checks_left = checks_left.saturating_sub(1);
        checks_left == 0
    };
    Ok(database.progress_handler(STEPS_BETWEEN_CHECKS as i32, Some(must_stop))?)
}

/// The layer that the reader asks for, or else the only layer.
fn find_layer(
    reader: &Reader,
    database: &Connection,
    input: Input<'_>,
) -> Result<ListedLayer, Fault> {
    if !database.table_exists(None, "gpkg_geometry_columns")? {
        return Err(if database.table_exists(None, "gpkg_contents")? {
            Fault::new("it has no layer of features")
        } else {
            foreign::refusal("an SQLite or SpatiaLite database and no GeoPackage", input.name)
        });
    }
    let mut layers = database.prepare(
        "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns ORDER BY table_name",
    )?;
    let layers = layers.query_map([], |row| {
        Ok(ListedLayer { table: row.get(0)?, geometry_column: row.get(1)?, srs_id: row.get(2)? })
    })?;
    let mut layers: Vec<ListedLayer> = layers.collect::<Result<_, _>>()?;
    let names = Vec::from_iter(layers.iter().map(|layer| layer.table.clone()));
    Ok(layers.swap_remove(choose_layer(reader, &names)?))
}

pub(super) fn read(reader: &Reader, input: Input<'_>) -> Result<Features, Fault> {
    let (mut database, size) = open(input)?;
    prepare_for_views(reader, &mut database, size)?;
    let mut room = allowance(reader, size);
    let layer = find_layer(reader, &database, input)?;

    // The statement's own list of names panics on one that is not UTF-8.
    let mut fields =
        database.prepare("SELECT name, type FROM pragma_table_xinfo(?) WHERE hidden != 1")?;
    let fields = fields.query_map([&layer.table], |row| <(String, String)>::try_from(row))?;
    let (fields, types): (Vec<String>, Vec<String>) = fields.collect::<Result<_, _>>()?;
    let shape = require_name(&fields, &layer.geometry_column, "field")?;
    let wanted = reader.wanted().map(|name| require_name(&fields, name, "field"));
    let wanted: Vec<(usize, Option<FieldType>)> =
        wanted.map(|at| at.map(|at| (at, field_type(&types[at])))).collect::<Result<_, _>>()?;
    // Other columns are left alone, since they may be computed with functions that we lack. An index that has all these
    // columns would give the rows in another order.
    let selected = [shape].into_iter().chain(wanted.iter().map(|&(at, _)| at));
    let selected = Vec::from_iter(selected.map(|at| quoted(&fields[at]))).join(", ");
    let table = quoted(&layer.table);
    let mut query = database.prepare(&format!("SELECT {selected} FROM {table} NOT INDEXED"))?;
    let mut features = Features::default();
    let mut columns = vec![Vec::new(); wanted.len()];
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        reader.row_limit.check(features.sites.len() + 1)?;
        let fault = |cause: String| Fault::in_feature(features.sites.len(), cause);
        let length = |cell: ValueRef<'_>| cell.as_bytes().map_or(0, <[u8]>::len);
        let mut yielded = ROW_BYTES + length(row.get_ref(0)?);
        for (position, &(at, field_type)) in wanted.iter().enumerate() {
            let cell = row.get_ref(1 + position)?;
            yielded += length(cell);
            let not_text = || fault(format!("its field {:?} is not UTF-8", fields[at]));
            columns[position].push(value(cell, field_type).ok_or_else(not_text)?);
        }
        room = room.checked_sub(yielded).ok_or_else(|| Fault::new(ENDLESS))?;
        let site = match row.get_ref(0)? {
            ValueRef::Null => Site::default(),
            value => Blob::new(value.as_bytes().unwrap_or_default())
                .and_then(|blob| blob.site())
                .map_err(fault)?,
        };
        features.sites.push(site);
    }
    let field = |((at, field_type), values): ((usize, _), Vec<_>)| match field_type {
        Some(field_type) => Field::new(&fields[at], field_type, values),
        None => Field::untyped(fields[at].clone(), values),
    };
    features.fields = wanted.into_iter().zip(columns).map(field).collect();
    features.crs = crs(&database, layer.srs_id)?;
    // The id 0 stands for degrees on an unknown datum, though GDAL long used it for no CRS at all.
    if layer.srs_id == 0 {
        features.presume_degrees(reader, Crs::degrees());
    }
    features.could_name_crs = true;
    Ok(features)
}

/// Whether the reader's layer can be read without the layer of some name. For a view, that is tried on a copy in memory,
/// so that SQLite itself follows the views and the joins.
pub(super) fn is_readable_without(
    reader: &Reader,
    input: Input<'_>,
    name: &str,
) -> Result<bool, Fault> {
    let (mut database, size) = open(input)?;
    prepare_for_views(reader, &mut database, size)?;
    let layer = find_layer(reader, &database, input)?.table;
    if layer.eq_ignore_ascii_case(name) {
        return Ok(false);
    }
    let kind_of = |name: &str| {
        let query = "SELECT type FROM sqlite_master
            WHERE name = ? COLLATE NOCASE AND type IN ('table', 'view')";
        database.query_row(query, [name], |row| row.get::<_, String>(0)).optional()
    };
    let (Some("view"), Some(kind)) = (kind_of(&layer)?.as_deref(), kind_of(name)?) else {
        return Ok(true);
    };
    let query = format!("SELECT 1 FROM {}", quoted(&layer));
    database.prepare(&query)?;
    let mut copy = in_memory(&database.serialize(MAIN_DB)?, false)?;
    prepare_for_views(reader, &mut copy, size)?;
    copy.execute_batch("PRAGMA foreign_keys = OFF")?;
    copy.execute(&format!("DROP {kind} {}", quoted(name)), [])?;
    Ok(copy.prepare(&query).is_ok())
}

/// A name as SQL.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The type that a column is declared with. A column of a view may have none.
fn field_type(declared: &str) -> Option<FieldType> {
    Some(match declared.split('(').next()?.trim().to_ascii_uppercase().as_str() {
        "BOOLEAN" => FieldType::Boolean,
        "TINYINT" | "SMALLINT" | "MEDIUMINT" | "INT" | "INTEGER" => FieldType::Integer,
        "FLOAT" | "DOUBLE" | "REAL" => FieldType::Real,
        "TEXT" => FieldType::Text,
        "DATE" => FieldType::Date,
        "DATETIME" => FieldType::DateTime,
        "BLOB" => FieldType::Binary,
        _ => return None,
    })
}

fn value(value: ValueRef<'_>, field_type: Option<FieldType>) -> Option<Value<'static>> {
    Some(match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(bit @ (0 | 1)) if field_type == Some(FieldType::Boolean) => {
            Value::Boolean(bit == 1)
        }
        ValueRef::Integer(whole) => Value::Integer(whole),
        ValueRef::Real(real) => Value::Real(real),
        ValueRef::Blob(bytes) if field_type != Some(FieldType::Text) => {
            Value::Binary(bytes.to_vec().into())
        }
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => Value::text(str::from_utf8(bytes).ok()?),
    })
}

/// The path of a log of SQLite's, which lies beside the file itself and not beside a link to it.
fn log(path: &Path, suffix: &str) -> Option<PathBuf> {
    let mut name = std::fs::canonicalize(path).ok()?.into_os_string();
    name.push(suffix);
    Some(name.into())
}

/// Opens the database, and gives its size in bytes. The database is a copy in memory, which leaves no trace beside the
/// file, unless a log there shows that the file alone is out of date.
fn open(Input { bytes, path, .. }: Input<'_>) -> Result<(Connection, usize), Fault> {
    let logged = |suffix: &str| {
        let mut file = std::fs::File::open(log(path?, suffix)?).ok()?;
        let mut first_byte = [0];
        file.read_exact(&mut first_byte).ok()?;
        if first_byte == [0] {
            return None;
        }
        Some((path?, file.metadata().ok()?.len() as usize))
    };
    // SQLite must write to undo what a journal holds of a change that was cut off.
    let logs = [
        ("-wal", OpenFlags::SQLITE_OPEN_READ_ONLY),
        ("-journal", OpenFlags::SQLITE_OPEN_READ_WRITE),
    ];
    for (suffix, flags) in logs {
        if let Some((path, size)) = logged(suffix) {
            let path = std::path::absolute(path).map_err(Fault::new)?;
            return Ok((Connection::open_with_flags(path, flags)?, bytes.len() + size));
        }
    }
    Ok((in_memory(bytes, true)?, bytes.len()))
}

/// A copy in memory of the database that has some bytes.
fn in_memory(bytes: &[u8], is_read_only: bool) -> Result<Connection, Fault> {
    let cut_short = || Fault::new("it is cut short, or is not a GeoPackage");
    let mut header = *bytes.first_chunk::<100>().ok_or_else(cut_short)?;
    let page_size = match u16::from_be_bytes([header[16], header[17]]) {
        1 => 1 << 16,
        size => u64::from(size),
    };
    let page_count = u32::from_be_bytes([header[28], header[29], header[30], header[31]]);
    if (bytes.len() as u64) < page_size * u64::from(page_count) {
        return Err(cut_short());
    }
    // A database in memory cannot be in write-ahead mode.
    header[18..20].fill(1);
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(
        MAIN_DB,
        header.chain(&bytes[100..]),
        bytes.len(),
        is_read_only,
    )?;
    Ok(database)
}

fn crs(database: &Connection, srs: i64) -> Result<Option<Crs>, Fault> {
    // An extension has a column for what WKT 1 cannot say.
    let has_second = database.column_exists(None, "gpkg_spatial_ref_sys", "definition_12_063");
    let query = format!(
        "SELECT organization, organization_coordsys_id, definition, {} FROM gpkg_spatial_ref_sys WHERE srs_id = ?",
        if has_second? { "definition_12_063" } else { "NULL" }
    );
    let row = database
        .query_row(&query, [srs], |row| <(String, i64, String, Option<String>)>::try_from(row));
    // The ids 0 and −1 stand for systems that are not defined, and GDAL has a name for such.
    let row = row
        .optional()?
        .filter(|(_, _, definition, _)| srs > 0 && !definition.contains("[\"Undefined "));
    Ok(row.map(|(organization, code, first, second)| {
        let epsg = u32::try_from(code).ok().filter(|_| organization.eq_ignore_ascii_case("EPSG"));
        let mut definitions = [first].into_iter().chain(second);
        let definition = definitions.find(|text| !matches!(text.trim(), "" | "undefined"));
        Crs::described(epsg, &definition.unwrap_or_else(|| format!("{organization}:{code}")))
    }))
}
