//! Which datum a definition means, and how far that is from WGS 84.
//!
//! The register of `proj-core` has each datum's other names, among them Esri's, and the shifts between datums.

use proj_core::{CoordinateOperation, OperationMethod};

use super::system::{Datum, Ellipsoid, Shift};
use super::unit::agree;

/// The codes of longitude and latitude on WGS 84 and on ETRS89, to which the register ties most other datums.
const HUBS: [u32; 2] = [4326, 4258];

/// The code of the datum WGS 84.
const WGS_84: u32 = 6326;

/// The codes of two Swiss datums. Their names differ only in a sign, which the register's search leaves out.
const CH1903: u32 = 6149;
const CH1903_PLUS: u32 = 6150;

/// The radius and the flattening of GRS 80, from which the ellipsoid of WGS 84 is a tenth of a millimetre away.
const RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_222_101;

/// The greatest shift in metres of a datum that is near WGS 84. NAD83 needs 4.5 m, in the Aleutians.
pub(super) const NEAR: f64 = 5.0;

/// How the names start of the only datums outside the register that may be taken for WGS 84, with a warning.
const PRESUMED_NEAR: [&str; 12] = [
    "wgs84",
    "etrs89",
    "etrf",
    "euref",
    "nad83",
    "sweref99",
    "rgf93",
    "gda",
    "nzgd",
    "sirgas",
    "popularvisualisation",
    "unknown",
];

/// How a datum lies that is near WGS 84.
#[derive(Clone, Copy)]
pub(super) enum Nearness {
    /// No shift that its definition or the register states is longer than this many metres.
    Within(f64),
    /// It is not in the register and states no shift, so PROJ applies none.
    Presumed,
}

impl Datum {
    /// The datum's code in the register, if the ellipsoid is the one that belongs to it. A datum with another prime
    /// meridian has the code of its twin at Greenwich.
    pub(super) fn code(&self) -> Option<u32> {
        let by_system = self.system_code.filter(|_| self.meridian.is_none());
        let code = by_system.and_then(proj_core::lookup_datum_code_for_crs).or_else(|| {
            let meridian = self.meridian.as_ref().map_or("", |(name, _)| name);
            let name = self.name.trim_end_matches(')').trim_end_matches(meridian);
            if words(name) == words("CH1903") {
                return Some(if name.contains('+') { CH1903_PLUS } else { CH1903 });
            }
            let forms = [name.to_owned(), format!("D_{name}"), format!("{name} ensemble")];
            forms.iter().find_map(|form| proj_core::lookup_datum_code_for_name(form))
        })?;
        let (stated, known) = (self.ellipsoid.as_ref()?, proj_core::lookup_datum_epsg(code)?);
        let is_moved = code == WGS_84 && self.shift.as_ref().is_some_and(|shift| !shift.is_null());
        let fits = stated.is(known.ellipsoid().semi_major_axis(), known.ellipsoid().flattening());
        (fits && !is_moved).then_some(code)
    }

    /// Whether two are one datum of the register, or have the same definition in every part.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        let has_same_ellipsoid = match (&self.ellipsoid, &other.ellipsoid) {
            (Some(first), Some(second)) => first.is(second.radius, second.flattening()),
            (first, second) => first.is_none() && second.is_none(),
        };
        if !has_same_ellipsoid || !agree(self.meridian_degrees(), other.meridian_degrees()) {
            return false;
        }
        let has_same_shift = match (&self.shift, &other.shift) {
            (Some(first), Some(second)) if !first.is_same(second) => return false,
            (first, second) => first.is_some() == second.is_some(),
        };
        match (self.code(), other.code()) {
            (Some(first), Some(second)) => first == second,
            _ => has_same_shift && (self.is_called(&other.name) || other.is_called(&self.name)),
        }
    }

    /// Whether a name is the datum's. If the datum has a code that is too old or too new for the table of other names,
    /// the name of its system stands in for those.
    fn is_called(&self, name: &str) -> bool {
        // EPSG ends a name with the prime meridian's, and Esri does not.
        let meridian =
            self.meridian.as_ref().map_or(String::new(), |(name, _)| words(name).concat());
        let bare = |name: &str| words(name).concat().trim_end_matches(&meridian).to_owned();
        let is = |known: &str| bare(known) == bare(name);
        is(&self.name)
            || self.system_code.is_some() && self.code().is_none() && is(&self.system_name)
    }

    /// `None` if the datum is not near WGS 84, or may not be.
    pub(super) fn nearness(&self) -> Option<Nearness> {
        let is_centred = match &self.ellipsoid {
            // Web maps put the angles of WGS 84 on a sphere, unchanged unless a shift is stated.
            Some(ellipsoid) if ellipsoid.is(RADIUS, 0.0) => {
                self.shift.is_none() && self.code().is_none()
            }
            Some(ellipsoid) => ellipsoid.is(RADIUS, FLATTENING),
            None => self.name.is_empty(),
        };
        if !is_centred || self.meridian.is_some() {
            return None;
        }
        let metres = match (&self.shift, self.code()) {
            (Some(shift), Some(code)) => shift.length()?.max(longest_shift(code)?),
            (Some(shift), None) => shift.length()?,
            (None, Some(code)) => longest_shift(code)?,
            (None, None) => {
                let names = [&self.system_name, &self.name].map(|name| words(name).concat());
                let is_listed =
                    |name: &String| PRESUMED_NEAR.iter().any(|start| name.starts_with(start));
                return names.iter().any(is_listed).then_some(Nearness::Presumed);
            }
        };
        (metres <= NEAR).then_some(Nearness::Within(metres))
    }

    fn meridian_degrees(&self) -> f64 {
        self.meridian.as_ref().map_or(0.0, |&(_, degrees)| degrees)
    }
}

/// The longest shift in the register from a datum to the first hub that it has a formula for. `None` if only a
/// grid ties it to a hub, since a grid can hold any shift.
fn longest_shift(code: u32) -> Option<f64> {
    if code == WGS_84 {
        return Some(0.0);
    }
    let datum = proj_core::lookup_datum_epsg(code)?;
    let system = proj_core::CrsDef::Geographic(proj_core::GeographicCrsDef::new(0, datum, ""));
    let mut has_grid = false;
    for hub in HUBS {
        let hub = proj_core::lookup_epsg(hub)?;
        let mut operations = proj_core::operations_between(&system, &hub);
        operations.extend(proj_core::operations_between(&hub, &system));
        operations.retain(|operation| !operation.deprecated);
        if let Some(longest) = operations.iter().filter_map(length).reduce(f64::max) {
            return Some(longest);
        }
        has_grid |= !operations.is_empty();
    }
    (!has_grid).then_some(0.0)
}

/// The most that an operation moves a place, if it is a formula.
fn length(operation: &CoordinateOperation) -> Option<f64> {
    match &operation.method {
        OperationMethod::Identity => Some(0.0),
        OperationMethod::Helmert { params: p } => {
            Shift::Helmert([p.dx(), p.dy(), p.dz(), p.rx(), p.ry(), p.rz(), p.ds()]).length()
        }
        _ => None,
    }
}

impl Shift {
    /// The most that it moves a place along the ground, in metres. A change of scale moves places only up or down.
    fn length(&self) -> Option<f64> {
        let Self::Helmert([x, y, z, about_x, about_y, about_z, _]) = self else { return None };
        let seconds = about_x.hypot(*about_y).hypot(*about_z);
        Some(x.hypot(*y).hypot(*z) + RADIUS * (seconds / 3600.0).to_radians())
    }

    pub(super) fn is_null(&self) -> bool {
        self.length() == Some(0.0)
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Helmert(first), Self::Helmert(second)) => {
                first.iter().zip(second).all(|(&a, &b)| agree(a, b))
            }
            (Self::Other(first), Self::Other(second)) => first == second,
            _ => false,
        }
    }
}

impl Ellipsoid {
    fn is(&self, radius: f64, flattening: f64) -> bool {
        agree(self.radius, radius) && agree(self.flattening(), flattening)
    }
}

/// The words and numbers of a name, so written that `D_North_American_1983` and `NAD83` have the same.
pub(super) fn words(name: &str) -> Vec<String> {
    let name = name.to_ascii_lowercase().replace('_', " ").replace("north american", "nad");
    let name = ["d ", "gcs "].iter().find_map(|lead| name.strip_prefix(lead)).unwrap_or(&name);
    let class = |byte: &u8| (byte.is_ascii_alphabetic(), byte.is_ascii_digit());
    let runs = name.as_bytes().chunk_by(|a, b| class(a) == class(b));
    let word = |run: &[u8]| match run {
        b"datum" | b"ensemble" | b"deprecated" => None,
        [b'1', b'9', year @ ..] if year.len() == 2 => String::from_utf8(year.to_vec()).ok(),
        _ => String::from_utf8(run.to_vec()).ok().filter(|_| run[0].is_ascii_alphanumeric()),
    };
    runs.filter_map(word).collect()
}
