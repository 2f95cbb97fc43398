//! How far an edge of the diagram is from its features. That distance is the *radius* of the empty circle there.
//!
//! Between two points, and between a point and a side, the radius falls to a least value at the curve's *apex* and then
//! rises. Along any other curve it is linear. So an edge has its least radius at an end, unless it passes its apex.
//!
//! ```text
//!           |                   `.     o     .´
//!     o- - -+- - -o                ` - + - ´            + is the apex.
//!           |                   =======:=======
//! ```

use seg_predicates::Point;
use seg_predicates::number::{Field, Sign, Vector};

use crate::HalfEdge;
use crate::course::{Course, parabola_measures};
use crate::number::Number;

impl HalfEdge<'_> {
    /// The distance from a point of the edge to its [features](Self::features). It is the radius of the largest circle
    /// there that holds no site, other than the sites that are nearer still in a diagram above order 1.
    ///
    /// For a point that is not on the edge, this is its distance from the feature on the left.
    pub fn radius_at(self, [x, y]: [f64; 2]) -> f64 {
        let [left, _] = self.features();
        left.distance(Point::clamped(x, y))
    }

    /// The least [radius](Self::radius_at) along the edge, ends included. A disc can follow the edge if it is no larger.
    ///
    /// ```
    /// use seg_voronoi::{Point, Site, Voronoi};
    ///
    /// let posts = [0.0, 1.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
    /// assert_eq!(Voronoi::new(&posts)?.edges().next().unwrap().least_radius(), 0.5);
    /// # Ok::<(), seg_voronoi::Error>(())
    /// ```
    pub fn least_radius(self) -> f64 {
        if self.passes_apex() {
            let [radius] = rounded!(T => [self.squared_radius_at_apex::<T>().sqrt()]);
            return radius / self.mesh.scale;
        }
        let ends = [self.start(), self.end()].into_iter().flatten();
        // A straight edge without an apex or an end runs through a node.
        ends.map(|end| end.radius()).reduce(f64::min).unwrap_or(0.0)
    }

    /// Whether the curve has an apex that lies strictly between the edge's ends.
    pub(crate) fn passes_apex(self) -> bool {
        if !self.has_apex() {
            return false;
        }
        let is_on = |end: usize, side: Sign| {
            let Some(centre) = self.mesh.centre(self.mesh.arc(self.index).ends[end]) else {
                return true;
            };
            let anchor = self.course().anchor(&self.mesh.network);
            sign!(T => self.past_apex(centre.place::<T>(&self.mesh.network, anchor))) == side
        };
        is_on(0, Sign::Negative) && is_on(1, Sign::Positive)
    }

    /// Whether the curve has an apex, on the edge or not. A normal passes through its node, which counts as its apex.
    pub(crate) fn has_apex(self) -> bool {
        matches!(self.course(), Course::Nodes(..) | Course::Parabola { .. } | Course::Normal { .. })
    }

    /// A number that is positive if a place on the curve comes after the apex. The place is seen from the course's
    /// anchor.
    fn past_apex<T: Number>(self, place: Vector<T>) -> T {
        let (network, course) = (&self.mesh.network, self.course());
        if let Course::Parabola { focus, directrix, turns_left } = course {
            let [_, along] = parabola_measures(network, focus, directrix, place);
            return if turns_left { along } else { -along };
        }
        let apex = course.base(network, course.anchor(network)).unwrap_or_else(Vector::zero);
        (place - apex).cross(&course.leftward(network, Vector::zero))
    }

    /// The square of the radius at the curve's apex, in the network's units.
    pub(crate) fn squared_radius_at_apex<T: Number>(self) -> T {
        let (network, course) = (&self.mesh.network, self.course());
        let squared_gap = match course {
            Course::Nodes(..) => course.leftward(network, Vector::<T>::zero).norm_squared(),
            Course::Parabola { focus, directrix, .. } => {
                let [height, _] = parabola_measures(network, focus, directrix, Vector::<T>::zero());
                height.squared() / network.carrier(directrix).direction::<T>().norm_squared()
            }
            _ => T::from_f64(0.0),
        };
        squared_gap * T::from_f64(0.25)
    }
}
