//! Simple sites, a tile at a time, from flat lists of what lies near.
//!
//! Around each site, segments are taken nearest first and cast shadows until a [`Horizon`] proves
//! that all further ones are hidden. Those in no shadow are decided against the same list.
//!
//! # Error bound
//!
//! Coordinates are relative to the tile's centre, and at most M. Let u = 2⁻⁵³ and B = max(β, 1/β). A
//! point along a segment is off by at most 8uM, and a disc's centre by 64uMB. Every value that is
//! tested is a sum of at most eight products of differences of those, which are at most 4MB, or a
//! squared distance from a segment's nearest point. It is therefore off by less than 8 · (2 · 4MB ·
//! 72uMB + 8u · 16M²B²) < 2¹³uM²B², which is the `margin`.

mod horizon;
mod near;
mod pair;

use seg_index::{Node, Part};
use seg_predicates::Form;

use super::depth::Powers;
use super::{decide, is_simple};
use crate::decide::{Found, Task};
use horizon::Horizon;
use near::{BLUR, Nearest, Window};

/// The most segments in a tile.
pub(super) const TILE: usize = 32;

/// Beyond this B, neighbourhoods reach too far for lists to help.
const MOST_STRETCH: f64 = 16.0;

/// How often a site whose horizon stays open looks further, each time this many times as far.
const RETRIES: usize = 2;
const WIDENING: f64 = 1.8;

/// The distances up to which segments are sorted in turn, as parts of a window's radius.
const SHELLS: [f32; 4] = [0.6, 0.8, 1.1, 2.0];

pub(super) struct Local<'a> {
    task: &'a Task<'a>,
    powers: Powers,
    /// Around the tile, and around one site that needs more.
    windows: [Window; 2],
    nearest: Nearest,
    horizon: Horizon,
    /// Positions in `nearest`.
    unhidden: Vec<usize>,
}

impl<'a> Local<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Self {
        let (windows, nearest, horizon, unhidden) = Default::default();
        Self { task, powers: Powers::new(task.rule), windows, nearest, horizon, unhidden }
    }

    /// Decides the pairs that fall to the tile's simple sites, or adds such a site to `left_over`.
    pub(super) fn decide(&mut self, tile: Node, found: &mut Found, left_over: &mut Vec<u32>) {
        let (scene, beta) = (self.task.scene, self.task.rule.beta());
        let (parts, bounds) = (&scene.all().parts()[tile.positions()], scene.all().bounds(tile));
        let mut simple = parts
            .iter()
            .filter(|part| !scene.has_complex_sites() || is_simple(scene, part.site))
            .peekable();
        let spacing = (bounds.size().product() / parts.len() as f64)
            .sqrt()
            .max(bounds.size().max() / parts.len() as f64);
        let radius = spacing * if beta < 1.0 { 4.2 / beta } else { 3.3 };
        let stretch = beta.max(1.0 / beta);
        if simple.peek().is_none()
            || stretch > MOST_STRETCH
            || !self.windows[0].gather(scene, bounds, radius, stretch)
        {
            return left_over.extend(simple.map(|part| part.site));
        }
        for part in simple {
            let mut radii =
                std::iter::successors(Some(radius * WIDENING), |radius| Some(radius * WIDENING))
                    .take(RETRIES);
            let is_done = self.decide_site(part, 0, found)
                || radii.any(|radius| {
                    self.windows[1].gather(scene, part.segment.bounds(), radius, stretch)
                        && self.decide_site(part, 1, found)
                });
            left_over.extend((!is_done).then_some(part.site));
        }
    }

    /// The candidates of a site of a few segments, in order, unless they lie too far for a list.
    pub(super) fn candidates(&mut self, site: u32) -> Option<Vec<u32>> {
        let (scene, beta) = (self.task.scene, self.task.rule.beta());
        let (root, stretch) = (scene.root(site)?, beta.max(1.0 / beta));
        let (bounds, parts) =
            (scene.by_site().bounds(root), &scene.by_site().parts()[root.positions()]);
        let mut radius = bounds.size().max() * 1.5 / beta.min(1.0);
        (parts.len() <= TILE
            && stretch <= MOST_STRETCH
            && self.windows[0].gather(scene, bounds, radius, stretch))
        .then_some(())?;
        let (mut sites, mut retries) = (Vec::new(), 0..RETRIES);
        for part in parts {
            while !self.look_around(part, 0) {
                radius *= WIDENING;
                retries
                    .next()
                    .filter(|_| self.windows[0].gather(scene, bounds, radius, stretch))?;
            }
            sites.extend(
                self.unhidden.iter().map(|&index| self.nearest.part(&self.windows[0], index).site),
            );
        }
        sites.sort_unstable();
        sites.dedup();
        Some(sites)
    }

    /// Lists what no shadow hides from a segment. False if that may reach beyond the window.
    fn look_around(&mut self, own: &Part, window: usize) -> bool {
        let (window, nearest) = (&self.windows[window], &mut self.nearest);
        let source = window.local(own.segment);
        nearest.reset(window, source);
        self.horizon.reset(&self.powers, source, window);
        self.unhidden.clear();
        // Sites of several segments may be near, and see each other only from far apart.
        let reach = if window.has_complex { f64::INFINITY } else { self.task.reach() };
        let reach = ((reach + source.along.norm() / 2.0) / window.radius) as f32 * (1.0 + BLUR);
        let mut seen = 0;
        for radius in SHELLS {
            if !nearest.widen(window, own.site, radius) {
                break;
            }
            for index in std::mem::replace(&mut seen, nearest.len())..nearest.len() {
                if nearest.distance(index) > reach
                    || self.horizon.hides_beyond(nearest.distance(index))
                {
                    return true;
                }
                let item = nearest.item(window, index);
                if !self.horizon.hides(item, nearest.distance(index)) {
                    self.horizon.cast(item);
                    self.unhidden.push(index);
                }
            }
            if nearest.radius > reach || self.horizon.hides_beyond(nearest.radius) {
                return true;
            }
        }
        false
    }

    /// Decides the pairs that fall to a simple site. False, with nothing done, if the window is too small.
    fn decide_site(&mut self, own: &Part, window: usize, found: &mut Found) -> bool {
        if !self.look_around(own, window) {
            return false;
        }
        // These neighbourhoods reach beyond their generators.
        if self.task.rule.beta() > 2.0 || self.powers.form == Form::Circles {
            self.nearest.widen(&self.windows[window], own.site, SHELLS[SHELLS.len() - 2]);
        }
        let (task, window, nearest) = (self.task, &self.windows[window], &self.nearest);
        let source = window.local(own.segment);
        let pairs = pair::Pairs { task, powers: &self.powers, window, nearest, own, source };
        let mut open = Vec::new();
        for &index in &self.unhidden {
            let other = nearest.part(window, index).site;
            if (window.has_complex && !is_simple(task.scene, other))
                || (own.site < other && !pairs.decide(index, found))
            {
                open.push(other);
            }
        }
        open.sort_unstable();
        open.dedup();
        open.into_iter().all(|other| decide(task, own.site, other, found));
        true
    }
}
