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
use cover::Faces;
use layout::Layout;
pub use ties::Ties;
use ties::{Labels, fair_ranks};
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
        let ranks = (ties == Ties::Fair).then(|| fair_ranks(network, &Faces::default(), sites));
        return Ok((
            Arcs::default(),
            Labels::new(network, &Covers::default(), ranks.as_deref()).any(),
        ));
    };
    let dual = store.whole();
    let faces = Faces::new(network, &dual);
    let ranks = (ties == Ties::Fair).then(|| fair_ranks(network, &faces, sites));
    let (covers, is_covered) = faces.into_covers(network, ranks.as_deref(), 1, dual.len());
    let labels = Labels::new(network, &covers, ranks.as_deref());
    drop(covers);
    progress.report(0.8)?;
    let found = arcs::read(network, &dual, rounded, &labels, &is_covered, progress.part(0.8, 1.0))?;
    let any = labels.any();
    drop((labels, is_covered));
    Ok((found.finish(network, store), any))
}

/// The first `count` sites whose polygons lie beside each feature.
pub(crate) fn covers(
    network: &Network,
    count: usize,
    progress: Progress<'_>,
) -> Result<Covers, Error> {
    if network.has_polygons()
        && let Some((mut store, _)) = insert_all(network, &network.nodes(), progress)?
    {
        let dual = store.whole();
        let (covers, _) = Faces::new(network, &dual).into_covers(network, None, count, dual.len());
        return Ok(covers);
    }
    Ok(Covers::default())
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
