//! Which polygons lie beside each feature.

use rayon::prelude::*;
use seg_index::Scene;
use seg_predicates::number::{Approx, Sign, Vector};
use seg_predicates::{Point, Rect, Segment};

use super::{Network, Node, Side};
use crate::label::Ranking;
use crate::lists::Lists;
use crate::number::Number;

/// The covers of all the sides, and then of all the input's points. Empty if there is no polygon.
pub(super) fn covers(network: &Network, scene: &Scene<'_>) -> Lists {
    let mut lists = Lists::default();
    if !scene.has_polygons() {
        return lists;
    }
    let of_edges = (0..network.edges.len() as u32)
        .into_par_iter()
        .flat_map_iter(|edge| beside(network, scene, Side(2 * edge)));
    let of_points = network.points.par_iter().enumerate().map(|(node, &point)| {
        let is_alone = network.leaving(Node(node as u32)).len() == 0;
        is_alone
            .then(|| scene.polygons_around(point))
            .into_iter()
            .flatten()
            .map(|polygon| polygon.site())
            .collect()
    });
    for mut cover in of_edges.chain(of_points).collect::<Vec<Ranking>>() {
        cover.sort_unstable();
        cover.dedup();
        lists.push(cover);
    }
    lists
}

/// The sites whose polygons lie just left of the side's midpoint, and just right of it.
fn beside(network: &Network, scene: &Scene<'_>, side: Side) -> [Ranking; 2] {
    let carrier = network.carrier(side);
    let bounds = Rect::around(midpoint::<Approx>(network, side, Point::ORIGIN));
    let mut covers = [Ranking::new(), Ranking::new()];
    for polygon in scene.polygons_near(bounds) {
        let mut is_inside = [false; 2];
        for edge in
            scene.edges_right_of(polygon, bounds).filter(|edge| edge.start().y() != edge.end().y())
        {
            let rises = |segment: Segment| segment.start().y() < segment.end().y();
            let edge = if rises(edge) { edge } else { edge.reversed() };
            let [over_low, over_high] =
                edge.ends().map(|end| sign!(T => midpoint::<T>(network, side, end).y));
            let left = if edge == carrier || edge == carrier.reversed() {
                Sign::Zero
            } else {
                sign!(T => edge.direction::<T>().cross(&midpoint(network, side, edge.start())))
            };
            // A tie goes the way of a step off the side. An edge through the midpoint runs along it.
            for (is_inside, way) in is_inside.iter_mut().zip([carrier, carrier.reversed()]) {
                let is_over = |sign| {
                    sign == Sign::Positive
                        || (sign == Sign::Zero && way.start().x() <= way.end().x())
                };
                let is_left = left == Sign::Positive || (left == Sign::Zero && rises(way));
                *is_inside ^= is_over(over_low) && !is_over(over_high) && is_left;
            }
        }
        (0..2)
            .filter(|&which| is_inside[which])
            .for_each(|which| covers[which].push(polygon.site()));
    }
    covers
}

fn midpoint<T: Number>(network: &Network, side: Side, origin: Point) -> Vector<T> {
    let [start, end] = network.ends(side).map(|end| network.place::<T>(end, origin));
    (start + end).times(&T::from_f64(0.5))
}
