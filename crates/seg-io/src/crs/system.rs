//! A system of horizontal coordinates, in whichever notation it came.

use super::method::Conversion;
use super::unit::Unit;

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
        let (name, kind) = ("unknown".to_owned(), Kind::Geographic(Datum::default()));
        Self { name, code: None, kind, unit: Unit::degree(), axes: Vec::new() }
    }

    pub(crate) fn datum(&self) -> Option<&Datum> {
        match &self.kind {
            Kind::Geographic(datum) => Some(datum),
            Kind::Projected(base, _) => base.datum(),
            Kind::Local => None,
        }
    }

    /// The axes as stated, or else those that go without saying.
    pub(super) fn axes_or_usual(&self) -> Vec<[&str; 2]> {
        match (&self.axes[..], &self.kind) {
            ([], Kind::Geographic(_)) => vec![["Longitude", "east"], ["Latitude", "north"]],
            ([], _) => vec![["Easting", "east"], ["Northing", "north"]],
            (axes, _) => axes.iter().map(|axis| axis.each_ref().map(String::as_str)).collect(),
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
