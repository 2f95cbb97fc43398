//! Reading sites from GIS files and tables, and writing graphs, cells and pictures of them.
//!
//! A [`Reader`] turns WKT, GeoJSON, a Shapefile, a GeoPackage, GeoParquet, FlatGeobuf or a table into a
//! [`Layer`], whose sites lie in a plane. [`Links`] and [`Cells`] go out with the layer's own ids,
//! [`Field`]s and coordinates.
//!
//! ```
//! use seg_io::{Format, Links, Reader};
//!
//! let table = "Name;X;Y\n007;0;0\nB 2;1,5;2\n";
//! let layer = Reader::new().id("name").read_bytes("wells.csv", table.as_bytes())?;
//! let points = [0, 1].map(|site| layer.sites()[site].segments()[0].start());
//! let links = Links::new(&layer, [([0, 1], points)]).with_column("distance", [2.5]);
//!
//! let mut csv = Vec::new();
//! links.write(&mut csv, Format::Csv)?;
//! assert_eq!(csv, b"source,target,distance\n007,B 2,2.5\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
mod crs;
mod degrees;
mod field;
mod layer;
mod noding;
mod note;
mod parallel;
mod projection;
mod read;
mod timetable;
mod tracks;
mod wording;
mod write;

pub use clock::Clock;
pub use degrees::NodingError;
pub use field::{Field, FieldType, Value};
pub use layer::Layer;
pub use note::Note;
pub use projection::{direction_sum, exact_direction_sum};
pub use read::{
    DecimalMark, PointColumns, RawLayer, ReadError, Reader, SplitLayer, WkbError, WktError,
    parse_wkb, parse_wkt,
};
pub use seg_predicates::{Point, Rect, Rule, Site};
pub use wording::Wording;
#[cfg(any(feature = "geopackage", feature = "geoparquet"))]
pub use write::push_area_as_wkb;
pub use write::{
    About, Cells, Format, Links, PairFigure, Paths, Product, SceneProducts, SitePoints, Weight,
    write_file,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
