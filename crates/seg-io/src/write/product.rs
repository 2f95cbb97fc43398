//! Anything that is ready to write.

use std::io::{self, Write};
use std::path::Path;

use super::table::Table;
use super::{Cells, Format, Links, Output, Paths, SceneProducts, SitePoints};

/// A result of any kind, ready to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Product<'a> {
    /// A graph.
    Links(Links<'a>),
    /// Areas.
    Cells(Cells<'a>),
    /// One point for each site.
    Points(SitePoints<'a>),
    /// Polylines.
    Paths(Paths<'a>),
    /// The results of many scenes.
    Scenes(SceneProducts<'a>),
}

impl<'a> Product<'a> {
    /// Names its layer in a GeoPackage.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        match self {
            Self::Links(links) => Self::Links(links.with_layer_name(name)),
            Self::Cells(cells) => Self::Cells(cells.with_layer_name(name)),
            Self::Points(points) => Self::Points(points.with_layer_name(name)),
            Self::Paths(paths) => Self::Paths(paths.with_layer_name(name)),
            Self::Scenes(scenes) => Self::Scenes(scenes.with_layer_name(name)),
        }
    }

    /// Writes it.
    ///
    /// # Errors
    /// If the format cannot hold it, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match self {
            Self::Links(links) => links.write(out, format),
            Self::Cells(cells) => cells.write(out, format),
            Self::Points(points) => points.write(out, format),
            Self::Paths(paths) => paths.write(out, format),
            Self::Scenes(scenes) => scenes.write(out, format),
        }
    }

    /// Writes it to a file, as [`Links::save`] does.
    ///
    /// # Errors
    /// If it cannot be written, or `proceed` says no. The file is then as it was.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        self.save_with(path, format, &proceed, |out| self.write(out, format))
    }
}

impl Output for Product<'_> {
    fn layer_name(&self) -> &str {
        match self {
            Self::Links(links) => links.layer_name(),
            Self::Cells(cells) => cells.layer_name(),
            Self::Points(points) => points.layer_name(),
            Self::Paths(paths) => paths.layer_name(),
            Self::Scenes(scenes) => scenes.layer_name(),
        }
    }

    fn table(&self, format: Format) -> io::Result<Table<'_>> {
        match self {
            Self::Links(links) => links.table(format),
            Self::Cells(cells) => cells.table(format),
            Self::Points(points) => points.table(format),
            Self::Paths(paths) => paths.table(format),
            Self::Scenes(scenes) => scenes.table(format),
        }
    }
}
