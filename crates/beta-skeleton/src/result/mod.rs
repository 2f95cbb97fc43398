//! What a computation gives: edges with their witnesses, and the graph that holds them.

pub(crate) mod edge;
pub(crate) mod graph;
pub(crate) mod sets;
pub(crate) mod sort;
