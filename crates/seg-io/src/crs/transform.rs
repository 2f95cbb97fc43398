//! From one system's coordinates to another's, where no shift of datum is needed.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;
use seg_predicates::Point;

use super::datum::{NEAR, Nearness};
use super::method::Role;
use super::scale::projections;
use super::system::{EAST_AND_NORTH, Kind, System};

/// The projections that are transformed, by their names in PROJ. A sweep over the register holds them to PROJ's places.
const METHODS: [&str; 11] =
    ["tmerc", "lcc", "aea", "laea", "sterea", "webmerc", "merc", "stere", "cass", "poly", "cea"];

/// Coordinates that do not come back within this many metres are beyond a projection's reach.
const ROUND_TRIP: f64 = 0.1;

pub(crate) struct Transform {
    /// `None` for degrees.
    maps: [Option<Map>; 2],
    pub(crate) agreement: Agreement,
}

/// How near a transform comes to PROJ's.
#[derive(Clone, Copy)]
pub(crate) enum Agreement {
    /// The datum is the same, and places are within this many metres.
    OneDatum(f64),
    /// Both datums are near WGS 84, and places are within this many metres.
    NearDatums(f64),
    /// One datum is not in the register and states no shift.
    UnknownDatum,
}

struct Map {
    /// The map in metres, and its longitude and latitude.
    systems: [Proj; 2],
    /// In metres.
    unit: f64,
    radius: f64,
}

impl Transform {
    /// `None` unless both projections are common ones, and the datums are the same or both near WGS 84.
    pub(super) fn new(from: &System, to: &System) -> Option<Self> {
        let ((first, from), (second, to)) = (parts(from)?, parts(to)?);
        let agreement = if first.datum()?.is_same(second.datum()?) {
            Agreement::OneDatum(ROUND_TRIP)
        } else {
            match (first.datum()?.nearness()?, second.datum()?.nearness()?) {
                // PROJ may go by way of other datums, whose shifts are as small.
                (Nearness::Within(a), Nearness::Within(b)) => {
                    Agreement::NearDatums((a + b).ceil().max(NEAR))
                }
                _ => Agreement::UnknownDatum,
            }
        };
        Some(Self { maps: [from, to], agreement })
    }

    pub(crate) fn apply(&self, point: Point) -> Option<Point> {
        let (x, y) = (point.x(), point.y());
        let (angles, is_on_map) = match &self.maps[0] {
            Some(map) => map.to_angles((x, y)).map(|angles| (angles, map.has((x, y), angles)))?,
            None => ((x.to_radians(), y.to_radians()), y.abs() <= 90.0),
        };
        let (x, y) = match &self.maps[1] {
            Some(map) => map.to_place(angles).filter(|&place| map.leads_to(place, angles))?,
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

    /// Whether a place leads back to some angles.
    fn leads_to(&self, place: (f64, f64), (longitude, latitude): (f64, f64)) -> bool {
        self.to_angles(place).is_some_and(|back| {
            let east = 2.0 * ((back.0 - longitude) / 2.0).sin() * latitude.cos();
            east.hypot(back.1 - latitude) * self.radius < ROUND_TRIP
        })
    }

    /// Whether some angles lead back to a place.
    fn has(&self, (x, y): (f64, f64), angles: (f64, f64)) -> bool {
        self.to_place(angles)
            .is_some_and(|back| (back.0 - x).hypot(back.1 - y) * self.unit < ROUND_TRIP)
    }
}

/// A system's longitude and latitude, and its map if it has one.
fn parts(system: &System) -> Option<(&System, Option<Map>)> {
    if system.directions() != EAST_AND_NORTH {
        return None;
    }
    match &system.kind {
        Kind::Geographic(_) if system.unit.is_degree() => Some((system, None)),
        Kind::Projected(base, conversion) if METHODS.contains(&conversion.proj) => {
            let ellipsoid = base.datum()?.ellipsoid.as_ref()?;
            // Versions of PROJ differ on which sphere stands for an ellipsoid.
            if conversion.is_spherical() && ellipsoid.flattening() != 0.0 {
                return None;
            }
            // Mercator's has its origin on the equator, and PROJ refuses a definition that says otherwise.
            if conversion.proj == "merc"
                && conversion.value(Role::Latitude).is_some_and(|degrees| degrees != 0.0)
            {
                return None;
            }
            let systems = projections(conversion, ellipsoid)?;
            Some((base, Some(Map { systems, unit: system.unit.size, radius: ellipsoid.radius })))
        }
        _ => None,
    }
}
