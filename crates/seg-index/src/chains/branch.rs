//! The nodes of a tree of chains. A branch keeps its children in arrays of eight *lanes*, one lane for each child.

use seg_predicates::{Point, Rect, Segment};

use super::{NONE, WIDTH};

/// The root of a tree, or a child of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Entry {
    /// A position for [`ChainIndex::branch`](super::ChainIndex::branch).
    Branch(u32),
    /// A position for [`ChainIndex::chain`](super::ChainIndex::chain).
    Chain(u32),
}

impl Entry {
    /// The position of the branch or the chain.
    #[inline]
    pub fn position(self) -> u32 {
        let (Self::Branch(position) | Self::Chain(position)) = self;
        position
    }
}

/// What a branch keeps of a child.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub(super) position: u32,
    /// A segment that has the same bounding box as the child.
    pub(super) diagonal: Segment,
    /// Whether the child is its diagonal and no more.
    pub(super) is_segment: bool,
    pub(super) site: u32,
}

/// Up to eight children and their bounds. Either all are chains, or all are branches.
///
/// In each array of eight, the last child fills the spare places.
#[derive(Clone, Debug)]
pub struct Branch {
    diagonals: [[[f64; WIDTH]; 2]; 2],
    children: [u32; WIDTH],
    sites: [u32; WIDTH],
    count: u8,
    segments: u8,
    height: u8,
    /// The position of its trapezoid's first vertex, if it has one.
    pub(super) hull: u32,
}

impl Branch {
    /// A branch with one to eight children, which `child_in` describes lane by lane.
    #[inline]
    pub(super) fn new(count: usize, height: u8, child_in: impl Fn(usize) -> Child) -> Self {
        let mut branch = Self {
            diagonals: Default::default(),
            children: Default::default(),
            sites: Default::default(),
            count: count as u8,
            segments: 0,
            height,
            hull: NONE,
        };
        let mut child = child_in(0);
        for lane in 0..WIDTH {
            if (1..count).contains(&lane) {
                child = child_in(lane);
            }
            branch.children[lane] = child.position;
            branch.sites[lane] = child.site;
            for ([xs, ys], end) in branch.diagonals.iter_mut().zip(child.diagonal.ends()) {
                (xs[lane], ys[lane]) = (end.x(), end.y());
            }
            branch.segments |= u8::from(child.is_segment && lane < count) << lane;
        }
        branch
    }

    /// A branch whose one to eight children are copied from lanes of other branches, which have the same height.
    pub(super) fn of_lanes(lanes: &[(&Self, usize)]) -> Self {
        let (first_source, _) = lanes[0];
        let mut branch = Self { count: lanes.len() as u8, hull: NONE, ..*first_source };
        for lane in 0..WIDTH {
            let (source, source_lane) = lanes[lane.min(lanes.len() - 1)];
            branch.children[lane] = source.children[source_lane];
            branch.sites[lane] = source.sites[source_lane];
            for (to, from) in
                branch.diagonals.as_flattened_mut().iter_mut().zip(source.diagonals.as_flattened())
            {
                to[lane] = from[source_lane];
            }
        }
        branch
    }

    /// Describes this branch, which lies at a position, as a child of another branch.
    pub(super) fn as_child(&self, position: usize) -> Child {
        let bounds = self.bounds();
        let site = if self.sites == [self.sites[0]; WIDTH] { self.sites[0] } else { NONE };
        Child {
            position: position as u32,
            diagonal: Segment::new(bounds.min(), bounds.max()),
            is_segment: false,
            site,
        }
    }

    /// How many children it has.
    #[inline]
    pub fn child_count(&self) -> usize {
        self.count.into()
    }

    /// Whether the children are chains.
    #[inline]
    pub fn is_leaf(&self) -> bool {
        self.height == 0
    }

    /// How many levels of branches lie below it.
    #[inline]
    pub fn height(&self) -> usize {
        self.height.into()
    }

    /// A child by its position, which is below eight.
    #[inline]
    pub fn child(&self, position: usize) -> Entry {
        let child = self.children[position];
        if self.is_leaf() { Entry::Chain(child) } else { Entry::Branch(child) }
    }

    /// The bounds of a [`child`](Self::child).
    #[inline]
    pub fn child_bounds(&self, position: usize) -> Rect {
        let corner = |[xs, ys]: &[[f64; WIDTH]; 2]| Point::clamped(xs[position], ys[position]);
        Rect::new(corner(&self.diagonals[0]), corner(&self.diagonals[1]))
    }

    /// The sum of the areas of the children's boxes.
    pub(super) fn area_of_children(&self) -> f64 {
        let [[left, bottom], [right, top]] = &self.diagonals;
        let area =
            |child: usize| ((right[child] - left[child]) * (top[child] - bottom[child])).abs();
        (0..self.child_count()).map(area).sum()
    }

    /// A diagonal of each child's bounds: the x and the y of its start, and then of its end.
    #[inline]
    pub fn diagonals(&self) -> &[[[f64; WIDTH]; 2]; 2] {
        &self.diagonals
    }

    /// A bit for each child that is a chain of one segment. That segment is its diagonal.
    #[inline]
    pub fn segments(&self) -> u8 {
        self.segments
    }

    /// For each child the site of all its chains, or `u32::MAX` if they have several.
    #[inline]
    pub fn sites(&self) -> &[u32; WIDTH] {
        &self.sites
    }

    /// The box around all the children.
    #[inline]
    pub fn bounds(&self) -> Rect {
        let [[start_xs, start_ys], [end_xs, end_ys]] = &self.diagonals;
        let ([left, right], [bottom, top]) =
            (range_of(start_xs, end_xs), range_of(start_ys, end_ys));
        Rect::new(Point::clamped(left, bottom), Point::clamped(right, top))
    }

    /// The children whose bounds meet a box.
    #[inline]
    pub fn children_near(&self, near: Rect) -> impl Iterator<Item = Entry> {
        self.lanes_near(near).map(|lane| self.child(lane))
    }

    /// The lanes of the children whose bounds meet a box. The test has no branches, so that it can be vectorised.
    #[inline]
    pub(super) fn lanes_near(&self, near: Rect) -> impl Iterator<Item = usize> + use<> {
        let [starts, ends] = &self.diagonals;
        let [low, high] = [near.min(), near.max()].map(<[f64; 2]>::from);
        // For each child, the most by which the two boxes are apart along an axis. A rounded difference keeps its sign.
        let mut gaps = [0.0; WIDTH];
        for axis in 0..2 {
            for (lane, gap) in gaps.iter_mut().enumerate() {
                let (start, end) = (starts[axis][lane], ends[axis][lane]);
                let apart =
                    greater(lesser(start, end) - high[axis], low[axis] - greater(start, end));
                *gap = greater(apart, *gap);
            }
        }
        let mut bits = 0u32;
        for (lane, gap) in gaps.into_iter().enumerate() {
            bits |= u32::from(gap == 0.0) << lane;
        }
        bits &= (1 << self.count) - 1;
        std::iter::from_fn(move || {
            let lane = bits.trailing_zeros() as usize;
            bits &= bits.wrapping_sub(1);
            (lane < WIDTH).then_some(lane)
        })
    }
}

/// The least and the greatest of sixteen numbers. They are taken two lanes at a time, so that this can be vectorised.
#[inline(always)]
fn range_of(starts: &[f64; WIDTH], ends: &[f64; WIDTH]) -> [f64; 2] {
    let (mut lows, mut highs) = ([starts[0], starts[1]], [starts[0], starts[1]]);
    for numbers in [starts, ends] {
        for pair in numbers.as_chunks::<2>().0 {
            lows = [lesser(lows[0], pair[0]), lesser(lows[1], pair[1])];
            highs = [greater(highs[0], pair[0]), greater(highs[1], pair[1])];
        }
    }
    [lesser(lows[0], lows[1]), greater(highs[0], highs[1])]
}

/// The lesser of two numbers that are not NaN. `f64::min` spends instructions on NaN.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
