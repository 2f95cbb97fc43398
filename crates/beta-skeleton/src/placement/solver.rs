//! Choosing and cutting in turn, on ever more of the edges, so that a conflict shows before all are looked at.

use rustc_hash::FxHashMap;

use super::network::{Network, breadth_first};
use super::pairs::{Judge, Spent};
use super::ties::Moved;
use crate::Generator;

pub(super) enum Outcome {
    /// Each site with the rounding of its generator, and whether that is exact.
    Solved(Vec<(u32, (Generator, bool))>),
    Impossible(Proof),
    Unknown,
}

/// Edges that have no generators, the site where that showed, and the steps that it took.
pub(super) struct Proof {
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) site: u32,
    pub(super) steps: usize,
}

/// For at least one edge. It takes those near some site first, and at most about so many steps.
pub(super) fn solve(
    judge: &mut Judge<'_>,
    edges: &[[u32; 2]],
    start: u32,
    steps: usize,
) -> Outcome {
    let (before, edges, mut network) =
        (judge.steps, nearest_first(edges, start), Network::for_edges(edges));
    let mut moved = Moved::default();
    judge.limit = before.saturating_add(steps);
    while network.links.len() < edges.len() {
        let taken = edges.len().min(1 + 2 * network.links.len());
        let added =
            edges[network.links.len()..taken].iter().try_for_each(|&edge| network.add(judge, edge));
        match added.and_then(|()| settle(&mut network, judge)) {
            Ok(Some(own)) => moved = own,
            Ok(None) => {
                let (site, steps) = (network.nodes[network.emptied].site, judge.steps - before);
                return Outcome::Impossible(Proof { edges: edges[..taken].to_vec(), site, steps });
            }
            Err(Spent) => return Outcome::Unknown,
        }
    }
    let generator = |node: usize| {
        moved
            .get(&node)
            .copied()
            .unwrap_or_else(|| network.nodes[node].piece().generator(&judge.scene.index))
    };
    Outcome::Solved(
        (0..network.nodes.len()).map(|node| (network.nodes[node].site, generator(node))).collect(),
    )
}

fn nearest_first(edges: &[[u32; 2]], start: u32) -> Vec<[u32; 2]> {
    let mut at: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (position, edge) in edges.iter().enumerate() {
        edge.iter().for_each(|&site| at.entry(site).or_default().push(position));
    }
    let (first, neighbours) = (at.get(&start).map_or(0, |own| own[0]), |edge: usize| {
        edges[edge].iter().flat_map(|site| &at[site]).copied()
    });
    breadth_first(edges.len(), first, neighbours).into_iter().map(|own| edges[own]).collect()
}

/// `None` if the network has no generators. Otherwise they are the points of the chosen pieces, but for these.
fn settle(network: &mut Network, judge: &mut Judge<'_>) -> Result<Option<Moved>, Spent> {
    while network.choose(judge)? {
        let missed =
            Vec::from_iter((0..network.links.len()).filter(|&link| !network.is_served(link)));
        if missed.iter().all(|&link| network.is_tie(link))
            && let Some(moved) = network.mended(judge, &missed)?
        {
            return Ok(Some(moved));
        }
        let mut has_changed = false;
        for &link in &missed {
            has_changed |= network.is_tie(link) && network.refute(judge, link)?;
        }
        for link in missed {
            let nodes = network.links[link].nodes;
            let hint = judge.hint(nodes.map(|node| network.nodes[node].piece()));
            for (side, node) in nodes.into_iter().enumerate() {
                has_changed |= network.cut(
                    judge,
                    [node, network.nodes[node].chosen],
                    hint.map(|own| own[side]),
                )?;
                has_changed |= cut_largest(network, judge, node)?;
            }
        }
        if !has_changed {
            return Err(Spent);
        }
    }
    Ok(None)
}

/// The choice may follow the rim of what is free for ever. So the more often a site misses, the more of its
/// largest pieces are cut too.
fn cut_largest(network: &mut Network, judge: &mut Judge<'_>, node: usize) -> Result<bool, Spent> {
    network.nodes[node].misses += 1;
    let own = &network.nodes[node];
    let mut pieces =
        Vec::from_iter(network.left(node).filter(|&piece| !own.pieces[piece].is_point()));
    pieces.sort_by_key(|&piece| own.pieces[piece].depth);
    pieces.truncate(own.misses / 4);
    pieces
        .into_iter()
        .try_fold(false, |has_cut, piece| Ok(network.cut(judge, [node, piece], None)? || has_cut))
}
