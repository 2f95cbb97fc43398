//! The nodes of a map, and the one predicate on them: on which side of two nodes a third lies.
//!
//! A node is a *vertex*, whose coordinates are given, or a *crossing* of two segments. A crossing has rational
//! coordinates, and is kept as its two segments, so that no rounding ever moves it off them.

use seg_predicates::number::{Approx, Dyadic, Ring, Vector};
use seg_predicates::{Point, Segment, SegmentPoint, Sign, intersection, orientation};

use crate::kernel::{Vec2, local};

/// A position among the nodes. All the vertices come before the crossings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Node(pub(super) u32);

struct Crossing {
    segments: [Segment; 2],
    /// The crossing, as a point of the first segment.
    point: SegmentPoint,
    /// The rounded parameter of that point.
    parameter: f64,
}

#[derive(Default)]
pub(super) struct Nodes {
    /// The coordinates of each node. Those of a crossing are correctly rounded.
    points: Vec<Point>,
    vertex_count: u32,
    crossings: Vec<Crossing>,
}

impl Nodes {
    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    /// Adds a vertex. There must be no crossing yet.
    pub(super) fn add_vertex(&mut self, point: Point) -> Node {
        debug_assert!(self.crossings.is_empty());
        self.points.push(point);
        self.vertex_count += 1;
        Node(self.vertex_count - 1)
    }

    /// Adds the point where two segments cross.
    pub(super) fn add_crossing(&mut self, segments: [Segment; 2]) -> Node {
        let [point, _] = intersection(segments[0], segments[1]).expect("the segments cross");
        self.crossings.push(Crossing { segments, point, parameter: point.rounded_parameter().0 });
        self.points.push(point.rounded_point().0);
        Node(self.points.len() as u32 - 1)
    }

    #[inline(always)]
    pub(super) fn is_vertex(&self, node: Node) -> bool {
        node.0 < self.vertex_count
    }

    /// The coordinates of a vertex, or the correctly rounded ones of a crossing.
    #[inline(always)]
    pub(super) fn point(&self, node: Node) -> Point {
        self.points[node.0 as usize]
    }

    /// About the way from an origin to a node. For a crossing near the origin, this has more digits than its point.
    #[inline]
    pub(super) fn place(&self, node: Node, origin: Point) -> Vec2 {
        match self.crossing(node) {
            None => local(self.point(node), origin),
            Some(Crossing { segments: [segment, _], parameter, .. }) => {
                local(segment.start(), origin) + local(segment.end(), segment.start()) * *parameter
            }
        }
    }

    /// Positive if `c` is left of the line from `a` to `b`, negative if it is right, and zero if it is on the line.
    #[inline(always)]
    pub(super) fn orientation(&self, a: Node, b: Node, c: Node) -> Sign {
        if self.is_vertex(a.max(b).max(c)) {
            orientation(self.point(a), self.point(b), self.point(c))
        } else {
            self.orientation_with_crossings([a, b, c])
        }
    }

    /// The orientation by the first of four stages that can tell: the filter on the rounded coordinates, a segment that
    /// is known to hold all three nodes, the filter on the crossings' segments, and exact arithmetic.
    #[inline(never)]
    fn orientation_with_crossings(&self, nodes: [Node; 3]) -> Sign {
        let [a, b, c] = nodes.map(|node| {
            let point = self.point(node);
            Vector { x: Approx::from_rounded(point.x()), y: Approx::from_rounded(point.y()) }
        });
        if let Some(sign) = (b - a).cross(&(c - a)).sign() {
            return sign;
        }
        for crossing in nodes.into_iter().filter_map(|node| self.crossing(node)) {
            for segment in crossing.segments {
                if nodes.into_iter().all(|node| self.is_made_from(node, segment)) {
                    return Sign::Zero;
                }
            }
        }
        let filtered = self.determinant::<Approx>(nodes).sign();
        filtered.unwrap_or_else(|| self.determinant::<Dyadic>(nodes).sign())
    }

    /// Whether a node is an end of a segment, or a crossing of that segment with another.
    fn is_made_from(&self, node: Node, segment: Segment) -> bool {
        match self.crossing(node) {
            None => segment.ends().contains(&self.point(node)),
            Some(crossing) => crossing.segments.contains(&segment),
        }
    }

    /// The determinant of three nodes' homogeneous coordinates. All three weights are positive, so it has the sign of
    /// the nodes' orientation.
    fn determinant<T: Ring>(&self, nodes: [Node; 3]) -> T {
        let origin = self.point(nodes[0]);
        let [(a, a_weight), (b, b_weight), (c, c_weight)] = nodes.map(|node| {
            let Some(Crossing { point, .. }) = self.crossing(node) else {
                return (Vector::between(origin, self.point(node)), T::from_f64(1.0));
            };
            let (numerator, denominator) = point.parameter::<T>();
            let to_start = Vector::between(origin, point.segment().start()).times(&denominator);
            (to_start + point.segment().direction().times(&numerator), denominator)
        });
        a_weight * b.cross(&c) + b_weight * c.cross(&a) + c_weight * a.cross(&b)
    }

    #[inline(always)]
    fn crossing(&self, node: Node) -> Option<&Crossing> {
        Some(&self.crossings[node.0.checked_sub(self.vertex_count)? as usize])
    }
}
