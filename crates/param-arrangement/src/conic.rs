//! Polynomials of degree at most two in x and y.
//!
//! With x and y for the paper's parameters t1 and t2, the curves that limit a set F are the zeros of such polynomials.
//! A [`Conic`] is a [`Ring`], so a predicate that is written for numbers can be run on generators that move.

use std::fmt;
use std::ops::{Add, Mul, Neg, RangeInclusive, Sub};
use std::sync::{Arc, OnceLock};

use seg_predicates::number::{Approx, Ring, Sign, Surd};

use crate::algebra::{Polynomial, approximate_together};

/// The powers of x and y in each term.
const TERMS: [(usize, usize); 6] = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];

/// A polynomial of degree at most two in x and y, and the curve on which it is zero.
///
/// A factor does not change the curve, so clear the denominators of rational coefficients. Cloning
/// is cheap.
///
/// # Panics
/// `*` panics if the product's degree is above two; see [`checked_mul`](Self::checked_mul). As with
/// [`Surd`], conics that are used together can hold only one square root between them.
///
/// ```
/// use param_arrangement::{Conic, Ring};
///
/// let circle = Conic::x().squared() + Conic::y().squared() - Conic::from(1);
/// assert!((circle - Conic::new([-1, 0, 0, 1, 0, 1])).is_zero());
/// ```
#[derive(Clone)]
pub struct Conic(Arc<Terms>);

#[derive(Clone)]
struct Terms {
    exact: [Surd; 6],
    /// A positive multiple as the filter sees it, once that has been asked for.
    approx: OnceLock<[Approx; 6]>,
}

impl Conic {
    /// The conic with these coefficients of 1, x, y, x², xy and y².
    pub fn new(coefficients: [impl Into<Surd>; 6]) -> Self {
        Self(Arc::new(Terms { exact: coefficients.map(Into::into), approx: OnceLock::new() }))
    }

    /// The polynomial x.
    pub fn x() -> Self {
        Self::new([0, 1, 0, 0, 0, 0])
    }

    /// The polynomial y.
    pub fn y() -> Self {
        Self::new([0, 0, 1, 0, 0, 0])
    }

    /// The coefficients of 1, x, y, x², xy and y².
    pub fn coefficients(&self) -> &[Surd; 6] {
        &self.0.exact
    }

    /// Whether the polynomial vanishes identically.
    pub fn is_zero(&self) -> bool {
        self.coefficients().iter().all(Surd::is_zero)
    }

    /// The product, unless its degree is above two.
    pub fn checked_mul(&self, other: &Self) -> Option<Self> {
        let mut product = Self::from(Surd::default());
        let sums = product.coefficients_mut();
        for (a, (i, j)) in self.terms() {
            for (b, (k, l)) in other.terms() {
                let sum = &mut sums[TERMS.iter().position(|&term| term == (i + k, j + l))?];
                add_to(sum, a.times(b));
            }
        }
        Some(product)
    }

    /// The conic that has over the unit square the values that this conic has over the box with these ranges of x and
    /// y.
    ///
    /// # Panics
    /// If a bound is not finite.
    pub fn zoomed(&self, x: [f64; 2], y: [f64; 2]) -> Self {
        let stretch = |[low, high]: [f64; 2], variable: Self| {
            Self::from_f64(low) + (Self::from_f64(high) - Self::from_f64(low)) * variable
        };
        evaluate(
            &self.coefficients().clone().map(Self::from),
            &stretch(x, Self::x()),
            &stretch(y, Self::y()),
        )
    }

    /// The terms that are not zero, each as its coefficient and its powers of x and y.
    fn terms(&self) -> impl Iterator<Item = (&Surd, (usize, usize))> {
        self.coefficients().iter().zip(TERMS).filter(|(coefficient, _)| !coefficient.is_zero())
    }

    /// The coefficients, to change them.
    fn coefficients_mut(&mut self) -> &mut [Surd; 6] {
        let terms = Arc::make_mut(&mut self.0);
        terms.approx.take();
        &mut terms.exact
    }

    /// A number that all the clones of a conic share, and that no other conic has while one of the clones is alive.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The coefficients of a positive multiple, of a size that the filter can hold.
    pub(crate) fn normalised(&self) -> [Surd; 6] {
        let largest = self.coefficients().iter().filter_map(Surd::magnitude).max().unwrap_or(0);
        self.coefficients().each_ref().map(|coefficient| coefficient.scaled(-largest))
    }

    /// A positive multiple as the filter sees it.
    pub(crate) fn approx_multiple(&self) -> [Approx; 6] {
        *self.0.approx.get_or_init(|| {
            let (images, _) = approximate_together(self.coefficients());
            std::array::from_fn(|term| images[term])
        })
    }

    /// A positive multiple as a y² + b y + c, with a, b and c polynomials in x.
    pub(crate) fn by_powers_of_y(&self) -> [Polynomial<Surd>; 3] {
        let [one, x, y, xx, xy, yy] = self.normalised();
        [Polynomial::new([yy]), Polynomial::new([y, xy]), Polynomial::new([one, x, xx])]
    }

    /// A range that holds every sign the polynomial has in the unit square.
    ///
    /// There the polynomial is a weighted mean of its nine Bernstein coefficients. Each comes from putting 0, ½ or 1
    /// for a variable, and 0, 0 or 1 for its square. A coefficient whose sign the filter cannot tell counts as having
    /// both signs.
    pub(crate) fn possible_signs(&self) -> RangeInclusive<Sign> {
        let [constant, others @ ..] = self.coefficients();
        if others.iter().all(Surd::is_zero) {
            return constant.sign()..=constant.sign();
        }
        let [one, x, y, xx, xy, yy] = self.approx_multiple();
        let steps = [(0.0, 0.0), (0.5, 0.0), (1.0, 1.0)]
            .map(|(a, b)| (Approx::from_f64(a), Approx::from_f64(b)));
        let (mut least, mut most) = (Sign::Positive, Sign::Negative);
        for (s, ss) in steps {
            for (t, tt) in steps {
                let sign = (one + x * s + y * t + xx * ss + xy * s * t + yy * tt).sign();
                least = least.min(sign.unwrap_or(Sign::Negative));
                most = most.max(sign.unwrap_or(Sign::Positive));
            }
        }
        least..=most
    }
}

/// The value at (x, y) of the conic with these coefficients.
pub(crate) fn evaluate<T: Ring>([one, cx, cy, xx, xy, yy]: &[T; 6], x: &T, y: &T) -> T {
    one.clone()
        + (cx.clone() + xx.times(x) + xy.times(y)).times(x)
        + (cy.clone() + yy.times(y)).times(y)
}

impl fmt::Debug for Conic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Conic").field(self.coefficients()).finish()
    }
}

impl From<Surd> for Conic {
    fn from(constant: Surd) -> Self {
        let mut coefficients: [Surd; 6] = Default::default();
        coefficients[0] = constant;
        Self::new(coefficients)
    }
}

impl From<i64> for Conic {
    fn from(constant: i64) -> Self {
        Surd::from(constant).into()
    }
}

impl Ring for Conic {
    fn from_f64(value: f64) -> Self {
        Surd::from_f64(value).into()
    }

    fn difference(to: f64, from: f64) -> Self {
        Surd::difference(to, from).into()
    }

    fn times(&self, other: &Self) -> Self {
        self.checked_mul(other).expect("a conic's degree is at most two")
    }
}

/// Adds to a coefficient. Most terms of most conics are zero, so a sum is often just one of its operands.
#[inline]
fn add_to(sum: &mut Surd, more: Surd) {
    *sum = if sum.is_zero() { more } else { std::mem::take(sum) + more };
}

impl Conic {
    /// Adds each term of another conic that is not zero, after a change to it.
    fn add_terms(mut self, mut other: Self, change: impl Fn(Surd) -> Surd) -> Self {
        let sums = self.coefficients_mut();
        let is_shared = Arc::strong_count(&other.0) > 1;
        for (term, sum) in sums.iter_mut().enumerate() {
            if other.coefficients()[term].is_zero() {
                continue;
            }
            let more = if is_shared {
                other.coefficients()[term].clone()
            } else {
                std::mem::take(&mut other.coefficients_mut()[term])
            };
            add_to(sum, change(more));
        }
        self
    }
}

impl Add for Conic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.add_terms(other, |term| term)
    }
}

impl Sub for Conic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add_terms(other, Neg::neg)
    }
}

impl Mul for Conic {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

impl Neg for Conic {
    type Output = Self;

    fn neg(mut self) -> Self {
        for coefficient in self.coefficients_mut().iter_mut().filter(|term| !term.is_zero()) {
            *coefficient = -std::mem::take(coefficient);
        }
        self
    }
}
