//! FlatGeobuf.
//!
//! The library verifies each buffer. The buffers are cut from the file here, and their properties are taken apart
//! here, so that no length in the file is trusted.

use flatgeobuf::{
    ColumnType, Geometry, GeometryType, Header, size_prefixed_root_as_feature,
    size_prefixed_root_as_header,
};
use seg_predicates::{Point, Site};

use super::features::Features;
use super::{ARCS, Fault, Reader, polygon_of, require_name};
use crate::crs::Crs;
use crate::{Field, FieldType, Value};

const CORRUPT: &str = "it is cut short or corrupt";

/// The size of a node of the spatial index.
const NODE_BYTES: u64 = 40;

pub(super) fn read(reader: &Reader, bytes: &[u8]) -> Result<Features, Fault> {
    let corrupt = || Fault::new("it is cut short, or is not FlatGeobuf of version 3");
    let mut rest =
        bytes.strip_prefix(b"fgb\x03fgb").and_then(|rest| rest.get(1..)).ok_or_else(corrupt)?;
    let header = buffer(&mut rest).and_then(|bytes| size_prefixed_root_as_header(bytes).ok());
    let header = header.ok_or_else(corrupt)?;
    let mut rest = index_size(header).and_then(|size| rest.get(size..)).ok_or_else(corrupt)?;
    let (names, types): (Vec<&str>, Vec<ColumnType>) = header
        .columns()
        .into_iter()
        .flatten()
        .map(|column| (column.name(), column.type_()))
        .unzip();
    let wanted = reader.wanted().map(|name| require_name(&names, name, "field"));
    let wanted: Vec<usize> = wanted.collect::<Result<_, _>>()?;

    let mut features = Features::default();
    let mut columns = vec![Vec::new(); wanted.len()];
    let count = header.features_count();
    // A count of zero is one that the writer did not know.
    while (features.sites.len() as u64) < count || count == 0 && !rest.is_empty() {
        let position = features.sites.len();
        let fault = |cause: &str| Fault::in_feature(position, cause);
        let bytes = buffer(&mut rest).ok_or_else(|| fault(CORRUPT))?;
        let feature = size_prefixed_root_as_feature(bytes).map_err(|_| fault(CORRUPT))?;
        let mut room = bytes.len();
        let site =
            feature.geometry().map(|geometry| site(geometry, header.geometry_type(), &mut room));
        features.sites.push(site.transpose().map_err(|cause| fault(&cause))?.unwrap_or_default());
        if !wanted.is_empty() {
            let properties = feature.properties().map_or(&[][..], |properties| properties.bytes());
            let values = values(properties, &types).ok_or_else(|| fault(CORRUPT))?;
            for (column, &at) in columns.iter_mut().zip(&wanted) {
                column.push(values[at].clone());
            }
        }
    }
    let field = |(&at, values): (&usize, Vec<_>)| match field_type(types[at]) {
        // FlatGeobuf has one type for dates, with or without a time.
        FieldType::DateTime => Field::untyped(names[at].to_owned(), values),
        field_type => Field::new(names[at], field_type, values),
    };
    features.fields = wanted.iter().zip(columns).map(field).collect();
    features.crs = crs(header);
    features.could_name_crs = true;
    Ok(features)
}

/// Takes a buffer, with the length that it starts with.
fn buffer<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = u32::from_le_bytes(*rest.first_chunk()?) as usize;
    rest.split_off(..length.checked_add(4)?)
}

/// The size in bytes of the spatial index, which is a packed tree with a leaf for each feature.
fn index_size(header: Header<'_>) -> Option<usize> {
    let width = u64::from(header.index_node_size());
    let mut level = header.features_count();
    if width == 0 || level == 0 {
        return Some(0);
    }
    let mut nodes = level;
    loop {
        level = level.div_ceil(width.max(2));
        nodes = nodes.checked_add(level)?;
        if level == 1 {
            return nodes.checked_mul(NODE_BYTES)?.try_into().ok();
        }
    }
}

fn crs(header: Header<'_>) -> Option<Crs> {
    let crs = header.crs()?;
    let authority = crs.org().unwrap_or("EPSG");
    let definition = crs.wkt().filter(|text| !text.is_empty());
    let code = u32::try_from(crs.code()).ok().filter(|&code| code > 0);
    let name = code.map(|code| code.to_string()).or(crs.code_string().map(str::to_owned));
    let name = name.map(|code| format!("{authority}:{code}"));
    let epsg = code.filter(|_| authority.eq_ignore_ascii_case("EPSG"));
    Some(Crs::described(epsg, definition.or(name.as_deref())?))
}

/// The site of a geometry, whose type is `usual` unless that is unknown.
///
/// The library has limited the nesting. But parts can share their bytes, so together they may use only `room` bytes.
fn site(geometry: Geometry<'_>, usual: GeometryType, room: &mut usize) -> Result<Site, String> {
    let kind = if usual == GeometryType::Unknown { geometry.type_() } else { usual };
    let numbers: Vec<f64> = geometry.xy().into_iter().flatten().collect();
    *room = room.checked_sub(4 + 8 * numbers.len()).ok_or(CORRUPT)?;
    let (pairs, []) = numbers.as_chunks::<2>() else { return Err(CORRUPT.to_owned()) };
    if kind == GeometryType::Point && numbers.iter().all(|number| number.is_nan()) {
        return Ok(Site::default());
    }
    let points: Result<Vec<Point>, _> = pairs.iter().map(|&pair| Point::try_from(pair)).collect();
    let points = points.map_err(|cause| cause.to_string())?;
    let ends = geometry.ends().into_iter().flatten().map(|end| end as usize);
    let ends: Vec<usize> = [0].into_iter().chain(ends).chain([points.len()]).collect();
    *room = room.checked_sub(4 * (ends.len() - 2)).filter(|_| ends.is_sorted()).ok_or(CORRUPT)?;
    let paths = ends.windows(2).map(|range| points[range[0]..range[1]].iter().copied());
    let paths = paths.filter(|path| path.len() > 0);
    let member = if kind == GeometryType::MultiPolygon {
        GeometryType::Polygon
    } else {
        GeometryType::Unknown
    };
    let mut parts = || -> Result<Vec<Site>, String> {
        geometry.parts().into_iter().flatten().map(|part| site(part, member, room)).collect()
    };
    Ok(match kind {
        GeometryType::Point | GeometryType::MultiPoint => {
            points.iter().map(|&point| Site::from(point)).collect()
        }
        GeometryType::LineString | GeometryType::MultiLineString => {
            paths.map(Site::polyline).collect()
        }
        GeometryType::Polygon | GeometryType::Triangle => Site::polygon(paths),
        GeometryType::TIN => paths.map(|ring| Site::polygon([ring])).collect(),
        GeometryType::CurvePolygon => polygon_of(&parts()?),
        GeometryType::CircularString if !points.is_empty() => return Err(ARCS.to_owned()),
        _ if points.is_empty() => parts()?.into_iter().collect(),
        _ => return Err(format!("{} is no type of geometry with coordinates of its own", kind.0)),
    })
}

fn field_type(column: ColumnType) -> FieldType {
    match column {
        ColumnType::Bool => FieldType::Boolean,
        ColumnType::Float | ColumnType::Double => FieldType::Real,
        ColumnType::String => FieldType::Text,
        ColumnType::Json => FieldType::Json,
        ColumnType::DateTime => FieldType::DateTime,
        ColumnType::Binary => FieldType::Binary,
        _ => FieldType::Integer,
    }
}

/// A feature's value for each column. The file has the values that are not null, each after its column's number.
fn values(mut rest: &[u8], types: &[ColumnType]) -> Option<Vec<Value<'static>>> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        rest.split_off(..N)?.try_into().ok()
    }
    let mut values = vec![Value::Null; types.len()];
    // Some writers leave a byte of padding.
    while rest.len() > 1 {
        let rest = &mut rest;
        let column = usize::from(u16::from_le_bytes(take(rest)?));
        values[column] = match *types.get(column)? {
            ColumnType::Bool => Value::Boolean(take(rest)? != [0]),
            ColumnType::Byte => Value::Integer(i8::from_le_bytes(take(rest)?).into()),
            ColumnType::UByte => Value::Integer(u8::from_le_bytes(take(rest)?).into()),
            ColumnType::Short => Value::Integer(i16::from_le_bytes(take(rest)?).into()),
            ColumnType::UShort => Value::Integer(u16::from_le_bytes(take(rest)?).into()),
            ColumnType::Int => Value::Integer(i32::from_le_bytes(take(rest)?).into()),
            ColumnType::UInt => Value::Integer(u32::from_le_bytes(take(rest)?).into()),
            ColumnType::Long => Value::Integer(i64::from_le_bytes(take(rest)?)),
            ColumnType::ULong => Value::number(&u64::from_le_bytes(take(rest)?).to_string())?,
            ColumnType::Float => Value::Real(f32::from_le_bytes(take(rest)?).into()),
            ColumnType::Double => Value::Real(f64::from_le_bytes(take(rest)?)),
            ColumnType::Binary => Value::Binary(buffer(rest)?[4..].to_vec().into()),
            _ => Value::text(str::from_utf8(&buffer(rest)?[4..]).ok()?),
        };
    }
    Some(values)
}
