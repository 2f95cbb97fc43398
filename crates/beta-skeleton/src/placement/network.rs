//! Sites in pieces, and edges with the pairs of pieces that are left: a binary constraint network, kept arc
//! consistent (Mackworth, *Consistency in networks of relations*, 1977).

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use seg_predicates::SegmentPoint;

use super::pairs::{Judge, Spent, Standing};
use super::piece::Piece;

/// How many pairs are looked over in the time of one step.
const PAIRS_A_STEP: usize = 128;

/// A site.
pub(super) struct Node {
    pub(super) site: u32,
    pub(super) pieces: Vec<Piece>,
    /// For each piece whether it is left, and how many are.
    pub(super) is_left: Vec<bool>,
    pub(super) count: usize,
    /// Its links, each with the side that it is on.
    pub(super) links: Vec<(usize, usize)>,
    /// The piece that it had in the last choice.
    pub(super) chosen: usize,
    /// How often it has lost all its pieces, and how often its chosen point was no witness.
    pub(super) failures: usize,
    pub(super) misses: usize,
}

impl Node {
    pub(super) fn piece(&self) -> &Piece {
        &self.pieces[self.chosen]
    }
}

/// An edge between two nodes.
pub(super) struct Link {
    pub(super) nodes: [usize; 2],
    /// A piece of each that is not proved to be blocked, and whether their points are a witness.
    pub(super) pairs: Vec<([u32; 2], bool)>,
}

#[derive(Default)]
pub(super) struct Network {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    /// For each site its node, and how many edges it will have in the end.
    positions: FxHashMap<u32, usize>,
    degrees: FxHashMap<u32, usize>,
    /// The pieces that were taken out on trial, each with its node.
    pub(super) trail: Vec<[usize; 2]>,
    /// The nodes whose neighbours have not yet seen their last loss.
    changed: VecDeque<usize>,
    /// The last node to lose all its pieces.
    pub(super) emptied: usize,
}

impl Network {
    /// One to which these edges can be added.
    pub(super) fn for_edges(edges: &[[u32; 2]]) -> Self {
        let mut new = Self::default();
        edges.iter().flatten().for_each(|&site| *new.degrees.entry(site).or_default() += 1);
        new
    }

    pub(super) fn add(&mut self, judge: &mut Judge<'_>, sites: [u32; 2]) -> Result<(), Spent> {
        let nodes = sites.map(|site| self.node(judge, site));
        let (link, [firsts, seconds]) =
            (self.links.len(), nodes.map(|node| Vec::from_iter(self.left(node))));
        self.links.push(Link { nodes, pairs: Vec::new() });
        for (side, node) in nodes.into_iter().enumerate() {
            self.nodes[node].links.push((link, side));
            self.changed.push_back(node);
        }
        firsts
            .iter()
            .try_for_each(|&a| seconds.iter().try_for_each(|&b| self.test(judge, link, [a, b])))
    }

    fn node(&mut self, judge: &Judge<'_>, site: u32) -> usize {
        *self.positions.entry(site).or_insert_with(|| {
            let mut pieces = Vec::from_iter(Piece::outline(&judge.scene.index, site));
            // One edge alone is served on the outline, since its witness can be shortened.
            if self.degrees[&site] > 1 {
                pieces.extend(Piece::inside(&judge.scene.index, site));
            }
            let (count, links) = (pieces.len(), Vec::new());
            self.nodes.push(Node {
                site,
                pieces,
                is_left: vec![true; count],
                count,
                links,
                chosen: 0,
                failures: 0,
                misses: 0,
            });
            self.nodes.len() - 1
        })
    }

    pub(super) fn left(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node].is_left.iter().enumerate().filter(|own| *own.1).map(|own| own.0)
    }

    /// The pairs of a link whose pieces are both left.
    pub(super) fn pairs(&self, link: usize) -> impl Iterator<Item = ([usize; 2], bool)> {
        let [first, second] = self.links[link].nodes.map(|node| &self.nodes[node].is_left);
        let pairs = self.links[link]
            .pairs
            .iter()
            .map(|&(own, is_free)| (own.map(|own| own as usize), is_free));
        pairs.filter(|&([a, b], _)| first[a] && second[b])
    }

    fn test(
        &mut self,
        judge: &mut Judge<'_>,
        link: usize,
        pieces: [usize; 2],
    ) -> Result<(), Spent> {
        let [a, b] = self.links[link].nodes.map(|node| &self.nodes[node]);
        let standing =
            judge.test([a.site, b.site], [&a.pieces[pieces[0]], &b.pieces[pieces[1]]])?;
        if standing != Standing::Blocked {
            self.links[link].pairs.push((pieces.map(|own| own as u32), standing == Standing::Free));
        }
        Ok(())
    }

    /// Replaces a piece by smaller ones, if it is left and can be cut, and says so. `hint` is a point to try.
    pub(super) fn cut(
        &mut self,
        judge: &mut Judge<'_>,
        [node, piece]: [usize; 2],
        hint: Option<SegmentPoint>,
    ) -> Result<bool, Spent> {
        let own = &mut self.nodes[node];
        let Some(mut smaller) =
            own.pieces[piece].cut(&judge.scene.index).filter(|_| own.is_left[piece])
        else {
            return Ok(false);
        };
        if let Some(point) = hint {
            smaller.iter_mut().for_each(|own| own.prefer(point));
        }
        let new = own.pieces.len()..own.pieces.len() + smaller.len();
        own.pieces.extend(smaller);
        own.is_left.resize(new.end, true);
        own.count += new.len();
        for (link, side) in own.links.clone() {
            judge.spend(self.links[link].pairs.len() / PAIRS_A_STEP)?;
            for mut pieces in
                Vec::from_iter(self.pairs(link).map(|own| own.0).filter(|own| own[side] == piece))
            {
                for smaller in new.clone() {
                    pieces[side] = smaller;
                    self.test(judge, link, pieces)?;
                }
            }
            self.changed.push_back(self.links[link].nodes[1 - side]);
        }
        self.remove([node, piece]);
        Ok(true)
    }

    pub(super) fn remove(&mut self, [node, piece]: [usize; 2]) {
        self.nodes[node].is_left[piece] = false;
        self.nodes[node].count -= 1;
        self.trail.push([node, piece]);
        if self.changed.back() != Some(&node) {
            self.changed.push_back(node);
        }
    }

    /// Puts back what was taken out since the trail had this length.
    pub(super) fn undo(&mut self, length: usize) {
        for [node, piece] in self.trail.drain(length..) {
            self.nodes[node].is_left[piece] = true;
            self.nodes[node].count += 1;
        }
    }

    /// Makes the losses final.
    pub(super) fn commit(&mut self) {
        self.trail.clear();
        for Link { nodes: [a, b], pairs } in &mut self.links {
            pairs.retain(|&(own, _)| {
                self.nodes[*a].is_left[own[0] as usize] && self.nodes[*b].is_left[own[1] as usize]
            });
        }
    }

    /// Takes out each piece that has no partner on some link, until none has. False if a node is left with none.
    pub(super) fn propagate(&mut self, judge: &mut Judge<'_>) -> Result<bool, Spent> {
        let mut has_partner = Vec::new();
        while let Some(node) = self.changed.pop_front() {
            if self.nodes[node].count == 0 {
                self.nodes[node].failures += 1;
                self.emptied = node;
                self.changed.clear();
                return Ok(false);
            }
            for position in 0..self.nodes[node].links.len() {
                let (link, side) = self.nodes[node].links[position];
                let other = self.links[link].nodes[1 - side];
                judge.spend(self.links[link].pairs.len() / PAIRS_A_STEP)?;
                has_partner.clear();
                has_partner.resize(self.nodes[other].pieces.len(), false);
                self.pairs(link).for_each(|(pieces, _)| has_partner[pieces[1 - side]] = true);
                for (piece, &has) in has_partner.iter().enumerate() {
                    if !has && self.nodes[other].is_left[piece] {
                        self.remove([other, piece]);
                    }
                }
                if self.nodes[other].count == 0 {
                    self.changed.push_front(other);
                    break;
                }
            }
        }
        Ok(true)
    }

    /// Whether the points of a link's chosen pieces are a witness.
    pub(super) fn is_served(&self, link: usize) -> bool {
        self.pairs(link)
            .any(|own| own == (self.links[link].nodes.map(|node| self.nodes[node].chosen), true))
    }

    /// Takes the pair of a link's chosen pieces for blocked.
    pub(super) fn drop_chosen(&mut self, link: usize) {
        let Link { nodes, pairs } = &mut self.links[link];
        pairs.retain(|own| own.0 != nodes.map(|node| self.nodes[node].chosen as u32));
        self.changed.extend(*nodes);
    }

    pub(super) fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node].links.iter().map(|&(link, side)| self.links[link].nodes[1 - side])
    }
}

/// All the numbers below a count, in the order of a breadth-first search that goes on with any it has not reached.
pub(super) fn breadth_first<I: Iterator<Item = usize>>(
    count: usize,
    first: usize,
    neighbours: impl Fn(usize) -> I,
) -> Vec<usize> {
    let (mut order, mut is_met, mut done) = (Vec::with_capacity(count), vec![false; count], 0);
    for start in std::iter::once(first).chain(0..count) {
        if !std::mem::replace(&mut is_met[start], true) {
            order.push(start);
        }
        while let Some(&node) = order.get(done) {
            order
                .extend(neighbours(node).filter(|&own| !std::mem::replace(&mut is_met[own], true)));
            done += 1;
        }
    }
    order
}
