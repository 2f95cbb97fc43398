//! Straight lines from inside a polygon to its outline, which stay inside as they are written.
//!
//! The place where a ray meets the outline is rounded, and may then lie just outside. In degrees, a line that is straight
//! in the plane is written as pieces that are straight in longitude and latitude, and so is the outline. So each line is
//! tested against the outline in the written coordinates, exactly, and is shortened until it crosses nothing.

use beta_skeleton::{Point, Rect, Segment, Site};
use seg_index::{Node, Scene, TooManySegments, Tree};
use seg_io::Layer;
use seg_predicates::nalgebra::Vector2;
use seg_predicates::{SegmentPoint, intersection, lies_on, overlap};

use super::degrees::{MARGIN_METRES, pieces};

/// A direction, of length one.
pub(super) type Direction = Vector2<f64>;

/// The margin by which a line is shortened doubles in each round, and is longer than any line after this many.
const MOST_ROUNDS: usize = 64;

/// The outline of one site's polygons.
pub(super) struct Outline<'a> {
    layer: &'a Layer,
    bounds: Rect,
    in_plane: Scene<'static>,
    /// If the layer is projected, the outline in the input's coordinates.
    in_degrees: Option<Scene<'static>>,
}

impl<'a> Outline<'a> {
    /// `segments` are in the plane.
    pub(super) fn new(layer: &'a Layer, segments: &[Segment]) -> Result<Self, TooManySegments> {
        let indexed = |segments: &[Segment]| {
            let site: Site = segments.iter().copied().map(Site::from).collect();
            Ok(Scene::new(&[site])?.into_owned())
        };
        let bounds = segments.iter().map(|segment| segment.bounds()).reduce(Rect::union);
        let bounds = bounds.unwrap_or(Point::ORIGIN.into());
        let mut outline = Self { layer, bounds, in_plane: indexed(segments)?, in_degrees: None };
        if layer.is_projected() {
            let written = Vec::from_iter(segments.iter().map(|&segment| outline.written(segment)));
            outline.in_degrees = Some(indexed(&written)?);
        }
        Ok(outline)
    }

    /// The line from a point inside straight on to the outline. `radius` is the point's distance from the outline.
    pub(super) fn line_from(&self, start: Point, radius: f64, direction: Direction) -> Segment {
        self.kept_inside(Segment::new(start, self.first_hit(start, radius, direction)), 0.0)
    }

    /// The line through a point inside, from the outline to the outline. `radius` is the point's distance from that.
    pub(super) fn line_through(&self, point: Point, radius: f64, direction: Direction) -> Segment {
        let [start, end] = [-direction, direction].map(|way| self.first_hit(point, radius, way));
        self.kept_inside(Segment::new(start, end), Segment::new(start, point).length())
    }

    /// The direction from a point to a nearest point of the outline, which is about `radius` away.
    pub(super) fn towards_nearest(&self, point: Point, radius: f64) -> Option<Direction> {
        let (tree, near) = (self.in_plane.all(), Rect::from(point).grown(2.0 * radius));
        let parts = tree.search(tree.root(), |bounds| bounds.meets(near));
        let feet = parts.map(|part| SegmentPoint::nearest(part.segment, point).rounded_point().0);
        let lines = feet.map(|foot| Segment::new(point, foot));
        direction_of(lines.min_by(|a, b| a.length().total_cmp(&b.length()))?)
    }

    /// Where a ray first meets the outline. The ray is doubled in length until it does, or until it is longer than the
    /// polygon. That happens only if rounding has put its start outside, and the start is then given back.
    fn first_hit(&self, start: Point, radius: f64, direction: Direction) -> Point {
        let longest = 4.0 * self.bounds.size().max();
        let mut length = 2.0 * radius.max(spacing_at(self.bounds));
        loop {
            let way = direction * length;
            let ray = Segment::new(start, Point::clamped(start.x() + way.x, start.y() + way.y));
            if let Some(hit) = first_meeting(self.in_plane.all(), ray, |_| true) {
                return hit.rounded_point().0;
            }
            if length > longest {
                return start;
            }
            length *= 2.0;
        }
    }

    /// The part of a line that is inside as it is written, given the distance along it of a point that is inside. Where
    /// the polygon is too thin for any such part, the line stays as it is.
    fn kept_inside(&self, line: Segment, inner: f64) -> Segment {
        let (mut from, mut to) = (0.0, line.length());
        let mut margin = spacing_at(self.bounds);
        if self.layer.is_projected() {
            margin = margin.max(MARGIN_METRES);
            (from, to) = (margin.min(inner), to - margin);
        }
        for _ in 0..MOST_ROUNDS {
            if from > inner || to < inner {
                break;
            }
            let end = if to == line.length() { line.end() } else { line.point_along(to) };
            let part = Segment::new(line.point_along(from), end);
            let Some(crossing) = self.crossing(part).map(|distance| from + distance) else {
                return part;
            };
            if crossing < inner {
                from = crossing + margin;
            } else {
                to = crossing.min(to) - margin;
            }
            margin *= 2.0;
        }
        line
    }

    /// How far along a line it meets the outline as both are written, if it does so anywhere but at its two ends.
    fn crossing(&self, line: Segment) -> Option<f64> {
        let tree = self.in_degrees.as_ref().unwrap_or(&self.in_plane).all();
        let ends = self.written(line).ends();
        let mut distance = 0.0;
        for piece in pieces(self.layer, line) {
            let written = self.written(piece);
            let counts = |side: Segment| {
                !ends.iter().any(|&end| lies_on(end, side))
                    || overlap(written, side).is_some_and(|shared| !shared.is_point())
            };
            if let Some(meeting) = first_meeting(tree, written, counts) {
                return Some(distance + meeting.rounded_parameter().0 * piece.length());
            }
            distance += piece.length();
        }
        None
    }

    /// A segment of the plane in the input's coordinates, with its longitudes on the polygon's side of the antimeridian.
    fn written(&self, segment: Segment) -> Segment {
        let path = [self.bounds.centre(), segment.start(), segment.end()];
        let path = self.layer.path_to_input(&path);
        Segment::new(path[1], path[2])
    }
}

/// The direction of a segment, unless it is a point.
pub(super) fn direction_of(segment: Segment) -> Option<Direction> {
    (!segment.is_point()).then(|| (segment.end() - segment.start()) / segment.length())
}

/// The spacing of `f64` at the largest coordinate of a box.
fn spacing_at(bounds: Rect) -> f64 {
    let largest = bounds.largest_coordinate();
    largest.next_up() - largest
}

/// The first point of a line that lies on one of those segments of a tree that count.
fn first_meeting(
    tree: &Tree,
    line: Segment,
    counts: impl Fn(Segment) -> bool,
) -> Option<SegmentPoint> {
    let (start, length) = (Rect::from(line.start()), line.length());
    let gap = |node: Node| tree.bounds(node).gap_squared(start).sqrt();
    let mut first: Option<(f64, SegmentPoint)> = None;
    let mut waiting = Vec::from_iter(tree.root());
    while let Some(node) = waiting.pop() {
        // Twice the distance leaves room for any rounding. Long slanted sides have boxes that all overlap, and only their
        // bundle tells that they are far.
        let reach = 2.0 * first.map_or(length, |(parameter, _)| parameter * length);
        let is_far = gap(node) > reach
            || !tree.bounds(node).meets_segment(line)
            || tree.bundle(node).is_some_and(|bundle| {
                bundle.distance(line.start().into()) > reach || bundle.is_beside(line)
            });
        if is_far {
            continue;
        }
        if let Some([a, b]) = node.children() {
            waiting.extend(if gap(a) < gap(b) { [b, a] } else { [a, b] });
        } else if let Some([meeting, _]) = intersection(line, tree.part(node).segment)
            && counts(tree.part(node).segment)
        {
            let (parameter, _) = meeting.rounded_parameter();
            if first.is_none_or(|(least, _)| parameter < least) {
                first = Some((parameter, meeting));
            }
        }
    }
    first.map(|(_, meeting)| meeting)
}
