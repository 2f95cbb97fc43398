//! Writing results.

mod cells;
mod csv;
mod file;
mod format;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "geoparquet")]
mod geoparquet;
mod graphml;
mod links;
mod nodes;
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
mod weights;
#[cfg(any(feature = "geopackage", feature = "geoparquet"))]
mod wkb;

use std::io::{self, Write};
use std::path::Path;

pub use cells::Cells;
pub use file::write_file;
pub use format::Format;
pub use links::Links;
pub use paths::Paths;
pub use product::Product;
pub use scenes::SceneProducts;
pub use site_points::SitePoints;
pub use svg::PairFigure;
use table::Table;
pub use weights::Weight;

/// What results of all kinds have in common.
trait Output {
    /// In a GeoPackage.
    #[cfg_attr(not(feature = "geopackage"), allow(dead_code))]
    fn layer_name(&self) -> &str;

    fn table(&self, format: Format) -> io::Result<Table<'_>>;

    /// Writes a format that has attributes.
    fn write_table(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let table = self.table(format)?;
        match format {
            Format::Csv => csv::write(out, &table),
            Format::GeoJson => geojson::write(out, &table),
            Format::GraphMl => graphml::write(out, &table),
            #[cfg(feature = "geopackage")]
            Format::GeoPackage => geopackage::write(out, &table, self.layer_name()),
            #[cfg(feature = "geoparquet")]
            Format::GeoParquet => geoparquet::write(out, &table),
            _ => Err(format.refusal("needs a feature that seg-io was built without")),
        }
    }

    /// Adds a layer to a GeoPackage that exists, and otherwise replaces the file by what `write` gives.
    #[cfg_attr(not(feature = "geopackage"), allow(unused_variables))]
    fn save_with(
        &self,
        path: &Path,
        format: Format,
        proceed: &dyn Fn() -> bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        #[cfg(feature = "geopackage")]
        if format == Format::GeoPackage && geopackage::is_database(path)? {
            return geopackage::add_layer(path, &self.table(format)?, self.layer_name(), proceed);
        }
        file::write_while(path, proceed, write)
    }
}
