//! Proofs that a path blocks by cutting across a neighbourhood.
//!
//! A thin lens or a long lune is hard for one point to stay inside, but it is blocked by any path
//! that crosses the chord between its tips.

use seg_predicates::number::{Approx, Ring, Sign, Vector};
use seg_predicates::{Anchored, Form, Point, Rule};

use super::depth::{Powers, Vec2};
use super::shadow::{Shadow, Source, Target};
use seg_index::Part;
use seg_index::Scene;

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
    let spans =
        hulls[0].iter().flat_map(|a| hulls[1].iter().map(|b| b.seen_from(a.anchor) - a.offset));
    let height = Approx::from_f64(least_square(spans))
        * rule.approx_root().squared()
        * Approx::from_f64(0.25);
    let mut is_nearer = [false; 2];
    let mut visit = |vertex: Point| {
        let ways = hulls.map(|hull| hull.iter().map(move |corner| corner.seen_from(vertex)));
        let most =
            ways.clone().map(|ways| ways.map(|way| way.norm_squared().upper()).fold(0.0, f64::max));
        if most[0].max(most[1]) >= height.lower() {
            return None;
        }
        let least = ways.map(least_square);
        is_nearer = [0, 1].map(|side| is_nearer[side] || most[side] < least[1 - side]);
        Some(is_nearer == [true; 2])
    };
    // Each way begins with an end of the obstacle, and the two ways join only if both count.
    let ways = [true, false].map(|backwards| scene.path(obstacle, backwards));
    obstacle.segment.ends().into_iter().all(|end| visit(end).is_some())
        && ways.into_iter().any(|way| way.map_while(&mut visit).any(|is_across| is_across))
}

/// At most the squared length of any vector in the hull of some, by their extent along their sum.
fn least_square(vectors: impl Iterator<Item = Vector<Approx>> + Clone) -> f64 {
    let sum: Vec2 = vectors.clone().map(|vector| vector.value()).sum();
    let along = Vector { x: Approx::from_f64(sum.x), y: Approx::from_f64(sum.y) };
    let extent =
        Approx::from_f64(vectors.map(|vector| vector.dot(&along).lower()).fold(f64::MAX, f64::min));
    if extent.sign() == Some(Sign::Positive) {
        (extent.squared() / along.norm_squared()).lower().max(0.0)
    } else {
        0.0
    }
}
