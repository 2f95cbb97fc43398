//! Writing results.

mod csv;
mod file;
mod geojson;
mod geopackage;
mod graphml;
mod page;
mod png;
mod svg;
mod text;
mod weights;

use std::io::{self, Write};
use std::path::Path;

pub use file::write_file;
use seg_predicates::{Point, Rule};
pub use svg::PairFigure;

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

    /// Whether it can hold [`Cells`]. Every format can hold [`Links`].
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
        refused.map_or(Ok(None), |id| {
            Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("the {} format cannot hold the id {id:?}", self.name()),
            ))
        })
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
    rule: Option<Rule>,
}

impl<'a> Links<'a> {
    const LOW: &'static str = "beta_low";
    const HIGH: &'static str = "beta_high";

    /// The edges, each as the positions of two sites and a point of each.
    pub fn new(
        layer: &'a Layer,
        links: impl IntoIterator<Item = ([usize; 2], [Point; 2])>,
    ) -> Self {
        let links = links.into_iter().map(|(sites, points)| Link { sites, points }).collect();
        Self {
            layer,
            links,
            columns: Vec::new(),
            has_point_columns: false,
            triangles: Vec::new(),
            rule: None,
        }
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

    /// Says that the points are witnesses for a rule, so that a page can draw their neighbourhoods.
    pub fn with_rule(self, rule: Rule) -> Self {
        Self { rule: Some(rule), ..self }
    }

    /// Adds the attributes `beta_low` and `beta_high`, between which each edge vanishes. With a
    /// [rule](Self::with_rule) too, a page gets a slider for β.
    ///
    /// # Panics
    /// If there is not one pair for each edge.
    pub fn with_brackets(self, brackets: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let (low, high): (Vec<f64>, Vec<f64>) =
            brackets.into_iter().map(<(f64, f64)>::from).unzip();
        self.with_column(Self::LOW, low).with_column(Self::HIGH, high)
    }

    /// Ends a table's rows with the points, as `x1,y1,x2,y2`.
    pub fn with_point_columns(self) -> Self {
        Self { has_point_columns: true, ..self }
    }

    /// Adds triangles to a picture.
    pub fn with_triangles(self, triangles: impl IntoIterator<Item = [Point; 3]>) -> Self {
        Self { triangles: triangles.into_iter().collect(), ..self }
    }

    fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|column| column.0 == name).map(|column| &column.1[..])
    }

    /// The attributes' names, and those of the points if a table has them.
    fn column_names(&self) -> impl Iterator<Item = &str> {
        let points = ["x1", "y1", "x2", "y2"].into_iter().filter(|_| self.has_point_columns);
        self.columns.iter().map(|column| column.0).chain(points)
    }

    /// An edge's values for those names.
    fn values(&self, index: usize) -> impl Iterator<Item = f64> {
        let points = self.links[index].points.into_iter().filter(|_| self.has_point_columns);
        let coordinates = points.flat_map(|point| <[f64; 2]>::from(self.layer.to_input(point)));
        self.columns.iter().map(move |column| column.1[index]).chain(coordinates)
    }

    /// Writes the graph.
    ///
    /// # Errors
    /// If the format cannot hold an id, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        format.check_ids(self.layer)?;
        match format {
            Format::GeoPackage => geopackage::links(out, self),
            Format::Html => page::links(out, self),
            Format::Gal => weights::gal(out, self),
            Format::Gwt => weights::gwt(out, self),
            Format::GraphMl => graphml::links(out, self),
            Format::Png => png::render(out, |text| svg::links(text, self)),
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
    /// If the format holds no cells, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::GeoPackage => geopackage::cells(out, self),
            Format::Png => png::render(out, |text| svg::cells(text, self)),
            Format::Gal | Format::Gwt | Format::GraphMl | Format::Html => Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("the {} format holds no cells", format.name()),
            )),
            Format::Csv => csv::cells(out, self),
            Format::GeoJson => geojson::cells(out, self),
            Format::Svg => svg::cells(out, self),
        }
    }
}
