//! Well-known text of a system: version 1 (OGC 01-009), Esri's dialect of that, and version 2 (ISO 19162).

use super::method::{Conversion, Measure, Parameter};
use super::name::code_of;
use super::system::{Datum, Ellipsoid, HELMERT, HELMERT_PARAMETERS, Kind, Shift, System};
use super::tree::Node;
use super::unit::Unit;

const GEODETIC: &[&str] =
    &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const UNITS: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];

/// The horizontal system, and the part of the text that an output with two coordinates should state.
pub(super) fn read(text: &str) -> Option<(System, &str)> {
    let root = Node::parse(text)?;
    // Esri writes a vertical system after the horizontal one.
    let rest = text[root.text.len()..].trim_start();
    horizontal(&root).filter(|_| rest.is_empty() || rest.starts_with(','))
}

fn horizontal<'a>(node: &Node<'a>) -> Option<(System, &'a str)> {
    if node.is(&["COMPD_CS", "COMPOUNDCRS"]) {
        let (system, part) = node.children.iter().find_map(horizontal)?;
        return Some(match code(node) {
            None => (system, part),
            code => (System { code, ..system }, node.text),
        });
    }
    if node.is(&["BOUNDCRS"]) {
        let (source, _) = horizontal(node.child(&["SOURCECRS"])?.children.first()?)?;
        let shift = bound_shift(node).unwrap_or_else(|| Shift::Other(node.text.to_owned()));
        return Some((source.with_shift(Some(shift)), node.text));
    }
    Some((system(node)?, node.text))
}

/// The shift of a bound system in version 2, if it is Helmert's and leads to WGS 84.
fn bound_shift(node: &Node<'_>) -> Option<Shift> {
    let target = node.child(&["TARGETCRS"])?.children.first()?;
    let step = node.child(&["ABRIDGEDTRANSFORMATION"]).filter(|_| target.value(0) == "WGS 84")?;
    let mut values = Vec::new();
    for (parameter, (name, _)) in step.all(&["PARAMETER"]).zip(HELMERT_PARAMETERS.iter().cycle()) {
        values.push(parameter.number(1).filter(|_| parameter.value(0).eq_ignore_ascii_case(name))?);
    }
    if let Some(scale) = values.get_mut(6) {
        *scale = (*scale - 1.0) * 1e6;
    }
    Shift::helmert(step.child(&["METHOD"])?.value(0), &values)
}

/// The shift within a datum in version 1. GDAL names a grid in an extension.
fn stated_shift(frame: &Node<'_>) -> Option<Shift> {
    let node = frame.child(&["EXTENSION"]).or_else(|| frame.child(&["TOWGS84"]))?;
    let values: Vec<f64> = (0..).map_while(|position| node.number(position)).collect();
    let method = if values.len() == 3 { "Geocentric translations" } else { HELMERT.0 };
    Some(Shift::helmert(method, &values).unwrap_or_else(|| Shift::Other(node.text.to_owned())))
}

fn system(node: &Node<'_>) -> Option<System> {
    let axes =
        node.all(&["AXIS"]).map(|axis| [axis.value(0).to_owned(), axis.value(1).to_lowercase()]);
    let axes: Vec<[String; 2]> = axes.collect();
    let stated = unit(node).or_else(|| unit(node.child(&["AXIS"])?));
    let (kind, unit) = if node.is(GEODETIC) {
        // With Cartesian axes it is centred on the Earth, and has no horizontal plane.
        let frame = node.child(&["CS"]).map_or("ellipsoidal", |frame| frame.value(0));
        if !frame.eq_ignore_ascii_case("ellipsoidal") {
            return None;
        }
        (Kind::Geographic(datum(node)), stated.unwrap_or_else(Unit::degree))
    } else if node.is(&["PROJCS", "PROJCRS", "PROJECTEDCRS"]) {
        let mut base = node.child(GEODETIC).and_then(system).unwrap_or_else(System::degrees);
        if is_web_mercator(node) {
            // Some state the sphere as the datum, but the angles are those of WGS 84.
            base = read(WGS_84)?.0;
        }
        let unit = stated.unwrap_or_else(Unit::metre);
        let conversion = conversion(node, [&base.unit, &unit], &axes);
        (Kind::Projected(Box::new(base), conversion), unit)
    } else if node.is(&["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS", "DERIVEDPROJCRS"]) {
        (Kind::Local, stated.unwrap_or_else(Unit::metre))
    } else {
        return None;
    };
    Some(System { name: node.value(0).to_owned(), code: code(node), kind, unit, axes })
}

fn code(node: &Node<'_>) -> Option<u32> {
    node.all(&["AUTHORITY", "ID"]).find_map(|id| code_of(id.value(0), id.value(1)))
}

fn unit(node: &Node<'_>) -> Option<Unit> {
    node.child(UNITS).and_then(|unit| Unit::new(unit.value(0), unit.number(1)?))
}

fn datum(node: &Node<'_>) -> Datum {
    let frame = node.child(&["DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"]);
    let ellipsoid = frame.and_then(|frame| {
        let body = frame.child(&["SPHEROID", "ELLIPSOID"])?;
        let radius = body.number(1)? * unit(body).map_or(1.0, |unit| unit.size);
        Ellipsoid::new(body.value(0), radius, body.number(2)?)
    });
    let meridian = node.child(&["PRIMEM", "PRIMEMERIDIAN"]).and_then(|prime| {
        let degrees = unit(prime).unwrap_or_else(Unit::degree).in_degrees(prime.number(1)?);
        (degrees != 0.0).then(|| (prime.value(0).to_owned(), degrees))
    });
    let name = frame.map_or("", |frame| frame.value(0)).to_owned();
    // A derived system, such as one with a rotated pole, has its datum in a base.
    let derived = node
        .child(&["DERIVINGCONVERSION", "EXTENSION"])
        .map(|_| Shift::Other(node.text.to_owned()));
    let shift = derived.or_else(|| stated_shift(frame?));
    Datum {
        name,
        ellipsoid,
        meridian,
        system_code: code(node),
        system_name: node.value(0).to_owned(),
        shift,
    }
}

/// Whether it is Web Mercator as GDAL writes that in version 1.
fn is_web_mercator(system: &Node<'_>) -> bool {
    let says = |word| system.all(&["EXTENSION"]).any(|extension| extension.value(1).contains(word));
    system.child(&["PROJECTION"]).is_some_and(|method| method.value(0) == "Mercator_1SP")
        && says("+nadgrids=@null")
        && says("=6378137")
}

/// Version 1 has the parameters in the system itself, and in that one's units.
fn conversion(system: &Node<'_>, [angle, length]: [&Unit; 2], axes: &[[String; 2]]) -> Conversion {
    let node = system.child(&["CONVERSION"]).unwrap_or(system);
    let parameter = |parameter: &Node<'_>| {
        let measure = Measure::of(parameter.value(0));
        let usual = if measure == Measure::Angle { angle } else { length };
        let unit = unit(parameter).or_else(|| (measure != Measure::Scale).then(|| usual.clone()));
        Some(Parameter::new(parameter.value(0), parameter.number(1)?, unit))
    };
    let method = match node.child(&["METHOD", "PROJECTION"]).map_or("", |method| method.value(0)) {
        _ if is_web_mercator(node) => "Mercator_Auxiliary_Sphere",
        // Any other extension overrides the definition, and is not understood.
        method => node.child(&["EXTENSION"]).map_or(method, |extension| extension.value(1)),
    };
    Conversion::new(method, node.all(&["PARAMETER"]).filter_map(parameter).collect(), axes)
}

/// In version 2. Of shifts, only Helmert's are written.
pub(super) fn write(system: &System) -> String {
    let source = write_unbound(system);
    let Some(Shift::Helmert(mut values)) = system.datum().and_then(|datum| datum.shift.clone())
    else {
        return source;
    };
    values[6] = 1.0 + values[6] * 1e-6;
    let mut step = format!("METHOD[\"{}\",ID[\"EPSG\",{}]]", HELMERT.0, HELMERT.1);
    for ((name, code), value) in HELMERT_PARAMETERS.into_iter().zip(values) {
        step += &format!(",PARAMETER[\"{name}\",{value},ID[\"EPSG\",{code}]]");
    }
    format!(
        "BOUNDCRS[SOURCECRS[{source}],TARGETCRS[{WGS_84}],ABRIDGEDTRANSFORMATION[\"to WGS 84\",{step}]]"
    )
}

const WGS_84: &str = concat!(
    r#"GEOGCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]],"#,
    r#"CS[ellipsoidal,2],AXIS["latitude",north],AXIS["longitude",east],"#,
    r#"ANGLEUNIT["degree",0.0174532925199433],ID["EPSG",4326]]"#
);

fn write_unbound(system: &System) -> String {
    let (keyword, body, frame) = match &system.kind {
        Kind::Geographic(datum) => ("GEOGCRS", write_datum(datum), "ellipsoidal"),
        Kind::Projected(base, conversion) => {
            let datum = base.datum().map(write_datum).unwrap_or_default();
            let parameters: String = conversion.parameters.iter().map(write_parameter).collect();
            let (name, id, method) = (quote(&base.name), write_id(base), quote(&conversion.method));
            let body = format!(
                "BASEGEOGCRS[{name},{datum}{id}],CONVERSION[\"unnamed\",METHOD[{method}]{parameters}]"
            );
            ("PROJCRS", body, "Cartesian")
        }
        Kind::Local => ("ENGCRS", "EDATUM[\"unknown\"]".to_owned(), "Cartesian"),
    };
    let axes = system.axes_or_usual();
    let axis = |[name, direction]: &[&str; 2]| {
        format!("AXIS[{},{}],", quote(name), direction.replace(|c: char| !c.is_alphabetic(), ""))
    };
    format!(
        "{keyword}[{},{body},CS[{frame},2],{}{}[{},{}]{}]",
        quote(&system.name),
        axes.iter().take(2).map(axis).collect::<String>(),
        if keyword == "GEOGCRS" { "ANGLEUNIT" } else { "LENGTHUNIT" },
        quote(&system.unit.name),
        system.unit.size,
        write_id(system),
    )
}

const DEGREE: &str = "ANGLEUNIT[\"degree\",0.0174532925199433]";

fn write_datum(datum: &Datum) -> String {
    let ellipsoid = datum.ellipsoid.as_ref().map(|body| {
        format!(",ELLIPSOID[{},{},{}]", quote(&body.name), body.radius, body.inverse_flattening)
    });
    let (meridian, degrees) = datum.meridian.clone().unwrap_or(("Greenwich".to_owned(), 0.0));
    let (name, ellipsoid) = (quote(&datum.name), ellipsoid.unwrap_or_default());
    format!("DATUM[{name}{ellipsoid}],PRIMEM[{},{degrees},{DEGREE}]", quote(&meridian))
}

fn write_parameter(parameter: &Parameter) -> String {
    let unit = match Measure::of(&parameter.name) {
        Measure::Angle => DEGREE,
        Measure::Length => "LENGTHUNIT[\"metre\",1]",
        Measure::Scale => "SCALEUNIT[\"unity\",1]",
    };
    format!(",PARAMETER[{},{},{unit}]", quote(&parameter.name), parameter.value)
}

fn write_id(system: &System) -> String {
    system.code.map(|code| format!(",ID[\"EPSG\",{code}]")).unwrap_or_default()
}

fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
