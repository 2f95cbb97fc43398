//! A robot's route of greatest clearance through a hall with furniture. It prints an SVG picture.
//!
//! The medial axis of the floor keeps as far from all obstacles as can be. Among its paths, the one whose narrowest place
//! is widest lies in a maximum spanning tree, with each edge's least radius for its weight.

use petgraph::algo::{astar, min_spanning_tree};
use petgraph::data::FromElements;
use petgraph::graph::{NodeIndex, UnGraph};
use seg_voronoi::{HalfEdge, Point, Site, Vertex, Voronoi};

/// The half-edges of the route between the two vertices of the medial axis that are nearest to two places.
fn route<'a>(diagram: &'a Voronoi<'_>, ends: [[f64; 2]; 2]) -> Option<Vec<HalfEdge<'a>>> {
    let axis = Vec::from_iter(diagram.edges().filter(|edge| edge.is_inside() && !edge.is_normal()));
    let node = |vertex: Vertex<'_>| NodeIndex::new(vertex.index());
    let mut graph = UnGraph::<(), (f64, usize)>::new_undirected();
    graph.extend_with_edges(axis.iter().enumerate().filter_map(|(position, edge)| {
        Some((node(edge.start()?), node(edge.end()?), (-edge.least_radius(), position)))
    }));
    let tree = UnGraph::<(), (f64, usize)>::from_elements(min_spanning_tree(&graph));
    let [start, goal] = ends.map(|[x, y]| {
        let gap = |vertex: &Vertex<'_>| (vertex.position()[0] - x).hypot(vertex.position()[1] - y);
        let vertices = axis.iter().flat_map(|edge| [edge.start(), edge.end()]).flatten();
        vertices.min_by(|a, b| gap(a).total_cmp(&gap(b))).map(node)
    });
    let (_, nodes) = astar(&tree, start?, |at| Some(at) == goal, |_| 1, |_| 0)?;
    let mut halves = Vec::new();
    for step in nodes.windows(2) {
        let (_, position) = tree[tree.find_edge(step[0], step[1])?];
        let edge = axis[position];
        halves.push(if node(edge.start()?) == step[0] { edge } else { edge.twin() });
    }
    Some(halves)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rings: [&[[f64; 2]]; 4] = [
        &[[0.0, 0.0], [30.0, 0.0], [30.0, 16.0], [0.0, 16.0]],
        &[[7.0, 1.0], [10.0, 1.0], [10.0, 12.0], [7.0, 12.0]],
        &[[15.0, 8.0], [19.0, 5.0], [22.0, 15.0]],
        &[[23.0, 7.0], [27.0, 7.0], [27.0, 9.0], [23.0, 9.0]],
    ];
    let floor = [Site::polygon(rings.map(|ring| ring.iter().map(|&[x, y]| Point::clamped(x, y))))];
    let diagram = Voronoi::cut_by_feature(&floor)?;
    let route = route(&diagram, [[3.0, 3.0], [27.0, 13.0]]).ok_or("there is no route")?;
    let clearance = route.iter().map(|half| half.least_radius()).fold(f64::INFINITY, f64::min);
    eprintln!("A robot of radius {clearance:.2} can pass.");

    let list = |points: &[[f64; 2]]| {
        String::from_iter(points.iter().map(|[x, y]| format!("{x:.2},{y:.2} ")))
    };
    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="-1 -1 32 18" fill="none" stroke-width="0.15">"#
    );
    for ring in rings {
        println!(r#"<polygon points="{}" stroke="black"/>"#, list(ring));
    }
    for half in route {
        println!(r#"<polyline points="{}" stroke="crimson"/>"#, list(&half.flatten(0.01)?));
    }
    println!("</svg>");
    Ok(())
}
