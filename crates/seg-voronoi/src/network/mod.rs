//! The sites, cut where they meet into nodes and edges that know their owners.
//!
//! No two features then coincide, so no two are equally near over an area, and a site is as near as
//! the nearest feature that it owns.

mod distinct;
mod noding;
mod part;

use std::cmp::Ordering;

use seg_predicates::number::{Approx, Double, Sign, Vector};
use seg_predicates::{Point, Rect, Segment, Site, orientation};

use crate::Error;
use crate::lists::Lists;
use crate::number::{Number, by_direction, turn};
use crate::progress::Progress;
pub(crate) use part::Part;

/// A node with more edges than this is a hub, whose edges are sorted by direction.
const FEW_EDGES: usize = 8;

/// A vertex of the input, or a crossing of two of its segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(u32);

/// An edge with a direction. As a feature it is the side on its left, without its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Side(u32);

/// A node, a side, or the stand-in for nothing being near.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Feature(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Node(Node),
    Side(Side),
    Infinity,
}

impl Node {
    pub(crate) const fn at(position: u32) -> Self {
        Self(position)
    }

    pub(crate) fn position(self) -> u32 {
        self.0
    }
}

impl Side {
    pub(crate) fn at(position: u32) -> Self {
        Self(position)
    }

    /// The first side of an edge.
    pub(crate) fn of_edge(position: u32) -> Self {
        Self(2 * position)
    }

    pub(crate) fn position(self) -> u32 {
        self.0
    }

    pub(crate) fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Feature {
    pub(crate) const INFINITY: Self = Self(u32::MAX);

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        match self.0 & 1 {
            0 => Kind::Node(Node(self.0 >> 1)),
            _ if self == Self::INFINITY => Kind::Infinity,
            _ => Kind::Side(Side(self.0 >> 1)),
        }
    }

    /// Below 2³⁰, except for infinity.
    #[inline]
    pub(crate) fn number(self) -> u32 {
        self.0
    }

    #[inline]
    pub(crate) fn from_number(number: u32) -> Self {
        Self(number)
    }
}

impl From<Node> for Feature {
    #[inline]
    fn from(node: Node) -> Self {
        Self(node.0 << 1)
    }
}

impl From<Side> for Feature {
    #[inline]
    fn from(side: Side) -> Self {
        Self(side.0 << 1 | 1)
    }
}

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
    /// From the start of the first. It is sharp even if they are nearly parallel.
    offset: Vector<Approx>,
}

impl Crossing {
    fn new(network: &Network, segments: [[Node; 2]; 2]) -> Self {
        let lines = segments.map(|ends| network.segment(ends));
        let Vector { x, y } = crossing_place::<Double>(lines, lines[0].start());
        Self { segments, offset: Vector { x: x.approx(), y: y.approx() } }
    }
}

/// The first sites whose polygons lie in each face of the network, as many as a label can have. It is empty if there is no polygon.
#[derive(Clone, Debug, Default)]
pub(crate) struct Covers {
    pub(crate) sites: Lists,
    /// The face to the left of each side, and a face at each node.
    pub(crate) sides: Vec<u32>,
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

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    /// The first nodes, and the others.
    points: Vec<Point>,
    crossings: Vec<Crossing>,
    edges: Vec<Edge>,
    node_owners: Lists,
    edge_owners: Lists,
    /// For each node, the sides that start there.
    leaving: Lists,
    /// For each polygon its site, and for each edge the polygons that lie on just one side of it.
    polygons: Vec<u32>,
    outlines: Lists,
    /// Filled in above order 1.
    pub(crate) covers: Covers,
}

impl Network {
    /// Of the sites with their coordinates multiplied by a power of two.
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
        self.outlines.get(side.0 >> 1)
    }

    /// The points of the input are the first nodes.
    pub(crate) fn point_count(&self) -> usize {
        self.points.len()
    }

    /// The first crossing whose anchor is not before a point. They are in the order of their anchors.
    pub(crate) fn first_crossing_from(&self, point: u32) -> u32 {
        (self.points.len() + self.crossings.partition_point(|own| own.segments[0][0].0 < point))
            as u32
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
            Kind::Side(side) => self.edge_owners.get(side.0 >> 1),
            Kind::Infinity => &[],
        }
    }

    #[inline]
    pub(crate) fn leaving(&self, node: Node) -> impl ExactSizeIterator<Item = Side> + Clone {
        self.leaving.get(node.0).iter().map(|&side| Side(side))
    }

    #[inline]
    pub(crate) fn ends(&self, side: Side) -> [Node; 2] {
        let [start, end] = self.edges[side.0 as usize >> 1].ends;
        if side.0 & 1 == 0 { [start, end] } else { [end, start] }
    }

    /// An input segment that holds the side and runs the same way.
    #[inline]
    pub(crate) fn carrier(&self, side: Side) -> Segment {
        let segment = self.segment(self.edges[side.0 as usize >> 1].carrier);
        if side.0 & 1 == 0 { segment } else { segment.reversed() }
    }

    #[inline]
    fn segment(&self, [start, end]: [Node; 2]) -> Segment {
        Segment::new(self.points[start.0 as usize], self.points[end.0 as usize])
    }

    /// The node, unless it is a crossing.
    #[inline]
    pub(crate) fn point(&self, node: Node) -> Option<Point> {
        self.points.get(node.0 as usize).copied()
    }

    /// A vertex of the input at or near the node.
    #[inline]
    pub(crate) fn anchor(&self, node: Node) -> Point {
        self.point(node).unwrap_or_else(|| self.crossing(node)[0].start())
    }

    /// The node of that.
    #[inline]
    pub(crate) fn anchor_node(&self, node: Node) -> Node {
        (node.0 as usize)
            .checked_sub(self.points.len())
            .map_or(node, |own| self.crossings[own].segments[0][0])
    }

    /// The node where a side's carrier starts.
    #[inline]
    pub(crate) fn carrier_start(&self, side: Side) -> Node {
        self.edges[side.0 as usize >> 1].carrier[side.0 as usize & 1]
    }

    fn crossing(&self, node: Node) -> [Segment; 2] {
        self.crossings[node.0 as usize - self.points.len()].segments.map(|ends| self.segment(ends))
    }

    /// The vector from `origin` to the node.
    #[inline]
    pub(crate) fn place<T: Number>(&self, node: Node, origin: Point) -> Vector<T> {
        match self.point(node) {
            Some(point) => Vector::between(origin, point),
            None => {
                let Crossing { segments, offset } =
                    &self.crossings[node.0 as usize - self.points.len()];
                match [offset.x, offset.y].map(T::from_filter) {
                    [Some(x), Some(y)] => {
                        Vector::between(origin, self.points[segments[0][0].0 as usize])
                            + Vector { x, y }
                    }
                    _ => crossing_place(self.crossing(node), origin),
                }
            }
        }
    }

    #[inline]
    pub(crate) fn bounds(&self, node: Node) -> Rect {
        self.point(node).map_or_else(
            || {
                let place = self.place::<Approx>(node, Point::ORIGIN);
                // Nearly parallel segments leave the filter unsure, but the crossing is on both.
                let (unsure, carrier) = (Rect::around(place), self.crossing(node)[0].bounds());
                if unsure.size().max() < carrier.size().max() { unsure } else { carrier }
            },
            Rect::from,
        )
    }

    /// By x and then y, which is also the order along any segment.
    pub(crate) fn compare(&self, first: Node, second: Node) -> Ordering {
        if let (Some(first), Some(second)) = (self.point(first), self.point(second)) {
            return first.cmp(&second);
        }
        let origin = self.anchor(first);
        let x = sign!(T => (self.place::<T>(first, origin) - self.place(second, origin)).x);
        Ordering::from(x).then_with(|| {
            sign!(T => (self.place::<T>(first, origin) - self.place(second, origin)).y).into()
        })
    }

    /// Positive if the node is to the left of the side's line.
    #[inline]
    pub(crate) fn side_of(&self, side: Side, node: Node) -> Sign {
        let line = self.carrier(side);
        match self.point(node) {
            _ if self.ends(side).contains(&node) => Sign::Zero,
            Some(point) => orientation(line.start(), line.end(), point),
            None if self
                .crossing(node)
                .iter()
                .any(|&own| own == line || own == line.reversed()) =>
            {
                Sign::Zero
            }
            None => sign!(T => line.direction::<T>().cross(&self.place(node, line.start()))),
        }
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

    /// If two features are a side and one of its ends, those.
    #[inline]
    pub(crate) fn as_normal(&self, features: [Feature; 2]) -> Option<(Side, Node)> {
        match features.map(Feature::kind) {
            [Kind::Node(node), Kind::Side(side)] | [Kind::Side(side), Kind::Node(node)] => {
                self.ends(side).contains(&node).then_some((side, node))
            }
            _ => None,
        }
    }

    /// The side that runs straight on from one of this side's ends, in the same direction.
    #[inline]
    pub(crate) fn straight_on(&self, side: Side, at: Node) -> Option<Side> {
        let outward = if self.ends(side)[0] == at { side } else { side.twin() };
        let sides = self.leaving.get(at.0);
        let position = if sides.len() <= FEW_EDGES {
            sides
                .iter()
                .position(|&other| other != outward.0 && self.are_in_line(side, Side(other)))
        } else {
            let opposite = self.carrier(outward.twin());
            sides.binary_search_by(|&other| by_direction(self.carrier(Side(other)), opposite)).ok()
        };
        position
            .map(|own| Side(sides[own]))
            .map(|other| if outward == side { other.twin() } else { other })
    }

    /// One name for the side and the side that runs straight on, whose normals at the node coincide.
    #[inline]
    pub(crate) fn normal_name(&self, side: Side, at: Node) -> Side {
        self.straight_on(side, at).map_or(side, |other| side.min(other))
    }
}

/// The vector from `origin` to where two segments cross.
fn crossing_place<T: Number>([a, b]: [Segment; 2], origin: Point) -> Vector<T> {
    let (along, across) = (a.direction::<T>(), b.direction());
    let t = Vector::between(a.start(), b.start()).cross(&across) / along.cross(&across);
    Vector::between(origin, a.start()) + along.times(&t)
}
