//! Which features the circles of a run can reach next.
//!
//! Let a circle with the sites H inside touch the features f and g. Seen from g it is a circle with H inside
//! too, so g has a run with the same sites as f. Those runs' features surround the region of H, and within it
//! f and g are neighbours in the diagram of order 1 of them alone (Lee, 1982).

use rustc_hash::FxHashMap;

use super::front::Front;
use crate::label::Ranking;
use crate::lists::Lists;
use crate::network::{Feature, Network};
use crate::progress::Progress;
use crate::{Error, incremental, parallel};

/// Around a region with up to this many features, trying them all is quicker than triangulating them.
const FEW: usize = 32;

/// Features are given by their numbers.
pub(super) struct Rivals {
    /// The features around each region.
    around: Lists,
    /// For a region with many, those in order, and the neighbours of each.
    neighbours: FxHashMap<u32, (Vec<u32>, Lists)>,
}

impl Rivals {
    /// For the runs with `count` sites inside, which it tells their regions.
    pub(super) fn new(
        network: &Network,
        fronts: &mut [Front],
        count: usize,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let mut regions: FxHashMap<Ranking, (u32, Feature)> = FxHashMap::default();
        let mut pairs = Vec::new();
        for front in fronts {
            progress.report(0.0)?;
            for (feature, run) in front.runs_with(count) {
                let new = (regions.len() as u32, Feature::INFINITY);
                let (region, latest) = regions.entry(run.inside.clone()).or_insert(new);
                run.region = *region;
                if std::mem::replace(latest, feature) != feature {
                    pairs.push((*region, feature.number()));
                }
            }
        }
        let around = Lists::grouped(regions.len(), pairs.iter().copied());
        drop((regions, pairs));
        let large =
            Vec::from_iter((0..around.len() as u32).filter(|&own| around.get(own).len() > FEW));
        let triangulate = |region: u32| -> Result<_, Error> {
            let mut features = around.get(region).to_vec();
            features.sort_unstable();
            let lists = incremental::neighbours(network, &features, progress.part(0.0, 0.0))?;
            Ok((region, (features, lists)))
        };
        let neighbours =
            parallel::try_map(large.len(), |own| triangulate(large[own]))?.into_iter().collect();
        Ok(Self { around, neighbours })
    }

    /// Of a feature that has a run in a region.
    #[inline]
    pub(super) fn of(&self, region: u32, feature: Feature) -> &[u32] {
        let all = self.around.get(region);
        if all.len() <= FEW {
            return all;
        }
        let (features, lists) = &self.neighbours[&region];
        lists.get(features.partition_point(|&own| own < feature.number()) as u32)
    }
}
