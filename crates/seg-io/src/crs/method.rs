//! Map projections. Each dialect has its own names for them and their parameters, and here they get EPSG's.

use super::unit::{Unit, agree};

/// A projection with its parameters.
#[derive(Clone, Debug)]
pub(crate) struct Conversion {
    pub(super) method: String,
    pub(super) parameters: Vec<Parameter>,
    /// The method's name in a PROJ string, or empty.
    pub(super) proj: &'static str,
    /// Whether the method and all its parameters are understood, and so have EPSG's names.
    pub(super) is_known: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub(super) name: String,
    pub(super) code: Option<u32>,
    /// In degrees, in metres, or as a ratio.
    pub(super) value: f64,
    role: Option<Role>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Angle,
    Length,
    Scale,
}

/// What a parameter does, whatever it is called.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Latitude,
    Longitude,
    FirstParallel,
    SecondParallel,
    Azimuth,
    Skew,
    Scale,
    Easting,
    Northing,
    Height,
}

/// The first of these that a name holds tells its role.
const ROLES: [(&str, Role); 14] = [
    ("height", Role::Height),
    ("scalefactor", Role::Scale),
    ("easting", Role::Easting),
    ("northing", Role::Northing),
    ("2ndstandardparallel", Role::SecondParallel),
    ("parallel2", Role::SecondParallel),
    ("parallel", Role::FirstParallel),
    ("azimuth", Role::Azimuth),
    ("colatitude", Role::Azimuth),
    ("rectified", Role::Skew),
    ("rotation", Role::Skew),
    ("latitude", Role::Latitude),
    ("longitude", Role::Longitude),
    ("meridian", Role::Longitude),
];

/// The EPSG names and codes of a method's parameters.
type Names = &'static [(&'static str, u32)];

const LATITUDE: (&str, u32) = ("Latitude of natural origin", 8801);
const LONGITUDE: (&str, u32) = ("Longitude of natural origin", 8802);
const SCALE: (&str, u32) = ("Scale factor at natural origin", 8805);
const EAST: (&str, u32) = ("False easting", 8806);
const NORTH: (&str, u32) = ("False northing", 8807);
const PARALLEL: (&str, u32) = ("Latitude of 1st standard parallel", 8823);
const MERIDIAN: (&str, u32) = ("Longitude of origin", 8833);
const CENTRE: [(&str, u32); 5] = [
    ("Latitude of projection centre", 8811),
    ("Longitude of projection centre", 8812),
    ("Azimuth of initial line", 8813),
    ("Angle from Rectified to Skew Grid", 8814),
    ("Scale factor on initial line", 8815),
];

const SCALED: Names = &[LATITUDE, LONGITUDE, SCALE, EAST, NORTH];
const UNSCALED: Names = &[LATITUDE, LONGITUDE, EAST, NORTH];
const RAISED: Names = &[LATITUDE, LONGITUDE, EAST, NORTH, ("Projection plane origin height", 1039)];
const CYLINDRICAL: Names = &[PARALLEL, LONGITUDE, EAST, NORTH];
const WORLD: Names = &[LONGITUDE, EAST, NORTH];
const POLAR: Names = &[("Latitude of standard parallel", 8832), MERIDIAN, EAST, NORTH];
const CONIC: Names = &[
    ("Latitude of false origin", 8821),
    ("Longitude of false origin", 8822),
    PARALLEL,
    ("Latitude of 2nd standard parallel", 8824),
    ("Easting at false origin", 8826),
    ("Northing at false origin", 8827),
];
const OBLIQUE_A: Names = &[CENTRE[0], CENTRE[1], CENTRE[2], CENTRE[3], CENTRE[4], EAST, NORTH];
const OBLIQUE_B: Names = &[
    CENTRE[0],
    CENTRE[1],
    CENTRE[2],
    CENTRE[3],
    CENTRE[4],
    ("Easting at projection centre", 8816),
    ("Northing at projection centre", 8817),
];
const KROVAK: Names = &[
    CENTRE[0],
    MERIDIAN,
    ("Co-latitude of cone axis", 1036),
    ("Latitude of pseudo standard parallel", 8818),
    ("Scale factor on pseudo standard parallel", 8819),
    EAST,
    NORTH,
];

/// EPSG's name, PROJ's if the scale is to be measured, the parameters, and the names in WKT 1 and at Esri.
#[rustfmt::skip]
const METHODS: [(&str, &str, Names, &[&str]); 37] = [
    ("Transverse Mercator", "tmerc", SCALED, &["Gauss_Kruger"]),
    ("Transverse Mercator (South Orientated)", "", SCALED, &[]),
    ("Lambert Conic Conformal (1SP)", "lcc", SCALED, &["Lambert_Conformal_Conic_1SP"]),
    ("Lambert Conic Conformal (2SP)", "lcc", CONIC, &["Lambert_Conformal_Conic_2SP", "Lambert_Conformal_Conic"]),
    ("Lambert Conic Conformal (2SP Belgium)", "", CONIC, &["Lambert_Conformal_Conic_2SP_Belgium"]),
    ("Lambert Conic Conformal (West Orientated)", "", SCALED, &[]),
    ("New Zealand Map Grid", "", UNSCALED, &[]),
    ("Albers Equal Area", "aea", CONIC, &["Albers_Conic_Equal_Area", "Albers"]),
    ("Equidistant Conic", "eqdc", CONIC, &[]),
    ("Lambert Azimuthal Equal Area", "laea", UNSCALED, &[]),
    ("Lambert Azimuthal Equal Area (Spherical)", "laea", UNSCALED, &[]),
    ("Azimuthal Equidistant", "aeqd", UNSCALED, &[]),
    ("Orthographic", "ortho", UNSCALED, &[]),
    ("Gnomonic", "gnom", UNSCALED, &[]),
    ("Cassini-Soldner", "cass", UNSCALED, &["Cassini"]),
    ("American Polyconic", "poly", UNSCALED, &["Polyconic"]),
    ("Mercator (variant A)", "merc", SCALED, &["Mercator_1SP"]),
    ("Mercator (variant B)", "merc", CYLINDRICAL, &["Mercator_2SP", "Mercator"]),
    ("Popular Visualisation Pseudo Mercator", "webmerc", UNSCALED, &["Mercator_Auxiliary_Sphere"]),
    ("Equidistant Cylindrical", "eqc", CYLINDRICAL, &["Equirectangular", "Plate_Carree"]),
    ("Equidistant Cylindrical (Spherical)", "eqc", CYLINDRICAL, &[]),
    ("Lambert Cylindrical Equal Area", "cea", CYLINDRICAL, &["Cylindrical_Equal_Area", "Behrmann"]),
    ("Lambert Cylindrical Equal Area (Spherical)", "cea", CYLINDRICAL, &[]),
    ("Stereographic", "stere", SCALED, &[]),
    ("Oblique Stereographic", "sterea", SCALED, &["Double_Stereographic"]),
    ("Polar Stereographic (variant A)", "stere", SCALED, &["Polar_Stereographic"]),
    ("Polar Stereographic (variant B)", "stere", POLAR, &["Stereographic_North_Pole", "Stereographic_South_Pole"]),
    ("Hotine Oblique Mercator (variant A)", "", OBLIQUE_A, &["Hotine_Oblique_Mercator", "Hotine_Oblique_Mercator_Azimuth_Natural_Origin", "Rectified_Skew_Orthomorphic_Natural_Origin"]),
    ("Hotine Oblique Mercator (variant B)", "", OBLIQUE_B, &["Hotine_Oblique_Mercator_Azimuth_Center", "Rectified_Skew_Orthomorphic_Center"]),
    ("Krovak", "", KROVAK, &[]),
    ("Krovak (North Orientated)", "", KROVAK, &[]),
    ("Colombia Urban", "", RAISED, &["IGAC_Plano_Cartesiano"]),
    ("Equal Earth", "eqearth", WORLD, &[]),
    ("Mollweide", "moll", WORLD, &[]),
    ("Robinson", "robin", WORLD, &[]),
    ("Sinusoidal", "sinu", WORLD, &[]),
    ("Miller Cylindrical", "mill", WORLD, &[]),
];

/// A name in lower case, without anything but its letters and digits.
fn plain(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
}

impl Role {
    fn of(name: &str) -> Option<Self> {
        let name: String = plain(name).map(char::from).collect();
        ROLES.iter().find(|(part, _)| name.contains(part)).map(|&(_, role)| role)
    }

    /// The value that goes without saying.
    fn usual(role: Option<Self>) -> f64 {
        f64::from(role == Some(Self::Scale))
    }
}

impl Measure {
    pub(super) fn of(name: &str) -> Self {
        match Role::of(name) {
            Some(Role::Easting | Role::Northing | Role::Height) => Self::Length,
            None | Some(Role::Scale) => Self::Scale,
            Some(_) => Self::Angle,
        }
    }
}

impl Parameter {
    pub(super) fn new(name: &str, value: f64, unit: Option<Unit>) -> Self {
        let value = match (Measure::of(name), unit) {
            (_, None) => value,
            (Measure::Angle, Some(unit)) => unit.in_degrees(value),
            (_, Some(unit)) => value * unit.size,
        };
        Self { name: name.to_owned(), code: None, value, role: Role::of(name) }
    }

    /// The value, with an angle of more than half a turn written as a negative one, as Esri does.
    fn comparable(&self) -> f64 {
        let is_reflex = self.value > 180.0 && Measure::of(&self.name) == Measure::Angle;
        if is_reflex { self.value - 360.0 } else { self.value }
    }
}

impl Conversion {
    /// With EPSG's names, if it is a known method and nothing is lost by that.
    pub(super) fn new(method: &str, parameters: Vec<Parameter>, axes: &[[String; 2]]) -> Self {
        let given = Self { method: method.to_owned(), parameters, proj: "", is_known: false };
        given.clone().with_variant(axes).renamed().unwrap_or(given)
    }

    pub(super) fn value(&self, role: Role) -> Option<f64> {
        self.parameters
            .iter()
            .find(|parameter| parameter.role == Some(role))
            .map(|parameter| parameter.value)
    }

    /// Whether it has the formulas for a sphere, whatever the ellipsoid.
    pub(super) fn is_spherical(&self) -> bool {
        self.method.ends_with("(Spherical)")
    }

    fn is(&self, method: &str) -> bool {
        plain(&self.method).eq(plain(method))
    }

    /// Where one name stands for several methods, the parameters tell which.
    fn with_variant(mut self, axes: &[[String; 2]]) -> Self {
        let (latitude, parallel) = (self.value(Role::Latitude), self.value(Role::FirstParallel));
        let is_polar = latitude.is_some_and(|degrees| degrees.abs() == 90.0);
        let (method, dropped) = if self.is("Lambert_Conformal_Conic")
            && self.value(Role::SecondParallel).is_none()
            && latitude == parallel
        {
            ("Lambert_Conformal_Conic_1SP", Some(Role::FirstParallel))
        } else if (self.is("Mercator") || self.is("Mercator (variant B)")) && parallel == Some(0.0)
        {
            ("Mercator_1SP", Some(Role::FirstParallel))
        } else if self.is("Stereographic") && is_polar {
            ("Polar_Stereographic", None)
        } else if self.is("Polar_Stereographic") && !is_polar {
            self.parameters
                .extend(latitude.map(|degrees| Parameter::new(PARALLEL.0, degrees, None)));
            ("Polar Stereographic (variant B)", Some(Role::Latitude))
        } else if self.is("Krovak") {
            let is_turned = self.value(Role::Skew) == Some(90.0);
            self.parameters.retain(|parameter| parameter.role.is_some());
            let is_north_up = is_turned || axes.first().is_some_and(|axis| axis[1] == "east");
            (if is_north_up { "Krovak (North Orientated)" } else { "Krovak" }, Some(Role::Skew))
        } else {
            return self;
        };
        self.parameters.retain(|parameter| dropped.is_none() || parameter.role != dropped);
        Self { method: method.to_owned(), ..self }
    }

    fn renamed(&self) -> Option<Self> {
        let &(method, proj, names, _) = METHODS.iter().find(|(name, .., others)| {
            self.is(name) || others.iter().any(|alias| self.is(alias))
        })?;
        let roles: Vec<Option<Role>> = names.iter().map(|(name, _)| Role::of(name)).collect();
        let is_kept = |parameter: &Parameter| {
            let role = parameter.role;
            roles.contains(&role) || parameter.value == Role::usual(role)
        };
        let parameter = |(&(name, code), &role): (&(&str, u32), &Option<Role>)| {
            let value = role.and_then(|role| match (role, self.value(role)) {
                (Role::Skew, None) => self.value(Role::Azimuth),
                (_, value) => value,
            });
            Parameter {
                name: name.to_owned(),
                code: Some(code),
                value: value.unwrap_or(Role::usual(role)),
                role,
            }
        };
        let parameters = names.iter().zip(&roles).map(parameter).collect();
        self.parameters.iter().all(is_kept).then(|| Self {
            method: method.to_owned(),
            parameters,
            proj,
            is_known: true,
        })
    }

    /// Whether the parameters of two have the same values, whatever their methods.
    pub(super) fn has_values_of(&self, other: &Self) -> bool {
        let value =
            |conversion: &Self, role| conversion.value(role).unwrap_or(Role::usual(Some(role)));
        self.is_same(other)
            || ROLES.iter().all(|&(_, role)| agree(value(self, role), value(other, role)))
    }

    /// Whether two give the same coordinates, as far as their definitions show.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        // A cone's two parallels may come in either order.
        let values = |conversion: &Self| {
            let mut values: Vec<f64> =
                conversion.parameters.iter().map(Parameter::comparable).collect();
            if conversion.parameters.get(3).is_some_and(|fourth| fourth.code == Some(CONIC[3].1)) {
                values[2..4].sort_by(f64::total_cmp);
            }
            values
        };
        self.is(&other.method)
            && self.parameters.len() == other.parameters.len()
            && values(self).into_iter().zip(values(other)).all(|(a, b)| agree(a, b))
            && self
                .parameters
                .iter()
                .zip(&other.parameters)
                .all(|(a, b)| plain(&a.name).eq(plain(&b.name)))
    }
}
