//! From pairs of sites to a graph, for either engine. This is the one place that emits edges.
//!
//! An engine proposes pairs of sites, and brings its own search for a witness. For each pair, [`Task::decide`]
//!
//! 1. skips it if one site lies inside the other, since those [contacts](super::contact) were listed beforehand;
//! 2. finds the closest pair of points, and drops the pair if the [`Selection`] does not want it or its distance;
//! 3. emits a contact if the distance is zero;
//! 4. otherwise has the engine search, and emits an edge if there is a witness.
//!
//! Only the first of several identical sites is searched, so each edge is emitted for its copies too.
//! [`Task::collect`] runs the engine's shares of the work in parallel, and sorts their edges into a [`Graph`].

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use seg_index::Part;
use seg_index::chains::Entry;

use crate::closest::{ClosestPair, rounded_distance};
use crate::generators::Generators;
use crate::monitor::Monitor;
use crate::result::sort::sort;
use crate::run::contact::{Containment, containment_of, containments};
use crate::run::selection::Selection;
use crate::{Edge, Error, Generator, Graph, IndexedSites, Rule, Stages, Witness};

/// A plane graph has fewer edges than this for each site, and so have most skeletons.
const USUAL_EDGES_A_SITE: usize = 3;

/// The monitor hears of new edges in batches of this many, so that the threads seldom touch its counters.
const EDGES_PER_REPORT: usize = 1024;

/// What a search for a witness came to.
pub(crate) struct Verdict {
    pub(crate) witness: Option<Witness>,
    /// Whether the search needed the exact stage.
    pub(crate) was_exact: bool,
    pub(crate) work: Work,
}

/// How many steps a search took.
#[derive(Clone, Copy, Default)]
pub(crate) struct Work {
    pub(crate) search_steps: usize,
    pub(crate) exact_steps: usize,
}

impl Work {
    pub(crate) fn add_to(self, stages: &mut Stages) {
        stages.search_steps += self.search_steps;
        stages.exact_steps += self.exact_steps;
    }
}

/// The edges of one share of the work.
#[derive(Default)]
pub(crate) struct Found {
    edges: Vec<Edge>,
    stages: Stages,
    /// How many of the edges the monitor has been told of.
    reported: usize,
}

impl Found {
    /// Tells the monitor of the new edges and of steps done, and says whether to go on.
    pub(crate) fn report(&mut self, monitor: &Monitor<'_>, steps: usize) -> bool {
        let new_edges = self.edges.len() - self.reported;
        self.reported = self.edges.len();
        monitor.advance(steps, new_edges)
    }

    /// Takes back the count of a pair that had no witness so far, and is about to be decided again.
    pub(crate) fn reopen_pair(&mut self) {
        self.stages.certificate -= 1;
    }
}

/// One computation: the sites, the rule, the pairs that are wanted, and who watches.
pub(crate) struct Task<'a> {
    pub(crate) scene: &'a IndexedSites<'a>,
    pub(crate) rule: Rule,
    pub(crate) selection: Selection,
    pub(crate) monitor: &'a Monitor<'a>,
    /// Contacts, sorted, among which is every one where one site lies inside the other.
    pub(crate) contained: Vec<Containment>,
    /// Whether all sites within the selection's distance are joined, by their closest points.
    nothing_blocks: bool,
}

impl<'a> Task<'a> {
    /// A task for looking at single pairs, with [`edge`](Self::edge).
    pub(crate) fn new(
        scene: &'a IndexedSites<'a>,
        rule: Rule,
        selection: Selection,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        Self { scene, rule, selection, monitor, contained: Vec::new(), nothing_blocks: false }
    }

    /// A task in which no site blocks, so that the rule does not matter.
    pub(crate) fn unblocked(
        scene: &'a IndexedSites<'a>,
        selection: Selection,
        monitor: &'a Monitor<'a>,
    ) -> Self {
        Self { nothing_blocks: true, ..Self::new(scene, Rule::gabriel(), selection, monitor) }
    }

    /// Whether distance alone decides.
    #[inline]
    pub(crate) fn needs_no_witnesses(&self) -> bool {
        self.nothing_blocks || self.selection.keeps_only_contacts()
    }

    /// Lists the sites that lie inside others, which makes the task ready to [`collect`](Self::collect) a graph.
    pub(crate) fn for_all_pairs(mut self) -> Self {
        if self.selection.keeps(0.0) {
            let contacts =
                self.selection.joined_copies().map(|copies| copies.len() * (copies.len() - 1) / 2);
            self.monitor.require_room(contacts.sum());
        }
        self.contained = containments(&self.scene.index, &self.selection, self.monitor);
        self
    }

    /// The edge of any two different sites, if they have one.
    pub(crate) fn edge(
        &self,
        sites: [u32; 2],
        search: impl FnOnce(&ClosestPair<'_>) -> Verdict,
    ) -> Option<Edge> {
        if self.selection.keeps(0.0)
            && let Some(contact) = containment_of(&self.scene.index, &self.selection, sites)
        {
            return Some(contact);
        }
        self.judge(sites, self.scene.roots(sites)?, &mut Stages::default(), search)
    }

    /// Decides two sites with these trees, unless one is known to lie inside the other.
    #[inline]
    pub(crate) fn decide(
        &self,
        sites @ [a, b]: [u32; 2],
        roots: [Entry; 2],
        found: &mut Found,
        search: impl FnOnce(&ClosestPair<'_>) -> Verdict,
    ) {
        let in_order = [a.min(b), a.max(b)];
        if self.contained.binary_search_by_key(&in_order, |contact| contact.sites).is_ok() {
            return;
        }
        if let Some(edge) = self.judge(sites, roots, &mut found.stages, search) {
            self.emit(edge, found);
        }
    }

    /// The edge of two sites of which neither lies inside the other. It counts the stage that decided.
    #[inline]
    fn judge(
        &self,
        sites: [u32; 2],
        roots: [Entry; 2],
        stages: &mut Stages,
        search: impl FnOnce(&ClosestPair<'_>) -> Verdict,
    ) -> Option<Edge> {
        if !self.selection.wants(sites) {
            return None;
        }
        let closest = ClosestPair::new(self.scene, roots, self.selection.reach(), self.monitor)?;
        if self.selection.reach().is_finite() && !self.selection.keeps(closest.distance()) {
            return None;
        }
        if closest.is_contact() {
            return Some(Edge::new(sites, 0.0, true, closest.witness()));
        }
        if self.nothing_blocks {
            if !closest.is_within(self.selection.max_distance()) {
                return None;
            }
            return Some(Edge::new(sites, closest.distance(), false, closest.witness()));
        }
        let Verdict { witness, was_exact, work } = search(&closest);
        work.add_to(stages);
        match witness {
            _ if was_exact => stages.exact += 1,
            Some(_) => stages.witness += 1,
            None => stages.certificate += 1,
        }
        witness.map(|witness| Edge::new(sites, closest.distance(), false, witness))
    }

    /// Takes the verdict on two points, which are at one place only if they are of different layers.
    #[inline]
    pub(crate) fn decided(&self, parts: [Part; 2], is_free: bool, found: &mut Found) {
        if !is_free {
            found.stages.certificate += 1;
            return;
        }
        let distance =
            rounded_distance(&self.scene.index, parts[0].segment.start(), parts[1].segment);
        if self.selection.keeps(distance) {
            let generator =
                |part: Part| (Generator { point: part.segment.start(), t: 0.0, segment: 0 }, true);
            let witness = Witness::from_rounded(
                &self.scene.index,
                [generator(parts[0]), generator(parts[1])],
            );
            let is_contact = parts[0].segment == parts[1].segment;
            found.stages.witness += usize::from(!is_contact);
            self.emit(
                Edge::new([parts[0].site, parts[1].site], distance, is_contact, witness),
                found,
            );
        }
    }

    /// Takes the contact of two segments that share an end, given which end of each that is. The pair must be wanted.
    #[inline]
    pub(crate) fn joined_at_ends(&self, parts: [Part; 2], ends: [usize; 2], found: &mut Found) {
        let point = parts[0].segment.ends()[ends[0]];
        let generator = |side: usize| {
            (Generator { point, t: ends[side] as f64, segment: parts[side].index }, true)
        };
        let witness = Witness::from_rounded(&self.scene.index, [generator(0), generator(1)]);
        self.emit(Edge::new([parts[0].site, parts[1].site], 0.0, true, witness), found);
    }

    /// Adds an edge, and an equal one between all copies of its sites.
    #[inline]
    pub(crate) fn emit(&self, edge: Edge, found: &mut Found) {
        if !self.selection.has_copies() {
            return self.push(edge, found);
        }
        for &a in self.selection.with_copies(&edge.sites[0]) {
            for &b in self.selection.with_copies(&edge.sites[1]) {
                self.push(
                    Edge::new([a, b], edge.distance(), edge.is_contact(), edge.witness()),
                    found,
                );
            }
        }
    }

    /// Adds one edge, unless the monitor has said to stop.
    #[inline]
    fn push(&self, edge: Edge, found: &mut Found) {
        if found.edges.len() - found.reported < EDGES_PER_REPORT || found.report(self.monitor, 0) {
            found.stages.contact += usize::from(edge.is_contact());
            found.edges.push(edge);
        }
    }

    /// The contacts that need no look at pairs: of sites inside polygons, and among identical sites.
    fn plain_contacts(&self) -> Found {
        let index = &self.scene.index;
        let mut found = Found::default();
        for contact in &self.contained {
            self.emit(contact.edge(index), &mut found);
        }
        if !self.selection.keeps(0.0) {
            found.report(self.monitor, 0);
            return found;
        }
        for copies in self.selection.joined_copies() {
            let Some(part) = index.part(copies[0], 0) else { continue };
            let witness = Generators::at([part; 2], [0.0; 2]).witness(index);
            for (position, &later) in copies.iter().enumerate() {
                for &earlier in &copies[..position] {
                    self.push(Edge::new([later, earlier], 0.0, true, witness), &mut found);
                }
            }
        }
        found.report(self.monitor, 0);
        found
    }

    /// The graph of the [plain contacts](Self::plain_contacts), and of what `work` finds for each share.
    pub(crate) fn collect<S: Sync>(
        &self,
        shares: &[S],
        work: impl Fn(&S, &mut Found) + Sync + Send,
    ) -> Result<Graph, Error> {
        self.collect_in_groups(&[shares], |shares, collector| {
            shares
                .par_iter()
                .with_max_len(1)
                .for_each(|share| collector.add(|found| work(share, found)));
        })
    }

    /// The graph of the plain contacts, and of what `work` gives to a collector for each group of shares.
    pub(crate) fn collect_in_groups<G: Sync>(
        &self,
        groups: &[G],
        work: impl Fn(&G, &Collector<'_>) + Sync + Send,
    ) -> Result<Graph, Error> {
        self.monitor.check()?;
        let count = self.selection.node_count(self.scene.all_sites().len());
        let mut all = self.plain_contacts();
        // Room that is never touched costs nothing, whereas a list that grows leaves holes in the heap. If the room cannot
        // be had, the list grows after all.
        _ = all.edges.try_reserve(USUAL_EDGES_A_SITE * count);
        let collector = Collector { monitor: self.monitor, all: Mutex::new(all) };
        groups.par_iter().with_max_len(1).for_each(|group| work(group, &collector));
        self.monitor.check()?;
        let Found { mut edges, stages, .. } =
            collector.all.into_inner().unwrap_or_else(PoisonError::into_inner);
        // Shares come in any order, and the sort undoes that.
        sort(&mut edges, count);
        edges.shrink_to_fit();
        Ok(Graph::new(self.rule, count, edges, stages))
    }
}

/// The edges of all the shares that are done.
pub(crate) struct Collector<'a> {
    monitor: &'a Monitor<'a>,
    all: Mutex<Found>,
}

impl Collector<'_> {
    /// Does the work of one share and adds what that finds, unless the computation has stopped.
    pub(crate) fn add(&self, work: impl FnOnce(&mut Found)) {
        if self.monitor.check().is_err() {
            return;
        }
        let mut found = Found::default();
        work(&mut found);
        found.report(self.monitor, 0);
        let mut all = self.all.lock().unwrap_or_else(PoisonError::into_inner);
        all.edges.extend(found.edges);
        all.stages.add(found.stages);
    }
}
