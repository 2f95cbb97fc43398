//! From one system's coordinates to another's, where no shift of datum is needed.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;
use seg_predicates::Point;

use super::register::{is_same, words};
use super::scale::projections;
use super::{Crs, Kind, System};

/// The projections that are transformed, by their names in PROJ.
const METHODS: [&str; 6] = ["tmerc", "lcc", "aea", "laea", "sterea", "webmerc"];

/// How the names start of systems that are within a few metres of WGS 84. The last is of bare degrees.
const NEAR_WGS_84: [&str; 11] = [
    "wgs84", "etrs89", "etrf", "euref", "nad83", "sweref99", "rgf93", "gda", "nzgd", "sirgas",
    "unknown",
];

/// The radius of all their ellipsoids.
const RADIUS: f64 = 6_378_137.0;

/// Coordinates that do not come back within this many metres are beyond a projection's reach.
const ROUND_TRIP: f64 = 0.1;

pub(crate) struct Transform {
    /// `None` for degrees.
    maps: [Option<Map>; 2],
    /// If not, the datums are both near WGS 84.
    pub(crate) keeps_datum: bool,
}

struct Map {
    /// The map in metres, and its longitude and latitude.
    systems: [Proj; 2],
    /// In metres.
    unit: f64,
}

impl Transform {
    /// `None` unless both systems are understood, and their datums agree.
    pub(crate) fn new(from: &Crs, to: &Crs) -> Option<Self> {
        let [from, to] = [from.system.as_ref()?, to.system.as_ref()?];
        let ((first, from), (second, to)) = (parts(from)?, parts(to)?);
        let families = [first, second].map(|base| {
            let name = words(&base.name).concat();
            let body = base.datum().and_then(|datum| datum.ellipsoid.as_ref());
            let fits = body.is_none_or(|body| body.radius == RADIUS);
            NEAR_WGS_84.iter().position(|known| fits && name.starts_with(known))
        });
        let keeps_datum = is_same(first, second) || families == [Some(0); 2];
        (keeps_datum || !families.contains(&None)).then_some(Self { maps: [from, to], keeps_datum })
    }

    pub(crate) fn apply(&self, point: Point) -> Option<Point> {
        let (x, y) = (point.x(), point.y());
        let (angles, is_on_map) = match &self.maps[0] {
            Some(map) => map.to_angles((x, y)).map(|angles| (angles, map.has((x, y), angles)))?,
            None => ((x.to_radians(), y.to_radians()), y.abs() <= 90.0),
        };
        let (x, y) = match &self.maps[1] {
            Some(map) => map.to_place(angles)?,
            None => (angles.0.to_degrees(), angles.1.to_degrees()),
        };
        Point::new(x, y).ok().filter(|_| is_on_map)
    }
}

impl Map {
    fn to_angles(&self, (x, y): (f64, f64)) -> Option<(f64, f64)> {
        transform_xy(&self.systems[0], &self.systems[1], x * self.unit, y * self.unit).ok()
    }

    fn to_place(&self, (longitude, latitude): (f64, f64)) -> Option<(f64, f64)> {
        let (x, y) = transform_xy(&self.systems[1], &self.systems[0], longitude, latitude).ok()?;
        Some((x / self.unit, y / self.unit))
    }

    /// Whether some angles lead back to a place.
    fn has(&self, (x, y): (f64, f64), angles: (f64, f64)) -> bool {
        self.to_place(angles)
            .is_some_and(|back| (back.0 - x).hypot(back.1 - y) * self.unit < ROUND_TRIP)
    }
}

/// A system's longitude and latitude, and its map if it has one.
fn parts(system: &System) -> Option<(&System, Option<Map>)> {
    let (base, map) = match &system.kind {
        Kind::Geographic(_) if system.unit.is_degree() => (system, None),
        Kind::Projected(base, conversion) if METHODS.contains(&conversion.proj) => {
            let systems = projections(conversion, base.datum()?.ellipsoid.as_ref()?)?;
            (&**base, Some(Map { systems, unit: system.unit.size }))
        }
        _ => return None,
    };
    base.datum()?
        .meridian
        .as_ref()
        .is_none_or(|&(_, degrees)| degrees == 0.0)
        .then_some((base, map))
}
