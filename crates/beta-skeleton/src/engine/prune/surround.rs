//! How far the neighbourhoods of all the sites in a box can reach, from the shadows of a few points around the box.
//!
//! 1. Take two sets of points, all from different sites. For each set, find the [horizon](super::horizon) of the box.
//! 2. Let R be the further of the two horizons. Whatever lies beyond R is hidden by a point of each set, and so by a
//!    point that is not of its own site.
//! 3. So a witness with one generator in the box has the other generator within R of the box's centre. That bounds its
//!    neighbourhood.

use std::f64::consts::TAU;

use fearless_simd::Level;
use fearless_simd::prelude::*;
use seg_index::{Numbered, Tree};
use seg_predicates::{Point, Rect, Rule, error_bound};

use super::horizon::Horizon;
use crate::engine::shadow::Source;
use crate::kernel::{Discs, Outline, Vec2, dispatch, local};

/// Points are looked for in this many directions from the box's centre. The number only steers.
const DIRECTIONS: u32 = 12;

/// Points are looked for at these multiples of the box's radius in turn, until the horizon is nearer than the next.
const DISTANCES: [f64; 4] = [1.75, 3.0, 6.0, 12.0];

/// A box that holds the neighbourhood of every witness that has a generator in `bounds`. The points of the two trees
/// must be of different sites.
pub(crate) fn reach(rule: Rule, bounds: Rect, trees: &[Tree<Numbered>; 2]) -> Rect {
    let discs = Discs::new(rule);
    let origin = bounds.centre();
    let corner_distances = bounds.corners().map(|corner| local(corner, origin).length());
    let radius = corner_distances.into_iter().fold(0.0, f64::max);
    let horizons = trees
        .each_ref()
        .map(|tree| dispatch!(Level::new(), simd => horizon(simd, &discs, bounds, radius, tree)));

    // The two generators' distances from the origin sum to at most this. So their midpoint is within half of this sum
    // from the origin, and each generator is within half of it from the midpoint.
    let distance_sum = radius + horizons[0].max(horizons[1]).max(radius);
    // No test needs this margin: the half is a hundredth too large, for a dozen roundings of the lengths. But a horizon
    // is never nearer than the radius, and already lies too far out by 50u of its distance, which is 25u of the sum.
    let reach = 0.505 * distance_sum * (1.0 + discs.reach());
    // Adding the reach to the origin rounds by up to u of the origin's coordinate.
    let sum_error = error_bound!("reach of a box", f64::EPSILON * bounds.largest_coordinate());
    Rect::from(origin).grown(reach + sum_error)
}

/// The distance from a box's centre beyond which some of a tree's points hide everything from all of the box.
#[inline(always)]
fn horizon<S: Simd>(
    simd: S,
    discs: &Discs,
    bounds: Rect,
    radius: f64,
    tree: &Tree<Numbered>,
) -> f64 {
    let origin = bounds.centre();
    let corners = Outline::of_box(simd, [local(bounds.min(), origin), local(bounds.max(), origin)]);
    let source = Source::new(discs, corners.starts, Vec2::ZERO, corners.size());
    let mut horizon = Horizon::new(discs);
    for multiple in DISTANCES {
        let distance = multiple * radius;
        if horizon.distance() <= distance {
            break;
        }
        for direction in 0..DIRECTIONS {
            let (sin, cos) = (TAU * f64::from(direction) / f64::from(DIRECTIONS)).sin_cos();
            let place = (Vec2::new(cos, sin) * distance).place(origin);
            if let Some(point) = point_near(tree, place)
                && let Some(shadow) = source.behind_point([local(point, origin); 2], 0.0)
            {
                horizon.narrow(simd, &shadow);
            }
        }
    }
    horizon.distance()
}

/// A point of a tree that is about the nearest to a place. It is found by always going down into the nearer box.
fn point_near(tree: &Tree<Numbered>, place: Point) -> Option<Point> {
    let gap = |node| tree.bounds(node).gap_squared(place.into());
    let mut node = tree.root()?;
    while let Some([first, second]) = node.children() {
        node = if gap(first) <= gap(second) { first } else { second };
    }
    Some(tree.part(node).segment.start())
}
