//! Section 4, the circles: β > 1.

use param_arrangement::{AlgebraicPoint, Band, FreeSpace, Region, Span, Truth, Union};

use crate::limits::Monitor;
use crate::square::Square;

/// By Lemma 3 the free t2 are one interval for each t1. So each F is split into a part unbounded below
/// and a part unbounded above, Hershberger's method unites each kind, and the band between is free.
pub(super) fn free_point(square: &Square<'_>, monitor: &Monitor<'_>) -> Option<AlgebraicPoint> {
    let (mut floors, mut ceilings) = (Vec::new(), Vec::new());
    // The empty region contributes the square's own bottom and top.
    let regions = super::up_to_covering(square.obstacles(), monitor);
    for region in regions.into_iter().chain([Region::constant(false)]) {
        if !monitor.advance(0, 0) {
            return None;
        }
        // The inside of a polygon, or a site that touches the pair, can break the lemma.
        let Some([floor, ceiling]) = FreeSpace::new(&[region]).borders() else {
            return super::outside_all(square, monitor);
        };
        floors.extend(floor);
        ceilings.extend(ceiling);
    }
    let (floor, ceiling) = (Union::unbounded_below(floors), Union::unbounded_above(ceilings));
    Band::new(&floor, &ceiling, &Span::unit()).point(&floor, &ceiling)
}
