//! Point in polygon for large polygons, without a look at every edge that a ray crosses.
//!
//! Only the parity of the crossings matters. For the edges under a branch that lies wholly to the right of the ray's
//! start, that parity depends on the ray's height alone. It changes just at the heights of the ends that no two of those
//! edges share, so a closed ring counts for nothing, and a long path for as much as one edge.
//!
//! ```text
//!                 .-.      ___          |
//!       o--------(---)----/---\--->     |     The ring and the path on the left are crossed
//!                 '-'    /     \  /     |     as often, modulo two, as the stand-in on the right.
//!                       /       \/
//! ```
//!
//! So each branch of a large site's tree keeps its *odd ranges*: the heights at which a ray crosses it an odd number of
//! times. A query then opens only the branches that are above or below the ray's start.

use rustc_hash::FxHashMap;
use seg_predicates::{Point, Rect, Segment, crosses_ray};
use smallvec::SmallVec;

use super::{ChainIndex, Entry, NONE};
use crate::Polygon;

/// A site with fewer segments than this is quick to search without odd ranges.
const LARGE_SITE: usize = 256;

/// The heights from `low` up to but without `high`, at which an odd number of some edges of a polygon cross.
#[derive(Clone, Copy, Debug)]
pub(super) struct OddRange {
    /// The polygon, by the position in its site of its first edge.
    polygon: u32,
    low: f64,
    high: f64,
}

/// For the branches of the trees of large sites, their odd ranges in order.
pub(super) type OddRanges = FxHashMap<u32, Box<[OddRange]>>;

impl ChainIndex<'_> {
    /// The odd ranges of the sites, whose trees are built.
    pub(super) fn find_odd_ranges(&self) -> OddRanges {
        let mut found = OddRanges::default();
        for polygons in self.polygons.chunk_by(|a, b| a.0.site == b.0.site) {
            let site = polygons[0].0.site;
            if self.sites[site as usize].segments().len() >= LARGE_SITE
                && let Some(root) = self.site_root(site)
            {
                self.odd_ends(root, &mut found);
            }
        }
        found
    }

    /// The polygons and heights, in order, at which an odd number of the edges under an entry end. It notes the odd
    /// ranges of the branches that it passes.
    fn odd_ends(&self, entry: Entry, found: &mut OddRanges) -> Vec<(u32, f64)> {
        let mut ends = Vec::new();
        match entry {
            Entry::Chain(chain) => {
                let (chain, path) = (self.chain(chain), self.path(self.chain(chain)));
                if let Some((polygon, _)) = self.polygon(chain) {
                    ends.extend(
                        [0, path.segment_count()]
                            .map(|end| (polygon.edges[0], path.vertex(end).y())),
                    );
                }
            }
            Entry::Branch(position) => {
                let branch = self.branch(position);
                for child in 0..branch.child_count() {
                    ends.extend(self.odd_ends(branch.child(child), found));
                }
                ends.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
                ends = ends
                    .chunk_by(|a, b| a == b)
                    .filter(|run| run.len() % 2 == 1)
                    .map(|run| run[0])
                    .collect();
                let range = |pair: &[(u32, f64)]| OddRange {
                    polygon: pair[0].0,
                    low: pair[0].1,
                    high: pair[1].1,
                };
                found.insert(position, ends.chunks_exact(2).map(range).collect());
            }
        }
        ends
    }

    /// Calls `visit` with segments that any ray towards +x from within a box crosses as often as it crosses a polygon's
    /// outline, modulo two. Each is an edge, or a vertical stand-in for many that lies to the right of the box.
    ///
    /// Unlike [`edges_right_of`](Self::edges_right_of), this passes over nearly all the edges that are far from the box.
    #[inline]
    pub fn for_each_ray_crosser(
        &self,
        polygon: Polygon,
        from: Rect,
        mut visit: impl FnMut(Segment),
    ) {
        let (low, high) = (from.min(), from.max());
        let may_cross = |bounds: Rect| {
            bounds.max().x() >= low.x()
                && bounds.min().y() <= high.y()
                && bounds.max().y() > low.y()
        };
        let mut waiting = SmallVec::<[Entry; 16]>::from_iter(self.site_root(polygon.site));
        while let Some(entry) = waiting.pop() {
            let branch = match entry {
                Entry::Branch(position) => self.branch(position),
                Entry::Chain(position) => {
                    let chain = self.chain(position);
                    if chain.polygon != NONE && self.polygons[chain.polygon as usize].0 == polygon {
                        self.path(chain)
                            .segments()
                            .filter(|edge| may_cross(edge.bounds()))
                            .for_each(&mut visit);
                    }
                    continue;
                }
            };
            for child in 0..branch.child_count() {
                let bounds = branch.child_bounds(child);
                if !may_cross(bounds) {
                    continue;
                }
                match branch.child(child) {
                    Entry::Branch(position)
                        if bounds.min().x() > high.x()
                            && self.odd_ranges.contains_key(&position) =>
                    {
                        let ranges = &self.odd_ranges[&position];
                        let first = ranges.partition_point(|range| {
                            (range.polygon, range.high) <= (polygon.edges[0], low.y())
                        });
                        for range in &ranges[first..] {
                            if range.polygon != polygon.edges[0] || range.low > high.y() {
                                break;
                            }
                            let [start, end] = [range.low, range.high]
                                .map(|y| Point::clamped(bounds.min().x(), y));
                            visit(Segment::new(start, end));
                        }
                    }
                    entry => waiting.push(entry),
                }
            }
        }
    }

    /// Whether a point is inside a polygon. For one on its outline, the answer may be either.
    #[inline]
    pub fn is_inside(&self, point: Point, polygon: Polygon) -> bool {
        let mut is_inside = false;
        self.for_each_ray_crosser(polygon, point.into(), |edge| {
            is_inside ^= crosses_ray(edge, point)
        });
        is_inside
    }
}
