//! Lengths and places in plain floating point. They measure and draw, and decide nothing.

use smallvec::SmallVec;

use crate::polygon::upwards;
use crate::{Point, Rect, Segment, Site, polygon_contains};

/// The heights at which a polygon is cut in search of a wide place, as parts of its own.
const CUTS: [f64; 7] = [0.5, 0.375, 0.625, 0.25, 0.75, 0.1, 0.9];

impl Segment {
    /// Its length, rounded.
    #[inline]
    pub fn length(self) -> f64 {
        let way = self.end() - self.start();
        way.x.hypot(way.y)
    }

    /// Its point at about this distance from its start, or else its nearer end.
    pub fn point_along(self, distance: f64) -> Point {
        let (distance, length) = (distance.max(0.0), self.length());
        if distance >= length {
            return self.end();
        }
        let way = (self.end() - self.start()) * (distance / length);
        Point::clamped(self.start().x() + way.x, self.start().y() + way.y)
    }

    /// How far a point lies along it from its start, and how far to its left, rounded. A segment of no
    /// length points towards +x.
    #[inline]
    pub fn offsets(self, point: Point) -> [f64; 2] {
        let way = point - self.start();
        if self.is_point() {
            return way.into();
        }
        let along = (self.end() - self.start()) / self.length();
        [along.dot(&way), along.perp(&way)]
    }

    /// The stretch of it that is within a distance of another segment, as two distances from its start.
    /// They are rounded, and so a stretch that is next to nothing may be missed.
    ///
    /// ```
    /// use seg_predicates::{Point, Segment};
    ///
    /// let street = Segment::new(Point::ORIGIN, Point::new(20.0, 0.0)?);
    /// let wall = Segment::new(Point::new(8.0, 3.0)?, Point::new(10.0, 3.0)?);
    /// assert_eq!(street.stretch_near(wall, 5.0), Some([4.0, 14.0]));
    /// assert_eq!(street.stretch_near(wall, 2.0), None);
    /// # Ok::<(), seg_predicates::CoordinateError>(())
    /// ```
    pub fn stretch_near(self, other: Self, distance: f64) -> Option<[f64; 2]> {
        // The places near the other are two discs and the rectangle between them, and together convex.
        let in_disc = |centre: Point| {
            let [along, aside] = self.offsets(centre);
            let half = distance * ((1.0 - aside / distance) * (1.0 + aside / distance)).sqrt();
            (aside.abs() <= distance).then_some([along - half, along + half])
        };
        let (length, [from, to]) = (self.length(), self.ends().map(|end| other.offsets(end)));
        let in_slab = |axis: usize, low: f64, high: f64| {
            let slope = (to[axis] - from[axis]) / length;
            if slope == 0.0 || length == 0.0 {
                return (low..=high).contains(&from[axis]).then_some([0.0, length]);
            }
            let [a, b] = [low, high].map(|side| (side - from[axis]) / slope);
            Some([a.min(b), a.max(b)])
        };
        let slabs = in_slab(0, 0.0, other.length()).zip(in_slab(1, -distance, distance));
        let in_rectangle = slabs.map(|(a, b)| [a[0].max(b[0]), a[1].min(b[1])]);
        let parts = [in_disc(other.start()), in_disc(other.end()), in_rectangle];
        let parts = parts.into_iter().flatten().filter(|[low, high]| low <= high);
        let [low, high] = parts.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
        (low <= length && high >= 0.0).then_some([low.max(0.0), high.min(length)])
    }
}

impl Site {
    /// A point to stand for the site, unless it is empty. Unlike a centroid it lies in the site: in a
    /// wide part of a polygon, or else halfway along the lines, as nearly as `f64` allows.
    ///
    /// ```
    /// use seg_predicates::{Point, Site};
    ///
    /// let square = |low, high| [[low, low], [high, low], [high, high], [low, high]];
    /// let rings = [square(0.0, 9.0), square(1.0, 8.0)];
    /// let cloister = Site::polygon(rings.map(|ring| ring.map(|[x, y]| Point::new(x, y).unwrap())));
    /// assert!(cloister.centre().is_some_and(|centre| cloister.contains(centre)));
    /// ```
    pub fn centre(&self) -> Option<Point> {
        let inside = self.polygons().filter_map(|rings| wide_place(&self.segments()[rings]));
        inside.reduce(wider).map(|(_, point)| point).or_else(|| halfway(self.segments()))
    }
}

fn wider(a: (f64, Point), b: (f64, Point)) -> (f64, Point) {
    if b.0 > a.0 { b } else { a }
}

/// The middle of a level chord through a polygon, and its width, which counts for less near the top and
/// the bottom.
fn wide_place(edges: &[Segment]) -> Option<(f64, Point)> {
    let bounds = edges.iter().map(|edge| edge.bounds()).reduce(Rect::union)?;
    let mut best = None;
    for cut in CUTS {
        let discount = 4.0 * cut * (1.0 - cut) * (1.0 - (cut - 0.5).abs());
        if best.is_some_and(|(width, _)| width >= discount * bounds.size().x) {
            break;
        }
        let found = widest_chord(edges, bounds.min().y() + cut * bounds.size().y, cut);
        best = best
            .into_iter()
            .chain(found.map(|(width, point)| (discount * width, point)))
            .reduce(wider);
    }
    // Spikes of no width can make the box far higher than the inside.
    let heights = edges.iter().step_by(edges.len().div_ceil(64)).map(|edge| edge.start().y());
    let others = heights.filter_map(|height| widest_chord(edges, height, CUTS[1]));
    let is_inside = |&(_, point): &(f64, Point)| polygon_contains(edges, point);
    best.filter(is_inside).or_else(|| others.filter(is_inside).reduce(wider))
}

/// The chord lies a share of the way from the vertex at or below a height to the next above, so that no edge
/// is level with it.
fn widest_chord(edges: &[Segment], height: f64, share: f64) -> Option<(f64, Point)> {
    let heights = edges.iter().map(|edge| edge.start().y());
    let below = heights.clone().filter(|&y| y <= height).reduce(f64::max)?;
    let above = heights.filter(|&y| y > height).reduce(f64::min)?;
    let (y, mut crossings) = (below + share * (above - below), SmallVec::<[f64; 8]>::new());
    for [low, high] in edges.iter().map(|&edge| upwards(edge).ends()) {
        if low.y() <= y && y < high.y() {
            crossings.push(low.x() + (high.x() - low.x()) * ((y - low.y()) / (high.y() - low.y())));
        }
    }
    crossings.sort_unstable_by(f64::total_cmp);
    let chords = crossings.as_chunks().0.iter().filter(|[left, right]| left < right);
    chords
        .map(|&[left, right]| (right - left, Point::clamped(left.midpoint(right), y)))
        .reduce(wider)
}

fn halfway(segments: &[Segment]) -> Option<Point> {
    let mut left = segments.iter().map(|segment| segment.length()).sum::<f64>() / 2.0;
    for segment in segments {
        if left <= segment.length() {
            return Some(segment.point_along(left));
        }
        left -= segment.length();
    }
    segments.last().map(|segment| segment.end())
}
