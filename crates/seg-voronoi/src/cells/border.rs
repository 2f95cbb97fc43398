//! Straight pieces of border, each with what it claims about the regions on its two sides.

use rayon::prelude::*;
use seg_predicates::{Point, Segment, Site};

/// Stands for the region of what is in no cell.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// Stands for the region on a side about which a border claims nothing. All true regions are less than this.
pub(super) const UNKNOWN: u32 = u32::MAX - 1;

/// A straight piece of border.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    pub(super) segment: Segment,
    /// The region on its left, and on its right.
    pub(super) sides: [u32; 2],
    /// A *wall* parts faces even if it claims nothing about their regions.
    is_wall: bool,
}

impl Border {
    pub(super) fn new(segment: Segment, sides: [u32; 2]) -> Self {
        Self { segment, sides, is_wall: false }
    }

    /// This border, directed from its lesser end.
    pub(super) fn forwards(self) -> Self {
        if self.segment.start() <= self.segment.end() {
            return self;
        }
        Self { segment: self.segment.reversed(), sides: [self.sides[1], self.sides[0]], ..self }
    }

    /// The segments of some sites, as walls.
    pub(crate) fn walls(sites: &[Site]) -> impl Iterator<Item = Self> {
        let segments = sites.iter().flat_map(Site::segments).filter(|segment| !segment.is_point());
        segments.map(|&segment| Self { segment, sides: [UNKNOWN; 2], is_wall: true })
    }

    /// The sides of a ring that has a region on its left.
    pub(crate) fn around(region: u32, ring: impl AsRef<[Point]>) -> impl Iterator<Item = Self> {
        let ends = 1..ring.as_ref().len();
        let sides = ends.map(move |end| Segment::new(ring.as_ref()[end - 1], ring.as_ref()[end]));
        sides.filter(|side| !side.is_point()).map(move |side| Self::new(side, [region, UNKNOWN]))
    }

    /// Sorts some points on or beside this border in the order along it. The border must run from its lesser end.
    pub(super) fn sort_along(&self, points: &mut [Point]) {
        let rises = self.segment.start().y() <= self.segment.end().y();
        points.sort_unstable_by(|a, b| {
            a.x().total_cmp(&b.x()).then(if rises { a.cmp(b) } else { b.cmp(a) })
        });
    }

    /// This border, redrawn as the path through some points.
    pub(super) fn redrawn_through(self, path: impl AsRef<[Point]>) -> impl Iterator<Item = Self> {
        let ends = 1..path.as_ref().len();
        ends.map(move |end| Self {
            segment: Segment::new(path.as_ref()[end - 1], path.as_ref()[end]),
            ..self
        })
    }

    /// The key by which borders are sorted.
    pub(super) fn ends(&self) -> [Point; 2] {
        self.segment.ends()
    }
}

/// Directs each border from its lesser end, sorts them, and makes one border of those that coincide.
pub(super) fn merged(mut borders: Vec<Border>) -> Vec<Border> {
    for border in &mut borders {
        *border = border.forwards();
    }
    borders.par_sort_unstable_by_key(Border::ends);
    merged_in_order(borders)
}

/// Makes one border of those that coincide, among sorted borders that each run from their lesser end.
pub(super) fn merged_in_order(mut borders: Vec<Border>) -> Vec<Border> {
    // This works in place, because the borders are the largest list of the cells.
    let (mut first, mut kept_count) = (0, 0);
    while first < borders.len() {
        let segment = borders[first].segment;
        let count = borders[first..].iter().take_while(|border| border.segment == segment).count();
        if let Some(border) = merge(&borders[first..first + count]) {
            borders[kept_count] = border;
            kept_count += 1;
        }
        first += count;
    }
    borders.truncate(kept_count);
    borders
}

/// One border for some that coincide, unless it would part nothing.
///
/// A region that is claimed on both sides is a sliver that has collapsed, so those claims cancel.
fn merge(coinciding: &[Border]) -> Option<Border> {
    let claims = |side: usize, region| {
        coinciding.iter().filter(|border| border.sides[side] == region).count()
    };
    let sides = [0, 1].map(|side| {
        let regions = coinciding.iter().map(|border| border.sides[side]);
        let left_over = regions
            .filter(|&region| region != UNKNOWN && claims(side, region) > claims(1 - side, region));
        left_over.max().unwrap_or(UNKNOWN)
    });
    let is_wall = coinciding.iter().any(|border| border.is_wall);
    let parts_regions = sides != [UNKNOWN; 2] && sides != [OUTSIDE; 2];
    (is_wall || parts_regions).then_some(Border { segment: coinciding[0].segment, sides, is_wall })
}
