//! The Voronoi diagram of an order above 1, grown from the orders below it.
//!
//! The circles that touch a feature at one place are nested, so as they grow they take in the other sites in a definite
//! order. The centre of a circle that touches two features, and has the sites H inside, is as near to one feature as to
//! the other, and nearer only to H. It lies on an edge of the diagram if swapping the two changes the k nearest sites.
//!
//! ```text
//!            . · ´ ¯ ` · .            The circle that touches f has grown past a, so H is {a}.
//!          ´               g          It meets g next, with the centre c. So c is on the border
//!         :        c        :         between the regions {a, f} and {a, g} of order 2.
//!          .   a´ ¯ `.     .
//!     =======`=·=`=·=´=·=´====== f
//! ```
//!
//! # Terms
//!
//! - A [`sector`] is a stretch of a feature, with a parameter u for where the circles touch it. The *height* of another
//!   feature measures how far the circle at u must grow to reach that feature. See [`crate::frame`].
//! - A *run* is a longest stretch of a sector over which the circles, as far as they have grown, have the same sites H
//!   inside. The runs of some sectors are a [`front`].
//! - The [`rivals`] of a run are the features that its circles may reach next.
//!
//! # Steps
//!
//! 1. [Start](start) with circles of no size along every feature.
//! 2. For each count from 0 up, take the runs with that many sites inside, and find their rivals.
//! 3. Over each such run, take the lower [`envelope`] of the rivals' heights. That is where the circles next meet a
//!    feature.
//! 4. [Emit](emit) each piece of the envelope as an arc, if crossing it changes the label.
//! 5. [Grow](grow) the circles past that feature, whose owners join H. Drop the runs whose H fills a label.
//! 6. At last, [`weld`] the vertices that were found more than once.
//!
//! The runs of all orders up to k number O(k² n). The method follows Lee, *On k-nearest neighbor Voronoi diagrams in
//! the plane* (1982).

mod emit;
mod envelope;
mod front;
mod grow;
mod level;
mod order;
mod rivals;
mod sector;
mod start;
mod weld;

use rayon::prelude::*;

use crate::arc::{Arcs, NO_VERTEX};
use crate::label::Order;
use crate::network::{Feature, Network, Node, Side};
use crate::progress::Progress;
use crate::{Error, parallel};
use front::Front;
use rivals::Rivals;

/// How many edges or lone nodes share a front, which is one thread's piece of work. They share its buffers too.
const FEATURES_IN_FRONT: usize = 128;

/// How many fronts grow between two reports of progress. This also bounds the memory of arcs that wait to be collected.
const FRONTS_AT_ONCE: usize = 32;

/// A half-edge is numbered by twice its arc's position, which must fit in 32 bits.
const MOST_ARCS: usize = 1 << 31;

/// Finds all the arcs of the diagram, with each vertex once.
pub(crate) fn trace(
    network: &Network,
    order: Order,
    progress: Progress<'_>,
) -> Result<Arcs, Error> {
    // Step 1.
    let edges = (0..network.edge_count() as u32).map(Side::of_edge);
    let lone_nodes = (0..network.point_count() as u32)
        .map(Node::at)
        .filter(|&node| network.leaving(node).len() == 0);
    let features: Vec<Feature> =
        edges.map(Feature::from).chain(lone_nodes.map(Feature::from)).collect();
    let batches = Vec::from_iter(features.chunks(FEATURES_IN_FRONT));
    let mut fronts =
        parallel::map(batches.len(), |batch| start::first_front(network, order, batches[batch]));
    let mut arcs = emit::outlines(network, order);

    // The work up to a round grows about as the square of the round's number.
    let done_before = |round: usize| (round as f64 / order.length as f64).powi(2);
    for inside_count in 0..order.length {
        // Step 2.
        fronts.retain(|front| !front.is_empty());
        let progress = progress.part(done_before(inside_count), done_before(inside_count + 1));
        let rivals = Rivals::new(network, &mut fronts, inside_count, progress)?;

        // Steps 3 to 5.
        let front_count = fronts.len();
        for (first, fronts) in (0..).step_by(FRONTS_AT_ONCE).zip(fronts.chunks_mut(FRONTS_AT_ONCE))
        {
            progress.report(f64::from(first) / front_count as f64)?;
            let grow = |front: &mut Front| grow::grow(front, network, order, inside_count, &rivals);
            for found in fronts.par_iter_mut().map(grow).collect::<Vec<_>>() {
                append(&mut arcs, found)?;
            }
        }
    }

    // Step 6.
    weld::weld(network, &mut arcs);
    Ok(arcs)
}

/// Adds some arcs to others, and shifts the numbers of their vertices to match.
fn append(all: &mut Arcs, mut found: Arcs) -> Result<(), Error> {
    if (all.arcs.len() + found.arcs.len()).max(all.vertices.len() + found.vertices.len())
        >= MOST_ARCS
    {
        return Err(Error::TooLarge);
    }
    for end in found.arcs.iter_mut().flat_map(|arc| &mut arc.ends) {
        if *end != NO_VERTEX {
            *end += all.vertices.len() as u32;
        }
    }
    all.vertices.extend(found.vertices);
    all.arcs.extend(found.arcs);
    all.labels.extend(found.labels);
    Ok(())
}
