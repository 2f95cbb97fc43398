//! A column of geometry: well-known binary or text, or GeoArrow's nested lists of coordinates.

use parquet::basic::ConvertedType;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType};
use seg_predicates::{Point, Site};

use super::column::{Columns, Entry};
use crate::crs::Crs;
use crate::parallel;
use crate::read::shared_crs::SharedCrs;
use crate::read::{Fault, parse_wkb, table};

/// For each part of a geometry, its paths.
type Parts = Vec<Vec<Vec<Point>>>;

/// The sites of a column, and the CRS that its values name, if they do.
pub(super) fn read(
    columns: &mut Columns<'_>,
    name: &str,
    encoding: &str,
) -> Result<(Vec<Site>, Option<Crs>), Fault> {
    let wrong =
        || Fault::new(format!("its column {name:?} is not geometry in the encoding {encoding:?}"));
    let leaves = columns.leaves();
    let find = |last: &str, depth: i16| {
        let is_wanted = |leaf: &parquet::schema::types::ColumnDescPtr| {
            leaf.path().parts()[0] == name && leaf.name() == last && leaf.max_rep_level() == depth
        };
        leaves.iter().position(is_wanted).ok_or_else(wrong)
    };
    let (depth, site): (i16, fn(Parts) -> Site) = match encoding {
        "wkb" => return read_whole(columns, find(name, 0)?),
        "point" => (0, points),
        "multipoint" => (1, points),
        "linestring" => (1, lines),
        "multilinestring" => (2, lines),
        "polygon" => (2, polygons),
        "multipolygon" => (3, polygons),
        _ => return Err(wrong()),
    };
    let [mut xs, mut ys] = [Vec::new(), Vec::new()];
    for (axis, entries) in [("x", &mut xs), ("y", &mut ys)] {
        columns.read::<DoubleType>(find(axis, depth)?, |batch| {
            entries.extend(batch);
            Ok(())
        })?;
    }
    let mut rest = &ys[..];
    let row = |(position, xs): (usize, &[Entry<f64>])| {
        let ys = rest.split_off(..xs.len()).ok_or_else(wrong)?;
        parts(xs, ys, depth).map(site).map_err(|cause| Fault::in_feature(position, cause))
    };
    let rows = xs.chunk_by(|_, next| next.repetition > 0);
    Ok((rows.enumerate().map(row).collect::<Result<_, _>>()?, None))
}

/// Reads a column whose values are each a whole geometry. Text is read as a table's cell is, and may name a CRS.
fn read_whole(columns: &mut Columns<'_>, leaf: usize) -> Result<(Vec<Site>, Option<Crs>), Fault> {
    let is_text = columns.leaves()[leaf].converted_type() == ConvertedType::UTF8;
    let parse = |entry: &Entry<ByteArray>| match entry.value.as_ref().map(ByteArray::data) {
        None => Ok((Site::default(), None)),
        // Well-known binary starts with its byte order, whatever type its column has been given.
        Some(bytes) if is_text && !matches!(bytes, [0 | 1, ..]) => {
            table::parse_shape(String::from_utf8_lossy(bytes).trim())
        }
        Some(bytes) => Ok((parse_wkb(bytes).map_err(|cause| cause.to_string())?, None)),
    };
    let (mut sites, mut crs) = (Vec::new(), SharedCrs::default());
    columns.read::<ByteArrayType>(leaf, |batch| {
        for parsed in parallel::map(batch.len(), &|row| parse(&batch[row])) {
            let fault = |cause| Fault::in_feature(sites.len(), cause);
            let (site, crs_name) = parsed.map_err(fault)?;
            crs.add(crs_name).map_err(fault)?;
            sites.push(site);
        }
        Ok(())
    })?;
    Ok((sites, crs.finish()))
}

/// The coordinates of one row, from lists that are nested `depth` deep.
fn parts(xs: &[Entry<f64>], ys: &[Entry<f64>], depth: i16) -> Result<Parts, String> {
    let mut parts: Parts = Vec::new();
    let (mut paths, mut path) = (Vec::new(), Vec::new());
    // From the end, so that an entry which starts a list also completes it.
    for (x, y) in xs.iter().zip(ys).rev() {
        match (x.value, y.value) {
            _ if x.repetition != y.repetition => return Err("its x and y do not pair".to_owned()),
            (None, None) => {}
            // This is how an empty point is written.
            (Some(x), Some(y)) if x.is_nan() && y.is_nan() && depth == 0 => {}
            (x, y) => {
                let point = Point::new(x.unwrap_or(f64::NAN), y.unwrap_or(f64::NAN));
                path.push(point.map_err(|cause| cause.to_string())?);
            }
        }
        if x.repetition <= (depth - 1).max(0) {
            paths.push(path.drain(..).rev().collect());
        }
        if x.repetition <= (depth - 2).max(0) {
            parts.push(paths.drain(..).rev().collect());
        }
    }
    parts.reverse();
    Ok(parts)
}

fn points(parts: Parts) -> Site {
    parts.into_iter().flatten().flatten().map(Site::from).collect()
}

fn lines(parts: Parts) -> Site {
    parts.into_iter().flatten().map(Site::polyline).collect()
}

fn polygons(parts: Parts) -> Site {
    parts.into_iter().map(Site::polygon).collect()
}
