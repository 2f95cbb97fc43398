//! Stretches that are joined where they have an end in common. Are two ends of one connected set far apart?

use rustc_hash::FxHashMap;
use seg_predicates::number::{Approx, Dyadic, Ring, Vector};
use seg_predicates::{Point, Rect, SegmentPoint, Sign};
use smallvec::SmallVec;

use crate::result::sets::Sets;

/// Up to this many pairs of ends are simply tried in turn.
const FEW_PAIRS: usize = 64;

#[derive(Clone, Copy)]
struct End {
    exact: SegmentPoint,
    rounded: Point,
}

/// Only the different ends are kept, so its memory does not grow with the number of stretches.
pub(super) struct Stretches {
    /// Two ends must be further apart than this.
    length: f64,
    ends: Vec<End>,
    /// The positions of the ends, by their roundings. Points that are one have one rounding.
    by_rounding: FxHashMap<Point, SmallVec<[usize; 1]>>,
    sets: Sets,
    is_plainly_long: bool,
}

impl Stretches {
    pub(super) fn new(length: f64) -> Self {
        Self {
            length,
            ends: Vec::new(),
            by_rounding: FxHashMap::default(),
            sets: Sets::new(0),
            is_plainly_long: false,
        }
    }

    /// Adds the stretches between some points, which are thus all connected.
    pub(super) fn add(&mut self, points: &[SegmentPoint]) {
        if points.len() < 2 || self.is_plainly_long {
            return;
        }
        let first = self.position(points[0]);
        for &point in &points[1..] {
            let other = self.position(point);
            let leaders = [self.sets.find(first), self.sets.find(other)];
            if self.sets.join(first, other) {
                // The first end of a set lies anywhere in it. So this sees most long sets soon, though not all.
                for [a, b] in [[first, other], [leaders[0], other], [first, leaders[1]]] {
                    self.is_plainly_long |=
                        are_apart(self.ends[a].exact, self.ends[b].exact, self.length);
                }
            }
        }
    }

    fn position(&mut self, exact: SegmentPoint) -> usize {
        let (rounded, _) = exact.rounded_point();
        let known = self.by_rounding.entry(rounded).or_default();
        if let Some(&position) =
            known.iter().find(|&&position| !are_apart(self.ends[position].exact, exact, 0.0))
        {
            return position;
        }
        known.push(self.sets.add());
        self.ends.push(End { exact, rounded });
        self.ends.len() - 1
    }

    /// True if two connected ends have been seen to be far apart. False proves nothing.
    pub(super) fn has_plainly_long_one(&self) -> bool {
        self.is_plainly_long
    }

    /// Whether any two connected ends are far apart.
    pub(super) fn has_long_one(mut self) -> bool {
        if self.is_plainly_long {
            return true;
        }
        let mut groups = vec![Vec::new(); self.ends.len()];
        for (position, &end) in self.ends.iter().enumerate() {
            groups[self.sets.find(position)].push(end);
        }
        groups.into_iter().any(|mut group| any_apart(&mut group.clone(), &mut group, self.length))
    }
}

/// Whether an end in one list is further than a distance from one in another. It halves the longer list, until the boxes
/// around the two are too near for that.
fn any_apart(first: &mut [End], second: &mut [End], distance: f64) -> bool {
    if first.len() * second.len() <= FEW_PAIRS {
        return first.iter().any(|a| second.iter().any(|b| are_apart(a.exact, b.exact, distance)));
    }
    let (longer, shorter) =
        if first.len() < second.len() { (second, first) } else { (first, second) };
    let bounds = around(longer);
    if is_within(bounds, around(shorter), distance) {
        return false;
    }
    let (middle, is_wide) = (longer.len() / 2, bounds.size().x > bounds.size().y);
    let key = |end: &End| if is_wide { end.rounded.x() } else { end.rounded.y() };
    longer.select_nth_unstable_by(middle, |a, b| key(a).total_cmp(&key(b)));
    let (low, high) = longer.split_at_mut(middle);
    any_apart(low, shorter, distance) || any_apart(high, shorter, distance)
}

/// True only if every point of one box is within a distance of every point of another.
pub(super) fn is_within(first: Rect, second: Rect, distance: f64) -> bool {
    // Squaring the distance and scaling the square each round by at most ε/2, so the result is below the true square.
    // No test needs this margin: `Rect::is_wholly_within` allows 8ε for its sum, and uses less than 3ε of that.
    first.is_wholly_within(second, distance * distance * (1.0 - 2.0 * f64::EPSILON))
}

/// A box around some ends. Each is less than a step of `f64` from its rounding.
fn around(ends: &[End]) -> Rect {
    let mut bounds = Rect::from(ends[0].rounded);
    for end in ends {
        bounds = bounds.union(end.rounded.into());
    }
    bounds.grown_at_least(0.0)
}

/// Whether two points are further apart than a distance.
fn are_apart(a: SegmentPoint, b: SegmentPoint, distance: f64) -> bool {
    fn excess<T: Ring>(points: [SegmentPoint; 2], distance: f64) -> T {
        let origin = points[0].segment().start();
        let [(p, q), (r, s)] = points.map(|point| {
            let ((above, below), segment) = (point.parameter::<T>(), point.segment());
            let start = Vector::<T>::between(origin, segment.start());
            (start.times(&below) + segment.direction().times(&above), below)
        });
        (p.times(&s) - r.times(&q)).norm_squared() - (T::from_f64(distance) * q * s).squared()
    }
    let vertex =
        |point: SegmentPoint| Some(point.rounded_point()).filter(|&(_, is_exact)| is_exact);
    if vertex(a).is_some() && vertex(a) == vertex(b) {
        return false;
    }
    let sign = excess::<Approx>([a, b], distance).sign();
    sign.unwrap_or_else(|| excess::<Dyadic>([a, b], distance).sign()) == Sign::Positive
}
