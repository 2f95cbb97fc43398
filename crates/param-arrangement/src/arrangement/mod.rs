//! The cells that conics cut the unit square into.

mod curves;
mod sweep;

use std::ops::Index;

use crate::algebra::Real;
use crate::branch::Branch;
use crate::{AlgebraicPoint, Conic, ConicArc};

/// The subdivision of the closed unit square by conics, into vertices, open edges and open faces.
/// Every conic has one sign throughout each cell.
///
/// The square's sides are edges too. An edge is vertical or the graph of a function of x, so there
/// is a vertex where a conic turns back. A conic that vanishes identically cuts nothing.
///
/// A sweep stops at the O(n²) values of x where something happens. It does exact work only for the
/// curves that meet there, and O(n log n) floating-point work to keep the rest in order.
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
}

impl Arrangement {
    /// The arrangement of these conics. Cells name a conic by its position here.
    ///
    /// # Panics
    /// If the conics hold two different square roots.
    pub fn new(conics: &[Conic]) -> Self {
        sweep::run(&curves::Curves::new(conics))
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

    /// An edge as a curve that holds its ends, unless it is vertical.
    pub fn arc(&self, edge: &Edge) -> Option<ConicArc> {
        let [start, end] = edge.ends.map(|end| self[end].point.x().clone());
        edge.branch().map(|branch| ConicArc::new(branch.clone(), start, end))
    }
}

/// A vertex of an [`Arrangement`], which can be indexed with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(usize);

/// A face of an [`Arrangement`], which can be indexed with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(usize);

impl VertexId {
    /// The position in [`Arrangement::vertices`].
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
    /// The faces straight below and above it, unless it is on a vertical edge.
    faces: [Option<FaceId>; 2],
    is_isolated: bool,
}

impl Vertex {
    /// Where it is.
    pub fn point(&self) -> &AlgebraicPoint {
        &self.point
    }

    /// The conics through it, in order.
    pub fn conics(&self) -> &[usize] {
        &self.conics
    }

    /// The face around it, if it is the end of no edge.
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
    /// A branch, and an x between the ends.
    Along(Branch, Real),
    Vertical(Gap),
}

/// The open stretch of a vertical line between two branches.
#[derive(Clone, Debug)]
struct Gap {
    x: Real,
    lower: Branch,
    upper: Branch,
}

impl Gap {
    fn point(&self) -> AlgebraicPoint {
        AlgebraicPoint::between(&self.lower, &self.upper, &self.x)
    }
}

impl Edge {
    /// Where it starts and where it ends.
    pub fn ends(&self) -> [VertexId; 2] {
        self.ends
    }

    /// The faces to its left and to its right. `None` is the outside of the square.
    pub fn faces(&self) -> [Option<FaceId>; 2] {
        self.faces
    }

    /// The conics that it lies on, in order.
    pub fn conics(&self) -> &[usize] {
        &self.conics
    }

    /// A point of it, other than an end.
    pub fn point(&self) -> AlgebraicPoint {
        match &self.course {
            Course::Along(branch, x) => AlgebraicPoint::on(branch.clone(), x.clone()),
            Course::Vertical(gap) => gap.point(),
        }
    }

    pub(crate) fn branch(&self) -> Option<&Branch> {
        if let Course::Along(branch, _) = &self.course { Some(branch) } else { None }
    }
}

/// A connected open set of an [`Arrangement`] that no conic meets.
#[derive(Clone, Debug)]
pub struct Face {
    /// The middle of the largest slice that the sweep cut from the face.
    gap: Gap,
    /// Roughly that slice's area.
    room: f64,
}

impl Face {
    /// A point of it, with dyadic coordinates.
    pub fn point(&self) -> AlgebraicPoint {
        self.gap.point()
    }

    pub(crate) fn room(&self) -> f64 {
        self.room
    }
}
