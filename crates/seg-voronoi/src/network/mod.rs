//! The sites, cut where they meet into nodes and edges that know their owners.
//!
//! No two features then coincide, so no two are equally near over an area, and a site is as near as
//! the nearest feature that it owns.

mod cover;
mod noding;

use seg_index::{Part, Scene, Tree};
use seg_predicates::number::{Approx, Sign, Vector};
use seg_predicates::{Point, Rect, Segment, orientation};

use crate::Error;
use crate::lists::Lists;
use crate::number::Number;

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
    pub(crate) fn at(position: u32) -> Self {
        Self(position)
    }

    pub(crate) fn position(self) -> u32 {
        self.0
    }
}

impl Side {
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

    /// Below 2³⁰, except for infinity. It is the `index` of a part of [`Network::index`].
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

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    /// The first nodes.
    points: Vec<Point>,
    /// The other nodes, each by the ends of two input segments.
    crossings: Vec<[[Node; 2]; 2]>,
    edges: Vec<Edge>,
    node_owners: Lists,
    edge_owners: Lists,
    /// For each node, the sides that start there.
    leaving: Lists,
    /// For each side and then each node without edges, the sites whose polygons lie there.
    covers: Lists,
}

impl Network {
    pub(crate) fn new(scene: &Scene<'_>) -> Result<Self, Error> {
        let mut network = noding::cut(scene)?;
        network.covers = cover::covers(&network, scene);
        Ok(network)
    }

    /// The points, if there is nothing else. Each is the node of its position.
    pub(crate) fn only_points(&self) -> Option<&[Point]> {
        self.edges.is_empty().then_some(&self.points[..])
    }

    /// A tree of the edges, each as one of its sides, and of the nodes without edges. A part's
    /// segment is the diagonal of its bounds, and its site is the only owner of all of it, if any.
    pub(crate) fn index(&self) -> Tree {
        let part = |feature: Feature, ends: [Node; 2]| {
            let bounds = self.bounds(ends[0]).union(self.bounds(ends[1]));
            let site = match ends.map(|end| self.owners(end.into())) {
                [[a], [b]] if a == b => *a,
                _ => u32::MAX,
            };
            Part { segment: Segment::new(bounds.min(), bounds.max()), site, index: feature.0 }
        };
        let edges =
            (0..).zip(&self.edges).map(|(index, edge)| part(Side(2 * index).into(), edge.ends));
        let alone =
            (0..self.points.len() as u32).map(Node).filter(|&node| self.leaving(node).len() == 0);
        let mut parts = Vec::with_capacity(self.edges.len() + alone.clone().count());
        parts.extend(edges.chain(alone.map(|node| part(node.into(), [node; 2]))));
        Tree::new(parts)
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

    /// The sites whose polygons lie just left of a side, or around a node without edges, in order.
    pub(crate) fn cover(&self, feature: Feature) -> &[u32] {
        match feature.kind() {
            Kind::Node(node) => self.covers.get(2 * self.edges.len() as u32 + node.0),
            Kind::Side(side) => self.covers.get(side.0),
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

    fn crossing(&self, node: Node) -> [Segment; 2] {
        self.crossings[node.0 as usize - self.points.len()].map(|ends| self.segment(ends))
    }

    /// The vector from `origin` to the node.
    #[inline]
    pub(crate) fn place<T: Number>(&self, node: Node, origin: Point) -> Vector<T> {
        match self.point(node) {
            Some(point) => Vector::between(origin, point),
            None => crossing_place(self.crossing(node), origin),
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

    /// Positive if the node is to the left of the side's line.
    #[inline]
    pub(crate) fn side_of(&self, side: Side, node: Node) -> Sign {
        let line = self.carrier(side);
        match self.point(node) {
            _ if self.ends(side).contains(&node) => Sign::Zero,
            Some(point) => orientation(line.start(), line.end(), point),
            None => sign!(T => line.direction::<T>().cross(&self.place(node, line.start()))),
        }
    }

    /// The side that runs straight on from one of this side's ends, in the same direction.
    #[inline]
    pub(crate) fn straight_on(&self, side: Side, at: Node) -> Option<Side> {
        if self.leaving(at).len() == 1 {
            return None;
        }
        let outward = if self.ends(side)[0] == at { side } else { side.twin() };
        let is_in_line = |&other: &Side| {
            other != outward && self.side_of(side, self.ends(other)[1]) == Sign::Zero
        };
        self.leaving(at)
            .find(is_in_line)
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
