//! The formats that can be written.

use std::io;
use std::path::Path;

use super::{csv, graphml};
use crate::{Layer, Note};

/// A format to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table with a header.
    Csv,
    /// A collection of features.
    GeoJson,
    /// A picture.
    Svg,
    /// A database with one layer of features.
    GeoPackage,
    /// Spatial weights: each site with its neighbours.
    Gal,
    /// Spatial weights: each pair both ways, with its first attribute.
    Gwt,
    /// A graph in XML.
    GraphMl,
    /// The picture in pixels.
    Png,
    /// A page to explore a graph in, which works offline.
    Html,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Csv,
        Self::GeoJson,
        Self::GeoPackage,
        Self::Gal,
        Self::Gwt,
        Self::GraphMl,
        Self::Svg,
        Self::Png,
        Self::Html,
    ];

    /// The format's name, which is also its usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::GeoJson => "geojson",
            Self::Svg => "svg",
            Self::GeoPackage => "gpkg",
            Self::Gal => "gal",
            Self::Gwt => "gwt",
            Self::GraphMl => "graphml",
            Self::Png => "png",
            Self::Html => "html",
        }
    }

    /// Whether it can hold [`Cells`](crate::Cells). Every format can hold [`Links`](crate::Links).
    pub fn holds_cells(self) -> bool {
        !matches!(self, Self::Gal | Self::Gwt | Self::GraphMl | Self::Html)
    }

    /// What the user should be told about writing a layer's ids in it.
    ///
    /// # Errors
    /// If it cannot hold one of them.
    pub fn check_ids(self, layer: &Layer) -> io::Result<Option<Note>> {
        let mut ids = layer.ids.iter().flatten();
        let refused = match self {
            Self::Gal | Self::Gwt => {
                ids.find(|id| id.contains(|c: char| c.is_whitespace() || c.is_control()))
            }
            Self::GraphMl => ids.find(|id| !id.chars().all(graphml::can_hold)),
            Self::Csv => {
                let warning = |id| {
                    format!(
                        "ids such as {id:?} get an apostrophe in front, so that no spreadsheet runs them as formulas"
                    )
                };
                return Ok(ids.find(|id| csv::is_formula(id)).map(warning).map(Note::warning));
            }
            _ => None,
        };
        refused.map_or(Ok(None), |id| Err(self.refusal(&format!("cannot hold the id {id:?}"))))
    }

    /// The format of that name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that a path's extension names.
    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        let others = [("json", Self::GeoJson), ("htm", Self::Html)];
        let other = others.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(extension));
        Self::from_name(extension).or(other.map(|(_, format)| format))
    }

    /// The error for what it cannot be asked to write.
    pub(super) fn refusal(self, cause: &str) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidInput, format!("the {} format {cause}", self.name()))
    }
}
