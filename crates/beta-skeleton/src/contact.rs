//! Contacts that no two segments show: a site that lies inside a polygon.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use seg_index::chains::{Chain, ChainIndex};

use crate::gate::Gate;
use crate::limits::Monitor;
use crate::{Edge, Generator, Witness};

/// Contacts, sorted, among which is every wanted one where the two sites' segments do not meet.
pub(crate) fn containments(
    index: &ChainIndex<'_>,
    gate: &Gate,
    monitor: &Monitor<'_>,
) -> Vec<Edge> {
    if !index.has_polygons() || !gate.keeps(0.0) {
        return Vec::new();
    }
    let count = AtomicUsize::new(0);
    let of_share = |chains: &[Chain]| {
        let (mut contacts, mut turns) = (Vec::new(), 0);
        for chain in chains.iter().take_while(|_| monitor.allows(&mut turns)) {
            let before = contacts.len();
            let others = sites_around(index, gate, chain);
            contacts.extend(others.map(|other| containment(index, chain, other)));
            if chain.first_segment() == 0 && contacts.len() > before {
                // The first chains of sites find each contact at most twice, if each counts it once.
                contacts[before..].sort_by_key(|edge| edge.sites);
                let new = contacts[before..].chunk_by(|a, b| a.sites == b.sites).count();
                monitor.require_room((count.fetch_add(new, Relaxed) + new) / 2);
            }
        }
        contacts
    };
    let mut contacts: Vec<Edge> = index.chains().par_chunks(1024).flat_map_iter(of_share).collect();
    contacts.par_sort_by_key(|edge| edge.sites);
    contacts.dedup_by_key(|edge| edge.sites);
    contacts
}

/// The contact of two sites, if one has a path that lies inside a polygon of the other.
pub(crate) fn containment_of(index: &ChainIndex<'_>, gate: &Gate, sites: [u32; 2]) -> Option<Edge> {
    let inside = |[inner, outer]: [u32; 2]| {
        let near = index.chains_near(index.site_root(inner), index.bounds(index.site_root(outer)?));
        let mut chains = near.map(|own| index.chain(own));
        let chain =
            chains.find(|chain| sites_around(index, gate, chain).any(|site| site == outer))?;
        Some(containment(index, chain, outer))
    };
    inside(sites).or_else(|| inside([sites[1], sites[0]]))
}

/// Other sites with a polygon that holds a chain's first vertex. Among them is each that holds the whole
/// of a path which starts there.
///
/// A connected path that misses a polygon's outline is wholly inside or outside it, so one vertex tells.
fn sites_around(index: &ChainIndex<'_>, gate: &Gate, chain: &Chain) -> impl Iterator<Item = u32> {
    let (site, path) = (chain.site(), index.path(chain));
    let before = chain.first_segment().checked_sub(1).and_then(|own| index.part(site, own));
    let starts_path = before.is_none_or(|before| before.segment.end() != path.vertex(0));
    let polygons =
        (starts_path && !gate.is_copy(site)).then(|| index.polygons_near(path.vertex(0).into()));
    polygons.into_iter().flatten().filter_map(move |(polygon, bounds)| {
        let other = polygon.site();
        let is_other = other != site && !gate.is_copy(other) && gate.wants([site, other]);
        let fits = || bounds.union(path.bounds()) == bounds;
        (is_other && fits() && index.is_inside(path.vertex(0), polygon)).then_some(other)
    })
}

fn containment(index: &ChainIndex<'_>, inner: &Chain, outer: u32) -> Edge {
    let point = index.path(inner).vertex(0);
    let generators = [
        Generator { point, t: 0.0, segment: inner.first_segment() },
        Generator::inside_polygon(point),
    ];
    let witness = Witness::from_rounded(index, generators.map(|own| (own, true)));
    Edge::new([inner.site(), outer], 0.0, true, witness)
}
