//! Real algebraic numbers.

use std::cmp::Ordering;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Surd, Wide};

use super::sturm::Remainders;
use super::{Filtered, Polynomial, nearest_f64, simplest_between};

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

/// The only root, and a simple one, between `low` and `high`. The polynomial is negative at `low`
/// and positive at `high`.
struct Root {
    polynomial: Filtered,
    low: Dyadic,
    high: Dyadic,
    /// The narrowest interval around the root so far. It may be a single point.
    narrowed: Mutex<Option<[Dyadic; 2]>>,
}

/// The precision of the second filter for coefficients of this length, unless they are so short that
/// exact arithmetic is as cheap. Curves that nearly coincide do so to about that many bits.
pub(crate) fn wide_bits(length: u32) -> Option<u32> {
    (length > 48).then(|| (length + 64).next_multiple_of(256))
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
        let bound = Dyadic::from(2).scaled(size);
        let root = Root::new(Filtered::for_signs(&line), -bound.clone(), bound);
        Some(Self { approx, exact: Exact::Root(Arc::new(root)) })
    }

    /// The nearest finite `f64`.
    pub fn to_f64(&self) -> f64 {
        nearest_f64(self.approx, |other| self.compare(other)).0
    }

    /// The number as the filter sees it.
    pub fn approx(&self) -> Approx {
        self.approx
    }

    /// The only root between `low` and `high`. It is simple, and they are not roots.
    pub(super) fn root(polynomial: Filtered, low: Dyadic, high: Dyadic) -> Self {
        let root = Root::new(polynomial, low, high);
        let (mut low, mut high) = (root.low.approx().lower(), root.high.approx().upper());
        // Narrow the filter's interval to 2⁻⁴⁴ of the first. Any width would be correct.
        for _ in 0..44 {
            let middle = low / 2.0 + high / 2.0;
            let inside = root.low.approx().upper() < middle && middle < root.high.approx().lower();
            let filtered = root.polynomial.approx.at(&Approx::from_f64(middle)).sign();
            let order = filtered.filter(|_| inside).map(|sign| (-sign).into());
            match order.unwrap_or_else(|| root.compare(&Dyadic::from_f64(middle))) {
                Ordering::Less => high = middle,
                Ordering::Equal => return Dyadic::from_f64(middle).into(),
                Ordering::Greater => low = middle,
            }
        }
        Self { approx: Approx::between(low, high), exact: Exact::Root(Arc::new(root)) }
    }

    /// The number as the second filter sees it.
    pub(crate) fn wide(&self, bits: u32) -> Wide {
        match &self.exact {
            Exact::Dyadic(value) => Wide::new(value.clone(), bits),
            Exact::Root(root) => root.wide(bits),
        }
    }

    pub(crate) fn compare(&self, other: &Dyadic) -> Ordering {
        match &self.exact {
            Exact::Dyadic(own) => own.cmp(other),
            Exact::Root(root) => (self.approx - other.approx())
                .sign()
                .map_or_else(|| root.compare(other), Into::into),
        }
    }

    /// A number strictly between this one and a larger one, both in [0, 1].
    pub(crate) fn towards(&self, larger: &Self) -> Self {
        simplest_between(|x| self.compare(x), |x| larger.compare(x)).into()
    }

    /// The sign of a polynomial at this number.
    pub(crate) fn sign_of(&self, polynomial: &Polynomial<Surd>) -> Sign {
        self.sign_of_filtered(&Filtered::for_signs(polynomial))
    }

    pub(crate) fn sign_of_filtered(&self, polynomial: &Filtered) -> Sign {
        polynomial.approx.at(&self.approx).sign().unwrap_or_else(|| match &self.exact {
            Exact::Dyadic(x) => polynomial.exact.at(&x.clone().into()).sign(),
            Exact::Root(root) => {
                let rest = polynomial.exact.pseudo_divide(&root.polynomial.exact).1;
                if rest.degree().unwrap_or(0) == 0 {
                    return rest.coefficient(0).sign();
                }
                let bits = wide_bits(
                    polynomial.exact.fraction_bits().max(root.polynomial.exact.fraction_bits()),
                );
                bits.and_then(|bits| polynomial.exact.wide(bits).at(&root.wide(bits)).sign())
                    .unwrap_or_else(|| root.sign_of(&rest))
            }
        })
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
            self.sign_of(&(a.squared() - b.squared().times(&r.exact)))
        })
    }
}

impl Root {
    fn new(polynomial: Filtered, low: Dyadic, high: Dyadic) -> Self {
        let falls = polynomial.sign_at(&high) == Sign::Negative;
        let Filtered { exact, approx } = polynomial;
        let (exact, approx) = if falls { (-exact, -approx) } else { (exact, approx) };
        Self { polynomial: Filtered { exact, approx }, low, high, narrowed: Mutex::new(None) }
    }

    /// The root to within 2^−`bits`, by quadratic interval refinement: a secant picks one of 2ᵏ parts
    /// of the interval, and k doubles if that was the right one and halves if not.
    fn wide(&self, bits: u32) -> Wide {
        let mut narrowed = self.narrowed.lock().unwrap_or_else(PoisonError::into_inner);
        let [low, high] = narrowed.get_or_insert_with(|| [self.low.clone(), self.high.clone()]);
        let value = |x: &Dyadic| self.polynomial.exact.at(&x.clone().into());
        let mut k = 3;
        while let Some(width) =
            (high.clone() - low.clone()).magnitude().filter(|&width| width > -i64::from(bits))
        {
            let [below, above] = [&*low, &*high].map(|x| value(x).wide(2 * bits));
            let share = below.clone() / (below - above);
            let guess = low.clone()
                + (high.clone() - low.clone())
                    .times(Wide::new(share.middle().clone(), k + 8).middle());
            // Short numbers keep the next values short.
            let length = guess.magnitude().map_or(0, |top| top - width + i64::from(k) + 4).max(0);
            let (guess, step) = (
                Wide::new(guess, length as u32).middle().clone(),
                Dyadic::from(1).scaled(width - i64::from(k)),
            );
            let mut cut = |x: Dyadic| match (*low < x && x < *high).then(|| value(&x).sign()) {
                Some(Sign::Negative) => *low = x,
                Some(Sign::Zero) => (*low, *high) = (x.clone(), x),
                Some(Sign::Positive) => *high = x,
                None => {}
            };
            cut(guess.clone() - step.clone());
            cut(guess + step.clone());
            if high.clone() - low.clone() <= step.doubled() {
                k = (2 * k).min(bits);
            } else {
                let middle = low.midpoint(high);
                let end =
                    if value(&middle).sign() == Sign::Negative { &mut *low } else { &mut *high };
                *end = middle;
                k = (k / 2).max(3);
            }
        }
        Wide::new(low.clone(), bits).blurred(-i64::from(bits))
    }

    fn compare(&self, other: &Dyadic) -> Ordering {
        if *other <= self.low {
            Ordering::Greater
        } else if *other >= self.high {
            Ordering::Less
        } else {
            (-self.polynomial.sign_at(other)).into()
        }
    }

    /// The polynomial f rises through the root, so g/f jumps up there if g is positive, down if g
    /// is negative, and not at all if g is zero. Sturm's theorem counts that jump.
    fn sign_of(&self, g: &Polynomial<Surd>) -> Sign {
        let remainders = Remainders::new(&self.polynomial, g);
        remainders.sign_changes(&self.low).cmp(&remainders.sign_changes(&self.high)).into()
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
            (Exact::Root(own), Exact::Root(root)) if Arc::ptr_eq(own, root) => Ordering::Equal,
            (_, Exact::Root(root)) if self.compare(&root.low).is_le() => Ordering::Less,
            (_, Exact::Root(root)) if self.compare(&root.high).is_ge() => Ordering::Greater,
            (_, Exact::Root(root)) => self.sign_of_filtered(&root.polynomial).into(),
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
