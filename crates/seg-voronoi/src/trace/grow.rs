//! One round of growth of a front.
//!
//! The circles of each run whose turn it is grow until they reach a rival. Over the run, that is the lower envelope of
//! the rivals' heights. Each piece of the envelope may be an arc, and becomes a piece of the next front, with the
//! rival's owners inside too. A run that has more sites inside already waits for a later round.

use rustc_hash::FxHashMap;

use super::emit::Emitter;
use super::envelope::{Envelopes, Piece};
use super::front::{Front, Joint, Run};
use super::rivals::Rivals;
use crate::arc::Arcs;
use crate::label::{Order, Ranking, are_ranked, rank};
use crate::network::{Feature, Network};

/// With more rivals than this, the envelope is built once over the whole sector, for all its runs in one region.
/// Building it for each run would take quadratic time along a feature that has many runs and many rivals.
const MOST_RIVALS_FOR_ONE_RUN: usize = 32;

/// Lets the circles with `inside_count` sites inside grow until they reach another feature. Gives the arcs found there.
pub(super) fn grow(
    front: &mut Front,
    network: &Network,
    order: Order,
    inside_count: usize,
    rivals: &Rivals,
) -> Arcs {
    let Some((first_sector, ..)) = front.by_sector().next() else { return Arcs::default() };
    let mut envelopes = Envelopes::new(network, first_sector);
    let mut emitter = Emitter::new(network, order);
    let mut next = Front::default();
    let mut pieces = Vec::new();
    let is_last_round = inside_count + 1 == order.length;

    for (sector, joints, runs) in front.by_sector() {
        let feature = sector.frame.feature();
        let mut whole_envelopes: FxHashMap<u32, Vec<Piece>> = FxHashMap::default();
        // The joints are the first stops, so a run's span serves as a span of stops too.
        envelopes.restart(sector, joints.iter().map(Joint::stop));
        next.begin_sector(sector);
        for run in runs {
            if run.inside.len() > inside_count {
                for ends in joints[run.span[0] as usize..=run.span[1] as usize].windows(2) {
                    next.push_piece([ends[0], ends[1]], run.inside.clone());
                }
                continue;
            }

            let rivals = rivals.of(run.region, feature);
            if rivals.len() <= MOST_RIVALS_FOR_ONE_RUN {
                envelopes.lowest(run.span, rivals, &mut pieces);
            } else {
                let whole = whole_envelopes.entry(run.region).or_insert_with(|| {
                    envelopes.lowest([0, joints.len() as u32 - 1], rivals, &mut pieces);
                    pieces.clone()
                });
                envelopes.slice(whole, run.span, &mut pieces);
            }
            emitter.add_run(&mut envelopes, joints, run, &pieces);

            if is_last_round {
                continue;
            }
            for piece in &pieces {
                let reached = envelopes.level(piece).feature;
                if let Some(inside) = inside_after(network, order, feature, run, reached) {
                    next.push_piece(
                        piece.ends.map(|end| Joint::new(*envelopes.stop(end), reached)),
                        inside,
                    );
                }
            }
        }
    }
    next.shrink_to_fit();
    *front = next;
    emitter.finish()
}

/// The sites inside the circles of a run along `feature`, once they have grown past `reached`.
///
/// It is `None` if those circles can be on no further arc: they reached nothing new, or the sites fill a label, or the
/// feature has no owner left that could be the next nearest.
#[inline]
fn inside_after(
    network: &Network,
    order: Order,
    feature: Feature,
    run: &Run,
    reached: Feature,
) -> Option<Ranking> {
    let mut inside = run.inside.clone();
    let has_new_site = rank(&mut inside, order.enough(network.owners(reached)));
    if !has_new_site || inside.len() >= order.length || are_ranked(&inside, network.owners(feature))
    {
        return None;
    }
    inside.sort_unstable();
    Some(inside)
}
