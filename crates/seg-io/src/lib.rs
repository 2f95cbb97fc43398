//! Reading sites from files, and writing graphs and pictures of them.
//!
//! ```
//! use seg_io::{Format, Layer, Links};
//!
//! let layer = Layer::from_bytes("town.wkt", b"POINT (0 0)\nLINESTRING (3 -1, 3 1)\n")?;
//! let witness = [layer.sites()[0].segments()[0].start(), [3.0, 0.0].try_into()?];
//! let links = Links::new(&layer, [([0, 1], witness)]).with_column("distance", [3.0]);
//!
//! let mut csv = Vec::new();
//! links.with_point_columns().write(&mut csv, Format::Csv)?;
//! assert_eq!(csv, b"source,target,distance,x1,y1,x2,y2\n0,1,3,0,0,3,0\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod layer;
mod read;
mod write;

pub use layer::Layer;
pub use read::{ReadError, WktError, parse_wkt};
pub use write::{Cells, Format, Links, PairFigure, write_file};
