//! Contacts that no two segments show: a site that lies inside a polygon.
//!
//! If the segments of two sites do not meet, each connected path of one lies wholly inside or wholly outside each
//! polygon of the other. So it is enough to test the first vertex of every path against the polygons whose boxes hold it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use seg_index::Polygon;
use seg_index::chains::{Chain, ChainIndex, Entry, Path, WIDTH};
use seg_predicates::{Point, Rect};
use smallvec::SmallVec;

use crate::monitor::Monitor;
use crate::run::selection::Selection;
use crate::{Edge, Generator, Witness};

/// How many chains make a share of the work.
const SHARE: usize = 1024;

/// With more polygons than this around a leaf of the index, a search for each vertex is quicker than a list of them.
const MOST_POLYGONS_AT_LEAF: usize = 48;

/// Finds the polygons whose boxes hold a point. The points of one leaf of the index share one search.
struct PolygonFinder<'a> {
    index: &'a ChainIndex<'a>,
    /// A box, and all the polygons whose boxes meet it.
    window: Option<Rect>,
    in_window: Vec<(Polygon, Rect)>,
    found: Vec<(Polygon, Rect)>,
}

impl<'a> PolygonFinder<'a> {
    fn new(index: &'a ChainIndex<'a>) -> Self {
        Self { index, window: None, in_window: Vec::new(), found: Vec::new() }
    }

    /// Prepares for the first vertices of the sites that start in some chains.
    fn move_to(&mut self, chains: &[Chain]) {
        let first_chains = chains.iter().filter(|chain| chain.first_segment() == 0);
        let starts = first_chains.map(|chain| Rect::from(self.index.path(chain).vertex(0)));
        self.window = starts.reduce(Rect::union);
        self.in_window.clear();
        if let Some(window) = self.window {
            self.in_window.extend(self.index.polygons_near(window).take(MOST_POLYGONS_AT_LEAF + 1));
            if self.in_window.len() > MOST_POLYGONS_AT_LEAF {
                self.window = None;
            }
        }
    }

    /// The polygons whose boxes hold a point, with those boxes.
    fn around(&mut self, point: Point) -> &[(Polygon, Rect)] {
        self.found.clear();
        if self.window.is_some_and(|window| window.meets(point.into())) {
            self.found
                .extend(self.in_window.iter().filter(|(_, bounds)| bounds.meets(point.into())));
        } else {
            self.found.extend(self.index.polygons_near(point.into()));
        }
        &self.found
    }
}

/// That the first vertex of a chain lies in a polygon of another site. It is far smaller than the edge that it stands
/// for, so that too many of them are found out before they fill the memory.
#[derive(Clone, Copy)]
pub(crate) struct Containment {
    /// The two sites, in order.
    pub(crate) sites: [u32; 2],
    chain: u32,
}

impl Containment {
    pub(crate) fn new(index: &ChainIndex<'_>, chain: u32, outer: u32) -> Self {
        let inner = index.chain(chain).site();
        Self { sites: [inner.min(outer), inner.max(outer)], chain }
    }

    pub(crate) fn edge(self, index: &ChainIndex<'_>) -> Edge {
        let inner = index.chain(self.chain);
        let outer = if inner.site() == self.sites[0] { self.sites[1] } else { self.sites[0] };
        let point = index.path(inner).vertex(0);
        let generators = [
            Generator { point, t: 0.0, segment: inner.first_segment() },
            Generator::inside_polygon(point),
        ];
        let witness = Witness::from_rounded(index, generators.map(|generator| (generator, true)));
        Edge::new([inner.site(), outer], 0.0, true, witness)
    }
}

/// Contacts, one for a pair and sorted, among which is every wanted one where the two sites' segments do not meet.
pub(crate) fn containments(
    index: &ChainIndex<'_>,
    selection: &Selection,
    monitor: &Monitor<'_>,
) -> Vec<Containment> {
    if !index.has_polygons() || !selection.keeps(0.0) {
        return Vec::new();
    }
    let count = AtomicUsize::new(0);
    let of_share = |(share, chains): (usize, &[Chain])| {
        let (mut contacts, mut turns) = (Vec::new(), 0);
        let mut finder = PolygonFinder::new(index);
        for (slot, chain) in chains.iter().enumerate() {
            if slot % WIDTH == 0 {
                finder.move_to(&chains[slot..chains.len().min(slot + WIDTH)]);
            }
            if chain.first_segment() == 0 && monitor.allows(&mut turns) {
                let before = contacts.len();
                add_containments_of_site(
                    &mut finder,
                    selection,
                    index.root_above((share * SHARE + slot) as u32),
                    monitor,
                    &mut contacts,
                );
                // Two sites find their contact at most once each.
                let found = contacts.len() - before;
                if found > 0 {
                    monitor.require_room((count.fetch_add(found, Relaxed) + found) / 2);
                }
            }
        }
        contacts
    };
    let shares: Vec<Vec<Containment>> =
        index.chains().par_chunks(SHARE).enumerate().map(of_share).collect();
    if monitor.check().is_err() {
        return Vec::new();
    }
    let mut contacts = shares.concat();
    contacts.par_sort_unstable_by_key(|contact| (contact.sites, contact.chain));
    contacts.dedup_by_key(|contact| contact.sites);
    monitor.require_room(contacts.len());
    contacts
}

/// Adds one contact for each other site whose polygons hold a path of the site with this tree.
#[inline]
fn add_containments_of_site(
    finder: &mut PolygonFinder<'_>,
    selection: &Selection,
    root: Entry,
    monitor: &Monitor<'_>,
    contacts: &mut Vec<Containment>,
) {
    let index = finder.index;
    let mut chains = SmallVec::<[u32; 4]>::from_iter(
        index.chains_under(root).filter(|&chain| starts_path(index, chain)),
    );
    chains.sort_unstable();
    let (mut outer_sites, mut turns) = (FxHashSet::default(), 0);
    for position in chains.into_iter().take_while(|_| monitor.allows(&mut turns)) {
        let (site, path) = (index.chain(position).site(), index.path(index.chain(position)));
        for &(polygon, bounds) in finder.around(path.vertex(0)) {
            let outer = polygon.site();
            if is_wanted(selection, [site, outer])
                && !outer_sites.contains(&outer)
                && may_hold(index, (polygon, bounds), path)
            {
                outer_sites.insert(outer);
                contacts.push(Containment::new(index, position, outer));
            }
        }
    }
}

/// The contact of two sites, if one has a path that lies inside a polygon of the other.
pub(crate) fn containment_of(
    index: &ChainIndex<'_>,
    selection: &Selection,
    sites: [u32; 2],
) -> Option<Edge> {
    let inside = |[inner, outer]: [u32; 2]| {
        let near = index.chains_near(index.site_root(inner), index.bounds(index.site_root(outer)?));
        let chain = near.filter(|&chain| starts_path(index, chain)).find(|&chain| {
            let start = index.path(index.chain(chain)).vertex(0);
            let polygons = index.polygons_of_site_near(outer, start.into());
            polygons.into_iter().any(|polygon| index.is_inside(start, polygon))
        })?;
        Some(Containment::new(index, chain, outer).edge(index))
    };
    if !is_wanted(selection, sites) {
        return None;
    }
    inside(sites).or_else(|| inside([sites[1], sites[0]]))
}

fn is_wanted(selection: &Selection, [a, b]: [u32; 2]) -> bool {
    a != b && !selection.is_copy(a) && !selection.is_copy(b) && selection.wants([a, b])
}

/// Whether a chain does not go on from the segment before it.
///
/// A connected path that misses a polygon's outline is wholly inside or outside it, so its first vertex tells.
pub(crate) fn starts_path(index: &ChainIndex<'_>, position: u32) -> bool {
    let chain = index.chain(position);
    let before =
        chain.first_segment().checked_sub(1).and_then(|before| index.part(chain.site(), before));
    before.is_none_or(|before| before.segment.end() != index.path(chain).vertex(0))
}

/// True if a polygon with these bounds holds all of a path, and only if it holds the path's first vertex.
pub(crate) fn may_hold(
    index: &ChainIndex<'_>,
    (polygon, bounds): (Polygon, Rect),
    path: Path<'_>,
) -> bool {
    bounds.union(path.bounds()) == bounds && index.is_inside(path.vertex(0), polygon)
}
