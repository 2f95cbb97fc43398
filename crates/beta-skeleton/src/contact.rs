//! How near two sites come, and which sites lie inside polygons.

use rayon::prelude::*;
use seg_predicates::{Distance, Segment, SegmentPoint, closest_points};
use smallvec::{SmallVec, smallvec};

use crate::{Edge, Generator, Witness};
use seg_index::Scene;
use seg_index::{Node, Part, Tree};

/// Where the segments of two sites are closest.
pub(crate) struct Approach {
    pub(crate) distance: Distance,
    pub(crate) parts: [Part; 2],
    pub(crate) points: [SegmentPoint; 2],
}

impl Approach {
    /// `None` if a site is empty.
    pub(crate) fn new(scene: &Scene<'_>, sites: [u32; 2]) -> Option<Self> {
        let tree = scene.by_site();
        let mut best: Option<Self> = None;
        let mut waiting: SmallVec<[_; 16]> =
            smallvec![[scene.root(sites[0])?, scene.root(sites[1])?]];
        while let Some(nodes) = waiting.pop() {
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

    /// The distance in the user's units. Scaling a rounded one down could round it twice.
    pub(crate) fn rounded_distance(&self, scene: &Scene<'_>) -> f64 {
        if scene.scale() == 1.0 {
            return self.distance.to_f64();
        }
        let [a, b] = self.parts.map(|part| {
            Segment::new(scene.lower(part.segment.start()), scene.lower(part.segment.end()))
        });
        closest_points(a, b).0.to_f64()
    }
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
pub(crate) fn containments(scene: &Scene<'_>) -> Vec<Edge> {
    let starts_path = |part: &&Part| {
        let before = part.index.checked_sub(1).and_then(|index| scene.part(part.site, index));
        before.is_none_or(|before| before.segment.end() != part.segment.start())
    };
    let starts = scene.all().parts().par_iter().filter(starts_path);
    let mut contacts: Vec<Edge> = starts
        .flat_map_iter(|part| {
            let point = part.segment.start();
            let around = scene.polygons_around(point).filter(|polygon| polygon.site() != part.site);
            around.map(move |polygon| {
                let mut ends = [
                    (part.site, Generator { point, t: 0.0, segment: part.index }),
                    (polygon.site(), Generator::inside_polygon(point)),
                ];
                ends.sort_by_key(|&(site, _)| site);
                let witness =
                    Witness::from_rounded(scene, ends.map(|(_, generator)| (generator, true)));
                Edge { sites: ends.map(|(site, _)| site), distance: 0.0, is_contact: true, witness }
            })
        })
        .collect();
    contacts.sort_by_key(|edge| edge.sites);
    contacts.dedup_by_key(|edge| edge.sites);
    contacts
}
