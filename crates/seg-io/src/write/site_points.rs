//! One point for each site, ready to write.

use std::io::{self, Write};
use std::path::Path;

use seg_predicates::Point;

use super::table::{Column, Shape, ShapeType, Table};
use super::{Format, Links, Output};
use crate::{Field, FieldType, Value};

/// One point for each site of a layer, ready to write as the rows `id,x,y`, with the layer's
/// [fields](crate::Layer::fields). A picture has the points and the edges between them.
#[derive(Clone, Debug)]
pub struct SitePoints<'a> {
    links: Links<'a>,
    fields: Vec<Field>,
    name: &'a str,
}

impl<'a> SitePoints<'a> {
    /// For each site of some links' layer its point, if it has one. Edges that are no contacts are drawn between
    /// those.
    ///
    /// # Panics
    /// If there are more or fewer points than sites.
    pub fn new(mut links: Links<'a>, points: Vec<Option<Point>>) -> Self {
        assert_eq!(points.len(), links.nodes.first.sites().len(), "each site needs one point");
        for link in links.links.iter_mut().filter(|link| link.points[0] != link.points[1]) {
            link.points = [0, 1].map(|end| {
                points.get(link.sites[end]).copied().flatten().unwrap_or(link.points[end])
            });
        }
        links.generators = points;
        Self { links, fields: Vec::new(), name: "generators" }
    }

    /// Adds an attribute, with a value for each site.
    ///
    /// # Panics
    /// If there are more or fewer values.
    pub fn with_field(mut self, field: Field) -> Self {
        field.assert_len(self.links.generators.len());
        self.fields.push(field);
        self
    }

    /// Names their layer in a GeoPackage, which is otherwise `generators`.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    /// Writes the points, in a format that [holds cells](Format::holds_cells).
    ///
    /// # Errors
    /// If the format is another, or `out` fails.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            _ if !format.holds_cells() => Err(format.refusal("holds no points")),
            Format::Svg | Format::Png => self.links.write(out, format),
            _ => self.write_table(out, format),
        }
    }

    /// Writes them to a file, as [`Links::save`] does.
    ///
    /// # Errors
    /// If they cannot be written, or `proceed` says no. The file is then as it was.
    pub fn save(&self, path: &Path, format: Format, proceed: impl Fn() -> bool) -> io::Result<()> {
        self.save_with(path, format, &proceed, |out| self.write(out, format))
    }
}

impl Output for SitePoints<'_> {
    fn layer_name(&self) -> &str {
        self.name
    }

    fn table(&self, format: Format) -> io::Result<Table<'_>> {
        let (layer, points) = (self.links.nodes.first, &self.links.generators);
        let mut columns = vec![Column::of_ids("id", layer, true, |row| row)];
        for (axis, name) in ["x", "y"].into_iter().enumerate() {
            let value =
                move |point: Point| Value::Real(<[f64; 2]>::from(layer.to_input(point))[axis]);
            columns.push(Column::new(name, FieldType::Real, move |row| {
                points[row].map_or(Value::Null, value)
            }));
        }
        columns.extend(
            layer
                .fields()
                .iter()
                .map(|own| Column::of_field(own.name(), own, |row| Some(layer.feature(row)))),
        );
        columns.extend(self.fields.iter().map(|field| Column::of_field(field.name(), field, Some)));
        let shape = |row: usize| Shape::Point(points[row].map(|point| layer.to_input(point)));
        Table::new(layer, points.len(), ShapeType::Point, shape).with_columns(columns, format)
    }
}
