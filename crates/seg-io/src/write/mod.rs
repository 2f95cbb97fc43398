//! Writing results.

mod csv;
mod file;
mod geojson;
mod svg;
mod text;

use std::io::{self, Write};
use std::path::Path;

pub use file::write_file;
use seg_predicates::Point;
pub use svg::PairFigure;

use crate::Layer;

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
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Csv, Self::GeoJson, Self::Svg];

    /// The format's name, which is also its usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::GeoJson => "geojson",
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

/// An edge between the sites at two positions of a [`Layer`], drawn between a point of each.
#[derive(Clone, Copy, Debug)]
struct Link {
    sites: [usize; 2],
    points: [Point; 2],
}

/// A graph on the sites of a layer, ready to write.
#[derive(Clone, Debug)]
pub struct Links<'a> {
    layer: &'a Layer,
    links: Vec<Link>,
    columns: Vec<(&'a str, Vec<f64>)>,
    has_point_columns: bool,
    triangles: Vec<[Point; 3]>,
}

impl<'a> Links<'a> {
    /// The edges, each as the positions of two sites and a point of each.
    pub fn new(
        layer: &'a Layer,
        links: impl IntoIterator<Item = ([usize; 2], [Point; 2])>,
    ) -> Self {
        let links = links.into_iter().map(|(sites, points)| Link { sites, points }).collect();
        Self { layer, links, columns: Vec::new(), has_point_columns: false, triangles: Vec::new() }
    }

    /// Adds an attribute, with a value for each edge.
    ///
    /// # Panics
    /// If there are more or fewer values.
    pub fn with_column(mut self, name: &'a str, values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        assert_eq!(values.len(), self.links.len(), "the column {name} needs one value an edge");
        self.columns.push((name, values));
        self
    }

    /// Ends a table's rows with the points, as `x1,y1,x2,y2`.
    pub fn with_point_columns(self) -> Self {
        Self { has_point_columns: true, ..self }
    }

    /// Adds triangles to a picture.
    pub fn with_triangles(self, triangles: impl IntoIterator<Item = [Point; 3]>) -> Self {
        Self { triangles: triangles.into_iter().collect(), ..self }
    }

    /// Writes the graph.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::Csv => csv::links(out, self),
            Format::GeoJson => geojson::links(out, self),
            Format::Svg => svg::links(out, self),
        }
    }
}

/// A polygon: its outer ring and then its holes, each ending at its start.
type Rings<'a> = &'a [Vec<Point>];

#[derive(Clone, Debug)]
struct Cell<'a> {
    sites: &'a [usize],
    polygons: Vec<Rings<'a>>,
}

/// Areas that belong to sites of a layer, ready to write.
#[derive(Clone, Debug)]
pub struct Cells<'a> {
    layer: &'a Layer,
    cells: Vec<Cell<'a>>,
}

impl<'a> Cells<'a> {
    /// The cells, each as the positions of its sites and its polygons. A polygon is its outer ring
    /// and then its holes, each ending at its start.
    pub fn new(
        layer: &'a Layer,
        cells: impl IntoIterator<Item = (&'a [usize], Vec<&'a [Vec<Point>]>)>,
    ) -> Self {
        Self {
            layer,
            cells: cells.into_iter().map(|(sites, polygons)| Cell { sites, polygons }).collect(),
        }
    }

    /// Writes the cells.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::Csv => csv::cells(out, self),
            Format::GeoJson => geojson::cells(out, self),
            Format::Svg => svg::cells(out, self),
        }
    }
}
