//! The result: edges, neighbours and components.

use std::sync::OnceLock;

use rayon::prelude::*;

use crate::monitor::LEAST_SHARE;
use crate::result::sets::Sets;
use crate::{Edge, Rule};

/// A β-skeleton. Sites are named by their positions in the input.
#[derive(Clone, Debug)]
pub struct Graph {
    rule: Rule,
    site_count: usize,
    edges: Vec<Edge>,
    stages: Stages,
    adjacency: OnceLock<Adjacency>,
}

/// Two graphs are equal if their rules, their numbers of sites and their edges are, witnesses included. Their [`Stages`]
/// may differ.
impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.rule == other.rule && self.site_count == other.site_count && self.edges == other.edges
    }
}

/// How many pairs of sites each stage settled, and in how many steps. All other pairs were pruned in bulk.
///
/// These counts describe the work done, so they may change from one release to the next, and serde
/// does not store them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stages {
    /// Joined because they share a point.
    pub contact: usize,
    /// Joined by a witness that the search came upon.
    pub witness: usize,
    /// Proved blocked without an arrangement.
    pub certificate: usize,
    /// Decided, either way, with an exact arrangement.
    pub exact: usize,
    /// The steps of the search in floating point. Each tries a pair of generators or cuts a patch. In the paper's
    /// engine, each tests one obstacle.
    pub search_steps: usize,
    /// The steps of the exact stage. Each tries one exact point of a parameter square. The paper's engine also counts
    /// each region that it puts into a band, and each stop and cell of an arrangement.
    pub exact_steps: usize,
}

impl Stages {
    pub(crate) fn add(&mut self, other: Self) {
        self.contact += other.contact;
        self.witness += other.witness;
        self.certificate += other.certificate;
        self.exact += other.exact;
        self.search_steps += other.search_steps;
        self.exact_steps += other.exact_steps;
    }
}

/// Every site's neighbours, in one array.
#[derive(Clone, Debug)]
struct Adjacency {
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl Graph {
    /// `edges` are sorted by their sites.
    pub(crate) fn new(rule: Rule, site_count: usize, edges: Vec<Edge>, stages: Stages) -> Self {
        Self { rule, site_count, edges, stages, adjacency: OnceLock::new() }
    }

    pub(crate) fn into_edges(self) -> Vec<Edge> {
        self.edges
    }

    /// The rule that it was computed for.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The number of sites, isolated ones included, but not barriers.
    pub fn site_count(&self) -> usize {
        self.site_count
    }

    /// Each edge once, sorted by source and then target.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edge between two sites, named in either order.
    pub fn edge(&self, a: usize, b: usize) -> Option<&Edge> {
        let ends = |edge: &Edge| (edge.source(), edge.target());
        let found = self.edges.binary_search_by_key(&(a.min(b), a.max(b)), ends);
        found.ok().map(|index| &self.edges[index])
    }

    /// The sites joined to one, in order.
    ///
    /// # Panics
    /// If there is no such site.
    pub fn neighbours(&self, site: usize) -> impl ExactSizeIterator<Item = usize> {
        let Adjacency { starts, neighbours } = self.adjacency.get_or_init(|| self.adjacency());
        neighbours[starts[site]..starts[site + 1]].iter().map(|&other| other as usize)
    }

    /// How many sites are joined to one.
    ///
    /// # Panics
    /// If there is no such site.
    pub fn degree(&self, site: usize) -> usize {
        self.neighbours(site).len()
    }

    /// The connected components. An isolated site is one of its own.
    pub fn components(&self) -> Components {
        Components::new(self.site_count, &self.edges)
    }

    /// The edges of least total [distance](Edge::distance) that have the same components, by Kruskal's
    /// algorithm. Among equal distances, contacts come first, and then the earlier edge.
    ///
    /// The forest of the relative neighbourhood graph is the
    /// [minimum spanning tree](crate::minimum_spanning_tree) of the sites.
    pub fn minimum_spanning_forest(&self) -> Self {
        let key = |(position, edge): (usize, &Edge)| {
            (edge.distance().to_bits(), !edge.is_contact(), position)
        };
        let mut order: Vec<_> =
            self.edges.par_iter().with_min_len(LEAST_SHARE).enumerate().map(key).collect();
        order.par_sort_unstable();
        let (mut sets, mut is_kept) = (Sets::new(self.site_count), vec![false; self.edges.len()]);
        for (.., position) in order {
            let edge = &self.edges[position];
            is_kept[position] = sets.join(edge.source(), edge.target());
        }
        let kept =
            self.edges.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept).map(|(&edge, _)| edge);
        Self::new(self.rule, self.site_count, kept.collect(), self.stages)
    }

    /// How many pairs each stage settled.
    pub fn stages(&self) -> Stages {
        self.stages
    }

    fn adjacency(&self) -> Adjacency {
        let mut starts = vec![0; self.site_count + 1];
        for site in self.edges.iter().flat_map(|edge| edge.sites) {
            starts[site as usize] += 1;
        }
        for site in 0..self.site_count {
            starts[site + 1] += starts[site];
        }
        // Each list fills from its end, which leaves it sorted and `starts` at its start.
        let mut neighbours = vec![0; 2 * self.edges.len()];
        for &Edge { sites: [a, b], .. } in self.edges.iter().rev() {
            for (site, other) in [(a as usize, b), (b as usize, a)] {
                starts[site] -= 1;
                neighbours[starts[site]] = other;
            }
        }
        Adjacency { starts, neighbours }
    }
}

/// Node i is site i, and each edge's weight is the [`Edge`] itself.
#[cfg(feature = "petgraph")]
impl From<&Graph> for petgraph::graph::UnGraph<(), Edge> {
    fn from(graph: &Graph) -> Self {
        let mut converted = Self::with_capacity(graph.site_count, graph.edges.len());
        for _ in 0..graph.site_count {
            converted.add_node(());
        }
        converted.extend_with_edges(
            graph.edges.iter().map(|&edge| (edge.sites[0], edge.sites[1], edge)),
        );
        converted
    }
}

/// The connected components of a [`Graph`], numbered in the order of their first sites.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Components {
    labels: Vec<usize>,
    count: usize,
}

impl Components {
    pub(crate) fn new(site_count: usize, edges: &[Edge]) -> Self {
        Self::of_pairs(site_count, edges.iter().map(|edge| [edge.source(), edge.target()]))
    }

    /// The components of any graph on so many sites.
    ///
    /// # Panics
    /// If a pair names a position past the last site.
    pub fn of_pairs(site_count: usize, pairs: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut sets = Sets::new(site_count);
        for [first, second] in pairs {
            sets.join(first, second);
        }
        let (mut labels, mut count) = (Vec::with_capacity(site_count), 0);
        for site in 0..site_count {
            let first = sets.find(site);
            if first == site {
                labels.push(count);
                count += 1;
            } else {
                labels.push(labels[first]);
            }
        }
        Self { labels, count }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// For each site, the number of its component.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }
}
