//! The algorithms of Kowaluk and Majewska, *β-skeletons for a set of line segments in R²*.
//!
//! Each says which pairs to look at, and how to find a free point of a pair's parameter square:
//!
//! | Rule | Pairs | A free point comes from |
//! |---|---|---|
//! | [`small_beta`] | All | The arrangement of all the F |
//! | [`lune`] | [`delaunay`] neighbours | The arrangement of all the F |
//! | [`circle`] | [`delaunay`] neighbours | The band between two envelopes |
//! | [`gabriel`] | [`delaunay`] neighbours | The band of the third sites in the pair's Voronoi cells |
//!
//! Those methods pay for every obstacle, though most pairs are decided by a few. So two shortcuts come first, and
//! neither may cost more than the method itself. The pair's two closest points are tried as a witness. Then a limited
//! number of points of the square are tried, and what blocks each is [covered](problem::Problem::cover).
//!
//! They share the definition of F with the default engine, and none of its search. `docs/algorithms.md` holds
//! them beside the paper, and proves their bounds.

mod circle;
mod delaunay;
mod gabriel;
mod lune;
mod problem;
mod small_beta;
#[cfg(test)]
mod tests;
mod trial;

use param_arrangement::AlgebraicPoint;
use seg_index::Part;
use seg_predicates::Form;

use crate::closest::ClosestPair;
use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::run::task::{Task, Verdict, Work};
use crate::{Error, Graph, IndexedSites, Rule, Witness};
use delaunay::Neighbours;
use gabriel::Gabriel;
use problem::Problem;
use trial::Trial;

/// The graph of all the pairs that a selection wants.
pub(crate) fn run(
    sites: &IndexedSites<'_>,
    rule: Rule,
    selection: Selection,
    monitor: &Monitor<'_>,
) -> Result<Graph, Error> {
    Plan::new(&Task::new(sites, rule, selection, monitor).for_all_pairs())?.run()
}

enum Algorithm<'a> {
    SmallBeta,
    Circle,
    Lune,
    Gabriel(Box<Gabriel<'a>>),
}

/// The algorithm that fits a rule, ready to run.
pub(crate) struct Plan<'a> {
    task: &'a Task<'a>,
    algorithm: Algorithm<'a>,
    /// The pairs that can be edges, in order. `None` stands for all.
    pairs: Option<Vec<[u32; 2]>>,
    /// Tests turn the shortcuts off, so that the paper's methods decide every pair.
    takes_shortcuts: bool,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(task: &'a Task<'a>) -> Result<Self, Error> {
        if task.rule.form() == Form::Lens {
            let algorithm = Algorithm::SmallBeta;
            return Ok(Self { task, algorithm, pairs: None, takes_shortcuts: true });
        }
        let Neighbours { pairs, has_contact } = Neighbours::new(task)?;
        let algorithm = match task.rule.form() {
            Form::Circles => Algorithm::Circle,
            Form::Disc => Algorithm::Gabriel(Box::new(Gabriel::new(task, has_contact)?)),
            _ => Algorithm::Lune,
        };
        Ok(Self { task, algorithm, pairs: Some(pairs), takes_shortcuts: true })
    }

    fn run(&self) -> Result<Graph, Error> {
        let task = self.task;
        let count = task.scene.all_sites().len() as u32;
        task.monitor.expect(count as usize);
        task.collect(&Vec::from_iter(0..count), |&site, found| {
            for other in self.later_partners(site, count) {
                if let Some(roots) = task.scene.roots([site, other]) {
                    task.decide([site, other], roots, found, |closest| self.search(closest));
                }
                if !found.report(task.monitor, 0) {
                    return;
                }
            }
            task.monitor.advance(1, 0);
        })
    }

    /// The sites after one that it may be joined to.
    fn later_partners(&self, site: u32, count: u32) -> Vec<u32> {
        match &self.pairs {
            None => Vec::from_iter(site + 1..count),
            Some(pairs) => {
                let rest = &pairs[pairs.partition_point(|pair| pair[0] < site)..];
                rest.iter().take_while(|pair| pair[0] == site).map(|pair| pair[1]).collect()
            }
        }
    }

    /// Decides two sites that do not touch.
    pub(crate) fn search(&self, closest: &ClosestPair<'_>) -> Verdict {
        let mut work = Work::default();
        let witness = self.find_witness(closest, &mut work);
        Verdict { witness, was_exact: true, work }
    }

    /// The paper's sites are single segments. Larger ones are joined if any two of their segments are.
    fn find_witness(&self, closest: &ClosestPair<'_>, work: &mut Work) -> Option<Witness> {
        let index = &self.task.scene.index;
        let generators = closest.generators();
        if self.takes_shortcuts && self.is_free(Trial::of_generators(self.task, &generators, work))
        {
            return Some(generators.witness(index));
        }
        let nearest = generators.parts;
        if let Some(witness) = self.witness_on(nearest, work) {
            return Some(witness);
        }
        let parts = |site| (0..).map_while(move |position| index.part(site, position));
        for first in parts(nearest[0].site) {
            for second in parts(nearest[1].site) {
                if !self.task.monitor.advance(0, 0) {
                    return None;
                }
                if [first, second] != nearest
                    && let Some(witness) = self.witness_on([first, second], work)
                {
                    return Some(witness);
                }
            }
        }
        None
    }

    fn is_free(&self, mut trial: Trial<'_>) -> bool {
        match &self.algorithm {
            Algorithm::Gabriel(gabriel) => gabriel.blocker(&mut trial).is_none(),
            _ => trial.blocker_nearby().is_none(),
        }
    }

    fn witness_on(&self, parts: [Part; 2], work: &mut Work) -> Option<Witness> {
        let mut problem = Problem::new(self.task, parts, self.takes_shortcuts, work);
        let point: AlgebraicPoint = match &self.algorithm {
            Algorithm::SmallBeta => small_beta::free_point(&mut problem),
            Algorithm::Circle => circle::free_point(&mut problem),
            Algorithm::Lune => lune::free_point(&mut problem),
            Algorithm::Gabriel(gabriel) => gabriel.free_point(&mut problem),
        }?;
        Some(problem.witness(&point))
    }
}
