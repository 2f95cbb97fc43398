//! How an edge of the medial axis runs, and how its radius changes on the way.
//!
//! ```text
//!     ==========            `.  o  .´             `.   o   .´
//!     ----------        - - - - + - - - -            ` + ´
//!     ==========            .´  o  `.             ===========
//!
//!   between two sides   through a strait between    around a corner that
//!                          two corners                 faces a side
//! ```
//!
//! In all three the radius is a convex function of the length along the edge. Pruning relies on that: the greatest of
//! the radius plus any multiple of that length is at an end.

use super::place::Place;
use crate::HalfEdge;
use crate::course::Course;
use crate::number::Vec2;
use crate::parabola::Parabola;

/// The shape of a half-edge.
pub(super) struct Profile {
    ends: [Place; 2],
    curve: Curve,
}

enum Curve {
    /// The edge is straight, and its radius is linear.
    BetweenSides,
    Strait(Strait),
    Parabola(Parabola),
}

/// A straight edge between two points. Its parameter is the signed distance from their midpoint, which is the apex.
struct Strait {
    middle: Vec2,
    /// The unit vector along the edge.
    along: Vec2,
    half_gap: f64,
    /// The parameters of the edge's start and end.
    range: [f64; 2],
}

/// What pruning needs to know of an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Measures {
    pub(super) length: f64,
    /// The integral of the radius along the edge.
    pub(super) radius_integral: f64,
}

/// How far a straight piece may stray: a part of its least radius, but no more than a tolerance.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) part: f64,
    pub(super) most: f64,
}

impl Strait {
    fn radius(&self, parameter: f64) -> f64 {
        Vec2::new(self.half_gap, parameter).norm()
    }

    /// The integral of the radius from the apex to a parameter.
    fn radius_integral(&self, parameter: f64) -> f64 {
        let tail = self.half_gap * (self.half_gap * (parameter / self.half_gap).asinh());
        (parameter * self.radius(parameter) + tail) / 2.0
    }

    /// At least how far the radius is from its chord between two parameters on one side of the apex.
    ///
    /// With g the half gap, the second derivative is g²/r³, which is greatest where the radius r is least. The radius is
    /// also never more than r − |t| above the straight line |t|.
    fn sag(&self, [from, to]: [f64; 2]) -> f64 {
        let nearest = from.abs().min(to.abs());
        let radius = self.radius(nearest);
        let by_bend = ((to - from) * (self.half_gap / radius)).powi(2) / (8.0 * radius);
        by_bend.min(radius - nearest)
    }
}

impl Profile {
    /// The profile of a half-edge, given its start and its end.
    pub(super) fn of(half: HalfEdge<'_>, ends: [Place; 2]) -> Self {
        let curve = match half.course() {
            Course::Nodes(left, right) => {
                let [left, right] = [left, right].map(|node| half.mesh.node_position(node));
                let across = left - right;
                let half_gap = across.norm() / 2.0;
                let middle = Vec2::new(right.x(), right.y()) + across / 2.0;
                let along = Vec2::new(across.y, -across.x) / (2.0 * half_gap);
                let range = ends.map(|end| along.dot(&(end.centre - middle)));
                // Two crossings can be rounded to one point.
                (half_gap > 0.0).then_some(Curve::Strait(Strait { middle, along, half_gap, range }))
            }
            _ => Parabola::between(half, ends.map(|end| end.centre)).map(Curve::Parabola),
        };
        Self { ends, curve: curve.unwrap_or(Curve::BetweenSides) }
    }

    pub(super) fn measures(&self) -> Measures {
        let [start, end] = self.ends;
        let chord = (end.centre - start.centre).norm();
        let (length, radius_integral) = match &self.curve {
            Curve::BetweenSides => (chord, chord * start.radius.midpoint(end.radius)),
            Curve::Strait(strait) => {
                let [from, to] = strait.range.map(|end| strait.radius_integral(end));
                (chord, (to - from).abs())
            }
            Curve::Parabola(parabola) => {
                let [from, to] = parabola.range.map(|end| parabola.integrals(end));
                ((to[0] - from[0]).abs(), (to[1] - from[1]).abs())
            }
        };
        if length.is_finite() && radius_integral.is_finite() {
            Measures { length, radius_integral }
        } else {
            // The gap is too narrow to divide by. The edge is then straight, and its radius linear, but for that gap.
            Self { ends: self.ends, curve: Curve::BetweenSides }.measures()
        }
    }

    /// Adds places strictly between the edge's ends, in order, until no straight piece strays by more than is allowed.
    /// The narrowest place is among them. It stops early once the path has more than `limit` places.
    pub(super) fn add_inner_places(
        &self,
        allowance: Allowance,
        limit: usize,
        path: &mut Vec<Place>,
    ) {
        let [start, end] = match &self.curve {
            Curve::BetweenSides => return,
            Curve::Strait(Strait { range, .. }) | Curve::Parabola(Parabola { range, .. }) => *range,
        };
        // The stretches that are still to draw, the last first. None has the apex inside it.
        let passes_apex = start.min(end) < 0.0 && 0.0 < start.max(end);
        let mut waiting =
            if passes_apex { vec![[0.0, end], [start, 0.0]] } else { vec![[start, end]] };
        // Each turn halves a stretch, which `f64` allows only so often, or is done with one.
        while let Some([from, to]) = waiting.pop()
            && path.len() <= limit
        {
            let middle = from.midpoint(to);
            let least_radius = self.place_at(from).radius.min(self.place_at(to).radius);
            let allowed = (allowance.part * least_radius).min(allowance.most);
            if self.sag([from, to]) > allowed && middle != from && middle != to {
                waiting.extend([[middle, to], [from, middle]]);
            } else if !waiting.is_empty() {
                let place = self.place_at(to);
                if place.radius.is_finite() && place.centre.iter().all(|axis| axis.is_finite()) {
                    path.push(place);
                }
            }
        }
    }

    fn place_at(&self, parameter: f64) -> Place {
        match &self.curve {
            Curve::BetweenSides => self.ends[0],
            Curve::Strait(strait) => Place {
                centre: strait.middle + strait.along * parameter,
                radius: strait.radius(parameter),
            },
            Curve::Parabola(parabola) => Place {
                centre: parabola.blossom(parameter, parameter),
                radius: parabola.radius(parameter),
            },
        }
    }

    /// How far the edge or its radius strays from a straight piece between two parameters.
    fn sag(&self, stretch: [f64; 2]) -> f64 {
        match &self.curve {
            Curve::BetweenSides => 0.0,
            Curve::Strait(strait) => strait.sag(stretch),
            Curve::Parabola(parabola) => parabola.sag(stretch),
        }
    }
}
