//! The algorithms of Kowaluk and Majewska, *β-skeletons for a set of line segments in R²*.
//!
//! Each says which pairs to look at, and finds a free point of a pair's parameter square. They share
//! the definition of F with the default engine, and none of its search. `docs/algorithms.md` holds
//! them beside the paper.

mod circle;
mod delaunay;
mod gabriel;
mod lune;
mod small_beta;

use param_arrangement::{AlgebraicPoint, FreeSpace, Region};
use seg_index::Part;
use seg_predicates::Form;

use crate::engine::closest::ClosestPair;
use crate::limits::Monitor;
use crate::square::{Cell, Square};
use crate::task::{Task, Verdict, Work};
use crate::{Error, Graph};
use delaunay::Contacts;
use gabriel::Gabriel;

enum Algorithm {
    SmallBeta,
    Circle,
    Lune,
    Gabriel(Gabriel),
}

/// The algorithm that fits a rule, ready to run.
pub(crate) struct Plan<'a> {
    task: &'a Task<'a>,
    contacts: Contacts,
    algorithm: Algorithm,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(task: &'a Task<'a>) -> Result<Self, Error> {
        let algorithm = match task.rule.form() {
            Form::Lens => Algorithm::SmallBeta,
            Form::Circles => Algorithm::Circle,
            Form::Lune => Algorithm::Lune,
            Form::Disc => Algorithm::Gabriel(Gabriel::new(task)?),
        };
        Ok(Self { task, contacts: Contacts::new(task)?, algorithm })
    }

    pub(crate) fn run(&self) -> Result<Graph, Error> {
        let (task, count) = (self.task, self.task.scene.sites().len() as u32);
        let near = if let Algorithm::SmallBeta = self.algorithm {
            None
        } else {
            Some(delaunay::pairs(task, &self.contacts)?)
        };
        task.monitor.expect(self.task.scene.sites().len());
        task.collect(&Vec::from_iter(0..count), |&site, found| {
            let decide = |other| {
                if let Some(roots) = task.scene.roots([site, other]) {
                    task.decide([site, other], roots, found, |closest| self.search(closest));
                }
                found.report(task.monitor, 0)
            };
            match &near {
                None => small_beta::partners(site, count).all(decide),
                Some(pairs) => pairs[pairs.partition_point(|pair| pair[0] < site)..]
                    .iter()
                    .take_while(|pair| pair[0] == site)
                    .map(|pair| pair[1])
                    .all(decide),
            };
            task.monitor.advance(1, 0);
        })
    }

    /// The paper's sites are single segments. Larger ones are joined if any two of their segments are.
    pub(crate) fn search(&self, closest: &ClosestPair<'_>) -> Verdict {
        let (nearest, monitor) = (closest.generators().parts, self.task.monitor);
        let sites = nearest.map(|part| part.site);
        let parts = |site| (0..).map_while(move |index| self.task.scene.index.part(site, index));
        let others = parts(sites[0])
            .flat_map(|a| parts(sites[1]).map(move |b| [a, b]))
            .filter(|&own| own != nearest);
        let witness = std::iter::once(nearest)
            .chain(others)
            .take_while(|_| monitor.advance(0, 0))
            .find_map(|parts: [Part; 2]| {
                let square =
                    Square::new(&self.task.scene.index, self.task.rule, Cell::whole(parts));
                let point = match &self.algorithm {
                    Algorithm::SmallBeta => small_beta::free_point(&square, monitor),
                    Algorithm::Circle => circle::free_point(&square, monitor),
                    Algorithm::Lune => lune::free_point(&square, monitor),
                    Algorithm::Gabriel(gabriel) => {
                        let has_ties = self.task.rule.is_open()
                            || sites.iter().any(|&site| self.contacts.has_any(site));
                        gabriel.free_point(&square, sites, has_ties, monitor)
                    }
                };
                Some(square.witness(&point?))
            });
        Verdict { witness, was_exact: true, work: Work::default() }
    }
}

/// The F of some obstacles, up to the first that covers the square, or until the work is cancelled.
fn up_to_covering<T>(
    obstacles: impl Iterator<Item = (T, Region)>,
    monitor: &Monitor<'_>,
) -> Vec<Region> {
    let mut regions = Vec::new();
    for (_, region) in obstacles.take_while(|_| monitor.advance(0, 0)) {
        if region.as_constant() == Some(true) {
            return vec![region];
        }
        regions.push(region);
    }
    regions
}

/// The general arrangement: a point of the square outside the union of all the F.
fn outside_all(square: &Square<'_>, monitor: &Monitor<'_>) -> Option<AlgebraicPoint> {
    let regions = up_to_covering(square.obstacles(), monitor);
    FreeSpace::find_point_while(&regions, || monitor.advance(0, 0))
}
