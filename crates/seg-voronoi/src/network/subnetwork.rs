//! Some of a network's nodes and edges, as a small network to triangulate.

use super::{Crossing, Edge, Feature, Kind, Network, Node, Side};

pub(crate) struct Part {
    /// Geometry without owners. It has the points that define the edges and crossings too.
    pub(crate) network: Network,
    /// The nodes that were asked for, and the ends of the edges, in order.
    pub(crate) members: Vec<Node>,
    /// What each node and each edge is in the whole.
    nodes: Vec<Node>,
    edges: Vec<u32>,
}

impl Part {
    /// Of the features with these numbers. It keeps the order that they have in the whole.
    pub(crate) fn new(whole: &Network, features: impl Iterator<Item = u32>) -> Self {
        let (mut members, mut edges) = (Vec::new(), Vec::new());
        for feature in features {
            match Feature::from_number(feature).kind() {
                Kind::Node(node) => members.push(node),
                Kind::Side(side) => edges.push(side.0 >> 1),
                Kind::Infinity => {}
            }
        }
        let edges = as_set(edges);
        let own_edges = || edges.iter().map(|&edge| whole.edges[edge as usize]);
        members.extend(own_edges().flat_map(|edge| edge.ends));
        let members = as_set(members);
        let own_crossings = || {
            let positions = members.iter().map(|node| node.0 as usize);
            positions.filter_map(|own| Some(whole.crossings[own.checked_sub(whole.points.len())?]))
        };
        let mut nodes = members.clone();
        nodes.extend(own_edges().flat_map(|edge| edge.carrier));
        nodes.extend(own_crossings().flat_map(|own| own.segments).flatten());
        let nodes = as_set(nodes);

        let local = |node: Node| Node(nodes.partition_point(|&own| own < node) as u32);
        let network = Network {
            points: nodes.iter().map_while(|&node| whole.point(node)).collect(),
            crossings: own_crossings()
                .map(|own| Crossing { segments: own.segments.map(|ends| ends.map(local)), ..own })
                .collect(),
            edges: own_edges()
                .map(|own| Edge { ends: own.ends.map(local), carrier: own.carrier.map(local) })
                .collect(),
            ..Network::default()
        };
        Self { network, members: members.into_iter().map(local).collect(), nodes, edges }
    }

    /// For the number of each feature of the part, its position among some sorted numbers in the whole.
    pub(crate) fn positions(&self, features: &[u32]) -> Vec<Option<u32>> {
        let mut positions = vec![None; 2 * self.nodes.len().max(2 * self.edges.len())];
        let (mut node, mut edge) = (0, 0);
        for (position, &feature) in (0..).zip(features) {
            let local = match Feature::from_number(feature).kind() {
                Kind::Node(own) => {
                    node += self.nodes[node..].iter().take_while(|&&other| other < own).count();
                    Feature::from(Node(node as u32))
                }
                Kind::Side(own) => {
                    edge +=
                        self.edges[edge..].iter().take_while(|&&other| other < own.0 >> 1).count();
                    Feature::from(Side(2 * edge as u32 + own.0 % 2))
                }
                Kind::Infinity => continue,
            };
            positions[local.number() as usize] = Some(position);
        }
        positions
    }
}

fn as_set<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
