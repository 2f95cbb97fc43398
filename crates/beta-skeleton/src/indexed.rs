//! Sites that are indexed once, and asked about many times.

use std::sync::OnceLock;

use fearless_simd::Level;
use seg_index::SiteList;
use seg_index::chains::{ChainIndex, Entry};

use crate::{Error, Rule, Site};

/// Sites with their spatial index, for several skeletons or [`Pair`](crate::Pair)s of the same sites.
///
/// ```
/// use beta_skeleton::{IndexedSites, Pair, Point, Rule, Site, Skeleton};
///
/// let sites = [[0.0, 0.0], [2.0, 0.0], [1.0, 1.5]].map(|[x, y]| Site::from(Point::new(x, y).unwrap()));
/// let indexed = IndexedSites::new(&sites)?;
///
/// let gabriel = Skeleton::new(Rule::gabriel()).compute_indexed(&indexed)?;
/// let relative = Skeleton::new(Rule::relative_neighbourhood()).compute_indexed(&indexed)?;
/// assert_eq!((gabriel.edges().len(), relative.edges().len()), (3, 2));
///
/// let pair = Pair::indexed(&indexed, Rule::relative_neighbourhood(), 0, 1)?;
/// assert!(pair.free_region([0, 0])?.is_empty());
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct IndexedSites<'a> {
    pub(crate) index: ChainIndex<'a>,
    /// The vector instructions to use.
    pub(crate) level: Level,
    /// A copy of the sites, if they are in several slices and have been needed in one.
    pub(crate) joined: OnceLock<Vec<Site>>,
}

impl<'a> IndexedSites<'a> {
    /// Indexes the sites in O(n log n) time, on the current [rayon](https://docs.rs/rayon) thread pool.
    ///
    /// # Errors
    /// If the sites or their vertices cannot be numbered with 32 bits.
    pub fn new(sites: &'a [Site]) -> Result<Self, Error> {
        Self::of_list(sites.into())
    }

    /// Indexes the sites together with the layers that a [`Skeleton`](crate::Skeleton) has borrowed.
    pub(crate) fn of_list(sites: SiteList<'a>) -> Result<Self, Error> {
        Ok(Self::of_index(ChainIndex::of_list(sites)?))
    }

    fn of_index(index: ChainIndex<'a>) -> Self {
        Self { index, level: Level::new(), joined: OnceLock::new() }
    }

    /// The sites of all the layers.
    #[inline]
    pub(crate) fn all_sites(&self) -> &SiteList<'a> {
        self.index.site_list()
    }

    /// The sites of all the layers in one slice, as a Voronoi diagram takes them. Borrowed layers are copied for that.
    pub(crate) fn joined_sites(&self) -> &[Site] {
        if self.sites().len() == self.all_sites().len() {
            return self.sites();
        }
        self.joined.get_or_init(|| self.all_sites().slices().concat())
    }

    /// The sites, which results name by their positions.
    pub fn sites(&self) -> &'a [Site] {
        self.index.sites()
    }

    /// An index that suits a rule better, if there is one. Lines of sight are ruled out by connected paths.
    pub(crate) fn better_for(&self, rule: Rule) -> Option<Self> {
        let index = if rule.beta() == 0.0 { self.index.with_nests_whole()? } else { return None };
        Some(Self { level: self.level, ..Self::of_index(index) })
    }

    /// Two positions in order, if they are those of two different sites.
    pub(crate) fn pair(&self, a: usize, b: usize) -> Result<[u32; 2], Error> {
        match [a.min(b), a.max(b)] {
            [_, last] if last >= self.all_sites().len() => Err(Error::NoSuchSite(last)),
            _ if a == b => Err(Error::SameSite(a)),
            pair => Ok(pair.map(|site| site as u32)),
        }
    }

    /// The trees of two sites, unless one is empty.
    pub(crate) fn roots(&self, [a, b]: [u32; 2]) -> Option<[Entry; 2]> {
        Some([self.index.site_root(a)?, self.index.site_root(b)?])
    }
}
