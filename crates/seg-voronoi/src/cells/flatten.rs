//! An edge as straight pieces within a box.

use seg_predicates::number::{Field, Vector};
use seg_predicates::{Point, Rect, Segment};
use smallvec::SmallVec;

use crate::arc::{Course, parabola_measures};
use crate::number::Vec2;
use crate::{Curve, HalfEdge};

type Path = SmallVec<[Vec2; 4]>;

/// A parabolic edge in floating point. Its parameter is the distance from the focus along the directrix.
pub(crate) struct Parabola {
    focus: Vec2,
    along: Vec2,
    /// The distance from the focus to the directrix.
    height: f64,
    range: [f64; 2],
    /// Of the segment on the directrix.
    length: f64,
}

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
    /// A distance from the sites at which cells are to be cut off, and so must be right, however small it is.
    pub(crate) buffer: Option<f64>,
}

impl Flatness {
    /// For a parabola along a segment of some length, in a box of some size.
    fn allowance(self, length: f64, size: f64) -> Allowance {
        const PART: f64 = 1.0 / 256.0;
        let own = match self.tolerance {
            Some(most) => Allowance { part: 1.0 / 16.0, least: most / 1024.0, most },
            None => Allowance { part: PART, least: length / 16_384.0, most: size / 10_000.0 },
        };
        match self.buffer {
            Some(buffer) => Allowance { part: PART, least: own.least.min(PART * buffer), ..own },
            None => own,
        }
    }
}

impl Parabola {
    pub(crate) fn of(edge: HalfEdge<'_>) -> Option<Self> {
        let (mesh, network) = (edge.mesh, &edge.mesh.network);
        let (
            Course::Parabola { focus: node, directrix: side, .. },
            Curve::Parabola { focus, directrix },
        ) = (edge.course(), edge.curve())
        else {
            return None;
        };
        let measure = |which: usize, end: Option<u32>| {
            let [value] = rounded!(T => {
                let place = |end: u32| mesh.vertices[end as usize].place::<T>(network, network.anchor(node));
                let length = network.carrier(side).direction::<T>().norm_squared().sqrt();
                [parabola_measures(network, node, side, end.map_or_else(Vector::zero, place))[which].to_owned() / length]
            });
            value / mesh.scale
        };
        let height = measure(0, None);
        let [from, to] = mesh.arc(edge.index).ends.map(|end| measure(1, Some(end)));
        let along = directrix.end() - directrix.start();
        Some(Self {
            focus: focus - Point::ORIGIN,
            along: (along / along.amax()).normalize(),
            height,
            range: [from, to],
            length: along.x.hypot(along.y),
        })
    }

    pub(crate) fn middle(&self) -> Vec2 {
        let middle = self.range[0].midpoint(self.range[1]);
        self.blossom(middle, middle)
    }

    /// Where the tangents at two parameters meet: for equal ones, the point of the parabola.
    fn blossom(&self, s: f64, t: f64) -> Vec2 {
        let rise = (s * (t / self.height) - self.height) / 2.0;
        self.focus + self.along * s.midpoint(t) + Vec2::new(-self.along.y, self.along.x) * rise
    }

    /// Adds points strictly between two parameters, as long as the arc is too bent and may meet the box.
    fn subdivide(
        &self,
        [from, to]: [f64; 2],
        clip: [Vec2; 2],
        allowance: Allowance,
        path: &mut Path,
    ) {
        let middle = from.midpoint(to);
        let hull = [self.blossom(from, from), self.blossom(from, to), self.blossom(to, to)];
        let is_outside = (0..2).any(|axis| {
            hull.iter().all(|own| own[axis] < clip[0][axis])
                || hull.iter().all(|own| own[axis] > clip[1][axis])
        });
        let sag = (to - from) * ((to - from) / self.height.hypot(middle)) / 8.0;
        // The piece is nearest to the sites where it is nearest to the apex.
        let slant = self.height.hypot(0f64.max(from.min(to)).min(from.max(to)));
        let clearance = slant * (slant / self.height) / 2.0;
        // Far ends also spoil the clipping of a piece that is straight enough.
        let is_long = (hull[2] - hull[0]).amax() > 1024.0 * (clip[1] - clip[0]).amax();
        let is_bent = sag > (clearance * allowance.part).max(allowance.least).min(allowance.most);
        if (is_bent || is_long)
            && !is_outside
            && middle != from
            && middle != to
            && self.height > 0.0
        {
            self.subdivide([from, middle], clip, allowance, path);
            path.push(self.blossom(middle, middle));
            self.subdivide([middle, to], clip, allowance, path);
        }
    }
}

/// The pieces of an edge that lie in the box, and not on its sides. `positions` are the vertices'.
pub(super) fn pieces(
    edge: HalfEdge<'_>,
    positions: &[Vec2],
    clip: Rect,
    flatness: Flatness,
) -> SmallVec<[Segment; 2]> {
    let clip = [clip.min(), clip.max()].map(|corner| corner - Point::ORIGIN);
    let ends = [edge.start(), edge.end()].map(|end| Some(positions[end?.index()]));
    let is_inside = |place: Vec2| place >= clip[0] && place <= clip[1];
    let mut path = Path::new();
    match (ends, Parabola::of(edge)) {
        ([Some(start), Some(end)], Some(parabola)) => {
            path.push(start);
            let allowance = flatness.allowance(parabola.length, (clip[1] - clip[0]).max());
            parabola.subdivide(parabola.range, clip, allowance, &mut path);
            path.push(end);
        }
        ([Some(start), Some(end)], None) if is_inside(start) && is_inside(end) => {
            path.extend([start, end])
        }
        _ => path.extend(shortened(edge, ends, clip).into_iter().flatten()),
    }
    path.windows(2).filter_map(|pair| clipped([pair[0], pair[1]], clip)).collect()
}

/// The ends of a straight edge, with those that are far from the box brought in to just beyond it.
fn shortened(
    edge: HalfEdge<'_>,
    ends: [Option<Vec2>; 2],
    [low, high]: [Vec2; 2],
) -> Option<[Vec2; 2]> {
    let Curve::Line { through, direction } = edge.curve() else { return None };
    let (through, direction) = (Vec2::from(through), Vec2::from(direction));
    let far = 4.0 * (through - low).amax().max((through - high).amax());
    Some([0, 1].map(|which| match ends[which] {
        Some(end) if (end - through).amax() <= far => end,
        // An end beyond the range of `f64` is infinite in a component that shows its way.
        Some(end) => {
            let axis = direction.iamax();
            through + direction * far.copysign((end[axis] - through[axis]) * direction[axis])
        }
        None => through + direction * [-far, far][which],
    }))
}

/// The part in the box, with a new end exactly on a side. `None` if that is no part of its inside.
fn clipped(mut ends: [Vec2; 2], [low, high]: [Vec2; 2]) -> Option<Segment> {
    if !ends.iter().flatten().all(|value| value.is_finite()) {
        return None;
    }
    for (axis, limit, way) in
        [(0, low.x, -1.0), (0, high.x, 1.0), (1, low.y, -1.0), (1, high.y, 1.0)]
    {
        let beyond = ends.map(|end| (end[axis] - limit) * way);
        if beyond[0] >= 0.0 && beyond[1] >= 0.0 {
            return None;
        }
        if let Some(outer) = beyond.iter().position(|&own| own > 0.0) {
            let near = usize::from(beyond[1].abs() < beyond[0].abs());
            let share = beyond[near] / (beyond[near] - beyond[1 - near]);
            ends[outer] = ends[near] + (ends[1 - near] - ends[near]) * share;
            ends[outer][axis] = limit;
        }
    }
    let [start, end] =
        ends.map(|end| end.sup(&low).inf(&high)).map(|end| Point::clamped(end.x, end.y));
    (start != end).then_some(Segment::new(start, end))
}
