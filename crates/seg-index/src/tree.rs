//! Bounding-box trees over segments.
//!
//! A node knows when all its segments belong to one site, so a search steps over a long polyline
//! at once, and one array holds a tree for each site. General spatial indexes offer neither.

use std::cmp::Ordering;

use rayon::prelude::*;
use seg_predicates::{Point, Rect, Segment};
use smallvec::{SmallVec, smallvec};

use crate::Bundle;

/// Fewer segments than this are not worth another thread.
const PARALLEL: usize = 4096;

/// A segment of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// Where it is.
    pub segment: Segment,
    /// The position of its site.
    pub site: u32,
    /// Its position in the site.
    pub index: u32,
}

/// A run of a tree's parts that is not empty. Its children are its halves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    start: u32,
    end: u32,
}

impl Node {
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

#[derive(Clone, Copy, Debug)]
struct Summary {
    bounds: Rect,
    /// The site of all the parts, or `MIXED`.
    site: u32,
    /// The position of the node's bundle, or `LOOSE`.
    bundle: u32,
}

const MIXED: u32 = u32::MAX;
const LOOSE: u32 = u32::MAX;

impl From<&Part> for Summary {
    #[inline]
    fn from(part: &Part) -> Self {
        Self { bounds: part.segment.bounds(), site: part.site, bundle: LOOSE }
    }
}

/// One or more binary trees, stored without pointers.
#[derive(Clone, Debug)]
pub struct Tree {
    parts: Vec<Part>,
    /// No two inner nodes have the same middle, so that is where each keeps its summary.
    summaries: Vec<Summary>,
    bundles: Vec<Bundle>,
}

impl Tree {
    /// One tree of all the parts, of which there must be fewer than 2³². A part whose site is
    /// `u32::MAX` has no site.
    pub fn new(parts: Vec<Part>) -> Self {
        Self::grouped(parts, |_, _| true)
    }

    /// A tree for each run of parts of one site. The runs stay where they are.
    pub(crate) fn per_site(parts: Vec<Part>) -> Self {
        Self::grouped(parts, |a, b| a.site == b.site)
    }

    fn grouped(mut parts: Vec<Part>, together: fn(&Part, &Part) -> bool) -> Self {
        let count =
            if parts.windows(2).any(|pair| together(&pair[0], &pair[1])) { parts.len() } else { 0 };
        let mut summaries = Vec::new();
        summaries.par_extend(rayon::iter::repeat_n(
            Summary { bounds: Point::ORIGIN.into(), site: MIXED, bundle: LOOSE },
            count,
        ));
        let mut rest = &mut summaries[..];
        let runs = parts.chunk_by_mut(together).filter_map(|run| {
            rest.split_off_mut(..run.len()).filter(|own| own.len() > 1).map(|own| (run, own))
        });
        runs.collect::<Vec<_>>().into_par_iter().for_each(|(run, own)| {
            build(run, own);
        });
        Self { parts, summaries, bundles: Vec::new() }
    }

    /// Notes the bundles in a tree made by [`new`](Self::new).
    pub(crate) fn with_bundles(mut self) -> Self {
        self.root().inspect(|&root| _ = self.find_bundles(root));
        self
    }

    /// Gives boxes around the two ends of the node's segments.
    fn find_bundles(&mut self, node: Node) -> Bundle {
        let Some([a, b]) = node.children() else { return Bundle::from(self.part(node).segment) };
        let bundle = self.find_bundles(a).join(self.find_bundles(b));
        if bundle.is_tight() {
            self.summaries[node.middle() as usize].bundle = self.bundles.len() as u32;
            self.bundles.push(bundle);
        }
        bundle
    }

    /// A tighter hull than the node's bounds, if it holds several long segments side by side.
    #[inline]
    pub fn bundle(&self, node: Node) -> Option<&Bundle> {
        if self.bundles.is_empty() {
            None
        } else {
            self.bundles.get(self.summary(node).bundle as usize)
        }
    }

    /// The root of a tree made by [`new`](Self::new).
    pub fn root(&self) -> Option<Node> {
        Node::new(0, self.parts.len() as u32)
    }

    #[inline]
    pub(crate) fn has_inner_nodes(&self) -> bool {
        !self.summaries.is_empty()
    }

    /// All the parts, nearby ones together.
    #[inline]
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// A part from the middle of the node: for a leaf, its only one.
    #[inline]
    pub fn part(&self, node: Node) -> Part {
        self.parts[node.middle() as usize]
    }

    /// The box around a node's parts.
    #[inline]
    pub fn bounds(&self, node: Node) -> Rect {
        self.summary(node).bounds
    }

    /// The site of the node's parts, if they have only one.
    #[inline]
    pub fn site(&self, node: Node) -> Option<u32> {
        Some(self.summary(node).site).filter(|&site| site != MIXED)
    }

    /// The parts under `root` whose bounds, and those of all the nodes above them, pass the test.
    pub fn search(
        &self,
        root: Option<Node>,
        passes: impl Fn(Rect) -> bool,
    ) -> impl Iterator<Item = Part> {
        let mut waiting: SmallVec<[Node; 34]> =
            root.map_or_else(SmallVec::new, |root| smallvec![root]);
        std::iter::from_fn(move || {
            while let Some(node) = waiting.pop() {
                match node.children() {
                    _ if !passes(self.bounds(node)) => {}
                    Some(children) => waiting.extend(children),
                    None => return Some(self.part(node)),
                }
            }
            None
        })
    }

    #[inline]
    fn summary(&self, node: Node) -> Summary {
        let middle = node.middle() as usize;
        if node.end - node.start == 1 {
            Summary::from(&self.parts[middle])
        } else {
            self.summaries[middle]
        }
    }
}

fn by_centre(coordinate: impl Fn(Point) -> f64) -> impl Fn(&Part, &Part) -> Ordering {
    move |a, b| {
        let [a, b] =
            [a, b].map(|part| coordinate(part.segment.start()) + coordinate(part.segment.end()));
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

/// Splits the parts at the median of their centres, along the axis where those spread most.
fn build(parts: &mut [Part], summaries: &mut [Summary]) -> Summary {
    if let [part] = &*parts {
        return part.into();
    }
    let (count, middle) = (parts.len(), parts.len() / 2);
    // A sample is enough to choose the axis.
    let sample = parts
        .iter()
        .step_by(count.div_ceil(16))
        .map(|part| Rect::from(part.segment.bounds().centre()));
    if sample.reduce(Rect::union).is_some_and(|spread| spread.size().y > spread.size().x) {
        parts.select_nth_unstable_by(middle, by_centre(Point::y));
    } else {
        parts.select_nth_unstable_by(middle, by_centre(Point::x));
    }
    let ((low, high), (of_low, of_high)) =
        (parts.split_at_mut(middle), summaries.split_at_mut(middle));
    let (a, b) = if count < PARALLEL {
        (build(low, of_low), build(high, of_high))
    } else {
        rayon::join(|| build(low, of_low), || build(high, of_high))
    };
    let site = if a.site == b.site { a.site } else { MIXED };
    summaries[middle] = Summary { bounds: a.bounds.union(b.bounds), site, bundle: LOOSE };
    summaries[middle]
}
