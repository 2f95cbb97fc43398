//! Whether a vertex is inside a boundary, by counting exactly how often a ray from it crosses the boundary.
//!
//! To avoid special cases, the vertex, or *probe*, is moved symbolically: up by an infinitesimal, and right by far
//! less. It then lies on no curve and at the height of no vertex. The ray runs from there, infinitesimally above the
//! direction of +x.
//!
//! A straight edge is crossed if one of its ends is above the probe and the other is not, and the probe is to its west.
//! A parabolic arc and its chord enclose a *cap*. So the ray crosses the arc as often as the chord, modulo two, unless
//! the probe is in the cap:
//!
//! ```text
//!        o- - - - - - - -o  chord
//!         \   probe-----/------>
//!          ` .  cap  . ´
//!              ` - ´
//! ```

use seg_predicates::number::{Sign, Vector};

use super::Mesh;
use crate::arc::Centre;
use crate::course::Course;
use crate::lists::cycle;
use crate::number::Number;

/// Whether the ray from a probe crosses the boundary through a half-edge an odd number of times.
pub(super) fn is_crossed_oddly(mesh: &Mesh, first: u32, probe: &Centre) -> bool {
    cycle(&mesh.next, first).filter(|&half| crosses_oddly(mesh, half, probe)).count() % 2 == 1
}

/// Whether the ray from a probe crosses one half-edge an odd number of times.
fn crosses_oddly(mesh: &Mesh, half: u32, probe: &Centre) -> bool {
    let network = &mesh.network;
    let arc = mesh.arc(half);
    let course = arc.course(network);
    let origin = course.anchor(network);
    let is_left_of_curve = || {
        is_positive_when_moved(|term| {
            sign!(T => {
                let leftness = |place| course.leftness::<T>(network, place);
                taylor_term(probe.place(network, origin), term, leftness)
            })
        })
    };
    let is_above_probe = |vertex: u32, is_start: bool| {
        if let Some(centre) = mesh.centre(vertex) {
            return sign!(T => (centre.place::<T>(network, origin) - probe.place(network, origin)).y)
                == Sign::Positive;
        }
        // This end is infinitely far. The ray rises, so it passes above any end that lies due east.
        let outwards = course.heading(network).map(|sign| if is_start { -sign } else { sign });
        match outwards {
            [Sign::Negative, Sign::Zero] => is_left_of_curve() != is_start,
            [_, rise] => rise == Sign::Positive,
        }
    };
    let start_is_above = is_above_probe(arc.ends[0], true);
    let end_is_above = is_above_probe(arc.ends[1], false);
    let spans_probe = start_is_above != end_is_above;

    let (Course::Parabola { turns_left, .. }, Some(start), Some(end)) =
        (course, mesh.centre(arc.ends[0]), mesh.centre(arc.ends[1]))
    else {
        // West is to the left of an edge that rises, and to the right of an edge that falls.
        return spans_probe && is_left_of_curve() == end_is_above;
    };
    let is_left_of_chord = is_positive_when_moved(|term| {
        sign!(T => {
            let [start, end] = [start, end].map(|end| end.place::<T>(network, origin));
            let chord = end - start.to_owned();
            taylor_term(probe.place(network, origin) - start, term, |place| chord.cross(&place))
        })
    });
    let crosses_chord = spans_probe && is_left_of_chord == end_is_above;
    let is_in_cap = is_left_of_chord != turns_left && is_left_of_curve() == turns_left;
    crosses_chord != is_in_cap
}

/// A term of a function's Taylor series at the probe.
#[derive(Clone, Copy)]
enum Term {
    Constant,
    SlopeUp,
    SlopeRight,
}

/// Whether a function is positive at the moved probe. The first of its terms that is not zero decides.
fn is_positive_when_moved(sign_of_term: impl Fn(Term) -> Sign) -> bool {
    let mut signs = [Term::Constant, Term::SlopeUp, Term::SlopeRight].into_iter().map(sign_of_term);
    signs.find(|&sign| sign != Sign::Zero) == Some(Sign::Positive)
}

/// A positive multiple of one term at a place, for a function of degree at most two. For such a function, a central
/// difference is exactly twice the slope.
fn taylor_term<T: Number>(place: Vector<T>, term: Term, function: impl Fn(Vector<T>) -> T) -> T {
    let [x, y] = match term {
        Term::Constant => return function(place),
        Term::SlopeUp => [0.0, 1.0],
        Term::SlopeRight => [1.0, 0.0],
    };
    let step = Vector { x: T::from_f64(x), y: T::from_f64(y) };
    function(place.clone() + step.clone()) - function(place - step)
}
