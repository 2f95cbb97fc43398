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
//! Two circles can touch the same three features, and they touch them in opposite orders. The cut tells them apart. As
//! the place of touching moves to the right, the circle must grow further to reach the feature on its left, and less
//! far to reach that on its right. So the cut is where the first of those radii *rises* through the second, which is
//! what `Cut::Meet(left, right)` means. [`frame`](crate::frame) has the formulas.
//!
//! Many edges may be tested against one circle. So [`Circles`] keeps each circle in [floating point](super::rounded),
//! with an error bound. Only a test that the bound leaves open goes back to the recipe.

use std::ops::Range;

use rayon::prelude::*;
use seg_predicates::Point;
use seg_predicates::number::Vector;

use super::contact::Contact;
use super::rounded::RoundedCircle;
use super::triangulation::Triangulation;
use super::window::Window;
use crate::arc::Centre;
use crate::frame::{Cut, Frame};
use crate::network::{Feature, Network};
use crate::number::Number;

/// The recipe for the centre of the circle that touches three features in counter-clockwise order.
#[inline]
pub(super) fn centre(network: &Network, features @ [a, b, c]: [Feature; 3]) -> Centre {
    match Contact::of(network, features) {
        Contact::Corner(node) => return Centre::at(node),
        Contact::AtEnd { side, end, third } => {
            return Centre {
                frame: Frame::new(side, 0),
                cut: Cut::Normal(side, end),
                level: third,
            };
        }
        Contact::Apart => {}
    }
    // Seen from one feature towards the centre, the next feature is on the right and the previous on the left. If there
    // is a side, that is the frame.
    for [feature, right, left] in [[c, a, b], [b, c, a], [a, b, c]] {
        if feature.as_node().is_none() {
            // Either of the other two would do as the level. The formula for a side is the simpler: it is linear.
            let level = if right.as_node().is_some() { left } else { right };
            return Centre { frame: Frame::new(feature, 0), cut: Cut::Meet(left, right), level };
        }
    }
    Centre { frame: Frame::new(a, 0), cut: Cut::Meet(c, b), level: b }
}

/// A circle in one kind of number.
pub(super) struct Circle<T> {
    /// The vector to the centre from the origin that was asked for.
    pub(super) centre: Vector<T>,
    pub(super) squared_radius: T,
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

    /// Brings the entries for the triangles at some places into the processor's cache.
    pub(super) fn load(&self, places: Range<u32>) {
        self.cache.load(places, |circle| circle.origin.position());
    }

    /// Drops the cached circles at some positions, where new triangles have replaced the old.
    #[inline]
    pub(super) fn forget(&mut self, triangles: &[u32]) {
        for &triangle in triangles {
            self.cache[triangle] = RoundedCircle::NOT_COMPUTED;
        }
    }

    /// Computes the circle of a finite triangle, unless it is in the cache already.
    #[inline(always)]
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

    /// The [prepared](Self::prepare) circle of a triangle.
    #[inline]
    pub(super) fn cached(&self, triangle: u32) -> &RoundedCircle {
        &self.cache[triangle]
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
