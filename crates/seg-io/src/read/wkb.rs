//! Well-known binary.
//!
//! It is read here so that a count in the file cannot reserve more memory than the file takes, and nesting is limited.

use seg_predicates::{Point, Site};

use super::{ARCS, MAX_NESTING, polygon_of};

/// Why some bytes are no geometry in well-known binary.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct WkbError(String);

/// The site of one geometry in well-known binary. Heights and measures are ignored.
///
/// # Errors
/// If the geometry is cut short, has an arc, or has an invalid coordinate.
pub fn parse_wkb(bytes: &[u8]) -> Result<Site, WkbError> {
    Cursor { rest: bytes, ..Cursor::default() }.geometry(0).map_err(WkbError)
}

/// The site of bytes that are one geometry and no more, and its SRID or zero.
pub(super) fn parse_whole(bytes: &[u8]) -> Result<(Site, u32), String> {
    let mut cursor = Cursor { rest: bytes, ..Cursor::default() };
    let site = cursor.geometry(0)?;
    if !cursor.rest.is_empty() {
        return Err("there is more after the geometry".to_owned());
    }
    Ok((site, cursor.srid))
}

const CUT_SHORT: &str = "the geometry is cut short";

#[derive(Default)]
struct Cursor<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    dimensions: u32,
    srid: u32,
}

impl Cursor<'_> {
    /// The next bytes, least significant first.
    #[inline]
    fn take<const N: usize>(&mut self) -> Result<[u8; N], &'static str> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>().ok_or(CUT_SHORT)?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// Reads a count and that many elements. Nothing is reserved for them, so a false count costs nothing.
    fn list<T, C: FromIterator<T>>(
        &mut self,
        mut read_element: impl FnMut(&mut Self) -> Result<T, String>,
    ) -> Result<C, String> {
        (0..u32::from_le_bytes(self.take()?)).map(|_| read_element(self)).collect()
    }

    #[inline]
    fn coordinates(&mut self) -> Result<[f64; 2], &'static str> {
        let place = [f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?)];
        for _ in 2..self.dimensions {
            self.take::<8>()?;
        }
        Ok(place)
    }

    fn path(&mut self) -> Result<Vec<Point>, String> {
        let count = u32::from_le_bytes(self.take()?) as usize;
        // A false count reserves no more than the bytes that are left.
        let mut path = Vec::with_capacity(count.min(self.rest.len() / size_of::<Point>()));
        for _ in 0..count {
            path.push(Point::try_from(self.coordinates()?).map_err(|cause| cause.to_string())?);
        }
        Ok(path)
    }

    fn geometry(&mut self, depth: usize) -> Result<Site, String> {
        if depth > MAX_NESTING {
            return Err(format!("collections are nested more than {MAX_NESTING} deep"));
        }
        self.is_big_endian = self.take()? == [0];
        // Z and M are told by the thousands, or by the two top bits.
        let code = u32::from_le_bytes(self.take()?);
        let (kind, extra) = ((code & 0x1fff_ffff) % 1000, (code & 0x1fff_ffff) / 1000);
        self.dimensions = 2 + (code >> 30).count_ones() + extra.count_ones();
        // PostGIS may give the number of a CRS next.
        if code & 1 << 29 != 0 {
            self.srid = i32::from_le_bytes(self.take()?).max(0).cast_unsigned();
        }
        match kind {
            _ if extra > 3 => Err(format!("{code} is no type of geometry")),
            1 => match self.coordinates()? {
                [x, y] if x.is_nan() && y.is_nan() => Ok(Site::default()),
                place => Point::try_from(place).map(Site::from).map_err(|cause| cause.to_string()),
            },
            2 => self.path().map(Site::polyline),
            3 | 17 => self.list(Self::path).map(|rings: Vec<_>| Site::polygon(rings)),
            // Collections, of which 9, 11 and 12 may have arcs among their members.
            4..=7 | 9 | 11 | 12 | 15 | 16 => self.list(|cursor| cursor.geometry(depth + 1)),
            10 => self
                .list(|cursor| cursor.geometry(depth + 1))
                .map(|rings: Vec<_>| polygon_of(&rings)),
            // A string of circular arcs is accepted only if it is empty.
            8 => {
                if self.path()?.is_empty() {
                    Ok(Site::default())
                } else {
                    Err(ARCS.to_owned())
                }
            }
            _ => Err(format!("{code} is no type of geometry")),
        }
    }
}
