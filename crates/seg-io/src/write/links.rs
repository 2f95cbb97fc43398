//! Graphs, ready to write.

use std::io::{self, Write};
use std::path::Path;

use seg_predicates::{Point, Rule};

use super::table::{Column, Rows, Table};
use super::{Format, Output, page, svg, weights};
use crate::{Field, FieldType, Layer, Value};

/// An edge between the sites at two positions of a [`Layer`], drawn between a point of each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) sites: [usize; 2],
    pub(super) points: [Point; 2],
}

/// A graph on the sites of a layer, ready to write.
///
/// Its edges carry the layer's [fields](Layer::fields), as `source_NAME` and `target_NAME`.
#[derive(Clone, Debug)]
pub struct Links<'a> {
    pub(super) layer: &'a Layer,
    pub(super) links: Vec<Link>,
    pub(super) columns: Vec<(&'a str, Vec<f64>)>,
    has_point_columns: bool,
    fields: Vec<Field>,
    name: &'a str,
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
            fields: Vec::new(),
            name: "edges",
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

    /// Adds an attribute of any type, with a value for each edge. Such come after all other columns.
    ///
    /// # Panics
    /// If there are more or fewer values.
    pub fn with_field(mut self, field: Field) -> Self {
        assert_eq!(
            field.len(),
            self.links.len(),
            "the field {} needs one value an edge",
            field.name()
        );
        self.fields.push(field);
        self
    }

    /// Names its layer in a GeoPackage, which is otherwise `edges`.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        Self { name, ..self }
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

    /// Writes the graph.
    ///
    /// # Errors
    /// If the format cannot hold an id or a field, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        format.check_ids(self.layer)?;
        format.check_fields(self.layer.fields().iter().chain(&self.fields))?;
        match format {
            Format::Html => page::links(out, self),
            Format::Gal => weights::gal(out, self),
            Format::Gwt => weights::gwt(out, self),
            #[cfg(feature = "png")]
            Format::Png => super::png::render(out, |text| svg::links(text, self)),
            Format::Svg => svg::links(out, self),
            _ => self.write_table(out, format),
        }
    }

    /// Writes it to a file, whole or not at all. `proceed` is asked now and then whether to go on.
    ///
    /// A GeoPackage that exists gets the graph as a layer, in place of any of that name, and keeps all else.
    /// Any other file is replaced, as by [`write_file`](crate::write_file).
    ///
    /// # Errors
    /// If it cannot be written, or `proceed` says no. The file is then as it was.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        self.save_with(path, format, &proceed, |out| self.write(out, format))
    }
}

impl Output for Links<'_> {
    fn layer_name(&self) -> &str {
        self.name
    }

    fn table(&self, format: Format) -> io::Result<Table<'_>> {
        const ENDS: [(usize, &str); 2] = [(0, "source"), (1, "target")];
        let (layer, links) = (self.layer, &self.links);
        let ids = ENDS.map(|(end, name)| {
            Column::of_ids(name, layer, format, move |row| links[row].sites[end])
        });
        let mut columns = Vec::from(ids);
        for (name, values) in &self.columns {
            columns.push(Column::new(name, FieldType::Real, move |row| Value::Real(values[row])));
        }
        // The other formats have the points as their geometry.
        if self.has_point_columns && matches!(format, Format::Csv | Format::GraphMl) {
            for (position, name) in ["x1", "y1", "x2", "y2"].into_iter().enumerate() {
                columns.push(Column::new(name, FieldType::Real, move |row| {
                    let point = layer.to_input(links[row].points[position / 2]);
                    Value::Real(<[f64; 2]>::from(point)[position % 2])
                }));
            }
        }
        for field in layer.fields() {
            columns.extend(ENDS.map(|(end, name)| {
                let feature = move |row: usize| Some(layer.feature(links[row].sites[end]));
                Column::of_field(&format!("{name}_{}", field.name()), field, feature)
            }));
        }
        columns.extend(self.fields.iter().map(|field| Column::of_field(field.name(), field, Some)));
        Table::new(layer, columns, Rows::Links(links), format)
    }
}
