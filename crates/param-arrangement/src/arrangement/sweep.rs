//! The sweep from x = 0 to x = 1.
//!
//! Events cut the square into slabs. In a slab, branches run side by side as *strands*, with a
//! slice of a face between each two. At an event each strand ends at the level that holds its
//! branches, because a branch is continuous:
//!
//! ```text
//!   ───────────●───────────     a level that one strand runs straight through is no vertex
//!        ╲     ┊     ╱
//!          ╲   ┊   ╱            a gap between two levels joins the slices on its two sides,
//!            ╲ ┊ ╱              unless a vertical line makes it an edge
//!   ───────────●───────────
//! ```

use super::curves::{Curves, Level};
use super::{Arrangement, Course, Edge, Face, FaceId, Gap, Vertex, VertexId};
use crate::AlgebraicPoint;
use crate::algebra::Real;
use crate::disjoint_sets::DisjointSets;

/// What crosses one slab. Outside the square, it is empty.
#[derive(Default)]
struct Slab {
    strands: Vec<Level>,
    /// The edge that each strand is part of.
    edges: Vec<usize>,
    /// The slice above each strand but the last.
    slices: Vec<FaceId>,
}

struct Sweep<'a> {
    curves: &'a Curves,
    /// Until the end, its faces are runs of slices, which `joined` groups into the true faces.
    cells: Arrangement,
    joined: DisjointSets,
}

pub(super) fn run(curves: &Curves) -> Arrangement {
    let cells = Arrangement { vertices: Vec::new(), edges: Vec::new(), faces: Vec::new() };
    let mut sweep = Sweep { curves, cells, joined: DisjointSets::default() };
    let events = curves.events();
    let mut slab = Slab::default();
    for (index, x) in events.iter().enumerate() {
        slab = sweep.cross(x, &slab, events.get(index + 1));
    }
    sweep.finish()
}

/// For each level, how many strands end at it or below it.
fn strands_up_to(levels: &[Level], level_of: &[usize], strands: &[Level]) -> Vec<usize> {
    let count = |level| strands.partition_point(|strand| level_of[strand.members[0]] <= level);
    (0..levels.len()).map(count).collect()
}

impl Sweep<'_> {
    /// Carries the slab on the left of the event at x over it, to the slab on its right.
    fn cross(&mut self, x: &Real, left: &Slab, next_event: Option<&Real>) -> Slab {
        let middle = next_event.map(|next| x.towards(next));
        let strands = middle.as_ref().map(|middle| self.curves.levels(middle)).unwrap_or_default();
        let mut right = Slab { strands, ..Slab::default() };
        let levels = self.curves.levels(x);
        let mut level_of = vec![0; self.curves.branch_count()];
        for (index, level) in levels.iter().enumerate() {
            level.members.iter().for_each(|&member| level_of[member] = index);
        }
        let counts = [left, &right].map(|slab| strands_up_to(&levels, &level_of, &slab.strands));
        let verticals = self.curves.verticals_at(x);
        let is_wall = !verticals.is_empty() || left.strands.is_empty() || middle.is_none();

        // The slice on either side of the gap above a level.
        let slice = |slab: &Slab, side: usize, level: usize| {
            slab.slices.get(counts[side][level].checked_sub(1)?).copied()
        };
        if let Some((middle, next)) = middle.as_ref().zip(next_event) {
            // The gaps that each new slice touches are consecutive.
            let open_gaps = if is_wall { 0 } else { levels.len() - 1 };
            let mut gaps = (0..open_gaps).peekable();
            for (index, pair) in right.strands.windows(2).enumerate() {
                let touched =
                    std::iter::from_fn(|| gaps.next_if(|&gap| counts[1][gap] == index + 1));
                let before = touched.filter_map(|gap| slice(left, 0, gap));
                let width = next.approx().value() - x.approx().value();
                right.slices.push(self.add_slice(before, middle, [&pair[0], &pair[1]], width));
            }
        }

        for (index, level) in levels.iter().enumerate() {
            let [ending, starting] = counts
                .each_ref()
                .map(|count| index.checked_sub(1).map_or(0, |i| count[i])..count[index]);
            let is_alone =
                |strands: &[Level]| matches!(strands, [one] if one.members == level.members);
            if !is_wall
                && is_alone(&left.strands[ending.clone()])
                && is_alone(&right.strands[starting.clone()])
            {
                right.edges.push(left.edges[ending.start]);
                continue;
            }
            let vertex = VertexId(self.cells.vertices.len());
            let is_isolated = !is_wall && ending.is_empty() && starting.is_empty();
            self.cells.vertices.push(Vertex {
                point: AlgebraicPoint::on(self.curves.branch(level).clone(), x.clone()),
                conics: self.curves.conics(level, &verticals),
                faces: [index.checked_sub(1), Some(index)]
                    .map(|gap| slice(left, 0, gap.filter(|_| !is_wall)?)),
                is_isolated,
            });
            left.edges[ending].iter().for_each(|&edge| self.cells.edges[edge].ends[1] = vertex);
            if is_wall && index > 0 {
                self.cells.edges.push(Edge {
                    ends: [VertexId(vertex.0 - 1), vertex],
                    faces: [slice(left, 0, index - 1), slice(&right, 1, index - 1)],
                    conics: verticals.clone(),
                    course: Course::Vertical(self.gap(x, [&levels[index - 1], level])),
                });
            }
            if let Some(middle) = &middle {
                starting.for_each(|strand| self.start_edge(&mut right, strand, vertex, middle));
            }
        }
        right
    }

    fn start_edge(&mut self, slab: &mut Slab, strand: usize, from: VertexId, middle: &Real) {
        let level = &slab.strands[strand];
        let below = strand.checked_sub(1).map(|index| slab.slices[index]);
        slab.edges.push(self.cells.edges.len());
        self.cells.edges.push(Edge {
            ends: [from; 2],
            faces: [slab.slices.get(strand).copied(), below],
            conics: self.curves.conics(level, &[]),
            course: Course::Along(self.curves.branch(level).clone(), middle.clone()),
        });
    }

    /// Adds the slice between two strands to the run of those that it touches, or starts a run.
    fn add_slice(
        &mut self,
        mut before: impl Iterator<Item = FaceId>,
        middle: &Real,
        strands: [&Level; 2],
        width: f64,
    ) -> FaceId {
        let room = width * (strands[1].height - strands[0].height);
        let Some(run) = before.next() else {
            self.cells.faces.push(Face { gap: self.gap(middle, strands), room });
            return FaceId(self.joined.add());
        };
        before.for_each(|other| self.joined.join(run.0, other.0));
        if room > self.cells.faces[run.0].room {
            self.cells.faces[run.0] = Face { gap: self.gap(middle, strands), room };
        }
        run
    }

    fn gap(&self, x: &Real, levels: [&Level; 2]) -> Gap {
        let [lower, upper] = levels.map(|level| self.curves.branch(level).clone());
        Gap { x: x.clone(), lower, upper }
    }

    fn finish(self) -> Arrangement {
        let Arrangement { mut vertices, mut edges, faces: runs } = self.cells;
        let (labels, count) = self.joined.into_labels();
        let mut faces: Vec<Face> = Vec::with_capacity(count);
        for (run, &label) in runs.into_iter().zip(&labels) {
            match faces.get_mut(label) {
                None => faces.push(run),
                Some(face) if run.room > face.room => *face = run,
                Some(_) => {}
            }
        }
        let of_vertices = vertices.iter_mut().flat_map(|vertex| &mut vertex.faces);
        for face in edges.iter_mut().flat_map(|edge| &mut edge.faces).chain(of_vertices).flatten() {
            face.0 = labels[face.0];
        }
        Arrangement { vertices, edges, faces }
    }
}
