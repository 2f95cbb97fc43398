//! What is thinner than rounding.

use seg_predicates::{Rect, error_bound};

use crate::Error;
use crate::cells::{Area, Border, OUTSIDE, Overlay, Polygon};
use crate::progress::Progress;

/// More than rounding can move a border within a box, over the three overlays that a border may go through.
///
/// Take a step of `f64` at the box's largest coordinate. An overlay either cuts a border in up to four rounds, each of
/// which rounds a point by at most √2/2 steps, or snap-rounds it, which moves it by at most √2 steps. So each overlay
/// comes to less than 3 steps, and this allows for 16 in all.
pub(super) fn resolution(bounds: Rect) -> f64 {
    let largest = bounds.largest_coordinate();
    16.0 * (largest.next_up() - largest)
}

/// Makes one plane graph of some polygons, each of which comes with its region. A gap that no polygon claims, and that is
/// no wider than the resolution, goes to a neighbour.
pub(super) fn laid_together<'a>(
    polygons: impl IntoIterator<Item = (u32, &'a Polygon)>,
    resolution: f64,
    progress: Progress<'_>,
) -> Result<Overlay, Error> {
    // The polygons on the two sides of such a gap have each been rounded in an overlay.
    let widest_sliver = error_bound!("sliver between enclosures", resolution);
    let judge = |area: Area<'_>| match area.vote() {
        Some(region) => region,
        None if area.width() <= widest_sliver => area.neighbour().unwrap_or(OUTSIDE),
        None => OUTSIDE,
    };
    let mut borders = Vec::new();
    for (region, polygon) in polygons {
        for ring in polygon.rings() {
            borders.extend(Border::around(region, ring));
        }
    }
    Overlay::new(borders, &judge, progress)
}
