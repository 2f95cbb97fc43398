//! Graphs, ready to write.

use std::borrow::Cow;
use std::io;
use std::sync::OnceLock;

use seg_predicates::{Point, Rule, Site};

use super::layer_name::LayerName;
use super::meetings::Periods;
use super::nodes::Nodes;
use super::output::Output;
use super::table::{Column, Shape, ShapeType, Table};
use super::{About, Format};
use crate::{Clock, Field, FieldType, Layer, Value, parallel};

/// A column with a real number for each edge.
#[derive(Clone, Debug)]
pub(super) struct RealColumn<'a> {
    name: &'a str,
    pub(super) values: Vec<f64>,
}

/// A graph on the sites of a layer, ready to write.
///
/// Its edges carry the layer's [fields](Layer::fields), as `source_NAME` and `target_NAME`.
#[derive(Clone, Debug)]
pub struct Links<'a> {
    pub(super) nodes: Nodes<'a>,
    pub(super) barriers: &'a [Site],
    /// The two nodes of each edge.
    pub(super) pairs: Cow<'a, [[usize; 2]]>,
    /// For each edge, a point of each of its nodes. This is empty if no points were given.
    pub(super) lines: Cow<'a, [[Point; 2]]>,
    pub(super) columns: Vec<RealColumn<'a>>,
    /// Columns of any type, each with the number of columns of real numbers that come before it.
    attributes: Vec<(usize, Field)>,
    pub(super) is_directed: bool,
    /// The position of the column that a weights file has, or `None` if all weights are 1.
    pub(super) weights: Option<usize>,
    has_point_columns: bool,
    has_typed_ids: bool,
    pub(super) has_witnesses: bool,
    pub(super) about: About,
    fields: Vec<Field>,
    name: LayerName<'a>,
    pub(super) triangles: Vec<[Point; 3]>,
    pub(super) rule: Option<Rule>,
    /// In a picture of one generator for each site, the generators.
    pub(super) generators: Vec<Option<Point>>,
    /// Among tracks, when each edge is there.
    pub(super) periods: Option<Periods<'a>>,
}

impl<'a> Links<'a> {
    pub(super) const LOW: &'static str = "beta_low";
    pub(super) const HIGH: &'static str = "beta_high";
    const BORDER: &'static str = "border";

    /// The edges, each as the positions of two sites and a point of each.
    pub fn new(
        layer: &'a Layer,
        links: impl IntoIterator<Item = ([usize; 2], [Point; 2])>,
    ) -> Self {
        let (pairs, lines) = links.into_iter().unzip();
        Self {
            pairs: Cow::Owned(pairs),
            lines: Cow::Owned(lines),
            ..Self::borrowing(layer, &[], &[])
        }
    }

    /// The edges, as the positions of two sites and a point of each, without a copy of either. For a format that has
    /// no points, `lines` may be empty.
    ///
    /// # Panics
    /// If there are lines, but more or fewer than pairs.
    pub fn borrowing(layer: &'a Layer, pairs: &'a [[usize; 2]], lines: &'a [[Point; 2]]) -> Self {
        assert!(lines.is_empty() || lines.len() == pairs.len(), "each edge needs one line");
        Self {
            nodes: layer.into(),
            barriers: &[],
            pairs: Cow::Borrowed(pairs),
            lines: Cow::Borrowed(lines),
            columns: Vec::new(),
            attributes: Vec::new(),
            is_directed: false,
            weights: Some(0),
            has_point_columns: false,
            has_typed_ids: false,
            has_witnesses: true,
            about: About::default(),
            fields: Vec::new(),
            name: LayerName::Usual("edges"),
            triangles: Vec::new(),
            rule: None,
            generators: Vec::new(),
            periods: None,
        }
    }

    /// Says that each edge's target is in a second layer, whose positions follow the first's. Its id and its
    /// fields are from there. A format that lists all sites names them `source:ID` and `target:ID`.
    pub fn with_targets(mut self, targets: &'a Layer) -> Self {
        self.nodes.second = Some(targets);
        self
    }

    /// Says that each edge goes only from its first site to its second. GAL, GWT and GraphML then have each edge one
    /// way.
    pub fn directed(self) -> Self {
        Self { is_directed: true, ..self }
    }

    /// Adds a column of any type, with a value for each edge. It stands among the [columns](Self::with_column) of real
    /// numbers, in the order in which they are added.
    ///
    /// # Panics
    /// If there are more or fewer values.
    pub fn with_attribute(mut self, attribute: Field) -> Self {
        attribute.assert_len(self.pairs.len());
        self.attributes.push((self.columns.len(), attribute));
        self
    }

    /// Adds barriers to a picture or a page.
    pub fn with_barriers(self, barriers: &'a [Site]) -> Self {
        Self { barriers, ..self }
    }

    /// Gives each edge another line, which is not its witness.
    ///
    /// # Panics
    /// If there are more or fewer lines.
    pub fn with_lines(self, lines: &[[Point; 2]]) -> Self {
        assert_eq!(lines.len(), self.pairs.len(), "each edge needs one line");
        Self { lines: Cow::Owned(lines.to_vec()), has_witnesses: false, ..self }
    }

    /// Adds the attribute `weight`, which a GWT file then has.
    ///
    /// # Panics
    /// If there are more or fewer values than edges.
    pub fn with_weights(self, weights: impl IntoIterator<Item = f64>) -> Self {
        Self { weights: Some(self.columns.len()), ..self }.with_column("weight", weights)
    }

    /// Adds the attribute `border`. A GWT file then has weights of 1, unless [others](Self::with_weights) follow.
    ///
    /// # Panics
    /// If there are more or fewer values than edges.
    pub fn with_borders(self, lengths: impl IntoIterator<Item = f64>) -> Self {
        Self { weights: None, ..self }.with_column(Self::BORDER, lengths)
    }

    /// Keeps ids that are numbers as numbers in every format, and not only in GeoParquet.
    pub fn with_typed_ids(self) -> Self {
        Self { has_typed_ids: true, ..self }
    }

    /// Says what the edges are, for a picture's legend and a page's heading.
    pub fn with_caption(mut self, caption: &'a str) -> Self {
        self.about.title = caption.to_owned();
        self
    }

    /// Adds an attribute, with a value for each edge.
    ///
    /// # Panics
    /// If there are more or fewer values.
    pub fn with_column(mut self, name: &'a str, values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        assert_eq!(values.len(), self.pairs.len(), "the column {name} needs one value an edge");
        self.columns.push(RealColumn { name, values });
        self
    }

    /// Adds an attribute of any type, with a value for each edge. These attributes come after all other columns.
    ///
    /// # Panics
    /// If there are more or fewer values.
    pub fn with_field(mut self, field: Field) -> Self {
        field.assert_len(self.pairs.len());
        self.fields.push(field);
        self
    }

    /// Names the graph's layer in a GeoPackage, which is otherwise `edges`.
    pub fn with_layer_name(self, name: &'a str) -> Self {
        Self { name: LayerName::Given(name), ..self }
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

    /// For a layer of [tracks](crate::Reader::time): puts the columns `start` and `end` after the ids, as numbers or dates.
    /// A page then plays the motion, in which a track is absent between two fixes that are more than `max_gap` apart.
    ///
    /// # Panics
    /// If there are more or fewer times than edges.
    pub fn with_periods(self, starts: &'a [f64], ends: &'a [f64], max_gap: f64) -> Self {
        assert_eq!([starts.len(), ends.len()], [self.pairs.len(); 2], "each edge needs one period");
        let clock = self.nodes.first.clock().unwrap_or(Clock::Numbers);
        Self { periods: Some(Periods { clock, starts, ends, max_gap }), ..self }
    }

    /// Ends a table's rows with the points, as `x1,y1,x2,y2`.
    pub fn with_point_columns(self) -> Self {
        Self { has_point_columns: true, ..self }
    }

    /// Adds triangles to a picture.
    pub fn with_triangles(self, triangles: impl IntoIterator<Item = [Point; 3]>) -> Self {
        Self { triangles: triangles.into_iter().collect(), ..self }
    }

    /// The two points of an edge. If no points were given, the origin stands in for both.
    #[inline]
    fn line(&self, position: usize) -> &[Point; 2] {
        self.lines.get(position).unwrap_or(&[Point::ORIGIN; 2])
    }

    pub(super) fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|column| column.name == name).map(|column| &column.values[..])
    }

    /// For each edge whether its sites touch, and its line in a picture.
    ///
    /// A contact has no length. So it is drawn from the [centre](Site::centre) of each site that has an inside,
    /// and between lines it is a dot.
    pub fn drawn(&self) -> Vec<(bool, [Point; 2])> {
        // Two tracks may meet at another time than their line is for.
        let distances = self.column("distance").filter(|_| self.periods.is_none());
        let centres = vec![OnceLock::new(); self.nodes.len()];
        let centre = |node: usize| {
            let site = self.nodes.site(node).filter(|site| site.polygons().len() > 0)?;
            *centres[node].get_or_init(|| site.centre())
        };
        let line = |position: usize| {
            let points = self.line(position);
            let is_point = points[0] == points[1];
            let end = |side: usize| {
                let point = points[side];
                if is_point { centre(self.pairs[position][side]).unwrap_or(point) } else { point }
            };
            (distances.map_or(is_point, |distances| distances[position] == 0.0), [end(0), end(1)])
        };
        parallel::map(self.pairs.len(), &line)
    }

    /// Fails if a format cannot hold an id or a field.
    pub(super) fn check(&self, format: Format) -> io::Result<()> {
        // A layer of targets that serves many scenes need be checked only once.
        let is_checked = |layer: &&Layer| {
            layer.origins.is_none() && self.nodes.scene.is_some_and(|(_, scene)| scene > 0)
        };
        let targets = self.nodes.second.filter(|layer| !is_checked(layer));
        for layer in [self.nodes.first].into_iter().chain(targets) {
            format.check_ids(layer)?;
            format.check_fields(layer.fields())?;
        }
        let attributes = self.attributes.iter().map(|(_, attribute)| attribute);
        format.check_fields(attributes.chain(&self.fields)).map(drop)
    }
}

impl Output for Links<'_> {
    fn layer_name(&self) -> LayerName<'_> {
        self.name
    }

    fn table(&self, format: Format) -> io::Result<Table<'_>> {
        const ENDS: [&str; 2] = ["source", "target"];
        let (nodes, pairs) = (self.nodes, &self.pairs[..]);
        let layer = nodes.first;
        let layers = [layer, nodes.second.unwrap_or(layer)];
        let site = move |row: usize, end: usize| nodes.find(pairs[row][end]).site;
        let ids = [0, 1].map(|end| {
            if format == Format::GraphMl {
                let name = move |row: usize| Value::Text(nodes.name(pairs[row][end]));
                return Column::new(ENDS[end], FieldType::Text, name);
            }
            let keeps_type = self.has_typed_ids || format.keeps_id_type();
            Column::of_ids(ENDS[end], layers[end], keeps_type, move |row| site(row, end))
        });
        let mut columns = Vec::from(ids);
        for RealColumn { name, values } in &self.columns {
            columns.push(Column::new(name, FieldType::Real, move |row| Value::Real(values[row])));
        }
        for (earlier_attributes, (earlier_columns, attribute)) in self.attributes.iter().enumerate()
        {
            let position = ENDS.len() + earlier_columns + earlier_attributes;
            columns.insert(position, Column::of_attribute(attribute));
        }
        if let Some(periods) = self.periods {
            columns.splice(ENDS.len()..ENDS.len(), periods.columns());
        }
        // The other formats have the points as their geometry.
        if self.has_point_columns && matches!(format, Format::Csv | Format::GraphMl) {
            for (position, name) in ["x1", "y1", "x2", "y2"].into_iter().enumerate() {
                columns.push(Column::new(name, FieldType::Real, move |row| {
                    let point = layer.to_input(self.line(row)[position / 2]);
                    Value::Real(<[f64; 2]>::from(point)[position % 2])
                }));
            }
        }
        for position in 0..layers[0].fields().len().max(layers[1].fields().len()) {
            for (end, layer) in layers.into_iter().enumerate() {
                let Some(field) = layer.fields().get(position) else { continue };
                let feature = move |row: usize| Some(layer.feature(site(row, end)));
                columns.push(Column::of_field(
                    &format!("{}_{}", ENDS[end], field.name()),
                    field,
                    feature,
                ));
            }
        }
        columns.extend(self.fields.iter().map(|field| Column::of_field(field.name(), field, Some)));
        let shape = |row: usize| Shape::Line(layer.path_to_input(self.line(row)));
        let table =
            Table::new(layer, pairs.len(), ShapeType::Link, shape).with_columns(columns, format)?;
        Ok(Table { nodes: vec![nodes], is_directed: self.is_directed, ..table })
    }
}
