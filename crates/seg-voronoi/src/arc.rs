//! The diagram's vertices and edges, kept as exact recipes.
//!
//! Their coordinates involve square roots, so none is stored. A vertex is a [`Centre`], which names the features that
//! define it, and can be worked out in any kind of number. An edge is an [`Arc`], which names its two vertices and the
//! features on its two sides. Those features give the curve that it follows, which is its [`Course`](crate::course).

use seg_predicates::Point;
use seg_predicates::number::Vector;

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

/// A key that is the same for two recipes only if they give the same vertex.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum VertexName {
    /// The centre of the one circle that touches three features in this cyclic order. A node is named by itself thrice.
    Touching([Feature; 3]),
    /// The centre of the one circle that touches a side at its end, and touches a third feature.
    OnNormal { side: Side, end: Node, third: Feature },
}

impl Centre {
    /// The vertex that is a node. Its cut is never looked at.
    pub(crate) fn at(node: Node) -> Self {
        Self { frame: Frame::new(node, 0), cut: Cut::Seam(1), level: node.into() }
    }

    /// The node that this vertex is, if it was made by [`at`](Self::at).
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

    /// A node whose [anchor](Network::anchor) is this vertex's anchor.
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
        if let Some([base, right, left]) = self.as_nodes() {
            let anchor = network.anchor(base);
            let touch = network.place::<T>(base, anchor);
            let [a, b] = [right, left].map(|node| network.place::<T>(node, anchor) - touch.clone());
            // The circumcentre of 0, a and b.
            let way = (a.times(&b.norm_squared()) - b.times(&a.norm_squared())).left();
            let radius = way.times(&(T::from_f64(0.5) / a.cross(&b)));
            return [Vector::between(origin, anchor) + (touch + radius.clone()), radius];
        }
        let view = View::<T>::new(network, self.frame);
        let [touch, radius] = view.circle(self.cut, self.level);
        [Vector::between(origin, view.origin) + (touch + radius.clone()), radius]
    }

    /// The vector from `origin` to the vertex.
    #[inline]
    pub(crate) fn place<T: Number>(&self, network: &Network, origin: Point) -> Vector<T> {
        let [place, _] = self.circle(network, origin);
        place
    }

    /// The name of the vertex, which is the same in whichever frame the vertex was found. Where more than three
    /// features touch its circle, a vertex has several names, or none.
    pub(crate) fn name(&self, network: &Network) -> Option<VertexName> {
        let (base, level) = (self.frame.feature(), self.level);
        if level == base {
            return Some(VertexName::Touching([base; 3]));
        }
        match self.cut {
            Cut::Meet(a, b) if level == a || level == b => {
                let least_rotation = [base, a, b].min([a, b, base]).min([b, base, a]);
                Some(VertexName::Touching(least_rotation))
            }
            Cut::Normal(side, end) => {
                let is_touched_at_end = |feature: Feature| match feature.kind() {
                    Kind::Side(other) => {
                        network.ends(other).contains(&end)
                            && network.normal_name(other, end) == side
                    }
                    kind => kind == Kind::Node(end),
                };
                if is_touched_at_end(base) {
                    Some(VertexName::OnNormal { side, end, third: level })
                } else if is_touched_at_end(level) {
                    Some(VertexName::OnNormal { side, end, third: base })
                } else {
                    None
                }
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
    /// The positions of the vertices at its start and its end, or [`NO_VERTEX`].
    pub(crate) ends: [u32; 2],
}

impl Arc {
    pub(crate) fn reversed(self) -> Self {
        let [left, right] = self.features;
        let [start, end] = self.ends;
        Self { features: [right, left], ends: [end, start] }
    }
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
    /// Numbers the arcs' ends, which are below `count`, without gaps and in the same order. Gives the new number for
    /// each old number, which is [`NO_VERTEX`] if no arc has that end.
    pub(crate) fn renumber(&mut self, count: usize) -> Vec<u32> {
        const USED: u32 = 0;
        let mut new_numbers = vec![NO_VERTEX; count];
        for arc in &self.arcs {
            for end in arc.ends {
                if end != NO_VERTEX {
                    new_numbers[end as usize] = USED;
                }
            }
        }
        for (number, slot) in (0..).zip(new_numbers.iter_mut().filter(|slot| **slot == USED)) {
            *slot = number;
        }
        for arc in &mut self.arcs {
            arc.ends =
                arc.ends.map(|end| new_numbers.get(end as usize).copied().unwrap_or(NO_VERTEX));
        }
        new_numbers
    }
}
