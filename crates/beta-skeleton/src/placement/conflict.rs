//! Narrowing a set of edges that has no generators down to a few that have none either.
//!
//! Runs of edges are left out, first long runs and at last single edges, wherever the rest is still proved to conflict.
//! This is the method of delta debugging (Zeller and Hildebrandt, 2002).

use super::pairs::Judge;
use super::solver::{Outcome, Proof, solve};

/// A part of the edges may take this many times the steps of the last proof, and some more.
const EFFORT: usize = 4;
const LEAST_EFFORT: usize = 20_000;

/// The edges, in order, that are left of a proof when all that can be left out within the budget has been.
pub(super) fn narrowed(judge: &mut Judge<'_>, mut proof: Proof, budget: usize) -> Vec<[u32; 2]> {
    let mut without = |proof: &mut Proof, run: &[[u32; 2]]| {
        let steps = (EFFORT * proof.steps + LEAST_EFFORT).min(budget.saturating_sub(judge.steps));
        if steps == 0 || proof.edges.len() > steps {
            return;
        }
        let rest = Vec::from_iter(
            proof.edges.iter().copied().filter(|edge| run.binary_search(edge).is_err()),
        );
        let is_new = run.is_empty() || rest.len() < proof.edges.len();
        if is_new
            && !rest.is_empty()
            && let Outcome::Impossible(shorter) = solve(judge, &rest, proof.site, steps)
        {
            *proof = shorter;
        }
    };
    // A search that starts where the conflict showed often proves it with far fewer edges.
    without(&mut proof, &[]);
    let mut length = proof.edges.len();
    while length > 1 {
        length = length.min(proof.edges.len()).div_ceil(2);
        for run in proof.edges.clone().rchunks_mut(length) {
            run.sort_unstable();
            without(&mut proof, run);
        }
    }
    proof.edges.sort_unstable();
    proof.edges
}
