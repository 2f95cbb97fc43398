//! Writing any kind of result as a table.

use std::io::{self, Write};
use std::path::Path;

use super::layer_name::LayerName;
use super::table::Table;
use super::{Format, csv, file, geojson, graphml};

/// What results of all kinds have in common.
pub(super) trait Output {
    /// The name of the result's layer in a GeoPackage.
    #[cfg_attr(not(feature = "geopackage"), allow(dead_code))]
    fn layer_name(&self) -> LayerName<'_>;

    /// The result as rows, with the columns that a format is to have.
    fn table(&self, format: Format) -> io::Result<Table<'_>>;

    /// Writes a format that has attributes.
    fn write_table(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let table = self.table(format)?;
        match format {
            Format::Csv => csv::write(out, &table),
            Format::GeoJson => geojson::write(out, &table),
            Format::GraphMl => graphml::write(out, &table),
            #[cfg(feature = "geopackage")]
            Format::GeoPackage => super::geopackage::write(out, &table, self.layer_name().as_str()),
            #[cfg(feature = "geoparquet")]
            Format::GeoParquet => super::geoparquet::write(out, &table),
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
        if format == Format::GeoPackage && super::geopackage::is_database(path)? {
            return super::geopackage::add_layer(
                path,
                &self.table(format)?,
                self.layer_name(),
                proceed,
            );
        }
        file::write_while(path, proceed, write)
    }
}
