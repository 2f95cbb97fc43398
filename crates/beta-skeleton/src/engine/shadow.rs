//! Shadows: convex sets of points that an obstacle blocks from every point of a source.
//!
//! For β ≤ 1 and a fixed point p, each power is linear in either generator. So what p blocks from a
//! convex source is an intersection of half-planes, one or two for each corner. For β > 1 every
//! neighbourhood holds the Gabriel disc, whose shadows serve.
//!
//! Every inequality here is strict, so the blocking point is in the open neighbourhood. A shadow
//! therefore holds for open and closed rules alike, and never hides a point of the source itself.

use ordered_float::OrderedFloat;
use seg_predicates::number::{Approx, Ring, Sign, Vector};
use seg_predicates::{Anchored, Form, Point, Rect, Rule, Segment, SegmentPoint};
use smallvec::SmallVec;

use super::depth::{Vec2, within};
use crate::scene::Scene;
use crate::tree::{Node, Part, Tree};

/// How many segments of a path a wall takes in, to either side of the first.
const WALL_REACH: u32 = 16;

/// The points x with `normal`·x + `offset` + `slack`·|x|₁ < 0, as computed in floating point.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: Vec2,
    offset: f64,
    slack: f64,
}

impl HalfPlane {
    /// A subset of the half-plane `normal`·x + `offset` < 0.
    ///
    /// The test rounds x once and each term at most four times more, so it is off by less than 6u
    /// times the terms' sizes. Both margins allow 16u for that, and double the inherited error.
    fn new(normal: Vector<Approx>, offset: Approx) -> Self {
        let margin = |own: Approx| 2.0 * own.error() + 8.0 * f64::EPSILON * own.value().abs();
        Self {
            normal: normal.value(),
            offset: offset.value() + margin(offset) + f64::MIN_POSITIVE,
            slack: margin(normal.x) + margin(normal.y) + f64::MIN_POSITIVE,
        }
    }

    /// The points x with `normal`·(x − `point`) < 0.
    fn through(normal: Vector<Approx>, point: &Vector<Approx>) -> Self {
        Self::new(normal, -normal.dot(point))
    }
}

/// What a shadow is asked to cover, relative to the source's origin.
pub(super) enum Target {
    /// A box, by its least and greatest corner, and the largest 1-norm in it.
    Box([Vec2; 2], f64),
    /// A segment by its ends, and the largest 1-norm in it.
    Segment([Vec2; 2], f64),
}

/// An intersection of half-planes.
pub(super) struct Shadow(SmallVec<[HalfPlane; 4]>);

impl Shadow {
    #[inline]
    pub(super) fn covers(&self, target: &Target) -> bool {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        match target {
            Target::Box([low, high], size) => {
                self.0.iter().all(|HalfPlane { normal: n, offset, slack }| {
                    larger(n.x * low.x, n.x * high.x)
                        + larger(n.y * low.y, n.y * high.y)
                        + (offset + slack * size)
                        < 0.0
                })
            }
            Target::Segment([a, b], size) => {
                self.0.iter().all(|HalfPlane { normal, offset, slack }| {
                    larger(normal.dot(a), normal.dot(b)) + (offset + slack * size) < 0.0
                })
            }
        }
    }
}

/// The hull of a few corners, from which shadows are cast.
pub(super) struct Source {
    origin: Point,
    corners: SmallVec<[Vector<Approx>; 4]>,
    centre: Vec2,
    /// For a lens, the two factors of its powers.
    lens: Option<[Approx; 2]>,
}

impl Source {
    /// The source with one corner, the two ends of a segment, or four corners.
    pub(super) fn new(rule: Rule, corners: &[Anchored<Approx>]) -> Self {
        let origin = corners[0].anchor;
        let corners: SmallVec<[_; 4]> =
            corners.iter().map(|corner| corner.seen_from(origin)).collect();
        let centre = corners.iter().map(Vector::value).sum::<Vec2>() / corners.len() as f64;
        let lens = (rule.form() == Form::Lens)
            .then(|| [Approx::from_f64(rule.beta()), rule.approx_root()]);
        Self { origin, corners, centre, lens }
    }

    pub(super) fn target_box(&self, bounds: Rect) -> Target {
        let (low, high) = (bounds.min() - self.origin, bounds.max() - self.origin);
        Target::Box([low, high], low.x.abs().max(high.x.abs()) + low.y.abs().max(high.y.abs()))
    }

    pub(super) fn target_segment(&self, segment: Segment) -> Target {
        let [a, b] = segment.ends().map(|end| end - self.origin);
        Target::Segment([a, b], (a.x.abs() + a.y.abs()).max(b.x.abs() + b.y.abs()))
    }

    /// A box around each of some points that only the filter knows. A shadow that covers them all
    /// covers their hull.
    pub(super) fn target_points(&self, points: [Anchored<Approx>; 2]) -> [Target; 2] {
        points.map(|point| {
            let Vector { x, y } = point.seen_from(self.origin);
            let (low, high) = (Vec2::new(x.lower(), y.lower()), Vec2::new(x.upper(), y.upper()));
            Target::Box([low, high], 2.0 * low.amax().max(high.amax()))
        })
    }

    /// The shadow of the obstacle's point at a parameter from 0 to 1.
    pub(super) fn behind_point(&self, obstacle: Segment, at: f64) -> Shadow {
        let point = self.point_of(obstacle, at);
        let normals = self.corners.iter().flat_map(|&corner| self.normals(corner - point));
        Shadow(normals.map(|normal| HalfPlane::through(normal, &point)).collect())
    }

    /// The shadow of the obstacle's points that are nearest to the source.
    ///
    /// For a segment as source, the blocking point slides along with the generator, from the foot of
    /// one end to that of the other. Each power is then quadratic in their common parameter, and its
    /// three Bernstein coefficients are the half-planes.
    pub(super) fn behind_nearest(&self, obstacle: Segment) -> Shadow {
        let &[a, b] = &self.corners[..] else {
            return self.behind_point(obstacle, self.foot(obstacle, self.centre));
        };
        let feet = [a, b].map(|end| self.foot(obstacle, end.value()));
        if feet[0] == feet[1] {
            return self.behind_point(obstacle, feet[0]);
        }
        let [p, q] = feet.map(|at| self.point_of(obstacle, at));
        let sides = self.normals(a - p).zip(self.normals(b - q)).flat_map(|(m, n)| {
            [
                HalfPlane::through(m, &p),
                HalfPlane::through(n, &q),
                HalfPlane::new(m + n, -(m.dot(&q) + n.dot(&p))),
            ]
        });
        Shadow(sides.collect())
    }

    /// What lies behind the obstacle, which blocks for every β by crossing between the generators.
    pub(super) fn behind_wall(&self, obstacle: Segment) -> Option<Shadow> {
        let [start, end] = obstacle.ends().map(|end| Vector::between(self.origin, end));
        let normal = obstacle.direction::<Approx>().left();
        let faces_left = normal.value().dot(&(self.centre - start.value())) > 0.0;
        let (towards, left, right) =
            if faces_left { (normal, end, start) } else { (-normal, start, end) };
        let in_front = self
            .corners
            .iter()
            .all(|&corner| towards.dot(&(corner - start)).sign() == Some(Sign::Positive));
        in_front.then(|| self.between(HalfPlane::through(towards, &start), left, right))
    }

    /// What lies behind the path that the obstacle is part of, looking along `ahead`, as far as the
    /// path stays between the source and a point that is `ahead` of the source's centre.
    ///
    /// The path lies in a slab with the source on one side and the shadow on the other. It runs from
    /// the left of every line between them to its right, so it crosses that line within the slab.
    pub(super) fn behind_path(
        &self,
        scene: &Scene<'_>,
        obstacle: Part,
        ahead: Vec2,
        reach: f64,
    ) -> Option<Shadow> {
        let direction = Vector { x: Approx::from_f64(ahead.x), y: Approx::from_f64(ahead.y) };
        let near = self
            .corners
            .iter()
            .map(|corner| direction.dot(corner).upper())
            .fold(f64::NEG_INFINITY, f64::max);
        let far = ahead.dot(&(self.centre + ahead * reach));
        let in_slab = |point: Point| {
            let place = Vector::<Approx>::between(self.origin, point);
            let height = direction.dot(&place);
            (near < height.lower() && height.upper() < far).then_some((place, height.upper()))
        };
        let mut path: SmallVec<[_; 16]> = SmallVec::new();
        for backwards in [true, false] {
            let turned = |segment: Segment| if backwards { segment.reversed() } else { segment };
            let mut last = turned(obstacle.segment).start();
            let indices = (0..=WALL_REACH).map_while(|step| {
                if backwards {
                    obstacle.index.checked_sub(step)
                } else {
                    obstacle.index.checked_add(step)
                }
            });
            path.reverse();
            let before = path.len();
            path.extend(indices.map_while(|index| {
                let segment = turned(scene.part(obstacle.site, index)?.segment);
                (std::mem::replace(&mut last, segment.end()) == segment.start())
                    .then(|| in_slab(last))?
            }));
            if path.len() == before {
                return None;
            }
        }
        let leftness = |&index: &usize| {
            let offset = path[index].0.value() - self.centre;
            OrderedFloat(ahead.perp(&offset) / ahead.dot(&offset))
        };
        let (left, right) =
            ((0..path.len()).max_by_key(leftness)?, (0..path.len()).min_by_key(leftness)?);
        let used = &path[left.min(right)..=left.max(right)];
        let back = used.iter().map(|&(_, height)| height).fold(f64::NEG_INFINITY, f64::max);
        Some(self.between(
            HalfPlane::new(-direction, Approx::from_f64(back)),
            path[left].0,
            path[right].0,
        ))
    }

    /// The vector from the source's centre to a point.
    pub(super) fn towards(&self, point: Point) -> Vec2 {
        (point - self.origin) - self.centre
    }

    /// The vector from the source's centre to the nearest point of a segment.
    pub(super) fn towards_nearest(&self, segment: Segment) -> Vec2 {
        self.point_of(segment, self.foot(segment, self.centre)).value() - self.centre
    }

    /// The points of `behind` whose line from any corner has `left` on its left and `right` on its right.
    fn between(&self, behind: HalfPlane, left: Vector<Approx>, right: Vector<Approx>) -> Shadow {
        let sides = self.corners.iter().flat_map(|corner| {
            [(left - *corner).left(), (*corner - right).left()]
                .map(|normal| HalfPlane::through(normal, corner))
        });
        Shadow(sides.chain([behind]).collect())
    }

    /// Given a = v1 − p, the vectors whose dot products with v2 − p are the powers.
    fn normals(&self, a: Vector<Approx>) -> impl Iterator<Item = Vector<Approx>> + use<> {
        let (first, second) = match self.lens {
            None => (a, None),
            Some([lead, bulge]) => {
                let (straight, turned) = (a.times(&lead), a.left().times(&bulge));
                (straight + turned, Some(straight - turned))
            }
        };
        std::iter::once(first).chain(second)
    }

    fn point_of(&self, segment: Segment, at: f64) -> Vector<Approx> {
        Anchored::from(SegmentPoint::at(segment, at)).seen_from(self.origin)
    }

    /// Roughly the parameter of the segment's point that is nearest to a place.
    fn foot(&self, segment: Segment, place: Vec2) -> f64 {
        let along = segment.end() - segment.start();
        within(
            (place - (segment.start() - self.origin)).dot(&along) / along.norm_squared(),
            0.0,
            1.0,
        )
    }
}

/// The corners of a hull around a node of a tree: a point, a segment's ends, or a box's corners.
pub(super) fn corners(tree: &Tree, node: Node) -> SmallVec<[Anchored<Approx>; 4]> {
    let exactly = |anchor| Anchored { anchor, offset: Vector::zero() };
    let bounds = tree.bounds(node);
    match node.children() {
        _ if bounds.min() == bounds.max() => [bounds.min()].into_iter().map(exactly).collect(),
        None => tree.part(node).segment.ends().into_iter().map(exactly).collect(),
        Some(_) => bounds.corners().into_iter().map(exactly).collect(),
    }
}
