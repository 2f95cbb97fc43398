//! The sites nearest to a point.

use seg_predicates::{Distance, Point, Rect};

use crate::{Node, Scene, Tree};

impl Scene<'_> {
    /// The `count` nearest sites with their distances, nearest first. Of equally near sites the
    /// earlier comes first. Inside a polygon the distance is zero, and empty sites are left out.
    pub fn nearest(&self, point: Point, count: usize) -> Vec<(Distance, u32)> {
        self.nearest_under(self.all(), self.all().root(), point, count, |_| true)
    }

    /// The distance to one site, unless it is empty.
    pub fn distance(&self, point: Point, site: u32) -> Option<Distance> {
        let found =
            self.nearest_under(self.by_site(), self.root(site), point, 1, |own| own == site);
        found.first().map(|&(distance, _)| distance)
    }

    fn nearest_under(
        &self,
        tree: &Tree,
        root: Option<Node>,
        point: Point,
        count: usize,
        is_under: impl Fn(u32) -> bool,
    ) -> Vec<(Distance, u32)> {
        let mut best: Vec<(Distance, u32)> = Vec::new();
        let offer = |best: &mut Vec<(Distance, u32)>, offered: (Distance, u32)| {
            best.retain(|known| known.1 != offered.1 || *known < offered);
            if best.iter().all(|known| known.1 != offered.1) {
                best.insert(best.partition_point(|known| *known < offered), offered);
                best.truncate(count);
            }
        };
        for polygon in self.polygons_around(point).filter(|polygon| is_under(polygon.site())) {
            offer(&mut best, (Distance::zero(), polygon.site()));
        }
        let place = Rect::from(point);
        let mut waiting = Vec::from_iter(root);
        while let Some(node) = waiting.pop() {
            let own = tree.site(node).and_then(|site| best.iter().find(|known| known.1 == site));
            let to_beat = own.or(best.last().filter(|_| best.len() == count));
            if to_beat.is_some_and(|known| {
                place.is_beyond(tree.bounds(node), known.0.approx_squared().upper())
            }) {
                continue;
            }
            if let Some([a, b]) = node.children() {
                let gap = |node| place.gap_squared(tree.bounds(node));
                waiting.extend(if gap(a) < gap(b) { [b, a] } else { [a, b] });
            } else {
                let part = tree.part(node);
                offer(&mut best, (Distance::new(point, part.segment), part.site));
            }
        }
        best
    }
}
