//! The result for one scene, as plain data.

use beta_skeleton::{Edge, Point};
use rayon::prelude::*;
use seg_io::{Field, Note};

/// Fewer edges than this are not worth another thread.
const EDGES_A_TASK: usize = 4096;

/// So many edges become rows at a time, before their memory is given back.
const EDGES_AT_A_TIME: usize = 8 * EDGES_A_TASK;

/// Some polygons. Each is its outer ring and then its holes, and each ring ends at its start.
pub type Area = Vec<Vec<Vec<Point>>>;

/// The result of a job for one scene. Positions are those of the scene, where any targets follow the sites, and points
/// are in its plane.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rows {
    /// The positions of each row's sites, one row after another: the ends of an edge, or the owners of a shape.
    pub sites: Vec<usize>,
    /// How many sites a row has.
    pub width: usize,
    /// The shape of each row.
    pub geometry: Geometry,
    /// Columns with one value for each row. Files have those that the job [names](crate::Job::columns).
    pub columns: Vec<Column>,
    /// Columns of the user's, with one value for each row. Files have them last.
    pub fields: Vec<Field>,
    /// Whatever else was found, such as triangles, in lists of any length.
    pub details: Vec<Column>,
    /// For rows that are no edges, the graph that they were found from.
    pub graph: Option<Box<Rows>>,
    /// For a job that asks a question, the answer.
    pub verdict: Option<Verdict>,
    /// What the user should be told about it.
    pub notes: Vec<Note>,
}

/// The shapes of some rows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Geometry {
    /// There are no rows.
    #[default]
    None,
    /// For each edge, a point of either end.
    Lines(Vec<[Point; 2]>),
    /// A point for each row, if it has one.
    Points(Vec<Option<Point>>),
    /// A polyline for each row.
    Paths(Vec<Vec<Point>>),
    /// Polygons for each row.
    Areas {
        /// In the scene's plane.
        in_plane: Vec<Area>,
        /// In the input's coordinates, if those differ.
        in_input: Option<Vec<Area>>,
    },
    /// There are no rows, but a picture, as SVG.
    Picture(Vec<u8>),
    /// The rows are edges whose lines were not computed, because the [format](crate::Control::format) holds none.
    Omitted,
}

/// A named list of values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// The name.
    pub name: &'static str,
    /// The values.
    pub values: Values,
}

/// The values of a [`Column`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Real numbers.
    Numbers(Vec<f64>),
    /// Whole numbers.
    Integers(Vec<i64>),
    /// Truth values.
    Flags(Vec<bool>),
    /// Text, times, or values of any type of which some may be null.
    Field(Field),
    /// Positions of sites.
    Sites(Vec<usize>),
    /// The corners of triangles.
    Triangles(Vec<[Point; 3]>),
}

/// The answer to a job's question, and the reason for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The answer.
    pub answer: Answer,
    /// The answer and its reason, for the user.
    pub words: String,
}

/// Whether two sites are joined, or whether there are generators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// It is so.
    Yes,
    /// It is proved not to be so.
    No,
    /// The job gave up.
    Unknown,
}

impl Rows {
    /// Stands in [`sites`](Self::sites) for the owner of land that no site takes.
    pub const NO_SITE: usize = usize::MAX;

    /// Rows with `width` sites each, and no columns.
    pub fn new(sites: Vec<usize>, width: usize, geometry: Geometry) -> Self {
        Self { sites, width, geometry, ..Self::default() }
    }

    /// Some edges with their witnesses, and the columns `distance` and `is_contact`.
    pub(crate) fn of_edges(edges: &[Edge]) -> Self {
        let edges = || edges.par_iter().with_min_len(EDGES_A_TASK);
        let pairs: Vec<[usize; 2]> = edges().map(|edge| [edge.source(), edge.target()]).collect();
        let lines = edges().map(|edge| edge.witness().points()).collect();
        let distances = edges().map(Edge::distance).collect();
        let contacts = edges().map(Edge::is_contact).collect();
        Self::new(pairs.into_flattened(), 2, Geometry::Lines(lines))
            .with_column("distance", Values::Numbers(distances))
            .with_column("is_contact", Values::Flags(contacts))
    }

    /// The rows that `convert` makes of some edges. It takes a part at a time, so that no long list is held twice.
    pub(crate) fn in_place_of<E>(mut edges: Vec<E>, convert: impl Fn(&[E]) -> Self) -> Self {
        // A list shrinks at its end, so the first edges go there.
        edges.reverse();
        let mut rows = convert(&[]);
        while !edges.is_empty() {
            let start = edges.len().saturating_sub(EDGES_AT_A_TIME);
            edges[start..].reverse();
            rows.append_edges(convert(&edges[start..]));
            edges.truncate(start);
            edges.shrink_to_fit();
        }
        rows
    }

    /// Adds edges that have lines, and all the columns that these have. Those must be numbers or flags.
    pub(crate) fn append_edges(&mut self, more: Self) {
        for column in &mut self.columns {
            match (&mut column.values, more.values(column.name)) {
                (Values::Numbers(all), Some(Values::Numbers(added))) => all.extend(added),
                (Values::Integers(all), Some(Values::Integers(added))) => all.extend(added),
                (Values::Flags(all), Some(Values::Flags(added))) => all.extend(added),
                _ => unreachable!("the edges to add lack the column {}", column.name),
            }
        }
        if let (Geometry::Lines(all), Geometry::Lines(added)) = (&mut self.geometry, more.geometry)
        {
            all.extend(added);
        }
        self.sites.extend(more.sites);
    }

    /// Adds a column, with one value for each row.
    pub fn with_column(mut self, name: &'static str, values: Values) -> Self {
        self.columns.push(Column { name, values });
        self
    }

    /// Gives a column other values.
    pub(crate) fn replace_column(&mut self, name: &str, values: Values) {
        if let Some(column) = self.columns.iter_mut().find(|column| column.name == name) {
            column.values = values;
        }
    }

    /// For edges that have no fields yet, keeps only the rows that are marked.
    pub(crate) fn retain_edges(&mut self, is_kept: &[bool]) {
        let rows = Vec::from_iter((0..self.len()).filter(|&row| is_kept[row]));
        if rows.len() < self.len() {
            self.select_edges(&rows);
        }
    }

    /// For edges that have no fields yet, takes the rows at some positions, in that order.
    pub(crate) fn select_edges(&mut self, rows: &[usize]) {
        self.sites = select(self.pairs(), rows).into_flattened();
        if let Geometry::Lines(lines) = &mut self.geometry {
            *lines = select(lines, rows);
        }
        for column in &mut self.columns {
            column.values = match &column.values {
                Values::Numbers(numbers) => Values::Numbers(select(numbers, rows)),
                Values::Integers(integers) => Values::Integers(select(integers, rows)),
                Values::Flags(flags) => Values::Flags(select(flags, rows)),
                Values::Field(field) => Values::Field(field.select(rows.iter().copied())),
                Values::Sites(sites) => Values::Sites(select(sites, rows)),
                Values::Triangles(triangles) => Values::Triangles(select(triangles, rows)),
            };
        }
    }

    /// Adds one of the [`details`](Self::details).
    pub fn with_detail(mut self, name: &'static str, values: Values) -> Self {
        self.details.push(Column { name, values });
        self
    }

    /// How many rows there are.
    pub fn len(&self) -> usize {
        self.sites.len() / self.width.max(1)
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.sites.is_empty()
    }

    /// The values of a column or a detail.
    pub fn values(&self, name: &str) -> Option<&Values> {
        let mut all = self.columns.iter().chain(&self.details);
        all.find(|column| column.name == name).map(|column| &column.values)
    }

    /// The values of a column, if there is such a column of real numbers.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        if let Values::Numbers(numbers) = self.values(name)? { Some(numbers) } else { None }
    }

    /// For edges, the two ends of each.
    pub(crate) fn pairs(&self) -> &[[usize; 2]] {
        self.sites.as_chunks().0
    }
}

fn select<T: Copy>(values: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| values[row]).collect()
}

impl Values {
    /// How many values there are.
    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Integers(integers) => integers.len(),
            Self::Flags(flags) => flags.len(),
            Self::Field(field) => field.len(),
            Self::Sites(sites) => sites.len(),
            Self::Triangles(triangles) => triangles.len(),
        }
    }

    /// Whether there is no value.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
