//! Boolean formulas on the signs of conics, which describe [regions](crate::Region).
//!
//! A formula can also say why it holds at a point. For an "or" that is true, one true operand is reason enough, and
//! likewise one false operand for an "and" that is false. The conditions that remain describe a part of the region
//! around that point.

use std::sync::Arc;

use seg_predicates::number::{Sign, Truth};

use crate::{AlgebraicPoint, Conic};

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Constant(bool),
    Has(Conic, Sign),
    Not(Arc<Formula>),
    Binary(Operator, Arc<[Formula; 2]>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operator {
    And,
    Or,
    Xor,
}

/// The statement that a conic has some sign, or that it does not.
pub(crate) struct Condition {
    pub(crate) conic: Conic,
    pub(crate) sign: Sign,
    pub(crate) is_wanted: bool,
}

impl Condition {
    /// Whether the condition is met where the conic is zero. Then it is met on the border of any set where it is met.
    pub(crate) fn allows_zero(&self) -> bool {
        (self.sign == Sign::Zero) == self.is_wanted
    }
}

impl Operator {
    pub(crate) fn apply<T: Truth>(self, first: T, second: impl FnOnce() -> T) -> T {
        match self {
            Self::And => first.and(second),
            Self::Or => first.or(second),
            Self::Xor => first.xor(second()),
        }
    }

    /// Applies the operator with one operand constant. The result is the other operand, its negation, or a constant.
    fn fold(self, constant: bool, other: impl FnOnce() -> Formula) -> Formula {
        match [false, true].map(|value| self.apply(constant, || value)) {
            [false, true] => other(),
            [true, false] => other().negated(),
            [value, _] => Formula::constant(value),
        }
    }
}

impl Formula {
    pub(crate) fn as_constant(&self) -> Option<bool> {
        if let Self::Constant(value) = self { Some(*value) } else { None }
    }

    /// Whether the formula holds at the point. Conditions under which the answer is the same are added to `reasons`.
    pub(crate) fn explain(&self, point: &AlgebraicPoint, reasons: &mut Vec<Condition>) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Has(conic, sign) => {
                let holds = point.sign_of(conic) == *sign;
                reasons.push(Condition { conic: conic.clone(), sign: *sign, is_wanted: holds });
                holds
            }
            Self::Not(inner) => !inner.explain(point, reasons),
            Self::Binary(operator, operands) => {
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

    /// The conics whose signs the formula asks for.
    pub(crate) fn conics(&self) -> Vec<Conic> {
        let mut conics = Vec::new();
        let mut waiting = vec![self];
        while let Some(formula) = waiting.pop() {
            match formula {
                Self::Constant(_) => {}
                Self::Has(conic, _) => conics.push(conic.clone()),
                Self::Not(inner) => waiting.push(inner),
                Self::Binary(_, operands) => waiting.extend(operands.iter()),
            }
        }
        conics
    }

    /// Evaluates the formula, where `condition` gives the truth of "this conic has this sign".
    pub(crate) fn substitute<T: Truth>(&self, condition: &mut impl FnMut(&Conic, Sign) -> T) -> T {
        match self {
            Self::Constant(value) => T::constant(*value),
            Self::Has(conic, sign) => condition(conic, *sign),
            Self::Not(inner) => inner.substitute(condition).negated(),
            Self::Binary(operator, operands) => operator
                .apply(operands[0].substitute(condition), || operands[1].substitute(condition)),
        }
    }

    pub(crate) fn combine(self, operator: Operator, other: impl FnOnce() -> Self) -> Self {
        match self.as_constant() {
            Some(constant) => operator.fold(constant, other),
            None => match other() {
                Self::Constant(constant) => operator.fold(constant, || self),
                other => Self::Binary(operator, Arc::new([self, other])),
            },
        }
    }
}

impl Truth for Formula {
    fn constant(value: bool) -> Self {
        Self::Constant(value)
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
        match self {
            Self::Constant(value) => Self::constant(!value),
            Self::Not(inner) => Arc::unwrap_or_clone(inner),
            _ => Self::Not(Arc::new(self)),
        }
    }
}
