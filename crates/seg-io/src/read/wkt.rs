//! Well-known text.
//!
//! The `wkt` crate is not used, because it ignores whatever follows a geometry, refuses a Z value
//! that has no `Z` tag, nests without limit, and does not say where an error is.

use seg_predicates::{Point, Site};
use smallvec::SmallVec;

use super::{ARCS, MAX_NESTING, polygon_of};

/// The vertices of a path. Most paths are so short that they need no memory of their own.
type Vertices = SmallVec<[Point; 16]>;

/// No type of geometry has a longer name than this, with any Z and M.
const LONGEST_TYPE: usize = 24;

/// Why a text is not a geometry.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause} (character {character})")]
pub struct WktError {
    cause: String,
    character: usize,
}

/// The site that one WKT geometry describes. Z and M values, and an `SRID=…;` prefix, are ignored.
///
/// ```
/// let site = seg_io::parse_wkt("polygon z ((0 0 5, 4 0 5, 0 4 5, 0 0 5))")?;
/// assert_eq!((site.segments().len(), site.polygons().len()), (3, 1));
/// # Ok::<(), seg_io::WktError>(())
/// ```
///
/// # Errors
/// If the text is anything but one geometry of straight segments with valid coordinates.
pub fn parse_wkt(text: &str) -> Result<Site, WktError> {
    let mut parser = Parser { text, start: 0, dimensions: None };
    parser.go_to(text.len() - split_srid(text).1.len());
    let site = parser.geometry(0)?;
    if parser.token().is_empty() {
        Ok(site)
    } else {
        Err(parser.expected("nothing after the geometry"))
    }
}

/// What is between any `SRID=` and its semicolon, and the rest.
fn split_srid(text: &str) -> (Option<&str>, &str) {
    if let Some((prefix, after)) = text.trim_start().split_at_checked("SRID=".len())
        && prefix.eq_ignore_ascii_case("SRID=")
        && let Some((srid, rest)) = after.split_once(';')
    {
        return (Some(srid), rest);
    }
    (None, text)
}

/// The SRID that PostGIS puts before a geometry, or zero.
pub(super) fn srid(text: &str) -> Result<u32, String> {
    let (Some(digits), _) = split_srid(text) else { return Ok(0) };
    let digits = digits.trim();
    let srid: i32 = digits.parse().map_err(|_| format!("the SRID {digits:.30?} is no number"))?;
    Ok(srid.max(0).cast_unsigned())
}

/// Whether a text begins like a geometry: a known type, and then a bracket or `EMPTY`.
pub(super) fn starts_geometry(text: &str) -> bool {
    let head = text.trim_start().chars().take(48).collect::<String>().to_ascii_uppercase();
    let types = [
        "POINT",
        "LINE",
        "POLY",
        "MULTI",
        "GEOMETRYC",
        "TRIANGLE",
        "TIN",
        "CIRCULAR",
        "COMPOUND",
        "CURVE",
    ];
    head.starts_with("SRID=")
        || (types.iter().any(|name| head.starts_with(name))
            && (head.contains('(') || head.contains("EMPTY")))
}

struct Parser<'a> {
    text: &'a str,
    /// Where the next token starts: a bracket, a comma, a word, or nothing at the end.
    start: usize,
    /// How many numbers each vertex of the present geometry has.
    dimensions: Option<usize>,
}

type Parsed<T> = Result<T, WktError>;

impl<'a> Parser<'a> {
    fn token(&self) -> &'a str {
        let rest = &self.text[self.start..];
        let stop = rest.find(|c: char| matches!(c, '(' | ')' | ',') || c.is_whitespace());
        &rest[..stop.map_or(rest.len(), |length| length.max(1))]
    }

    /// The first byte of the next token.
    #[inline]
    fn next_byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.start).copied()
    }

    /// Goes on to the first token from a position.
    #[inline]
    fn go_to(&mut self, position: usize) {
        self.start = position;
        // Tokens are nearly always parted by one space or by nothing.
        self.start += usize::from(self.next_byte() == Some(b' '));
        if self.next_byte().is_some_and(|byte| !byte.is_ascii_graphic()) {
            self.start = self.text.len() - self.text[self.start..].trim_start().len();
        }
    }

    /// Passes over the next token if it is `word`, and says whether it was.
    fn accept(&mut self, word: &str) -> bool {
        let matches = self.token().eq_ignore_ascii_case(word);
        if matches {
            self.go_to(self.start + word.len());
        }
        matches
    }

    /// Passes over the next token if it is this bracket or comma, and says whether it was.
    #[inline]
    fn accept_mark(&mut self, mark: u8) -> bool {
        let matches = self.next_byte() == Some(mark);
        if matches {
            self.go_to(self.start + 1);
        }
        matches
    }

    fn error_at(&self, position: usize, cause: String) -> WktError {
        WktError { cause, character: self.text[..position].chars().count() + 1 }
    }

    fn expected(&self, what: &str) -> WktError {
        let found = match self.token() {
            "" => "the end".to_owned(),
            token => format!("{:?}", token.chars().take(30).collect::<String>()),
        };
        self.error_at(self.start, format!("expected {what}, found {found}"))
    }

    fn geometry(&mut self, depth: usize) -> Parsed<Site> {
        if depth > MAX_NESTING {
            return Err(self.error_at(
                self.start,
                format!("collections are nested more than {MAX_NESTING} deep"),
            ));
        }
        let token = self.token();
        let mut letters = [0; LONGEST_TYPE];
        let mut word = "";
        if let Some(letters) = letters.get_mut(..token.len()) {
            letters.copy_from_slice(token.as_bytes());
            letters.make_ascii_uppercase();
            word = str::from_utf8(letters).unwrap_or_default();
        }
        let body: fn(&mut Self, usize) -> Parsed<Site> = match word.trim_end_matches(['Z', 'M']) {
            "POINT" => |parser, _| parser.point(),
            "LINESTRING" | "LINEARRING" => |parser, _| parser.polyline(),
            "POLYGON" | "TRIANGLE" => |parser, _| parser.polygon(),
            "MULTIPOINT" => |parser, _| parser.union(Self::member_point),
            "MULTILINESTRING" => |parser, _| parser.union(Self::polyline),
            "MULTIPOLYGON" | "POLYHEDRALSURFACE" | "TIN" => |parser, _| parser.union(Self::polygon),
            "GEOMETRYCOLLECTION" => {
                |parser, depth| parser.union(|parser| parser.geometry(depth + 1))
            }
            "COMPOUNDCURVE" | "MULTICURVE" => {
                |parser, depth| parser.union(|parser| parser.member(depth, Self::polyline))
            }
            "MULTISURFACE" => {
                |parser, depth| parser.union(|parser| parser.member(depth, Self::polygon))
            }
            "CURVEPOLYGON" => |parser, depth| {
                let mut rings = Vec::new();
                parser.list(|parser| {
                    parser.member(depth, Self::polyline).map(|ring| rings.push(ring))
                })?;
                Ok(polygon_of(&rings))
            },
            "CIRCULARSTRING" => |parser, _| {
                let start = parser.start;
                if parser.polyline()?.is_empty() {
                    Ok(Site::default())
                } else {
                    Err(parser.error_at(start, ARCS.to_owned()))
                }
            },
            _ => return Err(self.expected("a WKT geometry such as POINT, LINESTRING or POLYGON")),
        };
        self.go_to(self.start + token.len());
        if self.next_byte() != Some(b'(') {
            _ = self.accept("Z") || self.accept("M") || self.accept("ZM");
        }
        self.dimensions = None;
        body(self, depth)
    }

    /// Parses `EMPTY`, or elements between brackets.
    #[inline]
    fn list(&mut self, mut parse_element: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        if !self.accept_mark(b'(') {
            return if self.accept("EMPTY") {
                Ok(())
            } else {
                Err(self.expected("\"(\" or EMPTY"))
            };
        }
        loop {
            parse_element(self)?;
            if self.accept_mark(b')') {
                return Ok(());
            }
            if !self.accept_mark(b',') {
                return Err(self.expected("\",\" or \")\""));
            }
        }
    }

    /// Parses a list of sites, as one site.
    fn union(&mut self, mut parse_part: impl FnMut(&mut Self) -> Parsed<Site>) -> Parsed<Site> {
        let mut parts = SmallVec::<[Site; 1]>::new();
        self.list(|parser| parse_part(parser).map(|part| parts.push(part)))?;
        Ok(if parts.len() == 1 { parts.remove(0) } else { parts.into_iter().collect() })
    }

    /// Parses a list of vertices, and adds them to others.
    fn path(&mut self, vertices: &mut Vertices) -> Parsed<()> {
        self.list(|parser| parser.vertex().map(|vertex| vertices.push(vertex)))
    }

    fn point(&mut self) -> Parsed<Site> {
        let start = self.start;
        let mut vertices = Vertices::new();
        self.path(&mut vertices)?;
        if vertices.len() > 1 {
            return Err(
                self.error_at(start, format!("a point has one vertex, not {}", vertices.len()))
            );
        }
        Ok(Site::polyline(vertices))
    }

    /// Parses a member of a type that allows arcs. A member with straight sides needs no name, and is parsed by `bare`.
    fn member(&mut self, depth: usize, bare: fn(&mut Self) -> Parsed<Site>) -> Parsed<Site> {
        let is_bare = self.token() == "(" || self.token().eq_ignore_ascii_case("EMPTY");
        if is_bare { bare(self) } else { self.geometry(depth + 1) }
    }

    /// Parses a point of a multipoint, where the brackets around a point are optional.
    fn member_point(&mut self) -> Parsed<Site> {
        let is_bare = self.token() != "(" && !self.token().eq_ignore_ascii_case("EMPTY");
        if is_bare { self.vertex().map(Site::from) } else { self.point() }
    }

    fn polyline(&mut self) -> Parsed<Site> {
        let mut vertices = Vertices::new();
        self.path(&mut vertices)?;
        Ok(Site::polyline(vertices.iter().copied()))
    }

    fn polygon(&mut self) -> Parsed<Site> {
        let mut vertices = Vertices::new();
        let mut rings = SmallVec::<[_; 2]>::new();
        self.list(|parser| {
            let first = vertices.len();
            parser.path(&mut vertices)?;
            rings.push(first..vertices.len());
            Ok(())
        })?;
        Ok(Site::polygon(rings.into_iter().map(|ring| vertices[ring].iter().copied())))
    }

    #[inline]
    fn vertex(&mut self) -> Parsed<Point> {
        let start = self.start;
        let (x, y) = (self.number()?, self.number()?);
        let mut count = 2;
        while count < 4 && !matches!(self.next_byte(), Some(b',' | b')') | None) {
            self.number()?;
            count += 1;
        }
        // A lost comma would otherwise pass for a Z and an M.
        let usual = *self.dimensions.get_or_insert(count);
        if count != usual {
            return Err(self.error_at(
                start,
                format!("this vertex has {count} numbers, and the first has {usual}"),
            ));
        }
        Point::new(x, y).map_err(|cause| self.error_at(start, cause.to_string()))
    }

    #[inline]
    fn number(&mut self) -> Parsed<f64> {
        // Reading the number also finds its end, so the token is looked for only if something unusual follows.
        let rest = &self.text.as_bytes()[self.start..];
        match fast_float2::parse_partial(rest) {
            Ok((value, length))
                if matches!(rest.get(length), Some(b' ' | b',' | b')'))
                    || length == self.token().len() =>
            {
                self.go_to(self.start + length);
                Ok(value)
            }
            _ => Err(self.expected("a number")),
        }
    }
}
