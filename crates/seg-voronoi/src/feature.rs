//! The parts of the sites that the edges and faces of a diagram are nearest to.

use std::fmt;
use std::hash::{Hash, Hasher};

use seg_predicates::{Distance, Point, Segment};

use crate::assemble::Mesh;
use crate::network::{self, Kind};

/// A point of the sites, or one side of a segment without its ends.
///
/// Segments are cut wherever they meet, so a feature may be a crossing or a part of a segment. Where sites overlap, they
/// share their features.
///
/// ```
/// use seg_voronoi::{Point, Site, Voronoi};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let sites = [Site::polyline([at(0.0, 0.0), at(4.0, 0.0), at(4.0, 4.0)])];
/// let diagram = Voronoi::cut_by_feature(&sites)?;
/// let nearest = |x, y| diagram.locate(at(x, y)).and_then(|face| face.feature()).unwrap();
/// assert_eq!(nearest(5.0, -1.0).as_point(), Some(at(4.0, 0.0)));
/// assert_eq!(nearest(1.0, 1.0).as_segment().unwrap().ends(), [at(0.0, 0.0), at(4.0, 0.0)]);
/// # Ok::<(), seg_voronoi::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Feature<'a> {
    mesh: &'a Mesh,
    name: network::Feature,
}

impl<'a> Feature<'a> {
    pub(crate) fn new(mesh: &'a Mesh, name: network::Feature) -> Self {
        Self { mesh, name }
    }

    /// The point, if the feature is one. A vertex of the input is exact, and a crossing is rounded.
    pub fn as_point(self) -> Option<Point> {
        Some(self.mesh.node_position(self.name.as_node()?))
    }

    /// The segment, if the feature is a side of one. It is directed to have that side on its left.
    pub fn as_segment(self) -> Option<Segment> {
        let Kind::Side(side) = self.name.kind() else { return None };
        let [start, end] = self.mesh.network.ends(side).map(|end| self.mesh.node_position(end));
        Some(Segment::new(start, end))
    }

    /// The sites that it is part of, in order.
    pub fn sites(self) -> impl ExactSizeIterator<Item = usize> + use<'a> {
        self.mesh.network.owners(self.name).iter().map(|&site| site as usize)
    }

    /// The distance from a point to the feature, with its ends.
    pub(crate) fn distance(self, point: Point) -> f64 {
        match self.as_segment().or_else(|| self.as_point().map(Segment::from)) {
            Some(segment) => Distance::rounded(point, segment),
            None => f64::INFINITY,
        }
    }
}

impl PartialEq for Feature<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && std::ptr::eq(self.mesh, other.mesh)
    }
}

impl Eq for Feature<'_> {}

impl Hash for Feature<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl fmt::Debug for Feature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tuple = f.debug_tuple("Feature");
        match self.as_segment() {
            Some(segment) => tuple.field(&segment),
            None => tuple.field(&self.as_point()),
        };
        tuple.finish()
    }
}
