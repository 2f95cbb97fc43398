//! Whether a vertex is inside a boundary, by counting crossings.
//!
//! The vertex is moved up by a hair, and right by far less, so that it lies on no curve. From there a
//! ray runs a hair above the direction of +x.

use seg_predicates::number::{Sign, Vector};

use super::Mesh;
use crate::arc::{Centre, Course};
use crate::lists::cycle;
use crate::number::Number;

impl Mesh {
    /// Whether the ray from a vertex crosses the boundary through a half-edge an odd number of times.
    pub(crate) fn is_crossed(&self, first: u32, probe: &Centre) -> bool {
        cycle(&self.next, first).filter(|&half| self.crosses(half, probe)).count() % 2 == 1
    }

    /// Whether the ray crosses a half-edge an odd number of times.
    fn crosses(&self, half: u32, probe: &Centre) -> bool {
        let (network, arc) = (&self.network, self.arc(half));
        let course = arc.course(network);
        let origin = course.anchor(network);
        let is_left = || {
            is_positive(
                |step| sign!(T => change(probe.place(network, origin), step, |at| course.leftness::<T>(network, at))),
            )
        };
        let [start_is_above, end_is_above] =
            [0, 1].map(|which| match self.centre(arc.ends[which]) {
                Some(centre) => {
                    sign!(T => (centre.place::<T>(network, origin) - probe.place(network, origin)).y)
                        == Sign::Positive
                }
                None => {
                    match course.heading(network).map(|sign| if which == 0 { -sign } else { sign })
                    {
                        [Sign::Negative, Sign::Zero] => is_left() == (which == 1),
                        [_, rise] => rise == Sign::Positive,
                    }
                }
            });
        let (Course::Parabola { turns_left, .. }, Some(start), Some(end)) =
            (course, self.centre(arc.ends[0]), self.centre(arc.ends[1]))
        else {
            return start_is_above != end_is_above && is_left() == end_is_above;
        };
        // A parabolic arc is crossed as often as its chord, but for places in the cap between them.
        let is_left_of_chord = is_positive(|step| {
            sign!(T => {
                let [start, end] = [start, end].map(|end| end.place::<T>(network, origin));
                let chord = end - start.to_owned();
                change(probe.place(network, origin) - start, step, |at| chord.cross(&at))
            })
        });
        let is_in_cap = is_left_of_chord != turns_left && is_left() == turns_left;
        (start_is_above != end_is_above && is_left_of_chord == end_is_above) != is_in_cap
    }
}

/// Whether a function is positive at the moved place, given the signs of [`change`] for it.
fn is_positive(sign_of_change: impl Fn(Option<[f64; 2]>) -> Sign) -> bool {
    let mut signs = [None, Some([0.0, 1.0]), Some([1.0, 0.0])].into_iter().map(sign_of_change);
    signs.find(|&sign| sign != Sign::Zero) == Some(Sign::Positive)
}

/// The value at a place of a function of degree at most two, or twice its slope along a step.
fn change<T: Number>(
    place: Vector<T>,
    step: Option<[f64; 2]>,
    function: impl Fn(Vector<T>) -> T,
) -> T {
    let Some([x, y]) = step.map(|step| step.map(T::from_f64)) else { return function(place) };
    let step = Vector { x, y };
    function(place.clone() + step.clone()) - function(place - step)
}
