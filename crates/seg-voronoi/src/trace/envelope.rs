//! Lower envelopes of heights over one sector: which of some features the growing circles reach first.
//!
//! A feature's height is a quadratic in the sector's parameter u, and counts only over the feature's *domain*: the u
//! for which a circle can touch the feature. The envelope is a list of *pieces*, over each of which one feature is the
//! lowest. Where no feature is reached, the piece has the level *infinity*.
//!
//! ```text
//!      a\     /\b      /
//!        \   /  \     /
//!         `-´    `-.-´   ----c---
//!     |    a    |    b  |    c   |  infinity  |        u -->
//! ```
//!
//! 1. With many features, build the envelope of each half of them, and merge the two.
//! 2. With few, start from infinity, and merge in one feature at a time, the likeliest first. Skip a feature that the
//!    filter shows to be above the whole envelope.
//! 3. To merge, walk along both envelopes. Between two successive ends of pieces there is one quadratic of each. Two
//!    quadratics cross at most twice, and each crossing becomes a new stop.
//!
//! Stops are exact, and so is every comparison. Floating point only chooses the order of the work.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use seg_predicates::number::{Approx, Sign};

use super::level::{Level, Stop};
use super::order::{Crossings, compare_stops, exact_crossings, excess};
use super::sector::{Sector, Span};
use crate::frame::{Cut, Fraction, View};
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::rising_root;

/// Up to this many features are added to an envelope one by one. That is quadratic at worst, but skips most of them.
const MOST_ONE_BY_ONE: usize = 32;

/// The table of features shrinks back to this size for each sector, since clearing a table takes as long as it is
/// large.
const USUAL_TABLE_SIZE: usize = 8 * MOST_ONE_BY_ONE;

/// The position of infinity among the levels.
const INFINITY: u32 = 0;

/// A span of stops over which one feature is the lowest.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) ends: Span,
    /// A position among the levels.
    level: u32,
}

/// The u for which the circles can touch a feature, by the positions of stops.
#[derive(Clone, Copy)]
enum Domain {
    Nowhere,
    /// A stop that is missing is infinitely far.
    Between {
        from: Option<u32>,
        to: Option<u32>,
    },
    /// Up to the stop `to`, and again from the stop `from` on.
    Outside {
        to: u32,
        from: u32,
    },
}

const EVERYWHERE: Domain = Domain::Between { from: None, to: None };

/// A feature that the circles of the sector can reach.
struct Reachable {
    level: Level,
    domain: Domain,
}

/// The stops and the levels that are known in one sector. Its lists are reused for the next sector.
pub(super) struct Envelopes<'a> {
    pub(super) view: View<'a, Approx>,
    sector: Sector,
    stops: Vec<Stop>,
    levels: Vec<Reachable>,
    /// The position among the levels of each feature that has been looked at.
    positions: FxHashMap<Feature, u32>,
    /// Buffers for [`lowest`](Self::lowest) and for [`merge`](Self::merge).
    heights_and_levels: Vec<(f64, u32)>,
    spare_pieces: Vec<Piece>,
}

impl<'a> Envelopes<'a> {
    pub(super) fn new(network: &'a Network, sector: Sector) -> Self {
        Self {
            view: View::new(network, sector.frame),
            sector,
            stops: Vec::new(),
            levels: vec![Reachable { level: Level::infinity(), domain: Domain::Nowhere }],
            positions: FxHashMap::default(),
            heights_and_levels: Vec::new(),
            spare_pieces: Vec::new(),
        }
    }

    /// Starts on a sector, with some [refined](Stop::refined) stops.
    pub(super) fn restart(&mut self, sector: Sector, stops: impl Iterator<Item = Stop>) {
        self.view = View::new(self.view.network, sector.frame);
        self.sector = sector;
        self.stops.clear();
        self.stops.extend(stops);
        self.levels.truncate(1);
        self.positions.clear();
        self.positions.shrink_to(USUAL_TABLE_SIZE);
    }

    #[inline]
    pub(super) fn stop(&self, position: u32) -> &Stop {
        &self.stops[position as usize]
    }

    /// The exact order of the stops at two positions.
    #[inline]
    pub(super) fn compare(&self, first: u32, second: u32) -> Ordering {
        compare_stops(&self.view, self.stop(first), self.stop(second))
    }

    /// The level that is the lowest over a piece.
    #[inline]
    pub(super) fn level(&self, piece: &Piece) -> &Level {
        self.level_at(piece.level)
    }

    #[inline]
    fn level_at(&self, position: u32) -> &Level {
        &self.levels[position as usize].level
    }

    /// The level of a feature that the circles reach.
    pub(super) fn level_of(&mut self, feature: Feature) -> Level {
        let position = self.position_of(feature);
        *self.level_at(position)
    }

    /// Sets `pieces` to the lower envelope over a span of some features, which are given by their numbers.
    pub(super) fn lowest(&mut self, span: Span, features: &[u32], pieces: &mut Vec<Piece>) {
        // Step 1.
        if features.len() > MOST_ONE_BY_ONE {
            let (first_half, second_half) = features.split_at(features.len() / 2);
            let mut of_second_half = Vec::new();
            self.lowest(span, first_half, pieces);
            self.lowest(span, second_half, &mut of_second_half);
            self.merge(pieces, &of_second_half);
            return;
        }

        // Step 2. If the features that are lowest in the middle come first, few crossings are computed in vain.
        let middle = self.stop(span[0]).u.value().midpoint(self.stop(span[1]).u.value());
        let mut heights_and_levels = std::mem::take(&mut self.heights_and_levels);
        for &feature in features {
            let level = self.position_of(Feature::from_number(feature));
            if level != INFINITY {
                heights_and_levels.push((self.level_at(level).roughly_at(middle), level));
            }
        }
        heights_and_levels.sort_unstable_by(|(a, _), (b, _)| a.total_cmp(b));
        pieces.clear();
        pieces.push(Piece { ends: span, level: INFINITY });
        for (_, level) in heights_and_levels.drain(..) {
            if self.is_surely_above(level, pieces) {
                continue;
            }
            match self.levels[level as usize].domain {
                Domain::Nowhere => {}
                Domain::Between { from, to } => self.add(pieces, level, from, to),
                Domain::Outside { to, from } => {
                    self.add(pieces, level, None, Some(to));
                    self.add(pieces, level, Some(from), None);
                }
            }
        }
        self.heights_and_levels = heights_and_levels;
    }

    /// Sets `pieces` to the part of a wider envelope that lies over a span.
    pub(super) fn slice(&self, wider: &[Piece], [start, end]: Span, pieces: &mut Vec<Piece>) {
        let first = wider.partition_point(|piece| self.compare(piece.ends[1], start).is_le());
        let last = wider.partition_point(|piece| self.compare(piece.ends[1], end).is_lt());
        pieces.clear();
        pieces.extend(&wider[first..=last]);
        pieces[0].ends[0] = start;
        pieces[last - first].ends[1] = end;
    }

    /// The position of a feature's level, which is computed on first use. It is that of infinity if no circle reaches
    /// it.
    #[inline]
    fn position_of(&mut self, feature: Feature) -> u32 {
        if let Some(&position) = self.positions.get(&feature) {
            return position;
        }
        let position = match self.domain(feature) {
            Domain::Nowhere => INFINITY,
            domain => {
                self.levels.push(Reachable {
                    level: Level::new(&self.view, feature, self.sector.extent),
                    domain,
                });
                self.levels.len() as u32 - 1
            }
        };
        self.positions.insert(feature, position);
        position
    }

    /// The domain of a feature. A circle touches a side from the left, so whatever else it touches must lie there too.
    #[inline]
    fn domain(&mut self, feature: Feature) -> Domain {
        let network = self.view.network;
        let is_left = |side: Side, node: Node| network.side_of(side, node) == Sign::Positive;
        let faces =
            |side: Side, other: Side| network.ends(other).iter().any(|&end| is_left(side, end));
        match (self.view.frame.feature().kind(), feature.kind()) {
            (Kind::Node(base), Kind::Node(node))
                if node != base && !self.sector.behind.contains(&feature) =>
            {
                EVERYWHERE
            }
            (Kind::Side(base), Kind::Node(node)) if is_left(base, node) => EVERYWHERE,
            (Kind::Node(base), Kind::Side(side)) if is_left(side, base) => {
                self.domain_of_side(side)
            }
            (Kind::Side(base), Kind::Side(side)) if faces(base, side) && faces(side, base) => {
                self.domain_of_side(side)
            }
            _ => Domain::Nowhere,
        }
    }

    /// The domain of a side that faces the frame's feature. As u grows, the circles roll from its end to its start.
    #[inline]
    fn domain_of_side(&mut self, side: Side) -> Domain {
        let view = &self.view;
        let network = view.network;
        let rolling = view.rolling(side);
        // Gives the stop at which the circle touches the side at one end, unless that is infinitely far or there is no
        // such limit. With that comes the sign of the stop's denominator.
        let mut stop_at = |end: Node| {
            // A side that shares an end with the frame's feature is touched from the very beginning of the sector.
            if view.is_on_frame(end) {
                return (None, Sign::Zero);
            }
            let Fraction { numerator, denominator } = view.touching_end(&rolling, end);
            let sign = match view.along() {
                Some(_) => Sign::Positive,
                None => denominator.sign().unwrap_or_else(|| {
                    closer_sign!(T => {
                        let view = view.with::<T>();
                        view.touching_end(&view.rolling(side), end).denominator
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
            // The denominator changes sign along the side, so u passes through infinity.
            [(Some(to), at_start), (Some(from), at_end)] if at_start != at_end => {
                Domain::Outside { to, from }
            }
            [(to, _), (from, _)] => Domain::Between { from, to },
        }
    }

    /// True only if a level changes nothing of an envelope, whatever its domain.
    #[inline]
    fn is_surely_above(&self, level: u32, pieces: &[Piece]) -> bool {
        let new = self.level_at(level);
        pieces.iter().all(|piece| {
            !self.is_above_all(piece.level)
                && new.signs_over(self.level(piece), piece.ends.map(|end| self.stop(end)))
                    == [Some(Sign::Positive); 3]
        })
    }

    /// Whether a level is infinity in a side's frame. In a node's frame, infinity is the height zero, like any other.
    #[inline]
    fn is_above_all(&self, level: u32) -> bool {
        level == INFINITY && self.view.along().is_some()
    }

    /// Lowers an envelope to a level between two stops. A stop that is missing is infinitely far.
    #[inline]
    fn add(&mut self, pieces: &mut Vec<Piece>, level: u32, from: Option<u32>, to: Option<u32>) {
        let [start, end] = [pieces[0].ends[0], pieces[pieces.len() - 1].ends[1]];
        if from.is_some_and(|from| self.compare(end, from).is_le())
            || to.is_some_and(|to| self.compare(to, start).is_le())
        {
            return;
        }
        // Only the stops that lie within the envelope matter, and only those are worth refining.
        let from = from.filter(|&from| self.compare(start, from).is_lt());
        let to = to.filter(|&to| self.compare(to, end).is_lt());
        if let Some(from) = from {
            self.refine(from);
        }
        if let Some(to) = to {
            self.refine(to);
        }
        // The level as an envelope over the same span. If its last piece is empty, the merge ends before that.
        let (low, high) = (from.unwrap_or(start), to.unwrap_or(end));
        let alone = [
            Piece { ends: [start, low], level: INFINITY },
            Piece { ends: [low, high], level },
            Piece { ends: [high, end], level: INFINITY },
        ];
        self.merge(pieces, if from.is_some() { &alone } else { &alone[1..] });
    }

    #[inline]
    fn refine(&mut self, stop: u32) {
        self.stops[stop as usize] = self.stop(stop).refined(&self.view, self.sector.extent);
    }

    /// Step 3: lowers an envelope to another envelope over the same span.
    fn merge(&mut self, pieces: &mut Vec<Piece>, mut new_pieces: &[Piece]) {
        let former = std::mem::replace(pieces, std::mem::take(&mut self.spare_pieces));
        pieces.clear();
        let mut old_pieces = &former[..];
        let mut start = former[0].ends[0];
        while let (Some(old), Some(new)) = (old_pieces.first(), new_pieces.first()) {
            let order_of_ends = self.compare(old.ends[1], new.ends[1]);
            let end = if order_of_ends.is_gt() { new.ends[1] } else { old.ends[1] };
            let Crossings { starts_lower, count } =
                self.crossings(new.level, old.level, [start, end]);
            let (mut lower, mut upper) =
                if starts_lower { (new.level, old.level) } else { (old.level, new.level) };
            for crossings_left in (0..=count).rev() {
                let next = if crossings_left == 0 { end } else { self.add_crossing(lower, upper) };
                match pieces.last_mut() {
                    Some(last) if last.level == lower => last.ends[1] = next,
                    _ => pieces.push(Piece { ends: [start, next], level: lower }),
                }
                start = next;
                std::mem::swap(&mut lower, &mut upper);
            }
            if order_of_ends.is_le() {
                old_pieces = &old_pieces[1..];
            }
            if order_of_ends.is_ge() {
                new_pieces = &new_pieces[1..];
            }
        }
        self.spare_pieces = former;
    }

    /// How a new level lies to an old level over a span.
    #[inline]
    fn crossings(&self, new: u32, old: u32, span: Span) -> Crossings {
        const BELOW: Option<Sign> = Some(Sign::Negative);
        const ABOVE: Option<Sign> = Some(Sign::Positive);
        if new == INFINITY || new == old {
            return Crossings::NEVER_LOWER;
        }
        if self.is_above_all(old) {
            return Crossings::ALWAYS_LOWER;
        }
        let (new, old) = (self.level_at(new), self.level_at(old));
        let ends = span.map(|end| self.stop(end));
        match new.signs_over(old, ends) {
            [ABOVE, ABOVE, ABOVE] => Crossings::NEVER_LOWER,
            [BELOW, BELOW, BELOW] => Crossings::ALWAYS_LOWER,
            // A quadratic whose signs at the two ends differ has exactly one root between them.
            [BELOW, _, ABOVE] => Crossings { starts_lower: true, count: 1 },
            [ABOVE, _, BELOW] => Crossings { starts_lower: false, count: 1 },
            _ => exact_crossings(&self.view, new, old, ends.map(|stop| *stop)),
        }
    }

    /// Adds the stop where the level `lower` rises through the level `upper`, given that it does, and gives its
    /// position.
    #[inline]
    fn add_crossing(&mut self, lower: u32, upper: u32) -> u32 {
        let (lower, upper) = (self.level_at(lower), self.level_at(upper));
        let stop = Stop {
            cut: Cut::Meet(lower.feature, upper.feature),
            u: rising_root(&excess(lower, upper)),
        };
        self.stops.push(stop.refined(&self.view, self.sector.extent));
        self.stops.len() as u32 - 1
    }
}
