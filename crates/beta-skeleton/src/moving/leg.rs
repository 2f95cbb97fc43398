//! Legs: short parts of spells, each within a box that moves straight through a slab of time.
//!
//! ```text
//!      time ^          +---+       The box has one place at the slab's start and one at its end. It follows the
//!           |        /  ,' /       line from the leg's first place to its last, and is as wide as the leg strays
//!           |      /  <  /         from that line. So points that travel together have small boxes as seen from
//!           |    /   ,'/           each other, however fast they go.
//!           |   +---+
//!           +--------------> x
//! ```
//!
//! # Rounding
//!
//! Let u = 2⁻⁵³, and let M be the largest coordinate of a leg's fixes and of its line. No side of its box is beyond 3M.
//!
//! | Source | Error |
//! |---|---|
//! | A [place](super::spell::Stretch::rough_place) at either end of the leg | 11uM |
//! | The line's place at a time. Each weight has three roundings, and the products and their sum two more | 5uM |
//! | The way from there to the leg's place, and adding that and the margin to the line | 8uM |
//! | The side's place at a time, as for the line | 15uM |
//! | Its share in the way between two boxes | 3uM |
//!
//! A margin of 64uM covers the sum. The box of a node of the tree needs no more: rounding is monotone and no weight is
//! negative, so a node's computed side is never inside the computed side of a leg under it.

use seg_predicates::error_bound;

use super::spell::{Period, Spell, common_period, pieces};
use crate::kernel::{Real, Vec2};

/// A leg has at most this many stretches, which bounds the cost of going through it.
const MOST_STRETCHES: usize = 64;

/// The box of a leg that lasts for less than this part of its slab stands still. Its line would end far from the leg.
const LEAST_PART_TO_MOVE: f64 = 0.25;

/// An error that outweighs any underflow, even when it is squared.
const LEAST_ERROR: f64 = 1e-150;

/// The margin of a box, given the M of the [module's table](self).
#[inline]
pub(super) fn margin_for_size(size: f64) -> f64 {
    error_bound!("moving: box of a leg", 32.0 * f64::EPSILON * size) + LEAST_ERROR
}

/// A box of places, or of ways from one place to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub(super) low: Vec2,
    pub(super) high: Vec2,
}

impl Bounds {
    #[inline]
    pub(super) fn of_place(place: Vec2) -> Self {
        Self { low: place, high: place }
    }

    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self {
            low: Vec2::new(self.low.x.smaller(other.low.x), self.low.y.smaller(other.low.y)),
            high: Vec2::new(self.high.x.larger(other.high.x), self.high.y.larger(other.high.y)),
        }
    }

    /// The ways from any place in `origin` to any place in this box.
    #[inline]
    pub(super) fn seen_from(self, origin: Self) -> Self {
        Self { low: self.low - origin.high, high: self.high - origin.low }
    }

    #[inline]
    pub(super) fn centre(self) -> Vec2 {
        (self.low + self.high) * 0.5
    }

    /// The longer side.
    #[inline]
    pub(super) fn width(self) -> f64 {
        (self.high - self.low).size()
    }

    /// The largest coordinate.
    #[inline]
    pub(super) fn size(self) -> f64 {
        self.low.size().larger(self.high.size())
    }

    /// The squared distance from a place to the box.
    #[inline]
    pub(super) fn gap_squared(self, place: Vec2) -> f64 {
        (place.within(self.low, self.high) - place).square()
    }
}

/// A time of a slab, as the weights of the slab's start and of its end.
#[derive(Clone, Copy)]
pub(super) struct Weights([f64; 2]);

impl Weights {
    #[inline]
    pub(super) fn new([start, end]: Period, time: f64) -> Self {
        Self([(end - time) / (end - start), (time - start) / (end - start)])
    }

    #[inline]
    fn mean(self, [at_start, at_end]: [Vec2; 2]) -> Vec2 {
        at_start * self.0[0] + at_end * self.0[1]
    }
}

/// A box that goes straight from its place at the start of a period to its place at the end.
#[derive(Clone, Copy)]
pub(super) struct MovingBox(pub(super) [Bounds; 2]);

impl MovingBox {
    #[inline]
    pub(super) fn standing(bounds: Bounds) -> Self {
        Self([bounds; 2])
    }

    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self([self.0[0].union(other.0[0]), self.0[1].union(other.0[1])])
    }

    #[inline]
    pub(super) fn at(&self, time: Weights) -> Bounds {
        let [start, end] = self.0;
        Bounds { low: time.mean([start.low, end.low]), high: time.mean([start.high, end.high]) }
    }

    /// The box's centre in the middle of its period.
    #[inline]
    pub(super) fn centre(&self) -> Vec2 {
        (self.0[0].centre() + self.0[1].centre()) * 0.5
    }

    /// The width of the box at any one time.
    #[inline]
    pub(super) fn width(&self) -> f64 {
        self.0[0].width()
    }

    /// All that the box passes over.
    #[inline]
    pub(super) fn swept(&self) -> Bounds {
        self.0[0].union(self.0[1])
    }
}

/// A part of a spell within a slab.
#[derive(Clone, Copy)]
pub(super) struct Leg<'a> {
    pub(super) spell: Spell<'a>,
    pub(super) period: Period,
    /// It holds the point all through the period, and moves through all of the slab.
    pub(super) moving_box: MovingBox,
    slab: Period,
    /// The margin of the box. It also bounds the error of each rough place, with its share in a way to another place.
    pub(super) error: f64,
}

impl<'a> Leg<'a> {
    /// The legs of some spells, each of which has only stretches with some time in the slab.
    pub(super) fn all_of(spells: &[Spell<'a>], slab: Period) -> Vec<Self> {
        let mut legs = Vec::with_capacity(spells.len());
        for spell in spells {
            let stretch_count = spell.fixes.len() - 1;
            for first in (0..stretch_count).step_by(MOST_STRETCHES) {
                let fixes = &spell.fixes[first..=stretch_count.min(first + MOST_STRETCHES)];
                legs.push(Self::new(Spell { fixes, ..*spell }, slab));
            }
        }
        legs
    }

    /// A part of this leg, with a box that is made for just that time. It cannot go into the slab's tree.
    pub(super) fn during(&self, period: Period) -> Self {
        if period == self.slab {
            return *self;
        }
        Self::new(self.spell.during(period).expect("the period is a part of the leg's"), period)
    }

    fn new(spell: Spell<'a>, slab: Period) -> Self {
        let period =
            common_period(spell.period(), slab).expect("each stretch has time in the slab");
        let mut stretches = pieces([&spell], period).map(|piece| piece.stretches[0]);
        let first_stretch = stretches.next().expect("the period is not empty");
        let first = first_stretch.rough_place(period[0]);
        let last = stretches.last().unwrap_or(first_stretch).rough_place(period[1]);

        // Any line would be right, since the leg is measured against it.
        let duration = period[1] - period[0];
        let line = if duration >= LEAST_PART_TO_MOVE * (slab[1] - slab[0]) {
            slab.map(|time| first + (last - first) * ((time - period[0]) / duration))
        } else {
            [first; 2]
        };
        let off_line =
            |time: f64, place: Vec2| Bounds::of_place(place - Weights::new(slab, time).mean(line));
        let mut straying = off_line(period[0], first).union(off_line(period[1], last));
        for fix in &spell.fixes[1..spell.fixes.len() - 1] {
            straying = straying.union(off_line(fix.time, fix.place.into()));
        }

        let mut size = line[0].size().larger(line[1].size());
        for fix in spell.fixes {
            size = size.larger(Vec2::from(fix.place).size());
        }
        let error = margin_for_size(size);
        let margin = Vec2::new(error, error);
        let moving_box = MovingBox(line.map(|place| Bounds {
            low: place + straying.low - margin,
            high: place + straying.high + margin,
        }));
        Self { spell, period, moving_box, slab, error }
    }
}

/// One leg during a part of its period, from which other boxes are seen.
pub(super) struct Viewpoint {
    /// The start and the end of that time, and the leg's box at each.
    times: [Weights; 2],
    origins: [Bounds; 2],
}

impl Viewpoint {
    /// `slab` is that of the boxes which are to be seen.
    #[inline]
    pub(super) fn new(leg: &Leg<'_>, slab: Period, period: Period) -> Self {
        Self {
            times: period.map(|time| Weights::new(slab, time)),
            origins: period.map(|time| leg.moving_box.at(Weights::new(leg.slab, time))),
        }
    }

    /// A box of the ways from the leg's point to anything in another box, which moves through the viewpoint's time.
    #[inline]
    pub(super) fn ways_to(&self, target: &MovingBox) -> MovingBox {
        let at_start = target.at(self.times[0]).seen_from(self.origins[0]);
        MovingBox([at_start, target.at(self.times[1]).seen_from(self.origins[1])])
    }

    /// A box of all the places of the leg's point.
    #[inline]
    pub(super) fn places(&self) -> Bounds {
        self.origins[0].union(self.origins[1])
    }
}
