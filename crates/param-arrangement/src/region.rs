//! Subsets of the unit square, described by the signs of conics.
//!
//! The paper's set F(s1, s, s2) is such a region. It comes from running the test "does s meet the neighbourhood?" with
//! conics for numbers: each sign that the test asks for becomes a condition, and each "and" or "or" a node of a
//! formula.
//!
//! A formula can also say why it holds at a point. For an "or" that is true, one true operand is reason enough, and
//! likewise one false operand for an "and" that is false. The conditions that remain describe a part of the region
//! around that point.

use std::sync::Arc;

use seg_predicates::number::{Sign, Signed, Truth};

use crate::{AlgebraicPoint, Conic};

/// A subset of the unit square: a Boolean combination of conditions on the signs of conics.
///
/// Regions combine through [`Truth`]. A condition that is seen to hold everywhere in the square, or
/// nowhere, is folded away at once. Cloning is cheap.
///
/// ```
/// use param_arrangement::{AlgebraicPoint, Conic, Region, Truth};
///
/// let below_diagonal = Region::negative(Conic::y() - Conic::x());
/// let corner = AlgebraicPoint::new(1.into(), 1.into());
/// assert!(!below_diagonal.contains(&corner));
/// assert!(below_diagonal.or(|| Region::zero(Conic::x() - Conic::from(1))).contains(&corner));
/// ```
#[derive(Clone, Debug)]
pub struct Region(Formula);

#[derive(Clone, Debug)]
enum Formula {
    Constant(bool),
    Has(Conic, Sign),
    Not(Arc<Region>),
    Binary(Operator, Arc<[Region; 2]>),
}

#[derive(Clone, Copy, Debug)]
enum Operator {
    And,
    Or,
    Xor,
}

/// The statement that a conic has some sign, or that it does not.
pub(crate) struct Condition {
    pub(crate) conic: Conic,
    sign: Sign,
    is_wanted: bool,
}

impl Condition {
    /// Whether the condition is met where the conic is zero. Then it is met on the border of any set where it is met.
    pub(crate) fn allows_zero(&self) -> bool {
        (self.sign == Sign::Zero) == self.is_wanted
    }
}

impl Operator {
    fn apply<T: Truth>(self, first: T, second: impl FnOnce() -> T) -> T {
        match self {
            Self::And => first.and(second),
            Self::Or => first.or(second),
            Self::Xor => first.xor(second()),
        }
    }

    /// Applies the operator with one operand constant. The result is the other operand, its negation, or a constant.
    fn fold(self, constant: bool, other: impl FnOnce() -> Region) -> Region {
        match [false, true].map(|value| self.apply(constant, || value)) {
            [false, true] => other(),
            [true, false] => other().negated(),
            [value, _] => Region::constant(value),
        }
    }
}

impl Region {
    /// Where the conic is below zero. For "at most zero", negate [`positive`](Self::positive).
    pub fn negative(conic: Conic) -> Self {
        conic.is(Sign::Negative)
    }

    /// Where the conic is zero.
    pub fn zero(conic: Conic) -> Self {
        conic.is(Sign::Zero)
    }

    /// Where the conic is above zero.
    pub fn positive(conic: Conic) -> Self {
        conic.is(Sign::Positive)
    }

    /// Whether the region holds a point of the unit square.
    pub fn contains(&self, point: &AlgebraicPoint) -> bool {
        self.holds(&mut |conic| point.sign_of(conic))
    }

    /// If the region holds the point, a part of it that does so too and is described by fewer conics:
    /// only the conditions that account for holding it. A region has finitely many such parts.
    pub fn part_around(&self, point: &AlgebraicPoint) -> Option<Self> {
        let mut parts = Vec::new();
        for Condition { conic, sign, is_wanted } in self.conditions_at(point)? {
            let has_sign = Self(Formula::Has(conic, sign));
            parts.push(if is_wanted { has_sign } else { has_sign.negated() });
        }
        Some(Self::conjunction(&parts))
    }

    /// What lies in all of some regions, as a formula of logarithmic depth.
    fn conjunction(regions: &[Self]) -> Self {
        match regions {
            [] => Self::constant(true),
            [only] => only.clone(),
            _ => {
                let (first, second) = regions.split_at(regions.len() / 2);
                Self::conjunction(first).and(|| Self::conjunction(second))
            }
        }
    }

    /// If the region holds the point, conditions that the point meets, and that only points of the region meet.
    pub(crate) fn conditions_at(&self, point: &AlgebraicPoint) -> Option<Vec<Condition>> {
        let mut reasons = Vec::new();
        self.explain(point, &mut reasons).then_some(reasons)
    }

    /// Whether the region holds the point. Conditions under which the answer is the same are added to `reasons`.
    fn explain(&self, point: &AlgebraicPoint, reasons: &mut Vec<Condition>) -> bool {
        match &self.0 {
            Formula::Constant(value) => *value,
            Formula::Has(conic, sign) => {
                let holds = point.sign_of(conic) == *sign;
                reasons.push(Condition { conic: conic.clone(), sign: *sign, is_wanted: holds });
                holds
            }
            Formula::Not(inner) => !inner.explain(point, reasons),
            Formula::Binary(operator, operands) => {
                let decides =
                    |value: bool| operator.apply(value, || false) == operator.apply(value, || true);
                let before_first = reasons.len();
                let first = operands[0].explain(point, reasons);
                if decides(first) {
                    return first;
                }
                let before_second = reasons.len();
                let second = operands[1].explain(point, reasons);
                if decides(second) {
                    reasons.drain(before_first..before_second);
                }
                operator.apply(first, || second)
            }
        }
    }

    /// `Some` if the region has folded to the whole square or to nothing. `None` proves neither.
    pub fn as_constant(&self) -> Option<bool> {
        if let Formula::Constant(value) = self.0 { Some(value) } else { None }
    }

    /// The conics whose signs describe the region. Its boundary lies on them.
    pub fn conics(&self) -> Vec<Conic> {
        let mut conics = Vec::new();
        let mut waiting = vec![self];
        while let Some(region) = waiting.pop() {
            match &region.0 {
                Formula::Constant(_) => {}
                Formula::Has(conic, _) => conics.push(conic.clone()),
                Formula::Not(inner) => waiting.push(inner),
                Formula::Binary(_, operands) => waiting.extend(operands.iter()),
            }
        }
        conics
    }

    /// The part within a box of the square, stretched to fill it: see [`Conic::zoomed`].
    pub fn zoomed(&self, x: [f64; 2], y: [f64; 2]) -> Self {
        self.substitute(&mut |conic, sign| conic.zoomed(x, y).is(sign))
    }

    /// Whether the region holds a place where the conics have these signs.
    pub(crate) fn holds(&self, sign_of: &mut impl FnMut(&Conic) -> Sign) -> bool {
        self.substitute(&mut |conic, sign| sign_of(conic) == sign)
    }

    /// Evaluates the formula, where `condition` gives the truth of "this conic has this sign".
    fn substitute<T: Truth>(&self, condition: &mut impl FnMut(&Conic, Sign) -> T) -> T {
        match &self.0 {
            Formula::Constant(value) => T::constant(*value),
            Formula::Has(conic, sign) => condition(conic, *sign),
            Formula::Not(inner) => inner.substitute(condition).negated(),
            Formula::Binary(operator, operands) => operator
                .apply(operands[0].substitute(condition), || operands[1].substitute(condition)),
        }
    }

    fn combine(self, operator: Operator, other: impl FnOnce() -> Self) -> Self {
        match self.as_constant() {
            Some(constant) => operator.fold(constant, other),
            None => match other() {
                Self(Formula::Constant(constant)) => operator.fold(constant, || self),
                other => Self(Formula::Binary(operator, Arc::new([self, other]))),
            },
        }
    }
}

impl Truth for Region {
    fn constant(value: bool) -> Self {
        Self(Formula::Constant(value))
    }

    fn and(self, other: impl FnOnce() -> Self) -> Self {
        self.combine(Operator::And, other)
    }

    fn or(self, other: impl FnOnce() -> Self) -> Self {
        self.combine(Operator::Or, other)
    }

    fn xor(self, other: Self) -> Self {
        self.combine(Operator::Xor, || other)
    }

    fn negated(self) -> Self {
        match self.0 {
            Formula::Constant(value) => Self::constant(!value),
            Formula::Not(inner) => Arc::unwrap_or_clone(inner),
            _ => Self(Formula::Not(Arc::new(self))),
        }
    }
}

/// The sign of a conic varies over the square, so a statement about it is a region.
impl Signed for Conic {
    type Truth = Region;

    fn is(&self, sign: Sign) -> Region {
        let possible = self.possible_signs();
        if !possible.contains(&sign) || possible.start() == possible.end() {
            return Region::constant(possible.contains(&sign));
        }
        Region(Formula::Has(self.clone(), sign))
    }
}
