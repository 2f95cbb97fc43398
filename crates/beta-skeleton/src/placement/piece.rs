//! Parts of a site, each with one point that is tried for all of it.

use seg_index::Part;
use seg_index::chains::ChainIndex;
use seg_predicates::{Anchored, Distance, Point, Rect, SegmentPoint};
use smallvec::{SmallVec, smallvec};

use crate::{Generator, Witness};

/// The points of its site that a piece stands for.
#[derive(Clone, Copy)]
enum Extent {
    /// What a site with polygons has in a box. A generator may well lie inside, to serve edges on all sides.
    Area,
    /// The segments of a site from one position up to another, with their ends.
    Run([u32; 2]),
    /// The parameters strictly between two, or the one that both are.
    Span(Part, [f64; 2]),
}

/// A part of a site, and the point that is tried for it.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    site: u32,
    extent: Extent,
    pub(super) bounds: Rect,
    pub(super) point: SegmentPoint,
    /// The position of that point's segment, unless it is inside a polygon.
    segment: Option<u32>,
    /// How often the site was cut to get it.
    pub(super) depth: u16,
}

/// A stretch of one segment.
pub(super) struct Stretch {
    pub(super) part: Part,
    /// The parameters of its ends.
    pub(super) range: [f64; 2],
    /// Whether it lacks its ends.
    pub(super) is_open: bool,
}

/// A generator in the user's units.
#[derive(Clone, Copy)]
pub(super) struct Rounded {
    pub(super) generator: Generator,
    /// Whether rounding has left it where it was.
    pub(super) is_exact: bool,
}

impl Piece {
    /// All the segments of a site, unless it is empty.
    pub(super) fn outline(index: &ChainIndex<'_>, site: u32) -> Option<Self> {
        let count = index.sites()[site as usize].segments().len() as u32;
        if count == 0 {
            return None;
        }
        Self::run(index, site, [0, count])
    }

    /// All of a site, if it has polygons.
    pub(super) fn inside(index: &ChainIndex<'_>, site: u32) -> Option<Self> {
        if index.sites()[site as usize].polygons().len() == 0 {
            return None;
        }
        Self::area(index, site, index.bounds(index.site_root(site)?))
    }

    /// What a site has in a box, or `None` if it misses the box. The piece's point is the box's centre if the site holds
    /// that, and otherwise the site's nearest point to the centre.
    fn area(index: &ChainIndex<'_>, site: u32, bounds: Rect) -> Option<Self> {
        let centre = bounds.centre();
        let new =
            |point, segment| Self { site, extent: Extent::Area, bounds, point, segment, depth: 0 };
        if index
            .polygons_near(centre.into())
            .any(|(polygon, _)| polygon.site() == site && index.is_inside(centre, polygon))
        {
            return Some(new(SegmentPoint::at(centre.into(), 0.0), None));
        }
        let parts = index
            .parts_near(index.site_root(site), bounds)
            .filter(|part| bounds.meets_segment(part.segment));
        let part = parts.min_by_key(|part| Distance::new(centre, part.segment))?;
        Some(new(SegmentPoint::nearest(part.segment, centre), Some(part.index)))
    }

    fn run(index: &ChainIndex<'_>, site: u32, [first, end]: [u32; 2]) -> Option<Self> {
        let middle = index.part(site, first.midpoint(end - 1))?;
        if end - first == 1 && middle.segment.is_point() {
            return Some(Self::span(middle, [0.0; 2]));
        }
        let bounds = (first..end)
            .filter_map(|position| Some(index.part(site, position)?.segment.bounds()))
            .reduce(Rect::union)?;
        Some(Self { extent: Extent::Run([first, end]), bounds, ..Self::span(middle, [0.0, 1.0]) })
    }

    fn span(part: Part, [low, high]: [f64; 2]) -> Self {
        let around = |t| {
            Rect::around(Anchored::from(SegmentPoint::at(part.segment, t)).seen_from(Point::ORIGIN))
        };
        Self {
            site: part.site,
            extent: Extent::Span(part, [low, high]),
            bounds: around(low).union(around(high)),
            point: SegmentPoint::at(part.segment, low.midpoint(high)),
            segment: Some(part.index),
            depth: 0,
        }
    }

    /// The piece as a stretch, if it lies on one segment.
    pub(super) fn stretch(&self, index: &ChainIndex<'_>) -> Option<Stretch> {
        match self.extent {
            Extent::Span(part, [low, high]) => {
                Some(Stretch { part, range: [low, high], is_open: low < high })
            }
            Extent::Run([first, end]) if end - first == 1 => Some(Stretch {
                part: index.part(self.site, first)?,
                range: [0.0, 1.0],
                is_open: false,
            }),
            _ => None,
        }
    }

    pub(super) fn is_point(&self) -> bool {
        matches!(self.extent, Extent::Span(_, [low, high]) if low == high)
    }

    /// Smaller pieces that cover it, unless `f64` cannot cut it.
    pub(super) fn cut(&self, index: &ChainIndex<'_>) -> Option<SmallVec<[Self; 3]>> {
        let mut pieces: SmallVec<[Self; 3]> = match self.extent {
            Extent::Area => halves(self.bounds)?
                .into_iter()
                .filter_map(|half| Self::area(index, self.site, half))
                .collect(),
            Extent::Run([first, end]) if end - first == 1 => {
                let part = index.part(self.site, first)?;
                [[0.0, 1.0], [0.0; 2], [1.0; 2]].map(|range| Self::span(part, range)).into()
            }
            Extent::Run([first, end]) => {
                let runs = [[first, first.midpoint(end)], [first.midpoint(end), end]];
                runs.into_iter().filter_map(|run| Self::run(index, self.site, run)).collect()
            }
            Extent::Span(part, [low, high]) => {
                let middle = low.midpoint(high);
                if middle == low || middle == high {
                    return None;
                }
                smallvec![
                    Self::span(part, [low, middle]),
                    Self::span(part, [middle, high]),
                    Self::span(part, [middle; 2])
                ]
            }
        };
        for piece in &mut pieces {
            piece.depth = self.depth + 1;
        }
        Some(pieces)
    }

    /// Makes another point of the piece's segment the one that is tried, if that point lies in the piece.
    pub(super) fn prefer(&mut self, point: SegmentPoint) {
        let t = point.rounded_parameter().0;
        if matches!(self.extent, Extent::Span(_, [low, high]) if low < t && t < high) {
            self.point = point;
        }
    }

    /// The piece's point, in the user's units.
    pub(super) fn generator(&self, index: &ChainIndex<'_>) -> Rounded {
        let (point, is_exact) = self.point.rounded_point();
        let generator = match self.segment {
            Some(segment) => Generator { point, t: self.point.rounded_parameter().0, segment },
            None => Generator::inside_polygon(point),
        };
        // A witness knows how to go from the index's units to the user's.
        let witness = Witness::from_rounded(index, [(generator, is_exact); 2]);
        Rounded { generator: witness.generators()[0], is_exact: witness.is_exact() }
    }
}

/// A box cut across its longer side, unless `f64` has no number within that side.
fn halves(bounds: Rect) -> Option<[Rect; 2]> {
    let (low, middle, high) = (bounds.min(), bounds.centre(), bounds.max());
    let [first, second] = if bounds.size().x >= bounds.size().y {
        [high.y(), low.y()].map(|y| Point::clamped(middle.x(), y))
    } else {
        [high.x(), low.x()].map(|x| Point::clamped(x, middle.y()))
    };
    Some([Rect::new(low, first), Rect::new(second, high)])
        .filter(|halves| !halves.contains(&bounds))
}
