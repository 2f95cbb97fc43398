//! Coordinate reference systems.
//!
//! A [`name`], [`wkt`] or [`projjson`] is parsed into one [`System`], and is also kept as it was given, for
//! outputs in the same notation. The EPSG [`register`] gives the system for a code, and the code for a system.
//!
//! Two systems are the same only by their codes or their whole definitions. A [`transform`] never shifts a [`datum`].

mod datum;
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

pub(crate) use scale::{Ground, arc_over};
use system::Shift;
pub(crate) use system::{Ellipsoid, Kind, System};
pub(crate) use transform::{Agreement, Transform};

/// What an input says of its coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Crs {
    /// The large parts are shared, since each of many scenes has a copy.
    given: Arc<Given>,
    /// The EPSG code that it states.
    epsg: Option<u32>,
    /// Of the horizontal coordinates. `None` if it is not understood.
    pub(crate) system: Option<Arc<System>>,
    identified: Arc<OnceLock<Option<u32>>>,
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
            identified: Arc::default(),
        }
    }

    /// From a definition, whose code counts unless the definition contradicts it.
    fn defined(given: Given, mut system: System) -> Self {
        if register::contradicts(&system) {
            system.code = None;
        }
        Self::new(given, system.code, Some(system))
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
            return Self::defined(Given::Wkt(part.to_owned()), system);
        }
        match name::epsg_code(text) {
            Some(code) => Self::from_epsg(code),
            None => {
                let shift = name::has_other_datum(text).then(|| Shift::Other(text.to_owned()));
                let system = name::is_in_degrees(text).then(|| System::degrees().with_shift(shift));
                Self::new(Given::Name(text.to_owned()), None, system)
            }
        }
    }

    pub(crate) fn from_json(json: Value) -> Self {
        match projjson::read(&json, register::system) {
            Some(system) => Self::defined(Given::Json(json), system),
            None => Self::new(Given::Json(json), None, None),
        }
    }

    /// From a code and a definition, either of which may be missing or not understood.
    #[cfg(any(feature = "geopackage", feature = "flatgeobuf"))]
    pub(crate) fn described(epsg: Option<u32>, definition: &str) -> Self {
        let parsed = Self::parse(definition);
        let Some(code) = epsg else { return parsed };
        match parsed.system.as_deref() {
            Some(system) => {
                Self::defined(Given::clone(&parsed.given), System { code: epsg, ..system.clone() })
            }
            None => Self::from_epsg(code),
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

    /// Whether it is the same system, in whichever notation.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        if *self.given == *other.given && self.epsg == other.epsg
            || self.epsg().is_some() && self.epsg() == other.epsg()
        {
            return true;
        }
        self.resolved().zip(other.resolved()).is_some_and(|(a, b)| register::is_same(&a, &b))
    }

    /// The way to another system's coordinates, if it is known how near that comes to PROJ's.
    pub(crate) fn transform_to(&self, other: &Self) -> Option<Transform> {
        Transform::new(&self.resolved()?, &other.resolved()?)
    }

    /// The system, with what only its code tells: WKT 1 has one name for several methods, and may leave out the axes.
    fn resolved(&self) -> Option<System> {
        let mut system = self.system.as_deref()?.clone();
        if let Kind::Projected(_, conversion) = &mut system.kind
            && let Some(System { kind: Kind::Projected(_, known), axes, .. }) =
                self.epsg().and_then(register::system)
            && conversion.has_values_of(&known)
        {
            *conversion = known;
            if system.axes.is_empty() {
                system.axes = axes;
            }
        }
        Some(system)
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
            // A code would not say that a shift is bound to it.
            (Given::Wkt(_), Some(system))
                if system.axes.is_empty() && self.shift().is_none_or(Shift::is_null) =>
            {
                register::identify(system)
            }
            _ => None,
        };
        self.epsg.or_else(|| *self.identified.get_or_init(identify))
    }

    fn shift(&self) -> Option<&Shift> {
        self.system.as_ref()?.datum()?.shift.as_ref()
    }

    /// The system's well-known text, or failing that its name.
    pub(crate) fn to_wkt(&self) -> Cow<'_, str> {
        // The older edition has another datum for some codes.
        let registered = self.epsg().filter(|&code| {
            let systems = self.resolved().zip(register::system(code));
            systems.is_none_or(|(read, known)| register::is_same(&read, &known))
        });
        match (&*self.given, registered.and_then(register::wkt), &self.system) {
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
        match &*self.given {
            Given::Json(json) => Some(json.clone()),
            _ => self.registered_json().or_else(|| write_projjson::write(&self.resolved()?)),
        }
    }

    fn registered_json(&self) -> Option<Value> {
        let read = self.system.as_ref()?;
        register::json(self.epsg()?, matches!(*self.given, Given::Wkt(_)).then_some(read))
    }

    /// What [`to_json`](Self::to_json) loses, as the end of a sentence about the CRS.
    pub(crate) fn loss_in_json(&self) -> Option<String> {
        if self.to_json().is_none() {
            return Some("has no PROJJSON, so the output names none".to_owned());
        }
        match *self.given {
            Given::Json(_) => None,
            _ if self.registered_json().is_some() => self.loss_in_code(),
            _ => self.loss_in_translation(),
        }
    }

    /// What an output loses that has the [code](Self::epsg), or else [well-known text](Self::to_wkt).
    pub(crate) fn loss_in_wkt(&self) -> Option<String> {
        match (&*self.given, &self.system) {
            _ if self.epsg().is_some() => self.loss_in_code(),
            (Given::Json(_), Some(_)) => self.loss_in_translation(),
            (Given::Json(_), None) => {
                Some("is not understood, so the output names none".to_owned())
            }
            _ => None,
        }
    }

    fn loss_in_code(&self) -> Option<String> {
        let (code, shift) = (self.epsg()?, self.shift()?);
        let is_implied = shift.is_null()
            || register::usual_shift(code).is_some_and(|usual| usual.is_same(shift));
        (!is_implied).then(|| {
            format!(
                "has a shift of datum bound to it, which the output's code, EPSG:{code}, leaves out"
            )
        })
    }

    fn loss_in_translation(&self) -> Option<String> {
        let system = self.resolved()?;
        if let Some(conversion) = system.conversion().filter(|conversion| !conversion.is_known) {
            let method: String = conversion.method.chars().take(80).collect();
            return Some(format!(
                "has a projection that is not known here, {method:?}, so other programs may misread the output's CRS"
            ));
        }
        if system.axes.len() > 2 {
            return Some("has an axis for heights, which the output leaves out".to_owned());
        }
        if matches!(system.kind, Kind::Local) {
            return Some(
                "is a local one, and the output keeps only its name, its axes and its unit"
                    .to_owned(),
            );
        }
        matches!(self.shift(), Some(Shift::Other(_))).then(|| {
            "is tied to the Earth by a grid or a formula that the output leaves out".to_owned()
        })
    }
}
