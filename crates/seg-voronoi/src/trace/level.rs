//! A quick filter for comparing two heights over an interval of u, with one error bound for a whole sector.
//!
//! A *level* is a feature's height, a quadratic in u, with its coefficients in floating point. A *stop* is an exact
//! value of u, with a floating-point stand-in.
//!
//! Let p(u) = a + bu + cu² be the difference of two levels, and B(s, t) = a + b(s + t)/2 + cst its *blossom*. Between
//! the stops s and t, p is a weighted mean of B(s, s), B(s, t) and B(t, t), which are its Bernstein coefficients. So if
//! those three have one sign, p has that sign all the way.
//!
//! ```text
//!     B(s,s) o.                 .o B(t,t)
//!             ` .` - . _ . - ´. ´              The curve stays within the triangle of the three.
//!                 ` .     . ´
//!                     `o´ B(s,t)
//!     -------s-------------------t------ 0
//! ```
//!
//! A computed blossom is off for four reasons, and each has a margin below: the coefficients are inexact, the
//! evaluation rounds, a product may underflow, and the stops are inexact. Where the filter cannot tell,
//! [`order`](super::order) decides.

use seg_predicates::error_bound;
use seg_predicates::number::{Approx, Constructible, Double, Ring, Sign};

use crate::frame::{Cut, Height, View};
use crate::network::Feature;
use crate::number::value_at;

/// A stop or a level whose error is more than this part of its size is computed again, more closely. Each is compared
/// many times, and a large error would send all those comparisons on to exact numbers.
///
/// No test needs this margin: it only steers, since every closer value comes with its own error bound.
const MOST_RELATIVE_ERROR: f64 = 1.0 / (1u64 << 32) as f64;

/// An exact value of u, and that value as the filter sees it.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub(super) cut: Cut,
    pub(super) u: Approx,
}

impl Stop {
    /// This stop, with an error that is small beside `extent`.
    #[inline]
    pub(super) fn refined(self, view: &View<'_, Approx>, extent: f64) -> Self {
        let is_close_enough = |u: Approx| u.error() <= extent * MOST_RELATIVE_ERROR;
        if is_close_enough(self.u) {
            return self;
        }
        let u = view.with::<Double>().parameter(self.cut).approx();
        if is_close_enough(u) {
            return Self { u, ..self };
        }
        let rounded = view.with::<Constructible>().parameter(self.cut).to_f64();
        // `to_f64` is off by less than one step.
        Self {
            u: Approx::new(rounded, error_bound!("stop from an exact number", one_step(rounded))),
            ..self
        }
    }
}

/// An upper bound on the step from an `f64` to either neighbour: 2⁻⁵² of its size, or 2⁻¹⁰⁷⁴ if it is subnormal.
fn one_step(number: f64) -> f64 {
    number.abs() * f64::EPSILON + f64::MIN_POSITIVE
}

/// A feature, and its height as the filter sees it.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) feature: Feature,
    /// The coefficients of 1, u and u².
    pub(super) height: [Approx; 3],
    /// This level's share of the error of a blossom at exact stops, for |u| up to twice the sector's extent.
    blossom_error: f64,
    /// Twice a bound on the slope of the height, over the same range of u.
    slope_bound: f64,
}

impl Level {
    /// The level of nothing being reached, whose height is exactly zero.
    pub(super) fn infinity() -> Self {
        Self {
            feature: Feature::INFINITY,
            height: [Approx::from_f64(0.0); 3],
            blossom_error: 0.0,
            slope_bound: 0.0,
        }
    }

    /// The level of a feature, in the first kind of number that gives it closely. `extent` bounds |u| over the sector.
    #[inline]
    pub(super) fn new(view: &View<'_, Approx>, feature: Feature, extent: f64) -> Self {
        let is_close_enough = |level: &Self| {
            level.blossom_error <= size_of_terms(level.height, extent) * MOST_RELATIVE_ERROR
        };

        let Height { numerator, denominator } = view.height(feature);
        let reciprocal = Approx::from_f64(1.0) / denominator;
        let level = Self::with_bounds(
            feature,
            numerator.map(|coefficient| coefficient * reciprocal),
            extent,
        );
        if is_close_enough(&level) {
            return level;
        }
        let Height { numerator, denominator } = view.with::<Double>().height(feature);
        let level = Self::with_bounds(
            feature,
            numerator.map(|coefficient| (coefficient / denominator).approx()),
            extent,
        );
        if is_close_enough(&level) {
            return level;
        }
        Self::from_exact(&view.with(), feature, extent)
    }

    fn from_exact(view: &View<'_, Constructible>, feature: Feature, extent: f64) -> Self {
        let Height { numerator, denominator } = view.height(feature);
        let height = numerator.map(|coefficient| {
            let rounded = (coefficient / denominator.clone()).to_f64();
            // `to_f64` is off by less than one step.
            Approx::new(rounded, error_bound!("level from exact numbers", one_step(rounded)))
        });
        Self::with_bounds(feature, height, extent)
    }

    /// Works out the bounds that [`signs_over`](Self::signs_over) needs.
    #[inline]
    fn with_bounds(feature: Feature, height: [Approx; 3], extent: f64) -> Self {
        // A refined stop is off by far less than the extent, so both its stand-in and its true value are within
        // `reach`.
        let reach = 2.0 * extent;
        let [_, linear, square] = height.map(|coefficient| coefficient.value().abs());
        let [constant_error, linear_error, square_error] = height.map(Approx::error);

        // An error in the coefficient of uᵏ moves a blossom by at most that error times reachᵏ. Doubling the sum
        // outweighs the rounding of this bound.
        let of_coefficients = error_bound!(
            "coefficients of a level",
            2.0 * (constant_error + (linear_error + square_error * reach) * reach)
        );
        // A term of a blossom is rounded at most six times, from the difference of two coefficients to the last sum.
        // Each time costs 2⁻⁵³ of the term's size, and this allows for sixteen times.
        let of_evaluation = error_bound!(
            "evaluation of a level",
            8.0 * f64::EPSILON * size_of_terms(height, extent)
        );
        // A product that underflows is off by 2⁻¹⁰⁷⁵, and c·s is then multiplied by t. The halving of s + t can
        // underflow too, but the margin above covers that, since no extent is below `f64::MIN_POSITIVE`.
        let of_underflow = error_bound!("underflow in a level", f64::MIN_POSITIVE * (1.0 + reach));

        Self {
            feature,
            height,
            blossom_error: of_coefficients + of_evaluation + of_underflow,
            // The slope is b + 2cu. Doubling outweighs the rounding of this bound.
            slope_bound: 2.0 * (linear + linear_error + 2.0 * (square + square_error) * reach),
        }
    }

    /// The height, with no bound on its error.
    #[inline]
    pub(super) fn roughly_at(&self, u: f64) -> f64 {
        value_at(&self.height.map(Approx::value), &u)
    }

    /// The signs of the Bernstein coefficients of this height less another, between two [refined](Stop::refined) stops.
    ///
    /// The first and the last are the signs at the stops. If all three agree, that is the sign all the way.
    #[inline]
    pub(super) fn signs_over(&self, other: &Self, [start, end]: [&Stop; 2]) -> [Option<Sign>; 3] {
        let [a, b, c] =
            [0, 1, 2].map(|power| self.height[power].value() - other.height[power].value());
        // A blossom changes with each of its two arguments at half the slope, and each argument is one of the stops.
        let of_stops = error_bound!(
            "stops of a level",
            (self.slope_bound + other.slope_bound) * (start.u.error() + end.u.error())
        );
        let error = self.blossom_error + other.blossom_error + of_stops;
        let blossom =
            |s: f64, t: f64| Approx::new(a + b * ((s + t) * 0.5) + c * s * t, error).sign();
        let (s, t) = (start.u.value(), end.u.value());
        [blossom(s, s), blossom(s, t), blossom(t, t)]
    }
}

/// The sum of the sizes of a quadratic's terms, for |u| up to twice `extent`.
#[inline]
fn size_of_terms(quadratic: [Approx; 3], extent: f64) -> f64 {
    let reach = 2.0 * extent;
    let [constant, linear, square] = quadratic.map(|coefficient| coefficient.value().abs());
    constant + (linear + square * reach) * reach
}

#[cfg(test)]
mod tests {
    use seg_predicates::Site;
    use seg_predicates::error_bound::assert_needed;

    use super::*;
    use crate::frame::Frame;
    use crate::near_ties::{Sampler, agrees, network_of};
    use crate::network::{Network, Node};

    /// What makes a comparison inexact, beside the rounding of its evaluation.
    #[derive(Default)]
    struct Noise {
        /// The relative errors of the coefficients and of the stop.
        coefficients: f64,
        stop: f64,
        /// Whether the heights are subnormal.
        underflows: bool,
    }

    /// Compares a quadratic with zero, at a stop that is its root but for rounding.
    fn is_right_at_a_root(seed: u64, noise: Noise) -> bool {
        let mut sampler = Sampler::new(seed);
        let (unit, size) = if noise.underflows {
            (1.0, f64::from_bits(64))
        } else {
            (sampler.scale, sampler.scale)
        };
        let root = unit * (sampler.origin + sampler.signed());
        let linear = size / unit * sampler.signed();
        let square = size / unit / unit * sampler.signed();
        let coefficients = [-(linear + square * root) * root, linear, square];

        let mut blurred = |number: f64, part: f64| {
            Approx::new(number + 0.5 * part * number * sampler.signed(), part * number)
        };
        let height = coefficients.map(|coefficient| blurred(coefficient, noise.coefficients));
        let stop = Stop { cut: Cut::Seam(1), u: blurred(root, noise.stop) };
        let level = Level::with_bounds(Feature::INFINITY, height, root.abs());
        let exact =
            value_at(&coefficients.map(Constructible::from_f64), &Constructible::from_f64(root));
        level
            .signs_over(&Level::infinity(), [&stop; 2])
            .into_iter()
            .all(|sign| agrees(sign, exact.clone()))
    }

    #[test]
    fn a_level_needs_the_errors_of_its_coefficients() {
        assert_needed("coefficients of a level", 200, |seed| {
            is_right_at_a_root(seed, Noise { coefficients: 1e-11, ..Noise::default() })
        });
    }

    #[test]
    fn a_level_needs_the_errors_of_its_stops() {
        assert_needed("stops of a level", 200, |seed| {
            is_right_at_a_root(seed, Noise { stop: 1e-11, ..Noise::default() })
        });
    }

    #[test]
    fn a_level_needs_its_margin_for_rounding() {
        assert_needed("evaluation of a level", 400, |seed| {
            is_right_at_a_root(seed, Noise::default())
        });
    }

    #[test]
    fn a_level_needs_its_margin_for_underflow() {
        assert_needed("underflow in a level", 200, |seed| {
            is_right_at_a_root(seed, Noise { underflows: true, ..Noise::default() })
        });
    }

    /// Three random points, the frame of the first, and the features of the others.
    fn three_nodes(seed: u64) -> (Network, Frame, [Feature; 2]) {
        let mut sampler = Sampler::new(seed);
        let network =
            network_of(&[(); 3].map(|()| Site::from(sampler.point_near([0.0, 0.0], 1.0))));
        (network, Frame::new(Node::at(0), 0), [1, 2].map(|position| Node::at(position).into()))
    }

    /// Whether a filtered number is rightly compared with its own stand-in, which is the nearest tie there is.
    fn is_right_at_its_value(filtered: Approx, exact: Constructible) -> bool {
        agrees(
            (filtered - Approx::from_f64(filtered.value())).sign(),
            exact - Constructible::from_f64(filtered.value()),
        )
    }

    #[test]
    fn a_stop_from_an_exact_number_needs_its_bound() {
        assert_needed("stop from an exact number", 40, |seed| {
            let (network, frame, [first, second]) = three_nodes(seed);
            let view = View::<Approx>::new(&network, frame);
            let cut = Cut::Meet(first, second);
            // No filter is close enough for an extent of zero.
            let stop = Stop { cut, u: view.parameter(cut) }.refined(&view, 0.0);
            is_right_at_its_value(stop.u, view.with().parameter(cut))
        });
    }

    #[test]
    fn a_level_from_exact_numbers_needs_its_bound() {
        assert_needed("level from exact numbers", 40, |seed| {
            let (network, frame, [feature, _]) = three_nodes(seed);
            let view = View::<Constructible>::new(&network, frame);
            let Height { numerator, denominator } = view.height(feature);
            let mut coefficients =
                Level::from_exact(&view, feature, 1.0).height.into_iter().zip(numerator);
            coefficients.all(|(filtered, exact)| {
                is_right_at_its_value(filtered, exact / denominator.clone())
            })
        });
    }
}
