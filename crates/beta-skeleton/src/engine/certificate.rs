//! Proofs that one obstacle blocks a whole cell of the parameter square.

use seg_index::{Node, Polygon, Scene, Tree};
use seg_predicates::number::{Approx, Dyadic, Ring, Sign, Vector};
use seg_predicates::{
    Anchored, Form, Neighbourhood, Point, Rule, Segment, SegmentPoint, segments_meet,
};
use smallvec::SmallVec;

use super::depth::Powers;
use super::plane::{Vec2, along, largest};
use crate::blocking::{Obstacle, centres};
use crate::square::Cell;

/// A cell's generators in floating point, relative to a point nearby.
pub(super) struct Frame {
    pub(super) origin: Point,
    /// The two segments' ends.
    pub(super) segments: [[Vec2; 2]; 2],
    pub(super) cell: Cell,
}

impl Frame {
    pub(super) fn new(cell: Cell) -> Self {
        let origin = cell.parts[0].segment.start();
        Self {
            origin,
            segments: cell.parts.map(|part| part.segment.ends().map(|end| end - origin)),
            cell,
        }
    }

    #[inline]
    pub(super) fn ends(&self, segment: Segment) -> [Vec2; 2] {
        segment.ends().map(|end| end - self.origin)
    }

    #[inline]
    pub(super) fn generators(&self, t: [f64; 2]) -> [Vec2; 2] {
        [0, 1].map(|side| along(self.segments[side], t[side]))
    }

    /// Whether the segment is proved to block every pair of generators in the cell.
    pub(super) fn is_blocked_by(&self, rule: Rule, powers: &Powers, blocker: Segment) -> bool {
        let (ends, pieces) = (
            self.ends(blocker),
            [0, 1].map(|side| self.cell.ranges[side].map(|t| along(self.segments[side], t))),
        );
        let size = largest(self.segments.as_flattened()).max(largest(&ends));
        let widest = margin(powers.weight(), size, 2.0 * size, 2.0 * size * powers.weight());
        Bernstein::new(powers, pieces, ends, widest).is_some_and(|proof| {
            let margin =
                margin(powers.weight(), size, proof.reach, 2.0 * proof.reach * powers.weight());
            proof.greatest < -margin
                || (proof.greatest <= margin && holds_with_ties(rule, self.cell, blocker, &proof))
        })
    }
}

/// An attempt to show that one segment blocks a cell.
///
/// Take the segment's deepest point at each corner, and interpolate it bilinearly. A disc's power is
/// then the dot product f·g of two bilinear vectors. It is negative throughout if its nine Bernstein
/// coefficients are, and those are sums of the products fᵢ·gⱼ of the corners' vectors.
pub(super) struct Bernstein {
    /// The greatest coefficient of the discs that the point must be in, in floating point.
    pub(super) greatest: f64,
    /// The largest component of a vector from the point to a generator.
    reach: f64,
    /// The point's parameter at each of the `CORNERS`.
    points: [f64; 4],
}

/// The ends of the two pieces that make each corner of a cell, in turn.
const CORNERS: [[usize; 2]; 4] = [[0, 0], [1, 0], [1, 1], [0, 1]];

impl Bernstein {
    /// For the pieces and the blocker with these ends. `None` if at a corner the blocker is further
    /// outside than `slack`.
    #[inline]
    pub(super) fn new(
        powers: &Powers,
        pieces: [[Vec2; 2]; 2],
        blocker: [Vec2; 2],
        slack: f64,
    ) -> Option<Self> {
        let disc = match powers.form {
            Form::Circles => {
                powers.deepest(pieces.map(|piece| along(piece, 0.5)), blocker, None).disc
            }
            _ => 0,
        };
        let (mut points, mut corners) = ([0.0; 4], [[Vec2::zeros(); 2]; 4]);
        for (corner, [i, j]) in CORNERS.into_iter().enumerate() {
            let deepest = powers.deepest([pieces[0][i], pieces[1][j]], blocker, Some(disc));
            (deepest.power <= slack).then_some(())?;
            let point = along(blocker, deepest.at);
            (points[corner], corners[corner]) =
                (deepest.at, [pieces[0][i] - point, pieces[1][j] - point]);
        }
        let greatest_of = |disc| {
            let factors = corners.map(|[a, b]| powers.factors(disc, a, b, b - a));
            let all = coefficients(|i, j| factors[i][0].dot(&factors[j][1]));
            all.into_iter().fold(f64::NEG_INFINITY, |most, own| {
                if own <= most { most } else { own.min(f64::INFINITY) }
            })
        };
        let is_intersection = matches!(powers.form, Form::Lens | Form::Lune);
        let greatest =
            if is_intersection { greatest_of(0).max(greatest_of(1)) } else { greatest_of(disc) };
        Some(Self { greatest, reach: largest(corners.as_flattened()), points })
    }
}

/// Positive multiples of the nine coefficients, given the products fᵢ·gⱼ.
#[inline]
fn coefficients<T: Ring>(product: impl Fn(usize, usize) -> T) -> [T; 9] {
    let (own, mixed) = (|i| product(i, i), |i, j| product(i, j) + product(j, i));
    [
        own(0),
        own(1),
        own(2),
        own(3),
        mixed(0, 1),
        mixed(1, 2),
        mixed(2, 3),
        mixed(3, 0),
        mixed(0, 2) + mixed(1, 3),
    ]
}

/// The same proof in exact arithmetic, for a disc or a lune. In a closed neighbourhood a power of
/// zero blocks too, if the blocker holds no generator. That settles the ties of a lattice.
#[cold]
pub(super) fn holds_with_ties(rule: Rule, cell: Cell, blocker: Segment, proof: &Bernstein) -> bool {
    let segments = cell.parts.map(|part| part.segment);
    let ties_block = !rule.is_open() && !segments.iter().any(|&own| segments_meet(own, blocker));
    if !matches!(rule.form(), Form::Disc | Form::Lune) || !(ties_block || proof.greatest < 0.0) {
        return false;
    }
    let place = |segment: Segment, t: f64| match SegmentPoint::at(segment, t).as_end() {
        Some(end) => Vector::<Dyadic>::from(end),
        None => Anchored::along(segment, &Dyadic::from_f64(t)).seen_from(Point::ORIGIN),
    };
    let pieces = [0, 1].map(|side| cell.ranges[side].map(|t| place(segments[side], t)));
    let corners = [0, 1, 2, 3].map(|corner| {
        let point = place(blocker, proof.points[corner]);
        [0, 1].map(|side| pieces[side][CORNERS[corner][side]].clone() - point.clone())
    });
    let excess = Dyadic::from_f64(rule.beta()) - Dyadic::from(1);
    (0..if rule.form() == Form::Lune { 2 } else { 1 }).all(|disc| {
        let others = corners.each_ref().map(|corner| {
            let (own, other) = (corner[disc].clone(), corner[1 - disc].clone());
            if rule.form() == Form::Lune {
                other.clone() + (other - own).times(&excess)
            } else {
                other
            }
        });
        coefficients(|i, j| corners[i][disc].dot(&others[j]))
            .iter()
            .all(|own| own.sign() == Sign::Negative || (ties_block && own.sign() == Sign::Zero))
    })
}

/// Whether one point of the segment is proved to block every pair of generators from two hulls.
///
/// A power f·g is then a weighted mean of products of f and g at the hulls' corners. Except in a
/// lune it is bilinear in the generators, and f and g come from the same corners.
pub(super) fn blocks_hulls(
    powers: &Powers,
    [first, second]: [[Point; 4]; 2],
    blocker: Segment,
) -> bool {
    let origin = first[0];
    let [first, second] = [first, second].map(|corners| corners.map(|corner| corner - origin));
    let ends = blocker.ends().map(|end| end - origin);
    let deepest =
        powers.deepest([first, second].map(|hull| along([hull[0], hull[2]], 0.5)), ends, None);
    let (point, size) =
        (along(ends, deepest.at), largest(&first).max(largest(&second)).max(largest(&ends)));
    deepest.power < 0.0
        && powers.for_discs_needed(deepest.disc, |disc| {
            let factors: [_; 16] = std::array::from_fn(|index| {
                let (v1, v2) = (first[index / 4], second[index % 4]);
                powers.factors(disc, v1 - point, v2 - point, v2 - v1)
            });
            let [f, g] = [0, 1].map(|which| factors.map(|pair| pair[which]));
            let margin = margin(powers.weight(), size, largest(&f), largest(&g));
            // Every fifth pair of corners has another corner of each hull, and so another f.
            (0..16).all(|index| f[index].dot(&g[index]) < -margin)
                && (powers.form != Form::Lune
                    || f.iter().step_by(5).all(|f| g.iter().all(|g| f.dot(g) < -margin)))
        })
}

/// A bound on the error of a sum of up to four products fᵢ·gⱼ.
///
/// Per component, with u = 2⁻⁵³ and M the largest local coordinate: an end is off by uM, a point
/// along a segment by 8uM, and so f by 18uM. With W the `weight` of the factors in g, g is off by
/// 38uMW from its inputs and by 7u·2MW from its own rounding. Take δ = 64uM, and F and G for the
/// largest components of f and g. Each of the eight products of components is then off by at most
/// (F + δ)δW + Gδ, which leaves 46uMG for the 8uFG ≤ 17uMG of rounding.
pub(super) fn margin(weight: f64, size: f64, f: f64, g: f64) -> f64 {
    let delta = 32.0 * f64::EPSILON * size + f64::MIN_POSITIVE;
    8.0 * delta * ((f + delta) * weight + g) + f64::MIN_POSITIVE
}

/// Whether the polygon is proved to hold the point halfway between any two generators from two
/// hulls, each given by its corners in turn.
///
/// Those points lie on one side of each edge near them, and their mean strictly so. So no edge
/// separates any of them from the mean, which is inside.
pub(super) fn is_inside(scene: &Scene<'_>, polygon: Polygon, hulls: [&[SegmentPoint]; 2]) -> bool {
    let [first, second] = hulls.map(|hull| {
        hull.iter().map(|&corner| corner.into()).collect::<SmallVec<[Anchored<Approx>; 4]>>()
    });
    let bounds = centres(&first, &second);
    let is_clear = |edge: Segment| {
        // A centre's height over the edge is the sum of its two generators'.
        let heights = |hull: &[Anchored<Approx>]| -> SmallVec<[Approx; 4]> {
            hull.iter()
                .map(|corner| edge.direction().cross(&corner.seen_from(edge.start())))
                .collect()
        };
        let exactly = |corner: SegmentPoint| {
            let (t, _) = corner.parameter::<Dyadic>();
            edge.direction().cross(&Anchored::along(corner.segment(), &t).seen_from(edge.start()))
        };
        let (low, high, mut side) = (heights(&first), heights(&second), Sign::Zero);
        let mut exact: [[Option<Dyadic>; 4]; 2] = Default::default();
        let mut pairs = (0..low.len()).flat_map(|i| (0..high.len()).map(move |j| (i, j)));
        pairs.all(|(i, j)| {
            let mut height = |side: usize, corner: usize| {
                exact[side][corner].get_or_insert_with(|| exactly(hulls[side][corner])).clone()
            };
            let sign =
                (low[i] + high[j]).sign().unwrap_or_else(|| (height(0, i) + height(1, j)).sign());
            sign == Sign::Zero || std::mem::replace(&mut side, sign) != -sign
        }) && side != Sign::Zero
    };
    scene.edges_near(polygon, bounds).all(is_clear) && {
        let mean = |hull: &[Anchored<Approx>]| {
            let (own, opposite) = (hull[0], hull[hull.len() / 2]);
            Anchored {
                offset: (own.offset + opposite.seen_from(own.anchor)).times(&Approx::from_f64(0.5)),
                ..own
            }
        };
        // Rules differ in their neighbourhoods, but not in their centres.
        let rule = Rule::gabriel();
        let neighbourhood =
            Neighbourhood::new(rule, rule.approx_root(), [mean(&first), mean(&second)]);
        Obstacle::Inside(polygon).blocks(scene, &neighbourhood, bounds) == Some(true)
    }
}

/// The corners of a hull around a node, in turn: a leaf's ends, each twice, or another node's box.
pub(super) fn hull(tree: &Tree, node: Node) -> [Point; 4] {
    match (node.children(), tree.part(node).segment.ends()) {
        (None, [start, end]) => [start, start, end, end],
        (Some(_), _) => tree.bounds(node).corners(),
    }
}
