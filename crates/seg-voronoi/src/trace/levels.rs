//! The lowest levels of the heights over a sector, kept exact as features are added.

use std::cmp::Ordering;

use seg_predicates::number::{Approx, Constructible, Ring, Sign};
use smallvec::{SmallVec, smallvec};

use super::sectors::Sector;
use crate::frame::{Cut, View};
use crate::label::{Order, Ranking, are_ranked, rank};
use crate::network::{Feature, Kind, Network, Node, Side};
use crate::number::{discriminant, rising_root, slope_at, value_at};

/// A cut, and its u as the filter sees it.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub(super) cut: Cut,
    pub(super) u: Approx,
}

/// A feature, and its height as the filter sees it.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) feature: Feature,
    pub(super) height: [Approx; 3],
}

/// An open interval of u over which the same features enter the circles in the same order.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) ends: [Stop; 2],
    /// Positions in `Levels::known`, lowest first. Each brings a new site. Beyond the last, which may
    /// be infinity, the frame's own feature decides nothing.
    pub(super) levels: SmallVec<[u32; 4]>,
}

pub(super) struct Levels<'a> {
    pub(super) view: View<'a, Approx>,
    order: Order,
    pub(super) inside: Ranking,
    /// The nodes that were offered.
    pub(super) seen: SmallVec<[Feature; 16]>,
    /// Infinity, and then each feature that has been on a level.
    pub(super) known: SmallVec<[Level; 8]>,
    pub(super) pieces: Vec<Piece>,
}

impl<'a> Levels<'a> {
    /// Nothing but infinity, or `None` if the sector's feature decides nothing.
    pub(super) fn new(network: &'a Network, order: Order, sector: Sector) -> Option<Self> {
        let Sector { frame, ends, inside, behind } = sector;
        if inside.len() >= order.length || are_ranked(&inside, network.owners(frame.feature)) {
            return None;
        }
        let view = View::new(network, frame);
        let mut pieces = Vec::with_capacity(8);
        pieces.push(Piece {
            ends: ends.map(|cut| Stop { cut, u: view.parameter(cut) }),
            levels: smallvec![0],
        });
        let infinity = Level { feature: Feature::INFINITY, height: [Approx::from_f64(0.0); 3] };
        Some(Self {
            view,
            order,
            inside,
            seen: behind.into_iter().collect(),
            known: smallvec![infinity],
            pieces,
        })
    }

    /// Takes in a node, and says whether any level changed.
    pub(super) fn offer_node(&mut self, node: Node) -> bool {
        let network = self.view.network;
        if self.view.is_own(node) || self.seen.contains(&node.into()) {
            return false;
        }
        self.seen.push(node.into());
        let is_reached = match self.view.frame.feature.kind() {
            Kind::Side(own) => network.side_of(own, node) == Sign::Positive,
            _ => true,
        };
        is_reached
            && !are_ranked(&self.inside, network.owners(node.into()))
            && self.insert(node.into(), &[[None; 2]])
    }

    /// Takes in both sides of an edge, and says whether any level changed.
    pub(super) fn offer_edge(&mut self, edge: Side) -> bool {
        let network = self.view.network;
        if are_ranked(&self.inside, network.owners(edge.into())) {
            return false;
        }
        let own_ends = match self.view.frame.feature.kind() {
            Kind::Side(own)
                if network
                    .ends(edge)
                    .iter()
                    .any(|&end| network.side_of(own, end) == Sign::Positive) =>
            {
                network.ends(own).map(|end| network.side_of(edge, end))
            }
            Kind::Node(own) => [network.side_of(edge, own); 2],
            _ => return false,
        };
        let facing = [(edge, Sign::Positive), (edge.twin(), Sign::Negative)].into_iter();
        facing
            .filter(|(_, sign)| own_ends.contains(sign))
            .fold(false, |changed, (side, _)| self.offer_side(side) | changed)
    }

    /// Takes in a side that faces the frame's feature, over the u at which circles touch it.
    fn offer_side(&mut self, side: Side) -> bool {
        let (view, network) = (&self.view, self.view.network);
        let [(to, to_sign), (from, from_sign)] = network.ends(side).map(|end| {
            let (numerator, denominator) = view.touching_end(side, end);
            let exactly =
                || View::<Constructible>::new(network, view.frame).touching_end(side, end).1.sign();
            let sign = match view.frame.feature.kind() {
                // The circles touch all of a side that starts at the frame's own end, or ends there.
                _ if view.is_own(end) => return (None, Sign::Zero),
                Kind::Side(_) => Sign::Positive,
                _ => denominator.sign().unwrap_or_else(exactly),
            };
            let stop = Stop {
                cut: Cut::Normal(network.normal_name(side, end), end),
                u: numerator / denominator,
            };
            ((sign != Sign::Zero).then_some(stop), sign)
        });
        if from_sign * to_sign == Sign::Negative {
            self.insert(side.into(), &[[None, to], [from, None]])
        } else {
            self.insert(side.into(), &[[from, to]])
        }
    }

    /// Adds a feature over some ranges of u, in order, which may lack either end.
    fn insert(&mut self, feature: Feature, ranges: &[[Option<Stop>; 2]]) -> bool {
        let mut is_known = false;
        let mut has_changed = false;
        let mut parts: SmallVec<[Piece; 4]> = SmallVec::new();
        for &[from, to] in ranges {
            let mut index = from.map_or(0, |from| {
                self.pieces.partition_point(|piece| self.compare(piece.ends[1], from).is_le())
            });
            while let Some(piece) = self
                .pieces
                .get(index)
                .filter(|piece| to.is_none_or(|to| self.compare(piece.ends[0], to).is_lt()))
            {
                let [start, end] = piece.ends;
                let low = from.filter(|&from| self.compare(start, from).is_lt());
                let high = to.filter(|&to| self.compare(to, end).is_lt());
                if !std::mem::replace(&mut is_known, true) {
                    let (quadratic, denominator) = self.view.height(feature);
                    let shrink = Approx::from_f64(1.0) / denominator;
                    self.known.push(Level {
                        feature,
                        height: quadratic.map(|coefficient| coefficient * shrink),
                    });
                }
                let old = &self.pieces[index].levels;
                parts.clear();
                parts.extend(low.map(|low| Piece { ends: [start, low], levels: old.clone() }));
                self.place(old, old.len(), [low.unwrap_or(start), high.unwrap_or(end)], &mut parts);
                parts.extend(high.map(|high| Piece { ends: [high, end], levels: old.clone() }));
                if parts.iter().all(|part| part.levels == *old) {
                    index += 1;
                } else {
                    has_changed = true;
                    let count = parts.len();
                    self.pieces.splice(index..=index, parts.drain(..));
                    index += count;
                }
            }
        }
        if has_changed {
            self.merge_equal_pieces();
        } else if is_known {
            self.known.pop();
        }
        has_changed
    }

    pub(super) fn merge_equal_pieces(&mut self) {
        self.pieces.dedup_by(|next, piece| {
            let is_equal = next.levels == piece.levels;
            piece.ends[1] = if is_equal { next.ends[1] } else { piece.ends[1] };
            is_equal
        });
    }

    /// Lets the newest feature sink through the first `count` levels, over an interval.
    fn place(&self, old: &[u32], count: usize, ends: [Stop; 2], parts: &mut SmallVec<[Piece; 4]>) {
        let newest = self.known.len() as u32 - 1;
        let settle = |ends, parts: &mut SmallVec<[Piece; 4]>| {
            let levels = if count == old.len() {
                SmallVec::from_slice(old)
            } else {
                self.pruned(&old[..count], newest, &old[count..])
            };
            parts.push(Piece { ends, levels });
        };
        let Some(next) = count.checked_sub(1) else { return settle(ends, parts) };
        let (mut is_lower, stops) =
            self.crossings(&self.known[newest as usize], &self.known[old[next] as usize], ends);
        let mut start = ends[0];
        for end in stops.into_iter().flatten().chain([ends[1]]) {
            if is_lower {
                self.place(old, next, [start, end], parts)
            } else {
                settle([start, end], parts)
            }
            (start, is_lower) = (end, !is_lower);
        }
    }

    /// The levels with one put in, less those that bring no new site or no longer matter.
    fn pruned(&self, lower: &[u32], new: u32, higher: &[u32]) -> SmallVec<[u32; 4]> {
        let (network, mut ranking, mut levels) =
            (self.view.network, self.inside.clone(), SmallVec::new());
        for &level in lower.iter().chain([&new]).chain(higher) {
            if level == 0 || rank(&mut ranking, network.owners(self.known[level as usize].feature))
            {
                levels.push(level);
            }
            if ranking.len() >= self.order.length
                || are_ranked(&ranking, network.owners(self.view.frame.feature))
            {
                break;
            }
        }
        levels
    }

    /// Whether `a` starts out lower than `b`, and where in the open interval that changes.
    fn crossings(
        &self,
        a: &Level,
        b: &Level,
        [start, end]: [Stop; 2],
    ) -> (bool, [Option<Stop>; 2]) {
        let is_end_of = |side, node| self.view.network.ends(side).contains(&node);
        match (a.feature.kind(), b.feature.kind(), self.view.frame.feature.kind()) {
            (Kind::Side(_), Kind::Infinity, _) | (_, Kind::Infinity, Kind::Side(_)) => {
                return (true, [None; 2]);
            }
            (Kind::Side(side), Kind::Node(node), _) if is_end_of(side, node) => {
                return (true, [None; 2]);
            }
            (Kind::Node(node), Kind::Side(side), _) if is_end_of(side, node) => {
                return (false, [None; 2]);
            }
            _ => {}
        }
        let excess = [0, 1, 2].map(|power| a.height[power] - b.height[power]);
        let exact = || {
            let view = View::<Constructible>::new(self.view.network, self.view.frame);
            (view.excess(a.feature, b.feature), view)
        };
        let slope = |stop: Stop| {
            slope_at(&excess, &stop.u).sign().unwrap_or_else(|| {
                let (excess, view) = exact();
                slope_at(&excess, &view.parameter(stop.cut)).sign()
            })
        };
        // The sign one step from a stop, in the direction given.
        let beside = |stop: Stop, way: Sign| match self.order_at(a, b, stop) {
            Sign::Zero => match slope(stop) {
                Sign::Zero => exact().0[2].sign(),
                slope => slope * way,
            },
            sign => sign,
        };
        let (first, last) = (beside(start, Sign::Positive), beside(end, Sign::Negative));
        let rise = || Some(Stop { cut: Cut::Meet(a.feature, b.feature), u: rising_root(&excess) });
        let fall = || {
            Some(Stop {
                cut: Cut::Meet(b.feature, a.feature),
                u: rising_root(&excess.map(|own| -own)),
            })
        };
        let dips = || {
            excess[2].sign().is_none_or(|bend| bend == first)
                && slope(start) == -first
                && slope(end) == first
                && discriminant(&excess).sign().unwrap_or_else(|| discriminant(&exact().0).sign())
                    == Sign::Positive
        };
        let is_lower = first == Sign::Negative;
        let stops = match (is_lower, first != last) {
            (true, true) => [rise(), None],
            (false, true) => [fall(), None],
            _ if !dips() => [None; 2],
            (true, false) => [rise(), fall()],
            (false, false) => [fall(), rise()],
        };
        (is_lower, stops)
    }

    /// The sign of the first height less the second, at a stop where the circles touch both.
    #[inline]
    pub(super) fn order_at(&self, a: &Level, b: &Level, stop: Stop) -> Sign {
        let excess = [0, 1, 2].map(|power| a.height[power] - b.height[power]);
        value_at(&excess, &stop.u)
            .sign()
            .unwrap_or_else(|| self.exact_order_at([a.feature, b.feature], stop.cut))
    }

    /// Ties that the construction forces are told without arithmetic.
    fn exact_order_at(&self, features @ [a, b]: [Feature; 2], cut: Cut) -> Sign {
        let network = self.view.network;
        match cut {
            Cut::Meet(c, d) if features == [c, d] || features == [d, c] => return Sign::Zero,
            Cut::Normal(name, end) => {
                // A circle that passes through the node touches whatever has this normal there, and
                // has the node's other sides inside.
                let passes = features.map(|feature| match feature.kind() {
                    Kind::Side(side) if network.ends(side).contains(&end) => {
                        Some(network.normal_name(side, end) == name)
                    }
                    kind => (kind == Kind::Node(end)).then_some(true),
                });
                match passes {
                    [Some(_), Some(_)] if self.view.is_own(end) => return Sign::Zero,
                    [Some(a), Some(b)] if a || b => return a.cmp(&b).into(),
                    _ => {}
                }
            }
            _ => {}
        }
        let view = View::<Constructible>::new(network, self.view.frame);
        value_at(&view.excess(a, b), &view.parameter(cut)).sign()
    }

    #[inline]
    fn compare(&self, a: Stop, b: Stop) -> Ordering {
        let exactly = || {
            let view = View::<Constructible>::new(self.view.network, self.view.frame);
            if a.cut == b.cut {
                Sign::Zero
            } else {
                (view.parameter(a.cut) - view.parameter(b.cut)).sign()
            }
        };
        (a.u - b.u).sign().unwrap_or_else(exactly).into()
    }
}
