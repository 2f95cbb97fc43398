//! Is the square covered? A search that builds only as much of the arrangement as the answer needs.
//!
//! With the paper's sets F for regions, this decides whether \[0, 1\] × \[0, 1\] \ ⋃ F is empty, without listing all
//! the sets beforehand.
//!
//! What is not yet covered is kept as [trapezoids](Trapezoid) with curved floors and ceilings. One step is:
//!
//! 1. Take a point of the largest trapezoid. The caller gives a region that holds it, or else has its answer.
//! 2. Find the conditions that put the point in that region. Each is on the sign of a conic.
//! 3. [Cut out](hole) the trapezoid around the point in which none of those signs changes.
//! 4. Keep the four trapezoids to the left of the hole, to its right, below it and above it.
//!
//! ```text
//!     +------+-------------+------+  ceiling
//!     |      |    above    |      |
//!     |      |.-~~~~~~~~-. |      |      The hole ends where its floor or its ceiling meets
//!     | left |  o  hole   `| right|      another curve of the conditions, or of the trapezoid.
//!     |      |~-.______.-~~|      |
//!     |      |    below    |      |
//!     +------+-------------+------+  floor
//! ```
//!
//! Draw a vertical line wherever two of all the m conics meet, or one turns back. With the conics, those lines cut the
//! square into O(m³) cells. Every trapezoid is a union of such cells, and every hole has at least one. So there are
//! O(m³) steps at worst, and there are few if a few regions cover the square.
//!
//! This is a cylindrical algebraic covering (Ábrahám, Davenport, England and Kremer, 2021), in which a vertical cut
//! reaches only across its own trapezoid.

mod hole;
mod trapezoid;

use std::collections::BTreeMap;
use std::fmt;

use crate::curves::Curves;
use crate::{AlgebraicPoint, Region};
use trapezoid::{Rank, Trapezoid};

/// The part of the unit square that no region has covered yet.
///
/// Use this where the regions are many or costly, and it is easy to find a region that holds a given point. The part
/// may have any dimension: between open regions, a single arc or point can be all that is left.
///
/// ```
/// use param_arrangement::{Conic, Region, Ring, Uncovered};
///
/// // Open bands of width 1/4 leave the lines between them. Each is made only when a point needs it.
/// let band = |left: f64| {
///     let from = |x: f64| Conic::x() - Conic::from_f64(x);
///     Region::negative(from(left) * from(left + 0.25))
/// };
/// let mut uncovered = Uncovered::square();
/// while let Some([x, _]) = uncovered.point().map(|point| point.to_f64()) {
///     if !uncovered.cover(&band((4.0 * x).floor() / 4.0)) {
///         break;
///     }
/// }
/// assert_eq!(uncovered.point().map(|point| point.to_f64()), Some([0.5, 0.5]));
/// ```
pub struct Uncovered {
    curves: Curves,
    /// The trapezoid that is being covered, and a point of it.
    current: Option<(Trapezoid, AlgebraicPoint)>,
    /// The other trapezoids, by their rank and then by when they were made.
    waiting: BTreeMap<(Rank, usize), Trapezoid>,
    made: usize,
}

impl Uncovered {
    /// The whole closed unit square.
    pub fn square() -> Self {
        let curves = Curves::new();
        let whole = Trapezoid::square(&curves);
        let mut uncovered = Self { curves, current: None, waiting: BTreeMap::new(), made: 0 };
        uncovered.keep(whole);
        uncovered.take_next();
        uncovered
    }

    /// A point that is not known to be covered, or `None` if all is covered. Points of areas come first, and then
    /// points of curves and single points. So where the regions leave some area free, a point of that area comes in the
    /// end.
    pub fn point(&self) -> Option<&AlgebraicPoint> {
        self.current.as_ref().map(|(_, point)| point)
    }

    /// If a region holds the [`point`](Self::point), covers a part of the region around that point, and returns true.
    /// Otherwise nothing changes.
    ///
    /// With finitely many regions, this can succeed only finitely often: O(m³) times for m conics in all.
    ///
    /// # Panics
    /// If the regions hold two different square roots.
    pub fn cover(&mut self, region: &Region) -> bool {
        let Some((trapezoid, point)) = &self.current else { return false };
        let Some(conditions) = region.conditions_at(point) else { return false };
        let hole = hole::around(point, trapezoid, &conditions, &mut self.curves);
        for piece in trapezoid.without(&hole, point.x(), &mut self.curves) {
            self.keep(piece);
        }
        self.take_next();
        true
    }

    fn keep(&mut self, trapezoid: Trapezoid) {
        self.made += 1;
        self.waiting.insert((trapezoid.rank(), self.made), trapezoid);
    }

    fn take_next(&mut self) {
        self.current = None;
        while let Some((_, mut trapezoid)) = self.waiting.pop_last() {
            if let Some(point) = trapezoid.point(&mut self.curves) {
                self.current = Some((trapezoid, point));
                return;
            }
        }
    }
}

impl fmt::Debug for Uncovered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Uncovered").field("point", &self.point()).finish_non_exhaustive()
    }
}
