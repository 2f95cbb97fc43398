//! How far the neighbourhoods of all the sites in a box can reach, from the shadows of a few points around it.

use std::f64::consts::TAU;

use fearless_simd::Level;
use fearless_simd::prelude::*;
use seg_index::Tree;
use seg_predicates::{Point, Rect, Rule};

use super::occluders::Occluders;
use crate::engine::shadow::Source;
use crate::kernel::{Discs, Outline, Vec2, dispatch, local};

/// Points are looked for in so many directions, at these multiples of the box's radius in turn.
const DIRECTIONS: u32 = 12;
const DISTANCES: [f64; 4] = [1.75, 3.0, 6.0, 12.0];

/// A box that holds the neighbourhood of every witness with a generator in another. The two trees have points of
/// different sites, so that whatever is beyond both horizons is hidden by a site other than its own.
pub(crate) fn reach(rule: Rule, bounds: Rect, trees: &[Tree; 2]) -> Rect {
    let (discs, origin) = (Discs::new(rule), bounds.centre());
    let radius =
        bounds.corners().map(|own| local(own, origin).length()).into_iter().fold(0.0, f64::max);
    let horizons = trees
        .each_ref()
        .map(|tree| dispatch!(Level::new(), simd => horizon(simd, &discs, bounds, radius, tree)));
    // The generators' midpoint is within half of this from the origin, and so is each from the midpoint. A
    // hundredth more covers the rounding of the lengths, and the last term covers that of the sums.
    let both = radius + horizons[0].max(horizons[1]).max(radius);
    Rect::from(origin)
        .grown(0.505 * both * (1.0 + discs.reach()) + f64::EPSILON * bounds.largest_coordinate())
}

/// The distance from a box's centre beyond which some of a tree's points hide everything from all of the box.
#[inline(always)]
fn horizon<S: Simd>(simd: S, discs: &Discs, bounds: Rect, radius: f64, tree: &Tree) -> f64 {
    let (origin, mut occluders) = (bounds.centre(), Occluders::new(discs));
    let corners = Outline::of_box(simd, [local(bounds.min(), origin), local(bounds.max(), origin)]);
    let source = Source::new(discs, corners.starts, Vec2::ZERO, corners.size());
    for distance in DISTANCES.map(|own| own * radius) {
        if occluders.horizon.distance() <= distance {
            break;
        }
        for direction in 0..DIRECTIONS {
            let (sin, cos) = (TAU * f64::from(direction) / f64::from(DIRECTIONS)).sin_cos();
            let Some(point) = nearest(tree, (Vec2::new(cos, sin) * distance).place(origin)) else {
                continue;
            };
            if let Some(shadow) = source.behind_point([local(point, origin); 2], 0.0) {
                occluders.horizon.narrow(simd, &shadow);
            }
        }
    }
    occluders.horizon.distance()
}

/// A point of a tree that is about the nearest to a place: that of the leaf which the nearer boxes lead to.
fn nearest(tree: &Tree, place: Point) -> Option<Point> {
    let mut node = tree.root()?;
    while let Some([a, b]) = node.children() {
        node = if tree.bounds(a).gap_squared(place.into())
            <= tree.bounds(b).gap_squared(place.into())
        {
            a
        } else {
            b
        };
    }
    Some(tree.part(node).segment.start())
}
