//! Subsets of the unit square, described by the signs of conics.
//!
//! The paper's set F(s1, s, s2) is such a region. It comes from running the test "does s meet the neighbourhood?" with
//! conics for numbers: each sign that the test asks for becomes a condition, and each "and" or "or" a node of a
//! formula.
//!
//! A condition that has one answer all over the square is *folded* to that answer, which keeps formulas short. Beyond the
//! square it may have another, so a region that is to be [zoomed](Region::zoomed) out keeps its unfolded formula too.

use std::sync::Arc;

use seg_predicates::number::{Sign, Signed, Surd, Truth};

use crate::formula::{Condition, Formula, Operator};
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
pub struct Region {
    /// The formula within the square.
    formula: Formula,
    beyond: Beyond,
}

/// What is known of a region beyond the square.
#[derive(Clone, Debug)]
enum Beyond {
    /// Nothing was folded, so the formula holds in the whole plane.
    Same,
    /// The formula for the whole plane.
    Unfolded(Arc<Formula>),
    /// A condition was folded, and not kept.
    Forgotten,
}

impl Region {
    /// Where the conic is below zero. For "at most zero", negate [`positive`](Self::positive).
    pub fn negative(conic: Conic) -> Self {
        Self::with_sign(conic, Sign::Negative)
    }

    /// Where the conic is zero.
    pub fn zero(conic: Conic) -> Self {
        Self::with_sign(conic, Sign::Zero)
    }

    /// Where the conic is above zero.
    pub fn positive(conic: Conic) -> Self {
        Self::with_sign(conic, Sign::Positive)
    }

    fn with_sign(conic: Conic, sign: Sign) -> Self {
        let mut region = conic.is(sign);
        if let Beyond::Forgotten = region.beyond {
            region.beyond = Beyond::Unfolded(Arc::new(Formula::Has(conic, sign)));
        }
        region
    }

    /// The formula for the whole plane, unless that is forgotten.
    fn unfolded(&self) -> Option<&Formula> {
        match &self.beyond {
            Beyond::Same => Some(&self.formula),
            Beyond::Unfolded(formula) => Some(formula),
            Beyond::Forgotten => None,
        }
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
            let has_sign = Self { formula: Formula::Has(conic, sign), beyond: Beyond::Same };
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
        self.formula.explain(point, &mut reasons).then_some(reasons)
    }

    /// `Some` if the region has folded to the whole square or to nothing. `None` proves neither.
    pub fn as_constant(&self) -> Option<bool> {
        self.formula.as_constant()
    }

    /// The conics whose signs describe the region. Its boundary lies on them.
    pub fn conics(&self) -> Vec<Conic> {
        self.formula.conics()
    }

    /// The part within a box, stretched to fill the square: see [`Conic::zoomed`]. The box may reach beyond the square.
    ///
    /// # Panics
    /// If a bound is not finite. Also if the box reaches beyond the square, and the region has a condition from
    /// [`Signed::is`], which has been folded for good. Conditions from [`negative`](Self::negative), [`zero`](Self::zero)
    /// and [`positive`](Self::positive) are kept.
    pub fn zoomed(&self, x: [f64; 2], y: [f64; 2]) -> Self {
        if let Some(formula) = self.unfolded() {
            return formula
                .substitute(&mut |conic, sign| Self::with_sign(conic.zoomed(x, y), sign));
        }
        let is_within = x.iter().chain(&y).all(|bound| (0.0..=1.0).contains(bound));
        assert!(
            is_within,
            "this region is known only in the unit square, and the box reaches beyond that"
        );
        let zoomed: Self = self.formula.substitute(&mut |conic, sign| conic.zoomed(x, y).is(sign));
        Self { beyond: Beyond::Forgotten, ..zoomed }
    }

    /// Whether the region holds a place where the conics have these signs.
    pub(crate) fn holds(&self, sign_of: &mut impl FnMut(&Conic) -> Sign) -> bool {
        self.formula.substitute(&mut |conic, sign| sign_of(conic) == sign)
    }

    fn combine(self, operator: Operator, other: impl FnOnce() -> Self) -> Self {
        // The other operand is not even built if this one decides, unless it is needed beyond the square.
        if let Some(constant) = self.as_constant()
            && operator.apply(constant, || false) == operator.apply(constant, || true)
            && !matches!(self.beyond, Beyond::Unfolded(_))
        {
            return self;
        }
        let other = other();
        let beyond = match (self.unfolded(), other.unfolded()) {
            _ if matches!((&self.beyond, &other.beyond), (Beyond::Same, Beyond::Same)) => {
                Beyond::Same
            }
            (Some(first), Some(second)) => {
                Beyond::Unfolded(Arc::new(first.clone().combine(operator, || second.clone())))
            }
            _ => Beyond::Forgotten,
        };
        Self { formula: self.formula.combine(operator, || other.formula), beyond }
    }
}

impl Truth for Region {
    fn constant(value: bool) -> Self {
        Self { formula: Formula::Constant(value), beyond: Beyond::Same }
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
        let beyond = match self.beyond {
            Beyond::Unfolded(formula) => {
                Beyond::Unfolded(Arc::new(Arc::unwrap_or_clone(formula).negated()))
            }
            other => other,
        };
        Self { formula: self.formula.negated(), beyond }
    }
}

/// The sign of a conic varies over the square, so a statement about it is a region. It is made for the square
/// alone, which spares most of the work of a long predicate.
impl Signed for Conic {
    type Truth = Region;

    fn is(&self, sign: Sign) -> Region {
        let possible = self.possible_signs();
        if !possible.contains(&sign) || possible.start() == possible.end() {
            let is_constant = self.coefficients()[1..].iter().all(Surd::is_zero);
            let beyond = if is_constant { Beyond::Same } else { Beyond::Forgotten };
            return Region { formula: Formula::Constant(possible.contains(&sign)), beyond };
        }
        Region { formula: Formula::Has(self.clone(), sign), beyond: Beyond::Same }
    }
}
