//! GeoJSON: collections, features and bare geometries, one or many in a file.

use seg_predicates::{Point, Site};
use serde_json::{Deserializer, Value};

use super::features::Features;
use super::{Fault, Reader, find_name, require_name};
use crate::Note;
use crate::crs::Crs;
use crate::projection::can_be_degrees;

pub(super) fn read(reader: &Reader, text: &str) -> Result<Features, Fault> {
    let mut features = Features::default();
    // A text sequence starts each value with a record separator.
    let mut values = text
        .split('\x1e')
        .flat_map(|part| Deserializer::from_str(part).into_iter::<Value>())
        .peekable();
    values.peek().ok_or_else(|| Fault::new("it is empty"))?;
    for value in values {
        add(
            reader,
            &value.map_err(|cause| Fault::new(format!("it is not valid JSON: {cause}")))?,
            &mut features,
        )?;
    }
    if features.crs.is_none() {
        let mut vertices =
            features.sites.iter().flat_map(Site::segments).flat_map(|segment| segment.ends());
        match vertices.find(|&vertex| !can_be_degrees(vertex)) {
            None => features.crs = Some(Crs::from_epsg(Crs::WGS_84)),
            Some(vertex) if reader.is_geographic.is_none() => {
                let (x, y) = (vertex.x(), vertex.y());
                features.notes.push(Note::remark(format!(
                    "({x}, {y}) cannot be degrees, so all coordinates are taken for planar"
                )));
            }
            Some(_) => {}
        }
    }
    Ok(features)
}

/// A member of an object, in any letter case. A missing one is null.
fn member<'a>(value: &'a Value, name: &str) -> &'a Value {
    let in_any_case = || {
        value
            .as_object()?
            .iter()
            .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
            .map(|(_, own)| own)
    };
    value.get(name).or_else(in_any_case).unwrap_or(&Value::Null)
}

fn kind(value: &Value) -> String {
    member(value, "type").as_str().unwrap_or_default().trim().to_ascii_lowercase()
}

fn add(reader: &Reader, value: &Value, features: &mut Features) -> Result<(), Fault> {
    let position = features.sites.len();
    let fault = |cause: String| Fault::in_feature(position, cause);
    let properties = member(member(value, "crs"), "properties");
    let by_code =
        || member(properties, "code").as_u64().map(|code| Crs::from_name(&format!("EPSG:{code}")));
    if let Some(crs) = member(properties, "name").as_str().map(Crs::from_name).or_else(by_code)
        && *features.crs.get_or_insert_with(|| crs.clone()) != crs
    {
        return Err(fault("its CRS differs from that of the features before it".to_owned()));
    }
    let shape = match kind(value).as_str() {
        "featurecollection" => {
            return array(member(value, "features"))
                .map_err(Fault::new)?
                .iter()
                .try_for_each(|own| add(reader, own, features));
        }
        "feature" => member(value, "geometry"),
        _ if value.is_array() => {
            return value
                .as_array()
                .into_iter()
                .flatten()
                .try_for_each(|own| add(reader, own, features));
        }
        _ => value,
    };
    features.sites.push(geometry(shape).map_err(fault)?);
    if let Some(field) = &reader.id {
        let (names, values): (Vec<&String>, Vec<&Value>) =
            member(value, "properties").as_object().into_iter().flatten().unzip();
        let own = if field.eq_ignore_ascii_case("id") { member(value, "id") } else { &Value::Null };
        if position == 0 && own.is_null() {
            require_name(&names, field, "field").map_err(|missing| fault(missing.cause))?;
        }
        features.ids.push(match find_name(&names, field).map_or(own, |index| values[index]) {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            Value::Number(number) => number.to_string(),
            other => other.to_string(),
        });
    }
    Ok(())
}

fn array(value: &Value) -> Result<&[Value], String> {
    value
        .as_array()
        .map(Vec::as_slice)
        .ok_or_else(|| format!("expected a list, found {}", excerpt(value)))
}

fn excerpt(value: &Value) -> String {
    value.to_string().chars().take(40).collect()
}

fn each<T, C: FromIterator<T>>(
    list: &Value,
    item: impl Fn(&Value) -> Result<T, String>,
) -> Result<C, String> {
    array(list)?.iter().map(item).collect()
}

/// The JSON reader has limited the nesting.
fn geometry(value: &Value) -> Result<Site, String> {
    let point = |own: &Value| {
        if array(own)?.is_empty() { Ok(Site::default()) } else { vertex(own).map(Site::from) }
    };
    let path = |own: &Value| each::<_, Vec<Point>>(own, vertex);
    let line = |own: &Value| path(own).map(Site::polyline);
    let polygon = |own: &Value| each(own, path).map(|rings: Vec<_>| Site::polygon(rings));
    let coordinates = member(value, "coordinates");
    match kind(value).as_str() {
        _ if value.is_null() => Ok(Site::default()),
        "point" => point(coordinates),
        "linestring" => line(coordinates),
        "polygon" => polygon(coordinates),
        "multipoint" => each(coordinates, point),
        "multilinestring" => each(coordinates, line),
        "multipolygon" => each(coordinates, polygon),
        "geometrycollection" => each(member(value, "geometries"), geometry),
        _ => Err(format!("expected a GeoJSON feature or geometry, found {}", excerpt(value))),
    }
}

fn vertex(value: &Value) -> Result<Point, String> {
    let number = |own: &Value| own.as_f64().or_else(|| own.as_str()?.trim().parse().ok());
    let place = match array(value)? {
        [x, y, ..] => number(x).zip(number(y)),
        _ => None,
    };
    let (x, y) = place.ok_or_else(|| format!("expected two numbers, found {}", excerpt(value)))?;
    Point::new(x, y).map_err(|cause| cause.to_string())
}
