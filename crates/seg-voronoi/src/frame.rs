//! The circles that touch one feature, and the formulas for when others enter them.
//!
//! A *frame* has a parameter u for where the circles touch. It grows to the right, as seen looking
//! out from the feature. Another feature's *height* at u grows with the radius at which it enters,
//! and is a quadratic in u:
//!
//! | Frame | Local coordinates | u | Height |
//! |---|---|---|---|
//! | A side | Along it and to its left, times its carrier's length | x | The radius |
//! | A node | Turned so that one of the four axis directions is +y | tan(θ/2), θ clockwise from +y | −(1 + u²)/radius |
//!
//! As u grows, a circle rolls along another side from that side's end to its start.

use seg_predicates::Point;
use seg_predicates::number::{Ring, Vector};

use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::{Number, Vec2, rising_root, value_at};

/// A feature, and for a node how many quarter turns counter-clockwise bring its axis to +y. Every
/// vertex holds one, so the two share a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame(u32);

impl Frame {
    #[inline]
    pub(crate) fn new(feature: impl Into<Feature>, turns: u8) -> Self {
        Self(feature.into().number() << 2 | u32::from(turns))
    }

    #[inline]
    pub(crate) fn feature(self) -> Feature {
        Feature::from_number(self.0 >> 2)
    }

    #[inline]
    pub(crate) fn turns(self) -> u8 {
        self.0 as u8 % 4
    }
}

/// An exact value of u.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    /// Where the first feature's height rises through the second's.
    Meet(Feature, Feature),
    /// Where the centre is on a side's normal at one of its ends. The side is that normal's name.
    Normal(Side, Node),
    /// −1 or 1, where the two frames of a node without edges join.
    Seam(i8),
    /// In a node's frame, halfway between the normals of two of its sides.
    Bisector([Side; 2]),
}

/// A frame in one kind of number.
pub(crate) struct View<'a, T> {
    pub(crate) network: &'a Network,
    pub(crate) frame: Frame,
    /// The vertex of the input that vectors start from.
    pub(crate) origin: Point,
    basis: Basis<T>,
}

enum Basis<T> {
    /// The carrier's direction.
    Side(Side, Vector<T>),
    /// The way from the origin to the node, if it is a crossing.
    Node(Node, Option<Vector<T>>),
}

/// A quadratic, constant term first, and its positive denominator.
pub(crate) type Height<T> = ([T; 3], T);

#[inline]
pub(crate) fn quarter_turns<T: Ring>(vector: Vector<T>, turns: u8) -> Vector<T> {
    match turns % 4 {
        0 => vector,
        1 => vector.left(),
        2 => -vector,
        _ => -vector.left(),
    }
}

impl<'a, T: Number> View<'a, T> {
    #[inline]
    pub(crate) fn new(network: &'a Network, frame: Frame) -> Self {
        let (origin, basis) = match frame.feature().kind() {
            Kind::Side(side) => (
                network.carrier(side).start(),
                Basis::Side(side, network.carrier(side).direction()),
            ),
            Kind::Node(node) => {
                let origin = network.anchor(node);
                (
                    origin,
                    Basis::Node(
                        node,
                        network.point(node).is_none().then(|| network.place(node, origin)),
                    ),
                )
            }
            Kind::Infinity => unreachable!("no circle touches infinity"),
        };
        Self { network, frame, origin, basis }
    }

    #[inline(always)]
    fn turned(&self, vector: Vector<T>) -> Vector<T> {
        match &self.basis {
            Basis::Side(_, along) => Vector { x: along.dot(&vector), y: along.cross(&vector) },
            Basis::Node(..) => quarter_turns(vector, self.frame.turns()),
        }
    }

    #[inline]
    fn local(&self, place: Vector<T>) -> Vector<T> {
        match &self.basis {
            Basis::Node(_, Some(offset)) => self.turned(place - offset.clone()),
            _ => self.turned(place),
        }
    }

    #[inline]
    fn node(&self, node: Node) -> Vector<T> {
        self.local(self.network.place(node, self.origin))
    }

    /// A side's left normal m, and |m|.
    #[inline(always)]
    fn normal(&self, side: Side) -> (Vector<T>, T) {
        let normal = self.turned(self.network.carrier(side).direction()).left();
        let length = normal.norm_squared().sqrt();
        (normal, length)
    }

    /// Whether that normal points to local +y, roughly. Every kind of number gets the same answer.
    #[inline]
    fn faces_up(&self, side: Side) -> bool {
        let direction = self.network.carrier(side).direction::<f64>();
        match self.basis {
            Basis::Side(own, _) => {
                self.network.carrier(own).direction::<f64>().dot(&direction) > 0.0
            }
            Basis::Node(..) => quarter_turns(direction, self.frame.turns()).x > 0.0,
        }
    }

    /// 1/(|m| − m.y) as a numerator and a denominator, in a form that does not cancel.
    #[inline]
    fn steepness(&self, side: Side, normal: &Vector<T>, length: T) -> (T, T) {
        if self.faces_up(side) {
            (length + normal.y.clone(), normal.x.squared())
        } else {
            (T::from_f64(1.0), length - normal.y.clone())
        }
    }

    /// The height of a feature that some circle of the frame reaches. Of a side, that of its line.
    #[inline]
    pub(crate) fn height(&self, feature: Feature) -> Height<T> {
        let (zero, one) = (T::from_f64(0.0), T::from_f64(1.0));
        let is_side_frame = matches!(self.basis, Basis::Side(..));
        match feature.kind() {
            Kind::Infinity => ([zero.clone(), zero.clone(), zero], one),
            Kind::Node(node) => {
                let q = self.node(node);
                let (x, y) = (q.x.doubled(), q.y.doubled());
                if is_side_frame {
                    ([q.norm_squared(), -x, one], y)
                } else {
                    ([-y.clone(), -x.doubled(), y], q.norm_squared())
                }
            }
            Kind::Side(side) => {
                let (m, length) = self.normal(side);
                let clearance = -m.dot(
                    &self.local(Vector::between(self.origin, self.network.carrier(side).start())),
                );
                if !is_side_frame {
                    return (
                        [m.y.clone() - length.clone(), m.x.doubled(), -(length + m.y)],
                        clearance,
                    );
                }
                let (factor, denominator) = self.steepness(side, &m, length);
                ([clearance.times(&factor), m.x * factor, zero], denominator)
            }
        }
    }

    /// A positive multiple of the first height less the second.
    pub(crate) fn excess(&self, first: Feature, second: Feature) -> [T; 3] {
        let ((a, b), (c, d)) = (self.height(first), self.height(second));
        [0, 1, 2].map(|power| a[power].times(&d) - c[power].times(&b))
    }

    /// What [`touching_end`](Self::touching_end) needs to know of a side.
    #[inline]
    pub(crate) fn rolling(&self, side: Side) -> Vector<T> {
        let (m, length) = self.normal(side);
        if let Basis::Side(..) = self.basis {
            let (factor, denominator) = self.steepness(side, &m, length);
            return Vector { x: denominator, y: m.x * factor };
        }
        // The direction of the centre is m mirrored in the end's normal. This works with half its angle.
        if self.faces_up(side) {
            Vector { x: m.x, y: length + m.y }
        } else {
            Vector { x: length - m.y, y: m.x }
        }
    }

    /// The u at which the circle touches another side at its end, as a numerator and a denominator.
    /// In a node's frame both are linear along the side, so u passes through infinity between the
    /// two ends exactly if their denominators differ in sign.
    #[inline]
    pub(crate) fn touching_end(&self, rolling: &Vector<T>, end: Node) -> (T, T) {
        let q = self.node(end);
        (
            q.dot(rolling),
            if let Basis::Side(..) = self.basis { rolling.x.clone() } else { rolling.cross(&q) },
        )
    }

    /// Whether the node is the frame's, or an end of its side.
    #[inline]
    pub(crate) fn is_own(&self, node: Node) -> bool {
        match self.basis {
            Basis::Side(side, _) => self.network.ends(side).contains(&node),
            Basis::Node(own, _) => own == node,
        }
    }

    #[inline]
    pub(crate) fn parameter(&self, cut: Cut) -> T {
        match (cut, &self.basis) {
            (Cut::Seam(sign), _) => T::from_f64(sign.into()),
            (Cut::Bisector(sides), _) => {
                let way = self.turned(outward_bisector(self.network, sides));
                way.x.clone() / (way.norm_squared().sqrt() + way.y)
            }
            (Cut::Meet(first, second), _) => rising_root(&self.excess(first, second)),
            (Cut::Normal(side, end), _) if !self.is_own(end) => {
                let (numerator, denominator) = self.touching_end(&self.rolling(side), end);
                numerator / denominator
            }
            (Cut::Normal(_, end), Basis::Side(..)) => self.node(end).x,
            (Cut::Normal(side, _), Basis::Node(..)) => {
                let (m, length) = self.normal(side);
                m.x / (length + m.y)
            }
        }
    }

    /// The touching point, and the way from it to the centre, of the circle that reaches a feature.
    #[inline]
    pub(crate) fn circle(&self, cut: Cut, level: Feature) -> [Vector<T>; 2] {
        let (u, (quadratic, denominator)) = (self.parameter(cut), self.height(level));
        let height = value_at(&quadratic, &u);
        let Some(along) = self.along() else {
            let outward = Vector { x: u.doubled(), y: T::from_f64(1.0) - u.squared() };
            return [
                self.offset(),
                quarter_turns(outward, 4 - self.frame.turns()).times(&(-denominator / height)),
            ];
        };
        let length = along.norm_squared();
        [along.times(&(u / length.clone())), along.left().times(&(height / (denominator * length)))]
    }

    /// In a side's frame, its carrier's direction.
    #[inline]
    pub(crate) fn along(&self) -> Option<&Vector<T>> {
        if let Basis::Side(_, along) = &self.basis { Some(along) } else { None }
    }

    /// In a node's frame, the way from the origin to the node.
    #[inline]
    pub(crate) fn offset(&self) -> Vector<T> {
        if let Basis::Node(_, Some(offset)) = &self.basis { offset.clone() } else { Vector::zero() }
    }

    /// The same frame in another kind of number.
    pub(crate) fn with<U: Number>(&self) -> View<'a, U> {
        View::new(self.network, self.frame)
    }
}

/// The axis nearest to the middle of a sector. A sector spans at most half a turn, so it stays well
/// clear of the opposite direction, where u is infinite.
pub(crate) fn turns_to_face(network: &Network, first: Side, last: Side) -> u8 {
    let [a, b] = [first, last].map(|side| {
        let along = network.carrier(side).end() - network.carrier(side).start();
        (along / along.amax()).normalize()
    });
    let middle = Vec2::new(-a.y - b.y, a.x + b.x) + a - b;
    match (middle.y.abs() >= middle.x.abs(), middle.x > 0.0, middle.y > 0.0) {
        (true, _, true) => 0,
        (false, true, _) => 1,
        (true, _, false) => 2,
        (false, false, _) => 3,
    }
}

/// A vector halfway between the normals of two sides, which are not opposite.
pub(crate) fn outward_bisector<T: Number>(network: &Network, sides: [Side; 2]) -> Vector<T> {
    let [a, b] = sides.map(|side| network.carrier(side).direction::<T>());
    (a.times(&b.norm_squared().sqrt()) + b.times(&a.norm_squared().sqrt())).left()
}
