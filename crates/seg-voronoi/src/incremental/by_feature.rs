//! The diagram of the features themselves, in which no border is dropped.
//!
//! The [reader](super::arcs) keeps the curves between different labels. So here each feature gets a label of its own, and
//! the insides of polygons are read too. The labels are numbered site by site, which keeps each site's faces together.

use super::cover::Faces;
use super::ties::{Labels, Ties};
use super::{Dual, arcs, build_dual, ranks_for_ties};
use crate::arc::Arcs;
use crate::assemble::FeatureCell;
use crate::lists::Lists;
use crate::network::{Covers, Feature, Network, Node, Side};
use crate::progress::Progress;
use crate::{Error, Site};

/// The arcs between some nodes and all the edges, whose ends must be among those nodes. With the arcs comes the cell
/// that each of their labels stands for.
pub(crate) fn build_by_feature(
    network: &Network,
    nodes: &[Node],
    sites: &[Site],
    ties: Ties,
    progress: Progress<'_>,
) -> Result<(Arcs, Vec<FeatureCell>), Error> {
    let Some(Dual { mut store, circles }) = build_dual(network, nodes, progress.part(0.0, 0.7))?
    else {
        // There is one node, which has the whole plane, or none.
        let ranks = ranks_for_ties(ties, network, &Faces::default(), sites);
        let cells = cells_by_site(network, &Covers::default(), ranks.as_deref(), sites.len());
        return Ok((Arcs { labels: vec![0; cells.len()], ..Arcs::default() }, cells));
    };
    let dual = store.whole();

    let faces = Faces::new(network, &dual).with_faces_of_node_cells(network, &dual);
    let ranks = ranks_for_ties(ties, network, &faces, sites);
    let (covers, _) = faces.into_covers(network, ranks.as_deref(), 1, dual.len());
    let cells = cells_by_site(network, &covers, ranks.as_deref(), sites.len());
    drop(covers);
    progress.report(0.75)?;

    let labels = Labels::by_feature(network, cells.iter().map(|cell| cell.feature));
    let is_skipped = vec![false; dual.len()];
    let collector =
        arcs::read(network, &dual, circles, &labels, &is_skipped, None, progress.part(0.75, 1.0))?;
    drop((labels, is_skipped));
    Ok((collector.finish(network, store), cells))
}

/// The cell of every feature, in the order of their sites.
fn cells_by_site(
    network: &Network,
    covers: &Covers,
    ranks: Option<&[u32]>,
    site_count: usize,
) -> Vec<FeatureCell> {
    let first_owners = Labels::new(network, covers, ranks);
    let cell_of = |feature: Feature| match covers.of(feature).first() {
        Some(&site) => FeatureCell { feature, site, is_inside: true },
        None => FeatureCell { feature, site: first_owners.of(feature), is_inside: false },
    };
    let sides = (0..2 * network.edge_count() as u32).map(|side| Feature::from(Side::at(side)));
    let nodes = (0..network.node_count() as u32).map(|node| Feature::from(Node::at(node)));
    let cells = Vec::from_iter(sides.chain(nodes).map(cell_of));

    let of_sites = Lists::grouped(site_count, cells.iter().map(|cell| cell.site).zip(0..));
    let mut sorted = Vec::with_capacity(cells.len());
    for site in 0..site_count as u32 {
        sorted.extend(of_sites.get(site).iter().map(|&position| cells[position as usize]));
    }
    sorted
}
