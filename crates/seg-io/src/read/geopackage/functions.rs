//! The SQL functions that views and generated columns commonly call, and that our build of SQLite lacks.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Error};
use seg_predicates::{Rect, Segment, Site};

use super::blob::Blob;

/// Why a query that has used up its allowance is refused.
pub(super) const ENDLESS: &str =
    "a view in it computes far more than the file holds; save the layer as a table";

type OfNumber = fn(f64) -> f64;
type OfTwoNumbers = fn(f64, f64) -> f64;
type OfGeometry = fn(&Blob<'_>) -> Result<Value, String>;

/// SQLite's optional functions of one number. `log` is left out, since SpatiaLite gives it another base.
const OF_NUMBER: [(&str, OfNumber); 19] = [
    ("acos", f64::acos),
    ("acosh", f64::acosh),
    ("asin", f64::asin),
    ("asinh", f64::asinh),
    ("atan", f64::atan),
    ("atanh", f64::atanh),
    ("cos", f64::cos),
    ("cosh", f64::cosh),
    ("degrees", f64::to_degrees),
    ("exp", f64::exp),
    ("ln", |x| positive(x).ln()),
    ("log10", |x| positive(x).log10()),
    ("log2", |x| positive(x).log2()),
    ("radians", f64::to_radians),
    ("sin", f64::sin),
    ("sinh", f64::sinh),
    ("sqrt", f64::sqrt),
    ("tan", f64::tan),
    ("tanh", f64::tanh),
];

/// Those that round, and so leave an integer as it is.
const ROUNDINGS: [(&str, OfNumber); 4] =
    [("ceil", f64::ceil), ("ceiling", f64::ceil), ("floor", f64::floor), ("trunc", f64::trunc)];

const OF_TWO_NUMBERS: [(&str, OfTwoNumbers); 4] =
    [("atan2", f64::atan2), ("mod", |x, y| x % y), ("pow", f64::powf), ("power", f64::powf)];

/// The functions that the GeoPackage standard names, and the plainest measures.
const OF_GEOMETRY: [(&str, OfGeometry); 11] = [
    ("ST_Area", |blob| Ok(area(&blob.site()?).into())),
    ("ST_GeometryType", geometry_type),
    ("ST_IsEmpty", |blob| Ok(blob.site()?.is_empty().into())),
    ("ST_Length", length),
    ("ST_MaxX", |blob| of_bounds(blob, |bounds| bounds.max().x())),
    ("ST_MaxY", |blob| of_bounds(blob, |bounds| bounds.max().y())),
    ("ST_MinX", |blob| of_bounds(blob, |bounds| bounds.min().x())),
    ("ST_MinY", |blob| of_bounds(blob, |bounds| bounds.min().y())),
    ("ST_SRID", |blob| Ok(blob.srs_id.into())),
    ("ST_X", |blob| of_point(blob, |bounds| bounds.min().x())),
    ("ST_Y", |blob| of_point(blob, |bounds| bounds.min().y())),
];

/// Gives a database the functions. Together they may read `room` bytes of geometry, since SQLite counts a call as one
/// step however long it takes.
pub(super) fn add(database: &Connection, room: usize) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8
        | FunctionFlags::SQLITE_DETERMINISTIC
        | FunctionFlags::SQLITE_INNOCUOUS;
    database.create_scalar_function("pi", 0, flags, |_| Ok(std::f64::consts::PI))?;
    // SQLite takes a result that is not a number for null.
    for (name, function) in OF_NUMBER {
        let call = move |context: &mut Context<'_>| Ok(number(context, 0).map(function));
        database.create_scalar_function(name, 1, flags, call)?;
    }
    for (name, round) in ROUNDINGS {
        let call = move |context: &mut Context<'_>| match context.get_raw(0) {
            ValueRef::Integer(whole) => Ok(Value::Integer(whole)),
            _ => Ok(number(context, 0).map(round).into()),
        };
        database.create_scalar_function(name, 1, flags, call)?;
    }
    for (name, function) in OF_TWO_NUMBERS {
        let call = move |context: &mut Context<'_>| {
            Ok(number(context, 0).zip(number(context, 1)).map(|(x, y)| function(x, y)))
        };
        database.create_scalar_function(name, 2, flags, call)?;
    }
    let spent = Arc::new(AtomicUsize::new(0));
    for (name, function) in OF_GEOMETRY {
        let spent = spent.clone();
        let call = move |context: &mut Context<'_>| {
            let ValueRef::Blob(bytes) = context.get_raw(0) else { return Ok(Value::Null) };
            if spent.fetch_add(bytes.len(), Relaxed) > room {
                return Err(Error::UserFunctionError(ENDLESS.into()));
            }
            let value = Blob::new(bytes).and_then(|blob| function(&blob));
            value.map_err(|cause| Error::UserFunctionError(format!("in {name}, {cause}").into()))
        };
        database.create_scalar_function(name, 1, flags, call)?;
    }
    Ok(())
}

/// An argument, if it is a number or the text of one.
fn number(context: &Context<'_>, position: usize) -> Option<f64> {
    match context.get_raw(position) {
        ValueRef::Integer(whole) => Some(whole as f64),
        ValueRef::Real(real) => Some(real),
        ValueRef::Text(text) => str::from_utf8(text).ok()?.trim().parse().ok(),
        ValueRef::Null | ValueRef::Blob(_) => None,
    }
}

/// The argument of a logarithm, which in SQL has no value at zero.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

fn geometry_type(blob: &Blob<'_>) -> Result<Value, String> {
    let name = blob.type_name().ok_or("the geometry is of none of the basic types")?;
    Ok(name.to_owned().into())
}

fn of_bounds(blob: &Blob<'_>, side: fn(Rect) -> f64) -> Result<Value, String> {
    Ok(blob.site()?.bounds().map(side).into())
}

fn of_point(blob: &Blob<'_>, side: fn(Rect) -> f64) -> Result<Value, String> {
    if blob.type_name() == Some("POINT") { of_bounds(blob, side) } else { Ok(Value::Null) }
}

fn length(blob: &Blob<'_>) -> Result<Value, String> {
    let site = blob.site()?;
    if site.polygons().len() > 0 {
        return Err("programs differ on a polygon's length; save the layer as a table".to_owned());
    }
    let length = |segment: &Segment| {
        let [start, end] = segment.ends();
        (end.x() - start.x()).hypot(end.y() - start.y())
    };
    Ok(site.segments().iter().map(length).sum::<f64>().into())
}

/// The area of each polygon's first ring, less the areas of its other rings.
fn area(site: &Site) -> f64 {
    let mut total = 0.0;
    for polygon in site.polygons() {
        let mut is_hole = false;
        let mut ring_start = None;
        let mut doubled = 0.0;
        for segment in &site.segments()[polygon] {
            let origin = *ring_start.get_or_insert(segment.start());
            let [[x1, y1], [x2, y2]] =
                segment.ends().map(|end| [end.x() - origin.x(), end.y() - origin.y()]);
            doubled += x1 * y2 - x2 * y1;
            if segment.end() == origin {
                total += doubled.abs() / if is_hole { -2.0 } else { 2.0 };
                (is_hole, ring_start, doubled) = (true, None, 0.0);
            }
        }
    }
    total
}
