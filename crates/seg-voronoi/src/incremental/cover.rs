//! Finds which polygons cover each face of the network, without any test of a point against a polygon.
//!
//! A *face* is a connected part of the plane without the network's edges. The outlines of all polygons are edges, so a
//! polygon covers a face wholly or not at all. The *cover* of a face is the set of the polygons that cover it.
//!
//! An empty circle crosses no edge, so each triangle of the dual has its centre in one face. The borders of the diagram
//! join the centres, and a border meets the network only if it is a *normal*: the border between an edge and one of its
//! ends, which passes through that end from one side of the edge to the other. A circle of radius zero, in the corner
//! between two edges, counts for the face in that corner. The borders within a face include its medial axis, which is
//! connected, for the outer face by way of infinity. So one flood reaches all the triangles of a face.
//!
//! ```text
//!                  o centre
//!                  |                 face A
//!              end o==============================  edge
//!                  |                 face B
//!                  o centre
//! ```
//!
//! 1. Flood the triangles from an infinite triangle, without crossing normals. That gives the outer face.
//! 2. Across each normal that was met, flood the next face, and so on, depth first. The faces then form a tree, in
//!    which one edge lies between each face and its parent.
//! 3. Walk that tree with one set of polygons, which is empty in the outer face. By the even-odd rule, crossing an edge
//!    toggles exactly the polygons that the edge bounds.
//!
//! Only the first few sites of each cover are kept. All of them would take n² memory for n nested polygons.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::triangulation::{Half, Triangulation};
use crate::lists::Lists;
use crate::network::{Covers, Kind, Network, Side};

/// Stands for the face of a triangle that no flood has reached yet.
const UNSEEN: u32 = u32::MAX;

/// The faces of the network, as a tree whose root is the outer face. If there is no polygon, it is left empty.
#[derive(Default)]
pub(super) struct Faces {
    /// How each face was reached, which is `None` for the outer face. A face's descendants come right after it.
    entrances: Vec<Option<Entrance>>,
    /// The face to the left of each side.
    of_sides: Vec<u32>,
    /// One of the faces at each node.
    of_nodes: Vec<u32>,
    /// The face that holds each triangle's centre.
    of_triangles: Vec<u32>,
}

/// The way into a face from its parent in the tree.
#[derive(Clone, Copy)]
struct Entrance {
    parent: u32,
    /// Either side of an edge between the face and its parent.
    edge: Side,
}

impl Faces {
    /// Steps 1 and 2: finds the faces and their tree.
    pub(super) fn new(network: &Network, dual: &Triangulation<'_>) -> Self {
        if !network.has_polygons() {
            return Self::default();
        }
        let mut faces = Self {
            entrances: Vec::new(),
            of_sides: vec![0; 2 * network.edge_count()],
            of_nodes: vec![0; network.node_count()],
            of_triangles: vec![UNSEEN; dual.len()],
        };
        // Triangles from which a new face may be flooded. The latest is taken first, so the search is depth first.
        let mut seeds: Vec<(u32, Option<Entrance>)> = Vec::new();
        if let Some(outside) = (0..dual.len() as u32).find(|&triangle| dual.is_infinite(triangle)) {
            seeds.push((outside, None));
        }
        let mut flooding = Vec::new();
        while let Some((seed, entrance)) = seeds.pop() {
            if faces.of_triangles[seed as usize] != UNSEEN {
                continue;
            }
            let face = faces.entrances.len() as u32;
            faces.entrances.push(entrance);
            faces.of_triangles[seed as usize] = face;
            flooding.push(seed);
            while let Some(triangle) = flooding.pop() {
                for half in Half::all_of(triangle) {
                    match dual.start(half).kind() {
                        Kind::Side(side) => faces.of_sides[side.position() as usize] = face,
                        Kind::Node(node) => faces.of_nodes[node.position() as usize] = face,
                        Kind::Infinity => {}
                    }
                    let beyond = dual.twin(half).triangle();
                    if faces.of_triangles[beyond as usize] != UNSEEN {
                        continue;
                    }
                    if let Some((edge, _)) = network.as_normal(dual.ends(half)) {
                        seeds.push((beyond, Some(Entrance { parent: face, edge })));
                    } else {
                        faces.of_triangles[beyond as usize] = face;
                        flooding.push(beyond);
                    }
                }
            }
        }
        faces
    }

    /// Step 3: calls `visit` with each face in turn and its cover, which `visit` must leave as it found it.
    ///
    /// A cover lists its sites by `ranks` if those are given, and otherwise by their positions. The walk crosses each
    /// edge of the tree at most twice.
    pub(super) fn for_each_cover(
        &self,
        network: &Network,
        ranks: Option<&[u32]>,
        mut visit: impl FnMut(u32, &mut Cover<'_>),
    ) {
        let mut cover = Cover {
            network,
            ranks,
            polygons: FxHashSet::default(),
            polygon_counts: BTreeMap::new(),
        };
        for (face, &entrance) in (0..).zip(&self.entrances) {
            if let Some(entrance) = entrance {
                // The face visited last is this face's parent or a descendant of the parent. Climb back from there.
                let mut current = face - 1;
                while current != entrance.parent
                    && let Some(way_back) = self.entrances[current as usize]
                {
                    cover.cross(way_back.edge);
                    current = way_back.parent;
                }
                cover.cross(entrance.edge);
            }
            visit(face, &mut cover);
        }
    }

    /// For each face, the positions of the sides that have the face on their left.
    pub(super) fn sides(&self) -> Lists {
        Lists::grouped(self.entrances.len(), self.of_sides.iter().copied().zip(0..))
    }

    /// Gives the first `site_count` sites over each face, and for each triangle whether a polygon covers its centre.
    pub(super) fn into_covers(
        self,
        network: &Network,
        ranks: Option<&[u32]>,
        site_count: usize,
        triangle_count: usize,
    ) -> (Covers, Vec<bool>) {
        let mut sites = Lists::default();
        self.for_each_cover(network, ranks, |_, cover| sites.push(cover.sites().take(site_count)));
        let mut is_covered =
            Vec::from_iter(self.of_triangles.iter().map(|&face| !sites.get(face).is_empty()));
        // Without polygons no faces were found, and no triangle is covered.
        is_covered.resize(triangle_count, false);
        (Covers { sites, sides: self.of_sides, nodes: self.of_nodes }, is_covered)
    }
}

/// The polygons over one face.
pub(super) struct Cover<'a> {
    network: &'a Network,
    /// The rank of each site, if the sites are to be listed by rank.
    ranks: Option<&'a [u32]>,
    polygons: FxHashSet<u32>,
    /// For each site that has any of those polygons, how many it has.
    polygon_counts: BTreeMap<RankedSite, u32>,
}

/// A site, as a key that sorts by rank and then by position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RankedSite {
    rank: u32,
    site: u32,
}

impl Cover<'_> {
    /// Becomes the cover of the face on the other side of an edge. Crossing the same edge again undoes that.
    pub(super) fn cross(&mut self, edge: Side) {
        for &polygon in self.network.outlines(edge) {
            let site = self.ranked(self.network.site_of_polygon(polygon));
            let count = self.polygon_counts.entry(site).or_default();
            let is_entered = self.polygons.insert(polygon);
            if is_entered {
                *count += 1;
            } else {
                self.polygons.remove(&polygon);
                *count -= 1;
                if *count == 0 {
                    self.polygon_counts.remove(&site);
                }
            }
        }
    }

    /// Whether a site has a polygon over the face.
    pub(super) fn has(&self, site: u32) -> bool {
        self.polygon_counts.contains_key(&self.ranked(site))
    }

    /// The sites that have a polygon over the face, with the winner of a tie first.
    pub(super) fn sites(&self) -> impl ExactSizeIterator<Item = u32> {
        self.polygon_counts.keys().map(|ranked| ranked.site)
    }

    fn ranked(&self, site: u32) -> RankedSite {
        RankedSite { rank: self.ranks.map_or(0, |ranks| ranks[site as usize]), site }
    }
}
