//! Theorem 1: for β ≥ 1, only Delaunay edges can be edges.

use seg_index::Scene;
use seg_predicates::segments_meet;

use crate::Error;
use crate::task::Task;

/// The pairs of sites that share a point, both ways round, in order.
pub(super) struct Contacts(Vec<[u32; 2]>);

impl Contacts {
    pub(super) fn new(task: &Task<'_>) -> Result<Self, Error> {
        let scene = Scene::new(task.scene.sites())?;
        let touching = scene.all().fold_close_pairs(|pairs: &mut Vec<[u32; 2]>, positions| {
            let [a, b] = positions.map(|position| scene.all().parts()[position]);
            pairs.extend(
                (a.site != b.site && segments_meet(a.segment, b.segment))
                    .then_some([a.site, b.site]),
            );
        });
        let pairs = touching
            .into_iter()
            .flatten()
            .chain(task.contained.iter().map(|contact| contact.sites));
        let mut pairs: Vec<[u32; 2]> = pairs.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        pairs.sort_unstable();
        pairs.dedup();
        Ok(Self(pairs))
    }

    pub(super) fn has_any(&self, site: u32) -> bool {
        self.with(site).count() > 1
    }

    /// A site and those that touch it.
    fn with(&self, site: u32) -> impl Iterator<Item = u32> {
        let own = self.0[self.0.partition_point(|pair| pair[0] < site)..]
            .iter()
            .take_while(move |pair| pair[0] == site);
        own.map(|pair| pair[1]).chain([site])
    }
}

/// The pairs that can be edges, in order.
///
/// A witness's disc shrinks to one with nothing inside that touches both sites. If ties let other
/// sites touch it too, the two cells may meet at its centre alone. And the cell at a touching point
/// may belong to an earlier site through that point, so a site stands in for all that it touches.
pub(super) fn pairs(task: &Task<'_>, contacts: &Contacts) -> Result<Vec<[u32; 2]>, Error> {
    let sites = task.scene.sites();
    let neighbours = task
        .monitor
        .diagram(|builder| builder.delaunay(sites))?
        .neighbours_with_corners()
        .into_iter()
        .map(|pair| pair.map(|site| site as u32));
    let mut pairs = Vec::new();
    for [c, d] in neighbours.chain((0..sites.len() as u32).map(|site| [site; 2])) {
        let all =
            contacts.with(c).flat_map(|a| contacts.with(d).map(move |b| [a.min(b), a.max(b)]));
        pairs.extend(all.filter(|[a, b]| a != b));
    }
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}
