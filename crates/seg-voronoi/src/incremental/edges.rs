//! Inserting the edges, whose ends are in already.
//!
//! No circle holds an end. So a circle that the edge's line cuts has its chord either within the edge or clear
//! of it, and the edge enters the circle exactly if the line cuts it and the centre's foot is between the ends.
//! A circle that is only touched stays.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use seg_predicates::Segment;
use seg_predicates::number::{Ring, Sign, Vector};

use super::circle::Circles;
use super::layout::Layout;
use super::order::in_rounds;
use super::triangulation::{Cavity, Half, Limits, Triangulation};
use crate::Error;
use crate::frame::quarter_turns;
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::Number;
use crate::progress::Progress;

/// How many edges go in between two reports of progress.
const STRIDE: usize = 256;

pub(super) fn insert_all(
    dual: &mut Triangulation<'_>,
    circles: &mut Circles<'_>,
    layout: &Layout,
    progress: Progress<'_>,
) -> Result<(), Error> {
    let (count, done) = (layout.spares.len(), AtomicUsize::new(0));
    // Gives back those that it has put off.
    let insert_each = |mut dual: Triangulation<'_>, mut circles: Circles<'_>, edges: &[u32]| {
        let (mut cavity, mut left) = (Cavity::default(), Vec::new());
        for edges in edges.chunks(STRIDE) {
            progress.report(done.load(Relaxed) as f64 / count as f64)?;
            let before = left.len();
            left.extend(edges.iter().filter(|&&edge| {
                !insert(
                    &mut dual,
                    &mut circles,
                    &mut cavity,
                    Side::of_edge(edge),
                    layout.spares[edge as usize],
                )
            }));
            done.fetch_add(edges.len() + before - left.len(), Relaxed);
        }
        Ok(left)
    };
    for round in in_rounds(count) {
        let (mut whole, mut all, mut rest) = (dual.borrow(), circles.borrow(), &round[..]);
        let district = |&limits: &Limits| {
            let edges = rest.split_off(..rest.partition_point(|&edge| edge < limits.edge));
            (whole.split_off(limits), all.split_off(limits.triangle), edges.unwrap_or_default())
        };
        let districts: Vec<_> = layout.districts.iter().map(district).collect();
        let left = districts
            .into_par_iter()
            .map(|(dual, circles, edges)| insert_each(dual, circles, edges));
        let left: Vec<Vec<u32>> = left.collect::<Result<_, Error>>()?;
        let left = insert_each(dual.borrow(), circles.borrow(), &left.concat())?;
        assert!(left.is_empty(), "an edge takes a part of each end's cell");
    }
    Ok(())
}

/// Inserts an edge, with two free triangles. False, with nothing done, if that would reach beyond the district.
#[inline]
fn insert(
    dual: &mut Triangulation<'_>,
    circles: &mut Circles<'_>,
    cavity: &mut Cavity,
    side: Side,
    free: u32,
) -> bool {
    let network = circles.network;
    let (ends, line, mut is_within) = (network.ends(side), network.carrier(side), true);
    let mut new = Insertion { network, dual, circles, side, ends, line };
    let Some(seed) = new.seed() else { return false };
    cavity.find(dual, seed, |half| {
        is_within &= dual.surrounds(half);
        is_within && new.spreads(half)
    });
    if !is_within {
        return false;
    }
    // Counter-clockwise from the start, the rim runs along the right to the end, and back along the left.
    cavity.start_at(dual, ends[0].into());
    let mut facing = side.twin();
    dual.fill(cavity, free, |corner| {
        if corner == ends[1].into() {
            facing = side;
        }
        facing.into()
    });
    circles.forget(&cavity.triangles);
    true
}

struct Insertion<'a, 'n> {
    network: &'n Network,
    dual: &'a Triangulation<'a>,
    circles: &'a mut Circles<'n>,
    side: Side,
    ends: [Node; 2],
    /// Its carrier.
    line: Segment,
}

impl Insertion<'_, '_> {
    /// A triangle whose circle the edge enters. Each end has one, and looking around both by turns takes no
    /// longer than for the end that has fewer neighbours.
    #[inline]
    fn seed(&mut self) -> Option<u32> {
        let dual = self.dual;
        let halves =
            dual.around(self.ends[0]).zip(dual.around(self.ends[1])).flat_map(<[Half; 2]>::from);
        halves.map(Half::triangle).find(|&own| self.enters(own))
    }

    /// Whether the cavity goes on across a half of a triangle that is in it.
    #[inline]
    fn spreads(&mut self, half: Half) -> bool {
        let corners @ [start, end] = self.dual.ends(half);
        let (own, beyond) = (half.triangle(), self.dual.twin(half).triangle());
        if self.are_ends(corners) {
            return true;
        }
        // The border between an edge and its end passes through that end, where the new edge is not nearer.
        !corners.contains(&Feature::INFINITY)
            && self.network.as_normal(corners).is_none()
            && self.enters(beyond)
            && !self.shields(start, end, [beyond, own])
            && !self.shields(end, start, [own, beyond])
    }

    #[inline]
    fn are_ends(&self, corners: [Feature; 2]) -> bool {
        self.ends.iter().all(|&end| corners.contains(&end.into()))
    }

    /// Whether the edge enters a triangle's circle.
    #[inline]
    fn enters(&mut self, triangle: u32) -> bool {
        let features = self.dual.features(triangle);
        let [has_start, has_end] = self.ends.map(|end| features.contains(&end.into()));
        // A chord is inside its circle. Nothing else enters a half-plane beyond the hull.
        if has_start && has_end || features.contains(&Feature::INFINITY) {
            return has_start && has_end;
        }
        for (which, outward) in [(0, self.side), (1, self.side.twin())] {
            if [has_start, has_end][which] {
                return self.enters_at_end(triangle, outward);
            }
        }
        self.circles.prepare(self.dual, triangle);
        let (line, origin) = (self.line, self.line.start());
        let (centre, square) = self.circles.rounded(triangle, origin);
        let along: Vector<_> = line.direction();
        let clearance = along.cross(&centre).squared() - square * along.norm_squared();
        let ahead = |end: Node| along.dot(&(centre - self.network.place(end, origin))).sign();
        if clearance.sign() == Some(Sign::Positive) {
            return false;
        }
        // Where the filter cannot tell on which side of an end the foot is, it matters only if the line cuts.
        let feet = self.ends.map(ahead);
        if feet[0] == Some(Sign::Negative) || feet[1] == Some(Sign::Positive) {
            return false;
        }
        let clearance = clearance.sign().unwrap_or_else(|| {
            // That a circle touches the line is slow to compute, and often known.
            let is_in_line = |own: &Feature| matches!(own.kind(), Kind::Side(side) if self.network.are_in_line(side, self.side));
            if features.iter().any(is_in_line) {
                return Sign::Zero;
            }
            closer_sign!(T => {
                let (centre, square) = self.circles.anew::<T>(self.dual, triangle, origin);
                line.direction().cross(&centre).squared() - square * line.direction().norm_squared()
            })
        });
        clearance == Sign::Negative
            && feet[0].unwrap_or_else(|| self.ahead(triangle, self.ends[0], line, 0))
                == Sign::Positive
            && feet[1].unwrap_or_else(|| self.ahead(triangle, self.ends[1], line, 0))
                == Sign::Negative
    }

    /// The same for a circle through the node where the edge starts, if it runs this way.
    #[inline]
    fn enters_at_end(&mut self, triangle: u32, outward: Side) -> bool {
        let (network, [node, _]) = (self.network, self.network.ends(outward));
        // Of the edges that are in at that node, the circle may touch one on either hand. If both, it is a
        // point in the corner between them.
        let mut is_in_front = None;
        for feature in self.dual.features(triangle) {
            if let Kind::Side(other) = feature.kind()
                && network.ends(other).contains(&node)
            {
                if network.turn(other, outward) != Sign::Positive {
                    return false;
                }
                is_in_front = Some(true);
            }
        }
        is_in_front.unwrap_or_else(|| {
            self.circles.prepare(self.dual, triangle);
            self.ahead(triangle, node, network.carrier(outward), 0) == Sign::Positive
        })
    }

    /// Positive if a triangle's centre lies ahead of a node, as seen along a segment that is turned left by some
    /// quarters.
    #[inline]
    fn ahead(&self, triangle: u32, node: Node, way: Segment, turns: u8) -> Sign {
        fn measure<T: Number>(
            network: &Network,
            centre: Vector<T>,
            node: Node,
            way: Segment,
            turns: u8,
        ) -> T {
            quarter_turns(way.direction::<T>(), turns)
                .dot(&(centre - network.place(node, network.anchor(node))))
        }
        let (network, origin) = (self.network, self.network.anchor(node));
        let filtered = measure(network, self.circles.rounded(triangle, origin).0, node, way, turns);
        filtered.sign().unwrap_or_else(|| {
            closer_sign!(T => measure(network, self.circles.anew::<T>(self.dual, triangle, origin).0, node, way, turns))
        })
    }

    /// Whether a feature keeps the middle of its border with another, though the edge enters the circles at
    /// both ends of that. Their centres follow each other counter-clockwise around the feature.
    ///
    /// ```text
    ///     0 ·.       ↑       .· 1      Only a node can, and only if the border crosses the
    ///          ` ·.  |  .· ´           ray from it that points straight away from the edge.
    ///               node
    ///     ======================== edge
    /// ```
    #[inline]
    fn shields(&mut self, feature: Feature, other: Feature, triangles: [u32; 2]) -> bool {
        let (network, Kind::Node(node)) = (self.network, feature.kind()) else { return false };
        triangles.iter().for_each(|&own| self.circles.prepare(self.dual, own));
        // The ray runs along the edge if the node is an end of it, and otherwise at right angles.
        let is_end = self.ends.contains(&node);
        let is_backward = if is_end {
            node == self.ends[0]
        } else {
            network.side_of(self.side, node) == Sign::Negative
        };
        let way = if is_backward { self.side.twin() } else { self.side };
        let line = network.carrier(way);
        let [first, second] = triangles.map(|own| {
            if is_end {
                self.ahead(own, node, line, 1) == Sign::Negative
            } else {
                self.ahead(own, node, line, 0) == Sign::Positive
            }
        });
        // Those say which centres are to the right of the ray.
        let (true, Kind::Side(directrix)) = (first == second, other.kind()) else {
            return first && !second;
        };
        // A parabola can run more than half way round its focus, and then passes the ray though both ends are
        // on one hand. The one direction that it never has, its axis, then lies between them on that hand.
        let base = network.carrier(directrix);
        let axis = if is_end {
            -sign!(T => line.direction::<T>().dot(&base.direction()))
        } else {
            -network.turn(way, directrix)
        };
        (axis == Sign::Positive) == first
            && self.ahead(triangles[1], node, base, 0) == Sign::Positive
            && self.ahead(triangles[0], node, base, 0) == Sign::Negative
    }
}
