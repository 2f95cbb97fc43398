//! Point in polygon for large polygons, without a look at every edge that a ray crosses.
//!
//! Only the parity of the crossings matters. For the edges under a branch that lies wholly to the right of the ray's
//! start, that parity depends on the ray's height alone. It changes just at the heights of the ends that no two of
//! those edges share, so a closed ring counts for nothing, and a long path for as much as one edge.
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
use seg_predicates::{MAX_COORDINATE, Point, Rect, Segment, crosses_ray};
use smallvec::SmallVec;

use super::{ChainIndex, Entry};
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

/// A height at which an edge of a polygon ends.
#[derive(Clone, Copy, PartialEq)]
struct EdgeEnd {
    /// The polygon, by the position in its site of its first edge.
    polygon: u32,
    height: f64,
}

/// For each branch of the tree of a large site, its odd ranges, sorted by polygon and then by height.
pub(super) type OddRanges = FxHashMap<u32, Box<[OddRange]>>;

impl ChainIndex<'_> {
    /// Finds the odd ranges of all large sites with polygons. The sites' trees must have been built.
    pub(super) fn find_odd_ranges(&self) -> OddRanges {
        let mut found = OddRanges::default();
        for polygons in self.polygons.chunk_by(|(a, _), (b, _)| a.site == b.site) {
            let (Polygon { site, .. }, _) = polygons[0];
            if self.sites[site as usize].segments().len() >= LARGE_SITE
                && let Some(root) = self.site_root(site)
            {
                self.odd_ends(root, &mut found);
            }
        }
        found
    }

    /// The heights at which an odd number of a polygon's edges under an entry end, for each polygon. On the way, this
    /// notes the odd ranges of each branch: from its first such height to its second, from the third to the fourth, …
    fn odd_ends(&self, entry: Entry, found: &mut OddRanges) -> Vec<EdgeEnd> {
        match entry {
            Entry::Chain(position) => {
                // Each inner vertex of a chain is an end of two edges.
                let chain = self.chain(position);
                let Some((polygon, _)) = self.polygon(chain) else { return Vec::new() };
                let path = self.path(chain);
                let end = |vertex: usize| EdgeEnd {
                    polygon: polygon.edges[0],
                    height: path.vertex(vertex).y(),
                };
                vec![end(0), end(path.segment_count())]
            }
            Entry::Branch(position) => {
                let branch = self.branch(position);
                let mut ends = Vec::new();
                for child in 0..branch.child_count() {
                    ends.extend(self.odd_ends(branch.child(child), found));
                }
                ends.sort_by(|a, b| a.polygon.cmp(&b.polygon).then(a.height.total_cmp(&b.height)));
                let odd_runs = ends.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1);
                let odd_ends = Vec::from_iter(odd_runs.map(|run| run[0]));
                let range = |pair: &[EdgeEnd]| OddRange {
                    polygon: pair[0].polygon,
                    low: pair[0].height,
                    high: pair[1].height,
                };
                found.insert(position, odd_ends.chunks_exact(2).map(range).collect());
                odd_ends
            }
        }
    }

    /// Calls `visit` with segments that any ray towards +x from within a box crosses as often as it crosses a polygon's
    /// outline, modulo two. Each is an edge, or a vertical stand-in for many that lies to the right of the box.
    ///
    /// Unlike [`edges_right_of`](Self::edges_right_of), this passes over nearly all the edges that are far from the
    /// box.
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
        // The root is kept off the stack, since most sites are one chain and never need it.
        let mut root = self.site_root(polygon.site);
        let mut waiting = SmallVec::<[Entry; 16]>::new();
        while let Some(entry) = root.take().or_else(|| waiting.pop()) {
            let branch = match entry {
                Entry::Branch(position) => self.branch(position),
                Entry::Chain(position) => {
                    let chain = self.chain(position);
                    if self.polygon(chain).is_some_and(|(outlined, _)| outlined == polygon) {
                        for edge in self.path(chain).segments() {
                            if may_cross(edge.bounds()) {
                                visit(edge);
                            }
                        }
                    }
                    continue;
                }
            };
            for child in
                branch.lanes_near(from.union(Point::clamped(MAX_COORDINATE, low.y()).into()))
            {
                let entry = branch.child(child);
                if let Entry::Branch(position) = entry
                    && let bounds = branch.child_bounds(child)
                    && bounds.min().x() > high.x()
                    && let Some(ranges) = self.odd_ranges.get(&position)
                {
                    for range in ranges_at_heights(ranges, polygon, from) {
                        let [start, end] =
                            [range.low, range.high].map(|y| Point::clamped(bounds.min().x(), y));
                        visit(Segment::new(start, end));
                    }
                } else {
                    waiting.push(entry);
                }
            }
        }
    }

    /// Whether a point is inside a polygon. For a point on the outline, the answer may be either.
    #[inline]
    pub fn is_inside(&self, point: Point, polygon: Polygon) -> bool {
        let mut is_inside = false;
        self.for_each_ray_crosser(polygon, point.into(), |edge| {
            is_inside ^= crosses_ray(edge, point)
        });
        is_inside
    }
}

/// Those of a branch's odd ranges that belong to a polygon, and share a height with a box.
#[inline]
fn ranges_at_heights(
    ranges: &[OddRange],
    polygon: Polygon,
    heights: Rect,
) -> impl Iterator<Item = &OddRange> {
    let polygon = polygon.edges[0];
    let first =
        ranges.partition_point(|range| (range.polygon, range.high) <= (polygon, heights.min().y()));
    ranges[first..]
        .iter()
        .take_while(move |range| range.polygon == polygon && range.low <= heights.max().y())
}
