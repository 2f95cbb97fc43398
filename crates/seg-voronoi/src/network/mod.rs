//! The *network*: the sites, cut where they meet into nodes and edges that know their owners.
//!
//! ```text
//!     a           d           a           d
//!       `.     .´               `.     .´           The segments ab and cd become five nodes and four edges.
//!          ><          ==>         x                The node x is a crossing, and has both sites for owners.
//!       .´     `.               .´     `.           The segment ab is the carrier of the edges ax and xb.
//!     c           b           c           b
//! ```
//!
//! - A *point* is a node that is a vertex of the input. A *crossing* is any other node. A crossing has no `f64`
//!   coordinates, and is kept as the two input segments that make it.
//! - A *feature* is a node, or one side of an edge. Its *owners* are the sites that it is part of.
//! - An edge's *carrier* is an input segment that holds it. Formulas take an edge's line from its carrier.
//! - A node's *anchor* is a point at or near it. Formulas measure from an anchor, to keep their digits.
//!
//! No two features coincide, so no two are equally near over an area, and a site is as near as the nearest feature that
//! it owns. So the diagram of the sites can be read off a diagram of features that neither cross nor overlap.

mod distinct;
mod feature;
mod noding;
mod subnetwork;

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use seg_predicates::number::{Approx, Double, Ring, Sign, Vector};
use seg_predicates::{Point, Rect, Segment, Site, orientation};

use crate::Error;
use crate::lists::Lists;
use crate::number::{Number, by_direction, turn};
use crate::progress::Progress;
pub(crate) use feature::{Feature, Kind, Node, Side};
pub(crate) use subnetwork::Subnetwork;

/// Up to this many edges at a node are searched in turn. More are sorted by direction, for a binary search.
const MOST_UNSORTED_EDGES: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Edge {
    ends: [Node; 2],
    /// The ends of an input segment that it is part of, which runs the same way.
    carrier: [Node; 2],
}

#[derive(Clone, Copy, Debug)]
struct Crossing {
    /// The ends of two input segments.
    segments: [[Node; 2]; 2],
    /// The vector from the start of the first segment to the crossing. It is computed with twice the digits, so its
    /// error is small even if the segments are nearly parallel.
    offset: Vector<Approx>,
}

impl Crossing {
    fn new(network: &Network, segments: [[Node; 2]; 2]) -> Self {
        let lines = segments.map(|ends| network.segment(ends));
        let Vector { x, y } = crossing_place::<Double>(lines, lines[0].start());
        Self { segments, offset: Vector { x: x.approx(), y: y.approx() } }
    }

    /// The start of the first segment.
    #[inline]
    fn anchor(&self) -> Node {
        self.segments[0][0]
    }
}

/// Which sites' polygons cover each face of the network. All its lists are empty if there is no polygon.
#[derive(Clone, Debug, Default)]
pub(crate) struct Covers {
    /// For each face, the first sites that cover it, as many as a label can have.
    pub(crate) sites: Lists,
    /// The face to the left of each side.
    pub(crate) sides: Vec<u32>,
    /// One of the faces at each node.
    pub(crate) nodes: Vec<u32>,
}

impl Covers {
    /// The sites whose polygons lie just left of a side, or around a node without edges, in order.
    #[inline]
    pub(crate) fn of(&self, feature: Feature) -> &[u32] {
        let face = match feature.kind() {
            Kind::Node(node) => self.nodes.get(node.0 as usize),
            Kind::Side(side) => self.sides.get(side.0 as usize),
            Kind::Infinity => None,
        };
        face.map_or(&[], |&face| self.sites.get(face))
    }
}

/// The nodes and edges of some sites.
#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    /// The first nodes, in a [spatial order](crate::spatial).
    points: Vec<Point>,
    /// The other nodes, in the order of their anchors.
    crossings: Vec<Crossing>,
    /// In the order of their carriers' starts.
    edges: Vec<Edge>,
    node_owners: Lists,
    edge_owners: Lists,
    /// For each node, the sides that start there.
    leaving: Lists,
    /// For each polygon, its site.
    polygons: Vec<u32>,
    /// For each edge, the polygons that lie on just one side of it.
    outlines: Lists,
    /// The covers of the faces, which are filled in only for diagrams above order 1.
    pub(crate) covers: Covers,
}

impl Network {
    /// The network of some sites, with their coordinates multiplied by a power of two.
    pub(crate) fn new(
        sites: &[Site],
        scale: f64,
        max_crossings: usize,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        noding::cut(sites, scale, max_crossings, progress)
    }

    pub(crate) fn has_crossings(&self) -> bool {
        !self.crossings.is_empty()
    }

    pub(crate) fn has_polygons(&self) -> bool {
        !self.polygons.is_empty()
    }

    pub(crate) fn site_of_polygon(&self, polygon: u32) -> u32 {
        self.polygons[polygon as usize]
    }

    /// The polygons that lie on just one side of an edge, in order.
    pub(crate) fn outlines(&self, side: Side) -> &[u32] {
        self.outlines.get(side.edge())
    }

    /// The number of points, which are the first nodes.
    pub(crate) fn point_count(&self) -> usize {
        self.points.len()
    }

    /// The position among the nodes of the first crossing whose anchor is not before a point.
    pub(crate) fn first_crossing_from(&self, point: u32) -> u32 {
        let earlier_crossings =
            self.crossings.partition_point(|crossing| crossing.anchor().0 < point);
        (self.points.len() + earlier_crossings) as u32
    }

    pub(crate) fn node_count(&self) -> usize {
        self.points.len() + self.crossings.len()
    }

    pub(crate) fn nodes(&self) -> Vec<Node> {
        (0..self.node_count() as u32).map(Node).collect()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// The sites that a feature is part of, in order.
    #[inline]
    pub(crate) fn owners(&self, feature: Feature) -> &[u32] {
        match feature.kind() {
            Kind::Node(node) => self.node_owners.get(node.0),
            Kind::Side(side) => self.edge_owners.get(side.edge()),
            Kind::Infinity => &[],
        }
    }

    /// The sides that start at a node.
    #[inline]
    pub(crate) fn leaving(&self, node: Node) -> impl ExactSizeIterator<Item = Side> + Clone {
        self.leaving.get(node.0).iter().map(|&side| Side(side))
    }

    /// The start and the end of a side.
    #[inline]
    pub(crate) fn ends(&self, side: Side) -> [Node; 2] {
        directed(&self.edges[side.edge() as usize].ends, side)
    }

    /// Whether a node is the start or the end of a side.
    #[inline]
    pub(crate) fn has_end(&self, side: Side, node: Node) -> bool {
        let [start, end] = self.edges[side.edge() as usize].ends;
        (start == node) | (end == node)
    }

    /// An input segment that holds the side and runs the same way.
    #[inline]
    pub(crate) fn carrier(&self, side: Side) -> Segment {
        self.segment(directed(&self.edges[side.edge() as usize].carrier, side))
    }

    #[inline]
    fn segment(&self, [start, end]: [Node; 2]) -> Segment {
        Segment::new(self.points[start.0 as usize], self.points[end.0 as usize])
    }

    /// The coordinates of a node, unless it is a crossing.
    #[inline]
    pub(crate) fn point(&self, node: Node) -> Option<Point> {
        self.points.get(node.0 as usize).copied()
    }

    /// A vertex of the input at or near the node.
    #[inline]
    pub(crate) fn anchor(&self, node: Node) -> Point {
        self.points[self.anchor_node(node).0 as usize]
    }

    /// The node that is a node's [anchor](Self::anchor).
    #[inline]
    pub(crate) fn anchor_node(&self, node: Node) -> Node {
        match (node.0 as usize).checked_sub(self.points.len()) {
            Some(crossing) => self.crossings[crossing].anchor(),
            None => node,
        }
    }

    /// The node where a side's carrier starts.
    #[inline]
    pub(crate) fn carrier_start(&self, side: Side) -> Node {
        self.edges[side.edge() as usize].carrier[side.0 as usize & 1]
    }

    /// The two input segments that make a crossing.
    fn crossing(&self, node: Node) -> [Segment; 2] {
        self.crossings[node.0 as usize - self.points.len()].segments.map(|ends| self.segment(ends))
    }

    /// The vector from `origin` to the node.
    #[inline]
    pub(crate) fn place<T: Number>(&self, node: Node, origin: Point) -> Vector<T> {
        match self.point(node) {
            Some(point) => Vector::between(origin, point),
            None => self.place_of_crossing(node, origin),
        }
    }

    #[inline(never)]
    fn place_of_crossing<T: Number>(&self, node: Node, origin: Point) -> Vector<T> {
        let crossing = &self.crossings[node.0 as usize - self.points.len()];
        match [crossing.offset.x, crossing.offset.y].map(T::from_filter) {
            [Some(x), Some(y)] => {
                Vector::between(origin, self.points[crossing.anchor().0 as usize]) + Vector { x, y }
            }
            _ => crossing_place(self.crossing(node), origin),
        }
    }

    /// The vector from a node's [anchor](Self::anchor) to the node, in the filter's numbers.
    #[inline]
    pub(crate) fn offset_from_anchor(&self, node: Node) -> Vector<Approx> {
        match (node.0 as usize).checked_sub(self.points.len()) {
            Some(crossing) => self.crossings[crossing].offset,
            None => Vector::zero(),
        }
    }

    /// A small box that holds a node.
    #[inline]
    pub(crate) fn bounds(&self, node: Node) -> Rect {
        if let Some(point) = self.point(node) {
            return point.into();
        }
        // Nearly parallel segments may leave the filter's box larger than that of a segment, which holds the node too.
        let of_filter = Rect::around(self.place::<Approx>(node, Point::ORIGIN));
        let of_segment = self.crossing(node)[0].bounds();
        if of_filter.size().max() < of_segment.size().max() { of_filter } else { of_segment }
    }

    /// The exact order of two nodes by x and then y, which is also their order along any segment.
    pub(crate) fn compare(&self, first: Node, second: Node) -> Ordering {
        if let (Some(first), Some(second)) = (self.point(first), self.point(second)) {
            return first.cmp(&second);
        }
        let origin = self.anchor(first);
        let filtered = Approx::difference(origin.x(), self.anchor(second).x())
            + (self.offset_from_anchor(first).x - self.offset_from_anchor(second).x);
        let x = filtered.sign().unwrap_or_else(
            || closer_sign!(T => (self.place::<T>(first, origin) - self.place(second, origin)).x),
        );
        Ordering::from(x).then_with(|| {
            sign!(T => (self.place::<T>(first, origin) - self.place(second, origin)).y).into()
        })
    }

    /// Positive if the node is to the left of the side's line.
    #[inline]
    pub(crate) fn side_of(&self, side: Side, node: Node) -> Sign {
        if self.has_end(side, node) {
            return Sign::Zero;
        }
        let line = self.carrier(side);
        if let Some(point) = self.point(node) {
            return orientation(line.start(), line.end(), point);
        }
        // Arithmetic is slow to prove that a crossing lies on one of the segments that make it.
        if self.crossing(node).iter().any(|&segment| segment == line || segment == line.reversed())
        {
            return Sign::Zero;
        }
        sign!(T => line.direction::<T>().cross(&self.place(node, line.start())))
    }

    /// Whether two sides lie on one line.
    #[inline]
    pub(crate) fn are_in_line(&self, first: Side, second: Side) -> bool {
        let [a, b] = [first, second].map(|side| self.carrier(side));
        b.ends().iter().all(|&end| {
            a.ends().contains(&end) || orientation(a.start(), a.end(), end) == Sign::Zero
        })
    }

    /// Positive if the second side's direction is a left turn from the first's.
    #[inline]
    pub(crate) fn turn(&self, first: Side, second: Side) -> Sign {
        turn(self.carrier(first), self.carrier(second))
    }

    /// If two features are a side and one of its ends, gives that side and that end. The border between their cells is
    /// the side's *normal* at that end.
    #[inline]
    pub(crate) fn as_normal(&self, features: [Feature; 2]) -> Option<(Side, Node)> {
        self.is_normal(features).then(|| Feature::side_and_node(features))
    }

    /// Whether two features are a side and one of its ends.
    ///
    /// Sides and nodes come in no order that a processor could predict, so this has no branch on their kinds.
    #[inline(always)]
    pub(crate) fn is_normal(&self, features @ [first, second]: [Feature; 2]) -> bool {
        let are_of_two_kinds = first.as_node().is_some() != second.as_node().is_some();
        let (side, node) = Feature::side_and_node(features);
        // Infinity passes for a side, but has no edge.
        let edge = self.edges.get(select_unpredictable(are_of_two_kinds, side.edge(), 0) as usize);
        edge.is_some_and(|edge| {
            are_of_two_kinds & ((edge.ends[0] == node) | (edge.ends[1] == node))
        })
    }

    /// For the corners of a triangle, whether each has a normal for its border with the next.
    #[inline(always)]
    pub(crate) fn normals(&self, [a, b, c]: [Feature; 3]) -> [bool; 3] {
        [self.is_normal([a, b]), self.is_normal([b, c]), self.is_normal([c, a])]
    }

    /// The side that runs straight on from one of this side's ends, in the same direction.
    #[inline]
    pub(crate) fn straight_on(&self, side: Side, at: Node) -> Option<Side> {
        let outward = if self.ends(side)[0] == at { side } else { side.twin() };
        let sides = self.leaving.get(at.0);
        let position = if sides.len() <= MOST_UNSORTED_EDGES {
            sides
                .iter()
                .position(|&other| other != outward.0 && self.are_in_line(side, Side(other)))
        } else {
            let opposite = self.carrier(outward.twin());
            sides.binary_search_by(|&other| by_direction(self.carrier(Side(other)), opposite)).ok()
        };
        let opposite = Side(sides[position?]);
        Some(if outward == side { opposite.twin() } else { opposite })
    }

    /// The name of a side's normal at one of its ends. A side that runs straight on has the same normal, so the name is
    /// the lesser of the two sides.
    #[inline]
    pub(crate) fn normal_name(&self, side: Side, at: Node) -> Side {
        self.straight_on(side, at).map_or(side, |other| side.min(other))
    }
}

/// Two nodes that are given in the direction of an edge, in the direction of one of its sides.
#[inline]
fn directed(nodes: &[Node; 2], side: Side) -> [Node; 2] {
    let first = usize::from(!side.is_forward());
    [nodes[first], nodes[1 - first]]
}

/// The vector from `origin` to where two segments cross.
fn crossing_place<T: Number>([a, b]: [Segment; 2], origin: Point) -> Vector<T> {
    let (along, across) = (a.direction::<T>(), b.direction());
    let t = Vector::between(a.start(), b.start()).cross(&across) / along.cross(&across);
    Vector::between(origin, a.start()) + along.times(&t)
}
