//! The segment Delaunay triangulation, read off the Voronoi diagram of order 1 as its dual.
//!
//! 1. Each vertex where three or more cells meet is the centre of an empty circle that touches their sites. It gives a
//!    triangle, or for more than three sites a fan of triangles with *diagonals* between them.
//! 2. Each [border](crate::cell_borders) between two cells gives an edge, between the triangles at its two ends.
//!
//! ```text
//!         3-------2
//!         |    .´ |       A circle that touches four sites. The fan starts at corner 0, and 0–2 is a diagonal.
//!         | .´    |
//!         0-------1
//! ```
//!
//! This is the triangulation of Chew and Kedem (1989), and of Brévilliers and others (2007).

use rayon::prelude::*;
use seg_predicates::number::Approx;
use seg_predicates::{Point, Site};
use smallvec::SmallVec;

use crate::cell_borders::{Touch, border, borders, is_junction, touch};
use crate::label::Order;
use crate::lists::Lists;
use crate::progress::Progress;
use crate::{Builder, Error, HalfEdge, Vertex, Voronoi, parallel};

/// How many vertices are turned into triangles at a time. This bounds the memory that their fans take.
const VERTICES_AT_ONCE: usize = 1 << 14;

/// The Delaunay triangulation of some sites.
///
/// A triangle joins the points where a circle with nothing inside touches three different sites. An
/// edge is a stretch of border between two sites' Voronoi cells, so two sites can have several. For n
/// disjoint points and segments in general position, whose hull has h edges that are not sites, there
/// are 2n − h − 2 triangles and 3n − h − 3 edges.
///
/// A circle that touches more sites is cut into a fan of triangles, with *diagonals* between them. A
/// site that is nearest nowhere, such as a repeat of an earlier one, takes no part.
#[derive(Clone, Debug)]
pub struct Delaunay<'a> {
    pub(crate) sites: &'a [Site],
    triangles: Vec<Triangle>,
    edges: Vec<DelaunayEdge>,
    /// The sites around each vertex where more than three cells meet.
    corners: Lists,
}

/// A triangle of a [`Delaunay`] triangulation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle {
    sites: [u32; 3],
    points: [Point; 3],
    centre: [f64; 2],
}

impl Triangle {
    /// Its sites, counter-clockwise.
    pub fn sites(&self) -> [usize; 3] {
        self.sites.map(|site| site as usize)
    }

    /// Where its circle touches each of its sites, rounded. Where sites touch, these can coincide.
    pub fn points(&self) -> [Point; 3] {
        self.points
    }

    /// Its circle's centre: see [`Vertex::position`].
    pub fn centre(&self) -> [f64; 2] {
        self.centre
    }
}

/// An edge of a [`Delaunay`] triangulation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DelaunayEdge {
    sites: [u32; 2],
    triangles: [Option<u32>; 2],
    points: [Point; 2],
    is_diagonal: bool,
}

impl DelaunayEdge {
    /// Its sites, the earlier first.
    pub fn sites(&self) -> [usize; 2] {
        self.sites.map(|site| site as usize)
    }

    /// The positions of the triangles at its two ends. There is none outside the hull, at an edge that
    /// runs all round a site, or where one site would be two corners of a triangle.
    pub fn triangles(&self) -> [Option<usize>; 2] {
        self.triangles.map(|triangle| triangle.map(|index| index as usize))
    }

    /// A point of each site, rounded, where one circle with nothing inside touches them.
    pub fn points(&self) -> [Point; 2] {
        self.points
    }

    /// Whether it stands for no border, but for a single point where the two cells meet.
    pub fn is_diagonal(&self) -> bool {
        self.is_diagonal
    }

    /// The edge across the border that starts with a half-edge. `triangle_at` has the triangle at each half-edge's
    /// start.
    ///
    /// Its points are those of the smallest circle at any vertex of the border.
    fn across(first: HalfEdge<'_>, triangle_at: &[Option<u32>]) -> Self {
        let mesh = first.mesh;
        let size_of_circle = |end: Option<Vertex<'_>>| {
            let Some(end) = end else { return f64::INFINITY };
            let [_, to_centre] =
                mesh.vertices[end.index()].circle::<Approx>(&mesh.network, Point::ORIGIN);
            to_centre.norm_squared().upper().min(f64::MAX)
        };
        let (mut best_half, mut best_end) = (first, first.start());
        let mut least_size = size_of_circle(best_end);
        let mut last = first;
        for half in border(first) {
            let size = size_of_circle(half.end());
            if size < least_size {
                least_size = size;
                (best_half, best_end) = (half, half.end());
            }
            last = half;
        }
        let triangles = [first, last.twin()].map(|half| triangle_at[half.index()]);
        Self::new([touch(best_half, best_end), touch(best_half.twin(), best_end)], triangles, false)
    }

    fn new(mut ends: [Touch; 2], triangles: [Option<u32>; 2], is_diagonal: bool) -> Self {
        ends.sort_unstable();
        Self {
            sites: ends.map(|end| end.site),
            triangles,
            points: ends.map(|end| end.point),
            is_diagonal,
        }
    }
}

impl<'a> Delaunay<'a> {
    /// The triangulation of the sites, which it names by their positions.
    ///
    /// # Errors
    /// If it passes one of a [`Builder`]'s default limits.
    pub fn new(sites: &'a [Site]) -> Result<Self, Error> {
        Builder::new().delaunay(sites)
    }

    /// The dual of a diagram of order 1.
    fn dual_of(voronoi: &Voronoi<'a>, progress: Progress<'_>) -> Result<Self, Error> {
        let mut dual = Self {
            sites: voronoi.sites(),
            triangles: Vec::new(),
            edges: Vec::new(),
            corners: Lists::default(),
        };

        // Step 1.
        let vertex_count = voronoi.vertices().len();
        let junctions = parallel::flat_map(vertex_count, |index| {
            Some(Vertex::new(&voronoi.mesh, index as u32)).filter(|&vertex| is_junction(vertex))
        });
        let mut triangle_at = vec![None; 2 * voronoi.edges().len()];
        for batch in junctions.chunks(VERTICES_AT_ONCE) {
            progress.report(batch[0].index() as f64 / vertex_count as f64)?;
            for fan in parallel::map(batch.len(), |index| Fan::new(batch[index])) {
                dual.add_fan(fan, &mut triangle_at);
            }
        }

        // Step 2.
        let firsts = borders(voronoi);
        progress.report(1.0)?;
        dual.edges.par_extend(
            firsts.into_par_iter().map(|first| DelaunayEdge::across(first, &triangle_at)),
        );
        dual.edges.par_sort_by_key(|edge| edge.sites);
        Ok(dual)
    }

    /// Adds the triangles and the diagonals of a vertex, and notes the triangle at the start of each half-edge there.
    fn add_fan(
        &mut self,
        Fan { around, corners, centre }: Fan<'_>,
        triangle_at: &mut [Option<u32>],
    ) {
        if corners.len() > 3 {
            self.corners.push(corners.iter().map(|corner| corner.site));
        }
        let mut previous_triangle = None;
        for index in 2..corners.len() {
            let touches @ [hub, second, third] = [corners[0], corners[index - 1], corners[index]];
            // A circle can touch one site at several places, and such a site would be two corners.
            let mut triangle = None;
            if hub.site != second.site && hub.site != third.site {
                triangle = Some(self.triangles.len() as u32);
                self.triangles.push(Triangle {
                    sites: touches.map(|touch| touch.site),
                    points: touches.map(|touch| touch.point),
                    centre,
                });
            }
            // Half-edge i lies between the corners i − 1 and i. The first and the last triangle have two such sides.
            triangle_at[around[index].index()] = triangle;
            if index == 2 {
                triangle_at[around[1].index()] = triangle;
            }
            if index + 1 == corners.len() {
                triangle_at[around[0].index()] = triangle;
            }
            if index > 2 && hub.site != second.site {
                self.edges.push(DelaunayEdge::new(
                    [hub, second],
                    [previous_triangle, triangle],
                    true,
                ));
            }
            previous_triangle = triangle;
        }
    }

    /// The triangles.
    pub fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }

    /// The edges, sorted by their sites.
    pub fn edges(&self) -> &[DelaunayEdge] {
        &self.edges
    }

    /// The pairs of sites whose cells share a border: each once, the earlier site first, sorted.
    pub fn neighbours(&self) -> Vec<[usize; 2]> {
        self.borders().map(DelaunayEdge::sites).collect()
    }

    /// One edge for each pair of [neighbours](Self::neighbours), in their order.
    pub fn borders(&self) -> impl Iterator<Item = &DelaunayEdge> {
        let pairs = self.edges.chunk_by(|a, b| a.sites == b.sites);
        pairs.filter_map(|edges| edges.iter().find(|edge| !edge.is_diagonal))
    }

    /// The pairs of [neighbours](Self::neighbours), and the pairs of sites whose cells meet at a single point. Among m
    /// sites on one circle, those are all the m(m − 1)/2 pairs.
    pub fn neighbours_with_corners(&self) -> Vec<[usize; 2]> {
        let mut pairs = self.neighbours();
        for sites in (0..self.corners.len() as u32).map(|corner| self.corners.get(corner)) {
            let all =
                sites.iter().flat_map(|&a| sites.iter().map(move |&b| [a as usize, b as usize]));
            pairs.extend(all.filter(|[a, b]| a < b));
        }
        pairs.par_sort_unstable();
        pairs.dedup();
        pairs
    }
}

/// The half-edges that leave a vertex, counter-clockwise, and where its circle touches the site of each.
struct Fan<'a> {
    around: SmallVec<[HalfEdge<'a>; 4]>,
    corners: SmallVec<[Touch; 4]>,
    centre: [f64; 2],
}

impl<'a> Fan<'a> {
    fn new(vertex: Vertex<'a>) -> Self {
        let mut around: SmallVec<[HalfEdge<'_>; 4]> = vertex.leaving().collect();
        around.reverse();
        let corners = around.iter().map(|&half| touch(half, Some(vertex))).collect();
        Self { around, corners, centre: vertex.position() }
    }
}

impl Builder<'_> {
    /// The Delaunay triangulation of some sites.
    ///
    /// # Errors
    /// If a limit is passed, or the work is cancelled.
    pub fn delaunay<'a>(&self, sites: &'a [Site]) -> Result<Delaunay<'a>, Error> {
        let progress = self.whole_progress();
        let diagram = Voronoi::build(
            sites,
            Order::NEAREST,
            self.ties,
            self.limits,
            progress.part(0.0, 0.75),
        )?;
        Delaunay::dual_of(&diagram, progress.part(0.75, 1.0))
    }
}
