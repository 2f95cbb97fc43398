//! Running one formula over the filter, then if need be over a filter with twice the digits, and last over
//! exact numbers.

use std::cmp::Ordering;

use nalgebra::Vector2;
use seg_predicates::number::{Approx, Constructible, Double, Field, Ring, Sign, Vector};
use seg_predicates::{Segment, orientation};

pub(crate) type Vec2 = Vector2<f64>;

/// The exact sign of a formula in which the type named stands for the kind of number.
macro_rules! sign {
    ($number:ident => $formula:expr) => {{
        let filtered = {
            type $number = seg_predicates::number::Approx;
            $formula
        };
        filtered.sign().unwrap_or_else(|| closer_sign!($number => $formula))
    }};
}

/// The same, once the first filter has failed.
macro_rules! closer_sign {
    ($number:ident => $formula:expr) => {{
        let filtered = {
            type $number = seg_predicates::number::Double;
            $formula
        };
        filtered.approx().sign().unwrap_or_else(|| {
            type $number = seg_predicates::number::Constructible;
            $formula.sign()
        })
    }};
}

/// The values of a formula that gives an array, each within 2⁻⁴⁰ of the largest.
macro_rules! rounded {
    ($number:ident => $formula:expr) => {{
        let filtered = {
            type $number = seg_predicates::number::Approx;
            $formula
        };
        let closer = || {
            type $number = seg_predicates::number::Double;
            $crate::number::accurate($formula.map(|value| value.approx()))
        };
        $crate::number::accurate(filtered).or_else(closer).unwrap_or_else(|| {
            type $number = seg_predicates::number::Constructible;
            $formula.map(|value| value.to_f64())
        })
    }};
}

/// What the formulas need of a number.
pub(crate) trait Number: Field {
    /// Whether the number seems positive. It may choose between two forms of one value.
    fn seems_positive(&self) -> bool;
    /// True only if the number is zero.
    fn is_surely_zero(&self) -> bool;

    /// A value that the first filter has stored, if this is that kind of number.
    fn from_filter(_: Approx) -> Option<Self> {
        None
    }
}

impl Number for Approx {
    #[inline]
    fn seems_positive(&self) -> bool {
        self.value() > 0.0
    }

    #[inline]
    fn is_surely_zero(&self) -> bool {
        self.sign() == Some(Sign::Zero)
    }

    #[inline]
    fn from_filter(value: Approx) -> Option<Self> {
        Some(value)
    }
}

impl Number for Double {
    fn seems_positive(&self) -> bool {
        self.approx().seems_positive()
    }

    fn is_surely_zero(&self) -> bool {
        self.approx().is_surely_zero()
    }
}

impl Number for Constructible {
    fn seems_positive(&self) -> bool {
        self.sign() == Sign::Positive
    }

    fn is_surely_zero(&self) -> bool {
        self.sign() == Sign::Zero
    }
}

/// The filter's values, if they are good enough for [`rounded`].
pub(crate) fn accurate<const N: usize>(values: [Approx; N]) -> Option<[f64; N]> {
    let largest = values.iter().map(|own| own.value().abs()).fold(0.0, f64::max);
    let is_accurate = values.iter().all(|own| own.error() <= largest / (1u64 << 42) as f64);
    (is_accurate && largest.is_finite()).then(|| values.map(tidied))
}

/// The value, or a much shorter number within its error bound: 0.5 rather than 0.49999999999999994.
fn tidied(number: Approx) -> f64 {
    let unit = f64::from_bits((number.error() * 4096.0).to_bits() >> 52 << 52);
    let short = (number.value() / unit).round() * unit;
    if (short - number.value()).abs() <= number.error() { short + 0.0 } else { number.value() }
}

pub(crate) fn components<T>(vector: Vector<T>) -> [T; 2] {
    [vector.x, vector.y]
}

/// The order of directions counter-clockwise, starting just after +x, given their signs and, if it
/// is needed, the sign of their cross product.
pub(crate) fn by_angle([a, b]: [[Sign; 2]; 2], cross: impl FnOnce() -> Sign) -> Ordering {
    let is_second_half =
        |[x, y]: [Sign; 2]| y == Sign::Negative || (y == Sign::Zero && x == Sign::Positive);
    is_second_half(a).cmp(&is_second_half(b)).then_with(|| (-cross()).into())
}

/// Positive if the second segment's direction is a left turn from the first's.
#[inline]
pub(crate) fn turn(a: Segment, b: Segment) -> Sign {
    // Two that share a vertex have the quicker test.
    if a.start() == b.start() || a.end() == b.start() {
        orientation(a.start(), a.end(), b.end())
    } else if a.start() == b.end() || a.end() == b.end() {
        -orientation(a.start(), a.end(), b.start())
    } else {
        sign!(T => a.direction::<T>().cross(&b.direction()))
    }
}

/// The order of two segments' directions, counter-clockwise from just after +x.
pub(crate) fn by_direction(a: Segment, b: Segment) -> Ordering {
    let signs = |own: Segment| {
        let [start, end] = own.ends();
        [end.x().total_cmp(&start.x()), end.y().total_cmp(&start.y())].map(Sign::from)
    };
    by_angle([signs(a), signs(b)], || turn(a, b))
}

/// The value at u of c₀ + c₁u + c₂u².
#[inline]
pub(crate) fn value_at<T: Ring>([c0, c1, c2]: &[T; 3], u: &T) -> T {
    (c2.times(u) + c1.clone()).times(u) + c0.clone()
}

/// Its derivative there.
#[inline]
pub(crate) fn slope_at<T: Ring>([_, c1, c2]: &[T; 3], u: &T) -> T {
    c2.times(u).doubled() + c1.clone()
}

#[inline]
pub(crate) fn discriminant<T: Ring>([c0, c1, c2]: &[T; 3]) -> T {
    c1.squared() - c0.times(c2).doubled().doubled()
}

/// Where it rises through zero, given that it does. Of two forms, this takes the one that does not
/// cancel.
#[inline]
pub(crate) fn rising_root<T: Number>(quadratic: &[T; 3]) -> T {
    let [c0, c1, c2] = quadratic.clone();
    if c2.is_surely_zero() {
        return -c0 / c1;
    }
    let root = discriminant(quadratic).sqrt();
    if c1.seems_positive() { -c0.doubled() / (c1 + root) } else { (root - c1) / c2.doubled() }
}

/// The sum, in a balanced tree so that no exact expression is deep.
pub(crate) fn total<T: Ring, I>(items: &[I], term: &impl Fn(&I) -> T) -> T {
    match items {
        [] => T::from_f64(0.0),
        [only] => term(only),
        _ => total(&items[..items.len() / 2], term) + total(&items[items.len() / 2..], term),
    }
}
