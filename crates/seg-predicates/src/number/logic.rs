//! Statements about signs, for formulas that branch.

use super::{Approx, Dyadic, Ring, Sign, Surd};

/// The value of a statement: `bool` when exact, `Option<bool>` when a filter may be unsure.
///
/// The second operand of `and` and `or` is not computed when the first settles the matter.
pub trait Truth: Clone {
    /// The statement that is always, or never, true.
    fn constant(value: bool) -> Self;
    /// Both are true.
    fn and(self, other: impl FnOnce() -> Self) -> Self;
    /// At least one is true.
    fn or(self, other: impl FnOnce() -> Self) -> Self;
    /// Exactly one is true.
    fn xor(self, other: Self) -> Self;
    /// The opposite statement.
    fn negated(self) -> Self;
}

impl Truth for bool {
    fn constant(value: bool) -> Self {
        value
    }

    fn and(self, other: impl FnOnce() -> Self) -> Self {
        self && other()
    }

    fn or(self, other: impl FnOnce() -> Self) -> Self {
        self || other()
    }

    fn xor(self, other: Self) -> Self {
        self != other
    }

    fn negated(self) -> Self {
        !self
    }
}

/// Kleene's three-valued logic: an answer is given only if no unsure operand could change it.
impl Truth for Option<bool> {
    #[inline]
    fn constant(value: bool) -> Self {
        Some(value)
    }

    #[inline]
    fn and(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Some(false) => self,
            Some(true) => other(),
            None => other().filter(|value| !value),
        }
    }

    #[inline]
    fn or(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Some(true) => self,
            Some(false) => other(),
            None => other().filter(|value| *value),
        }
    }

    #[inline]
    fn xor(self, other: Self) -> Self {
        Some(self? != other?)
    }

    #[inline]
    fn negated(self) -> Self {
        self.map(|value| !value)
    }
}

/// Numbers whose sign can be asked for.
pub trait Signed: Ring {
    /// The kind of answer.
    type Truth: Truth;

    /// Whether the number has the given sign.
    fn is(&self, sign: Sign) -> Self::Truth;

    /// Whether the number has either of the other two signs.
    #[inline]
    fn is_not(&self, sign: Sign) -> Self::Truth {
        self.is(sign).negated()
    }
}

impl Signed for Approx {
    type Truth = Option<bool>;

    #[inline]
    fn is(&self, sign: Sign) -> Option<bool> {
        self.sign().map(|known| known == sign)
    }
}

impl Signed for Dyadic {
    type Truth = bool;

    fn is(&self, sign: Sign) -> bool {
        self.sign() == sign
    }
}

impl Signed for Surd {
    type Truth = bool;

    fn is(&self, sign: Sign) -> bool {
        self.sign() == sign
    }
}
