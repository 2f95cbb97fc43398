//! Plane drawings: witnesses that lie within their Delaunay edges, and so do not cross.
//!
//! In the Delaunay triangulation of segments, an edge is an area. Each empty circle that touches the two sites has a
//! chord between them, and the edge is what those chords sweep. Different edges do not overlap. The lines from one site
//! to the other that stay within their edge are given by [`EdgeRectangle`]s in the square of the parameters (t1, t2).
//! So a graph can be drawn without crossings if each of its edges has a witness in one of its rectangles.
//!
//! The sides of a rectangle need not be `f64` numbers. So the search runs first in the rectangle rounded inwards, where
//! a witness is certainly inside. Failing that it runs in the rectangle rounded outwards, where the lack of a witness
//! is certain too. Both searches are exact.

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
    /// The edge has this witness there, which crosses no other such witness.
    Inside(Witness),
    /// The edge is proved to have no witness there. Its other witnesses may cross those of other edges.
    Outside,
    /// The edge's only witnesses there, if any, are within one step of `f64` of a rectangle's side.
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
/// assert!(drawing.iter().all(|witness| matches!(witness, PlaneWitness::Inside(_))));
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
///
/// # Errors
/// If the sites are not disjoint points and segments, or are not the graph's.
pub fn plane_drawing(sites: &[Site], graph: &Graph) -> Result<Vec<PlaneWitness>, Error> {
    plane_drawing_with_progress(sites, graph, |_| ControlFlow::Continue(()))
}

/// A [`plane_drawing`] that tells a hook how far it has come, and stops if the hook breaks off.
///
/// # Errors
/// As for [`plane_drawing`], or if the work is cancelled.
pub fn plane_drawing_with_progress(
    sites: &[Site],
    graph: &Graph,
    hook: impl Fn(Progress) -> ControlFlow<()> + Send + Sync,
) -> Result<Vec<PlaneWitness>, Error> {
    let scene = IndexedSites::new(sites)?;
    let monitor = Monitor::new(Some(&hook), usize::MAX);
    let rectangles = monitor.diagram(|builder| builder.edge_rectangles(sites))?;
    monitor.expect(graph.edges().len());
    let witness_of = |edge: &Edge| {
        let pair = scene.pair(edge.source(), edge.target())?;
        let found = witness(&scene, graph.rule(), of_pair(&rectangles, pair), &monitor);
        monitor.advance(1, 0);
        monitor.check()?;
        Ok(found)
    };
    graph.edges().par_iter().map(witness_of).collect()
}

/// The rectangles of two sites, from a list that is sorted by sites.
pub(crate) fn of_pair(all: &[EdgeRectangle], pair: [u32; 2]) -> &[EdgeRectangle] {
    let pair = pair.map(|site| site as usize);
    let start = all.partition_point(|rectangle| rectangle.sites() < pair);
    let end = all.partition_point(|rectangle| rectangle.sites() <= pair);
    &all[start..end]
}

/// Whether two sites have a witness in one of their rectangles.
pub(crate) fn witness(
    scene: &IndexedSites<'_>,
    rule: Rule,
    rectangles: &[EdgeRectangle],
    monitor: &Monitor<'_>,
) -> PlaneWitness {
    let mut search = Search::new(Obstacles::new(scene, [0; 2], rule, LocalList::none()), monitor);
    let mut witness_within = |rectangle: &EdgeRectangle, ranges: [[f64; 2]; 2]| {
        let [first, second] = rectangle.sites().map(|site| scene.index.part(site as u32, 0));
        let cell = Cell { parts: [first?, second?], ranges };
        match search.within(cell, [false; 2])? {
            Within::Found(generators) => Some(generators.witness(&scene.index)),
            Within::Arranged(witness) => Some(witness),
        }
    };
    for rectangle in rectangles {
        if let Some(inner) = rectangle.inner()
            && let Some(witness) = witness_within(rectangle, inner)
        {
            return PlaneWitness::Inside(witness);
        }
    }
    for rectangle in rectangles {
        let outer = rectangle.outer();
        if rectangle.inner() != Some(outer) && witness_within(rectangle, outer).is_some() {
            return PlaneWitness::OnSide;
        }
    }
    PlaneWitness::Outside
}
