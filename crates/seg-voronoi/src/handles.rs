//! Typed handles for walking a diagram.

use std::fmt;
use std::hash::{Hash, Hasher};

use seg_predicates::number::{Approx, Field, Vector};
use seg_predicates::{Point, Segment};

use crate::Feature;
use crate::arc::NO_VERTEX;
use crate::assemble::Mesh;
use crate::course::Course;
use crate::lists::cycle;
use crate::network::{Node, Side};
use crate::number::{Vec2, components};

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'a> {
            pub(crate) mesh: &'a Mesh,
            pub(crate) index: u32,
        }

        impl<'a> $name<'a> {
            pub(crate) fn new(mesh: &'a Mesh, index: u32) -> Self {
                Self { mesh, index }
            }

            /// Its number among its kind. The numbers run from zero without gaps.
            pub fn index(self) -> usize {
                self.index as usize
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.index == other.index && std::ptr::eq(self.mesh, other.mesh)
            }
        }

        impl Eq for $name<'_> {}

        impl Hash for $name<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.index.hash(state);
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.index).finish()
            }
        }
    };
}

handle! {
    /// A point of a [`Voronoi`](crate::Voronoi) diagram where edges end.
    Vertex
}

handle! {
    /// An edge of a [`Voronoi`](crate::Voronoi) diagram with a direction, and the face on its left.
    HalfEdge
}

handle! {
    /// A connected part of the plane where the same sites are nearest.
    ///
    /// ```
    /// use seg_voronoi::{Curve, Point, Site, Voronoi};
    ///
    /// let at = |x, y| Point::new(x, y).unwrap();
    /// let sites = [at(0.0, 2.0).into(), Site::polyline([at(-4.0, 0.0), at(4.0, 0.0)])];
    /// let diagram = Voronoi::new(&sites)?;
    /// let around_point = diagram.faces().next().unwrap();
    /// let bends = around_point.edges().filter(|edge| matches!(edge.curve(), Curve::Parabola { .. }));
    /// assert_eq!((around_point.edges().count(), bends.count()), (3, 1));
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    Face
}

/// The curve that an edge is part of, rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    /// A straight line.
    Line {
        /// A point of the line.
        through: [f64; 2],
        /// The way the half-edge runs, of length one.
        direction: [f64; 2],
    },
    /// The points as far from a focus as from a line. Such an edge has both its ends.
    Parabola {
        /// The focus.
        focus: Point,
        /// A segment of the input on that line, with the focus on its left.
        directrix: Segment,
    },
}

impl<'a> Vertex<'a> {
    /// Where it is, to about 12 digits of its distance from its sites. Nearly collinear sites put a
    /// vertex very far away, possibly beyond the range of `f64`.
    pub fn position(self) -> [f64; 2] {
        self.mesh.vertex_position(&self.mesh.vertices[self.index()]).into()
    }

    /// Its distance from the sites that change places there.
    pub fn radius(self) -> f64 {
        self.mesh.vertex_radius(&self.mesh.vertices[self.index()])
    }

    /// The half-edges that start here, clockwise.
    pub fn leaving(self) -> impl Iterator<Item = HalfEdge<'a>> + use<'a> {
        let first = HalfEdge::new(self.mesh, self.mesh.first_leaving[self.index()]);
        std::iter::successors(Some(first), move |half| {
            Some(half.twin().next()).filter(|&next| next != first)
        })
    }
}

impl<'a> HalfEdge<'a> {
    /// The half-edge that runs along the same edge the other way.
    pub fn twin(self) -> Self {
        Self::new(self.mesh, self.index ^ 1)
    }

    /// The next half-edge around the face. After a half-edge without an end, it is the half-edge that comes back
    /// from infinity.
    pub fn next(self) -> Self {
        Self::new(self.mesh, self.mesh.next[self.index()])
    }

    /// This half-edge and those that follow it, once around.
    pub fn boundary(self) -> impl Iterator<Item = Self> + use<'a> {
        cycle(&self.mesh.next, self.index).map(move |index| Self::new(self.mesh, index))
    }

    /// The face on its left.
    pub fn face(self) -> Face<'a> {
        Face::new(self.mesh, self.mesh.face_of[self.index()])
    }

    /// Where it starts, unless it comes from infinitely far.
    pub fn start(self) -> Option<Vertex<'a>> {
        let [start, _] = self.mesh.arc(self.index).ends;
        (start != NO_VERTEX).then(|| Vertex::new(self.mesh, start))
    }

    /// Where it ends, unless it runs on for ever.
    pub fn end(self) -> Option<Vertex<'a>> {
        self.twin().start()
    }

    /// The feature on its left and the feature on its right, which are equally near all along it.
    pub fn features(self) -> [Feature<'a>; 2] {
        // An arc names the node between two sides in line, although that node has no face.
        let of_arc = self.mesh.arc(self.index).features.map(|name| Feature::new(self.mesh, name));
        [
            self.face().feature().unwrap_or(of_arc[0]),
            self.twin().face().feature().unwrap_or(of_arc[1]),
        ]
    }

    /// Whether it runs along a segment of the sites, between that segment's two sides. Its radius is zero.
    pub fn is_on_site(self) -> bool {
        matches!(self.course(), Course::Along(_))
    }

    /// Whether it runs at right angles to a segment from one of the segment's ends. Both its features have that end for
    /// their nearest point, so such an edge is no part of a medial axis.
    pub fn is_normal(self) -> bool {
        matches!(self.course(), Course::Normal { .. })
    }

    /// Whether the faces on both its sides are [inside](Face::is_inside) a polygon.
    pub fn is_inside(self) -> bool {
        self.face().is_inside() && self.twin().face().is_inside()
    }

    /// The curve that it is part of.
    pub fn curve(self) -> Curve {
        match self.course() {
            Course::Parabola { focus, directrix, .. } => self.parabola(focus, directrix),
            straight => self.line(straight),
        }
    }

    fn parabola(self, focus: Node, directrix: Side) -> Curve {
        let network = &self.mesh.network;
        let focus = self.mesh.node_position(focus);
        let [start, end] = network.carrier(directrix).ends().map(|end| {
            let place = self.mesh.position(end, [0.0; 2]);
            Point::clamped(place.x, place.y)
        });
        Curve::Parabola { focus, directrix: Segment::new(start, end) }
    }

    fn line(self, course: Course) -> Curve {
        let network = &self.mesh.network;
        let anchor = course.anchor(network);
        // A point of the line that is near the sites has the most correct digits.
        let through = if course.base::<Approx>(network, anchor).is_some() {
            let base = rounded!(T => {
                components(course.base::<T>(network, anchor).unwrap_or_else(Vector::zero))
            });
            self.mesh.position(anchor, base)
        } else {
            let ends = [self.start(), self.end()].into_iter().flatten();
            let nearest_end = ends.min_by(|a, b| a.radius().total_cmp(&b.radius()));
            nearest_end.map_or(Vec2::zeros(), |end| end.position().into())
        };
        let [left_x, left_y] = rounded!(T => {
            let left = course.leftward(network, Vector::<T>::zero);
            let length = left.norm_squared().sqrt();
            [left.x / length.to_owned(), left.y / length]
        });
        // Subtracting from zero, unlike negating, never gives −0.
        Curve::Line { through: through.into(), direction: [left_y, 0.0 - left_x] }
    }

    pub(crate) fn course(self) -> Course {
        self.mesh.arc(self.index).course(&self.mesh.network)
    }
}

impl<'a> Face<'a> {
    /// Its k nearest sites, in the order of their positions.
    pub fn sites(self) -> impl ExactSizeIterator<Item = usize> + use<'a> {
        self.mesh.label(self.index)[..self.mesh.order.sorted].iter().map(|&site| site as usize)
    }

    /// The next nearest site, in a diagram that is [cut](crate::Voronoi::cut_by_next_site) by it.
    pub fn next_site(self) -> Option<usize> {
        self.mesh.label(self.index).get(self.mesh.order.sorted).map(|&site| site as usize)
    }

    /// The nearest feature, in a diagram that is [cut](crate::Voronoi::cut_by_feature) by it.
    pub fn feature(self) -> Option<Feature<'a>> {
        self.mesh.cells.get(self.index()).map(|cell| Feature::new(self.mesh, cell.feature))
    }

    /// Whether it is a face of a [diagram of features](crate::Voronoi::cut_by_feature) that lies inside a polygon. Its
    /// [site](Self::sites) is then the one with that polygon, or the first of them where polygons overlap.
    pub fn is_inside(self) -> bool {
        self.mesh.cells.get(self.index()).is_some_and(|cell| cell.is_inside)
    }

    /// A half-edge of each boundary: the outer boundary first, and then the holes. A face that lies
    /// around everything has only holes.
    pub fn boundaries(self) -> impl ExactSizeIterator<Item = HalfEdge<'a>> + use<'a> {
        self.mesh
            .boundaries
            .get(self.index)
            .iter()
            .map(move |&index| HalfEdge::new(self.mesh, index))
    }

    /// The half-edges of all its boundaries.
    pub fn edges(self) -> impl Iterator<Item = HalfEdge<'a>> + use<'a> {
        self.boundaries().flat_map(HalfEdge::boundary)
    }

    /// Whether it is of finite size.
    pub fn is_bounded(self) -> bool {
        self.index != self.mesh.east && self.edges().all(|half| half.start().is_some())
    }
}
