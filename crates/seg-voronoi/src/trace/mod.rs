//! Finding the arcs of a diagram of higher order, feature by feature.

mod emit;
mod level;
mod levels;
mod offer;
mod order;
mod reach;
mod search;
mod sectors;
mod weld;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use seg_index::{Part, Tree};

use crate::Error;
use crate::arc::{Arcs, NO_VERTEX};
use crate::label::Order;
use crate::network::{Feature, Kind, Network};
use crate::progress::Progress;
use emit::Emitter;
use levels::{Levels, Spare};
use search::Nearby;
use sectors::Sector;

/// How many edges one thread traces at a time, and how many such batches are in hand at once.
const BATCH: usize = 512;
const BATCHES: usize = 32;

/// How many are traced between two calls of the hook.
const STRIDE: usize = 16;

/// All the arcs, with each vertex once.
pub(crate) fn trace(
    network: &Network,
    order: Order,
    progress: Progress<'_>,
) -> Result<Arcs, Error> {
    let tree = network.index();
    // Room for a start. Growing up to it would leave the heap full of holes.
    let room = 7 * tree.parts().len();
    let mut all = Arcs {
        vertices: Vec::with_capacity(room),
        arcs: Vec::with_capacity(room),
        labels: Vec::with_capacity(2 * room),
    };
    let traced = AtomicUsize::new(0);
    let may_go_on = |count: usize| {
        progress.report(traced.fetch_add(count, Relaxed) as f64 / tree.parts().len() as f64)
    };
    for parts in tree.parts().chunks(BATCH * BATCHES) {
        let trace_batch = |parts: &[Part]| {
            let mut tracer = Tracer {
                network,
                tree: &tree,
                order,
                emitter: Emitter::new(network, order),
                nearby: Nearby::default(),
                spare: Spare::default(),
            };
            for parts in parts.chunks(STRIDE) {
                may_go_on(parts.len())?;
                parts.iter().for_each(|&part| tracer.trace(part));
            }
            Ok(tracer.emitter.finish())
        };
        for mut batch in
            parts.par_chunks(BATCH).map(trace_batch).collect::<Result<Vec<_>, Error>>()?
        {
            if (all.arcs.len() + batch.arcs.len()).max(all.vertices.len() + batch.vertices.len())
                >= 1 << 31
            {
                return Err(Error::TooLarge);
            }
            let ends = batch.arcs.iter_mut().flat_map(|arc| &mut arc.ends);
            ends.filter(|end| **end != NO_VERTEX).for_each(|end| *end += all.vertices.len() as u32);
            all.vertices.extend(batch.vertices);
            all.arcs.extend(batch.arcs);
            all.labels.extend(batch.labels);
        }
    }
    weld::weld(network, &mut all);
    Ok(all)
}

struct Tracer<'a> {
    network: &'a Network,
    tree: &'a Tree,
    order: Order,
    emitter: Emitter<'a>,
    nearby: Nearby,
    spare: Spare,
}

impl<'a> Tracer<'a> {
    /// Traces a node without edges, or an edge's two sides and the nodes that it is the first edge of.
    fn trace(&mut self, part: Part) {
        let network = self.network;
        self.nearby.reset(part.segment.bounds());
        match Feature::from_number(part.index).kind() {
            Kind::Node(node) => {
                let halves = sectors::around_lone(network, node).map(|half| self.levels(half));
                if let [Some(first), Some(second)] = halves {
                    self.emitter.bisectors(&[&first, &second], true);
                    self.spare = first.into_spare();
                }
            }
            Kind::Side(edge) => {
                self.emitter.outline(edge);
                for side in [edge, edge.twin()] {
                    let start = network.ends(side)[0];
                    if let Some(levels) = self.levels(sectors::along(network, side)) {
                        self.emitter.normals(side, &levels);
                        self.emitter.bisectors(&[&levels], false);
                        self.spare = levels.into_spare();
                    }
                    if network.leaving(start).next() == Some(side) {
                        for sector in sectors::around(network, start) {
                            let Some(levels) = self.levels(sector) else { continue };
                            self.emitter.bisectors(&[&levels], false);
                            self.spare = levels.into_spare();
                        }
                    }
                }
            }
            Kind::Infinity => {}
        }
    }

    /// `None` if the sector's feature decides no face.
    fn levels(&mut self, sector: Sector) -> Option<Levels<'a>> {
        let mut levels = Levels::new(self.network, self.order, sector, &mut self.spare)?;
        self.nearby.complete(self.tree, &mut levels);
        Some(levels)
    }
}
