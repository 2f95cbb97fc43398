//! The *rivals* of a run: the features that its circles can reach next.
//!
//! Let a circle with the sites H inside touch the features f and g. Seen from g it is a circle with H inside too, so g
//! has a run with the same sites as f. So the rivals are found in two steps:
//!
//! 1. Group the runs by their sites H. The features of one group surround the *region* of H, the places whose nearest
//!    sites are H, and every rival is among them.
//! 2. Within that region, f and g are neighbours in the diagram of order 1 of those features alone (Lee, 1982). So for
//!    a large group, build that diagram, and keep only each feature's neighbours.

use rustc_hash::FxHashMap;

use super::front::Front;
use crate::label::Ranking;
use crate::lists::Lists;
use crate::network::{Feature, Network};
use crate::progress::Progress;
use crate::{Error, incremental, parallel};

/// Around a region with up to this many features, trying them all is quicker than triangulating them.
const MOST_WITHOUT_DIAGRAM: usize = 32;

/// The rivals of all the runs of one round. Features are given by their numbers.
pub(super) struct Rivals {
    /// The features around each region.
    around: Lists,
    /// For each region with many features, which of them are neighbours.
    of_large_regions: FxHashMap<u32, Neighbours>,
}

struct Neighbours {
    sorted_features: Vec<u32>,
    /// For each of those features in turn, its neighbours.
    lists: Lists,
}

impl Rivals {
    /// Finds the rivals of the runs with `inside_count` sites inside, and sets the region of each of those runs.
    pub(super) fn new(
        network: &Network,
        fronts: &mut [Front],
        inside_count: usize,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let around = group_by_region(fronts, inside_count, progress)?;

        let is_large = |&region: &u32| around.get(region).len() > MOST_WITHOUT_DIAGRAM;
        let large_regions = Vec::from_iter((0..around.len() as u32).filter(is_large));
        let neighbours = parallel::try_map(large_regions.len(), |index| -> Result<_, Error> {
            let mut sorted_features = around.get(large_regions[index]).to_vec();
            sorted_features.sort_unstable();
            let lists =
                incremental::neighbours(network, &sorted_features, progress.part(0.0, 0.0))?;
            Ok(Neighbours { sorted_features, lists })
        })?;
        Ok(Self { around, of_large_regions: large_regions.into_iter().zip(neighbours).collect() })
    }

    /// The rivals of the runs that a feature has in a region.
    #[inline]
    pub(super) fn of(&self, region: u32, feature: Feature) -> &[u32] {
        let all = self.around.get(region);
        if all.len() <= MOST_WITHOUT_DIAGRAM {
            return all;
        }
        let Neighbours { sorted_features, lists } = &self.of_large_regions[&region];
        lists.get(sorted_features.partition_point(|&other| other < feature.number()) as u32)
    }
}

/// Step 1: numbers the regions of the runs with `inside_count` sites inside, and lists the features around each.
fn group_by_region(
    fronts: &mut [Front],
    inside_count: usize,
    progress: Progress<'_>,
) -> Result<Lists, Error> {
    struct Region {
        number: u32,
        /// A feature's runs come one after another, so this is enough to list each feature once.
        latest_feature: Feature,
    }
    let mut regions: FxHashMap<Ranking, Region> = FxHashMap::default();
    let mut regions_and_features = Vec::new();
    for front in fronts {
        progress.report(0.0)?;
        for (feature, run) in front.runs_with(inside_count) {
            let new_region =
                Region { number: regions.len() as u32, latest_feature: Feature::INFINITY };
            let region = regions.entry(run.inside.clone()).or_insert(new_region);
            run.region = region.number;
            if region.latest_feature != feature {
                region.latest_feature = feature;
                regions_and_features.push((region.number, feature.number()));
            }
        }
    }
    Ok(Lists::grouped(regions.len(), regions_and_features.iter().copied()))
}
