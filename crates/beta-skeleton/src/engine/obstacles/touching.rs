//! Obstacles through a generator, which shared walls and shared ends make the commonest tie.
//!
//! Each disc is convex and has the generator on its boundary. So a segment through the generator meets a
//! disc, elsewhere, only if it enters the disc right there. For a disc or a lune that is the sign of one
//! dot product, and in the usual cases that has only vertices in it. The other forms have a corner at the
//! generator, whose sides a ray seldom runs along.

use seg_predicates::number::{Approx, Ring, Vector};
use seg_predicates::{
    Anchored, Form, Point, Rule, Segment, SegmentPoint, Sign, lies_on, orientation,
};

use crate::generators::{Generators, Spot};
use crate::kernel::Product;

/// Whether an obstacle blocks two generators. `None` unless it plainly holds one.
pub(super) fn blocks(
    rule: Rule,
    generators: &Generators,
    points: [SegmentPoint; 2],
    obstacle: Segment,
) -> Option<bool> {
    let known = |side: usize| {
        generators.vertex(side).or(points[side].as_end()).or_else(|| generators.exact_place(side))
    };
    // A foot may fall on the very end of the obstacle.
    let foot = |side: usize| {
        let (own, from) = (
            points[side].segment(),
            known(1 - side).filter(|_| generators.spots[side] == Spot::Foot)?,
        );
        let is_foot = |&end: &Point| {
            Product::Dot(own, Segment::new(end, from)).sign() == Sign::Zero && lies_on(end, own)
        };
        obstacle.ends().into_iter().find(is_foot)
    };
    let vertices = [known(0).or_else(|| foot(0)), known(1).or_else(|| foot(1))];
    let vertex = |side: usize| vertices[side];
    for side in 0..2 {
        let enters = |ray: Segment| {
            if let Form::Lens | Form::Circles = rule.form() {
                let known = vertex(side).zip(vertex(1 - side));
                let way = || {
                    known.map_or_else(
                        || way_from(points, side),
                        |(own, other)| Vector::between(own, other),
                    )
                };
                return if ray.is_point() { Some(false) } else { enters_corner(rule, way(), ray) };
            }
            let sign = match (vertex(side), vertex(1 - side)) {
                (Some(own), Some(other)) => Product::Dot(ray, Segment::new(own, other)).sign(),
                _ => slope(generators, points, side, ray)?,
            };
            // The side of a strip is straight, so a ray at right angles runs along it.
            let is_on_side = rule.beta().is_infinite() && sign == Sign::Zero && !ray.is_point();
            Some(sign == Sign::Positive || (is_on_side && !rule.is_open()))
        };
        let rays = match vertex(side) {
            Some(own) if lies_on(own, obstacle) => {
                obstacle.ends().map(|end| Segment::new(own, end))
            }
            None if is_within(points[side], obstacle) => [obstacle, obstacle.reversed()],
            _ => continue,
        };
        return Some(enters(rays[0])? || enters(rays[1])?);
    }
    None
}

/// Whether a ray from a generator enters a lens, or one of two circles, given the way to the other.
#[inline]
fn enters_corner(rule: Rule, way: Vector<Approx>, ray: Segment) -> Option<bool> {
    let direction = ray.direction::<Approx>();
    let ahead = direction.dot(&way) * Approx::from_f64(rule.beta().min(1.0));
    let aside = direction.cross(&way) * rule.approx_root();
    if rule.beta() == 0.0 {
        // Only a ray along the line of sight can enter it.
        return aside.sign().filter(|&own| own != Sign::Zero).map(|_| false);
    }
    let discs = [(ahead + aside).sign()?, (ahead - aside).sign()?].map(|own| own == Sign::Positive);
    Some(if rule.form() == Form::Lens { discs[0] && discs[1] } else { discs[0] || discs[1] })
}

/// The way from one side's generator to the other's.
fn way_from(points: [SegmentPoint; 2], side: usize) -> Vector<Approx> {
    let (own, other) =
        (Anchored::<Approx>::from(points[side]), Anchored::<Approx>::from(points[1 - side]));
    other.seen_from(own.anchor) - own.offset
}

/// The sign of a ray's dot product with the way from one side's generator to the other's.
fn slope(
    generators: &Generators,
    points: [SegmentPoint; 2],
    side: usize,
    ray: Segment,
) -> Option<Sign> {
    let way = way_from(points, side);
    ray.direction().dot(&way).sign().or_else(|| {
        // The way between the generators may be at right angles to some segment by construction.
        let base =
            (0..2).filter(|&own| points[own].as_end().is_none()).find_map(
                |own| match generators.spots[own] {
                    Spot::Foot => Some(points[own].segment()),
                    Spot::Across(base) => Some(base),
                    Spot::At | Spot::Vertex(_) => None,
                },
            )?;
        Some(Product::Cross(base, ray).sign() * base.direction().cross(&way).sign()?)
    })
}

/// Whether a point is proved to lie strictly between the ends of an obstacle along its own segment's line.
fn is_within(point: SegmentPoint, obstacle: Segment) -> bool {
    let own = point.segment();
    let is_on_line = |end: Point| {
        own.ends().contains(&end) || orientation(own.start(), own.end(), end) == Sign::Zero
    };
    if !own.bounds().meets(obstacle.bounds()) || !obstacle.ends().into_iter().all(is_on_line) {
        return false;
    }
    let place = Anchored::<Approx>::from(point);
    place.seen_from(obstacle.start()).dot(&place.seen_from(obstacle.end())).sign()
        == Some(Sign::Negative)
}
