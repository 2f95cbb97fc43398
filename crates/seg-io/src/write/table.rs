//! A result as rows with typed columns and a shape. Every format with attributes writes this, so an
//! attribute is declared once: by [`Links`](super::Links), [`Cells`](super::Cells) or their like.

use std::borrow::Cow;
use std::io;

use seg_predicates::Point;

use super::Format;
use super::nodes::Nodes;
use super::text::push_number;
use crate::{Field, FieldType, Layer, Value};

pub(super) struct Column<'a> {
    pub(super) name: String,
    pub(super) field_type: FieldType,
    /// Whether the column is a field of the user's, whose real numbers must look real even if they are whole.
    pub(super) is_field: bool,
    value: Box<dyn Fn(usize) -> Value<'a> + Send + Sync + 'a>,
}

pub(super) struct Table<'a> {
    /// The layer that has the table's CRS.
    pub(super) layer: &'a Layer,
    pub(super) columns: Vec<Column<'a>>,
    pub(super) shape_type: ShapeType,
    /// If the rows are edges, the nodes of each scene, and whether an edge goes one way.
    pub(super) nodes: Vec<Nodes<'a>>,
    pub(super) is_directed: bool,
    pub(super) row_count: usize,
    pub(super) shapes: Box<dyn Fn(usize) -> Shape<'a> + Send + Sync + 'a>,
}

/// What each row's shape is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ShapeType {
    Point,
    /// A line between two points.
    Link,
    Path,
    Polygons,
}

impl ShapeType {
    /// Whether a CSV has the shape, as WKT. Single points are among the columns if they are wanted.
    pub(super) fn is_text_in_csv(self) -> bool {
        matches!(self, Self::Path | Self::Polygons)
    }
}

/// The shape of a row, in the input's coordinates.
pub(super) enum Shape<'a> {
    Point(Option<Point>),
    Line(Cow<'a, [Point]>),
    /// Polygons, each as its rings.
    Polygons(Vec<Vec<Cow<'a, [Point]>>>),
}

impl<'a> Column<'a> {
    pub(super) fn new(
        name: &str,
        field_type: FieldType,
        value: impl Fn(usize) -> Value<'a> + Send + Sync + 'a,
    ) -> Self {
        Self { name: name.to_owned(), field_type, is_field: false, value: Box::new(value) }
    }

    /// A field's values, each from the position that a row names, if it names one.
    pub(super) fn of_field(
        name: &str,
        field: &'a Field,
        position: impl Fn(usize) -> Option<usize> + Send + Sync + 'a,
    ) -> Self {
        let value = move |row| position(row).map_or(Value::Null, |position| field.value(position));
        Self { is_field: true, ..Self::new(name, field.field_type(), value) }
    }

    /// A column of the result itself, with a value for each row.
    pub(super) fn of_attribute(field: &'a Field) -> Self {
        Self::new(field.name(), field.field_type(), |row| field.value(row))
    }

    /// The id of each row's site. Positions are integers. Other ids are text, unless their type is kept.
    pub(super) fn of_ids(
        name: &str,
        layer: &'a Layer,
        keeps_type: bool,
        site: impl Fn(usize) -> usize + Send + Sync + 'a,
    ) -> Self {
        let Some(ids) = &layer.ids else {
            return Self::new(name, FieldType::Integer, move |row| {
                Value::Integer(layer.position_in_input(site(row)) as i64)
            });
        };
        let typed = |id: &'a str, field_type: FieldType| match field_type {
            FieldType::Integer => id.parse().ok().map(Value::Integer),
            FieldType::Real => id.parse().ok().map(Value::Real),
            _ => None,
        };
        let is_typed = keeps_type && ids.iter().all(|id| typed(id, layer.id_type).is_some());
        let field_type = if is_typed && !ids.is_empty() { layer.id_type } else { FieldType::Text };
        Self::new(name, field_type, move |row| {
            let typed = ids.get(site(row)).and_then(|id| typed(id, field_type));
            typed.unwrap_or_else(|| Value::Text(layer.id(site(row))))
        })
    }

    pub(super) fn value(&self, row: usize) -> Value<'a> {
        (self.value)(row)
    }
}

impl<'a> Table<'a> {
    /// A table without columns.
    pub(super) fn new(
        layer: &'a Layer,
        row_count: usize,
        shape_type: ShapeType,
        shape: impl Fn(usize) -> Shape<'a> + Send + Sync + 'a,
    ) -> Self {
        Self {
            layer,
            columns: Vec::new(),
            shape_type,
            nodes: Vec::new(),
            is_directed: false,
            row_count,
            shapes: Box::new(shape),
        }
    }

    /// Gives the table its columns. Fails if one of the user's fields has the name of another column, in any letter
    /// case.
    pub(super) fn with_columns(self, columns: Vec<Column<'a>>, format: Format) -> io::Result<Self> {
        let name_of_shape = match format {
            Format::Csv if self.shape_type.is_text_in_csv() => Some("wkt"),
            Format::GeoParquet => Some("geometry"),
            _ => None,
        };
        for (position, column) in columns.iter().enumerate() {
            let has_its_name = |name: &str| name.eq_ignore_ascii_case(&column.name);
            let clashes = |other: &Column<'_>| {
                (column.is_field || other.is_field) && has_its_name(&other.name)
            };
            if columns[..position].iter().any(clashes)
                || (column.is_field && name_of_shape.is_some_and(has_its_name))
            {
                return Err(
                    format.refusal(&format!("would have two columns named {:?}", column.name))
                );
            }
        }
        Ok(Self { columns, ..self })
    }

    pub(super) fn len(&self) -> usize {
        self.row_count
    }

    pub(super) fn shape(&self, row: usize) -> Shape<'a> {
        (self.shapes)(row)
    }
}

/// Adds a value of a column, with no quotes and nothing escaped.
#[inline]
pub(super) fn push_value(text: &mut String, column: &Column<'_>, value: &Value<'_>) {
    match *value {
        Value::Integer(whole) => text.push_str(itoa::Buffer::new().format(whole)),
        Value::Real(real) if column.is_field => text.push_str(ryu::Buffer::new().format(real)),
        Value::Real(real) => push_number(text, real),
        _ => text.push_str(&value.to_string()),
    }
}
