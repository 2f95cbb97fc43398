//! Cutting segments where they meet, exactly.

use std::cmp::Ordering;

use rayon::prelude::*;
use seg_predicates::number::Sign;
use seg_predicates::{Site, orientation};

use super::distinct::Distinct;
use super::{Crossing, Edge, FEW_EDGES, Network, Node, Side};
use crate::lists::Lists;
use crate::number::by_direction;
use crate::pairs::close_pairs;
use crate::progress::Progress;
use crate::{Error, parallel};

/// Features and frames keep four bits of an edge's number for themselves.
const MOST: usize = 1 << 28;

/// Where a segment is cut, away from its ends.
enum Meeting {
    Touches(u32, Node),
    Crosses([u32; 2]),
}

/// The network without its covers.
pub(super) fn cut(
    sites: &[Site],
    scale: f64,
    max_crossings: usize,
    progress: Progress<'_>,
) -> Result<Network, Error> {
    if sites.iter().map(|site| site.segments().len()).sum::<usize>().max(sites.len()) >= MOST / 2 {
        return Err(Error::TooLarge);
    }
    progress.report(0.0)?;
    let mut distinct = Distinct::new(sites, scale);
    let (points, polygons) =
        (std::mem::take(&mut distinct.points), std::mem::take(&mut distinct.polygons));
    let mut network = Network { points, polygons, ..Network::default() };

    let (mut cuts, mut pairs) = (Vec::new(), Vec::new());
    for meeting in meetings(&network, &distinct.segments, max_crossings, progress.part(0.4, 0.8))? {
        match meeting {
            Meeting::Touches(segment, node) => cuts.push((segment, node)),
            Meeting::Crosses(pair) => pairs.push(pair),
        }
    }
    progress.report_crossings(cuts.len() + pairs.len());
    if cuts.len() + 2 * pairs.len() >= MOST / 2 {
        return Err(Error::TooLarge);
    }
    add_crossings(&mut network, &distinct, pairs, &mut cuts);
    progress.report(0.9)?;
    cuts.par_sort_unstable_by(|a, b| {
        let along = || if a == b { Ordering::Equal } else { network.compare(a.1, b.1) };
        a.0.cmp(&b.0).then_with(along).then(a.1.cmp(&b.1))
    });
    cuts.dedup();
    join(&mut network, &distinct, &cuts);
    Ok(network)
}

/// The nodes strictly inside each segment, and each pair of segments that cross.
fn meetings(
    network: &Network,
    segments: &[[Node; 2]],
    limit: usize,
    progress: Progress<'_>,
) -> Result<Vec<Meeting>, Error> {
    close_pairs(
        segments.iter().map(|&ends| network.segment(ends)),
        limit,
        progress,
        |found, [first, second]| {
            let mut straddles = |own: u32, other: u32| {
                let (ends, line) =
                    (segments[own as usize], network.segment(segments[own as usize]));
                let sides = segments[other as usize].map(|node| {
                    if ends.contains(&node) {
                        return Sign::Zero;
                    }
                    let point = network.anchor(node);
                    let side = orientation(line.start(), line.end(), point);
                    if side == Sign::Zero && line.bounds().meets(point.into()) {
                        found.push(Meeting::Touches(own, node));
                    }
                    side
                });
                sides[0] * sides[1] == Sign::Negative
            };
            if straddles(first, second) & straddles(second, first) {
                found.push(Meeting::Crosses([first.min(second), first.max(second)]));
            }
            Ok(())
        },
    )
}

/// Makes a node of each place where some pairs cross, and cuts them there.
fn add_crossings(
    network: &mut Network,
    distinct: &Distinct,
    mut pairs: Vec<[u32; 2]>,
    cuts: &mut Vec<(u32, Node)>,
) {
    // Each pair first has a node of its own.
    pairs.par_sort_unstable();
    let crossing = |pair: usize| {
        Crossing::new(network, pairs[pair].map(|own| distinct.segments[own as usize]))
    };
    network.crossings = parallel::map(pairs.len(), crossing);
    let node = |pair: u32| Node(network.points.len() as u32 + pair);
    let mut order: Vec<u32> = (0..pairs.len() as u32).collect();
    parallel::sort_by(&mut order, &|a, b| network.compare(node(a), node(b)));
    // Where a vertex of the input lies on a crossing, it has cut the segments already.
    let is_new = |pair: u32| {
        distinct.sorted.binary_search_by(|&own| network.compare(own, node(pair))).is_err()
    };
    let is_equal = |a: u32, b: u32| network.compare(node(a), node(b)).is_eq();
    let mut equals = parallel::flat_map(order.len(), |first| {
        let (pair, rest) = (order[first], &order[first + 1..]);
        let begins = (first == 0 || !is_equal(order[first - 1], pair)) && is_new(pair);
        begins.then(|| {
            &order[first..=first + rest.iter().take_while(|&&own| is_equal(pair, own)).count()]
        })
    });
    equals.sort_unstable_by_key(|equal| equal[0]);
    for (position, equal) in (0..).zip(&equals) {
        cuts.extend(
            equal.iter().flat_map(|&pair| pairs[pair as usize]).map(|own| (own, node(position))),
        );
    }
    network.crossings = equals.iter().map(|equal| network.crossings[equal[0] as usize]).collect();
}

/// Makes the edges, of which pieces that coincide are one, and lists the owners.
fn join(network: &mut Network, distinct: &Distinct, mut cuts: &[(u32, Node)]) {
    let mut pieces = Vec::with_capacity(distinct.segments.len() + cuts.len());
    let mut node_owners = Vec::with_capacity(2 * pieces.capacity());
    for (segment, &[start, end]) in (0..).zip(&distinct.segments) {
        let count = cuts.iter().take_while(|cut| cut.0 == segment).count();
        let inner = cuts.split_off(..count).into_iter().flatten().map(|cut| cut.1);
        let mut last = None;
        for node in [start].into_iter().chain(inner).chain((start != end).then_some(end)) {
            pieces.extend(last.replace(node).map(|last| ([last, node], segment)));
            node_owners.extend(distinct.owners.get(segment).iter().map(|&site| (node.0, site)));
        }
    }
    node_owners.par_sort_unstable();
    node_owners.dedup();
    network.node_owners = Lists::grouped(network.node_count(), node_owners.iter().copied());
    drop(node_owners);

    pieces.par_sort_unstable();
    let mut equals: Vec<&[([Node; 2], u32)]> = pieces.chunk_by(|a, b| a.0 == b.0).collect();
    equals.par_sort_unstable_by_key(|equal| (equal[0].1, equal[0].0));
    network.edges = equals
        .iter()
        .map(|equal| Edge { ends: equal[0].0, carrier: distinct.segments[equal[0].1 as usize] })
        .collect();
    let mut all = Vec::new();
    for equal in equals {
        let gather = |lists: &Lists, all: &mut Vec<u32>| {
            all.clear();
            equal.iter().for_each(|piece| all.extend_from_slice(lists.get(piece.1)));
            all.sort_unstable();
        };
        gather(&distinct.owners, &mut all);
        network.edge_owners.push(all.chunk_by(u32::eq).map(|own| own[0]));
        if !network.polygons.is_empty() {
            gather(&distinct.outlines, &mut all);
            network
                .outlines
                .push(all.chunk_by(u32::eq).filter(|own| own.len() % 2 == 1).map(|own| own[0]));
        }
    }
    let starts = network.edges.iter().flat_map(|edge| edge.ends).map(|node| node.0);
    let mut leaving = Lists::grouped(network.node_count(), starts.zip(0..));
    for sides in leaving.iter_mut().filter(|sides| sides.len() > FEW_EDGES) {
        parallel::sort_by(sides, &|a, b| {
            by_direction(network.carrier(Side(a)), network.carrier(Side(b)))
        });
    }
    network.leaving = leaving;
}
