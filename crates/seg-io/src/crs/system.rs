//! A system of horizontal coordinates, in whichever notation it came.

use super::method::{Conversion, Role};
use super::unit::Unit;

pub(super) const EAST_AND_NORTH: [&str; 2] = ["east", "north"];

/// The EPSG name and code of the method that a [`Shift::Helmert`] has, and those of its parameters.
pub(super) const HELMERT: (&str, u32) = ("Position Vector transformation (geog2D domain)", 9606);
pub(super) const HELMERT_PARAMETERS: [(&str, u32); 7] = [
    ("X-axis translation", 8605),
    ("Y-axis translation", 8606),
    ("Z-axis translation", 8607),
    ("X-axis rotation", 8608),
    ("Y-axis rotation", 8609),
    ("Z-axis rotation", 8610),
    ("Scale difference", 8611),
];

/// The units of those parameters: metres, radians in a second of arc, and a millionth.
pub(super) const HELMERT_UNITS: [f64; 7] = [1.0, 1.0, 1.0, SECOND, SECOND, SECOND, 1e-6];
const SECOND: f64 = std::f64::consts::PI / 648_000.0;

#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) name: String,
    /// In the EPSG register.
    pub(super) code: Option<u32>,
    pub(crate) kind: Kind,
    pub(crate) unit: Unit,
    /// The name and the direction of each, if they are stated. Files hold east before north regardless.
    pub(super) axes: Vec<[String; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Geographic(Datum),
    /// With the geographic system that it is projected from.
    Projected(Box<System>, Conversion),
    /// A plane that is tied to no place, as on a building site.
    Local,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Datum {
    pub(super) name: String,
    pub(crate) ellipsoid: Option<Ellipsoid>,
    /// The prime meridian's name, and its degrees east of Greenwich.
    pub(super) meridian: Option<(String, f64)>,
    /// The EPSG code of the geographic system that it was stated in.
    pub(super) system_code: Option<u32>,
    /// That system's name, after which Esri names the datum.
    pub(super) system_name: String,
    pub(super) shift: Option<Shift>,
}

/// The way from a datum to WGS 84, where a definition states one.
#[derive(Clone, Debug)]
pub(super) enum Shift {
    /// Three steps in metres, three turns of the position vector in seconds of arc, and a change of scale in millionths.
    Helmert([f64; 7]),
    /// Any other, such as a grid, as it was written.
    Other(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Ellipsoid {
    pub(crate) name: String,
    /// The semi-major axis, in metres.
    pub(crate) radius: f64,
    /// Zero for a sphere.
    pub(super) inverse_flattening: f64,
}

impl System {
    /// Longitude and latitude on no particular datum.
    pub(super) fn degrees() -> Self {
        let (name, kind) = (
            "unknown".to_owned(),
            Kind::Geographic(Datum { system_name: "unknown".to_owned(), ..Datum::default() }),
        );
        Self { name, code: None, kind, unit: Unit::degree(), axes: Vec::new() }
    }

    pub(crate) fn datum(&self) -> Option<&Datum> {
        match &self.kind {
            Kind::Geographic(datum) => Some(datum),
            Kind::Projected(base, _) => base.datum(),
            Kind::Local => None,
        }
    }

    /// The same system, with a shift bound to its datum or with none.
    pub(super) fn with_shift(mut self, shift: Option<Shift>) -> Self {
        self.kind = match self.kind {
            Kind::Geographic(datum) => Kind::Geographic(Datum { shift, ..datum }),
            Kind::Projected(base, conversion) => {
                Kind::Projected(Box::new(base.with_shift(shift)), conversion)
            }
            Kind::Local => Kind::Local,
        };
        self
    }

    pub(super) fn conversion(&self) -> Option<&Conversion> {
        if let Kind::Projected(_, conversion) = &self.kind { Some(conversion) } else { None }
    }

    /// Where the first two coordinates in a file grow. Those of a polar map count as east and north.
    pub(super) fn directions(&self) -> [&str; 2] {
        match self.axes_or_usual()[..] {
            [[_, "north"], [_, "east"], ..] => EAST_AND_NORTH,
            [[_, first], [_, second], ..] if first != second => [first, second],
            _ => EAST_AND_NORTH,
        }
    }

    /// The axes as stated, or else those that go without saying.
    pub(super) fn axes_or_usual(&self) -> Vec<[&str; 2]> {
        let method = self.conversion().map_or("", |conversion| &conversion.method);
        match (&self.axes[..], &self.kind) {
            ([], _) if method == "Krovak" => vec![["Southing", "south"], ["Westing", "west"]],
            ([], _) if method == "Transverse Mercator (South Orientated)" => {
                vec![["Westing", "west"], ["Southing", "south"]]
            }
            ([], Kind::Projected(_, map)) if method.starts_with("Polar Stereographic") => {
                let latitude = map.value(Role::FirstParallel).or(map.value(Role::Latitude));
                let from_pole = if latitude > Some(0.0) { "south" } else { "north" };
                vec![["Easting", from_pole], ["Northing", from_pole]]
            }
            ([], Kind::Geographic(_)) => vec![["Longitude", "east"], ["Latitude", "north"]],
            ([], _) => vec![["Easting", "east"], ["Northing", "north"]],
            (axes, _) => axes.iter().map(|axis| axis.each_ref().map(String::as_str)).collect(),
        }
    }
}

impl Shift {
    /// From the name of a method and the values of its parameters, if those are three or seven of Helmert's.
    pub(super) fn helmert(method: &str, values: &[f64]) -> Option<Self> {
        let method = method.to_ascii_lowercase();
        match *values {
            [x, y, z] if method.starts_with("geocentric translations") => {
                Some(Self::Helmert([x, y, z, 0.0, 0.0, 0.0, 0.0]))
            }
            [x, y, z, a, b, c, scale] if method.starts_with("coordinate frame") => {
                Some(Self::Helmert([x, y, z, -a, -b, -c, scale]))
            }
            _ if method.starts_with("position vector") => values.try_into().ok().map(Self::Helmert),
            _ => None,
        }
    }
}

impl Ellipsoid {
    /// `None` unless the numbers describe a body.
    pub(super) fn new(name: &str, radius: f64, inverse_flattening: f64) -> Option<Self> {
        let is_round = inverse_flattening == 0.0 || (1.5..1e12).contains(&inverse_flattening);
        ((1e-3..1e12).contains(&radius) && is_round).then(|| Self {
            name: name.to_owned(),
            radius,
            inverse_flattening,
        })
    }

    pub(super) fn flattening(&self) -> f64 {
        if self.inverse_flattening == 0.0 { 0.0 } else { 1.0 / self.inverse_flattening }
    }

    /// As PROJ's parameters.
    pub(crate) fn to_proj(&self) -> String {
        format!("+a={} +b={}", self.radius, self.radius * (1.0 - self.flattening()))
    }
}
