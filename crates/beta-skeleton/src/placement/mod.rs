//! One generator a site, which serves all its edges. `docs/algorithms.md` has the method.
//!
//! This is a constraint problem with a continuous variable for each site, and is solved by making it discrete:
//!
//! 1. Each site is cut into [`piece`]s, and each piece has one point that is tried for all of it.
//! 2. Each edge keeps the [`pairs`] of pieces that are not proved to be blocked, in a [`network`].
//! 3. A [`choice`] takes one piece for each site, so that every edge has a pair that was kept. If there is no such
//!    choice, there are no generators, and [`conflict`] looks for a few edges that account for that.
//! 4. If the points of the chosen pieces are a witness of every edge, they are the answer. Otherwise the [`solver`] cuts
//!    the pieces of the edges that they miss, and goes back to step 3. [`ties`] takes what cutting cannot settle.
//!
//! A budget of steps ends the search.

mod choice;
mod conflict;
mod network;
mod pairs;
mod piece;
mod solver;
mod ties;

use std::ops::ControlFlow;

use crate::result::sets::Sets;
use crate::run::selection::Selection;
use crate::run::task::Task;
use crate::{Error, Generator, IndexedSites, Progress, Rule, Site, Skeleton, engine};
use pairs::Judge;
use piece::{Piece, Rounded};
use solver::Outcome;

/// The default budget, and how much more it is for each edge.
const BUDGET: usize = 2_000_000;
const BUDGET_AN_EDGE: usize = 2_000;

/// A search for one point on each site, such that each of some edges has those two points as its witness.
///
/// ```
/// use beta_skeleton::{GeneratorSearch, Placement, Point, Rule, Site};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let post = |x, y| Site::from(at(x, y));
/// let sites = [Site::polyline([at(0.0, 0.0), at(8.0, 0.0)]), post(0.0, 2.0), post(4.0, 1.0), post(8.0, 2.0)];
/// let search = GeneratorSearch::new(Rule::gabriel());
///
/// // The middle post lets no one point of the wall be joined to both the outer ones.
/// let Placement::Impossible { conflict, .. } = search.compute(&sites, [[0, 1], [0, 2], [0, 3]])? else { panic!() };
/// assert_eq!(conflict, [[0, 1], [0, 3]]);
/// assert!(matches!(search.compute(&sites, [[0, 1], [0, 2]])?, Placement::Found { .. }));
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GeneratorSearch<'a> {
    rule: Rule,
    budget: Option<usize>,
    /// Holds the hook for progress. Its rule is not used.
    monitored: Skeleton<'a>,
}

/// Whether there is one generator a site.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Placement {
    /// There is, and exact arithmetic has confirmed it for every edge.
    #[non_exhaustive]
    Found {
        /// For each site its generator, unless it is empty. One inside a polygon has no segment.
        generators: Vec<Option<Generator>>,
        /// Whether all are exact. If not, some are the rounding of the points that were confirmed.
        is_exact: bool,
    },
    /// It is proved that there is none.
    #[non_exhaustive]
    Impossible {
        /// A few of the edges, in order, that alone have none. As far as the budget allowed, none can be left out.
        conflict: Vec<[usize; 2]>,
    },
    /// The budget ran out, or the answer depends on an exact tie among more than two generators.
    #[non_exhaustive]
    Unknown {
        /// The sites, in order, of the connected parts that are undecided.
        undecided: Vec<usize>,
    },
}

impl<'a> GeneratorSearch<'a> {
    /// The search for a rule.
    pub fn new(rule: Rule) -> Self {
        Self { rule, budget: None, monitored: Skeleton::new(rule) }
    }

    /// Gives up after about so many steps, each a test of two pieces of sites or as much other work. The default
    /// is 2,000,000, and 2,000 more for each edge.
    pub fn budget(self, steps: usize) -> Self {
        Self { budget: Some(steps), ..self }
    }

    /// As [`Skeleton::progress`]. It counts the part of the budget that is spent.
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { monitored: self.monitored.progress(hook), ..self }
    }

    /// For some edges, each as the positions of two sites: all those of a graph, or any of them. Every site
    /// blocks. Contacts ask for nothing, and a pair that is no edge is a conflict by itself.
    ///
    /// # Errors
    /// If a pair is not of two different sites, the work is cancelled, or the sites are too many to number.
    pub fn compute(
        &self,
        sites: &[Site],
        edges: impl IntoIterator<Item = [usize; 2]>,
    ) -> Result<Placement, Error> {
        let scene = IndexedSites::new(sites)?;
        let monitor = self.monitored.monitor(&scene);
        let mut edges: Vec<[u32; 2]> =
            edges.into_iter().map(|[a, b]| scene.pair(a, b)).collect::<Result<_, _>>()?;
        edges.sort_unstable();
        edges.dedup();
        let touching = Task::unblocked(&scene, Selection::new(&scene, 0.0), &monitor);
        edges.retain(|&pair| {
            touching.edge(pair, |closest| engine::search(&touching, closest)).is_none()
        });

        let budget = self.budget.unwrap_or(BUDGET + BUDGET_AN_EDGE * edges.len());
        monitor.expect(budget);
        let placement = place(&mut Judge::new(&scene, self.rule, &monitor), &edges, budget);
        monitor.check()?;
        Ok(placement)
    }
}

/// Solves each connected component of the edges alone.
///
/// In a first pass each component has its share of the budget, so that a hard one does not hide a plain conflict in
/// another. In a second pass the undecided components share what the others have left.
fn place(judge: &mut Judge<'_>, edges: &[[u32; 2]], budget: usize) -> Placement {
    let index = &judge.scene.index;
    let mut undecided = components(index.sites().len(), edges);

    // A site without edges may have any of its points.
    let mut generators: Vec<Option<Rounded>> = Vec::new();
    for site in 0..index.sites().len() as u32 {
        let whole = Piece::inside(index, site).or_else(|| Piece::outline(index, site));
        generators.push(whole.map(|piece| piece.generator(index)));
    }

    let passes = if undecided.len() > 1 { 2 } else { 1 };
    for _ in 0..passes {
        let mut edges_left: usize = undecided.iter().map(Vec::len).sum();
        for component in std::mem::take(&mut undecided) {
            let steps_left = budget.saturating_sub(judge.steps);
            let share = steps_left as u128 * component.len() as u128 / edges_left as u128;
            edges_left -= component.len();
            match solver::solve(judge, &component, component[0][0], share as usize) {
                Outcome::Solved(found) => {
                    for (site, generator) in found {
                        generators[site as usize] = Some(generator);
                    }
                }
                Outcome::Impossible(proof) => {
                    let conflict = conflict::narrowed(judge, proof, budget);
                    let conflict =
                        conflict.iter().map(|edge| edge.map(|site| site as usize)).collect();
                    return Placement::Impossible { conflict };
                }
                Outcome::Unknown => undecided.push(component),
            }
        }
    }
    if !undecided.is_empty() {
        let mut sites =
            Vec::from_iter(undecided.iter().flatten().flatten().map(|&site| site as usize));
        sites.sort_unstable();
        sites.dedup();
        return Placement::Unknown { undecided: sites };
    }
    Placement::Found {
        is_exact: generators.iter().flatten().all(|rounded| rounded.is_exact),
        generators: generators.into_iter().map(|rounded| Some(rounded?.generator)).collect(),
    }
}

/// The edges of each connected component, the smallest component first.
fn components(site_count: usize, edges: &[[u32; 2]]) -> Vec<Vec<[u32; 2]>> {
    let mut sets = Sets::new(site_count);
    for &[a, b] in edges {
        sets.join(a as usize, b as usize);
    }
    let mut by_set = Vec::from_iter(edges.iter().map(|&edge| (sets.find(edge[0] as usize), edge)));
    by_set.sort_unstable();
    let mut components: Vec<Vec<[u32; 2]>> = Vec::new();
    for run in by_set.chunk_by(|(first_set, _), (second_set, _)| first_set == second_set) {
        components.push(run.iter().map(|&(_, edge)| edge).collect());
    }
    components.sort_by_key(Vec::len);
    components
}
