//! Builds the network by cutting the segments where they meet, exactly. In GIS this is called noding.
//!
//! ```text
//!          |              |            o=====o=====o=====o
//!     -----+-----    -----o-----
//!          |                           Where segments overlap, the ends of each cut the other.
//!      a crossing      a touch         The pieces that coincide become one edge.
//! ```
//!
//! 1. Find the [distinct](super::distinct) points and segments.
//! 2. Among the [pairs](crate::pairs) that may meet, find each end that lies inside another segment, and each two
//!    segments that cross. Four orientation tests decide that for a pair.
//! 3. Make one node for each place where any pairs cross, unless a vertex of the input is there.
//! 4. Sort the cuts along each segment, and take the pieces between them.
//! 5. Make one edge of the pieces that have the same ends, and give it the owners of them all.
//!
//! No crossing is ever rounded, so the pieces stay on their segments, and cutting makes no new crossings.

use std::cmp::Ordering;

use rayon::prelude::*;
use seg_index::Tree;
use seg_predicates::number::Sign;
use seg_predicates::{Site, orientation};

use super::distinct::{Distinct, sort_key};
use super::{Crossing, Edge, MOST_UNSORTED_EDGES, Network, Node, Side};
use crate::lists::Lists;
use crate::number::by_direction;
use crate::pairs::close_pairs_in;
use crate::progress::Progress;
use crate::{Error, parallel};

/// There must be fewer edges than this. A side, a feature and a frame together add four bits to an edge's number. Half
/// of the edges may come from the segments, and half from the cuts.
const MOST_EDGES: usize = 1 << 28;

/// A node that lies strictly inside a segment. A segment is named by its position among the distinct segments.
#[derive(Clone, Copy, PartialEq)]
struct Split {
    segment: u32,
    node: Node,
}

/// How two segments meet away from a common end.
enum Meeting {
    /// An end of one lies inside the other.
    Touches(Split),
    /// They cross at a point inside both. The earlier segment is first.
    Crosses([u32; 2]),
}

/// The part of a segment between two successive nodes on it.
#[derive(Clone, Copy)]
struct Piece {
    ends: [Node; 2],
    segment: u32,
}

/// Builds the network of some sites, without its covers.
pub(super) fn cut(
    sites: &[Site],
    scale: f64,
    max_crossings: usize,
    progress: Progress<'_>,
) -> Result<Network, Error> {
    if sites.iter().map(|site| site.segments().len()).sum::<usize>().max(sites.len())
        >= MOST_EDGES / 2
    {
        return Err(Error::TooLarge);
    }
    progress.report(0.0)?;

    // Step 1.
    let mut distinct = Distinct::new(sites, scale);
    let mut network = Network {
        points: std::mem::take(&mut distinct.points),
        polygons: std::mem::take(&mut distinct.polygons),
        ..Network::default()
    };

    // Step 2.
    let mut splits = Vec::new();
    let mut crossing_pairs = Vec::new();
    for meeting in meetings(&network, &distinct.segments, max_crossings, progress.part(0.4, 0.8))? {
        match meeting {
            Meeting::Touches(split) => splits.push(split),
            Meeting::Crosses(pair) => crossing_pairs.push(pair),
        }
    }
    progress.report_crossings(splits.len() + crossing_pairs.len());
    if splits.len() + 2 * crossing_pairs.len() >= MOST_EDGES / 2 {
        return Err(Error::TooLarge);
    }

    // Step 3.
    add_crossings(&mut network, &distinct, crossing_pairs, &mut splits);
    progress.report(0.9)?;

    // Step 4. Each segment runs from its lesser end, so the order of coordinates is the order along it.
    splits.par_sort_unstable_by(|a, b| {
        let along = || if a == b { Ordering::Equal } else { network.compare(a.node, b.node) };
        a.segment.cmp(&b.segment).then_with(along).then(a.node.cmp(&b.node))
    });
    splits.dedup();
    let pieces = cut_into_pieces(&distinct, &splits);

    // Step 5.
    add_edges(&mut network, &distinct, pieces);
    (network.node_owners, network.leaving) = rayon::join(
        || owners_of_nodes(network.node_count(), &distinct, &splits),
        || sides_leaving_each_node(&network),
    );
    Ok(network)
}

/// Finds all the ways in which the segments meet away from common ends.
fn meetings(
    network: &Network,
    segments: &[[Node; 2]],
    limit: usize,
    progress: Progress<'_>,
) -> Result<Vec<Meeting>, Error> {
    // The sides of the line of `segment` that the ends of `other` are on. It notes those ends that lie inside
    // `segment`.
    let test_ends = |segment: u32, other: u32, found: &mut Vec<Meeting>| {
        let [start, end] = segments[segment as usize];
        let line = network.segment([start, end]);
        let mut sides = [Sign::Zero; 2];
        for (side, node) in sides.iter_mut().zip(segments[other as usize]) {
            if node != start && node != end {
                let point = network.anchor(node);
                *side = orientation(line.start(), line.end(), point);
                if *side == Sign::Zero && line.bounds().meets(point.into()) {
                    found.push(Meeting::Touches(Split { segment, node }));
                }
            }
        }
        sides
    };
    // The segments are in the order of their lesser ends, which is a spatial order.
    close_pairs_in(
        &Tree::of_ordered_segments(segments.iter().map(|&ends| network.segment(ends))),
        limit,
        progress,
        |found, [first, second]| {
            // Most pairs have one segment wholly beside the line of the other, but for a common end.
            let [a, b] = test_ends(first, second, found);
            let [start, end] = segments[second as usize];
            let is_common = |node: Node| segments[first as usize].contains(&node);
            let are_apart = match [a, b] {
                [Sign::Zero, Sign::Zero] => false,
                [Sign::Zero, _] => is_common(start),
                [_, Sign::Zero] => is_common(end),
                _ => a == b,
            };
            if !are_apart {
                let [c, d] = test_ends(second, first, found);
                if a * b == Sign::Negative && c * d == Sign::Negative {
                    found.push(Meeting::Crosses([first.min(second), first.max(second)]));
                }
            }
            Ok(())
        },
    )
}

/// Makes a node of each place where some pairs of segments cross, and splits those segments there.
fn add_crossings(
    network: &mut Network,
    distinct: &Distinct,
    mut pairs: Vec<[u32; 2]>,
    splits: &mut Vec<Split>,
) {
    // At first each pair has a node to itself, so that the network can compare their places.
    pairs.par_sort_unstable();
    let crossing = |pair: usize| {
        Crossing::new(network, pairs[pair].map(|segment| distinct.segments[segment as usize]))
    };
    network.crossings = parallel::map(pairs.len(), crossing);
    let node = |crossing: u32| Node(network.points.len() as u32 + crossing);
    let mut by_place: Vec<u32> = (0..pairs.len() as u32).collect();
    parallel::sort_by(&mut by_place, &|a, b| network.compare(node(a), node(b)));

    // Group the pairs that cross at one place. A vertex of the input at that place has split their segments already.
    let is_at_vertex = |pair: u32| {
        distinct.sorted.binary_search_by(|&point| network.compare(point, node(pair))).is_ok()
    };
    let are_at_one_place = |a: u32, b: u32| network.compare(node(a), node(b)).is_eq();
    let mut groups = parallel::flat_map(by_place.len(), |first| {
        let pair = by_place[first];
        let begins_group = first == 0 || !are_at_one_place(by_place[first - 1], pair);
        if !begins_group || is_at_vertex(pair) {
            return None;
        }
        let others = by_place[first + 1..]
            .iter()
            .take_while(|&&other| are_at_one_place(pair, other))
            .count();
        Some(&by_place[first..=first + others])
    });

    // Each group keeps the node of its first pair. Sorting by that pair keeps the nodes in the order of their anchors.
    groups.sort_unstable_by_key(|group| group[0]);
    for (position, &group) in (0..).zip(&groups) {
        for &pair in group {
            splits.extend(
                pairs[pair as usize].map(|segment| Split { segment, node: node(position) }),
            );
        }
    }
    network.crossings = groups.iter().map(|group| network.crossings[group[0] as usize]).collect();
}

/// Cuts each segment at its splits, which are in order.
fn cut_into_pieces(distinct: &Distinct, splits: &[Split]) -> Vec<Piece> {
    let mut pieces = Vec::with_capacity(distinct.segments.len() + splits.len());
    let mut splits = splits.iter().peekable();
    for (segment, &[mut start, end]) in (0..).zip(&distinct.segments) {
        while let Some(split) = splits.next_if(|split| split.segment == segment) {
            pieces.push(Piece { ends: [start, split.node], segment });
            start = split.node;
        }
        if start != end {
            pieces.push(Piece { ends: [start, end], segment });
        }
    }
    pieces
}

/// For each node, the sites of the segments that end there or are split there.
fn owners_of_nodes(node_count: usize, distinct: &Distinct, splits: &[Split]) -> Lists {
    let mut nodes_and_owners = Vec::with_capacity(2 * distinct.segments.len() + splits.len());
    for (segment, &[start, end]) in (0..).zip(&distinct.segments) {
        for &site in distinct.owners.get(segment) {
            nodes_and_owners.extend([(start.0, site), (end.0, site)]);
        }
    }
    for &Split { segment, node } in splits {
        nodes_and_owners.extend(distinct.owners.get(segment).iter().map(|&site| (node.0, site)));
    }
    Lists::grouped(node_count, nodes_and_owners.iter().copied()).into_sets()
}

/// Makes one edge of each set of pieces that coincide, with the owners and the outlines of them all.
fn add_edges(network: &mut Network, distinct: &Distinct, mut pieces: Vec<Piece>) {
    parallel::sort_unstable_by_key(&mut pieces, |&Piece { ends, segment }| {
        sort_key([ends[0].0, ends[1].0, segment])
    });
    let mut groups: Vec<&[Piece]> = pieces.chunk_by(|a, b| a.ends == b.ends).collect();
    // The earliest segment of a group is the edge's carrier, and the edges are kept in the order of their carriers.
    parallel::sort_unstable_by_key(&mut groups, |group| {
        let Piece { ends, segment } = group[0];
        sort_key([segment, ends[0].0, ends[1].0])
    });
    let edge_of = |piece: Piece| Edge {
        ends: piece.ends,
        carrier: distinct.segments[piece.segment as usize],
    };
    network.edges = groups.iter().map(|group| edge_of(group[0])).collect();

    let owners = || {
        let (mut owners, mut merged) = (Lists::with_capacity(groups.len()), Vec::new());
        for group in &groups {
            merge_lists(&distinct.owners, group, &mut merged);
            owners.push(merged.chunk_by(u32::eq).map(|run| run[0]));
        }
        owners
    };
    let has_polygons = network.has_polygons();
    let outlines = || {
        let (mut outlines, mut merged) = (Lists::default(), Vec::new());
        for group in if has_polygons { &groups[..] } else { &[] } {
            // A polygon whose outline runs along the edge twice lies on both sides of it, or on neither.
            merge_lists(&distinct.outlines, group, &mut merged);
            outlines
                .push(merged.chunk_by(u32::eq).filter(|run| run.len() % 2 == 1).map(|run| run[0]));
        }
        outlines
    };
    (network.edge_owners, network.outlines) = rayon::join(owners, outlines);
}

/// Sets `merged` to all that some lists have for the segments of some pieces, sorted, with repeats.
#[inline]
fn merge_lists(of_segments: &Lists, pieces: &[Piece], merged: &mut Vec<u32>) {
    merged.clear();
    for piece in pieces {
        merged.extend_from_slice(of_segments.get(piece.segment));
    }
    merged.sort_unstable();
}

/// For each node the sides that start there, sorted by direction if they are many.
fn sides_leaving_each_node(network: &Network) -> Lists {
    // The two sides of an edge start at its two ends, so this lists the start of each side in turn.
    let starts = network.edges.iter().flat_map(|edge| edge.ends).map(Node::position);
    let mut leaving = Lists::grouped(network.node_count(), starts.zip(0..));
    for sides in leaving.iter_mut().filter(|sides| sides.len() > MOST_UNSORTED_EDGES) {
        parallel::sort_by(sides, &|a, b| {
            by_direction(network.carrier(Side(a)), network.carrier(Side(b)))
        });
    }
    leaving
}
