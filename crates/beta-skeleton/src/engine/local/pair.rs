//! Deciding two simple sites against the list of what is near the first.

use seg_index::Part;
use seg_predicates::{Distance, Form, SegmentPoint, closest_points, segments_meet};
use smallvec::SmallVec;

use super::near::{Item, Nearest, Window};
use crate::contact::rounded_distance;
use crate::decide::{Found, Task};
use crate::engine::certificate::{Bernstein, holds_with_ties};
use crate::engine::depth::Powers;
use crate::engine::plane::{Vec2, turned_left};
use crate::square::Cell;
use crate::{Edge, Witness};

/// How many cells are tried before the pair is passed on.
const CELLS: usize = 40;

/// The ranges of t1 and t2.
type Ranges = [[f64; 2]; 2];

pub(super) struct Pairs<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) powers: &'a Powers,
    pub(super) window: &'a Window,
    pub(super) nearest: &'a Nearest,
    pub(super) own: &'a Part,
    pub(super) source: Item,
}

enum Probe {
    Free,
    /// By the segment at this position in the list.
    Blocked(usize),
    /// The list does not reach far enough, or a polygon may be in the way.
    Unknown,
}

impl Pairs<'_> {
    /// Decides the pair with the later site at a position in the list. False if it is left open.
    pub(super) fn decide(&self, index: usize, found: &mut Found) -> bool {
        let (b, other) =
            (self.nearest.item(self.window, index), self.nearest.part(self.window, index));
        if self.own.segment.bounds().meets(other.segment.bounds())
            && segments_meet(self.own.segment, other.segment)
        {
            return false;
        }
        let (closest, is_clear) = self.closest(b);
        let Some(witness) = self.search(index, b, closest) else { return false };
        let Some(t) = witness else {
            found.stages.certificate += 1;
            return true;
        };
        let segments = [self.own.segment, other.segment];
        let distance = match closest.map(|t| t == 0.0 || t == 1.0) {
            [true, _] if is_clear => {
                Distance::new(segments[0].ends()[closest[0] as usize], segments[1])
            }
            [_, true] if is_clear => {
                Distance::new(segments[1].ends()[closest[1] as usize], segments[0])
            }
            _ => closest_points(segments[0], segments[1]).0,
        };
        let (scene, parts) = (self.task.scene, [*self.own, *other]);
        let distance = rounded_distance(scene, &distance, segments);
        if !self.task.keeps(distance) {
            return true;
        }
        let witness = Witness::new(
            scene,
            parts,
            [SegmentPoint::at(segments[0], t[0]), SegmentPoint::at(segments[1], t[1])],
        );
        found.edges.push(Edge::new([self.own.site, other.site], distance, false, witness));
        found.stages.witness += 1;
        true
    }

    /// Roughly the parameters of the closest points, and whether the least distance is proved to be
    /// that of an end among them from the other segment.
    #[inline]
    fn closest(&self, b: &Item) -> ([f64; 2], bool) {
        let a = &self.source;
        if a.is_point() && b.is_point() {
            return ([0.0; 2], true);
        }
        let ([a0, a1], [b0, b1]) = (a.ends(), b.ends());
        let [last_a, last_b] = [a, b].map(|own| f64::from(!own.is_point()));
        let places =
            [[0.0, b.foot(a0)], [last_a, b.foot(a1)], [a.foot(b0), 0.0], [a.foot(b1), last_b]];
        let squares = places.map(|[s, t]| (a.at(s) - b.at(t)).norm_squared());
        let best =
            (1..4).fold(0, |best, own| if squares[own] < squares[best] { own } else { best });
        let is_behind = |own: usize| {
            places[own] == places[best] || squares[own] > squares[best] + 2.0 * self.window.margin
        };
        // Between two ends, either may really be nearest to a point just inside the other segment.
        let [s, t] = places[best];
        let leaves = |own: &Item, t: f64, way: Vec2| {
            own.is_point() || way.dot(&own.along) * (2.0 * t - 1.0) > self.window.margin
        };
        let is_corner = (s == 0.0 || s == 1.0) && (t == 0.0 || t == 1.0);
        let is_sure = if is_corner {
            leaves(a, s, b.at(t) - a.at(s))
        } else {
            (best < 2) == (s == 0.0 || s == 1.0)
        };
        (places[best], is_sure && (0..4).all(is_behind))
    }

    /// The parameters of a witness if there is one. `None` if that is left open.
    #[inline]
    fn search(&self, index: usize, b: &Item, closest: [f64; 2]) -> Option<Option<[f64; 2]>> {
        let blocker = match self.probe(index, b, closest) {
            Probe::Free => return Some(Some(closest)),
            Probe::Blocked(_) if self.source.is_point() && b.is_point() => return Some(None),
            Probe::Blocked(blocker) => blocker,
            Probe::Unknown => return None,
        };
        let whole = [&self.source, b].map(|own| [0.0, f64::from(!own.is_point())]);
        if self.certifies(index, b, whole, blocker) {
            return Some(None);
        }
        let mut cells: SmallVec<[(Ranges, usize); CELLS + 2]> = SmallVec::new();
        cells.push((whole, blocker));
        let lengths = [self.source.along.amax(), b.along.amax()];
        for next in 0..CELLS {
            let Some(&(ranges, tried)) = cells.get(next) else { return Some(None) };
            let middle = ranges.map(|[low, high]| (low + high) * 0.5);
            let blocker = match self.probe(index, b, middle) {
                Probe::Free => return Some(Some(middle)),
                Probe::Blocked(blocker)
                    if blocker != tried && self.certifies(index, b, ranges, blocker) =>
                {
                    continue;
                }
                Probe::Blocked(blocker) => blocker,
                Probe::Unknown => return None,
            };
            let side = usize::from(
                lengths[1] * (ranges[1][1] - ranges[1][0])
                    > lengths[0] * (ranges[0][1] - ranges[0][0]),
            );
            for end in 0..2 {
                let mut half = ranges;
                half[side][end] = middle[side];
                if !self.certifies(index, b, half, blocker)
                    && (tried == blocker || !self.certifies(index, b, half, tried))
                {
                    cells.push((half, blocker));
                }
            }
        }
        None
    }

    /// The deepest blocker of the generators at these parameters.
    fn probe(&self, index: usize, b: &Item, t: [f64; 2]) -> Probe {
        let (window, margin, rule) = (self.window, self.window.margin, self.task.rule);
        let places = [self.source.at(t[0]), b.at(t[1])];
        let (middle, arm) = ((places[0] + places[1]) * 0.5, (places[1] - places[0]) * 0.5);
        let Powers { form, lead, bulge } = *self.powers;
        // The discs' centres and radius, and how far the neighbourhood reaches, in units of `arm`.
        let (shift, radius, reach) = match form {
            Form::Disc => (Vec2::zeros(), 1.0, 1.0),
            Form::Lens => (turned_left(arm) * (bulge / lead), 1.0 / lead, 1.0),
            Form::Lune => (arm * bulge, rule.beta(), (2.0 * rule.beta() - 1.0).sqrt()),
            Form::Circles => (turned_left(arm) * bulge, rule.beta(), rule.beta() + bulge),
        };
        let limit = arm.norm_squared() * radius * radius + margin;
        let distance =
            (((middle - self.nearest.centre).norm() + arm.norm() * reach) / window.radius) as f32;

        // In one disc, or for an intersection in each of the two, if not at the same point.
        let square = |item: &Item| {
            let (first, second) =
                (item.distance_squared(middle + shift), || item.distance_squared(middle - shift));
            match form {
                Form::Disc => first,
                Form::Circles => Some(second()).filter(|&second| second < first).unwrap_or(first),
                _ => Some(second()).filter(|&second| second > first).unwrap_or(first),
            }
        };
        let others =
            || self.nearest.within(window, distance).filter(|&(position, _)| position != index);
        let nearer = |best: (f64, usize), (position, item)| {
            Some((square(item), position)).filter(|own| own.0 < best.0).unwrap_or(best)
        };
        let (least, position) = others().fold((f64::INFINITY, 0), nearer);
        if least <= limit {
            let is_deep =
                |item: &Item| self.powers.deepest(places, item.ends(), None).power < -margin;
            let is_plain = matches!(form, Form::Disc | Form::Circles);
            if if is_plain {
                least < limit - 2.0 * margin
            } else {
                is_deep(self.nearest.item(window, position))
            } {
                return Probe::Blocked(position);
            }
            let generators = [
                SegmentPoint::at(self.own.segment, t[0]),
                SegmentPoint::at(self.nearest.part(window, index).segment, t[1]),
            ];
            let blocks = |&(position, item): &(usize, &Item)| {
                square(item) <= limit
                    && (is_deep(item)
                        || rule.blocks(generators, self.nearest.part(window, position).segment))
            };
            if let Some((position, _)) = others().find(blocks) {
                return Probe::Blocked(position);
            }
        }
        if distance < self.nearest.radius && !window.has_polygons {
            Probe::Free
        } else {
            Probe::Unknown
        }
    }

    #[inline]
    fn certifies(&self, index: usize, b: &Item, ranges: Ranges, blocker: usize) -> bool {
        let pieces = [ranges[0].map(|t| self.source.at(t)), ranges[1].map(|t| b.at(t))];
        let margin = self.window.margin;
        let Some(proof) = Bernstein::new(
            self.powers,
            pieces,
            self.nearest.item(self.window, blocker).ends(),
            margin,
        ) else {
            return false;
        };
        proof.greatest < -margin
            || proof.greatest <= margin && {
                let cell =
                    Cell { parts: [*self.own, *self.nearest.part(self.window, index)], ranges };
                holds_with_ties(
                    self.task.rule,
                    cell,
                    self.nearest.part(self.window, blocker).segment,
                    &proof,
                )
            }
    }
}
