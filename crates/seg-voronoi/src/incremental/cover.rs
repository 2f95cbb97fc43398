//! Which polygons cover each face of the network.
//!
//! The triangles whose centres lie in one face hang together, and the way to the next face leads across a normal,
//! past an edge. That changes just the polygons which the edge bounds. So one set of polygons is carried from face to
//! face, and only its first few sites are kept for each. All of them would take n² memory for n nested polygons.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::triangulation::{Half, Triangulation};
use crate::lists::Lists;
use crate::network::{Covers, Kind, Network, Side};

const UNSEEN: u32 = u32::MAX;

/// The faces of the network, as a tree whose root is the outer face. It is empty if there is no polygon.
#[derive(Default)]
pub(super) struct Faces {
    /// For each face but the first, the face that it was reached from, and a side of the edge between the two. A face's
    /// descendants come right after it.
    parents: Vec<Option<(u32, Side)>>,
    /// The face to the left of each side, a face at each node, and the face of each triangle's centre.
    of_sides: Vec<u32>,
    of_nodes: Vec<u32>,
    of_triangles: Vec<u32>,
}

/// The polygons over one face.
pub(super) struct Cover<'a> {
    network: &'a Network,
    /// Each site's place in the order that they are kept in, unless that is the order of their positions.
    ranks: Option<&'a [u32]>,
    polygons: FxHashSet<u32>,
    /// For each site by its rank and its position, how many of those polygons it has.
    counts: BTreeMap<(u32, u32), u32>,
}

impl Cover<'_> {
    /// Becomes the cover on the other side of an edge.
    pub(super) fn cross(&mut self, edge: Side) {
        for &polygon in self.network.outlines(edge) {
            let key = self.key(self.network.site_of_polygon(polygon));
            let count = self.counts.entry(key).or_default();
            if self.polygons.insert(polygon) {
                *count += 1;
                continue;
            }
            self.polygons.remove(&polygon);
            *count -= 1;
            if *count == 0 {
                self.counts.remove(&key);
            }
        }
    }

    fn key(&self, site: u32) -> (u32, u32) {
        (self.ranks.map_or(0, |ranks| ranks[site as usize]), site)
    }

    pub(super) fn has(&self, site: u32) -> bool {
        self.counts.contains_key(&self.key(site))
    }

    /// The sites of its polygons, in order.
    pub(super) fn sites(&self) -> impl ExactSizeIterator<Item = u32> {
        self.counts.keys().map(|&(_, site)| site)
    }
}

impl Faces {
    pub(super) fn new(network: &Network, dual: &Triangulation<'_>) -> Self {
        let mut faces = Self::default();
        if !network.has_polygons() {
            return faces;
        }
        faces.of_sides = vec![0; 2 * network.edge_count()];
        faces.of_nodes = vec![0; network.node_count()];
        faces.of_triangles = vec![UNSEEN; dual.len()];
        let outside = (0..dual.len() as u32).find(|&triangle| dual.is_infinite(triangle));
        // A triangle of a face, and the face and the edge that lead there. The latest is taken first, so the search is
        // depth first.
        let mut entries = Vec::from_iter(outside.map(|triangle| (triangle, None)));
        let mut waiting = Vec::new();
        while let Some((first, parent)) = entries.pop() {
            if faces.of_triangles[first as usize] != UNSEEN {
                continue;
            }
            let face = faces.parents.len() as u32;
            faces.parents.push(parent);
            faces.of_triangles[first as usize] = face;
            waiting.push(first);
            while let Some(triangle) = waiting.pop() {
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
                    if let Some((side, _)) = network.as_normal(dual.ends(half)) {
                        entries.push((beyond, Some((face, side))));
                    } else {
                        faces.of_triangles[beyond as usize] = face;
                        waiting.push(beyond);
                    }
                }
            }
        }
        faces
    }

    /// Calls `visit` with each face in turn and its cover, which it must leave as it was. Each edge of the tree is
    /// crossed at most twice.
    pub(super) fn for_each_cover(
        &self,
        network: &Network,
        ranks: Option<&[u32]>,
        mut visit: impl FnMut(u32, &mut Cover<'_>),
    ) {
        let mut cover =
            Cover { network, ranks, polygons: FxHashSet::default(), counts: BTreeMap::new() };
        for (face, &parent) in (0..).zip(&self.parents) {
            if let Some((parent, edge)) = parent {
                let mut at = face - 1;
                while at != parent
                    && let Some((above, edge)) = self.parents[at as usize]
                {
                    cover.cross(edge);
                    at = above;
                }
                cover.cross(edge);
            }
            visit(face, &mut cover);
        }
    }

    /// For each face, the sides that have it on their left.
    pub(super) fn sides(&self) -> Lists {
        Lists::grouped(self.parents.len(), self.of_sides.iter().copied().zip(0..))
    }

    /// The first `count` sites over each face, by their ranks or else by their positions. With those comes, for each of
    /// so many triangles, whether any polygon covers its centre.
    pub(super) fn into_covers(
        self,
        network: &Network,
        ranks: Option<&[u32]>,
        count: usize,
        triangles: usize,
    ) -> (Covers, Vec<bool>) {
        let mut sites = Lists::default();
        self.for_each_cover(network, ranks, |_, cover| sites.push(cover.sites().take(count)));
        let mut is_covered =
            Vec::from_iter(self.of_triangles.iter().map(|&face| !sites.get(face).is_empty()));
        is_covered.resize(triangles, false);
        (Covers { sites, sides: self.of_sides, nodes: self.of_nodes }, is_covered)
    }
}
