//! The formulas for rounding errors that several filters share, each with its derivation.
//!
//! Let u = 2⁻⁵³. Places are taken from an origin nearby, and M, which the code calls `size`, is the largest coordinate
//! from there. Errors are given to first order in u, and each bound is rounded up by far more than the higher orders.
//!
//! A filter that uses a formula says why its arguments are right, and names that use with
//! [`error_bound!`](seg_predicates::error_bound!), so that a test can show that the use is needed.

use seg_predicates::error_bound;

use super::Real;

/// u = 2⁻⁵³, the greatest relative error of one operation.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// 2⁻²³⁰. No filter proves anything about a length below this. A product of four such lengths is still far above what
/// underflow can lose, so the derivations may ignore underflow.
pub(crate) const LEAST_LENGTH: f64 = f64::from_bits((1023 - 230) << 52);

/// δ = 16uM + 2⁻²³⁰: the error in each component of the way between two points along segments, where no coordinate of
/// the segments' ends is larger than `size`. The other bounds are built on δ.
///
/// | Value | Error in each component |
/// |---|---|
/// | A vertex, from the origin | uM |
/// | A point a + (b − a)t | 6uM: uM from the ends, 2uM each from the difference and the product, uM from the sum |
/// | The way between two such points | 14uM: twice 6uM, and 2uM from the difference |
#[inline(always)]
pub(crate) fn position<T: Real>(size: T) -> T {
    size * (16.0 * ROUNDOFF) + error_bound!("position: underflow", LEAST_LENGTH)
}

/// 4δ, or 64uM: the error of the distance from a vertex to a segment or a box. No length is above 2√2 M.
///
/// | Source | Error |
/// |---|---|
/// | The computed foot slides along the segment, by 9u of its distance from the start | 26uM |
/// | The way from the foot to the vertex, √2 · 14uM | 20uM |
/// | The square of that way and the root, 2u of the length | 6uM |
/// | The foot is that of the rounded vertices | 3uM |
///
/// The distance from a box has only the second and third of these errors.
#[inline(always)]
pub(crate) fn distance<T: Real>(size: T) -> T {
    position(size) * 4.0
}

/// 4δ: how far an exact generator can be from the point at its rounded parameter.
///
/// The worst case is the foot of the other generator. That foot is found by projecting along the segment's direction
/// as computed from the input, whose components are each within u. The ends as seen from the origin would not do:
/// their rounding turns a segment of length L by uM/L, and so moves the foot without bound.
///
/// | Source | Error |
/// |---|---|
/// | The way from the segment's start to the other generator, √2 · 14uM | 20uM |
/// | The other generator's parameter, if that is rounded too | 3uM |
/// | The projection, 9u of that way's length | 26uM |
#[inline(always)]
pub(crate) fn generator(size: f64) -> f64 {
    position(size) * 4.0
}

/// 64Wρδ: the error of the least power of a segment or a box, if that power is not far above zero.
///
/// The power is `lead` |x|² ± k·x − c, as [`Discs`](super::Discs) defines it. Let W = `lead` + `bulge` be the `weight`,
/// and let r be half the way between the generators. Then |k| ≤ 2W|r| and c ≤ 2W|r|². Ways are off by δ = `delta`.
///
/// A filter makes two claims. A point whose computed power is below the bound's negative is inside the neighbourhood,
/// and a segment or a box that meets the neighbourhood has a computed power below the bound. Both claims concern only
/// points of the neighbourhood, so |x| ≤ ρ = `reach` + δ. The caller may lower `reach` to 3M, since no point of a
/// segment is further than 2√2 M from the generators' midpoint.
///
/// | Source | Error |
/// |---|---|
/// | x is off by up to 2δ, and the slope in x is at most 2Wρ | 4Wρδ |
/// | r is off by up to δ, and the slope in r is at most 6Wρ | 6Wρδ |
/// | The terms come to at most 5Wρ · 3M, and each is within 8u of itself | 8Wρδ |
/// | The computed deepest point lies beside a parabola's vertex, by up to 2δ | 4Wρδ |
/// | Or the deepest point lies beside the kink k·x = 0 | 8Wρδ |
///
/// The last row holds because between the two parabolas' vertices the power's slope is at most twice that of k·x,
/// whose error is 10u · |k| · 3M.
#[inline(always)]
pub(crate) fn power<T: Real>(delta: T, weight: f64, reach: T) -> T {
    delta * (64.0 * weight) * (reach + delta)
}

/// 6E: the error of a dot product f·g, and of the Bernstein coefficients and heights that a cut makes from such
/// products.
///
/// Let f and g have components up to F and G, with errors δf and δg, and put E = δf G + δg (F + δf). The arguments
/// are `[F, δf]` and `[G, δg]`. Since δf ≥ 8uF, uFG is at most E/8.
///
/// | Source | Error |
/// |---|---|
/// | The factors, in two components. A cut gives δg = Wδ, and forming g can double that | 4E |
/// | Four products and their sums, 6uFG | 0.75E |
/// | Adding the bound, 2uFG | 0.25E |
/// | A height 2Bᵢⱼ − hᵢ is at most 6FG, and half its rounding counts | 0.4E |
#[inline(always)]
pub(crate) fn product<T: Real>([f, f_error]: [T; 2], [g, g_error]: [T; 2]) -> T {
    (f_error * g + g_error * (f + f_error)) * 6.0
}

/// 3Mδ, or 48uM²: the error of (b − a) × (p − a) for three vertices.
///
/// The cross product is twice a triangle's area, so moving each vertex by uM changes it by at most uM times the taxicab
/// perimeter, which makes 8uM². Each of the two products is at most 4M² and has three roundings, which makes 24uM².
/// The last difference keeps its sign. That leaves 16uM² to spare.
#[inline(always)]
pub(crate) fn cross(size: f64) -> f64 {
    3.0 * size * position(size)
}

/// 2δ: how far a side of a shadow is moved in, once for the shadow's coordinates and once for those of what it hides.
///
/// A side's normal n has a taxicab length of at most one. The height n·x of a point x on a segment is off by 6uM from
/// the point and by 2uM from the product, which is δ/2 in all.
#[inline(always)]
pub(crate) fn shadow<T: Real>(size: T) -> T {
    position(size) * 2.0
}
