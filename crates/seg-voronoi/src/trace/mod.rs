//! The diagram of a higher order, grown from those below it. `docs/voronoi.md` has the steps and a figure.
//!
//! The circles that touch a feature at one place are nested, so they take in the other sites in a definite
//! order. A [`front`] says how far they have grown. In each round, those with a certain number of sites inside
//! grow until they reach one of their [`rivals`], which is a lower [`envelope`]. That is a level, and
//! its pieces are [arcs](emit) if crossing them changes the label.

mod emit;
mod envelope;
mod front;
mod level;
mod order;
mod rivals;
mod sectors;
mod weld;

use rayon::prelude::*;

use crate::arc::{Arcs, NO_VERTEX};
use crate::label::Order;
use crate::network::{Feature, Network, Node, Side};
use crate::progress::Progress;
use crate::{Error, parallel};
use emit::Emitter;
use front::Front;
use rivals::Rivals;

/// How many edges share a front, and how many fronts are advanced between two calls of the hook.
const BATCH: usize = 128;
const BATCHES: usize = 32;

/// All the arcs, with each vertex once.
pub(crate) fn trace(
    network: &Network,
    order: Order,
    progress: Progress<'_>,
) -> Result<Arcs, Error> {
    let edges = || (0..network.edge_count() as u32).map(Side::of_edge);
    let lone = (0..network.point_count() as u32)
        .map(Node::at)
        .filter(|&own| network.leaving(own).len() == 0);
    let parts: Vec<Feature> = edges().map(Feature::from).chain(lone.map(Feature::from)).collect();
    let batches = Vec::from_iter(parts.chunks(BATCH));
    let mut fronts =
        parallel::map(batches.len(), |own| sectors::first_front(network, order, batches[own]));

    let mut outlines = Emitter::new(network, order);
    edges().for_each(|edge| outlines.add_outline(edge));
    let mut all = outlines.finish();
    // The work of the rounds up to one grows about as the square of its number.
    let done = |count: usize| (count as f64 / order.length as f64).powi(2);
    for count in 0..order.length {
        fronts.retain(|front| !front.is_empty());
        let (progress, total) = (progress.part(done(count), done(count + 1)), fronts.len());
        let rivals = Rivals::new(network, &mut fronts, count, progress)?;
        for (first, fronts) in (0..).step_by(BATCHES).zip(fronts.chunks_mut(BATCHES)) {
            progress.report(f64::from(first) / total as f64)?;
            let advance = |front: &mut Front| {
                let mut emitter = Emitter::new(network, order);
                *front = front.advanced(network, order, count, &rivals, &mut emitter);
                emitter.finish()
            };
            for found in fronts.par_iter_mut().map(advance).collect::<Vec<_>>() {
                append(&mut all, found)?;
            }
        }
    }
    weld::weld(network, &mut all);
    Ok(all)
}

fn append(all: &mut Arcs, mut found: Arcs) -> Result<(), Error> {
    if (all.arcs.len() + found.arcs.len()).max(all.vertices.len() + found.vertices.len()) >= 1 << 31
    {
        return Err(Error::TooLarge);
    }
    let ends = found.arcs.iter_mut().flat_map(|arc| &mut arc.ends);
    ends.filter(|end| **end != NO_VERTEX).for_each(|end| *end += all.vertices.len() as u32);
    all.vertices.extend(found.vertices);
    all.arcs.extend(found.arcs);
    all.labels.extend(found.labels);
    Ok(())
}
