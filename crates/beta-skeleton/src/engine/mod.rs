//! The default engine.
//!
//! [`candidates`] lists the pairs of sites that [`shadow`]s do not rule out. For each, [`pair`]
//! looks for a witness with [`probe`], covers what is blocked with [`certificate`]s, and hands the
//! ties that remain to [`exact`]. Plain floating point, in [`depth`], only steers.

mod candidates;
mod certificate;
mod depth;
mod exact;
mod pair;
mod probe;
mod shade;
mod shadow;
#[cfg(test)]
mod tests;
mod wall;

use rayon::prelude::*;
use seg_predicates::Rule;

use crate::contact::containments;
use crate::{Edge, Graph, Stages};
use pair::Stage;
use seg_index::Scene;

pub(crate) fn run(scene: &Scene<'_>, rule: Rule) -> Graph {
    let pairs = candidates::pairs(scene, rule);
    let contained = containments(scene);
    let mut stages = Stages::default();
    let mut edges = Vec::new();
    let is_contained =
        |sites: &[u32; 2]| contained.binary_search_by_key(sites, |edge| edge.sites).is_ok();
    // Working in batches bounds the memory that blocked pairs take.
    for batch in pairs.chunks(1 << 18) {
        let verdicts: Vec<(Stage, Option<Edge>)> = batch
            .par_iter()
            .with_max_len(64)
            .map(|&sites| pair::decide(scene, rule, sites, is_contained(&sites)))
            .collect();
        for (stage, edge) in verdicts {
            match stage {
                Stage::Contact => {}
                Stage::Witness => stages.witness += 1,
                Stage::Certificate => stages.certificate += 1,
                Stage::Exact => stages.exact += 1,
            }
            edges.extend(edge);
        }
    }
    // A contact of the outlines comes first, and is the one that stays.
    edges.extend(contained);
    edges.par_sort_by_key(|edge| edge.sites);
    edges.dedup_by_key(|edge| edge.sites);
    stages.contact = edges.iter().filter(|edge| edge.is_contact).count();
    Graph::new(rule, scene.site_count(), edges, stages)
}
