//! Areas that belong to sites, ready to write.

use std::borrow::Cow;
use std::io;

use seg_predicates::{Point, Site};

use super::layer_name::LayerName;
use super::output::Output;
use super::table::{Column, Shape, ShapeType, Table};
use super::text::{push_list, site_list};
use super::{About, Format, geojson};
use crate::{Field, FieldType, Layer, Value};

/// A polygon: its outer ring and then its holes, each ending at its start.
pub(super) type Rings<'a> = &'a [Vec<Point>];

#[derive(Clone, Debug)]
pub(super) struct Cell<'a> {
    pub(super) sites: &'a [usize],
    pub(super) polygons: Vec<Rings<'a>>,
    /// The polygons in the input's coordinates, if those were given.
    pub(super) input_polygons: Option<Vec<Rings<'a>>>,
}

/// Areas that belong to sites of a layer, ready to write.
///
/// The cells carry the layer's [fields](Layer::fields). Where a cell has several sites, the columns are `NAME_1`,
/// `NAME_2` and so on.
#[derive(Clone, Debug)]
pub struct Cells<'a> {
    pub(super) layer: &'a Layer,
    pub(super) cells: Vec<Cell<'a>>,
    pub(super) barriers: &'a [Site],
    /// Whether each cell is written as the row of one site, under that site's id.
    has_id_column: bool,
    /// The most sites that a cell has.
    pub(super) order: usize,
    attributes: Vec<Field>,
    fields: Vec<Field>,
    name: LayerName<'a>,
    pub(super) about: About,
}

impl<'a> Cells<'a> {
    /// The cells, each as the positions of its sites and its polygons. A polygon is its outer ring
    /// and then its holes, each ending at its start.
    pub fn new(
        layer: &'a Layer,
        cells: impl IntoIterator<Item = (&'a [usize], Vec<&'a [Vec<Point>]>)>,
    ) -> Self {
        let cells: Vec<Cell<'a>> = cells
            .into_iter()
            .map(|(sites, polygons)| Cell { sites, polygons, input_polygons: None })
            .collect();
        let order = cells.iter().map(|cell| cell.sites.len()).fold(1, usize::max);
        Self {
            layer,
            cells,
            barriers: &[],
            has_id_column: false,
            order,
            attributes: Vec::new(),
            fields: Vec::new(),
            name: LayerName::Usual("cells"),
            about: About::default(),
        }
    }

    /// Adds a column of the result itself, which comes before the layer's fields.
    ///
    /// # Panics
    /// If there is not one value for each cell.
    pub fn with_attribute(mut self, attribute: Field) -> Self {
        attribute.assert_len(self.cells.len());
        self.attributes.push(attribute);
        self
    }

    /// Adds an attribute, with a value for each cell.
    ///
    /// # Panics
    /// If there are more or fewer values.
    pub fn with_field(mut self, field: Field) -> Self {
        field.assert_len(self.cells.len());
        self.fields.push(field);
        self
    }

    /// Gives each cell's polygons in the input's coordinates too, for all formats but pictures. Otherwise the polygons
    /// are [mapped](Layer::polygon_to_input) there, which may leave one invalid.
    pub fn with_input_polygons(
        mut self,
        polygons: impl IntoIterator<Item = Vec<&'a [Vec<Point>]>>,
    ) -> Self {
        for (cell, input_polygons) in self.cells.iter_mut().zip(polygons) {
            cell.input_polygons = Some(input_polygons);
        }
        self
    }

    /// Makes the first column `id`, with the type of the layer's ids, if no cell has several sites. That of a cell without
    /// a site is empty.
    pub fn with_id_column(self) -> Self {
        Self { has_id_column: true, ..self }
    }

    /// Adds barriers to a picture or a page.
    pub fn with_barriers(self, barriers: &'a [Site]) -> Self {
        Self { barriers, ..self }
    }

    /// Names the cells' layer in a GeoPackage, which is otherwise `cells`.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        Self { name: LayerName::Given(name), ..self }
    }

    /// A cell in the input's coordinates.
    fn shape(&self, Cell { sites, polygons, input_polygons }: &Cell<'a>) -> Shape<'a> {
        let site = sites.first().copied().unwrap_or(usize::MAX);
        let polygon = |&rings: &Rings<'a>| {
            if input_polygons.is_none() && self.layer.is_projected() {
                self.layer.polygon_to_input(rings, site).into_iter().map(Cow::Owned).collect()
            } else {
                rings.iter().map(Cow::from).collect()
            }
        };
        Shape::Polygons(input_polygons.as_ref().unwrap_or(polygons).iter().map(polygon).collect())
    }

    /// The ids of each cell's sites: a list in GeoJSON, and otherwise one value.
    fn sites(&self, format: Format) -> Column<'_> {
        let (layer, cells) = (self.layer, &self.cells);
        let have_one_site = self.order == 1 && cells.iter().all(|cell| cell.sites.len() == 1);
        if self.has_id_column && self.order <= 1 && !have_one_site {
            let ids = Column::of_ids("id", layer, true, move |row| cells[row].sites[0]);
            let id_type = ids.field_type;
            let id = move |row: usize| {
                if cells[row].sites.is_empty() { Value::Null } else { ids.value(row) }
            };
            return Column::new("id", id_type, id);
        }
        if have_one_site && (self.has_id_column || format.keeps_id_type()) {
            let name = if self.has_id_column { "id" } else { "sites" };
            return Column::of_ids(name, layer, true, move |row| cells[row].sites[0]);
        }
        if format == Format::GeoJson {
            return Column::new("sites", FieldType::Json, move |row| {
                let mut list = String::new();
                push_list(&mut list, ["[", ",", "]"], cells[row].sites, |list, &site| {
                    let id = layer.id(site);
                    if layer.ids.is_some() {
                        list.push_str(&geojson::quoted(&id));
                    } else {
                        list.push_str(&id);
                    }
                });
                Value::text(list)
            });
        }
        Column::new("sites", FieldType::Text, move |row| {
            Value::text(site_list(layer, cells[row].sites))
        })
    }
}

impl Output for Cells<'_> {
    fn layer_name(&self) -> LayerName<'_> {
        self.name
    }

    fn table(&self, format: Format) -> io::Result<Table<'_>> {
        let (layer, cells) = (self.layer, &self.cells);
        let mut columns = vec![self.sites(format)];
        columns.extend(self.attributes.iter().map(Column::of_attribute));
        let order = self.order;
        for field in layer.fields() {
            columns.extend((0..order).map(|rank| {
                let suffix = if order > 1 { format!("_{}", rank + 1) } else { String::new() };
                let feature = move |row: usize| Some(layer.feature(*cells[row].sites.get(rank)?));
                Column::of_field(&[field.name(), &suffix].concat(), field, feature)
            }));
        }
        columns.extend(self.fields.iter().map(|field| Column::of_field(field.name(), field, Some)));
        let shape = |row: usize| self.shape(&cells[row]);
        Table::new(layer, cells.len(), ShapeType::Polygons, shape).with_columns(columns, format)
    }
}
