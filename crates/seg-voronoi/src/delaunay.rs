//! The segment Delaunay triangulation: the dual of the Voronoi diagram.

use rayon::prelude::*;
use seg_index::Scene;
use seg_predicates::number::{Approx, Vector};
use seg_predicates::{MAX_COORDINATE, Point, Site};
use smallvec::SmallVec;

use crate::arc::Course;
use crate::error::require;
use crate::lists::Lists;
use crate::network::Kind;
use crate::number::{Vec2, components};
use crate::progress::Progress;
use crate::{Builder, Error, HalfEdge, Invalid, Vertex, Voronoi, parallel};

/// How many vertices are turned into triangles at a time.
const BATCH: usize = 1 << 14;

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
    sites: &'a [Site],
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

    /// Where its circle touches each of them, rounded. Where sites touch, these can coincide.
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

    /// For the border that starts with a half-edge. Its points are those of the narrowest circle at a vertex.
    fn across(first: HalfEdge<'_>, triangle_at: &[Option<u32>]) -> Self {
        let (mesh, mut last) = (first.mesh, first);
        let width = |end: Option<Vertex<'_>>| {
            let radius = |end: Vertex<'_>| {
                mesh.vertices[end.index()].circle::<Approx>(&mesh.network, Point::ORIGIN)[1]
            };
            end.map_or(f64::INFINITY, |end| radius(end).norm_squared().upper().min(f64::MAX))
        };
        let mut narrowest = (width(first.start()), first, first.start());
        for half in border(first) {
            let own = width(half.end());
            if own < narrowest.0 {
                narrowest = (own, half, half.end());
            }
            last = half;
        }
        let (_, half, at) = narrowest;
        let triangles = [first, last.twin()].map(|half| triangle_at[half.index()]);
        Self::new([touch(half, at), touch(half.twin(), at)], triangles, false)
    }

    fn new(mut ends: [(u32, Point); 2], triangles: [Option<u32>; 2], is_diagonal: bool) -> Self {
        ends.sort_unstable();
        Self { sites: ends.map(|end| end.0), triangles, points: ends.map(|end| end.1), is_diagonal }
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

    /// From a diagram of order 1.
    pub(crate) fn dual_of(voronoi: &Voronoi<'a>, progress: Progress<'_>) -> Result<Self, Error> {
        let sites = voronoi.sites();
        let mut own =
            Self { sites, triangles: Vec::new(), edges: Vec::new(), corners: Lists::default() };
        let (mesh, halves) = (&voronoi.mesh, 2 * voronoi.edges().len() as u32);
        let junctions = parallel::flat_map(voronoi.vertices().len(), |own| {
            Some(Vertex::new(mesh, own as u32)).filter(|&vertex| is_junction(vertex))
        });
        let mut triangle_at = vec![None; halves as usize];
        for batch in junctions.chunks(BATCH) {
            progress.report(batch[0].index() as f64 / voronoi.vertices().len() as f64)?;
            for fan in parallel::map(batch.len(), |own| Fan::new(batch[own])) {
                own.add_fan(fan, &mut triangle_at);
            }
        }
        let firsts = borders(voronoi);
        progress.report(1.0)?;
        own.edges.par_extend(
            firsts.into_par_iter().map(|first| DelaunayEdge::across(first, &triangle_at)),
        );
        own.edges.par_sort_by_key(|edge| edge.sites);
        Ok(own)
    }

    /// Adds the triangles of a vertex, and notes the one at the start of each half-edge there.
    fn add_fan(
        &mut self,
        Fan { around, corners, centre }: Fan<'_>,
        triangle_at: &mut [Option<u32>],
    ) {
        if corners.len() > 3 {
            self.corners.push(corners.iter().map(|corner| corner.0));
        }
        let mut before = None;
        for index in 2..corners.len() {
            let own = [0, index - 1, index].map(|index| corners[index]);
            let triangle = (own[0].0 != own[1].0 && own[0].0 != own[2].0)
                .then_some(self.triangles.len() as u32);
            self.triangles.extend(triangle.map(|_| Triangle {
                sites: own.map(|own| own.0),
                points: own.map(|own| own.1),
                centre,
            }));
            // A half-edge lies between its own corner and the one before.
            let sides =
                [Some(index), (index == 2).then_some(1), (index + 1 == corners.len()).then_some(0)];
            sides
                .into_iter()
                .flatten()
                .for_each(|side| triangle_at[around[side].index()] = triangle);
            if index > 2 && own[0].0 != own[1].0 {
                self.edges.push(DelaunayEdge::new([own[0], own[1]], [before, triangle], true));
            }
            before = triangle;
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

    /// Those pairs, and the pairs whose cells meet at a single point. Among m sites on one circle
    /// those are all m(m − 1)/2.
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

    /// Checks the topology: that each side of each triangle is one edge. Then the geometry: that each
    /// triangle's points are on its sites and on a circle with no site inside, as far as their
    /// rounding shows.
    ///
    /// # Errors
    /// With the first fault found.
    pub fn validate(&self) -> Result<(), Invalid> {
        let mut sides = vec![0; self.triangles.len()];
        for edge in &self.edges {
            require(edge.sites[0] < edge.sites[1], || format!("{edge:?} does not join two sites"))?;
            for index in edge.triangles().into_iter().flatten() {
                let opposite = self.triangles[index].sites.map(|site| !edge.sites.contains(&site));
                require(opposite.iter().filter(|&&own| own).count() == 1, || {
                    format!("{edge:?} is no side of triangle {index}")
                })?;
                sides[index] += opposite.iter().fold(0, |sum, &own| 4 * sum + u32::from(own));
            }
        }
        let Ok(scene) = Scene::new(self.sites) else { return Ok(()) };
        let checked = parallel::try_map(self.triangles.len(), |own| {
            let triangle = &self.triangles[own];
            require(sides[own] == 0b01_01_01, || {
                format!("{triangle:?} does not have one edge on each side")
            })?;
            let centre = Point::clamped(triangle.centre[0], triangle.centre[1]);
            let Some((radius, _)) = scene.nearest(centre, 1).pop() else { return Ok(()) };
            let size = triangle
                .points
                .iter()
                .chain([&centre])
                .map(|&own| (own - Point::ORIGIN).amax())
                .fold(0.0, f64::max);
            let is_close =
                |a: f64, b: f64| (a - b).abs() <= size / (1u64 << 32) as f64 + f64::from_bits(16);
            let fits = |(site, point): (u32, Point)| {
                let way: Vec2 = point - centre;
                scene.distance(point, site).is_some_and(|distance| is_close(distance.to_f64(), 0.0))
                    && (size >= MAX_COORDINATE || is_close(way.x.hypot(way.y), radius.to_f64()))
            };
            require(triangle.sites.into_iter().zip(triangle.points).all(fits), || {
                format!("{triangle:?} has no empty circle")
            })
        });
        checked.map(drop)
    }
}

/// The half-edges that leave a vertex, counter-clockwise, and where its circle touches the site of each.
struct Fan<'a> {
    around: SmallVec<[HalfEdge<'a>; 4]>,
    corners: SmallVec<[(u32, Point); 4]>,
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

/// The first half-edge of each border between two cells.
pub(crate) fn borders<'a>(voronoi: &'a Voronoi<'_>) -> Vec<HalfEdge<'a>> {
    let (mesh, halves) = (&voronoi.mesh, 2 * voronoi.edges().len() as u32);
    // Borders between junctions come first, each from the lesser of its two ends. What is then left runs
    // in closed loops.
    let is_first = |&first: &HalfEdge<'_>| {
        first.start().is_none_or(is_junction)
            && border(first).last().is_some_and(|last| first.index < last.twin().index)
    };
    let mut firsts = parallel::flat_map(halves as usize, |half| {
        Some(HalfEdge::new(mesh, half as u32)).filter(is_first)
    });
    let mut is_done = vec![false; voronoi.edges().len()];
    firsts
        .iter()
        .flat_map(|&first| border(first))
        .for_each(|half| is_done[half.index() / 2] = true);
    for first in voronoi.edges() {
        if !is_done[first.index() / 2] {
            border(first).for_each(|half| is_done[half.index() / 2] = true);
            firsts.push(first);
        }
    }
    firsts
}

/// A half-edge and those that follow it, up to a junction, to infinity, or once around.
pub(crate) fn border(first: HalfEdge<'_>) -> impl Iterator<Item = HalfEdge<'_>> {
    std::iter::successors(Some(first), move |half| {
        half.end()
            .filter(|&end| !is_junction(end))
            .map(|_| half.next())
            .filter(|&next| next != first)
    })
}

fn is_junction(vertex: Vertex<'_>) -> bool {
    vertex.leaving().nth(2).is_some()
}

/// The site of a half-edge's face, and its point nearest to an end of the half-edge. An edge without
/// ends has nodes on both sides.
pub(crate) fn touch(half: HalfEdge<'_>, at: Option<Vertex<'_>>) -> (u32, Point) {
    let (mesh, network) = (half.mesh, &half.mesh.network);
    let of_node = |node| {
        let anchor = network.anchor(node);
        mesh.position(anchor, rounded!(T => components(network.place::<T>(node, anchor))))
    };
    let place = match (half.course(), mesh.arc(half.index).features[0].kind(), at) {
        (Course::Normal { end: node, .. } | Course::Wedge { node, .. }, _, _)
        | (_, Kind::Node(node), _) => of_node(node),
        (_, Kind::Side(side), Some(at)) => {
            let (line, centre) = (network.carrier(side), &mesh.vertices[at.index()]);
            let foot = rounded!(T => {
                let along: Vector<T> = line.direction();
                components(along.times(&(centre.place(network, line.start()).dot(&along) / along.norm_squared())))
            });
            centre.as_node().map_or(mesh.position(line.start(), foot), of_node)
        }
        _ => Vec2::zeros(),
    };
    (mesh.label(half.face().index)[0], Point::clamped(place.x, place.y))
}
