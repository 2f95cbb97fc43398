//! PROJJSON, which is how GeoParquet states a system.

use serde_json::{Value, json};

use super::method::{Conversion, Measure, Parameter};
use super::name::code_of;
use super::register;
use super::system::{Datum, Ellipsoid, Kind, System, Unit};

/// The horizontal system. The JSON reader has limited the nesting.
pub(super) fn read(json: &Value) -> Option<System> {
    if let Some(components) = json["components"].as_array() {
        let system = components.iter().find_map(read)?;
        return Some(System { code: code(json).or(system.code), ..system });
    }
    if json["source_crs"].is_object() {
        return read(&json["source_crs"]);
    }
    let (frame, text) = (&json["coordinate_system"], |own: &Value| name(own).to_owned());
    let axis = |own: &Value| [text(own), own["direction"].as_str().unwrap_or_default().to_owned()];
    let axes: Vec<[String; 2]> = list(&frame["axis"]).iter().map(axis).collect();
    let (kind, usual) = match (json["type"].as_str(), frame["subtype"].as_str()) {
        (Some("ProjectedCRS"), _) => {
            let base = read(&json["base_crs"]).unwrap_or_else(System::degrees);
            (Kind::Projected(Box::new(base), conversion(&json["conversion"], &axes)), Unit::metre())
        }
        (Some("EngineeringCRS" | "DerivedProjectedCRS"), _) => (Kind::Local, Unit::metre()),
        (Some("GeographicCRS"), _) | (_, Some("ellipsoidal")) => {
            (Kind::Geographic(datum(json)), Unit::degree())
        }
        _ => return register::system(code(json).filter(|_| json["type"].is_null())?),
    };
    let unit = unit(&frame["axis"][0]["unit"]).unwrap_or(usual);
    Some(System { name: text(json), code: code(json), kind, unit, axes })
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
        let by_axes = length("semi_minor_axis").filter(|&own| own != radius);
        let inverse = by_axes.map(|minor| radius / (radius - minor));
        Ellipsoid::new(
            name(body),
            radius,
            body["inverse_flattening"].as_f64().or(inverse).unwrap_or(0.0),
        )
    });
    let meridian = quantity(&prime["longitude"]).filter(|own| own.0 != 0.0).map(|(value, unit)| {
        (name(prime).to_owned(), unit.unwrap_or_else(Unit::degree).in_degrees(value))
    });
    Datum { name: name(frame).to_owned(), ellipsoid, meridian }
}

fn conversion(json: &Value, axes: &[[String; 2]]) -> Conversion {
    let parameter =
        |own: &Value| quantity(own).map(|(value, unit)| Parameter::new(name(own), value, unit));
    let parameters = list(&json["parameters"]).iter().filter_map(parameter).collect();
    Conversion::new(name(&json["method"]), parameters, axes)
}

/// `None` if it lacks an ellipsoid.
pub(super) fn write(system: &System) -> Option<Value> {
    let (mut json, subtype, unit_type) = match &system.kind {
        Kind::Geographic(datum) => {
            let json = json!({"type": "GeographicCRS", "datum": write_datum(datum)?});
            (json, "ellipsoidal", "AngularUnit")
        }
        Kind::Projected(base, conversion) => {
            let code = base.code.or_else(|| register::identify(base));
            let base = code.and_then(register::json).or_else(|| write(base))?;
            let conversion = write_conversion(conversion);
            let json = json!({"type": "ProjectedCRS", "base_crs": base, "conversion": conversion});
            (json, "Cartesian", "LinearUnit")
        }
        Kind::Local => {
            let json = json!({"type": "EngineeringCRS", "datum": {"name": "unknown"}});
            (json, "Cartesian", "LinearUnit")
        }
    };
    let unit =
        json!({"type": unit_type, "name": system.unit.name, "conversion_factor": system.unit.size});
    let axis = |[name, direction]: [&str; 2]| json!({"name": name, "abbreviation": "", "direction": direction, "unit": unit});
    let axes: Vec<Value> = system.axes_or_usual().into_iter().take(2).map(axis).collect();
    json["name"] = system.name.as_str().into();
    json["coordinate_system"] = json!({"subtype": subtype, "axis": axes});
    Some(with_id(json, system.code))
}

fn write_datum(datum: &Datum) -> Option<Value> {
    let Ellipsoid { name, radius, inverse_flattening } = datum.ellipsoid.as_ref()?;
    let ellipsoid = if *inverse_flattening == 0.0 {
        json!({"name": name, "radius": radius})
    } else {
        json!({"name": name, "semi_major_axis": radius, "inverse_flattening": inverse_flattening})
    };
    let mut json =
        json!({"type": "GeodeticReferenceFrame", "name": datum.name, "ellipsoid": ellipsoid});
    if let Some((name, degrees)) = &datum.meridian {
        json["prime_meridian"] = json!({"name": name, "longitude": degrees});
    }
    Some(json)
}

fn write_conversion(conversion: &Conversion) -> Value {
    let parameter = |own: &Parameter| {
        let unit = match Measure::of(&own.name) {
            Measure::Angle => "degree",
            Measure::Length => "metre",
            Measure::Scale => "unity",
        };
        with_id(json!({"name": own.name, "value": own.value, "unit": unit}), own.code)
    };
    let parameters: Vec<Value> = conversion.parameters.iter().map(parameter).collect();
    json!({"name": "unnamed", "method": {"name": conversion.method}, "parameters": parameters})
}

fn with_id(mut json: Value, code: Option<u32>) -> Value {
    if let Some(code) = code {
        json["id"] = json!({"authority": "EPSG", "code": code});
    }
    json
}
