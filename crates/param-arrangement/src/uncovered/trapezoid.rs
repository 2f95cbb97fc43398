//! Parts of the square that lie between two vertical lines and two branches.
//!
//! Such a trapezoid may be a vertical segment, an arc or a single point, and each of its four sides may be included or
//! not. So cutting a hole from one leaves trapezoids again, and loses no point on a border.

use std::cmp::Ordering;

use seg_predicates::number::{Approx, Dyadic, Ring};
use smallvec::SmallVec;

use crate::AlgebraicPoint;
use crate::algebra::Real;
use crate::branch::Branch;
use crate::curves::Curves;

/// One side of a trapezoid, and whether the trapezoid has its points.
#[derive(Clone)]
pub(super) struct Side<T> {
    pub(super) at: T,
    pub(super) is_included: bool,
}

impl<T: Clone> Side<T> {
    pub(super) fn included(at: T) -> Self {
        Self { at, is_included: true }
    }

    /// The side as it bounds what lies beyond it.
    fn complement(&self) -> Self {
        Self { at: self.at.clone(), is_included: !self.is_included }
    }
}

/// The points between `left` and `right` that are between `floor` and `ceiling`.
///
/// Strictly between its ends, neither branch turns back, and the two coincide all along or nowhere.
#[derive(Clone)]
pub(super) struct Trapezoid {
    pub(super) left: Side<Real>,
    pub(super) right: Side<Real>,
    pub(super) floor: Side<Branch>,
    pub(super) ceiling: Side<Branch>,
    /// Whether the trapezoid has only one x. Then both ends are included.
    pub(super) is_vertical: bool,
    /// Whether the floor is known to be the ceiling. Then both are included.
    pub(super) is_flat: bool,
}

/// Orders trapezoids by their dimension, and then roughly by their size.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    dimension: u8,
    /// The bits of an `f64` that is not negative, which are in the same order as such numbers.
    size: u64,
}

impl Trapezoid {
    pub(super) fn square(curves: &Curves) -> Self {
        let [left, right] = [0, 1].map(|x| Side::included(Dyadic::from(x).into()));
        let [floor, ceiling] = curves.sides.clone().map(Side::included);
        Self { left, right, floor, ceiling, is_vertical: false, is_flat: false }
    }

    /// The trapezoid's rank, in plain floating point. It only steers.
    pub(super) fn rank(&self) -> Rank {
        let [start, end] = [&self.left, &self.right].map(|side| side.at.approx().value());
        let middle = Approx::from_f64(start.midpoint(end));
        let [low, high] =
            [&self.floor, &self.ceiling].map(|side| side.at.approx_at(middle).value());
        let width = if self.is_vertical { 1.0 } else { end - start };
        let height = if self.is_flat { 1.0 } else { high - low };
        Rank {
            dimension: u8::from(!self.is_vertical) + u8::from(!self.is_flat),
            size: (width * height).max(0.0).abs().to_bits(),
        }
    }

    /// A point near the trapezoid's middle, with dyadic coordinates as far as there is room for them. `None` if the
    /// trapezoid is empty, as it can be if it is the end of another where floor and ceiling met.
    pub(super) fn point(&mut self, curves: &mut Curves) -> Option<AlgebraicPoint> {
        let (floor, ceiling) = (&self.floor, &self.ceiling);
        let x = if self.is_vertical {
            self.left.at.clone()
        } else {
            self.left.at.towards(&self.right.at)
        };
        if self.is_vertical
            && !self.is_flat
            && curves.compare_at(&floor.at, &ceiling.at, &x).is_eq()
        {
            if !(floor.is_included && ceiling.is_included) {
                return None;
            }
            self.is_flat = true;
        }
        if !self.is_flat {
            return Some(AlgebraicPoint::between(&floor.at, &ceiling.at, &x));
        }
        Some(match curves.sides.iter().position(|side| side.is(&floor.at)) {
            Some(side) => AlgebraicPoint::at_height(x, Dyadic::from(side as i64)),
            None => AlgebraicPoint::on(floor.at.clone(), x),
        })
    }

    /// What is left around a hole, which has points at `x`. Where the hole narrows to a point, the pieces below and
    /// above it may both have that point.
    pub(super) fn without(
        &self,
        hole: &Self,
        x: &Real,
        curves: &mut Curves,
    ) -> SmallVec<[Self; 4]> {
        let mut pieces = SmallVec::new();
        if !self.is_vertical {
            pieces.extend(self.over(self.left.clone(), hole.left.complement()));
            pieces.extend(self.over(hole.right.complement(), self.right.clone()));
        }
        if !self.is_flat {
            pieces.extend(hole.with_borders(
                self.floor.clone(),
                hole.floor.complement(),
                x,
                curves,
            ));
            pieces.extend(hole.with_borders(
                hole.ceiling.complement(),
                self.ceiling.clone(),
                x,
                curves,
            ));
        }
        pieces
    }

    /// The trapezoid with this floor and ceiling and other ends, unless it has no x.
    fn over(&self, left: Side<Real>, right: Side<Real>) -> Option<Self> {
        let is_vertical = left.at == right.at;
        if is_vertical && !(left.is_included && right.is_included) {
            return None;
        }
        Some(Self { left, right, is_vertical, ..self.clone() })
    }

    /// The trapezoid with these ends and another floor and ceiling, unless it is empty at `x`.
    fn with_borders(
        &self,
        floor: Side<Branch>,
        ceiling: Side<Branch>,
        x: &Real,
        curves: &mut Curves,
    ) -> Option<Self> {
        let is_flat = curves.compare_at(&floor.at, &ceiling.at, x) == Ordering::Equal;
        if is_flat && !(floor.is_included && ceiling.is_included) {
            return None;
        }
        Some(Self { floor, ceiling, is_flat, ..self.clone() })
    }
}
