//! A *front*: how far the circles of some sectors have grown.
//!
//! Along a sector, the front is a sequence of *pieces*, over each of which the circles have last reached the same
//! feature. A *joint* is where a piece starts or ends. A *run* is a longest sequence of pieces with the same sites
//! inside. Where the circles can be on no further arc, the front has a gap.
//!
//! ```text
//!     last reached      a1     a2        b1                  c1
//!     joints          o------o------o---------o          o--------o       u -->
//!     runs            |     {a}     |   {b}   |   gap    |  {c}   |
//! ```
//!
//! The joints and the runs of all the sectors lie in two flat lists.

use seg_predicates::number::Approx;

use super::level::Stop;
use super::sector::{Sector, Span};
use crate::frame::Cut;
use crate::label::Ranking;
use crate::network::Feature;

/// Where a piece of the front starts or ends.
#[derive(Clone, Copy)]
pub(super) struct Joint {
    cut: Cut,
    u: Approx,
    /// The feature that the circles of the piece after the joint have last reached. It is infinity before they grow.
    pub(super) below: Feature,
}

impl Joint {
    pub(super) fn new(Stop { cut, u }: Stop, below: Feature) -> Self {
        Self { cut, u, below }
    }

    pub(super) fn stop(&self) -> Stop {
        Stop { cut: self.cut, u: self.u }
    }
}

/// A longest stretch of a sector over which the same sites reach into the circles.
#[derive(Clone)]
pub(super) struct Run {
    /// Those sites, in order. They are fewer than a label has, and lack an owner of the sector's feature.
    pub(super) inside: Ranking,
    /// The positions among the sector's joints of the run's two ends.
    pub(super) span: Span,
    /// The number that [`Rivals`](super::rivals::Rivals) gives to the region of those sites, in the run's round.
    pub(super) region: u32,
}

/// Positions in a front's two lists.
#[derive(Clone, Copy, PartialEq)]
struct Offsets {
    joint: u32,
    run: u32,
}

/// The runs of some sectors.
#[derive(Default)]
pub(super) struct Front {
    /// Each sector, with where its joints and its runs begin.
    sectors: Vec<(Sector, Offsets)>,
    joints: Vec<Joint>,
    runs: Vec<Run>,
}

impl Front {
    /// Adds a sector whose circles are still points.
    pub(super) fn start(&mut self, sector: Sector, ends: [Stop; 2], inside: Ranking) {
        self.begin_sector(sector);
        self.push_piece(ends.map(|end| Joint::new(end, Feature::INFINITY)), inside);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The runs with this many sites inside, each with the feature of its sector.
    pub(super) fn runs_with(
        &mut self,
        inside_count: usize,
    ) -> impl Iterator<Item = (Feature, &mut Run)> {
        let sectors = &self.sectors;
        let mut current = 0;
        let runs =
            (0..).zip(&mut self.runs).filter(move |(_, run)| run.inside.len() == inside_count);
        runs.map(move |(position, run)| {
            while sectors.get(current + 1).is_some_and(|(_, begin)| begin.run <= position) {
                current += 1;
            }
            let (sector, _) = sectors[current];
            (sector.frame.feature(), run)
        })
    }

    /// Each sector, with its joints and its runs.
    pub(super) fn by_sector(&self) -> impl Iterator<Item = (Sector, &[Joint], &[Run])> {
        let ends = self.sectors.iter().skip(1).map(|&(_, begin)| begin).chain([self.end()]);
        self.sectors.iter().zip(ends).map(|(&(sector, begin), end)| {
            (
                sector,
                &self.joints[begin.joint as usize..end.joint as usize],
                &self.runs[begin.run as usize..end.run as usize],
            )
        })
    }

    /// Begins the pieces of another sector. If the last sector has got no piece, it is dropped.
    pub(super) fn begin_sector(&mut self, sector: Sector) {
        let end = self.end();
        self.sectors.pop_if(|(_, begin)| *begin == end);
        self.sectors.push((sector, end));
    }

    /// Adds a piece after the others of the last sector.
    #[inline]
    pub(super) fn push_piece(&mut self, [start, end]: [Joint; 2], inside: Ranking) {
        let (_, begin) = self.sectors[self.sectors.len() - 1];
        let first_joint = begin.joint as usize;
        // Two pieces meet exactly if they have the same cut there. The new start then replaces the old end.
        let meets_last_piece =
            self.joints[first_joint..].last().is_some_and(|last| last.cut == start.cut);
        if meets_last_piece {
            self.joints.pop();
        }
        let position = (self.joints.len() - first_joint) as u32;
        self.joints.extend([start, end]);
        match self.runs.last_mut() {
            Some(last) if meets_last_piece && last.inside == inside => last.span[1] = position + 1,
            _ => self.runs.push(Run { inside, span: [position, position + 1], region: 0 }),
        }
    }

    /// Frees the spare room in the lists, since all fronts are kept at once.
    pub(super) fn shrink_to_fit(&mut self) {
        self.joints.shrink_to_fit();
        self.runs.shrink_to_fit();
    }

    fn end(&self) -> Offsets {
        Offsets { joint: self.joints.len() as u32, run: self.runs.len() as u32 }
    }
}
