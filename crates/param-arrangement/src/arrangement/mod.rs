//! The arrangement of conics: the cells that they cut the unit square into.
//!
//! For β < 1 the paper builds the arrangement of the curves that limit the sets F. Each set is a union of its cells, so
//! one point tells whether a whole cell is free. This file has the cells as a caller sees them, and [`sweep`] builds
//! them.

mod cells;
mod events;
mod queries;
mod status;
mod sweep;

use std::ops::Index;
use std::sync::OnceLock;

use seg_predicates::number::{Approx, Ring};

use crate::algebra::Real;
use crate::branch::Branch;
use crate::{AlgebraicPoint, Conic};
pub use queries::Location;

/// The subdivision of the closed unit square by conics, into vertices, open edges and open faces.
/// Every conic has one sign throughout each cell.
///
/// The square's sides are edges too. An edge is vertical or the graph of a function of x, so there
/// is a vertex where a conic turns back. A conic that vanishes identically cuts nothing.
///
/// A plane sweep builds the arrangement. For m conics that pass through vertices k times in all, that takes O((m + k)
/// log m) steps.
///
/// ```
/// use param_arrangement::{Arrangement, Conic};
///
/// // x² − y² is a pair of lines, of which one is the square's diagonal.
/// let cut = Arrangement::new(&[Conic::new([0, 0, 0, 1, 0, -1])]);
/// assert_eq!((cut.vertices().len(), cut.edges().len(), cut.faces().len()), (4, 5, 2));
/// ```
#[derive(Clone, Debug)]
pub struct Arrangement {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    faces: Vec<Face>,
    /// The edges of each face, once they have been asked for.
    boundaries: OnceLock<Vec<Vec<EdgeId>>>,
}

impl Arrangement {
    /// The arrangement of these conics. Cells name a conic by its position here.
    ///
    /// # Panics
    /// If the conics hold two different square roots.
    pub fn new(conics: &[Conic]) -> Self {
        Self::new_while(conics, || true).expect("nothing cancels the sweep")
    }

    /// [`new`](Self::new) for work that can be cancelled. It asks before each stop of the sweep whether to go on, and
    /// gives `None` if not.
    ///
    /// # Panics
    /// If the conics hold two different square roots.
    pub fn new_while(conics: &[Conic], goes_on: impl FnMut() -> bool) -> Option<Self> {
        sweep::run(conics, goes_on)
    }

    /// The cells of dimension 0, ordered by x and then y.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// The cells of dimension 1.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The cells of dimension 2.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }
}

/// A vertex of an [`Arrangement`], which can be indexed with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(usize);

/// An edge of an [`Arrangement`], which can be indexed with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(usize);

/// A face of an [`Arrangement`], which can be indexed with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(usize);

impl VertexId {
    /// The position in [`Arrangement::vertices`].
    pub fn index(self) -> usize {
        self.0
    }
}

impl EdgeId {
    /// The position in [`Arrangement::edges`].
    pub fn index(self) -> usize {
        self.0
    }
}

impl FaceId {
    /// The position in [`Arrangement::faces`].
    pub fn index(self) -> usize {
        self.0
    }
}

impl Index<VertexId> for Arrangement {
    type Output = Vertex;

    fn index(&self, id: VertexId) -> &Vertex {
        &self.vertices[id.0]
    }
}

impl Index<EdgeId> for Arrangement {
    type Output = Edge;

    fn index(&self, id: EdgeId) -> &Edge {
        &self.edges[id.0]
    }
}

impl Index<FaceId> for Arrangement {
    type Output = Face;

    fn index(&self, id: FaceId) -> &Face {
        &self.faces[id.0]
    }
}

/// A single point of an [`Arrangement`].
#[derive(Clone, Debug)]
pub struct Vertex {
    point: AlgebraicPoint,
    conics: Vec<usize>,
    /// The faces straight below and above the vertex, unless it is on a vertical edge.
    faces: [Option<FaceId>; 2],
    is_isolated: bool,
}

impl Vertex {
    /// Where the vertex is.
    pub fn point(&self) -> &AlgebraicPoint {
        &self.point
    }

    /// The conics through the vertex, in order.
    pub fn conics(&self) -> &[usize] {
        &self.conics
    }

    /// The face around the vertex, if it is the end of no edge.
    pub fn surrounding_face(&self) -> Option<FaceId> {
        self.faces[1].filter(|_| self.is_isolated)
    }

    pub(crate) fn faces_below_and_above(&self) -> [Option<FaceId>; 2] {
        self.faces
    }
}

/// A piece of curve between two vertices of an [`Arrangement`]. It runs rightwards or straight up.
#[derive(Clone, Debug)]
pub struct Edge {
    ends: [VertexId; 2],
    faces: [Option<FaceId>; 2],
    conics: Vec<usize>,
    course: Course,
}

#[derive(Clone, Debug)]
enum Course {
    /// A branch, and the x of the two ends.
    Along(Branch, [Real; 2]),
    Vertical(Slice),
}

/// What lies strictly between two branches, over an open interval of x, or at one x if its two ends are the same.
#[derive(Clone, Debug)]
struct Slice {
    ends: [Real; 2],
    lower: Branch,
    upper: Branch,
}

impl Slice {
    fn point(&self) -> AlgebraicPoint {
        let [start, end] = &self.ends;
        let x = if start == end { start.clone() } else { start.towards(end) };
        AlgebraicPoint::between(&self.lower, &self.upper, &x)
    }

    /// Roughly the slice's area. This only steers.
    fn rough_area(&self) -> f64 {
        let [start, end] = self.ends.each_ref().map(|x| x.approx().value());
        let middle = Approx::from_f64(start.midpoint(end));
        let height = self.upper.approx_at(middle).value() - self.lower.approx_at(middle).value();
        // A maximum with zero also does away with NaN.
        ((end - start) * height.min(1.0)).max(0.0)
    }
}

impl Edge {
    /// Where the edge starts and where it ends.
    pub fn ends(&self) -> [VertexId; 2] {
        self.ends
    }

    /// The faces to the edge's left and to its right. `None` is the outside of the square.
    pub fn faces(&self) -> [Option<FaceId>; 2] {
        self.faces
    }

    /// The conics that the edge lies on, in order.
    pub fn conics(&self) -> &[usize] {
        &self.conics
    }

    /// A point of the edge, other than an end.
    pub fn point(&self) -> AlgebraicPoint {
        match &self.course {
            Course::Along(branch, [start, end]) => {
                AlgebraicPoint::on(branch.clone(), start.towards(end))
            }
            Course::Vertical(slice) => slice.point(),
        }
    }

    /// Gives an edge along a branch its right end.
    fn end_at(&mut self, vertex: VertexId, x: &Real) {
        self.ends[1] = vertex;
        if let Course::Along(_, [_, end]) = &mut self.course {
            *end = x.clone();
        }
    }

    pub(crate) fn branch(&self) -> Option<&Branch> {
        if let Course::Along(branch, _) = &self.course { Some(branch) } else { None }
    }
}

/// A connected open set of an [`Arrangement`] that no conic meets. The arrangement gives its
/// [boundary](Arrangement::boundary) and its [neighbours](Arrangement::neighbours).
#[derive(Clone, Debug)]
pub struct Face {
    /// The largest slice that the sweep cut from the face.
    slice: Slice,
    /// Roughly the area of `slice`.
    rough_area: f64,
}

impl Face {
    /// A point of the face, with dyadic coordinates.
    pub fn point(&self) -> AlgebraicPoint {
        self.slice.point()
    }

    pub(crate) fn rough_area(&self) -> f64 {
        self.rough_area
    }
}
