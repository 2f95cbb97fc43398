//! Writing a system as PROJJSON.

use serde_json::{Value, json};

use super::method::{Conversion, Measure, Parameter};
use super::register;
use super::system::{
    Datum, Ellipsoid, HELMERT, HELMERT_PARAMETERS, HELMERT_UNITS, Kind, Shift, System,
};

/// The PROJJSON of a system, or `None` if the system lacks an ellipsoid. Of shifts, only Helmert's are written.
pub(super) fn write(system: &System) -> Option<Value> {
    let source = write_unbound(&system.clone().with_shift(None))?;
    let Some(Shift::Helmert(values)) = system.datum().and_then(|datum| datum.shift.as_ref()) else {
        return Some(source);
    };
    let mut parameters = Vec::new();
    for (position, (name, code)) in HELMERT_PARAMETERS.into_iter().enumerate() {
        let (unit_type, unit_name) = match position {
            0..3 => ("LinearUnit", "metre"),
            3..6 => ("AngularUnit", "arc-second"),
            _ => ("ScaleUnit", "parts per million"),
        };
        let unit = json!({"type": unit_type, "name": unit_name, "conversion_factor": HELMERT_UNITS[position]});
        parameters.push(with_id(
            json!({"name": name, "value": values[position], "unit": unit}),
            Some(code),
        ));
    }
    let method = with_id(json!({"name": HELMERT.0}), Some(HELMERT.1));
    Some(json!({
        "type": "BoundCRS",
        "source_crs": source,
        "target_crs": register::json(4326, None)?,
        "transformation": {"name": "to WGS 84", "method": method, "parameters": parameters},
    }))
}

fn write_unbound(system: &System) -> Option<Value> {
    let (mut json, subtype, unit_type) = match &system.kind {
        Kind::Geographic(datum) => {
            let json = json!({"type": "GeographicCRS", "datum": write_datum(datum)?});
            (json, "ellipsoidal", "AngularUnit")
        }
        Kind::Projected(base, conversion) => {
            let mut base = System::clone(base);
            if base.code.is_some() && base.axes.is_empty() {
                // WKT 1 leaves out the axes of a base, and the register has the latitude first.
                base.axes = vec![
                    ["Latitude", "north"].map(String::from),
                    ["Longitude", "east"].map(String::from),
                ];
            }
            let base = &base;
            let code = base.code.or_else(|| register::identify(base));
            let base =
                code.and_then(|code| register::json(code, None)).or_else(|| write_unbound(base))?;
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
    let parameter = |parameter: &Parameter| {
        let unit = match Measure::of(&parameter.name) {
            Measure::Angle => "degree",
            Measure::Length => "metre",
            Measure::Scale => "unity",
        };
        with_id(
            json!({"name": parameter.name, "value": parameter.value, "unit": unit}),
            parameter.code,
        )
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
