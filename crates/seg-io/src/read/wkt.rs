//! Well-known text.
//!
//! The `wkt` crate is not used, because it ignores whatever follows a geometry, refuses a Z value
//! that has no `Z` tag, nests without limit, and does not say where an error is.

use seg_predicates::{Point, Site};

use super::features::Features;
use super::shared_crs::{SharedCrs, srid_name};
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
        || (types.iter().any(|name| head.starts_with(name))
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

/// Reads one geometry from each line. Blank lines are not features.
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
    let mut sites = Vec::with_capacity(parsed.len());
    let mut crs = SharedCrs::default();
    for ((site, text), &line) in parsed.into_iter().zip(texts).zip(&lines) {
        sites.push(site.map_err(|cause| Fault::on_line(line, cause))?);
        srid(text)
            .and_then(|srid| crs.add(srid_name(srid)))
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

    /// Passes over the next token if it is `word`, and says whether it was.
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
            "POINT" => |parser, _| parser.point(),
            "LINESTRING" | "LINEARRING" => |parser, _| parser.polyline(),
            "POLYGON" | "TRIANGLE" => |parser, _| parser.polygon(),
            "MULTIPOINT" => |parser, _| parser.list(Self::member_point),
            "MULTILINESTRING" => |parser, _| parser.list(Self::polyline),
            "MULTIPOLYGON" | "POLYHEDRALSURFACE" | "TIN" => |parser, _| parser.list(Self::polygon),
            "GEOMETRYCOLLECTION" => {
                |parser, depth| parser.list(|parser| parser.geometry(depth + 1))
            }
            "COMPOUNDCURVE" | "MULTICURVE" => {
                |parser, depth| parser.list(|parser| parser.member(depth, Self::polyline))
            }
            "MULTISURFACE" => {
                |parser, depth| parser.list(|parser| parser.member(depth, Self::polygon))
            }
            "CURVEPOLYGON" => |parser, depth| {
                parser
                    .list(|parser| parser.member(depth, Self::polyline))
                    .map(|rings: Vec<_>| polygon_of(&rings))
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
        self.advance();
        _ = self.accept("Z") || self.accept("M") || self.accept("ZM");
        self.dimensions = None;
        body(self, depth)
    }

    /// Parses `EMPTY`, or elements between brackets.
    fn list<T, C: FromIterator<T>>(
        &mut self,
        mut parse_element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<C> {
        let mut is_over = self.accept("EMPTY");
        if !is_over && !self.accept("(") {
            return Err(self.expected("\"(\" or EMPTY"));
        }
        let elements = std::iter::from_fn(|| {
            if is_over {
                return None;
            }
            Some(parse_element(self).and_then(|element| {
                is_over = self.accept(")");
                if is_over || self.accept(",") {
                    Ok(element)
                } else {
                    Err(self.expected("\",\" or \")\""))
                }
            }))
        });
        elements.collect()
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
        self.list(Self::vertex).map(|vertices: Vec<Point>| Site::polyline(vertices))
    }

    fn polygon(&mut self) -> Parsed<Site> {
        let rings: Vec<Vec<Point>> = self.list(|parser| parser.list(Self::vertex))?;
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
