//! A few sites that together block every neighbourhood of a pair, and of which none can be left out.
//!
//! The *candidates* are the other sites in the order of their distance from the pair.
//!
//! 1. Take ever more candidates, by doubling a distance, until they block the pair.
//! 2. Find, by bisection, the shortest run of the nearest candidates that blocks together with the sites kept so far. Its
//!    last site is needed, since the run before that site does not block. Keep it.
//! 3. Go on with the run before that site, until the kept sites alone block.
//!
//! More sites only block more, so a site that was needed among many is still needed among the few that are kept.

use seg_predicates::{Distance, Point, Rect};

use super::Pair;
use crate::monitor::Monitor;
use crate::{Error, Witness};

impl Pair<'_> {
    /// The blockers, in order, of a pair that is not joined and has these closest points.
    pub(super) fn few_blockers(
        &self,
        closest: Witness,
        monitor: &Monitor<'_>,
    ) -> Result<Vec<usize>, Error> {
        let [first, second] = closest.points().map(|point| self.scene.index.lift(point));
        let centre = Rect::new(first, second).centre();
        let mut reach = (second - first).amax().max(f64::MIN_POSITIVE);
        let mut candidates = self.sites_near(centre, reach);
        while reach.is_finite() && !self.is_blocked_by(&[], &candidates, monitor)? {
            let count = candidates.len();
            while reach.is_finite() && candidates.len() == count {
                reach *= 2.0;
                candidates = self.sites_near(centre, reach);
            }
        }

        let mut kept = Vec::new();
        while !candidates.is_empty() && !self.is_blocked_by(&kept, &[], monitor)? {
            let (mut too_few, mut enough) = (0, candidates.len());
            while enough - too_few > 1 {
                let middle = too_few.midpoint(enough);
                if self.is_blocked_by(&kept, &candidates[..middle], monitor)? {
                    enough = middle;
                } else {
                    too_few = middle;
                }
            }
            kept.push(candidates[enough - 1]);
            candidates.truncate(enough - 1);
        }
        kept.sort_unstable();
        Ok(kept.into_iter().map(|site| site as usize).collect())
    }

    /// Whether the pair has no edge in a scene of only itself and two lists of other sites.
    fn is_blocked_by(
        &self,
        kept: &[u32],
        candidates: &[u32],
        monitor: &Monitor<'_>,
    ) -> Result<bool, Error> {
        let mut scene = Vec::new();
        for &site in self.sites.iter().chain(kept).chain(candidates) {
            scene.push(self.scene.sites()[site as usize].clone());
        }
        Ok(Pair::new(&scene, self.rule, 0, 1)?.edge_under(monitor)?.is_none())
    }

    /// The other sites that come into a square around a point, the nearest first.
    fn sites_near(&self, centre: Point, reach: f64) -> Vec<u32> {
        let index = &self.scene.index;
        let mut near: Vec<(u32, Distance)> = Vec::new();
        for (polygon, _) in index.polygons_near(centre.into()) {
            if index.is_inside(centre, polygon) {
                near.push((polygon.site(), Distance::zero()));
            }
        }
        for part in index.parts_near(index.root(), Rect::from(centre).grown(reach)) {
            near.push((part.site, Distance::new(centre, part.segment)));
        }
        // Each site keeps its least distance.
        near.sort_unstable();
        near.dedup_by_key(|&mut (site, _)| site);
        near.sort_by_key(|&(_, distance)| distance);
        near.into_iter().map(|(site, _)| site).filter(|site| !self.sites.contains(site)).collect()
    }
}
