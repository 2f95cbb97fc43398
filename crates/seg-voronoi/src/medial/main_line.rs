//! The main line of each part: the longest of the shortest paths between two ends, or a longer loop around one hole.
//!
//! **Paths.** The *eccentricity* of a node is its distance from the end that is furthest from it. A search by Dijkstra's
//! method from a node v bounds that of each other node w, since the two differ by at most the distance from v to w:
//!
//! ```text
//!     max(d(v, w), ecc(v) − d(v, w))  ≤  ecc(w)  ≤  ecc(v) + d(v, w)
//! ```
//!
//! The searches start in turn from the end with the highest upper bound, and from the node with the lowest lower bound,
//! until no end can beat the best path. That takes a handful of searches on most graphs, and on a tree two. The method is
//! that of Takes and Kosters, *Determining the diameter of small world networks* (2011).
//!
//! **Loops.** The chains that have a hole's shore on their left, and another shore on their right, run around that hole.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::chains::{Chain, Chains};
use super::graph::{Graph, Selection};
use crate::Error;
use crate::lists::{Lists, representatives};
use crate::progress::Progress;

/// The searches may look at this many chains in all. A ring with k equal spurs needs a search from every spur, and so
/// about 4k² steps.
const MOST_STEPS: usize = 1 << 28;

/// An end whose upper bound is above the best length by only this part of it is tied with that, but for rounding.
const TIE: f64 = 1e-12;

/// Chains with a direction: *way* w runs along chain w / 2, backwards if w is odd.
struct Ways<'a> {
    graph: &'a Graph,
    chains: &'a [Chain],
    lengths: Vec<f64>,
    /// For each vertex that is a node, the ways that start there.
    leaving: Lists,
}

/// Some ways, one after another.
#[derive(Default)]
struct Line {
    length: f64,
    ways: Vec<u32>,
}

/// The main lines of a selection.
pub(super) fn main_lines(
    graph: &Graph,
    selection: &Selection,
    progress: Progress<'_>,
) -> Result<Selection, Error> {
    let chains = Chains::new(graph, selection, None).chains;
    let ways = Ways::new(graph, &chains);
    let part_of = representatives(graph.vertex_count(), chains.iter().map(|chain| chain.ends));
    let mut nodes = Vec::from_iter(chains.iter().flat_map(|chain| chain.ends));
    nodes.sort_unstable_by_key(|&node| (part_of[node as usize], node));
    nodes.dedup();

    let mut longest_loops = ways.longest_loops(&part_of);
    let mut search = Search::new(&ways, progress);
    let mut kept = graph.nothing();
    for of_part in nodes.chunk_by(|&a, &b| part_of[a as usize] == part_of[b as usize]) {
        let path = search.longest_path(of_part)?;
        let longest_loop = longest_loops.remove(&part_of[of_part[0] as usize]).unwrap_or_default();
        let line = if longest_loop.length > path.length { longest_loop } else { path };
        if line.ways.is_empty() {
            kept.vertices[of_part[0] as usize] = true;
        }
        for way in line.ways {
            for &half in &chains[way as usize / 2].halves {
                graph.select(half, &mut kept);
            }
        }
    }
    Ok(kept)
}

impl<'a> Ways<'a> {
    fn new(graph: &'a Graph, chains: &'a [Chain]) -> Self {
        let length =
            |chain: &Chain| chain.halves.iter().map(|&half| graph.measures(half).length).sum();
        let starts = chains.iter().flat_map(|chain| chain.ends).zip(0..);
        let leaving = Lists::grouped(graph.vertex_count(), starts);
        Self { graph, chains, lengths: chains.iter().map(length).collect(), leaving }
    }

    fn start(&self, way: u32) -> u32 {
        self.chains[way as usize / 2].ends[way as usize % 2]
    }

    fn length(&self, way: u32) -> f64 {
        self.lengths[way as usize / 2]
    }

    /// The half-edges of a way, in any order.
    fn halves(&self, way: u32) -> impl Iterator<Item = u32> {
        self.chains[way as usize / 2].halves.iter().map(move |&half| half ^ (way % 2))
    }

    /// For each part that has a hole with a loop, the longest such loop.
    fn longest_loops(&self, part_of: &[u32]) -> FxHashMap<u32, Line> {
        let shore_on_left = self.graph.shores();
        // The ways between two shores, by the shore on their left and by their start.
        let mut onward: FxHashMap<(u32, u32), Vec<u32>> = FxHashMap::default();
        let mut starts = Vec::new();
        for way in 0..2 * self.chains.len() as u32 {
            if let Some(half) = self.halves(way).next()
                && shore_on_left(half) != shore_on_left(half ^ 1)
            {
                let start = (shore_on_left(half), self.start(way));
                onward.entry(start).or_default().push(way);
                starts.push(start);
            }
        }

        let mut longest: FxHashMap<u32, Line> = FxHashMap::default();
        for (shore, first) in starts {
            // Each step uses up a way.
            let (mut line, mut node) = (Line::default(), first);
            while let Some(way) = onward.get_mut(&(shore, node)).and_then(Vec::pop) {
                line.length += self.length(way);
                line.ways.push(way);
                node = self.start(way ^ 1);
                if node == first {
                    break;
                }
            }
            let best = longest.entry(part_of[first as usize]).or_default();
            // A loop that runs clockwise has its shore outside it, and goes around other holes.
            if node == first && line.length > best.length && self.runs_counter_clockwise(&line) {
                *best = line;
            }
        }
        longest
    }

    /// Whether a loop runs counter-clockwise. Chords are near enough, since they pass no hole on the other side.
    fn runs_counter_clockwise(&self, line: &Line) -> bool {
        let origin = self.graph.place(self.start(line.ways[0])).centre;
        let mut doubled_area = 0.0;
        for half in line.ways.iter().flat_map(|&way| self.halves(way)) {
            let [from, to] = self.graph.ends(half).map(|end| self.graph.place(end).centre - origin);
            doubled_area += from.perp(&to);
        }
        doubled_area > 0.0
    }
}

/// What is known of a node.
#[derive(Clone, Copy)]
struct Label {
    /// From the source of the latest search, and the last way of that path.
    distance: f64,
    arrives_by: u32,
    /// Bounds on its eccentricity.
    lower: f64,
    upper: f64,
}

struct Search<'a> {
    ways: &'a Ways<'a>,
    labels: Vec<Label>,
    step_count: usize,
    progress: Progress<'a>,
}

impl<'a> Search<'a> {
    fn new(ways: &'a Ways<'a>, progress: Progress<'a>) -> Self {
        let unknown = Label { distance: 0.0, arrives_by: 0, lower: 0.0, upper: f64::INFINITY };
        Self { ways, labels: vec![unknown; ways.graph.vertex_count()], step_count: 0, progress }
    }

    fn label(&self, node: u32) -> Label {
        self.labels[node as usize]
    }

    /// The longest of the shortest paths between two ends, among the nodes of one part.
    fn longest_path(&mut self, nodes: &[u32]) -> Result<Line, Error> {
        let degree = |node: u32| self.ways.leaving.get(node).len();
        let ends = Vec::from_iter(nodes.iter().copied().filter(|&node| degree(node) == 1));
        let is_tree = nodes.iter().map(|&node| degree(node)).sum::<usize>() < 2 * nodes.len();
        let mut best = Line::default();
        if ends.len() < 2 {
            return Ok(best);
        }
        // Each round makes the bound of one more end exact.
        for round in 0..ends.len() {
            let source = self.first_by(&ends, |label| -label.upper);
            if self.label(source).upper <= best.length * (1.0 + TIE) {
                break;
            }
            let furthest = self.search_from(source, nodes, &ends)?;
            if self.label(furthest).distance > best.length {
                best = self.path(source, furthest);
            }
            // In a tree, the end that is furthest from anywhere is an end of the longest path.
            if is_tree && round == 1 {
                break;
            }
            if !is_tree {
                self.search_from(self.first_by(nodes, |label| label.lower), nodes, &ends)?;
            }
        }
        Ok(best)
    }

    /// The node whose label has the least key.
    fn first_by(&self, nodes: &[u32], key: impl Fn(Label) -> f64) -> u32 {
        let mut first = nodes[0];
        for &node in nodes {
            if key(self.label(node)) < key(self.label(first)) {
                first = node;
            }
        }
        first
    }

    /// Finds the distances from a source, narrows the bounds by them, and gives the furthest end.
    fn search_from(&mut self, source: u32, nodes: &[u32], ends: &[u32]) -> Result<u32, Error> {
        for &node in nodes {
            self.labels[node as usize].distance = if node == source { 0.0 } else { f64::INFINITY };
        }
        // The bits of a number that is not negative sort as the number does.
        let mut waiting = BinaryHeap::from([Reverse((0f64.to_bits(), source))]);
        while let Some(Reverse((bits, node))) = waiting.pop() {
            if bits != self.label(node).distance.to_bits() {
                continue;
            }
            for &way in self.ways.leaving.get(node) {
                self.step_count += 1;
                let (next, distance) =
                    (self.ways.start(way ^ 1), f64::from_bits(bits) + self.ways.length(way));
                let label = &mut self.labels[next as usize];
                if distance < label.distance {
                    (label.distance, label.arrives_by) = (distance, way);
                    waiting.push(Reverse((distance.to_bits(), next)));
                }
            }
        }
        if self.step_count > MOST_STEPS {
            return Err(Error::TooManyEnds { limit: MOST_STEPS });
        }
        self.progress.report(self.step_count as f64 / MOST_STEPS as f64)?;

        let furthest = self.first_by(ends, |label| -label.distance);
        let eccentricity = self.label(furthest).distance;
        for &node in nodes {
            let label = &mut self.labels[node as usize];
            label.lower = label.lower.max(label.distance.max(eccentricity - label.distance));
            label.upper = label.upper.min(eccentricity + label.distance);
        }
        // A source has nothing more to tell.
        self.labels[source as usize].lower = f64::INFINITY;
        Ok(furthest)
    }

    /// The shortest path from the source of the latest search to a node.
    fn path(&self, source: u32, mut node: u32) -> Line {
        let mut line = Line { length: self.label(node).distance, ways: Vec::new() };
        while node != source {
            let way = self.label(node).arrives_by;
            line.ways.push(way);
            node = self.ways.start(way);
        }
        line
    }
}
