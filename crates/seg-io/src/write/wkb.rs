//! Well-known binary.

use seg_predicates::Point;

use super::table::{Shape, ShapeType};

const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POLYGON: u32 = 6;

/// The name of the one type of geometry that all rows of a table are written as.
pub(super) fn type_name(shape_type: ShapeType) -> &'static str {
    match shape_type {
        ShapeType::Point => "Point",
        ShapeType::Link | ShapeType::Path => "LineString",
        ShapeType::Polygons => "MultiPolygon",
    }
}

pub(super) fn push_shape(bytes: &mut Vec<u8>, shape: &Shape<'_>) {
    match shape {
        Shape::Point(point) => {
            push_type(bytes, POINT);
            bytes.extend(
                point.map_or([f64::NAN; 2], Into::into).into_iter().flat_map(f64::to_le_bytes),
            );
        }
        Shape::Line(path) => {
            push_type(bytes, LINE_STRING);
            push_path(bytes, path);
        }
        Shape::Polygons(polygons) => push_multi_polygon(bytes, polygons),
    }
}

/// Appends some polygons, each given as its closed rings, in well-known binary. Several make a multipolygon, and none
/// an empty polygon.
pub fn push_area_as_wkb(bytes: &mut Vec<u8>, polygons: &[Vec<Vec<Point>>]) {
    if polygons.len() > 1 {
        push_multi_polygon(bytes, polygons);
    } else {
        push_polygon(bytes, polygons.first().map_or(&[][..], Vec::as_slice));
    }
}

fn push_multi_polygon(bytes: &mut Vec<u8>, polygons: &[Vec<impl AsRef<[Point]>>]) {
    push_type(bytes, MULTI_POLYGON);
    push_count(bytes, polygons.len());
    for rings in polygons {
        push_polygon(bytes, rings);
    }
}

fn push_polygon(bytes: &mut Vec<u8>, rings: &[impl AsRef<[Point]>]) {
    push_type(bytes, POLYGON);
    push_count(bytes, rings.len());
    for ring in rings {
        push_path(bytes, ring.as_ref());
    }
}

fn push_type(bytes: &mut Vec<u8>, code: u32) {
    // The least significant byte comes first.
    bytes.push(1);
    bytes.extend(code.to_le_bytes());
}

fn push_count(bytes: &mut Vec<u8>, count: usize) {
    bytes.extend((count as u32).to_le_bytes());
}

fn push_path(bytes: &mut Vec<u8>, path: &[Point]) {
    push_count(bytes, path.len());
    bytes.extend(path.iter().flat_map(|point| [point.x(), point.y()]).flat_map(f64::to_le_bytes));
}
