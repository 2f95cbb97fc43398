//! Each error bound against exact arithmetic, on the nearest ties that its filter will answer. Every
//! answer must be right, and with the bound set to zero some must be wrong.

use fastrand::Rng;
use fearless_simd::{Level, Simd};
use seg_index::chains::ChainIndex;
use seg_predicates::number::{Dyadic, Ring};
use seg_predicates::{
    Distance, Point, Rule, Segment, SegmentPoint, Shape, Sign, Site, orientation,
};

use super::common::{at, rule};
use crate::IndexedSites;
use crate::closest::ClosestPair;
use crate::engine::certify::{Blocker, Corridor, cut};
use crate::engine::domain::{Domain, Patch};
use crate::engine::obstacles::{LocalList, Obstacles};
use crate::engine::prune::Horizon;
use crate::engine::shadow::{HalfPlane, Source};
use crate::generators::{Frame, Generators};
use crate::kernel::bounds::{self, Bound, ZEROED};
use crate::kernel::{Discs, Outline, Vec2, dispatch, largest, local};
use crate::monitor::Monitor;

/// `is_right` draws a near tie, and says whether exact arithmetic agrees with the filter on it.
fn check(bound: Bound, seeds: u64, is_right: impl Fn(&mut Rng) -> bool + Sync) {
    // The index is built with rayon, and this keeps all the work on the thread that has the switch.
    let thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let first_mistake = |zeroed| {
        thread.install(|| {
            ZEROED.set(zeroed);
            (0..seeds).find(|&seed| !is_right(&mut Rng::with_seed(seed)))
        })
    };
    assert_eq!(first_mistake(None), None, "the {bound:?} bound is too small for this seed");
    assert!(first_mistake(Some(bound)).is_some(), "no seed needs the {bound:?} bound");
}

/// Two numbers with none between, where a claim about 0 stops holding on the way to 1.
fn last_and_next(claim: impl Fn(f64) -> bool) -> Option<[f64; 2]> {
    if !claim(0.0) || claim(1.0) {
        return None;
    }
    let mut range = [0f64, 1.0];
    while range[0].next_up() < range[1] {
        let middle = range[0].midpoint(range[1]);
        range[usize::from(!claim(middle))] = middle;
    }
    Some(range)
}

/// A point of a square that is too large for the index to scale it up.
fn point(rng: &mut Rng) -> Point {
    at(3000.0 * (rng.f64() - 0.5), 3000.0 * (rng.f64() - 0.5))
}

fn between(from: Point, to: Point, t: f64) -> Point {
    (local(to, from) * t).place(from)
}

fn any_rule(rng: &mut Rng) -> Rule {
    let beta = rng.choice([1e-6, 0.1, 0.7, 1.0, 1.0, 1.3, 2.0, 30.0, 1e6]).unwrap();
    rule(beta, if rng.bool() { Shape::Lune } else { Shape::Circle }).open()
}

/// Two generators, and an obstacle that moves from their midpoint to far away.
struct Passage {
    rule: Rule,
    segments: [Segment; 2],
    t: [f64; 2],
    ends: [Point; 2],
    reach: Vec2,
}

impl Passage {
    fn new(rng: &mut Rng) -> Self {
        let (rule, t) = (any_rule(rng), [rng.f64(), rng.f64()]);
        let segments = [(); 2].map(|()| Segment::new(point(rng), point(rng)));
        let [a, b] =
            [0, 1].map(|side| between(segments[side].start(), segments[side].end(), t[side]));
        let far = (Vec2::from(point(rng)) * (64.0 * rule.beta().max(1.0))).place(a);
        let reach = Vec2::from(point(rng)) * rng.choice([0.0, 1.0, 1e4]).unwrap();
        Self { rule, segments, t, ends: [between(a, b, 0.5), far], reach }
    }

    fn obstacle(&self, time: f64) -> Segment {
        let middle = between(self.ends[0], self.ends[1], time);
        Segment::new((-self.reach).place(middle), self.reach.place(middle))
    }

    fn is_blocked(&self, time: f64) -> bool {
        let generators = [0, 1].map(|side| SegmentPoint::at(self.segments[side], self.t[side]));
        self.rule.blocks(generators, self.obstacle(time))
    }

    fn ask(&self, time: f64, question: impl Fn(&Obstacles<'_>, Generators) -> bool) -> bool {
        let sites = [self.segments[0], self.segments[1], self.obstacle(time)].map(Site::from);
        let scene = IndexedSites::new(&sites).unwrap();
        let parts = [0, 1].map(|site| scene.index.part(site, 0).unwrap());
        let obstacles = Obstacles::new(&scene, [0, 1], self.rule, LocalList::none());
        question(&obstacles, Generators::at(parts, self.t))
    }
}

#[test]
fn generator() {
    check(Bound::Generator, 2000, |rng| {
        // A segment of any length, and a point far off that has its foot on it.
        let (start, way) = (point(rng), Vec2::from(point(rng)) * 0.5f64.powi(rng.i32(0..40)));
        let segment = Segment::new(start, way.place(start));
        let way = local(segment.end(), start);
        let far = (way * rng.f64() + way.left() * (2000.0 / way.length())).place(start);
        let sites = [Site::from(far), segment.into()];
        let index = ChainIndex::new(&sites).unwrap();
        let parts = [0, 1].map(|site| index.part(site, 0).unwrap());
        let generators = Generators::at(parts, [0.0; 2]).with_foot(1);
        let slide = generators.t[1] - generators.point(1).rounded_parameter().0;
        slide.abs() * way.size() <= bounds::generator(Frame::new(&parts).size)
    });
}

#[test]
fn distance() {
    check(Bound::Distance, 500, |rng| {
        let (wall, gap) = (Segment::new(point(rng), point(rng)), Vec2::from(point(rng)) * 0.01);
        let beside = |_| gap.place(between(wall.start(), wall.end(), 0.1 + 0.8 * rng.f64()));
        let vertices: Vec<Point> = (0..30).map(beside).collect();
        let sites = [wall.into(), Site::polyline(vertices.iter().copied())];
        let (scene, monitor) = (IndexedSites::new(&sites).unwrap(), Monitor::new(None, usize::MAX));
        let closest =
            ClosestPair::new(&scene, scene.roots([0, 1]).unwrap(), f64::INFINITY, &monitor);
        let least = vertices.iter().map(|&vertex| Distance::new(vertex, wall)).min().unwrap();
        closest.is_some_and(|closest| closest.distance() == least.to_f64())
    });
}

#[test]
fn power() {
    check(Bound::Power, 1500, |rng| {
        let passage = Passage::new(rng);
        let is_blocked = |time| {
            passage.ask(time, |obstacles, generators| !obstacles.probe(&generators).is_free())
        };
        last_and_next(is_blocked)
            .is_none_or(|[last, next]| passage.is_blocked(last) && !passage.is_blocked(next))
    });
}

/// The query for the strip has no power, but two products.
#[test]
fn product_for_the_strip() {
    check(Bound::Product, 1500, |rng| {
        let rule = Rule::extended(f64::INFINITY, Shape::Lune, true).unwrap();
        let passage = Passage { rule, ..Passage::new(rng) };
        let is_blocked = |time| {
            passage.ask(time, |obstacles, generators| !obstacles.probe(&generators).is_free())
        };
        last_and_next(is_blocked)
            .is_none_or(|[last, next]| passage.is_blocked(last) && !passage.is_blocked(next))
    });
}

#[test]
fn product() {
    check(Bound::Product, 1500, |rng| {
        let (passage, extent) = (Passage::new(rng), rng.choice([0.0, 1e-15, 1e-9]).unwrap());
        let is_cut_away = |time| {
            passage.ask(time, |obstacles, Generators { parts, t, .. }| {
                let patch = Patch::of_ranges(t.map(|t| [t, t + extent]));
                let mut domain = Domain { patch, ..Domain::new(parts) };
                let blocker = Blocker::chord(passage.obstacle(time), 0.5);
                cut(&mut domain, obstacles, &Frame::new(&parts), &blocker);
                domain.patch.is_empty()
            })
        };
        last_and_next(is_cut_away).is_none_or(|[last, _]| passage.is_blocked(last))
    });
}

#[test]
fn cross() {
    check(Bound::Cross, 1500, |rng| {
        let ([a, b, c], origin) = ([(); 3].map(|()| point(rng)), point(rng));
        let [b, c] = if orientation(a, b, c) == Sign::Positive { [b, c] } else { [c, b] };
        let sites = [Site::polygon([[a, b, c]])];
        let (index, on_side) = (ChainIndex::new(&sites).unwrap(), between(a, b, rng.f64()));
        let place = |time| between((local(b, a).left() * -1e-9).place(on_side), c, time);
        let is_outside = |time: f64| {
            let (ring, place) = (index.path(index.chain(0)), local(place(0.5 * time), origin));
            dispatch!(Level::new(), simd => !Outline::new(simd, ring, origin).may_surround(place))
        };
        last_and_next(is_outside)
            .is_none_or(|[last, _]| orientation(a, b, place(0.5 * last)) == Sign::Negative)
    });
}

#[test]
fn drift() {
    check(Bound::Drift, 20_000, |rng| {
        let (start, heights) = (rng.f64(), [-rng.f64() / 3.0, rng.f64() / 3.0]);
        let end = start + (1.0 - start) * rng.f64().powi(3);
        let mut patch = Patch::of_ranges([[start, end], [0.0; 2]]);
        patch.clip(&std::array::from_fn(|vertex| heights[vertex % 2]));
        // The new vertex and the exact crossing, both times the rise.
        let [start, end, low, high, vertex, drift] =
            [start, end, heights[0], heights[1], patch.bounds()[0][0], patch.drift()]
                .map(Dyadic::from_f64);
        let rise = high.clone() - low.clone();
        let error = vertex.times(&rise) - (start * high - end * low);
        ((drift * rise).squared() - error.squared()).sign() != Sign::Negative
    });
}

/// The source of shadows that a segment is.
fn source<S: Simd>(simd: S, rule: Rule, ends: [Vec2; 2]) -> Source<S> {
    let corners = ends[0].spread(simd).padded(1, ends[1]);
    Source::new(&Discs::new(rule), corners, (ends[0] + ends[1]) * 0.5, largest(&ends))
}

#[test]
fn shadow() {
    check(Bound::Shadow, 3000, |rng| {
        let (rule, [origin, a, b, p, q, aside]) = (any_rule(rng), [(); 6].map(|()| point(rng)));
        let from = Segment::new(a, between(a, b, rule.beta().min(0.2)));
        let obstacle = Segment::new(p, if rng.bool() { p } else { q });
        let target = |time| between(between(a, between(p, obstacle.end(), 0.5), 3.0), aside, time);
        let is_hidden = |time| {
            let [from, obstacle] =
                [from, obstacle].map(|own| own.ends().map(|end| local(end, origin)));
            let target = local(target(time), origin);
            dispatch!(Level::new(), simd => {
                let shadow = source(simd, rule, from).behind_segment(obstacle);
                shadow.is_some_and(|own| fearless_simd::SimdMask::all_true(own.holds(target.spread(simd), target.size())))
            })
        };
        let is_blocked =
            |time, t| rule.blocks([SegmentPoint::at(from, t), target(time).into()], obstacle);
        last_and_next(is_hidden)
            .is_none_or(|[last, _]| [0.0, 0.3, 1.0].into_iter().all(|t| is_blocked(last, t)))
    });
}

/// Four points around the origin leave a square unhidden, whose corners lie on rays of the horizon.
#[test]
fn horizon() {
    check(Bound::Horizon, 1500, |rng| {
        let (sin, cos) = (f64::from(rng.u8(..16)) * std::f64::consts::FRAC_PI_8).sin_cos();
        let first = Vec2::new(cos, sin) * (0.1 + 0.5 * rng.f64());
        let mut horizon = Horizon::new(2);
        let shadows = [first, first.left(), -first, -first.left()].map(|point| {
            dispatch!(Level::new(), simd => {
                let shadow = source(simd, Rule::gabriel(), [Vec2::ZERO; 2]).behind_point([point; 2], 0.0).unwrap();
                horizon.narrow(simd, &shadow);
                shadow
            })
        });
        let [_, square] = last_and_next(|square| !horizon.hides_beyond(square)).unwrap();
        let exact =
            |own: &HalfPlane| [own.normal.x, own.normal.y, own.offset].map(Dyadic::from_f64);
        // Where the borders of two shadows cross, neither hides.
        let is_within_horizon = |first: &HalfPlane, second: &HalfPlane| {
            let ([a, b, c], [d, e, f]) = (exact(first), exact(second));
            let [x, y, w] = [c.times(&e) - b.times(&f), a.times(&f) - c.times(&d), a * e - b * d];
            (Dyadic::from_f64(square) * w.squared() - x.squared() - y.squared()).sign()
                == Sign::Positive
        };
        let [first, second] = [shadows[0].planes(), shadows[1].planes()];
        first.iter().all(|first| second.iter().all(|second| is_within_horizon(first, second)))
    });
}

/// Two segments, and a wall whose end moves back across the outermost line between them.
#[test]
fn corridor() {
    check(Bound::Corridor, 1500, |rng| {
        let [a, b, foot] = [(); 3].map(|()| point(rng));
        let middle = between(a, b, 0.2 + 0.6 * rng.f64());
        let wall = |time| Segment::new(foot, between(between(foot, middle, 1.01), foot, time));
        let is_closed = |time| {
            let sites = [Site::from(wall(time))];
            Corridor::new(
                &IndexedSites::new(&sites).unwrap(),
                [&[a, between(a, foot, 0.1)], &[b, between(b, foot, 0.1)]],
            )
            .is_some_and(|own| own.is_closed())
        };
        last_and_next(is_closed)
            .is_none_or(|[last, _]| Rule::visibility().blocks([a.into(), b.into()], wall(last)))
    });
}
