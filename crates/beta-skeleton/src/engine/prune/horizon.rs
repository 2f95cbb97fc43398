//! The distance from a source beyond which its shadows hide everything.
//!
//! A shadow is convex. If it holds two neighbouring rays from the origin beyond some distance, it holds
//! all that is between them beyond that distance.

use fearless_simd::prelude::*;
use seg_index::chains::WIDTH;

use crate::engine::shadow::{HalfPlane, Shadow};
use crate::kernel::{Lanes, Real, Vec2, bounds};

/// Eight sectors: the unit vectors of the rays that they begin at, and of those that they end at.
type Sectors = [[[f64; WIDTH]; 2]; 2];

pub(crate) struct Horizon {
    sectors: Vec<Sectors>,
    /// For each sector, at most one over the distance beyond which it is hidden.
    nearness: Vec<[f64; WIDTH]>,
    least: f64,
}

impl Horizon {
    /// With 4 · 2^`halvings` sectors, which must be at least eight.
    pub(crate) fn new(halvings: u32) -> Self {
        let mut rays =
            [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]].map(Vec2::from).to_vec();
        for _ in 0..halvings {
            let halved = |pair: &[Vec2]| {
                [pair[0], (pair[0] + pair[1]) * (1.0 / (pair[0] + pair[1]).length())]
            };
            rays = rays.windows(2).flat_map(halved).chain([rays[0]]).collect();
        }
        let from = |first: usize| {
            [
                std::array::from_fn(|lane| rays[first + lane].x),
                std::array::from_fn(|lane| rays[first + lane].y),
            ]
        };
        let sectors: Vec<Sectors> = (0..rays.len() - 1)
            .step_by(WIDTH)
            .map(|first| [from(first), from(first + 1)])
            .collect();
        Self { nearness: vec![[0.0; WIDTH]; sectors.len()], sectors, least: 0.0 }
    }

    pub(crate) fn clear(&mut self) {
        self.nearness.fill([0.0; WIDTH]);
        self.least = 0.0;
    }

    /// Whether all that is at least this far from the origin, squared, is hidden.
    #[inline(always)]
    pub(crate) fn hides_beyond(&self, squared_distance: f64) -> bool {
        squared_distance * self.least * self.least > 1.0
    }

    /// About the distance from which that holds.
    pub(crate) fn distance(&self) -> f64 {
        1.0 / self.least.abs()
    }

    /// A bit for each squared distance of which that holds.
    #[inline(always)]
    pub(crate) fn hides_each<S: Simd>(&self, squared_distances: Lanes<S>) -> u64 {
        (squared_distances * self.least * self.least).simd_gt(1.0).to_bitmask()
    }

    /// Whether a box, at least this far from the origin squared, is beyond the horizon of each sector that it meets.
    #[inline(always)]
    pub(crate) fn hides_box<S: Simd>(
        &self,
        simd: S,
        [low, high]: [Vec2; 2],
        squared_distance: f64,
    ) -> bool {
        let error = bounds::shadow(low.size().larger(high.size()));
        let (least, most) = (low.spread(simd), high.spread(simd));
        for ([begins, ends], nearness) in self.sectors.iter().zip(&self.nearness) {
            let nearness = Lanes::load_array_ref(simd, nearness);
            let mut is_clear = (nearness * nearness * squared_distance).simd_gt(1.0);
            let (begins, ends) = (Vec2::load(simd, begins), Vec2::load(simd, ends));
            // A line along a side of the sector, or of its quadrant, may part the two.
            for inwards in [begins.left(), -ends.left()] {
                let x = (inwards.x * least.x).larger(inwards.x * most.x);
                is_clear |= (x + (inwards.y * least.y).larger(inwards.y * most.y)).simd_lt(-error);
            }
            let middle = begins + ends;
            is_clear |= (middle.x * least.x).larger(middle.x * most.x).simd_lt(0.0);
            is_clear |= (middle.y * least.y).larger(middle.y * most.y).simd_lt(0.0);
            if !is_clear.all_true() {
                return false;
            }
        }
        true
    }

    /// Brings the horizon in to a shadow. The ray along d is in a half-plane beyond the distance r where
    /// 1/r = normal·d / offset, and the more so if the offset is taken lower.
    #[inline(always)]
    pub(crate) fn narrow<S: Simd>(&mut self, simd: S, shadow: &Shadow) {
        let mut slopes = [Vec2::ZERO; 3];
        let mut margins = [f64::NEG_INFINITY; 3];
        for (plane, HalfPlane { normal, offset }) in shadow.planes().iter().enumerate() {
            let scale = 1.0 / offset.smaller(-bounds::position(0.0));
            (slopes[plane], margins[plane]) = (*normal * scale, -bounds::horizon() * scale);
        }
        let mut least = Lanes::splat(simd, f64::INFINITY);
        for ([begins, ends], nearness) in self.sectors.iter().zip(&mut self.nearness) {
            let mut own = Lanes::splat(simd, f64::INFINITY);
            for (slope, margin) in slopes.into_iter().zip(margins) {
                let slope = slope.spread(simd);
                let both =
                    slope.dot(Vec2::load(simd, begins)).smaller(slope.dot(Vec2::load(simd, ends)));
                own = own.smaller(both - margin);
            }
            let own = own.larger(Lanes::load_array_ref(simd, nearness));
            own.store_array(nearness);
            least = least.smaller(own);
        }
        self.least = least.reduce_min();
    }
}
