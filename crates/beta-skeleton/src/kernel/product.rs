//! The exact sign of a dot or cross product of two segments' directions.
//!
//! Three stages are tried in turn. The first needs only `f64`, and applies if both directions are exact in `f64`, as
//! they are between nearby points on a map. It settles ties too, such as right angles. The second stage is the filter
//! number, and the third is exact arithmetic.

use seg_predicates::number::{Approx, Dyadic, Ring, Vector};
use seg_predicates::{Segment, Sign, error_bound};

/// 2⁻⁴⁰⁰. The product of two larger numbers does not underflow, and nor does the rounding error of that product.
const LEAST_FACTOR: f64 = f64::from_bits((1023 - 400) << 52);

/// The dot or the cross product of two segments' directions.
#[derive(Clone, Copy)]
pub(crate) enum Product {
    Dot(Segment, Segment),
    Cross(Segment, Segment),
}

impl Product {
    /// The product in any kind of number.
    #[inline]
    pub(crate) fn value<T: Ring>(self) -> T {
        match self {
            Self::Dot(first, second) => first.direction::<T>().dot(&second.direction()),
            Self::Cross(first, second) => {
                Vector::<T>::cross(&first.direction(), &second.direction())
            }
        }
    }

    /// The exact sign of the product.
    #[inline]
    pub(crate) fn sign(self) -> Sign {
        self.quick_sign()
            .or_else(|| self.value::<Approx>().sign())
            .unwrap_or_else(|| self.value::<Dyadic>().sign())
    }

    /// The sign of ab − cd in `f64` alone, if the four factors are exact.
    ///
    /// Rounding never reverses the order of ab and cd. If they round to the same number, their order is that of their
    /// rounding errors, which a fused multiply-add gives exactly.
    #[inline]
    fn quick_sign(self) -> Option<Sign> {
        let [a, b, c, d] = self.exact_factors()?;
        let (left, right) = (a * b, c * d);
        let difference =
            if left == right { a.mul_add(b, -left) - c.mul_add(d, -right) } else { left - right };
        difference.partial_cmp(&0.0).map(Sign::from)
    }

    /// Four numbers for which the product is exactly ab − cd, if both directions are exact in `f64`.
    #[inline]
    fn exact_factors(self) -> Option<[f64; 4]> {
        let (Self::Dot(first, second) | Self::Cross(first, second)) = self;
        let [first_x, first_y] = exact_way(first)?;
        let [second_x, second_y] = exact_way(second)?;
        Some(match self {
            Self::Dot(..) => [first_x, second_x, first_y, -second_y],
            Self::Cross(..) => [first_x, second_y, first_y, second_x],
        })
    }
}

/// A segment's direction, if that is exact in `f64`, and large enough that products of its components do not underflow.
#[inline]
pub(crate) fn exact_way(segment: Segment) -> Option<[f64; 2]> {
    Some([
        exact_difference(segment.start().x(), segment.end().x())?,
        exact_difference(segment.start().y(), segment.end().y())?,
    ])
}

#[inline]
fn exact_difference(from: f64, to: f64) -> Option<f64> {
    let way = to - from;
    // Undoing a sum by its larger term is exact (Dekker, 1971), and so shows whether the sum was rounded. Either
    // number may be the larger, so both are tried.
    let is_exact = to - way == from && from + way == to;
    let least_factor = error_bound!("exact product: underflow", LEAST_FACTOR);
    (is_exact && (way.abs() > least_factor || way == 0.0)).then_some(way)
}
