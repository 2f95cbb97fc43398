//! The faces of straight borders that meet only at their ends, and the valid polygons that those faces make.
//!
//! 1. Sort the half-edges around each vertex, and link each to the next around its face. That gives *cycles*.
//! 2. A cycle that turns left at its least point is the outer cycle of a face. Any other is a [hole](super::holes), and
//!    belongs to the face just left of that point.
//! 3. Let a *judge* name the region of each face, and drop the borders that have one region on both sides.
//! 4. Cut each cycle into rings that visit no point twice, as valid polygons require.
//!
//! ```text
//!     +---------+
//!     |   /\    |        One cycle that comes by the point o twice. It becomes an outer ring, and a hole
//!     |   \/    |        that touches that ring.
//!     +---o-----+
//! ```

use std::cmp::Ordering;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use seg_predicates::{Point, Segment, Sign, Site, orientation};
use smallvec::SmallVec;

use super::border::{Border, OUTSIDE, UNKNOWN, Wall};
use super::cell::Polygon;
use super::holes::RayTargets;
use super::simple::turns_left_at_start;
use crate::lists::{by_cycle, cycle, cycles};
use crate::number::by_angle;
use crate::parallel;

/// A plane graph of borders. Half-edge h runs along border h / 2, backwards if h is odd, and has its face on its left.
pub(super) struct Planar {
    borders: Vec<Border>,
    /// For each half-edge, the next around its face.
    next: Vec<u32>,
    /// A half-edge of each cycle.
    firsts: Vec<u32>,
    /// The cycle of each half-edge.
    cycle_of: Vec<u32>,
    /// The face of each cycle. A face is named by its outer cycle, and the unbounded face by [`OUTSIDE`].
    face_of: Vec<u32>,
    /// For each face, its [vote beyond walls](Area::vote_beyond_walls). Few overlays ask for any.
    votes_beyond_walls: OnceLock<Vec<Option<u32>>>,
}

/// A cycle of a bounded face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cycle {
    face: u32,
    first_half: u32,
}

impl Planar {
    /// Finds the faces of borders that are sorted, each from its lesser end.
    pub(super) fn new(borders: Vec<Border>) -> Self {
        let next = link_around_vertices(&borders);
        Self::from_links(borders, next)
    }

    /// Step 2: finds the cycles and their faces.
    fn from_links(borders: Vec<Border>, next: Vec<u32>) -> Self {
        let firsts = cycles(&next);
        let cycle_of = by_cycle(&next, firsts.iter().copied().zip(0..));
        let face_of = (0..firsts.len() as u32).collect();
        let mut planar =
            Self { borders, next, firsts, cycle_of, face_of, votes_beyond_walls: OnceLock::new() };

        // The ray from a hole may hit another hole. That hole starts further left, so in this order it has its face
        // already.
        let holes = parallel::map_quick(planar.firsts.len(), |cycle| {
            Some((planar.least_point_if_hole(planar.firsts[cycle])?, cycle))
        });
        let mut holes = Vec::from_iter(holes.into_iter().flatten());
        holes.sort_unstable();
        // A single hole is the outline of everything.
        if let [(_, outline)] = holes[..] {
            planar.face_of[outline] = OUTSIDE;
            return planar;
        }
        let targets =
            RayTargets::new(&planar.borders, holes.iter().map(|(point, _)| point.y()).collect());
        for (point, hole) in holes {
            planar.face_of[hole] =
                targets.first_to_left(point).map_or(OUTSIDE, |half| planar.face_left_of(half));
        }
        planar
    }

    /// Step 3: gives each face to the region that a judge names, and drops the borders within a region.
    pub(super) fn dissolved(mut self, judge: impl Fn(Area<'_>) -> u32 + Sync) -> Self {
        let cycles = self.bounded_cycles();
        let faces = Vec::from_iter(cycles.chunk_by(|a, b| a.face == b.face));
        let verdicts = parallel::map_quick(faces.len(), |index| {
            judge(Area { planar: &self, cycles: faces[index] })
        });
        let mut region_of_face = vec![OUTSIDE; self.firsts.len()];
        for (cycles, region) in faces.into_iter().zip(verdicts) {
            region_of_face[cycles[0].face as usize] = region;
        }
        for border in 0..self.borders.len() as u32 {
            let faces = [2 * border, 2 * border + 1].map(|half| self.face_left_of(half));
            self.borders[border as usize].sides =
                faces.map(|face| region_of_face.get(face as usize).copied().unwrap_or(OUTSIDE));
        }
        self.without(|border| border.sides[0] == border.sides[1])
    }

    /// The graph without some of its borders.
    fn without(mut self, is_dropped: impl Fn(&Border) -> bool) -> Self {
        let mut new_positions = Vec::with_capacity(self.borders.len());
        let mut kept_count = 0;
        for border in &self.borders {
            if is_dropped(border) {
                new_positions.push(None);
            } else {
                new_positions.push(Some(kept_count));
                kept_count += 1;
            }
        }
        if kept_count as usize == self.borders.len() {
            return self;
        }
        // A half-edge goes on with the next half-edge around its end that stays. At the latest, that is its twin.
        let renumbered = |half: u32| Some(2 * new_positions[half as usize / 2]? + half % 2);
        let next_kept = |half: u32| {
            let mut onward = self.next[half as usize];
            loop {
                match renumbered(onward) {
                    Some(kept) => return kept,
                    None => onward = self.next[onward as usize ^ 1],
                }
            }
        };
        let next = (0..self.next.len() as u32)
            .filter(|&half| renumbered(half).is_some())
            .map(next_kept)
            .collect();
        self.borders.retain(|border| !is_dropped(border));
        Self::from_links(self.borders, next)
    }

    /// The borders, in order.
    pub(super) fn borders(&self) -> &[Border] {
        &self.borders
    }

    /// The regions on the left and on the right of a segment, if it is a border.
    pub(super) fn sides_of(&self, segment: Segment) -> Option<[u32; 2]> {
        let forwards = Border::new(segment, [UNKNOWN; 2]).forwards();
        let border =
            self.borders[self.borders.binary_search_by_key(&forwards.ends(), Border::ends).ok()?];
        Some(if border.segment == segment { border } else { border.reversed() }.sides)
    }

    /// Spreads the votes of the faces across the walls that claim nothing, to the faces that have no vote.
    fn spread_votes(&self) -> Vec<Option<u32>> {
        let cycles = self.bounded_cycles();
        let mut areas = vec![None; self.firsts.len()];
        let (mut votes, mut waiting) = (vec![None; self.firsts.len()], Vec::new());
        for cycles in cycles.chunk_by(|a, b| a.face == b.face) {
            let area = Area { planar: self, cycles };
            (areas[area.number() as usize], votes[area.number() as usize]) =
                (Some(area), area.vote());
            waiting.extend(area.vote().map(|vote| (area, vote)));
        }
        // A face waits at most once, when it gets its vote.
        while let Some((area, vote)) = waiting.pop() {
            for half in
                area.halves().filter(|&half| self.borders[half as usize / 2].sides == [UNKNOWN; 2])
            {
                if let Some(&Some(beyond)) = areas.get(self.face_left_of(half ^ 1) as usize)
                    && votes[beyond.number() as usize].is_none()
                {
                    votes[beyond.number() as usize] = Some(vote);
                    waiting.push((beyond, vote));
                }
            }
        }
        votes
    }

    /// Step 4: each face whose region is wanted, as that region and a polygon. The graph must have been dissolved.
    pub(super) fn polygons_of(&self, is_wanted: impl Fn(u32) -> bool) -> Vec<(u32, Polygon)> {
        let mut cycles = self.bounded_cycles();
        cycles.retain(|cycle| is_wanted(self.claimed_region(cycle.first_half)));
        let polygon = |cycles: &[Cycle]| {
            let mut rings: Vec<Vec<Point>> =
                cycles.iter().flat_map(|cycle| self.rings(cycle.first_half)).collect();
            // Only the outer ring turns left at its least point. It comes first.
            rings.sort_by_key(|ring| (!turns_left_at_start(ring), ring[0]));
            (self.claimed_region(cycles[0].first_half), Polygon { rings })
        };
        let faces = Vec::from_iter(cycles.chunk_by(|a, b| a.face == b.face));
        parallel::map_quick(faces.len(), |index| polygon(faces[index]))
    }

    /// The cycles of the bounded faces, sorted by face.
    fn bounded_cycles(&self) -> Vec<Cycle> {
        let all = self
            .face_of
            .iter()
            .zip(&self.firsts)
            .map(|(&face, &first_half)| Cycle { face, first_half });
        let mut cycles = Vec::from_iter(all.filter(|cycle| cycle.face != OUTSIDE));
        cycles.sort_unstable();
        cycles
    }

    fn face_left_of(&self, half: u32) -> u32 {
        self.face_of[self.cycle_of[half as usize] as usize]
    }

    fn segment(&self, half: u32) -> Segment {
        segment(&self.borders, half)
    }

    /// The region that a half-edge's border claims for the left of the half-edge.
    fn claimed_region(&self, half: u32) -> u32 {
        self.borders[half as usize / 2].sides[half as usize % 2]
    }

    /// The least point of a cycle, if the cycle is a hole. Only a hole fails to turn left on some visit to that point.
    fn least_point_if_hole(&self, first: u32) -> Option<Point> {
        let least = cycle(&self.next, first).map(|half| self.segment(half).end()).min()?;
        for half in cycle(&self.next, first) {
            let [from, to] = self.segment(half).ends();
            if to == least
                && orientation(from, least, self.segment(self.next[half as usize]).end())
                    != Sign::Positive
            {
                return Some(least);
            }
        }
        None
    }

    /// A cycle as closed rings that visit no point twice, each from its least point.
    fn rings(&self, first: u32) -> Vec<Vec<Point>> {
        let mut rings = Vec::new();
        let mut path = Vec::new();
        let mut position_in_path = FxHashMap::default();
        for half in cycle(&self.next, first).chain([first]) {
            let point = self.segment(half).start();
            // The cycle can come by twice only at its start, or where more than two borders meet.
            let has_only_two_borders = self.next[self.next[half as usize ^ 1] as usize ^ 1] == half;
            if half != first && has_only_two_borders {
                path.push(point);
                continue;
            }
            if let Some(&position) = position_in_path.get(&point) {
                let mut ring: Vec<Point> = path.split_off(position);
                if path.is_empty() {
                    position_in_path.clear();
                } else {
                    for vertex in &ring {
                        position_in_path.remove(vertex);
                    }
                }
                let least = (0..ring.len()).min_by_key(|&index| ring[index]).unwrap_or(0);
                ring.rotate_left(least);
                ring.push(ring[0]);
                rings.push(ring);
            }
            position_in_path.insert(point, path.len());
            path.push(point);
        }
        rings
    }
}

/// Step 1: for each half-edge, the next around its face.
fn link_around_vertices(borders: &[Border]) -> Vec<u32> {
    // The forward half-edges are in the order of their starts already. Sort the backward half-edges, and merge the two
    // lists.
    let numbered = || (0..).zip(borders);
    let mut backward: Vec<(Point, u32)> =
        numbered().map(|(position, border)| (border.segment.end(), 2 * position + 1)).collect();
    backward.par_sort_unstable_by_key(|&(start, _)| start);
    let mut backward = backward.into_iter().peekable();
    let mut forward =
        numbered().map(|(position, border)| (border.segment.start(), 2 * position)).peekable();

    let mut next = vec![0; 2 * borders.len()];
    let mut leaving = Vec::new();
    loop {
        let vertex = match (forward.peek(), backward.peek()) {
            (Some(&(a, _)), Some(&(b, _))) => a.min(b),
            (Some(&(start, _)), None) | (None, Some(&(start, _))) => start,
            (None, None) => return next,
        };
        leaving.clear();
        while let Some((_, half)) = forward.next_if(|&(start, _)| start == vertex) {
            leaving.push(half);
        }
        while let Some((_, half)) = backward.next_if(|&(start, _)| start == vertex) {
            leaving.push(half);
        }
        if leaving.len() > 2 {
            parallel::sort_by(&mut leaving, &|a, b| {
                counter_clockwise(segment(borders, a), segment(borders, b))
            });
        }
        // The face between two neighbours is entered along the twin of the second, and left along the first.
        for (&half, &after) in leaving.iter().zip(leaving.iter().cycle().skip(1)) {
            next[after as usize ^ 1] = half;
        }
    }
}

/// A bounded face, for a judge to look at.
#[derive(Clone, Copy)]
pub(crate) struct Area<'a> {
    planar: &'a Planar,
    cycles: &'a [Cycle],
}

impl Area<'_> {
    /// A number that no other face has.
    pub(crate) fn number(self) -> u32 {
        self.cycles[0].face
    }

    /// The region that the greatest length of the face's borders claims for the face.
    pub(crate) fn vote(self) -> Option<u32> {
        self.most_claimed(self.halves())
    }

    /// The region that the greatest length of the face's borders claims for their other side.
    pub(crate) fn neighbour(self) -> Option<u32> {
        self.most_claimed(self.halves().map(|half| half ^ 1))
    }

    /// The [vote](Self::vote) of a face that only walls part this face from, if there is such a face.
    pub(super) fn vote_beyond_walls(self) -> Option<u32> {
        self.planar.votes_beyond_walls.get_or_init(|| self.planar.spread_votes())
            [self.number() as usize]
    }

    /// Whether the face is inside the outline, if it has a side of that.
    pub(super) fn is_inside_outline(self) -> Option<bool> {
        // Rounding can turn a tiny piece round, so the longest decides.
        let mut longest: Option<(f64, bool)> = None;
        for half in self.halves() {
            let border = self.planar.borders[half as usize / 2];
            let Wall::Outline { has_inside_on_left, .. } = border.wall else { continue };
            let length = (border.segment.end() - border.segment.start()).amax();
            if longest.is_none_or(|(known, _)| length > known) {
                longest = Some((length, has_inside_on_left == half.is_multiple_of(2)));
            }
        }
        longest.map(|(_, is_inside)| is_inside)
    }

    /// The face as a filled polygon.
    pub(crate) fn shape(self) -> Site {
        let ring = |boundary: &Cycle| {
            cycle(&self.planar.next, boundary.first_half)
                .map(|half| self.planar.segment(half).start())
        };
        Site::polygon(self.cycles.iter().map(ring))
    }

    /// The face's area, in units of the square of some length.
    pub(crate) fn size(self, unit: f64) -> f64 {
        let origin = self.planar.segment(self.cycles[0].first_half).start();
        let sides = self
            .halves()
            .map(|half| self.planar.segment(half).ends().map(|end| (end - origin) / unit));
        sides.map(|[start, end]| start.perp(&end) / 2.0).sum()
    }

    /// Twice the area over the perimeter, which is about the width of a long and thin face.
    pub(crate) fn width(self) -> f64 {
        let origin = self.planar.segment(self.cycles[0].first_half).start();
        let sides = || self.halves().map(|half| self.planar.segment(half));
        let perimeter: f64 = sides().map(Segment::length).sum();
        sides()
            .map(|side| ((side.start() - origin) / perimeter).perp(&(side.end() - side.start())))
            .sum()
    }

    /// The face's borders, each directed so that the face is on its left.
    pub(super) fn borders(self) -> impl Iterator<Item = Border> {
        self.halves().map(move |half| {
            let sides = [half, half ^ 1].map(|half| self.planar.claimed_region(half));
            Border::new(self.planar.segment(half), sides)
        })
    }

    fn halves(self) -> impl Iterator<Item = u32> {
        self.cycles.iter().flat_map(move |boundary| cycle(&self.planar.next, boundary.first_half))
    }

    /// The region that the greatest length of some half-edges claims for their left. Of equals it is the later region.
    fn most_claimed(self, halves: impl Iterator<Item = u32>) -> Option<u32> {
        #[derive(PartialEq, PartialOrd)]
        struct Tally {
            length: f64,
            region: u32,
        }
        let mut tallies: SmallVec<[Tally; 2]> = SmallVec::new();
        for half in halves {
            let region = self.planar.claimed_region(half);
            if region == UNKNOWN || region == OUTSIDE {
                continue;
            }
            let [start, end] = self.planar.segment(half).ends();
            let length = (end - start).amax();
            match tallies.iter_mut().rfind(|tally| tally.region == region) {
                Some(tally) => tally.length += length,
                None => tallies.push(Tally { length, region }),
            }
        }
        Some(tallies.into_iter().reduce(|a, b| if b > a { b } else { a })?.region)
    }
}

/// The segment of a half-edge, in its direction.
fn segment(borders: &[Border], half: u32) -> Segment {
    let segment = borders[half as usize / 2].segment;
    if half.is_multiple_of(2) { segment } else { segment.reversed() }
}

/// The order, counter-clockwise, of two segments from one point.
fn counter_clockwise(a: Segment, b: Segment) -> Ordering {
    let signs = |segment: Segment| {
        let [start, end] = segment.ends();
        [end.x().total_cmp(&start.x()), end.y().total_cmp(&start.y())].map(Sign::from)
    };
    by_angle([signs(a), signs(b)], || orientation(a.start(), a.end(), b.end()))
}
