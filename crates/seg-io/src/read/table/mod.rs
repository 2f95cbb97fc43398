//! CSV and its kin, as spreadsheets save them.

mod fields;
mod header;
mod layout;
mod names;
mod numbers;
mod row;
mod shapes;

use seg_predicates::{Point, Site};

use super::features::Features;
use super::input::{Input, extension};
use super::shared_crs::SharedCrs;
use super::{DecimalMark, Fault, Reader, require_name, text};
use crate::crs::Crs;
use crate::{Field, Note, Value, parallel};
pub use header::PointColumns;
pub(super) use layout::Layout;
pub(super) use names::Axes;
use row::{Cells, Row, is_missing};

/// How many rows are searched for the header.
const PREAMBLE: usize = 50;

/// How many rows are parsed before their sites are collected. This bounds the memory that they take twice.
const ROWS_AT_ONCE: usize = 1 << 14;

const DELIMITERS: [u8; 5] = *b"\t;,| ";

pub(super) fn read(reader: &Reader, input: Input<'_>, text: &str) -> Result<Features, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new("it is empty, and a table needs at least a header"));
    }
    let starts = DELIMITERS.map(|delimiter| (delimiter, Cells::new(text, delimiter, 0, PREAMBLE)));
    let starts = starts.each_ref().map(|(delimiter, cells)| (*delimiter, cells.rows()));
    let (delimiter, mut layout) = layout::find(reader, &starts)?;
    let cells = Cells::new(text, delimiter, layout.first_row, reader.row_limit.one_more());
    let rows = cells.rows();
    reader.row_limit.check(rows.len())?;
    check_widths(text, &layout.header, &rows)?;
    // Any text may have a line with an x and a y in it.
    let is_bare_header =
        layout.first_row == 1 && matches!(&*extension(input.name), "csv" | "tsv" | "txt" | "");
    if rows.is_empty() && !is_bare_header {
        return Err(Fault::new("it is no WKT or GeoJSON, and as a table it has no rows of data"));
    }
    // A column of geometry may be empty in all the rows that the layout was told from.
    if reader.columns.is_empty() && layout.columns.len() > 1 {
        let found = shapes::columns(&rows);
        if !found.is_empty() {
            layout = layout.with_shapes(reader, found).expect("there is a column");
        }
    }

    let coordinates = rows
        .iter()
        .flat_map(|row| layout.columns.iter().map(|&column| (row.line(), row.cell(column))));
    let mark = match reader.decimal {
        Some(mark) => mark,
        None if layout.columns.len() > 1 => numbers::decimal_mark(reader, coordinates, delimiter)?,
        None => DecimalMark::Point,
    };
    let mut features = Features {
        fields: wanted_fields(reader, &layout.header, &rows, delimiter)?,
        sites: Vec::with_capacity(rows.len()),
        notes: layout.note.take().into_iter().chain(rows.last().and_then(totals)).collect(),
        ..Features::default()
    };
    if rows.is_empty() {
        features.notes.push(Note::warning("the table has no rows".to_owned()));
    }
    let mut crs = SharedCrs::default();
    for rows in rows.chunks(ROWS_AT_ONCE) {
        let parsed = parallel::map(rows.len(), &|row| site(&rows[row], &layout.columns, mark));
        for (row, parsed) in rows.iter().zip(parsed) {
            let (site, name) = parsed.map_err(|cause| Fault::on_line(row.line(), cause))?;
            crs.add(name).map_err(|cause| Fault::on_line(row.line(), cause))?;
            features.sites.push(site);
        }
    }
    features.crs = crs.finish();
    if features.crs.is_none() {
        find_crs(reader, input, &layout, &rows, &mut features)?;
    }
    Ok(Features { lines: cells.into_lines(), ..features })
}

/// Finds the CRS of a table whose cells name none. GDAL writes it to a `.prj` file beside the table.
fn find_crs(
    reader: &Reader,
    input: Input<'_>,
    layout: &Layout,
    rows: &[Row<'_>],
    features: &mut Features,
) -> Result<(), Fault> {
    let beside = input.beside("prj")?.and_then(text::of_side_file).map(|text| Crs::parse(&text));
    features.crs = match layout.axes {
        Axes::Planar => beside,
        Axes::Degrees => beside
            .filter(|crs| crs.is_geographic() == Some(true))
            .or_else(|| Some(Crs::from_epsg(Crs::WGS_84))),
    };
    if features.crs.is_none() && rows.iter().any(|row| shapes::is_json(row.cell(layout.columns[0])))
    {
        features.presume_degrees(reader, Crs::from_epsg(Crs::WGS_84));
    } else {
        features.could_name_crs = true;
    }
    Ok(())
}

fn wanted_fields(
    reader: &Reader,
    header: &[String],
    rows: &[Row<'_>],
    delimiter: u8,
) -> Result<Vec<Field>, Fault> {
    let width = rows.first().map_or(0, |row| row.width()).max(header.len());
    let field = |(position, wanted): (usize, &str)| {
        let column = layout::column(header, wanted).filter(|&column| column < width);
        let column = column.map_or_else(|| require_name(header, wanted, "column"), Ok)?;
        let name = header
            .get(column)
            .filter(|name| !name.is_empty())
            .map_or(wanted, |name| name)
            .to_owned();
        let cells: Vec<&str> = rows.iter().map(|row| row.cell(column)).collect();
        if position == 0 && reader.id.is_some() {
            return Ok(fields::ids(name, &cells));
        }
        // Numbers that can be read in two ways stay text.
        let shown =
            || numbers::decimal_mark(reader, cells.iter().map(|&cell| (0, cell)), delimiter);
        let mark = reader.decimal.or_else(|| shown().ok()).unwrap_or(DecimalMark::Point);
        let field = fields::field(name.clone(), &cells, mark);
        // Scenes are names as ids are, so 1.1 and 1.10 differ. But `NA` among numbers is still a missing value.
        let has_scenes = reader.by.is_some() && position == usize::from(reader.id.is_some());
        if has_scenes && (0..field.len()).all(|row| field.value(row) != Value::Null) {
            return Ok(fields::ids(name, &cells));
        }
        Ok(field)
    };
    reader.wanted().enumerate().map(field).collect()
}

/// Refuses a row with cells to spare, which has shifted, and a last row that is short or ends inside quotes, which was
/// cut.
fn check_widths(text: &str, header: &[String], rows: &[Row<'_>]) -> Result<(), Fault> {
    let Some(last) = rows.last() else { return Ok(()) };
    let width = if header.is_empty() { rows[0].width() } else { header.len() };
    if let Some(row) =
        rows.iter().find(|row| (width..row.width()).any(|column| !row.cell(column).is_empty()))
    {
        let count = row.width();
        return Err(Fault::on_line(
            row.line(),
            format!(
                "the row has {count} cells, not {width}; a cell that holds the delimiter needs quotes"
            ),
        ));
    }
    let tail: String = text.split_inclusive('\n').skip(last.line() - 1).collect();
    let final_cell = last.raw_cell(last.width().saturating_sub(1)).replace('"', "\"\"");
    let is_unclosed =
        tail.matches('"').count() % 2 == 1 && tail.ends_with(&format!("\"{final_cell}"));
    let is_short = !text.ends_with('\n')
        && rows.iter().rev().skip(1).all(|row| row.width() > last.width())
        && last.width() < width;
    if is_unclosed || is_short {
        Err(Fault::on_line(last.line(), "the table is cut short, or a quote is not closed"))
    } else {
        Ok(())
    }
}

/// A warning, if the row is labelled as the sums of the rows above.
fn totals(row: &Row<'_>) -> Option<Note> {
    let is_label = |cell: &&str| {
        ["total", "totals", "grand total", "sum"]
            .contains(&cell.trim_end_matches(':').to_lowercase().as_str())
    };
    let label = (0..row.width()).map(|column| row.raw_cell(column).trim()).find(is_label)?;
    Some(Note::warning(format!(
        "line {} says {label:?} and is read as a site; delete it if it holds sums",
        row.line()
    )))
}

/// The site of a cell that holds a whole geometry or none, and the name of its CRS.
pub(super) fn parse_shape(cell: &str) -> Result<(Site, Option<String>), String> {
    if is_missing(cell) { Ok((Site::default(), None)) } else { shapes::parse(cell) }
}

/// A row's site, and the name of its CRS.
fn site(
    row: &Row<'_>,
    columns: &[usize],
    mark: DecimalMark,
) -> Result<(Site, Option<String>), String> {
    let cells: Vec<&str> = columns.iter().map(|&column| row.cell(column)).collect();
    if let [cell] = cells[..] {
        return parse_shape(cell);
    }
    if cells.iter().all(|cell| is_missing(cell)) {
        return Ok((Site::default(), None));
    }
    let number = |cell: &str| {
        numbers::parse(cell, mark).ok_or_else(|| format!("expected a number, found {cell:?}"))
    };
    let point = |pair: &[&str]| {
        Point::new(number(pair[0])?, number(pair[1])?).map_err(|cause| cause.to_string())
    };
    let points: Vec<Point> = cells.chunks(2).map(point).collect::<Result<_, _>>()?;
    Ok((Site::polyline(points), None))
}
