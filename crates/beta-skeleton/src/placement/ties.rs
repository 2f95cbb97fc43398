//! Ties, which no cutting settles: two edges may ask a generator to lie on either side of one irrational point.
//!
//! With the generators around it held fixed, an edge's two parameters meet only conics. So one arrangement
//! decides it together with all the other edges at its ends.

use param_arrangement::FreeSpace;
use rustc_hash::FxHashMap;
use seg_index::Part;

use super::network::Network;
use super::pairs::{Judge, Spent};
use super::piece::Rounded;
use crate::Witness;
use crate::exact::square::{Cell, Square};

/// Pieces that have been cut this often and still miss are taken for a tie.
const DEEP: u16 = 10;

/// How many steps an arrangement of several edges counts for.
const STEPS: usize = 300;

/// For some nodes, a generator that takes the place of their chosen point.
pub(super) type Moved = FxHashMap<usize, Rounded>;

/// What the arrangement of one link and its held neighbours came to.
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
                .any(|neighbour| moved.contains_key(&neighbour))
            {
                return Ok(None);
            }
            let Arranged::Free(witness) = self.arrange(judge, link, |_| true)? else {
                return Ok(None);
            };
            for (node, generator) in nodes.into_iter().zip(witness.generators()) {
                // A piece that is one point has not moved, and may be held fixed again.
                if !self.nodes[node].piece().is_point() {
                    moved.insert(node, Rounded { generator, is_exact: witness.is_exact() });
                }
            }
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
            .any(|neighbour| !nodes.contains(&neighbour) && is_fixed(neighbour));
        let is_blocked =
            is_held && matches!(self.arrange(judge, link, is_fixed)?, Arranged::Blocked);
        if is_blocked {
            self.drop_chosen(link);
        }
        Ok(is_blocked)
    }

    /// Looks for a witness in a link's chosen pieces, whose points also serve the links to the neighbours that are held at
    /// their chosen points.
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
        let mut regions = Vec::from_iter(square.obstacles().map(|(_, region)| region));
        for (side, node) in nodes.into_iter().enumerate() {
            if are_open[side] {
                regions.extend(cell.ranges[side].map(|end| square.at_parameter(side, end)));
            }
            for neighbour in self.neighbours(node) {
                if nodes.contains(&neighbour) || !is_held(neighbour) {
                    continue;
                }
                // The link to a held neighbour is a square in which the other parameter has only one value.
                let other = &self.nodes[neighbour];
                let (t, true) = other.piece().point.rounded_parameter() else {
                    return Ok(Arranged::Unfit);
                };
                let mut beside: Cell = cell;
                beside.parts[1 - side] =
                    Part { segment: other.piece().point.segment(), site: other.site, index: 0 };
                beside.ranges[1 - side] = [t; 2];
                regions
                    .extend(Square::new(index, rule, beside).obstacles().map(|(_, region)| region));
            }
        }
        let point = FreeSpace::find_point_while(&regions, || judge.spend(STEPS).is_ok());
        judge.spend(0)?;
        Ok(point.map_or(Arranged::Blocked, |point| Arranged::Free(square.witness(&point))))
    }
}
