//! The circle of a finite triangle: how it is constructed, and a store of its rounded values.

use rayon::prelude::*;
use seg_predicates::Point;
use seg_predicates::number::{Approx, Field, Ring, Vector};

use super::triangulation::Triangulation;
use super::window::Window;
use crate::arc::Centre;
use crate::frame::{Cut, Frame};
use crate::network::{Feature, Kind, Network, Node};
use crate::number::Number;

/// The centre of the circle that touches three features, counter-clockwise.
#[inline]
pub(super) fn centre(network: &Network, [a, b, c]: [Feature; 3]) -> Centre {
    let mut general = Centre { frame: Frame::new(a, 0), cut: Cut::Meet(c, b), level: b };
    for [own, right, left] in [[a, b, c], [b, c, a], [c, a, b]] {
        let Kind::Side(side) = own.kind() else { continue };
        let (frame, [start, end]) = (Frame::new(side, 0), network.ends(side));
        // An end of the side can only be touched along with it, on the normal there.
        let (node, level) = if left == start.into() {
            (start, right)
        } else if right == end.into() {
            (end, left)
        } else {
            let level = if matches!(right.kind(), Kind::Node(_)) { left } else { right };
            general = Centre { frame, cut: Cut::Meet(left, right), level };
            continue;
        };
        return match level.kind() {
            Kind::Side(other) if network.ends(other).contains(&node) => Centre::at(node),
            _ => Centre { frame, cut: Cut::Normal(side, node), level },
        };
    }
    general
}

/// A centre from a vertex of the input nearby, which keeps its digits at map coordinates, and a radius.
#[derive(Clone, Copy)]
pub(super) struct Rounded {
    offset: [f64; 2],
    radius: f64,
    /// Of each of those. It is negative until they are computed.
    error: f32,
    anchor: Node,
}

pub(super) const UNKNOWN: Rounded =
    Rounded { offset: [0.0; 2], radius: 0.0, error: -1.0, anchor: Node::at(0) };

impl Rounded {
    #[inline]
    fn new(network: &Network, features: [Feature; 3]) -> Self {
        let centre = centre(network, features);
        let anchor = centre.anchor_node(network);
        let [place, radius] = centre.circle::<Approx>(network, network.anchor(anchor));
        let radius = radius.norm_squared().sqrt();
        let error = place.x.error() + place.y.error() + radius.error();
        // The step up outweighs the rounding of the sum. An error that is NaN leaves every sign open.
        let error = if error.is_nan() { f32::INFINITY } else { (error as f32).next_up() };
        Self { offset: [place.x.value(), place.y.value()], radius: radius.value(), error, anchor }
    }
}

pub(super) struct Circles<'a> {
    pub(super) network: &'a Network,
    rounded: Window<'a, Rounded>,
}

impl<'a> Circles<'a> {
    /// With a place for each triangle.
    pub(super) fn new(network: &'a Network, rounded: &'a mut [Rounded]) -> Self {
        Self { network, rounded: Window::new(rounded) }
    }

    /// The same for a shorter time.
    pub(super) fn borrow(&mut self) -> Circles<'_> {
        Circles { network: self.network, rounded: self.rounded.borrow() }
    }

    /// Takes away those before a triangle's.
    pub(super) fn split_off(&mut self, end: u32) -> Self {
        Self { network: self.network, rounded: self.rounded.split_off(end) }
    }

    /// Takes note that some triangles are new.
    #[inline]
    pub(super) fn forget(&mut self, triangles: &[u32]) {
        triangles.iter().for_each(|&own| self.rounded[own] = UNKNOWN);
    }

    /// Computes a finite triangle's circle, which must be done before it is asked for.
    #[inline]
    pub(super) fn prepare(&mut self, dual: &Triangulation<'_>, triangle: u32) {
        let own = &mut self.rounded[triangle];
        if own.error < 0.0 {
            *own = Rounded::new(self.network, dual.features(triangle));
        }
    }

    /// The same for all the finite triangles of the whole that are wanted.
    pub(super) fn prepare_all(
        &mut self,
        dual: &Triangulation<'_>,
        is_wanted: impl Fn(u32) -> bool + Sync,
    ) {
        self.rounded.items.par_iter_mut().enumerate().for_each(|(triangle, own)| {
            let triangle = triangle as u32;
            if own.error < 0.0 && is_wanted(triangle) && !dual.is_infinite(triangle) {
                *own = Rounded::new(self.network, dual.features(triangle));
            }
        });
    }

    /// A vertex of the input at or near a triangle's circle.
    #[inline]
    pub(super) fn anchor(&self, triangle: u32) -> Point {
        self.network.anchor(self.rounded[triangle].anchor)
    }

    /// The centre from an origin, and the squared radius.
    #[inline]
    pub(super) fn rounded(&self, triangle: u32, origin: Point) -> (Vector<Approx>, Approx) {
        let Rounded { offset, radius, error, .. } = self.rounded[triangle];
        debug_assert!(error >= 0.0, "the circle was prepared");
        let [x, y, radius] =
            [offset[0], offset[1], radius].map(|own| Approx::new(own, error.into()));
        (Vector::between(origin, self.anchor(triangle)) + Vector { x, y }, radius.squared())
    }

    /// The same, computed in any kind of number.
    #[cold]
    pub(super) fn anew<T: Number>(
        &self,
        dual: &Triangulation<'_>,
        triangle: u32,
        origin: Point,
    ) -> (Vector<T>, T) {
        let [place, radius] =
            centre(self.network, dual.features(triangle)).circle(self.network, origin);
        (place, radius.norm_squared())
    }
}
