//! Reading arcs off the levels.
//!
//! Crossing a level swaps the frame's feature with that level's in the order of nearness. That is an
//! arc of the diagram exactly if it changes the label.

use rustc_hash::FxHashMap;
use seg_predicates::number::Sign;

use super::envelope::{Envelopes, Piece};
use super::front::{Joint, Run};
use super::level::{Level, Stop};
use crate::arc::{Arc, Arcs, Centre, NO_VERTEX};
use crate::frame::Cut;
use crate::label::{Order, Ranking, are_ranked};
use crate::network::{Feature, Kind, Network, Node, Side};

pub(super) struct Emitter<'a> {
    network: &'a Network,
    order: Order,
    found: Arcs,
    named: FxHashMap<(bool, [Feature; 3]), u32>,
    /// The arcs of the latest node without edges that may run on across a seam.
    at_seams: Vec<Loose>,
}

/// An arc with the frame's feature on its right.
struct Loose {
    features: [Feature; 2],
    ends: [End; 2],
    labels: [Ranking; 2],
}

#[derive(Clone, Copy)]
enum End {
    Infinity,
    Vertex(Centre),
    /// A vertex unless the arc runs on, and whether that is to the east of the node.
    Seam(Centre, bool),
}

impl<'a> Emitter<'a> {
    pub(super) fn new(network: &'a Network, order: Order) -> Self {
        Self {
            network,
            order,
            found: Arcs::default(),
            named: FxHashMap::default(),
            at_seams: Vec::new(),
        }
    }

    pub(super) fn finish(mut self) -> Arcs {
        self.join_seams();
        self.found
    }

    /// The edge itself, where a polygon's inside decides one side.
    pub(super) fn add_outline(&mut self, edge: Side) {
        let network = self.network;
        let labels = [edge, edge.twin()]
            .map(|side| (network.covers.of(side.into()), [network.owners(side.into()), &[]]));
        if let Some(labels) = self.differing(labels) {
            let ends = network.ends(edge).map(|end| End::Vertex(Centre::at(end)));
            self.push(Loose { features: [edge.into(), edge.twin().into()], ends, labels });
        }
    }

    /// The arcs on and below the next level over a run.
    pub(super) fn add_run(
        &mut self,
        envelopes: &mut Envelopes<'_>,
        joints: &[Joint],
        run: &Run,
        pieces: &[Piece],
    ) {
        let own = envelopes.view.frame.feature();
        if self.at_seams.first().is_some_and(|arc| arc.features[1] != own) {
            self.join_seams();
        }
        if let Kind::Side(side) = own.kind() {
            for (which, end) in self.network.ends(side).into_iter().enumerate() {
                let stop = *envelopes.stop(run.span[which]);
                if matches!(stop.cut, Cut::Normal(_, node) if node == end)
                    && let Some(labels) = self.across_normal(side, end, &run.inside)
                {
                    let start = match joints[run.span[which] as usize - which].below {
                        Feature::INFINITY => End::Vertex(Centre::at(end)),
                        below => {
                            let level = envelopes.level_of(below);
                            end_at(envelopes, stop, &level)
                        }
                    };
                    let level = envelopes.level(&pieces[which * (pieces.len() - 1)]);
                    let mut ends = [start, end_at(envelopes, stop, level)];
                    ends.rotate_left(which);
                    self.push(Loose { features: [end.into(), own], ends, labels });
                }
            }
        }
        let mut joint = run.span[0] + 1;
        for piece in pieces {
            // The earlier feature of a pair is the one to report its arcs.
            let level = *envelopes.level(piece);
            if level.feature < own || level.feature == Feature::INFINITY {
                continue;
            }
            let [near, far] = [own, level.feature].map(|feature| self.network.owners(feature));
            let Some(labels) =
                self.differing([(&run.inside, [far, near]), (&run.inside, [near, far])])
            else {
                continue;
            };
            // An arc stops where the level below comes up to touch it, because other arcs can end there.
            let is_touched = |envelopes: &mut Envelopes<'_>, stop: u32, below: Feature| {
                below != Feature::INFINITY && {
                    let below = envelopes.level_of(below);
                    envelopes.order_at(&below, &level, *envelopes.stop(stop)) == Sign::Zero
                }
            };
            let [mut start, end] = [0, 1].map(|which| {
                let stop = *envelopes.stop(piece.ends[which]);
                match (stop.cut, end_at(envelopes, stop, &level)) {
                    (Cut::Seam(way), End::Vertex(centre))
                        if !is_touched(
                            envelopes,
                            run.span[which],
                            joints[run.span[which] as usize - which].below,
                        ) =>
                    {
                        End::Seam(centre, (way > 0) == (centre.frame.turns() == 0))
                    }
                    (_, end) => end,
                }
            });
            let features = [level.feature, own];
            while joint < run.span[1] && envelopes.compare(joint, piece.ends[1]).is_lt() {
                if envelopes.compare(piece.ends[0], joint).is_lt()
                    && is_touched(envelopes, joint, joints[joint as usize].below)
                {
                    let middle = end_at(envelopes, *envelopes.stop(joint), &level);
                    self.add(Loose { features, ends: [start, middle], labels: labels.clone() });
                    start = middle;
                }
                joint += 1;
            }
            self.add(Loose { features, ends: [start, end], labels });
        }
    }

    /// The labels outside and inside a side's normal at an end, if the side is to report an arc there. That
    /// takes a node with owners that the side lacks.
    #[inline]
    fn across_normal(&self, side: Side, end: Node, inside: &[u32]) -> Option<[Ranking; 2]> {
        let network = self.network;
        let [own, of_node] = [side.into(), end.into()].map(|feature| network.owners(feature));
        if own.len() == of_node.len() && network.leaving(end).len() == 1 {
            return None;
        }
        let onward = network.straight_on(side, end);
        let of_onward = onward.map_or(&[][..], |onward| network.owners(onward.into()));
        // A side that runs straight on finds the same arc, unless its owners are all inside.
        if onward.is_some_and(|onward| onward < side) && !are_ranked(inside, of_onward) {
            return None;
        }
        self.differing([(inside, [of_onward, of_node]), (inside, [own, of_node])])
    }

    /// The two labels, if they are known and differ.
    #[inline]
    fn differing(&self, [left, right]: [(&[u32], [&[u32]; 2]); 2]) -> Option<[Ranking; 2]> {
        let (left, right) =
            (self.order.label(left.0, left.1)?, self.order.label(right.0, right.1)?);
        (left != right).then_some([left, right])
    }

    #[inline]
    fn add(&mut self, arc: Loose) {
        if arc.ends.iter().any(|end| matches!(end, End::Seam(..))) {
            self.at_seams.push(arc);
        } else {
            self.push(arc);
        }
    }

    fn join_seams(&mut self) {
        let mut arcs = std::mem::take(&mut self.at_seams);
        for is_east in [false, true] {
            let at = |which: usize| {
                arcs.iter()
                    .position(|arc| matches!(arc.ends[which], End::Seam(_, own) if own == is_east))
            };
            if let (Some(before), Some(after)) = (at(1), at(0))
                && arcs[before].features == arcs[after].features
                && arcs[before].labels == arcs[after].labels
            {
                arcs[before].ends[1] = arcs[after].ends[1];
                arcs.remove(after);
            }
        }
        arcs.drain(..).for_each(|arc| self.push(arc));
        self.at_seams = arcs;
    }

    fn push(&mut self, Loose { features, ends, labels }: Loose) {
        let ends = ends.map(|end| match end {
            End::Infinity => NO_VERTEX,
            End::Vertex(centre) | End::Seam(centre, _) => self.vertex(centre),
        });
        self.found.arcs.push(Arc { features, ends });
        labels.iter().for_each(|label| self.found.labels.extend_from_slice(label));
    }

    fn vertex(&mut self, centre: Centre) -> u32 {
        let vertices = &mut self.found.vertices;
        let mut add = || {
            vertices.push(centre);
            vertices.len() as u32 - 1
        };
        match centre.name(self.network) {
            Some(name) => *self.named.entry(name).or_insert_with(add),
            None => add(),
        }
    }
}

/// Where a level is at a stop.
#[inline]
fn end_at(envelopes: &Envelopes<'_>, stop: Stop, level: &Level) -> End {
    let view = &envelopes.view;
    match (view.frame.feature().kind(), level.feature.kind(), stop.cut) {
        (_, Kind::Infinity, _) => End::Infinity,
        (Kind::Node(_), Kind::Node(_), _)
            if envelopes.order_at(level, &Level::infinity(), stop) == Sign::Zero =>
        {
            End::Infinity
        }
        (Kind::Side(_), Kind::Side(side), Cut::Normal(_, end))
            if view.is_own(end) && view.network.ends(side).contains(&end) =>
        {
            End::Vertex(Centre::at(end))
        }
        _ => End::Vertex(Centre { frame: view.frame, cut: stop.cut, level: level.feature }),
    }
}
