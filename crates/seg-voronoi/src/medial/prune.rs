//! Pruning: from the core of a [burn](super::burn) outwards, choose which children of each kept vertex stay.
//!
//! A child's *excess* is the time at which its fire arrives, less the parent's head start. A child stays
//!
//! 1. if it is long enough to be a *branch*, or
//! 2. if the line would otherwise end at the parent, and the child is plainly the way on, far ahead of its rivals.
//!
//! ```text
//!     ---+--------------+
//!        :           .´ |        At a, the way on is ahead of the spur from a vertex on a side, and the line goes on.
//!     ===a==========b   |        At b, the two ways into the corners are equal. So both go, and the line ends.
//!                    `. |
//!     ------------------+
//! ```
//!
//! What is kept hangs together with the core, so no line is parted and no loop is opened.
//!
//! # By length
//!
//! The head start is one radius. The excess is then the erosion thickness: how far a branch reaches beyond the disc at its
//! junction.
//!
//! # By shape
//!
//! The head start is [`GROWTH`] radii. A child then has an excess only if some disc behind it sticks out of the parent's
//! disc when both have been grown by that factor. This is the test of Giesen, Miklos, Pauly and Wormser, *The scale axis
//! transform* (2009), with distances taken along the axis. A corner of more than 43° has no excess. A line ends at the
//! disc that sticks out furthest, which is at the centre of a round end, however many spurs there are before it.
//!
//! That test alone would lose a river that leaves a large lake. So a child is also a branch if it is a slender [`Arm`].

use super::burn::{Burn, burn};
use super::graph::{Graph, Selection};
use super::place::Place;

/// By shape, discs are grown by this factor. A wedge has an excess if the sine of half its angle is less than the inverse.
/// So the corners of a road that is cut off at 45° have none, and the tip of a tapering lake has.
const GROWTH: f64 = 2.7;

/// By shape, a branch has an excess of at least so many radii of its junction. The stem of a T has that once it is about
/// three quarters as long as it is wide.
const LEAST_EXCESS: f64 = 0.375;

/// By shape, the way on has more than this many times the excess of its rivals.
const LEAD_OF_WAY_ON: f64 = 2.0;

/// A slender arm reaches this many times as far as the geometric mean of its mean radius and its junction's radius. That
/// is more than any corner without an excess does.
const SLENDERNESS: f64 = 2.6;

/// A slender arm also reaches at least so many radii of its junction, which a hairline crack in a shore does not.
const LEAST_REACH_OF_ARM: f64 = 0.125;

#[derive(Clone, Copy)]
pub(super) enum Pruning {
    ByShape,
    /// With the least reach of a branch, in the network's units.
    ByLength(f64),
}

/// The way from the disc at which a line would end up to some vertex.
#[derive(Clone, Copy, Default)]
struct Arm {
    /// How far the way reaches beyond the disc of that vertex.
    reach: f64,
    /// The integral of the radius over the reach. Within a wide lake the reach hardly grows, so only the arm counts.
    radius_integral: f64,
}

impl Arm {
    /// The arm once it has gone on along a half-edge.
    fn along(self, graph: &Graph, half: u32) -> Self {
        let [from, to] = graph.ends(half).map(|end| graph.place(end).radius);
        let measures = graph.measures(half);
        Self {
            reach: self.reach + measures.length - (to - from),
            radius_integral: self.radius_integral + measures.radius_integral
                - (to - from) * from.midpoint(to),
        }
    }

    fn is_slender_at(self, junction: Place) -> bool {
        let mean_radius = self.radius_integral / self.reach;
        self.reach > LEAST_REACH_OF_ARM * junction.radius
            && self.reach >= SLENDERNESS * (mean_radius * junction.radius).max(0.0).sqrt()
    }
}

/// A child of a vertex that is kept.
#[derive(Clone, Copy)]
struct Child {
    /// From the child to the parent.
    half: u32,
    excess: f64,
}

struct Pruner<'a> {
    graph: &'a Graph,
    pruning: Pruning,
    burn: Burn,
    /// For each edge, whether it is a slender arm at its parent. By length, none is.
    is_slender: Vec<bool>,
}

/// What is left of a selection by pruning.
pub(super) fn pruned(graph: &Graph, selection: &Selection, pruning: Pruning) -> Selection {
    let burn = burn(graph, selection, pruning.head_start());
    let mut pruner = Pruner { graph, pruning, burn, is_slender: vec![false; graph.edge_count()] };
    if let Pruning::ByShape = pruning {
        pruner.find_slender_arms();
    }

    let mut kept = pruner.burn.core.clone();
    let mut waiting =
        Vec::from_iter((0..graph.vertex_count() as u32).filter(|&at| kept.vertices[at as usize]));
    let mut children = Vec::new();
    while let Some(vertex) = waiting.pop() {
        children.clear();
        let mut kept_count = 0;
        for outwards in graph.leaving(vertex, &selection.edges) {
            if kept.edges[outwards as usize / 2] {
                kept_count += 1;
            } else {
                children.push(pruner.child(outwards ^ 1));
            }
        }
        pruner.choose(graph.place(vertex), kept_count, &mut children);
        for child in &children {
            graph.select(child.half, &mut kept);
            waiting.push(graph.ends(child.half)[0]);
        }
    }
    kept
}

impl Pruning {
    fn head_start(self) -> f64 {
        match self {
            Self::ByShape => GROWTH,
            Self::ByLength(_) => 1.0,
        }
    }
}

impl Pruner<'_> {
    fn child(&self, half: u32) -> Child {
        let parent = self.graph.place(self.graph.ends(half)[1]);
        let head_start = self.pruning.head_start() * parent.radius;
        Child { half, excess: self.burn.arrival(self.graph, half) - head_start }
    }

    /// Follows the arms inwards. An arm goes on as long as it has an excess or is slender, and the longest goes on from a
    /// junction.
    fn find_slender_arms(&mut self) {
        let mut arms = vec![Arm::default(); self.graph.vertex_count()];
        for &half in &self.burn.order {
            let [child, parent] = self.graph.ends(half);
            let arm = arms[child as usize].along(self.graph, half);
            let is_slender = arm.is_slender_at(self.graph.place(parent));
            self.is_slender[half as usize / 2] = is_slender;
            let goes_on = is_slender || self.child(half).excess > 0.0;
            if goes_on && arm.reach > arms[parent as usize].reach {
                arms[parent as usize] = arm;
            }
        }
    }

    /// Leaves those of a vertex's children that stay, given how many of the vertex's edges are kept already.
    fn choose(&self, place: Place, kept_count: usize, children: &mut Vec<Child>) {
        // A line through a vertex has two edges there.
        let open_ways = 2usize.saturating_sub(kept_count);
        if children.iter().filter(|&&child| self.is_branch(child, place)).count() >= open_ways {
            children.retain(|&child| self.is_branch(child, place));
            return;
        }
        children.sort_by(|a, b| b.excess.total_cmp(&a.excess));
        let rival = children.get(open_ways).map_or(0.0, |rival| rival.excess.max(0.0));
        let is_way_on = |child: Child| match self.pruning {
            Pruning::ByShape => child.excess > LEAD_OF_WAY_ON * rival + place.negligible(),
            // Only a spur that is due to rounding makes no junction.
            Pruning::ByLength(_) => rival <= place.negligible() && child.excess > rival,
        };
        children.retain(|&child| self.is_branch(child, place) || is_way_on(child));
    }

    fn is_branch(&self, child: Child, junction: Place) -> bool {
        match self.pruning {
            Pruning::ByShape => {
                child.excess >= LEAST_EXCESS * junction.radius
                    || self.is_slender[child.half as usize / 2]
            }
            Pruning::ByLength(least) => child.excess >= least,
        }
    }
}
