//! The branches of one polygon's centreline as lines to write: their ends taken on to the outline, and their transects.

mod degrees;
mod outline;

use beta_skeleton::{Point, Segment};
use seg_index::TooManySegments;
use seg_io::Layer;
use seg_voronoi::{Branch, Centreline};

use degrees::{MARGIN_METRES, pieces};
use outline::{Direction, Outline, direction_of};

/// In degrees, a piece that is more than this many radii long is not cut. It runs along pieces of the outline that are as
/// long, and has to bend just as those do.
const RADII_OF_NARROW_PIECE: f64 = 64.0;

/// A branch in the plane.
pub(crate) struct Line {
    pub(crate) nodes: [usize; 2],
    pub(crate) points: Vec<Point>,
    /// For each point, twice its distance from the outline.
    pub(crate) widths: Vec<f64>,
    /// The least, the mean and the greatest width of the branch, before any end was extended.
    pub(crate) width_range: [f64; 3],
}

/// A line across the polygon.
pub(crate) struct Transect {
    pub(crate) branch: usize,
    /// How many steps along its branch it is.
    pub(crate) step: usize,
    pub(crate) length: f64,
    pub(crate) points: Vec<Point>,
}

/// The branches of a centreline. If the segments of the outline are given, free ends go straight on to those.
pub(crate) fn lines(
    layer: &Layer,
    centreline: Centreline,
    extend_to: Option<&[Segment]>,
) -> Result<Vec<Line>, TooManySegments> {
    let outline = extend_to.map(|segments| Outline::new(layer, segments)).transpose()?;
    let nodes = 0..centreline.node_count();
    let is_free = Vec::from_iter(nodes.map(|node| centreline.branches_at(node).len() == 1));
    let mut lines = Vec::with_capacity(centreline.branches().len());
    for branch in centreline.into_branches() {
        let mut line = Line::of(layer, &branch);
        // Each turn finishes the last end, and turns the line round.
        for node in [line.nodes[1], line.nodes[0]] {
            if is_free[node] {
                line.finish_end(layer, outline.as_ref());
            }
            line.points.reverse();
            line.widths.reverse();
        }
        lines.push(line);
    }
    Ok(lines)
}

/// The transects of some lines, at each multiple of a step from a line's start. `goes_on` is asked now and then, and the
/// work stops if it says no.
pub(crate) fn transects(
    layer: &Layer,
    lines: &[Line],
    outline: &[Segment],
    step: f64,
    goes_on: &dyn Fn() -> bool,
) -> Result<Vec<Transect>, TooManySegments> {
    /// How many transects are found between two questions of whether to go on.
    const TRANSECTS_A_CHECK: usize = 1024;

    let outline = Outline::new(layer, outline)?;
    let mut transects = Vec::new();
    for (branch, line) in lines.iter().enumerate() {
        for Station { step, point, radius, along } in line.stations(step) {
            if transects.len().is_multiple_of(TRANSECTS_A_CHECK) && !goes_on() {
                return Ok(transects);
            }
            // A branch that is a point has no direction, and is crossed the shortest way to the outline.
            let leftwards = along.map(|along| Direction::new(-along.y, along.x));
            let across = leftwards.or_else(|| outline.towards_nearest(point, radius));
            let chord = across.map_or(point.into(), |way| outline.line_through(point, radius, way));
            let mut points = vec![chord.start()];
            points.extend(pieces(layer, chord).map(Segment::end));
            transects.push(Transect { branch, step, length: chord.length(), points });
        }
    }
    Ok(transects)
}

/// The place of a transect on a branch.
struct Station {
    step: usize,
    point: Point,
    radius: f64,
    along: Option<Direction>,
}

impl Line {
    fn of(layer: &Layer, branch: &Branch) -> Self {
        let (first, count) = (branch.discs()[0], branch.discs().len());
        let mut line = Self {
            nodes: branch.nodes(),
            points: Vec::with_capacity(count),
            widths: Vec::with_capacity(count),
            width_range: [branch.least_width(), branch.mean_width(), branch.greatest_width()],
        };
        line.push(first.centre(), first.width());
        for disc in &branch.discs()[1..] {
            line.go_to(layer, disc.centre(), disc.width());
        }
        line
    }

    pub(crate) fn length(&self) -> f64 {
        self.pieces().map(Segment::length).sum()
    }

    fn pieces(&self) -> impl DoubleEndedIterator<Item = Segment> + ExactSizeIterator {
        self.points.windows(2).map(|ends| Segment::new(ends[0], ends[1]))
    }

    /// The last point, and the width there.
    fn end(&self) -> (Point, f64) {
        (self.points[self.points.len() - 1], self.widths[self.widths.len() - 1])
    }

    fn push(&mut self, point: Point, width: f64) {
        self.points.push(point);
        self.widths.push(width);
    }

    /// Goes straight on to a point that has some width.
    fn go_to(&mut self, layer: &Layer, point: Point, width: f64) {
        let (start, start_width) = self.end();
        let line = Segment::new(start, point);
        if line.length() <= RADII_OF_NARROW_PIECE * start_width.max(width) / 2.0 {
            let pieces = pieces(layer, line);
            let count = pieces.len() as f64;
            for (step, piece) in pieces.enumerate().skip(1) {
                self.push(piece.start(), start_width + (width - start_width) * step as f64 / count);
            }
        }
        self.push(point, width);
    }

    /// Finishes the last end, which is free. If the outline is given, an end that is not on it goes on to it.
    fn finish_end(&mut self, layer: &Layer, outline: Option<&Outline<'_>>) {
        let (end, width) = self.end();
        if width > 0.0 {
            if let Some(outline) = outline
                && let Some(heading) = self.heading(width / 2.0)
            {
                let extension = outline.line_from(end, width / 2.0, heading);
                if !extension.is_point() {
                    self.go_to(layer, extension.end(), 0.0);
                }
            }
        } else if layer.is_projected() {
            // A corner of the plane's outline may be a vertex that only the plane has, and come back just outside.
            let last = self.points.len() - 1;
            let piece = Segment::new(end, self.points[last - 1]);
            self.points[last] = piece.point_along(MARGIN_METRES.min(piece.length() / 2.0));
        }
    }

    /// The direction to the last point from the point that is some length before it. The last piece alone may be tiny,
    /// and point wherever one step of a raster turns it.
    fn heading(&self, mut length: f64) -> Option<Direction> {
        let mut from = self.points[0];
        for piece in self.pieces().rev() {
            if length <= piece.length() {
                from = piece.reversed().point_along(length);
                break;
            }
            length -= piece.length();
        }
        direction_of(Segment::new(from, self.end().0))
    }

    /// The places at each multiple of a step. An end on the outline has none, and a loop has its start only once.
    fn stations(&self, step: f64) -> Vec<Station> {
        let is_loop = self.nodes[0] == self.nodes[1];
        let mut stations = Vec::new();
        let (mut count, mut start) = (0, 0.0);
        for (position, piece) in self.pieces().enumerate() {
            let end = start + piece.length();
            let has_its_end = position + 2 == self.points.len() && (!is_loop || end == 0.0);
            loop {
                // Zero times an infinite step is NaN.
                let distance = if count == 0 { 0.0 } else { count as f64 * step };
                if distance > end || (distance == end && !has_its_end) {
                    break;
                }
                let part = if end > start { (distance - start) / (end - start) } else { 0.0 };
                let width = self.widths[position] * (1.0 - part) + self.widths[position + 1] * part;
                if width > 0.0 {
                    let point = piece.point_along(distance - start);
                    let along = direction_of(piece);
                    stations.push(Station { step: count, point, radius: width / 2.0, along });
                }
                count += 1;
            }
            start = end;
        }
        stations
    }
}
