//! What a job's result looks like in a file, and how its rows get there.

use beta_skeleton::{Edge, Error, Point, Rule};
use seg_io::{
    Cells, Clock, Field, FieldType, Format, Layer, Links, Paths, Product, SitePoints, Value, Weight,
};

use crate::lines::shortest_lines_while;
use crate::{Area, EdgeOptions, Geometry, Lines, Role, Rows, Scene, Values, frontage, measures};

/// What a job's rows are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RowKind {
    #[default]
    Edges,
    /// Edges among tracks, each with a start and an end. A pair may have many.
    Meetings,
    /// Each has the sites that are nearest to it.
    Cells,
    /// There is one for each site, under its id.
    RowForEachSite,
    /// There is one for each site in each of its enclosures, and for the land that no site takes.
    Plots,
    /// Polylines that belong to sites. A row without a line has no values either.
    Paths,
    /// There are none, but a picture.
    Picture,
}

/// What is known of a job's result before the job has run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) kind: RowKind,
    /// The further layers that the job can have.
    pub(crate) roles: &'static [Role],
    /// The columns that a file has, in order, if the rows have them.
    pub(crate) columns: &'static [&'static str],
    /// The rule that the edges' witnesses are for.
    pub(crate) rule: Option<Rule>,
    pub(crate) weight: Option<Weight>,
    /// Whether edges get their [`measures`], or cells their [`frontage`].
    pub(crate) has_measures: bool,
    /// Whether the edges' lines are other than their witnesses.
    pub(crate) has_other_lines: bool,
    /// Whether each edge goes only from its first site to its second.
    pub(crate) is_directed: bool,
    /// Whether a table ends with the edges' points, as `x1,y1,x2,y2`.
    pub(crate) has_point_columns: bool,
    /// Whether the edges' ids stay numbers in every format.
    pub(crate) has_typed_ids: bool,
    /// For meetings, the longest time between two fixes in which a point is present, as the user gave it.
    pub(crate) max_gap: Option<f64>,
}

impl Layout {
    pub(crate) fn of_edges(options: &EdgeOptions) -> Self {
        let has_other_lines = options.lines != Lines::Witness;
        Self {
            weight: options.weight,
            has_measures: options.measures,
            has_other_lines,

            ..Self::default()
        }
    }

    pub(crate) fn suits(&self, format: Format) -> bool {
        match self.kind {
            RowKind::Edges => true,
            RowKind::Meetings => !matches!(format, Format::Gal | Format::Gwt),
            RowKind::Cells | RowKind::RowForEachSite | RowKind::Plots | RowKind::Paths => {
                format.holds_cells()
            }
            RowKind::Picture => matches!(format, Format::Svg | Format::Html),
        }
    }

    /// Adds the column `weight` and the measures to a scene's rows, if they are asked for.
    pub(crate) fn with_added_columns(
        &self,
        scene: &Scene,
        mut rows: Rows,
        goes_on: &(dyn Fn() -> bool + Sync),
    ) -> Result<Rows, Error> {
        if self.has_measures && matches!(rows.geometry, Geometry::Areas { .. }) {
            rows = frontage::with_frontage(scene.sites_of(Role::Barriers), rows);
        } else if self.has_measures {
            rows = measures::with_measures(&scene.layers().all_sites(), rows);
        }
        let Some(weight) = self.weight else { return Ok(rows) };
        let column = if weight == Weight::Border { "border" } else { "distance" };
        let weights = match rows.numbers(column) {
            Some(lengths) => weight.of(lengths.iter().copied()),
            None => {
                let shortest =
                    shortest_lines_while(&scene.layers().all_sites(), rows.pairs(), goes_on)?;
                weight.of(shortest.iter().map(Edge::distance))
            }
        };
        Ok(rows.with_column("weight", Values::Numbers(weights)))
    }

    /// The rows of a scene, ready to write. `None` if they have no shapes.
    pub(crate) fn product<'a>(&'a self, scene: &'a Scene, rows: &'a Rows) -> Option<Product<'a>> {
        let fields = rows.fields.iter().cloned();
        Some(match &rows.geometry {
            Geometry::Lines(_) | Geometry::Omitted => {
                Product::Links(fields.fold(self.links(scene, rows), Links::with_field))
            }
            Geometry::Points(points) => {
                let graph = rows.graph.as_deref().unwrap_or(&NO_ROWS);
                let points = SitePoints::new(self.links(scene, graph), points.clone());
                Product::Points(
                    self.attributes(rows).chain(fields).fold(points, SitePoints::with_field),
                )
            }
            Geometry::Paths(paths) => {
                let owned = rows.sites.iter().copied().zip(paths.iter().map(Vec::as_slice));
                let paths = self
                    .attributes(rows)
                    .map(|field| blanked(&field, paths))
                    .fold(Paths::new(scene.sites(), owned), Paths::with_attribute);
                Product::Paths(fields.fold(paths, Paths::with_field))
            }
            Geometry::Areas { in_plane, in_input } => {
                let owners = rows.sites.chunks(rows.width.max(1));
                let owners = owners.map(|sites| if sites == [Rows::NO_SITE] { &[] } else { sites });
                let mut cells =
                    Cells::new(scene.sites(), owners.zip(in_plane.iter().map(polygons)))
                        .with_input_polygons(
                            in_input.as_ref().unwrap_or(in_plane).iter().map(polygons),
                        )
                        .with_barriers(scene.sites_of(Role::Barriers));
                if matches!(self.kind, RowKind::RowForEachSite | RowKind::Plots) {
                    cells = cells.with_id_column();
                }
                cells = self.attributes(rows).fold(cells, Cells::with_attribute);
                Product::Cells(fields.fold(cells, Cells::with_field))
            }
            Geometry::None | Geometry::Picture(_) => return None,
        })
    }

    /// The edges among some rows, with the job's columns.
    pub(crate) fn links<'a>(&'a self, scene: &'a Scene, rows: &'a Rows) -> Links<'a> {
        let lines = if let Geometry::Lines(lines) = &rows.geometry { &lines[..] } else { &[] };
        let mut links = scene.layers().adorn(Links::borrowing(scene.sites(), rows.pairs(), lines));
        for &name in self.columns {
            links = match (name, rows.values(name)) {
                ("start" | "end", _) if self.kind == RowKind::Meetings => links,
                ("weight", Some(Values::Numbers(weights))) => {
                    links.with_weights(weights.iter().copied())
                }
                ("border", Some(Values::Numbers(lengths))) => {
                    links.with_borders(lengths.iter().copied())
                }
                (_, Some(Values::Numbers(numbers))) => {
                    links.with_column(name, numbers.iter().copied())
                }
                (_, Some(values)) => links.with_attribute(field(name, values)),
                (_, None) => links,
            };
        }
        for name in measures::COLUMNS {
            let Some(numbers) = rows.numbers(name).filter(|_| self.has_measures) else { continue };
            let value =
                |&number: &f64| if number.is_nan() { Value::Null } else { Value::Real(number) };
            links =
                links.with_attribute(Field::new(name, FieldType::Real, numbers.iter().map(value)));
        }
        if self.kind == RowKind::Meetings
            && let (Some(starts), Some(ends)) = (rows.numbers("start"), rows.numbers("end"))
        {
            links = links.with_periods(starts, ends, max_gap_in(scene.sites(), self.max_gap));
        }
        if let Some(Values::Triangles(corners)) = rows.values("corners") {
            links = links.with_triangles(corners.iter().copied());
        }
        if let Some(rule) = self.rule {
            links = links.with_rule(rule);
        }
        if self.has_other_lines && !matches!(rows.geometry, Geometry::Omitted) {
            links = links.with_lines(lines);
        }
        if self.is_directed {
            links = links.directed();
        }
        if self.has_point_columns {
            links = links.with_point_columns();
        }
        if self.has_typed_ids { links.with_typed_ids() } else { links }
    }

    /// The job's columns, for rows that are no edges.
    fn attributes(&self, rows: &Rows) -> impl Iterator<Item = Field> {
        self.columns.iter().filter_map(|&name| Some(field(name, rows.values(name)?)))
    }
}

/// The longest time between two fixes in which a point is present, as a layer's clock counts it.
pub(crate) fn max_gap_in(layer: &Layer, max_gap: Option<f64>) -> f64 {
    layer.clock().unwrap_or(Clock::Numbers).duration(max_gap.unwrap_or(f64::INFINITY))
}

static NO_ROWS: Rows = Rows {
    sites: Vec::new(),
    width: 2,
    geometry: Geometry::None,
    columns: Vec::new(),
    fields: Vec::new(),
    details: Vec::new(),
    graph: None,
    verdict: None,
    notes: Vec::new(),
};

fn polygons(area: &Area) -> Vec<&[Vec<Point>]> {
    area.iter().map(Vec::as_slice).collect()
}

/// A column of numbers, without a value in the rows that have no line.
fn blanked(field: &Field, paths: &[Vec<Point>]) -> Field {
    let value = |row: usize| match field.value(row) {
        Value::Integer(whole) if !paths[row].is_empty() => Value::Integer(whole),
        Value::Real(real) if !paths[row].is_empty() => Value::Real(real),
        _ => Value::Null,
    };
    Field::new(field.name(), field.field_type(), (0..field.len()).map(value))
}

/// A column as the writers take it.
fn field(name: &str, values: &Values) -> Field {
    match values {
        Values::Numbers(numbers) => {
            Field::new(name, FieldType::Real, numbers.iter().copied().map(Value::Real))
        }
        Values::Integers(integers) => {
            Field::new(name, FieldType::Integer, integers.iter().copied().map(Value::Integer))
        }
        Values::Flags(flags) => {
            Field::new(name, FieldType::Boolean, flags.iter().copied().map(Value::Boolean))
        }
        Values::Field(field) => field.clone(),
        Values::Sites(_) | Values::Triangles(_) => {
            unreachable!("no job has a column of those in its files")
        }
    }
}

#[cfg(test)]
mod tests {
    use seg_io::Reader;

    use super::*;
    use crate::Scenes;

    fn text(layout: &Layout, rows: &Rows, format: Format) -> String {
        let layer = Reader::new().read_bytes("a.wkt", b"POINT (0 0)\nPOINT (1 0)").unwrap();
        let (scenes, mut bytes) = (Scenes::of_layer(layer), Vec::new());
        layout.product(&scenes.all()[0], rows).unwrap().write(&mut bytes, format).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn directed_edges_have_columns_of_any_type() {
        let line = [0.0, 1.0].map(|x| Point::clamped(x, 0.0));
        let start =
            Field::new("start", FieldType::DateTime, [Value::Text("2024-02-29T13:00:00".into())]);
        let rows = Rows::new(vec![1, 0], 2, Geometry::Lines(vec![line]))
            .with_column("distance", Values::Numbers(vec![1.5]))
            .with_column("start", Values::Field(start))
            .with_column("rank", Values::Integers(vec![3]));
        let layout = Layout {
            columns: &["rank", "distance", "start"],
            is_directed: true,
            ..Layout::default()
        };
        let table = "source,target,rank,distance,start\n1,0,3,1.5,2024-02-29T13:00:00\n";
        assert_eq!(text(&layout, &rows, Format::Csv), table);
        assert_eq!(text(&layout, &rows, Format::Gal), "0 2 a id\n0 0\n\n1 1\n0\n");
        assert_eq!(text(&layout, &rows, Format::Gwt), "0 2 a id\n0 0 0\n1 0 1.5\n");
        assert!(text(&layout, &rows, Format::GraphMl).contains(r#"edgedefault="directed""#));
    }

    #[test]
    fn polylines_go_into_tables_and_pictures() {
        let path = Vec::from([0.0, 1.0, 2.0].map(|x| Point::clamped(x, x * x)));
        let rows = Rows::new(vec![1, 0], 1, Geometry::Paths(vec![path, Vec::new()]))
            .with_column("length", Values::Numbers(vec![4.0, 0.0]));
        let layout = Layout { columns: &["length"], ..Layout::default() };
        let table = "id,length,wkt\n1,4,\"LINESTRING (0 0, 1 1, 2 4)\"\n0,,LINESTRING EMPTY\n";
        assert_eq!(text(&layout, &rows, Format::Csv), table);
        assert!(text(&layout, &rows, Format::GeoJson).contains("[[0,0],[1,1],[2,4]]"));
        assert!(text(&layout, &rows, Format::Svg).contains(">lines<"));
    }
}
