//! Writing results.
//!
//! The modules stand in layers, and each uses only the layers below it:
//!
//! | Layer | Modules |
//! |---|---|
//! | Each kind of result's `write` and `save`, which choose by the format | [`dispatch`] |
//! | The formats that need to know the kind of result | [`svg`], [`page`], [`weights`] |
//! | The kinds of result, each of which can make a table of itself | [`links`], [`cells`], [`paths`] and others |
//! | Writing a table in any format | [`output`] |
//! | The formats of tables | [`csv`], [`geojson`], [`graphml`] and others |
//! | What the formats share | [`about`], [`table`], [`mod@format`], [`nodes`], [`text`], [`mod@file`] |

mod about;
mod cells;
mod csv;
mod dispatch;
mod file;
mod format;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "geoparquet")]
mod geoparquet;
mod graphml;
mod layer_name;
mod links;
mod meetings;
mod nodes;
mod output;
mod page;
mod paths;
#[cfg(feature = "png")]
mod png;
mod product;
mod scenes;
mod site_points;
mod svg;
mod table;
mod text;
#[cfg(feature = "geopackage")]
mod utc;
mod weights;
#[cfg(any(feature = "geopackage", feature = "geoparquet"))]
mod wkb;

pub use about::About;
pub use cells::Cells;
pub use file::write_file;
pub use format::Format;
pub use links::Links;
pub use paths::Paths;
pub use product::{Product, SceneProducts};
pub use site_points::SitePoints;
pub use svg::PairFigure;
pub use weights::Weight;
#[cfg(any(feature = "geopackage", feature = "geoparquet"))]
pub use wkb::push_area_as_wkb;
