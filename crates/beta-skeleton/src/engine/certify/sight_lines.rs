//! Coordinates for the lines from one hull to another, in which the side that a point is on is a linear condition.
//!
//! Take an [`Axis`] from the first hull towards the second. A *place* is a point's x along that axis and its y across.
//! If the hulls are apart in x, put a [`Screen`] across the axis at the inner end of each, so wide that every line from
//! hull to hull passes through it.
//!
//! ```text
//!              screen                      screen
//!     .-----.    |                           |  .---.
//!     |      \   |                  ___...-- t2/     |       A line is named by the parameters t1 and t2, from 0
//!     |  ___..\- t1 ---'''''''''''''         | \     |       to 1, at which it passes the two screens.
//!     '--------'-|            o place        |-'-----'
//! ```
//!
//! At the x of a given place, the line's y is a fixed mean of its y at the two screens. So how far the place is above
//! the line, its [`Leftness`], is linear in (t1, t2). The lines that have the place on one side are a half-plane of the
//! unit square, and a convex set of lines is a [`Patch`].
//!
//! # Rounding
//!
//! Let u = 2⁻⁵³, let M be the largest coordinate from the axis's origin, and let δ = 16uM be [`bounds::position`]. The
//! axis and the screens are exact by definition, as they were computed. The axis has a taxicab length of one. So each
//! coordinate of a place is at most M, and is within δ/2 for a vertex, or δ for a point along a segment.

use seg_predicates::{Point, error_bound};

use crate::engine::domain::Patch;
use crate::kernel::{Real, Vec2, bounds, local};

/// Coordinates along and across a direction. They keep angles and sides, and scale all lengths alike.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) origin: Point,
    pub(super) direction: Vec2,
}

impl Axis {
    /// The axis in the direction from the mean of one set of points to the mean of another.
    pub(super) fn between(hulls: [&[Point]; 2]) -> Self {
        let origin = hulls[0][0];
        let mean = |hull: &[Point]| {
            hull.iter().fold(Vec2::ZERO, |sum, &corner| sum + local(corner, origin))
                * (1.0 / hull.len() as f64)
        };
        let way = mean(hulls[1]) - mean(hulls[0]);
        Self { origin, direction: way * 1.0.over(way.x.abs() + way.y.abs()) }
    }

    #[inline(always)]
    pub(super) fn place(&self, point: Point) -> Vec2 {
        let way = local(point, self.origin);
        Vec2::new(self.direction.dot(way), self.direction.cross(way))
    }

    /// The largest coordinate of some points, from the origin.
    #[inline]
    pub(super) fn size_of(&self, points: &[Point]) -> f64 {
        points.iter().fold(0.0, |size, &point| local(point, self.origin).size().larger(size))
    }
}

/// A box of places.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) low: Vec2,
    pub(super) high: Vec2,
}

impl Extent {
    /// A box that holds the true places of some vertices, given their rounded places and their largest coordinate.
    pub(super) fn around(places: &[Vec2], size: f64) -> Self {
        let mut low = places[0];
        let mut high = places[0];
        for place in places {
            low = Vec2::new(low.x.smaller(place.x), low.y.smaller(place.y));
            high = Vec2::new(high.x.larger(place.x), high.y.larger(place.y));
        }
        // A place is within δ/2, and adding the margin rounds by δ/16.
        let margin = error_bound!("box of a hull", bounds::position(size));
        Self { low: low - Vec2::new(margin, margin), high: high + Vec2::new(margin, margin) }
    }
}

/// A segment across the axis, from (`x`, `bottom`) to (`x`, `bottom` + `width`).
#[derive(Clone, Copy)]
pub(super) struct Screen {
    pub(super) x: f64,
    pub(super) bottom: f64,
    pub(super) width: f64,
}

impl Screen {
    /// The screen at the inner end `x` of the box `near`, through which all lines from there to the box `far` pass. The
    /// boxes are `gap` apart along the axis, and their largest coordinate is about `size`.
    fn new(x: f64, near: Extent, far: Extent, gap: f64, size: f64) -> Self {
        // A line reaches the screen within this share of its way to the far box.
        let length = near.high.x - near.low.x;
        let share = length / (length + gap);
        // The share is within 4u, and multiplies a difference of at most 2M: 8uM. The difference and the product add
        // 4uM, the two sums 2uM, and the width 2uM more for the top. That is δ in all.
        let margin = error_bound!("width of a screen", 2.0 * bounds::position(size));
        let bottom = near.low.y + share * (far.low.y - near.low.y).smaller(0.0) - margin;
        let top = near.high.y + share * (far.high.y - near.high.y).larger(0.0) + margin;
        Self { x, bottom, width: top - bottom }
    }

    /// The place at a parameter along the screen.
    #[inline]
    pub(super) fn at(&self, t: f64) -> Vec2 {
        Vec2::new(self.x, self.bottom + t * self.width)
    }
}

/// The two screens, which give each line from hull to hull its (t1, t2).
#[derive(Clone, Copy)]
pub(super) struct Screens {
    pub(super) first: Screen,
    pub(super) second: Screen,
}

impl Screens {
    /// The screens between two boxes, unless the second box does not lie wholly beyond the first along the axis.
    pub(super) fn between([first, second]: [Extent; 2], size: f64) -> Option<Self> {
        let gap = second.low.x - first.high.x;
        // No test needs this margin: any positive gap is right, since the error bound grows as the gap shrinks. The
        // margin only keeps that bound finite.
        if gap <= bounds::position(size) {
            return None;
        }
        Some(Self {
            first: Screen::new(first.high.x, first, second, gap, size),
            second: Screen::new(second.low.x, second, first, gap, size),
        })
    }

    /// How far a place is to the left of each line.
    #[inline(always)]
    pub(super) fn leftness(&self, place: Vec2) -> Leftness {
        let Self { first, second } = self;
        let share = (place.x - first.x) / (second.x - first.x);
        Leftness {
            at_zero: place.y - (first.bottom * (1.0 - share) + second.bottom * share),
            slopes: Vec2::new(first.width * (1.0 - share), second.width * share),
        }
    }

    /// A bound on the error of a place's leftness, for all the lines that a patch stands for. `size` is the largest
    /// coordinate M of the hulls and of the segment that the place is on.
    ///
    /// Let G be the gap between the screens, which are at most 3M wide. A line's slope is at most 3M/G. The place's
    /// share λ of the way from one screen to the other has |λ| ≤ 2M/G. A patch also stands for all that is
    /// within its *drift* d of its polygon in each parameter. The bound is 4(δ + Md)(1 + 4M/G).
    ///
    /// | Source | Error |
    /// |---|---|
    /// | The place, across the axis and along it | δ(1 + 3M/G) |
    /// | Terms of at most 3M(1 + 2\|λ\|) in all, each within 8u | 1.5δ(1 + 4M/G) |
    /// | The drift moves a line at each screen by 3Md | 3Md(1 + 4M/G) |
    #[inline(always)]
    pub(super) fn error_of_leftness(&self, size: f64, patch: &Patch) -> f64 {
        let gap = self.second.x - self.first.x;
        (4.0 * bounds::position(size) + 4.0 * patch.drift() * size) * (1.0 + 4.0 * size / gap)
    }
}

/// How far one place is to the left of the line at t = (t1, t2), measured across the axis: `at_zero` − `slopes`·t.
#[derive(Clone, Copy)]
pub(super) struct Leftness {
    at_zero: f64,
    slopes: Vec2,
}

impl Leftness {
    #[inline(always)]
    pub(super) fn at(self, t: Vec2) -> f64 {
        self.at_zero - self.slopes.dot(t)
    }
}

/// A side of a line that is directed from the first hull to the second.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

/// Takes from a patch the lines that are proved to have a place strictly on the side opposite to `side`. `error` is
/// that of the place's leftness.
#[inline(always)]
pub(super) fn keep_lines_with(patch: &mut Patch, place: Leftness, side: Side, error: f64) {
    let sign = if side == Side::Left { 1.0 } else { -1.0 };
    patch.clip(&patch.heights(|t| sign * place.at(t) + error));
}

/// Which of some places are proved to be strictly on the same side of all the lines of a patch, as a bit for each.
pub(super) struct SureSides {
    pub(super) left: u64,
    pub(super) right: u64,
}

impl SureSides {
    /// A leftness is linear, so it is enough to look at the patch's vertices. `error` is that of each leftness.
    #[inline(always)]
    pub(super) fn new(patch: &Patch, places: &[Leftness], error: f64) -> Self {
        let [all_t1, all_t2] = patch.coordinates();
        let mut sides = Self { left: 0, right: 0 };
        for (position, place) in places.iter().enumerate() {
            let mut least = f64::INFINITY;
            let mut greatest = f64::NEG_INFINITY;
            for (&t1, &t2) in all_t1.iter().zip(all_t2).take(patch.count()) {
                let leftness = place.at(Vec2::new(t1, t2));
                least = least.smaller(leftness);
                greatest = greatest.larger(leftness);
            }
            sides.left |= u64::from(least > error) << position;
            sides.right |= u64::from(greatest < -error) << position;
        }
        sides
    }
}
