//! Exact points of the unit square.

use std::fmt;

use seg_predicates::number::{Approx, Dyadic, Sign, Surd};

use crate::algebra::{Real, nearest_f64, simplest_between};
use crate::branch::Branch;
use crate::conic::{Conic, evaluate};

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
    branch: Branch,
    y: Approx,
}

impl AlgebraicPoint {
    /// The point (x, y).
    pub fn new(x: Dyadic, y: Dyadic) -> Self {
        Self::level(x.into(), y)
    }

    fn level(x: Real, y: Dyadic) -> Self {
        Self { x, y: y.approx(), branch: Branch::horizontal(y) }
    }

    pub(crate) fn on(branch: Branch, x: Real) -> Self {
        Self { y: branch.approx_at(x.approx()), x, branch }
    }

    /// A point at x strictly between two branches that are in order there, within the square.
    pub(crate) fn between(lower: &Branch, upper: &Branch, x: &Real) -> Self {
        Self::level(
            x.clone(),
            simplest_between(|y| lower.compare_to(y, x), |y| upper.compare_to(y, x)),
        )
    }

    /// The first coordinate.
    pub fn x(&self) -> &Real {
        &self.x
    }

    /// Both coordinates as the filter sees them.
    pub fn approx(&self) -> [Approx; 2] {
        [self.x.approx(), self.y]
    }

    /// Both coordinates, each rounded to the nearest `f64`.
    pub fn to_f64(&self) -> [f64; 2] {
        [self.x.to_f64(), nearest_f64(self.y, |y| self.branch.compare_to(y, &self.x)).0]
    }

    /// The sign of a polynomial at the point.
    pub fn sign_of(&self, conic: &Conic) -> Sign {
        let filtered = evaluate(conic.approx_multiple(), &self.x.approx(), &self.y).sign();
        filtered.unwrap_or_else(|| self.branch.sign_of(conic, &self.x))
    }

    /// The finite `f64` nearest to a polynomial's value at the point, and whether it equals it.
    pub fn round(&self, conic: &Conic) -> (f64, bool) {
        let coefficients = conic.coefficients().each_ref().map(Surd::approx);
        nearest_f64(evaluate(coefficients, &self.x.approx(), &self.y), |value| {
            self.sign_of(&(conic.clone() - Surd::from(value.clone()).into())).into()
        })
    }
}

impl fmt::Debug for AlgebraicPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AlgebraicPoint({:?})", self.to_f64())
    }
}
