//! An order of items in which each aligned run of 8, 64, 512 and so on lies close together.
//!
//! The items are halved by their centres, as in a k-d tree. A line across an axis cuts about √n of n items that are
//! evenly spread. If it cuts far more, they are long and lie side by side, and halves that are made so would overlap.
//! Then they are halved by a line *along* one of them, as in a binary space partition.
//!
//! ```text
//!         /  / | /  /              /  / : /  /
//!        /  /  |/  /              /  / : /  /
//!       /  /   /  /              /  / : /  /
//!      /  /   /| /              /  / : /  /
//!     across an axis            along an item
//! ```

use seg_predicates::{Rect, Segment};

use super::WIDTH;

/// Fewer items than this are not worth another thread.
const PARALLEL: usize = 4096;

/// Among fewer items than this, halves that overlap cost too little to look for.
const MANY: usize = 256;

/// Of 2√n items in a sample, a line cuts about two if they are evenly spread, and hardly ever this many.
const MOST_CUT: usize = 8;

/// How many lines along items are tried. In a fan, each is nearer to the middle item's direction than the one before.
const TRIES: usize = 4;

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

    /// How far its centre lies in a direction.
    fn height(&self, normal: [f64; 2]) -> f64 {
        self.centre[0] * normal[0] + self.centre[1] * normal[1]
    }
}

/// Orders items. `spine` gives, for an item's position, a segment that spans about its greatest length.
pub(super) fn sort(items: &mut [Item], spine: &(impl Fn(u32) -> Segment + Sync)) {
    sort_halves(items, spine, false);
}

/// `are_side_by_side` says that these items were parted from the others by a line along one.
fn sort_halves(
    items: &mut [Item],
    spine: &(impl Fn(u32) -> Segment + Sync),
    mut are_side_by_side: bool,
) {
    if items.len() <= WIDTH {
        return;
    }
    let run = WIDTH.pow((items.len() - 1).ilog(WIDTH));
    let middle = items.len().div_ceil(run) / 2 * run;
    let axis = widest_axis(items);
    halve_across_axis(items, middle, axis);
    if are_side_by_side || items.len() >= MANY {
        let normal = if axis == 0 { [1.0, 0.0] } else { [0.0, 1.0] };
        let step = items.len().isqrt().div_ceil(2);
        let cut = spines_cut(items, middle, normal, step, spine).len();
        are_side_by_side = cut >= if are_side_by_side { 1 } else { MOST_CUT };
        if are_side_by_side && !halve_along_item(items, middle, normal, spine) {
            halve_across_axis(items, middle, axis);
            are_side_by_side = false;
        }
    }
    let (low, high) = items.split_at_mut(middle);
    if low.len() < PARALLEL {
        sort_halves(low, spine, are_side_by_side);
        sort_halves(high, spine, are_side_by_side);
    } else {
        rayon::join(
            || sort_halves(low, spine, are_side_by_side),
            || sort_halves(high, spine, are_side_by_side),
        );
    }
}

fn halve_across_axis(items: &mut [Item], middle: usize, axis: usize) {
    // No coordinate is NaN or −0, so its bits order it once the negative ones are flipped.
    items.select_nth_unstable_by_key(middle, |item| {
        let bits = item.centre[axis].to_bits() as i64;
        bits ^ (((bits >> 63) as u64) >> 1) as i64
    });
}

/// Takes items that are halved by a line with some normal, and turns that line to run along an item that it cuts.
/// Says whether it then cuts at most half as many.
fn halve_along_item(
    items: &mut [Item],
    middle: usize,
    normal: [f64; 2],
    spine: &impl Fn(u32) -> Segment,
) -> bool {
    let halve = |items: &mut [Item], normal: [f64; 2]| {
        items.select_nth_unstable_by(middle, |a, b| a.height(normal).total_cmp(&b.height(normal)));
    };
    let mut cut = spines_cut(items, middle, normal, 1, spine);
    let (at_first, mut fewest, mut best) = (cut.len(), cut.len(), normal);
    for _ in 0..TRIES {
        let Some(normal) = median_normal(&mut cut) else { break };
        halve(items, normal);
        cut = spines_cut(items, middle, normal, 1, spine);
        if cut.len() < fewest {
            (fewest, best) = (cut.len(), normal);
        }
        if cut.len() <= 1 {
            break;
        }
    }
    halve(items, best);
    2 * fewest <= at_first
}

/// Of every so many items, the spines that cross the line through the middle item's centre.
fn spines_cut(
    items: &[Item],
    middle: usize,
    normal: [f64; 2],
    step: usize,
    spine: &impl Fn(u32) -> Segment,
) -> Vec<Segment> {
    let level = items[middle].height(normal);
    let mut cut = Vec::new();
    for item in items.iter().step_by(step) {
        let spine = spine(item.position);
        let [start, end] = spine.ends().map(|end| end.x() * normal[0] + end.y() * normal[1]);
        if start.min(end) < level && level < start.max(end) {
            cut.push(spine);
        }
    }
    cut
}

/// Of segments that have a length, the normal of the one whose direction is the median, seen from that of the first.
fn median_normal(segments: &mut [Segment]) -> Option<[f64; 2]> {
    let direction = |segment: &Segment| {
        let way = segment.end() - segment.start();
        way / way.amax()
    };
    let first = direction(segments.first()?);
    let slope =
        |segment: &Segment| first.perp(&direction(segment)) / first.dot(&direction(segment));
    let (_, median, _) =
        segments.select_nth_unstable_by(segments.len() / 2, |a, b| slope(a).total_cmp(&slope(b)));
    let way = direction(median);
    Some([-way.y, way.x])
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
