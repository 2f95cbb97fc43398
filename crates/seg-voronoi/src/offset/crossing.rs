//! The place where an edge's radius rises through a distance d.
//!
//! | The edge lies between | The place |
//! |---|---|
//! | Two nodes, g apart | √(d² − g²/4) beyond their midpoint |
//! | A node and a side, h apart | d from the side, and √(h(2d − h)) along it beyond the node |
//! | A side and its end | d from that end, along the side's normal |
//! | Two halves of a wedge | d from its node, along its bisector |
//! | Two sides | Where the two lines meet that run d to their left |

use seg_predicates::Point;
use seg_predicates::number::Vector;

use crate::course::Course;
use crate::network::{Network, Side};
use crate::number::Number;

/// The vector from `origin` to where a course rises through a distance. It must do so somewhere.
pub(crate) fn crossing<T: Number>(
    network: &Network,
    course: Course,
    distance: f64,
    origin: Point,
) -> Vector<T> {
    let distance = T::from_f64(distance);
    let unit = |side: Side| {
        let along = network.carrier(side).direction::<T>();
        along.times(&(T::from_f64(1.0) / along.norm_squared().sqrt()))
    };
    match course {
        Course::Nodes(left, right) => {
            let [left, right] = [left, right].map(|node| network.place::<T>(node, origin));
            let across = right - left.clone();
            let part = (distance.squared() / across.norm_squared() - T::from_f64(0.25)).sqrt();
            left + across.times(&T::from_f64(0.5)) + across.left().times(&part)
        }
        Course::Parabola { focus, directrix, turns_left } => {
            let along = unit(directrix);
            let height = along.cross(&network.place(focus, network.carrier(directrix).start()));
            let reach = (height.clone() * (distance.doubled() - height.clone())).sqrt();
            network.place(focus, origin)
                + along.times(&if turns_left { reach } else { -reach })
                + along.left().times(&(distance - height))
        }
        Course::Normal { side, end, .. } => {
            network.place(end, origin) + unit(side).left().times(&distance)
        }
        Course::Sides(left, right) => {
            // Start on the parallel of the left side, and move along it until the right side is as far.
            let [along, other] = [left, right].map(unit);
            let base = network.carrier(left).start();
            let aside = along.left().times(&distance);
            let from_other = Vector::between(network.carrier(right).start(), base) + aside.clone();
            let way = (distance - other.cross(&from_other)) / other.cross(&along);
            Vector::between(origin, base) + aside + along.times(&way)
        }
        Course::Wedge { node, .. } => {
            let inwards = course.leftward(network, Vector::<T>::zero).left();
            network.place(node, origin) - inwards.times(&(distance / inwards.norm_squared().sqrt()))
        }
        Course::Along(_) => unreachable!("an outline has no radius"),
    }
}
