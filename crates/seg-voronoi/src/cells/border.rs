//! Straight pieces of border, each with what it claims about the regions on its two sides.

use std::cmp::Ordering;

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
    pub(super) wall: Wall,
}

/// A *wall* parts faces even if it claims nothing about their regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wall {
    No,
    Plain,
    /// A part of the side at some position in the outline of the places that are wanted.
    Outline {
        side: u32,
        has_inside_on_left: bool,
    },
}

impl Border {
    pub(super) fn new(segment: Segment, sides: [u32; 2]) -> Self {
        Self { segment, sides, wall: Wall::No }
    }

    /// The side at some position in an outline, which has the wanted places on its left.
    pub(super) fn of_outline(segment: Segment, side: u32) -> Self {
        Self {
            segment,
            sides: [UNKNOWN; 2],
            wall: Wall::Outline { side, has_inside_on_left: true },
        }
    }

    /// A segment that has a region on its left.
    pub(crate) fn beside(region: u32, segment: Segment) -> Self {
        Self::new(segment, [region, UNKNOWN])
    }

    pub(super) fn reversed(self) -> Self {
        let wall = match self.wall {
            Wall::Outline { side, has_inside_on_left } => {
                Wall::Outline { side, has_inside_on_left: !has_inside_on_left }
            }
            wall => wall,
        };
        Self { segment: self.segment.reversed(), sides: [self.sides[1], self.sides[0]], wall }
    }

    /// This border, directed from its lesser end.
    pub(super) fn forwards(self) -> Self {
        if self.segment.start() <= self.segment.end() { self } else { self.reversed() }
    }

    /// The segments of some sites, as walls.
    pub(crate) fn walls(sites: &[Site]) -> impl Iterator<Item = Self> {
        let segments = sites.iter().flat_map(Site::segments).filter(|segment| !segment.is_point());
        segments.map(|&segment| Self { segment, sides: [UNKNOWN; 2], wall: Wall::Plain })
    }

    /// The sides of a ring that has a region on its left.
    pub(crate) fn around(region: u32, ring: impl AsRef<[Point]>) -> impl Iterator<Item = Self> {
        let ends = 1..ring.as_ref().len();
        let sides = ends.map(move |end| Segment::new(ring.as_ref()[end - 1], ring.as_ref()[end]));
        sides.filter(|side| !side.is_point()).map(move |side| Self::beside(region, side))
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
/// A region that is claimed on both sides is a sliver that has collapsed, so those claims cancel. So do sides of an
/// outline that face opposite ways.
fn merge(coinciding: &[Border]) -> Option<Border> {
    if let [only] = *coinciding
        && only.sides[0] != only.sides[1]
    {
        return Some(only);
    }
    let claims = |side: usize, region| {
        coinciding.iter().filter(|border| border.sides[side] == region).count()
    };
    let sides = [0, 1].map(|side| {
        let regions = coinciding.iter().map(|border| border.sides[side]);
        let left_over = regions
            .filter(|&region| region != UNKNOWN && claims(side, region) > claims(1 - side, region));
        left_over.max().unwrap_or(UNKNOWN)
    });
    let facing = |is_left: bool| {
        let faces = move |border: &&Border| matches!(border.wall, Wall::Outline { has_inside_on_left, .. } if has_inside_on_left == is_left);
        coinciding.iter().filter(faces).map(|border| border.wall)
    };
    let wall = match facing(true).count().cmp(&facing(false).count()) {
        Ordering::Greater => facing(true).min()?,
        Ordering::Less => facing(false).min()?,
        Ordering::Equal => coinciding.iter().map(|border| border.wall).max()?.min(Wall::Plain),
    };
    let parts_regions = sides != [UNKNOWN; 2] && sides != [OUTSIDE; 2];
    (wall != Wall::No || parts_regions).then_some(Border {
        segment: coinciding[0].segment,
        sides,
        wall,
    })
}
