//! Where two generators can be.

use std::sync::OnceLock;

use param_arrangement::{AlgebraicPoint, Component, Dyadic, FreeSpace, Region, Ring, Truth};

/// The (t1, t2) of the unit square whose generators, on two given segments, no third site blocks.
///
/// A segment that is a point has the same generator for every t. See [`Pair::free_region`](crate::Pair::free_region).
#[derive(Clone, Debug)]
pub struct FreeRegion {
    /// Each obstacle's site, and what it blocks.
    sites: Vec<usize>,
    regions: Vec<Region>,
    /// Found when it is first needed.
    bounded: OnceLock<Bounded>,
}

/// The arrangement of enough regions to bound the free region.
#[derive(Clone, Debug)]
pub(crate) struct Bounded {
    /// The positions of those regions.
    positions: Vec<usize>,
    /// What they leave of the square.
    free_space: FreeSpace,
}

impl FreeRegion {
    pub(crate) fn new(obstacles: impl Iterator<Item = (usize, Region)>) -> Self {
        let (sites, regions) = obstacles.unzip();
        Self { sites, regions, bounded: OnceLock::new() }
    }

    /// Whether the generators at these parameters are a witness. False outside the unit square.
    pub fn contains(&self, t1: f64, t2: f64) -> bool {
        if !(0.0..=1.0).contains(&t1) || !(0.0..=1.0).contains(&t2) {
            return false;
        }
        let point = AlgebraicPoint::new(Dyadic::from_f64(t1), Dyadic::from_f64(t2));
        !self.regions.iter().any(|region| region.contains(&point))
    }

    /// Whether the two segments have no witness.
    pub fn is_empty(&self) -> bool {
        FreeSpace::find_point(&self.regions).is_none()
    }

    /// The connected components, each with a point and an outline.
    pub fn components(&self) -> Vec<Component<'_>> {
        self.bounded().free_space.components()
    }

    /// Sites that between them block all the rest of the square, the nearest first.
    pub fn blockers(&self) -> Vec<usize> {
        let mut sites = Vec::new();
        for &position in &self.bounded().positions {
            if !sites.contains(&self.sites[position]) {
                sites.push(self.sites[position]);
            }
        }
        sites
    }

    /// What a site blocks: a region for each of its segments and polygons that may block anything.
    pub fn blocked_by(&self, site: usize) -> impl Iterator<Item = &Region> {
        self.regions
            .iter()
            .zip(&self.sites)
            .filter(move |&(_, &blocker)| blocker == site)
            .map(|(region, _)| region)
    }

    fn bounded(&self) -> &Bounded {
        self.bound_while(|| true).expect("nothing cancels the work")
    }

    /// Builds the arrangement, unless it is cancelled. Each region that lies within the nearer ones is left out, to keep
    /// it small. Once `goes_on` has said no, it must not say yes again.
    pub(crate) fn bound_while(&self, goes_on: impl Fn() -> bool) -> Option<&Bounded> {
        if let Some(bounded) = self.bounded.get() {
            return Some(bounded);
        }
        let (mut positions, mut kept) = (Vec::new(), Vec::new());
        for (position, region) in self.regions.iter().enumerate() {
            // A region adds something if it has a point that the kept ones leave free.
            kept.insert(0, region.clone().negated());
            let adds = FreeSpace::find_point_while(&kept, &goes_on).is_some();
            kept.remove(0);
            if adds {
                positions.push(position);
                kept.push(region.clone());
                if FreeSpace::find_point_while(&kept, &goes_on).is_none() {
                    kept = vec![Region::constant(true)];
                    break;
                }
            }
        }
        let free_space = FreeSpace::new_while(&kept, &goes_on)?;
        Some(self.bounded.get_or_init(|| Bounded { positions, free_space }))
    }
}
