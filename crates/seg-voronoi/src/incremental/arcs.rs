//! Reading the arcs off the dual. The border between two features runs from the centre of the triangle on one
//! side of their edge to that on the other, and is an arc if their labels differ.

use std::ops::Range;

use rustc_hash::FxHashMap;
use seg_predicates::number::Sign;
use smallvec::SmallVec;

use super::circle::{Circles, Rounded, centre};
use super::ties::Labels;
use super::triangulation::{Half, Triangulation};
use super::vertices::{End, Loose, Vertices, equal_centres};
use super::wedge::{self, Wedge};
use crate::arc::Centre;
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::progress::Progress;
use crate::{Error, parallel};

/// How many triangles one thread reads at a time, and how many such shares are in hand at once.
const SHARE: usize = 2048;
const SHARES: usize = 32;

struct Reader<'a> {
    network: &'a Network,
    dual: &'a Triangulation<'a>,
    labels: &'a Labels,
    wedges: &'a FxHashMap<Node, Wedge>,
    /// For each triangle, the first that has the same centre.
    firsts: &'a [u32],
    found: Loose,
}

/// No arc lies within a polygon, where the triangles are covered.
pub(super) fn read(
    network: &Network,
    dual: &Triangulation<'_>,
    mut rounded: Vec<Rounded>,
    labels: &Labels,
    is_covered: &[bool],
    progress: Progress<'_>,
) -> Result<Vertices, Error> {
    let (mut circles, is_open) =
        (Circles::new(network, &mut rounded), |triangle: u32| !is_covered[triangle as usize]);
    circles.prepare_all(dual, is_open);
    let (firsts, wedges) =
        (equal_centres(dual, &circles, is_open), wedge::find_all(network, dual, labels));
    drop(rounded);
    let reader = || Reader {
        network,
        dual,
        labels,
        wedges: &wedges,
        firsts: &firsts,
        found: Loose::default(),
    };
    let (mut vertices, mut outlines) = (Vertices::new(network, dual), reader());
    for side in (0..network.edge_count() as u32).map(Side::of_edge) {
        let sides = [side, side.twin()];
        outlines.add(
            sides.map(Feature::from),
            network.ends(side).map(End::Node),
            sides.map(|own| labels.of_side(own)),
        );
    }
    vertices.add(outlines.found);
    for first in (0..dual.len()).step_by(SHARE * SHARES) {
        progress.report(first as f64 / dual.len() as f64)?;
        let share = |first: usize| {
            let mut reader = reader();
            for triangle in
                (first as u32..dual.len().min(first + SHARE) as u32).filter(|&own| is_open(own))
            {
                Half::all_of(triangle).into_iter().for_each(|half| reader.add_border(half));
            }
            reader.found
        };
        let count = (dual.len() - first).div_ceil(SHARE).min(SHARES);
        for found in parallel::map(count, |own| share(first + own * SHARE)) {
            vertices.add(found);
        }
    }
    Ok(vertices)
}

/// How a feature's label changes along a border.
struct Stretch {
    /// At the start and at the end.
    labels: [u32; 2],
    /// The wedge whose bisector ends within the border, if they differ.
    wedge: Option<Wedge>,
}

impl Reader<'_> {
    /// Adds the arcs of the border at a half, which runs towards the half's own triangle and has its start on
    /// the left.
    fn add_border(&mut self, half: Half) {
        let (features, twin) = (self.dual.ends(half), self.dual.twin(half));
        let triangles = [twin.triangle(), half.triangle()];
        if let Some((side, node)) = self.network.as_normal(features) {
            return self.add_normal(side, node, features, half.triangle());
        }
        if twin < half {
            return;
        }
        let left = self.stretch(features[0], features[1], triangles);
        let mut right = self.stretch(features[1], features[0], [triangles[1], triangles[0]]);
        right.labels.reverse();
        if features.contains(&Feature::INFINITY) {
            return;
        }
        let (mut start, mut labels) =
            (End::Centre(triangles[0]), [left.labels[0], right.labels[0]]);
        let hands = [&left, &right];
        let exits = if left.wedge.or(right.wedge).is_some() {
            self.exits(features, hands.map(|own| own.wedge))
        } else {
            SmallVec::new()
        };
        for (exit, crossed) in exits {
            let end = End::Exit(self.found.exits.len() as u32);
            self.found.exits.push(exit);
            self.add(features, [start, end], labels);
            for hand in crossed {
                labels[hand] = hands[hand].labels[1];
                hands[hand].wedge.into_iter().for_each(|wedge| self.add_bisector(wedge, end));
            }
            start = end;
        }
        self.add(features, [start, End::Centre(triangles[1])], labels);
    }

    /// Adds the part of a normal from its node to a triangle's centre.
    fn add_normal(&mut self, side: Side, node: Node, features: [Feature; 2], triangle: u32) {
        let own = self.labels.of_side(side);
        let beyond = match self.network.straight_on(side, node) {
            // The side that runs straight on has the same normal, and one of the two adds it.
            Some(onward) if onward < side => return,
            Some(onward) => self.labels.of_side(onward),
            None if self.wedges.contains_key(&node) => return,
            None => self.labels.of_node(node),
        };
        let labels = if features[0] == side.into() { [own, beyond] } else { [beyond, own] };
        self.add(features, [End::Node(node), End::Centre(triangle)], labels);
    }

    fn add_bisector(&mut self, Wedge { node, sides: [first, second] }: Wedge, end: End) {
        let sides = [second, first];
        self.add(
            sides.map(Feature::from),
            [End::Node(node), end],
            sides.map(|own| self.labels.of_side(own)),
        );
    }

    /// A feature's labels along its border with another, between two centres that follow each other
    /// counter-clockwise around it. This adds a bisector that ends at the second, or never.
    fn stretch(&mut self, feature: Feature, other: Feature, triangles: [u32; 2]) -> Stretch {
        let plain = |label: u32| Stretch { labels: [label; 2], wedge: None };
        let wedge = match feature.kind() {
            Kind::Infinity => return plain(0),
            Kind::Side(side) => return plain(self.labels.of_side(side)),
            Kind::Node(node) => match self.wedges.get(&node) {
                Some(&wedge) => wedge,
                None => return plain(self.labels.of_node(node)),
            },
        };
        let labels = wedge.sides.map(|side| self.labels.of_side(side));
        if labels[0] == labels[1] {
            return plain(labels[0]);
        }
        match triangles.map(|own| wedge.hand(self.network, self.dual, own)) {
            [Sign::Negative, Sign::Negative] => plain(labels[0]),
            [Sign::Negative, Sign::Positive] if other != Feature::INFINITY => {
                Stretch { labels, wedge: Some(wedge) }
            }
            [Sign::Negative, _] => {
                self.add_bisector(wedge, End::Centre(triangles[1]));
                plain(labels[0])
            }
            _ => plain(labels[1]),
        }
    }

    /// Where the bisectors of the features on the left and the right end within their border, in order along
    /// it, each with the hands whose bisector that is.
    fn exits(
        &self,
        features: [Feature; 2],
        wedges: [Option<Wedge>; 2],
    ) -> SmallVec<[(Centre, Range<usize>); 2]> {
        let network = self.network;
        let exit =
            |hand: usize| Some((wedges[hand]?.exit(network, features[1 - hand]), hand..hand + 1));
        let mut exits: SmallVec<[_; 2]> = (0..2).filter_map(exit).collect();
        if let ([(first, _), (second, _)], Some(Wedge { node, .. })) = (&exits[..], wedges[0]) {
            let origin = network.anchor(node);
            let turn = sign!(T => {
                let from_node = |own: &Centre| own.place::<T>(network, origin) - network.place(node, origin);
                from_node(first).cross(&from_node(second))
            });
            match turn {
                Sign::Positive => {}
                Sign::Negative => exits.reverse(),
                Sign::Zero => exits = SmallVec::from_iter([(*first, 0..2)]),
            }
        }
        exits
    }

    /// Adds an arc, unless its labels are the same or it has no length.
    #[inline]
    fn add(&mut self, features: [Feature; 2], ends: [End; 2], labels: [u32; 2]) {
        if labels[0] == labels[1] {
            return;
        }
        let ends = ends.map(|end| self.canonical(end));
        if ends[0] != ends[1] || ends[0] == End::Infinity {
            self.found.arcs.push((features, ends, labels));
        }
    }

    /// The one name of a place.
    #[inline]
    fn canonical(&self, end: End) -> End {
        match end {
            End::Centre(triangle) if self.dual.is_infinite(triangle) => End::Infinity,
            End::Centre(triangle) => centre(self.network, self.dual.features(triangle))
                .as_node()
                .map_or(End::Centre(self.firsts[triangle as usize]), End::Node),
            _ => end,
        }
    }
}
