//! Writing results.

mod csv;
mod file;
mod svg;

use std::io::{self, Write};
use std::path::Path;

pub use file::write_file;
use seg_predicates::Point;

use crate::Layer;

/// A format to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table with a header.
    Csv,
    /// A picture.
    Svg,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Csv, Self::Svg];

    /// The format's name, which is also its usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Svg => "svg",
        }
    }

    /// The format of that name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that a path's extension names.
    pub fn from_path(path: &Path) -> Option<Self> {
        Self::from_name(path.extension()?.to_str()?)
    }
}

/// An edge between two sites of a [`Layer`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    sites: [usize; 2],
    distance: f64,
    points: [Point; 2],
}

impl Link {
    /// The edge between the sites at two positions, with their distance and a point of each.
    pub fn new(source: usize, target: usize, distance: f64, points: [Point; 2]) -> Self {
        Self { sites: [source, target], distance, points }
    }
}

/// Writes a graph on the layer's sites.
///
/// # Errors
/// If `out` fails.
pub fn write_links(
    out: &mut dyn Write,
    format: Format,
    layer: &Layer,
    links: &[Link],
) -> io::Result<()> {
    match format {
        Format::Csv => csv::links(out, links),
        Format::Svg => svg::links(out, layer, links),
    }
}
