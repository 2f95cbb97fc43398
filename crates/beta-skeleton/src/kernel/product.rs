//! Exact products of the ways between vertices.

use seg_predicates::number::{Approx, Dyadic, Ring, Vector};
use seg_predicates::{Segment, Sign};

/// 2⁻⁴⁰⁰.
const LEAST_FACTOR: f64 = f64::from_bits((1023 - 400) << 52);

/// The dot or the cross product of two segments' directions.
#[derive(Clone, Copy)]
pub(crate) enum Product {
    Dot(Segment, Segment),
    Cross(Segment, Segment),
}

impl Product {
    #[inline]
    pub(crate) fn value<T: Ring>(self) -> T {
        match self {
            Self::Dot(first, second) => first.direction::<T>().dot(&second.direction()),
            Self::Cross(first, second) => {
                Vector::<T>::cross(&first.direction(), &second.direction())
            }
        }
    }

    #[inline]
    pub(crate) fn sign(self) -> Sign {
        self.quick_sign()
            .or_else(|| self.value::<Approx>().sign())
            .unwrap_or_else(|| self.value::<Dyadic>().sign())
    }

    /// Rounding keeps the order of two products, and if they round alike, their rounding errors have it.
    #[inline]
    fn quick_sign(self) -> Option<Sign> {
        let [a, b, c, d] = self.exact_factors()?;
        let (left, right) = (a * b, c * d);
        let difference =
            if left == right { a.mul_add(b, -left) - c.mul_add(d, -right) } else { left - right };
        difference.partial_cmp(&0.0).map(Sign::from)
    }

    /// It as ab − cd, if the directions are exact in `f64`, as they are between nearby points on a map.
    #[inline]
    fn exact_factors(self) -> Option<[f64; 4]> {
        let ([a, c], [b, d]) = match self {
            Self::Dot(first, second) => {
                (exact_way(first)?, exact_way(second).map(|[x, y]| [x, -y])?)
            }
            Self::Cross(first, second) => {
                (exact_way(first)?, exact_way(second).map(|[x, y]| [y, x])?)
            }
        };
        Some([a, b, c, d])
    }
}

/// A segment's direction, if that is exact, and large enough for products of it not to underflow.
#[inline]
pub(crate) fn exact_way(segment: Segment) -> Option<[f64; 2]> {
    let difference = |from: f64, to: f64| {
        let way = to - from;
        // This is Dekker's test, made for whichever of the two is the larger.
        (to - way == from && from + way == to && (way.abs() > LEAST_FACTOR || way == 0.0))
            .then_some(way)
    };
    Some([
        difference(segment.start().x(), segment.end().x())?,
        difference(segment.start().y(), segment.end().y())?,
    ])
}
