//! Whether two sites meet in more than points, or with a tolerance T, along more than 2T. This is exact.
//!
//! ```text
//!     ======o=========o======o        The places within T of a segment are convex. So two segments keep
//!           :    T    :               within T of each other between any two of their ends that are within
//!           o=========o               T of the other, and their crossing. Such stretches, and those inside the
//!           |         |               other's polygons, are joined where they have an end in common.
//! ```

use rustc_hash::FxHashMap;
use seg_predicates::number::{Approx, Dyadic, Ring, Vector};
use seg_predicates::{Distance, Point, Segment, SegmentPoint, Sign, intersection, lies_on};
use smallvec::SmallVec;

use super::facing::Facing;
use crate::sets::Sets;

type Stretch = [SegmentPoint; 2];

pub(super) fn share_a_stretch(facing: Facing<'_>) -> bool {
    // A wall that is truly shared counts, however short.
    let mut walls = side_by_side(Facing { tolerance: 0.0, ..facing });
    if walls.any(|[a, b]| are_apart(a, b, 0.0)) {
        return true;
    }
    let is_long = |[a, b]: Stretch| are_apart(a, b, 2.0 * facing.tolerance);
    let inside = [facing, facing.reversed()]
        .into_iter()
        .flat_map(|own| own.own_parts().flat_map(move |part| own.stretches_inside(part.segment)));
    let mut short = Vec::new();
    for stretch in side_by_side(facing).take_while(|_| facing.tolerance > 0.0).chain(inside) {
        if is_long(stretch) {
            return true;
        }
        short.push(stretch);
    }
    joined(&short).iter().any(|ends| {
        (0..ends.len())
            .any(|first| ends[first + 1..].iter().any(|&own| is_long([ends[first], own])))
    })
}

/// The stretches along which two segments, one of each site, keep within the tolerance.
fn side_by_side(facing: Facing<'_>) -> impl Iterator<Item = Stretch> {
    let is_near = move |end: Point, segment: Segment| match facing.tolerance {
        0.0 => lies_on(end, segment),
        tolerance => Distance::new(end, segment).is_at_most(tolerance),
    };
    let pairs = facing.own_parts().flat_map(move |own| {
        facing.others_near(own.segment).map(move |other| [own.segment, other])
    });
    pairs.flat_map(move |[a, b]| {
        let ends = [(a.start(), b), (a.end(), b), (b.start(), a), (b.end(), a)];
        let near =
            ends.into_iter().filter(|&(end, other)| is_near(end, other)).map(|own| own.0.into());
        let marks: SmallVec<[SegmentPoint; 5]> =
            near.chain(intersection(a, b).map(|own| own[0])).collect();
        (1..marks.len()).map(move |last| [marks[last - 1], marks[last]])
    })
}

/// For each connected set of stretches, their different ends.
fn joined(stretches: &[Stretch]) -> Vec<Vec<SegmentPoint>> {
    // Points that are one have one rounding. Each is kept with the first stretch that ends there.
    let (mut sets, mut ends) = (Sets::new(stretches.len()), FxHashMap::<Point, Vec<_>>::default());
    for (position, stretch) in stretches.iter().enumerate() {
        for &end in stretch {
            let known = ends.entry(end.rounded_point().0).or_default();
            match known.iter().find(|&&(_, own)| !are_apart(own, end, 0.0)) {
                Some(&(first, _)) => _ = sets.join(first, position),
                None => known.push((position, end)),
            }
        }
    }
    let mut groups = vec![Vec::new(); stretches.len()];
    for (position, end) in ends.into_values().flatten() {
        groups[sets.find(position)].push(end);
    }
    groups
}

/// Whether two points are further apart than a distance.
fn are_apart(a: SegmentPoint, b: SegmentPoint, distance: f64) -> bool {
    fn excess<T: Ring>(points: Stretch, distance: f64) -> T {
        let origin = points[0].segment().start();
        let [(p, q), (r, s)] = points.map(|point| {
            let ((above, below), segment) = (point.parameter::<T>(), point.segment());
            let start = Vector::<T>::between(origin, segment.start());
            (start.times(&below) + segment.direction().times(&above), below)
        });
        (p.times(&s) - r.times(&q)).norm_squared() - (T::from_f64(distance) * q * s).squared()
    }
    let vertex = |own: SegmentPoint| Some(own.rounded_point()).filter(|own| own.1);
    if vertex(a).is_some() && vertex(a) == vertex(b) {
        return false;
    }
    let sign = excess::<Approx>([a, b], distance).sign();
    sign.unwrap_or_else(|| excess::<Dyadic>([a, b], distance).sign()) == Sign::Positive
}
