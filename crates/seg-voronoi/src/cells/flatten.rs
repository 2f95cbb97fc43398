//! Turns an edge of the diagram into straight pieces within a box.
//!
//! 1. Halve a parabola again and again, until each arc is close enough to its chord, or is wholly outside the box.
//! 2. Bring the far or infinite ends of a straight edge in to just beyond the box.
//! 3. Clip each piece to the box.
//!
//! All this is plain floating point. It decides only how closely the cells follow the diagram. That the cells are valid
//! is settled afterwards, exactly.

use seg_predicates::{Point, Rect, Segment};

use crate::limits::Limits;
use crate::number::Vec2;
use crate::parabola::Parabola;
use crate::{Curve, Error, HalfEdge};

/// Without a tolerance, a piece strays by at most the box's longer side over this, which a picture does not show.
pub(super) const DEFAULT_PARTS_OF_BOX: f64 = 10_000.0;

/// A piece may also stray by only a part of its distance from the sites, so that small sites in a large box keep their
/// cells. The part is looser if the caller has set a tolerance.
pub(crate) const PART_OF_CLEARANCE: f64 = 1.0 / 256.0;
pub(crate) const PART_OF_CLEARANCE_WITH_TOLERANCE: f64 = 1.0 / 16.0;

/// Where sites nearly touch, that would take pieces without end. So a piece may always stray by the tolerance over the
/// first of these, or without a tolerance by the length of the segment that it runs along over the second.
const MOST_PARTS_OF_TOLERANCE: f64 = 1024.0;
const MOST_PARTS_OF_SEGMENT: f64 = 16_384.0;

/// A piece of a parabola is at most this many times as large as the box. Clipping a longer piece would lose digits.
const MOST_BOXES_LONG: f64 = 1024.0;

/// A straight edge is shortened to this many times the largest difference of coordinates between a point of its line
/// and a corner of the box. Any factor above √2 reaches beyond the box.
const BEYOND_BOX: f64 = 4.0;

/// How far a straight piece may stray: a part of its distance from the sites, but within a range.
#[derive(Clone, Copy)]
struct Allowance {
    part: f64,
    least: f64,
    most: f64,
}

/// How closely parabolas are to be followed.
#[derive(Clone, Copy)]
pub(crate) struct Flatness {
    pub(crate) tolerance: Option<f64>,
    /// A distance from the sites at which the edges are cut off, and so must be right, however small it is.
    pub(crate) buffer: Option<f64>,
}

impl Flatness {
    /// The allowance for a parabola along a segment of some length, in a box of some size.
    fn allowance(self, segment_length: f64, box_size: f64) -> Allowance {
        let usual = match self.tolerance {
            Some(most) => Allowance {
                part: PART_OF_CLEARANCE_WITH_TOLERANCE,
                least: most / MOST_PARTS_OF_TOLERANCE,
                most,
            },
            None => Allowance {
                part: PART_OF_CLEARANCE,
                least: segment_length / MOST_PARTS_OF_SEGMENT,
                most: box_size / DEFAULT_PARTS_OF_BOX,
            },
        };
        match self.buffer {
            Some(buffer) => Allowance {
                part: PART_OF_CLEARANCE,
                least: usual.least.min(PART_OF_CLEARANCE * buffer),
                ..usual
            },
            None => usual,
        }
    }
}

impl Parabola {
    /// Step 1: adds points strictly between two parameters, as long as the arc is too bent and may meet the box.
    fn subdivide(
        &self,
        [from, to]: [f64; 2],
        clip @ [low, high]: [Vec2; 2],
        allowance: Allowance,
        path: &mut Vec<Vec2>,
    ) {
        let middle = from.midpoint(to);
        let hull = [self.blossom(from, from), self.blossom(from, to), self.blossom(to, to)];
        let is_outside = (0..2).any(|axis| {
            hull.iter().all(|corner| corner[axis] < low[axis])
                || hull.iter().all(|corner| corner[axis] > high[axis])
        });
        let clearance = self.least_radius([from, to]);

        let is_bent = self.sag([from, to])
            > (clearance * allowance.part).max(allowance.least).min(allowance.most);
        let is_long = (hull[2] - hull[0]).amax() > MOST_BOXES_LONG * (high - low).amax();
        if (is_bent || is_long) && !is_outside && self.can_halve([from, to]) {
            self.subdivide([from, middle], clip, allowance, path);
            path.push(self.blossom(middle, middle));
            self.subdivide([middle, to], clip, allowance, path);
        }
    }
}

impl HalfEdge<'_> {
    /// Points of the edge from its start to its end, whose chords keep within a tolerance of it.
    ///
    /// # Errors
    /// If the edge lacks an end, the tolerance is not above zero, or it would take more than the default
    /// [limit on vertices](crate::Builder::max_vertices). An edge without an end is straight: see [`curve`](Self::curve).
    pub fn flatten(self, tolerance: f64) -> Result<Vec<[f64; 2]>, Error> {
        if tolerance.is_nan() || tolerance <= 0.0 {
            return Err(Error::ToleranceNotPositive);
        }
        let (Some(start), Some(end)) = (self.start(), self.end()) else {
            return Err(Error::UnboundedEdge);
        };
        let mut points = vec![start.position()];
        if let Some(parabola) = Parabola::of(self) {
            // The parts of the arc that are still to draw, the last first. Each turn halves one, or adds a point.
            let mut waiting = vec![parabola.range];
            let limit = Limits::default().vertices(1);
            while let Some([from, to]) = waiting.pop() {
                if points.len() > limit {
                    return Err(Error::TooManyVertices { limit });
                }
                if parabola.sag([from, to]) > tolerance && parabola.can_halve([from, to]) {
                    waiting.extend([[from.midpoint(to), to], [from, from.midpoint(to)]]);
                } else if !waiting.is_empty() {
                    points.push(parabola.blossom(to, to).into());
                }
            }
        }
        points.push(end.position());
        Ok(points)
    }
}

/// Steps 1 and 2: sets `line` to the vertices of an edge between two of its places, which are all near the box.
pub(super) fn polyline(
    edge: HalfEdge<'_>,
    ends: [Option<Vec2>; 2],
    clip: Rect,
    flatness: Flatness,
    line: &mut Vec<Vec2>,
) {
    let clip @ [low, high] = [clip.min(), clip.max()].map(|corner| corner - Point::ORIGIN);
    let is_inside = |place: Vec2| place >= low && place <= high;
    line.clear();
    if let [Some(start), Some(end)] = ends {
        if let Some(mut parabola) = Parabola::between(edge, [start, end]) {
            if let Some(buffer) = flatness.buffer {
                parabola.cut_off_at(buffer);
            }
            line.push(start);
            let allowance = flatness.allowance(parabola.segment_length, (high - low).max());
            parabola.subdivide(parabola.range, clip, allowance, line);
            return line.push(end);
        }
        if is_inside(start) && is_inside(end) {
            return line.extend([start, end]);
        }
    }
    line.extend(shortened(edge, ends, clip).into_iter().flatten());
}

/// Step 2: the ends of a straight edge, with those that are far from the box brought in to just beyond it.
fn shortened(
    edge: HalfEdge<'_>,
    [start, end]: [Option<Vec2>; 2],
    [low, high]: [Vec2; 2],
) -> Option<[Vec2; 2]> {
    let Curve::Line { through, direction } = edge.curve() else { return None };
    let (through, direction) = (Vec2::from(through), Vec2::from(direction));
    let far = BEYOND_BOX * (through - low).amax().max((through - high).amax());
    let brought_in = |end: Option<Vec2>, if_missing: f64| match end {
        Some(end) if (end - through).amax() <= far => end,
        // An end beyond the range of `f64` is infinite in a component that shows its way.
        Some(end) => {
            let axis = direction.iamax();
            through + direction * far.copysign((end[axis] - through[axis]) * direction[axis])
        }
        None => through + direction * if_missing,
    };
    Some([brought_in(start, -far), brought_in(end, far)])
}

/// Step 3: the part of a piece that is in the box, with each new end exactly on a side. `None` if no part is strictly
/// inside.
pub(super) fn clipped(mut ends: [Vec2; 2], [low, high]: [Vec2; 2]) -> Option<Segment> {
    if ends.iter().all(|&end| end > low && end < high) {
        let [start, end] = ends.map(|end| Point::clamped(end.x, end.y));
        return (start != end).then_some(Segment::new(start, end));
    }
    if !ends.iter().flatten().all(|coordinate| coordinate.is_finite()) {
        return None;
    }
    for (axis, limit, outwards) in
        [(0, low.x, -1.0), (0, high.x, 1.0), (1, low.y, -1.0), (1, high.y, 1.0)]
    {
        let beyond = ends.map(|end| (end[axis] - limit) * outwards);
        if beyond[0] >= 0.0 && beyond[1] >= 0.0 {
            return None;
        }
        if let Some(outer) = beyond.iter().position(|&distance| distance > 0.0) {
            // Measuring from the end that is nearer to the side keeps more digits.
            let (near, far) = if beyond[1].abs() < beyond[0].abs() { (1, 0) } else { (0, 1) };
            let fraction = beyond[near] / (beyond[near] - beyond[far]);
            ends[outer] = ends[near] + (ends[far] - ends[near]) * fraction;
            ends[outer][axis] = limit;
        }
    }
    let [start, end] =
        ends.map(|end| end.sup(&low).inf(&high)).map(|end| Point::clamped(end.x, end.y));
    (start != end).then_some(Segment::new(start, end))
}
