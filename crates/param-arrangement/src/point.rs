//! Exact points of the unit square.

use std::cmp::Ordering;
use std::fmt;
use std::sync::OnceLock;

use seg_predicates::number::{Approx, Dyadic, Sign, Surd, Wide};

use crate::algebra::{Real, nearest_f64, simplest_between, wide_bits};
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
    /// y as the second filter sees it, at the precision first asked for.
    wide: OnceLock<Wide>,
}

impl AlgebraicPoint {
    /// The point (x, y).
    pub fn new(x: Dyadic, y: Dyadic) -> Self {
        Self::level(x.into(), y)
    }

    fn level(x: Real, y: Dyadic) -> Self {
        Self { x, y: y.approx(), branch: Branch::horizontal(y), wide: OnceLock::new() }
    }

    pub(crate) fn on(branch: Branch, x: Real) -> Self {
        Self { y: branch.approx_at(x.approx()), x, branch, wide: OnceLock::new() }
    }

    /// A point at x strictly between two branches that are in order there, within the square.
    pub(crate) fn between(lower: &Branch, upper: &Branch, x: &Real) -> Self {
        let [lower, upper] = [lower, upper].map(|branch| Self::on(branch.clone(), x.clone()));
        Self::level(
            x.clone(),
            simplest_between(|y| lower.compare_y_to(y), |y| upper.compare_y_to(y)),
        )
    }

    /// The second filter's precision and y, for a question about coefficients of this length.
    fn wide_y(&self, length: u32) -> Option<(u32, Wide)> {
        let bits = wide_bits(2 * length.max(self.branch.length()))?;
        Some((bits, self.wide.get_or_init(|| self.branch.wide_at(&self.x, bits)).clone()))
    }

    /// The order of the heights of two points at one x.
    pub(crate) fn compare_y(&self, other: &Self) -> Ordering {
        let wide = || {
            (self.wide_y(other.branch.length())?.1 - other.wide_y(self.branch.length())?.1).sign()
        };
        (self.y - other.y)
            .sign()
            .or_else(wide)
            .map_or_else(|| self.branch.compare(&other.branch, &self.x), Into::into)
    }

    fn compare_y_to(&self, y: &Dyadic) -> Ordering {
        let wide =
            || self.wide_y(0).and_then(|(bits, own)| (own - Wide::new(y.clone(), bits)).sign());
        let exactly = || self.branch.compare(&Branch::horizontal(y.clone()), &self.x);
        (self.y - y.approx()).sign().or_else(wide).map_or_else(exactly, Into::into)
    }

    pub(crate) fn branch(&self) -> &Branch {
        &self.branch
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
        [self.x.to_f64(), nearest_f64(self.y, |y| self.compare_y_to(y)).0]
    }

    /// The sign of a polynomial at the point.
    pub fn sign_of(&self, conic: &Conic) -> Sign {
        let filtered = evaluate(conic.approx_multiple(), &self.x.approx(), &self.y).sign();
        let wide = || {
            let coefficients = conic.normalised();
            let (bits, y) = self.wide_y(coefficients.iter().map(Surd::fraction_bits).max()?)?;
            evaluate(coefficients.map(|own| own.wide(bits)), &self.x.wide(bits), &y).sign()
        };
        filtered.or_else(wide).unwrap_or_else(|| self.branch.sign_of(conic, &self.x))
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
