//! The emptiness query: are two generators free, and if not, what blocks them most deeply?

mod chord;
mod local;
mod query;
mod recent;
mod strip;
mod touching;

use std::cell::OnceCell;

use seg_index::{Part, Polygon};
use seg_predicates::number::{Approx, Dyadic, Surd};
use seg_predicates::{Anchored, Neighbourhood, Rect, Rule, SegmentPoint};

use crate::IndexedSites;
use crate::exact::blocking::{Obstacle, centres};
use crate::generators::{Frame, Generators};
use crate::kernel::{Discs, Real, Vec2, bounds, dispatch, local};
use crate::monitor::Monitor;
pub(crate) use chord::chord;
pub(crate) use local::LocalList;
use query::{Query, Scan};
pub(crate) use recent::Recent;

/// How many polygons are tried for having an edge in doubt. Two sites that lie against a third give two such edges.
const LIKELY_POLYGONS: usize = 2;

/// What trying two generators showed.
pub(crate) enum Probe {
    /// They are a witness. If that is plain, so are all generators within a few roundings of them.
    Free {
        is_plain: bool,
    },
    Blocked(Hit),
}

impl Probe {
    pub(crate) fn is_free(&self) -> bool {
        matches!(self, Self::Free { .. })
    }
}

/// What is in the way.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub(crate) obstacle: Obstacle,
    /// For a segment, its chain, and the parameter of its deepest point.
    pub(crate) chain: u32,
    pub(crate) at: f64,
    /// The polygon whose inside or edge it is, and its bounds.
    pub(crate) polygon: Option<(Polygon, Rect)>,
    /// Whether it is no deeper than floating point can tell, or is a polygon's inside. Then it cuts nothing.
    pub(crate) is_tie: bool,
}

/// All that can block two sites under a rule.
#[derive(Clone, Copy)]
pub(crate) struct Obstacles<'a> {
    pub(crate) scene: &'a IndexedSites<'a>,
    pub(crate) sites: [u32; 2],
    pub(crate) rule: Rule,
    pub(crate) discs: Discs,
    pub(crate) near: &'a LocalList,
    /// It is told of the effort of long queries.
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

    /// The same for another β, which is in range.
    #[inline]
    pub(crate) fn at(self, beta: f64) -> Self {
        let rule = self.rule.with_beta(beta).expect("β is kept in range");
        Self { rule, discs: Discs::new(rule), ..self }
    }

    /// Tries two generators.
    #[inline]
    pub(crate) fn probe(&self, generators: &Generators) -> Probe {
        self.probe_recent_first(generators, &[])
    }

    /// The same, but if one of some chains blocks them deeply, no deeper blocker is looked for.
    #[inline]
    pub(crate) fn probe_recent_first(
        &self,
        generators: &Generators,
        recent_chains: &[u32],
    ) -> Probe {
        let frame = Frame::new(&generators.parts);
        let places = frame.generators(generators.t.into());
        let query =
            Query::new(self, frame.origin, places, frame.size, bounds::generator(frame.size));
        let mut exact = None;
        let hit = self.blocker(&query, recent_chains, &mut |obstacle| {
            let points = *exact.get_or_insert_with(|| [generators.point(0), generators.point(1)]);
            if let Obstacle::Segment(part) = obstacle
                && let Some(blocks) = touching::blocks(self.rule, generators, points, part.segment)
            {
                return blocks;
            }
            self.blocks(points, obstacle)
        });
        hit.map_or(Probe::Free { is_plain: exact.is_none() }, Probe::Blocked)
    }

    /// What blocks any two exact generators, unless they are a witness.
    pub(crate) fn blocker_of(&self, points: [SegmentPoint; 2]) -> Option<Hit> {
        self.blocker_near(points.map(Anchored::from), |obstacle| self.blocks(points, obstacle))
    }

    /// What blocks the generators at two parameters of any length, unless they are a witness.
    pub(crate) fn blocker_at(&self, parts: [Part; 2], t: &[Dyadic; 2]) -> Option<Hit> {
        let filtered = [0, 1].map(|side| Anchored::along(parts[side].segment, &t[side].approx()));
        let (centre, exact) = (centres(&filtered[..1], &filtered[1..]), OnceCell::new());
        self.blocker_near(filtered, |obstacle| {
            let neighbourhood = exact.get_or_init(|| {
                let generators = [0, 1]
                    .map(|side| Anchored::along(parts[side].segment, &Surd::from(t[side].clone())));
                Neighbourhood::new(self.rule, self.rule.root(), generators)
            });
            obstacle.blocks(&self.scene.index, neighbourhood, centre)
        })
    }

    #[inline]
    fn blocks(&self, points: [SegmentPoint; 2], obstacle: Obstacle) -> bool {
        match obstacle {
            Obstacle::Segment(part) => self.rule.blocks(points, part.segment),
            Obstacle::Inside(_) => self.test(points.map(Anchored::from), obstacle, |centre| {
                obstacle.blocks(&self.scene.index, &Neighbourhood::exact(self.rule, points), centre)
            }),
        }
    }

    /// What blocks generators that only the filter knows, unless they are a witness. `blocks` gives the
    /// exact answer where the filter cannot.
    pub(crate) fn blocker_near(
        &self,
        given: [Anchored<Approx>; 2],
        blocks: impl Fn(Obstacle) -> bool,
    ) -> Option<Hit> {
        let (origin, mut size, mut error) = (given[0].anchor, 0.0, 0.0);
        let places = given.map(|Anchored { anchor, offset }| {
            let (anchor, way) =
                (local(anchor, origin), Vec2::new(offset.x.value(), offset.y.value()));
            size = size.larger(anchor.size() + way.size());
            error += offset.x.error() + offset.y.error();
            anchor + way
        });
        let query = Query::new(self, origin, places, size, error);
        self.blocker(&query, &[], &mut |obstacle| self.test(given, obstacle, |_| blocks(obstacle)))
    }

    /// Whether an obstacle blocks, by the filter or else by an exact test, which gets a box around the centre.
    fn test(
        &self,
        generators: [Anchored<Approx>; 2],
        obstacle: Obstacle,
        exact: impl FnOnce(Rect) -> bool,
    ) -> bool {
        let centre = centres(&generators[..1], &generators[1..]);
        let filtered = Neighbourhood::new(self.rule, self.rule.approx_root(), generators);
        obstacle.blocks(&self.scene.index, &filtered, centre).unwrap_or_else(|| exact(centre))
    }

    /// Runs a query. For an obstacle that is in doubt, `test` says whether it blocks.
    fn blocker(
        &self,
        query: &Query<'_>,
        recent_chains: &[u32],
        test: &mut dyn FnMut(Obstacle) -> bool,
    ) -> Option<Hit> {
        let (index, mut scan) = (&self.scene.index, Scan::default());
        let hit = |found: query::Found, is_tie| {
            let chain = index.chain(found.chain);
            let obstacle = Obstacle::Segment(index.chain_part(chain, found.position.into()));
            Hit {
                obstacle,
                chain: found.chain,
                at: found.at,
                polygon: index.polygon(chain),
                is_tie,
            }
        };
        loop {
            dispatch!(self.scene.level, simd => query.scan(simd, recent_chains, &mut scan));
            if let Some((_, found)) = scan.deepest {
                return Some(hit(found, false));
            }
            // A polygon's inside comes before a segment that merely touches, since it blocks more.
            if scan.is_done() && index.has_polygons() {
                // Among many polygons whose boxes lie there, it is most likely one whose edge is in doubt.
                let centre = query.centre();
                let likely = scan
                    .doubtful
                    .iter()
                    .filter_map(|found| index.polygon(index.chain(found.chain)));
                let likely =
                    likely.filter(|(_, bounds)| bounds.meets(centre)).take(LIKELY_POLYGONS);
                for (polygon, bounds) in likely.chain(index.polygons_near(centre)) {
                    let obstacle = Obstacle::Inside(polygon);
                    if self.is_third(polygon.site()) && test(obstacle) {
                        return Some(Hit {
                            obstacle,
                            chain: 0,
                            at: 0.0,
                            polygon: Some((polygon, bounds)),
                            is_tie: true,
                        });
                    }
                }
            }
            while let Some(found) = scan.doubtful.pop() {
                if test(hit(found, true).obstacle) {
                    return Some(hit(found, true));
                }
            }
            if scan.is_done() {
                return None;
            }
        }
    }

    #[inline(always)]
    pub(crate) fn is_third(&self, site: u32) -> bool {
        site != self.sites[0] && site != self.sites[1]
    }
}
