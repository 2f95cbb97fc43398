//! The borders of the diagram of features that lie inside polygons, without the normals. They are the medial axis.
//!
//! They are read straight off the dual, so nothing outside the polygons is worked out, and no face is assembled. Each
//! triangle whose centre is covered gives a vertex, and triangles with one circle share it.
//!
//! ```text
//!       \    |    /
//!        \   |   /         Where rings touch, each corner at the node has a triangle, and so a vertex, to itself.
//!   inside\  |  /inside    The two sides of the node are not joined there, since the node is not inside.
//!    - - - - o - - - -
//! ```

use super::circle::{Circles, centre};
use super::cocircular::first_with_same_circle;
use super::cover::Faces;
use super::triangulation::{Half, Triangulation};
use super::{Dual, build_dual};
use crate::Error;
use crate::arc::{Arc, Arcs, NO_VERTEX};
use crate::network::{Covers, Network, Node, Side};
use crate::number::Vec2;
use crate::progress::Progress;

/// What lies inside the polygons of a network.
pub(crate) enum Inside {
    /// The medial axis, whose arcs have no labels. With it come the centre and the radius of each vertex, where the
    /// filter's circle has them to 12 digits.
    Axis(Arcs, Vec<Option<(Vec2, f64)>>),
    /// Some edge or point has polygons all around it, and so is no part of their outline.
    HasWalls(Covers),
}

/// Reads the inside of the diagram of some nodes and all the edges, whose ends must be among those nodes.
pub(crate) fn read_inside(
    network: &Network,
    nodes: &[Node],
    progress: Progress<'_>,
) -> Result<Inside, Error> {
    let Some(Dual { mut store, mut circles }) =
        build_dual(network, nodes, progress.part(0.0, 0.8))?
    else {
        return Ok(Inside::Axis(Arcs::default(), Vec::new()));
    };
    let dual = store.whole();
    let (covers, is_covered) = Faces::new(network, &dual).into_covers(network, None, 1, dual.len());
    if has_walls(network, nodes, &covers) {
        return Ok(Inside::HasWalls(covers));
    }
    drop(covers);
    progress.report(0.85)?;

    let is_inside = |triangle: u32| is_covered[triangle as usize];
    let mut prepared = Circles::new(network, &mut circles);
    prepared.prepare_all(&dual, is_inside);
    let vertex_of = first_with_same_circle(&dual, &prepared, is_inside);
    progress.report(0.95)?;

    let mut axis = Arcs::default();
    for triangle in (0..dual.len() as u32).filter(|&triangle| is_inside(triangle)) {
        add_borders(network, &dual, triangle, &vertex_of, &mut axis.arcs);
    }
    let numbers = axis.renumber(dual.len());
    let mut rounded = Vec::new();
    for triangle in (0..dual.len() as u32).filter(|&at| numbers[at as usize] != NO_VERTEX) {
        rounded.push(prepared.cached(triangle).if_accurate(network, dual.features(triangle)));
    }
    drop((circles, vertex_of));
    axis.vertices = store.filter_map_triangles(|triangle, features| {
        (numbers[triangle as usize] != NO_VERTEX).then(|| centre(network, features))
    });
    axis.vertices.shrink_to_fit();
    axis.arcs.shrink_to_fit();
    Ok(Inside::Axis(axis, rounded))
}

fn has_walls(network: &Network, nodes: &[Node], covers: &Covers) -> bool {
    let is_covered = |side: Side| !covers.of(side.into()).is_empty();
    let mut edges = (0..network.edge_count() as u32).map(Side::of_edge);
    let is_lone_and_covered =
        |&node: &Node| network.leaving(node).len() == 0 && !covers.of(node.into()).is_empty();
    edges.any(|side| is_covered(side) && is_covered(side.twin()))
        || nodes.iter().any(is_lone_and_covered)
}

/// Adds the borders of a triangle that have a length, and that its neighbour does not add.
fn add_borders(
    network: &Network,
    dual: &Triangulation<'_>,
    triangle: u32,
    vertex_of: &[u32],
    arcs: &mut Vec<Arc>,
) {
    let normals = network.normals(dual.features(triangle));
    for (half, is_normal) in Half::all_of(triangle).into_iter().zip(normals) {
        let border = dual.border(half);
        let ends = [border.twin.triangle(), triangle].map(|end| vertex_of[end as usize]);
        if !is_normal && half < border.twin && ends[0] != ends[1] {
            arcs.push(Arc { features: border.ends, ends });
        }
    }
}
