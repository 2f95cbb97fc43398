//! Sites in pieces, and edges with the pairs of pieces that are left: a binary constraint network, kept arc
//! consistent (Mackworth, *Consistency in networks of relations*, 1977).
//!
//! A *node* is a site, and a *link* is an edge. The network is *arc consistent* if every piece that is left has a partner
//! on each link of its node: a piece of the other node with which it is not proved to be blocked. A piece without a
//! partner can hold no generator, and is removed.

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
    pub(super) pairs: Vec<PiecePair>,
}

/// A piece of each node of a link, which together are not proved to be blocked.
#[derive(Clone, Copy)]
pub(super) struct PiecePair {
    pieces: [u32; 2],
    /// Whether the points of the two pieces are a witness.
    pub(super) is_witness: bool,
}

impl PiecePair {
    /// The position of the piece on one side.
    pub(super) fn piece(self, side: usize) -> usize {
        self.pieces[side] as usize
    }

    fn pieces(self) -> [usize; 2] {
        [self.piece(0), self.piece(1)]
    }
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
    /// An empty network, to which these edges can be added.
    pub(super) fn for_edges(edges: &[[u32; 2]]) -> Self {
        let mut network = Self::default();
        for &site in edges.iter().flatten() {
            *network.degrees.entry(site).or_default() += 1;
        }
        network
    }

    /// Adds the link between two sites, and tests all the pairs of their pieces.
    pub(super) fn add(&mut self, judge: &mut Judge<'_>, sites: [u32; 2]) -> Result<(), Spent> {
        let nodes = sites.map(|site| self.node(judge, site));
        let link = self.links.len();
        self.links.push(Link { nodes, pairs: Vec::new() });
        for (side, node) in nodes.into_iter().enumerate() {
            self.nodes[node].links.push((link, side));
            self.changed.push_back(node);
        }
        let [firsts, seconds] = nodes.map(|node| Vec::from_iter(self.left(node)));
        for &first in &firsts {
            for &second in &seconds {
                self.test(judge, link, [first, second])?;
            }
        }
        Ok(())
    }

    /// The node of a site, which is made when it is first asked for.
    fn node(&mut self, judge: &Judge<'_>, site: u32) -> usize {
        *self.positions.entry(site).or_insert_with(|| {
            let mut pieces = Vec::from_iter(Piece::outline(&judge.scene.index, site));
            // One edge alone is served on the outline, since its witness can be shortened.
            if self.degrees[&site] > 1 {
                pieces.extend(Piece::inside(&judge.scene.index, site));
            }
            let count = pieces.len();
            self.nodes.push(Node {
                site,
                pieces,
                is_left: vec![true; count],
                count,
                links: Vec::new(),
                chosen: 0,
                failures: 0,
                misses: 0,
            });
            self.nodes.len() - 1
        })
    }

    /// The positions of the pieces that a node has left.
    pub(super) fn left(&self, node: usize) -> impl Iterator<Item = usize> {
        let is_left = &self.nodes[node].is_left;
        (0..is_left.len()).filter(|&piece| is_left[piece])
    }

    /// The pairs of a link whose pieces are both left.
    pub(super) fn pairs(&self, link: usize) -> impl Iterator<Item = PiecePair> {
        let [first, second] = self.links[link].nodes.map(|node| &self.nodes[node].is_left);
        self.links[link]
            .pairs
            .iter()
            .copied()
            .filter(|pair| first[pair.piece(0)] && second[pair.piece(1)])
    }

    /// Gives a link a pair of pieces, unless that pair is proved to be blocked.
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
            let pieces = pieces.map(|piece| piece as u32);
            self.links[link]
                .pairs
                .push(PiecePair { pieces, is_witness: standing == Standing::Free });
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
        let divided = &mut self.nodes[node];
        if !divided.is_left[piece] {
            return Ok(false);
        }
        let Some(mut smaller) = divided.pieces[piece].cut(&judge.scene.index) else {
            return Ok(false);
        };
        if let Some(point) = hint {
            for piece in &mut smaller {
                piece.prefer(point);
            }
        }
        let new_pieces = divided.pieces.len()..divided.pieces.len() + smaller.len();
        divided.pieces.extend(smaller);
        divided.is_left.resize(new_pieces.end, true);
        divided.count += new_pieces.len();
        // What blocked the whole piece blocks its parts, so the parts are tested only with the partners of the whole.
        for (link, side) in divided.links.clone() {
            judge.spend(self.links[link].pairs.len() / PAIRS_A_STEP)?;
            for pair in Vec::from_iter(self.pairs(link).filter(|pair| pair.piece(side) == piece)) {
                let mut pieces = pair.pieces();
                for smaller in new_pieces.clone() {
                    pieces[side] = smaller;
                    self.test(judge, link, pieces)?;
                }
            }
            self.changed.push_back(self.links[link].nodes[1 - side]);
        }
        self.remove([node, piece]);
        Ok(true)
    }

    /// Takes a piece out, in a way that [`undo`](Self::undo) can reverse.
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
            pairs.retain(|pair| {
                self.nodes[*a].is_left[pair.piece(0)] && self.nodes[*b].is_left[pair.piece(1)]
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
                for pair in self.pairs(link) {
                    has_partner[pair.piece(1 - side)] = true;
                }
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
        let chosen = self.links[link].nodes.map(|node| self.nodes[node].chosen);
        self.pairs(link).any(|pair| pair.is_witness && pair.pieces() == chosen)
    }

    /// Takes the pair of a link's chosen pieces for blocked.
    pub(super) fn drop_chosen(&mut self, link: usize) {
        let Link { nodes, pairs } = &mut self.links[link];
        let chosen = nodes.map(|node| self.nodes[node].chosen);
        pairs.retain(|pair| pair.pieces() != chosen);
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
    let mut order = Vec::with_capacity(count);
    let mut is_met = vec![false; count];
    let mut done = 0;
    for start in std::iter::once(first).chain(0..count) {
        if !is_met[start] {
            is_met[start] = true;
            order.push(start);
        }
        while let Some(&node) = order.get(done) {
            for neighbour in neighbours(node) {
                if !is_met[neighbour] {
                    is_met[neighbour] = true;
                    order.push(neighbour);
                }
            }
            done += 1;
        }
    }
    order
}
