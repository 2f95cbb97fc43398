//! Exact signs and accurate values of formulas, and the small formulas that the whole crate shares.
//!
//! A formula is written once, over a type that stands for any [`Number`]. The macros here run it in up to three kinds
//! of number, and stop at the first that can give the answer:
//!
//! 1. [`Approx`]: an `f64` with a running error bound. It settles nearly everything.
//! 2. [`Double`]: the same with twice the digits, for near ties.
//! 3. [`Constructible`]: exact expressions with square roots, for true ties.

use std::cmp::Ordering;

use nalgebra::Vector2;
use seg_predicates::number::{Approx, Constructible, Double, Field, Ring, Sign, Vector};
use seg_predicates::{Segment, filtered_turn, orientation};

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

/// The exact sign of a formula, as from `sign!`, for a caller that has tried `Approx` already.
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
            $crate::number::accurate($formula.map(|number| number.approx()))
        };
        $crate::number::accurate(filtered).or_else(closer).unwrap_or_else(|| {
            type $number = seg_predicates::number::Constructible;
            $formula.map(|number| number.to_f64())
        })
    }};
}

/// What the formulas need of a number.
pub(crate) trait Number: Field {
    /// Whether the number seems positive. This may be wrong, so it may only choose between two forms of one value.
    fn seems_positive(&self) -> bool;
    /// True only if the number is zero.
    fn is_surely_zero(&self) -> bool;

    /// Gives back a stored [`Approx`] if this type is `Approx`. For the closer types it gives `None`, and the caller
    /// must compute the value anew.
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
    fn from_filter(stored: Approx) -> Option<Self> {
        Some(stored)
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

/// The part of the largest of some values that the error of each may reach in [`accurate`].
///
/// [Shortening](shortest_within_error) can double the error, to 2⁻⁴¹. That leaves a factor of two to the 2⁻⁴⁰ that
/// `rounded!` promises, for the largest value being itself inexact.
///
/// No test needs this margin: it is an allowance, and zero would only send every formula on to exact numbers.
const ACCURACY: f64 = 1.0 / (1u64 << 42) as f64;

/// The values of some filtered numbers, if their errors are small enough for `rounded!`.
pub(crate) fn accurate<const N: usize>(numbers: [Approx; N]) -> Option<[f64; N]> {
    let largest = numbers.iter().map(|number| number.value().abs()).fold(0.0, f64::max);
    let is_accurate = numbers.iter().all(|number| number.error() <= largest * ACCURACY);
    if is_accurate && largest.is_finite() { Some(numbers.map(shortest_within_error)) } else { None }
}

/// A number's value, or a much shorter value within its error bound: 0.5 rather than 0.49999999999999994.
fn shortest_within_error(number: Approx) -> f64 {
    /// The grid is this much coarser than the error, so that few values come within their error of it by chance.
    const COARSENESS: f64 = 4096.0;
    // Clearing the 52 bits of the fraction rounds down to a power of two.
    let grid_step = f64::from_bits((number.error() * COARSENESS).to_bits() >> 52 << 52);
    let on_grid = (number.value() / grid_step).round() * grid_step;
    // Adding zero turns −0 into 0. For an exact number the step is zero and `on_grid` is NaN, which fails the test.
    if (on_grid - number.value()).abs() <= number.error() { on_grid + 0.0 } else { number.value() }
}

/// The x and the y of a vector.
pub(crate) fn components<T>(vector: Vector<T>) -> [T; 2] {
    [vector.x, vector.y]
}

/// The order of two directions, counter-clockwise from just after +x.
///
/// It takes the signs of the x and the y of each. `cross` gives the sign of their cross product, and is called only if
/// both lie in the same half of the turn.
pub(crate) fn by_angle([a, b]: [[Sign; 2]; 2], cross: impl FnOnce() -> Sign) -> Ordering {
    let is_second_half =
        |[x, y]: [Sign; 2]| y == Sign::Negative || (y == Sign::Zero && x == Sign::Positive);
    is_second_half(a).cmp(&is_second_half(b)).then_with(|| (-cross()).into())
}

/// Positive if the second segment's direction is a left turn from the first's.
#[inline]
pub(crate) fn turn(a: Segment, b: Segment) -> Sign {
    filtered_turn(a, b).unwrap_or_else(|| exact_turn(a, b))
}

fn exact_turn(a: Segment, b: Segment) -> Sign {
    // Segments that share a vertex have the quicker test.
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
    let signs = |segment: Segment| {
        let [start, end] = segment.ends();
        [end.x().total_cmp(&start.x()), end.y().total_cmp(&start.y())].map(Sign::from)
    };
    by_angle([signs(a), signs(b)], || turn(a, b))
}

/// The value at u of c₀ + c₁u + c₂u².
#[inline]
pub(crate) fn value_at<T: Ring>([c0, c1, c2]: &[T; 3], u: &T) -> T {
    (c2.times(u) + c1.clone()).times(u) + c0.clone()
}

/// The derivative at u of c₀ + c₁u + c₂u².
#[inline]
pub(crate) fn slope_at<T: Ring>([_, c1, c2]: &[T; 3], u: &T) -> T {
    c2.times(u).doubled() + c1.clone()
}

/// The discriminant of c₀ + c₁u + c₂u², which is positive if there are two roots.
#[inline]
pub(crate) fn discriminant<T: Ring>([c0, c1, c2]: &[T; 3]) -> T {
    c1.squared() - c0.times(c2).doubled().doubled()
}

/// The u at which c₀ + c₁u + c₂u² rises through zero, given that it does.
///
/// The slope at a root is ±√D for the discriminant D, so this root is (√D − c₁)/2c₂, which equals −2c₀/(c₁ + √D). Of
/// the two forms, the one that does not cancel is taken.
#[inline]
pub(crate) fn rising_root<T: Number>(quadratic: &[T; 3]) -> T {
    let [c0, c1, c2] = quadratic.clone();
    if c2.is_surely_zero() {
        return -c0 / c1;
    }
    let root = discriminant(quadratic).sqrt();
    if c1.seems_positive() { -c0.doubled() / (c1 + root) } else { (root - c1) / c2.doubled() }
}

/// The sum of a term for each of some inputs. It adds in a balanced tree, so that no exact expression is deep.
pub(crate) fn total<T: Ring, I>(inputs: &[I], term: &impl Fn(&I) -> T) -> T {
    match inputs {
        [] => T::from_f64(0.0),
        [only] => term(only),
        _ => total(&inputs[..inputs.len() / 2], term) + total(&inputs[inputs.len() / 2..], term),
    }
}
