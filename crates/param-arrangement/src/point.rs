//! Exact points of the unit square.
//!
//! A point's x is a real algebraic number. Its y is dyadic, or is the height of a branch at that x. Such a point can be
//! a vertex where two of the paper's curves cross, which may be all that the sets F leave free.
//!
//! Each question is put to the filter [`Approx`], then to the filter [`Wide`] if x is not dyadic, and then to exact
//! algebra in x alone.

use std::cmp::Ordering;
use std::fmt;

use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Surd, Wide};

use crate::algebra::{FIRST_BITS, Real, dyadic_between, nearest_f64};
use crate::branch::Branch;
use crate::conic::{Conic, evaluate};

/// The precision of the filter [`Wide`], in bits.
const WIDE_BITS: u32 = 2 * FIRST_BITS;

/// An exact point with algebraic coordinates, such as a crossing of two conics.
///
/// ```
/// use param_arrangement::{AlgebraicPoint, Conic, Dyadic, Ring, Sign};
///
/// let point = AlgebraicPoint::new(Dyadic::from_f64(0.1), Dyadic::from_f64(0.2));
/// let sum = Conic::x() + Conic::y();
/// assert_eq!(point.round(&sum), (0.1 + 0.2, false));
/// assert_eq!(point.sign_of(&(sum - Conic::from_f64(0.3))), Sign::Positive);
/// ```
#[derive(Clone)]
pub struct AlgebraicPoint {
    x: Real,
    y: Height,
    approx_y: Approx,
}

#[derive(Clone)]
enum Height {
    Dyadic(Dyadic),
    /// The height of a branch at the point's x.
    On(Branch),
}

impl AlgebraicPoint {
    /// The point (x, y).
    pub fn new(x: Dyadic, y: Dyadic) -> Self {
        Self::at_height(x.into(), y)
    }

    pub(crate) fn at_height(x: Real, y: Dyadic) -> Self {
        Self { x, approx_y: y.approx(), y: Height::Dyadic(y) }
    }

    pub(crate) fn on(branch: Branch, x: Real) -> Self {
        Self { approx_y: branch.approx_at(x.approx()), x, y: Height::On(branch) }
    }

    /// A point at x strictly between two branches that are in order there, within the square.
    pub(crate) fn between(lower: &Branch, upper: &Branch, x: &Real) -> Self {
        let filtered = [lower, upper].map(|branch| branch.approx_at(x.approx()));
        let y =
            dyadic_between(filtered, |bits| [lower, upper].map(|branch| branch.wide_at(x, bits)));
        Self::at_height(x.clone(), y)
    }

    fn wide_y(&self, bits: u32) -> Wide {
        match &self.y {
            Height::Dyadic(y) => Wide::new(y.clone(), bits),
            Height::On(branch) => branch.wide_at(&self.x, bits),
        }
    }

    /// Whether the filter [`Wide`] is worth trying. At a dyadic x, exact arithmetic is cheaper.
    fn has_algebraic_x(&self) -> bool {
        self.x.as_dyadic().is_none()
    }

    /// The order of the heights of two points at one x, if the filters can tell it.
    pub(crate) fn filtered_order(&self, other: &Self) -> Option<Ordering> {
        let mut sign = (self.approx_y - other.approx_y).sign();
        if sign.is_none() && self.has_algebraic_x() {
            sign = (self.wide_y(WIDE_BITS) - other.wide_y(WIDE_BITS)).sign();
        }
        sign.map(Ordering::from)
    }

    /// The order of the heights of two points at one x.
    pub(crate) fn compare_y(&self, other: &Self) -> Ordering {
        if let (Height::On(first), Height::On(second)) = (&self.y, &other.y)
            && first.is(second)
        {
            return Ordering::Equal;
        }
        self.filtered_order(other).unwrap_or_else(|| match (&self.y, &other.y) {
            (Height::Dyadic(first), Height::Dyadic(second)) => first.cmp(second),
            (Height::On(branch), Height::Dyadic(y)) => branch.compare_to_height(y, &self.x),
            (Height::Dyadic(y), Height::On(branch)) => {
                branch.compare_to_height(y, &self.x).reverse()
            }
            (Height::On(first), Height::On(second)) => first.compare(second, &self.x),
        })
    }

    /// A branch through the point.
    pub(crate) fn branch(&self) -> Branch {
        match &self.y {
            Height::Dyadic(y) => Branch::horizontal(y.clone()),
            Height::On(branch) => branch.clone(),
        }
    }

    /// The first coordinate.
    pub fn x(&self) -> &Real {
        &self.x
    }

    /// Both coordinates, if the point was made from dyadic numbers, as those of faces are.
    pub fn as_dyadic(&self) -> Option<[&Dyadic; 2]> {
        match &self.y {
            Height::Dyadic(y) => Some([self.x.as_dyadic()?, y]),
            Height::On(_) => None,
        }
    }

    /// Both coordinates as the filter sees them.
    pub fn approx(&self) -> [Approx; 2] {
        [self.x.approx(), self.approx_y]
    }

    /// Both coordinates, each rounded to the nearest `f64`.
    pub fn to_f64(&self) -> [f64; 2] {
        let compare_to = |y: &Dyadic| self.compare_y(&Self::at_height(self.x.clone(), y.clone()));
        let (y, _) = nearest_f64(self.approx_y, compare_to);
        [self.x.to_f64(), y]
    }

    /// The sign of a polynomial at the point.
    pub fn sign_of(&self, conic: &Conic) -> Sign {
        let mut sign = evaluate(&conic.approx_multiple(), &self.x.approx(), &self.approx_y).sign();
        if sign.is_none() {
            sign = match (self.x.as_dyadic(), &self.y) {
                (Some(x), Height::Dyadic(y)) => Some(
                    evaluate(conic.coefficients(), &x.clone().into(), &y.clone().into()).sign(),
                ),
                (Some(_), Height::On(_)) => None,
                (None, _) => self.wide_value(conic).sign(),
            };
        }
        sign.unwrap_or_else(|| match &self.y {
            Height::Dyadic(y) => {
                let [a, b, c] = conic.by_powers_of_y();
                let y = Surd::from(y.clone());
                self.x.sign_of(&(a.scaled_by(&y.squared()) + b.scaled_by(&y) + c))
            }
            Height::On(branch) => branch.sign_of(conic, &self.x),
        })
    }

    fn wide_value(&self, conic: &Conic) -> Wide {
        let coefficients = conic.coefficients().each_ref().map(|term| term.wide(WIDE_BITS));
        evaluate(&coefficients, &self.x.wide(WIDE_BITS), &self.wide_y(WIDE_BITS))
    }

    /// The finite `f64` nearest to a polynomial's value at the point, and whether it equals that value.
    pub fn round(&self, conic: &Conic) -> (f64, bool) {
        let enclosure = self.wide_value(conic).approx();
        nearest_f64(enclosure, |value| match (enclosure - value.approx()).sign() {
            Some(sign) => sign.into(),
            None => self.sign_of(&(conic.clone() - Surd::from(value.clone()).into())).into(),
        })
    }
}

impl fmt::Debug for AlgebraicPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AlgebraicPoint({:?})", self.to_f64())
    }
}
