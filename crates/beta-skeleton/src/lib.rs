//! Exact β-skeletons of points, segments, polylines and polygons.
//!
//! Two sites are joined when they share a point, or when they have a *witness*: a point on each
//! whose neighbourhood holds no point of any third site. The [`Rule`] says what a neighbourhood is.
//! Sites may touch, cross, overlap and repeat, and every edge is right for the `f64` values given.
//!
//! ```
//! use beta_skeleton::{Point, Rule, Site};
//!
//! let street = |y| Ok::<_, beta_skeleton::CoordinateError>(Site::polyline([Point::new(0.0, y)?, Point::new(9.0, y)?]));
//! let sites = [street(0.0)?, street(2.0)?, street(5.0)?];
//! let graph = beta_skeleton::graph(&sites, Rule::gabriel())?;
//!
//! // The middle street hides the outer two from each other.
//! assert_eq!(graph.neighbours(1).collect::<Vec<_>>(), [0, 2]);
//! assert_eq!(graph.degree(0), 1);
//! assert_eq!(graph.edge(1, 2).map(|edge| edge.distance()), Some(3.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`spectrum()`] gives every larger β at once, [`Skeleton`] has more choices, such as barriers, and
//! [`Pair`] looks closely at two sites. [`Contiguity`] lists the sites that touch or nearly do.
//! [`GeneratorSearch`] looks for one generator a site, [`plane_drawing`] for witnesses that do not cross, and a
//! [`Tile`] is a part of a set that is too large to hold. [`Moving`] follows points through time.
//! [`IndexedSites`] saves indexing the same sites again. The features `geo-types`, `petgraph` and `serde` add conversions.

mod closest;
mod contiguity;
mod engine;
mod error;
mod exact;
mod explain;
mod generators;
#[cfg(feature = "geo-types")]
mod geo;
mod handover;
mod indexed;
mod kernel;
mod monitor;
mod moving;
mod near;
mod paper;
mod placement;
mod plane;
mod result;
mod run;
mod skeleton;
mod spectrum;
#[cfg(feature = "serde")]
mod stored;
mod tile;

pub use contiguity::{Borders, Contiguity};
pub use error::Error;
pub use explain::{Explanation, FreeRegion, Pair};
pub use indexed::IndexedSites;
pub use monitor::Progress;
pub use moving::{Fix, Meeting, Meetings, Moving, PairTotal, Repeats, Track, TrackError};
pub use near::{Bridges, Nearest, NearestTies, Neighbour, Neighbours, Within};
pub use param_arrangement::{Component, FreeSpace, Outline, Region, Truth};
pub use placement::{GeneratorSearch, Placement};
pub use plane::{PlaneWitness, plane_drawing, plane_drawing_with_progress};
pub use result::edge::{Edge, Generator, Witness};
pub use result::graph::{Components, Graph, Stages};
pub use seg_predicates::{BetaError, CoordinateError, Point, Rect, Rule, Segment, Shape, Site};
pub use seg_voronoi::EdgeRectangle;
pub use skeleton::{Engine, Skeleton};
pub use spectrum::{Bracket, Spectrum};
pub use tile::{Need, Tile, TileEdges, Unseen};

/// The β-skeleton of the sites, which it names by their positions. [`Skeleton`] has more choices.
///
/// # Errors
/// As for [`Skeleton::compute`].
pub fn graph(sites: &[Site], rule: Rule) -> Result<Graph, Error> {
    Skeleton::new(rule).compute(sites)
}

/// The skeleton for a rule, and the β at which each of its edges vanishes, to a millionth.
///
/// # Errors
/// As for [`Skeleton::spectrum`].
pub fn spectrum(sites: &[Site], rule: Rule) -> Result<Spectrum, Error> {
    Skeleton::new(rule).spectrum(sites)
}

/// The edges of least total distance that join all the sites, but for empty ones.
///
/// ```
/// use beta_skeleton::{Point, Site};
///
/// let sites = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]].map(|[x, y]| Site::from(Point::new(x, y).unwrap()));
/// let tree = beta_skeleton::minimum_spanning_tree(&sites)?;
/// assert_eq!(tree.edges().iter().map(|edge| edge.distance()).sum::<f64>(), 7.0);
/// # Ok::<(), beta_skeleton::Error>(())
/// ```
///
/// # Errors
/// As for [`Skeleton::compute`].
pub fn minimum_spanning_tree(sites: &[Site]) -> Result<Graph, Error> {
    Ok(graph(sites, Rule::relative_neighbourhood())?.minimum_spanning_forest())
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
