//! An order of items in which each aligned run of 8, 64, 512 and so on lies close together.

use seg_predicates::Rect;

use super::WIDTH;

/// Fewer items than this are not worth another thread.
const PARALLEL: usize = 4096;

/// Something to be ordered, and the centre of its bounds.
#[derive(Clone, Copy)]
pub(super) struct Item {
    centre: [f64; 2],
    pub(super) position: u32,
}

impl Item {
    pub(super) fn new(position: usize, bounds: Rect) -> Self {
        Self { centre: bounds.centre().into(), position: position as u32 }
    }
}

/// Splits the items as a k-d tree does, but only between such runs.
pub(super) fn sort(items: &mut [Item]) {
    if items.len() <= WIDTH {
        return;
    }
    let run = WIDTH.pow((items.len() - 1).ilog(WIDTH));
    let middle = items.len().div_ceil(run) / 2 * run;
    let axis = widest_axis(items);
    // No coordinate is NaN or −0, so its bits order it once the negative ones are flipped.
    items.select_nth_unstable_by_key(middle, |item| {
        let bits = item.centre[axis].to_bits() as i64;
        bits ^ (((bits >> 63) as u64) >> 1) as i64
    });
    let (low, high) = items.split_at_mut(middle);
    if low.len() < PARALLEL {
        sort(low);
        sort(high);
    } else {
        rayon::join(|| sort(low), || sort(high));
    }
}

/// The axis along which a sample of the items spreads most.
fn widest_axis(items: &[Item]) -> usize {
    let (mut low, mut high) = (items[0].centre, items[0].centre);
    for item in items.iter().step_by(items.len().div_ceil(16)) {
        for (axis, value) in item.centre.into_iter().enumerate() {
            low[axis] = if value < low[axis] { value } else { low[axis] };
            high[axis] = if value > high[axis] { value } else { high[axis] };
        }
    }
    usize::from(high[1] - low[1] > high[0] - low[0])
}
