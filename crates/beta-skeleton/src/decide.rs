//! From pairs of sites to a graph, for either engine: contacts first, and then its search.

use rayon::prelude::*;
use seg_index::Scene;

use crate::contact::{Approach, containments};
use crate::{Edge, Graph, Rule, Stages, Witness};

/// What a search for a witness came to.
pub(crate) struct Verdict {
    pub(crate) witness: Option<Witness>,
    /// Whether it took an exact arrangement.
    pub(crate) was_exact: bool,
}

/// The edge between two sites, if any, and the count of one for the stage that settled it.
/// `containment` is their contact if one is known to reach inside the other.
pub(crate) fn pair(
    scene: &Scene<'_>,
    sites: [u32; 2],
    containment: Option<&Edge>,
    search: impl FnOnce(&Approach) -> Verdict,
) -> (Option<Edge>, Stages) {
    let Some(approach) = Approach::new(scene, sites) else { return (None, Stages::default()) };
    let is_contact = approach.distance.is_zero();
    let edge =
        |witness| Edge { sites, distance: approach.rounded_distance(scene), is_contact, witness };
    if is_contact || containment.is_some() {
        let on_outlines =
            is_contact.then(|| edge(Witness::new(scene, approach.parts, approach.points)));
        return (on_outlines.or(containment.copied()), Stages { contact: 1, ..Stages::default() });
    }
    let Verdict { witness, was_exact } = search(&approach);
    let stages = match witness {
        _ if was_exact => Stages { exact: 1, ..Stages::default() },
        Some(_) => Stages { witness: 1, ..Stages::default() },
        None => Stages { certificate: 1, ..Stages::default() },
    };
    (witness.map(edge), stages)
}

/// Decides the pairs, each with its earlier site first. They include every edge, except perhaps
/// where one site is inside the other.
pub(crate) fn all(
    scene: &Scene<'_>,
    rule: Rule,
    pairs: &[[u32; 2]],
    search: impl Fn(&Approach) -> Verdict + Sync,
) -> Graph {
    let contained = containments(scene);
    let containment = |sites| {
        contained
            .binary_search_by_key(&sites, |edge| edge.sites)
            .ok()
            .map(|index| &contained[index])
    };
    let (mut edges, mut stages) = (Vec::new(), Stages::default());
    // Working in batches bounds the memory that blocked pairs take.
    for batch in pairs.chunks(1 << 18) {
        let decided = batch
            .par_iter()
            .with_max_len(16)
            .map(|&sites| pair(scene, sites, containment(sites), &search));
        for (edge, counted) in decided.collect::<Vec<_>>() {
            edges.extend(edge);
            stages.add(counted);
        }
    }
    // A contact of the outlines comes first, and is the one that stays.
    edges.extend(contained);
    edges.par_sort_by_key(|edge| edge.sites);
    edges.dedup_by_key(|edge| edge.sites);
    stages.contact = edges.iter().filter(|edge| edge.is_contact).count();
    Graph::new(rule, scene.site_count(), edges, stages)
}
