//! Conversions from and to [`geo_types`].

use geo_types::{
    Coord, Geometry, Line, LineString, MultiLineString, MultiPoint, MultiPolygon, Polygon,
};

use crate::{CoordinateError, Point, Segment, Site};

impl TryFrom<Coord> for Point {
    type Error = CoordinateError;

    fn try_from(Coord { x, y }: Coord) -> Result<Self, CoordinateError> {
        Self::new(x, y)
    }
}

impl TryFrom<geo_types::Point> for Point {
    type Error = CoordinateError;

    fn try_from(point: geo_types::Point) -> Result<Self, CoordinateError> {
        point.0.try_into()
    }
}

impl TryFrom<Line> for Segment {
    type Error = CoordinateError;

    fn try_from(Line { start, end }: Line) -> Result<Self, CoordinateError> {
        Ok(Self::new(start.try_into()?, end.try_into()?))
    }
}

impl From<Point> for Coord {
    fn from(point: Point) -> Self {
        Self { x: point.x(), y: point.y() }
    }
}

impl From<Point> for geo_types::Point {
    fn from(point: Point) -> Self {
        Self(point.into())
    }
}

impl From<Segment> for Line {
    fn from(segment: Segment) -> Self {
        Self::new(segment.start(), segment.end())
    }
}

fn vertices(path: &LineString) -> Result<Vec<Point>, CoordinateError> {
    path.coords().map(|&vertex| vertex.try_into()).collect()
}

/// Gives a type of geometry its conversions to a site, by reference and by value.
macro_rules! site_from {
    ($($kind:ty: |$geometry:ident| $site:expr;)*) => {$(
        impl TryFrom<&$kind> for Site {
            type Error = CoordinateError;

            fn try_from($geometry: &$kind) -> Result<Self, CoordinateError> {
                $site
            }
        }

        impl TryFrom<$kind> for Site {
            type Error = CoordinateError;

            fn try_from(geometry: $kind) -> Result<Self, CoordinateError> {
                Self::try_from(&geometry)
            }
        }
    )*};
}

site_from! {
    geo_types::Point: |point| Point::try_from(*point).map(Self::from);
    Line: |line| Segment::try_from(*line).map(Self::from);
    LineString: |path| vertices(path).map(Self::polyline);
    Polygon: |polygon| {
        let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
        rings.map(vertices).collect::<Result<Vec<_>, _>>().map(Self::polygon)
    };
    geo_types::Rect: |rect| rect.to_polygon().try_into();
    geo_types::Triangle: |triangle| triangle.to_polygon().try_into();
    MultiPoint: |parts| parts.iter().map(Self::try_from).collect();
    MultiLineString: |parts| parts.iter().map(Self::try_from).collect();
    MultiPolygon: |parts| parts.iter().map(Self::try_from).collect();
    geo_types::GeometryCollection: |parts| parts.iter().map(Self::try_from).collect();
    Geometry: |geometry| match geometry {
        Geometry::Point(point) => point.try_into(),
        Geometry::Line(line) => line.try_into(),
        Geometry::LineString(path) => path.try_into(),
        Geometry::Polygon(polygon) => polygon.try_into(),
        Geometry::MultiPoint(points) => points.try_into(),
        Geometry::MultiLineString(paths) => paths.try_into(),
        Geometry::MultiPolygon(polygons) => polygons.try_into(),
        Geometry::GeometryCollection(parts) => parts.try_into(),
        Geometry::Rect(rect) => rect.try_into(),
        Geometry::Triangle(triangle) => triangle.try_into(),
    };
}
