//! The sweep from x = 0 to x = 1, after Bentley and Ottmann (1979).
//!
//! A *strand* is an edge that the sweep line crosses: one branch, or several that coincide. The status holds the strands
//! from the square's bottom to its top. Only neighbours there are asked where they meet. At each x of the queue:
//!
//! 1. Each event marks its strands. A branch that is not in the status is located there, and *arrives*.
//! 2. A *run* of strands, each of which meets the next, passes through one vertex. The events say which those are, so
//!    no arithmetic has to.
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
    /// Its branches, and then those that have arrived at its point on the sweep line.
    branches: Bundle,
    /// `None` for a point where branches have only arrived.
    edge: Option<usize>,
    /// The face above it, and the slice of that between it and its neighbour, which has no right end yet.
    face_above: Option<FaceId>,
    slice_above: Option<Slice>,
    /// That of its latest [meeting](Event::Meeting), and whether that is on the sweep line.
    stamp: usize,
    meets_next: bool,
}

/// The vertical line that the sweep has stopped at.
struct Line {
    x: Real,
    /// The conics that hold it.
    conics: Vec<usize>,
    is_wall: bool,
    is_last: bool,
    /// A branch through the latest vertex on it, and the face to the left of the line above that vertex.
    latest: Option<(usize, Option<FaceId>)>,
    /// The strands that have got a new neighbour above.
    changed: Vec<Place>,
}

struct Sweep {
    branches: Branches,
    queue: Queue,
    status: Status<Strand>,
    /// For each branch, its strand.
    places: Vec<Option<Place>>,
    cells: Cells,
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
        let (is_first, is_last) = (self.cells.vertices.is_empty(), self.queue.is_empty());
        let (mut marked, mut conics) = (Vec::new(), Vec::new());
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
        marked.retain(|&place| {
            self.status.previous(place).is_none_or(|below| !self.status[below].meets_next)
        });
        if !is_wall {
            marked.sort_by(|&a, &b| {
                self.branches.compare_at([a, b].map(|place| self.status[place].branches[0]), &x)
            });
            marked.dedup();
        }

        let mut line = Line { x, conics, is_wall, is_last, latest: None, changed: Vec::new() };
        for lowest in marked {
            self.replace_run(lowest, &mut line);
        }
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

    /// The strand that a branch is part of at x, or a new one for it, unless it is outside the square there.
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

    /// Makes the vertex of the run that starts with a strand. The runs below it have had their turn.
    fn replace_run(&mut self, lowest: Place, line: &mut Line) {
        let vertex = VertexId(self.cells.vertices.len());
        let below = self.status.previous(lowest);
        let face_below = below.and_then(|below| self.status[below].face_above);
        let face_on_left = line.latest.and_then(|(_, face)| face);

        // End the edges of the run.
        let mut through = SmallVec::<[usize; 4]>::new();
        let mut face_above = if line.is_wall { face_on_left } else { face_below };
        let mut has_edges = false;
        let mut next = Some(lowest);
        while let Some(place) = next {
            next = self.status.next(place).filter(|_| self.status[place].meets_next);
            self.end_slice(place, &line.x);
            let strand = self.status.remove(place);
            if let Some(edge) = strand.edge {
                self.cells.edges[edge].end_at(vertex, &line.x);
                (face_above, has_edges) = (strand.face_above, true);
            }
            for branch in strand.branches {
                self.places[branch] = None;
                through.push(branch);
            }
        }

        let leaving = if line.is_last { SmallVec::new() } else { self.leaving(&through, &line.x) };
        self.cells.vertices.push(Vertex {
            point: AlgebraicPoint::on(self.branches.get(through[0]).clone(), line.x.clone()),
            conics: self.branches.conics(&through, &line.conics),
            faces: if line.is_wall { [None; 2] } else { [face_below, face_above] },
            is_isolated: !line.is_wall && !has_edges && leaving.is_empty(),
        });
        if line.is_wall {
            if let Some((lower, _)) = line.latest {
                let [lower, upper] =
                    [lower, through[0]].map(|branch| self.branches.get(branch).clone());
                self.cells.edges.push(Edge {
                    ends: [VertexId(vertex.0 - 1), vertex],
                    faces: [face_on_left, face_below],
                    conics: line.conics.clone(),
                    course: Course::Vertical(Slice {
                        ends: [line.x.clone(), line.x.clone()],
                        lower,
                        upper,
                    }),
                });
            }
            line.latest = Some((through[0], face_above));
        } else if let (true, Some(below), Some(above)) =
            (leaving.is_empty(), face_below, face_above)
        {
            self.cells.join(below, above);
        }

        // Start the edges that leave the vertex.
        line.changed.extend(below);
        let (mut below, mut face_below, count) = (below, face_below, leaving.len());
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
            (below, face_below) = (Some(place), face);
        }
    }

    /// Of the branches through a vertex, those that go on within the square, as strands from the lowest up.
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
