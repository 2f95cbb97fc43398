//! Finding the arcs of the diagram, feature by feature.

mod emit;
mod level;
mod levels;
mod offer;
mod order;
mod reach;
mod search;
mod sectors;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use seg_index::{Part, Tree};
use seg_predicates::Point;
use spade::Triangulation;

use crate::Error;
use crate::arc::NO_VERTEX;
use crate::builder::Hook;
use crate::label::Order;
use crate::lists::Lists;
use crate::network::{Feature, Kind, Network, Node};
pub(crate) use emit::Arcs;
use emit::Emitter;
use levels::{Levels, Spare};
use search::Nearby;
use sectors::Sector;

/// How many edges one thread traces at a time, and how many such batches are in hand at once.
const BATCH: usize = 512;
const BATCHES: usize = 32;

/// How many are traced between two calls of the hook.
const STRIDE: usize = 16;

/// All the arcs. A vertex may be listed several times.
pub(crate) fn trace(
    network: &Network,
    order: Order,
    hook: Option<&Hook<'_>>,
) -> Result<Arcs, Error> {
    let tree = network.index();
    let delaunay = network.only_points().filter(|_| order.length == 1).and_then(point_neighbours);
    // Room for an ordinary diagram of order 1. Growing up to it would leave the heap full of holes.
    let room = 7 * tree.parts().len();
    let mut all = Arcs {
        vertices: Vec::with_capacity(room),
        arcs: Vec::with_capacity(room),
        labels: Vec::with_capacity(2 * room),
    };
    let traced = AtomicUsize::new(0);
    let may_go_on = |count: usize| {
        let share = || traced.fetch_add(count, Relaxed) as f64 / tree.parts().len() as f64;
        hook.is_none_or(|hook| hook(share()).is_continue()).then_some(()).ok_or(Error::Cancelled)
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
                parts.iter().for_each(|&part| tracer.trace(part, delaunay.as_ref()));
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
    Ok(all)
}

/// Each point's neighbours in the Delaunay triangulation, unless a coordinate is too tiny for `spade`.
fn point_neighbours(points: &[Point]) -> Option<Lists> {
    let vertices = points.iter().map(|point| spade::Point2::new(point.x(), point.y())).collect();
    let triangulation = spade::DelaunayTriangulation::<_>::bulk_load_stable(vertices).ok()?;
    let mut lists = Lists::default();
    for vertex in triangulation.vertices() {
        lists.push(vertex.out_edges().map(|edge| edge.to().fix().index() as u32));
    }
    Some(lists)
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
    fn trace(&mut self, part: Part, delaunay: Option<&Lists>) {
        let network = self.network;
        self.nearby.reset(part.segment.bounds());
        match Feature::from_number(part.index).kind() {
            Kind::Node(node) => {
                let halves = sectors::around_lone(network, node)
                    .map(|half| self.levels(half, node, delaunay));
                if let [Some(first), Some(second)] = halves {
                    self.emitter.bisectors(&[&first, &second], true);
                    self.spare = first.into_spare();
                }
            }
            Kind::Side(edge) => {
                self.emitter.outline(edge);
                for side in [edge, edge.twin()] {
                    let start = network.ends(side)[0];
                    if let Some(levels) = self.levels(sectors::along(network, side), start, None) {
                        self.emitter.normals(side, &levels);
                        self.emitter.bisectors(&[&levels], false);
                        self.spare = levels.into_spare();
                    }
                    if network.leaving(start).next() == Some(side) {
                        for sector in sectors::around(network, start) {
                            let Some(levels) = self.levels(sector, start, None) else { continue };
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
    fn levels(
        &mut self,
        sector: Sector,
        node: Node,
        delaunay: Option<&Lists>,
    ) -> Option<Levels<'a>> {
        let mut levels = Levels::new(self.network, self.order, sector, &mut self.spare)?;
        match delaunay {
            Some(lists) => search::offer_all(
                &mut levels,
                lists.get(node.position()).iter().map(|&other| Node::at(other)),
            ),
            None => self.nearby.complete(self.tree, &mut levels),
        }
        Some(levels)
    }
}
