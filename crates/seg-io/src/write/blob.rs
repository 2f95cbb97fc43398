//! The geometries of a GeoPackage: a short header, and then well-known binary.

use seg_predicates::Point;

const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POLYGON: u32 = 6;

/// A GeoPackage geometry that is being written.
pub(super) struct Blob(pub(super) Vec<u8>);

impl Blob {
    pub(super) fn line(srs: i32, path: &[Point]) -> Self {
        let mut blob = Self::header(srs, LINE_STRING);
        blob.path(path);
        blob
    }

    pub(super) fn polygons(srs: i32, polygons: &[Vec<impl AsRef<[Point]>>]) -> Self {
        let mut blob = Self::header(srs, MULTI_POLYGON);
        blob.count(polygons.len());
        for rings in polygons {
            blob.kind(POLYGON);
            blob.count(rings.len());
            rings.iter().for_each(|ring| blob.path(ring.as_ref()));
        }
        blob
    }

    fn header(srs: i32, kind: u32) -> Self {
        let mut blob = Self([b"GP\0\x01".as_slice(), &srs.to_le_bytes()].concat());
        blob.kind(kind);
        blob
    }

    fn kind(&mut self, kind: u32) {
        self.0.push(1);
        self.0.extend(kind.to_le_bytes());
    }

    fn count(&mut self, count: usize) {
        self.0.extend((count as u32).to_le_bytes());
    }

    fn path(&mut self, path: &[Point]) {
        self.count(path.len());
        self.0.extend(
            path.iter().flat_map(|point| [point.x(), point.y()]).flat_map(f64::to_le_bytes),
        );
    }
}
