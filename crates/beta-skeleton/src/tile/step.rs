//! Finding a tile's edges, and which of them are final.
//!
//! A site that is not given can change an owned site's edges in two ways. It may be a neighbour, if it lies in a region
//! that the given sites do not hide from the owned one. Or it may block, if its region meets the neighbourhood of a
//! witness. An owned site *needs* each such region, and the edges of a site without needs are final.

use std::borrow::Cow;

use rayon::prelude::*;
use seg_index::{Numbered, Tree};
use seg_predicates::{Point, Rect};

use super::{Need, Tile, TileEdges, order};
use crate::engine::{self, Outlook, UnseenBoxes};
use crate::run::task::Task;
use crate::{Edge, Error, IndexedSites, Site};

impl Tile {
    /// The given sites, and after them the point of each region that has one.
    pub(crate) fn with_points<'a>(&self, sites: &'a [Site]) -> Cow<'a, [Site]> {
        let mut all = Cow::from(sites);
        for point in self.unseen.iter().filter_map(|region| region.point) {
            all.to_mut().push(point.into());
        }
        all
    }

    /// The edges and the needs of the owned sites. The task's first `given` sites are the given ones, and any further
    /// sites are the regions' points, as barriers.
    pub(crate) fn run(&self, mut task: Task<'_>, given: usize) -> Result<TileEdges, Error> {
        let sites = task.scene.joined_sites();
        let mut is_owned = vec![false; sites.len()];
        for &site in &self.owned {
            if site >= task.selection.node_count(given) {
                return Err(Error::NoSuchSite(site));
            }
            is_owned[site] = true;
        }
        let mut sizes = self.sizes.clone();
        sizes.truncate(sites.len());
        sizes.extend(sites[sizes.len()..].iter().map(order::size));
        let places = order::places(sites, &sizes);
        task.selection.share(&places, &is_owned);

        // 1. The regions that may hold neighbours.
        let mut found = TileEdges::default();
        let unseen = UnseenBoxes::new(&task.scene.index, self.unseen_bounds());
        if !self.unseen.is_empty() || self.is_seam_only {
            let mut with_points = Vec::from_iter(0..self.unseen.len());
            with_points.retain(|&region| self.unseen[region].point.is_some());
            for outlook in engine::outlooks(&task, &unseen, given) {
                let regions =
                    self.possible_neighbours(&outlook, sizes[outlook.site as usize], &with_points);
                // Without the points, more may be visible.
                let is_interior =
                    regions.is_empty() && outlook.is_clear && outlook.points.is_empty();
                for &site in task.selection.with_copies(&outlook.site) {
                    let site = site as usize;
                    if !is_owned[site] {
                        continue;
                    }
                    for &(region, near) in &regions {
                        found.needs.push(self.need(site, region, near));
                    }
                    if self.is_seam_only && is_interior {
                        is_owned[site] = false;
                        found.interior.push(site);
                    }
                }
            }
            task.selection.share(&places, &is_owned);
        }

        // 2. The edges among the given sites, and the regions that may block their witnesses.
        let task = task.for_all_pairs();
        let owner = |edge: &Edge| {
            let [a, b] = [edge.source(), edge.target()];
            if places[a] < places[b] { a } else { b }
        };
        found.edges = engine::run(&task)?.into_edges();
        found.edges.retain(|edge| is_owned[owner(edge)]);
        if !task.needs_no_witnesses() && !self.unseen.is_empty() {
            found.needs.par_extend(found.edges.par_iter().flat_map_iter(|edge| {
                let blockers = unseen.meeting(task.rule, edge).into_iter();
                blockers.map(|(region, near)| self.need(owner(edge), region as usize, near))
            }));
        }

        // 3. Only the sites without needs keep their edges.
        found.needs = merged(found.needs);
        for need in &found.needs {
            is_owned[need.site] = false;
        }
        found.edges.retain(|edge| is_owned[owner(edge)]);
        found.owners = found.edges.iter().map(owner).collect();
        found.interior.sort_unstable();
        Ok(found)
    }

    /// The regions that come within a distance of a site's box, in order. `regions` is the tree of their boxes.
    pub(crate) fn needs_within(
        &self,
        regions: &Tree<Numbered>,
        sites: &IndexedSites<'_>,
        site: usize,
        distance: f64,
    ) -> Vec<Need> {
        let Some(root) = regions.root() else { return Vec::new() };
        let Some(bounds) = sites.all_sites()[site].bounds() else { return Vec::new() };
        let window = bounds.grown_at_least(distance);
        let near = regions.search(Some(root), move |region| region.meets(window));
        merged(near.map(|region| self.need(site, region.number as usize, window)).collect())
    }

    /// The regions that may hold the other end of an edge which belongs to a site, each with a box that it
    /// lies in. A point that was seen may have hidden the rest of its own site, so its whole region counts.
    fn possible_neighbours(
        &self,
        outlook: &Outlook,
        size_of_site: f64,
        with_points: &[usize],
    ) -> Vec<(usize, Rect)> {
        let of_points = outlook.points.iter().map(|&point| with_points[point as usize]);
        let seen = outlook.boxes.iter().map(|&(region, near)| (region as usize, near));
        let can_hold = |&(region, _): &(usize, Rect)| {
            let region = &self.unseen[region];
            !region.has_only_barriers && region.bounds.size().max() >= size_of_site
        };
        seen.chain(of_points.map(|region| (region, self.unseen[region].bounds)))
            .filter(can_hold)
            .collect()
    }

    /// The need for the part of a region that is in a box. It is a little widened, so that a window which grows to it gains.
    fn need(&self, site: usize, region: usize, near: Rect) -> Need {
        let whole = self.unseen[region].bounds;
        let within = |corner: Point, step: fn(f64) -> f64| {
            let x = corner.x().clamp(whole.min().x(), whole.max().x());
            Point::clamped(step(x), step(corner.y().clamp(whole.min().y(), whole.max().y())))
        };
        let bounds =
            Rect::new(within(near.min(), f64::next_down), within(near.max(), f64::next_up));
        Need { site, region, bounds }
    }
}

/// One need for each site and region, in order.
fn merged(mut needs: Vec<Need>) -> Vec<Need> {
    needs.par_sort_unstable_by_key(|need| (need.site, need.region));
    needs.dedup_by(|later, kept| {
        let is_same = (later.site, later.region) == (kept.site, kept.region);
        if is_same {
            kept.bounds = kept.bounds.union(later.bounds);
        }
        is_same
    });
    needs
}
