//! Finds which polygons cover each face of the network, without any test of a point against a polygon.
//!
//! A *face* is a connected part of the plane without the network's edges. The outlines of all polygons are edges, so a
//! polygon covers a face wholly or not at all. The *cover* of a face is the set of the polygons that cover it.
//!
//! An empty circle crosses no edge, so each triangle of the dual has its centre in one face. The borders of the diagram
//! join the centres, and a border meets the network only if it is a *normal*: the border between an edge and one of its
//! ends, which passes through that end from one side of the edge to the other. A circle of radius zero, in the corner
//! between two edges, counts for the face in that corner. The borders within a face include its medial axis, which is
//! connected, for the outer face by way of infinity. So the triangles of a face are connected without normals.
//!
//! ```text
//!                  o centre
//!                  |                 face A
//!              end o==============================  edge
//!                  |                 face B
//!                  o centre
//! ```
//!
//! 1. Group the triangles that are connected without crossing normals. Each group is a face, and lies to the left of
//!    the sides that its triangles touch. The outer face has the infinite triangles.
//! 2. Search the faces depth first from the outer face, across the edges. The faces then form a tree, in which one edge
//!    lies between each face and its parent.
//! 3. Walk that tree with one set of polygons, which is empty in the outer face. By the even-odd rule, crossing an edge
//!    toggles exactly the polygons that the edge bounds.
//!
//! Only the first few sites of each cover are kept. All of them would take n² memory for n nested polygons.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::components::first_connected;
use super::contact::Contact;
use super::triangulation::Triangulation;
use crate::lists::Lists;
use crate::network::{Covers, Kind, Network, Node, Side};
use crate::parallel;

/// Stands for the number of a face that the search has not reached yet.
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
        // Step 1.
        let mut of_triangles = first_connected(network, dual, |_| true, |_| true);
        let group_count = number_groups(&mut of_triangles);
        let mut of_sides = groups_of_sides(network, dual, &of_triangles);
        let outside = (0..dual.len() as u32).find(|&triangle| dual.is_infinite(triangle));
        let outer_group = of_triangles[outside.expect("the hull has an edge") as usize];

        // Step 2. The latest of the waiting groups is taken first, so the search is depth first.
        let sides_of_groups = Lists::grouped(group_count, of_sides.iter().copied().zip(0..));
        let mut face_of_group = vec![UNSEEN; group_count];
        let mut entrances = Vec::with_capacity(group_count);
        let mut waiting: Vec<(u32, Option<Entrance>)> = vec![(outer_group, None)];
        while let Some((group, entrance)) = waiting.pop() {
            if face_of_group[group as usize] != UNSEEN {
                continue;
            }
            let face = entrances.len() as u32;
            face_of_group[group as usize] = face;
            entrances.push(entrance);
            for &position in sides_of_groups.get(group) {
                let edge = Side::at(position);
                let beyond = of_sides[edge.twin().position() as usize];
                if face_of_group[beyond as usize] == UNSEEN {
                    waiting.push((beyond, Some(Entrance { parent: face, edge })));
                }
            }
        }

        drop(sides_of_groups);
        for groups in [&mut of_triangles, &mut of_sides] {
            groups.par_iter_mut().for_each(|group| *group = face_of_group[*group as usize]);
        }
        let of_nodes = parallel::map_quick(network.node_count(), |node| {
            let leaving = dual.around(Node::at(node as u32)).next();
            of_triangles[leaving.expect("each node has a triangle").triangle() as usize]
        });
        Self { entrances, of_sides, of_nodes, of_triangles }
    }

    /// Makes the face at each node the one that holds the node's cell, if it has a cell.
    ///
    /// A circle that touches a node has its centre in that cell, unless it is a mere point in a corner.
    pub(super) fn with_faces_of_node_cells(
        mut self,
        network: &Network,
        dual: &Triangulation<'_>,
    ) -> Self {
        let is_in_cell = |&triangle: &u32| {
            dual.is_infinite(triangle)
                || !matches!(Contact::of(network, dual.features(triangle)), Contact::Corner(_))
        };
        self.of_nodes.par_iter_mut().enumerate().for_each(|(node, face)| {
            let mut triangles = dual.around(Node::at(node as u32)).map(|half| half.triangle());
            if let Some(triangle) = triangles.find(is_in_cell) {
                *face = self.of_triangles[triangle as usize];
            }
        });
        self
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
        let mut is_covered: Vec<bool> =
            self.of_triangles.par_iter().map(|&face| !sites.get(face).is_empty()).collect();
        // Without polygons no faces were found, and no triangle is covered.
        is_covered.resize(triangle_count, false);
        (Covers { sites, sides: self.of_sides, nodes: self.of_nodes }, is_covered)
    }
}

/// Takes for each member the first member of its group, replaces that by a number without gaps, and counts the groups.
fn number_groups(groups: &mut [u32]) -> usize {
    let mut count = 0;
    for member in 0..groups.len() {
        let first = groups[member] as usize;
        groups[member] = if first == member { count } else { groups[first] };
        count += u32::from(first == member);
    }
    count as usize
}

/// For each side, the group of the triangles that touch it.
fn groups_of_sides(network: &Network, dual: &Triangulation<'_>, of_triangles: &[u32]) -> Vec<u32> {
    // All the threads that write to one entry write the same number.
    let groups = Vec::from_iter((0..2 * network.edge_count()).map(|_| AtomicU32::new(0)));
    of_triangles.par_iter().enumerate().for_each(|(triangle, &group)| {
        for corner in dual.features(triangle as u32) {
            if let Kind::Side(side) = corner.kind() {
                groups[side.position() as usize].store(group, Relaxed);
            }
        }
    });
    groups.into_iter().map(AtomicU32::into_inner).collect()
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
