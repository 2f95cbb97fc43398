//! Binary trees of bounding boxes over segments.
//!
//! The leaves lie in one array, and a node is a range of that array whose children are its two halves. So the tree
//! needs no pointers. To build a node, its leaves are split at the median of their centres, along the axis on which the
//! centres spread most, as in a k-d tree. That takes O(n log n) time in all, and the depth is ⌈log₂ n⌉.
//!
//! ```text
//!     leaves      0   1   2   3   4
//!     nodes      [-------2---------]       Each inner node keeps its box at the position where its second half
//!                [---1--] [---3----]       starts, which no other inner node has.
//!                            [--4--]
//! ```
//!
//! A node knows when all its segments belong to one site, so a search steps over a long polyline at once, and one array
//! can hold a tree for each site. General spatial indexes offer neither.

use std::cmp::Ordering;
use std::sync::OnceLock;

use rayon::prelude::*;
use seg_predicates::{Point, Rect, Segment};
use smallvec::{SmallVec, smallvec};

use crate::{Bundle, Leaf, Numbered, Part};

/// Fewer leaves than this are not worth another thread.
const LEAST_FOR_THREAD: usize = 4096;

/// The axis of a split is chosen from about this many leaves. A wrong choice costs speed only.
const SAMPLE_SIZE: usize = 16;

/// A search keeps one waiting node for each level, and there are fewer than 2³² leaves.
const MOST_WAITING: usize = 34;

/// A range of a tree's leaves that is not empty. Its children are its halves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    start: u32,
    end: u32,
}

impl Node {
    /// The node of a range, unless the range is empty.
    #[inline]
    pub(crate) fn new(start: u32, end: u32) -> Option<Self> {
        (start < end).then_some(Self { start, end })
    }

    /// Where its parts are in [`Tree::parts`].
    #[inline]
    pub fn positions(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The two halves, unless it is a leaf.
    #[inline]
    pub fn children(self) -> Option<[Self; 2]> {
        let Self { start, end } = self;
        let middle = self.middle();
        (end - start > 1).then_some([Self { start, end: middle }, Self { start: middle, end }])
    }

    #[inline]
    fn middle(self) -> u32 {
        self.start + (self.end - self.start) / 2
    }
}

/// What is known of all the leaves under a node.
#[derive(Clone, Copy, Debug)]
struct Summary {
    bounds: Rect,
    /// The site of all the leaves, or [`NO_COMMON_SITE`].
    site: u32,
}

const NO_COMMON_SITE: u32 = u32::MAX;

impl Summary {
    #[inline]
    fn of_leaf(leaf: &impl Leaf) -> Self {
        Self { bounds: leaf.segment().bounds(), site: leaf.site().unwrap_or(NO_COMMON_SITE) }
    }
}

/// How the leaves of a node are shared between its halves.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Halving {
    /// By their centres.
    AtMedian,
    /// As they come.
    InOrder,
}

/// One or more binary trees, stored without pointers. The leaves are [`Part`]s of sites, or else [`Numbered`] segments.
#[derive(Clone, Debug)]
pub struct Tree<L = Part> {
    parts: Vec<L>,
    /// The summary of each inner node, at the node's middle.
    summaries: Vec<Summary>,
    /// In a tree that offers bundles, that of each inner node, at the node's middle. They are found on first use.
    bundles: Option<OnceLock<Vec<Option<Bundle>>>>,
}

impl Tree {
    /// One tree of all the parts, of which there must be fewer than 2³². A part whose site is
    /// `u32::MAX` has no site, but [`of_segments`](Self::of_segments) is the plain way to index such things.
    pub fn new(parts: Vec<Part>) -> Self {
        Self::grouped(parts, |_, _| true, Halving::AtMedian)
    }

    /// A tree for each run of parts of one site. The runs stay where they are.
    pub(crate) fn per_site(parts: Vec<Part>) -> Self {
        Self::grouped(parts, |a, b| a.site == b.site, Halving::AtMedian)
    }
}

impl Tree<Numbered> {
    /// A tree of segments that belong to no site, numbered from zero. There must be fewer than 2³².
    pub fn of_segments(segments: impl IntoIterator<Item = Segment>) -> Self {
        Self::of_numbered(numbered(segments))
    }

    /// Does what [`of_segments`](Self::of_segments) does, in linear time, for segments that come in a spatial order. It
    /// keeps that order, so a search is quick only if segments that are close in the order are close in the plane.
    ///
    /// ```
    /// use seg_index::{Point, Rect, Tree};
    ///
    /// let points = [9.0, 5.0, 0.0].map(|x| Point::clamped(x, 0.0));
    /// let tree = Tree::of_ordered_segments(points.map(Into::into));
    /// assert_eq!(Vec::from_iter(tree.parts().iter().map(|leaf| leaf.number)), [0, 1, 2]);
    /// let found = tree.search(tree.root(), |bounds| bounds.meets(Rect::from(points[1])));
    /// assert_eq!(Vec::from_iter(found.map(|leaf| leaf.number)), [1]);
    /// ```
    pub fn of_ordered_segments(segments: impl IntoIterator<Item = Segment>) -> Self {
        Self::grouped(numbered(segments), |_, _| true, Halving::InOrder)
    }

    /// A tree of boxes, numbered from zero. Each leaf's segment runs from the least corner of its box to the greatest.
    ///
    /// ```
    /// use seg_index::{Point, Rect, Tree};
    ///
    /// let square = |x| Rect::new(Point::clamped(x, 0.0), Point::clamped(x + 1.0, 1.0));
    /// let tree = Tree::of_boxes([0.0, 5.0, 9.0].map(square));
    /// let found = tree.search(tree.root(), |bounds| bounds.meets(square(4.5)));
    /// assert_eq!(Vec::from_iter(found.map(|leaf| leaf.number)), [1]);
    /// ```
    pub fn of_boxes(boxes: impl IntoIterator<Item = Rect>) -> Self {
        Self::of_segments(boxes.into_iter().map(|bounds| Segment::new(bounds.min(), bounds.max())))
    }

    /// A tree of segments that the caller has numbered. There must be fewer than 2³².
    pub fn of_numbered(segments: Vec<Numbered>) -> Self {
        Self::grouped(segments, |_, _| true, Halving::AtMedian)
    }
}

impl<L: Leaf> Tree<L> {
    /// Builds a tree for each run of leaves in which each two neighbours belong together.
    fn grouped(mut parts: Vec<L>, belong_together: fn(&L, &L) -> bool, halving: Halving) -> Self {
        let mut summaries = Vec::new();
        let has_inner_nodes = parts.windows(2).any(|pair| belong_together(&pair[0], &pair[1]));
        if has_inner_nodes {
            let blank = Summary { bounds: Point::ORIGIN.into(), site: NO_COMMON_SITE };
            summaries.par_extend(rayon::iter::repeat_n(blank, parts.len()));
            let mut later_summaries = &mut summaries[..];
            let mut runs = Vec::new();
            for run in parts.chunk_by_mut(belong_together) {
                let (summaries_of_run, rest) = later_summaries.split_at_mut(run.len());
                later_summaries = rest;
                if run.len() > 1 {
                    runs.push((run, summaries_of_run));
                }
            }
            runs.into_par_iter().for_each(|(run, summaries_of_run)| {
                build(run, summaries_of_run, halving);
            });
        }
        Self { parts, summaries, bundles: None }
    }

    /// Lets a tree that has a [root](Self::root) offer [bundles](Self::bundle).
    pub fn with_bundles(self) -> Self {
        Self { bundles: Some(OnceLock::new()), ..self }
    }

    /// A tighter hull than the node's bounds, if the node holds several long segments side by side.
    ///
    /// A tree has bundles only if it was made [with them](Self::with_bundles), as that of
    /// [`Scene::all`](crate::Scene::all) is. The first call finds them all, in linear time.
    #[inline]
    pub fn bundle(&self, node: Node) -> Option<&Bundle> {
        node.children()?;
        let bundles = self.bundles.as_ref()?.get_or_init(|| {
            let mut bundles = vec![None; self.parts.len()];
            if let Some(root) = self.root() {
                self.find_bundles(root, &mut bundles);
            }
            bundles
        });
        bundles[node.middle() as usize].as_ref()
    }

    /// Gives the bundle of a node's segments, and notes the bundles at and under the node that are tight.
    fn find_bundles(&self, node: Node, bundles: &mut [Option<Bundle>]) -> Bundle {
        let Some([low, high]) = node.children() else {
            return Bundle::from(self.part(node).segment());
        };
        let bundle = self.find_bundles(low, bundles).join(self.find_bundles(high, bundles));
        if bundle.is_tight() {
            bundles[node.middle() as usize] = Some(bundle);
        }
        bundle
    }

    /// The root, unless there are no leaves. The trees of [`Scene::by_site`](crate::Scene::by_site) have no common
    /// root.
    pub fn root(&self) -> Option<Node> {
        Node::new(0, self.parts.len() as u32)
    }

    #[inline]
    pub(crate) fn has_inner_nodes(&self) -> bool {
        !self.summaries.is_empty()
    }

    /// All the parts, nearby ones together.
    #[inline]
    pub fn parts(&self) -> &[L] {
        &self.parts
    }

    /// A part from the middle of the node. For a leaf, that is its only part.
    #[inline]
    pub fn part(&self, node: Node) -> L {
        self.parts[node.middle() as usize]
    }

    /// The box around a node's parts.
    #[inline]
    pub fn bounds(&self, node: Node) -> Rect {
        self.summary(node).bounds
    }

    /// The site of the node's parts, if they all have the same site.
    #[inline]
    pub fn site(&self, node: Node) -> Option<u32> {
        Some(self.summary(node).site).filter(|&site| site != NO_COMMON_SITE)
    }

    /// The parts under `root` whose bounds, and those of all the nodes above them, pass the test.
    pub fn search(
        &self,
        root: Option<Node>,
        passes: impl Fn(Rect) -> bool,
    ) -> impl Iterator<Item = L> {
        self.search_nodes(root, move |node| passes(self.bounds(node)))
    }

    /// All the parts that meet a box, and some others whose boxes meet it. In a tree [with bundles](Self::with_bundles),
    /// a small box among many long, slanted segments finds only those close by.
    ///
    /// ```
    /// use seg_index::{Point, Rect, Segment, Tree};
    ///
    /// let furrow = |x: f64| Segment::new(Point::clamped(x, 0.0), Point::clamped(x + 1e4, 1e4));
    /// let tree = Tree::of_segments((0..1000).map(f64::from).map(furrow)).with_bundles();
    /// let stone = Rect::from(Point::clamped(5500.0, 5000.0));
    /// assert_eq!(tree.search(tree.root(), |bounds| bounds.meets(stone)).count(), 1000);
    /// assert!(tree.search_box(stone).any(|leaf| leaf.number == 500));
    /// assert!(tree.search_box(stone).count() < 10);
    /// ```
    pub fn search_box(&self, bounds: Rect) -> impl Iterator<Item = L> {
        // No two places of the box are more than √2 of its longer side apart, and the rest covers that side's rounding.
        let (centre, reach) = (bounds.centre().into(), 1.5 * bounds.size().max());
        let is_clear = move |bundle: &Bundle| bundle.distance(centre) > reach;
        self.search_nodes(self.root(), move |node| {
            self.bounds(node).meets(bounds) && !self.bundle(node).is_some_and(is_clear)
        })
    }

    /// As [`search`](Self::search), for a test that looks at the nodes themselves, such as at their [bundles](Self::bundle).
    pub fn search_nodes(
        &self,
        root: Option<Node>,
        passes: impl Fn(Node) -> bool,
    ) -> impl Iterator<Item = L> {
        let mut waiting: SmallVec<[Node; MOST_WAITING]> = match root {
            Some(root) => smallvec![root],
            None => SmallVec::new(),
        };
        std::iter::from_fn(move || {
            while let Some(node) = waiting.pop() {
                if passes(node) {
                    match node.children() {
                        Some(children) => waiting.extend(children),
                        None => return Some(self.part(node)),
                    }
                }
            }
            None
        })
    }

    #[inline]
    fn summary(&self, node: Node) -> Summary {
        let middle = node.middle() as usize;
        if node.end - node.start == 1 {
            Summary::of_leaf(&self.parts[middle])
        } else {
            self.summaries[middle]
        }
    }
}

/// The order of leaves by one coordinate of their centres.
fn by_centre<L: Leaf>(coordinate: impl Fn(Point) -> f64) -> impl Fn(&L, &L) -> Ordering {
    move |a, b| {
        let [a, b] = [a, b]
            .map(|leaf| coordinate(leaf.segment().start()) + coordinate(leaf.segment().end()));
        // No coordinate is NaN.
        if a < b {
            Ordering::Less
        } else if a > b {
            Ordering::Greater
        } else {
            Ordering::Equal
        }
    }
}

fn numbered(segments: impl IntoIterator<Item = Segment>) -> Vec<Numbered> {
    (0..).zip(segments).map(|(number, segment)| Numbered { segment, number }).collect()
}

/// Moves the leaves with the lesser centres into the first half, along the axis on which the centres spread most.
fn split_at_median<L: Leaf>(leaves: &mut [L]) {
    let (count, middle) = (leaves.len(), leaves.len() / 2);
    let sample = leaves.iter().step_by(count.div_ceil(SAMPLE_SIZE));
    let spread =
        sample.map(|leaf| Rect::from(leaf.segment().bounds().centre())).reduce(Rect::union);
    if spread.is_some_and(|spread| spread.size().y > spread.size().x) {
        leaves.select_nth_unstable_by(middle, by_centre(Point::y));
    } else {
        leaves.select_nth_unstable_by(middle, by_centre(Point::x));
    }
}

/// Orders the leaves of one node, fills in the summaries at and under the node, and gives the node's summary.
fn build<L: Leaf>(leaves: &mut [L], summaries: &mut [Summary], halving: Halving) -> Summary {
    if let [leaf] = &*leaves {
        return Summary::of_leaf(leaf);
    }
    let count = leaves.len();
    let middle = count / 2;
    if halving == Halving::AtMedian {
        split_at_median(leaves);
    }
    let (low_leaves, high_leaves) = leaves.split_at_mut(middle);
    let (low_summaries, high_summaries) = summaries.split_at_mut(middle);
    let (low, high) = if count < LEAST_FOR_THREAD {
        (build(low_leaves, low_summaries, halving), build(high_leaves, high_summaries, halving))
    } else {
        rayon::join(
            || build(low_leaves, low_summaries, halving),
            || build(high_leaves, high_summaries, halving),
        )
    };
    let site = if low.site == high.site { low.site } else { NO_COMMON_SITE };
    summaries[middle] = Summary { bounds: low.bounds.union(high.bounds), site };
    summaries[middle]
}
