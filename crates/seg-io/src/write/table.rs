//! A result as rows with typed columns and a shape. Every format with attributes writes this, so an
//! attribute is declared once: by [`Links`](super::Links) or [`Cells`](super::Cells).

use std::borrow::Cow;
use std::io;

use seg_predicates::Point;

use super::Format;
use super::cells::Cell;
use super::links::Link;
use super::nodes::Nodes;
use crate::{Field, FieldType, Layer, Value};

pub(super) struct Column<'a> {
    pub(super) name: String,
    pub(super) field_type: FieldType,
    /// Whether it is a field of the user's, whose real numbers must look real even if they are whole.
    pub(super) is_field: bool,
    value: Box<dyn Fn(usize) -> Value<'a> + Sync + 'a>,
}

pub(super) struct Table<'a> {
    pub(super) layer: &'a Layer,
    pub(super) nodes: Nodes<'a>,
    pub(super) columns: Vec<Column<'a>>,
    pub(super) rows: Rows<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Rows<'a> {
    Links(&'a [Link]),
    Cells(&'a [Cell<'a>]),
    Points(&'a [Option<Point>]),
}

/// In the input's coordinates.
pub(super) enum Shape<'a> {
    Point(Option<Point>),
    Line(Cow<'a, [Point]>),
    /// Each as its rings.
    Polygons(Vec<Vec<Cow<'a, [Point]>>>),
}

impl<'a> Column<'a> {
    pub(super) fn new(
        name: &str,
        field_type: FieldType,
        value: impl Fn(usize) -> Value<'a> + Sync + 'a,
    ) -> Self {
        Self { name: name.to_owned(), field_type, is_field: false, value: Box::new(value) }
    }

    /// A field's values, each from the position that a row names, if it names one.
    pub(super) fn of_field(
        name: &str,
        field: &'a Field,
        position: impl Fn(usize) -> Option<usize> + Sync + 'a,
    ) -> Self {
        let value = move |row| position(row).map_or(Value::Null, |position| field.value(position));
        Self { is_field: true, ..Self::new(name, field.field_type(), value) }
    }

    /// The id of each row's site. Positions are integers. Other ids are text, unless their type is kept.
    pub(super) fn of_ids(
        name: &str,
        layer: &'a Layer,
        keeps_type: bool,
        site: impl Fn(usize) -> usize + Sync + 'a,
    ) -> Self {
        let Some(ids) = &layer.ids else {
            return Self::new(
                name,
                FieldType::Integer,
                move |row| Value::Integer(site(row) as i64),
            );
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
    /// Fails if one of the user's fields has the name of another column, in any letter case.
    pub(super) fn new(
        layer: &'a Layer,
        columns: Vec<Column<'a>>,
        rows: Rows<'a>,
        format: Format,
    ) -> io::Result<Self> {
        for (position, column) in columns.iter().enumerate().filter(|own| own.1.is_field) {
            let shape = match (format, rows) {
                (Format::Csv, Rows::Cells(_)) => Some("wkt"),
                (Format::GeoParquet, _) => Some("geometry"),
                _ => None,
            };
            let mut others = columns[..position].iter().map(|own| own.name.as_str()).chain(shape);
            if others.any(|name| name.eq_ignore_ascii_case(&column.name)) {
                return Err(
                    format.refusal(&format!("would have two columns named {:?}", column.name))
                );
            }
        }
        Ok(Self { layer, nodes: layer.into(), columns, rows })
    }

    pub(super) fn len(&self) -> usize {
        match self.rows {
            Rows::Links(links) => links.len(),
            Rows::Cells(cells) => cells.len(),
            Rows::Points(points) => points.len(),
        }
    }

    pub(super) fn shape(&self, row: usize) -> Shape<'a> {
        match self.rows {
            Rows::Points(points) => Shape::Point(points[row].map(|own| self.layer.to_input(own))),
            Rows::Links(links) => Shape::Line(self.layer.path_to_input(&links[row].points)),
            Rows::Cells(cells) => {
                let Cell { sites, polygons, drawn } = &cells[row];
                let site = sites.first().copied().unwrap_or(usize::MAX);
                let polygon = |&rings: &&'a [Vec<Point>]| {
                    if drawn.is_none() && self.layer.is_projected() {
                        self.layer
                            .polygon_to_input(rings, site)
                            .into_iter()
                            .map(Cow::Owned)
                            .collect()
                    } else {
                        rings.iter().map(Cow::from).collect()
                    }
                };
                Shape::Polygons(drawn.as_ref().unwrap_or(polygons).iter().map(polygon).collect())
            }
        }
    }
}
