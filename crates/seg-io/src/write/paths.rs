//! Polylines that belong to sites, ready to write.

use std::io;

use seg_predicates::Point;

use super::layer_name::LayerName;
use super::output::Output;
use super::table::{Column, Shape, ShapeType, Table};
use super::{About, Format};
use crate::{Field, Layer};

/// Polylines that each belong to a site of a layer, ready to write as rows with its `id` and its
/// [fields](Layer::fields).
///
/// ```
/// use seg_io::{Field, FieldType, Format, Paths, Point, Reader, Value};
///
/// let layer = Reader::new().read_bytes("pond.wkt", b"POLYGON ((0 0, 9 0, 9 9, 0 0))")?;
/// let path = [[3.0, 1.0], [7.0, 2.0], [8.0, 6.0]].map(|[x, y]| Point::clamped(x, y));
/// let branch = Field::new("branch", FieldType::Integer, [Value::Integer(4)]);
///
/// let mut csv = Vec::new();
/// Paths::new(&layer, [(0, &path[..])]).with_attribute(branch).write(&mut csv, Format::Csv)?;
/// assert_eq!(csv, b"id,branch,wkt\n0,4,\"LINESTRING (3 1, 7 2, 8 6)\"\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Paths<'a> {
    pub(super) layer: &'a Layer,
    pub(super) paths: Vec<(usize, &'a [Point])>,
    attributes: Vec<Field>,
    fields: Vec<Field>,
    name: LayerName<'a>,
    pub(super) about: About,
}

impl<'a> Paths<'a> {
    /// The rows, each as the position of a site and the vertices of a polyline in the plane. A polyline may have no
    /// vertices.
    pub fn new(layer: &'a Layer, paths: impl IntoIterator<Item = (usize, &'a [Point])>) -> Self {
        let paths = paths.into_iter().collect();
        Self {
            layer,
            paths,
            attributes: Vec::new(),
            fields: Vec::new(),
            name: LayerName::Usual("lines"),
            about: About::default(),
        }
    }

    /// Adds a column of the result itself, which comes before the layer's fields.
    ///
    /// # Panics
    /// If there is not one value for each row.
    pub fn with_attribute(mut self, attribute: Field) -> Self {
        attribute.assert_len(self.paths.len());
        self.attributes.push(attribute);
        self
    }

    /// Adds a column of the user's, which comes after all others.
    ///
    /// # Panics
    /// If there is not one value for each row.
    pub fn with_field(mut self, field: Field) -> Self {
        field.assert_len(self.paths.len());
        self.fields.push(field);
        self
    }

    /// Names the polylines' layer in a GeoPackage, which is otherwise `lines`.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        Self { name: LayerName::Given(name), ..self }
    }
}

impl Output for Paths<'_> {
    fn layer_name(&self) -> LayerName<'_> {
        self.name
    }

    fn table(&self, format: Format) -> io::Result<Table<'_>> {
        if !format.holds_cells() {
            return Err(format.refusal("holds no polylines"));
        }
        let (layer, paths) = (self.layer, &self.paths);
        let site = move |row: usize| paths[row].0;
        let mut columns = vec![Column::of_ids("id", layer, true, site)];
        columns.extend(self.attributes.iter().map(Column::of_attribute));
        for field in layer.fields() {
            let feature = move |row: usize| Some(layer.feature(site(row)));
            columns.push(Column::of_field(field.name(), field, feature));
        }
        columns.extend(self.fields.iter().map(|field| Column::of_field(field.name(), field, Some)));
        let shape = |row: usize| Shape::Line(layer.path_to_input(paths[row].1));
        Table::new(layer, paths.len(), ShapeType::Path, shape).with_columns(columns, format)
    }
}
