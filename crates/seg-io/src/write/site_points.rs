//! One point for each site, ready to write.

use std::io;

use seg_predicates::Point;

use super::layer_name::LayerName;
use super::output::Output;
use super::table::{Column, Shape, ShapeType, Table};
use super::{Format, Links};
use crate::{Field, FieldType, Value};

/// One point for each site of a layer, ready to write as the rows `id,x,y`, with the layer's
/// [fields](crate::Layer::fields). A picture has the points and the edges between them.
#[derive(Clone, Debug)]
pub struct SitePoints<'a> {
    pub(super) links: Links<'a>,
    fields: Vec<Field>,
    name: LayerName<'a>,
}

impl<'a> SitePoints<'a> {
    /// Takes the point of each site in the layer of `links`, if the site has one. Edges that are no contacts are drawn
    /// between these points.
    ///
    /// # Panics
    /// If there are more or fewer points than sites.
    pub fn new(mut links: Links<'a>, points: Vec<Option<Point>>) -> Self {
        assert_eq!(points.len(), links.nodes.first.sites().len(), "each site needs one point");
        for (line, pair) in links.lines.to_mut().iter_mut().zip(links.pairs.iter()) {
            if line[0] != line[1] {
                *line =
                    [0, 1].map(|end| points.get(pair[end]).copied().flatten().unwrap_or(line[end]));
            }
        }
        links.generators = points;
        Self { links, fields: Vec::new(), name: LayerName::Usual("generators") }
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

    /// Names the points' layer in a GeoPackage, which is otherwise `generators`.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        Self { name: LayerName::Given(name), ..self }
    }
}

impl Output for SitePoints<'_> {
    fn layer_name(&self) -> LayerName<'_> {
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
        for field in layer.fields() {
            columns.push(Column::of_field(field.name(), field, |row| Some(layer.feature(row))));
        }
        columns.extend(self.fields.iter().map(|field| Column::of_field(field.name(), field, Some)));
        let shape = |row: usize| Shape::Point(points[row].map(|point| layer.to_input(point)));
        Table::new(layer, points.len(), ShapeType::Point, shape).with_columns(columns, format)
    }
}
