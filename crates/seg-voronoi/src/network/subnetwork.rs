//! Some of a network's nodes and edges, copied into a small network of their own.
//!
//! The higher orders triangulate the features around each large region. A triangulation keeps an entry for every node
//! of its network, so working on a copy makes the cost depend on the region alone. The copy keeps the order of the
//! whole. The outline of the sites' union is such a copy too.

use super::{Covers, Crossing, Edge, Feature, Kind, Network, Node, Side};

pub(crate) struct Subnetwork {
    /// Geometry without owners. Beside the members, it has the points that define their carriers and crossings.
    pub(crate) network: Network,
    /// The nodes that were asked for, and the ends of the edges that were asked for, in order.
    pub(crate) members: Vec<Node>,
    /// For each node, that node in the whole network.
    nodes_in_whole: Vec<Node>,
    /// For each edge, its position in the whole network.
    edges_in_whole: Vec<u32>,
}

impl Subnetwork {
    /// Copies the features with these [numbers](Feature::number). A side brings its whole edge.
    pub(crate) fn new(whole: &Network, features: impl Iterator<Item = u32>) -> Self {
        // 1. List the edges and the members.
        let mut members = Vec::new();
        let mut edges_in_whole = Vec::new();
        for feature in features {
            match Feature::from_number(feature).kind() {
                Kind::Node(node) => members.push(node),
                Kind::Side(side) => edges_in_whole.push(side.edge()),
                Kind::Infinity => {}
            }
        }
        let edges_in_whole = as_set(edges_in_whole);
        let edges = || edges_in_whole.iter().map(|&edge| whole.edges[edge as usize]);
        members.extend(edges().flat_map(|edge| edge.ends));
        let members = as_set(members);

        // 2. Add the points that define them.
        let crossings = || {
            let positions =
                members.iter().filter_map(|node| (node.0 as usize).checked_sub(whole.points.len()));
            positions.map(|position| whole.crossings[position])
        };
        let mut nodes_in_whole = members.clone();
        nodes_in_whole.extend(edges().flat_map(|edge| edge.carrier));
        nodes_in_whole.extend(crossings().flat_map(|crossing| crossing.segments).flatten());
        let nodes_in_whole = as_set(nodes_in_whole);

        // 3. Copy them all, with the nodes numbered anew.
        let local = |node: Node| Node(nodes_in_whole.partition_point(|&other| other < node) as u32);
        let local_crossing = |crossing: Crossing| Crossing {
            segments: crossing.segments.map(|ends| ends.map(local)),
            ..crossing
        };
        let network = Network {
            points: nodes_in_whole.iter().map_while(|&node| whole.point(node)).collect(),
            crossings: crossings().map(local_crossing).collect(),
            edges: edges()
                .map(|edge| Edge { ends: edge.ends.map(local), carrier: edge.carrier.map(local) })
                .collect(),
            ..Network::default()
        };
        Self {
            network,
            members: members.into_iter().map(local).collect(),
            nodes_in_whole,
            edges_in_whole,
        }
    }

    /// Copies the outline of the sites' union: all but the edges and points that have polygons all around them. The copy
    /// is the network of one site with one polygon, which is that union.
    pub(crate) fn of_union(whole: &Network, covers: &Covers) -> Self {
        let covered_sides = |edge: u32| {
            let sides = [Side::of_edge(edge), Side::of_edge(edge).twin()];
            sides.into_iter().filter(|&side| !covers.of(side.into()).is_empty()).count()
        };
        let edges = (0..whole.edge_count() as u32).filter(|&edge| covered_sides(edge) < 2);
        let is_lone =
            |&node: &Node| whole.leaving(node).len() == 0 && covers.of(node.into()).is_empty();
        let lone_points = whole.nodes().into_iter().filter(is_lone).map(Feature::from);
        let features = edges.map(|edge| Side::of_edge(edge).into()).chain(lone_points);
        let mut union = Self::new(whole, features.map(Feature::number));

        let Self { network, nodes_in_whole, edges_in_whole, .. } = &mut union;
        let local = |side: Side| {
            let forward = Side::of_edge(edges_in_whole.binary_search(&side.edge()).ok()? as u32);
            Some(if side.is_forward() { forward } else { forward.twin() }.position())
        };
        for &node in nodes_in_whole.iter() {
            network.node_owners.push([0]);
            network.leaving.push(whole.leaving(node).filter_map(local));
        }
        for &edge in edges_in_whole.iter() {
            network.edge_owners.push([0]);
            network.outlines.push((covered_sides(edge) == 1).then_some(0));
        }
        network.polygons = vec![0];
        union
    }

    /// Takes the sorted numbers in the whole network of the features that were asked for. Gives, for the number of each
    /// feature of the copy, its position in that list, if it is there.
    pub(crate) fn positions(&self, features: &[u32]) -> Vec<Option<u32>> {
        let mut positions =
            vec![None; 2 * self.nodes_in_whole.len().max(2 * self.edges_in_whole.len())];
        // All three lists are sorted, so one pass over each is enough.
        let (mut local_node, mut local_edge) = (0, 0);
        for (position, &feature) in (0..).zip(features) {
            let local = match Feature::from_number(feature).kind() {
                Kind::Node(node) => {
                    while self.nodes_in_whole[local_node] < node {
                        local_node += 1;
                    }
                    Feature::from(Node(local_node as u32))
                }
                Kind::Side(side) => {
                    while self.edges_in_whole[local_edge] < side.edge() {
                        local_edge += 1;
                    }
                    let forward = Side::of_edge(local_edge as u32);
                    Feature::from(if side.is_forward() { forward } else { forward.twin() })
                }
                Kind::Infinity => continue,
            };
            positions[local.number() as usize] = Some(position);
        }
        positions
    }
}

/// Sorts a list, and drops its repeats.
fn as_set<T: Ord>(mut list: Vec<T>) -> Vec<T> {
    list.sort_unstable();
    list.dedup();
    list
}
