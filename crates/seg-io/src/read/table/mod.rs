//! CSV and its kin, as spreadsheets save them.

mod layout;
mod numbers;

use csv::StringRecord;
use seg_predicates::{Point, Site};

use super::features::Features;
use super::{DecimalMark, Fault, Reader, parse_wkt, require_name};
use crate::Note;
use crate::crs::Crs;
use layout::Layout;

/// How many rows are searched for the header.
const PREAMBLE: usize = 50;

const DELIMITERS: [u8; 5] = *b"\t;,| ";

/// A row that is not blank, and the line where it starts.
struct Row {
    line: usize,
    cells: StringRecord,
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Reading text from memory cannot fail. A record's position is before any blank lines ahead of it.
    reader
        .into_records()
        .flatten()
        .filter(|cells| cells.iter().any(|cell| !cell.trim().is_empty()))
        .map(move |cells| {
            let (byte, line) =
                cells.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let blank = text.as_bytes()[byte..]
                .iter()
                .take_while(|own| b"\r\n".contains(own))
                .filter(|&&own| own == b'\n')
                .count();
            // Spaces line columns up, so a run of them is one delimiter.
            let cells = if delimiter == b' ' {
                cells.iter().filter(|cell| !cell.is_empty()).collect()
            } else {
                cells
            };
            Row { line: line + blank, cells }
        })
}

pub(super) fn read(reader: &Reader, text: &str) -> Result<Features, Fault> {
    let starts = DELIMITERS
        .map(|delimiter| (delimiter, rows(text, delimiter).take(PREAMBLE).collect::<Vec<Row>>()));
    let (delimiter, layout) = layout::find(reader, &starts)?;
    let Layout { header, first_row, columns, is_geographic, remark } = layout;
    let rows: Vec<Row> = rows(text, delimiter).skip(first_row).collect();
    check_widths(text, &header, &rows)?;

    let id = reader
        .id
        .as_ref()
        .map(|field| {
            layout::column(&header, field)
                .map_or_else(|| require_name(&header, field, "column"), Ok)
        })
        .transpose()?;
    let coordinates =
        rows.iter().flat_map(|row| columns.iter().map(|&column| (row.line, row.cell(column))));
    let mark = match reader.decimal {
        None if columns.len() > 1 => numbers::decimal_mark(coordinates, delimiter)?,
        mark => mark.unwrap_or(DecimalMark::Point),
    };
    let mut features =
        Features { crs: is_geographic.then(|| Crs::from_epsg(Crs::WGS_84)), ..Features::default() };
    features.notes.extend(remark.map(Note::remark).into_iter().chain(rows.last().and_then(totals)));
    for row in &rows {
        let cells: Vec<&str> = columns.iter().map(|&column| row.cell(column)).collect();
        features.sites.push(site(&cells, mark).map_err(|cause| Fault::on_line(row.line, cause))?);
        features.ids.extend(id.map(|id| row.cell(id).to_owned()));
        features.lines.push(row.line);
    }
    Ok(features)
}

impl Row {
    /// A cell without the spaces around it, or the quotes that those hid from the parser.
    fn cell(&self, column: usize) -> &str {
        let raw = self.cells.get(column).unwrap_or_default();
        let inner = raw
            .trim()
            .strip_prefix('"')
            .and_then(|own| own.strip_suffix('"'))
            .filter(|_| raw.starts_with(' '));
        inner.unwrap_or(raw.trim())
    }
}

/// A row with cells to spare has shifted, and a last row that is short or ends inside quotes was cut.
fn check_widths(text: &str, header: &[String], rows: &[Row]) -> Result<(), Fault> {
    let Some(last) = rows.last() else { return Ok(()) };
    let width = if header.is_empty() { rows[0].cells.len() } else { header.len() };
    if let Some(row) =
        rows.iter().find(|row| (width..row.cells.len()).any(|column| !row.cell(column).is_empty()))
    {
        let count = row.cells.len();
        return Err(Fault::on_line(
            row.line,
            format!(
                "the row has {count} cells, not {width}; a cell that holds the delimiter needs quotes"
            ),
        ));
    }
    let tail: String = text.split_inclusive('\n').skip(last.line - 1).collect();
    let final_cell = last.cells.iter().next_back().unwrap_or_default().replace('"', "\"\"");
    let is_unclosed =
        tail.matches('"').count() % 2 == 1 && tail.ends_with(&format!("\"{final_cell}"));
    let is_short = !text.ends_with('\n')
        && rows.iter().rev().skip(1).all(|row| row.cells.len() > last.cells.len())
        && last.cells.len() < width;
    if is_unclosed || is_short {
        Err(Fault::on_line(last.line, "the table is cut short, or a quote is not closed"))
    } else {
        Ok(())
    }
}

/// A warning, if the row is labelled as the sums of those above.
fn totals(row: &Row) -> Option<Note> {
    let is_label = |cell: &&str| {
        ["total", "totals", "grand total", "sum"]
            .contains(&cell.trim_end_matches(':').to_lowercase().as_str())
    };
    let label = row.cells.iter().map(str::trim).find(is_label)?;
    Some(Note::warning(format!(
        "line {} says {label:?} and is read as a site; delete it if it holds sums",
        row.line
    )))
}

fn site(cells: &[&str], mark: DecimalMark) -> Result<Site, String> {
    if cells.iter().all(|cell| is_missing(cell)) {
        return Ok(Site::default());
    }
    if let [text] = cells {
        return parse_wkt(text).map_err(|cause| cause.to_string());
    }
    let number = |cell: &str| {
        numbers::parse(cell, mark).ok_or_else(|| format!("expected a number, found {cell:?}"))
    };
    let point = |pair: &[&str]| {
        Point::new(number(pair[0])?, number(pair[1])?).map_err(|cause| cause.to_string())
    };
    cells.chunks(2).map(point).collect::<Result<Vec<Point>, _>>().map(Site::polyline)
}

/// How spreadsheets, R and databases write that there is no value.
fn is_missing(cell: &str) -> bool {
    ["", "NA", "N/A", "#N/A", "NULL", "None"].iter().any(|word| word.eq_ignore_ascii_case(cell))
}
