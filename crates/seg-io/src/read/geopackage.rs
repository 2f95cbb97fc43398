//! GeoPackage.

use std::path::Path;

use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags, OptionalExtension};
use seg_predicates::Site;

use super::features::Features;
use super::{Fault, Reader, choose_layer, parse_wkb, require_name};
use crate::crs::Crs;

/// A view can compute for ever. It may take this many steps of SQLite for each byte of the file, and
/// yield as many bytes.
const EXPANSION: usize = 100;

/// What a row counts for, besides its geometry and its id.
const ROW_BYTES: usize = 200;

const ENDLESS: &str =
    "a view in it computes far more than the file holds; save the layer as a table";

impl From<rusqlite::Error> for Fault {
    fn from(cause: rusqlite::Error) -> Self {
        match cause.sqlite_error_code() {
            Some(ErrorCode::OperationInterrupted | ErrorCode::TooBig) => Self::new(ENDLESS),
            _ => Self::new(format!("it is not a readable GeoPackage: {cause}")),
        }
    }
}

pub(super) fn read(reader: &Reader, bytes: &[u8], path: Option<&Path>) -> Result<Features, Fault> {
    let log = path.and_then(|path| std::fs::metadata(format!("{}-wal", path.display())).ok());
    let logged = log.map_or(0, |log| log.len() as usize);
    let (mut database, size) = (open(bytes, path.filter(|_| logged > 0))?, bytes.len() + logged);
    let (mut steps, mut room) = (size * EXPANSION / 1000, size * EXPANSION);
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, size.try_into().unwrap_or(i32::MAX))?;
    database.progress_handler(
        1000,
        Some(move || {
            steps = steps.saturating_sub(1);
            steps == 0
        }),
    )?;
    let mut layers = database.prepare(
        "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns ORDER BY table_name",
    )?;
    let layers = layers.query_map([], |row| {
        Ok((row.get::<_, String>(0)?, (row.get::<_, String>(1)?, row.get::<_, i64>(2)?)))
    })?;
    let (names, details): (Vec<String>, Vec<_>) = layers.collect::<Result<_, _>>()?;
    let chosen = choose_layer(reader, &names)?;
    let (table, (column, srs)) =
        (format!("\"{}\"", names[chosen].replace('"', "\"\"")), &details[chosen]);

    // The statement's own list of names panics on one that is not UTF-8.
    let mut fields =
        database.prepare("SELECT name FROM pragma_table_xinfo(?) WHERE hidden != 1")?;
    let fields: Vec<String> =
        fields.query_map([&names[chosen]], |row| row.get(0))?.collect::<Result<_, _>>()?;
    let mut query = database.prepare(&format!("SELECT * FROM {table}"))?;
    let shape = require_name(&fields, column, "field")?;
    let id = reader.id.as_ref().map(|field| require_name(&fields, field, "field")).transpose()?;
    let (mut features, mut rows) =
        (Features { crs: crs(&database, *srs)?, ..Features::default() }, query.query([])?);
    while let Some(row) = rows.next()? {
        let fault = |cause: String| Fault::in_feature(features.sites.len(), cause);
        let site = match row.get_ref(shape)? {
            ValueRef::Null => Site::default(),
            value => geometry(value.as_bytes().unwrap_or_default()).map_err(fault)?,
        };
        match id.map(|id| row.get_ref(id)).transpose()? {
            None => {}
            Some(ValueRef::Null) => features.ids.push(String::new()),
            Some(ValueRef::Integer(number)) => features.ids.push(number.to_string()),
            Some(ValueRef::Real(number)) => features.ids.push(number.to_string()),
            Some(value) => features.ids.push(
                value.as_str().map_err(|_| fault("its id is not text".to_owned()))?.to_owned(),
            ),
        }
        let yielded = row.get_ref(shape)?.as_bytes().map_or(0, <[u8]>::len)
            + features.ids.last().map_or(0, String::len);
        room = room.checked_sub(ROW_BYTES + yielded).ok_or_else(|| Fault::new(ENDLESS))?;
        features.sites.push(site);
    }
    Ok(features)
}

/// Opens a copy in memory, which leaves no trace beside the file, unless a log there has newer data.
fn open(bytes: &[u8], with_log: Option<&Path>) -> Result<Connection, Fault> {
    if let Some(path) = with_log {
        return Ok(Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?);
    }
    let cut_short = || Fault::new("it is cut short, or is not a GeoPackage");
    let mut header = *bytes.first_chunk::<100>().ok_or_else(cut_short)?;
    let page = match u16::from_be_bytes([header[16], header[17]]) {
        1 => 1 << 16,
        size => u64::from(size),
    };
    if (bytes.len() as u64)
        < page * u64::from(u32::from_be_bytes([header[28], header[29], header[30], header[31]]))
    {
        return Err(cut_short());
    }
    // A database in memory cannot be in write-ahead mode.
    header[18..20].fill(1);
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(
        MAIN_DB,
        std::io::Read::chain(&header[..], &bytes[100..]),
        bytes.len(),
        true,
    )?;
    Ok(database)
}

fn crs(database: &Connection, srs: i64) -> Result<Option<Crs>, Fault> {
    let query = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
    let row = database.query_row(query, [srs], |row| {
        Ok((row.get::<_, String>(0)?, row.get::<_, i64>(1)?, row.get::<_, String>(2)?))
    });
    // The ids 0 and −1 stand for systems that are not defined.
    let defined =
        row.optional()?.filter(|(_, _, definition)| srs > 0 && !definition.contains("Undefined"));
    Ok(defined.map(|(organization, code, definition)| {
        let epsg = u32::try_from(code).ok().filter(|_| organization.eq_ignore_ascii_case("EPSG"));
        match (epsg, Crs::from_text(&definition)) {
            (Some(code), Crs { is_geographic: None, .. }) => Crs::from_epsg(code),
            (epsg, own) => Crs { epsg, ..own },
        }
    }))
}

/// The site in a blob: a header, perhaps with a box, and then well-known binary.
fn geometry(blob: &[u8]) -> Result<Site, String> {
    let [b'G', b'P', _, flags, _, _, _, _, rest @ ..] = blob else {
        return Err("this is no GeoPackage geometry".to_owned());
    };
    let envelope = [0, 32, 48, 48, 64]
        .get(usize::from(flags >> 1 & 7))
        .ok_or("the geometry's header is corrupt")?;
    parse_wkb(rest.get(*envelope..).unwrap_or_default()).map_err(|cause| cause.to_string())
}
