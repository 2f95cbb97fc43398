//! An edge in longitude and latitude, as a GIS draws it: straight in those two coordinates, and the short way round.

use seg_predicates::{Point, Rect, Segment, Sign, lies_on, orientation};

/// The image of an edge may be this many metres on the ground from the polyline that stands for it.
const TOLERANCE_METRES: f64 = 0.1;

/// It may also be this part of the edge's length away. That keeps the pieces of the longest edge to a few thousand.
const RELATIVE_TOLERANCE: f64 = 1e-5;

/// The plane stretches without bound opposite its centre. So an edge's bow is bounded only within this angle, in radians, of
/// the centre, which leaves out a cap of under 1°.
const FURTHEST_ANGLE: f64 = 3.13;

/// The bow is worked out for a sphere. The radii of curvature of the Earth differ from that sphere's by under 1%.
const ALLOWANCE_FOR_FLATTENING: f64 = 1.05;

/// A degree of longitude counts for at least this part of a degree of latitude, so that a search near a pole stays narrow.
const LEAST_NARROWING: f64 = 1e-3;

/// The body that is projected, and where its plane touches it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Globe {
    /// In metres.
    pub(crate) radius: f64,
    /// The longitude and latitude of the plane's centre.
    pub(crate) centre: Point,
}

impl Globe {
    /// The place that is opposite the plane's centre, and has no image.
    pub(crate) fn antipode(self) -> Point {
        normalised(Point::clamped(self.centre.x() + 180.0, -self.centre.y()))
    }

    /// The angle at the body's centre between a place and the plane's centre, in radians.
    fn angle_from_centre(self, place: Point) -> f64 {
        let (sin_place, cos_place) = place.y().to_radians().sin_cos();
        let (sin_centre, cos_centre) = self.centre.y().to_radians().sin_cos();
        let across = (place.x() - self.centre.x()).to_radians().cos();
        (sin_place * sin_centre + cos_place * cos_centre * across).clamp(-1.0, 1.0).acos()
    }
}

/// A place with its longitude in [−180, 180). The subtraction is exact for every longitude that is accepted.
pub(crate) fn normalised(place: Point) -> Point {
    match place.x() {
        180.0.. => Point::clamped(place.x() - 360.0, place.y()),
        ..-180.0 => Point::clamped(place.x() + 360.0, place.y()),
        _ => place,
    }
}

/// An edge in a form that does not depend on its direction, or on how its longitudes are written. So all the sites that have
/// one edge get the same vertices on it.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// The normalised ends, the lesser first.
    pub(super) ends: [Point; 2],
    /// From the first end to the second, whose longitude may run on past ±180.
    line: Segment,
    /// Whether the segment that it was made from runs from the second end to the first.
    pub(super) is_reversed: bool,
}

/// Where a vertex is, seen from an edge.
#[derive(Clone, Copy)]
pub(super) struct Bearing {
    /// The parameter of the vertex's foot on the edge's line.
    pub(super) along: f64,
    /// A key that orders vertices in the edge's direction. It is made of the vertex's coordinates alone, so that two edges
    /// which overlap agree on the order of vertices that are only a rounding apart.
    pub(super) order: [f64; 2],
    /// Its distance from the edge, in degrees of latitude.
    pub(super) gap: f64,
    /// Whether it lies on the edge exactly.
    pub(super) is_on_edge: bool,
}

/// How far the image of an edge can be from the chord between the images of its ends.
#[derive(Clone, Copy)]
pub(super) struct Bow {
    /// An upper bound on that distance on the ground, in degrees of latitude.
    pub(super) degrees: f64,
    /// That bound over the tolerance. A piece that is 1/n of the edge has 1/n² of the bow.
    pub(super) in_tolerances: f64,
}

impl Edge {
    pub(super) fn new(segment: Segment) -> Self {
        let mut eastward = segment.end().x() - segment.start().x();
        if eastward.abs() > 180.0 {
            eastward -= 360.0 * (eastward / 360.0).round();
        }
        let mut ends = segment.ends().map(normalised);
        let is_reversed = ends[1] < ends[0];
        if is_reversed {
            ends.reverse();
            eastward = -eastward;
        }
        let turns = ((ends[0].x() + eastward - ends[1].x()) / 360.0).round();
        let end = Point::clamped(ends[1].x() + 360.0 * turns, ends[1].y());
        Self { ends, line: Segment::new(ends[0], end), is_reversed }
    }

    pub(super) fn is_point(self) -> bool {
        self.line.is_point()
    }

    /// The normalised point at a parameter.
    pub(super) fn at(self, along: f64) -> Point {
        let (start, way) = (self.line.start(), self.line.end() - self.line.start());
        normalised(Point::clamped(start.x() + along * way.x, start.y() + along * way.y))
    }

    /// A bound on the edge's bow.
    ///
    /// Let a point go along the edge in unit time, by dλ and dφ radians, on a sphere of radius R. It strays from a great
    /// circle with an acceleration of R sin φ cos φ dλ² to the north, and 2R sin φ dλ dφ to the east. At an angle θ from
    /// the plane's centre, the logarithm of the plane's scale has the gradient tan(θ/2)/R, which adds that times the squared
    /// speed. A curve is never further from its chord than an eighth of its greatest acceleration.
    pub(super) fn bow(self, globe: Globe) -> Bow {
        let way = self.line.end() - self.line.start();
        let (eastward, northward) = (way.x.abs().to_radians(), way.y.abs().to_radians());
        let bounds = self.line.bounds();
        let nearest_equator = 0f64.clamp(bounds.min().y(), bounds.max().y());
        let most_cosine = nearest_equator.to_radians().cos();
        let most_sine = self.furthest_from_equator().to_radians().sin();
        let length = (most_cosine * eastward).hypot(northward);
        let angle = (globe.angle_from_centre(self.at(0.5)) + length / 2.0).min(FURTHEST_ANGLE);

        let on_sphere = most_sine * eastward * (most_cosine * eastward + 2.0 * northward);
        let by_projection = (angle / 2.0).tan() * length * length;
        let radians = ALLOWANCE_FOR_FLATTENING * (on_sphere + by_projection) / 8.0;
        let tolerance = (TOLERANCE_METRES / globe.radius).max(RELATIVE_TOLERANCE * length);
        Bow { degrees: radians.to_degrees(), in_tolerances: radians / tolerance }
    }

    fn furthest_from_equator(self) -> f64 {
        self.ends[0].y().abs().max(self.ends[1].y().abs()).min(90.0)
    }

    /// A corridor that holds every normalised place within a distance of the edge, in degrees of latitude.
    pub(super) fn corridor(self, distance: f64) -> Corridor {
        let margin = distance / narrowing(self.furthest_from_equator() + distance);
        Corridor::around(self.line, margin)
    }

    /// The [keys](Bearing::order) of the two ends.
    pub(super) fn order_of_ends(self) -> [[f64; 2]; 2] {
        self.line.ends().map(|end| self.order_of(end))
    }

    fn order_of(self, vertex: Point) -> [f64; 2] {
        let way = self.line.end() - self.line.start();
        if way.x.abs() >= way.y.abs() {
            [vertex.x(), vertex.y()].map(|coordinate| coordinate * way.x.signum())
        } else {
            [vertex.y(), vertex.x()].map(|coordinate| coordinate * way.y.signum())
        }
    }

    /// Whether the edge crosses the meridian of a place to the north of it, and whether to the south. An end on the meridian
    /// counts as east of it.
    pub(super) fn crossings_of_meridian(self, place: Point) -> [bool; 2] {
        let [west, east] = if self.line.start() < self.line.end() {
            self.line.ends()
        } else {
            self.line.reversed().ends()
        };
        for longitude in [place.x(), place.x() - 360.0, place.x() + 360.0] {
            if west.x() < longitude && longitude <= east.x() {
                let is_north =
                    orientation(west, east, Point::clamped(longitude, place.y())) == Sign::Negative;
                return [is_north, !is_north];
            }
        }
        [false; 2]
    }

    /// Where a vertex is, if its longitude is first shifted by so many degrees.
    pub(super) fn bearing_of(self, vertex: Point, shift: f64) -> Bearing {
        let vertex = Point::clamped(vertex.x() + shift, vertex.y());
        let (mut way, mut offset) =
            (self.line.end() - self.line.start(), vertex - self.line.start());
        way.x *= narrowing(vertex.y());
        offset.x *= narrowing(vertex.y());
        // The square of a length below 1e-154 is zero. Any parameter will do for such an edge.
        let along = offset.dot(&way) / way.norm_squared().max(f64::MIN_POSITIVE);
        let gap = (offset - way * along.clamp(0.0, 1.0)).norm();
        Bearing { along, order: self.order_of(vertex), gap, is_on_edge: lies_on(vertex, self.line) }
    }
}

/// The length of a degree of longitude at a latitude, in degrees of latitude.
fn narrowing(latitude: f64) -> f64 {
    latitude.abs().min(90.0).to_radians().cos().max(LEAST_NARROWING)
}

/// The places around an edge.
#[derive(Clone, Copy)]
pub(super) struct Corridor {
    line: Segment,
    bounds: Rect,
    margin: f64,
    /// A larger box that meets the bounds nearly always meets the corridor too, so the test of that is not worth its time.
    large_size: f64,
}

impl Corridor {
    /// The shifts of longitude that can bring a normalised place into the corridor.
    pub(super) fn shifts(self) -> impl Iterator<Item = f64> {
        let [west, east] = [self.bounds.min().x(), self.bounds.max().x()];
        [0.0, -360.0, 360.0]
            .into_iter()
            .filter(move |shift| west <= shift + 180.0 && shift - 180.0 <= east)
    }

    /// The corridor as it lies among places whose longitudes have not yet been shifted.
    pub(super) fn before_shift(self, shift: f64) -> Self {
        let moved = |point: Point| Point::clamped(point.x() - shift, point.y());
        let line = Segment::new(moved(self.line.start()), moved(self.line.end()));
        Self::around(line, self.margin)
    }

    fn around(line: Segment, margin: f64) -> Self {
        let bounds = line.bounds().grown(margin);
        Self { line, bounds, margin, large_size: bounds.size().max() / 2.0 }
    }

    /// Whether a box may meet the corridor.
    #[inline]
    pub(super) fn may_meet(&self, bounds: Rect) -> bool {
        bounds.meets(self.bounds)
            && (bounds.size().max() > self.large_size
                || bounds.grown(self.margin).meets_segment(self.line))
    }
}
