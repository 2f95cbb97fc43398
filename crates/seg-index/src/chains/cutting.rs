//! Cutting sites into chains, which is the first step in [building](super::build) the index.

use std::ops::Range;

use rayon::prelude::*;
use seg_predicates::{Rect, Segment, Site};

use super::repeats::runs_without_repeats;
use super::{Chain, NONE, WIDTH};
use crate::scale::scaled;
use crate::{Polygon, SiteList};

/// So many sites are cut by one thread at a time.
const SITES_IN_SHARE: usize = 2048;

/// How many shares each thread cuts before they are put together. This bounds the memory that they take.
const SHARES_A_THREAD: usize = 4;

/// The chains and the polygons of some sites, in the order of the sites.
#[derive(Default)]
pub(super) struct CutSites {
    pub(super) chains: Vec<Chain>,
    /// Each with its box, at the index's scale.
    pub(super) polygons: Vec<(Polygon, Rect)>,
}

impl CutSites {
    /// Cuts all the sites. Repeats are left out of each polygon, and each run of other segments, that has at least
    /// `long_run` segments.
    pub(super) fn new(sites: SiteList<'_>, scale: f64, long_run: usize) -> Self {
        let cut_share = |share: usize| {
            let first = share * SITES_IN_SHARE;
            let mut cut = Self::default();
            for position in first..sites.len().min(first + SITES_IN_SHARE) {
                let site = sites.get(position).expect("the position is below the count");
                cut.add_site(position as u32, site, scale, long_run);
            }
            cut
        };
        let share_count = sites.len().div_ceil(SITES_IN_SHARE);
        if share_count <= 1 {
            return cut_share(0);
        }
        let mut all = Self { chains: Vec::with_capacity(sites.len()), polygons: Vec::new() };
        let at_once = SHARES_A_THREAD * rayon::current_num_threads();
        for first in (0..share_count).step_by(at_once) {
            let shares = (first..share_count.min(first + at_once)).into_par_iter();
            for share in shares.map(cut_share).collect::<Vec<Self>>() {
                all.append(share);
            }
        }
        all
    }

    /// Adds what was cut from later sites, whose polygons are numbered from zero.
    fn append(&mut self, later: Self) {
        let earlier_polygons = self.polygons.len() as u32;
        for mut chain in later.chains {
            if chain.polygon != NONE {
                chain.polygon += earlier_polygons;
            }
            self.chains.push(chain);
        }
        self.polygons.extend(later.polygons);
    }

    /// Adds a site's chains and polygons.
    fn add_site(&mut self, position: u32, site: &Site, scale: f64, long_run: usize) {
        let segments = site.segments();
        let mut add_run = |run: Range<usize>, polygon: u32| {
            if run.len() < long_run {
                add_chains(&mut self.chains, position, segments, run, polygon);
                return;
            }
            for kept in runs_without_repeats(&segments[run.clone()], polygon != NONE) {
                let kept = run.start + kept.start..run.start + kept.end;
                add_chains(&mut self.chains, position, segments, kept, polygon);
            }
        };
        let mut done = 0;
        for edges in site.polygons() {
            add_run(done..edges.start, NONE);
            add_run(edges.clone(), self.polygons.len() as u32);
            if let Some(bounds) = bounds_of(&segments[edges.clone()], scale) {
                let edges = [edges.start as u32, edges.end as u32];
                self.polygons.push((Polygon { site: position, edges }, bounds));
            }
            done = edges.end;
        }
        add_run(done..segments.len(), NONE);
    }
}

/// Cuts each path in a run of a site's segments into as few chains as can be, of nearly equal lengths. The run has the
/// edges of one polygon, unless `polygon` is `NONE`.
fn add_chains(
    chains: &mut Vec<Chain>,
    site: u32,
    segments: &[Segment],
    run: Range<usize>,
    polygon: u32,
) {
    let mut first = run.start;
    for path in segments[run].chunk_by(|a, b| a.end() == b.start()) {
        let mut segments_left = path.len();
        for chains_left in (1..path.len().div_ceil(WIDTH - 1) + 1).rev() {
            // Most paths are one chain, which needs no division.
            let count = if chains_left == 1 { segments_left } else { segments_left / chains_left };
            let (first_segment, segment_count) = (first as u32, count as u32);
            chains.push(Chain {
                site,
                first_segment,
                segment_count,
                start: 0,
                polygon,
                root: NONE,
            });
            first += count;
            segments_left -= count;
        }
    }
}

/// The box around some segments at a scale, unless there are none.
pub(super) fn bounds_of(segments: &[Segment], scale: f64) -> Option<Rect> {
    segments.iter().map(|&segment| scaled(segment, scale).bounds()).reduce(Rect::union)
}
