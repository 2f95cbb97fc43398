//! Lengths and places in plain floating point. They measure and draw, and decide nothing, so they have no error bounds.

use smallvec::SmallVec;

use crate::polygon::upwards;
use crate::{Point, Rect, Segment, Site, polygon_contains};

/// The heights at which a polygon is cut in search of a wide place, as shares of the polygon's height. The middle comes
/// first.
const CUTS: [f64; 7] = [0.5, 0.375, 0.625, 0.25, 0.75, 0.1, 0.9];

/// From about how many vertices a polygon is cut if none of the [`CUTS`] finds its inside. Each cut takes time linear
/// in the edges, so their number is limited.
const FALLBACK_CUTS: usize = 64;

/// A level chord through a polygon.
#[derive(Clone, Copy)]
struct Chord {
    width: f64,
    middle: Point,
}

impl Segment {
    /// The segment's length, rounded.
    #[inline]
    pub fn length(self) -> f64 {
        let way = self.end() - self.start();
        way.x.hypot(way.y)
    }

    /// The point at about this distance from the segment's start, or the nearer end if the distance is out of range.
    pub fn point_along(self, distance: f64) -> Point {
        let distance = distance.max(0.0);
        let length = self.length();
        if distance >= length {
            return self.end();
        }
        let way = (self.end() - self.start()) * (distance / length);
        Point::clamped(self.start().x() + way.x, self.start().y() + way.y)
    }

    /// How far a point lies along the segment from its start, and how far to its left, rounded. A segment of no length
    /// points towards +x.
    #[inline]
    pub fn offsets(self, point: Point) -> [f64; 2] {
        let way = point - self.start();
        if self.is_point() {
            return way.into();
        }
        let along = (self.end() - self.start()) / self.length();
        [along.dot(&way), along.perp(&way)]
    }

    /// The stretch of this segment that is within a distance of another segment, as two distances from the start. They
    /// are rounded, and so a very short stretch may be missed.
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
        // The places near the other segment are two discs and the rectangle between them. Together they are convex, so
        // the stretches within the three join into one.
        let in_disc = |centre: Point| {
            let [along, aside] = self.offsets(centre);
            let half = distance * ((1.0 - aside / distance) * (1.0 + aside / distance)).sqrt();
            (aside.abs() <= distance).then_some([along - half, along + half])
        };
        let length = self.length();
        let [from, to] = self.ends().map(|end| other.offsets(end));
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

/// The length of the union of some stretches of a line, such as those of [`Segment::stretch_near`]. Each stretch is two
/// distances along the line, with the lesser first. The stretches are left sorted.
///
/// ```
/// assert_eq!(seg_predicates::length_of_union(&mut [[7.0, 8.0], [0.0, 3.0], [2.0, 4.0]]), 5.0);
/// ```
pub fn length_of_union(stretches: &mut [[f64; 2]]) -> f64 {
    stretches.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let (mut length, mut reached) = (0.0, f64::NEG_INFINITY);
    for &[from, to] in stretches.iter() {
        length += (to - from.max(reached)).max(0.0);
        reached = reached.max(to);
    }
    length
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
        inside.reduce(wider).map(|chord| chord.middle).or_else(|| halfway(self.segments()))
    }
}

/// The wider of two chords, or the first if they are equally wide.
fn wider(first: Chord, second: Chord) -> Chord {
    if second.width > first.width { second } else { first }
}

/// A wide chord whose middle is inside a polygon. A chord's width counts for less near the top and the bottom.
fn wide_place(edges: &[Segment]) -> Option<Chord> {
    let bounds = edges.iter().map(|edge| edge.bounds()).reduce(Rect::union)?;
    let mut best: Option<Chord> = None;
    for cut in CUTS {
        let discount = 4.0 * cut * (1.0 - cut) * (1.0 - (cut - 0.5).abs());
        if best.is_some_and(|best| best.width >= discount * bounds.size().x) {
            break;
        }
        if let Some(chord) = widest_chord(edges, bounds.min().y() + cut * bounds.size().y, cut) {
            let chord = Chord { width: discount * chord.width, ..chord };
            best = Some(best.map_or(chord, |best| wider(best, chord)));
        }
    }
    // Spikes of no width can make the box far higher than the inside.
    let heights =
        edges.iter().step_by(edges.len().div_ceil(FALLBACK_CUTS)).map(|edge| edge.start().y());
    let others = heights.filter_map(|height| widest_chord(edges, height, CUTS[1]));
    let is_inside = |chord: &Chord| polygon_contains(edges, chord.middle);
    best.filter(is_inside).or_else(|| others.filter(is_inside).reduce(wider))
}

/// The widest chord near a height. It lies a share of the way from the vertex at or below that height to the next
/// vertex above, so that no edge is level with it.
fn widest_chord(edges: &[Segment], height: f64, share: f64) -> Option<Chord> {
    let heights = edges.iter().map(|edge| edge.start().y());
    let below = heights.clone().filter(|&y| y <= height).reduce(f64::max)?;
    let above = heights.filter(|&y| y > height).reduce(f64::min)?;
    let y = below + share * (above - below);
    let mut crossings = SmallVec::<[f64; 8]>::new();
    for [low, high] in edges.iter().map(|&edge| upwards(edge).ends()) {
        if low.y() <= y && y < high.y() {
            crossings.push(low.x() + (high.x() - low.x()) * ((y - low.y()) / (high.y() - low.y())));
        }
    }
    crossings.sort_unstable_by(f64::total_cmp);
    let chords = crossings.as_chunks().0.iter().filter(|[left, right]| left < right);
    chords
        .map(|&[left, right]| Chord {
            width: right - left,
            middle: Point::clamped(left.midpoint(right), y),
        })
        .reduce(wider)
}

/// The point halfway along some segments, taken one after another.
fn halfway(segments: &[Segment]) -> Option<Point> {
    let mut remaining = segments.iter().map(|segment| segment.length()).sum::<f64>() / 2.0;
    for segment in segments {
        if remaining <= segment.length() {
            return Some(segment.point_along(remaining));
        }
        remaining -= segment.length();
    }
    segments.last().map(|segment| segment.end())
}
