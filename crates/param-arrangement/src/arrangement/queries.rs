//! Questions to a finished arrangement: what is around a face, and which cell holds a point.
//!
//! A point is located by looking straight down from it. If the first cell there is an edge, the point is in the face above
//! that edge. If it is a vertex, the point is in the face above the vertex, or on the vertical edge that starts there.

use std::cmp::Ordering;

use super::{Arrangement, EdgeId, FaceId, VertexId};
use crate::AlgebraicPoint;

/// The cell of an [`Arrangement`] that holds a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// The point is a vertex.
    Vertex(VertexId),
    /// The point is on an edge, and is no end of it.
    Edge(EdgeId),
    /// The point is inside a face.
    Face(FaceId),
}

impl Arrangement {
    /// The names of the [faces](Self::faces), in order.
    pub fn face_ids(&self) -> impl ExactSizeIterator<Item = FaceId> + use<> {
        (0..self.faces.len()).map(FaceId)
    }

    /// The edges that have a face on one side or on both, in the order of their positions. For them as rings, see
    /// [`outline`](Self::outline).
    ///
    /// The first call takes linear time, and lists the edges of all the faces.
    pub fn boundary(&self, face: FaceId) -> &[EdgeId] {
        let boundaries = self.boundaries.get_or_init(|| {
            let mut boundaries = vec![Vec::new(); self.faces.len()];
            for (position, edge) in self.edges.iter().enumerate() {
                let [left, right] = edge.faces;
                for face in [left, right.filter(|_| right != left)].into_iter().flatten() {
                    boundaries[face.0].push(EdgeId(position));
                }
            }
            boundaries
        });
        &boundaries[face.0]
    }

    /// The other faces that share an edge with a face, each once and in order.
    pub fn neighbours(&self, face: FaceId) -> Vec<FaceId> {
        let beside = self.boundary(face).iter().flat_map(|&edge| self[edge].faces).flatten();
        let mut neighbours = Vec::from_iter(beside.filter(|&other| other != face));
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    /// The cell that holds a point, exactly, unless the point is outside the unit square.
    ///
    /// It passes once through the list of edges, and needs arithmetic only for those straight above or below the point.
    ///
    /// ```
    /// use param_arrangement::{AlgebraicPoint, Arrangement, Conic, Dyadic, Location, Ring};
    ///
    /// let halves = Arrangement::new(&[Conic::x() - Conic::y()]);
    /// let locate = |x, y| halves.locate(&AlgebraicPoint::new(Dyadic::from_f64(x), Dyadic::from_f64(y)));
    /// let Some(Location::Face(lower)) = locate(0.7, 0.2) else { panic!() };
    /// assert_eq!((halves.boundary(lower).len(), halves.neighbours(lower).len()), (3, 1));
    /// assert!(matches!(locate(0.3, 0.3), Some(Location::Edge(_))));
    /// assert_eq!(locate(0.3, 1.5), None);
    /// ```
    pub fn locate(&self, point: &AlgebraicPoint) -> Option<Location> {
        // The vertices are in order by x, so their positions tell which edges pass over the point's x.
        let x = point.x();
        let first_at_x = self.vertices.partition_point(|vertex| vertex.point.x() < x);
        let first_after_x = self.vertices.partition_point(|vertex| vertex.point.x() <= x);
        let vertices = (first_at_x..first_after_x).map(|position| {
            (Location::Vertex(VertexId(position)), self.vertices[position].point.clone())
        });
        let edges = self.edges.iter().enumerate().filter_map(|(position, edge)| {
            let [start, end] = edge.ends;
            let branch =
                edge.branch().filter(|_| start.0 < first_at_x && first_after_x <= end.0)?;
            Some((Location::Edge(EdgeId(position)), AlgebraicPoint::on(branch.clone(), x.clone())))
        });

        let mut highest_below: Option<(Location, AlgebraicPoint)> = None;
        for (cell, place) in vertices.chain(edges) {
            match place.compare_y(point) {
                Ordering::Equal => return Some(cell),
                Ordering::Greater => {}
                Ordering::Less => {
                    if highest_below.as_ref().is_none_or(|(_, best)| best.compare_y(&place).is_lt())
                    {
                        highest_below = Some((cell, place));
                    }
                }
            }
        }
        self.above(highest_below?.0)
    }

    /// The cell straight above a vertex, or above an edge that is not vertical.
    fn above(&self, cell: Location) -> Option<Location> {
        match cell {
            Location::Edge(edge) => self[edge].faces[0].map(Location::Face),
            Location::Vertex(vertex) => self[vertex].faces[1].map(Location::Face).or_else(|| {
                let is_above =
                    |edge: &super::Edge| edge.ends[0] == vertex && edge.branch().is_none();
                self.edges
                    .iter()
                    .position(is_above)
                    .map(|position| Location::Edge(EdgeId(position)))
            }),
            Location::Face(_) => Some(cell),
        }
    }
}
