//! Proofs that one obstacle blocks a whole cell of the parameter square.

use seg_predicates::number::{Approx, Sign, Vector};
use seg_predicates::{Anchored, Form, Neighbourhood, Point, Rule, Segment};

use super::depth::{Powers, Vec2, along};
use crate::blocking::{Obstacle, centres};
use crate::square::Cell;
use seg_index::{Node, Tree};
use seg_index::{Polygon, Scene};

/// A cell's generators in floating point, relative to a point nearby.
pub(super) struct Frame {
    origin: Point,
    /// The two segments' ends.
    segments: [[Vec2; 2]; 2],
    cell: Cell,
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

    pub(super) fn ends(&self, segment: Segment) -> [Vec2; 2] {
        segment.ends().map(|end| end - self.origin)
    }

    pub(super) fn generators(&self, t: [f64; 2]) -> [Vec2; 2] {
        [0, 1].map(|side| along(self.segments[side], t[side]))
    }

    /// Whether the segment is proved to block every pair of generators in the cell.
    ///
    /// Take its deepest point at each corner, and interpolate bilinearly. A disc's power is then the
    /// dot product f·g of two bilinear vectors. It is negative throughout if its nine Bernstein
    /// coefficients are, and those are sums of the products fᵢ·gⱼ of the corners' vectors.
    pub(super) fn is_blocked_by(&self, powers: &Powers, blocker: Segment) -> bool {
        let ends = self.ends(blocker);
        let middle = powers.deepest(self.generators(self.cell.middle()), ends, None);
        if middle.power >= 0.0 {
            return false;
        }
        let [[low1, high1], [low2, high2]] = self.cell.ranges;
        let mut corners = [[Vec2::zeros(); 3]; 4];
        for (corner, t) in
            corners.iter_mut().zip([[low1, low2], [high1, low2], [high1, high2], [low1, high2]])
        {
            let [v1, v2] = self.generators(t);
            let deepest = powers.deepest([v1, v2], ends, Some(middle.disc));
            if deepest.power >= 0.0 {
                return false;
            }
            let point = along(ends, deepest.at);
            *corner = [v1 - point, v2 - point, v2 - v1];
        }
        let size = largest(self.segments.as_flattened()).max(largest(&ends));
        powers.for_discs_needed(middle.disc, |disc| {
            let factors = corners.map(|[a, b, u]| powers.factors(disc, a, b, u));
            let [f, g] = [0, 1].map(|which| factors.map(|pair| pair[which]));
            let margin = margin(powers, size, &f, &g);
            let mixed = |i: usize, j: usize| f[i].dot(&g[j]) + f[j].dot(&g[i]);
            mixed(0, 2) + mixed(1, 3) < -margin
                && (0..4).all(|i| f[i].dot(&g[i]) < -margin && mixed(i, (i + 1) % 4) < -margin)
        })
    }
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
            let margin = margin(powers, size, &f, &g);
            // Every fifth pair of corners has another corner of each hull, and so another f.
            (0..16).all(|index| f[index].dot(&g[index]) < -margin)
                && (powers.form != Form::Lune
                    || f.iter().step_by(5).all(|f| g.iter().all(|g| f.dot(g) < -margin)))
        })
}

/// A bound on the error of a sum of up to four products fᵢ·gⱼ.
///
/// Per component, with u = 2⁻⁵³ and M the largest local coordinate: an end is off by uM, a point
/// along a segment by 8uM, and so f by 18uM. With W the sum of the two factors in g, g is off by
/// 18uMW from its inputs and by 7u·2MW from its own rounding. Take δ = 64uM, and F and G for the
/// largest components of f and g. Each of the eight products of components is then off by at most
/// (F + δ)δW + Gδ, which leaves 46uMG for the 8uFG ≤ 17uMG of rounding.
fn margin(powers: &Powers, size: f64, f: &[Vec2], g: &[Vec2]) -> f64 {
    let delta = 32.0 * f64::EPSILON * size + f64::MIN_POSITIVE;
    8.0 * delta * ((largest(f) + delta) * (powers.lead + powers.bulge) + largest(g))
        + f64::MIN_POSITIVE
}

fn largest(vectors: &[Vec2]) -> f64 {
    vectors
        .iter()
        .flatten()
        .fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}

/// Whether the polygon is proved to hold the point halfway between any two generators from the
/// hulls of `first` and `second`: no edge meets the hull of those points, and one of them is inside.
pub(super) fn is_inside(
    scene: &Scene<'_>,
    polygon: Polygon,
    first: &[Anchored<Approx>],
    second: &[Anchored<Approx>],
) -> bool {
    let bounds = centres(first, second);
    let is_clear = |edge: Segment| {
        let side = |a: &Anchored<Approx>, b: &Anchored<Approx>| {
            let direction: Vector<Approx> = edge.direction();
            direction.cross(&(a.seen_from(edge.start()) + b.seen_from(edge.start()))).sign()
        };
        let all_on = |sign| first.iter().all(|a| second.iter().all(|b| side(a, b) == Some(sign)));
        all_on(Sign::Negative) || all_on(Sign::Positive)
    };
    scene.edges_near(polygon, bounds).all(is_clear) && {
        // Rules differ in their neighbourhoods, but not in their centres.
        let rule = Rule::gabriel();
        let neighbourhood = Neighbourhood::new(rule, rule.approx_root(), [first[0], second[0]]);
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
