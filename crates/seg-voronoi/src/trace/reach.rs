//! Where a feature must lie to change some levels.
//!
//! Over one piece, the circles up to a level roll from one circle to another. What they sweep lies
//! in those two and in the hull of their four touching points. Places are seen from the frame's
//! origin, and u stands for 2⁻⁵³ in the error bounds.

use seg_predicates::number::{Approx, Sign, Vector};
use seg_predicates::{Rect, Segment};

use super::level::{Level, Stop, faithful};
use super::levels::Levels;
use crate::frame::{Cut, View, quarter_turns};
use crate::network::{Feature, Kind};
use crate::number::{Vec2, value_at};

const EPSILON: f64 = f64::EPSILON;

fn taxicab(vector: Vec2) -> f64 {
    vector.x.abs() + vector.y.abs()
}

/// A box, as its least and its greatest corner.
#[derive(Clone, Copy)]
struct Bounds([Vec2; 2]);

impl Bounds {
    /// A box around the places within `error` of one, in each component.
    #[inline]
    fn around(place: Vec2, error: f64) -> Self {
        let error = error + 2.0 * EPSILON * (taxicab(place) + error) + f64::MIN_POSITIVE;
        if error.is_nan() {
            return Self([Vec2::repeat(f64::NEG_INFINITY), Vec2::repeat(f64::INFINITY)]);
        }
        Self([place.add_scalar(-error), place.add_scalar(error)])
    }

    #[inline]
    fn union(self, Self([low, high]): Self) -> Self {
        let least = |a: f64, b: f64| if a < b { a } else { b };
        Self([self.0[0].zip_map(&low, least), self.0[1].zip_map(&high, |a, b| -least(-a, -b))])
    }

    #[inline]
    fn meets(self, Self([low, high]): Self) -> bool {
        let apart = (self.0[0].x > high.x)
            | (self.0[0].y > high.y)
            | (low.x > self.0[1].x)
            | (low.y > self.0[1].y);
        !apart
    }
}

/// A disc or a half-plane that holds a true circle: the z, seen from the touching point, with
/// `bend`·|z|² − 2 `normal`·z ≤ 0, give or take the errors. Its centre is at `normal` / `bend`.
#[derive(Clone, Copy)]
struct Bubble {
    touch: Bounds,
    normal: Vec2,
    /// At most the true bend, less 16u for its own rounding and that of a test.
    bend: f64,
    centre: Vec2,
    /// Twice the normal's error, and 32u of its size for the rounding of a test.
    slack: f64,
    /// How far the true centre can be from the stand-in, in each component.
    drift: f64,
}

impl Bubble {
    /// The circle of this height at a stop. Without a height, a half-plane.
    #[inline]
    fn new(view: &View<'_, Approx>, stop: Stop, height: Option<Approx>) -> Self {
        let (u, error) = (stop.u.value(), stop.u.error());
        let (touch, normal, normal_error, bends) = match view.along() {
            // Each component of the carrier's direction over its squared length is off by 6u.
            Some(along) => {
                let unit = along.value() / along.value().norm_squared();
                let touch = Bounds::around(
                    unit * u,
                    taxicab(unit) * (2.0 * error + 4.0 * EPSILON * u.abs()),
                );
                let bends = height.map(|own| {
                    [own.upper(), own.lower()].map(|own| 1.0 / own.max(f64::MIN_POSITIVE))
                });
                (touch, Vec2::new(-unit.y, unit.x), 4.0 * EPSILON * taxicab(unit), bends)
            }
            None => {
                let Vector { x, y } =
                    quarter_turns(Vector { x: 2.0 * u, y: 1.0 - u * u }, 4 - view.frame.turns());
                let (offset, bends) =
                    (view.offset(), height.map(|own| [-own.upper(), -own.lower()]));
                let touch = Bounds::around(offset.value(), offset.x.error() + offset.y.error());
                (
                    touch,
                    Vec2::new(x, y),
                    (2.0 + 2.0 * u.abs() + error) * error + EPSILON * (1.0 + u * u),
                    bends,
                )
            }
        };
        let [least, most] = bends.unwrap_or([0.0; 2]);
        let bend = (least * (1.0 - 8.0 * EPSILON)).max(0.0);
        let slack = 2.0 * normal_error + 16.0 * EPSILON * taxicab(normal);
        let radius = 1.0 / bend;
        let drift = (taxicab(normal) * (1.0 - bend / most) + slack) * radius * 2.0;
        Self { touch, normal, bend, centre: normal * radius, slack, drift }
    }

    /// False only if the box is proved to miss the circle.
    #[inline]
    fn may_meet(&self, Bounds([low, high]): Bounds) -> bool {
        let (low, high) = (low - self.touch.0[1], high - self.touch.0[0]);
        let (mut least, mut size) = (0.0, 0.0);
        for axis in 0..2 {
            // The box grows by its own rounding. A centre that is NaN, on an axis along a
            // half-plane's edge, may go to either end.
            let reach = if -low[axis] > high[axis] { -low[axis] } else { high[axis] };
            let (low, high) = (low[axis] - EPSILON * reach, high[axis] + EPSILON * reach);
            let z = if self.centre[axis] > low { self.centre[axis] } else { low };
            let z = if z < high { z } else { high };
            least += z * (self.bend * z - 2.0 * self.normal[axis]);
            size += reach;
        }
        let misses = least > self.slack * size + f64::MIN_POSITIVE;
        !misses
    }

    /// Bounds on where the true circle touches a line. Projecting does not magnify the centre's
    /// error by more than 2, and adds less than 32u of the sizes involved.
    #[inline]
    fn foot(&self, view: &View<'_, Approx>, line: Segment) -> Bounds {
        let (start, along) = (line.start() - view.origin, line.end() - line.start());
        let [low, high] = self.touch.0;
        let from_start = low + self.centre - start;
        let error = 2.0 * (self.drift + taxicab(high - low))
            + 16.0 * EPSILON * (taxicab(start) + taxicab(self.centre) + taxicab(low));
        let length = along.norm_squared();
        let error = if length > f64::MIN_POSITIVE.sqrt() { error } else { f64::INFINITY };
        Bounds::around(start + along * (from_start.dot(&along) / length), error)
    }
}

/// What the circles up to one level sweep over one piece.
struct Sweep {
    /// The positions of its first and last circle.
    bubbles: [usize; 2],
    /// Bounds on the hull of the touching points, unless there are only two.
    hull: Option<Bounds>,
    /// Whether it is its piece's highest level.
    is_top: bool,
    feature: Feature,
}

/// Where a feature must lie to change the levels.
#[derive(Default)]
pub(super) struct Reach {
    bubbles: Vec<Bubble>,
    sweeps: Vec<Sweep>,
    /// At least the square of the largest diameter.
    diameter_squared: f64,
}

impl Reach {
    pub(super) fn update(&mut self, levels: &Levels<'_>) {
        let view = &levels.view;
        self.bubbles.clear();
        self.sweeps.clear();
        // The last piece's top circle, if the next top level is known to pass through it.
        let mut shared = None;
        for (index, piece) in levels.pieces.iter().enumerate() {
            let (ends, count) = (piece.ends.map(|end| *levels.stop(end)), levels.of(piece).len());
            for (position, level) in levels.of(piece).enumerate() {
                let is_top = position + 1 == count;
                let mut add = |stop, twin| {
                    self.bubbles.push(Bubble::new(view, stop, height_at(view, level, twin, stop)));
                    self.bubbles.len() - 1
                };
                let next =
                    levels.pieces.get(index + 1).and_then(|next| levels.of(next).next_back());
                let twin = next.filter(|next| {
                    is_top
                        && levels.meet_by_construction([level.feature, next.feature], ends[1].cut)
                });
                let first = shared.filter(|_| is_top).unwrap_or_else(|| add(ends[0], None));
                let bubbles = [first, add(ends[1], twin)];
                shared = if is_top { twin.map(|_| bubbles[1]) } else { shared };
                let [a, b] = bubbles.map(|own| &self.bubbles[own]);
                let far = match level.feature.kind() {
                    Kind::Node(node) if view.along().is_some() => {
                        let place: Vector<Approx> = view.network.place(node, view.origin);
                        Some(Bounds::around(place.value(), place.x.error() + place.y.error()))
                    }
                    Kind::Side(side) => Some(
                        a.foot(view, view.network.carrier(side))
                            .union(b.foot(view, view.network.carrier(side))),
                    ),
                    _ => None,
                };
                let hull = far.map(|far| far.union(a.touch).union(b.touch));
                self.sweeps.push(Sweep { bubbles, hull, is_top, feature: level.feature });
            }
        }
        // The normal's error is far less than the 1/256 that is added for it.
        let squares = self.bubbles.iter().map(|own| (4.0 + 1.0 / 64.0) * own.centre.norm_squared());
        self.diameter_squared =
            squares.fold(0.0, |most, own| if own <= most { most } else { own.min(f64::INFINITY) });
    }

    /// Whether nothing whose squared distance from the frame's feature is about `gap` can matter.
    #[inline]
    pub(super) fn ends_before(&self, gap: f64) -> bool {
        gap > self.diameter_squared + f64::MIN_POSITIVE
    }

    /// False only if nothing in the box can change the levels. If all of it has one owner, it can do
    /// so only below the level that brings that site.
    #[inline]
    pub(super) fn may_meet(&self, levels: &Levels<'_>, bounds: Rect, owner: Option<u32>) -> bool {
        if owner.is_some_and(|owner| levels.inside.contains(&owner)) {
            return false;
        }
        let (low, high) = (bounds.min() - levels.view.origin, bounds.max() - levels.view.origin);
        let bounds = Bounds([low - low.abs() * EPSILON, high + high.abs() * EPSILON]);
        let (mut is_settled, mut missed) = (false, usize::MAX);
        self.sweeps.iter().any(|sweep| {
            let brings = |owner| levels.view.network.owners(sweep.feature).contains(&owner);
            let counts = !is_settled && (sweep.is_top || owner.is_some_and(brings));
            is_settled = !sweep.is_top && (is_settled || counts);
            let mut meets = |bubble: usize| {
                std::mem::replace(&mut missed, bubble) != bubble
                    && self.bubbles[bubble].may_meet(bounds)
            };
            counts
                && (sweep.hull.is_some_and(|hull| hull.meets(bounds))
                    || meets(sweep.bubbles[0])
                    || meets(sweep.bubbles[1]))
        })
    }
}

/// The height of a level at a stop, where its twin, if any, has the same. `None` for a half-plane.
#[inline]
fn height_at(
    view: &View<'_, Approx>,
    level: &Level,
    twin: Option<&Level>,
    stop: Stop,
) -> Option<Approx> {
    let is_infinite = |feature| feature == Feature::INFINITY;
    let meets_infinity = matches!(stop.cut, Cut::Meet(a, b) if [a, b].contains(&level.feature) && (is_infinite(a) || is_infinite(b)));
    if is_infinite(level.feature) || meets_infinity {
        return None;
    }
    let own = level.at(stop);
    let best =
        twin.map(|twin| twin.at(stop)).filter(|other| other.error() < own.error()).unwrap_or(own);
    // A blunt height makes a needlessly large circle, unless it is zero at the frame's own corner.
    let is_corner = view.along().is_some()
        && matches!(stop.cut, Cut::Normal(_, end) if view.is_own(end))
        && best.sign() != Some(Sign::Positive);
    if best.error() <= best.value().abs() / 16.0
        || (is_corner && matches!(level.feature.kind(), Kind::Side(_)))
    {
        return Some(best);
    }
    let exact = view.exact();
    let (quadratic, denominator) = exact.height(level.feature);
    Some(faithful(&(value_at(&quadratic, &exact.parameter(stop.cut)) / denominator)))
}
