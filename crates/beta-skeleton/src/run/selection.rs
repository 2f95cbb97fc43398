//! Which pairs of sites are wanted, and which site each falls to. No other place leaves a pair out by choice.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use seg_index::chains::{ChainIndex, Entry};

use crate::monitor::LEAST_SHARE;
use crate::{IndexedSites, Point, Site};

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
    /// In a tile, each site's place in the order that edges belong by, and whether any are wanted of it.
    shared: Option<Vec<(u32, bool)>>,
}

impl Selection {
    /// For every pair up to a distance.
    pub(crate) fn new(scene: &IndexedSites<'_>, max_distance: f64) -> Self {
        let reach = max_distance.max(0.0).next_up() * scene.index.scale();
        let (layers, identical, copies, shared) = Default::default();
        Self { layers, max_distance, reach, identical, copies, shared }
    }

    /// The same for the pairs that some layers allow.
    pub(crate) fn among(self, layers: Layers) -> Self {
        Self { layers, ..self }
    }

    /// The same for a whole graph, which is without the pairs of copies.
    pub(crate) fn without_copies(mut self, sites: &[Site]) -> Self {
        let is_tiny =
            |point: Point| [point.x(), point.y()].iter().any(|own| *own != 0.0 && own.abs() < TINY);
        let has_tiny = |site: &Site| site.segments().iter().flat_map(|own| own.ends()).any(is_tiny);
        if self.max_distance <= 0.0 && !sites.par_iter().with_min_len(LEAST_SHARE).any(has_tiny) {
            self.reach = 0.0;
        }
        let key = |(position, site): (usize, &Site)| {
            let hash = FxBuildHasher.hash_one(site.segments()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            hash >> 32 << 32 | position as u64
        };
        let mut keys: Vec<u64> =
            sites.par_iter().with_min_len(LEAST_SHARE).enumerate().map(key).collect();
        keys.par_sort_unstable();
        for run in keys.chunk_by(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1) {
            let mut rest: Vec<u32> = run.iter().map(|&key| key as u32).collect();
            while let Some(&first) = rest.first() {
                let site = &sites[first as usize];
                let is_same = |own: &mut u32| {
                    sites[*own as usize] == *site && self.layers.are_alike(first, *own)
                };
                let same: Box<[u32]> = rest.extract_if(.., is_same).collect();
                if same.len() > 1 && !site.is_empty() {
                    self.copies.resize(sites.len().div_ceil(64), 0);
                    same[1..]
                        .iter()
                        .for_each(|&copy| self.copies[copy as usize / 64] |= 1 << (copy % 64));
                    self.identical.insert(first, same);
                }
            }
        }
        self
    }

    /// Has each edge belong to the site with the lower place, and only some sites searched. Identical
    /// sites must have places side by side.
    pub(crate) fn share(&mut self, places: &[u32], is_owned: &[bool]) {
        let is_searched =
            |site: u32| self.with_copies(&site).iter().any(|&own| is_owned[own as usize]);
        self.shared =
            Some((0..).zip(places).map(|(site, &place)| (place, is_searched(site))).collect());
    }

    /// In a tile, whether an edge between two sites is wanted, and belongs to the first.
    pub(crate) fn belongs_to(&self, site: u32, other: u32) -> bool {
        let is_lower =
            |shared: &Vec<(u32, bool)>| shared[site as usize].0 < shared[other as usize].0;
        self.shared.as_ref().is_some_and(is_lower)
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

    /// How many of so many sites are no barriers.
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

    /// A site and its copies.
    #[inline]
    pub(crate) fn with_copies<'a>(&'a self, site: &'a u32) -> &'a [u32] {
        self.identical.get(site).map_or(std::slice::from_ref(site), |all| all)
    }

    /// For each copy, the first of its kind.
    pub(crate) fn originals(&self) -> FxHashMap<u32, u32> {
        self.identical
            .values()
            .flat_map(|all| all[1..].iter().map(|&copy| (copy, all[0])))
            .collect()
    }

    /// Each site whose contacts with its copies are wanted, with them.
    pub(crate) fn joined_copies(&self) -> impl Iterator<Item = &[u32]> {
        self.identical.values().map(|all| &**all).filter(|all| self.wants([all[0], all[1]]))
    }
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
}

impl<'a> Ranks<'a> {
    pub(crate) fn new(index: &ChainIndex<'_>, selection: &'a Selection) -> Self {
        let size = |position: u32| {
            let site = index.chain(position).site();
            if selection.is_copy(site) || selection.layers.is_barrier(site) {
                return 0;
            }
            let root = index.root_above(position);
            let size = (index.bounds(root).size().norm_squared().to_bits() >> 32) as u32;
            match root {
                Entry::Chain(_) => (1 << 31) - size,
                Entry::Branch(_) => (1 << 31) + size,
            }
        };
        let positions = 0..index.chains().len() as u32;
        let mut new = Self { selection, sizes: Vec::new(), highest: 0 };
        positions
            .clone()
            .into_par_iter()
            .with_min_len(LEAST_SHARE)
            .map(size)
            .collect_into_vec(&mut new.sizes);
        new.highest = positions.map(|own| new.of(own, index.chain(own).site())).max().unwrap_or(0);
        new
    }

    /// The rank of a chain's site.
    #[inline]
    fn of(&self, chain: u32, site: u32) -> u64 {
        u64::from(self.sizes[chain as usize]) << 32 | u64::from(site)
    }

    /// Whether a pair is wanted and falls to the first of two sites, each given by a chain and by its position.
    #[inline]
    pub(crate) fn falls_to(&self, [chain, site]: [u32; 2], [other_chain, other]: [u32; 2]) -> bool {
        match &self.selection.shared {
            Some(shared) if !shared[other as usize].1 => self.selection.belongs_to(site, other),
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
            && match &self.selection.shared {
                Some(shared) => shared[site as usize].1,
                None => self.of(chain, site) < self.highest,
            }
    }
}
