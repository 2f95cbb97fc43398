//! The *horizon* of a source: the distance beyond which its shadows hide everything.
//!
//! Rays from the source's origin divide the plane into sectors. A shadow is convex. If it holds both rays of a sector
//! from the distance r on, it holds everything beyond their chord, and so everything in the sector beyond r.
//!
//! ```text
//!                  /  ray
//!                /|`.
//!      origin  <  |  )  shadow        the chord lies within the arc
//!                \|.'
//!                  \  ray
//! ```
//!
//! The ray along a unit vector d is in the half-plane n·x < o, for o < 0, beyond the r with 1/r = n·d/o. So the code
//! works with the *nearness* 1/r, which is zero or less where nothing is hidden.
//!
//! 1. A shadow's nearness in a sector is the least over its half-planes and the sector's two rays.
//! 2. A sector's nearness is the greatest over all shadows.
//! 3. The horizon's nearness is the least over all sectors.

use fearless_simd::prelude::*;
use seg_index::chains::WIDTH;
use seg_predicates::error_bound;

use crate::engine::shadow::{HalfPlane, Shadow};
use crate::kernel::{Discs, Lanes, Real, Vec2, bounds};

/// How often the four quadrants are halved for the shadows of the Gabriel disc, which gives 16 sectors.
const HALVINGS_FOR_DISC: u32 = 2;

/// A lens has narrow shadows, and only a shadow that spans a whole sector counts. So a lens has 64 sectors.
const HALVINGS_FOR_LENS: u32 = 4;

/// What is added to n·d, for a half-plane's normal n and a ray d.
///
/// The product n·d is at most one, and is computed within 3u. The ray has length one within 3u, and dividing by the
/// offset adds 2u. Adding 64u covers these errors, and still moves the horizon out by more than 50u of its distance.
/// That covers the roundings of the distances that are compared with the horizon.
const SLOPE_ERROR: f64 = 64.0 * bounds::ROUNDOFF;

/// Eight sectors, each by the x and y of two unit vectors. A sector runs counter-clockwise from its first ray.
pub(super) struct Sectors {
    first_rays: [[f64; WIDTH]; 2],
    last_rays: [[f64; WIDTH]; 2],
}

impl Sectors {
    #[cfg(test)]
    pub(super) fn first_ray(&self, lane: usize) -> Vec2 {
        Vec2::new(self.first_rays[0][lane], self.first_rays[1][lane])
    }

    /// The sectors between some unit vectors, which are one more than a multiple of eight.
    pub(super) fn between(rays: &[Vec2]) -> Vec<Self> {
        let eight_rays = |first: usize| {
            [
                std::array::from_fn(|lane| rays[first + lane].x),
                std::array::from_fn(|lane| rays[first + lane].y),
            ]
        };
        (0..rays.len() - 1)
            .step_by(WIDTH)
            .map(|first| Self { first_rays: eight_rays(first), last_rays: eight_rays(first + 1) })
            .collect()
    }
}

/// A shadow as its nearness in each direction. For each half-plane, the nearness along d is slope·d − margin.
pub(super) struct Slopes {
    slopes: [Vec2; 3],
    margins: [f64; 3],
}

impl Slopes {
    #[inline(always)]
    pub(super) fn new(shadow: &Shadow) -> Self {
        let mut slopes = [Vec2::ZERO; 3];
        let mut margins = [f64::NEG_INFINITY; 3];
        let error = error_bound!("horizon: slope along a ray", SLOPE_ERROR);
        for (plane, HalfPlane { normal, offset }) in shadow.planes().iter().enumerate() {
            // The formula needs a negative offset, and a lower offset only makes the half-plane smaller.
            let scale = 1.0 / offset.smaller(-bounds::LEAST_LENGTH);
            slopes[plane] = *normal * scale;
            margins[plane] = -error * scale;
        }
        Self { slopes, margins }
    }

    /// The shadow's nearness in each of eight sectors.
    #[inline(always)]
    pub(super) fn nearness<S: Simd>(&self, simd: S, sectors: &Sectors) -> Lanes<S> {
        let first_rays = Vec2::load(simd, &sectors.first_rays);
        let last_rays = Vec2::load(simd, &sectors.last_rays);
        let mut nearness = Lanes::splat(simd, f64::INFINITY);
        for (slope, margin) in self.slopes.into_iter().zip(self.margins) {
            let slope = slope.spread(simd);
            let of_plane = slope.dot(first_rays).smaller(slope.dot(last_rays));
            nearness = nearness.smaller(of_plane - margin);
        }
        nearness
    }
}

pub(super) struct Horizon {
    sectors: Vec<Sectors>,
    /// For each sector, at most one over the distance beyond which it is hidden.
    nearness: Vec<[f64; WIDTH]>,
    /// A nearness that holds in all directions.
    least_nearness: f64,
}

impl Horizon {
    /// A horizon that hides nothing yet, with sectors that suit the shadows of a form of neighbourhood.
    pub(super) fn new(discs: &Discs) -> Self {
        let halvings =
            if discs.holds_gabriel_disc() { HALVINGS_FOR_DISC } else { HALVINGS_FOR_LENS };
        // Halving needs no sines, which processors may round differently. The first ray is repeated at the end.
        let mut rays =
            [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]].map(Vec2::from).to_vec();
        for _ in 0..halvings {
            let with_bisector = |pair: &[Vec2]| {
                let sum = pair[0] + pair[1];
                [pair[0], sum * (1.0 / sum.length())]
            };
            rays = rays.windows(2).flat_map(with_bisector).chain([rays[0]]).collect();
        }
        let sectors = Sectors::between(&rays);
        Self { nearness: vec![[0.0; WIDTH]; sectors.len()], sectors, least_nearness: 0.0 }
    }

    pub(super) fn clear(&mut self) {
        self.nearness.fill([0.0; WIDTH]);
        self.least_nearness = 0.0;
    }

    /// Whether everything at this squared distance from the origin, or further, is hidden.
    #[inline(always)]
    pub(super) fn hides_beyond(&self, squared_distance: f64) -> bool {
        squared_distance * self.least_nearness * self.least_nearness > 1.0
    }

    /// The distance beyond which everything is hidden, which may be infinite.
    pub(super) fn distance(&self) -> f64 {
        1.0 / self.least_nearness.abs()
    }

    /// A bit for each of eight squared distances that is beyond the horizon.
    #[inline(always)]
    pub(super) fn hides_each<S: Simd>(&self, squared_distances: Lanes<S>) -> u64 {
        (squared_distances * self.least_nearness * self.least_nearness).simd_gt(1.0).to_bitmask()
    }

    /// Whether a box is beyond the horizon of each sector that it meets. No point of the box is nearer to the origin
    /// than `squared_distance`.
    #[inline(always)]
    pub(super) fn hides_box<S: Simd>(
        &self,
        simd: S,
        [low, high]: [Vec2; 2],
        squared_distance: f64,
    ) -> bool {
        // A corner's height along a unit vector is off by at most 3u of √2 M, which is well within the bound.
        let size = low.size().larger(high.size());
        let error = error_bound!("horizon: sectors of a box", bounds::shadow(size));
        let (low, high) = (low.spread(simd), high.spread(simd));
        for (sectors, nearness) in self.sectors.iter().zip(&self.nearness) {
            let nearness = Lanes::load_array_ref(simd, nearness);
            let is_beyond = (nearness * nearness * squared_distance).simd_gt(1.0);

            // The box misses a sector if the line of one of the sector's rays parts them, or an axis does.
            let first_rays = Vec2::load(simd, &sectors.first_rays);
            let last_rays = Vec2::load(simd, &sectors.last_rays);
            let mut is_clear = is_beyond;
            for inwards in [first_rays.left(), -last_rays.left()] {
                let along_x = (inwards.x * low.x).larger(inwards.x * high.x);
                let along_y = (inwards.y * low.y).larger(inwards.y * high.y);
                is_clear |= (along_x + along_y).simd_lt(-error);
            }
            // Each sector lies within a quadrant, and the signs of the box's coordinates are exact.
            let middle = first_rays + last_rays;
            is_clear |= (middle.x * low.x).larger(middle.x * high.x).simd_lt(0.0);
            is_clear |= (middle.y * low.y).larger(middle.y * high.y).simd_lt(0.0);
            if !is_clear.all_true() {
                return false;
            }
        }
        true
    }

    /// Brings the horizon in to a shadow.
    #[inline(always)]
    pub(super) fn narrow<S: Simd>(&mut self, simd: S, shadow: &Shadow) {
        let slopes = Slopes::new(shadow);
        let mut least = Lanes::splat(simd, f64::INFINITY);
        for (sectors, nearness) in self.sectors.iter().zip(&mut self.nearness) {
            let of_sectors =
                slopes.nearness(simd, sectors).larger(Lanes::load_array_ref(simd, nearness));
            of_sectors.store_array(nearness);
            least = least.smaller(of_sectors);
        }
        self.narrow_to(least.reduce_min());
    }

    /// Brings the horizon in to a nearness that is proved in all directions.
    #[inline(always)]
    pub(super) fn narrow_to(&mut self, nearness: f64) {
        self.least_nearness = nearness.larger(self.least_nearness);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_8;

    use fearless_simd::Level;
    use seg_predicates::Rule;
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::number::{Dyadic, Ring, Vector};

    use super::*;
    use crate::engine::tests::near_ties::{
        Draw, exact, exact_vector, is_negative, last_and_next, source_of_segment,
    };
    use crate::kernel::{dispatch, local};

    /// Four points around the origin leave a square unhidden, whose corners lie on rays of the horizon.
    #[test]
    fn nothing_beyond_the_horizon_is_unhidden() {
        assert_needed("horizon: slope along a ray", 1000, |seed| {
            let mut draw = Draw::new(seed);
            let (sin, cos) = (f64::from(draw.rng.u8(..16)) * FRAC_PI_8).sin_cos();
            let first = Vec2::new(cos, sin) * ((0.1 + 0.5 * draw.rng.f64()) * draw.scale);
            let mut horizon = Horizon::new(&Discs::new(Rule::gabriel()));
            let shadows = [first, first.left(), -first, -first.left()].map(|point| {
                dispatch!(Level::new(), simd => {
                    let source = source_of_segment(simd, Rule::gabriel(), [Vec2::ZERO; 2]);
                    let shadow = source.behind_point([point; 2], 0.0).unwrap();
                    horizon.narrow(simd, &shadow);
                    shadow
                })
            });
            let square = |time: f64| time * draw.scale * draw.scale;
            let [_, time] = last_and_next(|time| !horizon.hides_beyond(square(time))).unwrap();

            // Where the borders of two shadows cross, neither hides.
            let cross_within_horizon = |first: &HalfPlane, second: &HalfPlane| {
                let normals = [exact_vector(first.normal), exact_vector(second.normal)];
                let crossing = normals[0].times(&exact(second.offset))
                    - normals[1].times(&exact(first.offset));
                let divisor = normals[0].cross(&normals[1]);
                is_negative(crossing.norm_squared() - exact(square(time)) * divisor.squared())
            };
            let [first, second] = [shadows[0].planes(), shadows[1].planes()];
            first
                .iter()
                .all(|first| second.iter().all(|second| cross_within_horizon(first, second)))
        });
    }

    /// Only one sector is open, and a point lies next to its first ray.
    #[test]
    fn a_box_in_an_open_sector_is_not_hidden() {
        assert_needed("horizon: sectors of a box", 2000, |seed| {
            let mut draw = Draw::new(seed);
            let mut horizon = Horizon::new(&Discs::new(Rule::gabriel()));
            let (block, lane) = (draw.rng.usize(..2), draw.rng.usize(..WIDTH));
            horizon.nearness.fill([1e3 / draw.scale; WIDTH]);
            horizon.nearness[block][lane] = 0.0;
            let ray = horizon.sectors[block].first_ray(lane);

            let origin = draw.point();
            let point = (ray * (draw.scale * (1.0 + draw.rng.f64()))).place(origin);
            let place = local(point, origin);
            let is_hidden = dispatch!(Level::new(), simd => horizon.hides_box(simd, [place; 2], place.square()));
            !is_hidden
                || is_negative(exact_vector(ray).cross(&Vector::<Dyadic>::between(origin, point)))
        });
    }
}
