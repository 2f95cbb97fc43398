//! The choice of neighbourhood: β, its shape, and whether it holds its boundary.

use std::fmt;

use crate::number::{Approx, Dyadic, Field, Ring, Surd};

/// The family of neighbourhoods. The two differ only for β > 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum Shape {
    /// The intersection of two discs centred on the line through the generators.
    #[default]
    Lune,
    /// The union of two discs through both generators.
    Circle,
}

/// The figure that a β and a [`Shape`] give, for generators that are d apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// β < 1: the intersection of the two discs of diameter d/β through both generators. At β = 0 it is flat.
    Lens,
    /// β = 1: the disc of diameter d through both generators.
    Disc,
    /// β > 1: the intersection of two discs of diameter βd, one through each generator. At β = ∞ it is a strip.
    Lune,
    /// β > 1: the union of the two discs of diameter βd through both generators.
    Circles,
}

/// A β outside the range from [`Rule::MIN_BETA`] to [`Rule::MAX_BETA`], or an end of the family with a shape or a
/// boundary that it cannot have.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct BetaError(Cause);

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
enum Cause {
    #[error("β must be between {:e} and {:e}, not {:?}", Rule::MIN_BETA, Rule::MAX_BETA, .0)]
    Range(f64),
    #[error("β must be between {:e} and {:e}, not {:?}; 0 and inf serve too", Rule::MIN_BETA, Rule::MAX_BETA, .0)]
    ExtendedRange(f64),
    #[error("at β = 0 the neighbourhood is a segment, which cannot be open")]
    OpenSegment,
    #[error("β = ∞ is only for the lune, since the circles would fill the plane")]
    InfiniteCircles,
}

/// Which neighbourhood two generators have. The default is the Gabriel graph's.
///
/// ```
/// use seg_predicates::{Rule, Shape};
///
/// assert_eq!(Rule::new(2.0, Shape::Lune)?.open(), Rule::relative_neighbourhood());
/// assert!(Rule::new(0.0, Shape::Lune).is_err());
/// # Ok::<(), seg_predicates::BetaError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    beta: f64,
    shape: Shape,
    is_open: bool,
}

impl Rule {
    /// The least β accepted.
    pub const MIN_BETA: f64 = 1e-6;
    /// The greatest β accepted.
    pub const MAX_BETA: f64 = 1e6;

    /// The rule with closed neighbourhoods.
    ///
    /// # Errors
    /// If β is out of range or NaN.
    #[inline]
    pub fn new(beta: f64, shape: Shape) -> Result<Self, BetaError> {
        if (Self::MIN_BETA..=Self::MAX_BETA).contains(&beta) {
            Ok(Self { beta, shape, is_open: false })
        } else {
            Err(BetaError(Cause::Range(beta)))
        }
    }

    /// Any rule of the family, the [two](Self::visibility) [ends](Self::strip) included.
    ///
    /// ```
    /// use seg_predicates::{Rule, Shape};
    ///
    /// assert_eq!(Rule::extended(f64::INFINITY, Shape::Lune, true)?, Rule::strip().open());
    /// assert!(Rule::extended(0.0, Shape::Lune, true).is_err());
    /// # Ok::<(), seg_predicates::BetaError>(())
    /// ```
    ///
    /// # Errors
    /// If β is neither in range nor 0 or infinite, if it is 0 and open, or if it is infinite with circles.
    pub fn extended(beta: f64, shape: Shape, is_open: bool) -> Result<Self, BetaError> {
        let cause = match (beta, shape) {
            (0.0, _) if is_open => Cause::OpenSegment,
            (f64::INFINITY, Shape::Circle) => Cause::InfiniteCircles,
            (0.0 | f64::INFINITY | Self::MIN_BETA..=Self::MAX_BETA, _) => {
                return Ok(Self { beta: beta.abs(), shape, is_open });
            }
            _ => Cause::ExtendedRange(beta),
        };
        Err(BetaError(cause))
    }

    /// The visibility graph's rule, β = 0: the neighbourhood is the segment between the generators.
    pub const fn visibility() -> Self {
        Self { beta: 0.0, shape: Shape::Lune, is_open: false }
    }

    /// The rule for β = ∞: the closed strip between the generators, at right angles to their segment.
    pub const fn strip() -> Self {
        Self { beta: f64::INFINITY, shape: Shape::Lune, is_open: false }
    }

    /// The Gabriel graph's rule: closed, β = 1.
    pub const fn gabriel() -> Self {
        Self { beta: 1.0, shape: Shape::Lune, is_open: false }
    }

    /// The relative neighbourhood graph's rule: the open lune, β = 2.
    pub const fn relative_neighbourhood() -> Self {
        Self { beta: 2.0, shape: Shape::Lune, is_open: true }
    }

    /// This rule with open neighbourhoods: a point on the boundary does not block. The rule for
    /// [visibility](Self::visibility) stays as it is.
    pub const fn open(self) -> Self {
        Self { is_open: self.beta > 0.0, ..self }
    }

    /// A rule with this rule's shape and boundary, and another β.
    ///
    /// # Errors
    /// If β is out of range or NaN.
    #[inline]
    pub fn with_beta(self, beta: f64) -> Result<Self, BetaError> {
        Ok(Self { is_open: self.is_open, ..Self::new(beta, self.shape)? })
    }

    /// The parameter β.
    #[inline]
    pub fn beta(self) -> f64 {
        self.beta
    }

    /// The family of neighbourhoods.
    pub fn shape(self) -> Shape {
        self.shape
    }

    /// Whether a neighbourhood lacks its boundary.
    #[inline]
    pub fn is_open(self) -> bool {
        self.is_open
    }

    /// The figure that β and the shape give.
    #[inline]
    pub fn form(self) -> Form {
        match self.shape {
            _ if self.beta < 1.0 => Form::Lens,
            _ if self.beta == 1.0 => Form::Disc,
            Shape::Lune => Form::Lune,
            Shape::Circle => Form::Circles,
        }
    }

    /// The one square root that the rule's formulas need: √(1 − β²) for a lens, 0 for the disc and
    /// the strip, √(2β − 1) for a lune and √(β² − 1) for circles.
    pub fn root(self) -> Surd {
        Surd::sqrt(self.radicand::<Dyadic>()).expect("each form's radicand is positive for its β")
    }

    /// [`root`](Self::root) as the filter sees it.
    #[inline]
    pub fn approx_root(self) -> Approx {
        self.radicand::<Approx>().sqrt()
    }

    /// [`root`](Self::root) in any kind of number that has square roots.
    #[inline]
    pub fn root_as<T: Field>(self) -> T {
        self.radicand::<T>().sqrt()
    }

    /// The square of [`root`](Self::root).
    #[inline]
    pub(crate) fn radicand<T: Ring>(self) -> T {
        if self.beta.is_infinite() {
            return T::from_f64(0.0);
        }
        let (beta, one) = (T::from_f64(self.beta), T::from_f64(1.0));
        match self.form() {
            Form::Lens => (one.clone() - beta.clone()) * (one + beta),
            Form::Disc => T::from_f64(0.0),
            Form::Lune => beta.doubled() - one,
            Form::Circles => (beta.clone() - one.clone()) * (beta + one),
        }
    }
}

impl Default for Rule {
    fn default() -> Self {
        Self::gabriel()
    }
}

/// In words, as in "open lune, β = 2".
impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let boundary = if self.is_open { "open" } else { "closed" };
        let form = match self.form() {
            Form::Lens if self.beta == 0.0 => "segment",
            Form::Lune if self.beta.is_infinite() => return write!(f, "{boundary} strip, β = ∞"),
            Form::Lens => "lens",
            Form::Disc => "disc",
            Form::Lune => "lune",
            Form::Circles => "circles",
        };
        write!(f, "{boundary} {form}, β = {}", self.beta)
    }
}
