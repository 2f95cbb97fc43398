//! An order in which neighbours lie close together.

/// Fewer items than this are not worth another thread.
const PARALLEL: usize = 4096;

/// Orders places as the leaves of a k-d tree. Each half runs on from where the one before ends, as the
/// parts of a Hilbert curve do. `is_falling` gives the way along each axis.
pub(crate) fn sort_in_space(places: &mut [([f64; 2], u32)], is_falling: [bool; 2]) {
    if places.len() < 3 {
        return;
    }
    let extent = |axis: usize| {
        let sample = places.iter().step_by(places.len().div_ceil(16)).map(|place| place.0[axis]);
        sample.clone().fold(f64::MIN, f64::max) - sample.fold(f64::MAX, f64::min)
    };
    let (axis, middle) = (usize::from(extent(1) > extent(0)), places.len() / 2);
    let sign = if is_falling[axis] { -1.0 } else { 1.0 };
    places.select_nth_unstable_by(middle, |a, b| (sign * a.0[axis]).total_cmp(&(sign * b.0[axis])));
    let (first, second) = places.split_at_mut(middle);
    let mut turned = is_falling;
    turned[1 - axis] ^= true;
    if middle < PARALLEL {
        sort_in_space(first, is_falling);
        sort_in_space(second, turned);
    } else {
        rayon::join(|| sort_in_space(first, is_falling), || sort_in_space(second, turned));
    }
}
