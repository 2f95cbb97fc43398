//! Where a feature must lie to change some levels.
//!
//! Over one piece, the circles up to a level roll from one circle to another. What they sweep lies
//! in those two and in the hull of their four touching points.

use seg_predicates::number::{Approx, Ring, Vector};
use seg_predicates::{Point, Rect, Segment};

use super::levels::{Level, Levels, Stop};
use crate::frame::Ray;
use crate::network::Kind;
use crate::number::{Vec2, value_at};

/// A disc or a half-plane that holds a true circle: the z, seen from the touching point, with
/// `bend`·|z|² − 2 `normal`·z ≤ 0, give or take the errors.
#[derive(Clone, Copy)]
struct Bubble {
    /// Bounds on the touching point, seen from the origin.
    touch: [Vec2; 2],
    normal: Vec2,
    /// At most the length of the normal over the radius.
    bend: f64,
    centre: Vec2,
    /// How far off the left-hand side can be, for each unit of |z|₁.
    slack: f64,
}

impl Bubble {
    /// The circle of this height on the ray, or without one the half-plane.
    fn new(ray: &Ray<Approx>, height: Option<Approx>) -> Self {
        let bend = match height {
            None => 0.0,
            Some(height) if ray.is_inverse => (-height).lower(),
            Some(height) => 1.0 / height.upper().max(f64::MIN_POSITIVE),
        };
        // With the centre at step/bend, the circle is bend·|z|² = 2 step·z. The bend gives up 16u
        // for its own rounding and that of the test, and the slack as much for the other term.
        let bend = (bend * (1.0 - 8.0 * f64::EPSILON)).max(0.0);
        let normal = ray.step.value();
        let slack = 2.0 * (ray.step.x.error() + ray.step.y.error())
            + 16.0 * f64::EPSILON * (normal.x.abs() + normal.y.abs());
        Self { touch: bounds(ray.start), normal, bend, centre: normal / bend, slack }
    }

    /// False only if the box, seen from the origin, is proved to miss the circle.
    #[inline]
    fn may_meet(&self, [low, high]: [Vec2; 2]) -> bool {
        let (low, high) = (low - self.touch[1], high - self.touch[0]);
        let (mut least, mut size) = (0.0, 0.0);
        for axis in 0..2 {
            // The box grows by its own rounding. A centre that is NaN, on an axis along a
            // half-plane's edge, may go to either end.
            let reach = low[axis].abs().max(high[axis].abs());
            let (low, high) = (low[axis] - f64::EPSILON * reach, high[axis] + f64::EPSILON * reach);
            let z = if self.centre[axis] > low {
                if self.centre[axis] < high { self.centre[axis] } else { high }
            } else {
                low
            };
            least += z * (self.bend * z - 2.0 * self.normal[axis]);
            size += reach;
        }
        let misses = least > self.slack * size + f64::MIN_POSITIVE;
        !misses
    }
}

/// What the circles up to one level sweep over one piece.
struct Sweep {
    bubbles: [Bubble; 2],
    /// Bounds on the hull of the touching points, unless there are only two.
    hull: Option<[Vec2; 2]>,
    /// Whether it is its piece's highest level.
    is_top: bool,
    level: Level,
}

/// Where a feature must lie to change the levels.
#[derive(Default)]
pub(super) struct Reach {
    sweeps: Vec<Sweep>,
    /// At least the square of the largest diameter.
    pub(super) diameter_squared: f64,
}

impl Reach {
    pub(super) fn update(&mut self, levels: &Levels<'_>) {
        let view = &levels.view;
        self.sweeps.clear();
        self.diameter_squared = 0.0;
        let mut next_ray = levels.pieces.first().map(|piece| view.ray(&piece.ends[0].u));
        for piece in &levels.pieces {
            let Some(first) = next_ray.take() else { break };
            let rays = [&first, &*next_ray.insert(view.ray(&piece.ends[1].u))];
            for (index, &level) in piece.levels.iter().enumerate() {
                let level = levels.known[level as usize];
                let is_bounded = level.feature.kind() != Kind::Infinity;
                let height = |stop: Stop| is_bounded.then(|| value_at(&level.height, &stop.u));
                let bubbles = [0, 1].map(|end| Bubble::new(rays[end], height(piece.ends[end])));
                let around = |[a, b]: [Vec2; 2], [c, d]: [Vec2; 2]| [a.inf(&c), b.sup(&d)];
                let far = match level.feature.kind() {
                    Kind::Infinity => None,
                    Kind::Node(_) if rays[0].is_inverse => None,
                    Kind::Node(node) => Some(bounds(view.network.place(node, view.origin))),
                    Kind::Side(side) => {
                        let line = view.network.carrier(side);
                        let foot = |end: usize| {
                            foot(
                                rays[end],
                                value_at(&level.height, &piece.ends[end].u),
                                line,
                                view.origin,
                            )
                        };
                        Some(around(bounds(foot(0)), bounds(foot(1))))
                    }
                };
                let hull = far.map(|far| around(far, around(bubbles[0].touch, bubbles[1].touch)));
                for Bubble { normal, bend, slack, .. } in bubbles {
                    let diameter = 2.0 * (normal.norm() + slack) / bend;
                    let squared =
                        if diameter.is_nan() { f64::INFINITY } else { diameter * diameter };
                    self.diameter_squared = self.diameter_squared.max(squared);
                }
                self.sweeps.push(Sweep {
                    bubbles,
                    hull,
                    is_top: index + 1 == piece.levels.len(),
                    level,
                });
            }
        }
    }

    /// False only if nothing in the box can change the levels. If all of it has one owner, it can do
    /// so only below the level that brings that site.
    #[inline]
    pub(super) fn may_meet(&self, levels: &Levels<'_>, bounds: Rect, owner: Option<u32>) -> bool {
        if owner.is_some_and(|owner| levels.inside.contains(&owner)) {
            return false;
        }
        let (low, high) = (bounds.min() - levels.view.origin, bounds.max() - levels.view.origin);
        let grown = [low - low.abs() * f64::EPSILON, high + high.abs() * f64::EPSILON];
        let mut is_settled = false;
        self.sweeps.iter().any(|sweep| {
            let brings = |owner| levels.view.network.owners(sweep.level.feature).contains(&owner);
            let counts = !is_settled && (sweep.is_top || owner.is_some_and(brings));
            is_settled = !sweep.is_top && (is_settled || counts);
            counts
                && (sweep.hull.is_some_and(|[a, b]| {
                    a.x <= grown[1].x && a.y <= grown[1].y && grown[0].x <= b.x && grown[0].y <= b.y
                }) || sweep.bubbles.iter().any(|bubble| bubble.may_meet(grown)))
        })
    }
}

fn bounds(Vector { x, y }: Vector<Approx>) -> [Vec2; 2] {
    [Vec2::new(x.lower(), y.lower()), Vec2::new(x.upper(), y.upper())]
}

/// Where the circle of that height touches a line.
fn foot(ray: &Ray<Approx>, height: Approx, line: Segment, origin: Point) -> Vector<Approx> {
    let factor = if ray.is_inverse { -(Approx::from_f64(1.0) / height) } else { height };
    let (start, along) = (Vector::between(origin, line.start()), line.direction::<Approx>());
    let centre = ray.start + ray.step.times(&factor);
    start + along.times(&((centre - start).dot(&along) / along.norm_squared()))
}
