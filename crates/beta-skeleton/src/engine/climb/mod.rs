//! The β at which each edge vanishes.
//!
//! That is the greatest β to which any of its witnesses lasts. The [`record`] holds the best witness so
//! far, and a *target* just above it. A [`clearing`] of each parameter square [`cut`]s away what is
//! blocked at the target, and starts an [`ascent`] to better witnesses in the rest. A neighbourhood only
//! grows with β, so a cut stays right when the target rises. When nothing is left, the record and the
//! target are the bracket.
//!
//! What the cuts cannot settle, such as a tie, goes to the exact [`Search`] of one β.

mod aim;
mod ascent;
mod clearing;
mod critical;
mod cut;
mod patch;
mod record;
mod soonest;

use rayon::prelude::*;
use seg_index::{Node, Part};
use smallvec::SmallVec;

use super::pair::Search;
use crate::contact::{Approach, split_larger};
use crate::decide::{Task, Verdict};
use crate::square::Cell;
use crate::{Bracket, Edge, Error, Graph, Rule, Spectrum, Witness};
use clearing::Clearing;
use record::Record;

/// How many edges make a share of the work.
const SHARE: usize = 64;

/// How many rounds of cuts a square gets at first, and how many once all have had their turn. A square
/// that is hard at first is often easy when another has raised the target.
const ROUNDS: [usize; 2] = [64, 1_000_000];

/// Finds the brackets of a graph that the task gave.
pub(crate) fn run(task: &Task<'_>, graph: Graph, precision: f64) -> Result<Spectrum, Error> {
    let (rule, site_count, stages) = (graph.rule(), graph.site_count(), graph.stages());
    let mut edges = graph.into_edges();
    let mut brackets = vec![Bracket::NEVER; edges.len()];

    // In the order of the index, so that one edge finds in the cache what the last one needed.
    let mut ranks = vec![0; site_count];
    (0..).zip(task.scene.all().parts()).for_each(|(rank, part)| ranks[part.site as usize] = rank);
    let pending = edges.iter_mut().zip(&mut brackets).filter(|(edge, _)| !edge.is_contact());
    let mut pending: Vec<(u32, _, _)> =
        pending.map(|(edge, bracket)| (ranks[edge.source()], edge, bracket)).collect();
    pending.par_sort_unstable_by_key(|item| item.0);

    task.watch.expect(pending.len());
    pending.par_chunks_mut(SHARE).with_max_len(1).for_each(|share| {
        if task.watch.advance(share.len(), 0) {
            for (_, edge, bracket) in share {
                let witness;
                (**bracket, witness) = climb(task, edge, precision);
                **edge = Edge::new(edge.sites, edge.distance(), false, witness);
            }
        }
    });
    task.watch.check()?;
    Ok(Spectrum { graph: Graph::new(rule, site_count, edges, stages), brackets })
}

/// The bracket of an edge that is no contact, and a witness at its low end.
fn climb(task: &Task<'_>, edge: &Edge, precision: f64) -> (Bracket, Witness) {
    let (mut record, start) =
        (Record::above(task, edge, precision), place(task, edge.sites, edge.witness()));
    let mut open = explore(task, start, &mut record);
    if !record.confirm() {
        open = explore(task, start, &mut record);
    }
    open.into_iter().for_each(|cell| settle(task, cell, &mut record));
    let (bracket, witness) = record.result();
    (bracket, witness.unwrap_or(edge.witness()))
}

/// Looks for a witness at the task's own β, which is a climb whose target cannot rise.
pub(super) fn search(task: &Task<'_>, approach: &Approach) -> Verdict {
    let mut record = Record::at(task, approach.parts.map(|part| part.site));
    if record.search.probe(approach.points).is_none() {
        let witness = Witness::new(task.scene, approach.parts, approach.points);
        return Verdict { witness: Some(witness), was_exact: false };
    }
    let open = explore(
        task,
        (approach.parts, approach.points.map(|point| point.rounded_parameter().0)),
        &mut record,
    );
    open.iter().for_each(|&cell| settle(task, cell, &mut record));
    Verdict { witness: record.result().1, was_exact: !open.is_empty() }
}

/// Climbs every square of two sites, the one with a likely witness first, and gives the cells that are not
/// proved blocked at the target.
fn explore(
    task: &Task<'_>,
    (first, t): ([Part; 2], [f64; 2]),
    record: &mut Record<'_>,
) -> Vec<Cell> {
    let (scene, tree, mut hard) = (task.scene, task.scene.by_site(), Vec::new());
    let mut start = |record: &mut Record<'_>, parts, t| {
        let clearing = Clearing::new(record, parts, t, ROUNDS[0]);
        if !clearing.is_done() {
            hard.push(clearing);
        }
    };
    start(record, first, Some(t));
    let roots = scene.root(first[0].site).zip(scene.root(first[1].site));
    let mut waiting: SmallVec<[[Node; 2]; 16]> = roots.map(Into::into).into_iter().collect();
    while let Some(nodes) = waiting.pop().filter(|_| record.can_rise()) {
        let parts = nodes.map(|node| tree.part(node));
        match split_larger(tree, nodes) {
            None if parts == first || record.search.is_known_blocked(Cell::whole(parts)) => {}
            None => start(record, parts, None),
            Some(_) if record.search.are_hidden(nodes) => {}
            Some(halves) => waiting.extend(halves),
        }
    }
    hard.iter_mut().for_each(|clearing| clearing.try_perpendiculars(record));
    hard.iter_mut().for_each(|clearing| clearing.resume(record, ROUNDS[1]));
    if record.can_rise() { hard.iter().flat_map(Clearing::cells).collect() } else { Vec::new() }
}

/// Raises the record until the exact search finds the cell blocked at the target.
///
/// A witness that the search comes upon may be barely better than the last. So after one, it tries a β
/// that halves the range in which the cell's greatest can lie. If two of those in a row are blocked, the
/// record may well be the greatest, and it tries the target again.
fn settle(task: &Task<'_>, cell: Cell, record: &mut Record<'_>) {
    let sites = cell.parts.map(|part| part.site);
    let (mut blocked_at, mut halvings) = (f64::INFINITY, 0);
    while record.can_rise() && record.target().beta() < blocked_at {
        let target = record.target().beta();
        let middle = (target * blocked_at).sqrt().min(4.0 * target).min(Rule::MAX_BETA);
        let beta =
            if halvings > 0 { middle.min(blocked_at.next_down()).max(target) } else { target };
        match Search::new(task, sites).at(beta).decide_cell(cell).break_value() {
            Some(witness) => {
                record.raise(beta, witness);
                record.extend(cell.parts, place(task, sites, witness).1);
                halvings = 2;
            }
            None => (blocked_at, halvings) = (beta, halvings - 1),
        }
    }
}

/// The segments and the rounded parameters of a witness that is no contact.
fn place(task: &Task<'_>, sites: [u32; 2], witness: Witness) -> ([Part; 2], [f64; 2]) {
    let generators = witness.generators;
    let part = |side: usize| {
        let part = task.scene.part(sites[side], generators[side].segment);
        part.expect("only a contact has a generator that is on no segment")
    };
    ([part(0), part(1)], generators.map(|generator| generator.t))
}
