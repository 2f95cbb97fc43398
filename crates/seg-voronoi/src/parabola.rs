//! A parabolic edge of the diagram in floating point, for drawing and measuring it.
//!
//! ```text
//!      from o- - - - - - - - -o to         An arc lies in the triangle of its ends and the point where its end
//!            \` .    |sag. ´ /             tangents meet. Its *sag* is its greatest distance from its chord.
//!              \  ` - - ´  /
//!                 ` . o . ´
//! ```

use seg_predicates::Point;
use seg_predicates::number::{Field, Vector};

use crate::course::{Course, parabola_measures};
use crate::number::Vec2;
use crate::{Curve, HalfEdge};

/// A parabolic edge in floating point. Its parameter is the distance from the focus along the directrix.
pub(crate) struct Parabola {
    focus: Vec2,
    /// The unit vector along the directrix, which has the focus on its left.
    along: Vec2,
    /// The distance from the focus to the directrix.
    height: f64,
    /// The parameters of the edge's start and end.
    pub(crate) range: [f64; 2],
    /// The length of the input segment on the directrix.
    pub(crate) segment_length: f64,
}

impl Parabola {
    /// The parabola of an edge, unless the edge is straight.
    pub(crate) fn of(edge: HalfEdge<'_>) -> Option<Self> {
        let Course::Parabola { focus: node, directrix: side, .. } = edge.course() else {
            return None;
        };
        let Curve::Parabola { focus, directrix } = edge.curve() else { return None };
        let mesh = edge.mesh;
        let network = &mesh.network;
        // Each measure is rounded by itself, so that it keeps its digits even if it is far smaller than the others.
        let [height] = rounded!(T => {
            let [height, _] = parabola_measures(network, node, side, Vector::<T>::zero());
            [height / network.carrier(side).direction::<T>().norm_squared().sqrt()]
        });
        let range = mesh.arc(edge.index).ends.map(|end| {
            let [parameter] = rounded!(T => {
                let place = mesh.vertices[end as usize].place::<T>(network, network.anchor(node));
                let [_, parameter] = parabola_measures(network, node, side, place);
                [parameter / network.carrier(side).direction::<T>().norm_squared().sqrt()]
            });
            parameter / mesh.scale
        });
        let along = directrix.end() - directrix.start();
        Some(Self {
            focus: focus - Point::ORIGIN,
            along: (along / along.amax()).normalize(),
            height: height / mesh.scale,
            range,
            segment_length: along.x.hypot(along.y),
        })
    }

    /// Does what [`of`](Self::of) does, given the places of the edge's ends. That is quicker,
    /// unless the parabola is too narrow for those places to tell its parameters.
    pub(crate) fn between(edge: HalfEdge<'_>, ends: [Vec2; 2]) -> Option<Self> {
        /// Up to about this radius over the height, an error in a parameter is at most 64 times as large along the arc.
        const MOST_HEIGHTS: f64 = 2048.0;

        let Course::Parabola { .. } = edge.course() else { return None };
        let Curve::Parabola { focus, directrix } = edge.curve() else { return None };
        let way = directrix.end() - directrix.start();
        let segment_length = way.norm();
        let along = way / segment_length;
        let height = along.perp(&(focus - directrix.start()));
        let focus = focus - Point::ORIGIN;
        let is_wide = ends.iter().all(|end| (end - focus).amax() < MOST_HEIGHTS * height);
        if !(is_wide && segment_length > f64::MIN_POSITIVE.sqrt()) {
            return Self::of(edge);
        }
        let range = ends.map(|end| along.dot(&(end - focus)));
        Some(Self { focus, along, height, range, segment_length })
    }

    /// Shortens the edge to the part whose radius is at most a distance.
    pub(crate) fn cut_off_at(&mut self, distance: f64) {
        let reach = self.height.sqrt() * (2.0 * distance - self.height).max(0.0).sqrt();
        self.range = self.range.map(|end| end.max(-reach).min(reach));
    }

    /// The point of the edge at its middle parameter.
    pub(crate) fn middle(&self) -> Vec2 {
        let middle = self.range[0].midpoint(self.range[1]);
        self.blossom(middle, middle)
    }

    /// Where the tangents at two parameters meet. For equal parameters, that is the point of the parabola.
    pub(crate) fn blossom(&self, s: f64, t: f64) -> Vec2 {
        let rise = (s * (t / self.height) - self.height) / 2.0;
        self.focus + self.along * s.midpoint(t) + Vec2::new(-self.along.y, self.along.x) * rise
    }

    /// The sag of the arc between two parameters.
    ///
    /// With h the height, an arc of width w lies w²/8h from its chord along the axis. The chord has the slope m/h, for
    /// the middle parameter m.
    pub(crate) fn sag(&self, [from, to]: [f64; 2]) -> f64 {
        (to - from) * ((to - from) / self.height.hypot(from.midpoint(to))) / 8.0
    }

    /// Whether `f64` has a point of the arc strictly between two parameters.
    pub(crate) fn can_halve(&self, [from, to]: [f64; 2]) -> bool {
        let middle = from.midpoint(to);
        middle != from && middle != to && self.height > 0.0
    }

    /// The distance from the point at a parameter t to the focus, and to the directrix. It is (h² + t²)/2h.
    pub(crate) fn radius(&self, parameter: f64) -> f64 {
        self.height.midpoint(parameter * (parameter / self.height))
    }

    /// The least [radius](Self::radius) between two parameters, which is where the arc is nearest to the apex.
    pub(crate) fn least_radius(&self, [from, to]: [f64; 2]) -> f64 {
        self.radius(0f64.max(from.min(to)).min(from.max(to)))
    }

    /// From the apex to a parameter t: the length of the arc, and the integral of the radius along it. Both have the sign
    /// of t.
    ///
    /// With q = √(h² + t²), the arc grows by q/h for each unit of t, and the radius is q²/2h.
    pub(crate) fn integrals(&self, parameter: f64) -> [f64; 2] {
        let (height, slope) = (self.height, parameter / self.height);
        let stretched = parameter * (1.0 + slope * slope).sqrt();
        let length = (stretched + height * slope.asinh()) / 2.0;
        [length, stretched * self.radius(parameter) / 4.0 + 3.0 / 8.0 * height * length]
    }
}
