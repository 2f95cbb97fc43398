//! A constrained Delaunay triangulation of segments that may touch, overlap and cross.
//!
//! A *wall* is an edge that lies on a segment. Each segment becomes a run of walls, with a node wherever it meets
//! another.
//!
//! 1. Insert the vertices into a frame, one by one. Walk to the triangle that holds the vertex, split it, and flip
//!    edges until the triangulation is Delaunay again (Lawson, 1977).
//! 2. Insert the segments. Follow a segment to the next node that lies on it, or to the next wall, which gets a new
//!    node there. Flip the edges on the way until none crosses the segment (Sloan, 1993).
//!
//! ```text
//!         o-----o             o-----o
//!        /|    /|\           / \   / \
//!       a | - / | b    =>   a=========b       The three edges that cross ab are flipped away.
//!        \|  /  |/           \ /   \ /
//!         o-----o             o-----o
//! ```
//!
//! Every orientation is exact, so the result is a true triangulation. That it is Delaunay only keeps its triangles fat.
//!
//! Segments can have a quadratic number of crossings or flips. So every loop draws on one allowance of steps, which is
//! linear in the number of vertices. A function gives `None` once that is used up, or if the work is cancelled.

use std::collections::VecDeque;

use seg_index::chains::ChainIndex;
use seg_predicates::{Point, Rect, Segment, Sign, in_circle, orientation};

use super::mesh::{Half, Mesh};
use super::nodes::{Node, Nodes};
use super::owners::{Owner, Owners};
use crate::monitor::Monitor;

/// The allowance for each vertex. Most maps take far fewer, but long oblique segments side by side take hundreds.
const STEPS_FOR_EACH_VERTEX: usize = 1024;

/// The allowance has this many steps more, which is some tens of milliseconds.
const SPARE_STEPS: usize = 1 << 20;

/// A crossing counts as this many steps, which keeps the crossings to about twice the vertices.
const STEPS_FOR_A_CROSSING: usize = 512;

/// An owner of a wall counts as this many steps, which bounds the memory for segments that overlap.
pub(super) const STEPS_FOR_AN_OWNER: usize = 16;

/// With more vertices than this, the halves or the owners might not be numbered with 32 bits.
const MOST_VERTICES: usize = 1 << 26;

/// Each round of insertion has about 2³ times as many vertices as the one before.
const BITS_OF_A_ROUND: u32 = 3;

/// The monitor is asked whether to go on once in this many steps.
const STEPS_A_CHECK: usize = 1 << 16;

/// What is left of the steps that building a map may take.
pub(super) struct Allowance<'a> {
    monitor: &'a Monitor<'a>,
    steps: usize,
}

impl<'a> Allowance<'a> {
    pub(super) fn new(monitor: &'a Monitor<'a>, vertex_count: usize) -> Option<Self> {
        // A step adds at most one owner.
        let steps = vertex_count.saturating_mul(STEPS_FOR_EACH_VERTEX).saturating_add(SPARE_STEPS);
        let steps = steps.min(u32::MAX as usize - 8 * MOST_VERTICES);
        if vertex_count > MOST_VERTICES {
            return None;
        }
        Some(Self { monitor, steps })
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        let is_check_due = self.steps % STEPS_A_CHECK < steps;
        self.steps = self.steps.checked_sub(steps)?;
        if is_check_due && !self.monitor.advance(0, 0) {
            return None;
        }
        Some(())
    }
}

/// The numbers below `count` in rounds, each of which is a seeded sample in rising order. A round has about 2 to the
/// power of `bits` times as many as the one before.
pub(super) fn in_rounds(count: usize, bits: u32) -> impl Iterator<Item = usize> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut rounds = vec![Vec::new(); u32::BITS as usize + 1];
    for number in 0..count as u32 {
        rounds[(random.u32(..).trailing_zeros() / bits) as usize].push(number);
    }
    rounds.into_iter().rev().flatten().map(|number| number as usize)
}

/// Whether two nodes have an edge, and if so its half that leaves the first.
enum Edge {
    Present(Half),
    Missing,
}

pub(super) struct Triangulation<'a> {
    pub(super) nodes: Nodes,
    pub(super) mesh: Mesh,
    pub(super) owners: Owners,
    pub(super) allowance: Allowance<'a>,
    /// The edges that may not be Delaunay.
    suspects: Vec<Half>,
    /// The edges that cross the segment which is being inserted.
    crossed: VecDeque<Half>,
}

impl<'a> Triangulation<'a> {
    /// The Delaunay triangulation of a frame and some points strictly inside it, and the node of each point.
    ///
    /// The points go in by rounds, each of which is a random sample in the given order. The sampling keeps the flips
    /// few, and the walks are short if neighbours in the order lie close together.
    pub(super) fn new(
        frame: Rect,
        points: &[Point],
        allowance: Allowance<'a>,
    ) -> Option<(Self, Vec<Node>)> {
        let mut nodes = Nodes::default();
        for corner in frame.corners() {
            nodes.add_vertex(corner);
        }
        let mut triangulation = Self {
            nodes,
            mesh: Mesh::of_frame(points.len()),
            owners: Owners::default(),
            allowance,
            suspects: Vec::new(),
            crossed: VecDeque::new(),
        };
        let mut nodes_of_points = vec![Node(0); points.len()];
        let mut latest = Node(0);
        for position in in_rounds(points.len(), BITS_OF_A_ROUND) {
            latest = triangulation.insert_vertex(points[position], latest)?;
            nodes_of_points[position] = latest;
        }
        Some((triangulation, nodes_of_points))
    }

    /// The node at a point, which is made unless there is one. The walk there starts at the node `near`.
    #[inline]
    fn insert_vertex(&mut self, point: Point, near: Node) -> Option<Node> {
        let Self { nodes, mesh, .. } = self;
        let side_of = |half: Half| {
            orientation(nodes.point(mesh.start(half)), nodes.point(mesh.end(half)), point)
        };
        // The point is never on the right of the half by which the walk has entered a triangle.
        let mut entry = mesh.leaving(near);
        let mut entry_side = side_of(entry);
        if entry_side == Sign::Negative {
            (entry, entry_side) = (entry.twin(), Sign::Positive);
        }
        let (halves, sides) = loop {
            self.allowance.spend(1)?;
            let halves @ [_, next, previous] = mesh.triangle(entry);
            let next_side = side_of(next);
            if next_side == Sign::Negative {
                (entry, entry_side) = (next.twin(), Sign::Positive);
                continue;
            }
            let previous_side = side_of(previous);
            if previous_side != Sign::Negative {
                break (halves, [entry_side, next_side, previous_side]);
            }
            (entry, entry_side) = (previous.twin(), Sign::Positive);
        };

        let mut corners = halves.into_iter().map(|half| mesh.start(half));
        if let Some(node) = corners.find(|&corner| nodes.point(corner) == point) {
            return Some(node);
        }
        let node = nodes.add_vertex(point);
        match sides.iter().position(|&side| side == Sign::Zero) {
            Some(position) => mesh.split_edge(halves[position], node),
            None => _ = mesh.split_triangle(entry, node),
        }

        // Only an edge opposite the new node can need a flip. Each waits as the half that has the node for its apex.
        self.suspects.extend(mesh.around(node).map(|spoke| mesh.next(spoke)));
        while let Some(half) = self.suspects.pop() {
            if self.needs_flip(half) {
                self.allowance.spend(1)?;
                let [_, next, previous] = self.mesh.triangle(half.twin());
                self.mesh.flip(half);
                self.suspects.extend([next, previous]);
            }
        }
        Some(node)
    }

    /// Makes walls of the segment between two different vertices, and gives the half that leaves the first along it.
    /// A side of the window must come after all the sites' segments.
    pub(super) fn insert_segment(
        &mut self,
        index: &ChainIndex<'_>,
        ends: [Node; 2],
        owner: Owner,
    ) -> Option<Half> {
        let mut first_wall = None;
        let mut reached = ends[0];
        while reached != ends[1] {
            let wall = match self.edge_between(reached, ends[1])? {
                Edge::Present(half) => half,
                Edge::Missing => self.make_edge_along(index, ends, reached)?,
            };
            self.allowance.spend(STEPS_FOR_AN_OWNER)?;
            let label = self.owners.prepend(owner, self.mesh.label(wall));
            self.mesh.set_label(wall, label);
            self.mesh.set_label(wall.twin(), label);
            self.flip_suspects()?;
            first_wall.get_or_insert(wall);
            reached = self.mesh.end(wall);
        }
        first_wall
    }

    /// Looks for the edge from one node to another.
    #[inline]
    fn edge_between(&mut self, start: Node, end: Node) -> Option<Edge> {
        for half in self.mesh.around(start) {
            self.allowance.spend(1)?;
            if self.mesh.end(half) == end {
                return Some(Edge::Present(half));
            }
        }
        Some(Edge::Missing)
    }

    /// Makes an edge from the node `start` of a segment to the next node along it, and gives its half.
    fn make_edge_along(
        &mut self,
        index: &ChainIndex<'_>,
        ends: [Node; 2],
        start: Node,
    ) -> Option<Half> {
        let Self { nodes, mesh, .. } = self;
        let side_of = |nodes: &Nodes, node: Node| nodes.orientation(ends[0], ends[1], node);

        // 1. Find the triangle by which the segment leaves the node.
        let is_first = |&half: &Half| {
            side_of(nodes, mesh.end(half)) != Sign::Positive
                && side_of(nodes, mesh.apex(half)) == Sign::Positive
        };
        let first = mesh.around(start).find(is_first).expect("the triangles surround the node");
        if side_of(nodes, mesh.end(first)) == Sign::Zero {
            return Some(first);
        }

        // 2. List the edges up to the next node. Each half runs from the segment's right to its left.
        let mut exit = mesh.next(first);
        let end = loop {
            self.allowance.spend(1)?;
            if let Some(owner) = self.owners.of(mesh.label(exit)).next() {
                self.allowance.spend(STEPS_FOR_A_CROSSING)?;
                let wall = owner.part(index).expect("no segment crosses a side of the window");
                let segment = Segment::new(nodes.point(ends[0]), nodes.point(ends[1]));
                let crossing = nodes.add_crossing([wall.segment, segment]);
                mesh.split_edge(exit, crossing);
                self.suspects.extend(mesh.around(crossing).map(|spoke| mesh.next(spoke)));
                break crossing;
            }
            self.crossed.push_back(exit);
            let [_, next, previous] = mesh.triangle(exit.twin());
            match side_of(nodes, mesh.start(previous)) {
                Sign::Zero => break mesh.start(previous),
                Sign::Positive => exit = next,
                Sign::Negative => exit = previous,
            }
        };

        // 3. Flip them in turn. An edge waits again if it cannot be flipped yet, or if it still crosses.
        while let Some(half) = self.crossed.pop_front() {
            self.allowance.spend(1)?;
            if self.can_flip(half) {
                self.mesh.flip(half);
                let [first_side, second_side] = [self.mesh.start(half), self.mesh.end(half)]
                    .map(|node| side_of(&self.nodes, node));
                if first_side * second_side != Sign::Negative {
                    self.suspects.push(half);
                    continue;
                }
            }
            self.crossed.push_back(half);
        }
        match self.edge_between(start, end)? {
            Edge::Present(half) => Some(half),
            Edge::Missing => None,
        }
    }

    /// Flips edges until no suspect is left.
    #[inline]
    fn flip_suspects(&mut self) -> Option<()> {
        while let Some(half) = self.suspects.pop() {
            if self.needs_flip(half) {
                self.allowance.spend(1)?;
                self.mesh.flip(half);
                for side in [half, half.twin()] {
                    self.suspects.extend([self.mesh.next(side), self.mesh.previous(side)]);
                }
            }
        }
        Some(())
    }

    /// Whether an edge is no wall and is not Delaunay. A crossing counts as rounded, except that the flip must be
    /// valid.
    #[inline(always)]
    fn needs_flip(&self, half: Half) -> bool {
        let Self { nodes, mesh, .. } = self;
        if mesh.label(half).is_some() || mesh.is_on_frame(half) {
            return false;
        }
        let [a, b, c, d] =
            [mesh.start(half), mesh.end(half), mesh.apex(half), mesh.apex(half.twin())];
        in_circle(nodes.point(a), nodes.point(b), nodes.point(c), nodes.point(d)) == Sign::Positive
            && (nodes.is_vertex(a.max(b).max(c).max(d)) || self.can_flip(half))
    }

    /// Whether the two triangles of an edge make a strictly convex quadrilateral.
    fn can_flip(&self, half: Half) -> bool {
        let Self { nodes, mesh, .. } = self;
        let [left, right] = [mesh.apex(half), mesh.apex(half.twin())];
        nodes.orientation(right, left, mesh.start(half)) == Sign::Positive
            && nodes.orientation(right, left, mesh.end(half)) == Sign::Negative
    }
}
