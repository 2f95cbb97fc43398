//! Scenes, as plain coordinates that can be moved, left out and printed.

use std::fmt;

use beta_skeleton::{Point, Site};
use fastrand::Rng;

use crate::families::FAMILIES;
use crate::poses::POSES;

pub(crate) type Vertex = [f64; 2];

/// What becomes a site.
#[derive(Clone, PartialEq)]
pub enum Shape {
    /// A polyline, or with one vertex a point.
    Path(Vec<Vertex>),
    /// A polygon, by its rings.
    Area(Vec<Vec<Vertex>>),
    /// A site of several parts.
    Parts(Vec<Shape>),
}

impl Shape {
    pub(crate) fn site(&self) -> Site {
        let points = |vertices: &Vec<Vertex>| {
            Vec::from_iter(vertices.iter().map(|&[x, y]| Point::clamped(x, y)))
        };
        match self {
            Self::Path(vertices) => Site::polyline(points(vertices)),
            Self::Area(rings) => Site::polygon(rings.iter().map(points)),
            Self::Parts(parts) => parts.iter().map(Self::site).collect(),
        }
    }

    /// Its paths and rings.
    pub(crate) fn paths_mut(&mut self) -> Vec<&mut Vec<Vertex>> {
        match self {
            Self::Path(vertices) => vec![vertices],
            Self::Area(rings) => rings.iter_mut().collect(),
            Self::Parts(parts) => parts.iter_mut().flat_map(Self::paths_mut).collect(),
        }
    }

    pub(crate) fn move_vertices(&mut self, mut moved: impl FnMut(Vertex) -> Vertex) {
        for vertex in self.paths_mut().into_iter().flatten() {
            *vertex = moved(*vertex);
        }
    }
}

/// As Rust, to paste into a test.
impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(vertices) => write!(f, "Path(vec!{vertices:?})"),
            Self::Area(rings) => {
                let rings = Vec::from_iter(rings.iter().map(|ring| format!("vec!{ring:?}")));
                write!(f, "Area(vec![{}])", rings.join(", "))
            }
            Self::Parts(parts) => write!(f, "Parts(vec!{parts:?})"),
        }
    }
}

/// Some shapes, and where they came from.
#[derive(Clone, Debug)]
pub struct Scene {
    /// The names of its family and its pose.
    pub name: String,
    /// One for each site.
    pub shapes: Vec<Shape>,
}

impl Scene {
    /// So many seeds in a row have each family in each pose once.
    pub const ROUND: u64 = (FAMILIES.len() * POSES.len()) as u64;

    /// The scene of a seed, with about `size` shapes.
    pub fn new(seed: u64, size: usize) -> Self {
        // Each family comes once in each run of seeds, and its pose moves on by one from run to run.
        let (run, family) = (seed as usize / FAMILIES.len(), seed as usize % FAMILIES.len());
        let ((family_name, draw), (pose_name, pose)) =
            (FAMILIES[family], POSES[(run + family) % POSES.len()]);
        let rng = &mut Rng::with_seed(seed);
        let mut shapes = draw(rng, size);
        let mut moved = pose(rng);
        for shape in &mut shapes {
            shape.move_vertices(&mut moved);
        }
        Self { name: format!("{family_name}, {pose_name}"), shapes }
    }
}
