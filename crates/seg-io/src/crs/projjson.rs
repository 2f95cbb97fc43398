//! Reading PROJJSON, which is how GeoParquet states a system.

use serde_json::Value;

use super::method::{Conversion, Parameter};
use super::name::code_of;
use super::system::{Datum, Ellipsoid, HELMERT_PARAMETERS, HELMERT_UNITS, Kind, Shift, System};
use super::unit::Unit;

/// Reads the horizontal system. `look_up` gives a system for which the JSON has only an EPSG code. The JSON reader has
/// limited the nesting.
pub(super) fn read(json: &Value, look_up: fn(u32) -> Option<System>) -> Option<System> {
    if let Some(components) = json["components"].as_array() {
        let system = components.iter().find_map(|component| read(component, look_up))?;
        return Some(System { code: code(json).or(system.code), ..system });
    }
    if json["source_crs"].is_object() {
        let shift =
            bound_shift(json).unwrap_or_else(|| Shift::Other(json["transformation"].to_string()));
        return Some(read(&json["source_crs"], look_up)?.with_shift(Some(shift)));
    }
    let frame = &json["coordinate_system"];
    let text = |object: &Value| name(object).to_owned();
    let axis =
        |axis: &Value| [text(axis), axis["direction"].as_str().unwrap_or_default().to_owned()];
    let axes: Vec<[String; 2]> = list(&frame["axis"]).iter().map(axis).collect();
    let (kind, usual) = match (json["type"].as_str(), frame["subtype"].as_str()) {
        (Some("ProjectedCRS"), _) => {
            let base = read(&json["base_crs"], look_up).unwrap_or_else(System::degrees);
            (Kind::Projected(Box::new(base), conversion(&json["conversion"], &axes)), Unit::metre())
        }
        (Some("EngineeringCRS" | "DerivedProjectedCRS"), _) => (Kind::Local, Unit::metre()),
        (Some("GeographicCRS"), _) | (_, Some("ellipsoidal")) => {
            (Kind::Geographic(datum(json)), Unit::degree())
        }
        _ => return look_up(code(json).filter(|_| json["type"].is_null())?),
    };
    let unit = unit(&frame["axis"][0]["unit"]).unwrap_or(usual);
    Some(System { name: text(json), code: code(json), kind, unit, axes })
}

/// The shift of a bound system, if it is Helmert's and leads to WGS 84.
fn bound_shift(json: &Value) -> Option<Shift> {
    let step = json.get("transformation").filter(|_| name(&json["target_crs"]) == "WGS 84")?;
    let mut values = Vec::new();
    for (position, parameter) in list(&step["parameters"]).iter().enumerate() {
        let (wanted, _) = HELMERT_PARAMETERS.get(position)?;
        let (value, unit) =
            quantity(parameter).filter(|_| name(parameter).eq_ignore_ascii_case(wanted))?;
        values.push(value * unit?.size / HELMERT_UNITS[position]);
    }
    Shift::helmert(name(&step["method"]), &values)
}

fn name(json: &Value) -> &str {
    json["name"].as_str().unwrap_or_default()
}

fn list(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn code(json: &Value) -> Option<u32> {
    [&json["id"]].into_iter().chain(list(&json["ids"])).find_map(|id| {
        let code = id["code"].as_str().map_or_else(|| id["code"].to_string(), str::to_owned);
        code_of(id["authority"].as_str()?, &code)
    })
}

fn unit(json: &Value) -> Option<Unit> {
    match json.as_str() {
        Some("metre") => Some(Unit::metre()),
        Some("degree") => Some(Unit::degree()),
        _ => Unit::new(name(json), json["conversion_factor"].as_f64()?),
    }
}

/// A bare number is in metres or in degrees.
fn quantity(json: &Value) -> Option<(f64, Option<Unit>)> {
    Some((json.as_f64().or(json["value"].as_f64())?, unit(&json["unit"])))
}

fn datum(json: &Value) -> Datum {
    let frame = json.get("datum").unwrap_or(&json["datum_ensemble"]);
    let (body, prime) = (&frame["ellipsoid"], &frame["prime_meridian"]);
    let length = |key: &str| {
        quantity(&body[key]).map(|(value, unit)| value * unit.map_or(1.0, |unit| unit.size))
    };
    let ellipsoid = length("semi_major_axis").or_else(|| length("radius")).and_then(|radius| {
        let by_axes = length("semi_minor_axis").filter(|&minor| minor != radius);
        let inverse = by_axes.map(|minor| radius / (radius - minor));
        Ellipsoid::new(
            name(body),
            radius,
            body["inverse_flattening"].as_f64().or(inverse).unwrap_or(0.0),
        )
    });
    let meridian =
        quantity(&prime["longitude"]).filter(|&(value, _)| value != 0.0).map(|(value, unit)| {
            (name(prime).to_owned(), unit.unwrap_or_else(Unit::degree).in_degrees(value))
        });
    // A derived system, such as one with a rotated pole, has its datum in a base.
    let shift = json.get("base_crs").map(|_| Shift::Other(json.to_string()));
    Datum {
        name: name(frame).to_owned(),
        ellipsoid,
        meridian,
        system_code: code(json),
        system_name: name(json).to_owned(),
        shift,
    }
}

fn conversion(json: &Value, axes: &[[String; 2]]) -> Conversion {
    let parameter = |parameter: &Value| {
        quantity(parameter).map(|(value, unit)| Parameter::new(name(parameter), value, unit))
    };
    let parameters = list(&json["parameters"]).iter().filter_map(parameter).collect();
    Conversion::new(name(&json["method"]), parameters, axes)
}
