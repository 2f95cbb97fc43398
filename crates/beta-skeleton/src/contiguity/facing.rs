//! What one site's outline has of another nearby: its segments, and its inside.

use std::cmp::Ordering;

use seg_index::chains::ChainIndex;
use seg_index::{Part, Polygon};
use seg_predicates::number::{Approx, Dyadic, Ring};
use seg_predicates::{
    MAX_COORDINATE, Point, Rect, Segment, SegmentPoint, Sign, intersection, lies_on, orientation,
};

use crate::kernel::Product;

/// A site and another, in the index's units.
#[derive(Clone, Copy)]
pub(super) struct Facing<'a> {
    pub(super) index: &'a ChainIndex<'a>,
    pub(super) sites: [u32; 2],
    pub(super) tolerance: f64,
}

impl<'a> Facing<'a> {
    pub(super) fn new(index: &'a ChainIndex<'a>, sites: [u32; 2], tolerance: f64) -> Self {
        // No distance is as great as this limit.
        Self { index, sites, tolerance: (tolerance * index.scale()).min(4.0 * MAX_COORDINATE) }
    }

    pub(super) fn reversed(self) -> Self {
        Self { sites: [self.sites[1], self.sites[0]], ..self }
    }

    /// Segments of the first site, among which is each that comes within the tolerance of the other.
    pub(super) fn parts_of_first(self) -> impl Iterator<Item = Part> {
        let [first, other] = self.sites.map(|site| self.index.site_root(site));
        // An empty site has no tree, and nothing is near it.
        let (first, near) = match other {
            Some(root) => (first, self.index.bounds(root).grown(self.tolerance)),
            None => (None, Point::ORIGIN.into()),
        };
        self.index.parts_near(first, near).filter(|part| !part.segment.is_point())
    }

    /// Segments of the other site, among which is each that comes within the tolerance of a segment. Roughly the
    /// nearest come first.
    pub(super) fn others_near(self, segment: Segment) -> impl Iterator<Item = Segment> {
        let (index, around) = (self.index, segment.bounds());
        let is_near = move |bounds: Rect| self.may_be_near(around, bounds);
        let root = index.site_root(self.sites[1]);
        let chains = index.chains_nearest_first(root, around, move |_, bounds| is_near(bounds));
        let segments = chains.flat_map(move |chain| index.path(index.chain(chain)).segments());
        segments.filter(move |other| is_near(other.bounds()))
    }

    /// False only if two boxes are further apart than the tolerance.
    pub(super) fn may_be_near(self, first: Rect, second: Rect) -> bool {
        // Squaring the tolerance and scaling the square each round by at most ε/2, so the result is above the true square.
        // No test needs this margin: `Rect::is_beyond` allows 8ε for its limit, and uses less than 3ε of that.
        !first.is_beyond(second, self.tolerance * self.tolerance * (1.0 + 2.0 * f64::EPSILON))
    }

    /// Stretches of a segment that lie in the other site's polygons. They hold all that is strictly inside.
    pub(super) fn stretches_inside(
        self,
        segment: Segment,
    ) -> impl Iterator<Item = [SegmentPoint; 2]> {
        let polygons = self.index.polygons_of_site_near(self.sites[1], segment.bounds());
        polygons.into_iter().flat_map(move |polygon| {
            let stops = self.stops(segment, polygon);
            (0..stops.len() / 2).map(move |stretch| [stops[2 * stretch], stops[2 * stretch + 1]])
        })
    }

    /// Where a segment goes into a polygon and out again, in turn. The segment is thought of as moved infinitely little
    /// to its left, so that it passes no vertex and runs along no edge.
    fn stops(self, segment: Segment, polygon: Polygon) -> Vec<SegmentPoint> {
        let [start, end] = segment.ends();
        let is_left = |vertex: Point| orientation(start, end, vertex) == Sign::Positive;
        let paths =
            self.index.outline_passing(polygon, start, |bounds| bounds.meets_segment(segment));
        let edges = paths.flat_map(|path| path.segments());
        let crossing = edges.filter(|&edge| {
            is_left(edge.start()) != is_left(edge.end())
                && !lies_on(start, edge)
                && !lies_on(end, edge)
        });
        let mut stops: Vec<SegmentPoint> =
            crossing.filter_map(|edge| Some(intersection(segment, edge)?[0])).collect();
        stops.sort_by(by_parameter);
        let mut starts_inside = false;
        // A ray that starts just below its point crosses the edges that end at the point's height.
        let rays = Rect::new(start, Point::clamped(start.x(), start.y().next_down()));
        self.index.for_each_ray_crosser(polygon, rays, |edge| {
            starts_inside ^= crosses_ray_after_start(edge, segment)
        });
        if starts_inside {
            stops.insert(0, SegmentPoint::at(segment, 0.0));
        }
        if stops.len() % 2 == 1 {
            stops.push(SegmentPoint::at(segment, 1.0));
        }
        stops
    }
}

/// Whether an edge crosses the ray towards +x from the point that is ε along a segment and ε² to its left.
fn crosses_ray_after_start(edge: Segment, segment: Segment) -> bool {
    let [start, end] = segment.ends();
    let sinks = (end.y(), end.x()) < (start.y(), start.x());
    let is_above = |vertex: Point| vertex.y() > start.y() || vertex.y() == start.y() && sinks;
    if is_above(edge.start()) == is_above(edge.end()) {
        return false;
    }
    let rising = if is_above(edge.end()) { edge } else { edge.reversed() };
    let sides = [
        Product::Cross(rising, Segment::new(rising.start(), start)),
        Product::Cross(rising, segment),
        Product::Dot(rising, segment),
    ];
    sides.into_iter().map(Product::sign).find(|&side| side != Sign::Zero) == Some(Sign::Positive)
}

/// The exact order of two points along their segment. Their parameters are fractions p/q and r/s, with q, s > 0.
fn by_parameter(a: &SegmentPoint, b: &SegmentPoint) -> Ordering {
    fn difference<T: Ring>(a: &SegmentPoint, b: &SegmentPoint) -> T {
        let [(p, q), (r, s)] = [a, b].map(|point| point.parameter::<T>());
        p * s - r * q
    }
    difference::<Approx>(a, b).sign().unwrap_or_else(|| difference::<Dyadic>(a, b).sign()).into()
}
