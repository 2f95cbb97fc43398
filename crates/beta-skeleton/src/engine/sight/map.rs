//! A *map*: the free space within a window, as triangles.
//!
//! The *free space* is what no site holds. The map is a [triangulation](super::triangulation) of the segments that
//! come near the window, and of the window's sides. It is then marked in five passes:
//!
//! 1. **Ground.** Flood the window from a corner. Each edge of a polygon that is crossed leads into that polygon or out
//!    of it. A triangle is free if it is in none.
//! 2. **Junctions.** A node is a *junction* if it is on several sites, or has fewer than two walls.
//! 3. **Pockets.** A *pocket* is a dead end of the free space that has only one site around it. A line that goes in by
//!    its *mouth* must meet that site, so the mouth can stand for all the walls behind it. Pockets grow a triangle at a
//!    time: if two sides and their corner are one site's alone, the third side becomes a mouth.
//! 4. **The hull.** No line of sight leaves the convex hull of the sites. The edges that lead out from it are long and
//!    many, so they are made borders, at which a beam ends.
//! 5. **Sources.** List for each site its junctions, and its walls and mouths that face a free triangle.
//!
//! ```text
//!     ######o- - - -o######      The bay is a pocket. It is neither looked into nor looked from,
//!     #####/  mouth  \#####      however detailed its shore is.
//!     ####o--o     o--o####
//!     ########\   /########
//!     #########o-o#########
//! ```

use rustc_hash::FxHashSet;
use seg_index::chains::ChainIndex;
use seg_predicates::{MAX_COORDINATE, Point, Rect, Sign};

use super::mesh::{Half, Label, Mesh};
use super::nodes::{Node, Nodes};
use super::owners::{Owner, Owners, Role};
use super::triangulation::{Allowance, STEPS_FOR_AN_OWNER, Triangulation, in_rounds};
use crate::run::task::Task;

/// A box is widened by this part of its size, so that what it held lies well inside it. The choice only steers.
const WIDENING: f64 = 1.0 / 16.0;

/// Each round of chains that are inserted is twice the one before. Long segments side by side then cross few edges,
/// since most go in between two near ones.
const BITS_OF_A_ROUND: u32 = 1;

/// What a triangle is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ground {
    /// It is outside the window.
    Outside,
    /// It is inside a polygon.
    Covered,
    /// It is free, and in a pocket.
    Pocket,
    /// It is free, and in no pocket.
    Open,
}

/// A part of a site from which lines of sight may start, or at which they may end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Feature {
    /// A wall or a mouth without its ends, as the half that has an open triangle on its left.
    Side(Half),
    Junction(Node),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Source {
    site: u32,
    pub(super) feature: Feature,
}

pub(super) struct Map {
    pub(super) nodes: Nodes,
    /// A half has a label if it is a wall or a border, or if it is a mouth and has the pocket on its right.
    pub(super) mesh: Mesh,
    pub(super) owners: Owners,
    /// For each half, the ground of its triangle.
    grounds: Vec<Ground>,
    /// For each node that is a junction, an owner for each of its sites.
    junctions: Vec<Label>,
    /// Sorted by site.
    sources: Vec<Source>,
}

impl Map {
    /// The map of a window that holds a box. There is none if more than `most_chains` chains come near, if the
    /// coordinates leave no room for a frame, or if the [`Allowance`] is used up.
    ///
    /// Copies of sites are left out, since they take nothing from the free space.
    pub(super) fn new(task: &Task<'_>, bounds: Rect, most_chains: usize) -> Option<Self> {
        let index = &task.scene.index;
        let window = strictly_around(bounds)?;
        let mut chains = Vec::new();
        for chain in index.chains_near(index.root(), window) {
            if chains.len() == most_chains {
                return None;
            }
            if !task.selection.is_copy(index.chain(chain).site()) {
                chains.push(chain);
            }
        }
        chains.sort_unstable();

        let mut points = Vec::from(window.corners());
        let mut first_points = Vec::with_capacity(chains.len());
        for &chain in &chains {
            first_points.push(points.len());
            points.extend_from_slice(index.path(index.chain(chain)).vertices());
        }
        let extent = points.iter().fold(window, |extent, &point| extent.union(point.into()));
        let allowance = Allowance::new(task.monitor, points.len())?;
        let (mut triangulation, nodes_of_points) =
            Triangulation::new(strictly_around(extent)?, &points, allowance)?;
        drop(points);

        // A segment of no length makes no wall, so its node starts with it as an owner.
        let mut junctions = vec![None; triangulation.nodes.len()];
        let corners = &nodes_of_points[..4];
        for turn in in_rounds(chains.len(), BITS_OF_A_ROUND) {
            let chain = index.chain(chains[turn]);
            let path = &nodes_of_points[first_points[turn]..][..chain.segment_count() + 1];
            let (site, chain) = (chain.site(), chains[turn]);
            for (position, ends) in (0..).zip(path.windows(2)) {
                let owner = Owner { site, chain, role: Role::Segment(position) };
                if ends[0] == ends[1] {
                    let label = &mut junctions[ends[0].0 as usize];
                    *label = triangulation.owners.prepend(owner, *label);
                } else {
                    triangulation.insert_segment(index, [ends[0], ends[1]], owner)?;
                }
            }
        }
        for side in 1..4 {
            let ends = [corners[side], corners[(side + 1) % 4]];
            triangulation.insert_segment(index, ends, Owner::BORDER)?;
        }
        let bottom =
            triangulation.insert_segment(index, [corners[0], corners[1]], Owner::BORDER)?;
        let mut vertices = nodes_of_points;
        vertices.drain(..4);

        let Triangulation { nodes, mesh, owners, mut allowance, .. } = triangulation;
        junctions.resize(nodes.len(), None);
        let grounds = vec![Ground::Outside; mesh.half_count()];
        let mut map = Self { nodes, mesh, owners, grounds, junctions, sources: Vec::new() };
        map.flood(task, window.min(), bottom, &mut allowance)?;
        map.find_junctions(&mut allowance)?;
        map.close_pockets();
        map.close_hull(vertices);
        map.list_sides();
        Some(map)
    }

    #[inline(always)]
    pub(super) fn ground(&self, half: Half) -> Ground {
        self.grounds[half.0 as usize]
    }

    /// The owners of a side or a junction. Any other node has none.
    #[inline(always)]
    pub(super) fn label(&self, feature: Feature) -> Label {
        match feature {
            Feature::Side(half) => self.mesh.label(half),
            Feature::Junction(node) => self.junctions[node.0 as usize],
        }
    }

    /// The start and the end of a side, or a junction twice.
    #[inline(always)]
    pub(super) fn ends(&self, feature: Feature) -> [Node; 2] {
        match feature {
            Feature::Side(half) => [self.mesh.start(half), self.mesh.end(half)],
            Feature::Junction(node) => [node; 2],
        }
    }

    /// The box around a feature, with its crossings rounded.
    #[inline(always)]
    pub(super) fn bounds(&self, feature: Feature) -> Rect {
        let [start, end] = self.ends(feature);
        Rect::new(self.nodes.point(start), self.nodes.point(end))
    }

    /// Whether an edge lies on a segment or is a border. A mouth has a label on one half only.
    #[inline]
    pub(super) fn is_wall(&self, half: Half) -> bool {
        self.mesh.label(half).is_some() && self.mesh.label(half.twin()).is_some()
    }

    pub(super) fn sources_of(&self, site: u32) -> &[Source] {
        let rest = &self.sources[self.sources.partition_point(|source| source.site < site)..];
        &rest[..rest.partition_point(|source| source.site == site)]
    }

    /// Finds the ground of each triangle in the window, depth first. The half `bottom` leaves the window's lower left
    /// `corner` along its lower side.
    fn flood(
        &mut self,
        task: &Task<'_>,
        corner: Point,
        bottom: Half,
        allowance: &mut Allowance<'_>,
    ) -> Option<()> {
        enum Move {
            /// Into the triangle of a half, across that half.
            Enter(Half),
            /// Back across a wall.
            Return(Half),
        }
        let index = &task.scene.index;
        // For a point on an outline, the even-odd test answers for a point just to the right and far less above. That
        // lies in the triangle of `bottom`.
        let mut polygons = FxHashSet::default();
        for (polygon, _) in index.polygons_near(corner.into()) {
            if !task.selection.is_copy(polygon.site()) && index.is_inside(corner, polygon) {
                polygons.insert(polygon);
            }
        }
        let mut moves = vec![Move::Enter(bottom)];
        while let Some(step) = moves.pop() {
            let (Move::Enter(half) | Move::Return(half)) = step;
            let is_entry = matches!(step, Move::Enter(_));
            if is_entry && self.ground(half) != Ground::Outside {
                continue;
            }
            if half != bottom && self.mesh.label(half).is_some() {
                for owner in self.owners.of(self.mesh.label(half)) {
                    allowance.spend(1)?;
                    if let Some(polygon) = polygon_of(index, owner)
                        && !polygons.remove(&polygon)
                    {
                        polygons.insert(polygon);
                    }
                }
                if is_entry {
                    moves.push(Move::Return(half));
                }
            }
            if !is_entry {
                continue;
            }
            allowance.spend(1)?;
            let ground = if polygons.is_empty() { Ground::Open } else { Ground::Covered };
            for side in self.mesh.triangle(half) {
                self.grounds[side.0 as usize] = ground;
                if self.ground(side.twin()) == Ground::Outside && !self.is_border(side) {
                    moves.push(Move::Enter(side.twin()));
                }
            }
        }
        Some(())
    }

    /// Whether an edge lies on a side of the window. Those were inserted last, and so head their lists.
    #[inline]
    fn is_border(&self, half: Half) -> bool {
        self.owners.of(self.mesh.label(half)).next().is_some_and(|owner| owner.role == Role::Border)
    }

    /// Gives each junction its owners, and lists it as a source of each. A node without a free triangle needs none.
    fn find_junctions(&mut self, allowance: &mut Allowance<'_>) -> Option<()> {
        let mut owners = Vec::new();
        // The first four nodes are the frame's.
        for position in 4..self.nodes.len() {
            let node = Node(position as u32);
            owners.clear();
            owners.extend(self.owners.of(self.junctions[position].take()));
            let (mut walls, mut is_free) = (0, false);
            for half in self.mesh.around(node) {
                is_free |= self.ground(half) == Ground::Open;
                walls += usize::from(self.mesh.label(half).is_some());
                owners.extend(self.owners.of(self.mesh.label(half)));
            }
            allowance.spend(owners.len() * STEPS_FOR_AN_OWNER)?;
            if !is_free || (walls >= 2 && owners.iter().all(|owner| owner.site == owners[0].site)) {
                continue;
            }
            owners.sort_by_key(|owner| owner.site);
            owners.dedup_by_key(|owner| owner.site);
            for &owner in owners.iter().filter(|owner| owner.role != Role::Border) {
                self.junctions[position] = self.owners.prepend(owner, self.junctions[position]);
                self.sources.push(Source { site: owner.site, feature: Feature::Junction(node) });
            }
        }
        Some(())
    }

    /// Puts every triangle that can be in a pocket into one.
    fn close_pockets(&mut self) {
        for first in (0..self.mesh.half_count() as u32).map(Half) {
            // A new mouth may make a pocket of the triangle in front of it. Each turn takes an open triangle away.
            let mut side = first;
            while let Some((mouth, owner)) = self.mouth_beside(side) {
                for half in self.mesh.triangle(mouth) {
                    self.grounds[half.0 as usize] = Ground::Pocket;
                }
                side = mouth.twin();
                let label = self.owners.prepend(Owner { role: Role::Mouth, ..owner }, None);
                self.mesh.set_label(side, label);
            }
        }
    }

    /// If the triangle of a wall or a mouth is open and can be in a pocket, its third side and an owner of the other
    /// two.
    #[inline]
    fn mouth_beside(&self, side: Half) -> Option<(Half, Owner)> {
        if self.mesh.label(side).is_none() || self.ground(side) != Ground::Open {
            return None;
        }
        let [_, next, previous] = self.mesh.triangle(side);
        let (other_side, mouth) = match (self.mesh.label(next), self.mesh.label(previous)) {
            (Some(_), None) => (next, previous),
            (None, Some(_)) => (previous, next),
            _ => return None,
        };
        let owner = self.owners.sole(self.mesh.label(side))?;
        let other_owner = self.owners.sole(self.mesh.label(other_side))?;
        let mut at_corner = self.owners.of(self.label(Feature::Junction(self.mesh.apex(mouth))));
        (other_owner.site == owner.site && at_corner.all(|other| other.site == owner.site))
            .then_some((mouth, owner))
    }

    /// Makes a border of each edge that leads out from the convex hull of the sites' vertices.
    ///
    /// The lower and the upper half of the hull are each found by a scan in the order of x (Andrew, 1979). Vertices in
    /// the middle of a side are kept. An edge from a side of the hull to a node beyond that side lies outside the hull.
    fn close_hull(&mut self, mut vertices: Vec<Node>) {
        let Self { nodes, mesh, .. } = self;
        vertices.sort_unstable();
        vertices.dedup();
        vertices.sort_unstable_by_key(|&vertex| nodes.point(vertex));
        let border = self.owners.prepend(Owner::BORDER, None);
        for _ in 0..2 {
            let mut hull: Vec<Node> = Vec::new();
            for &vertex in &vertices {
                while let [.., before, last] = hull[..]
                    && nodes.orientation(before, last, vertex) == Sign::Negative
                {
                    hull.pop();
                }
                hull.push(vertex);
            }
            for side in hull.windows(2) {
                for half in Vec::from_iter(mesh.around(side[0])) {
                    if mesh.label(half).is_none()
                        && nodes.orientation(side[0], side[1], mesh.end(half)) == Sign::Negative
                    {
                        mesh.set_label(half, border);
                        mesh.set_label(half.twin(), border);
                    }
                }
            }
            vertices.reverse();
        }
    }

    /// Adds the walls and mouths of open triangles to the sources, and sorts those.
    fn list_sides(&mut self) {
        for half in (0..self.mesh.half_count() as u32).map(Half) {
            if self.ground(half) == Ground::Open {
                for Owner { site, .. } in self.owners.of(self.mesh.label(half)) {
                    self.sources.push(Source { site, feature: Feature::Side(half) });
                }
            }
        }
        self.sources.sort_unstable();
        self.sources.dedup();
    }
}

/// The polygon that an owner's segment is an edge of.
#[inline]
fn polygon_of(index: &ChainIndex<'_>, owner: Owner) -> Option<seg_index::Polygon> {
    index.polygon(index.chain(owner.chain)).map(|(polygon, _)| polygon)
}

/// A box that has another strictly inside it, unless that would leave the range of coordinates.
fn strictly_around(bounds: Rect) -> Option<Rect> {
    let wider = bounds.grown(bounds.size().max() * WIDENING);
    let [low, high] = [wider.min(), wider.max()];
    (wider.largest_coordinate() < MAX_COORDINATE).then(|| {
        Rect::new(
            Point::clamped(low.x().next_down(), low.y().next_down()),
            Point::clamped(high.x().next_up(), high.y().next_up()),
        )
    })
}
