//! Data in any box, and the exact change of coordinates that puts that box on the unit square.

use seg_predicates::number::{Dyadic, Ring};
use seg_predicates::{Point, Rect, Segment};

use crate::branch::Parts;
use crate::{AlgebraicPoint, Conic, Real};

/// A box of your data's plane, which the unit square stands for.
///
/// Build conics from its [`x`](Self::x) and [`y`](Self::y), with your `f64` numbers as they are. Nothing is rounded on the
/// way in, and on the way out each coordinate is rounded once.
///
/// ```
/// use param_arrangement::{FreeSpace, Point, Rect, Region, Window};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let field = Window::new(Rect::new(at(100.0, 0.0), at(106.0, 8.0))).unwrap();
///
/// // Four open discs around the corners leave only the middle of the field dry.
/// let sprinklers = field.bounds().corners().map(|corner| Region::negative(field.circle(corner, 5.0)));
/// let dry = FreeSpace::new(&sprinklers).point().unwrap();
/// assert_eq!(field.coordinates(&dry), [103.0, 4.0]);
/// ```
#[derive(Clone, Debug)]
pub struct Window {
    bounds: Rect,
    x: Conic,
    y: Conic,
}

impl Window {
    /// The window on a box, unless the box has no area.
    pub fn new(bounds: Rect) -> Option<Self> {
        let (low, high) = (bounds.min(), bounds.max());
        if low.x() == high.x() || low.y() == high.y() {
            return None;
        }
        let [x, y] = [Conic::x(), Conic::y()]
            .map(|variable| variable.zoomed([low.x(), high.x()], [low.y(), high.y()]));
        Some(Self { bounds, x, y })
    }

    /// The box.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The data's x, as a polynomial on the unit square.
    pub fn x(&self) -> Conic {
        self.x.clone()
    }

    /// The data's y, as a polynomial on the unit square.
    pub fn y(&self) -> Conic {
        self.y.clone()
    }

    /// A circle. The conic is negative inside it.
    ///
    /// # Panics
    /// If the radius is not finite.
    pub fn circle(&self, centre: Point, radius: f64) -> Conic {
        let [x, y] = self.seen_from(centre);
        x.squared() + y.squared() - Conic::from_f64(radius).squared()
    }

    /// The whole line through a segment. The conic is positive to the segment's left.
    pub fn line(&self, segment: Segment) -> Conic {
        let [x, y] = self.seen_from(segment.start());
        let along = segment.direction::<Conic>();
        along.x * y - along.y * x
    }

    /// The exact point of the unit square that stands for a point of the data, unless that is outside the box.
    pub fn point(&self, point: Point) -> Option<AlgebraicPoint> {
        if !self.bounds.meets(point.into()) {
            return None;
        }
        let (left, right) = (self.bounds.min().x(), self.bounds.max().x());
        let x =
            Real::quotient(Dyadic::difference(point.x(), left), Dyadic::difference(right, left))?;
        let [_, height] = self.seen_from(point);
        let horizontal_line = Parts::from(&height).graphs?.branches().next()?;
        Some(AlgebraicPoint::on(horizontal_line, x))
    }

    /// The data's coordinates of a point of the unit square, each rounded to the nearest `f64`.
    pub fn coordinates(&self, point: &AlgebraicPoint) -> [f64; 2] {
        [&self.x, &self.y].map(|coordinate| point.round(coordinate).0)
    }

    /// The data's coordinates of a point of an [`Outline`](crate::Outline), in plain floating point.
    pub fn drawn(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (low, size) = (self.bounds.min(), self.bounds.size());
        [low.x() + x * size.x, low.y() + y * size.y]
    }

    fn seen_from(&self, origin: Point) -> [Conic; 2] {
        [self.x() - Conic::from_f64(origin.x()), self.y() - Conic::from_f64(origin.y())]
    }
}
