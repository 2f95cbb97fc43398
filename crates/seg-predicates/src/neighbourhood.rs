//! Does a segment meet the neighbourhood of two generators? One formula, for every kind of number.
//!
//! The neighbourhood is the paper's N(v1, v2, β). With polynomials in the generators' parameters for numbers, the
//! formula gives the paper's set F(s1, s, s2) of the parameters for which the segment s blocks.
//!
//! For generators v1 and v2 and a point p, write a = v1 − p, b = v2 − p and u = v2 − v1. Then p
//! is in a disc of the neighbourhood when that disc's *power* is at most zero:
//!
//! | Form | The powers | p is in the neighbourhood when in |
//! |---|---|---|
//! | lens | β a·b ± √(1 − β²) a×u | both discs |
//! | disc | a·b | the disc |
//! | lune | a·b + (β − 1) a·u and a·b − (β − 1) b·u | both discs |
//! | circles | a·b ± √(β² − 1) a×u | either disc |
//!
//! Along a segment each power is a parabola, and the two have the same leading term. A segment meets one disc if that
//! parabola is at most zero at an end or at its vertex. It meets both discs at once if the larger of the two parabolas
//! is at most zero somewhere. The larger is least at an end, at a vertex, or where the two cross. They cross on the
//! line through the two *tips*, which are the points where the circles meet.
//!
//! ```text
//!         tip                   tip                    tip
//!        /   \               | /   \                  /   \
//!   ----+--o  )              |(     )            ----(--+--)----
//!        \   /               | \   /                  \   /
//!         tip                   tip                    tip
//!   an end is inside    a vertex is nearest    it passes between the tips
//! ```
//!
//! Every sign that is asked for has degree at most two in the generators' coordinates. No margin for rounding stands
//! here, since each filter number carries its own error bound.
//!
//! The ends of the family are not strictly convex, and have formulas of their own. The segment, β = 0, is where
//! a×b = 0 and a·b < 0. The strip, β = ∞, is where a·u and −b·u are both at most zero.

use std::cell::OnceCell;

use crate::number::{Approx, Double, Ring, Sign, Signed, Surd, Truth, Vector};
use crate::polygon::upwards;
use crate::{Form, Point, Rule, Segment, SegmentPoint};

/// The point `anchor + offset`. Keeping the two apart lets a filter subtract nearby anchors before
/// it rounds, so that map coordinates cost no precision.
#[derive(Clone, Copy, Debug)]
pub struct Anchored<T> {
    /// A nearby point with `f64` coordinates.
    pub anchor: Point,
    /// The vector from the anchor to the point.
    pub offset: Vector<T>,
}

impl<T: Ring> Anchored<T> {
    /// The point of the segment's line at parameter `t`.
    #[inline]
    pub fn along(segment: Segment, t: &T) -> Self {
        Self { anchor: segment.start(), offset: segment.direction().times(t) }
    }

    /// The vector from `origin` to the point.
    #[inline]
    pub fn seen_from(&self, origin: Point) -> Vector<T> {
        Vector::between(origin, self.anchor) + self.offset.clone()
    }
}

impl From<SegmentPoint> for Anchored<Approx> {
    #[inline]
    fn from(point: SegmentPoint) -> Self {
        match point.as_end() {
            Some(anchor) => Self { anchor, offset: Vector::zero() },
            None => Self::along(point.segment(), &point.approx_parameter()),
        }
    }
}

impl Rule {
    /// Whether the obstacle has a point in the neighbourhood of the generators. A neighbourhood
    /// never holds its own two generators.
    pub fn blocks(self, generators: [SegmentPoint; 2], obstacle: Segment) -> bool {
        Neighbourhood::approx(self, generators)
            .meets(obstacle)
            .or_else(|| Neighbourhood::double(self, generators).meets(obstacle))
            .unwrap_or_else(|| Neighbourhood::exact(self, generators).meets(obstacle))
    }
}

/// The neighbourhood of two generators, in numbers of type `T`.
///
/// [`Rule::blocks`] is the short way to ask one question. This type serves many questions about
/// one pair of generators, and numbers of your own: with polynomials for `T`, its answers are
/// conditions on moving generators.
#[derive(Clone, Debug)]
pub struct Neighbourhood<T> {
    rule: Rule,
    root: T,
    generators: [Anchored<T>; 2],
    /// A positive common denominator. The offsets already hold it, and every other vector is scaled by it.
    weight: Option<T>,
    /// The vector u from the first generator to the second.
    span: Vector<T>,
}

impl Neighbourhood<Approx> {
    /// The filter stage, whose answers may be "unsure".
    #[inline]
    pub fn approx(rule: Rule, generators: [SegmentPoint; 2]) -> Self {
        Self::new(rule, rule.approx_root(), generators.map(Anchored::from))
    }
}

impl Neighbourhood<Double> {
    /// A second filter, which settles most near ties, and ties among small integers.
    fn double(rule: Rule, generators: [SegmentPoint; 2]) -> Self {
        Self::of_points(rule, rule.radicand::<Double>().sqrt(), generators)
    }
}

impl Neighbourhood<Surd> {
    /// The exact stage.
    pub fn exact(rule: Rule, generators: [SegmentPoint; 2]) -> Self {
        Self::of_points(rule, rule.root(), generators)
    }
}

impl<T: Signed> Neighbourhood<T> {
    /// The neighbourhood of any two points. `root` is [`Rule::root`] as a `T`.
    #[inline]
    pub fn new(rule: Rule, root: T, generators: [Anchored<T>; 2]) -> Self {
        Self::weighted(rule, root, generators, None)
    }

    /// The neighbourhood of two points that are each an anchor, plus an offset over a common denominator. That must be
    /// positive. No division is made, so what is exact stays so.
    #[inline]
    pub fn with_denominator(
        rule: Rule,
        root: T,
        generators: [Anchored<T>; 2],
        denominator: T,
    ) -> Self {
        Self::weighted(rule, root, generators, Some(denominator))
    }

    /// The neighbourhood of two points of segments. Their parameters' denominators become the weight, since dividing
    /// would spoil what is exact.
    fn of_points(rule: Rule, root: T, generators: [SegmentPoint; 2]) -> Self {
        let [(numerator_1, denominator_1), (numerator_2, denominator_2)] =
            generators.map(SegmentPoint::parameter::<T>);
        let place = |point: SegmentPoint, t: T| match point.as_end() {
            Some(anchor) => Anchored { anchor, offset: Vector::zero() },
            None => Anchored::along(point.segment(), &t),
        };
        let places = [
            place(generators[0], numerator_1.times(&denominator_2)),
            place(generators[1], numerator_2.times(&denominator_1)),
        ];
        Self::weighted(rule, root, places, Some(denominator_1 * denominator_2))
    }

    #[inline]
    fn weighted(rule: Rule, root: T, generators: [Anchored<T>; 2], weight: Option<T>) -> Self {
        let mut neighbourhood = Self { rule, root, generators, weight, span: Vector::zero() };
        let [first, second] = neighbourhood.seen_from(neighbourhood.generators[0].anchor);
        neighbourhood.span = second - first;
        neighbourhood
    }

    /// Whether the obstacle has a point in the neighbourhood, other than a generator.
    pub fn meets(&self, obstacle: Segment) -> T::Truth {
        if self.rule.beta() == 0.0 {
            return self.segment_meets(obstacle);
        }
        if self.rule.beta().is_infinite() {
            return self.strip_meets(obstacle);
        }
        let powers = PowersAlong::new(self, obstacle);
        match self.rule.form() {
            Form::Disc => powers.blocks(|inside| powers.meets_disc(0, inside)),
            Form::Lens | Form::Lune => powers.blocks(|inside| powers.meets_both_discs(inside)),
            Form::Circles => (powers.blocks(|inside| powers.meets_disc(0, inside)))
                .or(|| powers.blocks(|inside| powers.meets_disc(1, inside))),
        }
    }

    /// The test for β = 0: whether the obstacle crosses between the generators, has an end between them, or holds both.
    fn segment_meets(&self, obstacle: Segment) -> T::Truth {
        let ends = obstacle.ends().map(|end| self.seen_from(end));
        let along = self.between(obstacle.start(), obstacle.end());
        let sides = ends.each_ref().map(|[a, _]| a.cross(&self.span));
        let [first, second] = ends[0].each_ref().map(|offset| along.cross(offset));
        let is_between = |end: usize| {
            sides[end].is(Sign::Zero).and(|| ends[end][0].dot(&ends[end][1]).is(Sign::Negative))
        };
        let holds = |generator: usize| {
            is_on(obstacle, &along, ends.each_ref().map(|offsets| &offsets[generator]))
        };
        (Inside::Strictly
            .by_sides(&first, &second)
            .and(|| Inside::OrOnBoundary.by_sides(&sides[0], &sides[1])))
        .or(|| is_between(0))
        .or(|| is_between(1))
        .or(|| holds(0).and(|| holds(1)).and(|| is_zero(&self.span).negated()))
    }

    /// The test for β = ∞. An obstacle meets the open strip unless it keeps beyond one side. An obstacle that only
    /// touches the closed strip does so with an end or all along a side, and either way it has an end on that side
    /// which is no generator.
    fn strip_meets(&self, obstacle: Segment) -> T::Truth {
        let ends = obstacle.ends().map(|end| self.seen_from(end));
        let powers = ends.each_ref().map(|[a, b]| [a.dot(&self.span), -b.dot(&self.span)]);
        let passes = |side: usize| {
            powers[0][side].is(Sign::Negative).or(|| powers[1][side].is(Sign::Negative))
        };
        let enters = passes(0).and(|| passes(1));
        if self.rule.is_open() {
            return enters;
        }
        let mut meets = enters;
        for (end, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            meets = meets.or(|| {
                powers[end][side].is(Sign::Zero).and(|| is_zero(&ends[end][side]).negated())
            });
        }
        meets.and(|| is_zero(&self.span).negated())
    }

    /// [`crosses_ray`](crate::crosses_ray) for the point halfway between the generators. It finds
    /// a neighbourhood that lies wholly inside a polygon, and so meets none of its edges.
    pub fn centre_ray_crosses(&self, edge: Segment) -> T::Truth {
        let [low, high] = upwards(edge).ends();
        if low.y() == high.y() {
            return T::Truth::constant(false);
        }
        let centre_from = |point| {
            let [a, b] = self.seen_from(point);
            a + b
        };
        let from_low = centre_from(low);
        (from_low.y.is_not(Sign::Negative))
            .and(|| centre_from(high).y.is(Sign::Negative))
            .and(|| Vector::between(low, high).cross(&from_low).is(Sign::Positive))
    }

    /// The vector between two points, times the weight.
    #[inline]
    fn between(&self, from: Point, to: Point) -> Vector<T> {
        let vector = Vector::between(from, to);
        match &self.weight {
            Some(weight) => vector.times(weight),
            None => vector,
        }
    }

    /// The vectors a and b from a point to the generators.
    #[inline]
    fn seen_from(&self, point: Point) -> [Vector<T>; 2] {
        self.generators
            .each_ref()
            .map(|generator| self.between(point, generator.anchor) + generator.offset.clone())
    }

    /// The two powers of the table above. `product` stands for a·b, and `a` and `b` are used in the second terms.
    #[inline]
    fn powers(&self, product: T, a: &Vector<T>, b: &Vector<T>) -> [T; 2] {
        if self.rule.form() == Form::Disc {
            return [product.clone(), product];
        }
        if self.rule.form() == Form::Lune {
            let excess = T::from_f64(self.rule.beta()) - T::from_f64(1.0);
            let first = product.clone() + excess.times(&a.dot(&self.span));
            return [first, product - excess * b.dot(&self.span)];
        }
        let product = self.leading(product);
        let side = self.root.times(&a.cross(&self.span));
        [product.clone() + side.clone(), product - side]
    }

    /// Multiplies by the factor that a·b has in the powers.
    #[inline]
    fn leading(&self, product: T) -> T {
        if self.rule.form() == Form::Lens {
            T::from_f64(self.rule.beta()) * product
        } else {
            product
        }
    }
}

fn is_zero<T: Signed>(vector: &Vector<T>) -> T::Truth {
    vector.x.is(Sign::Zero).and(|| vector.y.is(Sign::Zero))
}

/// Whether a place is on a segment, given the segment's direction and the vectors from its ends to the place.
fn is_on<T: Signed>(
    segment: Segment,
    along: &Vector<T>,
    [from_start, from_end]: [&Vector<T>; 2],
) -> T::Truth {
    if segment.is_point() {
        return is_zero(from_start);
    }
    (from_start.cross(from_end).is(Sign::Zero))
        .and(|| along.dot(from_start).is_not(Sign::Negative))
        .and(|| along.dot(from_end).is_not(Sign::Positive))
}

/// Whether a disc's boundary counts as inside it.
#[derive(Clone, Copy)]
enum Inside {
    Strictly,
    OrOnBoundary,
}

impl Inside {
    /// Whether a point with this power is inside its disc.
    #[inline]
    fn by_power<T: Signed>(self, power: &T) -> T::Truth {
        match self {
            Self::Strictly => power.is(Sign::Negative),
            Self::OrOnBoundary => power.is_not(Sign::Positive),
        }
    }

    /// Whether zero is between the two numbers.
    #[inline]
    fn by_sides<T: Signed>(self, a: &T, b: &T) -> T::Truth {
        let rises = |low: &T, high: &T| self.by_power(low).and(|| self.by_power(&-high.clone()));
        rises(a, b).or(|| rises(b, a))
    }
}

/// The two powers along one obstacle, as parabolas in its parameter.
struct PowersAlong<'a, T> {
    neighbourhood: &'a Neighbourhood<T>,
    obstacle: Segment,
    /// The obstacle's direction.
    along: Vector<T>,
    /// The vectors a and b at each end.
    offsets: [[Vector<T>; 2]; 2],
    /// The two powers at each end.
    powers: [[T; 2]; 2],
    /// What [`falls`](Self::falls) has given for each end.
    falls: [OnceCell<[T; 2]>; 2],
}

impl<'a, T: Signed> PowersAlong<'a, T> {
    #[inline]
    fn new(neighbourhood: &'a Neighbourhood<T>, obstacle: Segment) -> Self {
        let offsets = obstacle.ends().map(|end| neighbourhood.seen_from(end));
        let powers = offsets.each_ref().map(|[a, b]| neighbourhood.powers(a.dot(b), a, b));
        let along = neighbourhood.between(obstacle.start(), obstacle.end());
        Self { neighbourhood, obstacle, along, offsets, powers, falls: Default::default() }
    }

    /// Whether the obstacle meets a strictly convex set other than at a generator. `meets` tests the set itself, which
    /// has the generators on its boundary.
    ///
    /// A segment that misses the interior touches such a set at one point at most. So if the segment holds a generator,
    /// that generator is the only point.
    #[inline]
    fn blocks(&self, meets: impl Fn(Inside) -> T::Truth) -> T::Truth {
        if self.neighbourhood.rule.is_open() {
            return meets(Inside::Strictly);
        }
        // The interior comes first, so that most reasons for blocking need not mention the generators.
        meets(Inside::Strictly).or(|| {
            let holds_one = self.holds_generator(0).or(|| self.holds_generator(1));
            holds_one.negated().and(|| meets(Inside::OrOnBoundary))
        })
    }

    fn holds_generator(&self, generator: usize) -> T::Truth {
        is_on(
            self.obstacle,
            &self.along,
            self.offsets.each_ref().map(|offsets| &offsets[generator]),
        )
    }

    /// How fast the two powers fall at one end of the obstacle.
    #[inline]
    fn falls(&self, end: usize) -> &[T; 2] {
        self.falls[end].get_or_init(|| {
            let [a, b] = self.offsets[end].clone();
            self.neighbourhood.powers(self.along.dot(&(a + b)), &self.along, &self.along)
        })
    }

    /// Twice the parabolas' leading coefficient.
    #[inline]
    fn curvature(&self) -> T {
        self.neighbourhood.leading(self.along.norm_squared().doubled())
    }

    /// Whether a parabola's vertex is strictly between the ends, and inside its disc.
    #[inline]
    fn vertex_is_inside(&self, disc: usize, inside: Inside) -> T::Truth {
        if self.obstacle.is_point() {
            return T::Truth::constant(false);
        }
        let fall = &self.falls(0)[disc];
        fall.is(Sign::Positive).and(|| self.falls(1)[disc].is(Sign::Negative)).and(|| {
            // The parabola p − f·t + c·t²/2 has the least value p − f²/(2c), and c is positive.
            inside.by_power(
                &(self.curvature().doubled().times(&self.powers[0][disc]) - fall.squared()),
            )
        })
    }

    /// Whether the obstacle meets one of the two discs.
    #[inline]
    fn meets_disc(&self, disc: usize, inside: Inside) -> T::Truth {
        (inside.by_power(&self.powers[0][disc]))
            .or(|| inside.by_power(&self.powers[1][disc]))
            .or(|| self.vertex_is_inside(disc, inside))
    }

    /// Whether some point of the obstacle is in both discs.
    fn meets_both_discs(&self, inside: Inside) -> T::Truth {
        let holds =
            |[first, second]: &[T; 2]| inside.by_power(first).and(|| inside.by_power(second));
        if self.obstacle.is_point() {
            return holds(&self.powers[0]);
        }
        // By how much the first power exceeds the second: at each end, and at the vertex of either parabola.
        let excess = self.powers.clone().map(|[first, second]| first - second);
        let excess_at_vertex = |disc: usize| {
            let falls = self.falls(0);
            let fall_of_excess = falls[0].clone() - falls[1].clone();
            self.curvature().times(&excess[0]) - falls[disc].times(&fall_of_excess)
        };
        // A vertex counts only if its parabola is the larger one there.
        let vertex = |disc, wrong_side| {
            self.vertex_is_inside(disc, inside).and(|| excess_at_vertex(disc).is_not(wrong_side))
        };
        let crosses_chord = || {
            Inside::Strictly.by_sides(&excess[0], &excess[1]).and(|| {
                let [first, second] = self.sides_of_tips();
                inside.by_sides(&first, &second)
            })
        };
        (holds(&self.powers[0]))
            .or(|| holds(&self.powers[1]))
            .or(crosses_chord)
            .or(|| vertex(0, Sign::Negative))
            .or(|| vertex(1, Sign::Positive))
    }

    /// On which side of the obstacle's line each tip lies. A lens's tips are its generators, and a
    /// lune's are √(2β − 1)·d/2 to either side of their midpoint.
    fn sides_of_tips(&self) -> [T; 2] {
        let Neighbourhood { rule, root, span, .. } = self.neighbourhood;
        let [a, b] = self.offsets[0].each_ref().map(|offset| self.along.cross(offset));
        if rule.form() == Form::Lens {
            return [a, b];
        }
        let middle = a + b;
        let height = root.times(&self.along.dot(span));
        [middle.clone() + height.clone(), middle - height]
    }
}
