//! A spatial index of the segments and polygons of sites, for searches that prune.
//!
//! [`Scene`] indexes sites, and [`Tree`] is the bounding-box tree under it. The tree's nodes are open to
//! searches of your own, and each knows when all its segments belong to one site. A tree can also hold
//! [`Numbered`] segments, points or boxes that belong to no site.
//! [`chains`] is a smaller index with eight children a node, laid out for vector instructions.
//!
//! ```
//! use seg_index::{Point, Scene, Site};
//!
//! let at = |x, y| Point::new(x, y).unwrap();
//! let sites = [at(9.0, 0.0).into(), Site::polyline([at(0.0, -5.0), at(0.0, 5.0)])];
//! let nearest = Scene::new(&sites)?.nearest(at(4.0, 0.0), 1);
//! assert_eq!((nearest[0].1, nearest[0].0.to_f64()), (1, 4.0));
//! # Ok::<(), seg_index::TooManySegments>(())
//! ```

mod bundle;
pub mod chains;
mod leaf;
mod nearest;
mod pairs;
mod scale;
mod scene;
mod site_list;
mod tree;

pub use bundle::Bundle;
pub use leaf::{Leaf, Numbered, Part};
pub use pairs::{Descent, PairVisitor};
pub use scale::lifting_scale;
pub use scene::{Polygon, Scene, TooManySegments};
pub use seg_predicates::{Distance, Point, Rect, Segment, Site};
pub use site_list::SiteList;
pub use tree::{Node, Tree};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
