//! How much a map projection distorts distance: the axes of Tissot's indicatrix, by finite differences.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;
use seg_predicates::Point;

use super::method::{Conversion, Role};
use super::system::{Ellipsoid, Kind, System};

/// The step of the differences, in metres of the map.
const STEP: f64 = 10.0;

/// Takes the places of a map back to its ellipsoid.
pub(crate) struct Ground<'a> {
    ellipsoid: &'a Ellipsoid,
    map: Proj,
    globe: Proj,
    /// The map's unit, in metres.
    unit: f64,
}

impl Ground<'_> {
    /// Where a place of the map is in space. Both are in metres.
    fn in_space(&self, x: f64, y: f64) -> Option<[f64; 3]> {
        let angles = transform_xy(&self.map, &self.globe, x, y).ok()?;
        Some(in_space(self.ellipsoid, angles))
    }

    /// The distance on the ground between two places, in the map's unit, to within half a percent.
    pub(crate) fn distance(&self, a: Point, b: Point) -> Option<f64> {
        let [a, b] =
            [a, b].map(|place| self.in_space(place.x() * self.unit, place.y() * self.unit));
        let (a, b) = (a?, b?);
        let chord = (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2]);
        Some(arc_over(chord, self.ellipsoid.radius) / self.unit)
    }
}

/// The length of the shorter arc of a circle between the ends of a chord.
pub(crate) fn arc_over(chord: f64, radius: f64) -> f64 {
    2.0 * radius * (chord / (2.0 * radius)).min(1.0).asin()
}

impl System {
    /// `None` if this is no map, or its projection is not known.
    pub(crate) fn ground(&self) -> Option<Ground<'_>> {
        let Kind::Projected(base, conversion) = &self.kind else { return None };
        let ellipsoid = base.datum()?.ellipsoid.as_ref()?;
        let [map, globe] = projections(conversion, ellipsoid)?;
        Some(Ground { ellipsoid, map, globe, unit: self.unit.size })
    }

    /// The ratio of a distance on the map to that on the ground which is furthest from one, at any of some
    /// places and in any direction. `None` if the projection is not known, or covers none of the places.
    pub(crate) fn worst_scale(&self, places: impl Iterator<Item = Point>) -> Option<f64> {
        let ground = self.ground()?;
        let scales = |place: Point| {
            let (x, y) = (place.x() * self.unit.size, place.y() * self.unit.size);
            let [at, east, north] = [
                ground.in_space(x, y)?,
                ground.in_space(x + STEP, y)?,
                ground.in_space(x, y + STEP)?,
            ];
            let dot = |a: [f64; 3], b: [f64; 3]| {
                (0..3).map(|axis| (a[axis] - at[axis]) * (b[axis] - at[axis])).sum::<f64>()
            };
            // The eigenvalues of the metric are the squared lengths of the longest and the shortest step.
            let (e, f, g) = (dot(east, east), dot(east, north), dot(north, north));
            let spread = ((e - g) / 2.0).hypot(f);
            Some([-spread, spread].map(|offset| STEP / (e.midpoint(g) + offset).sqrt()))
        };
        let all = places.filter_map(scales).flatten().filter(|scale| scale.is_normal());
        all.max_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs()))
    }
}

/// The map in metres, and longitude and latitude on the same body.
pub(super) fn projections(conversion: &Conversion, ellipsoid: &Ellipsoid) -> Option<[Proj; 2]> {
    let (method, body) = match conversion.proj {
        "" => return None,
        "webmerc" => ("merc", format!("+a={0} +b={0}", ellipsoid.radius)),
        method => (method, ellipsoid.to_proj()),
    };
    let (latitude, parallel) =
        (conversion.value(Role::Latitude), conversion.value(Role::FirstParallel));
    let pole = parallel.filter(|_| method == "stere").map(|degrees| 90f64.copysign(degrees));
    let values = [
        ("lat_0", latitude.or(pole)),
        ("lon_0", conversion.value(Role::Longitude)),
        ("lat_1", parallel.or(latitude)),
        ("lat_2", conversion.value(Role::SecondParallel)),
        ("lat_ts", parallel),
        ("k", conversion.value(Role::Scale)),
        ("x_0", conversion.value(Role::Easting)),
        ("y_0", conversion.value(Role::Northing)),
    ];
    let stated = values.iter().filter_map(|(key, value)| Some(format!(" +{key}={}", (*value)?)));
    let map = format!("+proj={method} {body}{}", stated.collect::<String>());
    Some([
        Proj::from_proj_string(&map).ok()?,
        Proj::from_proj_string(&format!("+proj=longlat {body}")).ok()?,
    ])
}

fn in_space(ellipsoid: &Ellipsoid, (longitude, latitude): (f64, f64)) -> [f64; 3] {
    let ((east, ahead), (north, level)) = (longitude.sin_cos(), latitude.sin_cos());
    let squashed = (1.0 - ellipsoid.flattening()).powi(2);
    let normal = ellipsoid.radius / (1.0 - (1.0 - squashed) * north * north).sqrt();
    [normal * level * ahead, normal * level * east, normal * squashed * north]
}
