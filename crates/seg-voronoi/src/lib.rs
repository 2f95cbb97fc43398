//! Exact order-k Voronoi diagrams, and the Delaunay triangulation, of points, segments, polylines
//! and polygons.
//!
//! Coordinates are any `f64`. Sites may share ends, cross, overlap and repeat; where several are
//! equally near over an area, [`Ties`] says which counts as nearer. A polygon is filled. Every decision
//! is exact, and only the coordinates that you read out are rounded.
//!
//! ```
//! use seg_voronoi::{Delaunay, Point, Site, Voronoi};
//!
//! let at = |x, y| Point::new(x, y).unwrap();
//! let wall = Site::polyline([at(0.0, 0.0), at(8.0, 0.0)]);
//! let sites = [wall, at(2.0, 3.0).into(), at(6.0, 3.0).into()];
//!
//! let nearest_two = Voronoi::with_order(&sites, 2)?;
//! let face = nearest_two.locate(at(7.0, 1.0)).unwrap();
//! assert_eq!(face.sites().collect::<Vec<_>>(), [0, 2]);
//!
//! let delaunay = Delaunay::new(&sites)?;
//! assert_eq!(delaunay.triangles().len(), 1);
//! assert_eq!(delaunay.neighbours(), [[0, 1], [0, 2], [1, 2]]);
//! # Ok::<(), seg_voronoi::Error>(())
//! ```
//!
//! | To find | Use |
//! |---|---|
//! | Which sites are nearest where | [`Voronoi::new`], [`Voronoi::with_order`], and their [`cells`](Voronoi::cells) |
//! | The borders between the segments and vertices of one site too | [`Voronoi::cut_by_feature`] |
//! | The centreline of a polygon, and its width | [`MedialAxis`] |
//! | The room along an edge | [`HalfEdge::least_radius`] and [`HalfEdge::radius_at`] |
//! | Contours at a distance, inwards or outwards | [`Offsets`] |
//! | The sites nearest to a point | [`Voronoi::locate`] and [`Voronoi::nearest`] |
//! | Which sites are neighbours | [`Delaunay`] and [`Builder::neighbours`] |
//!
//! # Method
//!
//! The sites are cut where they meet, into a *network* of nodes and edges. A node, or one side of an
//! edge, is a *feature*. At order 1 the features are inserted in a random order into the diagram's dual.
//! Each higher order grows from the order below: within one region of that order, it is the diagram of the
//! features around the region. The edges are then assembled into faces.

#[macro_use]
mod number;

mod arc;
mod assemble;
mod builder;
mod cell_borders;
mod cells;
mod clearance;
mod course;
mod delaunay;
mod diagram;
mod error;
mod feature;
mod frame;
#[cfg(feature = "geo-types")]
mod geo;
mod handles;
mod incremental;
mod label;
mod limits;
mod lists;
mod locate;
mod medial;
#[cfg(test)]
mod near_ties;
mod nearest;
mod neighbours;
mod network;
mod offset;
mod owned;
mod pairs;
mod parabola;
mod parallel;
mod progress;
mod rectangles;
mod spatial;
mod tessellation;
mod trace;
mod validate;

pub use builder::Builder;
pub use cells::{Cell, Polygon, Seams, TileCell, redraw_cells};
pub use delaunay::{Delaunay, DelaunayEdge, Triangle};
pub use diagram::Voronoi;
pub use error::{Error, Invalid};
pub use feature::Feature;
pub use handles::{Curve, Face, HalfEdge, Vertex};
pub use incremental::Ties;
pub use medial::{Branch, Centreline, Disc, MedialAxis};
pub use nearest::Nearest;
pub use neighbours::Neighbours;
pub use offset::{Contour, Offsets, Piece};
pub use owned::OwnedVoronoi;
pub use rectangles::EdgeRectangle;
pub use seg_predicates::{CoordinateError, Point, Rect, Segment, Site};
pub use tessellation::{CellSide, StudyArea, Tessellation};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
