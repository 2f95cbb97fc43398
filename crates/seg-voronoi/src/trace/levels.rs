//! The lowest levels of the heights over a sector, kept exact as features are added.

use seg_predicates::number::{Approx, Sign};

use super::level::{Level, Stop};
use super::sectors::Sector;
use crate::frame::{Cut, View};
use crate::label::{Order, Ranking, are_ranked, rank};
use crate::network::{Feature, Network};
use crate::number::rising_root;

/// A range of u between two stops, which may lack either end.
pub(super) type Range = [Option<u32>; 2];

pub(super) const ALL: Range = [None; 2];

/// An open interval of u over which the same features enter the circles in the same order.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// Positions of stops.
    pub(super) ends: [u32; 2],
    /// Where its levels start and end in `stacks`.
    stack: [u32; 2],
}

/// Storage that one sector hands on to the next.
#[derive(Default)]
pub(super) struct Spare {
    seen: Vec<Feature>,
    stops: Vec<Stop>,
    known: Vec<Level>,
    stacks: Vec<u32>,
    pieces: [Vec<Piece>; 2],
}

pub(super) struct Levels<'a> {
    pub(super) view: View<'a, Approx>,
    order: Order,
    /// At least |u| all over the sector.
    extent: f64,
    pub(super) inside: Ranking,
    /// The nodes that were offered.
    pub(super) seen: Vec<Feature>,
    pub(super) stops: Vec<Stop>,
    /// Infinity, and then the features that were offered.
    known: Vec<Level>,
    /// Runs of positions in `known`, lowest first. Each level brings a new site. Beyond the last,
    /// which may be infinity, the frame's own feature decides nothing.
    stacks: Vec<u32>,
    pub(super) pieces: Vec<Piece>,
    /// The pieces that an insertion is working through.
    former: Vec<Piece>,
}

impl<'a> Levels<'a> {
    /// Nothing but infinity, or `None` if the sector's feature decides nothing.
    #[inline]
    pub(super) fn new(
        network: &'a Network,
        order: Order,
        sector: Sector,
        spare: &mut Spare,
    ) -> Option<Self> {
        let Sector { frame, ends, inside, behind } = sector;
        if inside.len() >= order.length || are_ranked(&inside, network.owners(frame.feature())) {
            return None;
        }
        let view = View::new(network, frame);
        let ends = ends.map(|cut| Stop { cut, u: view.parameter(cut) });
        let ends =
            ends.map(|end| end.sharpened(&view, (ends[1].u - ends[0].u).value().min(f64::MAX)));
        let extent = ends[1].u.upper().max(-ends[0].u.lower());
        let Spare { mut seen, mut stops, mut known, mut stacks, pieces: [mut pieces, former] } =
            std::mem::take(spare);
        fn restart<T>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
            list.clear();
            list.extend(items);
        }
        restart(&mut seen, behind);
        restart(&mut stops, ends);
        restart(&mut known, [Level::infinity()]);
        restart(&mut stacks, [0]);
        restart(&mut pieces, [Piece { ends: [0, 1], stack: [0, 1] }]);
        Some(Self { view, order, extent, inside, seen, stops, known, stacks, pieces, former })
    }

    pub(super) fn into_spare(self) -> Spare {
        let Self { seen, stops, known, stacks, pieces, former, .. } = self;
        Spare { seen, stops, known, stacks, pieces: [pieces, former] }
    }

    #[inline]
    pub(super) fn stop(&self, position: u32) -> &Stop {
        &self.stops[position as usize]
    }

    /// A piece's levels, lowest first.
    #[inline]
    pub(super) fn of(
        &self,
        piece: &Piece,
    ) -> impl ExactSizeIterator<Item = &Level> + DoubleEndedIterator {
        self.stack(piece.stack).iter().map(|&level| &self.known[level as usize])
    }

    #[inline]
    fn stack(&self, [start, end]: [u32; 2]) -> &[u32] {
        &self.stacks[start as usize..end as usize]
    }

    /// Adds a feature over some ranges of u, and says whether any level changed.
    pub(super) fn insert(&mut self, feature: Feature, ranges: &[Range]) -> bool {
        let (new, stacked) = (self.known.len(), self.stacks.len());
        for &[from, to] in ranges {
            let passed = from.map_or(0, |from| {
                self.pieces
                    .iter()
                    .take_while(|piece| self.compare(piece.ends[1], from).is_le())
                    .count()
            });
            let ahead = &self.pieces[passed..];
            let count = to.map_or(ahead.len(), |to| {
                ahead.iter().take_while(|piece| self.compare(piece.ends[0], to).is_lt()).count()
            });
            if count == 0 {
                continue;
            }
            if self.known.len() == new {
                self.known.push(Level::new(&self.view, feature, self.extent));
            }
            let (start, end) =
                (self.pieces[passed].ends[0], self.pieces[passed + count - 1].ends[1]);
            let low = from
                .filter(|&from| self.compare(start, from).is_lt())
                .inspect(|&low| self.sharpen(low));
            let high =
                to.filter(|&to| self.compare(to, end).is_lt()).inspect(|&high| self.sharpen(high));
            let mut former = std::mem::take(&mut self.former);
            former.clear();
            former.extend(self.pieces.drain(passed..));
            for (index, &Piece { ends: [start, end], stack }) in former[..count].iter().enumerate()
            {
                let (low, high) = (low.filter(|_| index == 0), high.filter(|_| index + 1 == count));
                low.into_iter().for_each(|low| self.push(Piece { ends: [start, low], stack }));
                self.sink(
                    Piece { ends: [low.unwrap_or(start), high.unwrap_or(end)], stack },
                    stack[1],
                );
                high.into_iter().for_each(|high| self.push(Piece { ends: [high, end], stack }));
            }
            former[count..].iter().for_each(|&piece| self.push(piece));
            self.former = former;
        }
        self.stacks.len() > stacked
    }

    /// Appends a piece, or lengthens the last if that has the same levels.
    #[inline]
    pub(super) fn push(&mut self, piece: Piece) {
        let count = self.pieces.len();
        if self
            .pieces
            .last()
            .is_some_and(|last| self.stack(last.stack).iter().eq(self.stack(piece.stack)))
        {
            self.pieces[count - 1].ends[1] = piece.ends[1];
        } else {
            self.pieces.push(piece);
        }
    }

    #[inline]
    fn sharpen(&mut self, position: u32) {
        let stop = &mut self.stops[position as usize];
        *stop = stop.sharpened(&self.view, self.extent);
    }

    /// Lets the newest feature sink through a piece's levels, of which it is known to be below those
    /// from `above` on, and appends the result.
    fn sink(&mut self, Piece { ends: [mut start, end], stack }: Piece, above: u32) {
        let (new, old) = (self.known.len() as u32 - 1, self.stacks[above as usize - 1]);
        let (mut is_lower, count) = self.crossings(new, old, [start, end]);
        for remaining in (0..=count).rev() {
            let next = match remaining {
                0 => end,
                _ if is_lower => self.rise(new, old),
                _ => self.rise(old, new),
            };
            let (ends, position) = ([start, next], above - u32::from(is_lower));
            if is_lower && position > stack[0] {
                self.sink(Piece { ends, stack }, position);
            } else {
                let stack =
                    if position == stack[1] { stack } else { self.with_newest(stack, position) };
                self.push(Piece { ends, stack });
            }
            (start, is_lower) = (next, !is_lower);
        }
    }

    /// The levels with the newest put in, less those that bring no new site or no longer matter.
    #[inline]
    fn with_newest(&mut self, old: [u32; 2], position: u32) -> [u32; 2] {
        let (network, newest, start) =
            (self.view.network, self.known.len() as u32 - 1, self.stacks.len() as u32);
        if position == old[0] && self.inside.len() + 1 == self.order.length {
            self.stacks.push(newest);
            return [start, start + 1];
        }
        let mut ranking = Ranking::from_slice(&self.inside);
        for index in old[0]..=old[1] {
            let level = if index == position {
                newest
            } else {
                self.stacks[index as usize - usize::from(index > position)]
            };
            if level == 0 || rank(&mut ranking, network.owners(self.known[level as usize].feature))
            {
                self.stacks.push(level);
            } else if level == newest {
                self.stacks.truncate(start as usize);
                return old;
            }
            if ranking.len() >= self.order.length
                || are_ranked(&ranking, network.owners(self.view.frame.feature()))
            {
                break;
            }
        }
        [start, self.stacks.len() as u32]
    }

    /// Whether `a` starts out lower than `b`, and how often that changes strictly between two stops.
    #[inline]
    fn crossings(&self, a: u32, b: u32, [start, end]: [u32; 2]) -> (bool, u8) {
        const BELOW: Option<Sign> = Some(Sign::Negative);
        const ABOVE: Option<Sign> = Some(Sign::Positive);
        if b == 0 && self.view.along().is_some() {
            return (true, 0);
        }
        let (a, b, ends) =
            (&self.known[a as usize], &self.known[b as usize], [self.stop(start), self.stop(end)]);
        match a.signs_over(b, ends) {
            [ABOVE, ABOVE, ABOVE] => (false, 0),
            [BELOW, BELOW, BELOW] => (true, 0),
            [BELOW, _, ABOVE] => (true, 1),
            [ABOVE, _, BELOW] => (false, 1),
            _ => self.close_crossings(a, b, ends.map(|stop| *stop)),
        }
    }

    /// Adds the stop where `a` rises through `b`, given that it does.
    #[inline]
    fn rise(&mut self, a: u32, b: u32) -> u32 {
        let (a, b) = (&self.known[a as usize], &self.known[b as usize]);
        let excess =
            [a.height[0] - b.height[0], a.height[1] - b.height[1], a.height[2] - b.height[2]];
        let stop = Stop { cut: Cut::Meet(a.feature, b.feature), u: rising_root(&excess) };
        self.stops.push(stop.sharpened(&self.view, self.extent));
        self.stops.len() as u32 - 1
    }
}
