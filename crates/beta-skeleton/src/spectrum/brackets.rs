//! The β at which each edge vanishes: the greatest to which any of its witnesses lasts.
//!
//! The engine's branch and bound finds it. The [`Incumbent`] is the best witness so far, and the search
//! runs at a *target* β just above that. Each witness that it finds is improved by a local ascent, and
//! the target rises. When nothing is left, the incumbent and the target are the bracket.

use rayon::prelude::*;
use seg_index::chains::WIDTH;

use super::incumbent::Incumbent;
use super::precedents::Precedents;
use crate::engine::obstacles::{LocalList, Obstacles};
use crate::engine::search::Search;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{Bracket, Edge, Error, Graph, Spectrum, Stages};

/// How many edges make a share of the work.
const SHARE: usize = 64;

/// Finds the brackets of a graph that the task gave.
pub(crate) fn run(task: &Task<'_>, graph: Graph, precision: f64) -> Result<Spectrum, Error> {
    let (rule, site_count, mut stages) = (graph.rule(), graph.site_count(), graph.stages());
    let mut edges = graph.into_edges();
    let mut brackets = vec![Bracket::NEVER; edges.len()];

    // In the order of the index, so that the edges of a leaf share its local list.
    let index = &task.scene.index;
    let mut chains = vec![0; index.sites().len()];
    (0..).zip(index.chains()).for_each(|(position, own)| chains[own.site() as usize] = position);
    let is_searched = |edge: &Edge| {
        !edge.is_contact() && !edge.sites.iter().any(|&own| task.selection.is_copy(own))
    };
    let pending = edges.iter_mut().zip(&mut brackets).filter(|(edge, _)| is_searched(edge));
    let mut pending: Vec<(u32, _, _)> = pending
        .map(|(edge, bracket)| (chains[edge.source()] / WIDTH as u32, edge, bracket))
        .collect();
    pending.par_sort_unstable_by_key(|item| item.0);

    let precedents = Precedents::default();
    task.monitor.expect(pending.len());
    let of_share = |share: &mut [(u32, &mut Edge, &mut Bracket)]| {
        let mut steps = Stages::default();
        if !task.monitor.advance(share.len(), 0) {
            return steps;
        }
        for run in share.chunk_by_mut(|a, b| a.0 == b.0) {
            let near = LocalList::around(index, run[0].0 * WIDTH as u32);
            let mut search =
                Search::new(Obstacles::new(task.scene, [0; 2], rule, &near), task.monitor);
            for (_, edge, bracket) in run {
                (**edge, **bracket) = lasting(task, &precedents, &mut search, edge, precision);
                search.work.add_to(&mut steps);
            }
        }
        steps
    };
    for steps in pending.par_chunks_mut(SHARE).with_max_len(1).map(of_share).collect::<Vec<_>>() {
        stages.add(steps);
    }
    task.monitor.check()?;
    repeat_for_copies(&task.selection, &mut edges, &mut brackets);
    Ok(Spectrum { graph: Graph::new(rule, site_count, edges, stages), brackets })
}

/// Gives each edge of a copy the bracket and the witness of the same edge between the originals.
fn repeat_for_copies(selection: &Selection, edges: &mut [Edge], brackets: &mut [Bracket]) {
    let originals = selection.originals();
    for position in 0..edges.len() {
        let edge = edges[position];
        let [a, b] = edge.sites.map(|site| originals.get(&site).copied().unwrap_or(site));
        if [a, b] == edge.sites || edge.is_contact() {
            continue;
        }
        let original = edges.binary_search_by_key(&[a.min(b), a.max(b)], |own| own.sites);
        let original = original.expect("identical sites have the same edges");
        let sites = if a < b { edge.sites } else { [edge.sites[1], edge.sites[0]] };
        edges[position] = Edge::new(sites, edge.distance(), false, edges[original].witness());
        brackets[position] = brackets[original];
    }
}

/// An edge that is no contact with a witness at the low end of its bracket, and that bracket.
fn lasting(
    task: &Task<'_>,
    precedents: &Precedents,
    search: &mut Search<'_>,
    edge: &Edge,
    precision: f64,
) -> (Edge, Bracket) {
    search.start(edge.sites, task.scene.roots(edge.sites));
    let mut incumbent = Incumbent::new(task, precedents, search, edge.witness(), precision);
    while incumbent.can_rise() && task.monitor.check().is_ok() {
        if let Some(generators) = incumbent.search.next_witness() {
            incumbent.take(generators);
        } else if let Some(cell) = incumbent.search.ties.pop() {
            incumbent.settle(cell);
        } else {
            break;
        }
    }
    let (bracket, witness) = incumbent.result();
    (Edge::new(edge.sites, edge.distance(), false, witness), bracket)
}
