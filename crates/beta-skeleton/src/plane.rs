//! Plane drawings: witnesses that lie within their Delaunay edges, and so do not cross.

use std::ops::ControlFlow;

use rayon::prelude::*;
use seg_voronoi::EdgeRectangle;

use crate::engine::obstacles::{LocalList, Obstacles};
use crate::engine::search::{Search, Within};
use crate::exact::square::Cell;
use crate::monitor::Monitor;
use crate::{Edge, Error, Graph, IndexedSites, Progress, Rule, Site, Witness};

/// Whether an edge has a witness in one of its [rectangles](EdgeRectangle).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PlaneWitness {
    /// It has this one, which crosses no other such witness.
    Inside(Witness),
    /// It is proved to have none there. Its other witnesses may cross those of other edges.
    Outside,
    /// Its only witnesses there, if any, are within one step of `f64` of a rectangle's side.
    OnSide,
}

/// For each edge of a graph of disjoint points and segments, a witness within its Delaunay edge, if it has one.
/// Barriers count among the sites.
///
/// ```
/// use beta_skeleton::{PlaneWitness, Point, Rule, Site};
///
/// let wall = |x| Site::polyline([Point::new(x, 0.0).unwrap(), Point::new(x, 8.0).unwrap()]);
/// let sites = [wall(0.0), wall(2.0), wall(5.0)];
/// let drawing = beta_skeleton::plane_drawing(&sites, &beta_skeleton::graph(&sites, Rule::gabriel())?)?;
/// assert!(drawing.iter().all(|own| matches!(own, PlaneWitness::Inside(_))));
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
///
/// # Errors
/// If the sites are not disjoint points and segments, or are not the graph's.
pub fn plane_drawing(sites: &[Site], graph: &Graph) -> Result<Vec<PlaneWitness>, Error> {
    plane_drawing_with_progress(sites, graph, |_| ControlFlow::Continue(()))
}

/// A [`plane_drawing`] that tells a hook how far it has come, and stops if that breaks off.
///
/// # Errors
/// As for [`plane_drawing`], or if the work is cancelled.
pub fn plane_drawing_with_progress(
    sites: &[Site],
    graph: &Graph,
    hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync,
) -> Result<Vec<PlaneWitness>, Error> {
    let (scene, monitor) = (IndexedSites::new(sites)?, Monitor::new(Some(&hook), usize::MAX));
    let rectangles = monitor.diagram(|builder| builder.edge_rectangles(sites))?;
    monitor.expect(graph.edges().len());
    let witness_of = |edge: &Edge| {
        let pair = scene.pair(edge.source(), edge.target())?;
        let found = witness(&scene, graph.rule(), of_pair(&rectangles, pair), &monitor);
        monitor.advance(1, 0);
        monitor.check().map(|()| found)
    };
    graph.edges().par_iter().map(witness_of).collect()
}

/// Among sorted rectangles, those of two sites.
pub(crate) fn of_pair(all: &[EdgeRectangle], pair: [u32; 2]) -> &[EdgeRectangle] {
    let pair = pair.map(|site| site as usize);
    &all[all.partition_point(|own| own.sites() < pair)
        ..all.partition_point(|own| own.sites() <= pair)]
}

/// For the rectangles of one pair.
pub(crate) fn witness(
    scene: &IndexedSites<'_>,
    rule: Rule,
    rectangles: &[EdgeRectangle],
    monitor: &Monitor<'_>,
) -> PlaneWitness {
    let mut search = Search::new(Obstacles::new(scene, [0; 2], rule, LocalList::none()), monitor);
    let mut within = |rectangle: &EdgeRectangle, ranges: [[f64; 2]; 2]| {
        let [first, second] = rectangle.sites().map(|site| scene.index.part(site as u32, 0));
        Some(match search.within(Cell { parts: [first?, second?], ranges }, [false; 2])? {
            Within::Found(generators) => generators.witness(&scene.index),
            Within::Arranged(witness) => witness,
        })
    };
    if let Some(witness) = rectangles.iter().find_map(|own| within(own, own.inner()?)) {
        return PlaneWitness::Inside(witness);
    }
    let is_in_doubt = |own: &EdgeRectangle| {
        own.inner() != Some(own.outer()) && within(own, own.outer()).is_some()
    };
    if rectangles.iter().any(is_in_doubt) { PlaneWitness::OnSide } else { PlaneWitness::Outside }
}
