//! Over which u the circles of a frame can touch a node or an edge.

use seg_predicates::number::Sign;

use super::level::Stop;
use super::levels::{ALL, Levels, Range};
use crate::frame::Cut;
use crate::label::are_ranked;
use crate::network::{Kind, Node, Side};

impl Levels<'_> {
    /// Takes in a node over a range outside which it cannot matter, and says whether any level changed.
    pub(super) fn offer_node(&mut self, node: Node, range: Range) -> bool {
        let network = self.view.network;
        if self.view.is_own(node) || self.seen.contains(&node.into()) {
            return false;
        }
        self.seen.push(node.into());
        let is_reached = match self.view.frame.feature().kind() {
            Kind::Side(own) => network.side_of(own, node) == Sign::Positive,
            _ => true,
        };
        is_reached
            && !are_ranked(&self.inside, network.owners(node.into()))
            && self.insert(node.into(), &[range])
    }

    /// Takes in an edge with its ends, and says whether any level changed.
    pub(super) fn offer_edge(&mut self, edge: Side) -> bool {
        let network = self.view.network;
        let (ends, owners) = (network.ends(edge), network.owners(edge.into()));
        let (own_ends, is_all_above) = match self.view.frame.feature().kind() {
            _ if are_ranked(&self.inside, owners) => ([Sign::Zero; 2], false),
            Kind::Side(own) => match ends.map(|end| network.side_of(own, end)) {
                [Sign::Negative | Sign::Zero, Sign::Negative | Sign::Zero] => return false,
                sides => (
                    network.ends(own).map(|end| network.side_of(edge, end)),
                    sides == [Sign::Positive; 2],
                ),
            },
            Kind::Node(own) => ([network.side_of(edge, own); 2], false),
            Kind::Infinity => return false,
        };
        let (mut has_changed, mut ranges) = (false, [ALL; 2]);
        for (side, facing) in [(edge, Sign::Positive), (edge.twin(), Sign::Negative)] {
            if own_ends.contains(&facing) {
                let ([from, to], wraps) = self.domain(side);
                has_changed |= if wraps {
                    self.insert(side.into(), &[[None, to], [from, None]])
                } else {
                    self.insert(side.into(), &[[from, to]])
                };
                // Beyond a side that alone faces the frame's, the circles touch just one of its ends.
                if is_all_above && !own_ends.contains(&-facing) {
                    ranges = if side == edge {
                        [[to, None], [None, from]]
                    } else {
                        [[None, from], [to, None]]
                    };
                }
            }
        }
        for (end, range) in ends.into_iter().zip(ranges) {
            let is_plain_end =
                network.leaving(end).len() == 1 && network.owners(end.into()).len() == owners.len();
            has_changed |= self.offer_node(end, if is_plain_end { range } else { ALL });
        }
        has_changed
    }

    /// The u from and to which circles touch a side that faces the frame's feature, and whether that
    /// is by way of infinity.
    #[inline]
    fn domain(&mut self, side: Side) -> (Range, bool) {
        let (view, network, rolling) = (&self.view, self.view.network, self.view.rolling(side));
        let mut stop_at = |end: Node| {
            let (numerator, denominator) = view.touching_end(&rolling, end);
            let exactly = || view.exact().touching_end(&view.exact().rolling(side), end).1.sign();
            let sign = match view.along() {
                // At the frame's own end, the circles touch such a side from the start.
                _ if view.is_own(end) => return (None, Sign::Zero),
                Some(_) => Sign::Positive,
                None => denominator.sign().unwrap_or_else(exactly),
            };
            self.stops.push(Stop {
                cut: Cut::Normal(network.normal_name(side, end), end),
                u: numerator / denominator,
            });
            ((sign != Sign::Zero).then_some(self.stops.len() as u32 - 1), sign)
        };
        let [start, end] = network.ends(side);
        let ((to, to_sign), (from, from_sign)) = (stop_at(start), stop_at(end));
        ([from, to], from_sign * to_sign == Sign::Negative)
    }
}
