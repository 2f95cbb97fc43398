//! The error bounds of shadows and of the other pruning against exact arithmetic.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use seg_index::Tree;
use seg_index::chains::ChainIndex;
use seg_predicates::error_bound::assert_needed;
use seg_predicates::number::Vector;
use seg_predicates::{Distance, Point, Rect, Rule, Segment, SegmentPoint, Site};

use super::shadow_list::ShadowList;
use super::within_distance::WithinDistance;
use super::{UnseenBoxes, reach};
use crate::Edge;
use crate::engine::shadow::Shadow;
use crate::engine::tests::common::at;
use crate::engine::tests::near_ties::{
    Draw, between, exact, exact_vector, is_negative, last_and_next, source_of_segment,
};
use crate::generators::Generators;
use crate::kernel::{Boxes, dispatch, local};

/// A short source, an obstacle that is a point or a segment, and a target that starts behind the obstacle at the time
/// 0 and moves aside.
struct Eclipse {
    rule: Rule,
    source: Segment,
    obstacle: Segment,
    /// The way that the target goes.
    track: Segment,
}

impl Eclipse {
    fn new(draw: &mut Draw) -> Self {
        let rule = draw.rule();
        let [a, b, p, q, aside] = draw.points();
        let source = Segment::new(a, between(a, b, rule.beta().min(0.2)));
        let obstacle = Segment::new(p, draw.choice([p, q]));
        let behind = between(a, between(p, obstacle.end(), 0.5), 3.0);
        Self { rule, source, obstacle, track: Segment::new(behind, aside) }
    }

    fn target(&self, time: f64) -> Point {
        between(self.track.start(), self.track.end(), time)
    }

    fn shadow(&self, origin: Point) -> Option<Shadow> {
        let [source, obstacle] = [self.source, self.obstacle]
            .map(|segment| segment.ends().map(|end| local(end, origin)));
        dispatch!(Level::new(), simd => source_of_segment(simd, self.rule, source).behind_segment(obstacle))
    }
}

fn holds(shadow: &Shadow, point: Point, origin: Point) -> bool {
    let place = local(point, origin);
    dispatch!(Level::new(), simd => shadow.holds(place.spread(simd), place.size()).all_true())
}

fn holds_exactly(shadow: &Shadow, point: Point, origin: Point) -> bool {
    shadow.planes().iter().all(|plane| {
        let height = exact_vector(plane.normal).dot(&Vector::between(origin, point));
        is_negative(height - exact(plane.offset))
    })
}

#[test]
fn what_a_shadow_holds_is_blocked_from_all_of_the_source() {
    assert_needed("shadow: its sides", 5000, |seed| {
        let mut draw = Draw::new(seed);
        let eclipse = Eclipse::new(&mut draw);
        // If the target is the origin, the margin for its coordinates is nothing, and cannot cover for the shadow's.
        let fixed_origin = if draw.rng.bool() { Some(draw.point()) } else { None };
        let is_hidden = |time| {
            let target = eclipse.target(time);
            let origin = fixed_origin.unwrap_or(target);
            eclipse.shadow(origin).is_some_and(|shadow| holds(&shadow, target, origin))
        };
        let Some([last, _]) = last_and_next(is_hidden) else { return true };
        [0.0, 0.3, 1.0].into_iter().all(|t| {
            let generators = [SegmentPoint::at(eclipse.source, t), eclipse.target(last).into()];
            eclipse.rule.blocks(generators, eclipse.obstacle)
        })
    });
}

#[test]
fn a_point_that_is_held_is_in_every_half_plane() {
    assert_needed("shadow: points that it holds", 1000, |seed| {
        let mut draw = Draw::new(seed);
        let (eclipse, origin) = (Eclipse::new(&mut draw), draw.point());
        let Some(shadow) = eclipse.shadow(origin) else { return true };
        last_and_next(|time| holds(&shadow, eclipse.target(time), origin))
            .is_none_or(|[last, _]| holds_exactly(&shadow, eclipse.target(last), origin))
    });
}

#[test]
fn a_child_that_is_hidden_is_in_every_half_plane() {
    assert_needed("shadow: children that it hides", 1000, |seed| {
        let mut draw = Draw::new(seed);
        let (eclipse, origin) = (Eclipse::new(&mut draw), draw.point());
        let Some(shadow) = eclipse.shadow(origin) else { return true };
        let mut shadows = ShadowList::default();
        for _ in 0..draw.choice([1, 9]) {
            shadows.push(&shadow);
        }
        // The parent only says whether its children are segments or boxes.
        let vertex_count = draw.choice([2, 3]);
        let sites = [(); 2].map(|()| Site::polyline((0..vertex_count).map(|_| draw.point())));
        let index = ChainIndex::new(&sites).unwrap();
        let parent = index.branch(index.root().unwrap().position());
        let is_hidden = |time| {
            let place = local(eclipse.target(time), origin);
            dispatch!(Level::new(), simd => shadows.unhidden(&Boxes([place.spread(simd); 2]), parent, 1, 0) == 0)
        };
        last_and_next(is_hidden)
            .is_none_or(|[last, _]| holds_exactly(&shadow, eclipse.target(last), origin))
    });
}

/// The distance is the least `f64` that two points are within.
#[test]
fn a_site_at_the_very_distance_is_listed() {
    assert_needed("boxes within a distance", 1000, |seed| {
        let points = Draw::new(seed).points::<2>();
        let sites = points.map(Site::from);
        let index = ChainIndex::new(&sites).unwrap();
        let exactly = Distance::new(index.lift(points[0]), index.lift(points[1]).into());
        let rounded = exactly.to_f64();
        let distance = if exactly.is_at_most(rounded) { rounded } else { rounded.next_up() };
        let source = index.site_root(0).unwrap();
        let search = WithinDistance { index: &index, site: 0, source, distance };
        let mut found = Vec::new();
        dispatch!(Level::new(), simd => search.list(simd, usize::MAX, &mut found));
        !found.is_empty()
    });
}

/// An unseen box is one point, just inside the neighbourhood of a witness whose generators have been rounded.
#[test]
fn a_box_that_meets_the_exact_witness_is_found() {
    assert_needed("unseen: rounded witness", 1000, |seed| {
        let mut draw = Draw::new(seed);
        let rule = draw.rule();
        let segments = [draw.segment(), draw.segment()];
        let t = [draw.rng.f64(), draw.rng.f64()];
        let points = [0, 1].map(|side| SegmentPoint::at(segments[side], t[side]));
        let sites = segments.map(Site::from);
        let index = ChainIndex::new(&sites).unwrap();
        let parts = [0, 1].map(|site| index.part(site, 0).unwrap());
        let witness = Generators::at(parts, t).witness(&index);

        let [first, second] = witness.points();
        let middle = between(first, second, 0.5);
        let far = (draw.way() * (64.0 * rule.beta().max(1.0))).place(middle);
        let blocks = |time| rule.blocks(points, between(middle, far, time).into());
        let Some([last, _]) = last_and_next(blocks) else { return true };
        let unseen = UnseenBoxes::new(&index, [between(middle, far, last).into()].into_iter());
        !unseen.meeting(rule, &Edge::new([0, 1], 1.0, false, witness)).is_empty()
    });
}

/// Four points lie one unit in the last place above and below a tiny box, so that the reach is a few such units. The
/// witness runs from the box's centre straight up, as far as the points allow.
#[test]
fn the_reach_of_a_box_is_not_rounded_inwards() {
    assert_needed("reach of a box", 200, |seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let y = 1.5 * 2f64.powi(rng.i32(-60..120));
        let unit = y.next_up() - y;
        let radius = unit * (0.05 + 0.05 * rng.f64());
        let x = unit * (1.0 + 0.6 * rng.f64());
        let points = [at(x, y + unit), at(-x, y + unit), at(-x, y - unit), at(x, y - unit)];
        let trees = [(); 2].map(|()| Tree::of_segments(points.map(Into::into)));
        let bounds = Rect::new(at(-radius, y), at(radius, y));
        let top = reach(Rule::gabriel(), bounds, &trees).max().y();

        let upwards = Segment::new(at(0.0, y), at(0.0, y + 4.0 * unit));
        let is_free = |t| {
            let generators = [upwards.start().into(), SegmentPoint::at(upwards, t)];
            points.iter().all(|&point| !Rule::gabriel().blocks(generators, point.into()))
        };
        let [last, _] = last_and_next(is_free).unwrap();
        last * 4.0 * unit <= top - y
    });
}
