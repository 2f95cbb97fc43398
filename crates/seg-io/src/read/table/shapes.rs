//! Cells that hold a whole geometry: WKT, WKB in hexadecimal, or GeoJSON, each perhaps with its CRS.

use seg_predicates::Site;

use super::row::{Row, is_missing};
use crate::read::shared_crs::srid_name;
use crate::read::{ARCS, geojson, wkb, wkt};

/// How many of a column's cells tell whether it holds geometry.
const SAMPLE: usize = 50;

/// The length of the shortest WKB, in digits.
const SHORTEST: usize = 18;

/// The cell's site, and the name of its CRS.
pub(super) fn parse(cell: &str) -> Result<(Site, Option<String>), String> {
    if is_json(cell) {
        return geojson::parse(cell);
    }
    let (site, srid) = match hexadecimal(cell) {
        Some(digits) => wkb::parse_whole(&bytes(digits).ok_or("the geometry is cut short")?)?,
        None => (wkt::parse_wkt(cell).map_err(|cause| cause.to_string())?, wkt::srid(cell)?),
    };
    Ok((site, srid_name(srid)))
}

pub(super) fn is_json(cell: &str) -> bool {
    cell.starts_with('{')
}

/// The digits, if a cell looks like WKB. PostgreSQL and SQL Server put a mark before them.
fn hexadecimal(cell: &str) -> Option<&str> {
    let digits =
        ["\\\\x", "\\x", "0x"].iter().find_map(|mark| cell.strip_prefix(mark)).unwrap_or(cell);
    let is_wkb = digits.len() >= SHORTEST
        && matches!(digits.as_bytes(), [b'0', b'0' | b'1', ..])
        && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    is_wkb.then_some(digits)
}

fn bytes(digits: &str) -> Option<Vec<u8>> {
    let byte = |at: usize| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// Whether a cell begins like a geometry.
pub(super) fn resembles(cell: &str) -> bool {
    wkt::starts_geometry(cell)
        || hexadecimal(cell).is_some()
        || is_json(cell)
            && ["\"coordinates\"", "\"geometries\""].iter().any(|key| cell.contains(key))
}

/// The columns that hold geometry. Counting from the first cell that resembles a geometry, most cells must do so, and
/// some cell must be a geometry.
pub(super) fn columns(rows: &[Row<'_>]) -> Vec<usize> {
    let width = rows.iter().take(SAMPLE).map(|row| row.width()).max().unwrap_or(0);
    let mut samples: Vec<Vec<&str>> = vec![Vec::new(); width];
    for row in rows {
        for (column, sample) in samples.iter_mut().enumerate().take(row.width()) {
            if sample.len() < SAMPLE && !is_missing(row.cell(column)) {
                sample.push(row.cell(column));
            }
        }
    }
    let holds_geometry = |column: &usize| {
        let cells = samples[*column].iter().skip_while(|cell| !resembles(cell));
        let alike: Vec<&&str> = cells.clone().filter(|cell| resembles(cell)).collect();
        let is_geometry =
            |cell: &&&str| parse(cell).err().is_none_or(|cause| cause.starts_with(ARCS));
        2 * alike.len() >= cells.count() && alike.iter().any(is_geometry)
    };
    (0..width).filter(holds_geometry).collect()
}
