//! Finds the face that a point lies in, such as the least point of a hole, by looking left to the first border.
//!
//! ```text
//!       |          +-----+
//!       |<- - - - -o     |        The ray runs infinitesimally above the point, so it meets no vertex. The face is on
//!       |           \____|        this side of the border that it hits.
//! ```
//!
//! The borders must meet only at their ends. Every comparison is an exact orientation test.

use seg_index::{Numbered, Tree};
use seg_predicates::{MAX_COORDINATE, Point, Rect, Segment, Sign, Site, orientation};

use super::border::{Border, UNKNOWN, merged};

/// A long ray meets many borders, so a short ray is tried first: this part of the width of all the borders. It grows by
/// [`RAY_GROWTH`] until it meets a border, and after [`SHORT_RAYS`] tries it is longer than that width.
const FIRST_RAY: f64 = 1.0 / 65536.0;
const RAY_GROWTH: f64 = 8.0;
const SHORT_RAYS: usize = 7;

/// The borders that a ray from any of some points can hit, numbered by their positions.
pub(super) struct RayTargets(Tree<Numbered>);

/// Polygons that do not overlap and that share their vertices, ready to say which of them has a point.
pub(crate) struct RegionMap {
    borders: Vec<Border>,
    targets: RayTargets,
}

impl RegionMap {
    /// Each site must have the inside of its polygons on the left of its segments.
    pub(crate) fn new(regions: &[Site]) -> Self {
        let mut borders = Vec::new();
        for (region, site) in (0..).zip(regions) {
            borders.extend(site.segments().iter().map(|&side| Border::beside(region, side)));
        }
        let borders = merged(borders);
        let segments = borders.iter().map(|border| border.segment);
        let targets = RayTargets(Tree::of_segments(segments).with_bundles());
        Self { borders, targets }
    }

    /// The position of the site that has a point. A point on a border goes to one of its sides.
    pub(crate) fn region_at(&self, point: Point) -> Option<u32> {
        let half = self.targets.first_to_left(point)? as usize;
        Some(self.borders[half / 2].sides[half % 2]).filter(|&region| region < UNKNOWN)
    }

    /// The position of the site that holds a shape, given that no border runs through the shape.
    pub(crate) fn region_around(&self, shape: &Site) -> Option<u32> {
        self.region_at(shape.centre()?)
    }
}

/// A border that a ray hits.
struct Hit {
    /// The border, directed upwards.
    rising: Segment,
    /// Its half-edge that runs downwards, and so has the ray's start on its left.
    half: u32,
}

impl RayTargets {
    /// Indexes the borders that reach some of these heights, which are seldom many.
    pub(super) fn new(borders: &[Border], mut heights: Vec<f64>) -> Self {
        heights.sort_unstable_by(f64::total_cmp);
        let target = |position: usize| {
            let segment = borders[position].segment;
            let bounds = segment.bounds();
            let first_not_below =
                heights.get(heights.partition_point(|&height| height < bounds.min().y()))?;
            (*first_not_below <= bounds.max().y())
                .then_some(Numbered { segment, number: position as u32 })
        };
        Self(Tree::of_numbered((0..borders.len()).filter_map(target).collect()))
    }

    /// The half-edge that faces a point from the left, just above its height.
    pub(super) fn first_to_left(&self, point: Point) -> Option<u32> {
        let first_length =
            (self.0.bounds(self.0.root()?).size().x * FIRST_RAY).max(f64::MIN_POSITIVE);
        let short_lengths =
            std::iter::successors(Some(first_length), |length| Some(length * RAY_GROWTH))
                .take(SHORT_RAYS);
        let mut lengths = short_lengths.chain([2.0 * MAX_COORDINATE]);
        Some(lengths.find_map(|length| self.nearest_hit(point, point.x() - length))?.half)
    }

    /// The nearest border to the left of a point, among those that the ray meets as far as `least_x`.
    fn nearest_hit(&self, point: Point, least_x: f64) -> Option<Hit> {
        let far_end = Point::clamped(least_x, point.y());
        let mut nearest: Option<Hit> = None;
        for Numbered { segment, number } in self.0.search_box(Rect::new(far_end, point)) {
            let hit = if segment.start().y() < segment.end().y() {
                Hit { rising: segment, half: 2 * number + 1 }
            } else {
                Hit { rising: segment.reversed(), half: 2 * number }
            };
            let [bottom, top] = hit.rising.ends();
            let is_hit = point.y() < top.y()
                && orientation(bottom, top, point) == Sign::Negative
                && orientation(bottom, top, far_end) != Sign::Negative;
            if is_hit && nearest.as_ref().is_none_or(|known| !is_right_of(known.rising, hit.rising))
            {
                nearest = Some(hit);
            }
        }
        nearest
    }
}

/// Whether the first of two rising segments is to the right of the second. They share a range of heights, and do not
/// cross.
fn is_right_of(first: Segment, second: Segment) -> bool {
    if first.start().y() < second.start().y() {
        return !is_right_of(second, first);
    }
    // The first segment starts within the heights of the second. If it starts on the second, its end decides.
    let mut sides =
        first.ends().into_iter().map(|end| orientation(second.start(), second.end(), end));
    sides.find(|&side| side != Sign::Zero) == Some(Sign::Negative)
}
