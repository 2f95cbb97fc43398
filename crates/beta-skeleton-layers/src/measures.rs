//! The option `measures`: the length of each edge's line, and how far along its sites that line ends.
//!
//! These describe a line that has been rounded, so they are computed in floating point. They decide nothing.

use std::collections::HashMap;

use beta_skeleton::{Point, Rect, Segment, Site};
use seg_index::{Numbered, Tree};

use crate::{Geometry, Rows, Values};

/// The columns, in their order.
pub(crate) const COLUMNS: [&str; 3] = ["length", "along_source", "along_target"];

/// A rounded point of a site is far nearer to it than this part of the site's largest coordinate.
const ROUNDING: f64 = 1e-9;

/// A site that is a line, ready to have points located on it.
struct Route {
    segments: Tree<Numbered>,
    /// The length before each segment, and last the whole length.
    starts: Vec<f64>,
    margin: f64,
}

impl Route {
    /// `None` for a site that has a polygon, or no length.
    fn new(site: &Site) -> Option<Self> {
        let bounds = site.bounds().filter(|_| site.polygons().len() == 0)?;
        let (mut starts, mut total) = (vec![0.0], 0.0);
        for segment in site.segments() {
            total += segment.length();
            starts.push(total);
        }
        let margin = ROUNDING * bounds.largest_coordinate();
        let segments = Tree::of_ordered_segments(site.segments().iter().copied());
        (total > 0.0).then_some(Self { segments, starts, margin })
    }

    /// The part of the whole length that comes before a point of the line. It is 0 and 1 exactly at the ends. Where the
    /// line passes the point twice, the first pass counts.
    fn fraction(&self, point: Point) -> f64 {
        let window = Rect::from(point).grown(self.margin);
        let (mut least_offset, mut before) = (f64::INFINITY, f64::NAN);
        for part in self.segments.search(self.segments.root(), move |bounds| bounds.meets(window)) {
            let (start, end) =
                (self.starts[part.number as usize], self.starts[part.number as usize + 1]);
            let (offset, along) = foot(part.segment, point);
            let position = if point == part.segment.end() { end } else { (start + along).min(end) };
            if (offset, position) < (least_offset, before) {
                (least_offset, before) = (offset, position);
            }
        }
        before / self.starts[self.starts.len() - 1]
    }
}

/// How far a point is from a segment, and how far along the segment its nearest point is.
fn foot(segment: Segment, point: Point) -> (f64, f64) {
    let ([start, end], whole) = (segment.ends(), segment.length());
    if whole == 0.0 {
        return (Segment::new(start, point).length(), 0.0);
    }
    let direction = [(end.x() - start.x()) / whole, (end.y() - start.y()) / whole];
    let way = [point.x() - start.x(), point.y() - start.y()];
    let along = (way[0] * direction[0] + way[1] * direction[1]).clamp(0.0, whole);
    if point == end {
        return (0.0, whole);
    }
    ((way[0] - along * direction[0]).hypot(way[1] - along * direction[1]), along)
}

/// Adds the [`COLUMNS`] to edges among some sites. At a site that is no line, the value is NaN.
pub(crate) fn with_measures(sites: &[Site], mut rows: Rows) -> Rows {
    let Geometry::Lines(lines) = &rows.geometry else { return rows };
    let lengths = lines.iter().map(|&[from, to]| Segment::new(from, to).length()).collect();
    let mut columns = [lengths, Vec::new(), Vec::new()];
    let mut routes = HashMap::new();
    for (pair, line) in rows.pairs().iter().zip(lines) {
        for side in 0..2 {
            let route = routes.entry(pair[side]).or_insert_with(|| Route::new(&sites[pair[side]]));
            columns[1 + side]
                .push(route.as_ref().map_or(f64::NAN, |route| route.fraction(line[side])));
        }
    }
    for (name, values) in COLUMNS.into_iter().zip(columns) {
        rows = rows.with_column(name, Values::Numbers(values));
    }
    rows
}
