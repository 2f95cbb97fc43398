//! Lower envelopes of heights over one sector: which of some features the circles reach first.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use seg_predicates::number::{Approx, Sign};

use super::level::{Level, Stop};
use super::sectors::Sector;
use crate::frame::{Cut, View};
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::rising_root;

/// Up to this many features are added to an envelope one by one. More are halved.
const FEW: usize = 32;

/// The position of infinity among the levels.
const INFINITY: u32 = 0;

/// The positions of two stops, and the open interval of u between them.
pub(super) type Span = [u32; 2];

/// A span over which one feature is the lowest.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) ends: Span,
    level: u32,
}

/// The u for which the circles can touch a feature. A stop that is missing is infinitely far.
#[derive(Clone, Copy)]
enum Domain {
    Nowhere,
    Between([Option<u32>; 2]),
    /// Up to the first, and from the second on.
    Outside([u32; 2]),
}

/// What is known in one sector. Its lists are handed on to the next.
pub(super) struct Envelopes<'a> {
    pub(super) view: View<'a, Approx>,
    sector: Sector,
    stops: Vec<Stop>,
    levels: Vec<(Level, Domain)>,
    /// The positions of the features that have been met.
    positions: FxHashMap<Feature, u32>,
    waiting: Vec<(f64, u32)>,
    spare: Vec<Piece>,
}

impl<'a> Envelopes<'a> {
    pub(super) fn new(network: &'a Network, sector: Sector) -> Self {
        Self {
            view: View::new(network, sector.frame),
            sector,
            stops: Vec::new(),
            levels: vec![(Level::infinity(), Domain::Nowhere)],
            positions: FxHashMap::default(),
            waiting: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Starts on a sector, with some sharpened stops.
    pub(super) fn restart(&mut self, sector: Sector, stops: impl Iterator<Item = Stop>) {
        (self.view, self.sector) = (View::new(self.view.network, sector.frame), sector);
        self.stops.clear();
        self.stops.extend(stops);
        self.levels.truncate(1);
        self.positions.clear();
        self.positions.shrink_to(8 * FEW);
    }

    #[inline]
    pub(super) fn stop(&self, position: u32) -> &Stop {
        &self.stops[position as usize]
    }

    #[inline]
    pub(super) fn level(&self, piece: &Piece) -> &Level {
        &self.levels[piece.level as usize].0
    }

    /// The level of a feature that the circles reach.
    pub(super) fn level_of(&mut self, feature: Feature) -> Level {
        let position = self.meet(feature);
        self.levels[position as usize].0
    }

    /// Sets `pieces` to the lower envelope of some features, given by their numbers.
    pub(super) fn lowest(&mut self, span: Span, features: &[u32], pieces: &mut Vec<Piece>) {
        if features.len() > FEW {
            let (halves, mut other) = (features.split_at(features.len() / 2), Vec::new());
            self.lowest(span, halves.0, pieces);
            self.lowest(span, halves.1, &mut other);
            return self.merge(pieces, &other);
        }
        // Starting with the lowest in the middle, few crossings are computed in vain.
        let middle = self.stop(span[0]).u.value().midpoint(self.stop(span[1]).u.value());
        let mut waiting = std::mem::take(&mut self.waiting);
        for &feature in features {
            let level = self.meet(Feature::from_number(feature));
            if level != INFINITY {
                waiting.push((self.levels[level as usize].0.roughly_at(middle), level));
            }
        }
        waiting.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        pieces.clear();
        pieces.push(Piece { ends: span, level: INFINITY });
        for (_, level) in waiting.drain(..) {
            match self.levels[level as usize].1 {
                _ if self.is_surely_above(level, pieces) => {}
                Domain::Nowhere => {}
                Domain::Between(range) => self.add(pieces, level, range),
                Domain::Outside([to, from]) => {
                    self.add(pieces, level, [None, Some(to)]);
                    self.add(pieces, level, [Some(from), None]);
                }
            }
        }
        self.waiting = waiting;
    }

    /// Sets `pieces` to the part of a wider envelope that lies over a span.
    pub(super) fn slice(&self, wider: &[Piece], [start, end]: Span, pieces: &mut Vec<Piece>) {
        let first = wider.partition_point(|piece| self.compare(piece.ends[1], start).is_le());
        let last = wider.partition_point(|piece| self.compare(piece.ends[1], end).is_lt());
        pieces.clear();
        pieces.extend(&wider[first..=last]);
        (pieces[0].ends[0], pieces[last - first].ends[1]) = (start, end);
    }

    /// The position of a feature's level, or of infinity if no circle reaches it.
    #[inline]
    fn meet(&mut self, feature: Feature) -> u32 {
        if let Some(&position) = self.positions.get(&feature) {
            return position;
        }
        let position = match self.domain(feature) {
            Domain::Nowhere => INFINITY,
            domain => {
                self.levels.push((Level::new(&self.view, feature, self.sector.extent), domain));
                self.levels.len() as u32 - 1
            }
        };
        self.positions.insert(feature, position);
        position
    }

    #[inline]
    fn domain(&mut self, feature: Feature) -> Domain {
        let network = self.view.network;
        let is_left = |side: Side, node: Node| network.side_of(side, node) == Sign::Positive;
        let faces =
            |side: Side, other: Side| network.ends(other).iter().any(|&end| is_left(side, end));
        match (self.view.frame.feature().kind(), feature.kind()) {
            (Kind::Node(own), Kind::Node(node))
                if node != own && !self.sector.behind.contains(&feature) =>
            {
                Domain::Between([None; 2])
            }
            (Kind::Side(own), Kind::Node(node)) if is_left(own, node) => Domain::Between([None; 2]),
            (Kind::Node(own), Kind::Side(side)) if is_left(side, own) => self.rolling_along(side),
            (Kind::Side(own), Kind::Side(side)) if faces(own, side) && faces(side, own) => {
                self.rolling_along(side)
            }
            _ => Domain::Nowhere,
        }
    }

    /// The domain of a side that faces the frame's feature.
    #[inline]
    fn rolling_along(&mut self, side: Side) -> Domain {
        let (view, network, rolling) = (&self.view, self.view.network, self.view.rolling(side));
        let mut stop_at = |end: Node| {
            let (numerator, denominator) = view.touching_end(&rolling, end);
            let sign = match view.along() {
                // At the frame's own end, the circles touch such a side from the start.
                _ if view.is_own(end) => return (None, Sign::Zero),
                Some(_) => Sign::Positive,
                None => denominator.sign().unwrap_or_else(|| {
                    closer_sign!(T => {
                        let view = view.with::<T>();
                        view.touching_end(&view.rolling(side), end).1
                    })
                }),
            };
            self.stops.push(Stop {
                cut: Cut::Normal(network.normal_name(side, end), end),
                u: numerator / denominator,
            });
            ((sign != Sign::Zero).then_some(self.stops.len() as u32 - 1), sign)
        };
        match network.ends(side).map(&mut stop_at) {
            [(Some(to), first), (Some(from), second)] if first != second => {
                Domain::Outside([to, from])
            }
            [(to, _), (from, _)] => Domain::Between([from, to]),
        }
    }

    /// True only if a level changes nothing of an envelope, whatever its domain.
    #[inline]
    fn is_surely_above(&self, level: u32, pieces: &[Piece]) -> bool {
        let new = &self.levels[level as usize].0;
        pieces.iter().all(|piece| {
            (piece.level != INFINITY || self.view.along().is_none())
                && new.signs_over(self.level(piece), piece.ends.map(|end| self.stop(end)))
                    == [Some(Sign::Positive); 3]
        })
    }

    /// Adds a level to an envelope over a range of u.
    #[inline]
    fn add(&mut self, pieces: &mut Vec<Piece>, level: u32, [from, to]: [Option<u32>; 2]) {
        let [start, end] = [pieces[0].ends[0], pieces[pieces.len() - 1].ends[1]];
        if from.is_some_and(|from| self.compare(end, from).is_le())
            || to.is_some_and(|to| self.compare(to, start).is_le())
        {
            return;
        }
        let from = from.filter(|&from| self.compare(start, from).is_lt());
        let to = to.filter(|&to| self.compare(to, end).is_lt());
        for own in from.into_iter().chain(to) {
            self.stops[own as usize] = self.stop(own).sharpened(&self.view, self.sector.extent);
        }
        let (low, high) = (from.unwrap_or(start), to.unwrap_or(end));
        let other = [([start, low], INFINITY), ([low, high], level), ([high, end], INFINITY)]
            .map(|(ends, level)| Piece { ends, level });
        self.merge(pieces, &other[usize::from(from.is_none())..]);
    }

    /// Lowers an envelope to another over the same span.
    fn merge(&mut self, pieces: &mut Vec<Piece>, mut other: &[Piece]) {
        let former = std::mem::replace(pieces, std::mem::take(&mut self.spare));
        pieces.clear();
        let (mut own, mut start) = (&former[..], former[0].ends[0]);
        while let (Some(old), Some(new)) = (own.first(), other.first()) {
            let order = self.compare(old.ends[1], new.ends[1]);
            let end = if order == Ordering::Greater { new.ends[1] } else { old.ends[1] };
            let (is_lower, count) = self.crossings(new.level, old.level, [start, end]);
            let mut levels = if is_lower { [new.level, old.level] } else { [old.level, new.level] };
            for remaining in (0..=count).rev() {
                let next = if remaining == 0 { end } else { self.rise(levels) };
                match pieces.last_mut() {
                    Some(last) if last.level == levels[0] => last.ends[1] = next,
                    _ => pieces.push(Piece { ends: [start, next], level: levels[0] }),
                }
                (start, levels) = (next, [levels[1], levels[0]]);
            }
            own = &own[usize::from(order.is_le())..];
            other = &other[usize::from(order.is_ge())..];
        }
        self.spare = former;
    }

    /// Whether a new level starts out lower than an old one, and how often that changes strictly within a span.
    #[inline]
    fn crossings(&self, new: u32, old: u32, span: Span) -> (bool, u8) {
        const BELOW: Option<Sign> = Some(Sign::Negative);
        const ABOVE: Option<Sign> = Some(Sign::Positive);
        if new == INFINITY || new == old {
            return (false, 0);
        }
        if old == INFINITY && self.view.along().is_some() {
            return (true, 0);
        }
        let [new, old] = [new, old].map(|own| &self.levels[own as usize].0);
        let ends = span.map(|end| self.stop(end));
        match new.signs_over(old, ends) {
            [ABOVE, ABOVE, ABOVE] => (false, 0),
            [BELOW, BELOW, BELOW] => (true, 0),
            [BELOW, _, ABOVE] => (true, 1),
            [ABOVE, _, BELOW] => (false, 1),
            _ => self.close_crossings(new, old, ends.map(|stop| *stop)),
        }
    }

    /// Adds the stop where the first level rises through the second, given that it does.
    #[inline]
    fn rise(&mut self, levels: [u32; 2]) -> u32 {
        let [a, b] = levels.map(|own| &self.levels[own as usize].0);
        let excess = [0, 1, 2].map(|power| a.height[power] - b.height[power]);
        let stop = Stop { cut: Cut::Meet(a.feature, b.feature), u: rising_root(&excess) };
        self.stops.push(stop.sharpened(&self.view, self.sector.extent));
        self.stops.len() as u32 - 1
    }
}
