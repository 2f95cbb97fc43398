//! Cutting sites into chains, and building the trees.

use std::ops::Range;

use rayon::prelude::*;
use seg_predicates::{Point, Rect, Segment, Site};

use super::branch::Child;
use super::order::{self, Item};
use super::repeats::runs_without_repeats;
use super::{Branch, Chain, ChainIndex, Entry, NONE, WIDTH, trapezoid};
use crate::scale::{lifting_scale, scaled};
use crate::{Polygon, TooManySegments};

/// Fewer branches or chains than this are not worth another thread.
const PARALLEL: usize = 1024;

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
        Self::build(sites, usize::MAX, Nests::Cut)
    }

    /// Indexes the sites as [`new`](Self::new) does, but leaves out most segments that repeat an earlier one of their
    /// site. Each site is still the same set of points, and a track that retraces itself costs no more than one pass.
    ///
    /// # Errors
    /// If the sites or their vertices cannot be numbered with 32 bits.
    pub fn without_repeats(sites: &'a [Site]) -> Result<Self, TooManySegments> {
        Self::build(sites, LONG_RUN, Nests::Cut)
    }

    /// Rings that lie deep within one another are indexed as single segments. If there are such, this gives an index
    /// [without repeats](Self::without_repeats) that keeps them as paths, for a search that gains from their being connected.
    pub fn with_nests_whole(&self) -> Option<Self> {
        self.has_cut_nests.then(|| Self::build(self.sites, LONG_RUN, Nests::Whole).ok())?
    }

    /// Repeats are left out of the runs of at least `long_run` segments.
    fn build(sites: &'a [Site], long_run: usize, nests: Nests) -> Result<Self, TooManySegments> {
        let segment_count: usize =
            sites.par_iter().with_min_len(PARALLEL).map(|site| site.segments().len()).sum();
        // A segment has two vertices, and trapezoids add less than one more.
        if (3 * segment_count).max(sites.len()) >= NONE as usize {
            return Err(TooManySegments);
        }
        let mut index = Self {
            sites,
            scale: lifting_scale(sites),
            segment_count,
            vertices: Default::default(),
            chains: Vec::with_capacity(sites.len()),
            branches: Vec::new(),
            root: None,
            firsts: vec![NONE; sites.len()],
            polygons: Vec::new(),
            polygon_root: None,
            odd_ranges: Default::default(),
            has_cut_nests: false,
        };
        (0..).zip(sites).for_each(|(position, site)| index.cut(position, site, long_run));
        index.add_tree_of_all();
        if nests == Nests::Cut
            && let Some(chains) = index.chains_without_nests()
        {
            (index.chains, index.has_cut_nests) = (chains, true);
            index.add_tree_of_all();
        }
        index.add_other_trees();
        index.odd_ranges = index.find_odd_ranges();
        Ok(index)
    }

    /// Adds a site's chains and polygons.
    fn cut(&mut self, position: u32, site: &Site, long_run: usize) {
        let cut_run = |index: &mut Self, run: Range<usize>, polygon: u32| {
            if run.len() < long_run {
                return index.cut_run(position, run, polygon);
            }
            for kept in runs_without_repeats(&site.segments()[run.clone()], polygon != NONE) {
                index.cut_run(position, run.start + kept.start..run.start + kept.end, polygon);
            }
        };
        let mut done = 0;
        for edges in site.polygons() {
            cut_run(self, done..edges.start, NONE);
            cut_run(self, edges.clone(), self.polygons.len() as u32);
            if let Some(bounds) = self.bounds_of(position, edges.clone()) {
                let edges = [edges.start as u32, edges.end as u32];
                self.polygons.push((Polygon { site: position, edges }, bounds));
            }
            done = edges.end;
        }
        cut_run(self, done..site.segments().len(), NONE);
    }

    /// Cuts each path among some segments into as few chains as can be, of nearly equal counts.
    fn cut_run(&mut self, site: u32, run: Range<usize>, polygon: u32) {
        let mut first = run.start;
        let segments = &self.sites[site as usize].segments()[run];
        for path in segments.chunk_by(|a, b| a.end() == b.start()) {
            let mut left = path.len();
            for chains in (1..path.len().div_ceil(WIDTH - 1) + 1).rev() {
                let count = if chains == 1 { left } else { left / chains };
                let (first_segment, segment_count) = (first as u32, count as u32);
                self.chains.push(Chain {
                    site,
                    first_segment,
                    segment_count,
                    start: 0,
                    polygon,
                    root: NONE,
                });
                (first, left) = (first + count, left - count);
            }
        }
    }

    fn bounds_of(&self, site: u32, run: Range<usize>) -> Option<Rect> {
        let segments = self.sites[site as usize].segments()[run].iter();
        segments.map(|&segment| scaled(segment, self.scale).bounds()).reduce(Rect::union)
    }

    /// The segment from a chain's first vertex to the one that is furthest from it.
    fn spine(&self, position: u32) -> Segment {
        let chain = self.chain(position);
        let segments = &self.sites[chain.site as usize].segments()[chain.first_segment as usize..];
        let mut spine = scaled(segments[0], self.scale);
        for &segment in &segments[1..chain.segment_count()] {
            let (start, end) = (spine.start(), scaled(segment, self.scale).end());
            if (end - start).norm_squared() > (spine.end() - start).norm_squared() {
                spine = Segment::new(start, end);
            }
        }
        spine
    }

    /// Puts nearby chains together, and copies their vertices in that order.
    fn order_chains(&mut self) {
        let run = |chain: &Chain| {
            chain.first_segment as usize..(chain.first_segment + chain.segment_count) as usize
        };
        let item = |(position, chain): (usize, &Chain)| {
            let bounds = self.bounds_of(chain.site, run(chain)).expect("a chain has a segment");
            Item::new(position, bounds)
        };
        let mut items: Vec<Item> =
            self.chains.par_iter().with_min_len(PARALLEL).enumerate().map(item).collect();
        order::sort(&mut items, &|position| self.spine(position));
        self.chains = items
            .par_iter()
            .with_min_len(PARALLEL)
            .map(|item| self.chains[item.position as usize])
            .collect();
        drop(items);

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
                .with_min_len(WIDTH * PARALLEL),
        );
        let (mut rest, mut shares) = (&mut vertices[..], Vec::new());
        for chains in self.chains.chunks(PARALLEL) {
            let count: usize = chains.iter().map(|chain| chain.segment_count() + 1).sum();
            shares.extend(rest.split_off_mut(..count).map(|own| (chains, own)));
        }
        shares.into_par_iter().for_each(|(chains, vertices)| {
            for chain in chains {
                let first = (chain.start - chains[0].start) as usize;
                let segments = &self.sites[chain.site as usize].segments()[run(chain)];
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
        let all: Vec<u32> = (0..self.chains.len() as u32).collect();
        self.branches.clear();
        self.branches.reserve((all.len() + self.polygons.len()) / (WIDTH - 1) + 32);
        self.root = self.add_tree(&all, Self::chain_child);
    }

    /// Adds the hulls, the tree of polygons, and the tree of each site.
    fn add_other_trees(&mut self) {
        for position in 0..self.branches.len() {
            self.add_hull(position);
        }

        let polygons = self.polygons.iter().enumerate();
        let items = polygons.map(|(position, (_, bounds))| Item::new(position, *bounds));
        // This tree has boxes and no hulls, so it gains nothing from the polygons' directions.
        let polygons = sorted(items.collect(), |_| Point::ORIGIN.into());
        self.polygon_root = self.add_tree(&polygons, |index, position| {
            let (polygon, bounds) = index.polygons[position as usize];
            Child {
                position,
                diagonal: Segment::new(bounds.min(), bounds.max()),
                is_segment: false,
                site: polygon.site,
            }
        });

        // A site has several chains if one of them starts after its first segment.
        let first_of_sites = self.branches.len();
        let later = (0..self.chains.len() as u32)
            .filter(|&position| self.chain(position).first_segment > 0);
        let mut later: Vec<[u32; 2]> = later.map(|own| [self.chain(own).site, own]).collect();
        later.par_sort_unstable();
        for run in later.chunk_by(|a, b| a[0] == b[0]) {
            let chains = run.iter().map(|own| own[1]).chain([self.firsts[run[0][0] as usize]]);
            let item = |own: u32| Item::new(own as usize, self.bounds(Entry::Chain(own)));
            let chains = sorted(chains.map(item).collect(), |chain| self.spine(chain));
            if let Some(Entry::Branch(root)) = self.add_tree(&chains, Self::chain_child) {
                chains.iter().for_each(|&own| self.chains[own as usize].root = root);
            }
        }
        for position in first_of_sites..self.branches.len() {
            self.add_hull(position);
        }
    }

    #[inline]
    fn chain_child(&self, position: u32) -> Child {
        let chain = self.chain(position);
        let (path, is_segment) = (self.path(chain), chain.segment_count == 1);
        let diagonal = if is_segment {
            path.segment(0)
        } else {
            Segment::new(path.bounds().min(), path.bounds().max())
        };
        Child { position, diagonal, is_segment, site: chain.site }
    }

    /// Adds the branches of a tree, a level at a time, and gives its root. `child` describes an item.
    fn add_tree(
        &mut self,
        items: &[u32],
        child: impl Fn(&Self, u32) -> Child + Sync,
    ) -> Option<Entry> {
        if items.len() < 2 {
            return items.first().map(|&item| Entry::Chain(item));
        }
        let mut branches = std::mem::take(&mut self.branches);
        let mut level = branches.len();
        let leaf = |items: &[u32]| Branch::new(items.len(), 0, |lane| child(self, items[lane]));
        if items.len() < PARALLEL {
            branches.extend(items.chunks(WIDTH).map(leaf));
        } else {
            branches.par_extend(items.par_chunks(WIDTH).map(leaf));
        }
        while branches.len() - level > 1 {
            let (end, height) = (branches.len(), branches[level].height() as u8 + 1);
            for first in (level..end).step_by(WIDTH) {
                let child = |lane: usize| branches[first + lane].as_child(first + lane);
                branches.push(Branch::new(WIDTH.min(end - first), height, child));
            }
            level = end;
        }
        self.branches = branches;
        Some(Entry::Branch(level as u32))
    }

    /// Gives a branch a trapezoid if that is worth it.
    fn add_hull(&mut self, position: usize) {
        let branch = &self.branches[position];
        // Past this, a trapezoid's vertices could not be numbered.
        if !trapezoid::is_wanted(branch) || self.vertices.len() + WIDTH >= NONE as usize {
            return;
        }
        // A hull around the children's hulls would grow looser with each level.
        let mut points: Vec<Point> = Vec::new();
        for chain in self.chains_under(Entry::Branch(position as u32)) {
            points.extend(self.path(self.chain(chain)).vertices());
        }
        let Some(corners) = trapezoid::around(&points, branch.bounds().size().product()) else {
            return;
        };
        let start = self.vertices.len() - WIDTH;
        self.branches[position].hull = start as u32;
        self.vertices.splice(start..start, [0, 1, 2, 3, 0].map(|corner| corners[corner]));
    }
}

/// The items' positions, in the order of a tree's leaves.
fn sorted(mut items: Vec<Item>, spine: impl Fn(u32) -> Segment + Sync) -> Vec<u32> {
    order::sort(&mut items, &spine);
    items.into_iter().map(|item| item.position).collect()
}
