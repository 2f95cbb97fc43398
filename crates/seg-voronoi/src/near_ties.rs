//! Seeded inputs for the tests of the error bounds, at small, ordinary and large scales and far from the origin.

use fastrand::Rng;
use seg_predicates::number::{Approx, Constructible, Ring, Sign};
use seg_predicates::{Point, Site};

use crate::network::Network;
use crate::progress::Progress;

/// Draws points in a unit of length and from an origin that the seed chooses.
pub(crate) struct Sampler {
    pub(crate) rng: Rng,
    pub(crate) scale: f64,
    pub(crate) origin: f64,
}

impl Sampler {
    pub(crate) fn new(seed: u64) -> Self {
        // The scales are powers of two, so that scaling is exact.
        let placements = [(2f64.powi(-80), 0.0), (1.0, 0.0), (2f64.powi(80), 0.0), (1.0, 5e6)];
        let (scale, origin) = placements[seed as usize % placements.len()];
        Self { rng: Rng::with_seed(seed), scale, origin }
    }

    /// The point with these coordinates in the sampler's units.
    pub(crate) fn point(&self, [x, y]: [f64; 2]) -> Point {
        Point::clamped(self.origin + self.scale * x, self.origin + self.scale * y)
    }

    /// A random point whose coordinates in the sampler's units are within `spread` of the given ones.
    pub(crate) fn point_near(&mut self, place: [f64; 2], spread: f64) -> Point {
        let moved = place.map(|coordinate| coordinate + spread * self.signed());
        self.point(moved)
    }

    /// A random number between −1 and 1.
    pub(crate) fn signed(&mut self) -> f64 {
        2.0 * self.rng.f64() - 1.0
    }
}

/// The network of some sites, with their coordinates as they are.
pub(crate) fn network_of(sites: &[Site]) -> Network {
    Network::new(sites, 1.0, usize::MAX, Progress::new(None)).unwrap()
}

/// Whether a filter is either unsure of a number's sign, or right about it.
pub(crate) fn agrees(filtered: Option<Sign>, exact: Constructible) -> bool {
    filtered.is_none_or(|sign| sign == exact.sign())
}

/// Whether a filtered number is right about the side of an exact number on which the `f64` next to that number lies.
pub(crate) fn encloses(filtered: Approx, exact: Constructible) -> bool {
    let near_tie = exact.to_f64();
    agrees(
        (filtered - Approx::from_f64(near_tie)).sign(),
        exact - Constructible::from_f64(near_tie),
    )
}

/// Runs a test with all its parallel loops on one thread, since an error bound is set to zero for one thread only.
pub(crate) fn on_one_thread(test: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(test);
}
