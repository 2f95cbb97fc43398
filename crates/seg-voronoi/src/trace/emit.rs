//! Reads the arcs of the diagram off the envelopes.
//!
//! Over a run of the feature f, with the sites H inside, take a piece of the envelope whose feature is g. Just below
//! that piece the nearest are H, then f, then g. Just above it they are H, then g, then f. So the piece is an arc of
//! the diagram exactly if those two orders give different labels.
//!
//! ```text
//!                 H, g, f
//!         o- . _           _ . -o        the envelope, where the circles reach g
//!         |      ` - - - ´      |
//!     normal      H, f, g     normal
//!         o- - - - - - - - - - -o        the front, where they reached the last site of H
//!         o=====================o  f
//! ```
//!
//! There are two more kinds of arc. The normal at an end of a side parts the side from that node, which may have more
//! owners. And an edge of the network is an arc where a polygon covers one side of it only.
//!
//! A node without edges has two sectors, which join at two *seams*. An arc that runs across a seam is found in two
//! halves, which are joined here, so that the diagram has no vertex there.

use rustc_hash::FxHashMap;
use seg_predicates::number::Sign;

use super::envelope::{Envelopes, Piece};
use super::front::{Joint, Run};
use super::level::{Level, Stop};
use super::order::order_at;
use crate::arc::{Arc, Arcs, Centre, NO_VERTEX, VertexName};
use crate::frame::Cut;
use crate::label::{Order, Ranking, are_ranked};
use crate::network::{Feature, Kind, Network, Node, Side};

/// The edges of the network that are arcs, because different polygons cover their two sides.
pub(super) fn outlines(network: &Network, order: Order) -> Arcs {
    let mut emitter = Emitter::new(network, order);
    for edge in (0..network.edge_count() as u32).map(Side::of_edge) {
        let label_beside = |side: Side| {
            order.label(network.covers.of(side.into()), [network.owners(side.into()), &[]])
        };
        if let Some(left) = label_beside(edge)
            && let Some(right) = label_beside(edge.twin())
            && let Some(labels) = if_different(left, right)
        {
            let ends = network.ends(edge).map(|end| End::Vertex(Centre::at(end)));
            emitter.push(UnnumberedArc {
                features: [edge.into(), edge.twin().into()],
                ends,
                labels,
            });
        }
    }
    emitter.finish()
}

/// Collects the arcs of one front in one round.
pub(super) struct Emitter<'a> {
    network: &'a Network,
    order: Order,
    found: Arcs,
    /// The positions of the vertices that have a name, which spares [`weld`](super::weld) most repeats.
    named_vertices: FxHashMap<VertexName, u32>,
    /// The arcs of the latest node without edges that may run on across a seam.
    at_seams: Vec<UnnumberedArc>,
}

/// An arc whose ends have no numbers yet. It has the frame's feature on its right.
struct UnnumberedArc {
    features: [Feature; 2],
    ends: [End; 2],
    labels: [Ranking; 2],
}

#[derive(Clone, Copy)]
enum End {
    Infinity,
    Vertex(Centre),
    /// A place on the seam east or west of a node. It is a vertex unless the arc runs on in the node's other sector.
    Seam {
        centre: Centre,
        is_east: bool,
    },
}

/// One end of a run: its stop, and the features that the circles there have last reached and will reach next.
struct RunEnd {
    stop: u32,
    below: Feature,
    above: Piece,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(network: &'a Network, order: Order) -> Self {
        Self {
            network,
            order,
            found: Arcs::default(),
            named_vertices: FxHashMap::default(),
            at_seams: Vec::new(),
        }
    }

    pub(super) fn finish(mut self) -> Arcs {
        self.join_seams();
        self.found
    }

    /// Adds the arcs of a run, given the joints of its sector and the pieces of the envelope over it.
    pub(super) fn add_run(
        &mut self,
        envelopes: &mut Envelopes<'_>,
        joints: &[Joint],
        run: &Run,
        pieces: &[Piece],
    ) {
        let feature = envelopes.view.frame.feature();
        if self.at_seams.first().is_some_and(|arc| arc.features[1] != feature) {
            self.join_seams();
        }
        let [first_joint, last_joint] = run.span;
        let run_ends = [
            RunEnd {
                stop: first_joint,
                below: joints[first_joint as usize].below,
                above: pieces[0],
            },
            RunEnd {
                stop: last_joint,
                below: joints[last_joint as usize - 1].below,
                above: pieces[pieces.len() - 1],
            },
        ];
        if let Kind::Side(side) = feature.kind() {
            for (node, run_end) in self.network.ends(side).into_iter().zip(&run_ends) {
                self.add_normal(envelopes, side, node, run_end, &run.inside);
            }
        }

        let mut joint = first_joint + 1;
        for piece in pieces {
            let level = *envelopes.level(piece);
            let Some(labels) = self.labels_across(feature, level.feature, &run.inside) else {
                continue;
            };
            let features = [level.feature, feature];
            let mut start = end_of_piece(envelopes, piece.ends[0], &level, &run_ends[0]);
            let end = end_of_piece(envelopes, piece.ends[1], &level, &run_ends[1]);
            // Cut the arc wherever a joint of the front comes up to touch it, because other arcs can end there.
            while joint < last_joint && envelopes.compare(joint, piece.ends[1]).is_lt() {
                if envelopes.compare(piece.ends[0], joint).is_lt()
                    && touches(envelopes, joints[joint as usize].below, &level, joint)
                {
                    let middle = end_at(envelopes, *envelopes.stop(joint), &level);
                    self.add(UnnumberedArc {
                        features,
                        ends: [start, middle],
                        labels: labels.clone(),
                    });
                    start = middle;
                }
                joint += 1;
            }
            self.add(UnnumberedArc { features, ends: [start, end], labels });
        }
    }

    /// The labels above and below a piece where the circles of `feature` reach `reached`, if `feature` is to add an
    /// arc.
    #[inline]
    fn labels_across(
        &self,
        feature: Feature,
        reached: Feature,
        inside: &[u32],
    ) -> Option<[Ranking; 2]> {
        // Both features find the arc, and the earlier of them adds it.
        if reached < feature || reached == Feature::INFINITY {
            return None;
        }
        let [near, far] = [feature, reached].map(|feature| self.network.owners(feature));
        let above = self.order.label(inside, [far, near])?;
        if_different(above, self.order.label(inside, [near, far])?)
    }

    /// Adds the part of a side's normal at a node from the front up to the envelope, if the run ends there and it is an
    /// arc.
    #[inline]
    fn add_normal(
        &mut self,
        envelopes: &mut Envelopes<'_>,
        side: Side,
        node: Node,
        run_end: &RunEnd,
        inside: &[u32],
    ) {
        let stop = *envelopes.stop(run_end.stop);
        if !matches!(stop.cut, Cut::Normal(_, foot) if foot == node) {
            return;
        }
        let Some(labels) = self.labels_across_normal(side, node, inside) else { return };
        let bottom = if run_end.below == Feature::INFINITY {
            End::Vertex(Centre::at(node))
        } else {
            let below = envelopes.level_of(run_end.below);
            end_at(envelopes, stop, &below)
        };
        let top = end_at(envelopes, stop, envelopes.level(&run_end.above));
        // With the side on its right, the arc runs outwards at the side's start and inwards at its end.
        let ends = if node == self.network.ends(side)[0] { [bottom, top] } else { [top, bottom] };
        self.push(UnnumberedArc { features: [node.into(), side.into()], ends, labels });
    }

    /// The labels beyond and within a side's normal at one of its ends, if the side is to add an arc there.
    #[inline]
    fn labels_across_normal(&self, side: Side, end: Node, inside: &[u32]) -> Option<[Ranking; 2]> {
        let network = self.network;
        let [of_side, of_node] = [side.into(), end.into()].map(|feature| network.owners(feature));
        // The label can change only if the node has owners that the side lacks.
        if of_side.len() == of_node.len() && network.leaving(end).len() == 1 {
            return None;
        }
        let mut of_onward: &[u32] = &[];
        if let Some(onward) = network.straight_on(side, end) {
            of_onward = network.owners(onward.into());
            // That side finds the same arc, unless its owners are all inside. The earlier of the two adds it.
            if onward < side && !are_ranked(inside, of_onward) {
                return None;
            }
        }
        let beyond = self.order.label(inside, [of_onward, of_node])?;
        if_different(beyond, self.order.label(inside, [of_side, of_node])?)
    }

    /// Adds an arc, or keeps it back if it may run on across a seam.
    #[inline]
    fn add(&mut self, arc: UnnumberedArc) {
        if arc.ends.iter().any(|end| matches!(end, End::Seam { .. })) {
            self.at_seams.push(arc);
        } else {
            self.push(arc);
        }
    }

    /// Adds the arcs that were kept back. Two that meet at a seam, and agree in all else, become one.
    fn join_seams(&mut self) {
        let mut arcs = std::mem::take(&mut self.at_seams);
        for seam_is_east in [false, true] {
            let is_on_seam =
                |end: End| matches!(end, End::Seam { is_east, .. } if is_east == seam_is_east);
            if let Some(before) = arcs.iter().position(|arc| is_on_seam(arc.ends[1]))
                && let Some(after) = arcs.iter().position(|arc| is_on_seam(arc.ends[0]))
                && arcs[before].features == arcs[after].features
                && arcs[before].labels == arcs[after].labels
            {
                arcs[before].ends[1] = arcs[after].ends[1];
                arcs.remove(after);
            }
        }
        for arc in arcs.drain(..) {
            self.push(arc);
        }
        self.at_seams = arcs;
    }

    fn push(&mut self, UnnumberedArc { features, ends, labels }: UnnumberedArc) {
        let ends = ends.map(|end| match end {
            End::Infinity => NO_VERTEX,
            End::Vertex(centre) | End::Seam { centre, .. } => self.position_of_vertex(centre),
        });
        self.found.arcs.push(Arc { features, ends });
        for label in &labels {
            self.found.labels.extend_from_slice(label);
        }
    }

    /// Adds a vertex, unless a vertex of the same name is there already, and gives its position.
    fn position_of_vertex(&mut self, centre: Centre) -> u32 {
        let vertices = &mut self.found.vertices;
        let mut add = || {
            vertices.push(centre);
            vertices.len() as u32 - 1
        };
        match centre.name(self.network) {
            Some(name) => *self.named_vertices.entry(name).or_insert_with(add),
            None => add(),
        }
    }
}

/// Two labels, if they differ.
#[inline]
fn if_different(left: Ranking, right: Ranking) -> Option<[Ranking; 2]> {
    (left != right).then_some([left, right])
}

/// Whether the feature `below`, which the circles at a stop have last reached, has the same height there as a level.
#[inline]
fn touches(envelopes: &mut Envelopes<'_>, below: Feature, level: &Level, stop: u32) -> bool {
    if below == Feature::INFINITY {
        return false;
    }
    let below = envelopes.level_of(below);
    order_at(&envelopes.view, &below, level, *envelopes.stop(stop)) == Sign::Zero
}

/// The end of an arc along a level at a stop. If the stop is a seam, `run_end` is the end of the run that lies there.
#[inline]
fn end_of_piece(envelopes: &mut Envelopes<'_>, stop: u32, level: &Level, run_end: &RunEnd) -> End {
    let stop = *envelopes.stop(stop);
    let end = end_at(envelopes, stop, level);
    // Where the front touches the arc, other arcs can end, so that place stays a vertex.
    if let (Cut::Seam(u), End::Vertex(centre)) = (stop.cut, end)
        && !touches(envelopes, run_end.below, level, run_end.stop)
    {
        let is_upper_sector = centre.frame.turns() == 0;
        return End::Seam { centre, is_east: (u > 0) == is_upper_sector };
    }
    end
}

/// The centre of the circle at a stop that reaches a level.
#[inline]
fn end_at(envelopes: &Envelopes<'_>, stop: Stop, level: &Level) -> End {
    let view = &envelopes.view;
    match (view.frame.feature().kind(), level.feature.kind(), stop.cut) {
        (_, Kind::Infinity, _) => End::Infinity,
        // The circle through two nodes has become their line.
        (Kind::Node(_), Kind::Node(_), _)
            if order_at(view, level, &Level::infinity(), stop) == Sign::Zero =>
        {
            End::Infinity
        }
        // The circle has shrunk to the common end of two sides.
        (Kind::Side(_), Kind::Side(side), Cut::Normal(_, end))
            if view.is_on_frame(end) && view.network.ends(side).contains(&end) =>
        {
            End::Vertex(Centre::at(end))
        }
        _ => End::Vertex(Centre { frame: view.frame, cut: stop.cut, level: level.feature }),
    }
}
