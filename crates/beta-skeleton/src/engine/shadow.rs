//! Shadows: convex sets of points that an obstacle blocks from every point of a source.
//!
//! For β ≤ 1 and a fixed point p, each power is linear in either generator. So what p blocks from a
//! convex source is an intersection of half-planes, one or two for each corner. For β > 1 every
//! neighbourhood holds the Gabriel disc, whose shadows serve.
//!
//! Every inequality here is strict, so the blocking point is in the open neighbourhood. A shadow
//! therefore holds for open and closed rules alike, and never hides a point of the source itself.
//!
//! # Error bounds
//!
//! Coordinates are relative to a vertex of the source. Let u = 2⁻⁵³, M the largest coordinate of the
//! source's and the obstacle's vertices, and δ = 16uM. A point along a segment is off by at most δ/2
//! in each component. A normal n is a difference of two, turned by a rotation whose two factors sum
//! to at most √2, so it is off by less than 4δ. The true n·(x − p) then differs from the stored
//! one by at most 4δ|x − p|₁ + δ|n|₁. Rounding x, and evaluating, add at most 2δ|x − p|₁ + δ|n|₁/2. A
//! half-plane allows 8δ|x − p|₁ + 2δ|n|₁.
//!
//! A disc's normal is not turned. It is off by at most 18uM and is no larger than 2M, so evaluating,
//! even in a sum of two half-planes, adds at most 14uM|x − p|₁. That makes 2δ, and 3δ is allowed.

use std::ops::Add;

use ordered_float::OrderedFloat;
use seg_index::{Node, Part, Scene, Tree};
use seg_predicates::{Form, Point, Rect, Segment};
use smallvec::SmallVec;

use super::depth::Powers;
use super::plane::{Vec2, along, foot, larger, turned_left};

/// δ, for the largest coordinate M.
fn blur(size: f64) -> f64 {
    8.0 * f64::EPSILON * size + f64::MIN_POSITIVE
}

fn taxicab(vector: Vec2) -> f64 {
    vector.x.abs() + vector.y.abs()
}

/// The points x whose [`height`](Self::height) is negative. That is a convex function.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: Vec2,
    point: Vec2,
    offset: f64,
    slack: f64,
}

impl HalfPlane {
    /// A subset of the points x with `normal`·(x − `point`) < 0.
    fn through(normal: Vec2, point: Vec2, blur: f64) -> Self {
        Self {
            normal,
            point,
            offset: 2.0 * blur * taxicab(normal) + f64::MIN_POSITIVE,
            slack: 8.0 * blur,
        }
    }

    /// Each axis's share of the height.
    #[inline]
    fn shares(&self, place: Vec2) -> Vec2 {
        let way = place - self.point;
        self.normal.component_mul(&way) + way.abs() * self.slack
    }

    #[inline]
    fn height(&self, place: Vec2) -> f64 {
        self.shares(place).sum() + self.offset
    }
}

/// The sum of the two inequalities.
impl Add for HalfPlane {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (normal, offset) = (self.normal + other.normal, self.offset + other.height(self.point));
        Self { normal, point: self.point, offset, slack: self.slack + other.slack }
    }
}

/// What a shadow is asked to cover: a segment, or the box with that diagonal.
pub(super) struct Target {
    ends: [Vec2; 2],
    is_box: bool,
}

impl Target {
    fn new(ends: [Vec2; 2], is_box: bool) -> Self {
        Self { ends, is_box }
    }

    pub(super) fn centre(&self) -> Vec2 {
        along(self.ends, 0.5)
    }
}

/// An intersection of half-planes.
pub(super) struct Shadow(SmallVec<[HalfPlane; 6]>);

impl Shadow {
    #[inline]
    pub(super) fn covers(&self, target: &Target) -> bool {
        let [a, b] = target.ends;
        self.0.iter().all(|side| {
            let (a, b) = (side.shares(a), side.shares(b));
            let highest = if target.is_box {
                larger(a.x, b.x) + larger(a.y, b.y)
            } else {
                larger(a.x + a.y, b.x + b.y)
            };
            highest + side.offset < 0.0
        })
    }

    /// One bit for each of the directions in which the shadow seems to run on for ever.
    pub(super) fn directions(&self, [xs, ys]: &[[f32; 32]; 2]) -> u32 {
        let mut highest = [f32::NEG_INFINITY; 32];
        for HalfPlane { normal, .. } in &self.0 {
            let normal = (normal / normal.amax()).cast::<f32>();
            for ((highest, x), y) in highest.iter_mut().zip(xs).zip(ys) {
                let height = normal.x * x + normal.y * y;
                *highest = if *highest > height { *highest } else { height };
            }
        }
        (0..32).fold(0, |mask, bit| mask | u32::from(highest[bit] < 0.0) << bit)
    }
}

/// A point, a piece of a segment or a box, from which shadows are cast.
pub(super) struct Source {
    origin: Point,
    corners: SmallVec<[Vec2; 4]>,
    /// The largest coordinate that went into the corners.
    size: f64,
    /// For a lens, the two factors of its powers.
    lens: Option<[f64; 2]>,
}

impl Source {
    /// The piece of a segment between two parameters.
    pub(super) fn piece(powers: &Powers, segment: Segment, range: [f64; 2]) -> Self {
        let span = segment.end() - segment.start();
        let corners = range.map(|t| span * t);
        Self::new(powers, segment.start(), &corners[usize::from(segment.is_point())..], span.amax())
    }

    /// A leaf's segment, or another node's box.
    pub(super) fn node(powers: &Powers, tree: &Tree, node: Node) -> Self {
        if node.children().is_none() {
            return Self::piece(powers, tree.part(node).segment, [0.0, 1.0]);
        }
        let bounds = tree.bounds(node);
        Self::new(
            powers,
            bounds.min(),
            &bounds.corners().map(|corner| corner - bounds.min()),
            bounds.size().amax(),
        )
    }

    fn new(powers: &Powers, origin: Point, corners: &[Vec2], size: f64) -> Self {
        let lens = (powers.form == Form::Lens).then_some([powers.lead, powers.bulge]);
        Self { origin, corners: corners.into(), size, lens }
    }

    /// A point in the source's coordinates.
    pub(super) fn local(&self, point: Point) -> Vec2 {
        point - self.origin
    }

    pub(super) fn centre(&self) -> Vec2 {
        self.corners[0].lerp(&self.corners[self.corners.len() / 2], 0.5)
    }

    pub(super) fn target_box(&self, bounds: Rect) -> Target {
        Target::new([self.local(bounds.min()), self.local(bounds.max())], true)
    }

    pub(super) fn target_segment(&self, segment: Segment) -> Target {
        Target::new(self.ends(segment).0, false)
    }

    /// A box around each end of a piece of a segment. A shadow that covers both covers the piece.
    pub(super) fn target_piece(&self, segment: Segment, range: [f64; 2]) -> [Target; 2] {
        let (ends, blur) = self.ends(segment);
        range.map(|t| Target::new([-blur, blur].map(|step| along(ends, t).add_scalar(step)), true))
    }

    /// The shadow of the obstacle's point at a parameter from 0 to 1.
    pub(super) fn behind_point(&self, obstacle: Segment, at: f64) -> Shadow {
        let (ends, blur) = self.ends(obstacle);
        let (point, mut sides) = (along(ends, at), SmallVec::new());
        for corner in &self.corners {
            self.normals([corner - point])
                .for_each(|[normal]| sides.push(self.side(normal, point, blur)));
        }
        Shadow(sides)
    }

    /// The shadow of the obstacle's points that are nearest to the source.
    ///
    /// For a segment as source, the blocking point slides along with the generator, from the foot of
    /// one end to that of the other. Each power is then quadratic in their common parameter, and its
    /// three Bernstein coefficients are the half-planes.
    pub(super) fn behind_nearest(&self, obstacle: Segment) -> Shadow {
        let (ends, blur) = self.ends(obstacle);
        let &[a, b] = &self.corners[..] else {
            return self.behind_point(obstacle, foot(ends, self.centre()));
        };
        let feet = [foot(ends, a), foot(ends, b)];
        if feet[0] == feet[1] {
            return self.behind_point(obstacle, feet[0]);
        }
        let ([p, q], mut sides) = (feet.map(|at| along(ends, at)), SmallVec::new());
        let side = |normal, point| self.side(normal, point, blur);
        for [m, n] in self.normals([a - p, b - q]) {
            sides.extend_from_slice(&[side(m, p), side(n, q), side(m, q) + side(n, p)]);
        }
        Shadow(sides)
    }

    /// What lies behind the obstacle, which blocks for every β by crossing between the generators.
    pub(super) fn behind_wall(&self, obstacle: Segment) -> Option<Shadow> {
        let ([start, end], blur) = self.ends(obstacle);
        let faces_left = (end - start).perp(&(self.centre() - start)) > 0.0;
        let (left, right) = if faces_left { (end, start) } else { (start, end) };
        let ahead = turned_left(right - left);
        self.wall(ahead, [start; 2], [left, right], blur)
    }

    /// What lies behind the path that the obstacle is part of, as far as that path stays between the
    /// source and the point that is `ahead` of the source's centre.
    pub(super) fn behind_path(
        &self,
        scene: &Scene<'_>,
        obstacle: Part,
        ahead: Vec2,
    ) -> Option<Shadow> {
        let (centre, height) = (self.centre(), |place: &Vec2| OrderedFloat(ahead.dot(place)));
        let slab = self.corners.iter().map(height).max()?..height(&(centre + ahead));
        let mut path: SmallVec<[Vec2; 16]> = SmallVec::new();
        for backwards in [true, false] {
            let before = path.len();
            path.reverse();
            let places = scene.path(obstacle, backwards).map(|vertex| self.local(vertex));
            path.extend(places.take_while(|place| slab.contains(&height(place))));
            if path.len() == before {
                return None;
            }
        }
        let leftness = |&index: &usize| {
            OrderedFloat(ahead.perp(&(path[index] - centre)) / ahead.dot(&(path[index] - centre)))
        };
        let (left, right) =
            ((0..path.len()).max_by_key(leftness)?, (0..path.len()).min_by_key(leftness)?);
        let used = &path[left.min(right)..=left.max(right)];
        let (front, back) =
            (used.iter().copied().min_by_key(height)?, used.iter().copied().max_by_key(height)?);
        // `ahead` is exact. Taking it into M leaves room for the rounding of the heights above.
        let blur = blur(used.iter().map(Vec2::amax).fold(self.size.max(ahead.amax()), f64::max));
        self.wall(ahead, [front, back], [path[left], path[right]], blur)
    }

    /// The point of a segment that is nearest to the source's centre, roughly.
    pub(super) fn nearest(&self, segment: Segment) -> Vec2 {
        let (ends, _) = self.ends(segment);
        along(ends, foot(ends, self.centre()))
    }

    /// The shadow of a path from `left` to `right` that keeps to the slab across `ahead` from `front`
    /// to `back`. With the source before the slab and a point behind it, a path that runs from the
    /// left of their line to its right must cross between them.
    fn wall(
        &self,
        ahead: Vec2,
        [front, back]: [Vec2; 2],
        [left, right]: [Vec2; 2],
        blur: f64,
    ) -> Option<Shadow> {
        let before = HalfPlane::through(ahead, front, blur);
        let mut sides = SmallVec::new();
        sides.push(HalfPlane::through(-ahead, back, blur));
        for &corner in &self.corners {
            (before.height(corner) < 0.0).then_some(())?;
            sides.extend(
                [left - corner, corner - right]
                    .map(|way| HalfPlane::through(turned_left(way), corner, blur)),
            );
        }
        Some(Shadow(sides))
    }

    /// Given vectors v1 − p, for each disc the vectors whose dot products with v2 − p are its power.
    #[inline]
    fn normals<const N: usize>(&self, offsets: [Vec2; N]) -> impl Iterator<Item = [Vec2; N]> {
        let [lead, bulge] = self.lens.unwrap_or([1.0, 0.0]);
        let discs = [bulge, -bulge].into_iter().take(1 + usize::from(self.lens.is_some()));
        discs.map(move |bulge| offsets.map(|offset| offset * lead + turned_left(offset) * bulge))
    }

    /// The half-plane of one of those normals.
    #[inline]
    fn side(&self, normal: Vec2, point: Vec2, blur: f64) -> HalfPlane {
        let side = HalfPlane::through(normal, point, blur);
        if self.lens.is_some() { side } else { HalfPlane { slack: 3.0 * blur, ..side } }
    }

    /// An obstacle's ends, and the δ of its shadows.
    #[inline]
    fn ends(&self, obstacle: Segment) -> ([Vec2; 2], f64) {
        let ends = obstacle.ends().map(|end| self.local(end));
        (ends, blur(self.size.max(ends[0].amax()).max(ends[1].amax())))
    }
}
