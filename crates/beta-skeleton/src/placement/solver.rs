//! Choosing and cutting in turn, on ever more of the edges, so that a conflict shows before all are looked at.

use rustc_hash::FxHashMap;

use super::network::{Network, Node, breadth_first};
use super::pairs::{Judge, Spent};
use super::piece::Rounded;
use super::ties::Moved;

/// For every so many times that a site's chosen point was no witness, one more of its largest pieces is cut.
const MISSES_PER_EXTRA_CUT: usize = 4;

/// What the search for some edges came to.
pub(super) enum Outcome {
    /// Each site with its generator.
    Solved(Vec<(u32, Rounded)>),
    Impossible(Proof),
    Unknown,
}

/// Edges that have no generators, the site where that showed, and the steps that it took.
pub(super) struct Proof {
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) site: u32,
    pub(super) steps: usize,
}

/// Looks for generators of at least one edge, in about so many steps at most.
///
/// It begins with an edge of the site `start`, and doubles the number of edges each time that they have generators.
pub(super) fn solve(
    judge: &mut Judge<'_>,
    edges: &[[u32; 2]],
    start: u32,
    steps: usize,
) -> Outcome {
    let before = judge.steps;
    let mut network = Network::for_edges(edges);
    let edges = nearest_first(edges, start);
    let mut moved = Moved::default();
    judge.limit = before.saturating_add(steps);
    while network.links.len() < edges.len() {
        let taken = edges.len().min(1 + 2 * network.links.len());
        let added =
            edges[network.links.len()..taken].iter().try_for_each(|&edge| network.add(judge, edge));
        match added.and_then(|()| settle(&mut network, judge)) {
            Ok(Some(now_moved)) => moved = now_moved,
            Ok(None) => {
                let (site, steps) = (network.nodes[network.emptied].site, judge.steps - before);
                return Outcome::Impossible(Proof { edges: edges[..taken].to_vec(), site, steps });
            }
            Err(Spent) => return Outcome::Unknown,
        }
    }
    let mut generators = Vec::new();
    for (position, node) in network.nodes.iter().enumerate() {
        let generator = match moved.get(&position) {
            Some(&generator) => generator,
            None => node.piece().generator(&judge.scene.index),
        };
        generators.push((node.site, generator));
    }
    Outcome::Solved(generators)
}

/// The edges in breadth-first order, from one that has the site `start`.
fn nearest_first(edges: &[[u32; 2]], start: u32) -> Vec<[u32; 2]> {
    let mut edges_at: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (position, edge) in edges.iter().enumerate() {
        for &site in edge {
            edges_at.entry(site).or_default().push(position);
        }
    }
    let first = edges_at.get(&start).map_or(0, |positions| positions[0]);
    let neighbours = |edge: usize| edges[edge].iter().flat_map(|site| &edges_at[site]).copied();
    breadth_first(edges.len(), first, neighbours)
        .into_iter()
        .map(|position| edges[position])
        .collect()
}

/// Chooses and cuts in turn. `None` if the network has no generators. Otherwise the generators are the points of the
/// chosen pieces, except at the nodes that it returns as moved.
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
                    hint.map(|points| points[side]),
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
    let Node { pieces, misses, .. } = &network.nodes[node];
    let mut largest = Vec::from_iter(network.left(node).filter(|&piece| !pieces[piece].is_point()));
    largest.sort_by_key(|&piece| pieces[piece].depth);
    largest.truncate(misses / MISSES_PER_EXTRA_CUT);
    let mut has_cut = false;
    for piece in largest {
        has_cut |= network.cut(judge, [node, piece], None)?;
    }
    Ok(has_cut)
}
