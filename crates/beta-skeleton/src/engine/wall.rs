//! Proofs that a path blocks by cutting across a neighbourhood.
//!
//! A thin lens or a long lune is hard for one point to stay inside, but it is blocked by any path
//! that crosses the chord between its tips.

use seg_index::{Part, Scene};
use seg_predicates::number::Approx;
use seg_predicates::{Anchored, Form, Point, Rule};
use smallvec::SmallVec;

use super::depth::Powers;
use super::plane::{Vec2, largest};
use super::shadow::{Shadow, Source, Target};

/// Below this β a lune is round enough for point blockers.
const LONG_LUNE: f64 = 16.0;

/// Whether the obstacle, or for a lens its path, is proved to cross between the source and the
/// targets, whose corners are roughly `places`.
pub(super) fn crosses_between(
    scene: &Scene<'_>,
    powers: &Powers,
    source: &Source,
    obstacle: Part,
    targets: &[Target],
    places: &[Vec2],
) -> bool {
    let covers = |shadow: Shadow| targets.iter().all(|target| shadow.covers(target));
    source.behind_wall(obstacle.segment).is_some_and(covers)
        || powers.form == Form::Lens && {
            let ways = places.iter().map(|place| place - source.centre());
            let ahead: Vec2 = ways.clone().sum();
            let nearest = ways.map(|way| way.dot(&ahead)).fold(f64::INFINITY, f64::min);
            source
                .behind_path(scene, obstacle, ahead * (nearest / ahead.norm_squared()))
                .is_some_and(covers)
        }
}

pub(super) fn is_long_lune(rule: Rule) -> bool {
    rule.form() == Form::Lune && rule.beta() >= LONG_LUNE
}

/// Whether the obstacle's path is proved to cross every lune with a generator from each hull.
///
/// A path from a point nearer to v1 to one nearer to v2 meets their bisector. If it stays within
/// √(2β − 1)·d/2 of both generators, it does so between the tips.
pub(super) fn crosses_lune(
    scene: &Scene<'_>,
    rule: Rule,
    hulls: [&[Anchored<Approx>]; 2],
    obstacle: Part,
) -> bool {
    // A corner is off by `blur` in each coordinate. A length between two places of size M, or the extent
    // of such a vector along a unit one, is then off by less than 4·`blur` + 32uM.
    let origin = hulls[0][0].anchor;
    let mut blur = f64::MIN_POSITIVE.sqrt();
    let hulls = hulls.map(|hull| {
        let corners = hull.iter().map(|corner| corner.seen_from(origin));
        let rounded =
            corners.inspect(|corner| blur = blur.max(corner.x.error()).max(corner.y.error()));
        rounded.map(|corner| corner.value()).collect::<SmallVec<[Vec2; 4]>>()
    });
    let size = largest(&hulls[0]).max(largest(&hulls[1]));
    let error = |size: f64| 4.0 * blur + 16.0 * f64::EPSILON * size;
    let spans = hulls[0].iter().flat_map(|a| hulls[1].iter().map(move |b| b - a));
    let height =
        (least_length(spans) - error(size)) * rule.approx_root().lower() * (0.5 - f64::EPSILON);
    let mut is_nearer = [false; 2];
    let mut visit = |vertex: Point| {
        let vertex = vertex - origin;
        let error = error(size.max(vertex.amax()));
        let ways = |side: usize| hulls[side].iter().map(move |corner| corner - vertex);
        let most =
            |side| ways(side).map(|way| way.norm_squared()).fold(0.0, f64::max).sqrt() + error;
        let most = [most(0), most(1)];
        (most[0].max(most[1]) < height).then_some(())?;
        let side = usize::from(most[1] < most[0]);
        is_nearer[side] = is_nearer[side] || most[side] < least_length(ways(1 - side)) - error;
        Some(is_nearer == [true; 2])
    };
    // Each way begins with an end of the obstacle, and the two ways join only if both count.
    let ways = [true, false].map(|backwards| scene.path(obstacle, backwards));
    obstacle.segment.ends().into_iter().all(|end| visit(end).is_some())
        && ways.into_iter().any(|way| way.map_while(&mut visit).any(|is_across| is_across))
}

/// But for rounding, at most the length of any vector in the hull of some: their extent along their sum.
#[inline]
fn least_length(vectors: impl Iterator<Item = Vec2> + Clone) -> f64 {
    // The square of a shorter sum could underflow, and zero is a bound on any length.
    let Some(unit) = vectors.clone().sum::<Vec2>().try_normalize(f64::MIN_POSITIVE.sqrt() * 1e10)
    else {
        return 0.0;
    };
    vectors.map(|vector| vector.dot(&unit)).fold(f64::MAX, f64::min)
}
