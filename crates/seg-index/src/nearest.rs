//! The sites nearest to a point, by branch and bound.
//!
//! The search keeps the best sites so far, and opens the nearer child of each node first. It skips a node whose box is
//! provably further than the distance that the node would have to beat. Distances themselves are compared exactly, so
//! floating point only ever spares work.

use seg_predicates::{Distance, Point, Rect};

use crate::{Node, Scene, Tree};

/// The nearest sites so far, with the least distance yet seen of each, nearest first.
struct Nearest {
    found: Vec<(Distance, u32)>,
    wanted_count: usize,
}

impl Nearest {
    /// Notes that a site comes within a distance.
    fn offer(&mut self, distance: Distance, site: u32) {
        if let Some(position) = self.found.iter().position(|&(_, known_site)| known_site == site) {
            if self.found[position].0 < distance {
                return;
            }
            self.found.remove(position);
        }
        let position = self.found.partition_point(|&known| known < (distance, site));
        self.found.insert(position, (distance, site));
        self.found.truncate(self.wanted_count);
    }

    /// The distance beyond which a segment changes nothing, given its site if that is known.
    fn distance_to_beat(&self, site: Option<u32>) -> Option<Distance> {
        if let Some(site) = site
            && let Some(&(distance, _)) =
                self.found.iter().find(|&&(_, known_site)| known_site == site)
        {
            return Some(distance);
        }
        let &(furthest, _) = self.found.last()?;
        (self.found.len() == self.wanted_count).then_some(furthest)
    }
}

impl Scene<'_> {
    /// The `count` nearest sites with their distances, nearest first. Of equally near sites the
    /// earlier comes first. Inside a polygon the distance is zero, and empty sites are left out.
    pub fn nearest(&self, point: Point, count: usize) -> Vec<(Distance, u32)> {
        self.nearest_under(self.all(), self.all().root(), point, count, |_| true)
    }

    /// The distance to one site, unless it is empty.
    pub fn distance(&self, point: Point, site: u32) -> Option<Distance> {
        let found = self.nearest_under(self.by_site(), self.root(site), point, 1, |candidate| {
            candidate == site
        });
        found.first().map(|&(distance, _)| distance)
    }

    /// The nearest of the sites under a node. `is_under_root` must hold of exactly those sites.
    fn nearest_under(
        &self,
        tree: &Tree,
        root: Option<Node>,
        point: Point,
        count: usize,
        is_under_root: impl Fn(u32) -> bool,
    ) -> Vec<(Distance, u32)> {
        let mut nearest = Nearest { found: Vec::new(), wanted_count: count };
        for polygon in self.polygons_around(point) {
            if is_under_root(polygon.site()) {
                nearest.offer(Distance::zero(), polygon.site());
            }
        }
        let place = Rect::from(point);
        let mut waiting = Vec::from_iter(root);
        while let Some(node) = waiting.pop() {
            if let Some(to_beat) = nearest.distance_to_beat(tree.site(node))
                && place.is_beyond(tree.bounds(node), to_beat.approx_squared().upper())
            {
                continue;
            }
            if let Some([a, b]) = node.children() {
                let gap = |node| place.gap_squared(tree.bounds(node));
                waiting.extend(if gap(a) < gap(b) { [b, a] } else { [a, b] });
            } else {
                let part = tree.part(node);
                nearest.offer(Distance::new(point, part.segment), part.site);
            }
        }
        nearest.found
    }
}
