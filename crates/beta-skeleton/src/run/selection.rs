//! Which pairs of sites are wanted, and which of its two sites searches each pair. No other place leaves a pair out by
//! choice.
//!
//! A [`Selection`] leaves out the pairs that are too far apart, those with a barrier, those within one of two layers,
//! and those with a *copy*: a site that is identical to an earlier one. [`Ranks`] then orders the sites, and each pair
//! *falls to* its lower site, so that it is searched once.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use seg_index::SiteList;
use seg_index::chains::{ChainIndex, Entry};

use crate::monitor::LEAST_SHARE;
use crate::{IndexedSites, Site};

/// Without a coordinate below this, only contacts have a distance that rounds to zero: all are multiples of
/// 2⁻⁴⁵⁰, so a cross product is at least 2⁻⁹⁰⁰, and no length is above 2¹⁶⁸.
const TINY: f64 = 1e-119;

/// Where each layer after the first starts among the sites.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layers {
    pub(crate) targets: Option<usize>,
    pub(crate) barriers: Option<usize>,
}

impl Layers {
    #[inline]
    fn is_target(self, site: u32) -> bool {
        self.targets.is_some_and(|first| site as usize >= first)
    }

    #[inline]
    fn is_barrier(self, site: u32) -> bool {
        self.barriers.is_some_and(|first| site as usize >= first)
    }

    fn are_alike(self, a: u32, b: u32) -> bool {
        self.is_target(a) == self.is_target(b) && self.is_barrier(a) == self.is_barrier(b)
    }
}

/// An odd number near 2⁶⁴/φ. A product with it spreads a hash to its upper bits (Knuth's multiplicative hashing).
const HASH_SPREADER: u64 = 0x9e37_79b9_7f4a_7c15;

/// What a tile knows of one site.
#[derive(Clone, Copy)]
struct InTile {
    /// Its place in the order that all tiles agree on. An edge belongs to the site with the lower place.
    place: u32,
    /// Whether the tile wants any edges of the site or of its copies.
    is_searched: bool,
}

/// The pairs of sites that a computation wants.
#[derive(Clone)]
pub(crate) struct Selection {
    layers: Layers,
    /// In the user's units.
    max_distance: f64,
    /// In the index's units, a distance beyond which no edge is wanted, however it rounds.
    reach: f64,
    /// For each first of several identical sites of a layer, all of them in order. They have the same
    /// edges, so only the first is searched. The others are *copies*, which block like any site.
    identical: FxHashMap<u32, Box<[u32]>>,
    /// A bit for each site, if there are any copies.
    copies: Vec<u64>,
    /// An entry for each site, if the computation is that of a tile.
    in_tile: Option<Vec<InTile>>,
}

impl Selection {
    /// Selects every pair up to a distance.
    pub(crate) fn new(scene: &IndexedSites<'_>, max_distance: f64) -> Self {
        let reach = max_distance.max(0.0).next_up() * scene.index.scale();
        Self {
            layers: Layers::default(),
            max_distance,
            reach,
            identical: FxHashMap::default(),
            copies: Vec::new(),
            in_tile: None,
        }
    }

    /// Keeps only the pairs that some layers allow.
    pub(crate) fn among(self, layers: Layers) -> Self {
        Self { layers, ..self }
    }

    /// Prepares for a whole graph, by finding the identical sites and leaving out the pairs of copies.
    pub(crate) fn without_copies(mut self, sites: &SiteList<'_>) -> Self {
        let positions = || (0..sites.len()).into_par_iter().with_min_len(LEAST_SHARE);
        if self.max_distance <= 0.0
            && !positions().any(|position| has_tiny_coordinate(&sites[position]))
        {
            self.reach = 0.0;
        }
        // A key has a hash in its upper half and a position in its lower, so sorting brings identical sites together.
        let key = |position: usize| {
            let hash =
                FxBuildHasher.hash_one(sites[position].segments()).wrapping_mul(HASH_SPREADER);
            hash >> 32 << 32 | position as u64
        };
        let mut keys: Vec<u64> = positions().map(key).collect();
        keys.par_sort_unstable();
        for equal_hashes in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            if equal_hashes.len() > 1 {
                self.record_copies(sites, equal_hashes.iter().map(|&key| key as u32).collect());
            }
        }
        self
    }

    /// Finds the groups of identical sites among some rising positions.
    fn record_copies(&mut self, sites: &SiteList<'_>, mut positions: Vec<u32>) {
        while let Some(&first) = positions.first() {
            let site = &sites[first as usize];
            let is_identical = |other: &mut u32| {
                sites[*other as usize] == *site && self.layers.are_alike(first, *other)
            };
            let group: Box<[u32]> = positions.extract_if(.., is_identical).collect();
            if group.len() > 1 && !site.is_empty() {
                self.copies.resize(sites.len().div_ceil(64), 0);
                for &copy in &group[1..] {
                    self.copies[copy as usize / 64] |= 1 << (copy % 64);
                }
                self.identical.insert(first, group);
            }
        }
    }

    /// Has each edge belong to the site with the lower place, and only some sites searched. Identical
    /// sites must have places side by side.
    pub(crate) fn share(&mut self, places: &[u32], is_owned: &[bool]) {
        let mut in_tile = Vec::with_capacity(places.len());
        for (site, &place) in (0..).zip(places) {
            let is_searched = self.with_copies(&site).iter().any(|&copy| is_owned[copy as usize]);
            in_tile.push(InTile { place, is_searched });
        }
        self.in_tile = Some(in_tile);
    }

    /// In a tile, whether an edge between two sites is wanted, and belongs to the first.
    pub(crate) fn belongs_to(&self, site: u32, other: u32) -> bool {
        let Some(in_tile) = &self.in_tile else { return false };
        in_tile[site as usize].place < in_tile[other as usize].place
            && !self.is_copy(other)
            && self.wants([site, other])
    }

    /// Whether the layers allow an edge between two sites.
    #[inline]
    pub(crate) fn wants(&self, [a, b]: [u32; 2]) -> bool {
        let layers = self.layers;
        !layers.is_barrier(a.max(b))
            && (layers.targets.is_none() || layers.is_target(a) != layers.is_target(b))
    }

    /// Whether a directed edge can start at a site.
    pub(crate) fn can_be_source(&self, site: u32) -> bool {
        !self.layers.is_target(site)
    }

    /// Whether a directed edge can end at a site.
    #[inline]
    pub(crate) fn can_be_target(&self, site: u32) -> bool {
        self.layers.targets.is_none() || self.layers.is_target(site)
    }

    /// The number of sites that are not barriers, given the number of all.
    pub(crate) fn node_count(&self, sites: usize) -> usize {
        self.layers.barriers.unwrap_or(sites)
    }

    #[inline]
    pub(crate) fn max_distance(&self) -> f64 {
        self.max_distance
    }

    /// Whether an edge of this rounded distance is wanted.
    #[inline]
    pub(crate) fn keeps(&self, distance: f64) -> bool {
        distance <= self.max_distance
    }

    #[inline]
    pub(crate) fn keeps_only_contacts(&self) -> bool {
        self.reach == 0.0
    }

    #[inline]
    pub(crate) fn reach(&self) -> f64 {
        self.reach
    }

    #[inline]
    pub(crate) fn is_copy(&self, site: u32) -> bool {
        self.copies.get(site as usize / 64).is_some_and(|bits| bits >> (site % 64) & 1 == 1)
    }

    #[inline]
    pub(crate) fn has_copies(&self) -> bool {
        !self.copies.is_empty()
    }

    /// A site and its copies.
    #[inline]
    pub(crate) fn with_copies<'a>(&'a self, site: &'a u32) -> &'a [u32] {
        self.identical.get(site).map_or(std::slice::from_ref(site), |group| group)
    }

    /// For each copy, the first of its kind.
    pub(crate) fn originals(&self) -> FxHashMap<u32, u32> {
        self.identical
            .values()
            .flat_map(|group| group[1..].iter().map(|&copy| (copy, group[0])))
            .collect()
    }

    /// The groups of identical sites whose contacts with each other are wanted.
    pub(crate) fn joined_copies(&self) -> impl Iterator<Item = &[u32]> {
        self.identical
            .values()
            .map(|group| &**group)
            .filter(|group| self.wants([group[0], group[1]]))
    }
}

fn has_tiny_coordinate(site: &Site) -> bool {
    let is_tiny = |coordinate: f64| coordinate != 0.0 && coordinate.abs() < TINY;
    let mut vertices = site.segments().iter().flat_map(|segment| segment.ends());
    vertices.any(|vertex| is_tiny(vertex.x()) || is_tiny(vertex.y()))
}

/// An order of the sites, in which each pair falls to the lower.
///
/// Sites of one chain come first, and the larger of those is the lower, since a small site is more easily
/// hidden. Among the others the smaller is the lower, so that no long river has all the work. In a tile, a
/// pair with a site that is not searched falls to the other only if it belongs to that.
pub(crate) struct Ranks<'a> {
    selection: &'a Selection,
    /// For each chain, the leading half of its site's rank, which is zero for a copy or a barrier.
    sizes: Vec<u32>,
    highest: u64,
    /// Whether the order is by the left sides of the sites' boxes instead, as [`Self::left_to_right`] makes it.
    pub(crate) is_left_to_right: bool,
}

impl<'a> Ranks<'a> {
    pub(crate) fn new(index: &ChainIndex<'_>, selection: &'a Selection) -> Self {
        let size = |position: u32| {
            let site = index.chain(position).site();
            if selection.is_copy(site) || selection.layers.is_barrier(site) {
                return 0;
            }
            let root = index.root_above(position);
            // The upper half of a positive float rises with the float, and is below 2³¹.
            let size = (index.bounds(root).size().norm_squared().to_bits() >> 32) as u32;
            match root {
                Entry::Chain(_) => (1 << 31) - size,
                Entry::Branch(_) => (1 << 31) + size,
            }
        };
        let positions = 0..index.chains().len() as u32;
        let mut ranks = Self { selection, sizes: Vec::new(), highest: 0, is_left_to_right: false };
        positions
            .clone()
            .into_par_iter()
            .with_min_len(LEAST_SHARE)
            .map(size)
            .collect_into_vec(&mut ranks.sizes);
        ranks.highest =
            positions.map(|chain| ranks.of(chain, index.chain(chain).site())).max().unwrap_or(0);
        ranks
    }

    /// Orders the sites by the left sides of their boxes instead, so that a site need only look to its right. Sides are
    /// compared to 20 bits. The order stays as it is in a tile, and beside a site so large that it should have no walk.
    pub(crate) fn left_to_right(mut self, index: &ChainIndex<'_>) -> Self {
        /// A site is large if it has more segments than this, and more than one in 64 of all.
        const LARGE_SITE: usize = 512;
        let most_segments = LARGE_SITE.max(index.segment_count() / 64);
        let is_large = |site: &Site| site.segments().len() > most_segments;
        if self.selection.in_tile.is_some() || index.site_list().iter().any(is_large) {
            return self;
        }
        for (chain, size) in (0..).zip(&mut self.sizes).filter(|(_, size)| **size != 0) {
            // These bits rise with the float, and are not all zero.
            let bits = (index.bounds(index.root_above(chain)).min().x().to_bits() >> 32) as u32;
            *size = if bits >> 31 == 1 { !bits } else { bits | 1 << 31 };
        }
        Self { highest: u64::MAX, is_left_to_right: true, ..self }
    }

    /// The rank of a chain's site.
    #[inline]
    fn of(&self, chain: u32, site: u32) -> u64 {
        u64::from(self.sizes[chain as usize]) << 32 | u64::from(site)
    }

    /// Whether a pair is wanted and falls to the first of two sites, each given by a chain and by its position.
    #[inline]
    pub(crate) fn falls_to(&self, [chain, site]: [u32; 2], [other_chain, other]: [u32; 2]) -> bool {
        match &self.selection.in_tile {
            Some(in_tile) if !in_tile[other as usize].is_searched => {
                self.selection.belongs_to(site, other)
            }
            _ => {
                self.of(chain, site) < self.of(other_chain, other)
                    && self.selection.wants([site, other])
            }
        }
    }

    /// Whether any pair can fall to the site of a chain.
    #[inline]
    pub(crate) fn has_pairs(&self, chain: u32, site: u32) -> bool {
        self.sizes[chain as usize] != 0
            && match &self.selection.in_tile {
                Some(in_tile) => in_tile[site as usize].is_searched,
                None => self.of(chain, site) < self.highest,
            }
    }
}
