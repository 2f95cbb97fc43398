//! Projecting longitude and latitude to a conformal plane that is centred on the data, and back.
//!
//! The plane is that of a stereographic projection, which keeps angles and takes small circles to circles. So a
//! neighbourhood keeps its shape. At an angle θ from the centre, the plane's scale is 2 / (1 + cos θ).
//!
//! The centre is where the sum of the directions to all vertices points. Vertices of the input are remembered, so that
//! they come back with the very digits that they had.

use std::sync::Arc;

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use seg_predicates::{Point, Rect, Segment, Site};

use crate::Note;
use crate::crs::Ellipsoid;
use crate::noding::{Globe, LEAST_SHARE, normalised};

/// A scale of the plane above this is worth a warning.
pub(crate) const NOTABLE_STRETCH: f64 = 1.03;

/// A body whose radius is in this range is the Earth.
const EARTH: std::ops::Range<f64> = 6.35e6..6.4e6;

/// The mean radius of the Earth, in metres.
const EARTH_RADIUS: f64 = 6_371_009.0;

/// The cosine of 120°, which is how far from the centre a box may reach. The plane's scale is 4 there.
const LEAST_COSINE_OF_BOX: f64 = -0.5;

/// A cell's side is cut into pieces of at most this many metres, but into no more than `MOST_PIECES`.
const PIECE_METRES: f64 = 2000.0;
const MOST_PIECES: f64 = 512.0;

/// World maps overshoot their edges a little, so degrees may be out of range by this much.
const OVERSHOOT: f64 = 0.001;

/// A point whose image is this many metres from the centre counts as opposite the centre.
const FURTHEST_IMAGE_METRES: f64 = 1e13;

/// Directions are summed in this many whole steps to the unit, so that the order of the sum does not matter.
const DIRECTION_STEPS: f64 = (1u64 << 60) as f64;

/// The stereographic projection of the WGS 84 ellipsoid, or of another body. It keeps angles, and small
/// circles stay circles.
#[derive(Clone, Debug)]
pub(crate) struct Projection {
    /// The system of longitude and latitude, and the system of the plane.
    systems: Arc<[Proj; 2]>,
    pub(crate) globe: Globe,
    /// Whether the input's longitudes run from 0 to 360.
    runs_east: bool,
    /// For the image of each vertex of the input, the vertex itself.
    originals: FxHashMap<Point, Point>,
    /// Whether two different vertices have one image.
    pub(crate) has_merged_vertices: bool,
}

pub(crate) fn can_be_degrees(point: Point) -> bool {
    point.x().abs() <= 360.0 + OVERSHOOT && point.y().abs() <= 90.0 + OVERSHOOT
}

fn why_without_image(vertex: Point) -> String {
    let cause = if can_be_degrees(vertex) {
        "is opposite the centre of the data"
    } else {
        "is no longitude and latitude"
    };
    format!("({}, {}) {cause}", vertex.x(), vertex.y())
}

/// The unit vector from the globe's centre to a longitude and latitude.
fn direction(point: Point) -> [f64; 3] {
    let (sin_longitude, cos_longitude) = point.x().to_radians().sin_cos();
    let (sin_latitude, cos_latitude) = point.y().to_radians().sin_cos();
    [cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude]
}

/// The sum of the directions from the Earth's centre to some sites in longitude and latitude. Their plane is
/// centred where that points, since a mean in space knows no antimeridian. See
/// [`Reader::facing`](crate::Reader::facing).
pub fn direction_sum(sites: &[Site]) -> [f64; 3] {
    exact_direction_sum(sites).map(|sum| sum as f64 / DIRECTION_STEPS)
}

/// The [`direction_sum`] in whole steps of 2⁻⁶⁰. The sums of a set's parts add up to exactly the sum of the set,
/// however it is cut.
///
/// ```
/// use seg_io::{Point, Site, exact_direction_sum};
///
/// let sites = [10.0, 10.1, 10.3].map(|x| Site::from(Point::new(x, 60.0).unwrap()));
/// let [first, rest] = [&sites[..1], &sites[1..]].map(exact_direction_sum);
/// assert_eq!([0, 1, 2].map(|axis| first[axis] + rest[axis]), exact_direction_sum(&sites));
/// ```
pub fn exact_direction_sum(sites: &[Site]) -> [i128; 3] {
    let vertices = sites.iter().flat_map(Site::segments).flat_map(|segment| segment.ends());
    let steps = |vertex| {
        direction(vertex).map(|component| i128::from((component * DIRECTION_STEPS) as i64))
    };
    vertices
        .map(steps)
        .fold([0; 3], |sum, vertex_steps| [0, 1, 2].map(|axis| sum[axis] + vertex_steps[axis]))
}

impl Projection {
    /// Chooses the plane for some sites. The error is the reason why there is none.
    pub(crate) fn around(
        sites: &[Site],
        facing: Option<[f64; 3]>,
        ellipsoid: Option<&Ellipsoid>,
        notes: &mut Vec<Note>,
    ) -> Result<Self, String> {
        let vertices = || sites.iter().flat_map(Site::segments).flat_map(|segment| segment.ends());
        let [x, y, z] = facing.unwrap_or_else(|| direction_sum(sites));
        let [longitude, latitude] =
            [y.atan2(x), z.atan2(x.hypot(y))].map(|angle| (angle.to_degrees() * 1e4).round() / 1e4);
        let centre = direction(Point::clamped(longitude, latitude));
        let least_cosine = vertices()
            .map(|vertex| direction(vertex).iter().zip(centre).map(|(a, b)| a * b).sum())
            .fold(1.0, f64::min);

        let other_body = ellipsoid.filter(|body| !EARTH.contains(&body.radius));
        let body = other_body.map_or_else(|| "+ellps=WGS84".to_owned(), Ellipsoid::to_proj);
        let plane =
            format!("+proj=stere +lon_0={longitude} +lat_0={latitude} +k=1 {body} +units=m");
        let [sphere, plane] = [format!("+proj=longlat {body}"), plane]
            .map(|text| Proj::from_proj_string(&text).map_err(|cause| cause.to_string()));
        let runs_east = vertices().any(|vertex| vertex.x() > 180.0 + OVERSHOOT);
        let projection = Self {
            systems: Arc::new([sphere?, plane?]),
            globe: Globe {
                radius: other_body.map_or(EARTH_RADIUS, |body| body.radius),
                centre: Point::clamped(longitude, latitude),
            },
            runs_east,
            originals: FxHashMap::default(),
            has_merged_vertices: false,
        };
        let on =
            other_body.map(|body| format!(" on {}", body.name.escape_debug())).unwrap_or_default();
        notes.push(Note::remark(format!(
            "longitude and latitude{on} are projected to a plane centred on {longitude}, {latitude}; distances are in metres"
        )));
        let stretch = 2.0 / (1.0 + least_cosine);
        if stretch > NOTABLE_STRETCH {
            notes.push(Note::warning(format!(
                "the data is wide, so the plane's scale varies by {:.0}% across it",
                100.0 * (stretch - 1.0)
            )));
        }
        Ok(projection)
    }

    /// A projection to this plane that remembers no vertices, for a further layer.
    pub(crate) fn without_sites(&self) -> Self {
        Self {
            systems: self.systems.clone(),
            originals: FxHashMap::default(),
            has_merged_vertices: false,
            ..*self
        }
    }

    /// The images of some sites' vertices, joined by straight segments. The error is the position of a site that cannot be
    /// projected, and the cause.
    pub(crate) fn project(&mut self, sites: &[Site]) -> Result<Vec<Site>, (usize, String)> {
        let projected: Vec<Result<Site, Point>> =
            sites.par_iter().with_min_len(LEAST_SHARE).map(|site| self.image_of(site)).collect();

        let mut images = Vec::with_capacity(sites.len());
        for (position, (site, image)) in sites.iter().zip(projected).enumerate() {
            let image = image.map_err(|vertex| (position, why_without_image(vertex)))?;
            for (segment, projected) in site.segments().iter().zip(image.segments()) {
                for (vertex, image) in segment.ends().into_iter().zip(projected.ends()) {
                    let earlier = self.originals.insert(image, vertex);
                    self.has_merged_vertices |= earlier.is_some_and(|earlier| earlier != vertex);
                }
            }
            images.push(image);
        }
        Ok(images)
    }

    /// The image of a site, whose vertices are not remembered. The error is a vertex that has no image.
    pub(crate) fn image_of(&self, site: &Site) -> Result<Site, Point> {
        // Most segments start where the one before has ended.
        let mut last: Option<[Point; 2]> = None;
        site.try_map(|vertex| {
            let image = match last {
                Some([known, image]) if known == vertex => image,
                _ => self.forward(vertex).ok_or(vertex)?,
            };
            last = Some([vertex, image]);
            Ok(image)
        })
    }

    /// Whether another projection is to this plane.
    pub(crate) fn has_plane_of(&self, other: &Self) -> bool {
        self.globe == other.globe
    }

    fn forward(&self, point: Point) -> Option<Point> {
        if !can_be_degrees(point) {
            return None;
        }
        // One place gets one image, however its longitude is written.
        let latitude = point.y().clamp(-90.0, 90.0);
        let longitude = if latitude.abs() == 90.0 { 0.0 } else { normalised(point).x() };
        let (x, y) = transform_xy(
            &self.systems[0],
            &self.systems[1],
            longitude.to_radians(),
            latitude.to_radians(),
        )
        .ok()?;
        Point::new(x, y).ok().filter(|_| x.hypot(y) < FURTHEST_IMAGE_METRES)
    }

    /// The box around the images of a grid of points in a box. It is `None` for a box that reaches round to the far
    /// side of the globe, whose image has no useful bounds.
    pub(crate) fn forward_box(&self, bounds: Rect) -> Option<Rect> {
        const STEPS: u32 = 256;
        let at = |step: u32| {
            let shares = [step % (STEPS + 1), step / (STEPS + 1)]
                .map(|index| f64::from(index) / f64::from(STEPS));
            Point::clamped(
                bounds.min().x() + bounds.size().x * shares[0],
                bounds.min().y() + bounds.size().y * shares[1],
            )
        };
        let centre = direction(self.globe.centre);
        let is_near = |place: &Point| {
            direction(*place).iter().zip(centre).map(|(a, b)| a * b).sum::<f64>()
                > LEAST_COSINE_OF_BOX
        };
        let image = |step: u32| self.forward(Some(at(step)).filter(is_near)?).map(Rect::from);
        let images: Option<Vec<Rect>> = (0..(STEPS + 1).pow(2)).map(image).collect();
        images?.into_iter().reduce(Rect::union)
    }

    pub(crate) fn backward(&self, point: Point) -> Point {
        self.originals.get(&point).copied().unwrap_or_else(|| {
            let angles = transform_xy(&self.systems[1], &self.systems[0], point.x(), point.y());
            let (longitude, latitude) =
                angles.expect("every point of the plane is the image of a place");
            let longitude = longitude.to_degrees();
            Point::clamped(
                if self.runs_east { longitude.rem_euclid(360.0) } else { longitude },
                latitude.to_degrees(),
            )
        })
    }

    pub(crate) fn backward_path(&self, path: &[Point]) -> Vec<Point> {
        let path: Vec<Point> = path.iter().map(|&point| self.backward(point)).collect();
        unwrapped(&path, 0.0)
    }

    /// A polygon's rings in degrees. The outer ring is shifted by whole turns to lie nearest to the point `near` of the
    /// plane, if that is given, and the holes to lie nearest to the outer ring.
    pub(crate) fn backward_polygon(
        &self,
        rings: &[Vec<Point>],
        near: Option<Point>,
    ) -> Vec<Vec<Point>> {
        let mut longitude = near.map(|near| self.backward(near).x());
        let mut rings_in_degrees = Vec::with_capacity(rings.len());
        for ring in rings {
            let ring = self.backward_ring(ring, longitude);
            if rings_in_degrees.is_empty() {
                longitude = middle(&ring);
            }
            rings_in_degrees.push(ring);
        }
        rings_in_degrees
    }

    /// A ring in degrees, with its long sides cut into pieces. If a longitude is given, the ring is shifted by whole
    /// turns to bring its middle nearest to that.
    pub(crate) fn backward_ring(&self, ring: &[Point], longitude: Option<f64>) -> Vec<Point> {
        // Two cells cut their common side alike, whichever way they run along it.
        let cut = |pair: &[Point]| {
            let side = Segment::new(pair[0].min(pair[1]), pair[0].max(pair[1]));
            let way = side.end() - side.start();
            let is_forward = side.start() == pair[0];
            let count = (way.norm() / PIECE_METRES).ceil().clamp(1.0, MOST_PIECES) as u32;
            let inner = (1..count).map(move |step| {
                let offset = way
                    * (f64::from(if is_forward { step } else { count - step }) / f64::from(count));
                Point::clamped(side.start().x() + offset.x, side.start().y() + offset.y)
            });
            inner.chain([pair[1]])
        };
        let dense: Vec<Point> =
            ring.first().copied().into_iter().chain(ring.windows(2).flat_map(cut)).collect();
        let dense: Vec<Point> = dense.iter().map(|&point| self.backward(point)).collect();
        let way =
            longitude.zip(middle(&unwrapped(&dense, 0.0))).map_or(0.0, |(to, from)| to - from);
        let mut path = unwrapped(&dense, (way / 360.0).round());
        // A ring around a pole comes back a whole turn on. It is closed by way of that pole.
        if let (Some(&first), Some(&last)) = (path.first(), path.last())
            && first != last
        {
            let pole = 90f64.copysign(path.iter().map(|point| point.y()).sum());
            path.extend([Point::clamped(last.x(), pole), Point::clamped(first.x(), pole), first]);
        }
        path
    }
}

/// Shifts a path's longitudes by whole turns, so that it runs on over the antimeridian and starts `turns` further east.
fn unwrapped(path: &[Point], turns: f64) -> Vec<Point> {
    let mut last = path.first().map_or(0.0, |first| first.x() + 360.0 * turns);
    let next = |point: &Point| {
        last = point.x() + 360.0 * ((last - point.x()) / 360.0).round();
        Point::clamped(last, point.y())
    };
    path.iter().map(next).collect()
}

/// The longitude halfway between a path's least and greatest.
fn middle(path: &[Point]) -> Option<f64> {
    path.iter()
        .map(|&point| Rect::from(point))
        .reduce(Rect::union)
        .map(|bounds| bounds.centre().x())
}
