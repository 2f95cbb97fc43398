//! Well-known text of a system: version 1 (OGC 01-009), Esri's dialect of that, and version 2 (ISO 19162).

use super::method::{Conversion, Measure, Parameter};
use super::name::code_of;
use super::system::{Datum, Ellipsoid, Kind, System};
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
        return Some((horizontal(node.child(&["SOURCECRS"])?.children.first()?)?.0, node.text));
    }
    Some((system(node)?, node.text))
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
        let base = node.child(GEODETIC).and_then(system).unwrap_or_else(System::degrees);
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
    Datum { name: frame.map_or("", |frame| frame.value(0)).to_owned(), ellipsoid, meridian }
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
    // This is how GDAL writes Web Mercator in version 1.
    let is_on_sphere = |extension: &Node<'_>| extension.value(1).contains("+nadgrids=@null");
    let method = match node.child(&["METHOD", "PROJECTION"]).map_or("", |method| method.value(0)) {
        "Mercator_1SP" if node.all(&["EXTENSION"]).any(is_on_sphere) => "Mercator_Auxiliary_Sphere",
        method => method,
    };
    Conversion::new(method, node.all(&["PARAMETER"]).filter_map(parameter).collect(), axes)
}

/// In version 2.
pub(super) fn write(system: &System) -> String {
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
