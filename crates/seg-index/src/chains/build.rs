//! Building a [`ChainIndex`].
//!
//! 1. [Cut](super::cutting) each path of each site into chains of up to seven segments.
//! 2. Put the chains in an [`order`] in which nearby chains are together, and build the tree of all chains from the
//!    bottom up: each eight chains make a leaf, each eight leaves a branch, and so on.
//! 3. If that shows [nests](super::nests), cut those into single segments, and do step 2 again.
//! 4. Build the tree of the polygons' boxes, and a tree for each site that has several chains. Give a [`trapezoid`] to
//!    each branch of chains whose boxes overlap much.
//! 5. Find the [odd ranges](super::rays) of large polygons.

use std::ops::Range;

use rayon::prelude::*;
use seg_predicates::{Point, Segment, Site};

use super::branch::Child;
use super::cutting::{CutSites, bounds_of};
use super::order::{self, CentredBox};
use super::{Branch, Chain, ChainIndex, Entry, NONE, WIDTH, trapezoid};
use crate::scale::{lifting_scale_of, scaled};
use crate::{SiteList, TooManySegments};

/// Fewer branches or chains than this are not worth another thread.
const LEAST_FOR_THREAD: usize = 1024;

/// Among fewer segments than this, repeats cost too little to look for.
const LONG_RUN: usize = 128;

/// What becomes of chains whose boxes lie deep in one another.
#[derive(PartialEq)]
enum Nests {
    Cut,
    Whole,
}

impl<'a> ChainIndex<'a> {
    /// Indexes the sites, in O(n log n) time.
    ///
    /// # Errors
    /// If the sites or their vertices cannot be numbered with 32 bits.
    pub fn new(sites: &'a [Site]) -> Result<Self, TooManySegments> {
        Self::build(sites.into(), usize::MAX, Nests::Cut)
    }

    /// Indexes the sites as [`new`](Self::new) does, but leaves out most segments that repeat an earlier one of their
    /// site. Each site is still the same set of points, and a track that retraces itself costs no more than one pass.
    ///
    /// # Errors
    /// If the sites or their vertices cannot be numbered with 32 bits.
    pub fn without_repeats(sites: &'a [Site]) -> Result<Self, TooManySegments> {
        Self::of_list(sites.into())
    }

    /// Indexes the sites of several slices together, [without repeats](Self::without_repeats).
    ///
    /// # Errors
    /// If the sites or their vertices cannot be numbered with 32 bits.
    pub fn of_list(sites: SiteList<'a>) -> Result<Self, TooManySegments> {
        Self::build(sites, LONG_RUN, Nests::Cut)
    }

    /// An index [without repeats](Self::without_repeats) that keeps nested rings as paths, for a search that gains from
    /// their being connected.
    ///
    /// Rings that lie deep within one another are otherwise indexed as single segments. If this index has no such
    /// rings, the result is `None`.
    pub fn with_nests_whole(&self) -> Option<Self> {
        if !self.has_cut_nests {
            return None;
        }
        Self::build(self.sites, LONG_RUN, Nests::Whole).ok()
    }

    /// Builds the index. Repeats are left out of each polygon, and each run of other segments, that has at least
    /// `long_run` segments.
    fn build(sites: SiteList<'a>, long_run: usize, nests: Nests) -> Result<Self, TooManySegments> {
        let mut segment_count = 0;
        for slice in sites.slices() {
            let counts =
                slice.par_iter().with_min_len(LEAST_FOR_THREAD).map(|site| site.segments().len());
            segment_count += counts.sum::<usize>();
        }
        // A segment has two vertices, and trapezoids add less than one more.
        if (3 * segment_count).max(sites.len()) >= NONE as usize {
            return Err(TooManySegments);
        }
        let scale = lifting_scale_of(sites.iter());
        let CutSites { chains, polygons } = CutSites::new(sites, scale, long_run);
        let mut index = Self {
            sites,
            scale,
            segment_count,
            vertices: Default::default(),
            chains,
            branches: Vec::new(),
            root: None,
            firsts: vec![NONE; sites.len()],
            polygons,
            polygon_root: None,
            odd_ranges: Default::default(),
            has_cut_nests: false,
        };
        index.add_tree_of_all();
        if nests == Nests::Cut
            && let Some(chains) = index.chains_without_nests()
        {
            index.chains = chains;
            index.has_cut_nests = true;
            index.add_tree_of_all();
        }
        index.add_hulls_from(0);
        let polygon_order = || index.order_of_polygons();
        let site_orders = || index.orders_of_sites();
        let (polygon_order, site_orders) = if index.chains.len() < LEAST_FOR_THREAD {
            (polygon_order(), site_orders())
        } else {
            rayon::join(polygon_order, site_orders)
        };
        index.add_tree_of_polygons(&polygon_order);
        let first_branch_of_sites = index.branches.len();
        index.add_trees_of_sites(site_orders);
        index.add_hulls_from(first_branch_of_sites);
        index.odd_ranges = index.find_odd_ranges();
        Ok(index)
    }

    /// The segment from a chain's first vertex to the vertex that is furthest from the first.
    fn spine(&self, position: u32) -> Segment {
        let chain = self.chain(position);
        let segments = &self.site(chain.site).segments()[chain.first_segment as usize..];
        let mut spine = scaled(segments[0], self.scale);
        for &segment in &segments[1..chain.segment_count()] {
            let (start, end) = (spine.start(), scaled(segment, self.scale).end());
            if (end - start).norm_squared() > (spine.end() - start).norm_squared() {
                spine = Segment::new(start, end);
            }
        }
        spine
    }

    /// Puts nearby chains together.
    fn order_chains(&mut self) {
        let centred_box = |(position, chain): (usize, &Chain)| {
            let segments = &self.site(chain.site).segments()[segments_of(chain)];
            let bounds = bounds_of(segments, self.scale).expect("a chain has a segment");
            CentredBox::new(position, bounds)
        };
        let mut boxes: Vec<CentredBox> = self
            .chains
            .par_iter()
            .with_min_len(LEAST_FOR_THREAD)
            .enumerate()
            .map(centred_box)
            .collect();
        order::sort(&mut boxes, &|position| self.spine(position));
        self.chains = boxes
            .par_iter()
            .with_min_len(LEAST_FOR_THREAD)
            .map(|centred| self.chains[centred.position as usize])
            .collect();
    }

    /// Copies the vertices of the chains into one array, in the order of the chains, and notes each site's first chain.
    fn copy_vertices(&mut self) {
        let mut count = 0;
        for (position, chain) in (0..).zip(&mut self.chains) {
            chain.start = count;
            count += chain.segment_count + 1;
            if chain.first_segment == 0 {
                self.firsts[chain.site as usize] = position;
            }
        }
        let mut vertices = Vec::new();
        vertices.par_extend(
            rayon::iter::repeat_n(Point::ORIGIN, count as usize + WIDTH)
                .with_min_len(WIDTH * LEAST_FOR_THREAD),
        );
        let mut later_vertices = &mut vertices[..];
        let mut shares = Vec::new();
        for chains in self.chains.chunks(LEAST_FOR_THREAD) {
            let count: usize = chains.iter().map(|chain| chain.segment_count() + 1).sum();
            let (vertices_of_share, rest) = later_vertices.split_at_mut(count);
            later_vertices = rest;
            shares.push((chains, vertices_of_share));
        }
        shares.into_par_iter().for_each(|(chains, vertices)| {
            for chain in chains {
                let first = (chain.start - chains[0].start) as usize;
                let segments = &self.site(chain.site).segments()[segments_of(chain)];
                for (slot, &segment) in (first..).zip(segments) {
                    [vertices[slot], vertices[slot + 1]] = scaled(segment, self.scale).ends();
                }
            }
        });
        self.vertices = vertices;
    }

    /// Puts the chains in order, and starts the branches anew with the tree of them all.
    fn add_tree_of_all(&mut self) {
        self.order_chains();
        self.copy_vertices();
        let all: Vec<u32> = (0..self.chains.len() as u32).collect();
        self.branches.clear();
        // A tree of n leaves has about n/8 + n/64 + … = n/7 branches, and each level may have a partial branch more.
        const PARTIAL_BRANCHES: usize = 32;
        self.branches.reserve((all.len() + self.polygons.len()) / (WIDTH - 1) + PARTIAL_BRANCHES);
        self.root = self.add_tree(&all, Self::chain_child);
    }

    /// The positions of the polygons, in the order of their tree's leaves.
    fn order_of_polygons(&self) -> Vec<u32> {
        let polygons = self.polygons.iter().enumerate();
        let boxes = polygons.map(|(position, (_, bounds))| CentredBox::new(position, *bounds));
        // This tree has boxes and no hulls, so it gains nothing from the polygons' directions.
        sorted(boxes.collect(), |_| Point::ORIGIN.into())
    }

    /// Adds the tree of the polygons' boxes.
    fn add_tree_of_polygons(&mut self, order: &[u32]) {
        self.polygon_root = self.add_tree(order, |index, position| {
            let (polygon, bounds) = index.polygons[position as usize];
            Child {
                position,
                diagonal: Segment::new(bounds.min(), bounds.max()),
                is_segment: false,
                site: polygon.site,
            }
        });
    }

    /// For each site that has several chains, their positions in the order of its tree's leaves.
    fn orders_of_sites(&self) -> Vec<Vec<u32>> {
        // A site has several chains if one of them starts after the site's first segment.
        let later_chains = (0..self.chains.len() as u32)
            .filter(|&position| self.chain(position).first_segment > 0);
        let mut sites_and_chains =
            Vec::from_iter(later_chains.map(|position| [self.chain(position).site, position]));
        sites_and_chains.par_sort_unstable();
        let order_of_site = |of_site: &[[u32; 2]]| {
            let [site, _] = of_site[0];
            let chains =
                of_site.iter().map(|&[_, chain]| chain).chain([self.firsts[site as usize]]);
            let centred_box =
                |chain: u32| CentredBox::new(chain as usize, self.bounds(Entry::Chain(chain)));
            sorted(chains.map(centred_box).collect(), |chain| self.spine(chain))
        };
        let sites = Vec::from_iter(sites_and_chains.chunk_by(|[a, _], [b, _]| a == b));
        sites.into_par_iter().with_min_len(LEAST_FOR_THREAD).map(order_of_site).collect()
    }

    /// Adds a tree for each of the [orders of sites](Self::orders_of_sites).
    fn add_trees_of_sites(&mut self, orders: Vec<Vec<u32>>) {
        for chains in orders {
            if let Some(Entry::Branch(root)) = self.add_tree(&chains, Self::chain_child) {
                for chain in chains {
                    self.chains[chain as usize].root = root;
                }
            }
        }
    }

    /// Describes a chain as a child of a leaf.
    #[inline]
    fn chain_child(&self, position: u32) -> Child {
        let chain = self.chain(position);
        let path = self.path(chain);
        let is_segment = chain.segment_count == 1;
        let diagonal = if is_segment {
            path.segment(0)
        } else {
            Segment::new(path.bounds().min(), path.bounds().max())
        };
        Child { position, diagonal, is_segment, site: chain.site }
    }

    /// Adds the branches of a tree, a level at a time, and gives its root.
    ///
    /// `positions` are those of the chains or the polygons in order, and `child` describes one of them.
    fn add_tree(
        &mut self,
        positions: &[u32],
        child: impl Fn(&Self, u32) -> Child + Sync,
    ) -> Option<Entry> {
        if positions.len() < 2 {
            return positions.first().map(|&only| Entry::Chain(only));
        }
        let mut branches = std::mem::take(&mut self.branches);
        let mut level = branches.len();
        let leaf = |positions: &[u32]| {
            Branch::new(positions.len(), 0, |lane| child(self, positions[lane]))
        };
        if positions.len() < LEAST_FOR_THREAD {
            branches.extend(positions.chunks(WIDTH).map(leaf));
        } else {
            branches.par_extend(positions.par_chunks(WIDTH).map(leaf));
        }
        while branches.len() - level > 1 {
            let end = branches.len();
            let height = branches[level].height() as u8 + 1;
            for first in (level..end).step_by(WIDTH) {
                let child = |lane: usize| branches[first + lane].as_child(first + lane);
                branches.push(Branch::new(WIDTH.min(end - first), height, child));
            }
            level = end;
        }
        self.branches = branches;
        Some(Entry::Branch(level as u32))
    }

    /// Offers a hull to each branch from a position on.
    fn add_hulls_from(&mut self, first: usize) {
        let positions = (first..self.branches.len()).into_par_iter().with_min_len(LEAST_FOR_THREAD);
        let hulls: Vec<(usize, [Point; 4])> =
            positions.filter_map(|position| Some((position, self.hull_for(position)?))).collect();
        for (position, corners) in hulls {
            // Past this, a trapezoid's vertices could not be numbered.
            if self.vertices.len() + WIDTH >= NONE as usize {
                return;
            }
            let start = self.vertices.len() - WIDTH;
            self.branches[position].hull = start as u32;
            self.vertices.splice(start..start, [0, 1, 2, 3, 0].map(|corner| corners[corner]));
        }
    }

    /// The corners of a trapezoid around a branch, if that is worth having.
    fn hull_for(&self, position: usize) -> Option<[Point; 4]> {
        let branch = &self.branches[position];
        if !trapezoid::is_wanted(branch) {
            return None;
        }
        // A hull around the children's hulls would grow looser with each level.
        let mut points: Vec<Point> = Vec::new();
        for chain in self.chains_under(Entry::Branch(position as u32)) {
            points.extend(self.path(self.chain(chain)).vertices());
        }
        trapezoid::around(&points, branch.bounds().size().product())
    }
}

/// The positions in its site of a chain's segments.
fn segments_of(chain: &Chain) -> Range<usize> {
    chain.first_segment as usize..(chain.first_segment + chain.segment_count) as usize
}

/// The positions that some boxes stand for, in the order of a tree's leaves.
fn sorted(mut boxes: Vec<CentredBox>, spine: impl Fn(u32) -> Segment + Sync) -> Vec<u32> {
    order::sort(&mut boxes, &spine);
    boxes.into_iter().map(|centred| centred.position).collect()
}
