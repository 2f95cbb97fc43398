//! Cutting segments where they meet, exactly.

use std::cmp::Ordering;

use rayon::prelude::*;
use seg_index::Scene;
use seg_predicates::number::{Sign, Vector};
use seg_predicates::{Point, Segment, orientation};

use super::{Edge, Network, Node, crossing_place};
use crate::Error;
use crate::lists::Lists;
use crate::number::Number;

/// Features and frames keep four bits of an edge's number for themselves.
const MOST: usize = 1 << 28;

/// A point of the input, or the crossing of two segments.
#[derive(Clone, Copy)]
enum Place {
    Point(Point),
    Crossing([Segment; 2]),
}

impl Place {
    /// By x and then y, which is also the order along any segment.
    fn compare(self, other: Self) -> Ordering {
        let origin = match (self, other) {
            (Self::Point(a), Self::Point(b)) => return a.cmp(&b),
            (Self::Crossing([first, _]), _) | (_, Self::Crossing([first, _])) => first.start(),
        };
        let x = sign!(T => (self.seen_from::<T>(origin) - other.seen_from(origin)).x);
        Ordering::from(x).then_with(|| {
            sign!(T => (self.seen_from::<T>(origin) - other.seen_from(origin)).y).into()
        })
    }

    fn seen_from<T: Number>(self, origin: Point) -> Vector<T> {
        match self {
            Self::Point(point) => Vector::between(origin, point),
            Self::Crossing(segments) => crossing_place(segments, origin),
        }
    }
}

/// What another segment does to a segment, away from its ends.
enum Meeting {
    Touches(Node),
    Crosses(u32),
}

/// The network without its covers. Nearby nodes and edges get nearby numbers.
pub(super) fn cut(scene: &Scene<'_>) -> Result<Network, Error> {
    let parts = scene.all().parts();
    if parts.len() >= MOST / 2 {
        return Err(Error::TooLarge);
    }
    // What lasts is reserved before what is temporary, so that the allocator can give the latter back.
    let mut network = Network {
        points: Vec::with_capacity(2 * parts.len()),
        edges: Vec::with_capacity(parts.len()),
        edge_owners: Lists::with_capacity(parts.len()),
        ..Network::default()
    };
    let (ends, sorted_nodes) = number_points(scene, &mut network.points);

    let (mut cuts, mut crossings) = (Vec::new(), Vec::new());
    for (part, meeting) in meetings(scene, &ends) {
        match meeting {
            Meeting::Touches(node) => cuts.push((part, node)),
            Meeting::Crosses(other) => crossings.push([part, other]),
        }
    }
    let place = |pair: &[u32; 2]| Place::Crossing(pair.map(|part| parts[part as usize].segment));
    crossings.par_sort_by(|a, b| place(a).compare(place(b)));
    for equal in crossings.chunk_by(|a, b| place(a).compare(place(b)).is_eq()) {
        let point_at =
            |node: &Node| Place::Point(network.points[node.0 as usize]).compare(place(&equal[0]));
        // Where a vertex of the input lies on the crossing, it has cut the segments already.
        if sorted_nodes.binary_search_by(point_at).is_err() {
            let node = Node((network.points.len() + network.crossings.len()) as u32);
            network.crossings.push(equal[0].map(|part| ends[part as usize]));
            cuts.extend(equal.as_flattened().iter().map(|&part| (part, node)));
        }
    }
    if cuts.len() >= MOST / 2 {
        return Err(Error::TooLarge);
    }
    cuts.par_sort_unstable();
    cuts.dedup();
    let place = |node| {
        network.point(node).map_or_else(|| Place::Crossing(network.crossing(node)), Place::Point)
    };
    cuts.par_sort_by(|a, b| a.0.cmp(&b.0).then_with(|| place(a.1).compare(place(b.1))));

    let most = parts.len() + cuts.len();
    let (mut pieces, mut owners) =
        (Vec::with_capacity(most), Vec::with_capacity(most + parts.len()));
    let mut cuts = cuts.into_iter().peekable();
    for ((index, part), &carrier @ [start, end]) in (0..).zip(parts).zip(&ends) {
        let inner =
            std::iter::from_fn(|| cuts.next_if(|&(own, _)| own == index)).map(|(_, node)| node);
        let mut last = start;
        owners.push((start.0, part.site));
        for node in inner.chain((start != end).then_some(end)) {
            pieces.push(([std::mem::replace(&mut last, node), node], part.site, carrier));
            owners.push((node.0, part.site));
        }
    }
    join(&mut network, pieces, owners);
    Ok(network)
}

/// Lists the distinct points. Gives each part's ends, the lesser first, and the points' nodes in order.
fn number_points(scene: &Scene<'_>, points: &mut Vec<Point>) -> (Vec<[Node; 2]>, Vec<Node>) {
    let sorted_ends =
        |segment: Segment| [segment.start().min(segment.end()), segment.start().max(segment.end())];
    let all = || scene.all().parts().iter().flat_map(|part| sorted_ends(part.segment));
    let mut sorted: Vec<(Point, u32)> = all().zip(0..).collect();
    sorted.par_sort_unstable();
    // Each end first learns the first end at its point, and then that one's node.
    let mut nodes = vec![Node(0); sorted.len()];
    for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
        equal.iter().for_each(|&(_, end)| nodes[end as usize] = Node(equal[0].1));
    }
    for (end, point) in all().enumerate() {
        let first = nodes[end].0 as usize;
        nodes[end] = if first == end { Node(points.len() as u32) } else { nodes[first] };
        points.extend((first == end).then_some(point));
    }
    sorted.dedup_by_key(|&mut (point, _)| point);
    let in_order = sorted.iter().map(|&(_, end)| nodes[end as usize]).collect();
    (nodes.as_chunks().0.to_vec(), in_order)
}

/// For each part, the nodes strictly inside it and the parts that cross it, each crossing once.
fn meetings(scene: &Scene<'_>, ends: &[[Node; 2]]) -> Vec<(u32, Meeting)> {
    let parts = scene.all().parts();
    let found = scene.all().fold_close_pairs(|found: &mut Vec<(u32, Meeting)>, [first, second]| {
        let mut straddles = |own: usize, other: usize| {
            let (line, segment) = (parts[own].segment, parts[other].segment);
            let points = [segment.start().min(segment.end()), segment.start().max(segment.end())];
            let sides = [0, 1].map(|end| {
                let (node, point) = (ends[other][end], points[end]);
                if ends[own].contains(&node) {
                    return Sign::Zero;
                }
                let side = orientation(line.start(), line.end(), point);
                if side == Sign::Zero && line.bounds().meets(point.into()) {
                    found.push((own as u32, Meeting::Touches(node)));
                }
                side
            });
            sides[0] * sides[1] == Sign::Negative
        };
        if straddles(first, second) & straddles(second, first) {
            found.push((first as u32, Meeting::Crosses(second as u32)));
        }
    });
    found.into_iter().flatten().collect()
}

/// Makes one edge of the pieces that coincide, and lists the owners.
fn join(
    network: &mut Network,
    mut pieces: Vec<([Node; 2], u32, [Node; 2])>,
    mut owners: Vec<(u32, u32)>,
) {
    let node_count = network.points.len() + network.crossings.len();
    owners.par_sort_unstable();
    owners.dedup();
    network.node_owners = Lists::grouped(node_count, owners.iter().copied());
    pieces.par_sort_unstable();
    pieces.dedup_by_key(|&mut (ends, site, _)| (ends, site));
    for equal in pieces.chunk_by(|a, b| a.0 == b.0) {
        network.edges.push(Edge { ends: equal[0].0, carrier: equal[0].2 });
        network.edge_owners.push(equal.iter().map(|&(_, site, _)| site));
    }
    let starts = network.edges.iter().flat_map(|edge| edge.ends).map(|node| node.0);
    network.leaving = Lists::grouped(node_count, starts.zip(0..));
}
