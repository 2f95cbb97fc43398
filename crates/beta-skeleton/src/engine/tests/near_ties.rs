//! What the tests of error bounds share: seeded points at many scales, bisection to a near tie, and exact numbers.

use fastrand::Rng;
use fearless_simd::Simd;
use seg_index::Part;
use seg_predicates::number::{Dyadic, Ring, Vector};
use seg_predicates::{Point, Rule, Segment, Shape, Sign};

use super::common::rule;
use crate::engine::shadow::Source;
use crate::kernel::{Discs, Outline, Vec2, largest, local};

/// Seeded points in a square, which may be small, ordinary or large, and may be far from the origin.
pub(crate) struct Draw {
    pub(crate) rng: Rng,
    /// The side of the square.
    pub(crate) scale: f64,
    pub(crate) centre: Point,
}

impl Draw {
    pub(crate) fn new(seed: u64) -> Self {
        let mut draw = Self { rng: Rng::with_seed(seed), scale: 1.0, centre: Point::ORIGIN };
        draw.scale = draw.choice([1e-30, 1e-3, 7.0, 3000.0, 1e30]);
        let distance = draw.choice([0.0, 0.0, 0.0, 1e2, 1e7]);
        draw.centre = (draw.way() * distance).place(Point::ORIGIN);
        draw
    }

    pub(crate) fn choice<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.rng.usize(..N)]
    }

    /// The way from the square's centre to a point of the square.
    pub(crate) fn way(&mut self) -> Vec2 {
        Vec2::new(self.rng.f64() - 0.5, self.rng.f64() - 0.5) * self.scale
    }

    pub(crate) fn point(&mut self) -> Point {
        self.way().place(self.centre)
    }

    pub(crate) fn points<const N: usize>(&mut self) -> [Point; N] {
        std::array::from_fn(|_| self.point())
    }

    pub(crate) fn segment(&mut self) -> Segment {
        Segment::new(self.point(), self.point())
    }

    /// An open rule of any form, with a β that is neither zero nor infinite.
    pub(crate) fn rule(&mut self) -> Rule {
        let beta = self.choice([1e-6, 0.1, 0.7, 1.0, 1.0, 1.3, 2.0, 30.0, 1e6]);
        rule(beta, self.choice([Shape::Lune, Shape::Circle])).open()
    }
}

/// Two neighbouring numbers, where a claim holds of the first and not of the second. Gives `None` unless the claim
/// holds of 0 and not of 1.
pub(crate) fn last_and_next(claim: impl Fn(f64) -> bool) -> Option<[f64; 2]> {
    if !claim(0.0) || claim(1.0) {
        return None;
    }
    let (mut last, mut next) = (0f64, 1f64);
    while last.next_up() < next {
        let middle = last.midpoint(next);
        if claim(middle) {
            last = middle;
        } else {
            next = middle;
        }
    }
    Some([last, next])
}

/// The point at a parameter of the line through two points, rounded.
pub(crate) fn between(from: Point, to: Point, t: f64) -> Point {
    (local(to, from) * t).place(from)
}

/// Two segments as the only segments of the sites `first_site` and `first_site` + 1.
pub(crate) fn parts(segments: [Segment; 2], first_site: u32) -> [Part; 2] {
    [0, 1].map(|side| Part { segment: segments[side], site: first_site + side as u32, index: 0 })
}

pub(crate) fn exact(number: f64) -> Dyadic {
    Dyadic::from_f64(number)
}

pub(crate) fn exact_vector(vector: Vec2) -> Vector<Dyadic> {
    Vector { x: exact(vector.x), y: exact(vector.y) }
}

pub(crate) fn is_negative(number: Dyadic) -> bool {
    number.sign() == Sign::Negative
}

/// Whether a vector is no longer than `limit`.
pub(crate) fn is_no_longer(vector: &Vector<Dyadic>, limit: f64) -> bool {
    !is_negative(exact(limit).squared() - vector.norm_squared())
}

/// The path through two to eight vertices, as seen from an origin.
#[inline(always)]
pub(crate) fn outline<S: Simd>(simd: S, vertices: &[Point], origin: Point) -> Outline<S> {
    let mut starts = Vec2::ZERO.spread(simd);
    let mut ends = starts;
    for (lane, &vertex) in vertices.iter().enumerate() {
        starts = starts.padded(lane, local(vertex, origin));
        ends = ends.padded(lane.saturating_sub(1), local(vertex, origin));
    }
    Outline { starts, ends, count: vertices.len() - 1 }
}

/// A segment as a source of shadows.
#[inline(always)]
pub(crate) fn source_of_segment<S: Simd>(simd: S, rule: Rule, ends: [Vec2; 2]) -> Source<S> {
    let corners = ends[0].spread(simd).padded(1, ends[1]);
    Source::new(&Discs::new(rule), corners, (ends[0] + ends[1]) * 0.5, largest(&ends))
}
