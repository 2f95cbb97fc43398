//! Real algebraic numbers.
//!
//! A number is dyadic, or is the only root of a polynomial in an interval. Every question about it comes down to the
//! sign of a polynomial g there, which is sought in steps of rising cost:
//!
//! 1. The filter [`Approx`] evaluates g on an enclosure of the number.
//! 2. g is reduced modulo the root's polynomial. If a constant is left, that has the sign.
//! 3. The filter [`Wide`] evaluates g at each of the [`PRECISIONS`].
//! 4. Sturm's theorem gives the sign exactly.
//!
//! Two roots are compared by their intervals. If those overlap, the first root lies in the second's isolating interval,
//! where the second's polynomial rises. So the sign of that polynomial at the first root is their order.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use seg_predicates::error_bound;
use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Surd, Wide};

use super::root::Root;
use super::{FIRST_BITS, Filtered, Polynomial, dyadic_between, nearest_f64};

/// An exact real algebraic number, such as the x at which two conics cross.
///
/// ```
/// use param_arrangement::{Dyadic, Real, Ring};
///
/// let third = Real::quotient(1.into(), 3.into()).unwrap();
/// assert!(third > Real::from(Dyadic::from_f64(1.0 / 3.0)));
/// assert_eq!(third, Real::quotient((-7).into(), (-21).into()).unwrap());
/// ```
#[derive(Clone)]
pub struct Real {
    approx: Approx,
    exact: Exact,
}

#[derive(Clone)]
enum Exact {
    Dyadic(Dyadic),
    Root(Arc<Root>),
}

/// A root is at once narrowed to this many bits, so that the filter can use it.
const FILTER_BITS: u32 = 46;

/// A root is at once tested for being a dyadic number with up to this many bits, as roots from input on a small grid
/// often are.
const SHORT_BITS: i64 = 24;

/// The precisions, in bits, that are tried on a question before exact algebra. The first tells apart numbers that
/// differ by a rounding of the input or by its square. The second tells apart nearly all numbers that are not equal.
const PRECISIONS: [u32; 2] = [FIRST_BITS, 3 * FIRST_BITS];

/// An error bound, as its base-2 logarithm.
struct Log(i64);

/// The product with zero, by which a test takes a bound away.
#[cfg(test)]
impl std::ops::Mul<f64> for Log {
    type Output = Self;

    fn mul(self, _zero: f64) -> Self {
        Self(i64::MIN)
    }
}

impl Real {
    /// The quotient, or `None` if the denominator is zero.
    pub fn quotient(numerator: Dyadic, denominator: Dyadic) -> Option<Self> {
        let size = numerator.magnitude().unwrap_or(0) - denominator.magnitude()?;
        let approx = match numerator.quotient_to_f64(&denominator) {
            (value, true) => return Some(Dyadic::from_f64(value).into()),
            (value, false) => Approx::from_rounded(value),
        };
        let line = Polynomial::new([-Surd::from(numerator), denominator.into()]);
        // The numerator is below 2ᵐ in size and the denominator is at least 2ⁿ⁻¹, where m and n are their magnitudes.
        let bound = Dyadic::from(2).scaled(size);
        let root = Root::new(Filtered::for_signs(&line), -bound.clone(), bound);
        Some(Self { approx, exact: Exact::Root(Arc::new(root)) })
    }

    /// The nearest finite `f64`.
    pub fn to_f64(&self) -> f64 {
        let (nearest, _) = nearest_f64(self.approx, |other| self.compare(other));
        nearest
    }

    /// The number as the filter sees it.
    pub fn approx(&self) -> Approx {
        self.approx
    }

    /// The only root of a polynomial between `low` and `high`. The root must be simple, and neither end may be a root.
    pub(super) fn root(polynomial: Filtered, low: Dyadic, high: Dyadic) -> Self {
        let mut root = Root::new(polynomial, low, high);
        root.narrow_in_floating_point();
        let [low, high] = root.interval(FILTER_BITS);
        let short = high.rounded_down(-SHORT_BITS);
        if short >= low && root.compare(&short).is_eq() {
            return short.into();
        }
        let approx = Approx::between(low.approx().lower(), high.approx().upper());
        Self { approx, exact: Exact::Root(Arc::new(root)) }
    }

    /// The number, if it is held as a dyadic number.
    pub(crate) fn as_dyadic(&self) -> Option<&Dyadic> {
        if let Exact::Dyadic(value) = &self.exact { Some(value) } else { None }
    }

    /// A closed interval around the number that is narrower than 2^−`bits`.
    fn interval(&self, bits: u32) -> [Dyadic; 2] {
        match &self.exact {
            Exact::Dyadic(value) => [value.clone(), value.clone()],
            Exact::Root(root) => root.interval(bits),
        }
    }

    /// The number as the filter [`Wide`] sees it.
    pub(crate) fn wide(&self, bits: u32) -> Wide {
        match &self.exact {
            Exact::Dyadic(value) => Wide::new(value.clone(), bits),
            Exact::Root(root) => {
                let [low, _] = root.interval(bits);
                // The root is in an interval from `low` that is narrower than 2^−bits. For a small root, that is more
                // than the error of cutting `low` off after so many bits.
                let Log(width) = error_bound!("width of a root's interval", Log(-i64::from(bits)));
                Wide::new(low, bits).blurred(width)
            }
        }
    }

    /// A dyadic number above `smaller` and at most this number, where a polynomial has the `sign` that it has at this
    /// number. That sign is not zero and the polynomial is continuous, so the search ends.
    pub(super) fn nearby_with_sign(
        &self,
        smaller: &Self,
        polynomial: &Filtered,
        sign: Sign,
    ) -> Dyadic {
        let mut bits = FILTER_BITS;
        loop {
            let [low, _] = self.interval(bits);
            if smaller.compare(&low).is_lt() && polynomial.sign_at(&low) == sign {
                return low;
            }
            bits *= 2;
        }
    }

    /// The order of this number and a dyadic number.
    pub(crate) fn compare(&self, other: &Dyadic) -> Ordering {
        match &self.exact {
            Exact::Dyadic(value) => value.cmp(other),
            Exact::Root(root) => (self.approx - other.approx())
                .sign()
                .map_or_else(|| root.compare(other), Into::into),
        }
    }

    /// A dyadic number strictly between this number and a larger one, both in [0, 1].
    pub(crate) fn towards(&self, larger: &Self) -> Self {
        dyadic_between([self.approx, larger.approx], |bits| [self.wide(bits), larger.wide(bits)])
            .into()
    }

    /// A polynomial that has the same value at this number as the given polynomial. It is a constant if this number is
    /// dyadic.
    pub(crate) fn simplify<'a>(
        &self,
        polynomial: &'a Polynomial<Surd>,
    ) -> Cow<'a, Polynomial<Surd>> {
        match &self.exact {
            Exact::Dyadic(x) => Cow::Owned(Polynomial::new([polynomial.at(&x.clone().into())])),
            Exact::Root(_) => Cow::Borrowed(polynomial),
        }
    }

    /// The sign of a polynomial at this number.
    pub(crate) fn sign_of(&self, polynomial: &Polynomial<Surd>) -> Sign {
        match &self.exact {
            Exact::Dyadic(x) => polynomial.at(&x.clone().into()).sign(),
            Exact::Root(_) => self.sign_of_filtered(&Filtered::for_signs(polynomial)),
        }
    }

    /// The sign at this number of a polynomial whose image in the filter is at hand.
    pub(crate) fn sign_of_filtered(&self, polynomial: &Filtered) -> Sign {
        if let Some(sign) = polynomial.approx.at(&self.approx).sign() {
            return sign;
        }
        let Exact::Root(root) = &self.exact else { return self.sign_of(&polynomial.exact) };
        // The remainder has the same sign at the root. It is zero for many ties, and a constant if the root is
        // rational.
        let rest = polynomial.exact.pseudo_remainder(&root.polynomial.exact);
        if rest.degree().unwrap_or(0) == 0 {
            return rest.coefficient(0).sign();
        }
        for bits in PRECISIONS {
            if let Some(sign) = polynomial.exact.wide(bits).at(&self.wide(bits)).sign() {
                return sign;
            }
        }
        root.sign_of(&rest)
    }

    /// The sign of a + b√r at this number, where r is not negative.
    pub(crate) fn sign_with_root(
        &self,
        a: &Polynomial<Surd>,
        b: &Polynomial<Surd>,
        r: &Filtered,
    ) -> Sign {
        let radical =
            if b.is_zero() { Sign::Zero } else { self.sign_of_filtered(r) * self.sign_of(b) };
        Sign::of_sum(self.sign_of(a), radical, || {
            self.sign_of(&(a.squared() - b.squared().times(&self.simplify(&r.exact))))
        })
    }
}

impl From<Dyadic> for Real {
    fn from(value: Dyadic) -> Self {
        Self { approx: value.approx(), exact: Exact::Dyadic(value) }
    }
}

impl Ord for Real {
    fn cmp(&self, other: &Self) -> Ordering {
        if let Some(sign) = (self.approx - other.approx).sign() {
            return sign.into();
        }
        match (&self.exact, &other.exact) {
            (_, Exact::Dyadic(value)) => self.compare(value),
            (Exact::Dyadic(value), _) => other.compare(value).reverse(),
            (Exact::Root(first), Exact::Root(second)) => {
                if first.is_known_to_equal(second) {
                    return Ordering::Equal;
                }
                let order = self.compare_to_root(second);
                if order == Ordering::Equal {
                    first.note_equal(second);
                }
                order
            }
        }
    }
}

impl Real {
    /// The order of this number and a root, which the filter cannot tell apart.
    fn compare_to_root(&self, root: &Root) -> Ordering {
        let [low, high] = self.interval(FIRST_BITS);
        let [other_low, other_high] = root.interval(FIRST_BITS);
        if high < other_low || self.compare(&root.low).is_le() {
            Ordering::Less
        } else if low > other_high || self.compare(&root.high).is_ge() {
            Ordering::Greater
        } else {
            self.sign_of_filtered(&root.polynomial).into()
        }
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Real {}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Real({:?})", self.to_f64())
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::error_bound::assert_needed;

    use super::*;

    #[test]
    fn the_wide_filter_is_right_beside_a_root() {
        assert_needed("width of a root's interval", 200, |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let scale = rng.choice([-1, -20, -40, -100, -700]).unwrap();
            let square = Dyadic::from_f64(1.0 + rng.f64()).scaled(2 * scale);
            let parabola = Polynomial::new([-square.clone(), 0.into(), 1.into()].map(Surd::from));
            let root = Real::root(Filtered::for_signs(&parabola), 0.into(), 1.into());

            let wide = root.wide(FIRST_BITS);
            (110..140).all(|bits| {
                let probe = wide.middle().clone() + Dyadic::from(1).scaled(scale - bits);
                let exact = (square.clone() - probe.squared()).sign();
                (wide.clone() - Wide::new(probe, 4 * FIRST_BITS))
                    .sign()
                    .is_none_or(|sign| sign == exact)
            })
        });
    }
}
