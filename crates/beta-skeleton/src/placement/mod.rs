//! One generator a site, which serves all its edges. `docs/algorithms.md` has the method.
//!
//! Each site is cut into [`piece`]s, and each edge keeps the [`pairs`] of them that are not proved to be blocked.
//! The [`solver`] has a [`choice`] made of one piece a site, and cuts again where their points are no witness.
//! [`ties`] takes what cutting cannot settle. If no choice is left, [`conflict`] looks for few edges that account for it.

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
use piece::Piece;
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
    /// Only its hook counts.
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
    /// The budget ran out, or all hangs on a tie among more than two generators.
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
        edges.retain(|&pair| touching.edge(pair, |own| engine::search(&touching, own)).is_none());

        let budget = self.budget.unwrap_or(BUDGET + BUDGET_AN_EDGE * edges.len());
        monitor.expect(budget);
        let placement = place(&mut Judge::new(&scene, self.rule, &monitor), &edges, budget);
        monitor.check()?;
        Ok(placement)
    }
}

/// Components are apart. Each first has its share of the budget, so that a hard one does not hide a plain conflict
/// in another, and then what the others left.
fn place(judge: &mut Judge<'_>, edges: &[[u32; 2]], budget: usize) -> Placement {
    let index = &judge.scene.index;
    let mut sets = Sets::new(index.sites().len());
    for &[a, b] in edges {
        sets.join(a as usize, b as usize);
    }
    let mut keyed = Vec::from_iter(edges.iter().map(|&edge| (sets.find(edge[0] as usize), edge)));
    keyed.sort_unstable();
    let runs = keyed.chunk_by(|a, b| a.0 == b.0).map(|run| run.iter().map(|own| own.1).collect());
    let mut waiting: Vec<Vec<[u32; 2]>> = runs.collect();
    waiting.sort_by_key(Vec::len);

    let mut rounded = Vec::from_iter((0..index.sites().len() as u32).map(|site| {
        Some(Piece::inside(index, site).or_else(|| Piece::outline(index, site))?.generator(index))
    }));
    for _ in 0..if waiting.len() > 1 { 2 } else { 1 } {
        let mut left: usize = waiting.iter().map(Vec::len).sum();
        for component in std::mem::take(&mut waiting) {
            let share =
                budget.saturating_sub(judge.steps) as u128 * component.len() as u128 / left as u128;
            left -= component.len();
            match solver::solve(judge, &component, component[0][0], share as usize) {
                Outcome::Solved(own) => {
                    own.into_iter().for_each(|(site, own)| rounded[site as usize] = Some(own))
                }
                Outcome::Impossible(proof) => {
                    let conflict = conflict::narrowed(judge, proof, budget);
                    return Placement::Impossible {
                        conflict: conflict
                            .iter()
                            .map(|own| own.map(|site| site as usize))
                            .collect(),
                    };
                }
                Outcome::Unknown => waiting.push(component),
            }
        }
    }
    if !waiting.is_empty() {
        let mut undecided =
            Vec::from_iter(waiting.iter().flatten().flatten().map(|&site| site as usize));
        undecided.sort_unstable();
        undecided.dedup();
        return Placement::Unknown { undecided };
    }
    let is_exact = rounded.iter().flatten().all(|own| own.1);
    Placement::Found { generators: rounded.into_iter().map(|own| Some(own?.0)).collect(), is_exact }
}
