//! An order of places in which neighbours in the order lie close together in the plane.
//!
//! It is the order of the leaves of a k-d tree: split the places at the median along their wider axis, and order each
//! half in the same way. The second half runs backwards along the other axis, so that it starts near where the first
//! half ends, as the parts of a Hilbert curve do.
//!
//! ```text
//!      .--->---.
//!      |   :   |       The first half rises, and the second half falls.
//!      ^   :   v
//! ```

use std::cmp::Ordering;

/// Fewer places than this are not worth another thread.
const LEAST_FOR_THREAD: usize = 4096;

/// The wider axis is judged from about this many places. A wrong choice costs speed only.
const SAMPLE_SIZE: usize = 16;

/// A place, and the number of what is there.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub(crate) place: [f64; 2],
    pub(crate) number: u32,
}

/// Puts some places in the spatial order.
pub(crate) fn sort_in_space(places: &mut [Placed]) {
    sort_halves(places, [false; 2]);
}

/// `is_falling` says for each axis whether the order runs from high to low.
fn sort_halves(places: &mut [Placed], is_falling: [bool; 2]) {
    if places.len() < 3 {
        return;
    }
    let (mut low, mut high) = (places[0].place, places[0].place);
    for Placed { place, .. } in places.iter().step_by(places.len().div_ceil(SAMPLE_SIZE)) {
        for axis in 0..2 {
            low[axis] = if place[axis] < low[axis] { place[axis] } else { low[axis] };
            high[axis] = if place[axis] > high[axis] { place[axis] } else { high[axis] };
        }
    }
    let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
    let sign = if is_falling[axis] { -1.0 } else { 1.0 };
    let middle = places.len() / 2;
    places.select_nth_unstable_by(middle, |a, b| {
        // No coordinate is NaN.
        (sign * a.place[axis]).partial_cmp(&(sign * b.place[axis])).unwrap_or(Ordering::Equal)
    });

    let (first, second) = places.split_at_mut(middle);
    let mut second_is_falling = is_falling;
    second_is_falling[1 - axis] = !is_falling[1 - axis];
    if middle < LEAST_FOR_THREAD {
        sort_halves(first, is_falling);
        sort_halves(second, second_is_falling);
    } else {
        rayon::join(|| sort_halves(first, is_falling), || sort_halves(second, second_is_falling));
    }
}
