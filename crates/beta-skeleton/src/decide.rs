//! From pairs of sites to a graph, for either engine: contacts first, and then its search.

use rayon::prelude::*;
use seg_index::Scene;

use crate::contact::{Approach, containments};
use crate::watch::Watch;
use crate::{Edge, Error, Graph, Rule, Stages, Witness};

/// How many shares of work are in hand at once.
const BATCH: usize = 512;

/// What a search for a witness came to.
pub(crate) struct Verdict {
    pub(crate) witness: Option<Witness>,
    /// Whether it took an exact arrangement.
    pub(crate) was_exact: bool,
}

/// The edges of one share of the work.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) edges: Vec<Edge>,
    pub(crate) stages: Stages,
    /// How many of the edges the watch has been told of.
    reported: usize,
}

impl Found {
    /// Tells the watch of the new edges and of steps done, and says whether to go on.
    pub(crate) fn report(&mut self, watch: &Watch<'_>, steps: usize) -> bool {
        watch.advance(
            steps,
            self.edges.len() - std::mem::replace(&mut self.reported, self.edges.len()),
        )
    }
}

/// One computation.
pub(crate) struct Task<'a> {
    pub(crate) scene: &'a Scene<'a>,
    pub(crate) rule: Rule,
    pub(crate) watch: &'a Watch<'a>,
    /// In the user's units.
    max_distance: f64,
    /// Contacts, sorted, among which is every one where one site lies inside the other.
    pub(crate) contained: Vec<Edge>,
}

impl<'a> Task<'a> {
    pub(crate) fn new(scene: &'a Scene<'a>, rule: Rule, watch: &'a Watch<'a>) -> Self {
        Self {
            scene,
            rule,
            watch,
            max_distance: f64::INFINITY,
            contained: containments(scene, watch),
        }
    }

    /// The same, for only the edges up to a distance.
    pub(crate) fn within(mut self, max_distance: f64) -> Self {
        self.max_distance = max_distance;
        if !self.keeps(0.0) {
            self.contained.clear();
        }
        self
    }

    /// Whether an edge of this rounded distance is wanted.
    #[inline]
    pub(crate) fn keeps(&self, distance: f64) -> bool {
        distance <= self.max_distance
    }

    /// In the scene's units, a distance beyond which no edge is wanted, however it rounds.
    #[inline]
    pub(crate) fn reach(&self) -> f64 {
        self.max_distance.next_up() * self.scene.scale()
    }

    /// The contact of two sites, the earlier first, if one is known to reach inside the other.
    pub(crate) fn containment(&self, sites: [u32; 2]) -> Option<&Edge> {
        self.contained
            .binary_search_by_key(&sites, |edge| edge.sites)
            .ok()
            .map(|index| &self.contained[index])
    }

    /// Decides two sites, the earlier first, unless they have a [containment](Self::containment).
    /// Says whether to go on.
    pub(crate) fn pair(
        &self,
        sites: [u32; 2],
        found: &mut Found,
        search: impl FnOnce(&Approach) -> Verdict,
    ) -> bool {
        self.settle(sites, found, search);
        found.report(self.watch, 0)
    }

    /// The same, without counting the edge towards the limit.
    pub(crate) fn settle(
        &self,
        sites: [u32; 2],
        found: &mut Found,
        search: impl FnOnce(&Approach) -> Verdict,
    ) {
        if self.containment(sites).is_none()
            && let Some(approach) = Approach::new(self.scene, sites, self.watch)
            && (self.max_distance == f64::INFINITY
                || self.keeps(approach.rounded_distance(self.scene)))
        {
            let is_contact = approach.distance.is_zero();
            let Verdict { witness, was_exact } = if is_contact {
                Verdict {
                    witness: Some(Witness::new(self.scene, approach.parts, approach.points)),
                    was_exact: false,
                }
            } else {
                search(&approach)
            };
            *match witness {
                _ if is_contact => &mut found.stages.contact,
                _ if was_exact => &mut found.stages.exact,
                Some(_) => &mut found.stages.witness,
                None => &mut found.stages.certificate,
            } += 1;
            found.edges.extend(witness.map(|witness| {
                Edge::new(sites, approach.rounded_distance(self.scene), is_contact, witness)
            }));
        }
    }

    /// The graph of the containments and of what `work` finds for each share. Each thread has a state.
    pub(crate) fn collect<S: Sync, T>(
        &self,
        shares: &[S],
        state: impl Fn() -> T + Sync + Send,
        work: impl Fn(&mut T, &S, &mut Found) + Sync + Send,
    ) -> Result<Graph, Error> {
        let (mut edges, mut stages) =
            (self.contained.clone(), Stages { contact: self.contained.len(), ..Stages::default() });
        self.watch.advance(0, edges.len());
        let mut batch = Vec::new();
        let mut keep = |batch: Vec<Found>| {
            for found in batch {
                edges.extend(found.edges);
                stages.add(found.stages);
            }
        };
        for shares in shares.chunks(BATCH) {
            let next = shares.par_iter().with_max_len(4).map_init(&state, |state, share| {
                let mut found = Found::default();
                work(state, share, &mut found);
                found.report(self.watch, 0);
                found
            });
            batch = rayon::join(|| keep(batch), || next.collect()).1;
            self.watch.check()?;
        }
        keep(batch);
        self.watch.check()?;
        edges.par_sort_unstable_by_key(|edge| {
            u64::from(edge.sites[0]) << 32 | u64::from(edge.sites[1])
        });
        Ok(Graph::new(self.rule, self.scene.site_count(), edges, stages))
    }
}
