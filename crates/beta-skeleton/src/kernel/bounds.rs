//! Every error bound of the engine that is derived by hand. `docs/proofs.md` has the derivations, under
//! the names of these functions, and `engine/tests/bounds.rs` shows that none can be left out.

use super::Real;

/// u = 2⁻⁵³, the most relative error of one operation.
const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// 2⁻²³⁰. Nothing is proved about lengths below it, and so underflow cannot matter.
const LEAST_LENGTH: f64 = f64::from_bits((1023 - 230) << 52);

/// A bound, by the heading of its derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    Distance,
    Generator,
    Power,
    Product,
    Cross,
    Drift,
    Shadow,
    Horizon,
    Corridor,
}

#[cfg(test)]
thread_local! {
    /// The bound that a test has set to zero.
    pub(crate) static ZEROED: std::cell::Cell<Option<Bound>> = const { std::cell::Cell::new(None) };
}

impl Bound {
    #[cfg(not(test))]
    #[inline(always)]
    fn is<T: Real>(self, value: T) -> T {
        value
    }

    #[cfg(test)]
    #[inline(always)]
    fn is<T: Real>(self, value: T) -> T {
        if ZEROED.get() == Some(self) { value.like(0.0) } else { value }
    }
}

/// δ: the error in each component of the way between two points along segments, where no coordinate of
/// the segments' ends is larger than `size`. The other bounds are built on it.
#[inline(always)]
pub(crate) fn position<T: Real>(size: T) -> T {
    size * (16.0 * ROUNDOFF) + LEAST_LENGTH
}

/// The error of a distance from a vertex to a segment or a box.
#[inline(always)]
pub(crate) fn distance<T: Real>(size: T) -> T {
    Bound::Distance.is(position(size) * 4.0)
}

/// How far a generator can be from the point at its parameter, which is furthest for one at a foot.
#[inline(always)]
pub(crate) fn generator(size: f64) -> f64 {
    Bound::Generator.is(position(size) * 4.0)
}

/// The error of the least power of a segment or a box, if that is not far above zero. Positions are off
/// by `delta`, and no point of the neighbourhood is further from its centre than `reach`.
#[inline(always)]
pub(crate) fn power<T: Real>(delta: T, weight: f64, reach: T) -> T {
    Bound::Power.is(delta * (64.0 * weight) * (reach + delta))
}

/// The error of a dot product f·g, and of a cut that is made from such products. Each factor is given by
/// its largest component and its error.
#[inline(always)]
pub(crate) fn product<T: Real>([f, f_error]: [T; 2], [g, g_error]: [T; 2]) -> T {
    Bound::Product.is((f_error * g + g_error * (f + f_error)) * 6.0)
}

/// The error of a cross product of the ways between vertices, none with a coordinate above `size`.
#[inline(always)]
pub(crate) fn cross(size: f64) -> f64 {
    Bound::Cross.is(3.0 * size * position(size))
}

/// The error of a new vertex of a patch, given the extent of the side that it lies on.
#[inline(always)]
pub(crate) fn drift(extent: f64) -> f64 {
    Bound::Drift.is(ROUNDOFF * (1.0 + 5.0 * extent))
}

/// How far the sides of a shadow are moved in, for its own coordinates or for those of what it hides.
#[inline(always)]
pub(crate) fn shadow<T: Real>(size: T) -> T {
    Bound::Shadow.is(position(size) * 2.0)
}

/// How much is added to the slope of a shadow's side along a ray of the horizon.
#[inline(always)]
pub(crate) fn horizon() -> f64 {
    Bound::Horizon.is(64.0 * ROUNDOFF)
}

/// The error in how far a place is to the left of a line through two gates that are `gap` apart, for any line
/// within a patch's drift.
#[inline(always)]
pub(crate) fn corridor(size: f64, gap: f64, drift: f64) -> f64 {
    Bound::Corridor.is((4.0 * position(size) + 4.0 * drift * size) * (1.0 + 4.0 * size / gap))
}
