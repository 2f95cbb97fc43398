//! Obstacles that pass through a generator. Shared walls and shared ends make this the commonest tie.
//!
//! Each disc of a neighbourhood is convex and has a generator v on its boundary. So a segment through v meets the disc
//! elsewhere only if it enters the disc right at v. The segment is two rays from v, and each is tested by itself.
//!
//! ```text
//!               w  free                    w  blocked
//!             (   )                      .'  )
//!      =========v=========        ======v--------=====
//! ```
//!
//! | Form | A ray along d enters the neighbourhood if |
//! |---|---|
//! | Disc, lune, strip | d·(w − v) > 0. In the usual cases that product has only vertices in it, so a tie is exact |
//! | Lens | It enters both discs |
//! | Circles | It enters either disc |
//!
//! A lens and two circles have a corner at v, whose sides a ray seldom runs along. So the filter is enough for them.
//! Whatever this module cannot decide goes to the general exact test.

use seg_predicates::number::{Approx, Ring, Vector};
use seg_predicates::{
    Anchored, Form, Point, Rule, Segment, SegmentPoint, Sign, lies_on, orientation,
};

use crate::generators::{Generators, Spot};
use crate::kernel::Product;

/// Whether an obstacle blocks two generators, whose exact points are `points`. Gives `None` unless the obstacle is
/// easily shown to pass through one of them, and the signs there are easily found.
pub(super) fn blocks(
    rule: Rule,
    generators: &Generators,
    points: [SegmentPoint; 2],
    obstacle: Segment,
) -> Option<bool> {
    let places = [0, 1].map(|side| {
        exact_place(generators, points, side)
            .or_else(|| end_at_foot(generators, points, side, obstacle))
    });
    let tie = Tie { rule, generators, points, places };
    for side in 0..2 {
        let rays = match places[side] {
            Some(place) if lies_on(place, obstacle) => {
                obstacle.ends().map(|end| Segment::new(place, end))
            }
            None if is_within(points[side], obstacle) => [obstacle, obstacle.reversed()],
            _ => continue,
        };
        return Some(tie.enters(side, rays[0])? || tie.enters(side, rays[1])?);
    }
    None
}

/// One side's generator, if its coordinates are easily seen to be exact in `f64`.
#[inline]
fn exact_place(generators: &Generators, points: [SegmentPoint; 2], side: usize) -> Option<Point> {
    generators.vertex(side).or(points[side].as_end()).or_else(|| generators.exact_place(side))
}

/// The end of an obstacle that one side's generator coincides with, if that generator is the foot of an exact place.
#[inline]
fn end_at_foot(
    generators: &Generators,
    points: [SegmentPoint; 2],
    side: usize,
    obstacle: Segment,
) -> Option<Point> {
    if generators.spots[side] != Spot::Foot {
        return None;
    }
    let other = exact_place(generators, points, 1 - side)?;
    let segment = points[side].segment();
    obstacle.ends().into_iter().find(|&end| {
        Product::Dot(segment, Segment::new(end, other)).sign() == Sign::Zero
            && lies_on(end, segment)
    })
}

/// Two generators, one of which an obstacle passes through.
struct Tie<'a> {
    rule: Rule,
    generators: &'a Generators,
    points: [SegmentPoint; 2],
    /// Each generator whose coordinates are known exactly.
    places: [Option<Point>; 2],
}

impl Tie<'_> {
    /// Whether a ray from one side's generator, in the direction of `ray`, enters the neighbourhood.
    fn enters(&self, side: usize, ray: Segment) -> Option<bool> {
        match self.rule.form() {
            Form::Disc | Form::Lune => self.enters_smooth_boundary(side, ray),
            Form::Lens | Form::Circles => self.enters_corner(side, ray),
        }
    }

    /// Whether a ray from one side's generator enters a disc, a lune or a strip.
    #[inline]
    fn enters_smooth_boundary(&self, side: usize, ray: Segment) -> Option<bool> {
        let sign = match (self.places[side], self.places[1 - side]) {
            (Some(from), Some(to)) => Product::Dot(ray, Segment::new(from, to)).sign(),
            _ => self.sign_along_way(side, ray)?,
        };
        // The side of a strip is straight, so a ray at right angles to the generators runs along that side.
        let is_on_side = self.rule.beta().is_infinite() && sign == Sign::Zero && !ray.is_point();
        Some(sign == Sign::Positive || (is_on_side && !self.rule.is_open()))
    }

    /// Whether a ray from one side's generator enters a lens, or either of two circles.
    #[inline]
    fn enters_corner(&self, side: usize, ray: Segment) -> Option<bool> {
        if ray.is_point() {
            return Some(false);
        }
        let way = match (self.places[side], self.places[1 - side]) {
            (Some(from), Some(to)) => Vector::between(from, to),
            _ => self.way_from(side),
        };
        let direction = ray.direction::<Approx>();
        let ahead = direction.dot(&way) * Approx::from_f64(self.rule.beta().min(1.0));
        let aside = direction.cross(&way) * self.rule.approx_root();
        if self.rule.beta() == 0.0 {
            // Only a ray along the line of sight can enter it.
            return if aside.sign()? == Sign::Zero { None } else { Some(false) };
        }
        let enters_first = (ahead + aside).sign()? == Sign::Positive;
        let enters_second = (ahead - aside).sign()? == Sign::Positive;
        Some(if self.rule.form() == Form::Lens {
            enters_first && enters_second
        } else {
            enters_first || enters_second
        })
    }

    /// The way from one side's generator to the other generator.
    fn way_from(&self, side: usize) -> Vector<Approx> {
        let from = Anchored::<Approx>::from(self.points[side]);
        let to = Anchored::<Approx>::from(self.points[1 - side]);
        to.seen_from(from.anchor) - from.offset
    }

    /// The sign of a ray's dot product with the way from one side's generator to the other generator.
    fn sign_along_way(&self, side: usize, ray: Segment) -> Option<Sign> {
        let way = self.way_from(side);
        if let Some(sign) = ray.direction().dot(&way).sign() {
            return Some(sign);
        }
        // If the way is a multiple of the normal of `base`, the dot product is a multiple of base × ray.
        let base = self.segment_at_right_angles()?;
        Some(Product::Cross(base, ray).sign() * base.direction().cross(&way).sign()?)
    }

    /// A segment to which the way between the generators is at right angles by construction.
    fn segment_at_right_angles(&self) -> Option<Segment> {
        for (point, spot) in self.points.into_iter().zip(self.generators.spots) {
            // The construction may have been stopped short by the end of the segment.
            if point.as_end().is_some() {
                continue;
            }
            match spot {
                Spot::Foot => return Some(point.segment()),
                Spot::Across(base) => return Some(base),
                Spot::At | Spot::Vertex(_) => {}
            }
        }
        None
    }
}

/// Whether an obstacle lies on the line of a point's segment, and the point is proved to lie strictly between the
/// obstacle's ends.
fn is_within(point: SegmentPoint, obstacle: Segment) -> bool {
    let segment = point.segment();
    let is_on_line = |end: Point| {
        segment.ends().contains(&end)
            || orientation(segment.start(), segment.end(), end) == Sign::Zero
    };
    if !segment.bounds().meets(obstacle.bounds()) || !obstacle.ends().into_iter().all(is_on_line) {
        return false;
    }
    let place = Anchored::<Approx>::from(point);
    place.seen_from(obstacle.start()).dot(&place.seen_from(obstacle.end())).sign()
        == Some(Sign::Negative)
}
