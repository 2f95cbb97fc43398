//! An index of sites cut into short paths, laid out for vector instructions.
//!
//! A [`Chain`] has up to eight vertices, so most buildings are one chain. A [`Branch`] of a tree has up
//! to eight children. The coordinates of both lie in arrays, so that one instruction can test them all.
//! One tree holds every chain, and each site has a tree of its own.
//!
//! ```
//! use seg_index::chains::ChainIndex;
//! use seg_index::{Point, Rect, Site};
//!
//! let at = |x, y| Point::new(x, y).unwrap();
//! let river = Site::polyline((0..100).map(|x| at(f64::from(x), 0.0)));
//! let sites = [river, at(50.0, 9.0).into()];
//! let index = ChainIndex::new(&sites)?;
//!
//! let window = Rect::new(at(49.0, -1.0), at(51.0, 1.0));
//! let near = index.chains_near(index.root(), window);
//! assert!(near.map(|id| index.chain(id).site()).all(|site| site == 0));
//! # Ok::<(), seg_index::TooManySegments>(())
//! ```

mod branch;
mod build;
mod chain;
mod cutting;
mod nests;
mod order;
mod rays;
mod repeats;
mod trapezoid;

use seg_predicates::{MAX_COORDINATE, Point, Rect, Segment, Site};
use smallvec::SmallVec;

use crate::scale::scaled;
use crate::{Part, Polygon, SiteList};
pub use branch::{Branch, Entry};
pub use chain::{Chain, Path};

/// The most children of a branch, and the most vertices of a chain.
pub const WIDTH: usize = 8;

/// Stands for no position.
const NONE: u32 = u32::MAX;

/// Sites as chains in trees. All its coordinates, given and taken, are multiplied by its
/// [`scale`](Self::scale).
#[derive(Clone, Debug)]
pub struct ChainIndex<'a> {
    sites: SiteList<'a>,
    scale: f64,
    segment_count: usize,
    /// The vertices of chains, then of trapezoids, and then eight spare points, so that every [`Path`] can be padded.
    vertices: Vec<Point>,
    chains: Vec<Chain>,
    branches: Vec<Branch>,
    root: Option<Entry>,
    /// For each site, the position of its first chain.
    firsts: Vec<u32>,
    polygons: Vec<(Polygon, Rect)>,
    /// A tree whose leaves name positions in `polygons`.
    polygon_root: Option<Entry>,
    odd_ranges: rays::OddRanges,
    /// Whether any [nested](nests) chains were cut into single segments.
    has_cut_nests: bool,
}

impl<'a> ChainIndex<'a> {
    /// The sites that are indexed. Of a [list](Self::of_list) of several slices, this is only the first.
    pub fn sites(&self) -> &'a [Site] {
        self.sites.slices()[0]
    }

    /// The sites that are indexed, in all their slices.
    #[inline]
    pub fn site_list(&self) -> &SiteList<'a> {
        &self.sites
    }

    #[inline]
    fn site(&self, site: u32) -> &'a Site {
        self.sites.get(site as usize).expect("a chain names one of the sites")
    }

    /// The number of their segments.
    pub fn segment_count(&self) -> usize {
        self.segment_count
    }

    /// The factor from the sites' coordinates to the index's. It is 1 unless all coordinates are tiny, and then it is
    /// the power of two that brings them up to about 1, where filters do not underflow.
    #[inline]
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// A point of the sites' bounding box in the index's coordinates, which is exact.
    pub fn lift(&self, point: Point) -> Point {
        scaled(point.into(), self.scale).start()
    }

    /// A point of the index in the sites' coordinates, rounded if that underflows.
    pub fn lower(&self, point: Point) -> Point {
        Point::clamped(point.x() / self.scale, point.y() / self.scale)
    }

    /// The tree of all chains, unless there are none.
    #[inline]
    pub fn root(&self) -> Option<Entry> {
        self.root
    }

    /// The tree of one site's chains, unless the site is empty.
    ///
    /// # Panics
    /// If there is no such site.
    #[inline]
    pub fn site_root(&self, site: u32) -> Option<Entry> {
        let first = self.firsts[site as usize];
        (first != NONE).then(|| self.root_above(first))
    }

    /// The tree of the site that a chain belongs to.
    #[inline]
    pub fn root_above(&self, chain: u32) -> Entry {
        match self.chain(chain).root {
            NONE => Entry::Chain(chain),
            root => Entry::Branch(root),
        }
    }

    /// All the chains, nearby ones together. Each eight in turn are the children of a leaf of the
    /// [`root`](Self::root), and those leaves are the first [branches](Self::branch), in the same order.
    #[inline]
    pub fn chains(&self) -> &[Chain] {
        &self.chains
    }

    /// The chain that an [`Entry`] names.
    #[inline]
    pub fn chain(&self, position: u32) -> &Chain {
        &self.chains[position as usize]
    }

    /// The branch that an [`Entry`] names.
    #[inline]
    pub fn branch(&self, position: u32) -> &Branch {
        &self.branches[position as usize]
    }

    /// The box around all that is under an entry.
    #[inline]
    pub fn bounds(&self, entry: Entry) -> Rect {
        match entry {
            Entry::Chain(chain) => self.path(self.chain(chain)).bounds(),
            Entry::Branch(branch) => self.branch(branch).bounds(),
        }
    }

    /// A chain's vertices.
    #[inline]
    pub fn path(&self, chain: &Chain) -> Path<'_> {
        Path::new(&self.vertices, chain.start, chain.segment_count())
    }

    /// A convex ring, counter-clockwise, around all that is under a branch. A branch has such a ring only
    /// if the ring is far tighter than the boxes, as it is around long oblique segments side by side.
    #[inline]
    pub fn hull(&self, branch: &Branch) -> Option<Path<'_>> {
        (branch.hull != NONE).then(|| Path::new(&self.vertices, branch.hull, 4))
    }

    /// A site's segment by its position.
    pub fn part(&self, site: u32, index: u32) -> Option<Part> {
        let segment = *self.sites.get(site as usize)?.segments().get(index as usize)?;
        Some(Part { segment: scaled(segment, self.scale), site, index })
    }

    /// A chain's segment by its position in the chain.
    #[inline]
    pub fn chain_part(&self, chain: &Chain, position: usize) -> Part {
        let segment = self.path(chain).segment(position);
        Part { segment, site: chain.site(), index: chain.first_segment() + position as u32 }
    }

    /// The positions of the chains under an entry whose bounds meet a box. If the entry is itself a
    /// chain, that is given wherever it lies.
    #[inline]
    pub fn chains_near(&self, root: Option<Entry>, near: Rect) -> impl Iterator<Item = u32> {
        let mut waiting: SmallVec<[Entry; 16]> = SmallVec::new();
        let mut next = root;
        std::iter::from_fn(move || {
            loop {
                match next.take().or_else(|| waiting.pop())? {
                    Entry::Chain(chain) => return Some(chain),
                    Entry::Branch(branch) => {
                        for child in self.branch(branch).children_near(near) {
                            if let Some(earlier) = next.replace(child) {
                                waiting.push(earlier);
                            }
                        }
                    }
                }
            }
        })
    }

    /// The positions of the chains under an entry that a test lets through, roughly the nearest to a box first.
    ///
    /// The test is given each entry and its bounds when their turn comes, so it may grow stricter as chains are found.
    /// Nothing under an entry that fails is looked at. If `root` is itself a chain, that is given without a test.
    #[inline]
    pub fn chains_nearest_first(
        &self,
        root: Option<Entry>,
        from: Rect,
        mut passes: impl FnMut(Entry, Rect) -> bool,
    ) -> impl Iterator<Item = u32> {
        /// A child of a branch that has not been tested yet.
        struct Waiting<'b> {
            branch: &'b Branch,
            child: usize,
            squared_distance: f64,
        }
        let mut waiting: SmallVec<[Waiting<'_>; 16]> = SmallVec::new();
        let mut next = root;
        std::iter::from_fn(move || {
            loop {
                match next.take() {
                    Some(Entry::Chain(chain)) => return Some(chain),
                    Some(Entry::Branch(position)) => {
                        let branch = self.branch(position);
                        let first = waiting.len();
                        for child in 0..branch.child_count() {
                            let squared_distance = branch.child_bounds(child).gap_squared(from);
                            waiting.push(Waiting { branch, child, squared_distance });
                        }
                        // The nearest child goes on top of the stack.
                        waiting[first..].sort_unstable_by(|a, b| {
                            b.squared_distance.total_cmp(&a.squared_distance)
                        });
                    }
                    None => {
                        let Waiting { branch, child, .. } = waiting.pop()?;
                        if passes(branch.child(child), branch.child_bounds(child)) {
                            next = Some(branch.child(child));
                        }
                    }
                }
            }
        })
    }

    /// The positions of all the chains under an entry.
    #[inline]
    pub fn chains_under(&self, root: Entry) -> impl Iterator<Item = u32> {
        let corner = |sign: f64| Point::clamped(sign * MAX_COORDINATE, sign * MAX_COORDINATE);
        self.chains_near(Some(root), Rect::new(corner(-1.0), corner(1.0)))
    }

    /// Sets `found` to branches whose children are all the leaves that meet a box, so that many searches
    /// there can start from those. False if there are more than `most`, or the tree is only one leaf.
    pub fn gather_leaves(&self, near: Rect, most: usize, found: &mut Vec<Branch>) -> bool {
        let mut waiting: SmallVec<[u32; 32]> = SmallVec::new();
        let mut leaves: SmallVec<[(&Branch, usize); 32]> = SmallVec::new();
        match self.root {
            Some(Entry::Branch(root)) if !self.branch(root).is_leaf() => waiting.push(root),
            _ => return false,
        }
        while let Some(position) = waiting.pop() {
            let branch = self.branch(position);
            for lane in branch.lanes_near(near) {
                if branch.height() == 1 {
                    leaves.push((branch, lane));
                } else {
                    waiting.push(branch.child(lane).position());
                }
            }
            if leaves.len() + waiting.len() > most {
                return false;
            }
        }
        found.clear();
        found.extend(leaves.chunks(WIDTH).map(Branch::of_lanes));
        true
    }

    /// The segments under an entry whose bounds meet a box.
    pub fn parts_near(&self, root: Option<Entry>, near: Rect) -> impl Iterator<Item = Part> {
        let chains = self.chains_near(root, near).map(|position| self.chain(position));
        let parts = chains.flat_map(move |chain| {
            (0..chain.segment_count()).map(move |position| self.chain_part(chain, position))
        });
        parts.filter(move |part| part.segment.bounds().meets(near))
    }

    /// Whether any site has a filled polygon.
    #[inline]
    pub fn has_polygons(&self) -> bool {
        !self.polygons.is_empty()
    }

    /// The polygon whose outline a chain is part of, and its bounds.
    #[inline]
    pub fn polygon(&self, chain: &Chain) -> Option<(Polygon, Rect)> {
        self.polygons.get(chain.polygon as usize).copied()
    }

    /// The polygons whose bounds meet a box, with those bounds.
    #[inline]
    pub fn polygons_near(&self, near: Rect) -> impl Iterator<Item = (Polygon, Rect)> {
        let found = self.chains_near(self.polygon_root, near);
        found
            .map(|position| self.polygons[position as usize])
            .filter(move |(_, bounds)| bounds.meets(near))
    }

    /// The polygons of one site whose bounds meet a box. This is quick however many other polygons lie there.
    pub fn polygons_of_site_near(&self, site: u32, near: Rect) -> Vec<Polygon> {
        /// Up to this many polygons of a site are simply tried in turn, which is about as much as two branches hold.
        const MOST_TO_SCAN: usize = 16;
        let first = self.polygons.partition_point(|(polygon, _)| polygon.site < site);
        let rest = &self.polygons[first..];
        let of_site = &rest[..rest.partition_point(|(polygon, _)| polygon.site == site)];
        if of_site.len() <= MOST_TO_SCAN {
            return of_site
                .iter()
                .filter(|(_, bounds)| bounds.meets(near))
                .map(|&(polygon, _)| polygon)
                .collect();
        }
        self.polygons_near(near)
            .map(|(polygon, _)| polygon)
            .filter(|polygon| polygon.site == site)
            .collect()
    }

    /// Some paths of a polygon's outline, which include all the paths whose bounds meet a box.
    #[inline]
    pub fn outline_near(&self, polygon: Polygon, near: Rect) -> impl Iterator<Item = Path<'_>> {
        self.paths_of(polygon, self.chains_near(self.site_root(polygon.site), near))
    }

    /// The paths of a polygon's outline whose bounds pass a test, in the order of
    /// [`chains_nearest_first`](Self::chains_nearest_first).
    #[inline]
    pub fn outline_passing(
        &self,
        polygon: Polygon,
        from: Point,
        mut passes: impl FnMut(Rect) -> bool,
    ) -> impl Iterator<Item = Path<'_>> {
        let root = self.site_root(polygon.site);
        self.paths_of(
            polygon,
            self.chains_nearest_first(root, from.into(), move |_, bounds| passes(bounds)),
        )
    }

    /// Takes chains of a polygon's site, and gives the paths of those that belong to the polygon's outline.
    #[inline]
    fn paths_of(
        &self,
        polygon: Polygon,
        chains: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = Path<'_>> {
        let [start, end] = polygon.edges;
        let is_of_outline = move |chain: &&Chain| (start..end).contains(&chain.first_segment());
        chains
            .map(|position| self.chain(position))
            .filter(is_of_outline)
            .map(|chain| self.path(chain))
    }

    /// Some edges of a polygon, which include all the edges that can cross a ray towards +x from within a box.
    #[inline]
    pub fn edges_right_of(&self, polygon: Polygon, from: Rect) -> impl Iterator<Item = Segment> {
        let rays = from.union(Point::clamped(MAX_COORDINATE, from.min().y()).into());
        self.outline_near(polygon, rays).flat_map(Path::segments)
    }
}
