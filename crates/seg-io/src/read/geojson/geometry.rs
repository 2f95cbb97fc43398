//! One geometry of GeoJSON, and the CRS that may be named beside it.

use seg_predicates::{Point, Site};
use serde_json::Value as Json;

use crate::crs::Crs;

/// The site of one geometry or feature, and the name of its CRS.
pub(in crate::read) fn parse(text: &str) -> Result<(Site, Option<String>), String> {
    let value: Json = serde_json::from_str(text).map_err(|cause| invalid(&cause))?;
    let shape = if kind(&value) == "feature" { member(&value, "geometry") } else { &value };
    Ok((geometry(shape)?, crs_name(member(&value, "crs"))?))
}

pub(super) fn invalid(cause: &serde_json::Error) -> String {
    format!("it is not valid JSON: {cause}")
}

/// The name in a `crs` member, which dates from before the GeoJSON standard.
pub(super) fn crs_name(crs: &Json) -> Result<Option<String>, String> {
    let properties = member(crs, "properties");
    if let Some(link) = member(properties, "href").as_str().or(member(properties, "url").as_str()) {
        // Some links hold the code.
        if Crs::parse(link).system.is_none() {
            return Err(format!("its CRS is a link to {link:?}, and links are not followed"));
        }
        return Ok(Some(link.to_owned()));
    }
    let names = [member(properties, "name"), member(properties, "urn"), crs];
    let code = member(properties, "code");
    Ok(match names.into_iter().find_map(Json::as_str) {
        Some(name) => Some(name.to_owned()),
        None if !code.is_null() => Some(format!("EPSG:{}", code.to_string().trim_matches('"'))),
        None if crs.as_object().is_some_and(|members| !members.is_empty()) => Some(crs.to_string()),
        None => None,
    })
}

/// A member of an object, in any letter case. A missing one is null.
pub(super) fn member<'a>(value: &'a Json, name: &str) -> &'a Json {
    let in_any_case = || {
        value
            .as_object()?
            .iter()
            .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
            .map(|(_, member)| member)
    };
    value.get(name).or_else(in_any_case).unwrap_or(&Json::Null)
}

fn kind(value: &Json) -> String {
    member(value, "type").as_str().unwrap_or_default().trim().to_ascii_lowercase()
}

fn array(value: &Json) -> Result<&[Json], String> {
    value
        .as_array()
        .map(Vec::as_slice)
        .ok_or_else(|| format!("expected a list, found {}", excerpt(&value.to_string())))
}

/// The start of a text, short enough for a message.
pub(super) fn excerpt(text: &str) -> String {
    text.chars().take(40).collect()
}

/// Reads each element of a list.
fn each<T, C: FromIterator<T>>(
    list: &Json,
    read_element: impl Fn(&Json) -> Result<T, String>,
) -> Result<C, String> {
    array(list)?.iter().map(read_element).collect()
}

/// The site of a geometry. The JSON reader has limited the nesting.
pub(super) fn geometry(value: &Json) -> Result<Site, String> {
    let point = |position: &Json| {
        if array(position)?.is_empty() {
            Ok(Site::default())
        } else {
            vertex(position).map(Site::from)
        }
    };
    let path = |positions: &Json| each::<_, Vec<Point>>(positions, vertex);
    let line = |positions: &Json| path(positions).map(Site::polyline);
    let polygon = |rings: &Json| each(rings, path).map(|rings: Vec<_>| Site::polygon(rings));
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
        _ => Err(format!(
            "expected a GeoJSON feature or geometry, found {}",
            excerpt(&value.to_string())
        )),
    }
}

fn vertex(value: &Json) -> Result<Point, String> {
    let number = |number: &Json| number.as_f64().or_else(|| number.as_str()?.trim().parse().ok());
    let place = match array(value)? {
        [x, y, ..] => number(x).zip(number(y)),
        _ => None,
    };
    let (x, y) = place
        .ok_or_else(|| format!("expected two numbers, found {}", excerpt(&value.to_string())))?;
    Point::new(x, y).map_err(|cause| cause.to_string())
}
