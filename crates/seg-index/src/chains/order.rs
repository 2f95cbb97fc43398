//! An order of boxes in which each aligned run of 8, 64, 512 and so on lies close together.
//!
//! The boxes are those of chains or of polygons. A box's *spine* is a segment that spans about the greatest length of
//! what is in the box. The order affects only how quick searches are, so plain floating point decides it.
//!
//! 1. Halve the boxes by their centres, across the axis on which those spread most, as in a k-d tree.
//! 2. Count how many spines of a sample the dividing line cuts. Of n that are evenly spread, it cuts about √n.
//! 3. If it cuts far more, they are long and lie side by side, and the halves would overlap. Then halve them by a line
//!    *along* a spine instead, as in a binary space partition.
//! 4. Order each half in the same way.
//!
//! ```text
//!         /  / | /  /              /  / : /  /
//!        /  /  |/  /              /  / : /  /
//!       /  /   /  /              /  / : /  /
//!      /  /   /| /              /  / : /  /
//!     across an axis            along a spine
//! ```

use seg_predicates::{Rect, Segment};

use super::WIDTH;

/// Fewer boxes than this are not worth another thread.
const LEAST_FOR_THREAD: usize = 4096;

/// Among fewer boxes than this, halves that overlap cost too little to look for.
const LEAST_TO_CHECK_OVERLAP: usize = 256;

/// Of 2√n spines in a sample, a line cuts about two if they are evenly spread, and hardly ever this many.
const CUTS_IF_SIDE_BY_SIDE: usize = 8;

/// How many lines along spines are tried. In a fan, each is nearer to the middle spine's direction than the last.
const LINES_TRIED: usize = 4;

/// The axis of a split is chosen from about this many boxes.
const SAMPLE_SIZE: usize = 16;

/// A box that is to be ordered: its centre, and the position of what it is around.
#[derive(Clone, Copy)]
pub(super) struct CentredBox {
    centre: [f64; 2],
    pub(super) position: u32,
}

impl CentredBox {
    pub(super) fn new(position: usize, bounds: Rect) -> Self {
        Self { centre: bounds.centre().into(), position: position as u32 }
    }

    /// How far its centre lies in a direction.
    fn height(&self, normal: [f64; 2]) -> f64 {
        self.centre[0] * normal[0] + self.centre[1] * normal[1]
    }
}

/// Orders some boxes. `spine` gives the spine for a box's position.
pub(super) fn sort(boxes: &mut [CentredBox], spine: &(impl Fn(u32) -> Segment + Sync)) {
    sort_halves(boxes, spine, false);
}

/// Steps 1 to 4. `are_side_by_side` says that these boxes were parted from the others by a line along a spine.
fn sort_halves(
    boxes: &mut [CentredBox],
    spine: &(impl Fn(u32) -> Segment + Sync),
    mut are_side_by_side: bool,
) {
    if boxes.len() <= WIDTH {
        return;
    }
    // The first half is a whole number of the longest runs, so that all the runs stay aligned.
    let run = WIDTH.pow((boxes.len() - 1).ilog(WIDTH));
    let middle = boxes.len().div_ceil(run) / 2 * run;
    let axis = widest_axis(boxes);
    halve_across_axis(boxes, middle, axis);
    if are_side_by_side || boxes.len() >= LEAST_TO_CHECK_OVERLAP {
        let normal = if axis == 0 { [1.0, 0.0] } else { [0.0, 1.0] };
        let step = boxes.len().isqrt().div_ceil(2);
        let cut_count = spines_cut(boxes, middle, normal, step, spine).len();
        are_side_by_side = cut_count >= if are_side_by_side { 1 } else { CUTS_IF_SIDE_BY_SIDE };
        if are_side_by_side && !halve_along_spine(boxes, middle, normal, spine) {
            halve_across_axis(boxes, middle, axis);
            are_side_by_side = false;
        }
    }
    let (low, high) = boxes.split_at_mut(middle);
    if low.len() < LEAST_FOR_THREAD {
        sort_halves(low, spine, are_side_by_side);
        sort_halves(high, spine, are_side_by_side);
    } else {
        rayon::join(
            || sort_halves(low, spine, are_side_by_side),
            || sort_halves(high, spine, are_side_by_side),
        );
    }
}

fn halve_across_axis(boxes: &mut [CentredBox], middle: usize, axis: usize) {
    // No coordinate is NaN or −0, so its bits order it once the negative ones are flipped.
    boxes.select_nth_unstable_by_key(middle, |centred| {
        let bits = centred.centre[axis].to_bits() as i64;
        bits ^ (((bits >> 63) as u64) >> 1) as i64
    });
}

/// Takes boxes that are halved by a line with some normal, and turns that line to run along a spine that it cuts.
/// Says whether the new line cuts at most half as many spines as the old.
fn halve_along_spine(
    boxes: &mut [CentredBox],
    middle: usize,
    normal: [f64; 2],
    spine: &impl Fn(u32) -> Segment,
) -> bool {
    let halve = |boxes: &mut [CentredBox], normal: [f64; 2]| {
        boxes.select_nth_unstable_by(middle, |a, b| a.height(normal).total_cmp(&b.height(normal)));
    };
    let mut cut = spines_cut(boxes, middle, normal, 1, spine);
    let at_first = cut.len();
    let mut fewest = at_first;
    let mut best = normal;
    for _ in 0..LINES_TRIED {
        let Some(normal) = median_normal(&mut cut) else { break };
        halve(boxes, normal);
        cut = spines_cut(boxes, middle, normal, 1, spine);
        if cut.len() < fewest {
            (fewest, best) = (cut.len(), normal);
        }
        if cut.len() <= 1 {
            break;
        }
    }
    halve(boxes, best);
    2 * fewest <= at_first
}

/// Looks at every `step`-th box, and gives the spines that cross the line with this normal through the middle centre.
fn spines_cut(
    boxes: &[CentredBox],
    middle: usize,
    normal: [f64; 2],
    step: usize,
    spine: &impl Fn(u32) -> Segment,
) -> Vec<Segment> {
    let level = boxes[middle].height(normal);
    let mut cut = Vec::new();
    for centred in boxes.iter().step_by(step) {
        let spine = spine(centred.position);
        let [start, end] = spine.ends().map(|end| end.x() * normal[0] + end.y() * normal[1]);
        if start.min(end) < level && level < start.max(end) {
            cut.push(spine);
        }
    }
    cut
}

/// The normal of the segment whose slope against the first segment is the median. No segment may be a point.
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

/// The axis along which a sample of the centres spreads most.
fn widest_axis(boxes: &[CentredBox]) -> usize {
    let (mut low, mut high) = (boxes[0].centre, boxes[0].centre);
    for centred in boxes.iter().step_by(boxes.len().div_ceil(SAMPLE_SIZE)) {
        for (axis, coordinate) in centred.centre.into_iter().enumerate() {
            low[axis] = if coordinate < low[axis] { coordinate } else { low[axis] };
            high[axis] = if coordinate > high[axis] { coordinate } else { high[axis] };
        }
    }
    usize::from(high[1] - low[1] > high[0] - low[0])
}
