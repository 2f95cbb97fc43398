//! Reading sites.
//!
//! The modules stand in layers, and each uses only the layers below it:
//!
//! | Layer | Modules |
//! |---|---|
//! | The methods of [`Reader`] that read, and what they return | [`load`], [`raw`], [`sources`] |
//! | Telling the format, and making a layer of the features | [`formats`], [`into_layer`] |
//! | One module for each format | [`wkt`], [`geojson`], [`shp`], [`table`] and others |
//! | Putting the features in a plane | [`plane`], [`beside`] |
//! | What the formats share | [`reader`], [`fault`], [`features`], [`input`], [`names`], [`text`] and others |

mod archive;
mod beside;
mod code_page;
mod dbf;
mod fault;
mod features;
mod first_layer;
#[cfg(feature = "flatgeobuf")]
mod flatgeobuf;
mod folder;
mod foreign;
mod formats;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "geoparquet")]
mod geoparquet;
mod input;
mod into_layer;
mod load;
mod names;
mod nested;
mod packed;
mod plane;
mod raw;
mod reader;
mod shared_crs;
mod shp;
mod sources;
mod table;
mod text;
mod tracks;
mod whole_file;
mod wkb;
mod wkt;
mod wkt_lines;
mod zipped;

pub use fault::ReadError;
pub use raw::{RawLayer, SplitLayer};
pub use reader::{DecimalMark, Reader};
pub use table::PointColumns;
pub use wkb::{WkbError, parse_wkb};
pub use wkt::{WktError, parse_wkt};

use fault::Fault;
use names::{choose_layer, find_name, require_name};
use nested::{ARCS, MAX_NESTING, polygon_of};
