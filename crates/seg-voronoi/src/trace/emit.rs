//! Reading arcs off the levels.
//!
//! Crossing a level swaps the frame's feature with that level's in the order of nearness. That is an
//! arc of the diagram exactly if it changes the label.

use rustc_hash::FxHashMap;
use seg_predicates::number::Sign;
use smallvec::SmallVec;

use super::level::Level;
use super::levels::{Levels, Piece};
use crate::arc::{Arc, Arcs, Centre, NO_VERTEX};
use crate::frame::Cut;
use crate::label::{Order, Ranking, are_ranked, rank};
use crate::network::{Feature, Kind, Network, Side};

pub(super) struct Emitter<'a> {
    network: &'a Network,
    order: Order,
    found: Arcs,
    named: FxHashMap<(bool, [Feature; 3]), u32>,
}

/// The part of an arc that lies over one piece.
struct Stretch<'a> {
    levels: &'a Levels<'a>,
    piece: &'a Piece,
    /// The piece's place among all the pieces around the feature.
    position: usize,
    level: &'a Level,
    below: Option<&'a Level>,
    labels: [Ranking; 2],
    /// The stretch that carries the arc on.
    next: Option<usize>,
    starts_arc: bool,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(network: &'a Network, order: Order) -> Self {
        Self { network, order, found: Arcs::default(), named: FxHashMap::default() }
    }

    pub(super) fn finish(self) -> Arcs {
        self.found
    }

    /// The edge itself, where a polygon's inside decides one side.
    pub(super) fn outline(&mut self, edge: Side) {
        let network = self.network;
        let labels = [edge, edge.twin()]
            .map(|side| (network.covers.of(side.into()), [network.owners(side.into()), &[]]));
        if let Some(labels) = self.differing(labels) {
            let ends = network.ends(edge).map(|end| self.vertex(Centre::at(end)));
            self.push([edge.into(), edge.twin().into()], ends, &labels);
        }
    }

    /// The normals at a side's ends, where the node has owners that the side lacks.
    pub(super) fn normals(&mut self, side: Side, levels: &Levels<'_>) {
        let (network, own) = (self.network, self.network.owners(side.into()));
        for (which, end) in network.ends(side).into_iter().enumerate() {
            let of_node = network.owners(end.into());
            if own.len() == of_node.len() && network.leaving(end).len() == 1 {
                continue;
            }
            let onward = network.straight_on(side, end);
            let of_onward = onward.map_or(&[][..], |onward| network.owners(onward.into()));
            let piece = &levels.pieces[which * (levels.pieces.len() - 1)];
            let (mut ranking, mut from) = (levels.inside.clone(), None);
            for level in levels.of(piece) {
                // A side that runs straight on finds the same arc, unless its owners are all ranked.
                let is_mine =
                    onward.is_none_or(|onward| side < onward) || are_ranked(&ranking, of_onward);
                let labels =
                    self.differing([(&ranking, [of_onward, of_node]), (&ranking, [own, of_node])]);
                if let Some([outer, inner]) = labels.filter(|_| is_mine) {
                    let start = match from {
                        Some(lower) => self.vertex_on(levels, piece.ends[which], lower),
                        None => self.vertex(Centre::at(end)),
                    };
                    let ends = [start, self.vertex_on(levels, piece.ends[which], level)];
                    let arc = Arc { features: [end.into(), side.into()], ends };
                    let ends = if which == 0 { arc.ends } else { arc.reversed().ends };
                    self.push(arc.features, ends, &[outer, inner]);
                }
                rank(&mut ranking, network.owners(level.feature));
                from = Some(level);
            }
        }
    }

    /// The arcs between the frame's feature and later ones, over sectors that follow one another, all
    /// the way round if `is_closed`. The earlier feature of a pair is the one to report its arcs.
    pub(super) fn bisectors(&mut self, sectors: &[&Levels<'_>], is_closed: bool) {
        let pieces = || {
            sectors
                .iter()
                .flat_map(|&levels| levels.pieces.iter().map(move |piece| (levels, piece)))
        };
        let mut stretches: SmallVec<[Stretch<'_>; 8]> = SmallVec::new();
        for (position, (levels, piece)) in pieces().enumerate() {
            let (own, mut ranking, mut below) =
                (levels.view.frame.feature(), levels.inside.clone(), None);
            for level in levels.of(piece).filter(|level| level.feature != Feature::INFINITY) {
                let [near, far] = [own, level.feature].map(|feature| self.network.owners(feature));
                if own < level.feature
                    && let Some(labels) =
                        self.differing([(&ranking, [far, near]), (&ranking, [near, far])])
                {
                    stretches.push(Stretch {
                        levels,
                        piece,
                        position,
                        level,
                        below,
                        labels,
                        next: None,
                        starts_arc: true,
                    });
                }
                rank(&mut ranking, far);
                below = Some(level);
            }
        }
        let count = pieces().count();
        for index in 0..stretches.len() {
            let own = &stretches[index];
            let position = if is_closed { (own.position + 1) % count } else { own.position + 1 };
            let first = stretches.partition_point(|other| other.position < position);
            let mut after =
                (first..stretches.len()).take_while(|&other| stretches[other].position == position);
            if let Some(next) = after.find(|&other| runs_on(own, &stretches[other])) {
                (stretches[index].next, stretches[next].starts_arc) = (Some(next), false);
            }
        }
        for first in stretches.iter().filter(|stretch| stretch.starts_arc) {
            let last = std::iter::successors(Some(first), |own| Some(&stretches[own.next?]))
                .last()
                .unwrap_or(first);
            let ends = [(first, 0), (last, 1)]
                .map(|(own, end)| self.vertex_on(own.levels, own.piece.ends[end], own.level));
            self.push(
                [first.level.feature, first.levels.view.frame.feature()],
                ends,
                &first.labels,
            );
        }
    }

    /// The two labels, if they are known and differ.
    #[inline]
    fn differing(&self, [left, right]: [(&[u32], [&[u32]; 2]); 2]) -> Option<[Ranking; 2]> {
        let (left, right) =
            (self.order.label(left.0, left.1)?, self.order.label(right.0, right.1)?);
        (left != right).then_some([left, right])
    }

    /// The vertex where a level is at a stop.
    fn vertex_on(&mut self, levels: &Levels<'_>, stop: u32, level: &Level) -> u32 {
        let (frame, stop) = (levels.view.frame, *levels.stop(stop));
        match (frame.feature().kind(), level.feature.kind(), stop.cut) {
            (_, Kind::Infinity, _) => NO_VERTEX,
            (Kind::Node(_), Kind::Node(_), _)
                if levels.order_at(level, &Level::infinity(), stop) == Sign::Zero =>
            {
                NO_VERTEX
            }
            (Kind::Side(_), Kind::Side(side), Cut::Normal(_, end))
                if levels.view.is_own(end) && self.network.ends(side).contains(&end) =>
            {
                self.vertex(Centre::at(end))
            }
            _ => self.vertex(Centre { frame, cut: stop.cut, level: level.feature }),
        }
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

    fn push(&mut self, features: [Feature; 2], ends: [u32; 2], labels: &[Ranking; 2]) {
        self.found.arcs.push(Arc { features, ends });
        labels.iter().for_each(|label| self.found.labels.extend_from_slice(label));
    }
}

/// Whether one arc runs through both stretches. It stops where a lower level comes up to touch it,
/// because other arcs can end there.
fn runs_on(own: &Stretch<'_>, next: &Stretch<'_>) -> bool {
    let feature = |level: Option<&Level>| level.map(|level| level.feature);
    own.level.feature == next.level.feature
        && own.labels == next.labels
        && (feature(own.below) == feature(next.below)
            || own.below.is_some_and(|below| {
                own.levels.order_at(below, own.level, *own.levels.stop(own.piece.ends[1]))
                    != Sign::Zero
            }))
}
