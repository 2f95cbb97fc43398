//! The edges of least total distance that make a graph connected.
//!
//! They are what Kruskal's algorithm adds when it starts from the graph's components instead of from single sites. That
//! only takes edges which it would also take from single sites. So the minimum spanning tree has them all, and with it
//! the relative neighbourhood graph (Toussaint, *The relative neighbourhood graph of a finite planar set*, 1980).

use std::ops::ControlFlow;

use seg_predicates::Distance;

use crate::closest::ClosestPair;
use crate::result::sets::Sets;
use crate::{Edge, Error, IndexedSites, Progress, Rule, Site, Skeleton};

/// Finds the bridges that join a graph's components at the least total distance.
///
/// ```
/// use beta_skeleton::{Bridges, Point, Site};
///
/// let sites = [0.0, 1.0, 5.0, 7.0].map(|x| Site::from(Point::new(x, 0.0).unwrap()));
/// let bridges = Bridges::new().compute(&sites, [[0, 1], [2, 3]])?;
/// assert_eq!(bridges.len(), 1);
/// assert_eq!((bridges[0].source(), bridges[0].target(), bridges[0].distance()), (1, 2, 4.0));
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bridges<'a> {
    candidates: Skeleton<'a>,
}

impl Default for Bridges<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Bridges<'a> {
    /// With the default limit, and no hook.
    pub fn new() -> Self {
        Self { candidates: Skeleton::new(Rule::relative_neighbourhood()) }
    }

    /// As [`Skeleton::max_edges`]. It counts the relative neighbourhood graph, which the bridges are chosen from.
    pub fn max_edges(self, limit: usize) -> Self {
        Self { candidates: self.candidates.max_edges(limit) }
    }

    /// As [`Skeleton::progress`].
    pub fn progress(self, hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a) -> Self {
        Self { candidates: self.candidates.progress(hook) }
    }

    /// The edges to add to the pairs that are `joined`, sorted by source and then target. The witness of each is the
    /// shortest line. Empty sites stay alone.
    ///
    /// # Errors
    /// If a pair has a position past the sites, and otherwise as for [`Skeleton::compute`].
    pub fn compute(
        &self,
        sites: &[Site],
        joined: impl IntoIterator<Item = [usize; 2]>,
    ) -> Result<Vec<Edge>, Error> {
        let mut components = Sets::new(sites.len());
        for [a, b] in joined {
            if a.max(b) >= sites.len() {
                return Err(Error::NoSuchSite(a.max(b)));
            }
            components.join(a, b);
        }
        let with_geometry = (0..sites.len()).filter(|&site| !sites[site].is_empty());
        let mut names = with_geometry.map(|site| components.find(site));
        let first_name = names.next();
        if names.all(|name| Some(name) == first_name) {
            return Ok(Vec::new());
        }

        let indexed = IndexedSites::new(sites)?;
        let monitor = self.candidates.monitor(&indexed).during([1.0, 1.0]);
        let (mut candidates, mut turns) = (Vec::new(), 0);
        for edge in self.candidates.compute_indexed(&indexed)?.edges() {
            if components.find(edge.source()) == components.find(edge.target()) {
                continue;
            }
            if edge.is_contact() {
                candidates.push((Distance::zero(), edge.sites));
            } else if monitor.allows(&mut turns)
                && let Some(roots) = indexed.roots(edge.sites)
                && let Some(closest) = ClosestPair::new(&indexed, roots, f64::INFINITY, &monitor)
            {
                candidates.push((closest.exact_distance(), edge.sites));
            }
        }
        monitor.check()?;
        candidates.sort_unstable();

        let mut bridges = Vec::new();
        for (_, [a, b]) in candidates {
            if components.join(a as usize, b as usize) {
                bridges.extend(indexed.shortest_line(a as usize, b as usize)?);
            }
        }
        bridges.sort_unstable_by_key(|bridge| bridge.sites);
        Ok(bridges)
    }
}
