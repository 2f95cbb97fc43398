//! The faces of borders that meet only at their ends.

use std::cmp::Ordering;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use seg_index::{Part, Tree};
use seg_predicates::{MAX_COORDINATE, Point, Rect, Segment, Sign, Site, orientation};
use smallvec::SmallVec;

use super::{Border, OUTSIDE, Polygon, UNKNOWN};
use crate::lists::{by_cycle, cycle, cycles};
use crate::number::by_angle;
use crate::parallel;

/// Half-edge h runs along border h / 2, backwards if h is odd, and has its face on its left.
pub(super) struct Planar {
    borders: Vec<Border>,
    next: Vec<u32>,
    /// A half-edge of each cycle.
    firsts: Vec<u32>,
    cycle_of: Vec<u32>,
    /// For each cycle, the outer cycle of its face, or `OUTSIDE`.
    face_of: Vec<u32>,
}

impl Planar {
    /// For borders that are sorted, each from its lesser end.
    pub(super) fn new(borders: Vec<Border>) -> Self {
        // The borders are in the order of their starts, so only their ends need sorting.
        let mut ends: Vec<(Point, u32)> = (0..)
            .zip(&borders)
            .map(|(position, own)| (own.segment.end(), 2 * position + 1))
            .collect();
        ends.par_sort_unstable_by_key(|own| own.0);
        let starts = (0..).zip(&borders).map(|(position, own)| (own.segment.start(), 2 * position));
        let mut lists = (starts.peekable(), ends.into_iter().peekable());
        let (mut next, mut star) = (vec![0; 2 * borders.len()], Vec::new());
        while let Some(vertex) =
            lists.0.peek().into_iter().chain(lists.1.peek()).map(|own| own.0).min()
        {
            star.clear();
            let is_there = |own: &(Point, u32)| own.0 == vertex;
            while let Some((_, half)) =
                lists.0.next_if(is_there).or_else(|| lists.1.next_if(is_there))
            {
                star.push(half);
            }
            if star.len() > 2 {
                parallel::sort_by(&mut star, &|a, b| {
                    around(segment(&borders, a), segment(&borders, b))
                });
            }
            for (&half, &after) in star.iter().zip(star.iter().cycle().skip(1)) {
                next[after as usize ^ 1] = half;
            }
        }
        Self::linked(borders, next)
    }

    fn linked(borders: Vec<Border>, next: Vec<u32>) -> Self {
        let (firsts, cycle_of, face_of) = Default::default();
        let mut own = Self { borders, next, firsts, cycle_of, face_of };
        own.firsts = cycles(&own.next);
        own.cycle_of = by_cycle(&own.next, own.firsts.iter().copied().zip(0..));
        own.face_of = (0..own.firsts.len() as u32).collect();

        // A hole belongs to the face just left of its least point. Those further left are placed first.
        let mut holes = parallel::flat_map(own.firsts.len(), |index| {
            Some((own.hole_start(own.firsts[index])?, index))
        });
        holes.sort_unstable();
        let tree = (holes.len() > 1).then(|| own.level_with(holes.iter().map(|hole| hole.0.y())));
        for (point, hole) in holes {
            let hit = tree.as_ref().and_then(|tree| first_to_left(tree, point));
            own.face_of[hole] =
                hit.map_or(OUTSIDE, |half| own.face_of[own.cycle_of[half as usize] as usize]);
        }
        own
    }

    /// A tree of the borders that reach some of these heights, which are seldom many.
    fn level_with(&self, heights: impl Iterator<Item = f64>) -> Tree {
        let mut heights = Vec::from_iter(heights);
        heights.sort_unstable_by(f64::total_cmp);
        let part = |index: usize| {
            let segment = self.borders[index].segment;
            let bounds = segment.bounds();
            let height = heights.get(heights.partition_point(|&own| own < bounds.min().y()))?;
            (*height <= bounds.max().y()).then_some(Part {
                segment,
                site: u32::MAX,
                index: index as u32,
            })
        };
        Tree::new(parallel::flat_map(self.borders.len(), part))
    }

    /// Gives each face to the region that a judge names, and drops the borders within a region.
    pub(super) fn dissolved(mut self, judge: impl Fn(Area<'_>) -> u32 + Sync) -> Self {
        let cycles = self.cycles();
        let faces = Vec::from_iter(cycles.chunk_by(|a, b| a.0 == b.0));
        let judged = parallel::map(faces.len(), |own| {
            (faces[own][0].0, judge(Area { planar: &self, cycles: faces[own] }))
        });
        let mut regions = vec![OUTSIDE; self.firsts.len()];
        judged.into_iter().for_each(|(face, region)| regions[face as usize] = region);
        let region = |half: u32| {
            let face = self.face_of[self.cycle_of[half as usize] as usize];
            regions.get(face as usize).copied().unwrap_or(OUTSIDE)
        };
        let sides: Vec<[u32; 2]> = (0..self.borders.len() as u32)
            .map(|border| [2 * border, 2 * border + 1].map(region))
            .collect();
        self.borders.iter_mut().zip(sides).for_each(|(border, sides)| border.sides = sides);
        self.without(|border| border.sides[0] == border.sides[1])
    }

    fn without(mut self, is_dropped: impl Fn(&Border) -> bool) -> Self {
        let (mut positions, mut count) = (Vec::with_capacity(self.borders.len()), 0);
        for border in &self.borders {
            positions.push((!is_dropped(border)).then_some(count));
            count += u32::from(!is_dropped(border));
        }
        if count as usize == self.borders.len() {
            return self;
        }
        // A half-edge goes on with the next one around its end that stays.
        let renumbered = |half: u32| Some(2 * positions[half as usize / 2]? + half % 2);
        let onward = |half: u32| {
            let mut around = std::iter::successors(Some(self.next[half as usize]), |&own| {
                Some(self.next[own as usize ^ 1])
            });
            around.find_map(renumbered)
        };
        let kept = (0..self.next.len() as u32).filter(|&half| renumbered(half).is_some());
        let next = kept.filter_map(onward).collect();
        self.borders.retain(|border| !is_dropped(border));
        Self::linked(self.borders, next)
    }

    /// Each face with its region. No border has one region on both sides.
    pub(super) fn polygons(&self) -> Vec<(u32, Polygon)> {
        let mut cycles = self.cycles();
        cycles.retain(|&(_, first)| self.region(first) != OUTSIDE);
        let polygon = |face: &[(u32, u32)]| {
            let mut rings: Vec<Vec<Point>> =
                face.iter().flat_map(|&(_, first)| self.rings(first)).collect();
            rings.sort_by_key(|ring| {
                (orientation(ring[ring.len() - 2], ring[0], ring[1]) != Sign::Positive, ring[0])
            });
            (self.region(face[0].1), Polygon { rings })
        };
        let faces = Vec::from_iter(cycles.chunk_by(|a, b| a.0 == b.0));
        parallel::map(faces.len(), |own| polygon(faces[own]))
    }

    /// The bounded faces' cycles, each as its face and a half-edge, sorted.
    fn cycles(&self) -> Vec<(u32, u32)> {
        let all = self.face_of.iter().copied().zip(self.firsts.iter().copied());
        let mut cycles: Vec<(u32, u32)> = all.filter(|&(face, _)| face != OUTSIDE).collect();
        cycles.sort_unstable();
        cycles
    }

    fn segment(&self, half: u32) -> Segment {
        segment(&self.borders, half)
    }

    fn region(&self, half: u32) -> u32 {
        self.borders[half as usize / 2].sides[half as usize % 2]
    }

    /// The least point of a cycle that is a hole. Only a hole fails to turn left there.
    fn hole_start(&self, first: u32) -> Option<Point> {
        let corners = cycle(&self.next, first)
            .map(|half| (self.segment(half), self.segment(self.next[half as usize]).end()));
        let least = corners.clone().map(|(into, _)| into.end()).min()?;
        let mut there = corners.filter(|(into, _)| into.end() == least);
        there
            .any(|(into, onward)| orientation(into.start(), least, onward) != Sign::Positive)
            .then_some(least)
    }

    /// A cycle as closed rings that visit no point twice, each from its least point.
    fn rings(&self, first: u32) -> Vec<Vec<Point>> {
        let (mut rings, mut path, mut places) = (Vec::new(), Vec::new(), FxHashMap::default());
        for half in cycle(&self.next, first).chain([first]) {
            let point = self.segment(half).start();
            // Only where more than two borders meet can it come by twice.
            if half != first && self.next[self.next[half as usize ^ 1] as usize ^ 1] == half {
                path.push(point);
                continue;
            }
            if let Some(place) = places.get(&point).copied() {
                let mut ring: Vec<Point> = path.split_off(place);
                if place > 0 {
                    ring.iter().for_each(|own| _ = places.remove(own));
                } else {
                    places.clear();
                }
                let least = (0..ring.len()).min_by_key(|&index| ring[index]).unwrap_or(0);
                ring.rotate_left(least);
                ring.push(ring[0]);
                rings.push(ring);
            }
            places.insert(point, path.len());
            path.push(point);
        }
        rings
    }
}

/// A bounded face, for a judge to look at.
#[derive(Clone, Copy)]
pub(crate) struct Area<'a> {
    planar: &'a Planar,
    cycles: &'a [(u32, u32)],
}

impl Area<'_> {
    /// A number that no other face has.
    pub(crate) fn number(self) -> u32 {
        self.cycles[0].0
    }

    /// The region that the greatest length of its border speaks for.
    pub(crate) fn vote(self) -> Option<u32> {
        self.most_spoken_for(|half| half)
    }

    /// The same for the other side of its border.
    pub(crate) fn neighbour(self) -> Option<u32> {
        self.most_spoken_for(|half| half ^ 1)
    }

    pub(crate) fn shape(self) -> Site {
        let ring = |&(_, first): &(u32, u32)| {
            cycle(&self.planar.next, first).map(|half| self.planar.segment(half).start())
        };
        Site::polygon(self.cycles.iter().map(ring))
    }

    /// About how wide it is, if it is long and thin.
    pub(crate) fn width(self) -> f64 {
        let origin = self.planar.segment(self.cycles[0].1).start();
        let sides = || self.halves().map(|half| self.planar.segment(half));
        let perimeter: f64 = sides().map(Segment::length).sum();
        sides()
            .map(|own| ((own.start() - origin) / perimeter).perp(&(own.end() - own.start())))
            .sum()
    }

    fn halves(self) -> impl Iterator<Item = u32> {
        self.cycles.iter().flat_map(move |&(_, first)| cycle(&self.planar.next, first))
    }

    fn most_spoken_for(self, side: impl Fn(u32) -> u32) -> Option<u32> {
        let mut votes: SmallVec<[(f64, u32); 2]> = SmallVec::new();
        for half in self.halves().map(side).filter(|&half| self.planar.region(half) < UNKNOWN) {
            let (region, [start, end]) =
                (self.planar.region(half), self.planar.segment(half).ends());
            match votes.iter_mut().rfind(|own| own.1 == region) {
                Some(vote) => vote.0 += (end - start).amax(),
                None => votes.push(((end - start).amax(), region)),
            }
        }
        votes.into_iter().reduce(|a, b| if b > a { b } else { a }).map(|own| own.1)
    }
}

fn segment(borders: &[Border], half: u32) -> Segment {
    let segment = borders[half as usize / 2].segment;
    if half.is_multiple_of(2) { segment } else { segment.reversed() }
}

/// The order, counter-clockwise, of two segments from one point.
fn around(a: Segment, b: Segment) -> Ordering {
    let signs = |own: Segment| {
        [own.end().x().total_cmp(&own.start().x()), own.end().y().total_cmp(&own.start().y())]
            .map(Sign::from)
    };
    by_angle([signs(a), signs(b)], || orientation(a.start(), a.end(), b.end()))
}

/// The half-edge that faces a point from the left, just above its height.
fn first_to_left(tree: &Tree, point: Point) -> Option<u32> {
    let nearest = |from: f64| {
        let ray = Rect::new(Point::clamped(from, point.y()), point);
        let found = tree.search(tree.root(), move |bounds| bounds.meets(ray)).map(|part| {
            let rises = part.segment.start().y() < part.segment.end().y();
            (
                if rises { part.segment } else { part.segment.reversed() },
                2 * part.index + u32::from(rises),
            )
        });
        let crossing = found.filter(|(own, _)| {
            point.y() < own.end().y()
                && orientation(own.start(), own.end(), point) == Sign::Negative
        });
        crossing.reduce(|a, b| if is_right_of(a.0, b.0) { a } else { b })
    };
    // Any crossing border limits how far to look.
    let first = (tree.bounds(tree.root()?).size().x / 65536.0).max(f64::MIN_POSITIVE);
    let widths = std::iter::successors(Some(first), |width| Some(width * 8.0))
        .take(7)
        .chain([2.0 * MAX_COORDINATE]);
    let (some, _) = widths.into_iter().find_map(|width| nearest(point.x() - width))?;
    nearest(some.bounds().min().x()).map(|(_, half)| half)
}

/// For two rising segments that do not cross and share a range of heights.
fn is_right_of(a: Segment, b: Segment) -> bool {
    if a.start().y() < b.start().y() {
        return !is_right_of(b, a);
    }
    let mut sides = a.ends().into_iter().map(|end| orientation(b.start(), b.end(), end));
    sides.find(|&side| side != Sign::Zero) == Some(Sign::Negative)
}
