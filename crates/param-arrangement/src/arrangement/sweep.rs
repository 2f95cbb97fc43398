//! The sweep from x = 0 to x = 1, after Bentley and Ottmann (1979).
//!
//! A *strand* is an edge that the sweep line crosses: one branch, or several that coincide. The status holds the
//! strands from the square's bottom to its top. Only neighbours there are asked where they meet. At each x of the
//! queue:
//!
//! 1. Each event marks its strands. A branch that is not in the status is located there, and *arrives*.
//! 2. A *run* of strands, each of which meets the next, passes through one vertex. The events say which strands meet,
//!    so no arithmetic has to.
//! 3. The run is replaced by its branches that go on, in their order just after x.
//! 4. Strands that have become neighbours are asked where they meet next.
//!
//! ```text
//!    ────────────┊────────────
//!     ──.        ┊        .──      The faces between the strands of a run end at its vertex, and new
//!        `-.     ┊     .-'         ones begin. Those below and above the run go on, and if no strand
//!     ───────────●───────────      leaves the vertex, they are one.
//!        .-'     ┊     `-.
//!     ──'        ┊        `──
//! ```
//!
//! A *wall* is a vertical line of a conic, or a side of the square. It puts a vertex on every strand, and ends every
//! face.
//!
//! No meeting is missed: just before two strands meet, they or two strands between them are neighbours, and those were
//! asked when they became so.

use std::cmp::Ordering;

use seg_predicates::number::Dyadic;
use smallvec::{SmallVec, smallvec};

use super::cells::Cells;
use super::events::{BOTTOM, Branches, Event, Queue, TOP};
use super::status::{Place, Status};
use super::{Arrangement, Course, Edge, FaceId, Slice, Vertex, VertexId};
use crate::algebra::Real;
use crate::{AlgebraicPoint, Conic};

/// The positions of some branches.
type Bundle = SmallVec<[usize; 2]>;

#[derive(Default)]
struct Strand {
    /// The strand's branches, and then any branches that have arrived at its point on the sweep line.
    branches: Bundle,
    /// The position of the strand's edge, or `None` for a point where branches have only arrived.
    edge: Option<usize>,
    face_above: Option<FaceId>,
    /// The slice of the face between the strand and its neighbour above. It has no right end yet.
    slice_above: Option<Slice>,
    /// A number that changes whenever the strand gets a new neighbour above, which puts its queued
    /// [meeting](Event::Meeting) out of date.
    stamp: usize,
    /// Whether the strand meets its neighbour above on the sweep line.
    meets_next: bool,
}

/// The vertical line that the sweep has stopped at.
struct Line {
    x: Real,
    /// The conics that hold the line.
    conics: Vec<usize>,
    is_wall: bool,
    is_last: bool,
    /// On a wall, the latest vertex that was made.
    latest: Option<WallVertex>,
    /// The strands that have got a new neighbour above.
    changed: Vec<Place>,
}

/// What the next vertical edge of a wall needs to know of the vertex below it.
#[derive(Clone, Copy)]
struct WallVertex {
    /// A branch through the vertex.
    branch: usize,
    /// The face to the left of the wall, above the vertex.
    face_on_left: Option<FaceId>,
}

/// What is left of a run once its strands are out of the status.
struct EndedRun {
    /// The branches through the run's vertex.
    through: SmallVec<[usize; 4]>,
    /// Whether any edge ends at the vertex.
    has_edges: bool,
    /// The face above the highest edge that ends at the vertex.
    face_above_edges: Option<FaceId>,
}

struct Sweep {
    branches: Branches,
    queue: Queue,
    status: Status<Strand>,
    /// For each branch, the place of its strand.
    places: Vec<Option<Place>>,
    cells: Cells,
    /// The latest stamp that a strand was given.
    stamps: usize,
}

pub(super) fn run(conics: &[Conic], mut goes_on: impl FnMut() -> bool) -> Option<Arrangement> {
    let mut queue = Queue::from([0, 1].map(|x| (Dyadic::from(x).into(), SmallVec::new())));
    let branches = Branches::new(conics, &mut queue);
    let places = vec![None; branches.count()];
    let mut sweep = Sweep {
        branches,
        queue,
        status: Status::new(),
        places,
        cells: Cells::default(),
        stamps: 0,
    };
    let bottom = sweep.insert(None, Strand { branches: smallvec![BOTTOM], ..Strand::default() });
    sweep.insert(Some(bottom), Strand { branches: smallvec![TOP], ..Strand::default() });
    while let Some((x, events)) = sweep.queue.pop_first() {
        if !goes_on() {
            return None;
        }
        sweep.cross(x, &events);
    }
    Some(sweep.cells.finish())
}

impl Sweep {
    /// Carries the status over the line at x.
    fn cross(&mut self, x: Real, events: &[Event]) {
        let is_first = self.cells.vertices.is_empty();
        let is_last = self.queue.is_empty();

        // 1. Mark the strands that the events name.
        let mut marked = Vec::new();
        let mut conics = Vec::new();
        for event in events {
            match *event {
                Event::Branch(branch) => marked.extend(self.arrive(branch, &x)),
                Event::Vertical(conic) => conics.push(conic),
                Event::Meeting { lower, stamp } => {
                    if let Some(strand) = self.status.get_mut(lower)
                        && strand.stamp == stamp
                    {
                        strand.meets_next = true;
                        marked.push(lower);
                    }
                }
            }
        }
        if is_first || is_last {
            self.find_events_on_side(&x);
        }
        let is_wall = is_first || is_last || !conics.is_empty();
        if is_wall {
            marked = self.status.places().collect();
        }

        // 2. Keep the lowest strand of each run, and put the runs in order from the bottom up.
        marked.retain(|&place| {
            self.status.previous(place).is_none_or(|below| !self.status[below].meets_next)
        });
        if !is_wall {
            marked.sort_by(|&a, &b| {
                self.branches.compare_at([a, b].map(|place| self.status[place].branches[0]), &x)
            });
            marked.dedup();
        }

        // 3. Replace each run by the strands that leave its vertex.
        let mut line = Line { x, conics, is_wall, is_last, latest: None, changed: Vec::new() };
        for lowest in marked {
            self.replace_run(lowest, &mut line);
        }

        // 4. Ask new neighbours where they meet.
        line.changed.dedup();
        for lower in line.changed {
            self.meet_neighbour(lower, &line.x);
        }
    }

    /// The queue has no events of branches at x = 0 or 1, so there every branch and every two neighbours are tried.
    fn find_events_on_side(&mut self, x: &Real) {
        for lower in Vec::from_iter(self.status.places()) {
            if let Some(upper) = self.status.next(lower) {
                let pair = [lower, upper].map(|place| self.status[place].branches[0]);
                self.status[lower].meets_next = self.branches.compare_at(pair, x).is_eq();
            }
        }
        for branch in 0..self.branches.count() {
            if self.branches.get(branch).exists_at(x) {
                self.arrive(branch, x);
            }
        }
    }

    /// The place of the strand that a branch is part of at x, which is made if need be. `None` if the branch is outside
    /// the square there.
    fn arrive(&mut self, branch: usize, x: &Real) -> Option<Place> {
        if let Some(place) = self.places[branch] {
            return Some(place);
        }
        match self.status.search(|strand| self.branches.compare_at([strand.branches[0], branch], x))
        {
            Ok(place) => {
                self.status[place].branches.push(branch);
                self.places[branch] = Some(place);
                Some(place)
            }
            Err(below) => {
                let below = below.filter(|&below| self.status.next(below).is_some())?;
                Some(self.insert(
                    Some(below),
                    Strand { branches: smallvec![branch], ..Strand::default() },
                ))
            }
        }
    }

    fn insert(&mut self, below: Option<Place>, strand: Strand) -> Place {
        let place = self.status.insert_after(below, strand);
        for &branch in &self.status[place].branches {
            self.places[branch] = Some(place);
        }
        place
    }

    /// Makes the vertex of the run that starts with the strand `lowest`, and replaces the run by the strands that leave
    /// that vertex. The runs below have had their turn.
    fn replace_run(&mut self, lowest: Place, line: &mut Line) {
        let vertex = VertexId(self.cells.vertices.len());
        let below = self.status.previous(lowest);
        let face_below = below.and_then(|below| self.status[below].face_above);

        let EndedRun { through, has_edges, face_above_edges } =
            self.end_run(lowest, vertex, &line.x);
        // The face above the vertex as it is just before the line. On a wall, `face_below` is already a new face.
        let face_above = if has_edges {
            face_above_edges
        } else if line.is_wall {
            line.latest.and_then(|latest| latest.face_on_left)
        } else {
            face_below
        };

        let leaving = if line.is_last { SmallVec::new() } else { self.leaving(&through, &line.x) };
        self.cells.vertices.push(Vertex {
            point: AlgebraicPoint::on(self.branches.get(through[0]).clone(), line.x.clone()),
            conics: self.branches.conics(&through, &line.conics),
            faces: if line.is_wall { [None; 2] } else { [face_below, face_above] },
            is_isolated: !line.is_wall && !has_edges && leaving.is_empty(),
        });
        if line.is_wall {
            self.add_edge_of_wall(vertex, through[0], face_below, line);
            line.latest = Some(WallVertex { branch: through[0], face_on_left: face_above });
        } else if leaving.is_empty()
            && let (Some(below), Some(above)) = (face_below, face_above)
        {
            self.cells.join(below, above);
        }
        self.start_strands(leaving, vertex, below, face_above, line);
    }

    /// Takes the strands of a run out of the status, and ends their edges and slices at a vertex.
    fn end_run(&mut self, lowest: Place, vertex: VertexId, x: &Real) -> EndedRun {
        let mut run =
            EndedRun { through: SmallVec::new(), has_edges: false, face_above_edges: None };
        let mut next = Some(lowest);
        while let Some(place) = next {
            next = self.status.next(place).filter(|_| self.status[place].meets_next);
            self.end_slice(place, x);
            let strand = self.status.remove(place);
            if let Some(edge) = strand.edge {
                self.cells.edges[edge].end_at(vertex, x);
                run.has_edges = true;
                run.face_above_edges = strand.face_above;
            }
            for branch in strand.branches {
                self.places[branch] = None;
                run.through.push(branch);
            }
        }
        run
    }

    /// Adds the vertical edge from a wall's latest vertex, if it has one, up to a new vertex on a branch.
    fn add_edge_of_wall(
        &mut self,
        vertex: VertexId,
        branch: usize,
        face_on_right: Option<FaceId>,
        line: &Line,
    ) {
        let Some(latest) = line.latest else { return };
        let [lower, upper] =
            [latest.branch, branch].map(|branch| self.branches.get(branch).clone());
        self.cells.edges.push(Edge {
            ends: [VertexId(vertex.0 - 1), vertex],
            faces: [latest.face_on_left, face_on_right],
            conics: line.conics.clone(),
            course: Course::Vertical(Slice {
                ends: [line.x.clone(), line.x.clone()],
                lower,
                upper,
            }),
        });
    }

    /// Starts an edge and a strand for each bundle that leaves a vertex, above the strand `below`. New faces begin
    /// between them. Above the highest, the face `face_above` goes on, unless the line is a wall.
    fn start_strands(
        &mut self,
        leaving: SmallVec<[Bundle; 4]>,
        vertex: VertexId,
        mut below: Option<Place>,
        face_above: Option<FaceId>,
        line: &mut Line,
    ) {
        line.changed.extend(below);
        let mut face_below = below.and_then(|below| self.status[below].face_above);
        let count = leaving.len();
        for (position, branches) in leaving.into_iter().enumerate() {
            let face = if branches.contains(&TOP) {
                None
            } else if position + 1 == count && !line.is_wall {
                face_above
            } else {
                Some(self.cells.new_part())
            };
            let edge = Some(self.cells.edges.len());
            self.cells.edges.push(Edge {
                ends: [vertex; 2],
                faces: [face, face_below],
                conics: self.branches.conics(&branches, &[]),
                course: Course::Along(
                    self.branches.get(branches[0]).clone(),
                    [line.x.clone(), line.x.clone()],
                ),
            });
            let place = self
                .insert(below, Strand { branches, edge, face_above: face, ..Strand::default() });
            line.changed.push(place);
            below = Some(place);
            face_below = face;
        }
    }

    /// The branches through a vertex that go on within the square, in bundles that coincide, from the lowest up.
    fn leaving(&mut self, through: &[usize], x: &Real) -> SmallVec<[Bundle; 4]> {
        let mut sorted = Bundle::from_iter(
            through.iter().copied().filter(|&branch| self.branches.goes_on(branch, x)),
        );
        sorted.sort_by(|&a, &b| self.branches.compare_after([a, b], x));
        let mut strands = SmallVec::<[Bundle; 4]>::new();
        for branch in sorted {
            match strands.last_mut() {
                Some(last)
                    if self.branches.may_coincide([last[0], branch])
                        && self.branches.compare_after([last[0], branch], x) == Ordering::Equal =>
                {
                    last.push(branch)
                }
                _ => strands.push(smallvec![branch]),
            }
        }
        if let Some(top) = strands.iter().position(|strand| strand.contains(&TOP)) {
            strands.truncate(top + 1);
        }
        if let Some(bottom) = strands.iter().position(|strand| strand.contains(&BOTTOM)) {
            strands.drain(..bottom);
        }
        strands
    }

    /// Ends the slice above a strand at x, and gives it to its face.
    fn end_slice(&mut self, place: Place, x: &Real) {
        let strand = &mut self.status[place];
        if let (Some(face), Some(mut slice)) = (strand.face_above, strand.slice_above.take()) {
            slice.ends[1] = x.clone();
            self.cells.add_slice(face, slice);
        }
    }

    /// Starts the slice between a strand and its new neighbour above, and queues their next meeting.
    fn meet_neighbour(&mut self, lower: Place, x: &Real) {
        self.end_slice(lower, x);
        let Some(upper) = self.status.next(lower) else { return };
        let pair = [lower, upper].map(|place| self.status[place].branches[0]);
        let [floor, ceiling] = pair.map(|branch| self.branches.get(branch).clone());
        self.stamps += 1;
        let strand = &mut self.status[lower];
        strand.slice_above =
            Some(Slice { ends: [x.clone(), x.clone()], lower: floor, upper: ceiling });
        strand.stamp = self.stamps;
        if let Some(later) = self.branches.next_meeting(pair, x) {
            self.queue.entry(later).or_default().push(Event::Meeting { lower, stamp: self.stamps });
        }
    }
}
