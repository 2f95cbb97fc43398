//! Cuts by an obstacle that touches a generator's span, where powers vanish and only directions count.
//!
//! ```text
//!     at a point          beside an open end        along the obstacle
//!
//!     v ======>           ======o----v------        ====o----v----o====
//! ```
//!
//! An obstacle that leaves a generator blocks if it enters the neighbourhood right there, which is a linear
//! condition on the other generator. Beside an open end, that end blocks by a condition which is linear too.

use seg_predicates::{Point, Segment, lies_on};

use super::cut::cut_by_vertex;
use crate::engine::domain::{Domain, Patch, Span};
use crate::engine::obstacles::Obstacles;
use crate::generators::Frame;
use crate::kernel::{Discs, Real, Vec2, bounds, largest, local};

/// Cuts a domain wherever the obstacle touches a span at an end, or runs along it.
#[inline]
pub(super) fn cut_along_rays(
    domain: &mut Domain,
    obstacles: &Obstacles<'_>,
    frame: &Frame,
    obstacle: Segment,
) {
    let [start, end] = obstacle.ends();
    for side in 0..2 {
        let Span { segment, is_open, .. } = domain.spans[side];
        let holds = |vertex: Point| vertex == start || vertex == end || lies_on(vertex, obstacle);
        let (patch, discs) = (&mut domain.patch, &obstacles.discs);
        if (segment.is_point() || is_open == [true; 2])
            && holds(segment.start())
            && holds(segment.end())
        {
            for (from, to) in [(start, end), (end, start)] {
                if !segment.is_point() || to != segment.start() {
                    cut_by_ray(patch, discs, frame, side, local(to, from));
                }
            }
            if discs.is_smooth_at_generators() && !segment.is_point() {
                domain.keep_to_right_angle(side);
            }
        } else if !segment.is_point() {
            for (is_open, ray) in [(is_open[0], segment), (is_open[1], segment.reversed())] {
                let vertex = ray.start();
                if is_open && holds(vertex) {
                    cut_by_vertex(patch, obstacles, frame, (side, ray), None);
                } else if vertex == start || vertex == end {
                    let onwards = local(if vertex == start { end } else { start }, vertex);
                    cut_by_vertex(patch, obstacles, frame, (side, ray), Some(onwards));
                }
            }
        }
    }
}

/// Cuts off where a ray from one side's generator enters the neighbourhood.
fn cut_by_ray(patch: &mut Patch, discs: &Discs, frame: &Frame, side: usize, ray: Vec2) {
    let way = |t: Vec2| frame.generators(t)[1 - side] - frame.generators(t)[side];
    let normals = discs.entering(ray);
    let normals = &normals[..if normals[0] == normals[1] { 1 } else { 2 }];
    for normals in normals.chunks(if discs.is_union() { 1 } else { 2 }) {
        let longest = patch.vertices().fold(0.0, |longest, t| way(t).size().larger(longest));
        let normal = [largest(normals), discs.error_of_entering(ray)];
        let error = bounds::product(normal, [longest, frame.error(patch.drift(), 0.0)]);
        let height = |t| {
            normals.iter().fold(f64::NEG_INFINITY, |most, own| most.larger(error - own.dot(way(t))))
        };
        patch.clip(&patch.heights(height));
    }
}
