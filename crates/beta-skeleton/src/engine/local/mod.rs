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
use super::{decide, is_for, is_simple};
use crate::decide::{Found, Task};
use horizon::Horizon;
use near::{Nearest, Window};

/// The most segments in a tile.
pub(super) const TILE: usize = 32;

/// Beyond this B, neighbourhoods reach too far for lists to help.
const MOST_STRETCH: f64 = 16.0;

/// How often a site whose horizon stays open looks further, each time this many times as far.
const RETRIES: usize = 2;
const WIDENING: f64 = 1.8;

pub(super) struct Local<'a> {
    task: &'a Task<'a>,
    powers: Powers,
    /// Around the tile, and around one site that needs more.
    windows: [Window; 2],
    nearest: Nearest,
    horizon: Horizon,
    /// Positions in `nearest`, and sites of several segments.
    candidates: Vec<usize>,
    complex: Vec<u32>,
}

impl<'a> Local<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Self {
        let (windows, nearest, horizon, candidates, complex) = Default::default();
        Self { task, powers: Powers::new(task.rule), windows, nearest, horizon, candidates, complex }
    }

    /// Decides the pairs that fall to the tile's simple sites, or adds such a site to `left_over`.
    pub(super) fn decide(&mut self, tile: Node, found: &mut Found, left_over: &mut Vec<u32>) {
        let (scene, beta) = (self.task.scene, self.task.rule.beta());
        let (parts, bounds) = (&scene.all().parts()[tile.positions()], scene.all().bounds(tile));
        let mut simple = parts.iter().filter(|part| !scene.has_complex_sites() || is_simple(scene, part.site)).peekable();
        let spacing = (bounds.size().product() / parts.len() as f64).sqrt().max(bounds.size().max() / parts.len() as f64);
        let radius = spacing * if beta < 1.0 { 3.4 / beta } else { 2.6 };
        let stretch = beta.max(1.0 / beta);
        if simple.peek().is_none() || stretch > MOST_STRETCH || !self.windows[0].gather(scene, bounds, radius, stretch) {
            return left_over.extend(simple.map(|part| part.site));
        }
        for part in simple {
            let mut radii = std::iter::successors(Some(radius * WIDENING), |radius| Some(radius * WIDENING)).take(RETRIES);
            let is_done = self.decide_site(part, 0, found)
                || radii.any(|radius| self.windows[1].gather(scene, part.segment.bounds(), radius, stretch) && self.decide_site(part, 1, found));
            left_over.extend((!is_done).then_some(part.site));
        }
    }

    /// False, with nothing done, if the window is too small.
    fn decide_site(&mut self, own: &Part, window: usize, found: &mut Found) -> bool {
        let (task, window, nearest) = (self.task, &self.windows[window], &mut self.nearest);
        let source = window.local(own.segment);
        nearest.select(window, own.site, source);
        self.horizon.reset(&self.powers, source, window);
        self.candidates.clear();
        self.complex.clear();
        // The first few are hardly ever hidden.
        let unhidden = if self.powers.form == Form::Lens { 8 } else { 4 };
        for index in 0..nearest.len() {
            if index >= unhidden && self.horizon.hides_beyond(nearest.distance(index)) {
                break;
            }
            let (item, other) = (nearest.item(window, index), nearest.part(window, index).site);
            if index < unhidden || !self.horizon.hides(item) {
                self.horizon.cast(item);
                if window.has_complex && !is_simple(task.scene, other) {
                    self.complex.push(other);
                } else if own.site < other {
                    self.candidates.push(index);
                }
            }
        }
        if !self.horizon.hides_beyond(nearest.radius) {
            return false;
        }
        let pairs = pair::Pairs { task, powers: &self.powers, window, nearest, own, source };
        self.complex.sort_unstable();
        self.complex.dedup();
        let open = self.candidates.iter().filter(|&&index| !pairs.decide(index, found)).map(|&index| nearest.part(window, index).site);
        let mut open: Vec<u32> = open.collect();
        open.extend(&self.complex);
        debug_assert!(open.iter().all(|&other| is_for(task.scene, own.site, other)));
        open.into_iter().all(|other| decide(task, own.site, other, found));
        true
    }
}
