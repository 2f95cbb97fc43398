//! The emptiness query: are two generators free, and if not, what blocks them most deeply?
//!
//! 1. [`query`] searches the index in floating point. Each segment is proved to block, is proved to miss, or is *in
//!    doubt*, which means that it is nearer to the neighbourhood's boundary than the error bound.
//! 2. If some segment is proved to block, the deepest that was found is the answer.
//! 3. Once the whole index has been searched, the polygons whose boxes hold the neighbourhood's centre are tested
//!    exactly. A polygon that meets the neighbourhood without holding the centre meets it with an edge too.
//! 4. The segments in doubt are tested exactly, by [`touching`] if it can and otherwise by the definition. If the
//!    search of step 1 had paused because many were in doubt, it goes on.
//!
//! The generators are free if none of these steps finds a blocker. Which blocker is found only steers the search for a
//! witness.

mod chord;
mod line_of_sight;
mod local;
mod met;
mod query;
mod recent;
mod strip;
#[cfg(test)]
mod tests;
mod touching;

use std::cell::OnceCell;

use seg_index::{Part, Polygon};
use seg_predicates::number::{Approx, Dyadic, Surd};
use seg_predicates::{Anchored, Neighbourhood, Rect, Rule, SegmentPoint};

use crate::IndexedSites;
use crate::exact::blocking::{Obstacle, centres};
use crate::generators::Generators;
use crate::kernel::{Discs, dispatch};
use crate::monitor::Monitor;
pub(crate) use chord::chord;
pub(crate) use local::LocalList;
pub(crate) use met::{Address, MetSegments};
use query::{FoundSegment, Query, Scan};
pub(crate) use recent::Recent;

/// How many polygons that have an edge in doubt are tried before all the others. Two sites that lie against a third
/// give two such edges.
const LIKELY_POLYGONS: usize = 2;

/// What trying two generators showed.
pub(crate) enum Probe {
    /// The generators are a witness.
    Free {
        /// Whether floating point alone proved it. Then all generators within a few roundings are witnesses too.
        is_plain: bool,
    },
    Blocked(Hit),
}

impl Probe {
    pub(crate) fn is_free(&self) -> bool {
        matches!(self, Self::Free { .. })
    }
}

/// An obstacle that blocks two generators.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub(crate) obstacle: Obstacle,
    /// For a segment, the chain that it is in.
    pub(crate) chain: u32,
    /// For a segment, the parameter of its deepest point.
    pub(crate) at: f64,
    /// The polygon whose inside or edge the obstacle is, and that polygon's bounds.
    pub(crate) polygon: Option<(Polygon, Rect)>,
    /// Whether the obstacle is no deeper than floating point can tell, or is a polygon's inside. Such an obstacle gives
    /// no ordinary cut.
    pub(crate) is_tie: bool,
}

/// Everything that can block two sites under a rule.
#[derive(Clone, Copy)]
pub(crate) struct Obstacles<'a> {
    pub(crate) scene: &'a IndexedSites<'a>,
    /// The two sites, which are not obstacles.
    pub(crate) sites: [u32; 2],
    pub(crate) rule: Rule,
    pub(crate) discs: Discs,
    /// Queries start from this list if their neighbourhood lies within its window.
    pub(crate) near: &'a LocalList,
    /// Long queries report their effort to this monitor.
    pub(crate) monitor: Option<&'a Monitor<'a>>,
}

impl<'a> Obstacles<'a> {
    #[inline]
    pub(crate) fn new(
        scene: &'a IndexedSites<'a>,
        sites: [u32; 2],
        rule: Rule,
        near: &'a LocalList,
    ) -> Self {
        Self { scene, sites, rule, discs: Discs::new(rule), near, monitor: None }
    }

    /// The obstacles of the same two sites under another β, which must be in range.
    #[inline]
    pub(crate) fn at(self, beta: f64) -> Self {
        let rule = self.rule.with_beta(beta).expect("β is kept in range");
        Self { rule, discs: Discs::new(rule), ..self }
    }

    /// Whether a site is neither of the two, and so can block.
    #[inline(always)]
    pub(crate) fn is_third(&self, site: u32) -> bool {
        site != self.sites[0] && site != self.sites[1]
    }

    /// Tries whether two generators are free.
    #[inline]
    pub(crate) fn probe(&self, generators: &Generators) -> Probe {
        self.probe_with(generators, &[])
    }

    /// Tries whether two generators are free, and looks at some segments first. If floating point proves that one of
    /// those blocks, no deeper blocker is looked for.
    #[inline]
    pub(crate) fn probe_met_first(&self, generators: &Generators, met: &MetSegments) -> Probe {
        self.probe_with(generators, met.blocks())
    }

    #[inline]
    fn probe_with(&self, generators: &Generators, first: &[met::Block]) -> Probe {
        let query = Query::of_generators(self, generators);
        // The exact points are made when the first obstacle is in doubt.
        let mut exact_points = None;
        let hit = self.find_blocker(&query, first, &mut |obstacle| {
            let points =
                *exact_points.get_or_insert_with(|| [generators.point(0), generators.point(1)]);
            if let Obstacle::Segment(part) = obstacle
                && let Some(blocks) = touching::blocks(self.rule, generators, points, part.segment)
            {
                return blocks;
            }
            self.blocks(points, obstacle)
        });
        match hit {
            Some(hit) => Probe::Blocked(hit),
            None => Probe::Free { is_plain: exact_points.is_none() },
        }
    }

    /// What blocks any two exact generators, unless they are a witness.
    pub(crate) fn blocker_of(&self, points: [SegmentPoint; 2]) -> Option<Hit> {
        self.blocker_near(points.map(Anchored::from), |obstacle| self.blocks(points, obstacle))
    }

    /// What blocks the generators at two parameters of any number of bits, unless they are a witness.
    pub(crate) fn blocker_at(&self, parts: [Part; 2], t: &[Dyadic; 2]) -> Option<Hit> {
        let filtered = [0, 1].map(|side| Anchored::along(parts[side].segment, &t[side].approx()));
        let centre = centres(&filtered[..1], &filtered[1..]);
        let exact_neighbourhood = OnceCell::new();
        self.blocker_near(filtered, |obstacle| {
            let neighbourhood = exact_neighbourhood.get_or_init(|| {
                let generators = [0, 1]
                    .map(|side| Anchored::along(parts[side].segment, &Surd::from(t[side].clone())));
                Neighbourhood::new(self.rule, self.rule.root(), generators)
            });
            obstacle.blocks(&self.scene.index, neighbourhood, centre)
        })
    }

    /// What blocks two generators that are given as filter numbers, unless they are a witness. `blocks_exactly` is
    /// asked about each obstacle that the filter cannot decide.
    pub(crate) fn blocker_near(
        &self,
        generators: [Anchored<Approx>; 2],
        blocks_exactly: impl Fn(Obstacle) -> bool,
    ) -> Option<Hit> {
        let query = Query::of_filtered(self, generators);
        self.find_blocker(&query, &[], &mut |obstacle| {
            self.filter_then(generators, obstacle, |_| blocks_exactly(obstacle))
        })
    }

    /// Whether an obstacle blocks two exact generators.
    #[inline]
    fn blocks(&self, points: [SegmentPoint; 2], obstacle: Obstacle) -> bool {
        match obstacle {
            Obstacle::Segment(part) => self.rule.blocks(points, part.segment),
            Obstacle::Inside(_) => {
                self.filter_then(points.map(Anchored::from), obstacle, |centre| {
                    obstacle.blocks(
                        &self.scene.index,
                        &Neighbourhood::exact(self.rule, points),
                        centre,
                    )
                })
            }
        }
    }

    /// Whether an obstacle blocks, by the filter or else by an exact test. The exact test is given a box around the
    /// neighbourhood's centre.
    fn filter_then(
        &self,
        generators: [Anchored<Approx>; 2],
        obstacle: Obstacle,
        exact_test: impl FnOnce(Rect) -> bool,
    ) -> bool {
        let centre = centres(&generators[..1], &generators[1..]);
        let filtered = Neighbourhood::new(self.rule, self.rule.approx_root(), generators);
        obstacle.blocks(&self.scene.index, &filtered, centre).unwrap_or_else(|| exact_test(centre))
    }

    /// Runs a query through the steps that the [module](self) lists. The segments `first` are tried before the index,
    /// and `blocks` decides an obstacle that is in doubt.
    fn find_blocker(
        &self,
        query: &Query<'_>,
        first: &[met::Block],
        blocks: &mut dyn FnMut(Obstacle) -> bool,
    ) -> Option<Hit> {
        let mut scan = Scan::default();
        loop {
            dispatch!(self.scene.level, simd => query.scan(simd, first, &mut scan));
            if let Some(deepest) = scan.deepest {
                return Some(self.hit_by(deepest.segment));
            }
            // A polygon's inside comes before a segment that merely touches, since it blocks more.
            if scan.is_done()
                && self.scene.index.has_polygons()
                && let Some(hit) = self.inside_that_blocks(query.centre(), &scan.doubtful, blocks)
            {
                return Some(hit);
            }
            while let Some(segment) = scan.doubtful.pop() {
                let hit = self.hit_by(segment);
                if blocks(hit.obstacle) {
                    return Some(Hit { is_tie: true, ..hit });
                }
            }
            if scan.is_done() {
                return None;
            }
        }
    }

    #[inline]
    fn hit_by(&self, segment: FoundSegment) -> Hit {
        let index = &self.scene.index;
        let chain = index.chain(segment.chain);
        Hit {
            obstacle: Obstacle::Segment(index.chain_part(chain, segment.position.into())),
            chain: segment.chain,
            at: segment.at,
            polygon: index.polygon(chain),
            is_tie: false,
        }
    }

    /// A polygon of a third site that holds the neighbourhood's centre, which lies in the box `centre`.
    #[inline]
    fn inside_that_blocks(
        &self,
        centre: Rect,
        doubtful: &[FoundSegment],
        blocks: &mut dyn FnMut(Obstacle) -> bool,
    ) -> Option<Hit> {
        let index = &self.scene.index;
        // Among many polygons whose boxes lie there, the blocker is most likely one that has an edge in doubt.
        let likely = doubtful
            .iter()
            .filter_map(|segment| index.polygon(index.chain(segment.chain)))
            .filter(|(_, bounds)| bounds.meets(centre))
            .take(LIKELY_POLYGONS);
        for (polygon, bounds) in likely.chain(index.polygons_near(centre)) {
            let obstacle = Obstacle::Inside(polygon);
            if self.is_third(polygon.site()) && blocks(obstacle) {
                let polygon = Some((polygon, bounds));
                return Some(Hit { obstacle, chain: 0, at: 0.0, polygon, is_tie: true });
            }
        }
        None
    }
}
