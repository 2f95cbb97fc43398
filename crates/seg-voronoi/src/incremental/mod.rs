//! The diagram of order 1, by randomised incremental insertion into its dual (Klein, Mehlhorn and Meiser,
//! 1993). `docs/voronoi.md` has the steps, the arguments and a figure.
//!
//! The dual is a triangulation whose corners are features. A triangle stands for the empty circle that touches
//! its three. First all the [`nodes`] go in, and then the [`edges`]. Each takes out the triangles whose circles
//! it enters, and is joined to the rim of that cavity. In the end the [`arcs`] are read off.

mod arcs;
mod circle;
mod cover;
mod edges;
mod layout;
mod nodes;
mod order;
mod ties;
mod triangulation;
mod vertices;
mod wedge;
mod window;

use rayon::prelude::*;

use crate::arc::Arcs;
use crate::lists::Lists;
use crate::network::{Covers, Network, Node, Part};
use crate::progress::Progress;
use crate::{Error, Site};
use circle::{Circles, Rounded, UNKNOWN};
use layout::Layout;
use ties::Labels;
pub use ties::Ties;
use triangulation::{Half, Store};

/// All the arcs, with each vertex once, and the site that has the whole plane if there are none.
pub(crate) fn build(
    network: &Network,
    sites: &[Site],
    ties: Ties,
    progress: Progress<'_>,
) -> Result<(Arcs, u32), Error> {
    let Some((mut store, rounded)) =
        insert_all(network, &network.nodes(), progress.part(0.0, 0.75))?
    else {
        return Ok((Arcs::default(), Labels::new(network, &Covers::default(), sites, ties).any()));
    };
    let dual = store.whole();
    let (covers, is_covered) = cover::find(network, &dual);
    let labels = Labels::new(network, &covers, sites, ties);
    drop(covers);
    progress.report(0.8)?;
    let found = arcs::read(network, &dual, rounded, &labels, &is_covered, progress.part(0.8, 1.0))?;
    let any = labels.any();
    drop((labels, is_covered));
    Ok((found.finish(network, store), any))
}

/// Which polygons lie beside each feature.
pub(crate) fn covers(network: &Network, progress: Progress<'_>) -> Result<Covers, Error> {
    if !network.has_polygons() {
        return Ok(Covers::default());
    }
    Ok(insert_all(network, &network.nodes(), progress)?
        .map(|(mut store, _)| cover::find(network, &store.whole()).0)
        .unwrap_or_default())
}

/// For each of some features, those that it borders in the diagram of them alone, and maybe a few more.
/// Features are given by their numbers, in order.
pub(crate) fn neighbours(
    network: &Network,
    features: &[u32],
    progress: Progress<'_>,
) -> Result<Lists, Error> {
    let part = Part::new(network, features.iter().copied());
    let Some((mut store, _)) = insert_all(&part.network, &part.members, progress)? else {
        return Ok(Lists::default());
    };
    let (dual, positions) = (store.whole(), part.positions(features));
    let pairs = (0..dual.len() as u32).flat_map(Half::all_of).filter_map(|half| {
        let [own, other] = dual.ends(half).map(|end| *positions.get(end.number() as usize)?);
        Some((own?, features[other? as usize]))
    });
    Ok(Lists::grouped(features.len(), pairs))
}

/// Some nodes, and all the edges, whose ends are among them. `None` if all is one point.
fn insert_all(
    network: &Network,
    nodes: &[Node],
    progress: Progress<'_>,
) -> Result<Option<(Store, Vec<Rounded>)>, Error> {
    if nodes.len() < 2 {
        return Ok(None);
    }
    let mut store = nodes::triangulate(network, nodes, progress.part(0.0, 0.3))?;
    let layout = Layout::new(network, &mut store);
    let mut dual = store.whole();
    let mut rounded: Vec<Rounded> = rayon::iter::repeat_n(UNKNOWN, dual.len()).collect();
    edges::insert_all(
        &mut dual,
        &mut Circles::new(network, &mut rounded),
        &layout,
        progress.part(0.3, 1.0),
    )?;
    Ok(Some((store, rounded)))
}
