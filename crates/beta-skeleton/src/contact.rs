//! How near two sites come, and which sites lie inside polygons.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use seg_index::{Node, Part, Polygon, Scene, Tree};
use seg_predicates::{Distance, Segment, SegmentPoint, closest_points};
use smallvec::{SmallVec, smallvec};

use crate::watch::Watch;
use crate::{Edge, Generator, Witness};

/// Where the segments of two sites are closest.
pub(crate) struct Approach {
    pub(crate) distance: Distance,
    pub(crate) parts: [Part; 2],
    pub(crate) points: [SegmentPoint; 2],
}

impl Approach {
    /// `None` if a site is empty.
    pub(crate) fn new(scene: &Scene<'_>, sites: [u32; 2], watch: &Watch<'_>) -> Option<Self> {
        let tree = scene.by_site();
        let mut best: Option<Self> = None;
        let mut waiting: SmallVec<[_; 16]> =
            smallvec![[scene.root(sites[0])?, scene.root(sites[1])?]];
        let mut turns = 0;
        while let Some(nodes) = waiting.pop().filter(|_| watch.allows(&mut turns)) {
            let [a, b] = nodes.map(|node| tree.bounds(node));
            if best
                .as_ref()
                .is_some_and(|best| a.is_beyond(b, best.distance.approx_squared().upper()))
            {
                continue;
            }
            if let Some(halves) = split_larger(tree, nodes) {
                waiting.extend(halves);
                continue;
            }
            let parts = nodes.map(|node| tree.part(node));
            let (distance, points) = closest_points(parts[0].segment, parts[1].segment);
            if distance.is_zero() {
                return Some(Self { distance, parts, points });
            }
            if best.as_ref().is_none_or(|best| distance < best.distance) {
                best = Some(Self { distance, parts, points });
            }
        }
        best
    }

    /// The distance in the user's units.
    pub(crate) fn rounded_distance(&self, scene: &Scene<'_>) -> f64 {
        rounded_distance(scene, &self.distance, self.parts.map(|part| part.segment))
    }
}

/// The distance between two segments in the user's units. Scaling down can round a subnormal twice.
#[inline]
pub(crate) fn rounded_distance(
    scene: &Scene<'_>,
    distance: &Distance,
    segments: [Segment; 2],
) -> f64 {
    let rounded = distance.to_f64() / scene.scale();
    if rounded > f64::MIN_POSITIVE || scene.scale() == 1.0 {
        return rounded;
    }
    let [a, b] = segments
        .map(|segment| Segment::new(scene.lower(segment.start()), scene.lower(segment.end())));
    closest_points(a, b).0.to_f64()
}

/// The two pairs that splitting the larger node gives, the nearer pair last. `None` for two leaves.
pub(crate) fn split_larger(tree: &Tree, [a, b]: [Node; 2]) -> Option<[[Node; 2]; 2]> {
    let size = |node| tree.bounds(node).size().norm_squared();
    let [first, second] = match (a.children(), b.children()) {
        (Some(halves), None) => halves.map(|half| [half, b]),
        (Some(halves), Some(_)) if size(a) >= size(b) => halves.map(|half| [half, b]),
        (_, halves) => halves?.map(|half| [a, half]),
    };
    let gap = |[a, b]: [Node; 2]| tree.bounds(a).gap_squared(tree.bounds(b));
    Some(if gap(first) <= gap(second) { [second, first] } else { [first, second] })
}

/// Contacts, sorted, among which is every one where the two sites' segments do not meet.
///
/// A connected path that misses a polygon's outline is wholly inside or outside it, so the path's
/// first vertex tells.
pub(crate) fn containments(scene: &Scene<'_>, watch: &Watch<'_>) -> Vec<Edge> {
    if !scene.has_polygons() {
        return Vec::new();
    }
    let starts_path = |part: &&Part| {
        let before = part.index.checked_sub(1).and_then(|index| scene.part(part.site, index));
        before.is_none_or(|before| before.segment.end() != part.segment.start())
    };
    let mut starts: Vec<&Part> = scene.all().parts().par_iter().filter(starts_path).collect();
    starts.par_sort_unstable_by_key(|part| (part.site, part.index));
    let found = AtomicUsize::new(0);
    let of_site = |starts: &[&Part]| {
        let (mut contacts, mut seen) = (Vec::new(), FxHashSet::default());
        for part in starts.iter().take_while(|_| watch.advance(0, 0)) {
            let point = part.segment.start();
            for other in scene
                .polygons_around(point)
                .map(Polygon::site)
                .filter(|&other| other != part.site && seen.insert(other))
            {
                let mut ends = [
                    (part.site, Generator { point, t: 0.0, segment: part.index }),
                    (other, Generator::inside_polygon(point)),
                ];
                ends.sort_by_key(|&(site, _)| site);
                let witness =
                    Witness::from_rounded(scene, ends.map(|(_, generator)| (generator, true)));
                contacts.push(Edge::new(ends.map(|(site, _)| site), 0.0, true, witness));
            }
        }
        // Each contact is found at most twice.
        watch.require_room(found.fetch_add(contacts.len(), Relaxed) / 2);
        contacts
    };
    let mut contacts: Vec<Edge> =
        starts.par_chunk_by(|a, b| a.site == b.site).flat_map_iter(of_site).collect();
    contacts.par_sort_by_key(|edge| edge.sites);
    contacts.dedup_by_key(|edge| edge.sites);
    contacts
}
