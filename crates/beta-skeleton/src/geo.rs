//! Conversions of results to [`geo_types`].

use geo_types::{Line, LineString, MultiLineString};

use crate::{Edge, Graph, Witness};

/// The line from the generator on the source to the generator on the target. For a contact it has no length.
impl From<Witness> for Line {
    fn from(witness: Witness) -> Self {
        let [start, end] = witness.points();
        Self::new(start, end)
    }
}

/// The line of the edge's witness.
impl From<&Edge> for Line {
    fn from(edge: &Edge) -> Self {
        edge.witness().into()
    }
}

/// The line of each edge's witness, in the order of the edges.
impl From<&Graph> for MultiLineString {
    fn from(graph: &Graph) -> Self {
        Self::new(graph.edges().iter().map(|edge| LineString::from(Line::from(edge))).collect())
    }
}
