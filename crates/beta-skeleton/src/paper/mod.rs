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
use seg_index::{Part, Scene};
use seg_predicates::{Form, Rule, Site};

use crate::Error;
use crate::contact::Approach;
use crate::decide::Verdict;
use crate::square::{Cell, Square};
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
    sites: &'a [Site],
    scene: &'a Scene<'a>,
    rule: Rule,
    contacts: Contacts,
    algorithm: Algorithm,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(sites: &'a [Site], scene: &'a Scene<'a>, rule: Rule) -> Result<Self, Error> {
        let algorithm = match rule.form() {
            Form::Lens => Algorithm::SmallBeta,
            Form::Circles => Algorithm::Circle,
            Form::Lune => Algorithm::Lune,
            Form::Disc => Algorithm::Gabriel(Gabriel::new(sites)?),
        };
        Ok(Self { sites, scene, rule, contacts: Contacts::new(scene), algorithm })
    }

    pub(crate) fn pairs(&self) -> Result<Vec<[u32; 2]>, Error> {
        match self.algorithm {
            Algorithm::SmallBeta => Ok(small_beta::pairs(self.sites.len() as u32)),
            _ => delaunay::pairs(self.sites, &self.contacts),
        }
    }

    /// The paper's sites are single segments. Larger ones are joined if any two of their segments are.
    pub(crate) fn search(&self, approach: &Approach) -> Verdict {
        let sites = approach.parts.map(|part| part.site);
        let parts = |site| (0..).map_while(move |index| self.scene.part(site, index));
        let others = parts(sites[0])
            .flat_map(|a| parts(sites[1]).map(move |b| [a, b]))
            .filter(|&own| own != approach.parts);
        let witness = std::iter::once(approach.parts).chain(others).find_map(|parts: [Part; 2]| {
            let square = Square::new(self.scene, self.rule, Cell::whole(parts));
            let point = match &self.algorithm {
                Algorithm::SmallBeta => small_beta::free_point(&square),
                Algorithm::Circle => circle::free_point(&square),
                Algorithm::Lune => lune::free_point(&square),
                Algorithm::Gabriel(gabriel) => {
                    let has_ties = self.rule.is_open()
                        || sites.iter().any(|&site| self.contacts.has_any(site));
                    gabriel.free_point(&square, sites, has_ties)
                }
            };
            Some(square.witness(&point?))
        });
        Verdict { witness, was_exact: true }
    }
}

/// The F of some obstacles, up to the first that covers the square.
fn up_to_covering<T>(obstacles: impl Iterator<Item = (T, Region)>) -> Vec<Region> {
    let mut regions = Vec::new();
    for (_, region) in obstacles {
        if region.as_constant() == Some(true) {
            return vec![region];
        }
        regions.push(region);
    }
    regions
}

/// The general arrangement: a point of the square outside the union of all the F.
fn outside_all(square: &Square<'_>) -> Option<AlgebraicPoint> {
    FreeSpace::find_point(&up_to_covering(square.obstacles()))
}
