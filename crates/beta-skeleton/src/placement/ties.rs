//! Ties, which no cutting settles: two edges may ask a generator to lie on either side of one irrational point.
//!
//! With the generators around it held fixed, an edge's two parameters meet only conics. So one arrangement
//! decides it together with all the other edges at its ends.

use param_arrangement::FreeSpace;
use rustc_hash::FxHashMap;
use seg_index::Part;

use super::network::Network;
use super::pairs::{Judge, Spent};
use crate::exact::square::{Cell, Square};
use crate::{Generator, Witness};

/// Pieces that have been cut this often and still miss are taken for a tie.
const DEEP: u16 = 10;

/// How many steps an arrangement of several edges counts for.
const STEPS: usize = 300;

/// For some nodes, the rounding of a generator that takes the place of their chosen point, and whether it is exact.
pub(super) type Moved = FxHashMap<usize, (Generator, bool)>;

enum Arranged {
    Free(Witness),
    Blocked,
    /// Its pieces are not on single segments, or a fixed generator has no parameter in `f64`.
    Unfit,
}

impl Network {
    pub(super) fn is_tie(&self, link: usize) -> bool {
        self.links[link].nodes.iter().any(|&node| self.nodes[node].piece().depth >= DEEP)
    }

    /// Generators that serve the links which the chosen points miss, if moving only their ends will do.
    pub(super) fn mended(
        &self,
        judge: &mut Judge<'_>,
        missed: &[usize],
    ) -> Result<Option<Moved>, Spent> {
        let mut moved = Moved::default();
        for &link in missed {
            let nodes = self.links[link].nodes;
            if nodes.iter().any(|node| moved.contains_key(node)) {
                continue;
            }
            if nodes
                .iter()
                .flat_map(|&node| self.neighbours(node))
                .any(|own| moved.contains_key(&own))
            {
                return Ok(None);
            }
            let Arranged::Free(witness) = self.arrange(judge, link, |_| true)? else {
                return Ok(None);
            };
            // A piece that is one point has not moved, and may be held fixed again.
            let ends = nodes
                .into_iter()
                .zip(witness.generators())
                .filter(|own| !self.nodes[own.0].piece().is_point());
            moved.extend(ends.map(|(node, generator)| (node, (generator, witness.is_exact()))));
        }
        Ok(Some(moved))
    }

    /// Drops a link's chosen pair if the neighbours that have only one point left rule it out, and says so.
    pub(super) fn refute(&mut self, judge: &mut Judge<'_>, link: usize) -> Result<bool, Spent> {
        let is_fixed =
            |node: usize| self.nodes[node].count == 1 && self.nodes[node].piece().is_point();
        let nodes = self.links[link].nodes;
        let is_held = nodes
            .iter()
            .flat_map(|&node| self.neighbours(node))
            .any(|own| !nodes.contains(&own) && is_fixed(own));
        let is_blocked =
            is_held && matches!(self.arrange(judge, link, is_fixed)?, Arranged::Blocked);
        if is_blocked {
            self.drop_chosen(link);
        }
        Ok(is_blocked)
    }

    /// A link's chosen pieces, with the chosen points of some of the nodes around it.
    fn arrange(
        &self,
        judge: &mut Judge<'_>,
        link: usize,
        is_held: impl Fn(usize) -> bool,
    ) -> Result<Arranged, Spent> {
        judge.spend(STEPS)?;
        let (nodes, scene, rule) = (self.links[link].nodes, judge.scene, judge.rule());
        let index = &scene.index;
        let Some((cell, are_open)) = judge.cell(nodes.map(|node| self.nodes[node].piece())) else {
            return Ok(Arranged::Unfit);
        };
        let square = Square::new(index, rule, cell);
        let mut regions = Vec::from_iter(square.obstacles().map(|own| own.1));
        for (side, node) in nodes.into_iter().enumerate() {
            regions.extend(
                cell.ranges[side]
                    .into_iter()
                    .filter(|_| are_open[side])
                    .map(|t| square.at_parameter(side, t)),
            );
            for other in self
                .neighbours(node)
                .filter(|&own| !nodes.contains(&own) && is_held(own))
                .map(|own| &self.nodes[own])
            {
                let (t, true) = other.piece().point.rounded_parameter() else {
                    return Ok(Arranged::Unfit);
                };
                let mut beside: Cell = cell;
                beside.parts[1 - side] =
                    Part { segment: other.piece().point.segment(), site: other.site, index: 0 };
                beside.ranges[1 - side] = [t; 2];
                regions.extend(Square::new(index, rule, beside).obstacles().map(|own| own.1));
            }
        }
        let point = FreeSpace::find_point_while(&regions, || judge.spend(STEPS).is_ok());
        judge.spend(0)?;
        Ok(point.map_or(Arranged::Blocked, |point| Arranged::Free(square.witness(&point))))
    }
}
