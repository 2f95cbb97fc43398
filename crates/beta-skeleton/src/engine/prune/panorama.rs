//! The *panorama* of a source: for each of many narrow sectors, the distance beyond which it is hidden.
//!
//! A thin lens can see hundreds of sites, and to try each of their shadows on each entry of the index would take
//! quadratic time. So the shadows are drawn into sectors, as for the [horizon](super::horizon), and an entry is tested
//! only against the sectors that it spans. This is a depth buffer. Several shadows can hide one entry together.
//!
//! The sectors are even in *bearing*, which is a measure of angle that needs no sines. It is the way round the diamond
//! |x| + |y| = 1, with one unit for each side.
//!
//! ```text
//!              1
//!            /   \
//!          2   o   0
//!            \   /
//!           3  |  −1
//! ```

use fearless_simd::prelude::*;
use seg_index::chains::WIDTH;
use seg_predicates::error_bound;

use super::horizon::{Sectors, Slopes};
use crate::engine::shadow::Shadow;
use crate::kernel::{Boxes, Lanes, Outline, Real, Vec2, bounds, set_bits};

/// There are about this many sectors divided by β. The shadow of a far point then spans about a hundred of them.
const SECTORS_TIMES_BETA: f64 = 256.0;

/// With more sectors than this, they would not stay in the processor's cache.
const MOST_SECTORS: usize = 8192;

/// The bearing of a full turn.
const FULL_TURN: f64 = 4.0;

/// A computed bearing is within 4u of that of its point, and a ray is within 3u of its bearing. Adding the margin and a
/// full turn rounds by up to 6u more.
const BEARING_ERROR: f64 = 32.0 * bounds::ROUNDOFF;

/// What spans a wider range of bearings than this is not tested. Any range below a half turn would be right.
const WIDEST_RANGE: f64 = 1.0;

/// How much of a shadow is drawn. Drawing goes outwards from its obstacle, and to stop early only hides less.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// All the sectors in which it reaches without end. Those lie side by side.
    Whole,
    /// As far as no earlier shadow is nearer. Small shadows have much the same shape, so it seldom comes out again.
    WhileNearest,
}

pub(super) struct Panorama {
    /// A power of two.
    sector_count: usize,
    /// The sectors in blocks of eight, from the bearing 0 on. They are made when the first shadow is drawn.
    sectors: Vec<Sectors>,
    /// For each sector, at most one over the distance beyond which it is hidden. It is empty while nothing is drawn.
    nearness: Vec<[f64; WIDTH]>,
}

impl Panorama {
    /// A blank panorama, with sectors that suit the lens for a β.
    pub(super) fn new(beta: f64) -> Self {
        let sector_count = (SECTORS_TIMES_BETA / beta.min(1.0)).min(MOST_SECTORS as f64) as usize;
        let sector_count = sector_count.next_power_of_two();
        Self { sector_count, sectors: Vec::new(), nearness: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        self.nearness.clear();
    }

    #[inline(always)]
    pub(super) fn is_blank(&self) -> bool {
        self.nearness.is_empty()
    }

    /// Draws a shadow, starting in the direction of a place on its obstacle.
    #[inline(always)]
    pub(super) fn draw<S: Simd>(
        &mut self,
        simd: S,
        shadow: &Shadow,
        obstacle: Vec2,
        extent: Extent,
    ) {
        if self.is_blank() {
            self.prepare();
        }
        let weight_of_earlier = f64::from(extent == Extent::WhileNearest);
        let slopes = Slopes::new(shadow);
        let block_count = self.nearness.len();
        let middle = self.sector_at(bearing(obstacle)) / WIDTH;
        // To add one less than the count is to go one block back.
        for (first, step, outer_lane) in
            [(middle, 1, WIDTH - 1), (middle + block_count - 1, block_count - 1, 0)]
        {
            for turn in 0..block_count / 2 {
                let block = (first + turn * step) & (block_count - 1);
                let of_shadow = slopes.nearness(simd, &self.sectors[block]);
                let nearness = &mut self.nearness[block];
                let before = Lanes::load_array_ref(simd, nearness);
                of_shadow.larger(before).store_array(nearness);
                if of_shadow.simd_gt(before * weight_of_earlier).to_bitmask() >> outer_lane & 1 == 0
                {
                    break;
                }
            }
        }
    }

    /// The least nearness of any sector. The panorama must not be blank.
    #[inline(always)]
    pub(super) fn least_nearness<S: Simd>(&self, simd: S) -> f64 {
        let mut least = Lanes::splat(simd, f64::INFINITY);
        for nearness in &self.nearness {
            least = least.smaller(Lanes::load_array_ref(simd, nearness));
        }
        least.reduce_min()
    }

    /// Whether a path's hull is proved to be hidden wherever it is at least some squared distance from the origin.
    #[inline(always)]
    pub(super) fn hides<S: Simd>(&self, path: &Outline<S>, squared_distance: f64) -> bool {
        if self.is_blank() {
            return false;
        }
        let bearings = bearing(path.starts);
        let range = [bearings.reduce_min(), bearings.reduce_max()];
        self.hides_range(bearings.simd, range, squared_distance)
    }

    /// Takes a bit for each of some boxes, and clears the bit of each that is proved to be hidden. No box is nearer to
    /// the origin than its squared distance.
    #[inline(always)]
    pub(super) fn unhidden<S: Simd>(
        &self,
        boxes: &Boxes<S>,
        squared_distances: Lanes<S>,
        mut bits: u64,
    ) -> u64 {
        let Boxes([start, end]) = *boxes;
        let is_below = start.y.larger(end.y).simd_lt(0.0);
        let mut least = start.x.like(f64::INFINITY);
        let mut greatest = -least;
        for corner in [start, end, Vec2::new(start.x, end.y), Vec2::new(end.x, start.y)] {
            // Bearings jump straight below the origin. For a box there, the high ones are taken a full turn back.
            let bearings = bearing(corner);
            let bearings =
                (is_below & bearings.simd_gt(1.0)).select(bearings - FULL_TURN, bearings);
            least = least.smaller(bearings);
            greatest = greatest.larger(bearings);
        }
        let [least, greatest, squared_distances] =
            [least.to_array(), greatest.to_array(), squared_distances.to_array()];
        for lane in set_bits(bits) {
            let range = [least[lane % WIDTH], greatest[lane % WIDTH]];
            let is_hidden = self.hides_range(start.x.simd, range, squared_distances[lane % WIDTH]);
            bits &= !(u64::from(is_hidden) << lane);
        }
        bits
    }

    /// Whether all is hidden beyond a squared distance, in a range of bearings. A range of less than a half turn is
    /// convex, and so holds the hull of any points that it holds.
    #[inline(always)]
    fn hides_range<S: Simd>(&self, simd: S, [low, high]: [f64; 2], squared_distance: f64) -> bool {
        if high - low > WIDEST_RANGE || squared_distance <= 0.0 {
            return false;
        }
        let error = error_bound!("panorama: bearings", BEARING_ERROR);
        let [first, last] = [self.sector_at(low - error), self.sector_at(high + error)];
        let all_lanes = (1 << WIDTH) - 1;
        let mut lanes = all_lanes << (first % WIDTH) & all_lanes;
        for block in first / WIDTH..last / WIDTH + 1 {
            if block == last / WIDTH {
                lanes &= all_lanes >> (WIDTH - 1 - last % WIDTH);
            }
            let nearness = &self.nearness[block & (self.nearness.len() - 1)];
            let nearness = Lanes::load_array_ref(simd, nearness);
            if (nearness * nearness * squared_distance).simd_le(1.0).to_bitmask() & lanes != 0 {
                return false;
            }
            lanes = all_lanes;
        }
        true
    }

    /// The position of the sector that has a bearing, counted from a full turn back so that it is not negative.
    #[inline(always)]
    fn sector_at(&self, bearing: f64) -> usize {
        ((bearing + FULL_TURN) * (self.sector_count as f64 / FULL_TURN)) as u32 as usize
    }

    #[cold]
    fn prepare(&mut self) {
        if self.sectors.is_empty() {
            let in_quadrant = self.sector_count / 4;
            let ray = |position: usize| {
                let y = (position % in_quadrant) as f64 / in_quadrant as f64;
                let mut way = Vec2::new(1.0 - y, y);
                for _ in 0..position / in_quadrant {
                    way = way.left();
                }
                way * (1.0 / way.length())
            };
            self.sectors = Sectors::between(&Vec::from_iter((0..=self.sector_count).map(ray)));
        }
        self.nearness.resize(self.sectors.len(), [0.0; WIDTH]);
    }
}

/// The bearing of a place from the origin, from −1 to 3.
#[inline(always)]
fn bearing<T: Real>(place: Vec2<T>) -> T {
    let rise = place.y.over(place.x.size() + place.y.size());
    -(-rise + 1.0).with_sign_of(place.x) + 1.0
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::number::{Dyadic, Vector};

    use super::*;
    use crate::engine::tests::near_ties::{Draw, exact_vector, is_negative, outline};
    use crate::kernel::{dispatch, local};

    /// Only one sector is open, and a point lies next to its last ray.
    #[test]
    fn a_point_in_an_open_sector_is_not_hidden() {
        assert_needed("panorama: bearings", 2000, |seed| {
            let mut draw = Draw::new(seed);
            let mut panorama = Panorama::new(0.9);
            panorama.prepare();
            let (block, lane) =
                (draw.rng.usize(..panorama.sectors.len()), draw.rng.usize(..WIDTH - 1));
            panorama.nearness.fill([1e3 / draw.scale; WIDTH]);
            panorama.nearness[block][lane] = 0.0;
            let ray = panorama.sectors[block].first_ray(lane + 1);

            let origin = draw.point();
            let point = (ray * (draw.scale * (1.0 + draw.rng.f64()))).place(origin);
            let place = local(point, origin);
            let is_hidden = dispatch!(Level::new(), simd => {
                let boxes = Boxes([place.spread(simd); 2]);
                panorama.hides(&outline(simd, &[point; 2], origin), place.square())
                    || panorama.unhidden(&boxes, Lanes::splat(simd, place.square()), 1) == 0
            });
            !is_hidden
                || is_negative(Vector::<Dyadic>::between(origin, point).cross(&exact_vector(ray)))
        });
    }
}
