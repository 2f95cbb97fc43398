//! The β at which each edge vanishes: the greatest to which any of its witnesses lasts.
//!
//! The engine's branch and bound finds it. The [`Incumbent`] is the best witness so far, and the search runs at a
//! *target* β just above the β that the incumbent is proved to last to. For one edge:
//!
//! 1. The edge's witness in the given graph becomes the incumbent.
//! 2. The search goes on to a witness at the target. That is improved by a local ascent and becomes the incumbent, and
//!    so the target rises. What the search has ruled out stays so, since neighbourhoods only grow with β.
//! 3. When the search has only ties left, exact arithmetic decides them, which may also give a new incumbent.
//! 4. When nothing is left, the edge is there at the incumbent's β and gone at the target. Those two are its bracket.

use rayon::prelude::*;
use seg_index::chains::WIDTH;

use super::incumbent::Incumbent;
use super::precedents::Precedents;
use crate::engine::Outsides;
use crate::engine::obstacles::{LocalList, Obstacles};
use crate::engine::search::Search;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{Bracket, Edge, Error, Graph, Rule, Spectrum, Stages};

/// How many edges a thread takes at once. Edges differ much in cost, so small shares keep the threads evenly busy.
const EDGES_PER_SHARE: usize = 64;

/// An edge that needs a search, and the place for its result.
struct Pending<'a> {
    /// The leaf of the index that holds a chain of the edge's first site.
    leaf: u32,
    edge: &'a mut Edge,
    bracket: &'a mut Bracket,
}

/// Finds the brackets of a graph that the task gave.
pub(crate) fn run(task: &Task<'_>, graph: Graph, precision: f64) -> Result<Spectrum, Error> {
    let rule = graph.rule();
    let site_count = graph.site_count();
    let mut stages = graph.stages();
    let mut edges = graph.into_edges();
    let mut brackets = vec![Bracket::NEVER; edges.len()];

    let mut pending = pending_edges(task, &mut edges, &mut brackets);
    let precedents = Precedents::default();
    let outsides = Outsides::new(task.scene.all_sites());
    task.monitor.expect(pending.len());
    let steps_of_shares: Vec<Stages> = pending
        .par_chunks_mut(EDGES_PER_SHARE)
        .with_max_len(1)
        .map(|share| search_share(task, rule, &precedents, &outsides, share, precision))
        .collect();
    for steps in steps_of_shares {
        stages.add(steps);
    }
    task.monitor.check()?;

    repeat_for_copies(&task.selection, &mut edges, &mut brackets);
    Ok(Spectrum { graph: Graph::new(rule, site_count, edges, stages), brackets })
}

/// The edges that need a search, in the order of the index. A contact never vanishes, and the edge of a site that is a
/// copy of another gets its bracket from the original.
fn pending_edges<'a>(
    task: &Task<'_>,
    edges: &'a mut [Edge],
    brackets: &'a mut [Bracket],
) -> Vec<Pending<'a>> {
    let index = &task.scene.index;
    let mut leaf_of_site = vec![0; index.site_list().len()];
    for (position, chain) in index.chains().iter().enumerate() {
        leaf_of_site[chain.site() as usize] = (position / WIDTH) as u32;
    }
    let mut pending = Vec::new();
    for (edge, bracket) in edges.iter_mut().zip(brackets) {
        if !edge.is_contact() && !edge.sites.iter().any(|&site| task.selection.is_copy(site)) {
            pending.push(Pending { leaf: leaf_of_site[edge.source()], edge, bracket });
        }
    }
    pending.par_sort_unstable_by_key(|pending| pending.leaf);
    pending
}

/// Finds the brackets of some edges, and gives the count of steps that this took.
fn search_share(
    task: &Task<'_>,
    rule: Rule,
    precedents: &Precedents,
    outsides: &Outsides,
    share: &mut [Pending<'_>],
    precision: f64,
) -> Stages {
    let mut steps = Stages::default();
    if !task.monitor.advance(share.len(), 0) {
        return steps;
    }
    // The edges of one leaf share its list of the leaves nearby.
    for of_one_leaf in share.chunk_by_mut(|a, b| a.leaf == b.leaf) {
        let near = LocalList::around(&task.scene.index, of_one_leaf[0].leaf * WIDTH as u32);
        let mut search = Search::new(Obstacles::new(task.scene, [0; 2], rule, &near), task.monitor);
        search.outsides = Some(outsides);
        for pending in of_one_leaf {
            *pending.bracket = find_bracket(task, precedents, &mut search, pending.edge, precision);
            search.work.add_to(&mut steps);
        }
    }
    steps
}

/// The bracket of an edge that is no contact. The edge is given a witness that holds at the bracket's low end.
fn find_bracket(
    task: &Task<'_>,
    precedents: &Precedents,
    search: &mut Search<'_>,
    edge: &mut Edge,
    precision: f64,
) -> Bracket {
    search.start(edge.sites, task.scene.roots(edge.sites));
    let mut incumbent = Incumbent::new(task, precedents, search, edge.witness(), precision);
    while incumbent.can_rise() && task.monitor.check().is_ok() {
        if let Some(generators) = incumbent.search.next_witness() {
            incumbent.take_witness(generators);
        } else if let Some(tie) = incumbent.search.ties.pop() {
            incumbent.settle_tie(tie);
        } else {
            break;
        }
    }
    *edge = Edge::new(edge.sites, edge.distance(), false, incumbent.witness());
    incumbent.bracket()
}

/// Gives each edge of a copy the bracket and the witness of the same edge between the originals.
fn repeat_for_copies(selection: &Selection, edges: &mut [Edge], brackets: &mut [Bracket]) {
    let originals = selection.originals();
    for position in 0..edges.len() {
        let edge = edges[position];
        let [first, second] = edge.sites.map(|site| originals.get(&site).copied().unwrap_or(site));
        if [first, second] == edge.sites || edge.is_contact() {
            continue;
        }
        let original = edges
            .binary_search_by_key(&[first.min(second), first.max(second)], |other| other.sites)
            .expect("identical sites have the same edges");
        // The sites are given in the order of the original witness's generators.
        let sites = if first < second { edge.sites } else { [edge.sites[1], edge.sites[0]] };
        edges[position] = Edge::new(sites, edge.distance(), false, edges[original].witness());
        brackets[position] = brackets[original];
    }
}
