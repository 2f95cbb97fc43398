//! Coordinate reference systems.
//!
//! A [`name`], [`wkt`] or [`projjson`] is parsed into one [`System`], and is also kept as it was given, for
//! outputs in the same notation. The EPSG [`register`] gives the system for a code, and the code for a system.

mod method;
mod name;
mod projjson;
mod register;
mod scale;
mod system;
mod transform;
mod tree;
mod unit;
mod wkt;
mod write_projjson;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use serde_json::Value;

pub(crate) use system::{Ellipsoid, Kind, System};
pub(crate) use transform::Transform;

/// What an input says of its coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Crs {
    /// The large parts are shared, since each of many scenes has a copy.
    given: Arc<Given>,
    /// The EPSG code that it states.
    epsg: Option<u32>,
    /// Of the horizontal coordinates. `None` if it is not understood.
    pub(crate) system: Option<Arc<System>>,
    identified: OnceLock<Option<u32>>,
}

#[derive(Clone, Debug, PartialEq)]
enum Given {
    /// A name, or text that is not understood.
    Name(String),
    Wkt(String),
    Json(Value),
    /// Degrees on no particular datum.
    Degrees,
}

impl Crs {
    pub(crate) const WGS_84: u32 = 4326;

    fn new(given: Given, epsg: Option<u32>, system: Option<System>) -> Self {
        Self {
            given: Arc::new(given),
            epsg,
            system: system.map(Arc::new),
            identified: OnceLock::new(),
        }
    }

    pub(crate) fn from_epsg(code: u32) -> Self {
        Self::new(Given::Name(format!("EPSG:{code}")), Some(code), register::system(code))
    }

    /// From a name such as `EPSG:3067` or a URN, from well-known text, or from PROJJSON.
    pub(crate) fn parse(text: &str) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\0');
        if let Ok(json @ Value::Object(_)) = serde_json::from_str(text) {
            return Self::from_json(json);
        }
        if let Some((system, part)) = wkt::read(text) {
            return Self::new(Given::Wkt(part.to_owned()), system.code, Some(system));
        }
        match name::epsg_code(text) {
            Some(code) => Self::from_epsg(code),
            None => {
                let system = name::is_in_degrees(text).then(System::degrees);
                Self::new(Given::Name(text.to_owned()), None, system)
            }
        }
    }

    pub(crate) fn from_json(json: Value) -> Self {
        let system = projjson::read(&json, register::system);
        Self::new(Given::Json(json), system.as_ref().and_then(|system| system.code), system)
    }

    /// From a code and a definition, either of which may be missing or not understood.
    #[cfg(any(feature = "geopackage", feature = "flatgeobuf"))]
    pub(crate) fn described(epsg: Option<u32>, definition: &str) -> Self {
        match (epsg, Self::parse(definition)) {
            (Some(code), Self { system: None, .. }) => Self::from_epsg(code),
            (epsg, parsed) => Self { epsg: epsg.or(parsed.epsg), ..parsed },
        }
    }

    /// OGC's CRS84, which is WGS 84 with the axes in the order that files have them.
    #[cfg(feature = "geoparquet")]
    pub(crate) fn longitude_first() -> Self {
        let mut crs = Self::from_epsg(Self::WGS_84);
        if let Some(mut json) = crs.to_json() {
            json["name"] = "WGS 84 (CRS84)".into();
            json["id"] = serde_json::json!({"authority": "OGC", "code": "CRS84"});
            if let Some(frame) = json["coordinate_system"].as_object_mut() {
                frame.remove("id");
            }
            if let Some(axes) = json["coordinate_system"]["axis"].as_array_mut() {
                axes.reverse();
            }
            crs.given = Arc::new(Given::Json(json));
        }
        crs
    }

    /// Longitude and latitude, of which no more is known.
    #[cfg(feature = "geopackage")]
    pub(crate) fn degrees() -> Self {
        Self::new(Given::Degrees, None, Some(System::degrees()))
    }

    pub(crate) fn is_bare_degrees(&self) -> bool {
        *self.given == Given::Degrees
    }

    /// Whether the coordinates are longitude and latitude. `None` if that is not known.
    pub(crate) fn is_geographic(&self) -> Option<bool> {
        self.system.as_ref().map(|system| matches!(system.kind, Kind::Geographic(_)))
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        *self.given == *other.given || self.epsg.is_some() && self.epsg == other.epsg
    }

    /// Whether it is the same system, in whichever notation.
    pub(crate) fn has_coordinates_of(&self, other: &Self) -> bool {
        let systems = self.system.as_ref().zip(other.system.as_ref());
        self.is_same(other) || systems.is_some_and(|(a, b)| register::is_same(a, b))
    }

    /// For a message.
    pub(crate) fn name(&self) -> String {
        let name = match (&*self.given, &self.system) {
            (Given::Name(name), _) => name,
            (_, Some(system)) => &system.name,
            _ => "unnamed",
        };
        name.chars().take(80).flat_map(char::escape_debug).collect()
    }

    /// The code that it states, or else, for a definition in Esri's manner, that of the same system.
    pub(crate) fn epsg(&self) -> Option<u32> {
        let identify = || match (&*self.given, &self.system) {
            (Given::Wkt(_), Some(system)) if system.axes.is_empty() => register::identify(system),
            _ => None,
        };
        self.epsg.or_else(|| *self.identified.get_or_init(identify))
    }

    /// The system's well-known text, or failing that its name.
    pub(crate) fn to_wkt(&self) -> Cow<'_, str> {
        match (&*self.given, self.epsg.and_then(register::wkt), &self.system) {
            (Given::Wkt(text), ..) => text.into(),
            (_, Some(text), _) => text.into(),
            (Given::Name(name), ..) if self.epsg.is_none() => name.into(),
            (.., Some(system)) => wkt::write(system).into(),
            (Given::Name(name), ..) => name.into(),
            _ => "undefined".into(),
        }
    }

    /// The system's PROJJSON, if it is understood well enough.
    pub(crate) fn to_json(&self) -> Option<Value> {
        if let Given::Json(json) = &*self.given {
            return Some(json.clone());
        }
        let system = self.system.as_ref()?;
        self.epsg().and_then(register::json).or_else(|| write_projjson::write(system))
    }
}
