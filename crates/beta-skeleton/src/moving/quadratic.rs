//! Polynomials in time as numbers, and sets of times as their truth values.
//!
//! Within a piece, time is a share s from 0 to 1, and each place is linear in s. Every sign that
//! [`Neighbourhood`] asks for has degree two at most in the places. So with these numbers its answer is the times at which
//! an obstacle blocks. A place is a quotient by its stretch's duration. All are brought to one denominator, since
//! dividing would spoil the exact zeros by which the filter tells ties.

use std::ops::{Add, Mul, Neg, Sub};

use seg_predicates::number::{Ring, Sign, Signed, Truth, Vector};
use seg_predicates::{Anchored, Neighbourhood, Rule};
use smallvec::SmallVec;

use super::number::Number;
use super::spell::{Period, Piece};
use super::times::{Instant, Times};

/// All of a piece, in shares of its time.
const WHOLE: Period = [0.0, 1.0];

/// A polynomial in s.
#[derive(Clone)]
pub(super) enum Quadratic<N> {
    Constant(N),
    /// c + bs, as \[c, b\].
    Linear([N; 2]),
    /// c + bs + as², as \[c, b, a\].
    Square([N; 3]),
}

use Quadratic::{Constant, Linear, Square};

impl<N: Number> Quadratic<N> {
    /// The coefficients of 1, s and s².
    pub(super) fn coefficients(&self) -> [N; 3] {
        let zero = || N::from_f64(0.0);
        match self.clone() {
            Constant(c) => [c, zero(), zero()],
            Linear([c, b]) => [c, b, zero()],
            Square(all) => all,
        }
    }

    /// The times at which the polynomial has a sign other than zero.
    ///
    /// The signs just after 0 and just before 1 are those of the first derivative there that is not zero. If they
    /// differ, the polynomial crosses zero once. Otherwise it crosses twice or never.
    fn times_with(&self, wanted: Sign) -> Option<Times<N>> {
        let [c, b, a] = self.coefficients();
        let slope_at_end = a.doubled() + b.clone();
        let at_start = first_sign([&c, &b, &a])?;
        let at_end =
            first_sign([&(c.clone() + b.clone() + a.clone()), &-slope_at_end.clone(), &a])?;
        if at_start == Sign::Zero {
            return Some(Times::never());
        }

        let discriminant = || b.squared() - a.times(&c).doubled().doubled();
        let has_sign = |number: &N, sign: Sign| Some(number.known_sign()? == sign);
        // To cross twice, it must head for zero from both ends and pass it. Its middle Bernstein coefficient is then
        // beyond zero too, and that settles a polynomial which is nearly constant.
        let crosses_twice = at_start == at_end
            && all_hold([
                &|| has_sign(&(c.doubled() + b.clone()), -at_start),
                &|| has_sign(&b, -at_start),
                &|| has_sign(&slope_at_end, at_start),
                &|| has_sign(&discriminant(), Sign::Positive),
            ])?;

        // The root at which the slope has a sign. Of the two usual formulas, this takes the one that does not cancel.
        let root = |slope: Sign| {
            let size = discriminant().sqrt();
            let slope_there = if slope == Sign::Positive { size } else { -size };
            let share = if b.known_sign() == Some(slope) {
                -c.doubled() / (b.clone() + slope_there)
            } else {
                (slope_there - b.clone()) / a.doubled()
            };
            Instant::root(share, WHOLE)
        };
        let mut instants = SmallVec::<[Instant<N>; 4]>::new();
        if at_start == wanted {
            instants.push(Instant::at(0.0));
        }
        if crosses_twice {
            instants.push(root(-at_start));
        }
        if crosses_twice || at_start != at_end {
            instants.push(root(at_end));
        }
        if at_end == wanted {
            instants.push(Instant::at(1.0));
        }
        Some(Times::between(instants))
    }

    /// Whether all the coefficients are zero.
    fn vanishes(&self) -> Option<bool> {
        let signs = self.coefficients().map(|coefficient| coefficient.known_sign());
        if signs.contains(&Some(Sign::Negative)) || signs.contains(&Some(Sign::Positive)) {
            return Some(false);
        }
        (!signs.contains(&None)).then_some(true)
    }
}

/// Whether some statements are all true. One that is false settles it, even if others are in doubt.
fn all_hold<const K: usize>(statements: [&dyn Fn() -> Option<bool>; K]) -> Option<bool> {
    let mut all = Some(true);
    for statement in statements {
        all = Truth::and(all, statement);
    }
    all
}

/// The sign of the first of some numbers that is not zero, or zero if all are.
fn first_sign<N: Number>(numbers: [&N; 3]) -> Option<Sign> {
    for number in numbers {
        let sign = number.known_sign()?;
        if sign != Sign::Zero {
            return Some(sign);
        }
    }
    Some(Sign::Zero)
}

impl<N: Number> Add for Quadratic<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match (self, other) {
            (Constant(c), Constant(z)) => Constant(c + z),
            (Linear([c, b]), Constant(z)) | (Constant(z), Linear([c, b])) => Linear([c + z, b]),
            (Linear([c, b]), Linear([z, y])) => Linear([c + z, b + y]),
            (Square([c, b, a]), Constant(z)) | (Constant(z), Square([c, b, a])) => {
                Square([c + z, b, a])
            }
            (Square([c, b, a]), Linear([z, y])) | (Linear([z, y]), Square([c, b, a])) => {
                Square([c + z, b + y, a])
            }
            (Square([c, b, a]), Square([z, y, x])) => Square([c + z, b + y, a + x]),
        }
    }
}

impl<N: Number> Neg for Quadratic<N> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        match self {
            Constant(c) => Constant(-c),
            Linear(all) => Linear(all.map(N::neg)),
            Square(all) => Square(all.map(N::neg)),
        }
    }
}

impl<N: Number> Sub for Quadratic<N> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<N: Number> Mul for Quadratic<N> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

impl<N: Number> Ring for Quadratic<N> {
    #[inline]
    fn from_f64(value: f64) -> Self {
        Constant(N::from_f64(value))
    }

    #[inline]
    fn difference(to: f64, from: f64) -> Self {
        Constant(N::difference(to, from))
    }

    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Constant(c), Constant(z)) => Constant(c.times(z)),
            (Linear(all), Constant(z)) | (Constant(z), Linear(all)) => {
                Linear(all.each_ref().map(|coefficient| coefficient.times(z)))
            }
            (Square(all), Constant(z)) | (Constant(z), Square(all)) => {
                Square(all.each_ref().map(|coefficient| coefficient.times(z)))
            }
            (Linear([c, b]), Linear([z, y])) => {
                Square([c.times(z), c.times(y) + b.times(z), b.times(y)])
            }
            _ => unreachable!("no formula has a degree above two"),
        }
    }
}

/// The shares of a piece at which a statement is true, unless the filter is in doubt.
#[derive(Clone)]
pub(super) struct When<N>(Option<Times<N>>);

impl<N: Number> When<N> {
    /// Takes these times of a piece away from others.
    pub(super) fn remove_from(&self, times: &mut Times<N>, period: Period) -> Option<()> {
        for [start, end] in self.0.as_ref()?.intervals() {
            times.remove(&[start.in_period(period), end.in_period(period)])?;
        }
        Some(())
    }

    fn is_never(&self) -> bool {
        self.0.as_ref().is_some_and(Times::is_empty)
    }

    /// These times without the others. One that is in doubt does not matter if the rest settles it.
    fn without(self, other: impl FnOnce() -> Self) -> Self {
        if self.is_never() {
            return self;
        }
        match (self.0, other().0) {
            (_, Some(other)) if other.complement(WHOLE).is_empty() => Self::constant(false),
            (Some(mut times), Some(other)) => {
                let removed =
                    other.intervals().iter().try_for_each(|interval| times.remove(interval));
                Self(removed.map(|()| times))
            }
            _ => Self(None),
        }
    }
}

impl<N: Number> Truth for When<N> {
    fn constant(value: bool) -> Self {
        Self(Some(if value { Times::all_of(WHOLE) } else { Times::never() }))
    }

    fn and(self, other: impl FnOnce() -> Self) -> Self {
        self.without(|| other().negated())
    }

    fn or(self, other: impl FnOnce() -> Self) -> Self {
        if self.is_never() { other() } else { self.negated().without(other).negated() }
    }

    fn xor(self, other: Self) -> Self {
        self.clone().without(|| other.clone()).or(|| other.without(|| self))
    }

    fn negated(self) -> Self {
        Self(self.0.map(|times| times.complement(WHOLE)))
    }
}

impl<N: Number> Signed for Quadratic<N> {
    type Truth = When<N>;

    fn is(&self, sign: Sign) -> When<N> {
        if sign != Sign::Zero {
            return When(self.times_with(sign));
        }
        match self.vanishes() {
            Some(vanishes) => When::constant(vanishes),
            None => When(None),
        }
    }
}

/// The places of `K` points during a piece. Each is its anchor, plus its offset over the denominator.
pub(super) struct Motion<N, const K: usize> {
    pub(super) places: [Anchored<Quadratic<N>>; K],
    /// It is positive.
    pub(super) denominator: N,
}

impl<N: Number, const K: usize> Motion<N, K> {
    pub(super) fn new(piece: &Piece<'_, K>) -> Self {
        let [start, end] = piece.period;
        // A point that stands, or whose stretch is just the piece, needs no denominator.
        let mut periods = SmallVec::<[Period; K]>::new();
        for stretch in piece.stretches {
            let period = stretch.period();
            if !stretch.is_standing() && period != piece.period && !periods.contains(&period) {
                periods.push(period);
            }
        }
        let product_without = |left_out: Period| {
            let factors = periods.iter().filter(|&&period| period != left_out);
            factors.map(|&[from, to]| N::difference(to, from)).reduce(N::mul)
        };
        let places = piece.stretches.map(|stretch| {
            let [from, to] = stretch.0;
            if stretch.is_standing() {
                return Anchored { anchor: from.place, offset: Vector::zero() };
            }
            let mut way = Vector::<N>::between(from.place, to.place);
            if let Some(factor) = product_without(stretch.period()) {
                way = way.times(&factor);
            }
            let along = |way: N| {
                if stretch.period() == piece.period {
                    Linear([N::from_f64(0.0), way])
                } else {
                    Linear([
                        N::difference(start, from.time) * way.clone(),
                        N::difference(end, start) * way,
                    ])
                }
            };
            Anchored { anchor: from.place, offset: Vector { x: along(way.x), y: along(way.y) } }
        });
        Self { places, denominator: product_without(piece.period).unwrap_or(N::from_f64(1.0)) }
    }

    /// The way from the first point to the second, times the denominator.
    pub(super) fn span(&self) -> Vector<Quadratic<N>> {
        let [first, second] = [&self.places[0], &self.places[1]];
        Vector::between(first.anchor, second.anchor).times(&Constant(self.denominator.clone()))
            + (second.offset.clone() - first.offset.clone())
    }

    /// The neighbourhood of the first two points. `root` is that of the rule.
    pub(super) fn neighbourhood(&self, rule: Rule, root: &N) -> Neighbourhood<Quadratic<N>> {
        let generators = [self.places[0].clone(), self.places[1].clone()];
        let denominator = Constant(self.denominator.clone());
        Neighbourhood::with_denominator(rule, Constant(root.clone()), generators, denominator)
    }
}

impl<N: Number> Motion<N, 3> {
    /// When the third point blocks the first two. They are seen from the third, which thus stands at its anchor.
    pub(super) fn when_third_blocks(mut self, rule: Rule, root: &N) -> When<N> {
        let third = self.places[2].clone();
        for place in &mut self.places[..2] {
            place.offset = place.offset.clone() - third.offset.clone();
        }
        self.neighbourhood(rule, root).meets(third.anchor.into())
    }
}
