//! Parts of a site, each with one point that is tried for all of it.

use std::num::NonZeroU32;

use seg_index::Part;
use seg_index::chains::ChainIndex;
use seg_predicates::{Anchored, Distance, Point, Rect, SegmentPoint};
use smallvec::{SmallVec, smallvec};

use crate::{Generator, Witness};

#[derive(Clone, Copy)]
enum Extent {
    /// What a site with polygons has in a box. A generator may well lie inside, to serve edges on all sides.
    Area,
    /// The segments of a site from one position up to another, with their ends.
    Run([u32; 2]),
    /// The parameters strictly between two, or the one that both are.
    Span(Part, [f64; 2]),
}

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

/// A stretch of one segment: its range of parameters, and whether that lacks its ends.
pub(super) type Stretch = (Part, [f64; 2], bool);

impl Piece {
    /// All the segments of a site, unless it is empty.
    pub(super) fn outline(index: &ChainIndex<'_>, site: u32) -> Option<Self> {
        let count = index.sites()[site as usize].segments().len() as u32;
        Self::run(index, site, [0, NonZeroU32::new(count)?.get()])
    }

    /// All of a site, if it has polygons.
    pub(super) fn inside(index: &ChainIndex<'_>, site: u32) -> Option<Self> {
        let root =
            index.site_root(site).filter(|_| index.sites()[site as usize].polygons().len() > 0)?;
        Self::area(index, site, index.bounds(root))
    }

    /// Its point is the box's centre, or else the nearest to that. `None` if the site misses the box.
    fn area(index: &ChainIndex<'_>, site: u32, bounds: Rect) -> Option<Self> {
        let centre = bounds.centre();
        let new =
            |point, segment| Self { site, extent: Extent::Area, bounds, point, segment, depth: 0 };
        if index
            .polygons_near(centre.into())
            .any(|own| own.0.site() == site && index.is_inside(centre, own.0))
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
            .filter_map(|own| Some(index.part(site, own)?.segment.bounds()))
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

    /// What it is, if it lies on one segment.
    pub(super) fn stretch(&self, index: &ChainIndex<'_>) -> Option<Stretch> {
        match self.extent {
            Extent::Span(part, [low, high]) => Some((part, [low, high], low < high)),
            Extent::Run([first, end]) if end - first == 1 => {
                Some((index.part(self.site, first)?, [0.0, 1.0], false))
            }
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
                .filter_map(|own| Self::area(index, self.site, own))
                .collect(),
            Extent::Run([first, end]) if end - first == 1 => {
                let part = index.part(self.site, first)?;
                [[0.0, 1.0], [0.0; 2], [1.0; 2]].map(|own| Self::span(part, own)).into()
            }
            Extent::Run([first, end]) => {
                let runs = [[first, first.midpoint(end)], [first.midpoint(end), end]];
                runs.into_iter().filter_map(|own| Self::run(index, self.site, own)).collect()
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
        pieces.iter_mut().for_each(|own| own.depth = self.depth + 1);
        Some(pieces)
    }

    /// Takes another point of its segment for its own, if that lies in it.
    pub(super) fn prefer(&mut self, point: SegmentPoint) {
        let t = point.rounded_parameter().0;
        if matches!(self.extent, Extent::Span(_, [low, high]) if low < t && t < high) {
            self.point = point;
        }
    }

    /// Its point in the user's units, and whether that is exact.
    pub(super) fn generator(&self, index: &ChainIndex<'_>) -> (Generator, bool) {
        let ((point, is_exact), (t, _)) =
            (self.point.rounded_point(), self.point.rounded_parameter());
        let own = self.segment.map_or(Generator::inside_polygon(point), |segment| Generator {
            point,
            t,
            segment,
        });
        let lowered = Witness::from_rounded(index, [(own, is_exact); 2]);
        (lowered.generators()[0], lowered.is_exact())
    }
}

/// A box cut across its longer side.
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
