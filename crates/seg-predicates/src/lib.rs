//! Points, segments and sites, and exact predicates on them.
//!
//! Coordinates are validated once, by [`Point::new`]. Every predicate then gives the answer that
//! real arithmetic gives for those `f64` values: a floating-point filter answers when its error
//! bound allows, and exact arithmetic answers the rest. The [`number`] module holds both kinds of
//! number, for predicates of your own.
//!
//! ```
//! use seg_predicates::{Distance, Point, Rule, Segment, Sign, orientation};
//!
//! let (a, b) = (Point::new(0.0, 0.0)?, Point::new(10.0, 0.0)?);
//! assert_eq!(orientation(a, b, Point::new(5.0, 1e-300)?), Sign::Positive);
//!
//! // A wall that just touches the disc on a and b.
//! let wall = Segment::new(Point::new(-5.0, 5.0)?, Point::new(15.0, 5.0)?);
//! assert_eq!(Distance::new(a, wall).to_f64(), 5.0);
//! assert!(Rule::gabriel().blocks([a.into(), b.into()], wall));
//! assert!(!Rule::gabriel().open().blocks([a.into(), b.into()], wall));
//! # Ok::<(), seg_predicates::CoordinateError>(())
//! ```

mod distance;
#[doc(hidden)]
pub mod error_bound;
#[cfg(feature = "geo-types")]
mod geo;
mod intersection;
mod measure;
#[cfg(test)]
mod near_ties;
mod neighbourhood;
pub mod number;
mod orientation;
mod outline;
mod point;
mod polygon;
mod rect;
mod rule;
mod segment;
mod segment_point;
mod site;
#[cfg(feature = "serde")]
mod stored;

pub use distance::{Distance, closest_points};
pub use intersection::{intersection, lies_on, overlap, segments_meet};
pub use measure::length_of_union;
/// The version of `nalgebra` whose vectors and points stand in this crate's signatures.
pub use nalgebra;
pub use neighbourhood::{Anchored, Neighbourhood};
pub use number::Sign;
pub use orientation::{filtered_turn, in_circle, orientation};
pub use point::{CoordinateError, MAX_COORDINATE, Point};
pub use polygon::{crosses_ray, polygon_contains};
pub use rect::Rect;
pub use rule::{BetaError, Form, Rule, Shape};
pub use segment::Segment;
pub use segment_point::SegmentPoint;
pub use site::Site;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
