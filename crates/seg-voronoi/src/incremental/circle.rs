//! The empty circle of a finite triangle of the dual: an exact recipe for it, and a cache of its rounded values.
//!
//! The circle touches the triangle's three features, each a node or a side of an edge. Its centre involves square
//! roots, so it is kept as a recipe, a [`Centre`], that can be worked out in any kind of number. The recipe has three
//! parts:
//!
//! 1. The *frame* is one of the features. The circles that touch it form a family with two parameters: where they
//!    touch, and how large they are.
//! 2. The *cut* says where the circle touches the frame's feature.
//! 3. The *level* is another of the features. The circle grows until it reaches that feature.
//!
//! ```text
//!         left  . - .  right                      . - .  level
//!             o       o                         :       o
//!             :   c   :                         :   c   :
//!              ` . . ´                           ` .|. ´
//!        =========+=========> frame                 o===========> frame
//!
//!     In general, the cut is where the      If the circle also touches an end of the
//!     other two are reached at once.        side, the cut is the normal at that end.
//! ```
//!
//! Many edges may be tested against one circle. So [`Circles`] keeps each centre and radius in floating point, with an
//! error bound. Only a test that the bound leaves open goes back to the recipe.

use rayon::prelude::*;
use seg_predicates::number::{Approx, Field, Ring, Vector};
use seg_predicates::{Point, error_bound};

use super::triangulation::Triangulation;
use super::window::Window;
use crate::arc::Centre;
use crate::frame::{Cut, Frame};
use crate::network::{Feature, Kind, Network, Node};
use crate::number::Number;

/// The recipe for the centre of the circle that touches three features in counter-clockwise order.
#[inline]
pub(super) fn centre(network: &Network, [a, b, c]: [Feature; 3]) -> Centre {
    // This recipe is for three nodes. If there is a side, that becomes the frame.
    let mut general = Centre { frame: Frame::new(a, 0), cut: Cut::Meet(c, b), level: b };
    // Seen from one feature towards the centre, the next feature is on the right and the previous on the left.
    for [feature, right, left] in [[a, b, c], [b, c, a], [c, a, b]] {
        let Kind::Side(side) = feature.kind() else { continue };
        let frame = Frame::new(side, 0);
        let [start, end] = network.ends(side);
        let (touched_end, level) = if left == start.into() {
            (start, right)
        } else if right == end.into() {
            (end, left)
        } else {
            // Either of the other two would do as the level. The formula for a side is the simpler: it is linear.
            let level = if matches!(right.kind(), Kind::Node(_)) { left } else { right };
            general = Centre { frame, cut: Cut::Meet(left, right), level };
            continue;
        };
        // An empty circle that touches both a side and its end touches the side at that end.
        return match level.kind() {
            // Two sides leave room at their common end only for a circle of radius zero.
            Kind::Side(other) if network.ends(other).contains(&touched_end) => {
                Centre::at(touched_end)
            }
            _ => Centre { frame, cut: Cut::Normal(side, touched_end), level },
        };
    }
    general
}

/// A circle in one kind of number.
pub(super) struct Circle<T> {
    /// The vector to the centre from the origin that was asked for.
    pub(super) centre: Vector<T>,
    pub(super) squared_radius: T,
}

/// A circle in floating point, in 32 bytes.
#[derive(Clone, Copy)]
pub(super) struct RoundedCircle {
    /// The vector from the anchor to the centre. Unlike the centre itself, it keeps its digits far from the origin.
    offset: [f64; 2],
    radius: f64,
    /// A bound on the error of each of those three numbers. It is negative if the circle has not been computed.
    error: f32,
    /// A node whose [anchor](Network::anchor), a vertex of the input, is on or near the circle.
    anchor: Node,
}

impl RoundedCircle {
    pub(super) const NOT_COMPUTED: Self =
        Self { offset: [0.0; 2], radius: 0.0, error: -1.0, anchor: Node::at(0) };

    #[inline]
    fn new(network: &Network, features: [Feature; 3]) -> Self {
        let centre = centre(network, features);
        let anchor = centre.anchor_node(network);
        let [offset, to_centre] = centre.circle::<Approx>(network, network.anchor(anchor));
        let radius = to_centre.norm_squared().sqrt();

        // The filter bounds the error of each of the three numbers, so the sum of those bounds serves for all. The two
        // additions lose at most 2⁻⁵² of the sum. The cast loses at most half a step of `f32`, and the step up leaves
        // the other half over, which is at least 2⁻²⁵ of the sum. After an overflow the sum may be NaN. That becomes an
        // infinite bound, which leaves every sign open.
        let sum = offset.x.error() + offset.y.error() + radius.error();
        let error = error_bound!(
            "cached circle",
            if sum.is_nan() { f32::INFINITY } else { (sum as f32).next_up() }
        );
        Self { offset: [offset.x.value(), offset.y.value()], radius: radius.value(), error, anchor }
    }

    #[inline]
    fn is_missing(&self) -> bool {
        self.error < 0.0
    }
}

/// The cache of rounded circles, for all the triangles or for those of one district.
pub(super) struct Circles<'a> {
    pub(super) network: &'a Network,
    cache: Window<'a, RoundedCircle>,
}

impl<'a> Circles<'a> {
    /// `cache` has an entry for each triangle.
    pub(super) fn new(network: &'a Network, cache: &'a mut [RoundedCircle]) -> Self {
        Self { network, cache: Window::new(cache) }
    }

    /// A second handle on the cache, which can be split into districts while this handle is kept for later.
    pub(super) fn reborrow(&mut self) -> Circles<'_> {
        Circles { network: self.network, cache: self.cache.reborrow() }
    }

    /// Removes the circles of the triangles before `end` from this handle, and gives a handle on them.
    pub(super) fn split_off_front(&mut self, end: u32) -> Self {
        Self { network: self.network, cache: self.cache.split_off_front(end) }
    }

    /// Drops the cached circles at some positions, where new triangles have replaced the old.
    #[inline]
    pub(super) fn forget(&mut self, triangles: &[u32]) {
        for &triangle in triangles {
            self.cache[triangle] = RoundedCircle::NOT_COMPUTED;
        }
    }

    /// Computes the circle of a finite triangle, unless it is in the cache already.
    #[inline]
    pub(super) fn prepare(&mut self, dual: &Triangulation<'_>, triangle: u32) {
        let circle = &mut self.cache[triangle];
        if circle.is_missing() {
            *circle = RoundedCircle::new(self.network, dual.features(triangle));
        }
    }

    /// Computes the missing circles of all the wanted finite triangles, in parallel. The handle must not be split.
    pub(super) fn prepare_all(
        &mut self,
        dual: &Triangulation<'_>,
        is_wanted: impl Fn(u32) -> bool + Sync,
    ) {
        self.cache.slice.par_iter_mut().enumerate().for_each(|(triangle, circle)| {
            let triangle = triangle as u32;
            if circle.is_missing() && is_wanted(triangle) && !dual.is_infinite(triangle) {
                *circle = RoundedCircle::new(self.network, dual.features(triangle));
            }
        });
    }

    /// A vertex of the input on or near the [prepared](Self::prepare) circle of a triangle.
    #[inline]
    pub(super) fn anchor(&self, triangle: u32) -> Point {
        self.network.anchor(self.cache[triangle].anchor)
    }

    /// The [prepared](Self::prepare) circle of a triangle, seen from `origin`, in numbers that carry their error
    /// bounds.
    #[inline]
    pub(super) fn cached(&self, triangle: u32, origin: Point) -> Circle<Approx> {
        let RoundedCircle { offset, radius, error, .. } = self.cache[triangle];
        debug_assert!(error >= 0.0, "the circle was prepared");
        let [x, y, radius] =
            [offset[0], offset[1], radius].map(|rounded| Approx::new(rounded, error.into()));
        Circle {
            centre: Vector::between(origin, self.anchor(triangle)) + Vector { x, y },
            squared_radius: radius.squared(),
        }
    }

    /// The circle of a finite triangle, seen from `origin`, worked out from its recipe in any kind of number.
    #[cold]
    pub(super) fn recomputed<T: Number>(
        &self,
        dual: &Triangulation<'_>,
        triangle: u32,
        origin: Point,
    ) -> Circle<T> {
        let [centre, to_centre] =
            centre(self.network, dual.features(triangle)).circle(self.network, origin);
        Circle { centre, squared_radius: to_centre.norm_squared() }
    }
}

#[cfg(test)]
mod tests {
    use seg_predicates::Site;
    use seg_predicates::error_bound::assert_needed;
    use seg_predicates::number::Constructible;

    use super::*;
    use crate::near_ties::{Sampler, agrees, network_of};

    /// The centre of a flat triangle is ill-conditioned. It is compared with the `f64` next to its true place.
    #[test]
    fn a_cached_circle_needs_its_error_bound() {
        assert_needed("cached circle", 200, |seed| {
            let mut sampler = Sampler::new(seed);
            let corners = [0.0, 1.0, 2.0].map(|x| sampler.point_near([x, 0.7 * x], 1e-4));
            let network = network_of(&corners.map(Site::from));
            let features = [0, 1, 2].map(|position| Node::at(position).into());
            let mut cache = [RoundedCircle::new(&network, features)];

            let cached = Circles::new(&network, &mut cache).cached(0, corners[0]).centre.x;
            let exact = centre(&network, features).place::<Constructible>(&network, corners[0]).x;
            let near_tie = exact.to_f64();
            agrees(
                (cached - Approx::from_f64(near_tie)).sign(),
                exact - Constructible::from_f64(near_tie),
            )
        });
    }
}
