//! The connectivity of the Voronoi diagram's dual. Nothing here sees a coordinate.
//!
//! The dual is a triangulation of the sphere. It has a corner for each node, for each edge of the network, and for
//! infinity. A triangle is named by its position in an array, and has three *halves* (half-edges), which run
//! counter-clockwise. The *twin* of a half joins the same corners the other way, in the neighbouring triangle.
//!
//! ```text
//!                   apex
//!                  /    ^
//!       previous  /      \  next
//!                v  half  \
//!            start -------> end
//!                  <-------
//!                    twin
//! ```
//!
//! It differs from a triangulation of points in two ways:
//!
//! - Two cells can share several borders, so two corners can be joined more than once. That is why neighbours are
//!   stored as twins, and never looked up by their corners.
//! - A triangle names an edge of the network by the side that its circle touches. The border between an edge and its
//!   end runs from one side of the edge to the other, so there a half and its twin name different sides.

use std::ops::Range;

use rayon::prelude::*;

use super::window::Window;
use crate::network::{Feature, Network, Node};

/// A half-edge: the way from one corner of a triangle to the next, counter-clockwise.
///
/// The lowest two bits are the corner that it starts at, and the others are the triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Half(u32);

/// The corner after each corner, and the corner before. Nothing could predict a branch on the corner. The fourth entry
/// only spares a bounds check.
const NEXT_CORNER: [u8; 4] = [1, 2, 0, 0];
const PREVIOUS_CORNER: [u8; 4] = [2, 0, 1, 0];

impl Half {
    /// The half that starts at corner 0, 1 or 2 of a triangle.
    #[inline]
    pub(super) fn new(triangle: u32, corner: u32) -> Self {
        Self(triangle << 2 | corner)
    }

    #[inline]
    pub(super) fn all_of(triangle: u32) -> [Self; 3] {
        [0, 1, 2].map(|corner| Self::new(triangle, corner))
    }

    #[inline]
    pub(super) fn triangle(self) -> u32 {
        self.0 >> 2
    }

    #[inline]
    fn corner(self) -> usize {
        self.0 as usize % 4
    }

    #[inline]
    pub(super) fn next(self) -> Self {
        Self::new(self.triangle(), NEXT_CORNER[self.corner()].into())
    }

    #[inline]
    pub(super) fn previous(self) -> Self {
        Self::new(self.triangle(), PREVIOUS_CORNER[self.corner()].into())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    /// The corners, counter-clockwise.
    pub(super) features: [Feature; 3],
    /// For each corner, the twin of the half that starts there.
    pub(super) twins: [Half; 3],
}

/// A half, which stands for a border of the diagram, with all that its own triangle says about it.
#[derive(Clone, Copy)]
pub(super) struct Border {
    pub(super) half: Half,
    pub(super) twin: Half,
    /// The start and the end of the half.
    pub(super) ends: [Feature; 2],
}

/// What stands in a place that is kept free for a later triangle.
const FREE: Triangle = Triangle { features: [Feature::INFINITY; 3], twins: [Half(0); 3] };

/// Owns the arrays of a triangulation, which is read and changed through [`whole`](Self::whole).
pub(super) struct Store {
    triangles: Vec<Triangle>,
    /// For each node that has been inserted, a half that starts there.
    leaving: Vec<Half>,
    /// The nodes before this position are vertices of the input, and the others are crossings.
    point_count: u32,
}

/// A borrowed triangulation, or the part of it that belongs to one [district](super::layout).
pub(super) struct Triangulation<'a> {
    triangles: Window<'a, Triangle>,
    /// A half that starts at each node. A district has one range of the points, and another of the crossings.
    leaving_points: Window<'a, Half>,
    leaving_crossings: Window<'a, Half>,
}

/// The positions just after the last triangle, point, crossing and edge of a district.
#[derive(Clone, Copy)]
pub(super) struct DistrictEnd {
    pub(super) triangle: u32,
    pub(super) point: u32,
    pub(super) crossing: u32,
    pub(super) edge: u32,
}

impl Store {
    /// The triangulation of at least two nodes that are given in order along a line, with room for `capacity` nodes.
    ///
    /// Each two neighbours a and b have a triangle with infinity on the left, and another on the right. The numbers in
    /// the sketch are the corners at which the halves start:
    ///
    /// ```text
    ///          ∞           ∞
    ///        2 |   left    | 1
    ///          |     0     |
    ///     -----a-----------b----->
    ///          |     0     |
    ///        1 |   right   | 2
    ///          ∞           ∞
    /// ```
    pub(super) fn of_line(network: &Network, line: &[Node], capacity: usize) -> Self {
        let mut triangles = Vec::with_capacity(2 * capacity);
        let mut leaving = vec![Half(0); network.node_count()];
        let last_step = line.len() as u32 - 2;
        for (step, pair) in (0..).zip(line.windows(2)) {
            let [a, b] = [pair[0], pair[1]].map(Feature::from);
            let (left, right) = (2 * step, 2 * step + 1);
            // A half to or from infinity has its twin in the next triangle on the same side of the line. At an end of
            // the line there is no next triangle, and the two sides meet.
            let (behind_left, behind_right) = if step == 0 {
                (Half::new(right, 1), Half::new(left, 2))
            } else {
                (Half::new(left - 2, 1), Half::new(right - 2, 2))
            };
            let (ahead_left, ahead_right) = if step == last_step {
                (Half::new(right, 2), Half::new(left, 1))
            } else {
                (Half::new(left + 2, 2), Half::new(right + 2, 1))
            };
            triangles.extend([
                Triangle {
                    features: [a, b, Feature::INFINITY],
                    twins: [Half::new(right, 0), ahead_left, behind_left],
                },
                Triangle {
                    features: [b, a, Feature::INFINITY],
                    twins: [Half::new(left, 0), behind_right, ahead_right],
                },
            ]);
            leaving[pair[0].position() as usize] = Half::new(left, 0);
            leaving[pair[1].position() as usize] = Half::new(right, 0);
        }
        // By Euler's formula, n nodes and infinity make 2n − 2 triangles.
        triangles.resize(2 * capacity - 2, FREE);
        Self { triangles, leaving, point_count: network.point_count() as u32 }
    }

    /// Borrows the whole triangulation.
    pub(super) fn whole(&mut self) -> Triangulation<'_> {
        let mut leaving_crossings = Window::new(&mut self.leaving);
        let leaving_points = leaving_crossings.split_off_front(self.point_count);
        Triangulation {
            triangles: Window::new(&mut self.triangles),
            leaving_points,
            leaving_crossings,
        }
    }

    /// Gives up the triangulation, and collects what `convert` makes of each triangle's position and corners.
    pub(super) fn filter_map_triangles<T>(
        self,
        convert: impl Fn(u32, [Feature; 3]) -> Option<T>,
    ) -> Vec<T> {
        drop(self.leaving);
        let triangles = self.triangles.into_iter().enumerate();
        triangles
            .filter_map(|(position, triangle)| convert(position as u32, triangle.features))
            .collect()
    }

    /// Moves triangle i to position `new_places[i]` in an array of `place_count`. The other places are kept free.
    pub(super) fn move_triangles(&mut self, new_places: &[u32], place_count: usize) {
        const NO_TRIANGLE: u32 = u32::MAX;
        let mut old_places = vec![NO_TRIANGLE; place_count];
        for (old_place, &new_place) in (0..).zip(new_places) {
            old_places[new_place as usize] = old_place;
        }
        let moved_half =
            |half: Half| Half::new(new_places[half.triangle() as usize], half.corner() as u32);
        let moved_triangle = |&old_place: &u32| match self.triangles.get(old_place as usize) {
            Some(&Triangle { features, twins }) => {
                Triangle { features, twins: twins.map(moved_half) }
            }
            None => FREE,
        };
        self.triangles = old_places.par_iter().map(moved_triangle).collect();
        self.leaving.par_iter_mut().for_each(|half| *half = moved_half(*half));
    }
}

impl<'a> Triangulation<'a> {
    /// A second handle on the triangulation, which can be split into districts while this handle is kept for later.
    pub(super) fn reborrow(&mut self) -> Triangulation<'_> {
        Triangulation {
            triangles: self.triangles.reborrow(),
            leaving_points: self.leaving_points.reborrow(),
            leaving_crossings: self.leaving_crossings.reborrow(),
        }
    }

    /// Removes the first district from this handle, and gives a handle on that district.
    pub(super) fn split_off_front(&mut self, end: DistrictEnd) -> Self {
        Self {
            triangles: self.triangles.split_off_front(end.triangle),
            leaving_points: self.leaving_points.split_off_front(end.point),
            leaving_crossings: self.leaving_crossings.split_off_front(end.crossing),
        }
    }

    /// Brings the triangles at some places into the cache.
    pub(super) fn load(&self, places: Range<u32>) {
        self.triangles.load(places, |triangle| triangle.twins[0].0);
    }

    /// The number of places for triangles, free places included.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.triangles.slice.len()
    }

    /// Whether this district holds all that must change if a half is on the rim of a cavity: the triangle beyond the
    /// half, and the entry of the node that the half starts at.
    #[inline]
    pub(super) fn can_relink(&self, border: Border) -> bool {
        let has_start = border.ends[0].as_node().is_none_or(|node| {
            self.leaving_points.has(node.position()) || self.leaving_crossings.has(node.position())
        });
        has_start && self.triangles.has(border.twin.triangle())
    }

    /// The corners of a triangle, counter-clockwise.
    #[inline]
    pub(super) fn features(&self, triangle: u32) -> [Feature; 3] {
        self.triangles[triangle].features
    }

    #[inline]
    pub(super) fn has_corner(&self, triangle: u32, feature: Feature) -> bool {
        // Three comparisons cost less than a branch that is hard to predict.
        let [a, b, c] = self.features(triangle);
        (a == feature) | (b == feature) | (c == feature)
    }

    /// Whether a triangle has infinity for a corner.
    #[inline]
    pub(super) fn is_infinite(&self, triangle: u32) -> bool {
        self.has_corner(triangle, Feature::INFINITY)
    }

    #[inline]
    pub(super) fn start(&self, half: Half) -> Feature {
        self.triangles[half.triangle()].features[half.corner()]
    }

    /// The start and the end of a half.
    #[inline]
    pub(super) fn ends(&self, half: Half) -> [Feature; 2] {
        self.border(half).ends
    }

    #[inline]
    pub(super) fn border(&self, half: Half) -> Border {
        let Triangle { features, twins } = &self.triangles[half.triangle()];
        let corner = half.corner();
        let ends = [features[corner], features[usize::from(NEXT_CORNER[corner])]];
        Border { half, twin: twins[corner], ends }
    }

    /// The corner of a half's triangle that is opposite the half.
    #[inline]
    pub(super) fn apex(&self, half: Half) -> Feature {
        self.start(half.previous())
    }

    #[inline]
    pub(super) fn twin(&self, half: Half) -> Half {
        self.triangles[half.triangle()].twins[half.corner()]
    }

    /// The halves that start at a node, counter-clockwise. They stop early at a triangle outside the district.
    #[inline]
    pub(super) fn around(&self, node: Node) -> impl Iterator<Item = Half> {
        let first = self.leaving(node).filter(|half| self.triangles.has(half.triangle()));
        std::iter::successors(first, move |half| {
            let next = self.twin(half.previous());
            if Some(next) != first && self.triangles.has(next.triangle()) {
                Some(next)
            } else {
                None
            }
        })
    }

    /// A half that starts at a node, unless the node is outside the district.
    #[inline]
    fn leaving(&self, node: Node) -> Option<Half> {
        if self.leaving_points.has(node.position()) {
            Some(self.leaving_points[node.position()])
        } else if self.leaving_crossings.has(node.position()) {
            Some(self.leaving_crossings[node.position()])
        } else {
            None
        }
    }

    /// Sets the twin of one half. The link back is left to the caller.
    #[inline]
    pub(super) fn set_twin(&mut self, half: Half, twin: Half) {
        self.triangles[half.triangle()].twins[half.corner()] = twin;
    }

    /// Writes a triangle to a place. The links back from its neighbours are left to the caller.
    #[inline]
    pub(super) fn set_triangle(&mut self, place: u32, triangle: Triangle) {
        self.triangles[place] = triangle;
    }

    /// Notes that a half starts at a feature. Only nodes keep such a note, for [`around`](Self::around).
    #[inline]
    pub(super) fn set_leaving(&mut self, feature: Feature, half: Half) {
        if let Some(node) = feature.as_node() {
            let is_point = self.leaving_points.has(node.position());
            let leaving =
                if is_point { &mut self.leaving_points } else { &mut self.leaving_crossings };
            leaving[node.position()] = half;
        }
    }
}
