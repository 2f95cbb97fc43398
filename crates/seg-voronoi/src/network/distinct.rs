//! The distinct points and segments of the sites, in an order that only their geometry decides.

use rayon::prelude::*;
use seg_predicates::{Point, Site};

use super::Node;
use crate::lists::Lists;
use crate::spatial::sort_in_space;

/// Stands for the polygon of a segment that bounds none.
const NO_POLYGON: u32 = u32::MAX;

/// One segment of one site.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    ends: [Node; 2],
    site: u32,
    polygon: u32,
}

/// Nearby points have nearby numbers, and so have nearby segments.
pub(super) struct Distinct {
    pub(super) points: Vec<Point>,
    /// Their nodes, in the order of their coordinates.
    pub(super) sorted: Vec<Node>,
    /// Each from its lesser point. That of a point has one node twice.
    pub(super) segments: Vec<[Node; 2]>,
    /// For each segment, its sites, and the polygons that it bounds an odd number of times.
    pub(super) owners: Lists,
    pub(super) outlines: Lists,
    /// For each polygon, its site.
    pub(super) polygons: Vec<u32>,
}

impl Distinct {
    /// Coordinates are multiplied by the scale.
    pub(super) fn new(sites: &[Site], scale: f64) -> Self {
        let (mut vertices, mut uses, mut polygons) = (Vec::new(), Vec::new(), Vec::new());
        uses.reserve(sites.iter().map(|site| site.segments().len()).sum());
        for (site, own) in (0..).zip(sites) {
            let first = uses.len();
            for segment in own.segments() {
                // Until the points are numbered, an end is a position among all the vertices.
                let [start, end] = segment.ends().map(|end| {
                    let point = Point::clamped(end.x() * scale, end.y() * scale);
                    if vertices.last().is_none_or(|&(last, _)| last != point) {
                        vertices.push((point, vertices.len() as u32));
                    }
                    Node(vertices.len() as u32 - 1)
                });
                let ends =
                    if segment.start() <= segment.end() { [start, end] } else { [end, start] };
                uses.push(Use { ends, site, polygon: NO_POLYGON });
            }
            for edges in own.polygons() {
                uses[first..][edges].iter_mut().for_each(|own| own.polygon = polygons.len() as u32);
                polygons.push(site);
            }
        }
        let (points, sorted, nodes) = number_points(vertices);
        uses.par_iter_mut().for_each(|own| own.ends = own.ends.map(|end| nodes[end.0 as usize]));
        uses.par_sort_unstable();

        let (mut segments, mut owners) =
            (Vec::with_capacity(uses.len()), Lists::with_capacity(uses.len()));
        let mut outlines = Lists::default();
        for equal in uses.chunk_by(|a, b| a.ends == b.ends) {
            segments.push(equal[0].ends);
            owners.push(equal.chunk_by(|a, b| a.site == b.site).map(|own| own[0].site));
            if !polygons.is_empty() {
                let odd =
                    equal.chunk_by(|a, b| a.polygon == b.polygon).filter(|own| own.len() % 2 == 1);
                outlines.push(odd.map(|own| own[0].polygon).filter(|&own| own != NO_POLYGON));
            }
        }
        Self { points, sorted, segments, owners, outlines, polygons }
    }
}

/// The distinct points, their nodes in the order of their coordinates, and the node of each vertex.
fn number_points(mut vertices: Vec<(Point, u32)>) -> (Vec<Point>, Vec<Node>, Vec<Node>) {
    vertices.par_sort_unstable_by_key(|vertex| vertex.0);
    let equals = || vertices.chunk_by(|a, b| a.0 == b.0);
    let mut places: Vec<([f64; 2], u32)> =
        equals().map(|equal| equal[0].0.into()).zip(0..).collect();
    sort_in_space(&mut places, [false; 2]);
    let (mut sorted, mut nodes) = (vec![Node(0); places.len()], vec![Node(0); vertices.len()]);
    (0..).zip(&places).for_each(|(node, place)| sorted[place.1 as usize] = Node(node));
    for (equal, &node) in equals().zip(&sorted) {
        equal.iter().for_each(|vertex| nodes[vertex.1 as usize] = node);
    }
    (places.iter().map(|&([x, y], _)| Point::clamped(x, y)).collect(), sorted, nodes)
}
