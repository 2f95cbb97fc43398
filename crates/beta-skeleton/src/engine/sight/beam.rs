//! A *beam*: all the lines from a source that have passed through one sequence of triangles.
//!
//! The edges that it has crossed leave some nodes on its left and some on its right, and its lines pass strictly
//! between those. Only a convex chain on each side matters. The two chains are known as an hourglass (Guibas and
//! others, 1987), and two lines touch them both:
//!
//! ```text
//!               near left                    __ the leftmost line
//!          o-------o__        far left __.--'
//!                     `--.o_______o.--'
//!       source          __.-><-.__                    x  an apex within the beam
//!                 __.--'     ____ `o--.__
//!          o-----o----------'  far right `--.__ the rightmost line
//!            near right
//! ```
//!
//! Beyond the last edge that was crossed, the beam fills just what lies strictly between these two lines. So two
//! orientations tell on which sides it passes the apex of the next triangle. If it passes on both, it parts in two,
//! and the apex joins a chain of each part. Everything is decided by the orientations of nodes, and so is exact.

use seg_predicates::Sign;

use super::mesh::Half;
use super::nodes::{Node, Nodes};

/// The two sides of a beam, as positions in its arrays.
pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// For each side, the orientation of a node that lies on that side of a line.
const ON_SIDE: [Sign; 2] = [Sign::Positive, Sign::Negative];

/// A node of a chain.
#[derive(Clone, Copy)]
struct Link {
    node: Node,
    /// Its position in the [`Chains`].
    position: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Beam {
    /// The half by which it leaves its latest triangle. The half's end is on the beam's left.
    pub(super) exit: Half,
    /// For each side, the first node of the chain that still matters.
    near: [Link; 2],
    /// For each side, the last node of the chain.
    far: [Link; 2],
}

impl Beam {
    /// The same lines, one triangle further on.
    #[inline(always)]
    pub(super) fn leaving_by(self, exit: Half) -> Self {
        Self { exit, ..self }
    }

    /// Two nodes of the leftmost or the rightmost line, in the beam's direction.
    #[inline(always)]
    pub(super) fn outermost_line(&self, side: usize) -> [Node; 2] {
        [self.near[1 - side].node, self.far[side].node]
    }

    /// Whether some of its lines pass on one side of the next apex.
    #[inline(always)]
    pub(super) fn passes(&self, nodes: &Nodes, side: usize, apex: Node) -> bool {
        let [from, to] = self.outermost_line(side);
        nodes.orientation(from, to, apex) == ON_SIDE[1 - side]
    }
}

/// The chains of all the beams from one source. For each link this has the link before it, so that the two parts of a
/// beam share what they have in common.
#[derive(Default)]
pub(super) struct Chains(Vec<Link>);

impl Chains {
    /// Starts anew with all the lines that cross an edge. `ends` are the edge's left and right end.
    pub(super) fn beam_across(&mut self, exit: Half, ends: [Node; 2]) -> Beam {
        self.0.clear();
        let links = ends.map(|node| self.push(node, None));
        Beam { exit, near: links, far: links }
    }

    /// Starts anew with the lines from a node through the opposite edge, whose left and right end are `ends`.
    pub(super) fn beam_from(&mut self, node: Node, exit: Half, ends: [Node; 2]) -> Beam {
        self.0.clear();
        let first = self.push(node, None);
        Beam { exit, near: [first; 2], far: ends.map(|end| self.push(end, Some(first))) }
    }

    /// The lines of a beam that have an apex on one side. The apex must be within the beam.
    #[inline(always)]
    pub(super) fn narrowed(
        &mut self,
        nodes: &Nodes,
        mut beam: Beam,
        side: usize,
        apex: Node,
    ) -> Beam {
        // 1. The outermost line on that side is now the tangent from the apex to the other chain. What comes before the
        //    tangent's node no longer matters.
        let other = 1 - side;
        let mut tangent = beam.far[other];
        let mut link = tangent;
        while link.position != beam.near[other].position {
            link = self.before(link);
            if nodes.orientation(tangent.node, apex, link.node) == ON_SIDE[side] {
                tangent = link;
            }
        }
        beam.near[other] = tangent;

        // 2. The apex ends the chain on its side, which drops the nodes that would keep it from being convex.
        let mut last = beam.far[side];
        while last.position != beam.near[side].position
            && nodes.orientation(self.before(last).node, apex, last.node) != ON_SIDE[other]
        {
            last = self.before(last);
        }
        beam.far[side] = self.push(apex, Some(last));
        beam
    }

    /// The nodes of a beam's chain on one side, the last first.
    pub(super) fn nodes(&self, beam: &Beam, side: usize) -> impl Iterator<Item = Node> {
        let first = beam.near[side].position;
        let before = move |&link: &Link| (link.position != first).then(|| self.before(link));
        std::iter::successors(Some(beam.far[side]), before).map(|link| link.node)
    }

    #[inline(always)]
    fn before(&self, link: Link) -> Link {
        self.0[link.position as usize]
    }

    #[inline(always)]
    fn push(&mut self, node: Node, before: Option<Link>) -> Link {
        let link = Link { node, position: self.0.len() as u32 };
        self.0.push(before.unwrap_or(link));
        link
    }
}
