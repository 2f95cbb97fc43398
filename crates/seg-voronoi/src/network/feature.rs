//! The names of a network's nodes, sides and features. Each is a number, and the network has the geometry.

use std::hint::select_unpredictable;

/// A vertex of the input, or a crossing of two of its segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(pub(super) u32);

/// An edge with a direction. As a feature it is the side on its left, without its ends.
///
/// Edge e has the sides 2e, which runs from the lesser end to the greater, and 2e + 1, which runs back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Side(pub(super) u32);

/// A node, a side, or *infinity*, the stand-in for nothing being near. The lowest bit tells sides from nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Feature(u32);

/// A [`Feature`], unpacked for matching.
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

    /// The first side of the edge at a position.
    pub(crate) fn of_edge(position: u32) -> Self {
        Self(2 * position)
    }

    pub(crate) fn position(self) -> u32 {
        self.0
    }

    /// The position of the side's edge.
    #[inline]
    pub(super) fn edge(self) -> u32 {
        self.0 >> 1
    }

    /// Whether this is the first side of its edge.
    #[inline]
    pub(super) fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }

    /// The other side of the same edge.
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

    /// The node that the feature is, if it is a node.
    #[inline]
    pub(crate) fn as_node(self) -> Option<Node> {
        (self.0 & 1 == 0).then_some(Node(self.0 >> 1))
    }

    /// Takes a side and a node in either order, and gives them as what they are.
    #[inline]
    pub(crate) fn side_and_node([first, second]: [Self; 2]) -> (Side, Node) {
        let (side, node) = select_unpredictable(first.0 & 1 == 1, (first, second), (second, first));
        (Side(side.0 >> 1), Node(node.0 >> 1))
    }

    /// The position of the node among the nodes, or of the side among the sides.
    #[inline]
    pub(crate) fn position(self) -> u32 {
        self.0 >> 1
    }

    /// The feature as a plain number, for lists. It is below 2³⁰, except for infinity.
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
