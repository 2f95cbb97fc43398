//! Finding a table's delimiter, its header and its geometry.
//!
//! Unless the user names the columns, three ways are tried in turn, each with every delimiter: a column whose cells are
//! geometries, a header with known names, and a row of bare numbers.

use super::names::{Axes, Names};
use super::row::{Cells, Row, is_missing};
use super::{numbers, shapes};
use crate::Note;
use crate::read::{DecimalMark, Fault, Reader, find_name};
use crate::wording::Choice;

pub(in crate::read) struct Layout {
    /// The names of the columns, or empty if the table has no header.
    pub(super) header: Vec<String>,
    /// How many rows come before the data.
    pub(super) first_row: usize,
    /// One column of geometry, or an x and a y for each of one or two points.
    pub(in crate::read) columns: Vec<usize>,
    pub(in crate::read) axes: Axes,
    /// What had to be assumed.
    pub(in crate::read) note: Option<Note>,
}

/// The position of a column, by its name or by its number from 1.
pub(super) fn column(header: &[String], wanted: &str) -> Option<usize> {
    find_name(header, wanted).or_else(|| wanted.trim().parse::<usize>().ok()?.checked_sub(1))
}

/// The delimiter and the layout, given the first rows as each delimiter cuts them.
pub(super) fn find(reader: &Reader, starts: &[(u8, Vec<Row<'_>>)]) -> Result<(u8, Layout), Fault> {
    let first = |way: &fn(&Reader, &[Row<'_>]) -> Option<Layout>| {
        starts.iter().find_map(|(delimiter, rows)| Some((*delimiter, way(reader, rows)?)))
    };
    let choice = reader.name(Choice::Columns);
    match reader.columns.len() {
        0 => [by_content, by_names, by_numbers].iter().find_map(first).ok_or_else(|| {
            Fault::new(format!(
                "it is no WKT or GeoJSON, and as a table it has no clear geometry: a column of WKT, WKB or GeoJSON, x,y, lon,lat or x1,y1,x2,y2; name the columns with {choice}"
            ))
        }),
        1 | 2 | 4 => [by_given_names, by_given_numbers].iter().find_map(first).ok_or_else(|| {
            Fault::new(format!("the table has no columns {}", reader.columns.join(", ")))
        }),
        _ => Err(Fault::new(format!(
            "{choice} takes one column of geometry, or two or four of coordinates"
        ))),
    }
}

impl Layout {
    fn new(header: Vec<String>, first_row: usize, columns: Vec<usize>) -> Self {
        Self { header, first_row, columns, axes: Axes::Planar, note: None }
    }

    /// The layout of a table of typed columns, if their names are those of coordinates.
    pub(in crate::read) fn by_header(reader: &Reader, header: Vec<String>) -> Option<Self> {
        let mut cells = Cells::default();
        cells.push_row(1, header.iter().map(String::as_str));
        let header = cells.rows()[0];
        by_names(reader, &[header]).filter(|layout| layout.columns.len() > 1)
    }

    /// The layout of a table of typed columns, of which the user has named those of the coordinates.
    pub(in crate::read) fn given(
        reader: &Reader,
        header: Vec<String>,
        columns: Vec<usize>,
    ) -> Self {
        Self::new(header, 1, Vec::new()).with_given(reader, columns)
    }

    /// A layout whose data start at the first row with a number or a geometry. The row above is the header, if it is as
    /// wide.
    fn from_first_data(rows: &[Row<'_>]) -> Option<Self> {
        let first_row = rows.iter().position(is_data)?;
        let above = first_row.checked_sub(1).map(|above| names(&rows[above]));
        let header = above.filter(|header| header.len() == rows[first_row].width());
        Some(Self::new(header.unwrap_or_default(), first_row, Vec::new()))
    }

    /// The names or numbers of some columns, for a message.
    fn listed(&self, columns: &[usize]) -> String {
        let name = |&column: &usize| match self.header.get(column).filter(|name| !name.is_empty()) {
            Some(name) => name.escape_debug().to_string(),
            None => (column + 1).to_string(),
        };
        columns.iter().map(name).collect::<Vec<_>>().join(",")
    }

    /// Takes the first of some sets of columns, with a warning if there are others.
    fn choosing(mut self, reader: &Reader, candidates: &[Vec<usize>]) -> Option<Self> {
        self.columns = candidates.first()?.clone();
        self.note = candidates.get(1).map(|other| {
            let (chosen, other) = (self.listed(&self.columns), self.listed(other));
            let choice = reader.name(Choice::Columns);
            Note::warning(format!(
                "the geometry is taken from {chosen}, and not from {other}; {choice} chooses"
            ))
        });
        Some(self)
    }

    /// Takes one of some columns of geometry, preferring the usual names.
    pub(super) fn with_shapes(self, reader: &Reader, mut columns: Vec<usize>) -> Option<Self> {
        let usual: Vec<usize> = Names::new(&self.header).geometries().collect();
        columns.sort_by_key(|column| {
            usual.iter().position(|usual_column| usual_column == column).unwrap_or(usual.len())
        });
        let candidates: Vec<Vec<usize>> = columns.into_iter().map(|column| vec![column]).collect();
        Self { axes: Axes::Planar, ..self }.choosing(reader, &candidates)
    }

    /// Takes the user's columns. If their names say that they are degrees, each longitude goes first.
    fn with_given(mut self, reader: &Reader, columns: Vec<usize>) -> Self {
        let names = Names::new(&self.header);
        let (pairs, _) = columns.as_chunks::<2>();
        let all_are_degrees = |order: [usize; 2]| {
            !pairs.is_empty()
                && pairs.iter().all(|pair| names.are_degrees(order.map(|at| pair[at])))
        };
        let is_swapped = all_are_degrees([1, 0]) && reader.is_geographic != Some(false);
        self.axes =
            if is_swapped || all_are_degrees([0, 1]) { Axes::Degrees } else { Axes::Planar };
        self.columns = columns;
        if is_swapped {
            for pair in self.columns.chunks_mut(2) {
                pair.reverse();
            }
            let order = self.listed(&self.columns);
            self.note =
                Some(Note::remark(format!("longitude is x, so the columns are taken as {order}")));
        }
        self
    }
}

fn names(row: &Row<'_>) -> Vec<String> {
    (0..row.width()).map(|column| row.cell(column).to_owned()).collect()
}

fn number(cell: &str) -> Option<f64> {
    [DecimalMark::Point, DecimalMark::Comma].into_iter().find_map(|mark| numbers::parse(cell, mark))
}

fn is_data(row: &Row<'_>) -> bool {
    (0..row.width())
        .any(|column| number(row.cell(column)).is_some() || shapes::resembles(row.cell(column)))
}

/// The layout of a table with a column of whole geometries. The header is a row above that has a name for that column.
fn by_content(reader: &Reader, rows: &[Row<'_>]) -> Option<Layout> {
    let columns = shapes::columns(rows);
    let column = *columns.first()?;
    let first = rows.iter().position(|row| shapes::resembles(row.cell(column)))?;
    let above = &rows[..first];
    let cells = names(&rows[first]);
    // A semicolon that ends an SRID is no delimiter.
    if cells[..column].last().is_some_and(|before| {
        before.to_ascii_uppercase().contains("SRID=") && !before.contains(';')
    }) {
        return None;
    }
    let width = cells.iter().rposition(|cell| !cell.is_empty())? + 1;
    let has_name = |row: &Row<'_>| row.width() >= width && !is_missing(row.cell(column));
    let is_usual = |row: &Row<'_>| {
        Names::new(&names(row)).geometries().any(|column| columns.contains(&column))
    };
    let is_full =
        |row: &Row<'_>| 2 * names(row).iter().filter(|cell| !cell.is_empty()).count() > width;
    let header = above.iter().position(is_usual);
    let header = header.or_else(|| above.iter().position(|row| has_name(row) && is_full(row)));
    let layout = match header.or_else(|| above.iter().rposition(has_name)) {
        Some(header) => Layout::new(names(&rows[header]), header + 1, Vec::new()),
        None => {
            let first_row = above.iter().position(|row| row.width() >= width).unwrap_or(first);
            Layout::new(Vec::new(), first_row, Vec::new())
        }
    };
    layout.with_shapes(reader, columns)
}

/// The layout of a table whose header is the first row that has known names for geometry.
fn by_names(reader: &Reader, rows: &[Row<'_>]) -> Option<Layout> {
    rows.iter().enumerate().find_map(|(index, row)| {
        let header = names(row);
        let below = &rows[index + 1..];
        let names = Names::new(&header);
        let cells = |column: usize| {
            below.iter().map(move |row| row.cell(column)).filter(|cell| !is_missing(cell))
        };
        // A column of broken geometry is still the one to complain of.
        let broken = names.geometries().find(|&column| cells(column).any(shapes::resembles));
        let mut candidates: Vec<(Vec<usize>, Axes)> = match broken {
            Some(column) => vec![(vec![column], Axes::Planar)],
            None => names.groups().collect(),
        };
        let is_numeric = |&column: &usize| {
            cells(column).next().is_none() || cells(column).any(|cell| number(cell).is_some())
        };
        for pair in
            names.pairs().into_iter().filter(|pair| broken.is_none() && pair.iter().all(is_numeric))
        {
            if !candidates.iter().any(|(columns, _)| columns.contains(&pair[0])) {
                candidates.push((pair.to_vec(), Axes::Degrees));
            }
        }
        if candidates.is_empty() {
            candidates.push((
                vec![names.geometries().find(|&column| cells(column).next().is_none())?],
                Axes::Planar,
            ));
        }
        let (candidates, axes): (Vec<Vec<usize>>, Vec<Axes>) = candidates.into_iter().unzip();
        Layout { axes: axes[0], ..Layout::new(header.clone(), index + 1, Vec::new()) }
            .choosing(reader, &candidates)
    })
}

/// The layout of a table without known names. Its first row of data must have just two numbers, or four numbers and
/// nothing else.
fn by_numbers(reader: &Reader, rows: &[Row<'_>]) -> Option<Layout> {
    let mut layout = Layout::from_first_data(rows)?;
    let row = &rows[layout.first_row];
    layout.columns =
        (0..row.width()).filter(|&column| number(row.cell(column)).is_some()).collect();
    let meaning = match (layout.columns.len(), row.width()) {
        (2, _) => "x,y",
        (4, 4) => "x1,y1,x2,y2",
        _ => return None,
    };
    layout.note = Some(Note::warning(format!(
        "no header names the coordinates, so columns {} are taken for {meaning}; {} and {} say otherwise",
        layout.listed(&layout.columns),
        reader.name(Choice::Columns),
        reader.name(Choice::LonLat)
    )));
    Some(layout)
}

/// The layout of a table whose header has the names that the user gave.
fn by_given_names(reader: &Reader, rows: &[Row<'_>]) -> Option<Layout> {
    rows.iter().enumerate().filter(|(_, row)| !is_data(row)).find_map(|(index, row)| {
        let header = names(row);
        let columns =
            reader.columns.iter().map(|name| find_name(&header, name)).collect::<Option<_>>()?;
        Some(Layout::new(header, index + 1, Vec::new()).with_given(reader, columns))
    })
}

/// The layout of a table whose columns the user gave by their numbers.
fn by_given_numbers(reader: &Reader, rows: &[Row<'_>]) -> Option<Layout> {
    let layout = Layout::from_first_data(rows)?;
    let position =
        |name: &String| column(&[], name).filter(|&column| column < rows[layout.first_row].width());
    let columns = reader.columns.iter().map(position).collect::<Option<_>>()?;
    Some(layout.with_given(reader, columns))
}
