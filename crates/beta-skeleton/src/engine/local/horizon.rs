//! The shadows around one site, and the distance beyond which they hide everything.
//!
//! These are the shadows of [`Source::behind_nearest`](crate::engine::shadow::Source::behind_nearest).
//! A shadow is convex. If it holds two neighbouring rays from the site's centre beyond some distance,
//! it holds all that is between them beyond that distance.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use seg_predicates::Form;

use super::near::{BLUR, Item, Window};
use crate::engine::depth::Powers;
use crate::engine::plane::{Vec2, turned_left};
use crate::engine::shade::sector;

/// How many rays there are: more for a lens, whose shadows are narrower.
const RAYS: usize = 16;
const LENS_RAYS: usize = 32;

/// The x and y of that many directions around the circle, and of the first again.
static DIRECTIONS: LazyLock<[[[f32; LENS_RAYS + 4]; 2]; 2]> = LazyLock::new(|| {
    [RAYS, LENS_RAYS].map(|count| {
        [f32::cos, f32::sin]
            .map(|of| std::array::from_fn(|ray| of((ray % count) as f32 * TAU / count as f32)))
    })
});

/// The points x, seen from the centre, with `normal`·x + `offset` < 0. The offset holds the margin.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: Vec2,
    offset: f64,
}

pub(super) struct Horizon {
    /// The site's ends, seen from its centre.
    ends: [Vec2; 2],
    centre: Vec2,
    radius: f64,
    margin: f64,
    lens: Option<[f64; 2]>,
    /// The shadows, one after another, each with `sides` half-planes.
    half_planes: Vec<HalfPlane>,
    sides: usize,
    /// For each sector between two rays, at most one over the distance beyond which it is hidden, in
    /// units of the window's radius.
    nearness: [f32; LENS_RAYS],
    /// The least of those.
    least: f32,
}

impl Default for Horizon {
    fn default() -> Self {
        let (ends, centre, half_planes) = Default::default();
        Self {
            ends,
            centre,
            radius: 1.0,
            margin: 0.0,
            lens: None,
            half_planes,
            sides: 1,
            nearness: [0.0; LENS_RAYS],
            least: 0.0,
        }
    }
}

impl Horizon {
    pub(super) fn reset(&mut self, powers: &Powers, source: Item, window: &Window) {
        self.lens = (powers.form == Form::Lens).then_some([powers.lead, powers.bulge]);
        (self.centre, self.radius, self.margin) = (source.at(0.5), window.radius, window.margin);
        self.ends = [source.along * -0.5, source.along * 0.5];
        self.sides = if source.is_point() { 1 } else { 3 } * (1 + usize::from(self.lens.is_some()));
        self.half_planes.clear();
        (self.nearness, self.least) = ([0.0; LENS_RAYS], 0.0);
    }

    /// Whether all that is at least this far from the centre is hidden.
    #[inline]
    pub(super) fn hides_beyond(&self, distance: f32) -> bool {
        distance * self.least > 1.0 + BLUR
    }

    /// Whether the item, which is at least this far from the centre, is hidden.
    #[inline]
    pub(super) fn hides(&self, item: &Item, distance: f32) -> bool {
        // A lens has many shadows, so the horizon is asked first. An item that is no longer than a
        // third of its distance spans less than 0.86 sectors to either side of its middle.
        if self.lens.is_some()
            && item.along.norm_squared() < (f64::from(distance) * self.radius / 3.0).powi(2)
        {
            let sector = sector(item.at(0.5) - self.centre) as usize + LENS_RAYS;
            let near = |sector: usize| {
                distance * self.nearness[sector % LENS_RAYS] > 1.0 + BLUR && distance > 0.0
            };
            if near(sector - 1) & near(sector) & near(sector + 1) {
                return true;
            }
        }
        let [a, b] = item.ends().map(|end| end - self.centre);
        let holds = |side: &HalfPlane| {
            (side.normal.dot(&a) + side.offset < 0.0) & (side.normal.dot(&b) + side.offset < 0.0)
        };
        match self.sides {
            1 if item.is_point() => self
                .half_planes
                .iter()
                .fold(false, |any, side| any | (side.normal.dot(&a) + side.offset < 0.0)),
            1 => self.half_planes.iter().fold(false, |any, side| any | holds(side)),
            2 => self
                .half_planes
                .chunks_exact(2)
                .fold(false, |any, own| any | (holds(&own[0]) & holds(&own[1]))),
            3 => self
                .half_planes
                .chunks_exact(3)
                .fold(false, |any, own| any | (holds(&own[0]) & holds(&own[1]) & holds(&own[2]))),
            sides => self
                .half_planes
                .chunks_exact(sides)
                .any(|own| (holds(&own[0]) & holds(&own[sides - 1])) && own.iter().all(holds)),
        }
    }

    /// Adds the item's shadow.
    #[inline]
    pub(super) fn cast(&mut self, item: &Item) {
        let [p, q] = self.ends.map(|end| item.at(item.foot(self.centre + end)) - self.centre);
        let (first, is_point) = (self.half_planes.len(), self.sides < 3);
        let mut add = |m: Vec2, n: Vec2| {
            let side =
                |normal: Vec2, height: f64| HalfPlane { normal, offset: self.margin - height };
            self.half_planes.push(side(m, m.dot(&p)));
            if !is_point {
                self.half_planes.extend([side(m + n, m.dot(&q) + n.dot(&p)), side(n, n.dot(&q))]);
            }
        };
        let (m, n) = (self.ends[0] - p, self.ends[1] - q);
        match self.lens {
            None => {
                add(m, n);
                self.narrow::<RAYS>(first);
            }
            Some([lead, bulge]) => {
                let turned = |way: Vec2, bulge: f64| way * lead + turned_left(way) * bulge;
                [bulge, -bulge]
                    .into_iter()
                    .for_each(|bulge| add(turned(m, bulge), turned(n, bulge)));
                self.narrow::<LENS_RAYS>(first);
            }
        }
    }

    /// Brings the horizon in to the shadow whose half-planes start at `first`.
    ///
    /// The ray along d is in a half-plane beyond the distance r where 1/r = −normal·d / offset, and
    /// the more so if the offset is taken larger. The margin covers the normal's error only within
    /// the window, but it is at least the radius times 2⁶ of that error. So lowering 1/r by 2⁻⁶ covers
    /// it everywhere, and lowering it by 2⁻²⁰ of its size covers `f32`.
    #[inline]
    fn narrow<const COUNT: usize>(&mut self, first: usize) {
        let [xs, ys] = &DIRECTIONS[usize::from(COUNT == LENS_RAYS)];
        let mut shadow = [f32::MAX; COUNT];
        for HalfPlane { normal, offset } in &self.half_planes[first..] {
            let slope = (normal * (-self.radius / offset.max(self.margin))).cast::<f32>();
            let error = 1.0 / 64.0 + (slope.x.abs() + slope.y.abs()) / 1048576.0;
            for (ray, own) in shadow.iter_mut().enumerate() {
                let nearness = slope.x * xs[ray] + slope.y * ys[ray] - error;
                *own = if nearness < *own { nearness } else { *own };
            }
        }
        let mut least = [f32::MAX; 4];
        for (sector, own) in self.nearness[..COUNT].iter_mut().enumerate() {
            let (a, b) = (shadow[sector], shadow[(sector + 1) % COUNT]);
            let both = if a < b { a } else { b };
            *own = if both > *own { both } else { *own };
            least[sector % 4] = if *own < least[sector % 4] { *own } else { least[sector % 4] };
        }
        self.least =
            least.into_iter().fold(f32::MAX, |least, own| if own < least { own } else { least });
    }
}
