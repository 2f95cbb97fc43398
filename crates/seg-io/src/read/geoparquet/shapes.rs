//! A column of geometry: well-known binary, or GeoArrow's nested lists of coordinates.

use parquet::data_type::{ByteArrayType, DoubleType};
use seg_predicates::{Point, Site};

use super::column::{Columns, Entry};
use crate::parallel;
use crate::read::{Fault, parse_wkb};

/// For each part of a geometry, its paths.
type Parts = Vec<Vec<Vec<Point>>>;

pub(super) fn read(
    columns: &mut Columns<'_>,
    name: &str,
    encoding: &str,
) -> Result<Vec<Site>, Fault> {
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
        "wkb" => return read_binary(columns, find(name, 0)?),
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
    xs.chunk_by(|_, next| next.repetition > 0).enumerate().map(row).collect()
}

fn read_binary(columns: &mut Columns<'_>, leaf: usize) -> Result<Vec<Site>, Fault> {
    let mut sites = Vec::new();
    columns.read::<ByteArrayType>(leaf, |batch| {
        let parse = |entry: &Entry<parquet::data_type::ByteArray>| {
            entry.value.as_ref().map_or(Ok(Site::default()), |bytes| parse_wkb(bytes.data()))
        };
        for site in parallel::map(batch.len(), &|row| parse(&batch[row])) {
            sites.push(site.map_err(|cause| Fault::in_feature(sites.len(), cause))?);
        }
        Ok(())
    })?;
    Ok(sites)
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
