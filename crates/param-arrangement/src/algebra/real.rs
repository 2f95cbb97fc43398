//! Real algebraic numbers.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Surd};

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
            Exact::Root(root) => root.sign_of(&polynomial.exact),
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
        Self { polynomial: Filtered { exact, approx }, low, high }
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
        let rest = g.pseudo_divide(&self.polynomial.exact).1;
        if rest.degree().unwrap_or(0) == 0 {
            return rest.coefficient(0).sign();
        }
        let remainders = Remainders::new(&self.polynomial, &rest);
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
