//! The nodes of a tree.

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
    /// With one to eight children.
    #[inline]
    pub(super) fn new(count: usize, height: u8, child: impl Fn(usize) -> Child) -> Self {
        let (diagonals, children, sites) = Default::default();
        let mut new = Self {
            diagonals,
            children,
            sites,
            count: count as u8,
            segments: 0,
            height,
            hull: NONE,
        };
        let mut own = child(0);
        for lane in 0..WIDTH {
            if (1..count).contains(&lane) {
                own = child(lane);
            }
            (new.children[lane], new.sites[lane]) = (own.position, own.site);
            for ([xs, ys], end) in new.diagonals.iter_mut().zip(own.diagonal.ends()) {
                (xs[lane], ys[lane]) = (end.x(), end.y());
            }
            new.segments |= u8::from(own.is_segment && lane < count) << lane;
        }
        new
    }

    /// With one to eight children of other branches, each of which is a branch.
    pub(super) fn of_lanes(lanes: &[(&Self, usize)]) -> Self {
        let mut new = Self { count: lanes.len() as u8, hull: NONE, ..*lanes[0].0 };
        for lane in 0..WIDTH {
            let (from, own) = lanes[lane.min(lanes.len() - 1)];
            (new.children[lane], new.sites[lane]) = (from.children[own], from.sites[own]);
            for (to, from) in
                new.diagonals.as_flattened_mut().iter_mut().zip(from.diagonals.as_flattened())
            {
                to[lane] = from[own];
            }
        }
        new
    }

    /// The branch at a position, as a child of another.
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
        let range = |axis: usize| {
            let values = self.diagonals[0][axis].iter().chain(&self.diagonals[1][axis]);
            let widen = |[low, high]: [f64; 2], &own: &f64| {
                [if own < low { own } else { low }, if own > high { own } else { high }]
            };
            values.fold([self.diagonals[0][axis][0]; 2], widen)
        };
        let (xs, ys) = (range(0), range(1));
        Rect::new(Point::clamped(xs[0], ys[0]), Point::clamped(xs[1], ys[1]))
    }

    /// The children whose bounds meet a box.
    #[inline]
    pub fn children_near(&self, near: Rect) -> impl Iterator<Item = Entry> {
        self.lanes_near(near).map(|lane| self.child(lane))
    }

    #[inline]
    pub(super) fn lanes_near(&self, near: Rect) -> impl Iterator<Item = usize> + use<> {
        let ([starts, ends], mut bits) = (&self.diagonals, 0u32);
        let [low, high] = [near.min(), near.max()].map(<[f64; 2]>::from);
        for lane in 0..WIDTH {
            let meets = |axis: usize| {
                let (a, b) = (starts[axis][lane], ends[axis][lane]);
                ((a <= high[axis]) | (b <= high[axis])) & ((a >= low[axis]) | (b >= low[axis]))
            };
            bits |= u32::from(meets(0) & meets(1)) << lane;
        }
        bits &= (1 << self.count) - 1;
        std::iter::from_fn(move || {
            let lane = bits.trailing_zeros() as usize;
            bits &= bits.wrapping_sub(1);
            (lane < WIDTH).then_some(lane)
        })
    }
}
