//! Writing results.

#[cfg(feature = "geopackage")]
mod blob;
mod cells;
mod csv;
mod file;
mod format;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
mod graphml;
mod links;
mod page;
#[cfg(feature = "png")]
mod png;
mod svg;
mod text;
mod weights;

pub use cells::Cells;
pub use file::write_file;
pub use format::Format;
pub use links::Links;
pub use svg::PairFigure;
