//! Well-known binary, as a GeoPackage holds it.
//!
//! It is read here so that no memory is reserved by a count in the file, and nesting is limited.

use seg_predicates::{Point, Site};

use crate::read::MAX_NESTING;

const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POLYGON: u32 = 6;

/// The site in a GeoPackage geometry.
pub(crate) fn read(blob: &[u8]) -> Result<Site, String> {
    let [b'G', b'P', _, flags, _, _, _, _, rest @ ..] = blob else {
        return Err("this is no GeoPackage geometry".to_owned());
    };
    let envelope = [0, 32, 48, 48, 64]
        .get(usize::from(flags >> 1 & 7))
        .ok_or("the geometry's header is corrupt")?;
    Cursor { rest: rest.get(*envelope..).ok_or(CUT_SHORT)?, is_big_endian: false, dimensions: 2 }
        .geometry(0)
}

const CUT_SHORT: &str = "the geometry is cut short";

struct Cursor<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    dimensions: u32,
}

impl Cursor<'_> {
    /// The next bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], String> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>().ok_or(CUT_SHORT)?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// A count and that many items. Nothing is reserved for them, so a false count costs nothing.
    fn list<T, C: FromIterator<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, String>,
    ) -> Result<C, String> {
        (0..u32::from_le_bytes(self.take()?)).map(|_| item(self)).collect()
    }

    fn coordinates(&mut self) -> Result<[f64; 2], String> {
        let place = [f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?)];
        (2..self.dimensions).try_for_each(|_| self.take::<8>().map(drop))?;
        Ok(place)
    }

    fn path(&mut self) -> Result<Vec<Point>, String> {
        self.list(|own| Point::try_from(own.coordinates()?).map_err(|cause| cause.to_string()))
    }

    fn geometry(&mut self, depth: usize) -> Result<Site, String> {
        if depth > MAX_NESTING {
            return Err(format!("collections are nested more than {MAX_NESTING} deep"));
        }
        self.is_big_endian = self.take()? == [0];
        // Z and M are told by the thousands, or by the two top bits.
        let code = u32::from_le_bytes(self.take()?);
        let (kind, extra) = ((code & 0x3fff_ffff) % 1000, (code & 0x3fff_ffff) / 1000);
        self.dimensions = 2 + (code >> 30).count_ones() + extra.count_ones();
        match kind {
            _ if extra > 3 => Err(format!("{code} is no type of geometry")),
            1 => match self.coordinates()? {
                [x, y] if x.is_nan() && y.is_nan() => Ok(Site::default()),
                place => Point::try_from(place).map(Site::from).map_err(|cause| cause.to_string()),
            },
            LINE_STRING => self.path().map(Site::polyline),
            POLYGON | 17 => self.list(Self::path).map(|rings: Vec<_>| Site::polygon(rings)),
            4..=7 | 15 | 16 => self.list(|own| own.geometry(depth + 1)),
            8..=14 => {
                Err("the geometry is of a curved type; convert it to straight segments first"
                    .to_owned())
            }
            _ => Err(format!("{code} is no type of geometry")),
        }
    }
}

/// A GeoPackage geometry that is being written.
pub(crate) struct Blob(pub(crate) Vec<u8>);

impl Blob {
    pub(crate) fn line(srs: i32, path: &[Point]) -> Self {
        let mut blob = Self::header(srs, LINE_STRING);
        blob.path(path);
        blob
    }

    pub(crate) fn polygons(srs: i32, polygons: &[Vec<impl AsRef<[Point]>>]) -> Self {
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
