//! The circles that touch one feature, and the formulas for when other features enter them.
//!
//! The circles that touch a feature at one place are nested. So another feature enters them at one radius, and the
//! nearest feature is that with the least such radius. This turns a Voronoi cell into a lower envelope of functions.
//!
//! ```text
//!            . - .                                   +y   . - .
//!          :   c   o q                                | θ/  c   o q
//!           ` .|. ´                                   | :     .´
//!     =========+=========> side                      node ` -´
//!     0        u
//! ```
//!
//! A *frame* is a feature with a parameter u for where the circles touch it. The parameter grows to the right, as seen
//! looking out from the feature. Another feature's *height* at u grows with the radius at which it enters. The measures
//! are chosen so that every height is a quadratic in u, and so two heights cross at most twice:
//!
//! | Frame | Local coordinates | u | Height |
//! |---|---|---|---|
//! | A side | Along it and to its left, times its carrier's length | x | The radius |
//! | A node | Turned so that one of the four axis directions is +y | tan(θ/2), θ clockwise from +y | −(1 + u²)/radius |
//!
//! A side's *carrier* is the input segment that it is part of. In local coordinates, with r the radius, the centre is
//! c = (u, r) in a side's frame, and c = r (2u, 1 − u²)/(1 + u²) in a node's. The heights follow from these equations:
//!
//! | The circle reaches | Equation | In a side's frame | In a node's frame |
//! |---|---|---|---|
//! | A node q | ‖c − q‖ = r | (‖q‖² − 2qₓu + u²) / 2q_y | (−2q_y − 4qₓu + 2q_y u²) / ‖q‖² |
//! | A line m · p + k = 0 | m · c + k = ‖m‖ r | (k + mₓu) / (‖m‖ − m_y) | (m_y − ‖m‖ + 2mₓu − (‖m‖ + m_y)u²) / k |
//!
//! As u grows, a circle rolls along another side from that side's end to its start.

use seg_predicates::Point;
use seg_predicates::number::{Ring, Vector};

use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::{Number, Vec2, rising_root, value_at};

/// A feature, and for a node how many quarter turns counter-clockwise bring its axis to +y. Every vertex of the diagram
/// holds a frame, so the feature and the turns share a word.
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
    /// −1 or 1. A node without edges has one frame for the directions upwards and one for those downwards, and these
    /// are the two *seams* where they join.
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

/// The height of a feature, as a function of u.
pub(crate) struct Height<T> {
    /// A quadratic, with its constant term first.
    pub(crate) numerator: [T; 3],
    /// A positive number.
    pub(crate) denominator: T,
}

/// A quotient whose division has not been carried out.
pub(crate) struct Fraction<T> {
    pub(crate) numerator: T,
    pub(crate) denominator: T,
}

/// Turns a vector counter-clockwise by some quarter turns.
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
                let is_crossing = network.point(node).is_none();
                let offset = if is_crossing { Some(network.place(node, origin)) } else { None };
                (origin, Basis::Node(node, offset))
            }
            Kind::Infinity => unreachable!("no circle touches infinity"),
        };
        Self { network, frame, origin, basis }
    }

    /// A direction in local coordinates.
    #[inline(always)]
    fn turned(&self, vector: Vector<T>) -> Vector<T> {
        match &self.basis {
            Basis::Side(_, along) => Vector { x: along.dot(&vector), y: along.cross(&vector) },
            Basis::Node(..) => quarter_turns(vector, self.frame.turns()),
        }
    }

    /// A place, which is given from the origin, in local coordinates.
    #[inline]
    fn local(&self, place: Vector<T>) -> Vector<T> {
        match &self.basis {
            Basis::Node(_, Some(offset)) => self.turned(place - offset.clone()),
            _ => self.turned(place),
        }
    }

    /// A node in local coordinates.
    #[inline]
    fn node(&self, node: Node) -> Vector<T> {
        self.local(self.network.place(node, self.origin))
    }

    /// A side's left normal m in local coordinates, and its length |m|.
    #[inline(always)]
    fn normal(&self, side: Side) -> (Vector<T>, T) {
        let normal = self.turned(self.network.carrier(side).direction()).left();
        let length = normal.norm_squared().sqrt();
        (normal, length)
    }

    /// Whether a side's left normal points to local +y, roughly. This only chooses between two forms of one formula,
    /// and every kind of number gets the same answer.
    #[inline]
    fn faces_up(&self, side: Side) -> bool {
        let direction = self.network.carrier(side).direction::<f64>();
        match self.basis {
            Basis::Side(frame_side, _) => {
                self.network.carrier(frame_side).direction::<f64>().dot(&direction) > 0.0
            }
            Basis::Node(..) => quarter_turns(direction, self.frame.turns()).x > 0.0,
        }
    }

    /// 1/(|m| − m.y) for a side's normal m. Where that would cancel, it is written as (|m| + m.y)/m.x².
    #[inline]
    fn steepness(&self, side: Side, normal: &Vector<T>, length: T) -> Fraction<T> {
        if self.faces_up(side) {
            Fraction { numerator: length + normal.y.clone(), denominator: normal.x.squared() }
        } else {
            Fraction { numerator: T::from_f64(1.0), denominator: length - normal.y.clone() }
        }
    }

    /// The height of a feature that some circle of the frame reaches. For a side, it is the height of the side's line.
    #[inline]
    pub(crate) fn height(&self, feature: Feature) -> Height<T> {
        let (zero, one) = (T::from_f64(0.0), T::from_f64(1.0));
        let is_side_frame = matches!(self.basis, Basis::Side(..));
        match feature.kind() {
            // In a node's frame, an infinite radius is the height zero. A side's frame never uses this height.
            Kind::Infinity => {
                Height { numerator: [zero.clone(), zero.clone(), zero], denominator: one }
            }
            Kind::Node(node) => {
                let q = self.node(node);
                let (twice_x, twice_y) = (q.x.doubled(), q.y.doubled());
                if is_side_frame {
                    Height { numerator: [q.norm_squared(), -twice_x, one], denominator: twice_y }
                } else {
                    Height {
                        numerator: [-twice_y.clone(), -twice_x.doubled(), twice_y],
                        denominator: q.norm_squared(),
                    }
                }
            }
            Kind::Side(side) => {
                let (m, length) = self.normal(side);
                let on_line =
                    self.local(Vector::between(self.origin, self.network.carrier(side).start()));
                let k = -m.dot(&on_line);
                if is_side_frame {
                    let Fraction { numerator: factor, denominator } =
                        self.steepness(side, &m, length);
                    Height { numerator: [k.times(&factor), m.x * factor, zero], denominator }
                } else {
                    Height {
                        numerator: [m.y.clone() - length.clone(), m.x.doubled(), -(length + m.y)],
                        denominator: k,
                    }
                }
            }
        }
    }

    /// A positive multiple of the first height less the second.
    pub(crate) fn excess(&self, first: Feature, second: Feature) -> [T; 3] {
        let [first, second] = [self.height(first), self.height(second)];
        [0, 1, 2].map(|power| {
            first.numerator[power].times(&second.denominator)
                - second.numerator[power].times(&first.denominator)
        })
    }

    /// What [`touching_end`](Self::touching_end) needs to know of a side, which is the same for both its ends.
    ///
    /// The centres of the circles that touch both the frame's feature and the side's line at a place q satisfy
    /// c = q + r m/|m|. Solved for u, that is a quotient of two products of q with this vector.
    #[inline]
    pub(crate) fn rolling(&self, side: Side) -> Vector<T> {
        let (m, length) = self.normal(side);
        if let Basis::Side(..) = self.basis {
            let Fraction { numerator: factor, denominator } = self.steepness(side, &m, length);
            return Vector { x: denominator, y: m.x * factor };
        }
        // The direction of the centre is m mirrored in the end's normal. This works with half its angle.
        if self.faces_up(side) {
            Vector { x: m.x, y: length + m.y }
        } else {
            Vector { x: length - m.y, y: m.x }
        }
    }

    /// The u at which the circle touches another side at its end, given that side's [`rolling`](Self::rolling) vector.
    ///
    /// In a node's frame the numerator and the denominator are both linear along the side. So u passes through infinity
    /// between the side's two ends exactly if their denominators differ in sign.
    #[inline]
    pub(crate) fn touching_end(&self, rolling: &Vector<T>, end: Node) -> Fraction<T> {
        let q = self.node(end);
        let denominator = match self.basis {
            Basis::Side(..) => rolling.x.clone(),
            Basis::Node(..) => rolling.cross(&q),
        };
        Fraction { numerator: q.dot(rolling), denominator }
    }

    /// Whether a node is the frame's node, or an end of the frame's side.
    #[inline]
    pub(crate) fn is_on_frame(&self, node: Node) -> bool {
        match self.basis {
            Basis::Side(side, _) => self.network.ends(side).contains(&node),
            Basis::Node(frame_node, _) => frame_node == node,
        }
    }

    /// The value of u at a cut. In a node's frame, a direction (x, y) has u = tan(θ/2) = x/(length + y).
    #[inline]
    pub(crate) fn parameter(&self, cut: Cut) -> T {
        match (cut, &self.basis) {
            (Cut::Seam(sign), _) => T::from_f64(sign.into()),
            (Cut::Bisector(sides), _) => {
                let way = self.turned(outward_bisector(self.network, sides));
                way.x.clone() / (way.norm_squared().sqrt() + way.y)
            }
            (Cut::Meet(first, second), _) => rising_root(&self.excess(first, second)),
            (Cut::Normal(side, end), _) if !self.is_on_frame(end) => {
                let Fraction { numerator, denominator } =
                    self.touching_end(&self.rolling(side), end);
                numerator / denominator
            }
            (Cut::Normal(_, end), Basis::Side(..)) => self.node(end).x,
            (Cut::Normal(side, _), Basis::Node(..)) => {
                let (m, length) = self.normal(side);
                m.x / (length + m.y)
            }
        }
    }

    /// The circle at a cut that reaches the feature `level`, as two vectors: from the origin to where it touches the
    /// frame's feature, and from there to its centre.
    #[inline]
    pub(crate) fn circle(&self, cut: Cut, level: Feature) -> [Vector<T>; 2] {
        let u = self.parameter(cut);
        let Height { numerator, denominator } = self.height(level);
        let height = value_at(&numerator, &u);
        let Some(along) = self.along() else {
            let outward = Vector { x: u.doubled(), y: T::from_f64(1.0) - u.squared() };
            return [
                self.offset(),
                quarter_turns(outward, 4 - self.frame.turns()).times(&(-denominator / height)),
            ];
        };
        let squared_length = along.norm_squared();
        [
            along.times(&(u / squared_length.clone())),
            along.left().times(&(height / (denominator * squared_length))),
        ]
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

    /// This view's frame in another kind of number.
    pub(crate) fn with<U: Number>(&self) -> View<'a, U> {
        View::new(self.network, self.frame)
    }
}

/// The quarter turns for a node's frame that is to hold the directions clockwise from one side's normal to another's.
///
/// They bring the axis nearest to the middle of those directions to +y. The directions span at most half a turn, so
/// they stay well clear of −y, where u is infinite, even if rounding picks the second nearest axis.
pub(crate) fn turns_to_face(network: &Network, first: Side, last: Side) -> u8 {
    let [a, b] = [first, last].map(|side| {
        let along = network.carrier(side).end() - network.carrier(side).start();
        (along / along.amax()).normalize()
    });
    // The sum of the normals and the difference of the directions both point to the middle, and never both vanish.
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
