//! How the circle of a finite triangle touches the triangle's three features. That chooses the formula for the circle.
//!
//! An empty circle that touches both a side and an end of the side touches the side at that end. The border between
//! those two features is a *normal*. No finite circle touches a side at both its ends, so a triangle with two normals
//! has two sides that end at its one node.
//!
//! ```text
//!           . - .                    . - .  third
//!         o       o                :       o                  `.
//!          ` . . ´                  ` . . ´                     `.
//!     ========+========                o==========                o==========
//!
//!           apart                   at an end                  in a corner
//! ```

use crate::network::{Feature, Network, Node, Side};

/// The three ways in which a circle can touch three features.
pub(super) enum Contact {
    /// At three different places.
    Apart,
    /// At the end of a side, which counts for both the side and the end, and at a third feature.
    AtEnd { side: Side, end: Node, third: Feature },
    /// At the common end of two sides, where there is room only for a circle of radius zero.
    Corner(Node),
}

impl Contact {
    /// The contact of the circle that touches three features in counter-clockwise order.
    #[inline(always)]
    pub(super) fn of(network: &Network, features @ [a, b, c]: [Feature; 3]) -> Self {
        let normals = network.normals(features);
        if normals == [false; 3] {
            return Self::Apart;
        }
        // Which half is the first normal is not predictable, so a table stands in for a branch.
        let first = usize::from(!normals[0]) + usize::from(!normals[0] & !normals[1]);
        let corners = [a, b, c, a, b];
        let (side, end) = Feature::side_and_node([corners[first], corners[first + 1]]);
        if u8::from(normals[0]) + u8::from(normals[1]) + u8::from(normals[2]) > 1 {
            Self::Corner(end)
        } else {
            Self::AtEnd { side, end, third: corners[first + 2] }
        }
    }
}
