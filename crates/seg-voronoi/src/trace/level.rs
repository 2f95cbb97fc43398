//! A feature's height in floating point, with one error bound for a whole sector.

use seg_predicates::number::{Approx, Constructible, Double, Ring, Sign};

use crate::frame::{Cut, View};
use crate::network::Feature;
use crate::number::value_at;

/// A number whose error is more than this part of its size is computed again, more closely. That only
/// keeps later filters sharp.
const BLUNT: f64 = 1.0 / (1u64 << 32) as f64;

/// A cut, and its u as the filter sees it.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub(super) cut: Cut,
    pub(super) u: Approx,
}

impl Stop {
    /// The same stop, with an error that is small beside `extent`.
    #[inline]
    pub(super) fn sharpened(self, view: &View<'_, Approx>, extent: f64) -> Self {
        if self.u.error() <= extent * BLUNT {
            return self;
        }
        let u = view.with::<Double>().parameter(self.cut).approx();
        let is_sharp = u.error() <= extent * BLUNT;
        Self { u: if is_sharp { u } else { faithful(&view.with().parameter(self.cut)) }, ..self }
    }
}

fn faithful(number: &Constructible) -> Approx {
    let value = number.to_f64();
    Approx::new(value, value.abs() * f64::EPSILON + f64::MIN_POSITIVE)
}

/// A feature, and its height as the filter sees it.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) feature: Feature,
    pub(super) height: [Approx; 3],
    /// A bound on the error of evaluating the stand-ins, for |u| up to twice the sector's extent.
    slack: f64,
    /// A bound on the slope there.
    steepness: f64,
}

impl Level {
    pub(super) fn infinity() -> Self {
        Self {
            feature: Feature::INFINITY,
            height: [Approx::from_f64(0.0); 3],
            slack: 0.0,
            steepness: 0.0,
        }
    }

    /// `extent` is at least |u| all over the sector.
    #[inline]
    pub(super) fn new(view: &View<'_, Approx>, feature: Feature, extent: f64) -> Self {
        let (quadratic, denominator) = view.height(feature);
        let shrink = Approx::from_f64(1.0) / denominator;
        let (own, size) =
            Self::bounded(feature, quadratic.map(|coefficient| coefficient * shrink), extent);
        if own.slack <= size * BLUNT {
            return own;
        }
        let (quadratic, denominator) = view.with::<Double>().height(feature);
        let (own, size) =
            Self::bounded(feature, quadratic.map(|own| (own / denominator).approx()), extent);
        if own.slack <= size * BLUNT {
            return own;
        }
        let (quadratic, denominator) = view.with::<Constructible>().height(feature);
        Self::bounded(
            feature,
            quadratic.map(|coefficient| faithful(&(coefficient / denominator.clone()))),
            extent,
        )
        .0
    }

    /// The level, and the sum of its terms' sizes. A term of a difference of two levels is rounded at
    /// most six times; the slack allows 16u for that, and doubles the coefficients' own errors.
    #[inline]
    fn bounded(feature: Feature, height: [Approx; 3], extent: f64) -> (Self, f64) {
        let (reach, [a, b, c]) = (2.0 * extent, height.map(|own| own.value().abs()));
        let (size, [d, e, f]) = (a + (b + c * reach) * reach, height.map(Approx::error));
        let slack = 2.0 * (d + (e + f * reach) * reach)
            + 8.0 * f64::EPSILON * size
            + f64::MIN_POSITIVE * (1.0 + reach);
        (Self { feature, height, slack, steepness: 2.0 * (b + e + 2.0 * (c + f) * reach) }, size)
    }

    /// The height, with no bound on its error.
    #[inline]
    pub(super) fn roughly_at(&self, u: f64) -> f64 {
        value_at(&self.height.map(Approx::value), &u)
    }

    /// The signs of this height less the other at two sharpened stops, and of the Bernstein
    /// coefficient between them. If all three agree, that is the sign all the way.
    #[inline]
    pub(super) fn signs_over(&self, other: &Self, [start, end]: [&Stop; 2]) -> [Option<Sign>; 3] {
        let [a, b, c] =
            [0, 1, 2].map(|power| self.height[power].value() - other.height[power].value());
        let error = self.slack
            + other.slack
            + (self.steepness + other.steepness) * (start.u.error() + end.u.error());
        let blossom =
            |s: f64, t: f64| Approx::new(a + b * ((s + t) * 0.5) + c * s * t, error).sign();
        let (s, t) = (start.u.value(), end.u.value());
        [blossom(s, s), blossom(s, t), blossom(t, t)]
    }
}
