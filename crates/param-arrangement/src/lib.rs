//! Exact envelopes, unions and arrangements of lines and conics in the unit square.
//!
//! | To find | Use |
//! |---|---|
//! | The vertices, edges and faces that conics cut the square into | [`Arrangement`] |
//! | What a union of [`Region`]s leaves uncovered | [`FreeSpace`] |
//! | One point of that, when the regions are found as they are needed | [`Uncovered`] |
//! | The lowest or highest of many partial functions | [`Envelope`] |
//! | The room between regions unbounded below and regions unbounded above | [`Band`] |
//! | Any of those for `f64` data in another box | [`Window`] |
//!
//! Coefficients are [`Surd`]s: rational, or with one square root common to all the input. Every
//! decision is exact, behind a floating-point filter. Coincident curves, tangencies, vertical lines
//! and conics that split or shrink to a point are ordinary input.
//!
//! # The terms of β-skeletons
//!
//! This crate knows nothing of sites or of β, but was made for the algorithms of Kowaluk and Majewska's paper on
//! β-skeletons of segments. Their terms are these:
//!
//! | In the paper | Here |
//! |---|---|
//! | The square \[0, 1\] × \[0, 1\] of the parameters (t1, t2) of two generators | The unit square of (x, y) |
//! | The set F(s1, s, s2) of parameters for which the segment s blocks | A [`Region`] |
//! | The curves that limit such a set | [`Conic`]s |
//! | The square less the union of the sets F, which is not empty just if s1 and s2 are joined | [`FreeSpace`] |
//! | The parts of a set F that are unbounded above and below in t2 | [`Border`]s |
//! | The unions of those parts, by Hershberger's algorithm | Two [`Union`]s, each bounded by an [`Envelope`] |
//! | The intersection of the complements of the two unions | A [`Band`] |
//!
//! ```
//! use param_arrangement::{Conic, FreeSpace, Region};
//!
//! // Two open half-planes and the outside of a circle leave only the point (1/3, 0) free.
//! let [x, y] = [Conic::x(), Conic::y()];
//! let third = Conic::from(3) * x.clone() - Conic::from(1);
//! let circle = Conic::from(9) * (x.clone() * x + y.clone() * y) - Conic::from(1);
//! let regions =
//!     [Region::negative(third.clone()), Region::positive(third), Region::positive(circle)];
//!
//! let point = FreeSpace::new(&regions).point().unwrap();
//! assert_eq!(point.to_f64(), [1.0 / 3.0, 0.0]);
//! ```

mod algebra;
mod arrangement;
mod branch;
mod conic;
mod curves;
mod disjoint_sets;
mod envelope;
mod formula;
mod free_space;
mod outline;
mod point;
mod region;
mod uncovered;
mod window;

pub use algebra::Real;
pub use arrangement::{Arrangement, Edge, EdgeId, Face, FaceId, Location, Vertex, VertexId};
pub use conic::Conic;
pub use envelope::{
    Band, BandPiece, Border, ConicArc, Curve, Envelope, Extent, Limit, LineSegment, Method, Side,
    Span, Union,
};
pub use free_space::{Component, FreeSpace};
pub use outline::Outline;
pub use point::AlgebraicPoint;
pub use region::Region;
pub use seg_predicates::number::{Dyadic, Ring, Sign, Signed, Surd, Truth};
pub use seg_predicates::{Point, Rect, Segment};
pub use uncovered::Uncovered;
pub use window::Window;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
