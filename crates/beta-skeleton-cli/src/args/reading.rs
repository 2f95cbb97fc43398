//! The flags that say how to read the input.

use beta_skeleton_layers::Role;
use clap::Args;
use seg_io::{DecimalMark, Reader};

use super::Side;

#[derive(Args)]
pub(crate) struct ReadArgs {
    /// Take the sites' ids from this field [default: positions, from 0]
    #[arg(long, value_name = "FIELD", help_heading = "Input")]
    id: Option<String>,
    /// Take each value of this field, such as a frame or a town, as a scene of its own. The field is then the first column
    #[arg(long, value_name = "FIELD", help_heading = "Input")]
    pub(crate) by: Option<String>,
    /// Copy these fields to the output: to cells as they are, to edges as source_FIELD and target_FIELD
    #[arg(long, value_name = "FIELD,…", value_delimiter = ',', help_heading = "Input")]
    keep: Vec<String>,
    /// The layer of a GeoPackage, or the Shapefile in a zip archive
    #[arg(long, value_name = "L", help_heading = "Input")]
    pub(crate) layer: Option<String>,
    /// Make each segment a site, with the id FEATURE:N
    #[arg(long, help_heading = "Input")]
    pub(crate) split: bool,
    /// Take coordinates as they are, even longitude and latitude
    #[arg(long, help_heading = "Input")]
    planar: bool,
    /// Take coordinates for longitude and latitude, whatever the input says
    #[arg(long, conflicts_with = "planar", help_heading = "Input")]
    lonlat: bool,
    /// A table's geometry columns, by name or number: one of WKT, WKB or GeoJSON, or X,Y, or X1,Y1,X2,Y2
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Input")]
    columns: Vec<String>,
    /// A table's decimal mark. It is needed only if all the numbers are as ambiguous as 1,234
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"], help_heading = "Input")]
    decimal: Option<String>,
    /// The encoding of text that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    encoding: Option<String>,
}

impl ReadArgs {
    pub(crate) fn reader(&self) -> Reader {
        let reader = self.of_sites(self.of_any().columns(&self.columns));
        with_id_and_layer(reader, self.id.as_deref(), self.layer.as_deref())
    }

    /// The reader of a further input.
    pub(crate) fn beside(&self, role: Role, side: Side<'_>) -> Reader {
        with_id_and_layer(self.of_any().role(role.option()), side.id, side.layer)
    }

    /// Adds the choices that hold for a layer which has edges or cells.
    pub(crate) fn of_sites(&self, reader: Reader) -> Reader {
        let reader = reader.keep(&self.keep);
        if self.split { reader.split() } else { reader }
    }

    /// A reader with the choices that hold for every input.
    fn of_any(&self) -> Reader {
        let mut reader = Reader::new();
        if let Some(encoding) = &self.encoding {
            reader = reader.encoding(encoding);
        }
        if let Some(field) = &self.by {
            reader = reader.by(field);
        }
        if let Some(name) = &self.decimal {
            reader = reader.decimal(if name == "comma" {
                DecimalMark::Comma
            } else {
                DecimalMark::Point
            });
        }
        if self.planar {
            reader = reader.planar();
        }
        if self.lonlat {
            reader = reader.lon_lat();
        }
        reader
    }
}

fn with_id_and_layer(mut reader: Reader, id: Option<&str>, layer: Option<&str>) -> Reader {
    if let Some(id) = id {
        reader = reader.id(id);
    }
    if let Some(layer) = layer {
        reader = reader.layer(layer);
    }
    reader
}
