//! Theorem 1: for β ≥ 1, only Delaunay edges can be edges.
//!
//! The triangulation is the dual of the Voronoi diagram, so its edges are read from that.

use rustc_hash::FxHashSet;
use seg_voronoi::{Face, Voronoi};

use crate::Error;
use crate::run::task::Task;

/// The pairs of sites that can be edges.
pub(super) struct Neighbours {
    /// Each has the earlier site first, and they are in order.
    pub(super) pairs: Vec<[u32; 2]>,
    /// For each site, whether it shares a point with another.
    pub(super) has_contact: Vec<bool>,
}

impl Neighbours {
    /// A witness's disc shrinks to one with nothing inside that touches both sites. If ties let other
    /// sites touch it too, the two cells may meet at its centre alone. And the cell at a touching point
    /// may belong to an earlier site through that point, so a site stands in for all that it touches.
    pub(super) fn new(task: &Task<'_>) -> Result<Self, Error> {
        let diagram =
            task.monitor.diagram(|builder| builder.voronoi(task.scene.joined_sites(), 1))?;
        let stands_for = sites_in_contact(task, &diagram)?;
        let mut meeting = cells_that_meet(task, &diagram)?;
        meeting.extend((0..stands_for.len() as u32).map(|site| [site; 2]));

        let mut pairs = PairSet::default();
        for [first, second] in meeting {
            for &a in &stands_for[first as usize] {
                for &b in &stands_for[second as usize] {
                    pairs.insert(a, b);
                }
                heed_cancelling(task)?;
            }
        }
        let has_contact = stands_for.iter().map(|sites| sites.len() > 1).collect();
        Ok(Self { pairs: pairs.into_sorted(), has_contact })
    }
}

/// For each site, itself and the sites that share a point with it.
fn sites_in_contact(task: &Task<'_>, diagram: &Voronoi<'_>) -> Result<Vec<Vec<u32>>, Error> {
    let mut contacts = PairSet::default();
    for contact in &task.contained {
        contacts.insert(contact.sites[0], contact.sites[1]);
    }
    // Contacts are edges, so the limit on those ends this early where very many sites meet.
    let mut edge_count = 0;
    for sites in diagram.meetings() {
        let sites = Vec::from_iter(sites.map(|site| site as u32));
        for (position, &a) in sites.iter().enumerate() {
            for &b in &sites[..position] {
                if contacts.insert(a, b) && task.selection.wants([b, a]) {
                    edge_count += 1;
                }
            }
            task.monitor.require_room(edge_count);
            heed_cancelling(task)?;
        }
    }
    let mut lists = Vec::from_iter((0..diagram.sites().len() as u32).map(|site| vec![site]));
    for [a, b] in contacts.into_sorted() {
        lists[a as usize].push(b);
        lists[b as usize].push(a);
    }
    Ok(lists)
}

/// The pairs of sites whose cells share an edge or a vertex.
fn cells_that_meet(task: &Task<'_>, diagram: &Voronoi<'_>) -> Result<Vec<[u32; 2]>, Error> {
    let site_of = |face: Face<'_>| face.sites().next().expect("a cell has a site") as u32;
    let mut pairs = PairSet::default();
    for edge in diagram.edges() {
        pairs.insert(site_of(edge.face()), site_of(edge.twin().face()));
    }
    for vertex in diagram.vertices() {
        let around = Vec::from_iter(vertex.leaving().map(|edge| site_of(edge.face())));
        // Of three cells, each two share an edge.
        if around.len() > 3 {
            for (position, &a) in around.iter().enumerate() {
                for &b in &around[..position] {
                    pairs.insert(a, b);
                }
                heed_cancelling(task)?;
            }
        }
    }
    Ok(pairs.into_sorted())
}

fn heed_cancelling(task: &Task<'_>) -> Result<(), Error> {
    task.monitor.advance(0, 0);
    task.monitor.check()
}

/// Unordered pairs of different sites.
#[derive(Default)]
struct PairSet(FxHashSet<[u32; 2]>);

impl PairSet {
    /// Says whether the pair is new.
    fn insert(&mut self, a: u32, b: u32) -> bool {
        a != b && self.0.insert([a.min(b), a.max(b)])
    }

    fn into_sorted(self) -> Vec<[u32; 2]> {
        let mut pairs = Vec::from_iter(self.0);
        pairs.sort_unstable();
        pairs
    }
}
