//! The distinct points and segments of the sites, in an order that only their geometry decides.
//!
//! 1. List every vertex and every segment of every site.
//! 2. Sort the vertices, to find the distinct points. Number those in a [spatial order](crate::spatial).
//! 3. Sort the segments by the numbers of their ends, which brings equal segments together.
//!
//! So the order of the sites affects nothing but the lists of owners.

use rayon::prelude::*;
use seg_predicates::{Point, Site};

use super::Node;
use crate::lists::Lists;
use crate::parallel;
use crate::spatial::{Placed, sort_in_space};

/// Stands for the polygon of a segment that bounds none.
const NO_POLYGON: u32 = u32::MAX;

/// One segment of one site.
#[derive(Clone, Copy)]
struct Occurrence {
    /// The lesser end first. Until the points are numbered, these are positions among all the vertices.
    ends: [Node; 2],
    site: u32,
    polygon: u32,
}

/// One vertex of one site, and its position among all the vertices.
struct Vertex {
    point: Point,
    position: u32,
}

/// The points and segments of some sites, each once. Nearby points have nearby numbers, and so have nearby segments.
pub(super) struct Distinct {
    pub(super) points: Vec<Point>,
    /// The nodes of the points, in the order of their coordinates.
    pub(super) sorted: Vec<Node>,
    /// The ends of each segment, the lesser first. A segment that is a point has one node twice.
    pub(super) segments: Vec<[Node; 2]>,
    /// For each segment, its sites.
    pub(super) owners: Lists,
    /// For each segment, the polygons that it bounds an odd number of times. By the even-odd rule, no others end there.
    pub(super) outlines: Lists,
    /// For each polygon, its site.
    pub(super) polygons: Vec<u32>,
}

impl Distinct {
    /// Finds the distinct points and segments, with their coordinates multiplied by `scale`.
    pub(super) fn new(sites: &[Site], scale: f64) -> Self {
        // Step 1.
        // Room that is never touched costs nothing, and growing would leave holes in the memory.
        let segment_count: usize = sites.iter().map(|site| site.segments().len()).sum();
        let mut vertices: Vec<Vertex> = Vec::with_capacity(2 * segment_count);
        let mut occurrences = Vec::with_capacity(segment_count);
        let mut polygons = Vec::new();
        for (position, site) in (0..).zip(sites) {
            let first = occurrences.len();
            for segment in site.segments() {
                let [start, end] = segment.ends().map(|end| {
                    add_vertex(&mut vertices, Point::clamped(end.x() * scale, end.y() * scale))
                });
                let ends =
                    if segment.start() <= segment.end() { [start, end] } else { [end, start] };
                occurrences.push(Occurrence { ends, site: position, polygon: NO_POLYGON });
            }
            for edges in site.polygons() {
                for edge in &mut occurrences[first..][edges] {
                    edge.polygon = polygons.len() as u32;
                }
                polygons.push(position);
            }
        }

        // Step 2.
        let Numbering { points, sorted, node_of_vertex } = Numbering::new(vertices);
        occurrences.par_iter_mut().for_each(|occurrence| {
            occurrence.ends = occurrence.ends.map(|vertex| node_of_vertex[vertex.0 as usize]);
        });

        // Step 3.
        parallel::sort_unstable_by_key(&mut occurrences, |&Occurrence { ends, site, polygon }| {
            sort_key([ends[0].0, ends[1].0, site, polygon])
        });
        let mut segments = Vec::with_capacity(occurrences.len());
        let mut owners = Lists::with_capacity(occurrences.len());
        let mut outlines = Lists::default();
        for equal in occurrences.chunk_by(|a, b| a.ends == b.ends) {
            segments.push(equal[0].ends);
            owners.push(equal.chunk_by(|a, b| a.site == b.site).map(|of_site| of_site[0].site));
            if !polygons.is_empty() {
                let odd_runs =
                    equal.chunk_by(|a, b| a.polygon == b.polygon).filter(|run| run.len() % 2 == 1);
                outlines.push(
                    odd_runs.map(|run| run[0].polygon).filter(|&polygon| polygon != NO_POLYGON),
                );
            }
        }
        Self { points, sorted, segments, owners, outlines, polygons }
    }
}

/// One number that sorts as some words do in turn, and is compared without a branch.
#[inline]
pub(super) fn sort_key<const N: usize>(words: [u32; N]) -> u128 {
    const { assert!(N <= 4) };
    let mut key = 0;
    for word in words {
        key = key << u32::BITS | u128::from(word);
    }
    key
}

/// Lists a vertex, unless it repeats the last, as the start of a path's next segment does. Gives its position.
#[inline]
fn add_vertex(vertices: &mut Vec<Vertex>, point: Point) -> Node {
    if vertices.last().is_none_or(|last| last.point != point) {
        vertices.push(Vertex { point, position: vertices.len() as u32 });
    }
    Node(vertices.len() as u32 - 1)
}

/// The distinct points among some vertices.
struct Numbering {
    /// The point of each node.
    points: Vec<Point>,
    /// The nodes in the order of their coordinates.
    sorted: Vec<Node>,
    node_of_vertex: Vec<Node>,
}

impl Numbering {
    fn new(mut vertices: Vec<Vertex>) -> Self {
        parallel::sort_unstable_by_key(&mut vertices, |vertex| vertex.point);
        let equal_runs = || vertices.chunk_by(|a, b| a.point == b.point);
        let mut places = Vec::from_iter(
            equal_runs()
                .zip(0..)
                .map(|(run, number)| Placed { place: run[0].point.into(), number }),
        );
        sort_in_space(&mut places);

        let mut sorted = vec![Node(0); places.len()];
        for (position, placed) in (0..).zip(&places) {
            sorted[placed.number as usize] = Node(position);
        }
        let mut node_of_vertex = vec![Node(0); vertices.len()];
        for (run, &node) in equal_runs().zip(&sorted) {
            for vertex in run {
                node_of_vertex[vertex.position as usize] = node;
            }
        }
        let points =
            places.iter().map(|&Placed { place: [x, y], .. }| Point::clamped(x, y)).collect();
        Self { points, sorted, node_of_vertex }
    }
}
