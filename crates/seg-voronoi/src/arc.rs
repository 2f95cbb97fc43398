//! The exact geometry of the diagram's vertices and edges.

use seg_predicates::Point;
use seg_predicates::number::{Sign, Vector};

use crate::frame::{Cut, Frame, View};
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::Number;

/// Stands for the end of an arc that has none.
pub(crate) const NO_VERTEX: u32 = u32::MAX;

/// A vertex: the centre of the circle of a frame, at a cut, that reaches a feature. If that is the
/// frame's own node, the vertex is the node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Centre {
    pub(crate) frame: Frame,
    pub(crate) cut: Cut,
    pub(crate) level: Feature,
}

impl Centre {
    pub(crate) fn at(node: Node) -> Self {
        Self { frame: Frame::new(node, 0), cut: Cut::Seam(1), level: node.into() }
    }

    pub(crate) fn as_node(&self) -> Option<Node> {
        match self.level.kind() {
            Kind::Node(node) if self.level == self.frame.feature() => Some(node),
            _ => None,
        }
    }

    /// The three nodes that the circle passes through, if those define it. Then the frame's turns do not matter.
    #[inline]
    fn as_nodes(&self) -> Option<[Node; 3]> {
        let Cut::Meet(left, right) = self.cut else { return None };
        match [self.frame.feature(), right, left].map(Feature::kind) {
            [Kind::Node(a), Kind::Node(b), Kind::Node(c)]
                if [left, right].contains(&self.level) =>
            {
                Some([a, b, c])
            }
            _ => None,
        }
    }

    /// A vertex of the input that the circle touches or comes near.
    pub(crate) fn anchor(&self, network: &Network) -> Point {
        network.anchor(self.anchor_node(network))
    }

    /// A node that has the same anchor.
    #[inline]
    pub(crate) fn anchor_node(&self, network: &Network) -> Node {
        match self.frame.feature().kind() {
            Kind::Side(side) => network.carrier_start(side),
            Kind::Node(node) => node,
            Kind::Infinity => unreachable!("no circle touches infinity"),
        }
    }

    /// The vector from `origin` to the vertex, and a vector as long as its radius.
    #[inline]
    pub(crate) fn circle<T: Number>(&self, network: &Network, origin: Point) -> [Vector<T>; 2] {
        if let Some(node) = self.as_node() {
            return [network.place(node, origin), Vector::zero()];
        }
        if let Some([own, right, left]) = self.as_nodes() {
            let anchor = network.anchor(own);
            let touch = network.place::<T>(own, anchor);
            let [a, b] = [right, left].map(|node| network.place::<T>(node, anchor) - touch.clone());
            let way = (a.times(&b.norm_squared()) - b.times(&a.norm_squared())).left();
            let radius = way.times(&(T::from_f64(0.5) / a.cross(&b)));
            return [Vector::between(origin, anchor) + (touch + radius.clone()), radius];
        }
        let view = View::<T>::new(network, self.frame);
        let [touch, radius] = view.circle(self.cut, self.level);
        [Vector::between(origin, view.origin) + (touch + radius.clone()), radius]
    }

    #[inline]
    pub(crate) fn place<T: Number>(&self, network: &Network, origin: Point) -> Vector<T> {
        let [place, _] = self.circle(network, origin);
        place
    }

    /// Three features that name the vertex, in whichever frame it was found. Where more than three
    /// touch its circle, a vertex has several names, or none.
    pub(crate) fn name(&self, network: &Network) -> Option<(bool, [Feature; 3])> {
        let (own, level) = (self.frame.feature(), self.level);
        match self.cut {
            _ if level == own => Some((false, [own; 3])),
            // One circle touches three features in a given cyclic order.
            Cut::Meet(a, b) if level == a || level == b => {
                Some((false, [own, a, b].min([a, b, own]).min([b, own, a])))
            }
            // One circle touches a side at its end, and a third feature.
            Cut::Normal(side, end) => {
                let is_there = |feature: Feature| match feature.kind() {
                    Kind::Side(other) => {
                        network.ends(other).contains(&end)
                            && network.normal_name(other, end) == side
                    }
                    kind => kind == Kind::Node(end),
                };
                let third =
                    if is_there(own) { Some(level) } else { is_there(level).then_some(own) };
                third.map(|third| (true, [side.into(), end.into(), third]))
            }
            _ => None,
        }
    }
}

/// An edge of the diagram, with a direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    /// The feature that decides the face on its left, and on its right.
    pub(crate) features: [Feature; 2],
    /// The positions of its vertices.
    pub(crate) ends: [u32; 2],
}

/// The arcs of a diagram, not yet linked.
#[derive(Default)]
pub(crate) struct Arcs {
    pub(crate) vertices: Vec<Centre>,
    pub(crate) arcs: Vec<Arc>,
    /// For each arc, the label on its left and then the label on its right.
    pub(crate) labels: Vec<u32>,
}

impl Arcs {
    /// Numbers the arcs' ends, which are below `count`, without gaps. Gives the new number for each old one,
    /// which is [`NO_VERTEX`] if no arc has it.
    pub(crate) fn renumber(&mut self, count: usize) -> Vec<u32> {
        let mut names = vec![NO_VERTEX; count];
        let ends = self.arcs.iter().flat_map(|arc| arc.ends);
        ends.filter(|&end| end != NO_VERTEX).for_each(|end| names[end as usize] = 0);
        (0..).zip(names.iter_mut().filter(|name| **name == 0)).for_each(|(new, name)| *name = new);
        let renamed = |end: u32| names.get(end as usize).copied().unwrap_or(NO_VERTEX);
        self.arcs.iter_mut().for_each(|arc| arc.ends = arc.ends.map(renamed));
        names
    }
}

/// The curve that an arc follows.
#[derive(Clone, Copy)]
pub(crate) enum Course {
    /// Halfway between a node on the left and one on the right.
    Nodes(Node, Node),
    /// Halfway between a side on the left and one on the right.
    Sides(Side, Side),
    /// Outside a node, halfway between the normals of its side on the left and its side on the right.
    Wedge { node: Node, left: Side, right: Side },
    /// Around a node that is on the left if `turns_left`.
    Parabola { focus: Node, directrix: Side, turns_left: bool },
    /// Along a side's normal at its end, away from the side if `is_outward`.
    Normal { side: Side, end: Node, is_outward: bool },
    /// Along the outline of a polygon.
    Along(Side),
}

impl Arc {
    pub(crate) fn reversed(self) -> Self {
        let ([left, right], [start, end]) = (self.features, self.ends);
        Self { features: [right, left], ends: [end, start] }
    }

    pub(crate) fn course(&self, network: &Network) -> Course {
        let mixed = |node: Node, side: Side, node_is_left: bool| match network.ends(side) {
            [start, end] if node == start || node == end => {
                Course::Normal { side, end: node, is_outward: node_is_left == (node == start) }
            }
            _ => Course::Parabola { focus: node, directrix: side, turns_left: node_is_left },
        };
        match self.features.map(Feature::kind) {
            [Kind::Node(left), Kind::Node(right)] => Course::Nodes(left, right),
            [Kind::Side(left), Kind::Side(right)] if left == right.twin() => Course::Along(left),
            [Kind::Side(left), Kind::Side(right)] => {
                // Two sides that face away from each other at a node meet only in its wedge.
                let is_wedge = |into: Side, onward: Side| {
                    network.ends(into)[1] == network.ends(onward)[0]
                        && network.turn(into, onward) == Sign::Negative
                };
                match [(left, right), (right, left)]
                    .into_iter()
                    .find(|&(into, onward)| is_wedge(into, onward))
                {
                    Some((into, _)) => Course::Wedge { node: network.ends(into)[1], left, right },
                    None => Course::Sides(left, right),
                }
            }
            [Kind::Node(node), Kind::Side(side)] => mixed(node, side, true),
            [Kind::Side(side), Kind::Node(node)] => mixed(node, side, false),
            _ => unreachable!("no arc borders on infinity"),
        }
    }
}

impl Course {
    /// A vertex of the input nearby.
    pub(crate) fn anchor(self, network: &Network) -> Point {
        match self {
            Self::Nodes(node, _)
            | Self::Parabola { focus: node, .. }
            | Self::Normal { end: node, .. }
            | Self::Wedge { node, .. } => network.anchor(node),
            Self::Sides(side, _) | Self::Along(side) => network.carrier(side).start(),
        }
    }

    /// A vector to the left at a place on the curve, which is seen from the anchor. Only a parabola
    /// asks for the place.
    pub(crate) fn leftward<T: Number>(
        self,
        network: &Network,
        place: impl FnOnce() -> Vector<T>,
    ) -> Vector<T> {
        let (origin, direction) =
            (self.anchor(network), |side| network.carrier(side).direction::<T>());
        let flipped = |vector: Vector<T>, keep: bool| if keep { vector } else { -vector };
        match self {
            Self::Nodes(left, right) => {
                network.place::<T>(left, origin) - network.place(right, origin)
            }
            Self::Sides(left, right) => {
                let [a, b] = [left, right].map(direction);
                (b.times(&a.norm_squared().sqrt()) - a.times(&b.norm_squared().sqrt())).left()
            }
            Self::Parabola { focus, directrix, turns_left } => {
                let (along, place) = (direction(directrix), place());
                let height = along.cross(
                    &(place.clone() - Vector::between(origin, network.carrier(directrix).start())),
                );
                let inward = along.left().times(&height)
                    - (place - network.place(focus, origin)).times(&along.norm_squared());
                flipped(inward, turns_left)
            }
            Self::Normal { side, is_outward, .. } => flipped(direction(side), !is_outward),
            // In a wedge, each side has the places that are further from its line.
            Self::Wedge { left, right, .. } => {
                Self::Sides(right, left).leftward(network, Vector::<T>::zero)
            }
            Self::Along(side) => direction(side).left(),
        }
    }

    /// A polynomial of degree at most two in a place, seen from the anchor, that is zero on the curve
    /// and positive to its left.
    pub(crate) fn leftness<T: Number>(self, network: &Network, place: Vector<T>) -> T {
        let origin = self.anchor(network);
        let from = |node| place.clone() - network.place(node, origin);
        // The distance from a side's line, times the carrier's length, and the squared length.
        let height = |side| {
            let (line, along) = (network.carrier(side), network.carrier(side).direction::<T>());
            (
                along.cross(&(place.clone() - Vector::between(origin, line.start()))),
                along.norm_squared(),
            )
        };
        match self {
            Self::Nodes(left, right) => from(right).norm_squared() - from(left).norm_squared(),
            Self::Sides(left, right) => {
                let ((a, b), (c, d)) = (height(left), height(right));
                c * b.sqrt() - a * d.sqrt()
            }
            Self::Parabola { focus, directrix, turns_left } => {
                let (height, length) = height(directrix);
                let inside = height.squared() - from(focus).norm_squared() * length;
                if turns_left { inside } else { -inside }
            }
            Self::Normal { end, .. } | Self::Wedge { node: end, .. } => {
                self.leftward(network, Vector::<T>::zero).dot(&from(end))
            }
            Self::Along(side) => height(side).0,
        }
    }

    /// The coefficients of 1, x and x² in the [`leftness`](Self::leftness) at a height y. Both are seen from the anchor.
    pub(crate) fn leftness_along_x<T: Number>(self, network: &Network, y: T) -> [T; 3] {
        let place = Vector { x: T::from_f64(0.0), y };
        let (value, slope) =
            (self.leftness(network, place.clone()), self.leftward(network, || place).x);
        // For two nodes and for a parabola, `leftward` is half the gradient.
        match self {
            Self::Nodes(..) => [value, slope.doubled(), T::from_f64(0.0)],
            Self::Parabola { directrix, turns_left, .. } => {
                let bend = network.carrier(directrix).direction::<T>().x.squared();
                [value, slope.doubled(), if turns_left { -bend } else { bend }]
            }
            _ => [value, slope, T::from_f64(0.0)],
        }
    }

    /// For a course that can be unbounded, its point nearest to its features, seen from `origin`.
    pub(crate) fn base<T: Number>(self, network: &Network, origin: Point) -> Option<Vector<T>> {
        match self {
            Self::Nodes(a, b) => Some(
                (network.place::<T>(a, origin) + network.place(b, origin)).times(&T::from_f64(0.5)),
            ),
            Self::Normal { end, .. } | Self::Wedge { node: end, .. } => {
                Some(network.place(end, origin))
            }
            _ => None,
        }
    }

    /// The signs of the direction of a straight course.
    pub(crate) fn heading(self, network: &Network) -> [Sign; 2] {
        [
            sign!(T => self.leftward(network, Vector::<T>::zero).y),
            -sign!(T => self.leftward(network, Vector::<T>::zero).x),
        ]
    }
}

/// A parabola's focal distance, and how far along the directrix a place is from the focus, both
/// times the length of the directrix's carrier. The place is seen from the focus's anchor.
pub(crate) fn parabola_measures<T: Number>(
    network: &Network,
    focus: Node,
    directrix: Side,
    place: Vector<T>,
) -> [T; 2] {
    let (line, along) = (network.carrier(directrix), network.carrier(directrix).direction::<T>());
    [
        along.cross(&network.place(focus, line.start())),
        along.dot(&(place - network.place(focus, network.anchor(focus)))),
    ]
}
