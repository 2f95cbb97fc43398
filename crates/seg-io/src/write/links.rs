//! Graphs, ready to write.

use std::io::{self, Write};

use seg_predicates::{Point, Rule};

use super::{Format, csv, geojson, graphml, page, svg, weights};
use crate::Layer;

/// An edge between the sites at two positions of a [`Layer`], drawn between a point of each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) sites: [usize; 2],
    pub(super) points: [Point; 2],
}

/// A graph on the sites of a layer, ready to write.
#[derive(Clone, Debug)]
pub struct Links<'a> {
    pub(super) layer: &'a Layer,
    pub(super) links: Vec<Link>,
    pub(super) columns: Vec<(&'a str, Vec<f64>)>,
    has_point_columns: bool,
    pub(super) triangles: Vec<[Point; 3]>,
    pub(super) rule: Option<Rule>,
}

impl<'a> Links<'a> {
    pub(super) const LOW: &'static str = "beta_low";
    pub(super) const HIGH: &'static str = "beta_high";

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

    pub(super) fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|column| column.0 == name).map(|column| &column.1[..])
    }

    /// The attributes' names, and those of the points if a table has them.
    pub(super) fn column_names(&self) -> impl Iterator<Item = &str> {
        let points = ["x1", "y1", "x2", "y2"].into_iter().filter(|_| self.has_point_columns);
        self.columns.iter().map(|column| column.0).chain(points)
    }

    /// An edge's values for those names.
    pub(super) fn values(&self, index: usize) -> impl Iterator<Item = f64> {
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
            #[cfg(feature = "geopackage")]
            Format::GeoPackage => super::geopackage::links(out, self),
            Format::Html => page::links(out, self),
            Format::Gal => weights::gal(out, self),
            Format::Gwt => weights::gwt(out, self),
            Format::GraphMl => graphml::links(out, self),
            #[cfg(feature = "png")]
            Format::Png => super::png::render(out, |text| svg::links(text, self)),
            Format::Csv => csv::links(out, self),
            Format::GeoJson => geojson::links(out, self),
            Format::Svg => svg::links(out, self),
            #[cfg(not(all(feature = "geopackage", feature = "png")))]
            _ => Err(format.refusal("needs a feature that seg-io was built without")),
        }
    }
}
