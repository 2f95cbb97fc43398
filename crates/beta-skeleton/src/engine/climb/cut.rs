//! Proofs that a segment blocks a part of a patch.
//!
//! Each condition is a dot product f·g < 0, of vectors that are linear in the generators and in a point
//! of the blocker. Give each vertex wᵢ such a point, and Σλᵢwᵢ the same mean of those points. The product
//! is then ΣλᵢλⱼBᵢⱼ, with Bᵢⱼ = (fᵢ·gⱼ + fⱼ·gᵢ)/2. If heights hᵢ have hᵢ + hⱼ ≥ 2Bᵢⱼ, it is at most Σλᵢhᵢ,
//! so the condition holds below height zero. The heights miss the product only by the square of the
//! patch's size. Near the last free point a patch therefore shrinks quadratically, where halving would
//! gain one bit at a time.
//!
//! # Error bound
//!
//! A Bᵢⱼ uses a quarter of the certificates' [`margin`], which is for a sum of four products. Another
//! quarter is at least 128uMG ≥ 64uFG. No height exceeds 6FG, so their rounding, and that of the places
//! where they cross zero, is below 60uFG. After k cuts a free point may be off its [`Patch`] by 6kuM in
//! each generator. That adds 12kuMW to the error of g, which the margin covers for a size of (1 + k/4)M.

use seg_index::{Part, Scene};
use seg_predicates::Form;
use smallvec::SmallVec;

use super::patch::{Heights, MOST_VERTICES, Patch};
use crate::engine::certificate::{Frame, margin};
use crate::engine::depth::Powers;
use crate::engine::plane::{Vec2, along, larger, largest, turned_left};

/// A trim that leaves more vertices than this is not made, so that there is room to split the patch.
const TRIMMED_VERTICES: usize = MOST_VERTICES - 4;

/// Cuts off the corners of a patch at which the blocker's deepest point is proved to block.
pub(super) fn trim(patch: &mut Patch, powers: &Powers, frame: &Frame, blocker: [Vec2; 2]) {
    let discs = match powers.form {
        Form::Disc => [0; 2],
        Form::Circles => {
            [powers.deepest(frame.generators(patch.centre().into()), blocker, None).disc; 2]
        }
        Form::Lens | Form::Lune => [0, 1],
    };
    let mut factors = [[[Vec2::zeros(); 2]; 2]; MOST_VERTICES];
    let (factors, mut is_touched) = (&mut factors[..patch.vertices().len()], false);
    for (own, &t) in factors.iter_mut().zip(patch.vertices()) {
        let [v1, v2] = frame.generators(t.into());
        let deepest = powers.deepest([v1, v2], blocker, Some(discs[0]));
        let point = along(blocker, deepest.at);
        let of_disc = |disc| powers.factors(disc, v1 - point, v2 - point, v2 - v1);
        *own = [of_disc(discs[0]), of_disc(discs[1])];
        is_touched |= deepest.power < 0.0;
    }
    if !is_touched {
        return;
    }
    let margin =
        error(patch, frame, largest(&blocker), [powers.lead, powers.bulge], factors.as_flattened());
    let heights = heights(factors.len(), |i, j| {
        larger(blossom(factors[i][0], factors[j][0]), blossom(factors[i][1], factors[j][1]))
            + margin
    });
    if let Some(rest) =
        patch.above(&heights).filter(|rest| rest.vertices().len() <= TRIMMED_VERTICES)
    {
        *patch = rest;
    }
}

/// A path, as far as it matters for crossing a line: two of its vertices, and a strip that holds it.
pub(super) struct Wall {
    ends: [Vec2; 2],
    /// Across the strip, and the vertices that lie least and furthest that way.
    across: Vec2,
    rims: [Vec2; 2],
    /// The largest coordinate of any vertex.
    size: f64,
}

impl Wall {
    pub(super) fn segment(ends: [Vec2; 2]) -> Self {
        Self {
            ends,
            across: turned_left(ends[1] - ends[0]),
            rims: [ends[0]; 2],
            size: largest(&ends),
        }
    }

    /// As much of the path through a blocker as lies well between the tips of two generators, unless
    /// that is just the blocker.
    pub(super) fn path(
        scene: &Scene<'_>,
        powers: &Powers,
        frame: &Frame,
        t: Vec2,
        blocker: Part,
    ) -> Option<Self> {
        scene.has_complex_sites().then_some(())?;
        let (places, stretch) = (frame.generators(t.into()), stretch(powers)?);
        let (middle, across) = (along(places, 0.5), way_to_tip(powers, places));
        let height = |vertex: &Vec2| across.dot(&(vertex - middle));
        let most = 0.45 * stretch * across.norm_squared();
        let [behind, ahead] = [true, false].map(|backwards| {
            let path = scene.path(blocker, backwards).map(|vertex| vertex - frame.origin);
            path.take_while(|vertex| height(vertex).abs() < most).collect::<SmallVec<[Vec2; 32]>>()
        });
        // The two ways are joined only if both have their end of the blocker.
        (behind.len() * ahead.len() > 1).then_some(())?;
        let extremes = |key: &dyn Fn(&Vec2) -> f64| {
            let (vertices, order) =
                (behind.iter().chain(&ahead), |a: &&Vec2, b: &&Vec2| key(a).total_cmp(&key(b)));
            Some([*vertices.clone().min_by(order)?, *vertices.max_by(order)?])
        };
        let bearing = |vertex: &Vec2| across.perp(&(vertex - middle)) / (vertex - middle).norm();
        Some(Self {
            ends: extremes(&bearing)?,
            across,
            rims: extremes(&height)?,
            size: largest(&behind).max(largest(&ahead)),
        })
    }
}

/// The tips of a lens or a lune are at the midpoint ± half of this times [`way_to_tip`].
fn stretch(powers: &Powers) -> Option<f64> {
    match powers.form {
        Form::Lens => Some(1.0),
        Form::Lune => Some((2.0 * powers.bulge + 1.0).sqrt()),
        Form::Disc | Form::Circles => None,
    }
}

#[inline]
fn way_to_tip(powers: &Powers, [v1, v2]: [Vec2; 2]) -> Vec2 {
    if powers.form == Form::Lens { v2 - v1 } else { turned_left(v2 - v1) }
}

/// What is left of a patch around the part where a wall is proved to cross between the tips of a lens or
/// a lune. No single point stays inside one that is thin and turns, but such a crossing does. `None`
/// unless that part is worth it.
///
/// The wall crosses if its ends are on either side of the tips' line, and the tips on either side of
/// its strip. Picking the rims in floating point is off by less than 48uFM, which the margin has to spare.
pub(super) fn around_wall(
    patch: &Patch,
    powers: &Powers,
    frame: &Frame,
    wall: &Wall,
) -> Option<SmallVec<[Patch; 4]>> {
    let centre = frame.generators(patch.centre().into());
    let stretch = stretch(powers)?.copysign(wall.across.dot(&way_to_tip(powers, centre)));
    let seen = |[v1, v2]: [Vec2; 2], from: Vec2| (v1 - from) + (v2 - from);
    let turn = way_to_tip(powers, centre).perp(&(wall.ends[1] - wall.ends[0])).signum();
    let condition = |index: usize, places: [Vec2; 2]| {
        let way = way_to_tip(powers, places);
        match index {
            0 => [turned_left(way) * turn, -seen(places, wall.ends[0])],
            1 => [turned_left(way) * turn, seen(places, wall.ends[1])],
            2 => [wall.across, seen(places, wall.rims[0]) - way * stretch],
            _ => [-wall.across, seen(places, wall.rims[1]) + way * stretch],
        }
    };
    (0..4).map(|index| condition(index, centre)).all(|[f, g]| f.dot(&g) < 0.0).then_some(())?;

    let (mut pieces, mut rest) = (SmallVec::new(), *patch);
    for index in 0..4 {
        let factors: SmallVec<[[Vec2; 2]; MOST_VERTICES]> =
            rest.vertices().iter().map(|&t| condition(index, frame.generators(t.into()))).collect();
        // Here f is a difference of two generators, so it has twice the error.
        let margin = 2.0 * error(&rest, frame, wall.size, [2.0, stretch.abs()], &factors);
        let heights = heights(factors.len(), |i, j| blossom(factors[i], factors[j]) + margin);
        pieces.extend(Some(rest.above(&heights)?).filter(|piece| !piece.is_empty()));
        rest = Some(rest.above(&heights.map(|height| -height))?).filter(|rest| !rest.is_empty())?;
    }
    (rest.area() > patch.area() / 8.0).then_some(pieces)
}

/// Halves on either side of the line along which a long lune keeps its aim at a blocker, if its aim
/// varies enough in the patch for that to be nearly straight. Whatever lies ahead blocks a band along
/// such a line, and so patches of that shape need far fewer cuts than square ones.
pub(super) fn along_aim(
    patch: &Patch,
    powers: &Powers,
    frame: &Frame,
    blocker: [Vec2; 2],
) -> Option<[Patch; 2]> {
    (powers.form == Form::Lune && powers.bulge > 8.0).then_some(())?;
    let [c1, c2] = frame.generators(patch.centre().into());
    let point = along(blocker, powers.deepest([c1, c2], blocker, None).at);
    let (mut heights, mut spread, mut bend) = ([0.0; MOST_VERTICES], 0.0, 0.0);
    for (height, &t) in heights.iter_mut().zip(patch.vertices()) {
        let [v1, v2] = frame.generators(t.into());
        *height = 2.0 * ((v2 - c2).dot(&(c2 - point)) - (v1 - c1).dot(&(c1 - point)));
        spread = larger(spread, height.abs());
        bend = larger(bend, ((v2 - c2).norm_squared() - (v1 - c1).norm_squared()).abs());
    }
    (spread > 4.0 * bend + (c2 - c1).norm_squared() / 256.0).then_some(())?;
    patch.parted(&heights)
}

/// A bound on the error of a height, given the blocker's largest coordinate. In g, `lead` is the factor
/// of what is seen from the blocker, and `bulge` that of v2 − v1, whose error is only the generators'.
#[inline]
fn error(
    patch: &Patch,
    frame: &Frame,
    blocker: f64,
    [lead, bulge]: [f64; 2],
    factors: &[[Vec2; 2]],
) -> f64 {
    let (mut f, mut g) = (0.0, 0.0);
    for [own_f, own_g] in factors {
        f = larger(f, larger(own_f.x.abs(), own_f.y.abs()));
        g = larger(g, larger(own_g.x.abs(), own_g.y.abs()));
    }
    let own = largest(frame.segments.as_flattened());
    let size = larger(own, blocker);
    margin(lead + bulge * (own / size), size * (1.0 + f64::from(patch.cuts()) / 4.0), f, g) / 2.0
}

#[inline]
fn blossom([f, g]: [Vec2; 2], [other_f, other_g]: [Vec2; 2]) -> f64 {
    (f.dot(&other_g) + other_f.dot(&g)) * 0.5
}

/// Heights for a patch's vertices, given the Bᵢⱼ. The lowest vertex gets its Bᵢᵢ, and the others make
/// up for that in turn, unless the greatest Bᵢⱼ is negative and so serves for all.
#[inline]
fn heights(count: usize, blossom: impl Fn(usize, usize) -> f64) -> Heights {
    let (mut heights, mut order) = ([0.0; MOST_VERTICES], [0; MOST_VERTICES]);
    for vertex in 0..count {
        heights[vertex] = blossom(vertex, vertex);
        let mut rank = vertex;
        while rank > 0 && heights[order[rank - 1]] > heights[vertex] {
            order[rank] = order[rank - 1];
            rank -= 1;
        }
        order[rank] = vertex;
    }
    let mut greatest = heights[order[count - 1]];
    for (rank, &i) in order[..count].iter().enumerate() {
        for &j in &order[..rank] {
            let mixed = blossom(i, j);
            (greatest, heights[i]) =
                (larger(greatest, mixed), larger(heights[i], 2.0 * mixed - heights[j]));
        }
    }
    if greatest < 0.0 { [greatest; MOST_VERTICES] } else { heights }
}
