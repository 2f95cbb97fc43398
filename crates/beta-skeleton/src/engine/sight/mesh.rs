//! The connectivity of a triangulation. Nothing here sees a coordinate.
//!
//! Each edge is two *halves*, which run opposite ways and are each other's *twin*. A half has its triangle on its left.
//! An edge keeps its halves when it is flipped, so a list of edges stays good while others change.
//!
//! ```text
//!                   apex
//!                  /    ^
//!       previous  /      \  next
//!                v  half  \
//!            start -------> end
//! ```

use super::nodes::Node;

/// A position among the halves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Half(pub(super) u32);

impl Half {
    #[inline(always)]
    pub(super) fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The position of the first of a list of [owners](super::owners), or nothing.
pub(super) type Label = Option<std::num::NonZeroU32>;

#[derive(Clone, Copy)]
struct Record {
    start: Node,
    next: Half,
    label: Label,
}

/// The *frame* is the quadrilateral of the first four nodes. Its sides have this many halves, which come first.
const HALVES_OF_FRAME: u32 = 8;

pub(super) struct Mesh {
    records: Vec<Record>,
    /// For each node, a half that starts there.
    leaving: Vec<Half>,
}

impl Mesh {
    /// Two triangles that fill the frame, whose nodes must run counter-clockwise. There is room for `capacity` nodes.
    pub(super) fn of_frame(capacity: usize) -> Self {
        let mut mesh = Self {
            records: Vec::with_capacity(6 * capacity),
            leaving: Vec::with_capacity(capacity),
        };
        let sides = [0, 1, 2, 3].map(|corner| mesh.add_edge(Node(corner), Node((corner + 1) % 4)));
        let diagonal = mesh.add_edge(Node(0), Node(2));
        mesh.join([sides[0], sides[1], diagonal.twin()]);
        mesh.join([sides[2], sides[3], diagonal]);
        mesh.leaving.extend(sides);
        mesh
    }

    pub(super) fn half_count(&self) -> usize {
        self.records.len()
    }

    #[inline(always)]
    pub(super) fn is_on_frame(&self, half: Half) -> bool {
        half.0 < HALVES_OF_FRAME
    }

    #[inline(always)]
    pub(super) fn start(&self, half: Half) -> Node {
        self.records[half.0 as usize].start
    }

    #[inline(always)]
    pub(super) fn end(&self, half: Half) -> Node {
        self.start(half.twin())
    }

    #[inline(always)]
    pub(super) fn next(&self, half: Half) -> Half {
        self.records[half.0 as usize].next
    }

    #[inline(always)]
    pub(super) fn previous(&self, half: Half) -> Half {
        self.next(self.next(half))
    }

    #[inline(always)]
    pub(super) fn apex(&self, half: Half) -> Node {
        self.start(self.previous(half))
    }

    /// A half, the next and the previous.
    #[inline(always)]
    pub(super) fn triangle(&self, half: Half) -> [Half; 3] {
        let next = self.next(half);
        [half, next, self.next(next)]
    }

    #[inline(always)]
    pub(super) fn label(&self, half: Half) -> Label {
        self.records[half.0 as usize].label
    }

    #[inline(always)]
    pub(super) fn set_label(&mut self, half: Half, label: Label) {
        self.records[half.0 as usize].label = label;
    }

    /// One half that starts at a node.
    #[inline(always)]
    pub(super) fn leaving(&self, node: Node) -> Half {
        self.leaving[node.0 as usize]
    }

    /// All the halves that start at a node, counter-clockwise. The node must not be on the frame.
    #[inline(always)]
    pub(super) fn around(&self, node: Node) -> impl Iterator<Item = Half> {
        let first = self.leaving(node);
        std::iter::successors(Some(first), move |&half| {
            Some(self.previous(half).twin()).filter(|&next| next != first)
        })
    }

    /// Joins a new node to the corners of a half's triangle. Gives the halves from the node to the half's start, to its
    /// end and to its apex.
    #[inline]
    pub(super) fn split_triangle(&mut self, half: Half, node: Node) -> [Half; 3] {
        let sides = self.triangle(half);
        let spokes = sides.map(|side| self.add_edge(node, self.start(side)));
        for corner in 0..3 {
            self.join([sides[corner], spokes[(corner + 1) % 3].twin(), spokes[corner]]);
        }
        self.leaving.push(spokes[0]);
        spokes
    }

    /// Puts a new node on an edge. Both parts of the edge get its label.
    pub(super) fn split_edge(&mut self, half: Half, node: Node) {
        // The split leaves a flat triangle on the edge, which the flip takes away.
        let [to_start, to_end, _] = self.split_triangle(half, node);
        self.flip(half);
        let label = self.label(half);
        for (edge, label) in [(to_start, label), (to_end, label), (half, None)] {
            self.set_label(edge, label);
            self.set_label(edge.twin(), label);
        }
    }

    /// Makes an edge the other diagonal of its two triangles. The half then ends at what was its apex.
    #[inline]
    pub(super) fn flip(&mut self, half: Half) {
        let [_, next, previous] = self.triangle(half);
        let [twin, twin_next, twin_previous] = self.triangle(half.twin());
        let [start, end] = [self.start(half), self.start(twin)];
        self.leaving[start.0 as usize] = twin_next;
        self.leaving[end.0 as usize] = next;
        self.records[half.0 as usize].start = self.start(twin_previous);
        self.records[twin.0 as usize].start = self.start(previous);
        self.join([half, previous, twin_next]);
        self.join([twin, twin_previous, next]);
    }

    /// Adds an edge that is in no triangle yet, and gives its half from `start` to `end`.
    #[inline(always)]
    fn add_edge(&mut self, start: Node, end: Node) -> Half {
        let half = Half(self.records.len() as u32);
        self.records.extend([start, end].map(|start| Record { start, next: half, label: None }));
        half
    }

    /// Makes a triangle of three halves.
    #[inline(always)]
    fn join(&mut self, halves: [Half; 3]) {
        for side in 0..3 {
            self.records[halves[side].0 as usize].next = halves[(side + 1) % 3];
        }
    }
}
