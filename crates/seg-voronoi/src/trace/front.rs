//! How far the circles of some sectors have grown, and one step of their growth.

use rustc_hash::FxHashMap;
use seg_predicates::number::Approx;

use super::emit::Emitter;
use super::envelope::{Envelopes, Piece, Span};
use super::level::Stop;
use super::rivals::Rivals;
use super::sectors::Sector;
use crate::frame::Cut;
use crate::label::{Order, Ranking, are_ranked, rank};
use crate::network::{Feature, Network};

/// With more rivals than this, a feature's envelope is built once for all its runs in a region.
const MANY: usize = 32;

/// Where a piece of the front starts, and the feature that its circles have last reached. That is infinity
/// before they have grown.
#[derive(Clone, Copy)]
pub(super) struct Joint {
    cut: Cut,
    u: Approx,
    pub(super) below: Feature,
}

impl Joint {
    fn new(Stop { cut, u }: Stop, below: Feature) -> Self {
        Self { cut, u, below }
    }
}

/// A longest stretch of a sector over which the same sites reach into the circles.
#[derive(Clone)]
pub(super) struct Run {
    /// In order. They are fewer than a label's, and lack an owner of the sector's feature.
    pub(super) inside: Ranking,
    /// Positions among the sector's joints.
    pub(super) span: Span,
    /// The number of those sites' region, in the round that has it.
    pub(super) region: u32,
}

/// The runs of some sectors. Circles outside all runs can be on no further arc.
#[derive(Default)]
pub(super) struct Front {
    /// Each with the positions of its first joint and its first run.
    sectors: Vec<(Sector, [u32; 2])>,
    joints: Vec<Joint>,
    runs: Vec<Run>,
}

impl Front {
    /// Adds a sector whose circles are still points.
    pub(super) fn start(&mut self, sector: Sector, ends: [Stop; 2], inside: Ranking) {
        self.open(sector);
        self.push(ends.map(|end| Joint::new(end, Feature::INFINITY)), inside);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The runs with this many sites inside, each with its feature.
    pub(super) fn runs_with(&mut self, count: usize) -> impl Iterator<Item = (Feature, &mut Run)> {
        let (sectors, mut sector) = (&self.sectors, 0);
        let runs = (0..).zip(&mut self.runs).filter(move |(_, run)| run.inside.len() == count);
        runs.map(move |(position, run)| {
            while sectors.get(sector + 1).is_some_and(|(_, firsts)| firsts[1] <= position) {
                sector += 1;
            }
            (sectors[sector].0.frame.feature(), run)
        })
    }

    /// Lets the circles with `count` sites inside grow until they reach another, and emits those levels.
    pub(super) fn advanced(
        &self,
        network: &Network,
        order: Order,
        count: usize,
        rivals: &Rivals,
        emitter: &mut Emitter<'_>,
    ) -> Self {
        let mut next = Self::default();
        let Some(&(first, _)) = self.sectors.first() else { return next };
        let (mut envelopes, mut pieces) = (Envelopes::new(network, first), Vec::new());
        for (sector, joints, runs) in self.by_sector() {
            let own = sector.frame.feature();
            let mut whole: FxHashMap<u32, Vec<Piece>> = FxHashMap::default();
            envelopes.restart(sector, joints.iter().map(|&Joint { cut, u, .. }| Stop { cut, u }));
            next.open(sector);
            for run in runs {
                if run.inside.len() > count {
                    for pair in joints[run.span[0] as usize..=run.span[1] as usize].windows(2) {
                        next.push([pair[0], pair[1]], run.inside.clone());
                    }
                    continue;
                }
                let rivals = rivals.of(run.region, own);
                if rivals.len() <= MANY {
                    envelopes.lowest(run.span, rivals, &mut pieces);
                } else {
                    let wider = whole.entry(run.region).or_insert_with(|| {
                        envelopes.lowest([0, joints.len() as u32 - 1], rivals, &mut pieces);
                        pieces.clone()
                    });
                    envelopes.slice(wider, run.span, &mut pieces);
                }
                emitter.add_run(&mut envelopes, joints, run, &pieces);
                for piece in pieces.iter().filter(|_| count + 1 < order.length) {
                    let (reached, mut inside) =
                        (envelopes.level(piece).feature, run.inside.clone());
                    if rank(&mut inside, order.enough(network.owners(reached)))
                        && inside.len() < order.length
                        && !are_ranked(&inside, network.owners(own))
                    {
                        inside.sort_unstable();
                        next.push(
                            piece.ends.map(|end| Joint::new(*envelopes.stop(end), reached)),
                            inside,
                        );
                    }
                }
            }
        }
        next.joints.shrink_to_fit();
        next.runs.shrink_to_fit();
        next
    }

    fn by_sector(&self) -> impl Iterator<Item = (Sector, &[Joint], &[Run])> {
        let last = [self.joints.len() as u32, self.runs.len() as u32];
        let ends = self.sectors.iter().skip(1).map(|own| own.1).chain([last]);
        self.sectors.iter().zip(ends).map(|(&(sector, firsts), ends)| {
            let range = |list: usize| firsts[list] as usize..ends[list] as usize;
            (sector, &self.joints[range(0)], &self.runs[range(1)])
        })
    }

    /// Makes way for a sector's pieces.
    fn open(&mut self, sector: Sector) {
        let firsts = [self.joints.len() as u32, self.runs.len() as u32];
        self.sectors.pop_if(|last| last.1 == firsts);
        self.sectors.push((sector, firsts));
    }

    /// Adds a piece after the others of the last sector.
    #[inline]
    fn push(&mut self, [start, end]: [Joint; 2], inside: Ranking) {
        let first = self.sectors[self.sectors.len() - 1].1[0] as usize;
        // Pieces that meet have the same cut there, and others have different ones.
        let follows =
            self.joints.len() > first && self.joints.pop_if(|last| last.cut == start.cut).is_some();
        let position = (self.joints.len() - first) as u32;
        self.joints.extend([start, end]);
        match self.runs.last_mut() {
            Some(last) if follows && last.inside == inside => last.span[1] = position + 1,
            _ => self.runs.push(Run { inside, span: [position, position + 1], region: 0 }),
        }
    }
}
