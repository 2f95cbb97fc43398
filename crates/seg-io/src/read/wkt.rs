//! Well-known text.
//!
//! The `wkt` crate is not used, because it ignores whatever follows a geometry, refuses a Z value
//! that has no `Z` tag, nests without limit, and does not say where an error is.

use seg_predicates::{Point, Site};

use super::features::Features;
use super::plane::{SharedCrs, srid_name};
use super::{ARCS, Fault, MAX_NESTING, Reader, polygon_of};
use crate::parallel;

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
    let mut parser = Parser { text, start: 0, end: 0, dimensions: None };
    parser.end = text.len() - split_srid(text).1.len();
    parser.advance();
    let site = parser.geometry(0)?;
    if parser.token().is_empty() {
        Ok(site)
    } else {
        Err(parser.expected("nothing after the geometry"))
    }
}

/// What is between any `SRID=` and its semicolon, and the rest.
fn split_srid(text: &str) -> (Option<&str>, &str) {
    let parts =
        text.trim_start().split_at_checked(5).filter(|own| own.0.eq_ignore_ascii_case("SRID="));
    parts
        .and_then(|own| own.1.split_once(';'))
        .map_or((None, text), |(srid, rest)| (Some(srid), rest))
}

/// The SRID that PostGIS puts before a geometry, or zero.
pub(super) fn srid(text: &str) -> Result<u32, String> {
    let digits = split_srid(text).0.unwrap_or("0").trim();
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
        || (types.iter().any(|own| head.starts_with(own))
            && (head.contains('(') || head.contains("EMPTY")))
}

/// Whether a text seems to be one geometry a line, and no table.
pub(super) fn is_lines(text: &str) -> bool {
    let is_whole = |line: &str| {
        line.trim_end().ends_with([')', 'Y', 'y'])
            || line.matches('(').count() != line.matches(')').count()
    };
    text.lines()
        .find(|line| !line.trim().is_empty())
        .is_none_or(|line| starts_geometry(line) && is_whole(line))
}

/// One geometry a line. Blank lines are not features.
pub(super) fn read_lines(reader: &Reader, text: &str) -> Result<Features, Fault> {
    if let Some(name) = reader.wanted().next() {
        return Err(Fault::lacking(
            name,
            "WKT has no fields to take ids or scenes from, or to keep; use a table with a WKT column",
        ));
    }
    let (lines, texts): (Vec<usize>, Vec<&str>) = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty())
        .take(reader.row_limit.one_more())
        .unzip();
    reader.row_limit.check(texts.len())?;
    let parsed = parallel::map(texts.len(), &|line| parse_wkt(texts[line]));
    let (mut sites, mut crs) = (Vec::with_capacity(parsed.len()), SharedCrs::default());
    for ((site, text), &line) in parsed.into_iter().zip(texts).zip(&lines) {
        sites.push(site.map_err(|cause| Fault::on_line(line, cause))?);
        srid(text)
            .and_then(|own| crs.add(srid_name(own)))
            .map_err(|cause| Fault::on_line(line, cause))?;
    }
    Ok(Features { sites, lines, crs: crs.finish(), ..Features::default() })
}

struct Parser<'a> {
    text: &'a str,
    /// The bounds of the token that comes next: a bracket, a comma, a word, or nothing at the end.
    start: usize,
    end: usize,
    /// How many numbers each vertex of the present geometry has.
    dimensions: Option<usize>,
}

type Parsed<T> = Result<T, WktError>;

impl<'a> Parser<'a> {
    fn token(&self) -> &'a str {
        &self.text[self.start..self.end]
    }

    fn advance(&mut self) {
        let rest = self.text[self.end..].trim_start();
        self.start = self.text.len() - rest.len();
        let stop = rest.find(|c: char| matches!(c, '(' | ')' | ',') || c.is_whitespace());
        self.end = self.start + stop.map_or(rest.len(), |length| length.max(1));
    }

    fn accept(&mut self, word: &str) -> bool {
        let matches = self.token().eq_ignore_ascii_case(word);
        if matches {
            self.advance();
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
        let word = self.token().to_ascii_uppercase();
        let body: fn(&mut Self, usize) -> Parsed<Site> = match word.trim_end_matches(['Z', 'M']) {
            "POINT" => |own, _| own.point(),
            "LINESTRING" | "LINEARRING" => |own, _| own.polyline(),
            "POLYGON" | "TRIANGLE" => |own, _| own.polygon(),
            "MULTIPOINT" => |own, _| own.list(Self::member_point),
            "MULTILINESTRING" => |own, _| own.list(Self::polyline),
            "MULTIPOLYGON" | "POLYHEDRALSURFACE" | "TIN" => |own, _| own.list(Self::polygon),
            "GEOMETRYCOLLECTION" => |own, depth| own.list(|own| own.geometry(depth + 1)),
            "COMPOUNDCURVE" | "MULTICURVE" => {
                |own, depth| own.list(|own| own.member(depth, Self::polyline))
            }
            "MULTISURFACE" => |own, depth| own.list(|own| own.member(depth, Self::polygon)),
            "CURVEPOLYGON" => |own, depth| {
                own.list(|own| own.member(depth, Self::polyline))
                    .map(|rings: Vec<_>| polygon_of(&rings))
            },
            "CIRCULARSTRING" => |own, _| {
                let start = own.start;
                own.polyline()?
                    .is_empty()
                    .then(Site::default)
                    .ok_or_else(|| own.error_at(start, ARCS.to_owned()))
            },
            _ => return Err(self.expected("a WKT geometry such as POINT, LINESTRING or POLYGON")),
        };
        self.advance();
        _ = self.accept("Z") || self.accept("M") || self.accept("ZM");
        self.dimensions = None;
        body(self, depth)
    }

    /// `EMPTY`, or items between brackets.
    fn list<T, C: FromIterator<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<C> {
        let mut is_over = self.accept("EMPTY");
        if !is_over && !self.accept("(") {
            return Err(self.expected("\"(\" or EMPTY"));
        }
        let items = std::iter::from_fn(|| {
            (!is_over).then(|| {
                let value = item(self)?;
                is_over = self.accept(")");
                if is_over || self.accept(",") {
                    Ok(value)
                } else {
                    Err(self.expected("\",\" or \")\""))
                }
            })
        });
        items.collect()
    }

    fn point(&mut self) -> Parsed<Site> {
        let start = self.start;
        let vertices: Vec<Point> = self.list(Self::vertex)?;
        if vertices.len() > 1 {
            return Err(
                self.error_at(start, format!("a point has one vertex, not {}", vertices.len()))
            );
        }
        Ok(Site::polyline(vertices))
    }

    /// In a type that allows arcs, a member with straight sides needs no name.
    fn member(&mut self, depth: usize, bare: fn(&mut Self) -> Parsed<Site>) -> Parsed<Site> {
        let is_bare = self.token() == "(" || self.token().eq_ignore_ascii_case("EMPTY");
        if is_bare { bare(self) } else { self.geometry(depth + 1) }
    }

    /// In a multipoint, the brackets around a point are optional.
    fn member_point(&mut self) -> Parsed<Site> {
        let is_bare = self.token() != "(" && !self.token().eq_ignore_ascii_case("EMPTY");
        if is_bare { self.vertex().map(Site::from) } else { self.point() }
    }

    fn polyline(&mut self) -> Parsed<Site> {
        self.list(Self::vertex).map(|vertices: Vec<Point>| Site::polyline(vertices))
    }

    fn polygon(&mut self) -> Parsed<Site> {
        let rings: Vec<Vec<Point>> = self.list(|own| own.list(Self::vertex))?;
        Ok(Site::polygon(rings))
    }

    fn vertex(&mut self) -> Parsed<Point> {
        let start = self.start;
        let (x, y) = (self.number()?, self.number()?);
        let mut count = 2;
        while count < 4 && !matches!(self.token(), "," | ")" | "") {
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

    fn number(&mut self) -> Parsed<f64> {
        let value = self.token().parse().map_err(|_| self.expected("a number"))?;
        self.advance();
        Ok(value)
    }
}
