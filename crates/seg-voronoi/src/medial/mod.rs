//! The medial axis of a polygon, and the centrelines that are left of it by pruning.
//!
//! 1. Read the whole axis off the diagram of features, as a [`graph`] whose edges have a [`profile`].
//! 2. [`burn`] the graph from its ends, which tells how far each side branch reaches, and [`prune`] by that.
//! 3. Join the edges that are kept into [`chains`], of which one may be the [`main_line`].
//! 4. Draw the chains as the branches of a [`centreline`].
//!
//! Which edges there are, and how they are joined, is decided exactly. They are measured in floating point.

mod burn;
mod centreline;
mod chains;
mod graph;
mod main_line;
mod place;
mod profile;
mod prune;

use std::sync::Arc;

use seg_predicates::{Segment, Site};

use crate::diagram::network_of_features;
use crate::incremental::{Inside, read_inside};
use crate::network::Subnetwork;
use crate::{Builder, Error};
pub use centreline::{Branch, Centreline, Disc};
use graph::Graph;
use prune::Pruning;

/// The medial axis of a site's polygons, or what pruning has left of it: the points inside that have two or more nearest
/// points on the outline.
///
/// A *part* is a connected component of the polygons' interior. Each part has one connected line, with a loop around each
/// hole that touches no other ring. No pruning changes that.
///
/// Each polygon is filled by the even-odd rule, and the site is their union. Its lines and points are left out.
///
/// ```
/// use seg_voronoi::{MedialAxis, Point, Rect, Site};
///
/// let at = |x, y| Point::new(x, y).unwrap();
/// let road = Site::polygon([Rect::new(at(0.0, 0.0), at(100.0, 10.0)).corners()]);
/// let axis = MedialAxis::new(&road)?;
///
/// // The whole axis has a branch into each corner.
/// assert_eq!(axis.centreline(None)?.branches().len(), 5);
///
/// let line = axis.pruned().centreline(None)?;
/// let [middle] = line.branches() else { panic!() };
/// assert_eq!((middle.discs()[0].centre(), middle.discs()[0].width()), (at(5.0, 5.0), 10.0));
/// assert_eq!(middle.length(), 90.0);
/// # Ok::<(), seg_voronoi::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MedialAxis {
    graph: Arc<Graph>,
    kept: graph::Selection,
}

impl MedialAxis {
    /// The whole axis, in O(n log n) expected time for n segments and crossings.
    ///
    /// # Errors
    /// If the site passes one of a [`Builder`]'s default limits.
    pub fn new(site: &Site) -> Result<Self, Error> {
        Builder::new().medial_axis(site)
    }

    /// The axis without the side branches that an eye would not miss. The rule follows the local width, and so needs no
    /// number.
    ///
    /// - A side branch stays if it is long for the width at its junction, or if it is a slender arm that is not tiny
    ///   beside the junction.
    /// - A line ends where the shape has begun to close in faster than a wedge of 43°.
    ///
    /// So a rectangle has one line along its middle, a T has three branches, and a square has a point.
    pub fn pruned(&self) -> Self {
        self.with(prune::pruned(&self.graph, &self.kept, Pruning::ByShape))
    }

    /// The axis without the side branches that reach less than a length beyond the disc at their junction. Where all the
    /// branches at an end are too short, all go. A length of zero keeps everything.
    ///
    /// A branch reaches as far as its longest path to the outline is longer than the junction's radius. That is the
    /// erosion thickness of Liu, Chambers, Letscher and Ju, *Extended grassfire transform on medial axes of 2D shapes*
    /// (2011).
    ///
    /// # Errors
    /// If the length is NaN or negative.
    pub fn without_branches_under(&self, length: f64) -> Result<Self, Error> {
        if length.is_nan() || length < 0.0 {
            return Err(Error::BranchLength);
        }
        if length == 0.0 {
            return Ok(self.clone());
        }
        let pruning = Pruning::ByLength(length * self.graph.scale);
        Ok(self.with(prune::pruned(&self.graph, &self.kept, pruning)))
    }

    /// One line for each part: the longest of the shortest paths between two ends, or the longest loop around one hole if
    /// that is longer.
    ///
    /// # Errors
    /// If the search takes more than 2²⁸ steps. That needs a part with a loop and with thousands of ends that are all
    /// about equally far from the end opposite them.
    pub fn main_lines(&self) -> Result<Self, Error> {
        Builder::new().main_lines(self)
    }

    /// The axis as branches of straight pieces. See [`Builder::centreline`].
    ///
    /// # Errors
    /// If the tolerance is not above zero, or would take more than the default
    /// [limit on vertices](Builder::max_vertices).
    pub fn centreline(&self, tolerance: Option<f64>) -> Result<Centreline, Error> {
        Builder::new().centreline(self, tolerance)
    }

    /// The segments of the outline that the axis keeps its distance from. Where rings cross, their ends are rounded.
    pub fn outline(&self) -> Vec<Segment> {
        self.graph.outline()
    }

    fn with(&self, kept: graph::Selection) -> Self {
        Self { graph: self.graph.clone(), kept }
    }
}

impl Builder<'_> {
    /// The whole [medial axis](MedialAxis) of a site.
    ///
    /// # Errors
    /// If a limit is passed, or the work is cancelled.
    pub fn medial_axis(&self, site: &Site) -> Result<MedialAxis, Error> {
        let progress = self.whole_progress();
        let sites = std::slice::from_ref(site);
        let (mut network, scale) =
            network_of_features(sites, self.limits, progress.part(0.0, 0.1))?;
        let mut nodes = if network.has_polygons() { network.nodes() } else { Vec::new() };
        // The outline of a union has no walls, so there are at most two rounds.
        let (arcs, rounded) = loop {
            match read_inside(&network, &nodes, progress.part(0.1, 0.8))? {
                Inside::Axis(arcs, rounded) => break (arcs, rounded),
                Inside::HasWalls(covers) => {
                    let union = Subnetwork::of_union(&network, &covers);
                    (network, nodes) = (union.network, union.members);
                }
            }
        };
        drop(nodes);
        let graph = Graph::new(network, scale, arcs, rounded, progress.part(0.8, 1.0))?;
        Ok(MedialAxis { kept: graph.everything(), graph: Arc::new(graph) })
    }

    /// The [main lines](MedialAxis::main_lines) of a medial axis.
    ///
    /// # Errors
    /// If the search takes too many steps, or the work is cancelled.
    pub fn main_lines(&self, axis: &MedialAxis) -> Result<MedialAxis, Error> {
        Ok(axis.with(main_line::main_lines(&axis.graph, &axis.kept, self.whole_progress())?))
    }

    /// A medial axis as branches of straight pieces.
    ///
    /// Without a tolerance, a piece strays from its curve by at most 1/256 of its distance from the outline. With one, it
    /// strays by at most that tolerance, and by at most 1/16 of that distance. So every piece is inside its polygon,
    /// unless the polygon is thinner there than the spacing of `f64`. A width between two vertices is as close to the
    /// straight line between their widths.
    ///
    /// # Errors
    /// If the tolerance is not above zero, there are too many vertices, or the work is cancelled.
    pub fn centreline(
        &self,
        axis: &MedialAxis,
        tolerance: Option<f64>,
    ) -> Result<Centreline, Error> {
        if tolerance.is_some_and(|tolerance| tolerance.is_nan() || tolerance <= 0.0) {
            return Err(Error::ToleranceNotPositive);
        }
        let limit = self.limits.vertices(axis.graph.edge_count());
        centreline::draw(&axis.graph, &axis.kept, tolerance, limit, self.whole_progress())
    }
}
